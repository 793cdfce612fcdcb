"""Entries of a triangle whose column moves with their row.

The partitions of n things into n - 1 blocks are one entry of the triangle that counts partitions by their blocks, and
the leading coefficient of H(n) is one of the triangle of its coefficients. Once the triangle has a recursive
definition, induction can follow the diagonal.
"""

from contextlib import suppress
from functools import partial
from itertools import pairwise

from verify.kernel.calculus import outward
from verify.kernel.conditions import at_most, conjuncts, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, number, substitute, subterms
from verify.prover.generating.guessing import WITH_THETA, Form
from verify.prover.generating.markers import Column
from verify.prover.generating.reversal import from_far_end
from verify.prover.generating.tables import Table, is_given_by_series
from verify.prover.generating.triangles import as_function, by_formula, triangle_of
from verify.prover.insertion.runs import solved_for
from verify.prover.power_series.equations import Equation, chained, proved, put, unchanged
from verify.prover.power_series.sums import each_term
from verify.prover.tactics.algebra import linear_in, replacing
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.signs import lower_bound

FARTHEST_DIAGONAL = 4
FOR_COUNTS = [Form(1, 1, 1), Form(2, 1, 1), Form(2, 2), Form(1, 2, 2), Form(3, 2, 1)]
"""Blocks of at least r elements make a recurrence go back r rows. A shorter one may fit too, but hides the edge."""


def _in_any_column(atom: Atom, k: Atom) -> tuple[Term, Term, Term] | None:
    """The atom with k for its column, the value of k that gives it back, and the index of its row."""
    match atom:
        case Atom("coefficient", (x, index, row)) if len(row.variables) == 1 and row.variables <= index.variables:
            parts = [each for each in subterms(row) if x in each.letters and each.variables == row.variables]
            if len(parts) == 1 and is_given_by_series(parts[0]) and outward(parts[0].parts[0], x):
                return atom.remade([x, k, row]), index, parts[0].parts[1]
            kinds = {each.operation for each in parts}
            if kinds.isdisjoint(("series", "coefficient", "power")) and kinds & {"call", "product"}:
                sizes = [each.parts[0] for each in parts if each.operation == "call"]
                return atom.remade([x, k, row]), index, sizes[0] if len(sizes) == 1 else min(row.variables)
        case Atom("over", (member, weight, size, *_)) if len(atom.variables) == 1 and size.variables:
            (n,), tests = atom.variables, (each.parts[0] for each in weight.atoms if each.operation == "if")
            for test in (part for each in tests for part in conjuncts(each) if part.operation == "zero"):
                if member in test.variables and (slope := number(test.parts[0].monomials.get(((n, 1),), 0))) != ZERO:
                    return replacing(atom, {test: is_zero(test.parts[0] + slope * (k - n))}), n, size
    return None


def _column(context: Context, atom: Atom, k: Atom) -> tuple[Context, Column, dict[Atom, Term]] | None:
    """A column for every k, the context in which it is read, and the values that give the atom back."""
    if (found := _in_any_column(atom, k)) is None:
        return None
    (general, index, size), m = found, context.fresh("m", atom, k)
    (n,) = general.variables - {k}
    here, values = context, {k: index}
    if (size - n).whole is None and size.sort is Sort.INTEGER and (low := lower_bound(context, size)) is not None:
        general = solved_for(general, n, size, m) or general
        here, values = context.assuming(at_most(low, m)), {k: index, m: size}
    return (here, column, values) if (column := Column.read(here, general.atoms[0], k)) else None


def _forms(column: Column) -> list[Form]:
    return FOR_COUNTS if column.count else WITH_THETA


def _as_call(context: Context, atom: Atom) -> Equation:
    k = context.fresh("k", atom)
    if atom.operation == "series" and any(_in_any_column(each, context.fresh("j", k)) for each in atom.at(k).atoms):
        return each_term(context, "series", k, (), partial(on_diagonals, term=atom.at(k)))
    found = _column(context, atom, k)
    return (
        step.at(context, found[2]) if found and (step := as_function(*found[:2], _forms(found[1]))) else unchanged(atom)
    )


def _as_fixed_coefficient(context: Context, atom: Atom) -> Equation:
    if (found := _column(context, atom, context.fresh("k", atom))) is None:
        return unchanged(atom)
    here, column, values = found
    if (known := triangle_of(here, column, _forms(column))) is None:
        return unchanged(atom)
    row, index = substitute(known[0], values), substitute(column.slope * column.k, values)
    if (step := from_far_end(context, known[1], row, index)) is None:
        return unchanged(atom)
    return chained(context, column.equation(here).at(context, values), step)


def with_reversed_rows(context: Context, term: Term) -> Equation:
    """For a lone entry on an edge that induction cannot follow. Two entries may be related by the recurrence."""
    entries = [atom for atom in term.atoms if _in_any_column(atom, context.fresh("k", atom))]
    return put(context, term, [_as_fixed_coefficient(context, atom) for atom in entries if len(entries) == 1])


def against_formula(context: Context, term: Term) -> Theorem | None:
    """For the coefficient of x^(n - 2k), say, and a formula in n and k: the row is read from its other end."""
    entries = [atom for atom in term.atoms if atom.operation == "coefficient" and len(atom.variables) == 2]
    if len(entries) != 1 or (found := _in_any_column(entries[0], j := context.fresh("j", term))) is None:
        return None
    general, index, n = found
    if not isinstance(n, Atom) or n not in index.variables or len(others := index.variables - {n}) != 1:
        return None
    if (parts := linear_in(term, entries[0])) is None or (column := Column.read(context, general.atoms[0], j)) is None:
        return None
    return by_formula(context, term, parts, column, min(others), index)


def on_diagonals(context: Context, term: Term) -> Equation:
    """With calls for such entries, also in the terms of a series."""
    return put(context, term, [_as_call(context, atom) for atom in term.atoms])


def of_diagonal(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a diagonal that is a polynomial, as stirling2(n, n - 1) is. Its own series is singular at 0."""
    if atom.operation != "call" or len(atom.parts) != 2 or len(atom.variables) != 1 or atom.letters:
        return None
    (n,), (row, column) = atom.variables, atom.parts
    if (gap := (row - column).whole) is None or not 0 <= gap <= FARTHEST_DIAGONAL or row.sort is not Sort.INTEGER:
        return None
    if (low := lower_bound(context, n)) is None:
        return None
    with suppress(GaveUp):
        table = Table(context, n, atom, low)
        differences, value, basis = [table[low + j] for j in range(2 * gap + 4)], ZERO, ONE
        for j in range(2 * gap + 1):
            value, basis = value + differences[0] * basis, basis * (n - low - j) / (j + 1)
            differences = [b - a for a, b in pairwise(differences)]
        if all(each == ZERO for each in differences):
            return proved(context, atom, value)
    return None
