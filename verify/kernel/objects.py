"""Words, trees and sets, as the kernel sees them: sequences of integers, and conditions on an integer.

`{m for m in 1..n if m > i}` is the condition 1 <= m <= n and m > i, and its size is a sum of 0s and 1s.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar, cast

from verify.kernel import Rejected
from verify.kernel.conditions import as_condition, at_most, choice, sequence
from verify.kernel.terms import TRUTH, ZERO, Atom, Condition, Sort, Term, substitute, variable

ELEMENT, LEADER = variable("an element"), variable("a leader")
"""These are free only in the condition of a `Set` and the block of `Blocks`. No claim can name them."""
Made = TypeVar("Made")


class Unsupported(Rejected):
    """The claim uses something to which the kernel gives no meaning. The text names it."""


class Word(NamedTuple):
    """The entries are 0 outside 1..size. A "tree" has the parent of v at v, and any position of v at -v."""

    size: Term
    entries: Term
    kind: str = "word"


class Set(NamedTuple):
    """The finitely many ELEMENTs that meet a condition. Any `bounds` enclose it. Only a range has its `size`."""

    condition: Term
    bounds: tuple[Term, Term] | None = None
    size: Term | None = None

    def has(self, element: Term) -> Condition:
        return as_condition(substitute(self.condition, {ELEMENT: element}))


class Endless(NamedTuple):
    low: Term


class Family(NamedTuple):
    name: str
    parameters: tuple[Term, ...]


class Blocks(NamedTuple):
    """A set of sets or of words, with a different one for each LEADER. The entries determine them."""

    family: str
    entries: Term
    size: Term
    leaders: Set
    block: Word | Set


Meaning = Term | Word | Set | Endless | Family | Blocks | None
"""None is what `undefined()` gives. It may stand in one branch of a choice."""


def put(made: Made, values: Mapping[Atom, Term]) -> Made:
    """Substitutes in all the terms of a meaning."""
    if isinstance(made, tuple):
        return cast(Made, tuple.__new__(type(made), [put(part, values) for part in made]))
    return cast(Made, substitute(made, values)) if isinstance(made, Term) else made


def kind_of(meaning: Meaning) -> str:
    if isinstance(meaning, Term):
        return meaning.sort.name.lower()
    return meaning.kind if isinstance(meaning, Word) else type(meaning).__name__.lower() if meaning else "gap"


def as_sort(meaning: Meaning, sort: Sort) -> Term:
    if not isinstance(meaning, Term) or not sort.holds(meaning.sort):
        raise Unsupported(f"a value of the kind {kind_of(meaning)} where the kind {sort.name.lower()} is needed")
    return meaning


def as_set(meaning: Meaning) -> Set:
    if not isinstance(meaning, Set):
        raise Unsupported(f"a value of the kind {kind_of(meaning)} where a finite set of integers is needed")
    return meaning


def padded(index: Atom, body: Term, size: Term) -> Word:
    return Word(size, sequence(index, choice(at_most(1, index, size), body, ZERO)))


def chosen(condition: Condition, then: Meaning, otherwise: Meaning) -> Meaning:
    match then, otherwise:
        case (None, other) | (other, None):
            return other
        case Term() as a, Term() as b if (a.sort is TRUTH) == (b.sort is TRUTH):
            return choice(condition, a, b)
        case Word(m, a, kind), Word(n, b, other_kind) if kind == other_kind:
            return Word(choice(condition, m, n), choice(condition, a, b), kind)
    (first, bounds, _), (second, others, _) = as_set(then), as_set(otherwise)
    return Set(choice(condition, first, second), bounds if bounds == others else None)
