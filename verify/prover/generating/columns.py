"""The series down a column of a triangle, by induction on the column.

From stirling2(n, k) = k stirling2(n - 1, k) + stirling2(n - 1, k - 1), the series F(k) of stirling2(n, k) t^n obeys
(1 - k t) F(k) = t F(k - 1). If a closed form obeys that too, and is right for k - 1, then its difference from F(k)
solves a linear equation, and is 0. An equation with no derivative is a recurrence for the terms of a double series.
"""

from dataclasses import dataclass
from functools import partial
from itertools import product

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import derivative, holds, outward, series
from verify.kernel.conditions import at_most, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, separated, substitute, total, variable
from verify.prover.generating.differential import (
    Summand,
    by_own_recurrence,
    columns_of,
    declare_by,
    from_recurrence,
    of_terms,
    solved,
    summed_relation,
)
from verify.prover.generating.guessing import Recurrence, dependence, theta
from verify.prover.generating.sifting import has_family
from verify.prover.generating.tables import Table
from verify.prover.induction.identities import by_rewriting
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    chained,
    combined,
    inside,
    proved,
    put,
    stated,
    unchanged,
)
from verify.prover.power_series.expansion import wrapped
from verify.prover.power_series.for_all_n import from_on
from verify.prover.power_series.normal import known_as, narrowed, normal
from verify.prover.power_series.sums import Generating, each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import degree, integers_of, linear_in, replacing
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.notation import brief
from verify.prover.tactics.signs import lower_bound

ROWS, COLUMNS = range(2, 9), 4
"""The entries from which a recurrence is guessed."""
LAST_COLUMN = 30
COLUMN = variable("k.column")


@dataclass(frozen=True)
class Neighbours:
    """For n >= 1 and k > low, the sum of weights[i, j] a(n - i, k - j) is 0, where a is the term of the series."""

    series: Generating
    k: Atom
    low: int
    weights: dict[tuple[int, int], Term]

    @staticmethod
    def guessed(context: Context, column: Generating, k: Atom, low: int) -> "Neighbours":
        n = context.fresh("n", column.whole)
        column = Generating(column.t, n, substitute(column.term, {column.n: n}))
        tables = {
            j: Table(context, n, substitute(column.term, {k: number(j)}), 0) for j in range(low, low + COLUMNS + 1)
        }
        points = list(product(ROWS, range(low + 1, low + COLUMNS + 1)))
        unknowns = [(i, j, factor) for factor in (ONE, k, n) for i, j in ((1, 1), (0, 1), (1, 0), (0, 0))]
        values = [
            [substitute(factor, {n: number(a), k: number(b)}) * tables[b - j][a - i] for a, b in points]
            for i, j, factor in unknowns
        ]
        for last in range(3, len(unknowns)):
            weights: dict[tuple[int, int], Term] = {}
            for at, c in (dependence(context.search, values[: last + 1], last) or {}).items():
                i, j, factor = unknowns[at]
                weights[i, j] = weights.get((i, j), ZERO) + c * factor
            if (0, 0) in weights:
                return Neighbours(column, k, low, weights)
        raise GaveUp(f"no recurrence between neighbours was found for {brief(column.term, 80)}")

    def _column(self, j: int) -> Generating:
        return Generating(self.series.t, self.series.n, substitute(self.series.term, {self.k: self.k - j}))

    def equation(self, context: Context) -> Equation:
        """From a combination of the series of this column and of the last to 0."""
        summands = [Summand(weight, self._column(j), i) for (i, j), weight in self.weights.items()]
        return summed_relation(context, self.series.n, summands, 1)

    def applied(self, j: int, whole: Term) -> Term:
        """What the equation does to the series of column k - j."""
        t, n = self.series.t, self.series.n
        return total(
            c * theta(t, whole * power(t, i), degree(monomial, n))
            for (i, column), weight in self.weights.items()
            for c, monomial in separated(weight, lambda atom: atom is n)
            if column == j
        )


def _column(t: Atom, atom: Atom, k: Atom) -> Generating | None:
    """If the atom is a series that runs down column k."""
    found = Generating.read(t, atom)
    if found is None or found.step != 1 or has_family(atom):
        return None
    return found if k in columns_of(found) else None


def down_a_column(context: Context, t: Atom, term: Term) -> Theorem | None:
    """For an equation between the series of column k and a term with no series in it."""
    wholes = [atom for atom in term.atoms if atom.operation == "series"]
    if len(wholes) != 1 or (parts := linear_in(term, whole := wholes[0])) is None:
        return None
    for k in integers_of(whole):
        if (column := _column(t, whole, k)) and (low := lower_bound(context, k)) is not None:
            closed = -parts[1] * inverse(parts[0])
            theorem = _by_induction(context, Neighbours.guessed(context, column, k, low), closed)
            return by_algebra(context, term, [(parts[0], whole - closed, theorem)])
    return None


