"""Entries of a triangle whose column moves with their row.

The partitions of n things into n - 1 blocks are one entry of the triangle that counts partitions by their blocks, and
the leading coefficient of H(n) is one of the triangle of its coefficients. Once the triangle has a recursive
definition, induction can follow the diagonal.
"""

from functools import partial

from verify.kernel.conditions import at_most, conjuncts, is_zero
from verify.kernel.terms import ZERO, Atom, Sort, Term, number, subterms
from verify.prover.generating.markers import Column
from verify.prover.generating.triangles import as_function
from verify.prover.insertion.runs import solved_for
from verify.prover.power_series.equations import Equation, put, unchanged
from verify.prover.power_series.sums import each_term
from verify.prover.tactics.algebra import replacing
from verify.prover.tactics.context import Context
from verify.prover.tactics.signs import lower_bound


def _in_any_column(atom: Atom, k: Atom) -> tuple[Term, Term, Term] | None:
    """The atom with k for its column, the value of k that gives it back, and the index of its row."""
    match atom:
        case Atom("coefficient", (x, index, row)) if len(row.variables) == 1 and row.variables <= index.variables:
            parts = [each for each in subterms(row) if x in each.letters and each.variables == row.variables]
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


def _as_call(context: Context, atom: Atom) -> Equation:
    k = context.fresh("k", atom)
    if atom.operation == "series" and any(_in_any_column(each, context.fresh("j", k)) for each in atom.at(k).atoms):
        return each_term(context, "series", k, (), partial(on_diagonals, term=atom.at(k)))
    if (found := _in_any_column(atom, k)) is None:
        return unchanged(atom)
    (general, index, size), m = found, context.fresh("m", atom, k)
    (n,) = general.variables - {k}
    here, values = context, {k: index}
    if (size - n).whole is None and size.sort is Sort.INTEGER and (low := lower_bound(context, size)) is not None:
        general = solved_for(general, n, size, m) or general
        here, values = context.assuming(at_most(low, m)), {k: index, m: size}
    column = Column.read(here, general.atoms[0], k)
    return step.at(context, values) if column and (step := as_function(here, column)) else unchanged(atom)


def on_diagonals(context: Context, term: Term) -> Equation:
    """With calls for such entries, also in the terms of a series."""
    return put(context, term, [_as_call(context, atom) for atom in term.atoms])
