"""Laurent series in one letter. A coefficient is computed when first asked for, so no order is fixed in advance."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from math import inf
from typing import final

from flint import fmpq

from verify.algebra.makeup import Divisor, Makeup, Poles, common_factor, denominators, poles_of
from verify.algebra.products import sum_of_products
from verify.algebra.rational import Scalar, divide, is_number, tidy
from verify.errors import OutOfReach, Undecided

MAX_LEADING_ZEROS = 250
PROBED_TERMS = 48
MAX_RANK = 16


@final
class Series:
    """All coefficients below `start` and above `stop` are 0. `rule` is asked for them in order.

    `sources` are all that the rule makes its coefficients from, by sums and products. One that is dear to
    describe is given as a function.

    A finite `rank` is the order of a monic linear differential equation that it satisfies, with coefficients that
    are free of the letter and have no poles beyond its own. So what divides that many coefficients in a row divides
    all later ones. That is how 1 - x is seen to cancel throughout (1 - x) / (1 - x exp((1 - x) t)).
    """

    __slots__ = ("_known", "_makeup", "_rule", "_sources", "letter", "rank", "start", "stop")

    def __init__(
        self,
        letter: str,
        start: int,
        rule: Callable[[int], Scalar],
        stop: float = inf,
        sources: Sequence["Series | Makeup | Callable[[], Makeup]"] = (),
        rank: float = inf,
    ) -> None:
        self.letter = letter
        self.start = start
        self.stop = stop
        self.rank = rank if rank <= MAX_RANK else inf
        self._rule = rule
        self._known: list[Scalar] = []
        self._sources = sources
        self._makeup: Makeup | None = None

    @staticmethod
    def polynomial(letter: str, terms: Mapping[int, Scalar]) -> "Series":
        def makeup() -> Makeup:
            return Makeup.joined(Makeup.of(c) for c in terms.values() if not is_number(c))

        start, stop = min(terms, default=0), max(terms, default=0)
        return Series(letter, start, lambda n: terms.get(n, 0), stop, [makeup], stop + 1 if start >= 0 else inf)

    def makeup(self) -> Makeup:
        if self._makeup is None:
            sources = (part.makeup if isinstance(part, Series) else part for part in self._sources)
            self._makeup = Makeup.joined(part if isinstance(part, Makeup) else part() for part in sources)
        return self._makeup

    def _factor_from(self, first: int) -> Scalar:
        """A polynomial by which all coefficients from `first` on can be divided without a new pole."""
        return 1 if self.rank == inf else common_factor(*(self[first + n] for n in range(int(self.rank))))

    def inverse_makeup(self, top: "Series | None" = None) -> Makeup:
        """That of its inverse or of one of its roots; or what it adds to the makeup of `top` by dividing it."""
        low = self.valuation()
        front = rest = scale = divide(1, self[low])
        if top is not None and self.stop > low and not is_number(scale):
            front, rest = top._factor_from(0) * scale, self._factor_from(low + 1) * scale
        scaled = Makeup.joined([self.makeup(), Makeup.of(front), Makeup.of(rest)])
        if self.stop == low:
            return scaled

        @cache
        def seen() -> Poles:
            found: set[Scalar] = set()
            with contextlib.suppress(OutOfReach):
                for n in range(low + 1, 1 + (low + PROBED_TERMS if self.stop == inf else int(self.stop))):
                    found |= denominators(self[n] * scale)
            return frozenset(found)

        possible = self.makeup().poles | poles_of(rest) if self.stop == inf else seen()
        return Makeup.joined([scaled, Makeup(divisors=frozenset({Divisor(possible, seen)}))])

    def __getitem__(self, n: int) -> Scalar:
        known = self._known
        if 0 <= (at := n - self.start) < len(known):
            return known[at]
        if at < 0 or n > self.stop:
            return 0
        while len(known) <= at:
            known.append(tidy(self._rule(self.start + len(known))))
        return known[at]

    def known(self, low: int, high: int) -> list[Scalar]:
        """The coefficients from `low` to `high` if all have been computed, and otherwise none."""
        stored = self.start <= low <= high < self.start + len(self._known)
        return self._known[low - self.start : high - self.start + 1] if stored else []

    def valuation(self) -> int:
        for n in range(self.start, self.start + MAX_LEADING_ZEROS):
            if self[n] != 0:
                return n
        raise Undecided(f"a series that must not be 0 has no term below {self.letter}^{n + 1}")

    def vanishes_below(self, n: int) -> bool:
        return all(self[k] == 0 for k in range(self.start, n))

    def map(self, change: Callable[[Scalar], Scalar], makeup: Makeup | Callable[[], Makeup] | None = None) -> "Series":
        """Apply a linear map to each coefficient. One that brings new letters or poles must give the new makeup."""
        return Series(self.letter, self.start, lambda n: change(self[n]), self.stop, [makeup or self])

    def scaled(self, factor: Scalar) -> "Series":
        return self.map(lambda c: c * factor, lambda: Makeup.joined([self.makeup(), Makeup.of(factor)]))

    def shifted(self, by: int) -> "Series":
        return Series(self.letter, self.start + by, lambda n: self[n - by], self.stop + by, [self])

    def starting_at(self, start: int) -> "Series":
        """The same series, whose terms below `start` have been seen to be 0."""
        return Series(self.letter, start, self.__getitem__, self.stop, [self], self.rank)

    def unit(self) -> "Series":
        """The series over its first term."""
        low = self.valuation()
        return self.starting_at(low).shifted(-low).scaled(divide(1, self[low]))

    def __neg__(self) -> "Series":
        return Series(self.letter, self.start, lambda n: -self[n], self.stop, [self], self.rank)

    def __add__(self, other: "Series") -> "Series":
        start, stop = min(self.start, other.start), max(self.stop, other.stop)
        return Series(self.letter, start, lambda n: self[n] + other[n], stop, [self, other], self.rank + other.rank)

    def __sub__(self, other: "Series") -> "Series":
        return self + -other

    def __mul__(self, other: "Series") -> "Series":
        def rule(n: int) -> Scalar:
            return convolve(self, other, n, max(self.start, n - other.stop), min(self.stop, n - other.start))

        start, stop = self.start + other.start, self.stop + other.stop
        return Series(self.letter, start, rule, stop, [self, other], self.rank * other.rank)

    def __truediv__(self, other: "Series") -> "Series":
        low = other.valuation()
        scale = divide(1, other[low])

        def rule(n: int) -> Scalar:
            known = convolve(other, quotient, n + low, low + 1, min(other.stop, n + low - quotient.start))
            return (self[n + low] - known) * scale

        stop = self.stop - low if other.stop == low else inf
        rank = self.rank if other.stop == low == 0 else inf
        quotient = Series(self.letter, self.start - low, rule, stop, [self, lambda: other.inverse_makeup(self)], rank)
        return quotient

    def derivative(self) -> "Series":
        start = self.start - (self.start != 0)
        return Series(self.letter, start, lambda n: self[n + 1] * (n + 1), self.stop - 1, [self])

    def integral(self) -> "Series":
        if self[-1] != 0:
            raise Undecided(f"the integral of 1/{self.letter} is no power series")
        start = min(0, self.start + 1)
        return Series(self.letter, start, lambda n: self[n - 1] * fmpq(1, n) if n else 0, sources=[self])

    def unit_power(self, exponent: Scalar) -> "Series":
        """f^q for f = 1 + ..., from f (f^q)' = q f' f^q."""
        slope = self.derivative()

        def rule(n: int) -> Scalar:
            if n == 0:
                return 1
            reach = min(n, self.stop)
            rise = convolve(slope, result, n - 1, 0, reach - 1) * exponent
            return (rise - convolve(self, growth, n - 1, 1, min(reach, n - 1))) * fmpq(1, n)

        result = Series(self.letter, 0, rule, sources=[self.inverse_makeup, lambda: Makeup.of(exponent)])
        growth = result.derivative()
        return result

    def compose(self, inner: "Series", spread: Callable[[Scalar], "Series"] | None = None) -> "Series":
        """This series at `inner`, which has no constant term.

        `spread` expands a coefficient that holds the letter of `inner`. None of them may have a pole at its 0.
        """
        inner = inner.starting_at(max(1, inner.start))
        powers = [Series.polynomial(inner.letter, {0: 1})]
        for _ in range(self.start, 0):
            powers[0] = powers[0] / inner
        lowest, products = min(self.start, 0), list[Series]()

        def rule(n: int) -> Scalar:
            while powers[-1].start <= n:
                if spread:
                    products.append(spread(self[lowest + len(products)]) * powers[-1])
                powers.append(powers[-1] * inner)
            if spread:
                return sum(product[n] for product in products)
            return sum(self[lowest + k] * term[n] for k, term in enumerate(powers) if term[n] != 0)

        return Series(inner.letter, powers[0].start, rule, sources=[self, inner, powers[0]])


def convolve(first: Series, second: Series, n: int, low: float, high: float) -> Scalar:
    """The sum of first[k] second[n - k] over k from `low` to `high`."""
    low, high = int(low), int(high)
    if low == high:
        return a * second[n - low] if (a := first[low]) else 0
    if low > high:
        return 0
    # All of the first series is needed, but of the second only what meets no 0. It may not be defined yet.
    first[high]
    if (left := first.known(low, high)) and (right := second.known(n - high, n - low)):
        pairs = [(a, b) for a, b in zip(left, reversed(right), strict=True) if a and b]
    else:
        pairs = [(a, b) for k in range(low, high + 1) if (a := first[k]) and (b := second[n - k])]
    return sum_of_products(pairs)