def _by_induction(context: Context, found: Neighbours, closed: Term) -> Theorem:
    k, t, whole = found.k, found.series.t, found.series.whole
    induction = Induction.start(context, is_zero(whole - closed), [k], k - found.low)

    def later(here: Context) -> Theorem:
        plain, before = context.assuming(at_most(found.low + 1, k)), {k: k - 1}
        earlier = Equation(substitute(whole, before), substitute(closed, before), here.use(induction.at(before)))
        own, name = found.equation(plain), wrapped(plain, whole - closed)
        rest = own.left - found.applied(0, whole - closed) - found.applied(1, earlier.left - earlier.right)
        named = inside(plain, partial(found.applied, 0), name)
        links = named.times(), own.times(), inside(here, partial(found.applied, 1), earlier).times(-1)
        zero = combined(here, named.left, ZERO, *links, _is_zero(plain, rest).times(-1))
        given = plain.assuming(zero.theorem.conclusion)
        solves = by_own_recurrence(given, t, name, proved(given, zero.left, ZERO))
        return here.conclude(induction.goal, solves, zero.theorem)

    theorem = induction.finish(from_on(induction.context, whole - closed, k, found.low + 1, later))
    line: Line = ["Induction on ", k, ": both sides obey the equation that ties a column's series to the one before."]
    return context.search.noted(theorem, line)


def _is_zero(context: Context, term: Term) -> Equation:
    """Powers and products that end at k and at k - 1 are brought together before anything else is tried."""
    if (theorem := by_rewriting(context, term)) is None:
        plain = normal(context, term)
        theorem = by_rewriting(context, plain.right) or context.prove(is_zero(plain.right))
        return chained(context, plain, Equation(plain.right, ZERO, theorem))
    return Equation(term, ZERO, theorem)


def of_column(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for the series of a column that is given by a number. Its equation holds that of the one before."""
    if (found := Generating.read(t, atom)) is None or found.step != 1 or atom.variables or known_as(context, atom):
        return None
    entries = [each for each in found.term.atoms if each.operation == "call" and len(each.parts) > 1]
    if len(entries) != 1 or not 1 <= ((entry := entries[0]).parts[1].whole or 0) <= LAST_COLUMN:
        return None
    outer = context.only([at_most(1, COLUMN)])
    term = replacing(found.term, {entry: entry.remade([entry.parts[0], COLUMN, *entry.parts[2:]])})

    def find() -> Equation:
        return Neighbours.guessed(outer, Generating(t, found.n, term), COLUMN, 0).equation(outer)

    zero = context.search.once(("column", t, term), find).at(context, {COLUMN: entry.parts[1]})
    if derivative(t, atom) not in zero.left.atoms:
        return solved(context, zero, atom)
    declare_by(context, found, zero, 1)
    return None


def of_double_series(context: Context, atom: Atom) -> Equation | None:
    """For the sum over k of x^k times the series of column k. It is made known, or is a quotient."""
    k = context.fresh("k", atom) if atom.operation == "series" else None
    if k is None or not isinstance(inner := atom.at(k), Atom) or inner.operation != "series":
        return None
    n, outer = context.fresh("n", atom, k), narrowed(context, atom)
    for x, t in product(outward(atom), repeat=2):
        body = inner.at(n) * power(x, -k)
        if x is t or holds(body, x) or (column := _column(t, series(n, body).atoms[0], k)) is None:
            continue
        found = Neighbours.guessed(outer, column, k, 0)
        if any(found.series.n in weight.variables for weight in found.weights.values()):
            return None
        rule = infer.combine_series(n, [(power(x, k), body)])
        apart = each_term(
            outer, "series", k, (), partial(stated, left=inner, right=power(x, k) * column.whole, theorem=rule)
        )
        recurrence = Recurrence(k, None, {(j, 0): found.applied(j, ONE) for j in (0, 1)}, 1)
        zero = found.equation(outer.assuming(at_most(1, k)))
        rest = proved(outer.assuming(at_most(1, k)), zero.left - recurrence.of(column.whole), ZERO)
        holds_here = combined(
            outer.assuming(at_most(1, k)), recurrence.of(column.whole), ZERO, zero.times(), rest.times(-1)
        )
        value = from_recurrence(outer, Generating(x, k, column.whole), recurrence, holds_here)
        if value is None:
            return apart
        firsts = [of_terms(outer, t, each) or unchanged(each) for each in value.right.atoms]
        return chained(outer, apart, value, put(outer, value.right, firsts))
    return None
