"""Proves that a term is 0, or is not, by the first of several methods that applies.

Values that the context fixes are put in, and floors are taken by residues. Then the term is rewritten, with relations
between its sums if need be. What is left goes to induction. Each method may split off edges, which come back here.
"""

from collections.abc import Sequence
from contextlib import suppress
from math import lcm

from verify.kernel.arithmetic import floor, inverse
from verify.kernel.conditions import at_most, equal, is_zero, nonnegative, nonzero
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ZERO,
    Atom,
    Condition,
    Sort,
    Term,
    number,
    subterms,
    variable,
)
from verify.prover.induction import hypergeometric, recurrences
from verify.prover.induction.earlier_cases import by_recurrence
from verify.prover.induction.generalising import along_recursion
from verify.prover.induction.rules import DEEP, PLAIN
from verify.prover.induction.telescoping import by_residues
from verify.prover.tactics import reciprocals
from verify.prover.tactics.algebra import integers_of, linear_in
from verify.prover.tactics.connectives import changing, is_arithmetic
from verify.prover.tactics.context import SHORT, Context, GaveUp, Unproved
from verify.prover.tactics.notation import brief
from verify.prover.tactics.rewriting import (
    Fractions,
    Plan,
    Rewrite,
    Rule,
    away_from_edges,
    conditions_of,
    remainder,
    simplified,
    substituting,
    vanishing,
)
from verify.prover.tactics.signs import lower_bound
from verify.prover.tactics.values import NoValue, Values

DEEPEST = 3
LARGEST_MODULUS = 6


