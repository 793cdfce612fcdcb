"""The recurrence that takes the last part off a partition.

Let H(n, a) count the partitions of n whose last part is at least a. Those whose last part is a itself are, without it,
the partitions of n - a whose last part is at least a plus the gap. So H(n, a) = H(n, a + 1) + H(n - a, a + gap).

The kernel grows a composition only by 1 at a time: by a new last part 1, or in its last part. So the sum over those
that end in r is traced back in r steps, none of which touches the other parts.
"""

from dataclasses import dataclass
from functools import partial

from verify.kernel.arithmetic import inverse, power, product_over
from verify.kernel.conditions import (
    TRUE,
    as_condition,
    at_most,
    both,
    either,
    entry,
    equal,
    indicator,
    less,
    nonnegative,
)
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, substitute, variable
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.membership import lemmas_for, shown
from verify.prover.insertion.runs import OBJECT, SIZE, Run, free_atoms, replaced
from verify.prover.partitions.rules import LENGTH, PART, PLACE, Rules, follows
from verify.prover.power_series.equations import Equation, chained, chosen, combined, put
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction, apply
from verify.prover.tactics.context import Context

BOUND, PARTS, ENDING = variable("a.bound"), variable("k.parts"), variable("r.ending")
LAST = entry(OBJECT, LENGTH)


def compositions(weight: Term) -> Distribution:
    return Distribution("compositions", weight, ())


def about_size(context: Context) -> list[Theorem]:
    """The size of a composition is 0 if it has no part. Else it is at least the last part, and 1 for each other."""
    run = Run(PLACE, entry(OBJECT, PLACE), ONE, LENGTH)
    rule = infer.pointwise(PLACE, [(ONE, run.body, ONE, LENGTH - 1), (-ONE, ONE, ONE, LENGTH - 1)], False)
    each = [infer.generalize(PLACE, shown(context, as_condition(need.at(PLACE))), ()) for need in rule.hypotheses]
    positive = lemmas_for(context, at_most(1, LAST))
    return [run.empty().theorem, run.cut(LENGTH - 1).theorem, apply(context, rule, *each), *positive]


