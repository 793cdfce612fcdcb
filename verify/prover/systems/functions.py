"""The functions of a polynomial differential system, and polynomials in them over the field of the letters."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from math import prod
from typing import Any

from flint import fmpq

from verify.algebra.radical import letters
from verify.algebra.rational import Scalar, tidy
from verify.algebra.series import Series
from verify.prover.refusal import Refusal

MAX_PRODUCTS = 500_000
MAX_FUNCTIONS = 1_500
VARIABLE = "#t"


_products_left = ContextVar[list[float]]("products_left")


@contextmanager
def metered() -> Iterator[None]:
    """Bounds the arithmetic of one translation."""
    token = _products_left.set([MAX_PRODUCTS])
    try:
        yield
    finally:
        _products_left.reset(token)


def _spend(products: int) -> None:
    left = _products_left.get([MAX_PRODUCTS])
    left[0] -= products
    if left[0] < 0:
        raise Refusal("the differential system grows past its budget")


class Function:
    """The power series with this value at 0 and this derivative. Functions are ordered by age."""

    __slots__ = ("_products", "_series", "age", "has_slope", "slope", "start", "unsolved")
    _ages = count()

    def __init__(self, start: Scalar = 0, slope: "Poly | None" = None, known: Series | None = None) -> None:
        """With `known`, the function is one whose equation is still being sought."""
        self.age = next(self._ages)
        self.start = start
        self.slope = Poly({}) if slope is None else slope
        self.has_slope = True
        """False for the highest derivative that is kept of an unsolved function, whose own derivative has no name."""
        self.unsolved = known is not None
        self._series = known
        self._products: dict[Monomial, Series] = {}

    def __lt__(self, other: "Function") -> bool:
        return self.age < other.age

    @property
    def poly(self) -> "Poly":
        return Poly({(self,): 1})

    def solved(self) -> None:
        """From now on the coefficients come from the equation, so that the guard tests it."""
        self.unsolved, self._series = False, None

    def series(self) -> Series:
        if self._series is None:
            slope: list[Series] = []

            def coefficient(n: int) -> Scalar:
                if n == 0:
                    return self.start
                if not slope:
                    slope.append(self.slope.series())
                return slope[0][n - 1] * fmpq(1, n)

            self._series = Series(VARIABLE, int(self.start == 0), coefficient)
        return self._series


Monomial = tuple[Function, ...]
"""Sorted, with repeats."""


def _monomial_series(monomial: Monomial) -> Series:
    timed = monomial.count(TIME)
    if timed == len(monomial):
        return Series.polynomial(VARIABLE, {timed: 1})
    if timed:
        return _monomial_series(monomial[timed:]).shifted(timed)
    *others, last = monomial
    if not others:
        return last.series()
    if monomial not in last._products:
        last._products[monomial] = _monomial_series(tuple(others)) * last.series()
    return last._products[monomial]


class Poly:
    __slots__ = ("terms",)

    def __init__(self, terms: Mapping[Monomial, Scalar]) -> None:
        self.terms = terms

    @staticmethod
    def of(value: "Poly | Scalar") -> "Poly":
        return value if isinstance(value, Poly) else Poly({(): value} if value != 0 else {})

    @staticmethod
    def collect(terms: Iterable[tuple[Monomial, Scalar]]) -> "Poly":
        found: dict[Monomial, Scalar] = {}
        for monomial, coefficient in terms:
            found[monomial] = found[monomial] + coefficient if monomial in found else coefficient
        return Poly({monomial: tidy(coefficient) for monomial, coefficient in found.items() if coefficient != 0})

    @staticmethod
    def total(polys: Iterable["Poly"]) -> "Poly":
        return Poly.collect(term for poly in polys for term in poly.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms))

    def __add__(self, other: Any) -> "Poly":
        return Poly.total([self, Poly.of(other)])

    def __mul__(self, other: Any) -> "Poly":
        factor = Poly.of(other).terms
        _spend(len(self.terms) * len(factor))
        return Poly.collect((tuple(sorted(m + n)), a * b) for m, a in self.terms.items() for n, b in factor.items())

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Poly":
        return self * -1

    def __sub__(self, other: Any) -> "Poly":
        return self + -Poly.of(other)

    def __pow__(self, exponent: int) -> "Poly":
        if exponent > 5_000:
            raise Refusal("a power of a series is past the budget")
        if len(self.terms) == 1:
            return Poly({tuple(sorted(m * exponent)): c**exponent for m, c in self.terms.items()})
        return prod([self] * exponent, start=ONE)

    def constant(self) -> Scalar | None:
        """The value, if no function occurs."""
        return None if any(self.terms) else self.terms.get((), 0)

    def functions(self) -> set[Function]:
        return {function for monomial in self.terms for function in monomial}

    def derivative(self) -> "Poly":
        if not all(function.has_slope for function in self.functions()):
            raise Refusal("a recurrence gives a differential equation of too high an order")
        _spend(sum(len(function.slope.terms) for monomial in self.terms for function in set(monomial)))
        return Poly.collect(
            (tuple(sorted(monomial[:at] + monomial[at + 1 :] + more)), coefficient * factor * monomial.count(function))
            for monomial, coefficient in self.terms.items()
            for at, function in enumerate(monomial)
            if at == 0 or monomial[at - 1] is not function
            for more, factor in function.slope.terms.items()
        )

    def at_start(self) -> Scalar:
        return tidy(sum(c * prod(function.start for function in monomial) for monomial, c in self.terms.items()))

    def mapped(self, images: Mapping[Function, "Poly"], change: Callable[[Scalar], Scalar] | None = None) -> "Poly":
        """With functions replaced by their images, and `change` applied to the coefficients."""
        parts = []
        for monomial, coefficient in self.terms.items():
            part = Poly.collect(
                [(tuple(f for f in monomial if f not in images), change(coefficient) if change else coefficient)]
            )
            parts.append(prod((images[function] for function in monomial if function in images), start=part))
        return Poly.total(parts)

    def series(self) -> Series:
        parts = [(_monomial_series(monomial), coefficient) for monomial, coefficient in self.terms.items()]
        start, stop = min((p.start for p, _ in parts), default=0), max((p.stop for p, _ in parts), default=0)
        return Series(VARIABLE, start, lambda n: sum(c * value for part, c in parts if (value := part[n]) != 0), stop)


ONE = Poly({(): 1})
TIME = Function(0, ONE)
"""The series letter itself."""


def closure(polys: Iterable[Poly]) -> list[Function]:
    """The functions that the polynomials need, oldest first."""
    found: set[Function] = set()
    pending = [function for poly in polys for function in poly.functions()]
    while pending:
        if (function := pending.pop()) not in found:
            found.add(function)
            pending += function.slope.functions()
    if len(found) > MAX_FUNCTIONS:
        raise Refusal(f"the differential system needs more than {MAX_FUNCTIONS} functions")
    return sorted(found)


def scalars(polys: Iterable[Poly]) -> list[Scalar]:
    """Every coefficient and starting value on which the polynomials depend."""
    polys = list(polys)
    functions = closure(polys)
    coefficients = [c for poly in (*polys, *(function.slope for function in functions)) for c in poly.terms.values()]
    return [*coefficients, *(function.start for function in functions)]


def letters_of(polys: Iterable[Poly]) -> frozenset[str]:
    return frozenset().union(*map(letters, scalars(polys)))
