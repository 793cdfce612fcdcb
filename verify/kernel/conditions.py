"""The constructors of conditions, and of the choice between two terms."""

from collections.abc import Sequence
from itertools import pairwise
from math import gcd, lcm
from typing import cast

from flint import fmpq

from verify.kernel.terms import FORMULA, INTEGER, ONE, RATIONAL, SEQUENCE, TRUTH, ZERO, Atom, Condition, Term, bound
from verify.kernel.terms import fresh, make_atom, number, of_sort, operation, polynomial, remembered

TRUE = make_atom("and", TRUTH)
FALSE = make_atom("not", TRUTH, TRUE)


@remembered
def as_condition(term: Term) -> Condition:
    return cast(Condition, of_sort(TRUTH, term))


def leading(term: Term) -> fmpq:
    """The number by which a nonzero term divides to give coprime integer coefficients, the last of them positive."""
    content = fmpq(gcd(*(int(c.p) for _, c in term.ordered)), lcm(*(int(c.q) for _, c in term.ordered)))
    return content if term.ordered[-1][1] > 0 else -content


@operation("zero", FORMULA)
def is_zero(term: Term) -> Condition:
    if term == ZERO:
        return TRUE
    if all(atom.operation == "letter" or (atom.is_unit and len(term.monomials) == 1) for atom in term.atoms):
        return FALSE
    return make_atom("zero", TRUTH, term if (scale := leading(term)) == 1 else term * number(1 / scale))


@operation("nonnegative", RATIONAL)
def nonnegative(term: Term) -> Condition:
    if term.constant is not None:
        return TRUE if term.constant >= 0 else FALSE
    offset = term.monomials.get((), fmpq(0))
    scale = abs(leading(moving := term - number(offset) if offset else term))
    offset = fmpq((offset / scale).floor()) if all(atom.sort is INTEGER for atom in term.atoms) else offset / scale
    return make_atom("nonnegative", TRUTH, polynomial([*((m, c / scale) for m, c in moving.ordered), ((), offset)]))


@operation("not")
def negation(condition: Term) -> Condition:
    match as_condition(condition):
        case Atom("not", (inner,)):
            return as_condition(inner)
        case Atom("nonnegative", (term,)) if term.sort is INTEGER:
            return nonnegative(-term - 1)
    return make_atom("not", TRUTH, condition)


@remembered
def conjuncts(condition: Term) -> Sequence[Condition]:
    return tuple(map(as_condition, whole.parts)) if (whole := as_condition(condition)).operation == "and" else (whole,)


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
    if left.sort is TRUTH and isinstance(right, Term):
        return both(implies(left, right), implies(right, left))
    if left.sort is SEQUENCE and isinstance(right, Term):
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


@operation("if", TRUTH)
def choice(condition: Term, then: Term, otherwise: Term) -> Term:
    sort = max(then.sort, otherwise.sort)
    if of_sort(sort, then) == of_sort(sort, otherwise) or condition in (TRUE, FALSE):
        return then if condition is TRUE else otherwise
    if sort is TRUTH:
        return both(implies(condition, then), implies(negation(condition), otherwise))
    if sort is SEQUENCE:
        i = fresh("i", INTEGER, condition, then, otherwise)
        return sequence(i, choice(condition, entry(then, i), entry(otherwise, i)))
    if isinstance(condition, Atom) and condition.operation == "not":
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
