"""Adds up the coefficients of a letter y at an index and at every m-th place before it.

That is one coefficient of the product with 1 / (1 - y^m). For m = 5 and the index 3, it takes y^3, y^-2, y^-7 and so
on. With 1 / (1 - x y^m), each step back brings a factor x.
"""

from dataclasses import dataclass
from functools import partial

from verify.kernel.arithmetic import floor, inverse, power
from verify.kernel.calculus import coefficient
from verify.kernel.conditions import at_most, both, choice, equal, is_zero, leading, nonnegative
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Condition,
    Sort,
    Term,
    number,
    variable,
)
from verify.prover.power_series.equations import Equation, by_algebra, inside, put
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import law

_POWER, _PLACE = variable("k.sieve"), variable("f.sieve", Sort.FORMULA)


@dataclass(frozen=True)
class Sieve:
    """Takes the coefficient at an index, and with a period also those at each multiple of that before it."""

    y: Atom
    period: int
    ratio: Term = ONE
    """The factor for each period that it goes back. It is a unit."""

    @property
    def tail(self) -> Term:
        return inverse(1 - self.ratio * power(self.y, self.period)) if self.period else ONE

    def of(self, index: Term, term: Term) -> Term:
        return coefficient(self.y, index, self.tail * term)

    def passes(self, k: Term) -> Condition:
        """That it takes the power which lies so far before the index."""
        if not self.period:
            return is_zero(k)
        return both(nonnegative(k), equal(k, self.period * self.turns(k)))

    def turns(self, k: Term) -> Term:
        return floor(k * inverse(number(self.period)))

    def of_powers(self, context: Context, term: Term) -> Equation:
        """With a test for each coefficient of the tail."""
        atoms = [atom for atom in term.atoms if atom.operation == "coefficient" and atom.parts[2] in self.tail.atoms]
        general = partial(context.search.once, self, partial(self._of_tail, context.only(())))
        return put(context, term, [general().at(context, {_POWER: atom.parts[1]}) for atom in atoms])

    def _of_tail(self, context: Context) -> Equation:
        k, whole, (core,) = _POWER, inverse(self.tail) * self.tail, self.tail.atoms
        step = inside(context, partial(coefficient, self.y, k), Equation(whole, ONE, by_algebra(context, whole - 1)))
        scale, factor = inverse(number(leading(self.tail))), power(self.ratio, self.turns(k))
        left, right = coefficient(self.y, k, core), scale * choice(self.passes(k), factor, ZERO)
        induction = Induction.start(context, equal(left, right), [k], k + self.period)
        lemmas = [step.theorem, context.assuming(at_most(k, -1)).use(law("no pole", self.y, k, core))]
        if self.ratio != ONE:
            before = coefficient(self.y, k - self.period, core)
            values = ZERO, scale * factor * inverse(self.ratio)
            lemmas += [infer.replace(_PLACE, self.ratio * _PLACE, before, value) for value in values]
            lemmas.append(infer.replace(k, factor, k, ZERO))
        theorem = induction.context.conclude(induction.goal, *lemmas, induction.at({k: k - self.period}))
        return Equation(left, right, induction.finish(theorem))
