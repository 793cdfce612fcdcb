"""Inequalities between polynomials in unknown quantities, such as the indices of nested sums.

Each quantity has bounds in those that came before it. With n >= 1 and 0 <= k <= n, a lower bound of n^2 + n - k is
found from the last quantity back: it is n^2 at k = n, and exceeds that by (n - k) 1; n^2 is 1 at n = 1, and exceeds
that by (n - 1) (n + 1), where n + 1 is not negative in its turn. A test that fails only says that nothing was shown.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache, lru_cache
from itertools import product

from flint import fmpq

from verify.algebra import rational
from verify.algebra.radical import letters
from verify.algebra.rational import Rational, Scalar, divide, from_polynomial, is_number, known_function, known_number

MAX_GRID = 256


class Kind(IntEnum):
    """Each includes those before it."""

    INTEGER = 0
    FRACTION = 1
    FORMULA = 2


@dataclass(frozen=True)
class Quantity:
    kind: Kind
    lows: tuple[Scalar, ...] = ()
    highs: tuple[Scalar, ...] = ()


_POSITIONS: dict[str, int] = {}
"""The letters that stand for quantities. No claim can declare one of these names."""


@cache
def name_of(position: int) -> str:
    _POSITIONS[name := f"{position:03} of the quantities"] = position
    return name


@cache
def symbol(position: int) -> Rational:
    return rational.letter(name_of(position))


def positions(polynomial: Scalar) -> list[int]:
    """Those of the quantities in it. Its other letters are the claim's."""
    return [_POSITIONS[name] for name in letters(polynomial) if name in _POSITIONS]


def by_powers(polynomial: Scalar, position: int) -> dict[int, Scalar]:
    return {0: polynomial} if is_number(polynomial) else known_function(polynomial).by_powers(name_of(position))[0]


def put(polynomial: Scalar, position: int, value: Scalar) -> Scalar:
    return rational.substitute(polynomial, {name_of(position): value})


@lru_cache(maxsize=4_096, typed=True)
def _from_end(polynomial: Scalar, position: int, end: Scalar, sign: int) -> tuple[Scalar, Scalar]:
    """The value where a quantity is at an end of its range, and the mean slope from there into the range."""
    there = put(polynomial, position, end)
    return there, divide(polynomial - there, sign * (symbol(position) - end))


def common_denominator(polynomial: Scalar) -> int:
    coefficients = [fmpq(polynomial)] if is_number(polynomial) else known_function(polynomial).top.coeffs()
    return math.lcm(*(int(c.q) for c in coefficients))


@dataclass(frozen=True)
class Facts:
    quantities: tuple[Quantity, ...] = ()
    not_zero: frozenset[Scalar] = frozenset()

    def fresh(
        self, kind: Kind, low: Scalar | None = None, high: Scalar | None = None, nonzero: bool = False
    ) -> tuple[Scalar, "Facts"]:
        """A new quantity, and the facts with it."""
        new = symbol(len(self.quantities))
        quantity = Quantity(kind, () if low is None else (low,), () if high is None else (high,))
        return new, Facts((*self.quantities, quantity), self.not_zero | {new} if nonzero else self.not_zero)

    def kind(self, polynomial: Scalar) -> Kind:
        if is_number(polynomial):
            return Kind.INTEGER if fmpq(polynomial).q == 1 else Kind.FRACTION
        held = positions(polynomial)
        if len(held) < len(letters(polynomial)):
            return Kind.FORMULA
        kind = max(self.quantities[position].kind for position in held)
        if kind > Kind.INTEGER or common_denominator(polynomial) == 1:
            return kind
        # A polynomial of degree d takes integer values everywhere if it does at 0, ..., d.
        top = known_function(polynomial).top
        sides = [range(max(0, int(degree)) + 1) for degree in top.degrees()]
        whole = math.prod(map(len, sides)) <= MAX_GRID and all(top(*at).q == 1 for at in product(*sides))
        return Kind.INTEGER if whole else Kind.FRACTION

    def is_numeric(self, polynomial: Scalar) -> bool:
        held = positions(polynomial)
        return len(held) == len(letters(polynomial)) and all(self.quantities[at].kind < Kind.FORMULA for at in held)

    def floors(self, polynomial: Scalar, kept: int = 0) -> Iterator[Scalar]:
        """Lower bounds of a numeric polynomial that hold only the first `kept` quantities."""
        last = max(positions(polynomial), default=-1)
        if last < kept:
            yield polynomial
            return
        quantity = self.quantities[last]
        for sign, ends in ((1, quantity.lows), (-1, quantity.highs)):
            for end in ends:
                there, slope = _from_end(polynomial, last, end, sign)
                if self.nonnegative(slope):
                    yield from self.floors(there, kept)

    def nonnegative(self, polynomial: Scalar) -> bool:
        return self.is_numeric(polynomial) and any(known_number(floor) >= 0 for floor in self.floors(polynomial))

    def positive(self, polynomial: Scalar) -> bool:
        return self.is_numeric(polynomial) and any(known_number(floor) > 0 for floor in self.floors(polynomial))

    def nonzero(self, polynomial: Scalar) -> bool:
        if is_number(polynomial):
            return bool(polynomial != 0)
        return polynomial in self.not_zero or all(
            self._irreducible_nonzero(known_function(from_polynomial(factor)))
            for factor, _ in known_function(polynomial).top.factor()[1]
        )

    def _irreducible_nonzero(self, factor: Rational) -> bool:
        if {factor, -factor} & self.not_zero or self.positive(factor) or self.positive(-factor):
            return True
        held = positions(factor)
        if any(self.quantities[position].kind is Kind.FORMULA for position in held):
            return False
        if free := sorted(factor.letters() - set(map(name_of, held))):
            return any(map(self.nonzero, factor.by_powers(free[0])[0].values()))
        if len(held) == 1 and factor.top.total_degree() > 1:
            return True
        # 2n - 61 is odd.
        terms = list(known_function(factor * common_denominator(factor)).monomials())
        step = math.gcd(*(c for powers, c in terms if powers))
        whole = all(self.quantities[position].kind is Kind.INTEGER for position in held)
        return whole and sum(c for powers, c in terms if not powers) % step != 0

    def assuming(self, polynomial: Scalar, strictly: bool = False) -> "Facts | None":
        """The facts once a numeric polynomial is at least 0, or `strictly` more. None if it cannot be."""
        if strictly:
            whole = polynomial * common_denominator(polynomial)
            if self.kind(whole) is Kind.INTEGER:
                return self.assuming(whole - 1)
            weakly = None if self.nonnegative(-polynomial) else self.assuming(polynomial)
            return weakly and replace(weakly, not_zero=weakly.not_zero | {polynomial})
        if self.nonnegative(polynomial):
            return self
        if self.positive(-polynomial):
            return None
        last = max(positions(polynomial))
        terms, quantity = by_powers(polynomial, last), self.quantities[last]
        if max(terms) > 1 or not is_number(terms[1]):
            return self
        sign, end = 1 if known_number(terms[1]) > 0 else -1, divide(-terms.get(0, 0), terms[1])
        if quantity.kind is Kind.INTEGER and is_number(end):
            end = sign * int(fmpq(sign * end).ceil())
        bounded = (
            replace(quantity, lows=(end, *quantity.lows))
            if sign > 0
            else replace(quantity, highs=(end, *quantity.highs))
        )
        facts: Facts | None = replace(self, quantities=(*self.quantities[:last], bounded, *self.quantities[last + 1 :]))
        for opposite in quantity.highs if sign > 0 else quantity.lows:
            facts = facts and facts.assuming(sign * (opposite - end))
        return facts
