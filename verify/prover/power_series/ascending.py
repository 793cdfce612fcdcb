"""Turns round a sum that is written in falling powers of a letter.

In normal form, the sum of a(k) x^(n - k) over 0..n is x^n times a sum with a pole, which has no value at x = 0. With
n - j for k it is the sum of a(n - j) x^j, and plainly a polynomial.
"""

from collections.abc import Sequence

from verify.kernel.arithmetic import sum_over
from verify.kernel.terms import ZERO, Term, substitute
from verify.prover.power_series.equations import Equation, put
from verify.prover.tactics import range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context
from verify.prover.tactics.signs import exponent_of


def ascending(context: Context, letters: Sequence[Term], term: Term) -> Equation:
    steps = []
    for atom in (atom for atom in term.atoms if atom.operation == "sum"):
        k, (low, high) = context.fresh("k", atom), atom.parts[2:]
        body = atom.at(k)
        slopes = ((linear_in(exponent_of(body, x.atoms[0]), k) or (ZERO, ZERO))[0] for x in letters)
        if any((slope.whole or 0) < 0 for slope in slopes):
            turned = sum_over(k, substitute(body, {k: high - k}), ZERO, high - low)
            steps.append(Equation(atom, turned, range_laws.reindex(k, body, low, high, high, True, False)))
    return put(context, term, steps)


def put_to_zero(substitution: Sequence[Term]) -> list[Term]:
    """The letters that a substitution replaces by 0."""
    return [x for x, value in zip(substitution[1::2], substitution[2::2], strict=True) if value == ZERO]
