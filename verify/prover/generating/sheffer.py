"""The leading coefficients of polynomials whose generating function is A(t) exp(x t Q(t)).

The coefficient of x^k in that is t^k Q^k A / k!. So that of x^(n - 1) t^n is the coefficient of t in Q^(n - 1) A, over
(n - 1)!. The Euler polynomials need this, since no recurrence with polynomial weights leads from row to row.
"""

from functools import partial

from verify.kernel.arithmetic import factorial, inverse, power
from verify.kernel.calculus import coefficient, derivative, holds
from verify.kernel.conditions import at_most, equal, nonnegative
from verify.kernel.terms import ONE, ZERO, Atom, Term, substitute, variable
from verify.prover.power_series.equations import Equation, by_algebra, inside, proved, put, unchanged
from verify.prover.power_series.expansion import of_derivative
from verify.prover.power_series.normal import around, normal
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context

POWER = variable("k.sheffer")


def _coefficients(outer: Context, x: Atom, t: Atom, whole: Term, slope: Term) -> Equation:
    """By induction, for a series whose derivative by x is its product with the slope."""
    k, first = POWER, normal(outer, coefficient(x, ZERO, whole))
    own, value = coefficient(x, k, whole), power(t, k) * power(slope * inverse(t), k) * first.right / factorial(k)
    goal, before = equal(own, value), {k: k - 1}
    induction = Induction.start(outer.assuming(nonnegative(k)), goal, [k], k)
    here = induction.context.assuming(at_most(1, k))
    earlier = Equation(substitute(own, before), substitute(value, before), here.use(induction.at(before)))
    same = proved(outer.assuming(at_most(1, k)), slope * earlier.right, k * value)
    links = of_derivative(here, x, k - 1, whole).times(ONE / k), earlier.times(slope / k), same.times(ONE / k)
    lemmas = by_algebra(here, own - value, links), first.theorem, infer.replace(k, goal, k, ZERO)
    return Equation(own, value, induction.finish(induction.context.conclude(goal, *lemmas)))


def _of_exponential(context: Context, t: Atom, index: Term, atom: Atom) -> Equation:
    match atom:
        case Atom("coefficient", (Atom() as x, k, Atom("elementary", (inner,), "exp") as whole)) if k.variables:
            slope = derivative(x, inner)
            if (index - k).whole is not None and not whole.variables and not holds(slope, x):
                find = partial(_coefficients, context.only(()), x, t, whole, slope)
                return context.search.once(("exponential", x, t, whole), find).at(context, {POWER: k})
    return unchanged(atom)


def _leading(context: Context, atom: Atom) -> Equation:
    match atom:
        case Atom("coefficient", (Atom() as t, index, series)) if series.variables:
            steps = [_of_exponential(context, t, index, each) for each in series.atoms]
            return inside(context, around(atom), put(context, series, steps))
    return unchanged(atom)


def leading_coefficients(context: Context, term: Term) -> Equation:
    """The term is in normal form, which has the coefficient of x^k inside that of t^n."""
    return put(context, term, [_leading(context, atom) for atom in term.atoms])
