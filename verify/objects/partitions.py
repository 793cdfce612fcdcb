"""Partitions of 1..n into sets, pairs and lists."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, factorial, prod
from typing import Any

import numpy as np
from flint import fmpz

from verify.objects.family import Block, Family, chosen, spliced
from verify.objects.shapes import Blocks, Decomposition, Layout
from verify.objects.values import Word

Partition = frozenset[frozenset[int]]


def _covers(blocks: Sequence[Any], n: int) -> bool:
    elements = [element for block in blocks for element in block]
    return all(blocks) and len(elements) == n and set(elements) == set(range(1, n + 1))


@dataclass(frozen=True)
class SetPartitions(Family):
    """The sets of disjoint nonempty sets whose union is 1..n."""

    name = "set_partitions"
    cost_of_row = 20
    layout = Layout.BLOCKS

    def count(self) -> int:
        return int(fmpz.bell_number(self.n))

    def decomposition(self) -> Decomposition:
        return Blocks()

    def seed(self) -> Partition:
        return frozenset()

    def slots(self, step: int) -> int:
        return step

    def admits(self, smaller: Partition, step: int, slot: int) -> bool:
        return slot <= len(smaller)

    def insert(self, smaller: Partition, step: int, slot: int) -> Partition:
        joined = sorted(smaller, key=min)[slot - 1] if slot else frozenset()
        return smaller - {joined} | {joined | {step}}

    def __contains__(self, value: object) -> bool:
        return isinstance(value, frozenset) and all(type(b) is frozenset for b in value) and _covers([*value], self.n)

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(1, element) for element in range(1, self.n + 1)]

    def grow(self, block: Block, step: int) -> Block:
        joined = [spliced(chosen(block, block[least - 1] == least), step - 1, least) for least in range(1, step)]
        return np.hstack([spliced(block, step - 1, step), *joined])

    def decode(self, column: Sequence[int]) -> Partition:
        return frozenset(frozenset(i for i, least in enumerate(column, 1) if least == first) for first in set(column))


@dataclass(frozen=True)
class PerfectMatchings(SetPartitions):
    """The partitions of 1..2n into pairs."""

    name = "perfect_matchings"
    admits = Family.admits

    def count(self) -> int:
        return prod(range(1, 2 * self.n, 2))

    def decomposition(self) -> Decomposition:
        return Blocks(size=2)

    def slots(self, step: int) -> int:
        return 2 * step - 1

    def insert(self, smaller: Partition, step: int, slot: int) -> Partition:
        """The new largest element takes a partner, and the others move up to make room for it."""
        partner = 2 * step - 1 - slot
        moved = (frozenset(element + (element >= partner) for element in pair) for pair in smaller)
        return frozenset((*moved, frozenset((partner, 2 * step))))

    def __contains__(self, value: object) -> bool:
        return isinstance(value, frozenset) and value in SetPartitions(2 * self.n) and all(len(b) == 2 for b in value)

    def bounds(self) -> Sequence[tuple[int, int]]:
        return SetPartitions(2 * self.n).bounds()

    def grow(self, block: Block, step: int) -> Block:
        copies = [spliced(block + (block >= partner), partner - 1, partner) for partner in range(1, 2 * step)]
        return np.hstack([spliced(copy, len(copy), partner) for partner, copy in enumerate(copies, 1)])


@dataclass(frozen=True)
class ListPartitions(Family):
    """The sets of nonempty words that together hold each of 1..n once."""

    name = "list_partitions"
    cost_of_row = 10
    layout = Layout.LISTS

    def count(self) -> int:
        return sum(comb(self.n - 1, k - 1) * factorial(self.n) // factorial(k) for k in range(1, self.n + 1)) or 1

    def decomposition(self) -> Decomposition:
        return Blocks(lists=True)

    def seed(self) -> frozenset[Word]:
        return frozenset()

    def slots(self, step: int) -> int:
        return 2 * step - 1

    def admits(self, smaller: frozenset[Word], step: int, slot: int) -> bool:
        return slot < step + len(smaller)

    def insert(self, smaller: frozenset[Word], step: int, slot: int) -> frozenset[Word]:
        for word in [Word(()), *sorted(smaller, key=lambda word: word.entries)]:
            if slot <= len(word.entries):
                break
            slot -= len(word.entries) + 1
        return smaller - {word} | {Word((*word.entries[:slot], step, *word.entries[slot:]))}

    def __contains__(self, value: object) -> bool:
        if not isinstance(value, frozenset) or not all(isinstance(word, Word) for word in value):
            return False
        return _covers([word.entries for word in value], self.n)

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(-self.n, self.n)] * self.n

    def grow(self, block: Block, step: int) -> Block:
        copies = [spliced(block, step - 1, -step), *(spliced(block, gap, step) for gap in range(1, step))]
        for gap in range(step - 1):
            copy = spliced(chosen(block, block[gap] < 0), gap, -step)
            copy[gap + 1] *= -1
            copies.append(copy)
        return np.hstack(copies)

    def decode(self, column: Sequence[int]) -> frozenset[Word]:
        lists: list[list[int]] = []
        for entry in column:
            if entry < 0:
                lists.append([])
            lists[-1].append(abs(entry))
        return frozenset(Word(tuple(entries)) for entries in lists)
