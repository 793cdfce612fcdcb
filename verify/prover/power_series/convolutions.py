"""A convolution is a coefficient of a product.

sum(binomial(n, k) a(k) b(n - k) for k in 1..n) is n! times the coefficient of t^(n - 1) in A B, where A is the sum of
a(i + 1) t^i / (i + 1)!, and B that of b(j) t^j / j!.
"""

from functools import partial
from math import lcm

from flint import fmpq

from verify.kernel.arithmetic import factorial, floor, inverse, power, sum_over
from verify.kernel.calculus import coefficient, composed
from verify.kernel.conditions import at_most, nonnegative
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, number, substitute, subterms
from verify.prover.induction import ranges
from verify.prover.power_series.compositions import as_composed
from verify.prover.power_series.equations import Equation, chained, combined, inside, put, rewritten, stated
from verify.prover.power_series.sums import Generating, each_term
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import SHORT, Context, GaveUp
from verify.prover.tactics.infer import law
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


def _trimmed(context: Context, atom: Atom, k: Atom) -> Equation | None:
    """With the tests in the sum made, or without the terms at its end that a binomial makes 0."""
    body, (low, high) = atom.at(k), atom.parts[2:]
    for rewrite in ranges.tests_inside(context, [atom]):
        if all(map(context.entails, rewrite.conditions)):
            lead, rest = linear_in(rewrite.equation, atom) or (ONE, ZERO)
            return Equation(atom, -rest * inverse(lead), context.use(rewrite.proof(context)))
        if all(map(context.assuming(at_most(SHORT, high - low)).entails, rewrite.conditions)):
            raise GaveUp("a test in a sum turns on its first cases")
    for each in (each for each in body.atoms if each.operation == "binomial" and each.parts[0].sort is Sort.INTEGER):
        slope, rest = linear_in(each.parts[0] - each.parts[1], k) or (ZERO, ZERO)
        last = floor(rest * inverse(-slope)) if (slope.whole or 0) < 0 else high
        if (high - last).whole is not None or not context.entails(at_most(low - 1, last, high)):
            continue

        def beyond(here: Context, each: Atom = each) -> Equation:
            return put(here, body, [Equation(each, ZERO, here.use(law("binomial above", *each.parts)))])

        tail, kept = each_term(context, "sum", k, (last + 1, high), beyond), sum_over(k, body, low, last)
        cut = Equation(atom, kept + tail.left, infer.split_range(k, body, low, last, high, False))
        return combined(context, atom, kept, cut.times(), tail.times())
    return None


def modulus(n: Atom, term: Term) -> int:
    """That by which n has to be divided: in a floor, or to find where a sum with binomial(n, 2k) ends."""
    atoms = subterms(term)
    floors = (atom.parts[0].monomials.get(((n, 1),)) for atom in atoms if atom.operation == "floor")
    lower = (a.parts[1] for a in atoms if a.operation == "binomial" and (a.parts[0] - n).whole is not None)
    slopes = (c for each in lower if n not in each.variables for monomial, c in each.ordered if monomial)
    return lcm(*(int(c.q) for c in floors if c), *(int(c.p) for c in slopes))


def convolution(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a finite sum."""
    if atom.operation != "sum" or not (moving := atom.parts[3].variables):
        return None
    k, (low, high) = context.fresh("k", atom), atom.parts[2:]
    if (shorter := _trimmed(context, atom, k)) is not None or low.whole is None:
        return shorter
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
    moved = Equation(atom, sum_over(k, shifted, ZERO, last), range_laws.reindex(k, body, low, high, low, False, False))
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
        context, spread.right, coefficient(t, last, both_series), infer.cauchy(t, last, first.whole, second.whole)
    )
    if step == 1:
        return chained(context, spread, cauchy)
    wide, inner = Generating(t, k, coefficient(t, k, both_series), step), power(t, step)
    halves = [
        each_term(context, "series", k, (), partial(as_composed, t=t, n=k, term=each.term, inner=inner)).reversed
        for each in dict.fromkeys((first, second))
    ]
    image = composed(t, first.whole, inner) * composed(t, second.whole, inner)
    apart = stated(context, wide.whole, image, infer.compose(t, both_series, inner))
    whole = inside(context, partial(coefficient, t, step * last), chained(context, apart, put(context, image, halves)))
    return chained(context, spread, cauchy, wide.at(context, last).reversed, whole)
