"""Multisets of integers as words: the partitions of an integer, and the rearrangements of a word."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import accumulate
from math import comb, prod

import numpy as np
from flint import fmpz

from verify.errors import Undefined
from verify.objects.family import MAX_SIZE, Block, empty_block, spliced, word_entries
from verify.objects.shapes import Layout
from verify.objects.values import Word
from verify.objects.walks import Move, State, Walks

MAX_TABLE_WIDTH = 1 << 14


@dataclass(frozen=True)
class IntegerPartitions(Walks):
    """The words of positive entries that never rise and whose sum is n."""

    name = "integer_partitions"
    layout = Layout.PADDED_WORD
    cost_of_row = 1

    def count(self) -> int:
        return int(fmpz(self.n).partitions_p())

    def start(self) -> State:
        """What is left of the sum, and the greatest part that may come next."""
        return self.n, self.n

    def moves(self, state: State) -> Sequence[Move]:
        left, greatest = state
        return [(part, (left - part, min(part, left - part))) for part in range(1, greatest + 1)]

    def endings(self, state: State) -> int:
        left, greatest = state
        return _with_parts_up_to(self.n)[greatest][left]

    def __contains__(self, value: object) -> bool:
        entries = word_entries(value)
        if entries is None or sum(entries) != self.n:
            return False
        return list(entries) == sorted(entries, reverse=True) and min(entries, default=1) > 0

    def draw(self, choose: Callable[[int], int]) -> Word:
        """The parts are sorted last. Drawn in order, they would soon all be 1."""
        parts, left, greatest = [], self.n, 1 + choose(max(1, self.n))
        while left:
            parts.append(1 + choose(min(left, greatest)))
            left -= parts[-1]
        return Word(tuple(sorted(parts, reverse=True)))

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(0, self.n // place) for place in range(1, self.n + 1)]

    def blocks(self, first: int, stop: int, width: int) -> Iterator[Block]:
        """The places go by the number of parts, and a block has only as many rows as its partitions have parts."""
        for length in range(self.n + 1):
            count = self.endings((self.n - length, length))
            if first < count and stop > 0:
                yield from _with_parts(self.n, length, max(first, 0), min(stop, count), width)
            first, stop = first - count, stop - count

    def decode(self, column: Sequence[int]) -> Word:
        return Word(tuple(entry for entry in column if entry))


def _with_parts(n: int, length: int, first: int, stop: int, width: int) -> Iterator[Block]:
    """Take 1 from each part, and what is left has at most as many parts: fewer, or else 1 can be taken again."""
    counts, most = _with_parts_up_to(n), min(width, MAX_TABLE_WIDTH)
    block, filled, place = empty_block(length, min(width, stop - first)), 0, 0
    # What is left of the sum, over how many rows, what was taken from each of those, and the rows below them.
    pending: list[tuple[int, int, int, tuple[int, ...]]] = [(n - length, length, 1, ())]
    while pending and place < stop:
        left, rows, taken, below = pending.pop()
        if place + (count := counts[rows][left]) <= first:
            place += count
        elif count > most:
            pending += [(left - rows, rows, taken + 1, below)] * (left >= rows)
            pending.append((left, rows - 1, taken, (taken, *below)))
        elif count:
            table = _table(left, min(left, rows))[:, max(0, first - place) : stop - place]
            if filled + table.shape[1] > width:
                yield block[:, :filled]
                block, filled = empty_block(length, width), 0
            part = block[:, filled : filled + table.shape[1]]
            np.add(table, taken, part[: len(table)])
            part[len(table) :] = np.array((taken,) * (rows - len(table)) + below, np.int8)[:, None]
            filled, place = filled + table.shape[1], place + count
    if filled:
        yield block[:, :filled]


@lru_cache(maxsize=1024)
def _table(total: int, rows: int) -> Block:
    """The partitions with at most that many parts."""
    if not total or not rows:
        return np.zeros((rows, int(not total)), np.int8)
    fewer = spliced(_table(total, rows - 1), rows - 1, 0)
    rest = _table(total - rows, min(total - rows, rows))
    exactly = np.ones((rows, rest.shape[1]), np.int8)
    exactly[: len(rest)] += rest
    return np.hstack([fewer, exactly])


@lru_cache(maxsize=2)
def _with_parts_up_to(n: int) -> list[list[int]]:
    """Entry m of row k counts the partitions of m into parts that are at most k."""
    rows = [[1] + [0] * n]
    for part in range(1, n + 1):
        rows.append(row := rows[-1].copy())
        for total in range(part, n + 1):
            row[total] += row[total - part]
    return rows


@dataclass(frozen=True)
class MultisetPermutations(Walks):
    """The distinct rearrangements of the word w, as in `multiset_permutations(word(1, 1, 2, 3))`."""

    n: int = field(init=False)
    w: Word
    name = "multiset_permutations"

    def __post_init__(self) -> None:
        if (entries := word_entries(self.w)) is None or len(entries) > MAX_SIZE:
            raise Undefined(f"{self.name} takes a word of at most {MAX_SIZE} entries, such as word(1, 1, 2)")
        object.__setattr__(self, "n", len(entries))
        object.__setattr__(self, "w", Word(tuple(sorted(entries))))

    def __str__(self) -> str:
        return f"{self.name}(word({', '.join(map(str, self.w.entries))}))"

    @cached_property
    def _alphabet(self) -> list[int]:
        return sorted(set(self.w.entries))

    def start(self) -> State:
        """How many copies of each distinct entry are left."""
        return tuple(map(self.w.entries.count, self._alphabet))

    def moves(self, state: State) -> Sequence[Move]:
        return [
            (self._alphabet[at], (*state[:at], left - 1, *state[at + 1 :])) for at, left in enumerate(state) if left
        ]

    def endings(self, state: State) -> int:
        return prod(map(comb, accumulate(state), state))

    def __contains__(self, value: object) -> bool:
        entries = word_entries(value, self.n)
        return entries is not None and tuple(sorted(entries)) == self.w.entries

    def draw(self, choose: Callable[[int], int]) -> Word:
        left = list(self.w.entries)
        return Word(tuple(left.pop(choose(len(left))) for _ in range(self.n)))

    def bounds(self) -> Sequence[tuple[int, int]]:
        return [(self.w.entries[0], self.w.entries[-1]) for _ in range(self.n)]
