"""Which parts a partition may have and how far apart they lie, as read from the filter on a composition.

`all(c[i] > c[i+1] for i in 1..len(c)-1) and all(a <= m for a in c)` has the gap 1 and the greatest part m.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.kernel.conditions import TRUE, as_condition, at_most, both, conjuncts, entry, equal, for_all, implies
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, number, substitute, variable
from verify.prover.induction.hypergeometric import offset
from verify.prover.insertion import pieces
from verify.prover.insertion.membership import lemmas_for
from verify.prover.insertion.runs import OBJECT, free_atoms, with_atoms
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context

PLACE, PART, NEXT = variable("i.place"), variable("a.part"), variable("b.part")
LENGTH = entry(OBJECT, ZERO)


@dataclass(frozen=True)
class Rules:
    """Each part lies in least..greatest, passes the test on PART, and exceeds the next by the gap or more."""

    gap: Term
    least: Term
    greatest: Term | None
    test: Condition

    def allows(self, part: Term) -> Condition:
        bounded = TRUE if self.greatest is None else at_most(part, self.greatest)
        return both(at_most(self.least, part), bounded, substitute(self.test, {PART: part}))

    def at(self, place: Term, last: Term, parts: Term = OBJECT) -> Condition:
        part = entry(parts, place)
        apart = implies(at_most(place, last - 1), at_most(entry(parts, place + 1) + self.gap, part))
        return implies(at_most(1, place, last), both(self.allows(part), apart))

    def up_to(self, last: Term, parts: Term = OBJECT) -> Condition:
        return for_all(PLACE, self.at(PLACE, last, parts))

    @staticmethod
    def read(context: Context, tests: Sequence[Atom]) -> "Rules | None":
        """A guess. Whoever uses it shows that it says what the conditions do."""
        local = [part for each in tests for part in conjuncts(_inside(context, each))]
        if any(OBJECT in each.variables for each in local):
            return None
        pairs = context.assuming(*(each for each in local if NEXT in each.variables))
        gaps = [-(each.parts[0] - PART + NEXT) for each in local if each.operation == "nonnegative"]
        gaps = [gap for gap in gaps if gap.variables.isdisjoint([PART, NEXT])] + [ONE]
        gaps = [gap for gap in gaps if pairs.entails(both(at_most(NEXT + gap, PART), at_most(0, gap)))]
        if not gaps:
            return None
        gap = next((gap for gap in gaps if context.entails(both(*(at_most(each, gap) for each in gaps)))), gaps[0])
        least, greatest, tests = ONE, None, []
        for each in (each for each in local if NEXT not in each.variables):
            slope, rest = (linear_in(each.parts[0], PART) if each.operation == "nonnegative" else None) or (ZERO, ZERO)
            if slope == ONE and least == ONE and context.entails(at_most(1, -rest)):
                least = -rest
            elif slope == -ONE and greatest is None:
                greatest = rest
            else:
                tests.append(each)
        return Rules(gap, least, greatest, both(*tests))


def universals(weight: Term) -> list[Atom]:
    return [atom for atom in free_atoms(weight) if atom.operation == "all" and OBJECT in atom.variables]


def _inside(context: Context, universal: Atom) -> Term:
    """What it says of one part, or of two neighbours, away from the ends."""
    here = context.only([at_most(2, PLACE, LENGTH - 2)])
    plain = pieces.repeated(here, universal.at(PLACE), pieces.deciding).right
    parts = sorted((a for a in free_atoms(plain) if a.operation == "entry"), key=lambda a: offset(a.parts[1]))
    return with_atoms(plain, dict(zip(parts, (PART, NEXT), strict=False)))


def follows(context: Context, wanted: Atom, given: Sequence[Atom], *lemmas: Theorem) -> Theorem:
    """One condition on every place from others, each taken at that place and its neighbours."""
    tests = [each for each in given if each.operation == "all"]
    near = [infer.specialize(each, [PLACE + number(j)]) for each in tests for j in (-1, 0, 1)]
    goal = as_condition(wanted.at(PLACE))
    return infer.generalize(
        PLACE, context.assuming(*given).conclude(goal, *near, *lemmas, *lemmas_for(context, goal)), ()
    )


def equivalent(context: Context, tests: Sequence[Atom], own: Atom) -> Theorem:
    ways = [follows(context, own, tests), *(follows(context, each, [own]) for each in tests)]
    return context.conclude(equal(both(*tests), own), *ways)
