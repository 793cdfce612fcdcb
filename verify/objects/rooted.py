"""Labelled rooted trees, grown as their Pruefer codes.

To get a tree's code, remove its smallest leaf n - 1 times, and write down each one's parent. Every word of n - 1
entries from 1..n is the code of one tree: 3 3 is that of the root 3 with the children 1 and 2.
"""

import heapq
import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from verify.objects.family import Block, Family, spliced, word_entries
from verify.objects.values import Word, order


@dataclass(frozen=True)
class RootedTrees(Family):
    """The rooted trees on 1..n, as words: `T[v]` is the parent of v, and 0 for the root. There is none for n = 0."""

    name = "rooted_trees"
    cost_of_row = 150
    grows_by_insertion = False

    def count(self) -> int:
        return int(self.n ** (self.n - 1)) if self.n else 0

    def _with_code(self, code: Sequence[int]) -> Word:
        parents, children = [0] * self.n, Counter(code)
        leaves = [v for v in range(1, self.n + 1) if v not in children]
        for parent in code:
            parents[heapq.heappop(leaves) - 1] = parent
            children[parent] -= 1
            if not children[parent]:
                heapq.heappush(leaves, parent)
        return Word(tuple(parents))

    def __iter__(self) -> Iterator[Word]:
        codes = itertools.product(range(1, self.n + 1), repeat=self.n - 1) if self.n else ()
        return iter(sorted(map(self._with_code, codes), key=order))

    def __contains__(self, value: object) -> bool:
        parents = word_entries(value, self.n)
        if parents is None or parents.count(0) != 1:
            return False
        children: dict[int, list[int]] = {}
        for v, parent in enumerate(parents, 1):
            children.setdefault(parent, []).append(v)
        reached = [0]
        for v in reached:
            reached += children.get(v, ())
        return len(reached) == self.n + 1

    def draw(self, choose: Callable[[int], int]) -> Word:
        return self._with_code([1 + choose(self.n) for _ in range(self.n - 1)])

    def slots(self, step: int) -> int:
        """Each step adds an entry to the code, but the last reads the code."""
        return self.n if step < self.n else 1

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(0, self.n)] * self.n

    def grow(self, block: Block, step: int) -> Block:
        if step < self.n:
            return np.hstack([spliced(block, step - 1, v) for v in range(1, self.n + 1)])
        # Sets of vertices are bits, and 32 are enough: no larger family can be visited.
        later = [np.zeros(block.shape[1], np.uint32)]
        for row in block[::-1]:
            later.append(later[-1] | np.left_shift(np.uint32(1), (row - 1).astype(np.uint32)))
        parents = np.zeros((self.n, block.shape[1]), np.int8)
        removed, places = later[0], np.arange(block.shape[1])
        for row, inner in zip(block, reversed(later), strict=False):
            taken = removed | inner
            leaf = ~taken & (taken + 1)
            parents[np.frexp(leaf.astype(np.float32))[1] - 1, places] = row
            removed = removed | leaf
        return parents
