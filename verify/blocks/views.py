"""Words, trees and sets whose parts are wires, and how each family's block is seen as one."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from verify.blocks.wires import (
    Circuit,
    Lane,
    NotCompilable,
    TooWide,
    Wire,
    both,
    bounds,
    entry_at,
    extreme,
    is_integer,
    some,
)
from verify.library.combinatorics import len_
from verify.library.values import Value
from verify.objects import Family
from verify.objects.shapes import Layout
from verify.objects.values import Tree, Word, order

View: TypeAlias = "Wire | WordView | TreeView | SetView | StepView | Opaque | Value | None"
"""A lane, one of the classes here, or a plain value that is the same for every object."""

MAX_MEMBERS = 800


@dataclass(frozen=True, eq=False)
class WordView:
    """The entries past `length` are 0."""

    entries: tuple[Lane, ...]
    length: Lane
    is_permutation: bool = False
    family: Family | None = None
    """A family that the word is known to belong to."""
    positive: bool = False
    """Whether the entries up to `length` are known to be positive."""

    def __post_init__(self) -> None:
        # So a word whose length is a plain number has exactly that many entries.
        object.__setattr__(self, "entries", self.entries[: bounds(self.length)[1]])

    @staticmethod
    def of(entries: Iterable[Lane], is_permutation: bool = False) -> "WordView":
        entries = tuple(entries)
        return WordView(entries, len(entries), is_permutation)

    def at(self, position: Lane) -> Lane:
        if type(position) is Wire:
            return entry_at(position, self.entries)
        return self.entries[position - 1] if 0 < position <= len(self.entries) else 0


@dataclass(frozen=True, eq=False)
class TreeView:
    parents: tuple[Lane, ...]
    positions: tuple[Lane, ...] = ()
    known_degrees: tuple[Lane, ...] = ()

    @cached_property
    def degrees(self) -> tuple[Lane, ...]:
        vertices = range(len(self.parents) + 1)
        return self.known_degrees or tuple(sum(parent == v for parent in self.parents[v:]) for v in vertices)


@dataclass(frozen=True, eq=False)
class SetView:
    """Candidates, each with whether it is present. Those present are distinct, and integers stand in order."""

    members: tuple[tuple[Lane, View], ...]

    @staticmethod
    def of_integers(present: Iterable[tuple[int, Lane]]) -> "SetView":
        return SetView(tuple((flag, element) for element, flag in present if flag is not False))

    def integers(self) -> dict[int, Lane]:
        found = {element: present for present, element in self.members if type(element) is int}
        if not all(type(element) is int for _, element in self.members):
            raise NotCompilable("it compares sets of objects")
        return found


@dataclass(frozen=True, eq=False)
class StepView:
    fields: dict[str, View]


@dataclass(frozen=True, eq=False)
class Opaque:
    """A value that arrays cannot hold, such as a polynomial. Objects on which these wires agree give the same one."""

    wires: tuple[Wire, ...]
    recipe: object = None
    slots: Mapping[object, Lane] = field(default_factory=dict)
    """Two values with the same recipe are the same function of their slots, a missing slot being 0."""

    @staticmethod
    def made(operation: object, parts: list[View]) -> "Opaque":
        """The result of an operation that depends on nothing but these parts."""
        wires, slots = Opaque.of(*parts).wires, dict[object, Lane]()
        for at, part in enumerate(parts):
            inner = part.slots if isinstance(part, Opaque) else {None: part} if type(part) is Wire else {}
            slots |= {(at, label): lane for label, lane in inner.items()}
        recipes = list(map(_recipe, parts))
        return Opaque(wires) if None in recipes else Opaque(wires, (operation, *recipes), slots)

    @staticmethod
    def of(*views: View) -> "Opaque":
        return Opaque(tuple({wire.number: wire for view in views for wire in _wires(view)}.values()))


@dataclass(frozen=True, eq=False, kw_only=True)
class Quotient(Opaque):
    """An integer over a positive number. It may be a fraction, but it can be compared."""

    top: Lane
    bottom: int


UNDEFINED = Opaque(())
"""What a node gives once it is on record that every object which comes to it fails."""

_VARYING = frozenset({Wire, WordView, TreeView, SetView, StepView, Opaque, Quotient})


def _recipe(part: View) -> object:
    """The types keep `true` apart from 1."""
    if isinstance(part, Opaque):
        return part.recipe
    return (Wire, part.truth) if type(part) is Wire else (type(part), part)


def _wires(view: View) -> Iterator[Wire]:
    match view:
        case Wire():
            yield view
        case Opaque(wires):
            yield from wires
        case WordView() | TreeView() | SetView() | StepView():
            raise NotCompilable("it uses a whole object in a way that has no array form")


def varies(view: View) -> bool:
    return type(view) in _VARYING


def over_one_denominator(left: View, right: View) -> tuple[View, View]:
    """Two integers that compare as the values do, if those are integers or quotients; otherwise the values."""
    a, b = (left.top, left.bottom) if type(left) is Quotient else (left, 1)
    c, d = (right.top, right.bottom) if type(right) is Quotient else (right, 1)
    if is_integer(a) and is_integer(c):
        with suppress(TooWide):
            return a * d, c * b
    return left, right


def lifted(value: View) -> View:
    """A plain word, tree or set as a view; anything else as it is."""
    match value:
        case Word(entries):
            return WordView.of(entries, value.is_permutation())
        case Tree(parents, positions):
            return TreeView(parents, positions)
        case range() | frozenset() | Family():
            span(1, value.count() if isinstance(value, Family) else len_(value))
            return SetView(tuple((True, element) for element in sorted(value, key=order)))
    return value


def span(low: int, high: int) -> range:
    if high - low > MAX_MEMBERS:
        raise NotCompilable(f"it runs over more than {MAX_MEMBERS} values for each object")
    return range(low, high + 1)


def integer_set(candidates: list[tuple[Lane, Lane]]) -> SetView:
    """The set of the values that are present, which may repeat."""
    ends = [end for _, value in candidates for end in bounds(value)]
    values = span(min(ends), max(ends)) if ends else ()
    return SetView.of_integers((v, some(both(present, value == v) for present, value in candidates)) for v in values)


def view_of(family: Family, circuit: Circuit) -> View:
    limits = family.bounds() if family.layout else []
    if family.layout is None or any(not -127 <= low <= high <= 126 for low, high in limits):
        raise NotCompilable(f"{family} has no blocks")
    rows = tuple(circuit.row(at, *ends) for at, ends in enumerate(limits))
    match family.layout:
        case Layout.WORD | Layout.PERMUTATION:
            return WordView(rows, len(rows), family.layout is Layout.PERMUTATION, family)
        case Layout.PADDED_WORD:
            return WordView(rows, sum(row > 0 for row in rows), positive=True)
        case Layout.TREE:
            return TreeView(rows[: family.n], rows[2 * family.n + 1 :], rows[family.n : 2 * family.n + 1])
        case Layout.SUBSET:
            return SetView.of_integers((element, row == 1) for element, row in enumerate(rows, 1))
        case Layout.BLOCKS:
            blocks = [
                SetView.of_integers((i, row == at) for i, row in enumerate(rows, 1)) for at in range(len(rows) + 1)
            ]
            return SetView(tuple((row == least, blocks[least]) for least, row in enumerate(rows, 1)))
        case Layout.LISTS:
            return SetView(tuple((row < 0, _list_from(rows[start:])) for start, row in enumerate(rows)))


def _list_from(rows: tuple[Lane, ...]) -> WordView:
    going: Lane = True
    entries = [extreme("max", -rows[0], 1)]
    length: Lane = 1
    for row in rows[1:]:
        going = both(going, row > 0)
        entries.append(going * extreme("max", row, 0))
        length += going
    return WordView(tuple(entries), length)
