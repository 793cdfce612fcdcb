"""What every family provides. A family grows its objects step by step, one at a time or a block at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from verify.errors import OutOfReach, Undefined
from verify.objects.shapes import Decomposition, Layout
from verify.objects.values import Word, order

Block = NDArray[np.int8]
"""Many objects at once, as their family's `layout` says."""

Rows = Sequence[NDArray[np.int8]]
"""The rows of a block, which need not lie together."""

Row = NDArray[np.int8] | int
"""One row of a block, or the value that it has throughout."""

MAX_SIZE = 100_000
CACHE_LINE = 64


@dataclass(frozen=True)
class Family(ABC):
    """The objects of one size. A subclass's docstring is its entry in the manual.

    It gives `slots` and `insert`, or else its own listing and draws. Unless its layout is None, it also gives
    `variants` or `grow`. A subclass of `Walks` gives its moves instead of all these.
    """

    n: int

    name: ClassVar[str]
    layout: ClassVar[Layout | None] = Layout.WORD
    cost_of_row: ClassVar[int] = 3
    grows_by_insertion: ClassVar[bool] = True
    """Whether each object of size n comes from one of size n - 1 by the last step."""

    def __post_init__(self) -> None:
        if not all(value is None or (type(value) is int and 0 <= value <= MAX_SIZE) for value in self._arguments()):
            raise Undefined(f"{self} is undefined: its arguments must be integers from 0 to {MAX_SIZE}")

    def __str__(self) -> str:
        return f"{self.name}({', '.join(str(value) for value in self._arguments() if value is not None)})"

    def _arguments(self) -> list[object]:
        return [getattr(self, slot.name) for slot in fields(self)]

    @abstractmethod
    def count(self) -> int:
        """The number of objects. It plans the work, and is never the value of a claim's `count`."""

    def decomposition(self) -> Decomposition | None:
        return None

    # One object at a time.

    def seed(self) -> Any:
        return Word(())

    def steps(self) -> int:
        return self.n

    def slots(self, step: int) -> int:
        """How many choices step number `step`, from 1, may offer. Slot 0 gives the simplest object."""
        raise NotImplementedError

    def admits(self, smaller: Any, step: int, slot: int) -> Any:
        return True

    def insert(self, smaller: Any, step: int, slot: int) -> Any:
        raise NotImplementedError

    def extensions(self, smaller: Any, step: int) -> list[Any]:
        return [
            self.insert(smaller, step, slot) for slot in range(self.slots(step)) if self.admits(smaller, step, slot)
        ]

    def __iter__(self) -> Iterator[Any]:
        """Every object, in lexicographic order."""
        level = [self.seed()] if self.count() else []
        for step in range(1, self.steps() + 1):
            level = [larger for smaller in level for larger in self.extensions(smaller, step)]
        return iter(sorted(level, key=order))

    @abstractmethod
    def __contains__(self, value: object) -> bool:
        """The family's definition, which owes nothing to the way its objects are grown."""

    def draw(self, choose: Callable[[int], int]) -> Any:
        """One object. `choose(k)` picks from 0..k-1."""
        value = self.seed()
        for step in range(1, self.steps() + 1):
            if type(self).admits is Family.admits:
                slot = choose(self.slots(step))
            else:
                allowed = [slot for slot in range(self.slots(step)) if self.admits(value, step, slot)]
                if not allowed:
                    raise OutOfReach(f"{self} has no object to draw")
                slot = allowed[choose(len(allowed))]
            value = self.insert(value, step, slot)
        return value

    # A block at a time.

    def bounds(self) -> Sequence[tuple[int, int]]:
        """The least and greatest value in each row of a finished block."""
        return [(1, self.n)] * self.n

    def cost(self) -> int:
        """The work of growing one object, in operations on single bytes. It is higher where a step has to select."""
        return self.cost_of_row * len(self.bounds())

    def seed_block(self) -> Block:
        return np.zeros((0, 1), np.int8)

    def variants(self, block: Rows, step: int) -> list[list[Row]] | None:
        """If every object takes every slot: for each slot, the rows of the block's extension, with little copied."""
        return None

    def grow(self, block: Block, step: int) -> Block:
        """All the extensions of all the objects in the block. A family without `variants` gives its own."""
        variants = self.variants(list(block), step) or []
        width = block.shape[1]
        grown = empty_block(len(variants[0]), len(variants) * width)
        numbers = {row for rows in variants for row in rows if isinstance(row, int)}
        constant = {number: np.full(width, number, np.int8) for number in numbers}
        for joined, rows in zip(grown, zip(*variants, strict=True), strict=True):
            np.concatenate([constant[row] if isinstance(row, int) else row for row in rows], out=joined)
        return grown

    def decode(self, column: Sequence[int]) -> Any:
        return Word(tuple(column))


def empty_block(rows: int, width: int) -> Block:
    """Each row starts on a cache line, since a vector instruction that straddles two takes twice as long."""
    stride = -(-width // CACHE_LINE) * CACHE_LINE
    memory = np.empty(rows * stride + CACHE_LINE, np.int8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + rows * stride].reshape(rows, stride)[:, :width]


def spliced(block: Block, gap: int, entry: int) -> Block:
    """With a constant row put in."""
    return np.insert(block, gap, entry, axis=0)


def chosen(block: Block, wanted: NDArray[np.bool_]) -> Block:
    """A copy of some objects. Plain indexing would store it object by object, which makes the rows slow to read."""
    return block.take(np.flatnonzero(wanted), axis=1)


def word_entries(value: object, length: int | None = None) -> tuple[int, ...] | None:
    """The entries, if the value is a word of that length."""
    return value.entries if isinstance(value, Word) and length in (None, len(value.entries)) else None
