"""Increasing trees, unordered and ordered, grown by attaching the largest vertex as a leaf."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import comb, factorial, prod
from typing import Any

import numpy as np

from verify.objects.family import Block, Family, Row, Rows, chosen
from verify.objects.shapes import Branching, Decomposition, Layout
from verify.objects.values import Tree


@dataclass(frozen=True)
class _Trees(Family):
    """A block has all its rows from the start, and each step fills in those of one vertex."""

    layout = Layout.TREE

    def seed(self) -> Tree:
        return Tree(())

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(0, v) for v in range(self.n)] + [(0, self.n - v) for v in range(self.n + 1)]

    def seed_block(self) -> Block:
        return np.zeros((len(self.bounds()), 1), np.int8)

    def decode(self, column: Sequence[int]) -> Tree:
        return Tree(tuple(column[: self.n]), tuple(column[2 * self.n + 1 :]))

    def _attach(self, block: Block, step: int, parent: int) -> Block:
        block[step - 1] = parent
        block[self.n + parent] += 1
        return block

    def _sibling_positions(self, value: object) -> list[list[int]] | None:
        """The positions taken under each vertex, if the value is an ordered tree of this size."""
        if not isinstance(value, Tree) or not len(value.parents) == len(value.positions) == self.n:
            return None
        pairs = list(zip(value.parents, value.positions, strict=True))
        return [sorted(position for parent, position in pairs if parent == v) for v in range(self.n)]


@dataclass(frozen=True)
class IncreasingTrees(_Trees):
    """The unordered increasing trees on 0..n with root 0. With `d`, no vertex has more than `d` children."""

    d: int | None = None
    name = "increasing_trees"

    def cost(self) -> int:
        return super().cost() * (1 if self.d is None else 12)

    def count(self) -> int:
        if self.d is None or self.d >= self.n:
            return factorial(self.n)
        # forests[j][m] counts the forests of j trees on m vertices; the first vertex's tree is split off.
        trees, forests = [1], [[1]] + [[0] for _ in range(self.d)]
        for m in range(1, self.n + 1):
            forests[0].append(0)
            for j in range(1, self.d + 1):
                forests[j].append(sum(comb(m - 1, k) * trees[k] * forests[j - 1][m - 1 - k] for k in range(m)))
            trees.append(sum(row[m] for row in forests))
        return trees[self.n]

    def decomposition(self) -> Decomposition:
        return Branching(bound=self.d)

    def slots(self, step: int) -> int:
        return step

    def admits(self, smaller: Any, step: int, slot: int) -> Any:
        return self.d is None or smaller.degrees[slot] < self.d

    def insert(self, smaller: Tree, step: int, slot: int) -> Tree:
        return Tree((*smaller.parents, slot))

    def __iter__(self) -> Iterator[Tree]:
        if self.d is not None:
            return super().__iter__()
        return map(Tree, itertools.product(*map(range, range(1, self.n + 1))))

    def __contains__(self, value: object) -> bool:
        if not isinstance(value, Tree) or value.positions or len(value.parents) != self.n:
            return False
        return self.d is None or max(value.degrees) <= self.d

    def variants(self, block: Rows, step: int) -> list[list[Row]] | None:
        if self.d is not None:
            return None
        variants: list[list[Row]] = [list(block) for _ in range(step)]
        for parent, rows in enumerate(variants):
            rows[step - 1], rows[self.n + parent] = parent, block[self.n + parent] + 1
        return variants

    def grow(self, block: Block, step: int) -> Block:
        if self.d is None:
            return super().grow(block, step)
        has_room = block[self.n : self.n + step] < min(self.d, step)
        return np.hstack([self._attach(chosen(block, has_room[v]), step, v) for v in range(step)])


@dataclass(frozen=True)
class PlaneIncreasingTrees(_Trees):
    """The increasing trees on 0..n in which the children of each vertex stand in a row."""

    name = "plane_increasing_trees"
    cost_of_row = 30

    def count(self) -> int:
        return prod(range(1, 2 * self.n, 2))

    def decomposition(self) -> Decomposition:
        return Branching(plane=True)

    def slots(self, step: int) -> int:
        return 2 * step - 1

    def insert(self, smaller: Tree, step: int, slot: int) -> Tree:
        """The new leaf is the first child of a vertex, or the next sibling of one."""
        pairs = list(zip(smaller.parents, smaller.positions, strict=True))
        parent, before = (slot, 0) if slot < step else pairs[slot - step]
        moved = (position + (above == parent) * (position > before) for above, position in pairs)
        return Tree((*smaller.parents, parent), (*moved, before + 1))

    def __contains__(self, value: object) -> bool:
        rows = self._sibling_positions(value)
        return rows is not None and all(row == list(range(1, len(row) + 1)) for row in rows)

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [*super().bounds(), *[(1, self.n)] * self.n]

    def grow(self, block: Block, step: int) -> Block:
        copies, first = [], 2 * self.n + 1
        for parent in range(step):
            for before in range(step - parent):
                copy = chosen(block, block[self.n + parent] >= before)
                positions = copy[first : first + step - 1]
                positions += (copy[: step - 1] == parent) & (positions > before)
                copy[first + step - 1] = before + 1
                copies.append(self._attach(copy, step, parent))
        return np.hstack(copies)


@dataclass(frozen=True)
class BinaryIncreasingTrees(_Trees):
    """The increasing trees on 0..n in which each child is the left one (position 1) or the right one (2)."""

    name = "binary_increasing_trees"
    cost_of_row = 40

    def count(self) -> int:
        return factorial(self.n + 1)

    def decomposition(self) -> Decomposition:
        return Branching(bound=2, slots=2)

    def slots(self, step: int) -> int:
        return 2 * step

    def admits(self, smaller: Tree, step: int, slot: int) -> Any:
        pairs = zip(smaller.parents, smaller.positions, strict=True)
        return sum((parent == slot // 2) * (position == slot % 2 + 1) for parent, position in pairs) < 1

    def insert(self, smaller: Tree, step: int, slot: int) -> Tree:
        return Tree((*smaller.parents, slot // 2), (*smaller.positions, slot % 2 + 1))

    def __contains__(self, value: object) -> bool:
        rows = self._sibling_positions(value)
        return rows is not None and all(row in ([], [1], [2], [1, 2]) for row in rows)

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [*super().bounds(), *[(1, 2)] * self.n]

    def grow(self, block: Block, step: int) -> Block:
        copies, first = [], 2 * self.n + 1
        for parent, position in itertools.product(range(step), (1, 2)):
            taken = ((block[: self.n] == parent) & (block[first:] == position)).any(axis=0)
            copy = chosen(block, ~taken)
            copy[first + step - 1] = position
            copies.append(self._attach(copy, step, parent))
        return np.hstack(copies)
