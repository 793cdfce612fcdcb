"""Inequalities and divisibility by plain induction.

Both say that a term lies in a set which is closed under sums, and under multiples of a certain kind. For 2^n >= n^2
from n = 4 on, let E(n) be the difference. Then E(n) = 2 E(n - 1) + (n^2 - 4n + 2), in which the multiplier is positive
and so is the rest. For 7 dividing 8^n - 1, let E(n) be the quotient. Then E(n) = 8 E(n - 1) + 1, all in integers. The
multipliers are chosen to cancel the hardest atoms, and the rest is a goal of the same kind.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from verify.kernel.arithmetic import floor, inverse
from verify.kernel.conditions import equal, leading, less, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, mapped, number, polynomial, substitute, total
from verify.prover.induction.earlier_cases import DEEPEST
from verify.prover.induction.rules import PLAIN, squares
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of, linear_in, relations
from verify.prover.tactics.connectives import Induction, is_arithmetic
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.edges import by_residue, one_by_one, pinned
from verify.prover.tactics.infer import law
from verify.prover.tactics.rewriting import Fractions, Plan, away_from_edges, conditions_of, vanishing
from verify.prover.tactics.signs import lower_bound
from verify.prover.tactics.values import NoValue, Values

LATEST_START = 8
_GROWING = ("sum", "product", "call", "factorial", "binomial", "power", "inverse")


@dataclass(frozen=True)
class Step:
    """lead * term is the rest, plus each earlier case times its weight. `equation` is the theorem that says so."""

    term: Term
    lead: Term
    earlier: Sequence[tuple[Term, Term, Theorem]]
    """A weight, the term in an earlier case, and the goal in that case."""
    rest: Term
    equation: Theorem


def inequality(context: Context, goal: Condition) -> Theorem | None:
    match goal:
        case Atom("nonnegative") if not is_arithmetic(goal) and (theorem := by_residue(context, goal)):
            return theorem
        case Atom("nonnegative", (term,)):
            return _by_induction(context, goal, term, lambda here, step: _positive(here, goal, step))
        case Atom("not", (Atom("nonnegative", (term,)),)):
            return _by_induction(context, goal, -term, lambda here, step: _positive(here, goal, step))
        case Atom("not", (Atom("zero", (Atom("call" | "sum") as term,)),)) if term.sort <= Sort.RATIONAL:
            return context.conclude(goal, context.prove(less(0, term)))
        case Atom("not", (Atom("zero", (term,)),)) if term.sort <= Sort.RATIONAL and _is_exponential(term):
            sides = (context.attempt(less(0, side)) for side in (term, -term))
            return next((context.conclude(goal, each) for each in sides if each), None)
    return None


def _is_exponential(term: Term) -> bool:
    """As the divisor 2^n - 1 is."""
    return len(term.monomials) > 1 and any(atom.is_unit and atom.variables for atom in term.atoms)


def _positive(context: Context, goal: Condition, step: Step) -> Theorem:
    lemmas = [step.equation, context.prove(less(0, step.lead)), context.prove(nonnegative(step.rest))]
    lemmas += [law(name, step.lead, -step.term) for name in ("nonnegative product", "nonzero product")]
    lemmas.append(law("nonnegative product", step.lead, step.term))
    for weight, case, theorem in step.earlier:
        lemmas += [theorem, context.prove(nonnegative(weight)), law("nonnegative product", weight, case)]
    if not context.entails(goal, lemmas):
        strict = [
            (context.attempt(less(0, weight)), law("nonzero product", weight, case)) for weight, case, _ in step.earlier
        ]
        lemmas += [lemma for pair in strict for lemma in pair if lemma] + list(
            filter(None, [context.attempt(less(0, step.rest))])
        )
    return context.conclude(goal, *lemmas)


def divisibility(context: Context, goal: Condition) -> Theorem | None:
    """For an equation that gives the value of a floor, as `a mod 7 = 1` does."""
    if goal.operation != "zero" or is_arithmetic(goal):
        return None
    for atom in (atom for atom in goal.parts[0].atoms if atom.operation == "floor"):
        slope, rest = linear_in(goal.parts[0], atom) or (ZERO, ZERO)
        if slope.constant and (atom.parts[0] - (value := -rest * inverse(slope))).constant is not None:
            return context.conclude(goal, _integral(context, value))
    return None


def _integral(context: Context, term: Term) -> Theorem:
    goal, powers = equal(term, floor(term)), [atom for atom in term.atoms if atom.operation == "power"]
    whole = mapped(term, lambda atom: floor(atom) if atom in powers and atom.parts[0].sort is Sort.INTEGER else atom)
    if whole.sort is Sort.INTEGER and all(e > 0 for monomial in term.monomials for _, e in monomial):
        removals = [(atom, law("integer power", *atom.parts)) for atom in powers]
        return _as_integer(context, term, whole, context.ring(term - whole, removals=removals))
    if (theorem := _by_induction(context, goal, term, _whole_step)) is None:
        raise GaveUp("a value was not shown to be an integer")
    return theorem


def _as_integer(context: Context, term: Term, whole: Term, same: Theorem) -> Theorem:
    """That the term is its own floor, as it equals an integer. z3 is slow to see this where there are fractions."""
    place = context.fresh("r", term, sort=Sort.RATIONAL)
    floors = infer.discharge(context.known, infer.replace(place, floor(place), term, whole), [same])
    return context.ring(term - floor(term), [(ONE, term - whole, same), (-ONE, floor(term) - whole, floors)])


def _whole_step(context: Context, step: Step) -> Theorem:
    if step.lead != ONE or any(weight.sort is not Sort.INTEGER for weight, _, _ in step.earlier):
        raise GaveUp("the recurrence divides")
    whole = floor(step.rest) + total(weight * floor(case) for weight, case, _ in step.earlier)
    rest = context.prove(equal(step.rest, floor(step.rest)))
    multiples = [(weight, case - floor(case), theorem) for weight, case, theorem in step.earlier]
    stated = step.term - step.rest - total(weight * case for weight, case, _ in step.earlier)
    same = context.ring(
        step.term - whole, [(ONE, stated, step.equation), (ONE, step.rest - floor(step.rest), rest), *multiples]
    )
    return _as_integer(context, step.term, whole, same)


def _by_induction(
    context: Context, goal: Condition, term: Term, finish: Callable[[Context, Step], Theorem]
) -> Theorem | None:
    if not any(atom.operation in _GROWING for atom in term.atoms) or not all(
        is_arithmetic(c) or c in context.inductions for c in context.known
    ):
        return None
    with suppress(NoValue):
        values = Values(context.theory)
        if not all(
            values.of(goal, point) for point in values.points(context.known, integers_of(goal, *context.known), 12)
        ):
            return None
    if (
        theorem := pinned(context, goal) or one_by_one(context, goal) or _written_out(context, goal, term, finish)
    ) or context.depth >= DEEPEST:
        return theorem
    for n in integers_of(term):
        for order, start in _attempts() if (low := lower_bound(context, n)) is not None else ():
            with suppress(GaveUp):
                return _with_order(Induction.start(context, goal, [n], n - (low or 0)), term, order, start, finish)
    return None


def _attempts() -> Iterator[tuple[int, int]]:
    """An order, and how many further first cases to take apart: a step may hold only from some point on."""
    return ((order, start) for start in (0, 2, LATEST_START) for order in (1, 2))


def _written_out(
    context: Context, goal: Condition, term: Term, finish: Callable[[Context, Step], Theorem]
) -> Theorem | None:
    """The goal for a term that rewriting makes simpler, as it does a first case."""
    plan = Plan.of(context, [term], PLAIN)
    fractions = Fractions(context, [term], plan.rewrites, signs=False)
    top, bottom = map(fractions.ring.term, fractions.of(term))
    if not plan.rewrites or bottom.constant is None or any(atom.operation in _GROWING for atom in top.atoms):
        return None
    rest = top * inverse(bottom)
    return away_from_edges(
        context,
        conditions_of(plan.rewrites),
        lambda here: finish(here, Step(term, ONE, (), rest, vanishing(here, term - rest, plan.rewrites))),
        lambda edge: edge.prove(goal),
    )


def _with_order(
    induction: Induction, term: Term, order: int, start: int, finish: Callable[[Context, Step], Theorem]
) -> Theorem:
    (n,), context = induction.variables, induction.context
    shifts = [{n: n - i} for i in range(1, order + 1)]
    conditions = [
        nonnegative(induction.measure - order - start),
        *(c for shift in shifts for c in induction.conditions(shift)),
    ]
    cases = [substitute(term, shift) for shift in shifts]
    plan = Plan.of(context.assuming(*conditions), [term, *cases], PLAIN)
    rewrites = plan.rewrites + squares(context, [term, *(rewrite.equation for rewrite in plan.rewrites)])
    failure = GaveUp("no step was found")
    for lead, weights, rest in _steps(plan, term, cases):

        def step(here: Context, lead: Term = lead, weights: list[Term] = weights, rest: Term = rest) -> Theorem:
            earlier = [
                (w, case, here.use(induction.at(shift))) for w, case, shift in zip(weights, cases, shifts, strict=True)
            ]
            equation = vanishing(here, lead * term - rest - total(w * case for w, case, _ in earlier), rewrites)
            return finish(here, Step(term, lead, earlier, rest, equation))

        try:
            theorem = away_from_edges(
                context, [*conditions, *conditions_of(rewrites)], step, lambda edge: _first(edge, induction)
            )
        except GaveUp as reason:
            failure = reason
            continue
        combination = total(weight * case for weight, case in zip(weights, cases, strict=True))
        line: Line = [
            "By induction on ",
            n,
            ": ",
            lead * term,
            " is the earlier cases' ",
            combination,
            " plus ",
            rest,
            ".",
        ]
        return context.search.noted(induction.finish(theorem), line)
    raise failure


def _first(edge: Context, induction: Induction) -> Theorem:
    return edge.only(fact for fact in edge.known if fact is not induction.hypothesis).prove(induction.goal)


def _steps(plan: Plan, term: Term, cases: list[Term]) -> Iterator[tuple[Term, list[Term], Term]]:
    """A lead, weights and a rest, such that some of the growing atoms are not in the rest."""
    fractions = Fractions(plan.context, [term, *cases], plan.rewrites)
    tops, bottom = fractions.over_one_denominator([*cases, term])
    columns, below = list(map(fractions.ring.term, tops)), fractions.ring.term(bottom)
    growing = [atom for atom in total(columns).atoms if atom.operation in _GROWING]
    kinds = dict.fromkeys(
        (atom.operation, atom.label, atom.parts[0] if atom.operation == "power" else None) for atom in growing
    )
    groups = [
        {
            atom
            for atom in growing
            if (atom.operation, atom.label, atom.parts[0] if atom.operation == "power" else None) == kind
        }
        for kind in kinds
    ]
    for group in [set(growing), *groups] if len(groups) > 1 else groups:
        main = [
            polynomial(item for item in column.ordered if not group.isdisjoint(dict(item[0]))) for column in columns
        ]
        found = relations(
            plan.context.search,
            fractions.ring,
            list(map(fractions.ring.cleared, main)),
            lambda atom: atom not in growing,
            len(cases),
        )
        if (row := found.get(len(cases))) is not None:
            *weights, lead = (fractions.ring.term(row[at]) if at in row else ZERO for at in range(len(columns)))
            scale = number(1 / leading(lead))
            rest = scale * total(weight * column for weight, column in zip([*weights, lead], columns, strict=True))
            factor = ONE if below.constant is not None else below * number(1 / leading(below))
            rest = rest * (inverse(below) if factor is ONE else number(1 / leading(below)))
            yield scale * lead * factor, [-scale * weight * factor for weight in weights], rest
