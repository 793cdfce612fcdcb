"""The first coefficients of a series, and with them its poles and whether it is 0.

The start of exp(t) - 1 is 0, and that of its derivative is 1. So it is t Q, for a power series Q that starts at 1, and
t / (exp(t) - 1) is the power series 1 / Q.
"""

from functools import partial

from verify.kernel import series
from verify.kernel.arithmetic import call, factorial, inverse, power
from verify.kernel.calculus import coefficient, derivative, holds, outward, regular
from verify.kernel.conditions import equal, is_zero, nonzero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Function, Sort, Term, monomial_term, number, variable
from verify.prover.power_series.equations import (
    Equation,
    algebraic_atoms,
    carried,
    chained,
    combined,
    inside,
    is_plainly_zero,
    part_of,
    put,
    size_of,
    stated,
    unchanged,
)
from verify.prover.power_series.normal import around, normal
from verify.prover.power_series.scalars import rationalised
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import law
from verify.prover.tactics.notation import brief
from verify.prover.tactics.signs import exponent_of

HIGHEST_POWER = 64
HIGHEST_ORDER = 25
_F, _G, _K = variable("f", Sort.FORMULA), variable("g", Sort.FORMULA), variable("k.power")
WRAPPED = Function("wrapped", (Sort.INTEGER, Sort.FORMULA), Sort.FORMULA)


def wrapped(context: Context, term: Term) -> Equation:
    """An atom that equals the term, and into which the normal form does not look."""
    context.search.define(WRAPPED, (_K, _F), _F)
    return Equation(call(WRAPPED, ZERO, term), term, infer.unfold(context.theory, WRAPPED, [ZERO, term]))


def unwrapped(context: Context, atom: Atom) -> Equation | None:
    """The wrapping is of use only where it hides a pole that cancels."""
    if atom.label != WRAPPED:
        return None
    inner = atom.parts[1]
    hides = any(lowest_power(x, inner) < 0 for x in outward(inner)) or algebraic_atoms([inner])
    return None if hides else wrapped(context, inner)


def _homomorphism(context: Context, term: Term, *mapping: Term) -> Theorem:
    """It says both that the mapping is defined on the term and what it gives, and mostly both are asked for."""
    memory, key = context.search.memory, ("homomorphism", context.facts, term, mapping)
    if not isinstance(theorem := memory.get(key), Theorem):
        context.search.spend(2 + 2 * size_of(term))
        theorem = memory[key] = context.use(infer.homomorphism(term, *mapping))
    return theorem


def mapped_by(context: Context, term: Term, *mapping: Term) -> Equation:
    """The constant term in a letter, or a substitution, carried down to the atoms."""
    context.search.spend(size_of(term))
    h = series.Homomorphism(*mapping)
    return stated(context, h.of(term), h.image(term), _homomorphism(context, term, *mapping))


def of_derivative(context: Context, t: Atom, k: Term, term: Term) -> Equation:
    """From (k + 1) times the coefficient at k + 1 to the coefficient at k of the derivative."""

    def general() -> Theorem:
        return infer.replace(_F, coefficient(t, _K, _F), derivative(t, _F), _G)

    slope = derivative(t, term)
    theorem = infer.instance(context.search.once(("of derivative", t), general), [(_F, term), (_G, slope), (_K, k)])
    return Equation((k + 1) * coefficient(t, k + 1, term), coefficient(t, k, slope), theorem)


def first_coefficients(context: Context, atom: Atom) -> Equation | None:
    match atom:
        case Atom("coefficient", (Atom() as t, k, Atom("call", (_, inner), label))) if label == WRAPPED:
            return inside(context, around(atom), wrapped(context, inner))
        case Atom("coefficient", (Atom() as t, k, term)) if k.whole is not None and k.whole <= HIGHEST_POWER:
            if not (tamed := without_poles(context, t, term)).is_trivial:
                return inside(context, around(atom), tamed)
            if k.whole < 0:
                return stated(context, atom, ZERO, infer.law("no pole", t, k, term))
            if k.whole == 0:
                return None if (found := mapped_by(context, term, t)).is_trivial else found
            return _by_taylor(context, t, k.whole, term)
    return None


def cancelled_roots(context: Context, atom: Atom) -> Equation | None:
    if atom.operation != "coefficient":
        return None
    return inside(context, around(atom), rationalised(context, atom.parts[2]))


