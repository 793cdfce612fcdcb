"""Laurent series in one letter. A coefficient is computed when first asked for, so no order is fixed in advance."""

from collections.abc import Callable, Mapping
from math import inf

from flint import fmpq

from verify.algebra.rational import Scalar, divide, tidy
from verify.errors import Undecided

MAX_LEADING_ZEROS = 250


class Series:
    """All coefficients below `start` and above `stop` are 0. `rule` is asked for them in order."""

    __slots__ = ("_known", "_rule", "letter", "start", "stop")

    def __init__(self, letter: str, start: int, rule: Callable[[int], Scalar], stop: float = inf) -> None:
        self.letter = letter
        self.start = start
        self.stop = stop
        self._rule = rule
        self._known: list[Scalar] = []

    @staticmethod
    def polynomial(letter: str, terms: Mapping[int, Scalar]) -> "Series":
        return Series(letter, min(terms, default=0), lambda n: terms.get(n, 0), max(terms, default=0))

    def __getitem__(self, n: int) -> Scalar:
        if n < self.start or n > self.stop:
            return 0
        known = self._known
        while len(known) <= n - self.start:
            known.append(tidy(self._rule(self.start + len(known))))
        return known[n - self.start]

    def valuation(self) -> int:
        for n in range(self.start, self.start + MAX_LEADING_ZEROS):
            if self[n] != 0:
                return n
        raise Undecided(f"a series that must not be 0 has no term below {self.letter}^{n + 1}")

    def vanishes_below(self, n: int) -> bool:
        return all(self[k] == 0 for k in range(self.start, n))

    def map(self, change: Callable[[Scalar], Scalar]) -> "Series":
        """Apply a linear map to each coefficient."""
        return Series(self.letter, self.start, lambda n: change(self[n]), self.stop)

    def shifted(self, by: int) -> "Series":
        return Series(self.letter, self.start + by, lambda n: self[n - by], self.stop + by)

    def __neg__(self) -> "Series":
        return self.map(lambda coefficient: -coefficient)

    def __add__(self, other: "Series") -> "Series":
        return Series(
            self.letter, min(self.start, other.start), lambda n: self[n] + other[n], max(self.stop, other.stop)
        )

    def __sub__(self, other: "Series") -> "Series":
        return self + -other

    def __mul__(self, other: "Series") -> "Series":
        def rule(n: int) -> Scalar:
            return convolve(self, other, n, max(self.start, n - other.stop), min(self.stop, n - other.start))

        return Series(self.letter, self.start + other.start, rule, self.stop + other.stop)

    def __truediv__(self, other: "Series") -> "Series":
        low = other.valuation()
        scale = divide(1, other[low])

        def rule(n: int) -> Scalar:
            known = convolve(other, quotient, n + low, low + 1, min(other.stop, n + low - quotient.start))
            return (self[n + low] - known) * scale

        quotient = Series(self.letter, self.start - low, rule, self.stop - low if other.stop == low else inf)
        return quotient

    def derivative(self) -> "Series":
        return Series(self.letter, self.start - (self.start != 0), lambda n: self[n + 1] * (n + 1), self.stop - 1)

    def integral(self, constant: Scalar = 0) -> "Series":
        if self[-1] != 0:
            raise Undecided(f"the integral of 1/{self.letter} is no power series")
        return Series(self.letter, min(0, self.start + 1), lambda n: self[n - 1] * fmpq(1, n) if n else constant)

    def unit_power(self, exponent: Scalar) -> "Series":
        """f^q for f = 1 + ..., from f (f^q)' = q f' f^q."""
        slope = self.derivative()

        def rule(n: int) -> Scalar:
            if n == 0:
                return 1
            reach = min(n, self.stop)
            rise = convolve(slope, result, n - 1, 0, reach - 1) * exponent
            return (rise - convolve(self, growth, n - 1, 1, min(reach, n - 1))) * fmpq(1, n)

        result = Series(self.letter, 0, rule)
        growth = result.derivative()
        return result

    def compose(self, inner: "Series") -> "Series":
        """This series at `inner`, which has no constant term."""
        one = Series.polynomial(inner.letter, {0: 1})
        inner = Series(inner.letter, 1, inner.__getitem__, inner.stop)
        powers = [one]
        for _ in range(self.start, 0):
            powers[0] = powers[0] / inner
        lowest = min(self.start, 0)

        def rule(n: int) -> Scalar:
            while powers[-1].start <= n:
                powers.append(powers[-1] * inner)
            return sum(self[lowest + k] * term[n] for k, term in enumerate(powers) if term[n] != 0)

        return Series(inner.letter, powers[0].start, rule)


def convolve(first: Series, second: Series, n: int, low: float, high: float) -> Scalar:
    """The sum of first[k] second[n - k] over k from `low` to `high`."""
    total: Scalar = 0
    for k in range(int(low), int(high) + 1):
        if (a := first[k]) != 0 and (b := second[n - k]) != 0:
            total += a * b
    return total
