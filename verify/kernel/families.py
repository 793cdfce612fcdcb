"""Objects as the kernel sees them, the families to which they belong, and sums over those.

A set is a condition: `{m for m in 1..n if m > i}` is 1 <= m <= n and m > i, and its size is a sum of 0s and 1s. A
member of a family is one sequence of integers, which is 0 wherever nothing is said of it.

    a word          its entries at 1, 2, ...; a composition also has its length at 0
    a subset        1 at its elements
    a tree          the parent of v at v; a plane or binary tree also has the position of v at -v
    a set partition the least element of the block of i at i
    a matching      the partner of i at i
    a set of lists  for the list whose least element is v, its entry j at cell(v, j) and its length at cell(0, v)
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar, cast

from verify.kernel import Rejected, require
from verify.kernel.arithmetic import linear, sum_over
from verify.kernel.conditions import as_condition, at_most, both, choice, either, entry, equal, exists, for_all, implies
from verify.kernel.conditions import indicator, is_zero, less, nonnegative, nonzero, sequence
from verify.kernel.terms import FORMULA, INTEGER, ONE, SEQUENCE, TRUTH, ZERO, Atom, Condition, Sort, Term, make_atom
from verify.kernel.terms import number, opaque, operation, substitute, variable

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


# The rows are written in these variables. The claim's own terms are put for p, n and k afterwards, without capture.
p = variable("p", SEQUENCE)
(n, k, i, j), v, e = map(variable, "nkij"), LEADER, ELEMENT
cell = opaque("cell", (INTEGER, INTEGER), INTEGER)
"""Some fixed bijection from the pairs of a row and a column to the integers, by which a sequence holds a table."""
around = opaque("around", (SEQUENCE, INTEGER, INTEGER), INTEGER)
"""around(p, v, j) is entry j of the cycle through v, as a word from its least element on; or 0 if there is no cycle."""


def at(position: Term | int) -> Term:
    return entry(p, number(position))


@operation("coordinate", None, INTEGER)
def coordinate(which: str, place: Term) -> Term:
    """The "row" or the "column" of a cell."""
    if isinstance(place, Atom) and place.operation == "cell":
        return place.parts[which != "row"]
    return make_atom("coordinate", INTEGER, place, label=which)


def _entries(allowed: Condition, last: Term = n, first: Term = ONE) -> Condition:
    """The condition on i holds at first..last, and the other entries are 0."""
    inside = at_most(first, i, last)
    return for_all(i, both(implies(inside, allowed), either(inside, is_zero(at(i)))))


def _distinct(alike: Condition) -> Condition:
    return for_all(i, for_all(j, implies(both(at_most(1, i, n), at_most(1, j, n), alike), equal(i, j))))


def copies(value: Term, last: Term = n) -> Term:
    """How often the value, which is free of i, occurs in p. In a tree, that is its degree."""
    return sum_over(i, indicator(equal(at(i), value)), ONE, last)


def children_at(parent: Term, position: int) -> Term:
    return sum_over(i, indicator(both(equal(at(i), parent), equal(at(-i), position))), ONE, n)


def length(leader: Term) -> Term:
    return at(cell(ZERO, leader))


# What holds of the members of each family, beginning with the words.
_PERMUTATION = both(_entries(at_most(1, at(i), n)), _distinct(equal(at(i), at(j))))
_ALIKE = either(equal(at(i), at(j)), equal(at(i), -at(j)))
_SIGNED = both(_entries(both(at_most(-n, at(i), n), nonzero(at(i)))), _distinct(_ALIKE))
_STIRLING = both(
    _entries(at_most(1, at(i), n), k * n),
    for_all(v, implies(at_most(1, v, n), equal(copies(v, k * n), k))),
    for_all(i, for_all(j, for_all(v, implies(both(at_most(1, i, j, v), equal(at(i), at(v))), at_most(at(i), at(j)))))),
)
_STEPS, _HEIGHT = _entries(either(equal(at(i), 1), equal(at(i), -1)), 2 * n), sum_over(i, at(i), ONE, j)
_DYCK = both(_STEPS, for_all(j, nonnegative(_HEIGHT)), is_zero(sum_over(i, at(i), ONE, 2 * n)))
_PARTS = _entries(either(is_zero(i), less(0, at(i))), at(0), ZERO)
_COMPOSITION = both(nonnegative(at(0)), _PARTS, equal(sum_over(i, at(i), ONE, at(0)), n))
_INCREASING = _entries(at_most(0, at(i), i - 1))
# The children of a vertex have different positions. A plane tree uses the first ones, and a binary tree 1 and 2.
_PARENTS = _entries(either(less(i, 0), at_most(0, at(i), i - 1), both(is_zero(i), is_zero(at(i)))), n, -n)
_ORDERED = both(_PARENTS, _distinct(both(equal(at(i), at(j)), equal(at(-i), at(-j)))))
_PLANE = both(_ORDERED, for_all(v, implies(at_most(1, v, n), at_most(1, at(-v), copies(at(v))))))
_LEFT, _RIGHT = children_at(v, 1), children_at(v, 2)
_BINARY = both(_ORDERED, for_all(v, both(at_most(_LEFT, 1), at_most(_RIGHT, 1), equal(_LEFT + _RIGHT, copies(v)))))
_PARTITION = _entries(both(at_most(1, at(i), i), equal(at(at(i)), at(i))))
_MATCHING = _entries(both(at_most(1, at(i), 2 * n), nonzero(at(i) - i), equal(at(at(i)), i)), 2 * n)
_LEAST = around(p, i, ONE)
_CYCLIC = both(_PERMUTATION, less(0, n), _entries(both(equal(_LEAST, 1), either(equal(n, 1), nonzero(at(i) - i)))))
# Lists: each has its leader as its least entry, neighbours differ, and every element occurs once in all.
_MEMBER = at(cell(v, j))
_OCCURRENCES = sum_over(v, sum_over(j, indicator(equal(_MEMBER, i)), ONE, length(v)), ONE, n)
_PLACED = both(at_most(v, _MEMBER, n), nonzero(_MEMBER - at(cell(v, j + 1))))
_LISTED = choice(both(at_most(1, v), at_most(1, j, length(v))), _PLACED, is_zero(_MEMBER))
_LISTS = both(
    for_all(v, choice(at_most(1, v, n), nonnegative(length(v)), is_zero(length(v)))),
    for_all(v, for_all(j, either(is_zero(v), _LISTED))),
    for_all(v, either(is_zero(length(v)), exists(j, equal(_MEMBER, v)))),
    for_all(i, implies(at_most(1, i, n), equal(_OCCURRENCES, 1))),
)


def _among(condition: Condition, last: Term = n) -> Set:
    return Set(both(at_most(1, e, last), condition), (ONE, last))


_CYCLE = Word(sum_over(i, indicator(equal(_LEAST, v)), ONE, n), sequence(i, around(p, v, i)))
CYCLES = Blocks("cycles", p, n, _among(equal(around(p, e, ONE), e)), _CYCLE)
_BLOCKS = _among(equal(at(e), e)), _among(equal(at(e), v))
_PAIRS = _among(less(e, at(e)), 2 * n), _among(either(equal(e, v), equal(e, at(v))), 2 * n)
_IN_LISTS = _among(less(0, length(e))), Word(length(v), sequence(j, _MEMBER))
_TREE = Word(n, p, "tree")


class Description(NamedTuple):
    has: Condition
    """Of p, the size n and the second parameter k, if there is one. It holds for finitely many p."""
    member: Meaning = Word(n, p)
    """The object for which a sequence stands."""
    parameters: tuple[Atom, ...] = (n,)


FAMILIES = {
    "permutations": Description(_PERMUTATION),
    "cyclic_permutations": Description(_CYCLIC),
    "signed_permutations": Description(_SIGNED),
    "stirling_permutations": Description(_STIRLING, Word(k * n, p), (n, k)),
    "inversion_sequences": Description(_INCREASING),
    "words": Description(_entries(at_most(1, at(i), k)), parameters=(n, k)),
    "dyck_paths": Description(_DYCK, Word(2 * n, p)),
    "compositions": Description(_COMPOSITION, padded(i, at(i), at(0))),
    "subsets": Description(_entries(at_most(0, at(i), 1)), Set(equal(at(e), 1), (ONE, n))),
    "increasing_trees": Description(_INCREASING, _TREE),
    "bounded increasing_trees": Description(both(_INCREASING, for_all(v, at_most(copies(v), k))), _TREE, (n, k)),
    "plane_increasing_trees": Description(_PLANE, _TREE),
    "binary_increasing_trees": Description(_BINARY, _TREE),
    "set_partitions": Description(_PARTITION, Blocks("set_partitions", p, n, *_BLOCKS)),
    "perfect_matchings": Description(_MATCHING, Blocks("perfect_matchings", p, n, *_PAIRS)),
    "list_partitions": Description(_LISTS, Blocks("list_partitions", p, n, *_IN_LISTS)),
}


def values(name: str, entries: Term, *parameters: Term) -> dict[Atom, Term]:
    """What to put for the variables of a row."""
    return {p: entries, **dict(zip(FAMILIES[name].parameters, parameters, strict=True))}


def membership(name: str, entries: Term, *parameters: Term) -> Condition:
    return both(*map(nonnegative, parameters), substitute(FAMILIES[name].has, values(name, entries, *parameters)))


def member(whole: Family, entries: Term) -> Meaning:
    return put(FAMILIES[whole.name].member, values(whole.name, entries, *whole.parameters))


def contains(whole: Family, value: Meaning) -> Condition:
    if isinstance(value, Blocks) and value.family == whole.name:
        return equal(value.size, whole.parameters[0])
    match value, member(whole, value.entries) if isinstance(value, Word) else None:
        case Word(size, entries, kind), Word(due, same, expected) if same is entries and kind == expected:
            return both(equal(size, due), membership(whole.name, entries, *whole.parameters))
    raise Unsupported(f"membership of {whole.name} for this kind of value")


@operation("over", None, SEQUENCE, FORMULA, INTEGER, INTEGER, binds=True)
def over(name: str, index: Term, body: Term, *parameters: Term) -> Term:
    """The sum over a family."""
    require(len(parameters) == len(FAMILIES[name].parameters), f"{name} has another number of parameters")
    return linear(index, body, lambda q, term: make_atom("over", term.sort, q, term, *parameters, label=name))
