"""The families of objects: which sequences belong to each, and sums over them.

Each object is one sequence of integers, which is 0 wherever nothing is said of it.

    a word          its entries at 1, 2, ...; a composition also has its length at 0
    a subset        1 at its elements
    a tree          the parent of v at v; a plane or binary tree also has the position of v at -v
"""

from collections.abc import Callable
from dataclasses import dataclass

from verify.kernel.arithmetic import linear, sum_over
from verify.kernel.conditions import (
    at_most,
    both,
    either,
    entry,
    equal,
    for_all,
    implies,
    indicator,
    is_zero,
    less,
    nonnegative,
    nonzero,
)
from verify.kernel.format1 import require
from verify.kernel.objects import Family, Meaning, Need, Tree, Unsupported, Word, as_integer, padded, set_of
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Condition,
    Sort,
    Term,
    make_atom,
    number,
    of_sort,
    operation,
    substitute,
    variable,
)

# The rows are written in these variables. The claim's own terms are put for p, n and k afterwards, without capture.
p = variable("p", Sort.SEQUENCE)
n, k, i, j, v = map(variable, "nkijv")


def at(position: Term | int) -> Term:
    return entry(p, number(position))


def _entries(allowed: Condition, last: Term = n, first: Term = ONE) -> Condition:
    """The condition on i holds at first..last, and the other entries are 0."""
    inside = at_most(first, i, last)
    return for_all(i, both(implies(inside, allowed), either(inside, is_zero(at(i)))))


def _distinct(alike: Condition) -> Condition:
    return for_all(i, for_all(j, implies(both(at_most(1, i, n), at_most(1, j, n), alike), equal(i, j))))


def copies(value: Term, last: Term = n) -> Term:
    """How often the value occurs in p. In a tree, that is its degree."""
    return sum_over(i, indicator(equal(at(i), value)), ONE, last)


_PERMUTATION = both(_entries(at_most(1, at(i), n)), _distinct(equal(at(i), at(j))))
_SIGNED = both(
    _entries(both(at_most(-n, at(i), n), nonzero(at(i)))), _distinct(either(equal(at(i), at(j)), equal(at(i), -at(j))))
)
_STIRLING = both(
    _entries(at_most(1, at(i), n), k * n),
    for_all(v, implies(at_most(1, v, n), equal(copies(v, k * n), k))),
    for_all(i, for_all(j, for_all(v, implies(both(at_most(1, i, j, v), equal(at(i), at(v))), at_most(at(i), at(j)))))),
)
_DYCK = both(
    _entries(either(equal(at(i), 1), equal(at(i), -1)), 2 * n),
    for_all(j, nonnegative(sum_over(i, at(i), ONE, j))),
    is_zero(sum_over(i, at(i), ONE, 2 * n)),
)
_COMPOSITION = both(
    nonnegative(at(0)),
    _entries(either(is_zero(i), less(0, at(i))), at(0), ZERO),
    equal(sum_over(i, at(i), ONE, at(0)), n),
)
_INCREASING = _entries(at_most(0, at(i), i - 1))


@dataclass(frozen=True)
class Description:
    has: Condition
    """Of p, the size n and the second parameter k, if there is one. It holds for finitely many p."""
    member: Callable[..., Meaning] = lambda p, n, *_: Word(n, p)
    """The object for which a sequence stands."""
    parameters: tuple[Atom, ...] = (n,)


FAMILIES = {
    "permutations": Description(_PERMUTATION),
    "signed_permutations": Description(_SIGNED),
    "stirling_permutations": Description(_STIRLING, lambda p, n, r: Word(r * n, p), (n, k)),
    "inversion_sequences": Description(_INCREASING),
    "words": Description(_entries(at_most(1, at(i), k)), parameters=(n, k)),
    "dyck_paths": Description(_DYCK, lambda p, n: Word(2 * n, p)),
    "compositions": Description(
        _COMPOSITION, lambda q, _: Word(entry(q, ZERO), substitute(padded(i, at(i), at(0)), {p: q}))
    ),
    "subsets": Description(
        _entries(at_most(0, at(i), 1)), lambda p, n: set_of(lambda m: equal(entry(p, m), 1), p, n, bounds=(ONE, n))
    ),
    "increasing_trees": Description(_INCREASING, lambda p, n: Tree(n, p)),
    "bounded increasing_trees": Description(
        both(_INCREASING, for_all(v, at_most(copies(v), k))), lambda p, n, _: Tree(n, p), (n, k)
    ),
}


def family(name: str, arguments: list[Meaning], need: Need) -> Family:
    parameters = tuple(as_integer(argument, need) for argument in arguments)
    need(both(*map(nonnegative, parameters)))
    if name == "stirling_permutations":
        parameters = (*parameters, number(2))[:2]
        need(nonzero(parameters[1]))
    return Family("bounded " * (name == "increasing_trees" and len(parameters) > 1) + name, parameters)


def values(name: str, sequence: Term, *parameters: Term) -> dict[Atom, Term]:
    """What to put for the variables of a row."""
    require(len(parameters) == len(FAMILIES[name].parameters), f"{name} has another number of parameters")
    return {p: sequence, **dict(zip(FAMILIES[name].parameters, parameters, strict=True))}


def membership(name: str, sequence: Term, *parameters: Term) -> Condition:
    return both(*map(nonnegative, parameters), substitute(FAMILIES[name].has, values(name, sequence, *parameters)))


def member(whole: Family, sequence: Term) -> Meaning:
    return FAMILIES[whole.name].member(sequence, *whole.parameters)


def contains(whole: Family, value: Meaning) -> Condition:
    if isinstance(value, Word | Tree):
        expected = member(whole, value.entries)
        if isinstance(expected, Word | Tree) and type(expected) is type(value) and expected.entries is value.entries:
            return both(equal(value.size, expected.size), membership(whole.name, value.entries, *whole.parameters))
    raise Unsupported(f"membership of {whole.name} for this kind of value")


@operation("over", binds=True)
def over(name: str, index: Term, body: Term, *parameters: Term) -> Term:
    """The sum over a family."""
    for old, new in values(name, index, *parameters).items():
        of_sort(old.sort, new)
    return linear(index, body, lambda q, term: make_atom("over", term.sort, q, term, *parameters, label=name))
