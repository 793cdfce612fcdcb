"""Words, trees and sets, as the kernel sees them: sequences of integers, and conditions on an integer.

`{m for m in 1..n if m > i}` is the condition 1 <= m <= n and m > i, and its size is a sum of 0s and 1s.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from verify.kernel import Rejected
from verify.kernel.arithmetic import floor, is_integer, least, sum_over, total_over
from verify.kernel.conditions import (
    as_condition,
    at_most,
    both,
    choice,
    either,
    entry,
    equal,
    exists,
    for_all,
    indicator,
    negation,
    sequence,
)
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, fresh, number, substitute


class Unsupported(Rejected):
    """The claim uses something to which the kernel gives no meaning. The text names it."""


@dataclass(frozen=True)
class Word:
    """The entries are 0 outside 1..size."""

    size: Term
    entries: Term


@dataclass(frozen=True)
class Tree:
    """A tree on 0..size. The entries are the parents of 1..size, and are 0 elsewhere.

    A plane or binary tree also has the position of v at -v.
    """

    size: Term
    entries: Term


@dataclass(frozen=True)
class Set:
    """A finite set of integers: those for which the condition holds. `bounds`, if known, enclose them."""

    index: Atom
    condition: Condition
    bounds: tuple[Term, Term] | None = None

    def has(self, m: Term) -> Condition:
        return as_condition(substitute(self.condition, {self.index: m}))

    def sum(self, body: Term) -> Term:
        """The body is in terms of `index`."""
        term = choice(self.condition, body, ZERO)
        return sum_over(self.index, term, *self.bounds) if self.bounds else total_over(self.index, term)


@dataclass(frozen=True)
class Interval:
    """A range of integers. It is endless if `high` is None, and `filled` if `high` is surely at least `low` - 1."""

    low: Term
    high: Term | None
    filled: bool = False

    @property
    def length(self) -> Term:
        if self.high is None:
            raise Unsupported("the length of an endless range")
        size = self.high - self.low + 1
        return size if self.filled else choice(at_most(0, size), size, ZERO)

    def has(self, m: Term) -> Condition:
        return at_most(self.low, m) if self.high is None else at_most(self.low, m, self.high)


@dataclass(frozen=True)
class Family:
    name: str
    parameters: tuple[Term, ...]


@dataclass(frozen=True)
class Blocks:
    """A set of sets or of words, with a different one for each leader. The entries determine them."""

    source: Family
    entries: Term
    leaders: Set
    block: Callable[[Term], "Meaning"]


@dataclass(frozen=True)
class Insertions:
    """The objects that grow from one of the smaller family."""

    source: Family
    entries: Term


@dataclass(frozen=True)
class Nothing:
    """What `undefined()` gives. It may stand in one branch of a choice."""


Meaning = Term | Word | Tree | Set | Interval | Family | Blocks | Insertions | Nothing
Kind = TypeVar("Kind", Term, Word, Tree, Family)
Need = Callable[[Condition], None]
"""Notes a condition without which the expression in hand would be undefined."""


def as_kind(meaning: Meaning, kind: type[Kind]) -> Kind:
    if not isinstance(meaning, kind):
        raise Unsupported(f"a {type(meaning).__name__.lower()} stands where a {kind.__name__.lower()} is needed")
    return meaning


def as_sort(meaning: Meaning, sort: Sort) -> Term:
    term = as_kind(meaning, Term)
    if not sort.holds(term.sort):
        raise Unsupported(f"a value is not known to be of the sort {sort.name.lower()}")
    return term


def as_integer(meaning: Meaning, need: Need) -> Term:
    term = as_sort(meaning, Sort.RATIONAL)
    need(is_integer(term))
    return floor(term)


def terms_of(*meanings: Meaning) -> list[Term]:
    """The terms of which the meanings are made. A set gives one in which its index is bound."""
    found: list[Term] = []
    for meaning in meanings:
        match meaning:
            case Term():
                found.append(meaning)
            case Word(size, entries) | Tree(size, entries):
                found += [size, entries]
            case Set(index, condition, bounds):
                found += [for_all(index, condition), *(bounds or ())]
            case Interval(low, high):
                found += [low, high or low]
            case Family(_, parameters):
                found += parameters
            case Blocks(source, entries) | Insertions(source, entries):
                found += [*source.parameters, entries]
    return found


def set_of(has: Callable[[Term], Condition], *sources: Meaning, bounds: tuple[Term, Term] | None = None) -> Set:
    m = fresh("m", Sort.INTEGER, *terms_of(*sources))
    return Set(m, has(m), bounds)


def as_set(meaning: Meaning) -> Set:
    match meaning:
        case Set():
            return meaning
        case Interval(low, Term() as high):
            return set_of(meaning.has, meaning, bounds=(low, high))
    raise Unsupported(f"a {type(meaning).__name__.lower()} stands where a finite set of integers is needed")


def entries_of(word: Word) -> Set:
    def has(m: Term) -> Condition:
        i = fresh("i", Sort.INTEGER, m, word.size, word.entries)
        return exists(i, both(at_most(1, i, word.size), equal(entry(word.entries, i), m)))

    return set_of(has, word)


def padded(index: Atom, body: Term, size: Term) -> Term:
    """The sequence with the body at 1..size, and 0 elsewhere."""
    return sequence(index, choice(at_most(1, index, size), body, ZERO))


def same(left: Meaning, right: Meaning) -> Condition:
    match left, right:
        case Term() as a, Term() as b if (a.sort is Sort.TRUTH) == (b.sort is Sort.TRUTH):
            return equal(a, b)
        case (Word(m, a), Word(n, b)) | (Tree(m, a), Tree(n, b)):
            return both(equal(m, n), equal(a, b))
    first, second = as_set(left), as_set(right)
    agree = set_of(lambda m: equal(first.has(m), second.has(m)), first, second)
    return for_all(agree.index, agree.condition)


def chosen(condition: Condition, then: Meaning, otherwise: Meaning) -> Meaning:
    match then, otherwise:
        case (Nothing(), other) | (other, Nothing()):
            return other
        case Term() as a, Term() as b if (a.sort is Sort.TRUTH) == (b.sort is Sort.TRUTH):
            return choice(condition, a, b)
        case (Word(m, a), Word(n, b)) | (Tree(m, a), Tree(n, b)):
            return (Word if isinstance(then, Word) else Tree)(choice(condition, m, n), choice(condition, a, b))
    first, second = as_set(then), as_set(otherwise)
    bounds = first.bounds if first.bounds == second.bounds else None
    return set_of(
        lambda m: as_condition(choice(condition, first.has(m), second.has(m))), condition, first, second, bounds=bounds
    )


def extreme(elements: Set, greatest: bool, need: Need) -> Term:
    need(exists(elements.index, elements.condition))
    return (
        -least(elements.index, elements.has(-elements.index)) if greatest else least(elements.index, elements.condition)
    )


def entry_of(word: Word, position: Term, need: Need) -> Term:
    need(at_most(0, position, word.size + 1))
    return entry(word.entries, position)


def apply(name: str, arguments: list[Meaning], need: Need) -> Meaning:
    """The library's functions of words, trees and sets."""
    i = fresh("i", Sort.INTEGER, *terms_of(*arguments))
    match name, arguments:
        case "word", _:
            body = ZERO
            for position, value in enumerate(arguments, 1):
                body = choice(equal(i, position), as_integer(value, need), body)
            return Word(number(len(arguments)), sequence(i, body))
        case "len", [Word(size)]:
            return size
        case "len", [Interval() as interval]:
            return interval.length
        case "len" | "abs", [Set() as elements] | [Blocks(leaders=elements)]:
            return elements.sum(ONE)
        case "min" | "max", [whole]:
            return extreme(entries_of(whole) if isinstance(whole, Word) else as_set(whole), name == "max", need)
        case "union" | "intersection" | "difference", [left, right]:
            a, b = as_set(left), as_set(right)
            if name == "union":
                return set_of(
                    lambda m: either(a.has(m), b.has(m)), a, b, bounds=a.bounds if a.bounds == b.bounds else None
                )
            other = b.has if name == "intersection" else lambda m: negation(b.has(m))
            return set_of(lambda m: both(a.has(m), other(m)), a, b, bounds=a.bounds)
        case "inverse", [Word(size, entries)]:
            j = fresh("j", Sort.INTEGER, i, size, entries)
            return Word(size, padded(i, least(j, both(at_most(1, j, size), equal(entry(entries, j), i))), size))
        case "tree", [Word(size, entries)]:
            return Tree(size, entries)
        case "tree", _:
            return apply(name, [apply("word", arguments, need)], need)
        case "vertices", [Tree(size)]:
            return Interval(ZERO, size, filled=True)
        case "degree" | "parent", [Tree(size, parents), vertex]:
            v = as_integer(vertex, need)
            need(at_most(int(name == "parent"), v, size))
            return (
                entry(parents, v)
                if name == "parent"
                else sum_over(i, indicator(equal(entry(parents, i), v)), ONE, size)
            )
        case "position", [Tree(size, entries), vertex]:
            v = as_integer(vertex, need)
            need(both(at_most(1, v, size), at_most(1, entry(entries, -v))))
            return entry(entries, -v)
    raise Unsupported(f"the function {name}")