@dataclass(frozen=True)
class Partitions:
    """Each part has the weight `marker`. If they are `counted`, there are PARTS of them."""

    rules: Rules
    marker: Term
    counted: bool

    def passes(self, last: Term) -> Condition:
        """For the parts up to the last one given."""
        ends = either(equal(last, 0), at_most(BOUND, entry(OBJECT, last)))
        return both(self.rules.up_to(last), ends, equal(last, PARTS) if self.counted else TRUE)

    @property
    def sums(self) -> Distribution:
        return compositions(indicator(self.passes(LENGTH)) * power(self.marker, LENGTH))

    @property
    def of_empty(self) -> Term:
        return indicator(equal(PARTS, 0)) if self.counted else ONE

    def product(self, q: Atom, top: Term) -> Term:
        """Their series, if they are not counted, no part exceeds the top, and the gap is 0 or 1."""
        term = self.marker * indicator(self.rules.test) * power(q, PART)
        return product_over(PART, inverse(1 - term) if self.rules.gap == ZERO else 1 + term, BOUND, top)

    @property
    def shorter(self) -> dict[Atom, Term]:
        """The values of the variables once a last part BOUND is taken off."""
        return {SIZE: SIZE - BOUND, BOUND: BOUND + self.rules.gap, PARTS: PARTS - 1}

    @property
    def _ends_in(self) -> Condition:
        return both(at_most(1, LENGTH), equal(LAST, ENDING), self.passes(LENGTH - 1))

    @property
    def _ending(self) -> Distribution:
        return compositions(indicator(self._ends_in) * power(self.marker, LENGTH - 1))

    def none(self, context: Context, sums: Distribution, size: Term = SIZE) -> Equation:
        """For a sum whose filter no composition of the size passes."""

        def each(here: Context, weight: Term) -> Equation:
            lemmas = [*about_size(here), infer.specialize(self.rules.up_to(LENGTH), [LENGTH])]
            return _settled(here, weight, [], lemmas)

        return sums.termwise(context, each, size)

    def first(self, context: Context) -> Equation:
        """The sum at the size 0."""
        empty = self.sums.listed(context, 0)
        universals = [context.prove(atom) for atom in free_atoms(empty.right) if atom.operation == "all"]
        same = context.conclude(equal(empty.right, self.of_empty), *universals)
        return chained(context, empty, Equation(empty.right, self.of_empty, same))

    def _grown(self, context: Context, slots: Term, test: Condition, last: Term) -> Equation:
        """The two larger compositions have the other parts of the smaller. One has the test on these, and one fails."""
        lemmas, plain = about_size(context), chosen(context, slots)
        lengths = [atom for atom in free_atoms(plain.right) if atom.operation == "if" and atom.parts[2] is LENGTH]
        same = [Equation(atom, LENGTH, context.conclude(equal(atom, LENGTH), *lemmas)) for atom in lengths]
        plain, own = chained(context, plain, replaced(context, plain.right, same)), self.rules.up_to(last)
        for atom in (atom for atom in free_atoms(plain.right) if atom.operation == "all"):
            alike = equal(atom.at(PLACE), own.at(PLACE))
            if context.entails(alike, lemmas):
                each = infer.generalize(PLACE, context.conclude(alike, *lemmas), ())
                lemmas.append(
                    apply(context, infer.termwise("all", None, PLACE, atom.at(PLACE), own.at(PLACE), ()), each)
                )
        return chained(context, plain, _settled(context, plain.right, [indicator(test)], lemmas))

    def _without_ending(self, outer: Context) -> Equation:
        """From the sum over those that end in ENDING to that over what stands before."""
        context, ending = outer.assuming(nonnegative(SIZE), at_most(1, ENDING)), self._ending
        left, right, back = ending.at(SIZE), self.sums.at(SIZE - ENDING), {SIZE: SIZE - 1}
        goal, lower = equal(left, right), as_condition(substitute(self._ends_in, {ENDING: ENDING - 1}))

        def step(condition: Condition, test: Condition, last: Term) -> Theorem:
            grown = ending.step(context.assuming(condition), 0, partial(self._grown, test=test, last=last))
            return infer.instance(grown.theorem, list(back.items()))

        induction, sizes = Induction.start(context, goal, [SIZE, ENDING], SIZE), (equal(SIZE, 0), less(0, SIZE))
        lemmas = [step(both(equal(ENDING, 1), size), self.passes(LENGTH), LENGTH) for size in sizes]
        lemmas += [step(both(less(1, ENDING), size), lower, LENGTH - 1) for size in sizes]
        for sums, size in ((ending, SIZE), (self.sums, SIZE - ENDING)):
            lemmas.append(self.none(context.assuming(equal(SIZE, 0)), sums, size).theorem)
        lemmas.append(self.none(context.assuming(less(SIZE, ENDING)), self.sums, SIZE - ENDING).theorem)
        lemmas.append(induction.at({SIZE: SIZE - 1, ENDING: ENDING - 1}))
        return Equation(left, right, induction.finish(induction.context.conclude(goal, *lemmas)))

    def recurrence(self, context: Context) -> Equation:
        """From H(n, a) - H(n, a + 1) to what is left. The context settles whether BOUND is allowed as a part."""
        whole, rest = self.rules.up_to(LENGTH), self.rules.up_to(LENGTH - 1)
        higher, taken = {BOUND: BOUND + 1}, int(context.entails(self.rules.allows(BOUND)))
        values = {**self.shorter, SIZE: SIZE, ENDING: BOUND}
        tests = indicator(self.passes(LENGTH)) - substitute(indicator(self.passes(LENGTH)), higher)
        ends_in, factor = taken * substitute(indicator(self._ends_in), values), power(self.marker, LENGTH)

        def each(here: Context, weight: Term) -> Equation:
            near = [self.rules.at(LENGTH - j, LENGTH) for j in (0, 1)]
            lemmas = [follows(here, rest, [whole]), follows(here, whole, [rest, *near])]
            lemmas += [infer.specialize(whole, [LENGTH - j]) for j in (0, 1)]
            lemmas.append(infer.specialize(rest, [LENGTH - 1]))
            same = here.conclude(equal(tests, ends_in), *lemmas)
            return combined(here, weight, ends_in * factor, (factor, tests - ends_in, same))

        apart = compositions(tests * factor).termwise(context, each)
        if not taken:
            return apart
        general = context.search.once(("without ending", self), partial(self._without_ending, context.only(())))
        shorter = general.at(context, values)
        return combined(context, apart.left, self.marker * shorter.right, apart.times(), shorter.times(self.marker))


def _settled(context: Context, term: Term, tests: list[Term], lemmas: list[Theorem]) -> Equation:
    """With each filter in the term as 0, or else as one of the tests."""
    steps = []
    for atom in (atom for atom in term.atoms if atom.operation == "if"):
        value = next((each for each in tests if not context.entails(equal(atom, 0), lemmas)), ZERO)
        steps.append(Equation(atom, value, context.conclude(equal(atom, value), *lemmas)))
    return put(context, term, steps)
