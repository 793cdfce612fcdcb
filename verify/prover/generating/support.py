"""Cuts off an infinite sum whose terms are 0 from some index on.

No permutation of n has more than n - 1 descents, so the sum over all k of x^k count(... if descents(p) = k) ends at
n - 1. That may happen under another infinite sum, over n, whose terms then become plain.
"""

from collections.abc import Iterator

from verify.kernel.arithmetic import sum_over
from verify.kernel.calculus import summable
from verify.kernel.conditions import at_most, either, is_zero, less, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term
from verify.prover.generating.bounds import bounded, ceiling
from verify.prover.generating.sifting import Count, sifted
from verify.prover.induction import recurrences
from verify.prover.power_series.equations import Equation, chained, chosen, put, stated, unchanged
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context, GaveUp


def _no_member(context: Context, count: Count, last: Term) -> Theorem:
    def each(here: Context) -> Equation:
        bound = bounded(here, at_most(count.statistic, last), count.atom, count.member)
        weight = chosen(here.assuming(bound.conclusion), count.atom.at(count.member))
        return Equation(weight.left, weight.right, apply(here, weight.theorem, bound))

    return count.each_member(context, each).theorem


def _ends(context: Context, k: Atom, body: Term) -> Iterator[tuple[Term, Atom, Theorem]]:
    """A last index, a factor, and the theorem that this is 0 beyond it."""
    if len(body.monomials) != 1:
        return
    if (count := Count.within(context, body, k)) and (last := ceiling(count.statistic, count.member)) is not None:
        yield last, count.atom, _no_member(context.assuming(less(last, k)), count, last)
    for atom in (atom for atom in body.atoms if atom.operation in ("call", "binomial") and len(atom.parts) > 1):
        row, column = atom.parts[:2]
        if row.sort is not Sort.INTEGER or column.sort is not Sort.INTEGER:
            continue
        slope, last = linear_in(row - column, k) or (ZERO, ZERO)
        if (slope.whole or 0) < 0 and k not in row.variables:
            beyond = context.assuming(nonnegative(k), less(last, k))
            plain = not any(each.recurs for each in _cases(beyond, atom))
            if plain and (zero := beyond.attempt(is_zero(atom))) is not None:
                yield last, atom, zero


def _cases(context: Context, atom: Atom) -> list[recurrences.Branch]:
    return [each for pair in recurrences.calls([atom]) for each in recurrences.possible(context, *pair)]


def _finite(context: Context, k: Atom, body: Term) -> tuple[Term, Theorem] | None:
    for last, factor, zero in _ends(context, k, body):
        here = context.assuming(nonnegative(k))
        vanishes = here.assuming(less(last, k)).ring(body, removals=[(factor, zero)])
        each = for_each(context, k, nonnegative(k), here.conclude(either(at_most(k, last), is_zero(body)), vanishes))
        return last, apply(context, infer.finite_series(k, body, last), each)
    return None


def _plainer(context: Context, atom: Atom) -> Equation | None:
    if atom.operation != "series":
        return sifted(context, atom)
    k = context.fresh("k", atom)
    body = atom.at(k)
    if (found := _finite(context, k, body)) is not None:
        step = stated(context, atom, sum_over(k, body, ZERO, found[0]), found[1])
    else:
        try:
            step = each_term(context, "series", k, (), lambda here: plainer(here, body))
        except GaveUp:
            # The first terms may be exceptions, and a source can leave those out.
            return None
    return None if step.is_trivial else chained(context, step, plainer(context, step.right))


def plainer(context: Context, term: Term) -> Equation:
    """With sums cut off and sums of counts sifted, also under infinite sums."""
    return put(context, term, [_plainer(context, atom) or unchanged(atom) for atom in term.atoms])


def is_summable(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "summable":
        return None
    k = context.fresh("k", goal)
    if (found := _finite(context, k, body := goal.at(k))) is not None:
        return context.conclude(goal, found[1])
    if not any(atom.operation == "series" for atom in body.atoms):
        return None
    if (each := plainer(context.assuming(nonnegative(k)), body)).is_trivial:
        return None
    law = infer.termwise("summable", None, k, body, each.right, ())
    same = apply(context, law, for_each(context, k, nonnegative(k), each.theorem))
    return context.conclude(goal, same, context.prove(summable(k, each.right)))
