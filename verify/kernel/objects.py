"""Words, trees and sets, as the kernel sees them: sequences of integers, and conditions on an integer.

`{m for m in 1..n if m > i}` is the condition 1 <= m <= n and m > i, and its size is a sum of 0s and 1s.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from verify.kernel import Rejected
from verify.kernel.arithmetic import floor, is_integer, least, sum_over, total_over
from verify.kernel.conditions import TRUE, as_condition, at_most, both, choice, either, entry, equal, exists, for_all
from verify.kernel.conditions import implies, indicator, negation, sequence
from verify.kernel.terms import INTEGER, ONE, RATIONAL, TRUTH, ZERO, Atom, Condition, Sort, Term, number, variable


class Unsupported(Rejected):
    """The claim uses something to which the kernel gives no meaning. The text names it."""


class Word(NamedTuple):
    """The entries are 0 outside 1..size. A "tree" has the parent of v at v, and any position of v at -v."""

    size: Term
    entries: Term
    kind: str = "word"


class Set(NamedTuple):
    """A finite set of integers. `bounds`, if known, enclose it. Only a range, which fills them, has its `size`."""

    has: Callable[[Term], Condition]
    bounds: tuple[Term, Term] | None = None
    size: Term | None = None


class Endless(NamedTuple):
    low: Term


class Family(NamedTuple):
    name: str
    parameters: tuple[Term, ...]


class Blocks(NamedTuple):
    """A set of sets or of words, with a different one for each leader. The entries determine them."""

    source: Family
    entries: Term
    leaders: Set
    block: Callable[[Term], Word | Set]


Meaning = Term | Word | Set | Endless | Family | Blocks | None
"""None is what `undefined()` gives. It may stand in one branch of a choice."""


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


def interval(low: Term, high: Term, filled: bool) -> Set:
    """It is `filled` if `high` is surely at least `low` - 1."""
    size = high - low + 1
    return Set(lambda m: at_most(low, m, high), (low, high), size if filled else choice(at_most(0, size), size, ZERO))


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
    first, second = as_set(then), as_set(otherwise)
    bounds = first.bounds if first.bounds == second.bounds else None
    return Set(lambda m: as_condition(choice(condition, first.has(m), second.has(m))), bounds)


class ObjectReader:
    """Gives the functions of objects their meaning, and gathers what is needed for them to be defined."""

    def __init__(self) -> None:
        self.needs: list[Condition] = []
        self.exact = True
        """False once a need is noted that the expression might be defined without."""
        self._serials = count()

    def need(self, condition: Condition, exact: bool = True) -> None:
        self.needs.append(condition)
        self.exact &= exact or condition is TRUE

    @contextmanager
    def under(self, condition: Condition, index: Atom | None = None) -> Iterator[None]:
        outer, self.needs = self.needs, []
        yield
        inner = implies(condition, both(*self.needs))
        self.needs = [*outer, inner if index is None else for_all(index, inner)]

    def new_variable(self, name: str = "m", sort: Sort = INTEGER) -> Atom:
        """It occurs nowhere else, so a binder of it captures nothing."""
        return variable(f"{name}.{next(self._serials)}", sort)

    def as_integer(self, meaning: Meaning, low: int | None = None) -> Term:
        term = as_sort(meaning, RATIONAL)
        self.need(both(is_integer(term), TRUE if low is None else at_most(low, floor(term))))
        return floor(term)

    def same(self, left: Meaning, right: Meaning) -> Condition:
        match left, right:
            case Term() as a, Term() as b if (a.sort is TRUTH) == (b.sort is TRUTH):
                return equal(a, b)
            case Word(m, a, kind), Word(n, b, other_kind) if kind == other_kind:
                return both(equal(m, n), equal(a, b))
        return for_all(i := self.new_variable(), equal(as_set(left).has(i), as_set(right).has(i)))

    def elements(self, whole: Meaning) -> Set:
        if isinstance(whole, Word) and whole.kind == "word":
            i, size, entries = self.new_variable(), whole.size, whole.entries
            return Set(lambda m: exists(i, both(at_most(1, i, size), equal(entry(entries, i), m))))
        return as_set(whole)

    def of_objects(self, name: str, arguments: list[Meaning]) -> Meaning:
        """The library's functions of words, trees and sets."""
        i, j = self.new_variable(), self.new_variable()
        match name, arguments:
            case "word", _:
                body = ZERO
                for position, value in enumerate(arguments, 1):
                    body = choice(equal(i, position), self.as_integer(value), body)
                return Word(number(len(arguments)), sequence(i, body))
            case "len", [Word(size, _, "word")] | [Set(size=Term() as size)]:
                return size
            case "len" | "abs", [Set(has, bounds)] | [Blocks(leaders=Set(has, bounds))]:
                return sum_over(i, indicator(has(i)), *bounds) if bounds else total_over(i, indicator(has(i)))
            case "min" | "max", [whole]:
                has = self.elements(whole).has
                self.need(exists(i, has(i)))
                return least(i, has(i)) if name == "min" else -least(i, has(-i))
            case "union", [Set() as a, Set() as b]:
                return Set(lambda m: either(a.has(m), b.has(m)), a.bounds if a.bounds == b.bounds else None)
            case "intersection", [Set() as a, Set() as b]:
                return Set(lambda m: both(a.has(m), b.has(m)), a.bounds)
            case "difference", [Set() as a, Set() as b]:
                return Set(lambda m: both(a.has(m), negation(b.has(m))), a.bounds)
            case "inverse", [Word(size, entries, "word")]:
                return padded(i, least(j, both(at_most(1, j, size), equal(entry(entries, j), i))), size)
            case "tree", [Word(size, entries, "word")]:
                return Word(size, entries, "tree")
            case "tree", _:
                return self.of_objects(name, [self.of_objects("word", arguments)])
            case "vertices", [Word(size, _, "tree")]:
                return interval(ZERO, size, filled=True)
            case "degree", [Word(size, entries, "tree"), vertex]:
                self.need(at_most(0, v := self.as_integer(vertex), size))
                return sum_over(i, indicator(equal(entry(entries, i), v)), ONE, size)
            case "parent" | "position", [Word(size, entries, "tree"), vertex]:
                self.need(at_most(1, v := self.as_integer(vertex), size))
                self.need(TRUE if name == "parent" else at_most(1, entry(entries, -v)))
                return entry(entries, v if name == "parent" else -v)
        raise Unsupported(f"the function {name}")
