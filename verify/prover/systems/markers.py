"""Keeps the terms of a series in which the exponent of a marking letter is 0, nonnegative, or a multiple of m."""

from math import inf

from verify.algebra import radical, rational
from verify.algebra.operations import Algebra
from verify.algebra.rational import Scalar
from verify.prover.refusal import Refusal
from verify.prover.systems import transforms
from verify.prover.systems.functions import Poly, scalars
from verify.prover.systems.quotient import Quotient, order_of

MAX_COMPONENTS = 16


def by_exponent(value: Scalar, name: str) -> dict[int, Scalar]:
    """The coefficients of a Laurent polynomial in one letter."""
    if name not in radical.letters(value):
        return {0: value} if value != 0 else {}
    found: dict[int, Scalar] = {}
    for roots, part in radical.parts(value).items():
        top, bottom = part.by_powers(name) if name in radical.letters(part) else ({0: part}, {0: 1})
        if len(bottom) > 1 or any(name in radical.letters(radicand) for radicand in roots):
            raise Refusal("a coefficient is taken of something that is not a polynomial in the letter")
        ((lowered, divisor),) = bottom.items()
        for exponent, coefficient in top.items():
            term = rational.divide(coefficient, divisor) * (radical.Radical({roots: 1}) if roots else 1)
            found[exponent - lowered] = found.get(exponent - lowered, 0) + term
    return found


def laurent(series: Quotient, name: str) -> Quotient:
    """The same series, once it is shown that each coefficient is a Laurent polynomial in the letter."""
    series = series if name not in Quotient(series.bottom).letters else Quotient(series.poly)
    for value in scalars([series.top]):
        by_exponent(value, name)
    return series


def multiples(series: Quotient, name: str, modulus: int, value: Scalar) -> Quotient:
    """The terms in which the letter's exponent is a multiple of `modulus`, with letter^modulus = value."""
    if modulus > MAX_COMPONENTS:
        raise Refusal(f"a modulus is larger than {MAX_COMPONENTS}")

    def split(scalar: Scalar) -> list[Scalar]:
        parts = [0] * modulus
        for exponent, coefficient in by_exponent(scalar, name).items():
            parts[exponent % modulus] += coefficient * rational.power(value, exponent // modulus)
        return parts

    if modulus == 2 and name in Quotient(series.bottom).letters and series.bottom.at_start() == 0:
        # With no reciprocal to be had, as for t / (exp(t) - 1), the conjugate makes the bottom even in the letter.
        conjugate = Quotient(series.bottom).substituted(Algebra(), {name: -rational.letter(name)}).top
        even = series.bottom * conjugate
        top, bottom = (transforms.components(part, name, 2, value, split)[0] for part in (series.top * conjugate, even))
        if len(by_exponent(even.series()[order_of(even)], name)) > 1 or value == 0:
            raise Refusal("a series is needed whose differential equation is singular at 0")
        return Quotient.of(top, bottom)
    series = laurent(series, name)
    return Quotient.of(transforms.components(series.top, name, modulus, value, split)[0], series.bottom)


def _up_to(poly: Poly, name: str, direction: int, last: int) -> list[Poly] | None:
    """The coefficients of z^e, where z is the letter or its inverse, for e from a proven lower bound to `last`."""
    z = rational.power(rational.letter(name), direction)
    found = transforms.floors(poly, lambda c: min(direction * e for e in by_exponent(c, name)))
    if found is None or last - found[1] >= MAX_COMPONENTS:
        return None
    bounds, lowest = found
    if lowest > last:
        return []
    shifts = {function: int(bound) for function, bound in bounds.items() if bound not in (0, inf)}
    factors, inverses = ({f: rational.power(z, sign * shift) for f, shift in shifts.items()} for sign in (1, -1))
    for function, bound in bounds.items():
        if function not in shifts:
            factors[function] = inverses[function] = 1
        if bound == inf:
            return _up_to(transforms.tidied([poly])[0], name, direction, last)
    regular = transforms.rescaled(poly, factors, inverses) * rational.power(z, -int(lowest))
    size = last - int(lowest) + 1

    def split(scalar: Scalar) -> list[Scalar]:
        parts = by_exponent(scalar, name)
        return [parts.get(direction * exponent, 0) for exponent in range(size)]

    return transforms.components(regular, name, size, 0, split)


def constant_term(series: Quotient, name: str) -> Quotient:
    series = laurent(series, name)
    for direction in (1, -1):
        if (parts := _up_to(series.top, name, direction, 0)) is not None:
            return Quotient.of(parts[-1] if parts else 0, series.bottom)
    raise Refusal("a statistic is fixed at a value that is not within a bounded distance of its least or greatest")


def nonnegative(algebra: Algebra, series: Quotient, name: str) -> Quotient:
    """The terms with a nonnegative exponent, with the letter set to 1."""
    series = laurent(series, name)
    if (dropped := _up_to(series.top, name, 1, -1)) is not None:
        return series.substituted(algebra, {name: 1}) - Quotient.of(Poly.total(dropped), series.bottom)
    if (kept := _up_to(series.top, name, -1, 0)) is not None:
        return Quotient.of(Poly.total(kept), series.bottom)
    raise Refusal("a range cannot be shown to cover the values of a statistic")
