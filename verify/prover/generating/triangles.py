"""Gives a triangle of counts, or of coefficients, a recursive definition, on which induction can work.

The first rows of count(P in list_partitions(n) if len(P) = k) suggest that

    C(n, k) = (n - 1 + k) C(n - 1, k) + C(n - 1, k - 1).

That is proved for all k at once, by a marker. So C is the function that this recurrence defines, and to compare it
with a formula takes no more combinatorics.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

from verify.kernel.arithmetic import call, inverse, power
from verify.kernel.calculus import coefficient, holds
from verify.kernel.conditions import FALSE, as_condition, at_most, both, choice, equal, is_zero, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Condition,
    Function,
    Sort,
    Term,
    number,
    separated,
    substitute,
    subterms,
    total,
    variable,
)
from verify.prover.generating.bounds import without_floor
from verify.prover.generating.guessing import WITH_THETA, Form, Recurrence, guessed
from verify.prover.generating.markers import Column, for_all_columns
from verify.prover.generating.sifting import has_family
from verify.prover.generating.tables import Table
from verify.prover.power_series.equations import (
    Equation,
    Multiple,
    by_algebra,
    chained,
    chosen,
    inside,
    proved,
    put,
    unchanged,
)
from verify.prover.power_series.expansion import exponents
from verify.prover.power_series.normal import normal
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import Induction, is_arithmetic
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.notation import brief
from verify.prover.tactics.rewriting import cancelled
from verify.prover.tactics.signs import lower_bound

ROW, COLUMN = variable("n.row"), variable("k.column")


@dataclass(frozen=True)
class Triangle:
    """The rows of the table, which depend on ROW, and the recurrence that they seem to obey."""

    table: Table
    row: Term
    z: Atom
    recurrence: Recurrence
    index: Term = COLUMN
    """The power of z whose coefficient stands at (ROW, COLUMN). Only `equals` takes any but COLUMN."""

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
        left, right = (
            min([0, *(j // i for i, j in self.steps)]),
            max([Fraction(0), *(Fraction(j, i) for i, j in self.steps)]),
        )
        rise, run = right.as_integer_ratio()
        low, high = min(e - left * n for n, e in pairs), max(run * e - rise * n for n, e in pairs)
        return both(at_most(left * ROW + low, COLUMN), at_most(run * COLUMN, rise * ROW + high))

    def entry(self, n: Term, k: Term) -> Term:
        return coefficient(self.z, k, substitute(self.row, {ROW: n}))

    @cached_property
    def places(self) -> list[tuple[dict[Atom, Term], Term]]:
        """Where each step comes from, and its weight."""
        slope, rest = linear_in(self.index, COLUMN) or (ONE, ZERO)
        moves = [(i, j + substitute(rest, {ROW: ROW - i}) - rest, weight) for (i, j), weight in self.steps.items()]
        return [
            ({ROW: ROW - i, COLUMN: COLUMN - j * inverse(slope)}, substitute(weight, {COLUMN: self.index}))
            for i, j, weight in moves
        ]

    def relation(self, entry: Term) -> Term:
        """What is 0 if these entries obey the recurrence."""
        return self.recurrence.lead * entry + total(weight * substitute(entry, place) for place, weight in self.places)

    @cached_property
    def recurs(self) -> Theorem:
        if self.index is not COLUMN:
            return infer.instance(replace(self, index=COLUMN).recurs, [(COLUMN, self.index)])
        context = self.table.context.assuming(at_most(self.recurrence.start, ROW))
        if (shown := for_all_columns(context, self.relation(self.entry(ROW, COLUMN)), COLUMN)) is None:
            raise GaveUp("the recurrence of a triangle was not proved")
        return shown

    def equals(self, formula: Term, obeys: Equation | None = None) -> Theorem:
        """That the entries are those of a formula in ROW and COLUMN, which obeys the recurrence too."""
        outer, own, lead = self.table.context, self.entry(ROW, self.index), self.recurrence.lead
        goal, later = equal(own, formula), at_most(self.recurrence.start, ROW)
        obeys = obeys or proved(outer.assuming(later), self.relation(formula), ZERO)
        induction = Induction.start(outer.assuming(at_most(self.table.low, ROW)), goal, [ROW, COLUMN], ROW)
        here = induction.context.assuming(later)
        multiples: list[Multiple] = [(ONE, self.relation(own), self.recurs), obeys.times(-1)]
        multiples += [(-c, substitute(own - formula, at), here.use(induction.at(at))) for at, c in self.places]
        lemmas = [cancelled(here, lead, own - formula, here.ring(lead * (own - formula), multiples))]
        for n in self.first_rows:
            entry = inside(
                outer, partial(coefficient, self.z, substitute(self.index, {ROW: number(n)})), self.table.proved(n)
            )
            same = proved(outer, entry.right, substitute(formula, {ROW: number(n)}))
            lemmas += [chained(outer, entry, same).theorem, infer.replace(ROW, goal, ROW, number(n))]
        return induction.finish(induction.context.conclude(goal, *lemmas))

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
            lemmas += [self._first(outer.only(()), n), infer.replace(ROW, goal, ROW, n)]
        return induction.finish(induction.context.conclude(goal, *lemmas))

    def _first(self, context: Context, n: Term) -> Theorem:
        row = self.table.proved(n.whole or 0)
        entry, value = inside(context, partial(coefficient, self.z, COLUMN), row), call(self.function, n, COLUMN)

        def same(here: Context) -> Theorem:
            return chained(here, entry, chosen(here, entry.right), self._unfolded(here, value).reversed).theorem

        return context.cases(as_condition(substitute(self.support, {ROW: n})), same, same)

    def _step(self, induction: Induction, context: Context) -> Theorem:
        own, whole, lead = self.entry(ROW, COLUMN), call(self.function, ROW, COLUMN), self.recurrence.lead
        places = self.places
        relation = self.relation(own)
        multiples = [(inverse(lead), relation, self.recurs)]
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
        step = Equation(whole, value, infer.unfold(context.theory, self.function, whole.parts))
        while not (made := chosen(context, step.right)).is_trivial:
            step = chained(context, step, made)
        return step


class Early(GaveUp):
    """The rows of a triangle are known only under this condition."""

    def __init__(self, condition: Condition) -> None:
        super().__init__("the first rows of a triangle were not found")
        self.condition = condition


def _recurrence(table: Table, z: Atom, forms: Sequence[Form]) -> Recurrence | None:
    """One whose newest row has no z beside it. Failing that, one whose entries also come from the next column."""
    shifted = None
    for recurrence in filter(None, (guessed(table, [form], z) for form in forms)):
        if not holds(recurrence.lead, z):
            return recurrence
        if shifted is None and not holds(recurrence.lead * inverse(z), z):
            shifted = replace(recurrence, weights={at: c * inverse(z) for at, c in recurrence.weights.items()})
    return shifted


def _defined(context: Context, row: Term, z: Atom, low: int, forms: Sequence[Form]) -> tuple[Triangle, Theorem]:
    table = Table(context.only(()), ROW, row, low)
    if (recurrence := _recurrence(table, z, forms)) is None:
        raise GaveUp(f"no recurrence was found for the coefficients of {brief(row, 80)}")
    triangle = Triangle(table, row, z, recurrence)
    triangle.define(context)
    return triangle, triangle.proof(context)


def triangle_of(
    context: Context, column: Column, forms: Sequence[Form] = WITH_THETA
) -> tuple[Atom, Triangle, Equation] | None:
    """The one integer on which the column's row depends, the triangle, and the equation from the atom to a call."""
    if len(column.row.variables) != 1 or (n := min(column.row.variables)).sort is not Sort.INTEGER:
        return None
    if (low := lower_bound(context, n)) is None or low < 0:
        return None
    row, index = substitute(column.row, {n: ROW}), column.slope * column.k
    find = partial(_defined, context, row, column.z, low, forms)
    triangle, theorem = context.search.once(("triangle", row, low, *forms), find)
    if not context.entails(first := at_most(triangle.table.low, n)):
        raise Early(first)
    general = Equation(triangle.entry(ROW, COLUMN), call(triangle.function, ROW, COLUMN), theorem)
    return n, triangle, chained(context, column.equation(context), general.at(context, {ROW: n, COLUMN: index}))


