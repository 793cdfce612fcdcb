"""Moves the ends of a sum across terms that are 0.

Papers write the sum of binomial(n, j) stirling2(j, k) over k..n. Over 0..n it is the same, and is a convolution.
"""

from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import at_most, both, either, is_zero, less
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, Atom, Sort, Term
from verify.prover.induction import recurrences
from verify.prover.insertion.runs import Run
from verify.prover.power_series.equations import Equation, unchanged
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import law, pointwise


def _zero_factor(context: Context, atom: Atom) -> Theorem | None:
    if atom.operation == "binomial" and atom.parts[0].sort is Sort.INTEGER:
        laws = (law(f"binomial {side}", *atom.parts) for side in ("below", "above"))
        return next((context.use(each) for each in laws if context.entails(both(*each.hypotheses))), None)
    for _, function in recurrences.calls([atom]):
        if not any(branch.recurs for branch in recurrences.possible(context, atom, function)):
            return context.attempt(is_zero(atom))
    return None


def _zero_term(context: Context, body: Term) -> Theorem | None:
    found = ((atom, zero) for atom in body.atoms if (zero := _zero_factor(context, atom)))
    return None if (removal := next(found, None)) is None else context.ring(body, removals=[removal])


def with_ends(context: Context, run: Run, low: Term, high: Term) -> Equation | None:
    """For a body that is one product. None unless a factor is plainly 0 wherever the two ranges differ."""
    if (run.low, run.high) == (low, high):
        return unchanged(run.term)
    k, lemmas = run.index, []
    within = context.assuming(either(run.scope, at_most(low, k, high)))
    for beyond in (either(less(k, low), less(k, run.low)), either(less(high, k), less(run.high, k))):
        if within.allows(beyond):
            if (zero := _zero_term(within.assuming(beyond), run.body)) is None:
                return None
            lemmas.append(zero)
    rule = pointwise(k, [(ONE, run.body, run.low, run.high), (-ONE, run.body, low, high)], True)
    each = [infer.generalize(k, context.conclude(need.at(k).atoms[0], *lemmas), ()) for need in rule.hypotheses]
    return Equation(run.term, sum_over(k, run.body, low, high), apply(context, rule, *each))
