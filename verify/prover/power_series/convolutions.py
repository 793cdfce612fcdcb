"""A convolution is a coefficient of a product.

sum(binomial(n, k) a(k) b(n - k) for k in 1..n) is n! times the coefficient of t^(n - 1) in A B, where A is the sum of
a(i + 1) t^i / (i + 1)!, and B that of b(j) t^j / j!.
"""

from functools import partial

from flint import fmpq

from verify.kernel import laws
from verify.kernel import series as series_laws
from verify.kernel.arithmetic import factorial, power, sum_over
from verify.kernel.calculus import coefficient, composed
from verify.kernel.conditions import nonnegative
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, number, substitute, subterms
from verify.prover.power_series.compositions import as_composed
from verify.prover.power_series.equations import Equation, chained, combined, inside, put, rewritten, stated
from verify.prover.power_series.sums import Generating, each_term
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.reciprocals import reciprocal


def natural_step(n: Atom, term: Term) -> int:
    """The power of t that goes with a step of n: 2 where the term holds (2n)! or a(2n + 1)."""
    atoms = (a for a in subterms(term) if a.operation in ("factorial", "binomial", "call", "over", "coefficient"))
    indices = (part for atom in atoms for part in atom.parts if part.sort is Sort.INTEGER)
    return max((int(abs(index.monomials.get(((n, 1),), fmpq(0))).p) for index in indices), default=0)


def _factors(context: Context, atom: Atom, k: Atom, high: Term) -> list[Term]:
    """A binomial or a power that ties the index to the end of the range, as a product of terms that do not."""
    match atom:
        case Atom("binomial", (top, lower)) if top.sort is Sort.INTEGER and k not in top.variables:
            return [factorial(top), reciprocal(context, lower), reciprocal(context, top - lower)]
        case Atom("binomial", (top, lower)) if top.sort is Sort.INTEGER and not high.variables.isdisjoint(
            top.variables
        ):
            return [factorial(top), reciprocal(context, lower), reciprocal(context, top - lower)]
        case Atom("power", (base, exponent)) if k not in base.variables and (parts := linear_in(exponent, k)):
            if not high.variables.isdisjoint(substitute(exponent, {k: high - k}).variables):
                return [power(base, parts[0] * k), power(base, parts[1])]
    return [atom]


def convolution(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a finite sum."""
    if atom.operation != "sum" or atom.parts[2].whole is None or not (moving := atom.parts[3].variables):
        return None
    k, (low, high) = context.fresh("k", atom), atom.parts[2:]
    body, last = atom.at(k), high - low
    if not context.entails(nonnegative(last)):
        raise GaveUp("a sum may be empty")
    outer, first, second = ONE, ONE, ONE
    ((monomial, c),) = body.ordered
    for factor, e in (
        (f, e)
        for each, e in monomial
        for f in (_factors(context, each, k, high) if each.variables & moving else [each])
    ):
        if k not in factor.variables:
            outer *= power(factor, e)
        elif factor.variables.isdisjoint(moving):
            first *= power(substitute(factor, {k: k + low}), e)
        elif (mirrored := substitute(factor, {k: high - k})).variables.isdisjoint(moving):
            second *= power(mirrored, e)
        else:
            return None
    outer *= number(c)
    shifted = substitute(body, {k: k + low})
    plain = first * substitute(second, {k: last - k})
    moved = Equation(atom, sum_over(k, shifted, ZERO, last), laws.reindex(k, body, low, high, low, False, False))
    split = each_term(context, "sum", k, (ZERO, last), lambda here: rewritten(here, shifted, outer * plain))
    step = max(1, natural_step(k, first), natural_step(k, second))
    whole = _product(context, Generating(t, k, first), Generating(t, k, second), last, step)
    return combined(context, atom, outer * whole.right, moved.times(), split.times(), whole.times(outer))


def _product(context: Context, first: Generating, second: Generating, last: Term, step: int) -> Equation:
    t, k, both_series = first.t, first.n, first.whole * second.whole

    def terms(here: Context) -> Equation:
        a, b = first.at(here, k), second.at(here, last - k)
        return combined(here, a.right * b.right, a.left * b.left, a.times(-b.right), b.times(-a.left))

    spread = each_term(context, "sum", k, (ZERO, last), terms)
    cauchy = stated(
        context, spread.right, coefficient(t, last, both_series), series_laws.cauchy(t, last, first.whole, second.whole)
    )
    if step == 1:
        return chained(context, spread, cauchy)
    wide, inner = Generating(t, k, coefficient(t, k, both_series), step), power(t, step)
    halves = [
        each_term(context, "series", k, (), partial(as_composed, t=t, n=k, term=each.term, inner=inner)).reversed
        for each in dict.fromkeys((first, second))
    ]
    image = composed(t, first.whole, inner) * composed(t, second.whole, inner)
    apart = stated(context, wide.whole, image, series_laws.compose(t, both_series, inner))
    whole = inside(context, partial(coefficient, t, step * last), chained(context, apart, put(context, image, halves)))
    return chained(context, spread, cauchy, wide.at(context, last).reversed, whole)
