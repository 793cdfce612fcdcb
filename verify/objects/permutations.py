"""Permutations and their relatives, all grown by inserting the largest entry."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import factorial, prod

from verify.errors import Undefined
from verify.objects.family import Family, Row, Rows, word_entries
from verify.objects.shapes import Decomposition, Layout, OneCycle, Peaked
from verify.objects.values import Word


def _inserted(word: Word, from_end: int, entries: tuple[int, ...]) -> Word:
    gap = len(word.entries) - from_end
    return Word(word.entries[:gap] + entries + word.entries[gap:])


def _with_entries(block: Rows, choices: list[tuple[int, ...]]) -> list[list[Row]]:
    rows = list(block)
    return [[*rows[:gap], *entries, *rows[gap:]] for gap in range(len(rows) + 1) for entries in choices]


def cycles_of(permutation: Word) -> list[Word]:
    """Each cycle, from its smallest element on."""
    found, seen = [], set()
    for start in range(1, len(permutation.entries) + 1):
        cycle, at = [], start
        while at not in seen:
            seen.add(at)
            cycle.append(at)
            at = permutation.entries[at - 1]
        if cycle:
            found.append(Word(tuple(cycle)))
    return found


@dataclass(frozen=True)
class Permutations(Family):
    """The words that hold each of 1..n once."""

    name = "permutations"
    layout = Layout.PERMUTATION

    def count(self) -> int:
        return factorial(self.n)

    def decomposition(self) -> Decomposition:
        return Peaked(has_cycles=True)

    def slots(self, step: int) -> int:
        return step

    def insert(self, smaller: Word, step: int, slot: int) -> Word:
        return _inserted(smaller, slot, (step,))

    def __iter__(self) -> Iterator[Word]:
        return map(Word, itertools.permutations(range(1, self.n + 1)))

    def __contains__(self, value: object) -> bool:
        return isinstance(value, Word) and len(value.entries) == self.n and value.is_permutation()

    def variants(self, block: Rows, step: int) -> list[list[Row]]:
        return _with_entries(block, [(step,)])


@dataclass(frozen=True)
class CyclicPermutations(Family):
    """The permutations with exactly one cycle, in one-line form. There is none for n = 0."""

    name = "cyclic_permutations"
    layout = Layout.PERMUTATION

    def count(self) -> int:
        return factorial(self.n - 1) if self.n else 0

    def decomposition(self) -> Decomposition:
        return OneCycle()

    def slots(self, step: int) -> int:
        return max(1, step - 1)

    def insert(self, smaller: Word, step: int, slot: int) -> Word:
        images = [*smaller.entries, step]
        after = max(0, step - 2 - slot)
        images[after], images[-1] = step, images[after]
        return Word(tuple(images))

    def __contains__(self, value: object) -> bool:
        return isinstance(value, Word) and value in Permutations(self.n) and len(cycles_of(value)) == 1

    def variants(self, block: Rows, step: int) -> list[list[Row]]:
        rows = list(block)
        return [[*rows[:after], step, *rows[after + 1 :], rows[after]] for after in range(step - 1)] or [[1]]


@dataclass(frozen=True)
class StirlingPermutations(Family):
    """The words that hold each of 1..n `r` times (twice unless given), with nothing smaller between equal entries."""

    r: int = 2
    name = "stirling_permutations"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.r == 0:
            raise Undefined(f"{self} is undefined: each entry must occur at least once")

    def count(self) -> int:
        return prod(map(self.slots, range(1, self.n + 1)))

    def decomposition(self) -> Decomposition:
        return Peaked(copies=self.r)

    def slots(self, step: int) -> int:
        return self.r * (step - 1) + 1

    def insert(self, smaller: Word, step: int, slot: int) -> Word:
        return _inserted(smaller, slot, (step,) * self.r)

    def __contains__(self, value: object) -> bool:
        entries = word_entries(value)
        if entries is None or sorted(entries) != sorted([*range(1, self.n + 1)] * self.r):
            return False
        return all(min(entries[entries.index(entry) : at + 1]) == entry for at, entry in enumerate(entries))

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(1, self.n)] * (self.r * self.n)

    def variants(self, block: Rows, step: int) -> list[list[Row]]:
        return _with_entries(block, [(step,) * self.r])


@dataclass(frozen=True)
class SignedPermutations(Family):
    """The permutations of 1..n with a sign on each entry."""

    name = "signed_permutations"

    def count(self) -> int:
        return factorial(self.n) << self.n

    def decomposition(self) -> Decomposition:
        return Peaked(signed=True)

    def slots(self, step: int) -> int:
        return 2 * step

    def insert(self, smaller: Word, step: int, slot: int) -> Word:
        return _inserted(smaller, slot // 2, (-step if slot % 2 else step,))

    def __contains__(self, value: object) -> bool:
        entries = word_entries(value)
        return entries is not None and Word(tuple(map(abs, entries))) in Permutations(self.n)

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(-self.n, self.n)] * self.n

    def variants(self, block: Rows, step: int) -> list[list[Row]]:
        return _with_entries(block, [(step,), (-step,)])
