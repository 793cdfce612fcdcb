"""A sum over a family as a sequence in the size: its first values, its step, and induction on it."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, replace

from verify.kernel import families, insertion
from verify.kernel.conditions import at_most, equal, indicator, nonnegative, sequence
from verify.kernel.families import membership, over
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Term, number, substitute
from verify.prover.insertion.pieces import Simplifier
from verify.prover.insertion.runs import OBJECT, SIZE, replaced, solved_for
from verify.prover.power_series.equations import Equation, chained, combined
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction, apply, for_each
from verify.prover.tactics.context import Context

Earlier = Callable[[Mapping[Atom, Term]], Equation]
"""The induction hypothesis at SIZE - 1, with values for the other variables that may vary."""


@dataclass(frozen=True)
class Distribution:
    """The weight is in terms of OBJECT and SIZE. `others` are the family's further parameters."""

    name: str
    weight: Term
    others: tuple[Term, ...]

    @staticmethod
    def of(atom: Atom, families: Container[object] = insertion.GROWTHS) -> "Distribution | None":
        """So that the atom is its value at its own size."""
        if atom.operation != "over" or atom.label not in families or {OBJECT, SIZE} & atom.variables:
            return None
        weight, (size, *others) = atom.at(OBJECT), atom.parts[2:]
        weights = [] if size.variables & weight.variables else [weight]
        weights += filter(None, (solved_for(weight, each, size, SIZE) for each in sorted(size.variables)))
        found = (
            Distribution(str(atom.label), each, tuple(others)) for each in sorted(weights, key=_count_of_variables)
        )
        return next((each for each in found if each.at(size) is atom), None)

    @property
    def first_size(self) -> int:
        return insertion.FIRST_SIZES[self.name]

    def weight_at(self, size: Term) -> Term:
        return substitute(self.weight, {SIZE: size})

    def at(self, size: Term) -> Term:
        return over(self.name, OBJECT, self.weight_at(size), size, *self.others)

    def setting(self, context: Context, least: int) -> Context:
        """For any size from the least on."""
        return context.only([at_most(least, SIZE), *map(nonnegative, self.others)])

    def inside(self, context: Context, size: Term = SIZE) -> Context:
        return context.assuming(membership(self.name, OBJECT, size, *self.others))

    def termwise(self, context: Context, prove: Simplifier, size: Term = SIZE) -> Equation:
        """From an equation for the weight of each object."""
        rest = size, *self.others
        each = prove(self.inside(context, size), self.weight_at(size))
        general = for_each(context, OBJECT, membership(self.name, OBJECT, *rest), each.theorem)
        theorem = apply(context, infer.termwise("over", self.name, OBJECT, each.left, each.right, rest), general)
        return Equation(self.at(size), replace(self, weight=each.right).at(size), theorem)

    def grown(self, way: int, size: Term = SIZE) -> tuple["Distribution", Equation]:
        """That whose weight is the sum over the insertions, and its equality with this one at the next size."""
        larger = self.weight_at(size + 1)
        steps = replace(
            self, weight=insertion.over_insertions(self.name, way, OBJECT, larger, OBJECT, size, *self.others)
        )
        theorem = infer.grow(self.name, way, OBJECT, larger, size, self.others)
        return steps, Equation(self.at(size + 1), steps.at(size), theorem)

    def step(self, context: Context, way: int, prove: Simplifier) -> Equation:
        """From the sum at SIZE + 1 to one at SIZE. `prove` rewrites the sum over the insertions into an object."""
        steps, equation = self.grown(way)
        return chained(context, equation.at(context, {}), steps.termwise(context, prove))

    def listed(self, context: Context, size: int, way: int = 0) -> Equation:
        """The sum at a small size, written out."""
        context.search.spend(20 * 4**size)
        if size < self.first_size:
            rest = number(size), *self.others
            return Equation(
                self.at(rest[0]), ZERO, infer.termwise("over", self.name, OBJECT, self.weight_at(rest[0]), ZERO, rest)
            )
        if size > self.first_size:
            steps, equation = self.grown(way, number(size - 1))
            return chained(context, equation, steps.listed(context, size - 1, way))
        weight = self.weight_at(number(size))
        theorem = context.use(infer.seed(self.name, OBJECT, weight, self.others))
        first = sequence(families.i, indicator(equal(families.i, 1)) * self.first_size)
        return Equation(self.at(number(size)), substitute(weight, {OBJECT: first}), theorem)

    def by_induction(
        self,
        context: Context,
        least: int,
        value: Callable[[Term], Term],
        first: Theorem,
        step: Callable[[Context, Earlier], Theorem],
        varying: Sequence[Atom] = (),
    ) -> Equation:
        """That the sum is the value at each size from the least on."""
        setting, difference = self.setting(context, least), self.at(SIZE) - value(SIZE)
        induction = Induction.start(setting, equal(difference, 0), [SIZE, *varying], SIZE - least)

        def later(here: Context) -> Theorem:
            def earlier(others: Mapping[Atom, Term]) -> Equation:
                values = {SIZE: SIZE - 1, **others}
                sides = (substitute(side, values) for side in (self.at(SIZE), value(SIZE)))
                return Equation(next(sides), next(sides), here.use(induction.at(values)))

            return step(here, earlier)

        def earliest(here: Context) -> Theorem:
            fixed = replaced(here, difference, [Equation(SIZE, number(least), here.conclude(equal(SIZE, least)))])
            return combined(here, difference, ZERO, fixed.times(), (1, fixed.right, first)).theorem

        theorem = induction.finish(induction.context.cases(at_most(least + 1, SIZE), later, earliest))
        return Equation(self.at(SIZE), value(SIZE), theorem)


def _count_of_variables(term: Term) -> int:
    return len(term.variables)
