"""A series whose closed form has a product of n factors, by induction on n.

Let F(n) be the sum of q_binomial(n + k, k, q) t^k. It is to be 1 over the product of 1 - t q^i for i in 0..n. That
says (1 - t q^n) F(n) = F(n - 1), which holds coefficient by coefficient, and leaves n = 0.
"""

from verify.kernel.calculus import holds
from verify.kernel.conditions import at_most
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, substitute, subterms
from verify.prover.generating.sifting import has_family
from verify.prover.induction.rules import PLAIN
from verify.prover.power_series.for_all_n import from_on
from verify.prover.power_series.sums import term_by_term
from verify.prover.power_series.tactics import series_letter
from verify.prover.tactics.algebra import exact_quotient, factors, integers_of, linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.rewriting import Fractions, Plan, cancelled, conditions_of, vanishing
from verify.prover.tactics.signs import lower_bound


def between_series(context: Context, t: Atom, term: Term) -> Theorem:
    """That the term is 0. With its products cut alike, it must be a multiple of a linear relation between series."""
    plan = Plan.of(context, [term], PLAIN)
    fractions = Fractions(context, [term], plan.rewrites, signs=False)
    top, bottom = map(fractions.ring.term, fractions.of(term))
    linear = [f for f, _ in factors(top) if any(atom.operation == "series" for atom in f.atoms)] if top != ZERO else []
    if len(linear) != 1 or not all(map(context.entails, conditions_of(plan.rewrites))):
        raise GaveUp("the series at n and at n - 1 were not related")
    if (zero := term_by_term(context, t, linear[0])) is None:
        raise GaveUp("the series at n and at n - 1 were not related")
    scaled = vanishing(context, bottom * term, plan.rewrites, (exact_quotient(top, linear[0]), linear[0], zero))
    return cancelled(context, bottom, term, scaled)


def by_ratio(context: Context, goal: Condition) -> Theorem | None:
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    wholes = [atom for atom in term.atoms if atom.operation == "series"]
    if len(wholes) != 1 or has_family(term) or (t := series_letter(term)) is None:
        return None
    ends = (end for atom in subterms(term) if atom.operation == "product" and holds(atom, t) for end in atom.parts[2:])
    n = next((n for n in integers_of(*ends) if n in wholes[0].variables and n in term.variables), None)
    if n is None or (low := lower_bound(context, n)) is None or (parts := linear_in(term, wholes[0])) is None:
        return None
    later, before = context.assuming(at_most(low + 1, n)), substitute(term, {n: n - 1})
    closed = [parts[1], substitute(parts[1], {n: n - 1})]
    fractions = Fractions(later, closed, Plan.of(later, closed, PLAIN).rewrites, signs=False)
    new, old = fractions.over_one_denominator(closed)[0]
    lead, weight = (fractions.ring.term(each / new.gcd(old)) for each in (old, new))
    relation = lead * term - weight * before
    obeys, induction = between_series(later, t, relation), Induction.start(context, goal, [n], n - low)

    def step(here: Context) -> Theorem:
        earlier = weight, before, here.use(induction.at({n: n - 1}))
        return cancelled(here, lead, term, here.ring(lead * term, [(1, relation, obeys), earlier]))

    line: Line = ["Induction on ", n, ": each side, times ", lead, ", is ", weight, " times its earlier case."]
    return context.search.noted(induction.finish(from_on(induction.context, term, n, low + 1, step)), line)
