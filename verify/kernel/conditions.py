"""The constructors of conditions, and of the choice between two terms."""

from itertools import pairwise
from math import gcd, lcm

from flint import fmpq

from verify.kernel import require
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, bound, fresh, make_atom, number, of_sort
from verify.kernel.terms import operation, polynomial

TRUE = make_atom("and", Sort.TRUTH)
FALSE = make_atom("not", Sort.TRUTH, TRUE)


def as_condition(term: Term) -> Condition:
    of_sort(Sort.TRUTH, term)
    assert isinstance(term, Atom)
    return term


def content(term: Term) -> fmpq:
    """The positive number by which a nonzero term divides to give coprime integer coefficients."""
    coefficients = term.monomials.values()
    return fmpq(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))


def leading(term: Term) -> fmpq:
    """The content, with the sign of the last monomial."""
    return content(term) if term.ordered[-1][1] > 0 else -content(term)


@operation("zero")
def is_zero(term: Term) -> Condition:
    of_sort(Sort.FORMULA, term)
    if term == ZERO:
        return TRUE
    if all(atom.operation == "letter" or (atom.is_unit and len(term.monomials) == 1) for atom in term.atoms):
        return FALSE
    scale = leading(term)
    return make_atom("zero", Sort.TRUTH, term if scale == 1 else term * number(1 / scale))


@operation("nonnegative")
def nonnegative(term: Term) -> Condition:
    of_sort(Sort.RATIONAL, term)
    if term.constant is not None:
        return TRUE if term.constant >= 0 else FALSE
    moving = [item for item in term.monomials.items() if item[0]]
    scale = content(Term(dict(moving)))
    offset = term.monomials.get((), fmpq(0)) / scale
    if all(atom.sort is Sort.INTEGER for atom in term.atoms):
        offset = fmpq(offset.floor())
    return make_atom("nonnegative", Sort.TRUTH, polynomial([*((m, c / scale) for m, c in moving), ((), offset)]))


@operation("not")
def negation(condition: Term) -> Condition:
    match as_condition(condition):
        case Atom("not", (inner,)):
            return as_condition(inner)
        case Atom("nonnegative", (term,)) if term.sort is Sort.INTEGER:
            return nonnegative(-term - 1)
    return make_atom("not", Sort.TRUTH, condition)


def conjuncts(condition: Term) -> list[Condition]:
    whole = as_condition(condition)
    return list(map(as_condition, whole.parts)) if whole.operation == "and" else [whole]


@operation("and")
def both(*conditions: Term) -> Condition:
    parts = sorted({part for condition in conditions for part in conjuncts(condition)})
    return FALSE if FALSE in parts else parts[0] if len(parts) == 1 else make_atom("and", Sort.TRUTH, *parts)


def either(*conditions: Term) -> Condition:
    return negation(both(*map(negation, conditions)))


def implies(hypothesis: Term, conclusion: Term) -> Condition:
    return negation(both(hypothesis, negation(conclusion)))


def equal(left: Term, right: Term | int) -> Condition:
    """Equality in any sort. For conditions it is `iff`."""
    right = number(right)
    if left.sort is Sort.TRUTH:
        return both(implies(left, right), implies(right, left))
    if left.sort is Sort.SEQUENCE:
        i = fresh("i", Sort.INTEGER, left, right)
        return for_all(i, equal(entry(left, i), entry(right, i)))
    return is_zero(left - right)


def nonzero(term: Term) -> Condition:
    return negation(is_zero(term))


def at_most(*chain: Term | int) -> Condition:
    return both(*(nonnegative(number(b) - a) for a, b in pairwise(chain)))


def less(left: Term | int, right: Term | int) -> Condition:
    return negation(at_most(right, left))


@operation("all", binds=True)
def for_all(index: Term, body: Term) -> Condition:
    index, renamed = bound(index, as_condition(body))
    return make_atom("all", Sort.TRUTH, index, renamed) if index in renamed.variables else as_condition(renamed)


def exists(index: Term, body: Term) -> Condition:
    return negation(for_all(index, negation(body)))


@operation("if")
def choice(condition: Term, then: Term, otherwise: Term) -> Term:
    condition, sort = as_condition(condition), max(then.sort, otherwise.sort)
    of_sort(sort, then, otherwise)
    if condition in (TRUE, FALSE) or then == otherwise:
        return then if condition is TRUE else otherwise
    if sort is Sort.TRUTH:
        return both(implies(condition, then), implies(negation(condition), otherwise))
    if sort is Sort.SEQUENCE:
        i = fresh("i", Sort.INTEGER, condition, then, otherwise)
        return sequence(i, choice(condition, entry(then, i), entry(otherwise, i)))
    if condition.operation == "not":
        return choice(condition.parts[0], otherwise, then)
    return make_atom("if", sort, condition, then, otherwise)


def indicator(condition: Term) -> Term:
    return choice(condition, ONE, ZERO)


@operation("sequence", binds=True)
def sequence(index: Term, body: Term) -> Term:
    of_sort(Sort.INTEGER, index, body)
    match body:
        case Atom("entry", (whole, position)) if position is index and index not in whole.variables:
            return whole
    return make_atom("sequence", Sort.SEQUENCE, *bound(index, body))


@operation("entry")
def entry(whole: Term, position: Term) -> Term:
    of_sort(Sort.INTEGER, position)
    require(whole.sort is Sort.SEQUENCE, "only a sequence has entries")
    match whole:
        case Atom("sequence"):
            return whole.at(position)
    return make_atom("entry", Sort.INTEGER, whole, position)
