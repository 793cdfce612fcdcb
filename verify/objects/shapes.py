"""How a family is stored in a block, and how its objects come apart. The compiler and the series way read these."""

from dataclasses import dataclass
from enum import Enum, auto


class Layout(Enum):
    """What the rows of a block hold. Each column is one object."""

    WORD = auto()
    """The entries."""
    PERMUTATION = auto()
    """The entries, known to be a permutation."""
    PADDED_WORD = auto()
    """The entries, all positive, and then zeros."""
    TREE = auto()
    """The parents of 1..n, the degrees of 0..n, and for an ordered tree the positions of 1..n."""
    SUBSET = auto()
    """For each of 1..n, whether it is an element."""
    BLOCKS = auto()
    """For each of 1..n, the smallest element of its block."""
    LISTS = auto()
    """The lists one after another, with the first entry of each negated."""


@dataclass(frozen=True)
class Peaked:
    """Words that split at the copies of an extreme entry into smaller words of the same family."""

    copies: int = 1
    signed: bool = False
    has_cycles: bool = False


@dataclass(frozen=True)
class OneCycle:
    """Permutations with a single cycle."""


@dataclass(frozen=True)
class Branching:
    """A root above a collection of trees, which fill `slots` places, stand in a row, or have no order."""

    bound: int | None = None
    plane: bool = False
    slots: int | None = None


@dataclass(frozen=True)
class Blocks:
    """A set of blocks: sets or lists, perhaps all of one size."""

    lists: bool = False
    size: int | None = None


@dataclass(frozen=True)
class Free:
    """Entries that are chosen independently from an alphabet; with `as_set`, as the places of the ones."""

    alphabet: tuple[int, ...]
    as_set: bool = False


@dataclass(frozen=True)
class Parts:
    """A sequence of positive parts with a given sum."""


@dataclass(frozen=True)
class Excursions:
    """Steps of 1 and -1 that split at the first return to height 0."""


@dataclass(frozen=True)
class Staircase:
    """Entry i is chosen freely from 0..i-1."""


Decomposition = Peaked | OneCycle | Branching | Blocks | Free | Parts | Excursions | Staircase
