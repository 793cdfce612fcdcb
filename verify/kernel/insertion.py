"""How the families grow, and the one schema that follows for sums over them.

Each permutation of n + 1 comes from exactly one of n, by putting n + 1 after one of its first s entries, 0 <= s <= n.
So the sum of a weight over the former is the sum, over the latter and over s, of the weight after that insertion.
A row of `GROWTHS` says the like of one family. The tests compare each row with a listing of the family.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import TRUE, at_most, choice, equal, indicator, less, nonnegative, sequence
from verify.kernel.families import at, copies, i, k, n, over, values
from verify.kernel.laws import apart
from verify.kernel.logic import Sequent, rule
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, fresh, substitute, total, variable

s = variable("s")


@dataclass(frozen=True)
class Move:
    """For each slot s in low..high that is admitted, the sequence p of size n gives that with `entry` at i."""

    low: Term
    high: Term
    entry: Term
    admitted: Condition = TRUE


def _spliced(value: Term, times: Term = ONE) -> Term:
    """With the value put in after the first s entries."""
    return choice(at_most(i, s), at(i), choice(at_most(i, s + times), value, at(i - times)))


def _put(position: Term, value: Term, others: Term | None = None) -> Term:
    return choice(equal(i, position), value, others or at(i))


_AFTER_IN_CYCLE = Move(ONE, n, _put(n + 1, at(s), _put(s, n + 1)))
GROWTHS: dict[str, Sequence[Sequence[Move]]] = {
    "permutations": [
        [Move(ZERO, n, _spliced(n + 1))],
        [Move(ZERO, n, _put(n + 1, s + 1, at(i) + indicator(less(s, at(i)))))],
        [_AFTER_IN_CYCLE, Move(ZERO, ZERO, _put(n + 1, n + 1))],
    ],
    "signed_permutations": [[Move(ZERO, n, _spliced(n + 1)), Move(ZERO, n, _spliced(-n - 1))]],
    "stirling_permutations": [[Move(ZERO, k * n, _spliced(n + 1, k))]],
    "inversion_sequences": [[Move(ZERO, n, _put(n + 1, s))]],
    "words": [[Move(ONE, k, _put(n + 1, s))]],
    "subsets": [[Move(ZERO, ONE, _put(n + 1, s))]],
    "compositions": [
        [
            Move(ZERO, ZERO, _put(ZERO, at(0) + 1, _put(at(0) + 1, ONE))),
            Move(ZERO, ZERO, _put(at(0), at(i) + 1), less(0, n)),
        ]
    ],
    "increasing_trees": [[Move(ZERO, n, _put(n + 1, s))]],
    "bounded increasing_trees": [[Move(ZERO, n, _put(n + 1, s), less(copies(s), k))]],
}
"""For each family, the ways in which it grows. The first is that of `insertions`."""


def over_insertions(name: str, way: int, index: Atom, body: Term, smaller: Term, *parameters: Term) -> Term:
    """The sum of the body, with each sequence that grows from the smaller one in the place of the index."""
    slot, terms = fresh("s", Sort.INTEGER, body, smaller, *parameters), []
    given = {**values(name, smaller, *parameters), s: slot}
    for move in GROWTHS[name][way]:
        larger, admitted, low, high = (
            substitute(part, given) for part in (sequence(i, move.entry), move.admitted, move.low, move.high)
        )
        terms.append(sum_over(slot, choice(admitted, substitute(body, {index: larger}), ZERO), low, high))
    return total(terms)


@rule
def seed(name: str, index: Atom, body: Term, others: Sequence[Term]) -> Sequent:
    """The only object of size 0 is the sequence of zeros."""
    first = substitute(body, {index: sequence(i, ZERO)})
    return map(nonnegative, others), equal(over(name, index, body, ZERO, *others), first)


@rule
def grow(name: str, way: int, index: Atom, body: Term, size: Term, others: Sequence[Term]) -> Sequent:
    apart(index, size, *others)
    steps = over_insertions(name, way, index, body, index, size, *others)
    return [nonnegative(size)], equal(
        over(name, index, body, size + 1, *others), over(name, index, steps, size, *others)
    )
