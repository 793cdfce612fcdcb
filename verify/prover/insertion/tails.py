"""How the factor of a vertex, block or cycle goes on as its size d grows.

The factor that is x^d for even d and 1 for odd d has the period 2, with the ratio x on one residue and 1 on the other.
So it is (x^d + (-x)^d + 1 - (-1)^d) / 2. The factor x^floor(d / 2) has that period too, but no ratio for one step, only
a gain x for the whole period. A factorial such as (d - 1)! may stand in front of all that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from verify.kernel.arithmetic import factorial, floor, inverse, power
from verify.kernel.terms import ONE, ZERO, Term, monomial_term, number, subterms, total
from verify.prover.insertion.runs import with_atoms
from verify.prover.tactics.context import GaveUp

LATEST_PERIODIC, LONGEST_PERIOD = 12, 12


class Growth(NamedTuple):
    """One of the ratio and the gain is 1."""

    period: int = 1
    ratio: Term = ONE
    gain: Term = ONE

    @staticmethod
    def between(first: Term, second: Term, period: int) -> "Growth":
        """By a positive number times letters, or else none."""
        if len(first.monomials) != 1 or len(second.monomials) != 1:
            return Growth(period)
        ((monomial, c),) = (gain := second * inverse(first)).ordered
        if c < 0 or not all(atom.is_unit for atom in gain.atoms):
            return Growth(period)
        root = number(int(c.p.root(period))) * inverse(number(int(c.q.root(period))))
        ratio = root * monomial_term((atom, e // period) for atom, e in monomial if e // period)
        return Growth(period, ratio) if power(ratio, period) == gain else Growth(period, ONE, gain)

    def at(self, size: Term | int) -> Term:
        return power(self.ratio, size) * power(self.gain, floor(size * inverse(number(self.period))))


@dataclass(frozen=True)
class Tail:
    """From the start on, the factor at d is the level times the growth of its residue, times (d + shift)!^times."""

    start: int
    levels: Sequence[Term]
    growths: Sequence[Growth]
    shift: int = 0
    times: int = 0

    @staticmethod
    def of(factor: Term, count: Term, earliest: int, extra: int | None) -> "Tail":
        """A factorial may turn one slot into d + shift + 1, or its reciprocal turn d + extra slots into one."""
        offsets = ((atom.parts[0] - count).whole for atom in subterms(factor) if atom.operation == "factorial")
        shifts = [each for each in offsets if each is not None and extra in (None, each + 1)]
        shift, times = (shifts[0], 1 if extra is None else -1) if shifts else (0, 0)
        values = [with_atoms(factor, {count: number(d)}) for d in range(LATEST_PERIODIC + 3 * LONGEST_PERIOD)]
        values = [value * power(factorial(number(d + shift)), -times) for d, value in enumerate(values)]
        for period in range(1, LONGEST_PERIOD + 1):
            last = range(len(values) - period, len(values))
            growths = {d % period: Growth.between(values[d - period], values[d], period) for d in last}
            level = [value * inverse(growths[d % period].at(d)) for d, value in enumerate(values)]
            start = max((d + 1 for d in range(len(level) - period) if level[d] != level[d + period]), default=0)
            if (start := max(start, earliest, -shift)) <= LATEST_PERIODIC:
                levels = level[period * (start // period + 1) :][:period]
                return Tail(start, levels, [growths[r] for r in range(period)], shift, times)
        raise GaveUp("the weight of a vertex or block is not periodic in its size from an early point on")

    @property
    def period(self) -> int:
        return len(self.levels)

    @property
    def distinct_growths(self) -> list[Growth]:
        found = (growth for growth, level in zip(self.growths, self.levels, strict=True) if level != ZERO)
        return list(dict.fromkeys(found)) or [Growth(self.period)]

    def front(self, size: Term) -> Term:
        return power(factorial(size + self.shift), self.times)

    @property
    def is_of_powers(self) -> bool:
        return self.period <= 2 and all(growth.gain == ONE for growth in self.growths)

    def as_powers(self, offset: int) -> Iterator[tuple[Term, Term]]:
        """Multiples and bases, whose powers with the exponent d + offset add up to the factor without its factorial."""
        for growth in self.distinct_growths:
            own = [r for r in range(self.period) if self.growths[r] == growth]
            for sign in (ONE, -ONE)[: self.period]:
                if (c := total(self.levels[r] * power(sign, r + offset) for r in own)) != ZERO:
                    yield c * inverse(number(self.period)) * power(growth.ratio, -offset), sign * growth.ratio
