"""Shows that the powers of a letter in a term come to an end, as those of an integrand must if the integral has ends.

Take (1 + x)^n / x, with n >= 0. It is shown to be a Laurent polynomial, by the laws of `laurent`. The monomials 1, x
and 1/x are such. So is the sum 1 + x, then its power, as n >= 0, and then the product. A choice is taken case by case,
a call by induction along its definition, and any other atom is first rewritten.
"""

from functools import partial
from operator import add, mul

from flint import fmpq

from verify.kernel.arithmetic import power
from verify.kernel.calculus import holds
from verify.kernel.conditions import as_condition, at_most, choice, conjuncts, equal, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    INTEGER,
    ONE,
    ZERO,
    Atom,
    Condition,
    Monomial,
    Term,
    fresh,
    monomial_term,
    separated,
    subterms,
    total,
)
from verify.prover.power_series import laurent
from verify.prover.power_series.closure import by_recursion
from verify.prover.power_series.equations import Equation, carried
from verify.prover.power_series.laurent import is_laurent
from verify.prover.power_series.normal import new_letter, normal
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.notation import brief
from verify.prover.tactics.signs import exponent_of


def has_degree(context: Context, goal: Condition) -> Theorem | None:
    """It takes the kernel's condition, and also its own stronger one, which an induction on a definition asks for."""
    match goal:
        case Atom("not", (Atom("all", (_, Atom("not", (Atom("all" | "and"),)))) as universal,)):
            d, k = context.fresh("d", goal), context.fresh("k", goal)
            match negation(universal.at(d)):
                case Atom("all") as beyond:
                    return _from_coefficients(context, goal, k, beyond.at(k))
                case Atom("and", parts):
                    for part in (part for part in parts if isinstance(part, Atom) and part.operation == "regular"):
                        x, term = part.parts[0].atoms[0], part.parts[1] * power(part.parts[0], -d)
                        if goal is is_laurent(x, term):
                            return _of_term(context, x, term)
    return None


def _from_coefficients(context: Context, goal: Condition, k: Atom, claim: Term) -> Theorem | None:
    """The goal holds only the term's coefficient at k, in normal form. If x is gone from that, any new letter does."""
    for value in (part.parts[0] for part in map(negation, conjuncts(negation(claim))) if part.operation == "zero"):
        stuck = (atom for atom in subterms(value) if atom.operation == "coefficient" and k in atom.parts[1].variables)
        x = next((atom.parts[0].atoms[0] for atom in stuck), None) or new_letter(goal)
        if goal is laurent.ends(x, term := _with_coefficient(x, k, value)):
            return apply(context, laurent.degree(x, term), _of_term(context, x, term))
    return None


def _with_coefficient(x: Atom, k: Atom, value: Term) -> Term:
    """The term whose coefficient at k is the value. What it cannot read is left out, so the result must be checked."""

    def of_monomial(monomial: Term) -> Term:
        match monomial:
            case Atom("coefficient", (_, index, rest)):
                return rest * power(x, k - index)
            case Atom("if", (test, *branches)) if k not in test.variables:
                return choice(test, *(_with_coefficient(x, k, branch) for branch in branches))
            case Atom("if", (Atom("zero", (difference,)), _, _)) if difference.sort is INTEGER:
                sign, rest = linear_in(difference, k) or (ZERO, ZERO)
                return power(x, -sign * rest)
            case Atom("sum", (_, _, *ends)):
                j = fresh("j", INTEGER, monomial, k)
                return monomial.remade([j, _with_coefficient(x, k, monomial.at(j)), *ends])
        return ZERO

    return total(factor * of_monomial(rest) for factor, rest in separated(value, lambda atom: k in atom.variables))


def _of_term(context: Context, x: Atom, term: Term) -> Theorem:
    """That it is a Laurent polynomial. It is halved, so that the steps do not hold all its partial sums."""
    context.search.spend(5)
    parts, join = [c * monomial for c, monomial in separated(term, lambda atom: holds(atom, x))], add
    if len(parts) > 1:
        first = total(parts[: len(parts) // 2])
        second = term - first
    elif hard := [atom for atom in term.atoms if holds(atom, x) and not atom.is_unit]:
        if term is hard[0]:
            return _of_atom(context, x, hard[0])
        first, second, join = hard[0], total(_lowered(hard[0], *pair) for pair in term.ordered), mul
    else:
        factor, monomial = next(separated(term, lambda atom: holds(atom, x)), (ZERO, ONE))
        return laurent.monomial(x, factor, exponent_of(monomial, x))
    law = laurent.joined(x, join, first, second)
    return apply(context, law, *(_of_part(context, x, part) for part in (first, second)))


def _lowered(atom: Atom, monomial: Monomial, c: fmpq) -> Term:
    return monomial_term(((each, e - (each is atom)) for each, e in monomial if (each, e) != (atom, 1)), c)


def _of_part(context: Context, x: Atom, term: Term) -> Theorem:
    """A call goes back to the search, where an induction hypothesis may give it."""
    is_call = isinstance(term, Atom) and term.operation == "call"
    return context.prove(is_laurent(x, term)) if is_call else _of_term(context, x, term)


def _of_atom(context: Context, x: Atom, atom: Atom) -> Theorem:
    match atom:
        case Atom("power", (base, exponent)):
            law = laurent.raised(x, base, exponent)
            return apply(context, law, _of_part(context, x, base))
        case Atom("antiderivative", (y, inner)) if y is x or normal(context, atom).is_trivial:
            return apply(context, laurent.integrated(x, y.atoms[0], inner), _of_part(context, x, inner))
        case Atom("sum" | "product", (_, _, low, high)):
            j = context.fresh("j", atom)
            inside = at_most(low, j, high)
            each = for_each(context, j, inside, _of_part(context.assuming(inside), x, atom.at(j)))
            return apply(context, laurent.over_range(x, atom), each)
        case Atom("if", (test, _, _)):

            def branch(here: Context) -> Theorem:
                value = atom.parts[1 if here.entails(as_condition(test)) else 2]
                return _of_equal(here, x, Equation(atom, value, here.conclude(equal(atom, value))))

            return context.cases(as_condition(test), branch, branch)
        case Atom("call"):
            return by_recursion(context, partial(is_laurent, x), atom)
    if (plain := normal(context, atom)).is_trivial:
        raise GaveUp(f"it was not shown that {brief(atom)} is a polynomial in {brief(x)}")
    return _of_equal(context, x, plain)


def _of_equal(context: Context, x: Atom, equation: Equation) -> Theorem:
    return carried(context, partial(is_laurent, x), equation, _of_part(context, x, equation.right))
