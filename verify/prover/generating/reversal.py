"""The edge of a triangle whose recurrence leads away from it, so that induction cannot follow it.

The permutations of 2n + 1 with n peaks come from those of 2n with n - 1, and these from some of 2n - 1 with n - 2. So
let R(m) be row m read from its far end, the sum of z^(m - 1 - 2 peaks(p)). The triangle's recurrence becomes
R(m) = m z R(m - 1) + (1 - z^2) R'(m - 1), which has a generating function, and the edge is the constant term of R.
"""

from fractions import Fraction
from functools import partial

from verify.kernel.arithmetic import call, inverse, power
from verify.kernel.calculus import coefficient
from verify.kernel.conditions import at_most, choice
from verify.kernel.terms import ZERO, Function, Sort, Term, number, separated, substitute, total
from verify.prover.generating.markers import multiplied
from verify.prover.generating.triangles import COLUMN, ROW, Triangle
from verify.prover.power_series.equations import Equation, chained, chosen, combined, inside
from verify.prover.power_series.expansion import exponents
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in, replacing
from verify.prover.tactics.context import Context, Line

ROWS_SEEN = 6


def _distance(triangle: Triangle, rise: int, run: int) -> Term | None:
    """That of an entry from the edge with this slope, if there is such an edge and some step leads away from it."""
    if triangle.recurrence.order != 1 or triangle.recurrence.lead.constant is None:
        return None
    if not min(j for _, j in triangle.steps) * run < rise < max(j for _, j in triangle.steps) * run:
        return None
    rows = range(triangle.table.low, triangle.recurrence.start + ROWS_SEEN)
    ends = [
        max(run * (e.whole or 0) - rise * n for e in exponents(triangle.z, triangle.table[n]) or [ZERO]) for n in rows
    ]
    high = max(ends[: len(ends) // 2])
    return rise * ROW + high - run * COLUMN if high == max(ends) else None


def _reversed_row(triangle: Triangle, distance: Term, n: int) -> Term:
    z = triangle.z
    return total(
        c * power(z, substitute(distance, {ROW: number(n), COLUMN: exponents(z, monomial)[0]}))
        for c, monomial in separated(triangle.table[n], lambda atom: atom is z)
    )


def _in_reverse(triangle: Triangle, distance: Term) -> Equation:
    """From an entry to a coefficient of the reversed row."""
    z, lead, outer = triangle.z, triangle.recurrence.lead, triangle.table.context
    context, letters = (
        outer.assuming(at_most(triangle.recurrence.start, ROW)),
        tuple(sorted(triangle.row.letters | {z})),
    )
    function = Function(f"R/{(triangle.row * distance).digest[:16]}", (Sort.INTEGER,), Sort.FORMULA, letters)
    own, before, e = call(function, ROW), call(function, ROW - 1), context.fresh("e", distance)
    slope, rest = linear_in(distance, COLUMN) or (ZERO, ZERO)
    parts = [
        multiplied(
            context,
            z,
            distance,
            replacing(weight, {COLUMN: (e - rest) * inverse(slope)}),
            e,
            before * power(z, distance - substitute(distance, place)),
        )
        for place, weight in triangle.places
    ]
    body = later = -total(result for result, _ in parts) * inverse(lead)
    for n in reversed(triangle.first_rows):
        body = choice(at_most(ROW, n), _reversed_row(triangle, distance, n), body)
    context.search.define(function, (ROW,), body)
    unfolded = Equation(own, context.theory.definitions[function].body, infer.unfold(context.theory, function, [ROW]))
    while not (made := chosen(context, unfolded.right)).is_trivial:
        unfolded = chained(context, unfolded, made)
    step, formula = inside(context, partial(coefficient, z, distance), unfolded), coefficient(z, distance, own)
    obeys = combined(context, triangle.relation(formula), ZERO, step.times(lead), *(each.times() for _, each in parts))
    line: Line = ["Read from their far ends, the rows obey ", (own, later), "."]
    return Equation(triangle.entry(ROW, COLUMN), formula, outer.search.noted(triangle.equals(formula, obeys), line))


def from_far_end(context: Context, triangle: Triangle, row: Term, column: Term) -> Equation | None:
    """From the entry at a place that moves along the edge to a fixed coefficient."""
    if len(row.variables) != 1:
        return None
    run, rise = ((linear_in(each, min(row.variables)) or (ZERO, ZERO))[0].whole or 0 for each in (row, column))
    if min(run, rise) < 1 or (distance := _distance(triangle, *Fraction(rise, run).as_integer_ratio())) is None:
        return None
    general = context.search.once(("reversed", triangle.function, distance), partial(_in_reverse, triangle, distance))
    return general.at(context, {ROW: row, COLUMN: column})
