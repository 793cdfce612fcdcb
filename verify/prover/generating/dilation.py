"""Descents together with the major index, where an insertion multiplies a letter by q.

Let A(n, t) add up t^descents q^major_index. The insertions into one permutation show that

    (1 - q) A(n + 1, t) = (1 - t q^(n + 1)) A(n, t) - q (1 - t) A(n, t q).

So a claim about A(n, t) is made with t q^m for t, and then follows by induction on n if its other side obeys the same.
The coefficient of t^k in that equation is the recurrence for the permutations with k descents.
"""

from dataclasses import dataclass, replace
from functools import partial

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import coefficient
from verify.kernel.conditions import at_most, equal, indicator, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, separated, substitute, total, variable
from verify.prover.generating.markers import MARKER, Column
from verify.prover.generating.ratios import between_series
from verify.prover.insertion import pieces
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.leibniz import after
from verify.prover.insertion.mahonian import added_up
from verify.prover.insertion.runs import OBJECT, SIZE, replaced, with_atoms
from verify.prover.power_series.equations import Equation, by_algebra, chained, fraction, inside, put
from verify.prover.power_series.for_all_n import from_on
from verify.prover.power_series.tactics import series_letter
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of, linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.rewriting import away_from_edges
from verify.prover.tactics.signs import lower_bound
from verify.prover.words.cores import MajorIndex

SHIFT = variable("m.dilation")
NO_STEP = "an insertion does more than multiply a letter by q"


@dataclass(frozen=True)
class Step:
    """For SIZE >= 1, the sum at SIZE + 1 is `kept` times that at SIZE, plus `moved` times that with q^count more."""

    equation: Equation
    kept: Term
    moved: Term

    @staticmethod
    def of(context: Context, sums: Distribution, q: Term, count: Term) -> "Step":
        factors: list[Term] = []

        def each(here: Context, slots: Term) -> Equation:
            added, more = added_up(here, sums.weight, slots), power(q, count)
            ratio = pieces.repeated(
                here, added.right * inverse(sums.weight), pieces.deciding, pieces.in_runs, pieces.aligning
            )
            top, bottom = fraction(here, ratio.right)
            parts = {monomial: c * inverse(bottom) for c, monomial in separated(top, lambda a: OBJECT in a.variables)}
            if parts.keys() != {ONE, more} or OBJECT in bottom.variables:
                raise GaveUp(NO_STEP)
            factors.extend((parts[ONE], parts[more]))
            value = (parts[ONE] + parts[more] * more) * sums.weight
            return Equation(slots, value, by_algebra(here, slots - value, [added.times(), ratio.times(sums.weight)]))

        return Step(sums.step(sums.setting(context, 1), 0, each), *factors)


def _with_major_index(sums: Distribution | None, t: Atom) -> tuple[Term, Term] | None:
    """q and the count, if the weight is t^count q^major_index."""
    if sums is None or sums.name != "permutations" or not all(atom.is_unit for atom in sums.weight.atoms):
        return None
    q = with_atoms(sums.weight, {MajorIndex.statistic(SIZE): ONE}) * inverse(
        with_atoms(sums.weight, {MajorIndex.statistic(SIZE): ZERO})
    )
    counts = [atom.parts[1] for atom in sums.weight.atoms if atom.operation == "power" and atom.parts[0] is t]
    fits = len(counts) == 1 and q.letters and not q.variables and t not in q.letters
    return (
        (q, counts[0]) if fits and sums.weight == power(t, counts[0]) * power(q, MajorIndex.statistic(SIZE)) else None
    )


