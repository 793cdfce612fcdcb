"""How the factor of a vertex, block or cycle goes on as its size d grows.

The factor that is x^d for even d and 1 for odd d has the period 2, with the ratio x on one residue and 1 on the other.
So it is (x^d + (-x)^d + 1 - (-1)^d) / 2. A factorial such as (d - 1)! may stand in front of all that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from verify.kernel.arithmetic import factorial, inverse, power
from verify.kernel.terms import ONE, ZERO, Term, monomial_term, number, subterms, total
from verify.prover.insertion.runs import with_atoms
from verify.prover.power_series.unity import ROOTS_OF_UNITY
from verify.prover.tactics.context import GaveUp

LATEST_PERIODIC, LONGEST_PERIOD = 12, 6


@dataclass(frozen=True)
class Tail:
    """From the start on, the factor at d is level ratio^d for the residue of d, times (d + shift)!^times."""

    start: int
    levels: Sequence[Term]
    ratios: Sequence[Term]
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
            last = {d % period: _ratio(values[d - period], values[d], period) for d in range(-period, 0)}
            ratios = [last[(r - len(values)) % period] for r in range(period)]
            level = [value * power(ratios[d % period], -d) for d, value in enumerate(values)]
            start = max((d + 1 for d in range(len(level) - period) if level[d] != level[d + period]), default=0)
            if (start := max(start, earliest, -shift)) <= LATEST_PERIODIC:
                return Tail(start, level[period * (start // period + 1) :][:period], ratios, shift, times)
        raise GaveUp("the weight of a vertex or block is not periodic in its size from an early point on")

    @property
    def period(self) -> int:
        return len(self.levels)

    @property
    def distinct_ratios(self) -> list[Term]:
        return sorted({ratio for ratio, level in zip(self.ratios, self.levels, strict=True) if level != ZERO}) or [ONE]

    def front(self, size: Term) -> Term:
        return power(factorial(size + self.shift), self.times)

    def as_powers(self, offset: int) -> Iterator[tuple[Term, Term]]:
        """Multiples and bases, whose powers with the exponent d + offset add up to the factor without its factorial."""
        period = self.period
        if period > 2 and (period not in ROOTS_OF_UNITY or self.distinct_ratios != [ONE]):
            raise GaveUp(f"the weight of a vertex, list or cycle has the period {period}")
        roots = ROOTS_OF_UNITY[period]
        for ratio in self.distinct_ratios:
            own = [r for r in range(period) if self.ratios[r] == ratio]
            for j, unit in enumerate(roots):
                if (c := total(self.levels[r] * roots[-j * (r + offset) % period] for r in own)) != ZERO:
                    yield c * inverse(number(period)) * power(ratio, -offset), unit * ratio


def _ratio(first: Term, second: Term, steps: int) -> Term:
    """The positive number times letters by which each of so many steps multiplies, or 1 if there is none."""
    if len(first.monomials) != 1 or len(second.monomials) != 1:
        return ONE
    ((monomial, c),) = (second * inverse(first)).ordered
    root = number(int(abs(c.p).root(steps))) * inverse(number(int(c.q.root(steps))))
    ratio = root * monomial_term((atom, e // steps) for atom, e in monomial if atom.is_unit and e // steps)
    return ratio if first * power(ratio, steps) == second else ONE
