"""Lattice paths, as the words of their steps."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import comb

from verify.errors import OutOfReach, Undefined
from verify.objects.family import MAX_SIZE, word_entries
from verify.objects.shapes import Decomposition, Excursions
from verify.objects.walks import Move, State, Walks

MAX_STEPS = 200
MAX_TABLE_WORK = 5_000_000


@dataclass(frozen=True)
class DyckPaths(Walks):
    """The words of n entries 1 and n entries -1 in which no partial sum is negative."""

    name = "dyck_paths"

    def decomposition(self) -> Decomposition:
        return Excursions()

    def start(self) -> State:
        """The number of steps that are left, and the height."""
        return 2 * self.n, 0

    def moves(self, state: State) -> Sequence[Move]:
        left, height = state
        return [(step, (left - 1, height + step)) for step in (-1, 1) if 0 <= height + step < left]

    def endings(self, state: State) -> int:
        left, height = state
        return comb(left + 1, (left - height) // 2) * (height + 1) // (left + 1)

    def __contains__(self, value: object) -> bool:
        entries = word_entries(value)
        if entries is None or sorted(entries) != [-1] * self.n + [1] * self.n:
            return False
        return all(height >= 0 for height in itertools.accumulate(entries))

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(-1, 1)] * (2 * self.n)


@dataclass(frozen=True)
class LatticePaths(Walks):
    """The words of n steps from the set S of integers, whose sum is `end` and whose partial sums are all at least
    `low`. Both are 0 unless given, so `lattice_paths(n, -1..1)` holds the Motzkin paths.
    """

    S: frozenset[int]
    end: int = 0
    low: int = 0
    name = "lattice_paths"

    def __post_init__(self) -> None:
        steps: object = self.S
        if type(steps) is range and steps.stop - steps.start <= MAX_STEPS:
            steps = frozenset(steps)
        if type(steps) is not frozenset or len(steps) > MAX_STEPS or any(type(step) is not int for step in steps):
            raise Undefined(f"the steps of {self.name} must be a set of at most {MAX_STEPS} integers, as in {{1, -1}}")
        if type(self.n) is not int or not 0 <= self.n <= MAX_SIZE:
            raise Undefined(f"the length of {self.name} must be an integer from 0 to {MAX_SIZE}")
        if type(self.end) is not int or type(self.low) is not int or self.low > 0:
            raise Undefined(f"the last and the lowest height of {self.name} must be integers, and the lowest at most 0")
        object.__setattr__(self, "S", steps)

    def __str__(self) -> str:
        heights = (self.end, self.low) if self.low else (self.end,) if self.end else ()
        steps = "{" + ", ".join(map(str, sorted(self.S))) + "}" if self.S else "1..0"
        return f"{self.name}({', '.join(map(str, (self.n, steps, *heights)))})"

    def start(self) -> State:
        """The number of steps that are left, and the height."""
        return self.n, 0

    def moves(self, state: State) -> Sequence[Move]:
        left, height = state
        onward = _endings(self)[left - 1] if left else {}
        return [(step, (left - 1, height + step)) for step in sorted(self.S) if height + step in onward]

    def endings(self, state: State) -> int:
        return _endings(self)[state[0]].get(state[1], 0)

    def __contains__(self, value: object) -> bool:
        entries = word_entries(value, self.n)
        if entries is None or not self.S.issuperset(entries) or sum(entries) != self.end:
            return False
        return all(height >= self.low for height in itertools.accumulate(entries))

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(min(self.S, default=0), max(self.S, default=0))] * self.n


@lru_cache(maxsize=8)
def _endings(paths: LatticePaths) -> list[dict[int, int]]:
    """For each number of steps that are left, the heights from which the path can end, and in how many ways."""
    rows, work = [{paths.end: 1} if paths.end >= paths.low else {}], 0
    for taken in reversed(range(paths.n)):
        if (work := work + len(rows[-1]) * len(paths.S)) > MAX_TABLE_WORK:
            raise OutOfReach(f"{paths} is too large to count")
        lowest, highest = max(paths.low, taken * min(paths.S, default=0)), taken * max(paths.S, default=0)
        row: dict[int, int] = {}
        for (height, ways), step in itertools.product(rows[-1].items(), paths.S):
            if lowest <= height - step <= highest:
                row[height - step] = row.get(height - step, 0) + ways
        rows.append(row)
    return rows
