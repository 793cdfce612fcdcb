"""The source for a sum along a row of Stirling or Lah numbers that the binomial theorem adds up.

j! stirling2(m, j) is m! times the coefficient of t^m in G^j, where G is exp(t) - 1. So the sum over j of
binomial(N, j) z^j j! stirling2(m, j) is m! times that in (1 + z G)^N. Where N and m grow together, as they do for
rooted trees by their leaves, Lagrange's inversion then gives the series.
"""

from collections.abc import Iterator
from functools import partial

from verify.kernel.arithmetic import binomial, call, factorial, inverse, power, sum_over
from verify.kernel.calculus import coefficient, elementary, holds
from verify.kernel.conditions import at_most, nonnegative
from verify.kernel.terms import ONE, ZERO, Atom, Function, Sort, Term, number, substitute, variable
from verify.prover.generating.operators import triangle_in
from verify.prover.generating.tables import Table
from verify.prover.induction.rules import PLAIN
from verify.prover.power_series.equations import Equation, chained, combined, inside, proved, rewritten
from verify.prover.power_series.sums import Generating, each_term
from verify.prover.tactics.algebra import clearing, linear_in
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.rewriting import Fractions, Plan

ROW, COLUMN, TOP = (variable(f"{name}.binomial") for name in "mjN")
BASE = variable("a.binomial", Sort.FORMULA)


def _columns(t: Atom) -> Iterator[tuple[list[int], Term]]:
    """The entries at (3, 1) and (4, 2), and the series G."""
    yield [1, 7], elementary("exp", t) - 1
    yield [2, 11], -elementary("log", -t)
    yield [6, 36], t * inverse(1 - t)


def _as_coefficient(context: Context, t: Atom, function: Function, g: Term) -> Equation:
    """From COLUMN! times the entry to ROW! times a coefficient."""
    outer, weight = context.only([nonnegative(COLUMN)]), factorial(COLUMN)
    column = Generating(t, ROW, call(function, ROW, COLUMN) * inverse(factorial(ROW)))
    here, closed = outer.assuming(nonnegative(ROW)), proved(outer, weight * column.whole, power(g, COLUMN))
    entry, taken = column.weighted(here, ROW), inside(here, partial(coefficient, t, ROW), closed)
    return combined(
        here, weight * entry.left, factorial(ROW) * taken.right, entry.times(weight), taken.times(factorial(ROW))
    )


def _ratio(context: Context, j: Atom, term: Term) -> tuple[Term, Term] | None:
    """z and N, if a step of j multiplies the term by z (N - j)."""
    terms = [substitute(term, {j: j + 1}), term]
    fractions = Fractions(context, terms, Plan.of(context, terms, PLAIN).rewrites)
    top, bottom = fractions.over_one_denominator(terms)[0]
    if (common := top.gcd(bottom)).is_zero():
        return None
    parts = linear_in(fractions.ring.term(top / common) * inverse(fractions.ring.term(bottom / common)), j)
    if parts is None or len(parts[0].monomials) != 1 or not all(atom.is_unit for atom in parts[0].atoms):
        return None
    size = -parts[1] * inverse(parts[0])
    return (-parts[0], size) if size.sort is Sort.INTEGER and size.variables else None


def of_binomial_row(context: Context, t: Atom, atom: Atom) -> Equation | None:
    if (entry := triangle_in(atom)) is None or len(entry.parts) != 2 or holds(atom, t):
        return None
    function, row, j = entry.label, entry.parts[0], context.fresh("j", atom)
    slope, rest = linear_in(entry.parts[1], atom.parts[0].atoms[0]) or (ZERO, ZERO)
    if slope.whole not in (1, -1) or not isinstance(function, Function) or entry.letters:
        return None
    weight, other = linear_in(atom.at((j - rest) * slope), call(function, row, j)) or (ZERO, ONE)
    if other != ZERO or (ratio := _ratio(context.assuming(at_most(0, j, row - 2)), j, weight)) is None:
        return None
    firsts = [Table(context, ROW, call(function, ROW, number(k)), 0)[m].whole for m, k in ((3, 1), (4, 2))]
    if (g := next((g for values, g in _columns(t) if values == firsts), None)) is None:
        return None
    (z, size), scale = ratio, clearing(ratio[0])
    if not context.entails(at_most(0, row)) or not context.entails(at_most(0, size)):
        raise GaveUp("a row of a triangle may be negative")
    front, factor = (
        substitute(weight, {j: ZERO}) * power(scale, -size),
        binomial(size, j) * power(z, j) * power(scale, size),
    )
    column = context.search.once(("as coefficient", t, function), partial(_as_coefficient, context, t, function, g))
    theorem = sum_over(COLUMN, binomial(TOP, COLUMN) * power(BASE, COLUMN), ZERO, TOP), power(1 + BASE, TOP)
    summed = proved(context.only([nonnegative(TOP)]), *theorem).at(context, {TOP: size, BASE: z * g})

    def each(here: Context) -> Equation:
        own = column.at(here, {ROW: row, COLUMN: j})
        apart = inside(here, partial(coefficient, t, row), rewritten(here, power(z, j) * power(g, j), power(z * g, j)))
        outside = factorial(row) * binomial(size, j) * power(scale, size)
        return combined(here, factor * own.left, outside * apart.right, own.times(factor), apart.times(outside))

    terms = each_term(context, "sum", j, (ZERO, size), each)
    whole = inside(context, lambda f: factorial(row) * power(scale, size) * coefficient(t, row, f), summed)
    joined = rewritten(context, power(scale, size) * summed.right, power(scale * (1 + z * g), size))
    value = chained(context, terms, whole, inside(context, lambda f: factorial(row) * coefficient(t, row, f), joined))
    return combined(
        context, atom, front * value.right, proved(context, atom, front * terms.left).times(), value.times(front)
    )
