"""The start of a series that depends on unknown quantities: head t^power, and bounds on where the rest begins.

For n >= 1, the factor 1 - t^n has the head 1, the power 0 and a tail from n on. Its inverse has the same, and
t^(n^2) / (1 - t^n) has the head 1, the power n^2 and a tail from n^2 + n on. What does not hold t is its own head.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from verify.algebra.rational import Scalar, divide, is_number, tidy
from verify.evaluation.far.facts import Facts, Kind

MAX_BOUNDS = 24


class Unknown(Exception):
    """What was to be shown cannot be read from the form of the term."""


@dataclass(frozen=True)
class Expansion:
    head: Scalar
    """A polynomial in the quantities and in letters other than t. It may be 0."""
    power: Scalar = 0
    tail: tuple[Scalar, ...] = ()
    """The valuation of the rest is at least the smallest of these. With none, there is no rest."""

    @staticmethod
    def of(head: Scalar, power: Scalar, tail: Iterable[Scalar]) -> "Expansion":
        kept: list[Scalar] = []
        for bound in tail:
            if not any(is_number(gap := bound - other) and gap >= 0 for other in kept):
                kept = [other for other in kept if not is_number(bound - other)] + [tidy(bound)]
        if len(kept) > MAX_BOUNDS:
            raise Unknown
        return Expansion(tidy(head), tidy(power) if head != 0 else 0, tuple(kept))

    @property
    def bounds(self) -> tuple[Scalar, ...]:
        """The valuation of the whole is at least the smallest of these."""
        return (self.power, *self.tail) if self.head != 0 else self.tail

    @property
    def constant(self) -> bool:
        """Whether it is free of t."""
        return self.power == 0 and not self.tail

    def __neg__(self) -> "Expansion":
        return Expansion(-self.head, self.power, self.tail)

    def __mul__(self, other: "Expansion") -> "Expansion":
        tail = [a + b for first, second in ((self, other), (other, self)) for a in first.tail for b in second.bounds]
        return Expansion.of(self.head * other.head, self.power + other.power, tail)

    def plus(self, other: "Expansion", facts: Facts) -> "Expansion":
        if self.head != 0 and other.head != 0 and self.power == other.power:
            return Expansion.of(self.head + other.head, self.power, self.tail + other.tail)
        gap = other.power - self.power
        leads = facts.nonnegative(gap) or (is_number(self.power) and not facts.nonnegative(-gap))
        first, second = (self, other) if other.head == 0 or (self.head != 0 and leads) else (other, self)
        return Expansion.of(first.head, first.power, first.tail + second.bounds)

    def starts_with_head(self, facts: Facts) -> bool:
        """Whether the valuation is `power` exactly."""
        return facts.nonzero(self.head) and all(facts.positive(bound - self.power) for bound in self.tail)

    def has_no_pole(self, facts: Facts) -> bool:
        return all(map(facts.nonnegative, self.bounds))

    def vanishes_at_0(self, facts: Facts) -> bool:
        return all(map(facts.positive, self.bounds))

    def raised(self, exponent: Scalar, facts: Facts) -> tuple["Expansion", Facts]:
        """Its power with a numeric exponent, wherever that is defined."""
        natural = facts.kind(exponent) is Kind.INTEGER and facts.nonnegative(exponent)
        if natural and (self.head == 0 or not all(facts.nonnegative(bound - self.power) for bound in self.tail)):
            return Expansion.of(0, 0, [bound * exponent for bound in self.bounds]), facts
        if self.tail and not natural and not self.starts_with_head(facts):
            raise Unknown
        head, facts = _raised(self.head, exponent, facts)
        power = self.power * exponent
        return Expansion.of(head, power, [power + bound - self.power for bound in self.tail]), facts


def _raised(base: Scalar, exponent: Scalar, facts: Facts) -> tuple[Scalar, Facts]:
    if base == 1:
        return 1, facts
    if type(exponent) is int and 0 <= exponent <= 4:
        return base**exponent, facts
    if exponent == -1 and is_number(base) and base != 0:
        return divide(1, base), facts
    if facts.kind(exponent) is not Kind.INTEGER:
        return facts.fresh(Kind.FORMULA, nonzero=facts.nonzero(base))
    natural = facts.nonnegative(exponent)
    kind = max(facts.kind(base), Kind.INTEGER if natural or base == -1 else Kind.FRACTION)
    # Bernoulli's inequality.
    low = (
        1 + exponent * (base - 1) if natural and facts.nonnegative(base - 1) else 0 if facts.nonnegative(base) else None
    )
    return facts.fresh(kind, low, nonzero=facts.nonzero(base))