def as_function(context: Context, column: Column, forms: Sequence[Form] = WITH_THETA) -> Equation | None:
    return found[2] if (found := triangle_of(context, column, forms)) else None


def outside_the_rows(context: Context, term: Term, k: Atom) -> Theorem | None:
    """That a count is 0, since each step of its recurrence comes from another such count or has the weight 0."""
    column = Column.read(context, term, k) if isinstance(term, Atom) else None
    if column is None or (found := triangle_of(context, column)) is None:
        return None
    n, triangle, same = found
    whole = same.right.atoms[0]
    induction = Induction.start(context, is_zero(whole), [n, k], n - triangle.table.low)
    later = induction.context.assuming(at_most(triangle.recurrence.start, n))
    lemmas = [infer.unfold(context.theory, triangle.function, whole.parts)]
    for (i, j), general in triangle.steps.items():
        place = {n: n - i, k: k - j}
        weight = substitute(general, dict(zip((ROW, COLUMN), whole.parts, strict=True)))
        earlier = choice(at_most(0, n - i), substitute(whole, place), ZERO)
        scale = inverse(substitute(triangle.recurrence.lead, {ROW: n}))

        def product_is_zero(here: Context, a: Term = weight, b: Term = earlier, c: Term = scale) -> Theorem:
            zero, other = (a, b) if here.entails(is_zero(a)) else (b, a)
            return here.ring(a * b * c, [(other * c, zero, here.conclude(is_zero(zero), *lemmas))])

        lemmas.append(induction.at(place))
        lemmas.append(later.cases(is_zero(weight), product_is_zero, product_is_zero))
    zero = induction.finish(induction.context.conclude(is_zero(whole), *lemmas))
    return chained(context, same, Equation(whole, ZERO, zero)).theorem


