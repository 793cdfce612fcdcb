"""The order in which the rewrites are tried."""

from collections.abc import Sequence

from verify.kernel.terms import Term
from verify.prover.induction import hypergeometric, products, ranges, recurrences
from verify.prover.induction.extractions import extractions
from verify.prover.induction.telescoping import Telescoping
from verify.prover.tactics.context import Context
from verify.prover.tactics.rewriting import Rewrite, Rule

PLAIN: list[Rule] = [
    hypergeometric.choices,
    hypergeometric.binomials,
    hypergeometric.quotients,
    ranges.empty_ranges,
    ranges.tests_inside,
    extractions,
    recurrences.with_derivatives(recurrences.first_cases),
    recurrences.with_derivatives(recurrences.lowering),
    products.splitting,
    ranges.peeling,
    ranges.shifting,
    hypergeometric.powers,
    hypergeometric.general_binomials,
    hypergeometric.vanishing_reciprocals,
    hypergeometric.factorials,
    hypergeometric.cancelling_factorials,
]
"""The rules that bring shifts to a common base."""


def squares(context: Context, terms: Sequence[Term]) -> list[Rewrite]:
    """The last rewrites of all, for the signs and roots that are left."""
    return list(hypergeometric.squares(context, sorted({atom for term in terms for atom in term.atoms})))


_INNER: list[Rule] = [*PLAIN, recurrences.across_rows, Telescoping(PLAIN, [*PLAIN, recurrences.across_rows], squares)]
DEEP: list[Rule] = [*PLAIN, recurrences.across_rows, Telescoping(PLAIN, _INNER, squares)]
"""With those that look for relations between sums."""
