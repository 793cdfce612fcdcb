"""The source for terms that Lagrange's inversion sums.

n^n / n! is the coefficient of t^n in exp(t)^n. For the series R = t exp(R), that is also the coefficient of t^n in
exp(-R) R', which does not depend on n. In the same way binomial(3n, n) goes with R = t (1 + R)^3.
"""

from collections.abc import Callable
from functools import partial

from verify.kernel.arithmetic import binomial, factorial, inverse, power
from verify.kernel.calculus import coefficient, derivative, elementary, holds, reversion
from verify.kernel.conditions import at_most, nonnegative
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, number
from verify.prover.power_series.compositions import composite
from verify.prover.power_series.equations import (
    Equation,
    chained,
    combined,
    inside,
    proved,
    rewritten,
    stated,
    unchanged,
)
from verify.prover.power_series.expansion import without_poles
from verify.prover.power_series.normal import narrowed, normal
from verify.prover.power_series.shapes import affine
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context, GaveUp


def diagonals(context: Context, t: Atom, atom: Atom) -> Equation | None:
    match atom:
        case Atom("power", (base, k)) if (form := _linear(base, k)) and not holds(base, t):
            return _of_power(context, t, k, *form)
        case Atom("binomial", (top, k)) if top.sort is Sort.INTEGER and (form := _linear(top, k)):
            return _of_binomial(context, t, k, *form) if (form[0].whole or 0) > 2 else None
        case Atom("coefficient", (x, k, whole)) if x is t and not k.variables.isdisjoint(whole.variables):
            return _diagonal(context, t, k, whole)
    return None


def _of_power(context: Context, t: Atom, k: Term, a: Term, b: Term) -> Equation:
    front, unit = elementary("exp", (b - a) * t), elementary("exp", a * t)
    return _through(context, t, k, front, unit, lambda i, j: power(a * i + b, j), factorial)


def _of_binomial(context: Context, t: Atom, k: Term, a: Term, b: Term) -> Equation:
    return _through(
        context, t, k, power(1 + t, b - a), power(1 + t, a), lambda i, j: binomial(a * i + b, j), lambda _: ONE
    )


def _linear(term: Term, k: Term) -> tuple[Term, Term] | None:
    """The slope and the rest of the term as a function of k, if k is a multiple of one variable plus a number."""
    if len(k.variables) != 1 or not (own := affine(k, n := min(k.variables))) or own[0] <= 0:
        return None
    slope = (linear_in(term, n) or (ZERO, ZERO))[0] * inverse(number(own[0]))
    return None if slope == ZERO or n in slope.variables else (slope, term - slope * k)


def _inverted(context: Context, t: Atom, k: Term, front: Term, unit: Term) -> Equation:
    """From the coefficient of t^k in front unit^(k + 1) to that in a series which is free of k."""
    whole = reversion(t, t * inverse(unit))
    if not context.entails(nonnegative(k)):
        raise GaveUp("an index may be negative")
    normal(context, whole)
    outer, slope = composite(narrowed(context, front, unit), t, front, whole), derivative(t, whole)
    left, right = (coefficient(t, k, f) for f in (front * power(unit, k + 1), outer.left * slope))
    rule = stated(context, left, right, infer.buermann(t, k, front, unit))
    return chained(context, rule, inside(context, lambda f: coefficient(t, k, f * slope), outer))


def _through(
    context: Context,
    t: Atom,
    k: Term,
    front: Term,
    unit: Term,
    value: Callable[[Term, Term], Term],
    weight: Callable[[Term], Term],
) -> Equation:
    """For value(k, k), where value(i, j) is weight(j) times the coefficient of t^j in front unit^(i + 1)."""
    i, j = context.fresh("i", front, unit), context.fresh("j", front, unit)
    inverted = _inverted(context, t, k, front, unit)
    general = narrowed(context, front, unit).assuming(nonnegative(i), nonnegative(j))
    plain = proved(general, value(i, j), weight(j) * coefficient(t, j, front * power(unit, i + 1)))
    links = plain.at(context, {i: k, j: k}).times(), inverted.times(weight(k))
    return combined(context, value(k, k), weight(k) * inverted.right, *links)


def absorbed(context: Context, term: Term) -> Equation:
    """A binomial takes in the divisor that stands beside it, as in binomial(3n, n) / (2n + 1), and leaves 1 / n."""
    for atom in (atom for atom in term.atoms if atom.operation == "binomial" and _linear(*atom.parts)):
        top, k = atom.parts
        for divisor, other in ((top - k + 1, binomial(top, k - 1)), (top, binomial(top - 1, k - 1))):
            beside = inverse(divisor).atoms[:1]
            if (
                divisor.monomials.get((), 0)
                and beside
                and (parts := linear_in(term, atom))
                and (form := _linear(top, k))
            ):
                rest = linear_in(parts[0], beside[0])
                if rest and rest[1] == ZERO and (form[0].whole or 0) > 2:
                    scale = (linear_in(inverse(divisor), beside[0]) or (ONE, ONE))[0]
                    if not context.entails(at_most(1, k, top)):
                        raise GaveUp("the first case of a binomial stands apart")
                    same = rewritten(context, atom * beside[0], other * inverse(k * scale))
                    return combined(context, term, parts[1] + rest[0] * same.right, same.times(rest[0]))
    return unchanged(term)


def _diagonal(context: Context, t: Atom, k: Term, whole: Term) -> Equation | None:
    plain = without_poles(context, t, whole)
    if not plain.is_trivial:
        return inside(context, partial(coefficient, t, k), plain)
    ((monomial, _),) = whole.ordered
    front, unit = ONE, ONE
    for atom, e in monomial:
        if atom.variables.isdisjoint(k.variables):
            front *= power(atom, e)
            continue
        if atom.operation != "power" or not (form := _linear(atom.parts[1], k)) or form[0].whole is None:
            return None
        front, unit = front * power(atom.parts[0], (form[1] - form[0]) * e), unit * power(atom.parts[0], form[0] * e)
    same = rewritten(context, whole, front * power(unit, k + 1))
    return chained(context, inside(context, partial(coefficient, t, k), same), _inverted(context, t, k, front, unit))
