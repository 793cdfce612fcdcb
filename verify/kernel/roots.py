"""Real roots and interlacing along a recurrence: a case of the theorem of Liu and Wang (2007) on F = a f + sum of b g.

If g interlaces f and both lead positively, g / f is c + sum of r / (x - root) with c, r >= 0, and so is f' / f. Then
F / f below maps the upper half-plane into its closure and is positive far to the right, so that f interlaces F.
"""

from collections.abc import Sequence

from verify.kernel import require
from verify.kernel.arithmetic import floor
from verify.kernel.calculus import derivative
from verify.kernel.conditions import FALSE, TRUE, at_most, both, either, is_zero, less, nonnegative
from verify.kernel.logic import Sequent
from verify.kernel.terms import FORMULA, ONE, RATIONAL, TRUTH, Term, opaque

interlaces = opaque("interlaces", (FORMULA,) * 3, TRUTH)
"""That g and f are rational polynomials in x with real roots, and one is 0 or the roots alternate weakly, f's last."""
leads = opaque("leads", (FORMULA, FORMULA, FORMULA, RATIONAL, TRUTH), TRUTH)
"""Of x, g, f, a bound on the degree of f, and a condition under which it has no positive root: that g interlaces f,
that f leads positively, and that g does so or is 0."""


def next_roots(pair: Sequence[Term], negative: bool, weights: Sequence[Term], bound: Term, r: Term, s: Term) -> Sequent:
    """For F = (a x + b) f + u (c f' + e g) + h x (d f - x f'), where u is x if `negative`, and else -1."""
    (x, g, f, d), (a, b, c, e, h), side = pair, weights, TRUE if negative else FALSE
    require(max(each.sort for each in (d, b, r, s)) <= RATIONAL, "a weight is no number")
    slope, u = derivative(x, f), x if negative else -ONE
    new = (a * x + b) * f + u * (c * slope + e * g) + h * x * (d * f - x * slope)
    start = both(is_zero(g), less(0, f), nonnegative(d)) if f.sort <= RATIONAL else FALSE
    positive = either(less(0, a + b), both(less(0, c), less(0, h), less(0, d)))
    grows = both(nonnegative(b), positive) if negative else both(less(0, a), is_zero(h))
    bounded = either(at_most(floor(d) + 1, bound), both(is_zero(a), is_zero(e), at_most(-floor(-d), bound)))
    hypotheses = [either(leads(x, g, f, d, side), start), *map(nonnegative, (a, c, e, h)), grows, bounded]
    return hypotheses, both(leads(x, f, new, bound, side), interlaces(x, r * f, s * new))
