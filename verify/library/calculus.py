"""Roots, elementary functions, derivatives, coefficients, integrals and reversion."""

from collections.abc import Callable
from functools import partial

from flint import fmpq

from verify.algebra import rational
from verify.algebra.elementary import ELEMENTARY, centre
from verify.algebra.makeup import Makeup, Poles, Proviso
from verify.algebra.operations import Formula
from verify.algebra.radical import letters
from verify.algebra.rational import Scalar
from verify.algebra.series import Series
from verify.errors import NotASeries, OutOfReach, Undecided, Undefined
from verify.library.registry import Setting, primitive
from verify.library.values import Value, as_exact, as_formula, as_integer, as_letter

MAX_ORDER = 20_000


def as_order(value: Value, what: str) -> int:
    if (order := as_integer(value)) < 0:
        raise Undefined(f"{what} of order {order} is undefined")
    if order > MAX_ORDER:
        raise OutOfReach(f"{what} has an order larger than the limit of {MAX_ORDER}")
    return order


@primitive("series")
def sqrt(setting: Setting, f: Value) -> Formula:
    """The positive root if `f` is positive once every letter is 0. Any other root is adjoined, with either sign."""
    return setting.algebra.power(as_formula(f), fmpq(1, 2), setting.letter)


def _elementary(name: str) -> Callable[..., Formula]:
    def function(setting: Setting, f: Value) -> Formula:
        return setting.algebra.elementary(name, as_formula(f), setting.letter)

    return function


for _name in ELEMENTARY:
    primitive("series", _name, f"A power series. `f` must be {centre(_name)} at the series letter's 0.")(
        _elementary(_name)
    )


@primitive("series")
def diff(setting: Setting, f: Value, x: Value, k: Value = 1) -> Formula:
    """The derivative by the letter `x`, taken `k` times."""
    as_formula(f)
    name = as_letter(x)
    for _ in range(as_order(k, "a derivative")):
        f = setting.algebra.derivative(f, name)
    return f


@primitive("series")
def coeff(setting: Setting, f: Value, x: Value, k: Value) -> Formula:
    """The coefficient of x^k, with `f` expanded at x = 0."""
    as_order(abs(as_integer(k)), "a coefficient")
    return setting.algebra.coefficient(as_formula(f), as_letter(x), as_integer(k))


@primitive("series")
def first_terms(setting: Setting, f: Value, x: Value, k: Value) -> Formula:
    """The terms of `f` below x^k, with `f` expanded at x = 0."""
    series, total = setting.algebra.expand(as_formula(f), as_letter(x)), as_formula(0)
    setting.algebra.rely_on(series)
    for n in range(series.start, as_order(k, "a remainder")):
        total = setting.algebra.combine("+", total, series[n] * rational.power(rational.letter(as_letter(x)), n))
    return total


@primitive("series")
def integral(setting: Setting, f: Value, x: Value, a: Value = None, b: Value = None) -> Formula:
    """The integral by `x`: from 0 to x, from 0 to `a` if only that is given, or from `a` to `b`."""
    name, algebra, integrand = as_letter(x), setting.algebra, as_formula(f)

    def antiderivative(value: Formula) -> Formula:
        series = algebra.expand(value, name)
        if not series.vanishes_below(0):
            if b is not None and a != 0 and b != 0:
                raise Undecided(f"an integral is computed from {name} = 0, where this integrand has a pole")
            raise Undefined(f"the integrand has a pole at {name} = 0")
        if type(value) is Series or series.stop == float("inf"):
            return series.integral()
        return sum(series[n] * fmpq(1, n + 1) * as_exact(x) ** (n + 1) for n in range(int(series.stop) + 1))

    def coefficientwise(letter: str, coefficient: Scalar) -> Scalar:
        if type(result := antiderivative(coefficient)) is Series:
            raise NotASeries(f"an integral by {name} inside a series in {letter} is a series in two letters")
        return result

    def makeup(series: Series) -> Makeup:
        own = series.makeup()

        def poles() -> Poles | None:
            found = [own.poles, *(proviso.poles() for proviso in own.provisos)]
            free = all(each is not None and all(p != 0 and name not in letters(p) for p in each) for each in found)
            return frozenset() if free else None

        doubt = f"it could not be shown that every coefficient of a series is a polynomial in {name}"
        return Makeup.joined([own, Makeup(frozenset({name}), provisos=frozenset({Proviso(doubt, poles)}))])

    if type(integrand) is Series and integrand.letter != name:
        whole: Formula = integrand.map(partial(coefficientwise, integrand.letter), partial(makeup, integrand))
    else:
        whole = rational.tidy(antiderivative(f))
    ends = [algebra.substitute(whole, {name: as_formula(end)}) for end in (a, b) if end is not None]
    return algebra.combine("-", ends[1], ends[0]) if len(ends) == 2 else ends[0] if ends else whole


@primitive("series")
def reversion(setting: Setting, f: Value, x: Value) -> Formula:
    """The inverse under composition of a series in `x` that starts at x^1."""
    name = as_letter(x)
    if type(as_formula(f)) is not Series and name not in letters(f):
        raise Undefined(f"the series to revert does not hold {name}")
    series = setting.algebra.expand(f, name)
    if series.valuation() != 1:
        raise Undefined(f"only a series that starts at {name}^1 can be reverted")
    unit = series.unit()

    def coefficient(n: int) -> Scalar:
        # Lagrange: n [x^n] g = [x^(n-1)] (x / f)^n.
        return unit.unit_power(-n)[n - 1] * rational.power(series[1], -n) * fmpq(1, n)

    return Series(name, 1, coefficient, sources=[series.inverse_makeup])
