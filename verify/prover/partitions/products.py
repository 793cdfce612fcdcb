"""Infinite products, which the kernel sees as 1 plus the sum of the steps between their partial products.

Step k is a multiple of q^k. So the coefficient of q^n is that in the partial product with n + 1 factors.
"""

from dataclasses import dataclass
from functools import partial

from verify.kernel.calculus import coefficient, regular
from verify.kernel.conditions import nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, substitute
from verify.prover.insertion.runs import Run
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    carried,
    chained,
    combined,
    fraction,
    inside,
    stated,
)
from verify.prover.power_series.expansion import exponents, regular_by_atoms
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.context import Context


@dataclass(frozen=True)
class Endless:
    """The product is 1 + `steps`. The run is that of its first k factors."""

    steps: Atom
    k: Atom
    run: Run

    @staticmethod
    def of(context: Context, atom: Atom) -> "Endless | None":
        if atom.operation != "series" or not any(each.operation == "product" for each in atom.parts[1].atoms):
            return None
        body = atom.at(k := context.fresh("k.factors", atom))
        for run in (Run.of(context, each) for each in body.atoms if each.operation == "product"):
            if run.high - run.low + 1 == k and body == (run.at(run.high + 1) - 1) * run.term:
                return Endless(atom, k, run)
        return None

    def first(self, count: Term) -> Term:
        return substitute(self.run.term, {self.k: count})

    def at(self, context: Context, q: Atom, n: Term) -> Equation:
        """From the coefficient of q^n in the product of n + 1 factors to that in the whole."""
        k, run, whole = self.k, self.run, Run(self.k, self.steps.at(self.k), ZERO, n)
        cut = run.between(run.low, run.high + 1).cut(run.high)
        each = combined(context.assuming(nonnegative(k)), whole.body, cut.left - run.term, cut.times(-1))
        steps = whole.termwise(context, each)
        summed = Equation(steps.right, self.first(n + 1) - ONE, context.use(range_laws.telescope(k, run.term, ZERO, n)))
        taken = inside(context, partial(coefficient, q, n), chained(context, steps, summed))
        rule = stated(context, taken.left, coefficient(q, n, self.steps), infer.growing_series(q, n, k, whole.body))
        sides = (coefficient(q, n, side) for side in (self.first(n + 1), 1 + self.steps))
        return combined(context, next(sides), next(sides), taken.times(-1), rule.times())


def regular_as_quotient(context: Context, goal: Condition) -> Theorem | None:
    """For a pole of unknown order that cancels over one denominator, as in (1 / (1 - q^k) - 1) / q^k."""
    if goal.operation != "regular" or not any(atom.operation == "inverse" for atom in goal.parts[1].atoms):
        return None
    q, term = goal.parts[0].atoms[0], goal.parts[1]
    if len(term.monomials) < 2 or not any(each.variables for each in exponents(q, term)):
        return None
    top, bottom = fraction(context, term)
    same = Equation(term, top / bottom, by_algebra(context, term - top / bottom))
    return carried(context, partial(regular, q), same, regular_by_atoms(context, q, same.right))
