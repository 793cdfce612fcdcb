"""Takes an identity with Stirling numbers to generating functions, where induction would not end.

It is induction that proves a single sum of such numbers with hypergeometric weights. This is for a row inside another
sum, for rows of two triangles, for a convolution of two columns, and for a triangle that is written as a sum of powers.
"""

from verify.kernel.conditions import is_zero, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ANY_LETTER, ZERO, Atom, Condition, Term, substitute, subterms
from verify.prover.generating.operators import triangle_in
from verify.prover.generating.tidying import under
from verify.prover.induction.identities import seems_false
from verify.prover.insertion.leibniz import after
from verify.prover.insertion.runs import Run, solved_for
from verify.prover.power_series.equations import Equation, chained, proved, put, unchanged
from verify.prover.power_series.for_all_n import by_generating_function
from verify.prover.power_series.normal import new_letter
from verify.prover.stirling.arrays import COLUMN, ROW, Array
from verify.prover.stirling.rows import Entry, is_entry
from verify.prover.stirling.supports import with_ends
from verify.prover.tactics.context import Context, Line, Unproved


def _powers(whole: Atom) -> list[Term]:
    """The exponents of the powers such as (2j + 1)^n in a sum over j."""
    index, atoms = whole.parts[0], whole.parts[1].atoms if whole.operation == "sum" else ()
    pairs = (atom.parts for atom in atoms if atom.operation == "power")
    return [e for base, e in pairs if index in base.variables and index not in e.variables and len(e.variables) == 1]


def _inner_powers(body: Term) -> list[Atom]:
    return [atom for atom in body.atoms if atom.operation == "sum" and len(atom.variables) == 2 and _powers(atom)]


def _as_triangle(context: Context, whole: Atom) -> Equation:
    row = _powers(whole)[0]
    (n,), (k,) = row.variables, whole.variables - row.variables
    general = solved_for(substitute(whole, {k: COLUMN}), n, row, ROW)
    if general is None or (array := Array.guessed(context, general)) is None:
        return unchanged(whole)
    same = proved(context.only([nonnegative(ROW), nonnegative(COLUMN)]), general, array.as_call(context))
    line: Line = ["The inner sum is the entry of a triangle with a linear recurrence: ", (same.left, same.right), "."]
    context.search.noted(same.theorem, line)
    return same.at(context, {ROW: row, COLUMN: k})


def _named(context: Context, body: Term) -> Equation:
    """With a call in the place of each sum of n-th powers that is a triangle in n and one other variable."""
    return put(context, body, [_as_triangle(context, atom) for atom in _inner_powers(body)])


def _columns_in(whole: Atom) -> list[Atom]:
    """The entries whose row, but not column, moves with the index of the sum."""
    index, atoms = whole.parts[0], whole.parts[1].atoms if whole.operation == "sum" else ()
    return [a for a in atoms if is_entry(a) and index in a.parts[0].variables and index not in a.parts[1].variables]


def _as_coefficients(context: Context, term: Term, t: Atom) -> Equation:
    entries = filter(None, (Entry.of(context, atom) for atom in term.atoms))
    return put(context, term, [each.array.as_coefficient(context, t, each.row, each.column) for each in entries])


def _convolved(context: Context, term: Term, whole: Atom) -> Equation:
    """With the sum taken over both columns in full, and each entry as a coefficient."""
    run, t = Run.of(context, whole), new_letter(term)
    entries = [Entry.of(context, atom) for atom in run.body.atoms if is_entry(atom)]
    rows = {(each.row - substitute(each.row, {run.index: run.index - 1})).whole: each.row for each in entries if each}
    if not all(entries) or rows.keys() != {1, -1}:
        return unchanged(term)
    run, old = run.between(run.index - rows[1], run.index + rows[-1]), run
    if (same := with_ends(context, old, run.low, run.high)) is None:
        return unchanged(term)
    each = run.termwise(context, _as_coefficients(context.assuming(run.scope), run.body, t))
    step = put(context, term, [chained(context, same, each)])
    return chained(context, step, _as_coefficients(context, step.right, t))


def _by_series(context: Context, term: Term) -> Theorem:
    if (theorem := by_generating_function(context, is_zero(term))) is None:
        raise Unproved(is_zero(term))
    return theorem


def _has_hard_rows(term: Term) -> bool:
    rows = {atom: entry for atom in subterms(term) if (entry := triangle_in(atom)) and is_entry(entry)}
    nested = any(not atom.variables <= term.variables for atom in rows)
    return len(term.variables) == 1 and (nested or len({entry.label for entry in rows.values()}) > 1)


def _along_whole_row(context: Context, atom: Atom) -> Equation | None:
    """An end that moves with another variable makes edges, each of which would need an induction of its own."""
    entry = triangle_in(atom)
    if entry is None or not is_entry(entry) or atom.parts[3].variables <= (row := entry.parts[0]).variables:
        return None
    return with_ends(context, Run.of(context, atom), atom.parts[2], row) if atom.parts[2].whole is not None else None


def stirling_sums(context: Context, goal: Condition) -> Theorem | None:
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    sums = [atom for atom in term.atoms if atom.operation == "sum"]
    if not sums or ANY_LETTER in term.letters:
        return None
    if wider := [step for atom in sums if (step := _along_whole_row(context, atom))]:
        return after(context, put(context, term, wider), lambda here, rest: here.prove(is_zero(rest)))
    convolutions = [atom for atom in sums if len(_columns_in(atom)) == 2]
    explicit = [atom for atom in sums if _inner_powers(atom.parts[1])]
    if not (convolutions or explicit or _has_hard_rows(term)) or seems_false(context, term):
        return None
    if not convolutions and not explicit:
        return _by_series(context, term)
    named = (under(context, atom, _named) for atom in explicit)
    step = _convolved(context, term, convolutions[0]) if convolutions else put(context, term, filter(None, named))
    return None if step.is_trivial else after(context, step, _by_series)
