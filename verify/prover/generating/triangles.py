"""Gives a triangle of counts, or of coefficients, a recursive definition, on which induction can work.

The first rows of count(P in list_partitions(n) if len(P) = k) suggest that

    C(n, k) = (n - 1 + k) C(n - 1, k) + C(n - 1, k - 1).

That is proved for all k at once, by a marker. So C is the function that this recurrence defines, and to compare it
with a formula takes no more combinatorics.
"""

from dataclasses import dataclass
from functools import cached_property, partial

from verify.kernel import logic
from verify.kernel.arithmetic import call, inverse, power
from verify.kernel.calculus import coefficient, holds
from verify.kernel.conditions import at_most, choice, equal
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Function, Sort, Term, number, separated, substitute, total, variable
from verify.prover.generating.guessing import WITH_THETA, Recurrence, guessed
from verify.prover.generating.markers import Column, for_all_columns
from verify.prover.generating.tables import Table
from verify.prover.power_series.equations import Equation, by_algebra, chained, chosen, inside, put, stated
from verify.prover.power_series.expansion import exponents
from verify.prover.power_series.normal import normal
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.notation import brief
from verify.prover.tactics.signs import lower_bound

ROW, COLUMN = variable("n.row"), variable("k.column")


@dataclass(frozen=True)
class Triangle:
    """The rows of the table, which depend on ROW, and the recurrence that they seem to obey."""

    table: Table
    row: Term
    z: Atom
    recurrence: Recurrence

    @cached_property
    def function(self) -> Function:
        letters = tuple(sorted(self.row.letters - {self.z}))
        rational = Sort.FORMULA if letters else Sort.RATIONAL
        return Function(f"C/{self.row.digest[:16]}", (Sort.INTEGER, Sort.INTEGER), rational, letters)

    @cached_property
    def steps(self) -> dict[tuple[int, int], Term]:
        """The weight of the entry at (ROW - i, COLUMN - j), by i and j."""
        found: dict[tuple[int, int], Term] = {}
        for (i, b), weight in self.recurrence.weights.items():
            for c, monomial in separated(weight, lambda atom: atom is self.z):
                j = exponents(self.z, monomial)[0].whole or 0
                found[i, j] = found.get((i, j), ZERO) + c * power(COLUMN - j, b)
        return {place: weight for place, weight in found.items() if place[0] and weight != ZERO}

    @cached_property
    def first_rows(self) -> range:
        return range(self.table.low, self.recurrence.start)

    @cached_property
    def support(self) -> Atom:
        """No step leads out of it."""
        pairs = [(n, e.whole or 0) for n in self.first_rows for e in exponents(self.z, self.table[n])] or [(0, 0)]
        left, right = min([0, *(j // i for i, j in self.steps)]), max([0, *(-(-j // i) for i, j in self.steps)])
        low, high = min(e - left * n for n, e in pairs), max(e - right * n for n, e in pairs)
        return at_most(left * ROW + low, COLUMN, right * ROW + high)

    def entry(self, n: Term, k: Term) -> Term:
        return coefficient(self.z, k, substitute(self.row, {ROW: n}))

    def define(self, context: Context) -> None:
        lower = total(weight * call(self.function, ROW - i, COLUMN - j) for (i, j), weight in self.steps.items())
        body = -lower * inverse(self.recurrence.lead)
        for n in reversed(self.first_rows):
            body = choice(at_most(ROW, n), coefficient(self.z, COLUMN, self.table[n]), body)
        context.search.define(self.function, (ROW, COLUMN), choice(self.support, body, ZERO))

    def proof(self, outer: Context) -> Theorem:
        """That the entries are the values of the function."""
        context, own = outer.only([at_most(self.table.low, ROW)]), self.entry(ROW, COLUMN)
        goal = equal(own, call(self.function, ROW, COLUMN))
        induction = Induction.start(context, goal, [ROW, COLUMN], ROW - self.table.low)
        lemmas = [self._step(induction, induction.context.assuming(at_most(self.recurrence.start, ROW)))]
        for n in map(number, self.first_rows):
            lemmas += [self._first(outer.only(()), n), logic.replace(ROW, goal, ROW, n)]
        return induction.finish(induction.context.conclude(goal, *lemmas))

    def _first(self, context: Context, n: Term) -> Theorem:
        row = self.table.proved(n.whole or 0)
        entry, value = inside(context, partial(coefficient, self.z, COLUMN), row), call(self.function, n, COLUMN)
        same = stated(context, entry.right, value, logic.unfold(context.theory, self.function, [n, COLUMN]))
        return chained(context, entry, same).theorem

    def _step(self, induction: Induction, context: Context) -> Theorem:
        own, whole, lead = self.entry(ROW, COLUMN), call(self.function, ROW, COLUMN), self.recurrence.lead
        places = [({ROW: ROW - i, COLUMN: COLUMN - j}, weight) for (i, j), weight in self.steps.items()]
        relation = lead * own + total(weight * substitute(own, place) for place, weight in places)
        if (shown := for_all_columns(context, relation, COLUMN)) is None:
            raise GaveUp("the recurrence of a triangle was not proved")
        multiples = [(inverse(lead), relation, shown)]
        for place, weight in places:
            earlier = Equation(substitute(own, place), substitute(whole, place), context.use(induction.at(place)))
            multiples.append((-weight * inverse(lead), earlier.left - earlier.right, earlier.theorem))

        def inside_support(here: Context) -> Theorem:
            step = self._unfolded(here, whole)
            return by_algebra(here, own - whole, [*multiples, step.times(-1)])

        def outside(here: Context) -> Theorem:
            calls = [whole, *(substitute(whole, place).atoms[0] for place, _ in places)]
            return by_algebra(here, own - whole, multiples, [self._unfolded(here, each) for each in calls])

        line: Line = ["The entries obey ", (relation, ZERO), ", which defines ", whole, "."]
        return context.search.noted(context.cases(self.support, inside_support, outside), line)

    def _unfolded(self, context: Context, whole: Atom) -> Equation:
        body = context.theory.definitions[self.function].body
        value = substitute(body, dict(zip((ROW, COLUMN), whole.parts, strict=True)))
        step = Equation(whole, value, logic.unfold(context.theory, self.function, whole.parts))
        while not (made := chosen(context, step.right)).is_trivial:
            step = chained(context, step, made)
        return step


def _defined(context: Context, row: Term, z: Atom, low: int) -> tuple[Triangle, Theorem]:
    table = Table(context.only(()), ROW, row, low)
    recurrence = guessed(table, WITH_THETA, z)
    if recurrence is None or holds(recurrence.lead, z):
        raise GaveUp(f"no recurrence was found for the coefficients of {brief(row, 80)}")
    triangle = Triangle(table, row, z, recurrence)
    triangle.define(context)
    return triangle, triangle.proof(context)


def as_function(context: Context, column: Column) -> Equation | None:
    """From the column's atom to a call. Its row must depend on just one integer."""
    if len(column.row.variables) != 1 or (n := min(column.row.variables)).sort is not Sort.INTEGER:
        return None
    if (low := lower_bound(context, n)) is None or low < 0:
        return None
    row, index = substitute(column.row, {n: ROW}), column.slope * column.k
    triangle, theorem = context.search.once(("triangle", row, low), partial(_defined, context, row, column.z, low))
    general = Equation(triangle.entry(ROW, COLUMN), call(triangle.function, ROW, COLUMN), theorem)
    return chained(context, column.equation(context), general.at(context, {ROW: n, COLUMN: index}))


def listed(context: Context, column: Column) -> Equation | None:
    """For a row at a number: from the column's atom to the tests that pick an entry of it."""
    if column.row.variables or (row := normal(context, column.row)).is_trivial:
        return None
    entry = inside(context, partial(coefficient, column.z, column.slope * column.k), row)
    return chained(context, column.equation(context), entry)


def without_columns(context: Context, term: Term, k: Atom) -> Equation:
    columns = [column for atom in term.atoms if k in atom.variables and (column := Column.read(context, atom, k))]
    return put(
        context, term, [step for each in columns if (step := listed(context, each) or as_function(context, each))]
    )