def _derivatives(context: Context, t: Atom, term: Term, count: int) -> tuple[Term, Equation]:
    """A derivative in normal form, and the equation from a multiple of a coefficient of the term to that at _K of it.

    It holds for every index, so that each further derivative costs only one more step.
    """
    if not count:
        return term, unchanged(coefficient(t, _K, term))

    def find() -> tuple[Term, Equation]:
        before, earlier = _derivatives(context, t, term, count - 1)
        moved, slope = earlier.at(context, {_K: _K + 1}), normal(context, derivative(t, before))
        context.search.spend(size_of(moved.left) + 3 * (size_of(before) + size_of(slope.right)))
        plain = inside(context, partial(coefficient, t, _K), slope)
        links = moved.times(_K + 1), of_derivative(context, t, _K, before).times(), plain.times()
        return slope.right, combined(context, (_K + 1) * moved.left, plain.right, *links)

    return context.search.once(("derivatives", context.facts, t, term, count), find)


def _by_taylor(context: Context, t: Atom, k: int, term: Term) -> Equation:
    """The coefficient is the start of the k-th derivative, over k!."""
    (slope, general), scale = _derivatives(context, t, term, k), inverse(factorial(number(k)))
    try:
        first = mapped_by(context, slope, t)
    except GaveUp:
        first = unchanged(coefficient(t, ZERO, slope))
    links = general.at(context, {_K: ZERO}).times(scale), first.times(scale)
    return combined(context, coefficient(t, number(k), term), scale * first.right, *links)


def exponents(t: Atom, term: Term) -> list[Term]:
    """Those of the letter that stand in the monomials."""
    return list(dict.fromkeys(exponent_of(monomial_term(m, c), t) for m, c in term.ordered))


def lowest_power(t: Atom, term: Term) -> int:
    return min((e.whole for e in exponents(t, term) if e.whole is not None), default=0)


def order(context: Context, t: Atom, term: Term) -> int:
    """The first power whose coefficient is not plainly 0. The term is `without_poles`."""
    low = lowest_power(t, term)
    for k in range(low, low + HIGHEST_ORDER):
        if not is_plainly_zero(context, normal(context, coefficient(t, number(k), term)).right):
            return k
    raise GaveUp(f"the first coefficients of {brief(term, 60)} are all 0")


def without_poles(context: Context, t: Atom, term: Term) -> Equation:
    """The term with its poles in plain sight: a divisor or a base that needs it is written as t^v Q."""
    return put(context, term, [_tamed(context, t, atom) for atom in term.atoms if holds(atom, t) and not atom.is_unit])


def pole_order(context: Context, t: Atom, term: Term) -> int:
    """At most."""
    return max(0, -lowest_power(t, without_poles(context, t, term).right))


def _tamed(context: Context, t: Atom, atom: Atom) -> Equation:
    if atom.operation not in ("inverse", "power", "elementary", "root"):
        return unchanged(atom)
    inner = atom.parts[0]
    if isinstance(inner, Atom) and inner.label == WRAPPED:
        return unchanged(atom)
    tamed = without_poles(context, t, inner)
    if any(e.whole is None for e in exponents(t, tamed.right)):
        return unchanged(atom)
    v = order(context, t, tamed.right) if atom.operation in ("inverse", "power") else 0
    if v == 0 and lowest_power(t, tamed.right) >= 0:
        return inside(context, around(atom), tamed)
    unit = wrapped(context, tamed.right * power(t, -v))
    back = inside(context, lambda q: q * power(t, v), unit).reversed
    whole = inside(context, around(atom), chained(context, tamed, back))
    if atom.operation == "inverse" or v == 0:
        return whole
    e = atom.parts[1]
    apart = Equation(
        whole.right, power(unit.left, e) * power(t, v * e), law("multiply bases", unit.left, power(t, v), e)
    )
    return chained(context, whole, apart)


def regular_by_atoms(context: Context, t: Atom, term: Term) -> Theorem:
    return part_of(context, regular(t, term), _homomorphism(context, term, t))


def regular_by_cancelling(context: Context, t: Atom, term: Term) -> Theorem:
    """The poles are cleared by a power of t, which is then divided out again one t at a time."""
    plain = normal(context, term)
    plain = chained(context, plain, rationalised(context, plain.right))
    tamed = chained(context, plain, without_poles(context, t, plain.right))
    pole = max(0, -lowest_power(t, tamed.right))
    theorem = regular_by_atoms(context, t, tamed.right * power(t, pole))
    for j in range(pole, 0, -1):
        step = infer.law("divisible", t, multiple := tamed.right * power(t, j))
        vanishes = context.prove(is_zero(coefficient(t, ZERO, multiple)))
        theorem = infer.discharge(context.known, step, [theorem, vanishes])
    return carried(context, lambda f: regular(t, f), tamed, theorem)


def nonzero_by_coefficient(context: Context, t: Atom, term: Term) -> Theorem:
    k = number(order(context, t, without_poles(context, t, term).right))
    value = coefficient(t, k, term)
    same = infer.replace(_F, coefficient(t, k, _F), term, ZERO)
    assert same.conclusion is equal(value, 0)
    return context.conclude(nonzero(term), same, context.prove(nonzero(value)))
