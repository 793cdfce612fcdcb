"""Proves that a term is 0, or is not, by the first of several methods that applies.

Values that the context fixes are put in, and floors are taken by residues. Then the term is rewritten, with relations
between its sums if need be. What is left goes to induction. Each method may split off edges, which come back here.
"""

from collections.abc import Sequence
from contextlib import suppress

from verify.kernel.conditions import as_condition, is_zero, nonnegative, nonzero
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ZERO,
    Atom,
    Condition,
    Term,
    substitute,
    subterms,
)
from verify.prover.induction import hypergeometric, recurrences
from verify.prover.induction.earlier_cases import DEEPEST, by_recurrence
from verify.prover.induction.extractions import Extraction
from verify.prover.induction.generalising import along_recursion, over_offsets
from verify.prover.induction.rules import DEEP, PLAIN
from verify.prover.induction.telescoping import by_residues
from verify.prover.induction.term_by_term import term_by_term
from verify.prover.tactics import infer, reciprocals
from verify.prover.tactics.algebra import integers_of, replacing
from verify.prover.tactics.connectives import is_arithmetic
from verify.prover.tactics.context import Context, GaveUp, Unproved
from verify.prover.tactics.edges import by_residue, one_by_one, pinned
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
from verify.prover.tactics.values import NoValue, Values


def identity(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "zero":
        return None
    term = goal.parts[0]
    plain = _pinned, term_by_term, _by_residue, by_rewriting
    for method in (*plain, _refuting, _by_choices, _one_by_one, _by_parts, _by_relations):
        if (theorem := method(context, term)) is not None:
            return theorem
    return _by_induction(context, term)


def against_extraction(context: Context, goal: Condition) -> Theorem | None:
    """For a sum or a sequence against a coefficient or derivative of an n-th power. Their series would cost more."""
    atoms = goal.parts[0].atoms if goal.operation == "zero" else ()
    others = [atom for atom in atoms if not Extraction.of(context, atom)]
    if len(others) == len(atoms) or any(atom.operation in ("over", "series") for atom in subterms(goal)):
        return None
    derived = any(atom.operation == "call" for atom in atoms if atom not in others)
    return identity(context, goal) if derived or any(atom.operation in ("sum", "call") for atom in others) else None


def _pinned(context: Context, term: Term) -> Theorem | None:
    return pinned(context, is_zero(term))


def _one_by_one(context: Context, term: Term) -> Theorem | None:
    return one_by_one(context, is_zero(term))


def _by_residue(context: Context, term: Term) -> Theorem | None:
    return by_residue(context, is_zero(term))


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


def _by_choices(context: Context, term: Term) -> Theorem | None:
    """A choice inside another atom, as in a sum up to min(m, n), is made in each way that is open."""
    inner = subterms(*(part for atom in term.atoms if atom.operation != "if" for part in atom.parts))
    choices = (atom for atom in inner if atom.operation == "if" and atom.variables <= term.variables)
    if (atom := next((each for each in choices if is_arithmetic(each.parts[0])), None)) is None:
        return None
    place = context.fresh("v", term, sort=atom.sort)
    pattern = replacing(term, {atom: place})

    def made(here: Context, value: Term) -> Theorem:
        new, same = substitute(pattern, {place: value}), here.use(infer.replace(place, pattern, atom, value))
        return here.ring(term, [(1, term - new, same), (1, new, here.prove(is_zero(new)))])

    condition, then, otherwise = atom.parts
    return context.cases(as_condition(condition), lambda yes: made(yes, then), lambda no: made(no, otherwise))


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
    if context.depth < DEEPEST and (
        theorem := along_recursion(context, term) or over_offsets(context, term) or by_recurrence(context, term)
    ):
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
