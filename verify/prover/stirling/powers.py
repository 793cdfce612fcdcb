"""The source for a sum of n-th powers over a range that does not depend on n, as in Faulhaber's formula.

k^n is n! times the coefficient of t^n in exp(k t). Over k in 0..m-1 those add up to (exp(m t) - 1) / (exp(t) - 1).
"""

from verify.kernel.arithmetic import factorial, power
from verify.kernel.calculus import coefficient, elementary, holds
from verify.kernel.conditions import nonnegative
from verify.kernel.terms import ZERO, Atom, substitute
from verify.prover.insertion.runs import Run
from verify.prover.power_series.equations import Equation, chained, inside, proved
from verify.prover.power_series.normal import narrowed
from verify.prover.tactics import range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context


def of_power_sum(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The terms are z^k (a k + b)^n."""
    others = [each for each in atom.parts[1].atoms if not each.is_unit] if atom.operation == "sum" else []
    if len(others) != 1 or others[0].operation != "power" or holds(atom, t):
        return None
    run = Run.of(context, atom)
    k, (own,) = run.index, (each for each in run.body.atoms if not each.is_unit)
    (base, exponent), (weight, rest) = own.parts, linear_in(run.body, own) or (ZERO, own)
    slope, ratio = (linear_in(base, k) or (ZERO, ZERO))[0], substitute(weight, {k: k + 1}) / weight
    fixed = base.variables | weight.variables | run.low.variables | run.high.variables
    if rest != ZERO or slope == ZERO or ratio.variables or not exponent.variables.isdisjoint(fixed):
        return None
    n, outer, series = context.fresh("n", atom, k), narrowed(context, base), elementary("exp", base * t)
    general = proved(outer.assuming(nonnegative(n)), power(base, n), factorial(n) * coefficient(t, n, series))
    terms = run.termwise(context, inside(context, lambda f: weight * f, general.at(context, {n: exponent})))
    before = weight * series / (ratio * elementary("exp", slope * t) - 1)
    step = proved(outer, weight * series, substitute(before, {k: k + 1}) - before)
    steps = Run(k, step.left, run.low, run.high).termwise(context, step)
    ends = substitute(before, {k: run.high + 1}) - substitute(before, {k: run.low})
    summed = Equation(steps.right, ends, context.use(range_laws.telescope(k, before, run.low, run.high)))
    taken = inside(
        context, lambda f: factorial(exponent) * coefficient(t, exponent, f), chained(context, steps, summed)
    )
    return chained(context, terms, taken)