def identity(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "zero":
        return None
    term = goal.parts[0]
    for method in (_pinned, _by_residue, by_rewriting, _refuting, _one_by_one, _by_parts, _by_relations):
        if (theorem := method(context, term)) is not None:
            return theorem
    return _by_induction(context, term)


def _forms(context: Context) -> list[Term]:
    """The linear terms that are known to be 0, or at least 0."""
    facts = (fact for fact in context.known if fact.operation in ("zero", "nonnegative") and is_arithmetic(fact))
    return [fact.parts[0] for fact in facts]


def _pinned(context: Context, term: Term) -> Theorem | None:
    """If the context fixes a variable, put its value in."""
    for form in _forms(context):
        if not form.variables.isdisjoint(term.variables) and context.entails(is_zero(form)):
            for v in reversed(integers_of(form)):
                slope, rest = linear_in(form, v) or (ZERO, ZERO)
                if v in term.variables and slope != ZERO and (value := -rest * inverse(slope)).sort is Sort.INTEGER:
                    return changing(context, is_zero(term), v, value)
    return None


def _by_residue(context: Context, term: Term) -> Theorem | None:
    """A variable under a floor, as in floor(n / 2), is taken in each residue class."""
    floors = [atom.parts[0] for atom in subterms(term, *_forms(context)) if atom.operation == "floor"]
    for v in integers_of(term):
        d = lcm(*(int(each.monomials[(v, 1),].q) for each in floors if ((v, 1),) in each.monomials))
        if 1 < d <= LARGEST_MODULUS:
            m, quotient = (
                context.fresh("m" if variable("m") not in term.variables else "h", term),
                floor(v * inverse(number(d))),
            )

            def from_residue(
                here: Context, r: int, v: Atom = v, d: int = d, m: Atom = m, quotient: Term = quotient
            ) -> Theorem:
                def inside(yes: Context) -> Theorem:
                    theorem = changing(yes, is_zero(term), v, d * m + r, {m: quotient})
                    return yes.search.noted(theorem, ["Take the case ", (v, d * m + r), "."])

                return (
                    inside(here)
                    if r == d - 1
                    else here.cases(equal(v, d * quotient + r), inside, lambda no: from_residue(no, r + 1))
                )

            return from_residue(context, 0)
    return None


def by_rewriting(context: Context, term: Term, rules: Sequence[Rule] = PLAIN) -> Theorem | None:
    rest, plan = simplified(context, term, rules, hypergeometric.squares)
    if rest != ZERO:
        return None
    return away_from_edges(
        context,
        conditions_of(plan.rewrites),
        lambda here: vanishing(here, term, plan.rewrites),
        lambda edge: edge.prove(is_zero(term)),
    )


def seems_false(context: Context, term: Term) -> bool:
    if not all(is_arithmetic(fact) or fact in context.inductions for fact in context.known):
        return False
    values = Values(context.theory)
    try:
        points = values.points(context.known, integers_of(term, *context.known), 12)
        return any(values.of(term, point) != 0 for point in points)
    except NoValue:
        return False
    finally:
        context.search.spend(values.steps // 10)


def _refuting(context: Context, term: Term) -> None:
    if seems_false(context, term):
        raise Unproved(is_zero(term))


def _one_by_one(context: Context, term: Term) -> Theorem | None:
    """If a linear form has only a few values, take the least apart from the rest."""
    for form in _forms(context):
        if not form.variables.isdisjoint(term.variables) and context.entails(at_most(form, 8 * SHORT)):
            low = lower_bound(context, form) or 0
            if context.decide(equal(form, low)) is None:
                return context.cases(at_most(low + 1, form), *[lambda here: here.prove(is_zero(term))] * 2)
            if is_zero(form - low) not in context.facts and low:
                return context.use(context.assuming(is_zero(form - low)).prove(is_zero(term)))
    return None


def _by_parts(context: Context, term: Term) -> Theorem | None:
    """Sums over a floor are taken apart by the residue of the index."""
    rewrites = list(by_residues(context, term.atoms))
    if not rewrites:
        return None
    return _after(context, term, rewrites)


def _after(context: Context, term: Term, rewrites: Sequence[Rewrite]) -> Theorem:
    return away_from_edges(
        context,
        conditions_of(rewrites),
        lambda here: substituting(here, term, rewrites),
        lambda edge: edge.prove(is_zero(term)),
    )


def _by_relations(context: Context, term: Term) -> Theorem | None:
    if (theorem := by_rewriting(context, term, DEEP)) is not None:
        return theorem
    for atom, function in recurrences.calls(term.atoms):
        for branch in recurrences.possible(context, atom, function):
            rewrite = recurrences.unfolded(context, atom, function, branch)
            if branch.recurs:
                inner, rest = context.assuming(*rewrite.conditions), remainder(context, term, [rewrite])
                if simplified(inner, rest, PLAIN, hypergeometric.squares)[0] == ZERO:
                    return _after(context, term, [rewrite])
    return None


def _by_signs(context: Context, term: Term) -> Theorem | None:
    """What is left may be 0 only because a factorial below the line has a negative argument."""
    rest, _ = simplified(context, term, PLAIN, hypergeometric.squares)
    if any(atom.operation in ("sum", "product") for atom in rest.atoms):
        return None
    for atom in rest.atoms:
        if (n := reciprocals.argument(atom)) is not None and context.decide(nonnegative(n)) is None:
            return context.cases(nonnegative(n), *[lambda here: here.prove(is_zero(term))] * 2)
    return None


def _by_induction(context: Context, term: Term) -> Theorem:
    failure = GaveUp(f"no recurrence was found for {_hardest(term)}")
    context.search.obstacle = context.search.obstacle or f"{failure} within the limit of the search"
    with suppress(GaveUp):
        if (theorem := _by_signs(context, term)) is not None:
            return theorem
    if context.depth < DEEPEST and (theorem := along_recursion(context, term) or by_recurrence(context, term)):
        return theorem
    raise failure


def _hardest(term: Term) -> str:
    kinds = ("sum", "product", "call")
    return brief(min(term.atoms, key=lambda atom: (atom.operation not in kinds, -atom.depth, -len(atom.parts))), 80)


def not_zero_once_rewritten(context: Context, goal: Condition) -> Theorem | None:
    """Such as 1 + q + ... + q^n, which is (1 - q^(n + 1)) / (1 - q)."""
    match goal:
        case Atom("not", (Atom("zero", (term,)),)) if any(
            atom.operation in ("sum", "if", "inverse") for atom in term.atoms
        ):
            plan = Plan.of(context, [term], DEEP)
            fractions = Fractions(context, [term], plan.rewrites, signs=False)
            top, bottom = map(fractions.ring.term, fractions.of(term))

            def inside(here: Context) -> Theorem:
                zero = here.assuming(is_zero(term))
                absurd = vanishing(zero, top, plan.rewrites, (bottom, term, zero.prove(is_zero(term))))
                return here.conclude(goal, absurd, here.prove(nonzero(top)))

            if plan.rewrites and top != ZERO:
                return away_from_edges(context, conditions_of(plan.rewrites), inside, lambda edge: edge.prove(goal))
    return None
