"""Bounds on a statistic that adds something up over the positions of an object.

The number of peaks among n - 1 positions lies in 0..n-1, since each position adds 0 or 1. It is at most n / 2, since no
two neighbours are both peaks: that goes by induction on the last position, two at a time.
"""

from collections.abc import Iterator

from verify.kernel import laws, logic
from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import at_most, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import Atom, Condition, Term, monomial_term, number, substitute, total
from verify.prover.tactics.connectives import Induction, apply, for_each
from verify.prover.tactics.context import Context

WINDOWS = ((2, 1), (3, 1), (3, 2))
"""So many positions in a row, and the most that they add."""


def ceiling(term: Term, member: Atom) -> Term | None:
    """An upper bound that does not depend on the object, from the largest that each position can add."""
    parts = []
    for monomial, c in term.ordered:
        part: Term | None = monomial_term(monomial, c)
        match monomial_term(monomial):
            case whole if member not in whole.variables:
                pass
            case Atom("if", (_, *branches)):
                values = [each.constant for b in branches if (each := ceiling(number(c) * b, member)) is not None]
                numbers = [value for value in values if value is not None]
                part = number(max(numbers)) if len(numbers) == 2 else None
            case Atom("sum", (index, body, low, high)):
                inner = ceiling(number(c) * body, member)
                part = None if inner is None else sum_over(index, inner, low, high)
            case _:
                part = None
        if part is None:
            return None
        parts.append(part)
    return total(parts)


def plainly_bounded(context: Context, goal: Condition, member: Atom) -> Theorem | None:
    """The goal is a linear inequality between statistics of the object."""

    def find() -> Theorem | None:
        sums = [a for part in goal.parts for a in part.atoms if a.operation == "sum" and member in a.variables]
        lemmas: list[Theorem] = []
        for source in (_by_positions, _by_windows):
            if not context.entails(goal, lemmas):
                lemmas += [lemma for atom in sums for lemma in source(context, atom, member)]
        return context.conclude(goal, *lemmas) if context.entails(goal, lemmas) else None

    return context.search.once(("bounded", context.facts, goal), find)


def bounded(context: Context, goal: Condition, member: Atom) -> Theorem:
    return plainly_bounded(context, goal, member) or context.prove(goal)


def _by_positions(context: Context, atom: Atom, member: Atom) -> Iterator[Theorem]:
    i, (low, high) = context.fresh("i", atom), atom.parts[2:]
    scope = at_most(low, i, high)
    for body in (atom.at(i), -atom.at(i)):
        if (most := ceiling(body, member)) is not None:
            each = for_each(context, i, scope, bounded(context.assuming(scope), nonnegative(most - body), member))
            yield apply(context, laws.nonnegative_terms("sum", None, i, most - body, (low, high)), each)


def _by_windows(context: Context, atom: Atom, member: Atom) -> Iterator[Theorem]:
    i, (low, high) = context.fresh("i", atom), atom.parts[2:]
    m, body = context.fresh("m", atom, i), atom.at(i)
    if ceiling(body, member) != number(1) or ceiling(-body, member) != number(0):
        return
    for width, most in WINDOWS:
        if context.entails(at_most(total(substitute(body, {i: i + j}) for j in range(width)), most)):
            goal = at_most(width * sum_over(i, body, low, m), most * (m - low + 1 + width - most))
            induction = Induction.start(context.assuming(at_most(low - 1, m)), goal, [m], m - low + 1)
            lemmas = [laws.split_range(i, body, low, m - j - 1, m - j, False) for j in range(width)]
            lemmas += [laws.empty_range(i, body, low, m - j, False) for j in range(width)]
            step = induction.context.conclude(goal, induction.at({m: m - width}), *lemmas)
            yield logic.instance(induction.finish(step), [(m, high)])
            yield laws.empty_range(i, body, low, high, False)
