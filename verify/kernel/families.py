"""The families of objects: which sequences belong to each, and sums over them."""

from collections.abc import Callable
from dataclasses import dataclass

from verify.kernel.arithmetic import linear, sum_over
from verify.kernel.conditions import (
    TRUE,
    at_most,
    both,
    either,
    entry,
    equal,
    for_all,
    implies,
    indicator,
    is_zero,
    nonnegative,
)
from verify.kernel.format1 import require
from verify.kernel.objects import Family, Meaning, Need, Tree, Unsupported, Word, as_integer
from verify.kernel.terms import ONE, Condition, Sort, Term, fresh, make_atom, of_sort, operation


def _entries(p: Term, n: Term, allowed: Callable[[Term, Term], Condition], *others: Term) -> Condition:
    """Each entry at 1..n is allowed at its position, and the rest are 0."""
    i = fresh("i", Sort.INTEGER, p, n, *others)
    inside = at_most(1, i, n)
    return for_all(i, both(implies(inside, allowed(i, entry(p, i))), either(inside, is_zero(entry(p, i)))))


def _permutation(p: Term, n: Term) -> Condition:
    i, j = fresh("i", Sort.INTEGER, p, n), fresh("j", Sort.INTEGER, p, n)
    repeated = both(at_most(1, i, n), at_most(1, j, n), equal(entry(p, i), entry(p, j)))
    return both(_entries(p, n, lambda _, a: at_most(1, a, n)), for_all(i, for_all(j, implies(repeated, equal(i, j)))))


def _inversion_sequence(p: Term, n: Term) -> Condition:
    return _entries(p, n, lambda i, a: at_most(0, a, i - 1))


def _word(p: Term, n: Term, k: Term) -> Condition:
    return _entries(p, n, lambda _, a: at_most(1, a, k), k)


def _tree(p: Term, n: Term, most: Term | None = None) -> Condition:
    v, i = fresh("v", Sort.INTEGER, p, n, most or n), fresh("i", Sort.INTEGER, p, n)
    degree = sum_over(i, indicator(equal(entry(p, i), v)), ONE, n)
    return both(_inversion_sequence(p, n), TRUE if most is None else for_all(v, at_most(degree, most)))


@dataclass(frozen=True)
class Description:
    has: Callable[..., Condition]
    """Of a sequence and the family's parameters. It holds for finitely many sequences."""
    member: Callable[..., Meaning]
    """Of the same: the object for which the sequence stands."""


FAMILIES = {
    "permutations": Description(_permutation, lambda p, n: Word(n, p)),
    "inversion_sequences": Description(_inversion_sequence, lambda p, n: Word(n, p)),
    "words": Description(_word, lambda p, n, _: Word(n, p)),
    "increasing_trees": Description(_tree, lambda p, n, *_: Tree(n, p)),
}


def family(name: str, arguments: list[Meaning], need: Need) -> Family:
    parameters = tuple(as_integer(argument, need) for argument in arguments)
    need(both(*map(nonnegative, parameters)))
    return Family(name, parameters)


def membership(name: str, p: Term, *parameters: Term) -> Condition:
    of_sort(Sort.INTEGER, *parameters)
    require(p.sort is Sort.SEQUENCE, "an object is a sequence")
    return both(*map(nonnegative, parameters), FAMILIES[name].has(p, *parameters))


def member(whole: Family, p: Term) -> Meaning:
    return FAMILIES[whole.name].member(p, *whole.parameters)


def contains(whole: Family, value: Meaning) -> Condition:
    if isinstance(value, Word | Tree):
        expected = member(whole, value.entries)
        if isinstance(expected, Word | Tree) and type(expected) is type(value):
            return both(equal(value.size, expected.size), membership(whole.name, value.entries, *whole.parameters))
    raise Unsupported(f"membership of {whole.name} for this kind of value")


@operation("over", binds=True)
def over(name: str, p: Term, body: Term, *parameters: Term) -> Term:
    """The sum over a family."""
    membership(name, p, *parameters)
    return linear(p, body, lambda q, term: make_atom("over", term.sort, q, term, *parameters, label=name))
