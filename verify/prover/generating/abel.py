"""Abel's sums, whose terms have the index both in the base and in the exponent of a power.

The sum of binomial(n, k) x (x + k)^(k - 1) (y + n - k)^(n - k) is a convolution of two sequences, and Lagrange's
inversion gives the series of each. With (y - k)^(n - k) in it, the claim is first made with y + n for y.
"""

from verify.kernel.calculus import holds, outward, substituted
from verify.kernel.conditions import is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, substitute
from verify.prover.generating.operators import triangle_in
from verify.prover.induction.identities import seems_false
from verify.prover.insertion.runs import with_atoms
from verify.prover.power_series.equations import Equation, inside
from verify.prover.power_series.expansion import mapped_by
from verify.prover.power_series.for_all_n import by_generating_function
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context


def _powers(whole: Atom) -> list[Atom]:
    powers = (atom for atom in whole.parts[1].atoms if atom.operation == "power") if whole.operation == "sum" else ()
    return [atom for atom in powers if all(whole.parts[0] in part.variables for part in atom.parts)]


def _shift(whole: Atom) -> tuple[Atom, Term] | None:
    """A letter and what to add to it, so that a base which goes with n - k depends on that alone."""
    k, high = whole.parts[0].atoms[0], whole.parts[3]
    for base, exponent in (atom.parts for atom in _powers(whole)):
        last = substitute(base, {k: high})
        moving = last - substitute(last, dict.fromkeys(high.variables, ZERO))
        for y in outward(base) if moving != ZERO and (exponent + k - high).whole is not None else ():
            if (line := linear_in(base, y)) and line[0].whole in (1, -1) and not holds(moving, y):
                return y, -moving * line[0]
    return None


def _rows_against_power(term: Term) -> list[Atom]:
    """The sums along a triangle's row, if a power such as n^(n - 1) stands beside them."""
    powers = (atom.parts for atom in term.atoms if atom.operation == "power")
    beside = any(base.variables & exponent.variables for base, exponent in powers)
    return [atom for atom in term.atoms if beside and triangle_in(atom)]


def abel_sums(context: Context, goal: Condition) -> Theorem | None:
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    sums = [atom for atom in term.atoms if _powers(atom)] or _rows_against_power(term)
    if not sums or seems_false(context, term):
        return None
    if (shift := _shift(sums[0])) is None:
        return by_generating_function(context, goal)
    (y, amount), moved = shift, with_atoms(term, {shift[0]: shift[0] + shift[1]})
    if (theorem := by_generating_function(context, is_zero(moved))) is None:
        return None
    back = outward(term)[-1], y, y - amount
    image, zero = (
        mapped_by(context, moved, *back),
        inside(context, lambda f: substituted(f, *back), Equation(moved, ZERO, theorem)),
    )
    return context.ring(term, [zero.times(), image.times(-1)])
