"""Trades a series for a plainer one whose terms are the same from some index on.

The sum of t^n / (n + 20)! would take twenty integrals. But from the power 20 on, exp(t) has just these terms. So it is
exp(t) less its first twenty terms, over t^20. In the same way max(n - 40, 0) is n - 40 but for forty terms, and a row
of a triangle that stops one entry early is the whole row less that entry.
"""

from collections.abc import Iterator
from dataclasses import replace

from verify.kernel.arithmetic import power, sum_over
from verify.kernel.conditions import at_most
from verify.kernel.terms import ZERO, Atom, Sort, Term, number, separated, substitute, subterms, total
from verify.prover.power_series.equations import Equation, chosen, combined, put, unchanged
from verify.prover.power_series.shapes import LATEST_START, Shape, affine, first_regular_case, first_with_terms
from verify.prover.power_series.sums import Generating, by_residues
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import SHORT, Context

MOST_INTEGRALS = 4


def _agreeing(context: Context, whole: Generating, low: int, same: Equation, shift: int = 0) -> Equation:
    """For n >= low the equation takes the term to another. That is the term at n + shift of the new series."""
    t, n, step = whole.t, whole.n, whole.step
    moved = substitute(same.right, {n: n - shift})
    others = [replace(whole, term=c * row) for c, row in separated(moved, lambda atom: atom.operation == "sum")]

    def head(series: Generating, end: int) -> Term:
        return total(substitute(series.body, {n: number(j)}) for j in range(end))

    def equations(here: Context, m: Term, r: int) -> list[Equation]:
        own = [whole.anywhere(here, m - shift, r), *(other.at(here, m, r).reversed for other in others)]
        return own if r or m.whole is not None else [*own, same.at(here, {n: m - shift})]

    tail = total(other.whole - head(other, low + shift) for other in others)
    value = tail * power(t, -step * shift) + head(whole, low)
    scaled = (whole.whole - value) * power(t, step * shift)
    zero = by_residues(context, t, scaled, step, low + shift, equations)
    return combined(context, whole.whole, value, (power(t, -step * shift), scaled, zero))


def without_late_tests(context: Context, whole: Generating) -> Equation | None:
    """For terms with a test that changes its answer late."""
    if not SHORT < (low := first_regular_case(whole.n, whole.term)) <= LATEST_START:
        return None
    made = chosen(context.assuming(at_most(low, whole.n)), whole.term)
    return None if made.is_trivial else _agreeing(context, whole, low, made)


def started_earlier(context: Context, whole: Generating, sourced: Term) -> Equation | None:
    """For terms that, with their sequences as coefficients, have a divisor such as n + 20."""
    n = whole.n
    shapes = [Shape.of(n, monomial) for _, monomial in separated(sourced, lambda atom: n in atom.variables)]
    if not any(r > MOST_INTEGRALS and e < 0 for shape in shapes for r, e in shape.linear.items()):
        return None
    atoms = subterms(whole.term)
    indices = [part for a in atoms if a.operation in ("factorial", "binomial", "call", "over") for part in a.parts]
    indices += [atom.parts[0] - 1 for atom in atoms if atom.operation == "inverse"]
    forms = (affine(index, n) for index in indices if index.sort is Sort.INTEGER)
    shift = min((b // a for a, b in filter(None, forms) if a > 0), default=0)
    return _agreeing(context, whole, 0, unchanged(whole.term), shift) if 0 < shift <= LATEST_START else None


def _natural(k: Atom, body: Term) -> Iterator[Term]:
    """The terms that must not be negative if the body is to be an entry of its triangle."""
    for atom in (atom for atom in body.atoms if k in atom.variables):
        match atom:
            case Atom("binomial" | "call", (row, column, *_)) if max(row.sort, column.sort) is Sort.INTEGER:
                yield from (column, row - column)
            case Atom("factorial" | "call", (index, *_)) | Atom("inverse", (Atom("factorial", (index,)),)):
                yield index
            case Atom("inverse", (divisor,)):
                yield divisor - 1


def _whole_row(context: Context, atom: Atom) -> Equation:
    """From a sum that stops short of an end of its row to the longer sum, less the terms that it gains."""
    k, (low, high) = context.fresh("k", atom), atom.parts[2:]
    body = atom.at(k)
    forms = [form for each in _natural(k, body) if each.sort is Sort.INTEGER and (form := linear_in(each, k))]

    def gained(direction: int, end: Term) -> int:
        gaps = ((rest + slope * end).whole for slope, rest in forms if slope.whole == -direction)
        gap = min((each for each in gaps if each is not None), default=0)
        return gap if 0 < gap <= SHORT else 0

    first, last = low - gained(-1, low), high + gained(1, high)
    row = sum_over(k, body, first, last)
    if row == atom:
        return unchanged(atom)
    front, kept, back = (sum_over(k, body, *ends) for ends in ((first, low - 1), (first, high), (high + 1, last)))
    cuts = [
        (-1, row - kept - back, infer.split_range(k, body, first, high, last, False)),
        (-1, kept - front - atom, infer.split_range(k, body, first, low - 1, high, False)),
    ]
    return combined(context, atom, row - front - back, *cuts)


def with_whole_rows(context: Context, whole: Generating) -> Equation | None:
    low, rows = first_with_terms(whole.n, whole.term), [a for a in whole.term.atoms if a.operation == "sum"]
    here = context.assuming(at_most(low, whole.n))
    longer = put(here, whole.term, [_whole_row(here, row) for row in rows])
    return None if longer.is_trivial or longer.right == ZERO else _agreeing(context, whole, low, longer)
