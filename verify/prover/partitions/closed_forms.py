"""The series of a kind of partition, proved by the recurrence on the last part.

With the gap d, those into k parts of at least a have the series q^(a k + d binomial(k, 2)) / (q; q)_k. If no part
exceeds m, a Gaussian binomial stands for the divisor. With any number of parts up to m, the series is the product over
the allowed j of 1 / (1 - x q^j), or for distinct parts of 1 + x q^j.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

from verify.kernel.arithmetic import binomial, call, inverse, power, product_over
from verify.kernel.calculus import coefficient
from verify.kernel.conditions import as_condition, at_most, both, choice, equal, less, negation, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, substitute, variable
from verify.prover.induction.recurrences import Q_BINOMIAL
from verify.prover.insertion.leibniz import after
from verify.prover.insertion.runs import SIZE
from verify.prover.partitions.last_part import BOUND, PARTS, Partitions
from verify.prover.partitions.rules import PART
from verify.prover.power_series.equations import Equation, chained, chosen, combined, inside, proved
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line

GAP, LEAST, GREATEST = variable("d.gap"), variable("l.least"), variable("m.greatest")


@dataclass(frozen=True)
class ClosedForm:
    """The rules are in the variables of this module, but for a gap that is a number."""

    context: Context
    kind: Partitions
    q: Atom

    @cached_property
    def series(self) -> Term:
        q, rules = self.q, self.kind.rules
        if not self.kind.counted:
            return self.kind.product(q, GREATEST)
        lowest = power(q, BOUND * PARTS + rules.gap * binomial(PARTS, number(2)))
        if rules.greatest is None:
            return choice(
                nonnegative(PARTS), lowest * inverse(product_over(PART, 1 - power(q, PART), ONE, PARTS)), ZERO
            )
        functions = [each for each in self.context.theory.definitions if each.name == Q_BINOMIAL]
        if not functions:
            raise GaveUp("partitions in a box are compared only with q_binomial")
        row = GREATEST - BOUND + rules.gap + (1 - rules.gap) * PARTS
        inner = choice(at_most(BOUND, GREATEST), lowest * call(functions[0], row, PARTS, q), ZERO)
        return choice(at_most(1, PARTS), inner, self.kind.of_empty)

    @property
    def _top(self) -> Term:
        """No part is greater."""
        return SIZE if self.kind.counted and self.kind.rules.greatest is None else GREATEST

    def _taken(self, context: Context, equation: Equation) -> Equation:
        return inside(context, partial(coefficient, self.q, SIZE), equation)

    def _first_terms(self, context: Context) -> list[Theorem]:
        """Where the bound is above the top, the coefficient is that of the empty partition."""
        constant = context if self._top is GREATEST else context.assuming(at_most(PARTS, 0))
        lemmas = []
        for test in (equal(self.kind.of_empty, 0), equal(self.kind.of_empty, 1)):
            if constant.allows(test):
                here = constant.assuming(test)
                lemmas.append(
                    self._taken(here, proved(here, self.series, chosen(here, self.kind.of_empty).right)).theorem
                )
        if self._top is SIZE:
            here = context.assuming(at_most(1, PARTS))
            plain = self._taken(here, chosen(here, self.series))
            _, order, rest = plain.right.atoms[0].parts
            signs = here.prove(nonnegative(BOUND * (PARTS - 1))), here.prove(nonnegative(SIZE - order - BOUND * PARTS))
            none = here.assuming(less(order, 0)).use(infer.law("no pole", self.q, order, rest))
            lemmas += [plain.theorem, *signs, none]
        return lemmas

    def _beyond(self, context: Context, gap: Term) -> Theorem:
        """For a negative size, or a bound above the top."""
        goal, sums, above = equal(gap, 0), self.kind.sums, context.assuming(less(self._top, BOUND))
        below = context.assuming(less(SIZE, 0))
        lemmas = [self.kind.none(here, sums).theorem for here in (below, above.assuming(at_most(1, SIZE)))]
        lemmas += [self.kind.first(context).theorem, below.use(infer.law("no pole", self.q, SIZE, self.series))]
        ends = context.assuming(negation(both(at_most(0, SIZE), at_most(BOUND, self._top))))
        return ends.conclude(goal, *lemmas, *self._first_terms(above))

    def equation(self) -> Equation:
        """From the sum to the coefficient, for any size."""
        kind, series = self.kind, self.series
        context = self.context.only([at_most(1, LEAST, BOUND), nonnegative(kind.rules.gap)])
        if kind.rules.greatest is None:
            context = context.assuming(at_most(SIZE, self._top))
        left, right = kind.sums.at(SIZE), coefficient(self.q, SIZE, series)
        goal, within = equal(left, right), (nonnegative(SIZE), at_most(BOUND, self._top))
        beyond = self._beyond(context, left - right)
        induction = Induction.start(context, goal, [SIZE, BOUND, PARTS], SIZE + self._top - BOUND)
        later, lemmas = induction.context.assuming(*within), [beyond]
        places = {BOUND: BOUND + 1}, kind.shorter
        zeros = [substitute(left - right, at) for at in places]
        earlier = [
            later.conclude(equal(zero, 0), induction.at(at), infer.instance(beyond, list(at.items())))
            for zero, at in zip(zeros, places, strict=True)
        ]
        for test in (kind.rules.allows(BOUND), negation(kind.rules.allows(BOUND))):
            if (here := context.assuming(*within)).allows(test):
                here = here.assuming(test)
                factor = kind.marker * int(here.entails(kind.rules.allows(BOUND)))
                shorter = factor * power(self.q, BOUND) * substitute(series, kind.shorter)
                longer = series - substitute(series, places[0])
                step = self._taken(here, Equation(longer, shorter, _by_cases(here, longer - shorter)))
                links = (
                    kind.recurrence(here).times(),
                    step.times(-1),
                    (ONE, zeros[0], earlier[0]),
                    (factor, zeros[1], earlier[1]),
                )
                lemmas.append(combined(later.assuming(test), left, right, *links).theorem)
        line: Line = ["By induction on the last part, the partitions have the series ", series, "."]
        return Equation(
            left, right, context.search.noted(induction.finish(induction.context.conclude(goal, *lemmas)), line)
        )


def _by_cases(context: Context, term: Term) -> Theorem:
    """That the term is 0, with each choice in it made first."""
    if not (plain := chosen(context, term)).is_trivial:
        return after(context, plain, _by_cases)
    for atom in (atom for atom in term.atoms if atom.operation == "if"):
        return context.cases(as_condition(atom.parts[0]), *[partial(_by_cases, term=term)] * 2)
    return context.prove(equal(term, 0))


def as_coefficient(context: Context, kind: Partitions, q: Atom, size: Term, parts: Term, top: Term) -> Equation:
    """From the sum over the partitions of a kind to a coefficient.

    If they are counted, they have so many parts. If not, and their rules set no bound, a product ends at the top.
    """
    rules = kind.rules
    gap, greatest = (GAP if rules.gap.variables else rules.gap), (None if rules.greatest is None else GREATEST)
    general = replace(kind, rules=replace(rules, gap=gap, least=LEAST, greatest=greatest))
    known = context.search.once(("partitions", general, q), ClosedForm(context, general, q).equation)
    values = {SIZE: size, PARTS: parts, GAP: rules.gap, LEAST: rules.least, BOUND: rules.least}
    step = known.at(context, values | {GREATEST: top if rules.greatest is None else rules.greatest})
    return chained(context, step, chosen(context, step.right))
