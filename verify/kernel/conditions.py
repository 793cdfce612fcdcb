"""The constructors of conditions, and of the choice between two terms."""

from itertools import pairwise
from math import gcd, lcm
from typing import cast

from flint import fmpq

from verify.kernel.terms import FORMULA, INTEGER, ONE, RATIONAL, SEQUENCE, TRUTH, ZERO, Atom, Condition, Term, bound
from verify.kernel.terms import fresh, make_atom, number, of_sort, operation, polynomial

TRUE = make_atom("and", TRUTH)
FALSE = make_atom("not", TRUTH, TRUE)


def as_condition(term: Term) -> Condition:
    of_sort(TRUTH, term)
    return cast(Condition, term)


def content(term: Term) -> fmpq:
    """The positive number by which a nonzero term divides to give coprime integer coefficients."""
    coefficients = term.monomials.values()
    return fmpq(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))


def leading(term: Term) -> fmpq:
    """The content, with the sign of the last monomial."""
    return content(term) if term.ordered[-1][1] > 0 else -content(term)


@operation("zero", FORMULA)
def is_zero(term: Term) -> Condition:
    if term == ZERO:
        return TRUE
    if all(atom.operation == "letter" or (atom.is_unit and len(term.monomials) == 1) for atom in term.atoms):
        return FALSE
    scale = leading(term)
    return make_atom("zero", TRUTH, term if scale == 1 else term * number(1 / scale))


@operation("nonnegative", RATIONAL)
def nonnegative(term: Term) -> Condition:
    if term.constant is not None:
        return TRUE if term.constant >= 0 else FALSE
    moving = [item for item in term.monomials.items() if item[0]]
    scale = content(Term(dict(moving)))
    offset = term.monomials.get((), fmpq(0)) / scale
    if all(atom.sort is INTEGER for atom in term.atoms):
        offset = fmpq(offset.floor())
    return make_atom("nonnegative", TRUTH, polynomial([*((m, c / scale) for m, c in moving), ((), offset)]))


@operation("not")
def negation(condition: Term) -> Condition:
    match as_condition(condition):
        case Atom("not", (inner,)):
            return as_condition(inner)
        case Atom("nonnegative", (term,)) if term.sort is INTEGER:
            return nonnegative(-term - 1)
    return make_atom("not", TRUTH, condition)


def conjuncts(condition: Term) -> list[Condition]:
    whole = as_condition(condition)
    return list(map(as_condition, whole.parts)) if whole.operation == "and" else [whole]


@operation("and")
def both(*conditions: Term) -> Condition:
    parts = sorted({part for condition in conditions for part in conjuncts(condition)})
    return FALSE if FALSE in parts else parts[0] if len(parts) == 1 else make_atom("and", TRUTH, *parts)


def either(*conditions: Term) -> Condition:
    return negation(both(*map(negation, conditions)))


def implies(hypothesis: Term, conclusion: Term) -> Condition:
    return negation(both(hypothesis, negation(conclusion)))


def equal(left: Term, right: Term | int) -> Condition:
    """Equality in any sort. For conditions it is `iff`."""
    right = number(right)
    if left.sort is TRUTH:
        return both(implies(left, right), implies(right, left))
    if left.sort is SEQUENCE:
        i = fresh("i", INTEGER, left, right)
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
    return make_atom("all", TRUTH, index, renamed) if index in renamed.variables else as_condition(renamed)


def exists(index: Term, body: Term) -> Condition:
    return negation(for_all(index, negation(body)))


@operation("if")
def choice(condition: Term, then: Term, otherwise: Term) -> Term:
    condition, sort = as_condition(condition), max(then.sort, otherwise.sort)
    of_sort(sort, then, otherwise)
    if condition in (TRUE, FALSE) or then == otherwise:
        return then if condition is TRUE else otherwise
    if sort is TRUTH:
        return both(implies(condition, then), implies(negation(condition), otherwise))
    if sort is SEQUENCE:
        i = fresh("i", INTEGER, condition, then, otherwise)
        return sequence(i, choice(condition, entry(then, i), entry(otherwise, i)))
    if condition.operation == "not":
        return choice(condition.parts[0], otherwise, then)
    return make_atom("if", sort, condition, then, otherwise)


def indicator(condition: Term) -> Term:
    return choice(condition, ONE, ZERO)


@operation("sequence", INTEGER, INTEGER, binds=True)
def sequence(index: Term, body: Term) -> Term:
    match body:
        case Atom("entry", (whole, position)) if position is index and index not in whole.variables:
            return whole
    return make_atom("sequence", SEQUENCE, *bound(index, body))


@operation("entry", SEQUENCE, INTEGER)
def entry(whole: Term, position: Term) -> Term:
    if isinstance(whole, Atom) and whole.operation == "sequence":
        return whole.at(position)
    return make_atom("entry", INTEGER, whole, position)