def against_formula(context: Context, term: Term, k: Atom) -> Theorem | None:
    """For a count and a formula with no sum or call in it, if the range of k holds the whole row."""
    counts = [atom for atom in term.atoms if atom.operation == "over"]
    column = Column.read(context, counts[0], k) if len(counts) == 1 else None
    if column is None or column.slope != 1 or (parts := linear_in(term, column.atom)) is None:
        return None
    return by_formula(context, term, parts, column, k, k)


def by_formula(
    context: Context, term: Term, parts: tuple[Term, Term], column: Column, k: Atom, index: Term
) -> Theorem | None:
    """The term is linear, with these parts, in the column's entry at the index, which is linear in k and the row."""
    if parts[1] == ZERO or any(atom.operation in ("sum", "call", "over") for atom in subterms(*parts)):
        return None
    if (found := triangle_of(context, column)) is None or not term.variables <= {n := found[0], k}:
        return None
    triangle, value = found[1], -parts[1] * inverse(parts[0])
    slope, rest = linear_in(index, k) or (ZERO, ZERO)
    if not slope.whole or (linear_in(rest, n) or (n, n))[0].whole is None:
        return None
    if index is not k:
        triangle = replace(triangle, index=substitute(index, {n: ROW, k: COLUMN}))
    if any(place[COLUMN].sort is not Sort.INTEGER for place, _ in triangle.places):
        return None
    facts = [fact for fact in context.known if k in fact.variables and fact.variables <= {n, k} and is_arithmetic(fact)]
    guard = both(*(nonnegative(without_floor(f.parts[0])) if f.operation == "nonnegative" else f for f in facts))
    rows = range(triangle.table.low, triangle.recurrence.start + 3)
    powers = ((number(m), e) for m in rows for e in exponents(column.z, triangle.table[m]))
    filled = ((m, (e - substitute(rest, {n: m})) * inverse(slope)) for m, e in powers)
    if any(j.whole is not None and substitute(guard, {n: m, k: j}) is FALSE for m, j in filled):
        return None
    formula = substitute(choice(guard, value, ZERO), {n: ROW, k: COLUMN})
    same = Equation(triangle.entry(ROW, triangle.index), formula, triangle.equals(formula)).at(
        context, {ROW: n, COLUMN: k}
    )
    entry = column.equation(context) if index is k else unchanged(same.left)
    whole = chained(context, entry, same, chosen(context, same.right))
    line: Line = [
        "The counts and the formula both obey ",
        (triangle.relation(call(triangle.function, ROW, COLUMN)), ZERO),
    ]
    return context.search.noted(by_algebra(context, term, [whole.times(parts[0])]), [*line, ", and they start alike."])


def under_sums(context: Context, term: Term) -> Equation:
    """With calls for the counts in sums whose weights are more than powers, as those of no generating function are."""
    steps = []
    for atom in term.atoms if not any(atom.operation == "over" for atom in term.atoms) else ():
        if atom.operation == "sum" and has_family(atom):
            body = atom.at(k := context.fresh("k", atom))
            if any(each.operation in ("binomial", "product") and k in each.variables for each in body.atoms):
                steps.append(each_term(context, "sum", k, atom.parts[2:], partial(without_columns, term=body, k=k)))
    return put(context, term, steps)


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
