"""How the families grow, and the one schema that follows for sums over them.

Each permutation of n + 1 comes from exactly one of n, by putting n + 1 after one of its first s entries, 0 <= s <= n.
So the sum of a weight over the former is the sum, over the latter and over s, of the weight after that insertion.
A row of `GROWTHS` says the like of one family. The tests compare each row with a listing of the family.
"""

from collections.abc import Sequence
from typing import NamedTuple

from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import TRUE, at_most, both, choice, equal, implies, indicator, less, nonnegative, sequence
from verify.kernel.families import around, at, cell, children_at, coordinate, copies, i, k, length, membership, n, over
from verify.kernel.families import put, values
from verify.kernel.laws import apart
from verify.kernel.logic import Sequent
from verify.kernel.terms import INTEGER, ONE, ZERO, Atom, Condition, Term, fresh, number, substitute, total, variable

s, t = variable("s"), variable("t")


class Move(NamedTuple):
    """For each slot s in low..high that is admitted, the sequence p of size n gives that with `entry` at i.

    The entry may depend on a second slot t, which runs over 0..last.
    """

    low: Term
    high: Term
    entry: Term
    admitted: Condition = TRUE
    last: Term = ZERO


def _spliced(value: Term, times: Term = ONE) -> Term:
    """With the value put in after the first s entries."""
    return choice(at_most(i, s), at(i), choice(at_most(i, s + times), value, at(i - times)))


def _set(position: Term, value: Term, others: Term | None = None) -> Term:
    return choice(equal(i, position), value, others or at(i))


def _paired(first: Term, second: Term, others: Term | None = None) -> Term:
    return _set(first, second, _set(second, first, others))


def _with_list(leader: Term, size: Term, entries: Term) -> Term:
    return choice(equal(_ROW, leader), entries, choice(both(equal(_ROW, 0), equal(_COLUMN, leader)), size, at(i)))


def _moved_up(place: Term) -> Term:
    return at(place) + indicator(at_most(s, at(place)))


_ROW, _COLUMN = coordinate("row", i), coordinate("column", i)
_IN_LIST = choice(at_most(_COLUMN, t), at(i), choice(equal(_COLUMN, t + 1), n + 1, at(cell(_ROW, _COLUMN - 1))))
_INTO_LIST = Move(ONE, n, _with_list(s, length(s) + 1, _IN_LIST), less(0, length(s)), length(s))
_NEW_LIST = Move(ZERO, ZERO, _with_list(n + 1, ONE, choice(equal(_COLUMN, 1), n + 1, ZERO)))
IN_CYCLES = [Move(ONE, n, _set(n + 1, at(s), _set(s, n + 1))), Move(ZERO, ZERO, _set(n + 1, n + 1))]
_MAKES_ROOM = at(i) + indicator(both(less(i, 0), equal(at(-i), s), less(t, at(i))))
_CROSSED = [Move(ONE, 2 * n, _paired(s, 2 * n + a, _paired(at(s), 2 * n + 3 - a)), less(at(s), s)) for a in (1, 2)]
_NEW_PART = Move(ZERO, ZERO, _set(ZERO, at(0) + 1, _set(at(0) + 1, ONE)))
GROWTHS: dict[str, Sequence[Sequence[Move]]] = {
    "permutations": [
        [Move(ZERO, n, _spliced(n + 1))],
        [Move(ZERO, n, _set(n + 1, s + 1, at(i) + indicator(less(s, at(i)))))],
        IN_CYCLES,
        [Move(ZERO, n, choice(at_most(1, i, n + 1), _spliced(ZERO) + 1, ZERO))],
    ],
    "cyclic_permutations": [IN_CYCLES[:1]],
    "signed_permutations": [[Move(ZERO, n, _spliced(n + 1)), Move(ZERO, n, _spliced(-n - 1))]],
    "stirling_permutations": [[Move(ZERO, k * n, _spliced(n + 1, k))]],
    "inversion_sequences": [[Move(ZERO, n, _set(n + 1, s))]],
    "words": [[Move(ONE, k, _set(n + 1, s))]],
    "subsets": [[Move(ZERO, ONE, _set(n + 1, s))]],
    "compositions": [[_NEW_PART, Move(ZERO, ZERO, _set(at(0), at(i) + 1), less(0, n))]],
    "increasing_trees": [[Move(ZERO, n, _set(n + 1, s))]],
    "bounded increasing_trees": [[Move(ZERO, n, _set(n + 1, s), less(copies(s), k))]],
    "plane_increasing_trees": [[Move(ZERO, n, _set(n + 1, s, _set(-n - 1, t + 1, _MAKES_ROOM)), last=copies(s))]],
    "binary_increasing_trees": [
        [Move(ZERO, n, _set(n + 1, s, _set(-n - 1, number(side))), equal(children_at(s, side), 0)) for side in (1, 2)]
    ],
    "set_partitions": [[Move(ONE, n, _set(n + 1, s), equal(at(s), s)), Move(ZERO, ZERO, _set(n + 1, n + 1))]],
    "perfect_matchings": [
        [Move(ONE, 2 * n + 1, _paired(s, 2 * n + 2, choice(less(i, s), _moved_up(i), _moved_up(i - 1))))],
        [*_CROSSED, Move(ZERO, ZERO, _paired(2 * n + 1, 2 * n + 2))],
    ],
    "list_partitions": [[_INTO_LIST, _NEW_LIST]],
}
"""For each family, the ways in which it grows. The first is that of `insertions`."""
FIRST_SIZES = dict.fromkeys(GROWTHS, 0) | {"cyclic_permutations": 1}
"""The least size that has an object. It has just one."""


