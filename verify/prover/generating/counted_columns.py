"""The series down a column of counts, for every column at once.

Let F(k) be the sum of count(P in set_partitions(n) if len(P) = k) t^n / n!, and say that it is to be G^k / k!. With a
marker z, F(k) is the coefficient of z^k in the series of z^len(P). So it is enough that this series is the sum of
z^k G^k / k!, an equation with no k in it.
"""

from functools import partial

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import coefficient, series
from verify.kernel.conditions import at_most, either, is_zero, less, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, mapped, product, substitute
from verify.prover.generating.markers import MARKER, Column, apart_from
from verify.prover.generating.sifting import has_family, one_term
from verify.prover.insertion.runs import with_atoms
from verify.prover.power_series.equations import Equation, by_algebra, chained, chosen, inside, proved, put, stated
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import exact_quotient, factors, integers_of, linear_in
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context, Line


def _of_marked(context: Context, k: Atom, n: Atom, body: Term) -> Equation:
    """From the series of the coefficients to the coefficient of the series."""
    sides = series(n, coefficient(MARKER, k, body)), coefficient(MARKER, k, series(n, body))
    return stated(context, *sides, infer.coefficient_of_series(MARKER, k, n, body))


def _only_term(context: Context, k: Atom, j: Atom, body: Term) -> Equation:
    """For a series whose terms are 0 unless j = k."""
    here = context.assuming(nonnegative(j))
    ends = here.conclude(either(at_most(j, k), is_zero(body)), chosen(here.assuming(less(k, j)), body).theorem)
    rule = apply(context, infer.finite_series(j, body, k), for_each(context, j, nonnegative(j), ends))
    one = one_term(context, j, body, (ZERO, k), k)
    return chained(context, stated(context, series(j, body), one.left, rule), one)


def _factor_by_factor(atom: Atom) -> Term:
    """1 / (k! (1 - t)) as a product, whose series over k is then known."""
    if atom.operation != "inverse":
        return atom
    pieces = factors(atom.parts[0])
    rest = exact_quotient(atom.parts[0], product(power(*piece) for piece in pieces))
    return inverse(rest) * product(power(inverse(factor), e) for factor, e in pieces)


def _by_marker(context: Context, whole: Atom, n: Atom, column: Column, closed: Term) -> Theorem:
    k, j, body = column.k, context.fresh("j", whole, closed), whole.at(n)
    marked, formula = with_atoms(body, {column.atom: column.row}), substitute(closed * power(MARKER, k), {k: j})
    same = proved(apart_from(context, k, whole), series(n, marked), series(j, formula))
    links = (
        each_term(context, "series", n, (), lambda here: put(here, body, [column.equation(here)])),
        _of_marked(context, k, n, marked),
        inside(context, partial(coefficient, MARKER, k), same.at(context, {})),
        _of_marked(context, k, j, formula).reversed,
        _only_term(context, k, j, coefficient(MARKER, k, formula)),
    )
    line: Line = ["The series is the coefficient of ", power(MARKER, k), " in ", (same.left, same.right), "."]
    return context.search.noted(chained(context, *links).theorem, line)


def down_a_column_of_counts(context: Context, goal: Condition) -> Theorem | None:
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    wholes = [atom for atom in term.atoms if atom.operation == "series" and atom.variables]
    if len(wholes) != 1 or not has_family(whole := wholes[0]) or (parts := linear_in(term, whole)) is None:
        return None
    n = context.fresh("n", whole)
    counts = [atom for atom in whole.at(n).atoms if atom.operation == "over"]
    for k in (k for k in integers_of(whole) if len(counts) == 1 and context.entails(nonnegative(k))):
        column = Column.read(context, counts[0], k)
        if column and column.slope == 1 and k not in with_atoms(whole.at(n), {column.atom: column.row}).variables:
            closed = mapped(-parts[1] * inverse(parts[0]), _factor_by_factor)
            return by_algebra(
                context, term, [(parts[0], whole - closed, _by_marker(context, whole, n, column, closed))]
            )
    return None