def against_series(context: Context, goal: Condition) -> Theorem | None:
    """For an equation such as Carlitz's."""
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    atoms = [atom for atom in term.atoms if atom.operation == "over"]
    if len(atoms) != 1 or len(term.variables) != 1 or (t := series_letter(term)) is None:
        return None
    (n,), sums = term.variables, Distribution.of(atoms[0])
    if sums is None or (found := _with_major_index(sums, t)) is None or (low := lower_bound(context, n)) is None:
        return None
    if (offset := (atoms[0].parts[2] - n).whole) is None or (parts := linear_in(term, atoms[0])) is None:
        return None
    q, count = found
    own, closed = (with_atoms(each, {t: t * power(q, SHIFT)}) for each in (atoms[0], -parts[1] * inverse(parts[0])))
    step = Step.of(context, replace(sums, weight=sums.weight * power(q, SHIFT * count)), q, count)
    start, size = max(low + 1, 2 - offset), {SIZE: n + offset - 1}
    earlier = [(substitute(c, size), {n: n - 1, SHIFT: SHIFT + j}) for j, c in enumerate((step.kept, step.moved))]
    later, relation = (
        context.assuming(at_most(start, n)),
        closed - total(c * substitute(closed, at) for c, at in earlier),
    )
    links = [step.equation.at(later, size).times(), (-1, relation, between_series(later, t, relation))]
    induction = Induction.start(context, equal(own, closed), [n, SHIFT], n - low)

    def general(here: Context) -> Theorem:
        return here.ring(
            own - closed,
            [*links, *((c, substitute(own - closed, at), here.use(induction.at(at))) for c, at in earlier)],
        )

    theorem = infer.instance(
        induction.finish(from_on(induction.context, own - closed, n, start, general)), [(SHIFT, ZERO)]
    )
    line: Line = [
        "With ",
        t * power(q, SHIFT),
        " for ",
        t,
        ", both sides obey ",
        (step.equation.left, step.equation.right),
        ".",
    ]
    return context.search.noted(
        by_algebra(context, term, [(parts[0], substitute(own - closed, {SHIFT: ZERO}), theorem)]), line
    )


def _by_count(context: Context, column: Column, q: Term, count: Term) -> Equation:
    """From the column's atom to those of the size before."""
    sums, k, size = Distribution.of(column.row.atoms[0]), column.k, column.atom.parts[2]
    assert sums is not None
    step = inside(
        context,
        partial(coefficient, MARKER, k),
        Step.of(context, sums, q, count).equation.at(context, {SIZE: size - 1}),
    )

    def pinned(atom: Atom) -> Equation:
        """Where the count is fixed, so is the power of q that it gives."""
        weight, counted = atom.at(OBJECT), substitute(count, {SIZE: size - 1})
        test = next(each.parts[0].atoms[0] for each in weight.atoms if each.operation == "if")
        slope, rest = linear_in(test.parts[0], counted.atoms[0]) or (ONE, ZERO)
        new = with_atoms(weight, {power(q, counted): power(q, -rest * slope)})

        def each(here: Context, _: Term) -> Equation:
            def yes(inner: Context) -> Theorem:
                same = replaced(inner, power(q, counted), [Equation(counted, -rest * slope, inner.conclude(test))])
                return inner.ring(weight - new, [same.times(weight * inverse(same.left))])

            def no(inner: Context) -> Theorem:
                return inner.ring(
                    weight - new, removals=[(indicator(test).atoms[0], inner.conclude(equal(indicator(test), 0)))]
                )

            return Equation(weight, new, here.cases(test, yes, no))

        return replace(sums, weight=weight).termwise(context, each, size - 1)

    dilated = [
        atom
        for atom in step.right.atoms
        if atom.operation == "over" and substitute(power(q, count), {SIZE: size - 1}).atoms[0] in atom.at(OBJECT).atoms
    ]
    return chained(context, column.equation(context), step, put(context, step.right, map(pinned, dilated)))


def by_columns(context: Context, goal: Condition) -> Theorem | None:
    """For a recurrence between the sums of q^major_index over the permutations with k descents."""
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    atoms = [atom for atom in term.atoms if atom.operation == "over" and atom.letters]
    for k in integers_of(*atoms) if len(atoms) > 1 else ():
        columns = list(filter(None, (Column.read(context, atom, k) for atom in atoms)))
        larger = [
            each for each in columns if all((each.atom.parts[2] - atom.parts[2]).whole in (0, 1) for atom in atoms)
        ]
        if len(columns) < len(atoms) or len(larger) != 1 or larger[0].slope != 1:
            continue
        if (found := _with_major_index(Distribution.of(larger[0].row.atoms[0]), MARKER)) is not None:

            def general(
                here: Context,
                found: tuple[Term, Term] = found,
                larger: Column = larger[0],
                columns: list[Column] = columns,
            ) -> Theorem:
                steps = [_by_count(here, each, *found) if each is larger else each.equation(here) for each in columns]
                step = put(here, term, steps)
                return after(here, step, lambda inner, rest: inner.prove(is_zero(rest)))

            return away_from_edges(
                context, [at_most(2, larger[0].atom.parts[2])], general, lambda edge: edge.prove(goal)
            )
    return None
