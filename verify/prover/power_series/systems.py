"""A polynomial system of differential equations, and the Taylor coefficients of its solution.

With sin' = cos and cos' = -sin, a polynomial in the two functions is a dictionary: sin^2 cos + 3 is {(0, 0, 1): 1,
(): 3}. Nothing here is a theorem. It only guides the search.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import mul
from typing import Generic, TypeVar

from verify.prover.power_series.scalars import Field, Residues, Scalar

Monomial = tuple[int, ...]
"""The places of its factors, in order and with repeats."""
Polynomial = dict[Monomial, Scalar]
Number = TypeVar("Number", int, Scalar)


def size(monomial: Monomial) -> tuple[int, Monomial]:
    """The graded reverse lexicographic order, in which the first function is the least."""
    return len(monomial), monomial


def times(first: Monomial, second: Monomial) -> Monomial:
    return tuple(sorted(first + second))


def add_multiple(whole: Polynomial, factor: Scalar, monomial: Monomial, part: Polynomial) -> None:
    for other, c in part.items():
        product = times(monomial, other)
        if value := factor * c + whole.pop(product, factor.field.zero):
            whole[product] = value


class Taylor(Generic[Number]):
    """Each coefficient of a function comes from the one before it in its slope."""

    def __init__(
        self,
        system: "System",
        number: Callable[[Scalar], Number],
        dot: Callable[[Iterable[Number], Iterable[Number]], Number],
    ) -> None:
        self.field = system.field
        self.number: Callable[[Scalar], Number] = number
        self.dot: Callable[[Iterable[Number], Iterable[Number]], Number] = dot
        self._slopes: list[dict[Monomial, Number]] = [{m: number(c) for m, c in p.items()} for p in system.slopes]
        self._known: dict[Monomial, list[Number]] = {(at,): [number(c)] for at, c in enumerate(system.starts)}
        self._known[()] = [number(self.field.one)]
        self._inverses: list[Number] = [number(self.field.zero)]

    def of(self, monomial: Monomial, count: int) -> list[Number]:
        """At least so many coefficients."""
        found = self._known.setdefault(monomial, [])
        while (n := len(found)) < count:
            self.field.charge(4 + n // 8)
            if len(monomial) > 1:
                found.append(self.dot(self.of(monomial[:-1], n + 1), self.of(monomial[-1:], n + 1)[n::-1]))
            elif monomial:
                slope = self._slopes[monomial[0]]
                value = self.dot(slope.values(), [self.of(each, n)[n - 1] for each in slope])
                if len(self._inverses) == n:
                    self._inverses.append(self.number(self.field.number(n).inverse()))
                found.append(self.dot([value], [self._inverses[n]]))
            else:
                found.append(self._inverses[0])
        return found


@dataclass(frozen=True)
class System:
    field: Field
    starts: Sequence[Scalar]
    slopes: Sequence[Polynomial]

    def derivative(self, polynomial: Polynomial) -> Polynomial:
        result: Polynomial = {}
        for monomial, c in polynomial.items():
            for f in dict.fromkeys(monomial):
                at = monomial.index(f)
                factor = c * self.field.number(monomial.count(f))
                add_multiple(result, factor, monomial[:at] + monomial[at + 1 :], self.slopes[f])
        return result

    def exact(self) -> Taylor[Scalar]:
        def dot(first: Iterable[Scalar], second: Iterable[Scalar]) -> Scalar:
            return sum((a * b for a, b in zip(first, second, strict=False) if a and b), self.field.zero)

        return Taylor(self, lambda value: value, dot)

    def modular(self, residues: Residues) -> Taylor[int]:
        return Taylor(self, residues.of, lambda first, second: int(sum(map(mul, first, second)) % residues.prime))
