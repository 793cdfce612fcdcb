"""Words and trees, and the one order in which objects are listed. Sets are plain `frozenset`s."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from verify.algebra.radical import scalar_text
from verify.algebra.rational import is_number


@dataclass(frozen=True, slots=True)
class Word:
    entries: tuple[Any, ...]
    _hash: int = field(default=0, init=False, repr=False, compare=False)

    def __hash__(self) -> int:
        """It is kept, since a long word is the key of many look-ups."""
        if not self._hash:
            object.__setattr__(self, "_hash", hash((self.entries,)))
        return self._hash

    def is_permutation(self) -> bool:
        return set(self.entries) == _up_to(len(self.entries))


@lru_cache(maxsize=64)
def _up_to(n: int) -> frozenset[int]:
    return frozenset(range(1, n + 1))


@dataclass(frozen=True)
class Tree:
    """An increasing tree on 0..n, as the parents of 1..n.

    An ordered tree also has `positions`: the place of each of 1..n under its parent, from 1.
    """

    parents: tuple[Any, ...]
    positions: tuple[Any, ...] = ()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.parents, self.positions))

    @cached_property
    def degrees(self) -> tuple[int, ...]:
        degrees = [0] * (len(self.parents) + 1)
        for parent in self.parents:
            degrees[parent] += 1
        return tuple(degrees)


def order(value: Any) -> tuple[Any, ...]:
    """The key of lexicographic order. A set compares as the sorted list of its elements."""
    if type(value) is int or is_number(value):
        return (0, value)
    match value:
        case Word(entries):
            return (1, entries)
        case Tree(parents, positions):
            return (2, parents, positions)
        case frozenset():
            return (3, tuple(sorted(map(order, value))))
    return (4, scalar_text(value))
