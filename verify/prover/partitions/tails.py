"""Two infinite sums with the same terms, of which one has its first term written apart.

The sum of q^(k^2) / (q; q)_k from 0 on is 1 plus that from 1 on. The kernel starts every sum at 0, so this is shown
for each coefficient: there both sums are finite, and the last term of the shifted one has no such power.
"""

from functools import partial

from verify.kernel.arithmetic import power
from verify.kernel.calculus import coefficient, series
from verify.kernel.conditions import nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, separated, substitute
from verify.prover.insertion.runs import Run
from verify.prover.power_series.equations import Equation, proved, stated, unchanged
from verify.prover.power_series.sums import coefficientwise, each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.context import Context
from verify.prover.tactics.values import NoValue, Values


def without_first(context: Context, q: Atom, k: Atom, body: Term) -> Equation:
    """Term k must be a multiple of q^k."""
    later = substitute(body, {k: k + 1})
    left, right = series(k, body), substitute(body, {k: ZERO}) + series(k, later)

    def each(here: Context, n: Atom) -> Theorem:
        runs = [Run(k, coefficient(q, n, term), ZERO, n) for term in (body, later)]
        ends = [
            stated(here, coefficient(q, n, series(k, term)), run.term, infer.growing_series(q, n, k, term))
            for term, run in zip((body, later), runs, strict=True)
        ]
        last = substitute(later, {k: n})
        none = stated(here, coefficient(q, n, last), ZERO, infer.law("no pole", q, -ONE, last * power(q, -n - 1)))
        cuts = runs[0].cut(ZERO).times(), runs[0].between(ONE, n).shifted(1).times(), runs[1].cut(n - 1).times(-1)
        return here.ring(coefficient(q, n, left - right), [ends[0].times(), ends[1].times(-1), *cuts, none.times(-1)])

    return Equation(left, right, coefficientwise(context, q, left - right, each))


def seem_equal(context: Context, k: Atom, first: Term, second: Term) -> bool:
    values, here = Values(context.theory), context.assuming(nonnegative(k))
    try:
        return not any(
            values.of(first - second, at)
            for at in values.points(here.known, integers_of(k, first, second, *here.known), 6)
        )
    except NoValue:
        return False


def in_step(context: Context, q: Atom, term: Term) -> Theorem | None:
    """That the term is 0, if it has two infinite sums that cancel."""
    pairs = [(c, atom) for c, atom in separated(term, lambda each: each.operation == "series") if atom != ONE]
    if len(pairs) != 2 or not all(isinstance(atom, Atom) for _, atom in pairs) or pairs[0][0] != -pairs[1][0]:
        return None
    k = context.fresh("k.term", term)
    for (c, own), (_, other) in (pairs, pairs[::-1]):
        body, wanted = own.atoms[0].at(k), other.atoms[0].at(k)
        for moved in (body, substitute(body, {k: k + 1})):
            if seem_equal(context, k, moved, wanted):
                apart = unchanged(own) if moved is body else without_first(context, q, k, body)
                same = each_term(context, "series", k, (), partial(proved, left=moved, right=wanted))
                rest = term - c * (apart.left - apart.right + same.left - same.right)
                return context.ring(term, [apart.times(c), same.times(c), proved(context, rest, ZERO).times()])
    return None
