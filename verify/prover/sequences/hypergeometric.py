"""The generating function of one term in one unknown, apart from what its atoms contribute."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, inf, lcm

from verify.algebra import radical, rational
from verify.algebra.operations import Algebra
from verify.algebra.rational import Scalar, from_polynomial, is_number
from verify.library.numbers import factorial
from verify.prover.refusal import Refusal
from verify.prover.sequences.linear import Affine, Guard, unknowns_in
from verify.prover.sequences.terms import Term, by_monomial, rising
from verify.prover.systems.functions import TIME, Function, Poly
from verify.prover.systems.quotient import Quotient, polynomial

MAX_PERIOD = 24
SHIFTS = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, 6)


def interval(guard: Guard, name: str) -> tuple[float, float]:
    """The least and greatest value that the constraints on this unknown alone allow."""
    low, high = -inf, inf
    for constraint in guard:
        if constraint.unknowns == {name} and constraint.kind != "whole":
            end = constraint.form.solved_for(name).constant
            if constraint.kind == "zero" or constraint.form[name] > 0:
                low = max(low, ceil(end))
            if constraint.kind == "zero" or constraint.form[name] < 0:
                high = min(high, floor(end))
    return low, high


def denominator_factors(value: Scalar) -> dict[Scalar, int]:
    """The irreducible factors of the denominator that hold an unknown, with their multiplicities."""
    found: dict[Scalar, int] = {}
    for part in radical.parts(value).values():
        for factor, times in () if is_number(part) else part.bottom.factor()[1]:
            if unknowns_in(value := from_polynomial(factor)):
                found[value] = max(times, found.get(value, 0))
    return found


def cleared(value: Scalar) -> tuple[Scalar, Scalar]:
    """A numerator and a denominator that are polynomials in the unknowns."""
    below: Scalar = 1
    for factor, times in denominator_factors(value).items():
        below *= factor**times
    return value * below, below


def weighted(series: Quotient, weight: Scalar, name: str) -> Quotient:
    """The series with its coefficient of t^n multiplied by a polynomial in n, since n is t d/dt."""
    coefficients = {powers.get(name, 0): c for powers, c in by_monomial(weight, [name])}
    total = Quotient.of(0)
    for degree in range(max(coefficients, default=0), -1, -1):
        total = total.derivative().shifted(1) + series * coefficients.get(degree, 0)
    return total


def at_shift(value: Scalar, name: str, by: Fraction | int) -> Scalar:
    return Algebra().substitute(value, {name: (Affine.of(name) + by).as_scalar()})


def with_rational_factor(core: Quotient, shift: int, coefficient: Scalar, name: str, first: int) -> Quotient:
    """The sum over n >= first of coefficient(n) [t^(n + shift)] core, times t^n."""
    top, below = cleared(coefficient)
    roots = []
    for factor, times in denominator_factors(coefficient).items():
        form = Affine.from_scalar(factor)
        if form is None or times > 1 or (form / form[name]).denominator != 1:
            raise Refusal("a term has a denominator that gives no regular differential equation")
        roots.append(int((form / form[name]).constant))
        below = rational.divide(below, (form / form[name]).as_scalar())
    for offset in sorted(roots):
        # Integration divides the coefficient of t^(n + offset - 1) by n + offset.
        core, shift = core.shifted(offset - 1 - shift).integral(), offset
    core = weighted(core, at_shift(rational.divide(top, below), name, -shift), name)
    return core.from_power(first + shift).shifted(-shift)


def pure(term: Term, name: str, first: int) -> Quotient:
    """The sum over n >= first of term(n) t^n, for a term with neither atoms nor indices."""
    forms = [
        *(c.form for c in term.guard if c.kind == "whole"),
        *(e for _, e in term.powers),
        *(f for f, _ in term.factorials),
    ]
    period = lcm(1, *(form.linear.denominator for form in forms))
    if period > MAX_PERIOD:
        raise Refusal(f"a period is longer than {MAX_PERIOD}")
    if any(unknowns_in(base) for base, _ in term.powers):
        raise Refusal("a power has a variable in both its base and its exponent")
    top, below = cleared(term.coefficient)
    plain = replace(term, coefficient=rational.divide(1, below))
    ratio = rational.divide(below, at_shift(below, name, period))
    for base, exponent in term.powers:
        ratio *= rational.power(base, int(exponent[name] * period))
    for form, times in term.factorials:
        ratio *= rational.power(rising(form, int(form[name] * period)), times)
    for shift in SHIFTS:
        step = at_shift(ratio, name, -shift) * rising(Affine.of(name), period)
        if denominator_factors(step) or max(powers.get(name, 0) for powers, _ in by_monomial(step, [name])) > period:
            continue
        # The equation starts at t^0, so terms that would stand before it are written out.
        begin = max(first, -shift)
        head = polynomial({n: term.substitute({name: Affine.of(n)}).coefficient for n in range(first, begin)})
        seeds = {n + shift: plain.substitute({name: Affine.of(n)}).coefficient for n in range(begin, begin + period)}
        tail = _solution(step, name, period, seeds)
        return head + weighted(tail, at_shift(top, name, -shift), name).shifted(-shift)
    raise Refusal("a sum of factorial terms has no differential equation that is regular at 0")


def _solution(step: Scalar, name: str, period: int, seeds: dict[int, Scalar]) -> Quotient:
    """The sum of a(m) t^m / m!, where a(m + period) = step(m) a(m), from the seeds [t^m] on."""
    if max(seeds) > 400:
        raise Refusal("a sum starts too late for the budget")
    jets = [Function(seeds.get(j, 0) * factorial(j)) for j in range(period)]
    for jet, following in pairwise(jets):
        jet.slope = following.poly
    # In the basis of falling factorials, m(m-1)...(m-j+1) acts as t^j (d/dt)^j.
    values = [Algebra().substitute(step, {name: m}) for m in range(period + 1)]
    falling = []
    for j in range(period + 1):
        falling.append(rational.divide(values[0], factorial(j)))
        values = [b - a for a, b in pairwise(values)]
    source = {
        m - period: c * rational.divide(factorial(m), factorial(m - period)) for m, c in seeds.items() if m >= period
    }
    known = Poly.total(TIME.poly**j * jet.poly * falling[j] for j, jet in enumerate(jets)) + polynomial(source).top
    jets[-1].slope = Quotient.of(known, Poly.of(1) - TIME.poly**period * falling[period]).poly
    return Quotient(jets[0].poly)
