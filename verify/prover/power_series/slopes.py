"""Takes the derivative of a sum over a family out of the sum again.

In normal form, the derivative of the sum of x^(peaks + valleys) is two sums, with peaks and with valleys as a factor.
Each has a harder weight than the sum from which they came. So that one becomes a coefficient of its series first, and
the derivative is taken of the series.
"""

from collections.abc import Iterator
from functools import partial, reduce

from verify.kernel.arithmetic import inverse
from verify.kernel.calculus import derivative, outward
from verify.kernel.terms import Atom, Term
from verify.prover.power_series.equations import Equation, chained, combined, inside, put, unchanged
from verify.prover.power_series.normal import from_source
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context

HIGHEST_ORDER = 2


def _derived(x: Atom, order: int, term: Term) -> Term:
    return reduce(lambda each, _: derivative(x, each), range(order), term)


def _sums(term: Term) -> list[Atom]:
    return [atom for atom in term.atoms if atom.operation == "over"]


def _present(term: Term) -> Iterator[tuple[Atom, Atom, int, Atom]]:
    """A sum, a letter and an order whose derivative stands in the term, with a sum that no lower one holds."""
    sums = _sums(term)
    for order in range(HIGHEST_ORDER, 0, -1) if len(sums) > 1 else ():
        for whole, x in [(each, x) for each in sums for x in outward(each)]:
            lower = {atom for j in range(order) for atom in _sums(_derived(x, j, whole))}
            if (new := [atom for atom in _sums(_derived(x, order, whole)) if atom not in lower]) and {*new} <= {*sums}:
                yield whole, x, order, new[0]


def outside_the_sums(context: Context, t: Atom, term: Term) -> Equation:
    for whole, x, order, atom in _present(term):
        parts = linear_in(_derived(x, order, whole), atom)
        if parts and all(each.is_unit for each in parts[0].atoms) and len(parts[0].monomials) == 1:
            if (found := from_source(context, t, whole)) is None:
                continue
            slope, scale = inside(context, partial(_derived, x, order), found), inverse(parts[0])
            step = put(context, term, [combined(context, atom, (slope.right - parts[1]) * scale, slope.times(scale))])
            return chained(context, step, outside_the_sums(context, t, step.right))
    return unchanged(term)