def over_insertions(name: str, way: int, index: Atom, body: Term, smaller: Term, *parameters: Term) -> Term:
    """The sum of the body, with each sequence that grows from the smaller one in the place of the index."""
    slot, second = (fresh(label, INTEGER, body, smaller, *parameters) for label in "st")
    given, terms = {**values(name, smaller, *parameters), s: slot, t: second}, []
    for move in GROWTHS[name][way]:
        low, high, grown, admitted, last = put(move._replace(entry=sequence(i, move.entry)), given)
        weight = sum_over(second, substitute(body, {index: grown}), ZERO, last)
        terms.append(sum_over(slot, choice(admitted, weight, ZERO), low, high))
    return total(terms)


def seed(name: str, index: Atom, body: Term, others: Sequence[Term]) -> Sequent:
    first = substitute(body, {index: sequence(i, indicator(equal(i, 1)) * FIRST_SIZES[name])})
    return map(nonnegative, others), equal(over(name, index, body, number(FIRST_SIZES[name]), *others), first)


def grow(name: str, way: int, index: Atom, body: Term, size: Term, others: Sequence[Term]) -> Sequent:
    apart(index, size, *others)
    steps = over(name, index, over_insertions(name, way, index, body, index, size, *others), size, *others)
    return [at_most(FIRST_SIZES[name], size)], equal(over(name, index, body, size + 1, *others), steps)


def least_in_cycle(smaller: Term, size: Term, alone: bool, slot: Term, element: Term) -> Sequent:
    """The new entry joins the cycle of the slot, or makes one alone. No cycle gets another least element by that."""
    grown = substitute(sequence(i, IN_CYCLES[bool(alone)].entry), {**values("permutations", smaller, size), s: slot})
    old, new = around(smaller, element, ONE), size + 1 if alone else around(smaller, slot, ONE)
    same = both(equal(around(grown, element, ONE), old), equal(around(smaller, old, ONE), old))
    kept = implies(at_most(1, element, size), both(same, at_most(1, old, element)))
    hypotheses = [membership("permutations", smaller, size), TRUE if alone else at_most(1, slot, size)]
    return hypotheses, both(equal(around(grown, size + 1, ONE), new), kept)
