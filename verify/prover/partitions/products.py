"""Infinite products, which the kernel sees as 1 plus the sum of the steps between their partial products.

Step k is a multiple of q^k. So the coefficient of q^n is that in the partial product with n + 1 factors.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import coefficient, regular
from verify.kernel.conditions import equal, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, product, substitute, variable
from verify.prover.insertion.runs import Run
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    carried,
    chained,
    combined,
    fraction,
    inside,
    part_of,
    stated,
)
from verify.prover.power_series.expansion import exponents, regular_by_atoms
from verify.prover.power_series.normal import narrowed
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context


@dataclass(frozen=True)
class Endless:
    """The product is 1 + `steps`. The run is that of its first k factors."""

    steps: Atom
    k: Atom
    run: Run
    inverted: bool = False
    """Whether it is the inverse of the product that is meant."""

    @staticmethod
    def of(context: Context, atom: Atom) -> "Endless | None":
        if atom.operation == "inverse" and isinstance(steps := atom.parts[0] - 1, Atom):
            found = Endless.of(context, steps)
            return found and replace(found, inverted=True)
        if atom.operation != "series" or not any(each.operation == "product" for each in atom.parts[1].atoms):
            return None
        body = atom.at(k := context.fresh("k.factors", atom))
        for run in (Run.of(context, each) for each in body.atoms if each.operation == "product"):
            if run.high - run.low + 1 == k and body == (run.at(run.high + 1) - 1) * run.term:
                return Endless(atom, k, run)
        return None

    def first(self, count: Term) -> Term:
        return substitute(self.run.term, {self.k: count})

    def _direct(self, context: Context, q: Atom, n: Term) -> Equation:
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

    def value(self, count: Term) -> Term:
        return inverse(self.first(count)) if self.inverted else self.first(count)

    def _rest(self, q: Atom, count: Term) -> Term:
        return (1 + self.steps - self.first(count)) * power(q, -count)

    def _rest_is_regular(self, outer: Context, q: Atom, count: Term) -> Theorem:
        """The product differs from its first m factors by a multiple of q^m."""
        k = outer.fresh("m.factors", self.steps)
        context, run = (
            narrowed(outer, self.steps).assuming(nonnegative(k)),
            self.run.between(self.run.low, self.run.low + k),
        )
        goal, step = regular(q, self._rest(q, k + 1)), self.steps.at(k) * power(q, -k)
        shifted, cut = q * self._rest(q, k + 1), run.cut(run.high - 1)
        same = combined(context, shifted, self._rest(q, k) - step, cut.times(-power(q, -k)))
        induction = Induction.start(context, regular(q, self._rest(q, k)), [k], k)
        given = context.assuming(induction.goal)
        closed = _closed(given, q, lambda f, g: f - g, self._rest(q, k), step)
        lemmas = carried(given, partial(regular, q), same, closed), self._direct(context, q, k).theorem
        longer = given.conclude(goal, infer.law("divisible", q, shifted), *lemmas)
        first = context.prove(regular(q, self.steps)), infer.replace(k, induction.goal, k, ZERO)
        later = infer.instance(longer, [(k, k - 1)]), induction.at({k: k - 1})
        theorem = induction.finish(induction.context.conclude(induction.goal, *first, *later))
        return outer.use(infer.instance(theorem, [(k, count)]))

    def coefficient(self, context: Context, q: Atom, n: Term) -> Equation:
        """From that of q^n in the value with n + 1 factors to that in the whole."""
        if not self.inverted:
            return self._direct(context, q, n)
        whole, part, rest = inverse(1 + self.steps), self.value(n + 1), self._rest(q, n + 1)
        gap, given = (part - whole) * power(q, -n - 1), context.assuming(regular(q, rest))
        same = Equation(gap, rest * whole * part, by_algebra(context, gap - rest * whole * part))
        closed = carried(
            given, partial(regular, q), same, _closed(given, q, lambda *fs: product(fs), rest, whole, part)
        )
        sides = coefficient(q, n, part), coefficient(q, n, whole)
        lemmas = closed, self._rest_is_regular(context, q, n + 1), infer.law("no pole", q, -ONE, gap)
        return Equation(*sides, context.conclude(equal(*sides), *lemmas))


def _closed(context: Context, q: Atom, operation: Callable[..., Term], *terms: Term) -> Theorem:
    """That a polynomial in power series is one, although their monomials may have poles."""
    names = [variable(f"f{at}.series", Sort.FORMULA) for at in range(len(terms))]
    general = infer.instance(infer.homomorphism(operation(*names), q), list(zip(names, terms, strict=True)))
    return part_of(context, regular(q, operation(*terms)), general)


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
