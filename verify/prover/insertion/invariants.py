"""Linear inequalities between the statistics of each object, which every insertion keeps.

A Stirling permutation of order n has at most n - 1 ascents, since an insertion adds at most one. The kernel knows
growth only for sums, so the induction shows that the number of objects which break the inequality is 0.
"""

from dataclasses import dataclass

from verify.kernel.conditions import as_condition, equal, indicator, is_zero, less, nonnegative
from verify.kernel.families import membership, over
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, substitute, variable
from verify.prover.insertion import pieces
from verify.prover.insertion.growth import Distribution, Earlier
from verify.prover.insertion.leibniz import after, at_edge
from verify.prover.insertion.membership import lemmas_for
from verify.prover.insertion.powers import first_value
from verify.prover.insertion.runs import OBJECT, SIZE, Run
from verify.prover.power_series.equations import Equation, chosen
from verify.prover.power_series.transforms import LARGEST_LISTED
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context, Unproved
from verify.prover.tactics.signs import lower_bound


@dataclass(frozen=True)
class Invariant:
    """The sum counts the objects for which the term is negative."""

    sums: Distribution
    way: int = 0

    @property
    def test(self) -> Condition:
        return as_condition(self.sums.weight.atoms[0].parts[0])

    def for_object(self, context: Context) -> Theorem:
        """If the sum is 0, then OBJECT is not counted."""
        other, rest = variable("another object", OBJECT.sort), (SIZE, *self.sums.others)
        body, scope = substitute(self.sums.weight, {OBJECT: other}), membership(self.sums.name, other, *rest)
        each = for_each(context, other, scope, context.conclude(nonnegative(body)))
        return apply(context, infer.one_member(self.sums.name, other, body, OBJECT, rest), each)

    def none_inserted(self, context: Context, slots: Term) -> Theorem:
        """That a sum over insertions is 0. The context says that the smaller object is not counted."""
        if not isinstance(slots, Atom):
            zeros = [(atom, self.none_inserted(context, atom)) for atom in slots.atoms]
            return context.ring(slots, removals=zeros)
        if slots.operation == "sum":
            run = Run.of(context, slots)
            each = self.none_inserted(context.assuming(run.scope), run.body)
            return run.termwise(context, Equation(run.body, ZERO, each)).theorem
        if slots.operation != "if":
            raise Unproved(is_zero(slots))
        test = as_condition(slots.parts[0])
        if slots.parts[1].atoms:
            return context.cases(test, *[lambda here: after(here, chosen(here, slots), self.none_inserted)] * 2)
        return self.not_broken(context, slots)

    def not_broken(self, context: Context, broken: Atom) -> Theorem:
        """The same for the weight after one insertion."""
        if (test := as_condition(broken.parts[0])).operation != "nonnegative":
            raise Unproved(is_zero(broken))
        try:
            change = pieces.compared(context, test.parts[0] - self.test.parts[0])
        except pieces.Edge as edge:
            return at_edge(context, broken, edge.condition, self.none_inserted)
        return context.conclude(is_zero(broken), change.theorem, *lemmas_for(context, equal(change.right, 0)))

    def from_on(self, context: Context, least: int) -> Equation:
        sums, setting = self.sums, self.sums.setting(context, least)

        def each(here: Context, slots: Term) -> Equation:
            kept = here.conclude(is_zero(sums.weight), self.for_object(here))
            return Equation(slots, ZERO, apply(here, self.none_inserted(here.assuming(kept.conclusion), slots), kept))

        def step(here: Context, earlier: Earlier) -> Theorem:
            return apply(here, infer.instance(larger.theorem, [(SIZE, SIZE - 1)]), earlier({}).theorem)

        if (first := first_value(context, sums, least, self.way)).right != ZERO:
            raise Unproved(is_zero(first.left))
        larger = sums.step(setting.assuming(is_zero(sums.at(SIZE))), self.way, each)
        return sums.by_induction(context, least, lambda _: ZERO, first.theorem, step)


def kept_by_insertions(context: Context, term: Term, family: Atom, member: Atom) -> list[Theorem]:
    """Lemmas that show the term not to be negative, for a member of the family over which a sum runs."""
    broken = over(str(family.label), member, indicator(less(term, 0)), *family.parts[2:])
    sums = Distribution.of(broken) if isinstance(broken, Atom) else None
    if sums is None or (least := lower_bound(context, size := family.parts[2])) is None:
        return []
    if not sums.first_size <= least <= LARGEST_LISTED:
        return []
    invariant = Invariant(sums)
    none = context.search.once(("invariant", sums, least), lambda: invariant.from_on(context, least))
    own = invariant.for_object(sums.inside(sums.setting(context, least)))
    return [infer.instance(each, [(SIZE, size), (OBJECT, member)]) for each in (none.theorem, own)]
