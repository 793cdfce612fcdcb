"""Words that are read from left to right by a machine with few states: paths, partitions and rearrangements.

A Dyck path's state is how many steps are left, and its height. All the paths that are in one state after some entries
go on in the same ways. So the endings from each state with few of them are tabulated once, and a block is filled by
copying one such table behind each beginning. Since the endings from each state are counted, a shard is simply a
range of places in lexicographic order.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from verify.errors import OutOfReach
from verify.objects.family import Block, Family
from verify.objects.values import Word

MAX_TABLE_BYTES = 1 << 24
TABLES_IN_A_BLOCK = 6

State = tuple[int, ...]
Move = tuple[int, State]
"""An entry, and the state after it."""


@dataclass(frozen=True)
class Walks(Family):
    """A word ends in the first state that has no move."""

    grows_by_insertion = False

    @abstractmethod
    def start(self) -> State: ...

    @abstractmethod
    def moves(self, state: State) -> Sequence[Move]:
        """Those after which the word can be finished, by increasing entry."""

    @abstractmethod
    def endings(self, state: State) -> int:
        """In how many ways a word in this state can be finished."""

    def count(self) -> int:
        return self.endings(self.start())

    def __iter__(self) -> Iterator[Word]:
        pending: list[tuple[tuple[int, ...], State]] = [((), self.start())] if self.count() else []
        while pending:
            entries, state = pending.pop()
            if moves := self.moves(state):
                pending += [((*entries, entry), after) for entry, after in reversed(moves)]
            else:
                yield Word(entries)

    def draw(self, choose: Callable[[int], int]) -> Word:
        if not self.count():
            raise OutOfReach(f"{self} has no object to draw")
        entries, state = [], self.start()
        while moves := self.moves(state):
            entry, state = moves[choose(len(moves))]
            entries.append(entry)
        return Word(tuple(entries))

    def blocks(self, first: int, stop: int, width: int) -> Iterator[Block]:
        """The objects at the places from `first` up to `stop`, counted from 0, in blocks of at most that width."""
        rows, filled = len(self.bounds()), 0
        block = np.empty((rows, min(width, stop - first)), np.int8)
        for beginning, table in _tables(self, max(1, width // TABLES_IN_A_BLOCK)).pieces(first, stop):
            if filled + table.shape[1] > width:
                yield block[:, :filled]
                block, filled = np.empty_like(block), 0
            part, middle = block[:, filled : filled + table.shape[1]], len(beginning)
            part[:middle] = beginning
            part[middle : middle + len(table)] = table
            part[middle + len(table) :] = 0
            filled += table.shape[1]
        if filled:
            yield block[:, :filled]


@dataclass
class _Tables:
    """The endings from the states that have at most `most` of them. Short endings are padded with zeros."""

    family: Walks
    most: int

    def __post_init__(self) -> None:
        self._known: dict[State, Block] = {}
        self._bytes = 0

    @cached_property
    def _counted_moves(self) -> Callable[[State], list[tuple[int, State, int]]]:
        family = self.family
        return lru_cache(1 << 14)(lambda state: [(*move, family.endings(move[1])) for move in family.moves(state)])

    def table(self, state: State) -> Block:
        if (table := self._known.get(state)) is None:
            parts = [(entry, self.table(after)) for entry, after in self.family.moves(state)]
            rows = max((1 + len(part) for _, part in parts), default=0)
            table, filled = np.zeros((rows, self.family.endings(state)), np.int8), 0
            for entry, part in parts:
                table[0, filled : filled + part.shape[1]] = entry
                table[1 : 1 + len(part), filled : filled + part.shape[1]] = part
                filled += part.shape[1]
            if self._bytes > MAX_TABLE_BYTES:
                self._known, self._bytes = {}, 0
            self._known[state] = table
            self._bytes += table.nbytes + 200
        return table

    def pieces(self, first: int, stop: int) -> Iterator[tuple[Block, Block]]:
        """Beginnings, each as a column that holds until the next comes, with their endings in this range of places."""
        beginning = np.empty((len(self.family.bounds()), 1), np.int8)
        pending = [(0, 0, self.family.start(), 0, self.family.count())] if first < stop else []
        while pending:
            length, entry, state, place, count = pending.pop()
            if length:
                beginning[length - 1, 0] = entry
            if count <= self.most:
                yield beginning[:length], self.table(state)[:, max(0, first - place) : stop - place]
                continue
            place += count
            for entry, after, endings in reversed(self._counted_moves(state)):
                place -= endings
                if place < stop and first < place + endings:
                    pending.append((length + 1, entry, after, place, endings))


_tables = lru_cache(maxsize=1)(_Tables)
