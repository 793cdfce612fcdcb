"""Compares a sum over a family with an explicit sum, by a recurrence that both obey.

The first values of sum(binomial(n, k) binomial(n, k - 1) x^k / n for k in 1..n) suggest a recurrence of order 2.
Telescoping proves it for that sum, and a generating function proves it for the Dyck paths by their peaks.
"""

from verify.kernel.conditions import at_most, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, separated, substitute, subterms, total
from verify.prover.generating.guessing import PLAIN, guessed
from verify.prover.generating.sifting import has_family
from verify.prover.generating.tables import Table
from verify.prover.power_series.equations import proved
from verify.prover.power_series.for_all_n import from_on
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, Line
from verify.prover.tactics.rewriting import cancelled
from verify.prover.tactics.signs import lower_bound


def _has_source(atom: Atom) -> bool:
    return atom.operation == "substituted" or has_family(atom)


def by_common_recurrence(context: Context, term: Term) -> Theorem | None:
    explicit = total(c for c, families in separated(term, _has_source) if families == ONE)
    sums = [atom for atom in explicit.atoms if atom.operation == "sum"]
    if explicit == term or not sums or explicit.depth > 1 or any(a.operation == "call" for a in subterms(explicit)):
        return None
    if len(variables := integers_of(term)) != 1 or (low := lower_bound(context, n := variables[0])) is None:
        return None
    if (recurrence := guessed(Table(context, n, explicit, low), PLAIN[:5])) is None:
        return None
    later = context.assuming(at_most(recurrence.start, n))
    multiples = [proved(later, recurrence.of(side), ZERO).times() for side in (explicit, term - explicit)]
    induction = Induction.start(context, is_zero(term), [n], n - low)

    def step(here: Context) -> Theorem:
        earlier = [
            (-weight, substitute(term, {n: n - i}), here.use(induction.at({n: n - i})))
            for (i, _), weight in recurrence.weights.items()
            if i
        ]
        return cancelled(here, recurrence.lead, term, here.ring(recurrence.lead * term, [*multiples, *earlier]))

    theorem = induction.finish(from_on(induction.context, term, n, recurrence.start, step))
    line: Line = ["Both sides obey the recurrence ", (recurrence.of(explicit), ZERO), ", and they start alike."]
    return context.search.noted(theorem, line)
