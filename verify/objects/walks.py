"""Words that are read from left to right by a machine with few states: paths, partitions and rearrangements.

A Dyck path's state is how many steps are left, and its height. All the paths that are in one state after some entries
go on in the same ways. So the endings from each state with few of them are tabulated once, and a block is filled by
copying one such table behind each beginning. Since the endings from each state are counted, a shard is simply a
range of places in lexicographic order.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from verify.errors import OutOfReach
from verify.objects.family import Block, Family, empty_block
from verify.objects.values import Word

MAX_TABLE_BYTES = 1 << 25
BYTES_OF_AN_ENTRY = 500
MAX_STATES = 1 << 13
TABLES_IN_A_BLOCK = 4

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
        moves_from = lru_cache(MAX_STATES)(self.moves)
        while pending:
            entries, state = pending.pop()
            if moves := moves_from(state):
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
        block = empty_block(rows, min(width, stop - first))
        for beginning, table in _tables(self, max(1, width // TABLES_IN_A_BLOCK)).pieces(first, stop):
            if filled + table.shape[1] > width:
                yield block[:, :filled]
                block, filled = empty_block(rows, width), 0
            part, middle = block[:, filled : filled + table.shape[1]], len(beginning)
            part[:middle] = beginning
            part[middle : middle + len(table)] = table
            part[middle + len(table) :] = 0
            filled += table.shape[1]
        if filled:
            yield block[:, :filled]


class _Tables:
    """The endings that start with some moves, where they are at most `most`. Short endings are padded with zeros."""

    def __init__(self, family: Walks, most: int) -> None:
        self.family, self.most = family, most
        self._known: dict[tuple[Move, ...], Block] = {}
        """With the one that was used longest ago first."""
        self._bytes = 0
        self._moves = lru_cache(MAX_STATES)(lambda state: tuple(family.moves(state)))
        self._runs = lru_cache(MAX_STATES)(self._in_runs)

    def table(self, moves: tuple[Move, ...]) -> Block:
        if (table := self._known.pop(moves, None)) is None:
            parts = [self.table(self._moves(after)) for _, after in moves]
            rows = 1 + max(map(len, parts), default=-1)
            table, filled = np.zeros((rows, sum(part.shape[1] for part in parts) or 1), np.int8), 0
            for (entry, _), part in zip(moves, parts, strict=True):
                table[0, filled : filled + part.shape[1]] = entry
                table[1 : 1 + len(part), filled : filled + part.shape[1]] = part
                filled += part.shape[1]
            self._bytes += table.nbytes + BYTES_OF_AN_ENTRY
            while self._known and self._bytes > MAX_TABLE_BYTES:
                self._bytes -= self._known.pop(next(iter(self._known))).nbytes + BYTES_OF_AN_ENTRY
        self._known[moves] = table
        return table

    def _in_runs(self, state: State) -> list[tuple[tuple[Move, ...], int]]:
        """The moves with their numbers of endings. Neighbours go together while one table can hold them."""
        runs: list[tuple[tuple[Move, ...], int]] = [((), 0)]
        for move in self._moves(state):
            (moves, count), endings = runs[-1], self.family.endings(move[1])
            if not moves or count + endings <= self.most:
                runs[-1] = (*moves, move), count + endings
            else:
                runs.append(((move,), endings))
        return runs

    def pieces(self, first: int, stop: int) -> Iterator[tuple[Block, Block]]:
        """Beginnings, each as a column that holds until the next comes, with their endings in this range of places."""
        beginning = np.empty((len(self.family.bounds()), 1), np.int8)

        def onward(length: int, state: State, place: int) -> Iterator[tuple[Block, Block]]:
            for moves, count in self._runs(state):
                if count <= self.most and place < stop and first < place + max(1, count):
                    yield beginning[:length], self.table(moves)[:, max(0, first - place) : stop - place]
                elif place < stop and first < place + count:
                    ((beginning[length, 0], after),) = moves
                    yield from onward(length + 1, after, place)
                place += count

        return onward(0, self.family.start(), 0) if first < stop else iter(())


_tables = lru_cache(maxsize=1)(_Tables)
