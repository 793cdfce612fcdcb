"""Visits every object of one shard of a family, a block at a time, and counts the objects of each kind."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from math import isqrt
from threading import get_ident
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.blocks.census import FEW_VALUES, Census
from verify.blocks.compiler import Compiled
from verify.blocks.padding import shortened
from verify.blocks.program import Fault, Machine, Program, check_bounds
from verify.blocks.variants import FALSE, TRUE, on_variants
from verify.blocks.wires import Lane, Wire, known_wire
from verify.objects import Family
from verify.objects.family import Block, Rows, empty_block
from verify.objects.shapes import Layout
from verify.objects.values import order
from verify.objects.walks import Walks

BLOCK = 3 << 14
SHARD_WORK = 1_000_000_000
MANY_SHARDS = 64
"""Past so many, shards grow in size as fast as in number, since a large one costs less for each object."""
MAX_SHARDS = 2_000
MAX_KINDS = 6_000
MAX_SHARED_OPERATIONS = 400
BLOCKS_PER_CHECK_OF_ROWS = 64
_IN_COLUMN_ORDER = (Layout.WORD, Layout.PERMUTATION, Layout.PADDED_WORD, Layout.TREE)

Kind = tuple[int, ...]
Column = tuple[int, ...]


@dataclass(frozen=True)
class Job:
    """The program's outputs are the keys of a kind and then, if `guarded`, whether the object might fail."""

    family: Family
    program: Program
    guarded: bool
    key_values: int
    smallest: bool = False
    """Whether each kind must be represented by its first object in lexicographic order."""

    @staticmethod
    def of(family: Family, compiled: Compiled) -> "Job":
        """The features are the digits of a few keys. A digit out of its bounds would merge two kinds."""
        keys: list[Lane] = []
        digits: list[Wire] = []
        values = room = 1
        for feature in compiled.features:
            size = feature.high - feature.low + 1
            values *= size
            digits.append(feature if size >= 1 << 62 else known_wire(feature - feature.low))
            if keys and room * size < 1 << 62:
                keys[-1], room = keys[-1] * size + digits[-1], room * size
            else:
                keys, room = [*keys, digits[-1]], size
        guarded = type(compiled.fails) is Wire
        outputs = list(map(known_wire, keys + [compiled.fails] * guarded))
        return Job(family, Program.computing(outputs, digits), guarded, values)

    def work(self) -> int:
        counting = 2 * self.key_values if self.key_values <= FEW_VALUES else 100 if self.key_values <= BLOCK else 1000
        return self.family.count() * (self.program.cost() + counting + self.family.cost())

    def shards(self) -> int:
        """How the family splits depends on the job alone, never on who runs it."""
        units = max(1, self.work() // SHARD_WORK)
        return min(MAX_SHARDS, units, isqrt(MANY_SHARDS * units))


@dataclass
class Tally:
    kinds: dict[Kind, tuple[int, Column]] = field(default_factory=dict)
    """For each kind, how many objects it has and one of them."""
    doubtful: Column | None = None
    """An object that might fail. Once there is one, the counts mean nothing."""
    fault: Fault | None = None
    saved_shards: int = 0
    """How many of the shards behind these counts were read from disk, and not computed in this run."""

    @property
    def spoilt(self) -> bool:
        return self.doubtful is not None or self.fault is not None or len(self.kinds) > MAX_KINDS

    def add(self, job: Job, kind: Kind, count: int, column: Column) -> None:
        before, kept = self.kinds.get(kind, (0, column))
        if job.smallest:
            kept = min(kept, column, key=lambda each: order(job.family.decode(each)))
        self.kinds[kind] = before + count, kept

    def merge(self, job: Job, later: "Tally") -> None:
        self.doubtful = later.doubtful if self.doubtful is None else self.doubtful
        self.fault = self.fault or later.fault
        self.saved_shards += later.saved_shards
        for kind, (count, column) in later.kinds.items():
            self.add(job, kind, count, column)


@lru_cache(maxsize=4)
def _ancestors(family: Family, at_least: int) -> tuple[Block, int]:
    block, step = family.seed_block(), 0
    while block.shape[1] < at_least and step < family.steps():
        step += 1
        block = family.grow(block, step)
    return block, step


def _descendants(family: Family, block: Block, step: int, last: int, fanouts: dict[int, int]) -> Iterator[Block]:
    """Grows a few ancestors at a time, so that memory does not depend on the size of the family."""
    if step == last:
        yield from (block[:, at : at + BLOCK] for at in range(0, block.shape[1], BLOCK))
        return
    at = 0
    while at < block.shape[1]:
        left = block.shape[1] - at
        pieces = -(-left * fanouts.get(step, family.slots(step + 1)) // BLOCK)
        taken = -(-left // max(1, pieces))
        grown = family.grow(block[:, at : at + taken], step + 1)
        fanouts[step] = max(1, -(-grown.shape[1] // taken))
        yield from _descendants(family, grown, step + 1, last, fanouts)
        at += taken


@lru_cache(maxsize=32)
def _constant_row(value: int, width: int) -> NDArray[np.int8]:
    if width < BLOCK:
        return _constant_row(value, BLOCK)[:width]
    row: NDArray[np.int8] = empty_block(1, width)[0]
    row.fill(value)
    return row


def blocks(family: Family, shard: int = 0, shards: int = 1) -> Iterator[tuple[Rows, int]]:
    """The rows of each block of one shard, and its width."""
    return ((rows, width) for variants, width in _broods(family, shard, shards) for rows in variants)


def _broods(family: Family, shard: int, shards: int) -> Iterator[tuple[Sequence[Rows], int]]:
    """Blocks of one width that may share rows. Where it can be, the last steps are taken without copying."""
    if isinstance(family, Walks):
        places = (family.count() * end // shards for end in (shard, shard + 1))
        height = len(family.bounds())
        for block in family.blocks(next(places), next(places), BLOCK):
            yield [[*block, *[_constant_row(0, block.shape[1])] * (height - len(block))]], block.shape[1]
        return
    ancestors, step = _ancestors(family, 4 * shards)
    size, last = ancestors.shape[1] if family.count() else 0, family.steps()
    mine = ancestors[:, size * shard // shards : size * (shard + 1) // shards]
    if step == last or family.count() < BLOCK or family.variants(list(family.seed_block()), 1) is None:
        yield from (([list(block)], block.shape[1]) for block in _descendants(family, mine, step, last, {}))
        return
    # Without copying, the last step but one makes a block no wider. So the shard must fill one before that step.
    early = step < last - 1 and 2 * family.count() >= BLOCK * shards * family.slots(last) * family.slots(last - 1)
    for block in _descendants(family, mine, step, last - 1 - early, {}):
        width = block.shape[1]
        for parents in _variants(family, list(block), last - 1, width) if early else [list(block)]:
            # Rows are shared by identity. Fresh views make them shared in the same way in every brood.
            yield _variants(family, [row[:] for row in parents], last, width), width


def _variants(family: Family, block: Rows, step: int, width: int) -> list[Rows]:
    variants = family.variants(block, step) or ()
    return [[_constant_row(row, width) if isinstance(row, int) else row for row in rows] for rows in variants]


@lru_cache(maxsize=2)
def _shared(program: Program, sources: tuple[tuple[int, ...], ...], greatest: int | None) -> Program | None:
    """None where the variants have too little in common to pay for the room that their common parts take."""
    if len(program.operations) > MAX_SHARED_OPERATIONS:
        return None
    together = on_variants(program, sources, greatest)
    return together if 3 * together.cost() < 2 * len(sources) * program.cost() else None


@lru_cache(maxsize=2)
def _machine(program: Program, capacity: int, thread: int) -> Machine:
    """A shard is soon done, so the next takes over its buffers. No two threads may share them."""
    return Machine(program, capacity)


@lru_cache(maxsize=2)
def _census(program: Program, capacity: int, thread: int) -> Census:
    """The next shard is likely to hold the same kinds."""
    return Census(capacity)


def _outputs(job: Job, shard: int) -> Iterator[tuple[Rows, int, list[NDArray[Any]]]]:
    """Each block of a shard, with its width and the program's outputs on it."""
    machines: dict[Hashable, Machine | None] = {}
    alone, size = _machine(job.program, min(BLOCK, job.family.count()), get_ident()), len(job.program.outputs)
    for variants, width in _broods(job.family, shard, job.shards()):
        if len(variants) > 1:
            distinct = {id(row): row for rows in variants for row in rows}
            numbers = {key: at for at, key in enumerate(distinct, TRUE + 1)}
            sources = tuple(tuple(numbers[id(row)] for row in rows) for rows in variants)
            top = _greatest_row(job.family, list(distinct.values()), width)
            if (key := (sources, None if top is None else numbers[id(top)])) not in machines:
                program = _shared(job.program, *key)
                machines[key] = _machine(program, BLOCK, get_ident()) if program else None
            if together := machines[key]:
                truths = [_constant_row(value, width) for value in (FALSE, TRUE)]
                outputs = together.run([*truths, *distinct.values()], width)
                yield from ((rows, width, outputs[at * size : (at + 1) * size]) for at, rows in enumerate(variants))
                continue
        if job.family.layout is Layout.PADDED_WORD and len(variants) == 1 and job.family.count() > BLOCK:
            alone = _machine(_without_padding(job.program, variants[0], width), BLOCK, get_ident())
        yield from ((rows, width, alone.run(rows, width)) for rows in variants)


def _greatest_row(family: Family, rows: Rows, width: int) -> NDArray[np.int8] | None:
    """The constant row of the largest entry, if it is seen to be above all the others."""
    top = _constant_row(high := max(high for _, high in family.bounds()), width)
    others = [row for row in rows if row is not top]
    return top if len(others) < len(rows) and all(row.max() < high for row in others) else None


def _without_padding(program: Program, rows: Rows, width: int) -> Program:
    length, zeros = len(rows), _constant_row(0, width)
    while length and rows[length - 1] is zeros:
        length -= 1
    return shortened(program, length, len(rows))


def tally_shard(job: Job, shard: int) -> Tally:
    try:
        return _counted(job, shard)
    except Fault as fault:
        return Tally(fault=fault)


def check_rows(family: Family, rows: Rows) -> None:
    for row, (low, high) in zip(rows, family.bounds(), strict=True):
        check_bounds(row, low, high)


def _counted(job: Job, shard: int) -> Tally:
    tally, census = Tally(), _census(job.program, BLOCK, get_ident())
    for number, (rows, width, keys) in enumerate(_outputs(job, shard)):
        if number % BLOCKS_PER_CHECK_OF_ROWS == 0:
            check_rows(job.family, rows)
        if job.guarded:
            *keys, fails = keys
            if np.count_nonzero(fails):
                return Tally(doubtful=_column(rows, int(fails.argmax())))
        if len(keys) == 1 and job.key_values <= BLOCK and not job.smallest:
            _add_by_census(tally, census, rows, keys[0])
        elif not keys and not job.smallest:
            tally.add(job, (), width, _column(rows, 0))
        else:
            for kind, places in _groups(keys, width):
                column = _smallest(job.family, rows, places) if job.smallest else _column(rows, places[0])
                tally.add(job, kind, len(places), column)
        if tally.spoilt:
            break
    return tally


def _column(rows: Rows, at: int) -> Column:
    return tuple([row.item(at) for row in rows])


def _add_by_census(tally: Tally, census: Census, rows: Rows, key: NDArray[np.signedinteger]) -> None:
    counts = census.counts(key)
    if new := [value for value in counts if (value,) not in tally.kinds]:
        for value, place in zip(new, census.first_places(key, new), strict=True):
            tally.kinds[value,] = 0, _column(rows, place)
    for value, count in counts.items():
        before, column = tally.kinds[value,]
        tally.kinds[value,] = before + count, column


def _groups(keys: list[NDArray[Any]], size: int) -> Iterator[tuple[Kind, NDArray[np.intp]]]:
    ranked = np.lexsort(keys) if keys else np.arange(size)
    changes = np.zeros(size - 1, np.bool_)
    for key in keys:
        in_order = key[ranked]
        changes |= in_order[1:] != in_order[:-1]
    cuts = [0, *(np.flatnonzero(changes) + 1).tolist(), size]
    for start, stop in pairwise(cuts[: MAX_KINDS + 2]):
        yield tuple(int(key[ranked[start]]) for key in keys), ranked[start:stop]


def _smallest(family: Family, rows: Rows, places: NDArray[np.intp]) -> Column:
    if family.layout not in _IN_COLUMN_ORDER:
        return min((_column(rows, at) for at in places), key=lambda column: order(family.decode(column)))
    for row in rows:
        places = places[row[places] == row[places].min()]
    return _column(rows, places[0])
