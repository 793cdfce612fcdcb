"""Families that are grown from left to right: inversion sequences, words, compositions and subsets."""

import itertools
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from verify.objects.family import Block, Family, Row, Rows, spliced, word_entries
from verify.objects.shapes import Decomposition, Free, Layout, Parts, Staircase
from verify.objects.values import Word


@dataclass(frozen=True)
class _Choices(Family):
    """Each entry is chosen from a range that depends only on its position."""

    @abstractmethod
    def choices(self, position: int) -> range: ...

    def _ranges(self) -> list[range]:
        return [self.choices(position) for position in range(1, self.n + 1)]

    def count(self) -> int:
        return prod(map(len, self._ranges()))

    def slots(self, step: int) -> int:
        return len(self.choices(step))

    def insert(self, smaller: Any, step: int, slot: int) -> Any:
        return Word((*smaller.entries, self.choices(step)[slot]))

    def __iter__(self) -> Iterator[Any]:
        return map(Word, itertools.product(*self._ranges()))

    def __contains__(self, value: object) -> bool:
        entries = word_entries(value, self.n)
        return entries is not None and all(map(range.__contains__, self._ranges(), entries))

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(choices.start, choices.stop - 1) for choices in self._ranges()]

    def variants(self, block: Rows, step: int) -> list[list[Row]]:
        return [[*block, entry] for entry in self.choices(step)]


@dataclass(frozen=True)
class InversionSequences(_Choices):
    """The words of length n with 0 <= p[i] < i."""

    name = "inversion_sequences"

    def choices(self, position: int) -> range:
        return range(position)

    def decomposition(self) -> Decomposition:
        return Staircase()


@dataclass(frozen=True)
class Words(_Choices):
    """The words of length n with entries in 1..k."""

    k: int
    name = "words"

    def choices(self, position: int) -> range:
        return range(1, self.k + 1)

    def decomposition(self) -> Decomposition:
        return Free(tuple(self.choices(1)))


@dataclass(frozen=True)
class Subsets(_Choices):
    """The subsets of 1..n."""

    name = "subsets"
    cost_of_row = 6
    layout = Layout.SUBSET

    def choices(self, position: int) -> range:
        return range(2)

    def decomposition(self) -> Decomposition:
        return Free((0, 1), as_set=True)

    def seed(self) -> frozenset[int]:
        return frozenset()

    def insert(self, smaller: frozenset[int], step: int, slot: int) -> frozenset[int]:
        return smaller | {step} if slot else smaller

    def __iter__(self) -> Iterator[Any]:
        return Family.__iter__(self)

    def __contains__(self, value: object) -> bool:
        return isinstance(value, frozenset) and value <= set(range(1, self.n + 1))

    def decode(self, column: Sequence[int]) -> frozenset[int]:
        return frozenset(element for element, present in enumerate(column, 1) if present)


@dataclass(frozen=True)
class Compositions(Family):
    """The words of positive entries whose sum is n."""

    name = "compositions"
    cost_of_row = 30
    layout = Layout.PADDED_WORD

    def count(self) -> int:
        return 1 << max(0, self.n - 1)

    def decomposition(self) -> Decomposition:
        return Parts()

    def slots(self, step: int) -> int:
        return min(step, 2)

    def insert(self, smaller: Word, step: int, slot: int) -> Word:
        return Word((*smaller.entries[:-1], smaller.entries[-1] + 1) if slot else (*smaller.entries, 1))

    def __contains__(self, value: object) -> bool:
        entries = word_entries(value)
        return entries is not None and all(entry > 0 for entry in entries) and sum(entries) == self.n

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(0, self.n - before) for before in range(self.n)]

    def grow(self, block: Block, step: int) -> Block:
        padded = spliced(block, step - 1, 0)
        filled = padded > 0
        longer = padded + (~filled & np.vstack([np.ones_like(filled[:1]), filled[:-1]]))
        larger = padded + (filled & ~np.roll(filled, -1, axis=0))
        return np.hstack([longer, larger] if step > 1 else [longer])

    def decode(self, column: Sequence[int]) -> Word:
        return Word(tuple(entry for entry in column if entry))
