"""The source for infinite sums of n-th powers.

S(n) = sum((2k + 1)^n x^k) obeys S(n + 1) = 2x S(n)' + S(n), and so does n! times the coefficient of t^n in
exp(t) / (1 - x exp(2t)). The two agree at 0, and so everywhere.
"""

from functools import partial

from verify.kernel.arithmetic import factorial, inverse, power
from verify.kernel.calculus import coefficient, derivative, elementary, holds, outward
from verify.kernel.conditions import at_most, equal, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Term, mapped, substitute
from verify.prover.power_series.equations import Equation, by_algebra, chained, combined, fraction, inside
from verify.prover.power_series.expansion import of_derivative, wrapped
from verify.prover.power_series.for_all_n import from_on
from verify.prover.power_series.normal import narrowed, normal
from verify.prover.power_series.sums import Generating, by_coefficients
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import law


def power_sum(atom: Atom) -> tuple[Generating, Atom] | None:
    """The series and the power, for a sum over k of (a k + b)^n x^k times anything."""
    whole = Generating.read(outward(atom)[-1], atom) if atom.operation == "series" and outward(atom) else None
    if whole is None or whole.step != 1:
        return None
    for each in (each for each in whole.term.atoms if each.operation == "power"):
        base, exponent = each.parts
        form, parts = linear_in(base, whole.n), linear_in(whole.term, each)
        if form and parts and form[0] != ZERO and parts[1] == ZERO and whole.n not in exponent.variables:
            return whole, each
    return None


def power_sums(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The other factor must be free of n, and its own sum over k a rational function."""
    if holds(atom, t) or (found := power_sum(atom)) is None:
        return None
    whole, (base, exponent) = found[0], found[1].parts
    factor, form = (linear_in(whole.term, found[1]) or (ZERO, ZERO))[0], linear_in(base, whole.n) or (ZERO, ZERO)
    n, here = context.fresh("n", atom), narrowed(context, base, factor)
    general = Generating(whole.t, whole.n, factor * power(base, n))
    each = context.search.once((t, here.facts, general), partial(_for_every, here, t, n, general, *form))
    return each.at(context, {n: exponent})


def _for_every(outer: Context, t: Atom, n: Atom, sums: Generating, a: Term, b: Term) -> Equation:
    x, first = sums.t, normal(outer, substitute(sums.whole, {n: ZERO}))
    if any(each is not x and holds(each, x) for part in fraction(outer, first.right) for each in part.atoms):
        raise GaveUp("a sum of powers starts from no rational function")

    def stretched(part: Term) -> Term:
        return mapped(part, lambda each: x * elementary("exp", a * t) if each is x else each)

    def step(f: Term) -> Term:
        return a * x * derivative(x, f) + b * f

    top, bottom = fraction(outer, first.right)
    name = wrapped(outer, elementary("exp", b * t) * stretched(top) * inverse(stretched(bottom)))
    egf = name.left
    value = factorial(n) * coefficient(t, n, egf)
    induction = Induction.start(outer.assuming(nonnegative(n)), equal(sums.whole, value), [n], n)
    before, whole = {n: n - 1}, sums.whole

    def later(here: Context) -> Theorem:
        plain = outer.assuming(at_most(1, n))
        earlier = Equation(substitute(whole, before), substitute(value, before), here.use(induction.at(before)))
        recurs = by_coefficients(plain, x, whole, step(earlier.left))
        left, right = inside(outer, step, name), inside(outer, partial(derivative, t), name)
        same = Equation(left.right, right.right, by_algebra(outer, left.right - right.right))
        slope = chained(outer, left, same, right.reversed)
        links = inside(here, partial(coefficient, t, n - 1), slope), of_derivative(here, t, n - 1, egf).reversed
        lower, grown = chained(here, *links), inside(here, step, earlier)
        last = Equation(factorial(n), n * factorial(n - 1), law("factorial", n))
        multiples = lower.times(factorial(n - 1)), last.times(-coefficient(t, n, egf))
        return combined(here, whole, value, recurs.times(), grown.times(), *multiples).theorem

    return Equation(whole, value, induction.finish(from_on(induction.context, whole - value, n, 1, later)))
