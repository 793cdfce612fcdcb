"""Triangles with a linear recurrence, and the series down their columns.

Let T(n, k) = (a n + b k + c) T(n - 1, k) + d T(n - 1, k - 1). Then the sum of T(n, k) t^n / n! is F G^k / k!, where

    (1 - a t) G' = d + b G    and    (1 - a t) F' = (a + c) F.

For stirling2 that gives G = exp(t) - 1 and F = 1. With d k in the place of d, there is no k!. The recurrence is read
from the first values, and only the equation for the column is proved.
"""

from dataclasses import dataclass
from functools import partial

from flint import fmpq, fmpq_mat

from verify.kernel.arithmetic import call, factorial, inverse, power
from verify.kernel.calculus import coefficient, elementary
from verify.kernel.conditions import at_most, choice, equal, nonnegative
from verify.kernel.terms import ONE, ZERO, Atom, Function, Sort, Term, number, substitute, variable
from verify.prover.power_series.equations import Equation, by_algebra, inside, proved
from verify.prover.power_series.sums import Generating
from verify.prover.tactics.context import Context, Line
from verify.prover.tactics.values import NoValue, Values

ROW, COLUMN = variable("n.array"), variable("k.array")
ROWS_READ = 6
Weight = tuple[fmpq, fmpq, fmpq]
"""The factors of n, k and 1."""


@dataclass(frozen=True)
class Array:
    """`entry` is in terms of ROW and COLUMN. It seems to be `first` at (0, 0), and to obey the recurrence."""

    entry: Term
    first: fmpq
    above: Weight
    aside: Weight

    @staticmethod
    def guessed(context: Context, entry: Term) -> "Array | None":
        return context.search.once(("array", entry), partial(_guessed, context, entry))

    def as_call(self, context: Context) -> Term:
        """The entry of the triangle that the recurrence defines."""
        function = Function(f"T/{self.entry.digest[:16]}", (Sort.INTEGER, Sort.INTEGER), Sort.RATIONAL)
        above, aside = (number(a) * ROW + number(b) * COLUMN + number(c) for a, b, c in (self.above, self.aside))
        step = above * call(function, ROW - 1, COLUMN) + aside * call(function, ROW - 1, COLUMN - 1)
        body = choice(at_most(0, COLUMN, ROW), choice(equal(ROW, 0), number(self.first), step), ZERO)
        context.search.define(function, (ROW, COLUMN), body)
        return call(function, ROW, COLUMN)

    @property
    def has_series(self) -> bool:
        n, k, one = self.aside
        return not n and bool(k) != bool(one) and any(self.above[:2])

    @property
    def scale(self) -> Term:
        """What stands before the coefficient of t^ROW in F G^COLUMN."""
        return number(self.first) * factorial(ROW) * (ONE if self.aside[1] else inverse(factorial(COLUMN)))

    def series(self, t: Atom) -> tuple[Term, Term]:
        """F and G."""
        (a, b, c), d = self.above, number(sum(self.aside, fmpq(0)))
        logarithm = elementary("log", number(-a) * t) * number(-1 / a) if a else t

        def grown(rate: fmpq) -> Term:
            whole = a and (rate / a).q == 1
            return power(1 - number(a) * t, number(-rate / a)) if whole else elementary("exp", number(rate) * logarithm)

        return grown(a + c), d * ((grown(b) - 1) * number(1 / b) if b else logarithm)

    def as_coefficient(self, context: Context, t: Atom, row: Term, column: Term) -> Equation:
        """For an entry at a natural row and column."""
        general = context.search.once(("column", self, t), partial(self._column, context, t))
        return general.at(context, {ROW: row, COLUMN: column})

    def _column(self, context: Context, t: Atom) -> Equation:
        outer, (front, inner) = context.only([nonnegative(COLUMN)]), self.series(t)
        column = Generating(t, ROW, self.entry * inverse(factorial(ROW)))
        closed = proved(outer, column.whole, substitute(self.scale, {ROW: ZERO}) * front * power(inner, COLUMN))
        here = outer.assuming(nonnegative(ROW))
        entry, taken = column.weighted(here, ROW), inside(here, partial(coefficient, t, ROW), closed)
        value = factorial(ROW) * taken.right
        theorem = by_algebra(here, self.entry - value, [entry.times(), taken.times(factorial(ROW))])
        line: Line = ["The series down a column is ", (closed.left, closed.right), "."]
        return Equation(self.entry, value, context.search.noted(theorem, line))


def _guessed(context: Context, entry: Term) -> Array | None:
    values, places = Values(context.theory), [(n, k) for n in range(ROWS_READ) for k in range(n + 2)]
    try:
        table = {(n, k): values.of(entry, {ROW: fmpq(n), COLUMN: fmpq(k)}) for n, k in places}
    except NoValue:
        return None
    finally:
        context.search.spend(values.steps // 10)
    rows = [
        [*(factor * table.get((n - 1, k - j), 0) for j in (0, 1) for factor in (n, k, 1)), table[n, k]]
        for n, k in places
        if n
    ]
    reduced, rank = fmpq_mat(rows).rref()
    if rank != 6 or not reduced[5, 5] or not table[0, 0] or table[0, 1]:
        return None
    a, b, c, *aside = (reduced[at, 6] for at in range(6))
    return Array(entry, table[0, 0], (a, b, c), (aside[0], aside[1], aside[2]))
