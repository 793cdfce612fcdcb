"""The series of the parts in one class, each with a value and with t to the power of its size.

Parts are told apart below a threshold, and from there on modulo a period. With the threshold 2 and the period 3, the
class of 1 has the series t, and that of 2 has t^2 / (1 - t^3). With the part itself for its value, the latter has the
sum of (2 + 3j) t^(2 + 3j). Each time, the coefficient of t^a is the value at a if a is in the class, and else 0.
"""

from typing import NamedTuple

from verify.kernel.arithmetic import floor, inverse
from verify.kernel.calculus import coefficient, outward, regular, series
from verify.kernel.conditions import at_most, both, choice, equal, indicator
from verify.kernel.logic import Theorem
from verify.kernel.splitting import ENTRY
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, number, substitute, variable
from verify.prover.automata.accumulators import congruent
from verify.prover.automata.linear.steps import at, by_induction, everywhere, switched
from verify.prover.tactics import infer
from verify.prover.tactics.context import GaveUp

_ROUND, _PLACE = variable("the round"), variable("the series", Sort.FORMULA)


class Classes(NamedTuple):
    """A class is named by its least part."""

    threshold: int
    period: int

    def test(self, least: int) -> Condition:
        if least < self.threshold:
            return equal(ENTRY, least)
        return both(at_most(least, ENTRY), congruent(ENTRY, least, self.period))

    def series(self, t: Term, least: int, value: Term) -> Term:
        if least < self.threshold:
            return t**least * substitute(value, {ENTRY: number(least)})
        if ENTRY not in value.variables:
            return t**least * value / (1 - t**self.period)
        if outward(value, t):
            raise GaveUp("the sum over the parts might not converge")
        return t**least * series(_ROUND, t ** (self.period * _ROUND) * self._in_round(least, value))

    def _in_round(self, least: int, value: Term) -> Term:
        return substitute(value, {ENTRY: least + self.period * _ROUND})

    def coefficients(self, t: Atom, least: int, value: Term) -> Theorem:
        """That the series is one in t, and what its coefficient at ENTRY is. The value is 1 or holds ENTRY."""
        whole = self.series(t, least, value)
        claim = equal(coefficient(t, ENTRY, whole), choice(self.test(least), value, ZERO))
        if least < self.threshold:
            lemmas = switched(substitute(value, {ENTRY: number(least)}), indicator(self.test(least)))
            lemmas.append(infer.replace(ENTRY, value, ENTRY, number(least)))
        else:
            lemmas = self._geometric(t, least, claim) if value == ONE else self._termwise(t, least, value)
        return infer.follows((), both(regular(t, whole), claim), [infer.homomorphism(whole, t), *lemmas])

    def _geometric(self, t: Atom, least: int, claim: Condition) -> list[Theorem]:
        """Each coefficient of 1 / (1 - t^period) but the first is the one a period before."""
        bottom, power = 1 - t**self.period, ENTRY - least
        lemmas = [
            infer.homomorphism(inverse(bottom), t),
            infer.law("inverse", bottom),
            infer.replace(_PLACE, coefficient(t, power, _PLACE), bottom * inverse(bottom), ONE),
            *(infer.law("no pole", t, k, inverse(bottom)) for k in (power, power - self.period)),
        ]
        return [*lemmas, by_induction((), ENTRY, claim, lambda assumed: [*lemmas, *at(assumed, ENTRY - self.period)])]

    def _termwise(self, t: Atom, least: int, value: Term) -> list[Theorem]:
        """At most one term of the sum has a given power of t."""
        power, there, shift = ENTRY - least, self._in_round(least, value), t ** (self.period * _ROUND)
        growing, only = infer.growing_series(t, power, _ROUND, shift * there), floor(power / self.period)
        meets, wanted = coefficient(t, power, shift), choice(self.test(least), value, ZERO)
        single = infer.pointwise(_ROUND, [(ONE, there * meets, ZERO, power), (-ONE, wanted, only, only)], True)
        grows = [infer.homomorphism(shift * there * t**-_ROUND, t)]
        terms = [*switched(there, meets), infer.replace(ENTRY, value, least + self.period * _ROUND, ENTRY)]
        return [
            growing,
            single,
            *(everywhere((), each, _ROUND, grows) for each in growing.hypotheses),
            *(everywhere((), each, _ROUND, terms) for each in single.hypotheses),
        ]
