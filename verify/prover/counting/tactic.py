"""Proves a goal about one object, or one that follows from premises: directly, or by induction on an integer.

The attempts take turns, one level at a time, so that a short induction is found before a long direct proof has failed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from verify.kernel import logic
from verify.kernel.conditions import as_condition, at_most, both, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import Atom, Condition, Sort, Term, substitute, subterms
from verify.prover.counting import meanings, reindexing
from verify.prover.counting.facts import ROOT, Facts
from verify.prover.counting.matching import General
from verify.prover.counting.regions import Regions
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Unproved

EXPANSIONS = (
    meanings.calls,
    meanings.least_elements,
    meanings.crossings,
    meanings.totals,
    meanings.products,
    reindexing.sums,
    reindexing.unpermuted,
    reindexing.onto,
)
HIGHEST_LEVEL = 4
MOST_CASES = 200


class Attempt:
    """A search for a contradiction between what is known and the denial of the goal."""

    def __init__(self, context: Context, goal: Condition, lemmas: Sequence[Theorem] = ()) -> None:
        self.context, self.goal = context, goal
        self.facts = facts = Facts(context.assuming(negation(goal)), EXPANSIONS)
        self.regions = Regions(facts)
        for fact in context.known:
            facts.add(ROOT, 0, fact, None)
        for lemma in lemmas:
            facts.use(ROOT, 0, lemma)
        for position in range(len(context.theory.premises)):
            self._assume(logic.premise(context.theory, position))

    def _assume(self, premise: Theorem) -> None:
        """A premise is taken at once with the claim's own variables for those of the same names."""
        if any(atom.operation == "ends" for atom in subterms(premise.conclusion)):
            return
        variables = tuple(sorted(premise.statement.variables))
        own = frozenset().union(*(fact.variables for fact in self.facts.context.known))
        body = both(premise.conclusion, *(each for each in premise.hypotheses if each.operation != "all"))
        general = General(
            variables, body, lambda values: logic.instance(premise, list(zip(variables, values, strict=True)))
        )
        self.facts.generally(general)
        if own.issuperset(variables):
            self.facts.use(ROOT, 0, premise)
        objects = frozenset().union(*(each.variables for each in premise.hypotheses if each.operation == "all"))
        for same in (own & objects, *([each] for each in sorted(own & general.loose))):
            if same:
                self.facts.offer(general, frozenset((each, each) for each in same), 0, ROOT)

    def at_level(self, level: int) -> Theorem | None:
        facts, denial = self.facts, negation(self.goal)
        facts.limit = level
        for _ in range(MOST_CASES):
            case = facts.settle([denial], [(0, denial), (0, ROOT)], 0)
            if case is None:
                return facts.refutation(denial, (), 0)[1]()
            if not self.regions.learn(case, list(case.relevant), case.literals()):
                break
        return None


@dataclass
class Plan:
    """`finish` makes the goal's theorem of the attempt's. The attempt is begun once `delay` levels have been tried."""

    begin: Callable[[], Attempt]
    finish: Callable[[Theorem], Theorem]
    delay: int = 0
    attempt: Attempt | None = None


def is_about_objects(*terms: Term) -> bool:
    atoms = subterms(*terms)
    return any(
        atom.sort is Sort.SEQUENCE
        or (atom.operation == "call" and atom.sort is Sort.TRUTH)
        or atom.operation in ("least", "total")
        for atom in atoms
    )


def each_object(context: Context, goal: Condition) -> Theorem | None:
    atoms = subterms(goal)
    if any(atom.operation == "ends" for atom in atoms):
        return None
    foreign = any(atom.operation == "over" or atom.sort is Sort.FORMULA for atom in atoms)
    if not context.theory.premises and (foreign or not is_about_objects(goal)):
        return None
    return by_instances(context, goal)


def by_instances(context: Context, goal: Condition, highest: int = HIGHEST_LEVEL) -> Theorem:
    plans = [Plan(lambda: Attempt(context, goal), lambda theorem: theorem), *_inductions(context, goal)]
    for turn in range(highest + 1):
        for plan in [plan for plan in plans if plan.delay <= turn]:
            plan.attempt = plan.attempt or plan.begin()
            try:
                theorem = plan.attempt.at_level(turn)
            except GaveUp:
                plans.remove(plan)
                continue
            if theorem is not None:
                return plan.finish(theorem)
    raise Unproved(goal)


def _inductions(context: Context, goal: Condition) -> Iterator[Plan]:
    objects = frozenset().union(*(fact.variables for fact in context.known if fact.operation == "all"))
    integers = [each for each in sorted(goal.variables) if each.sort is Sort.INTEGER]
    free = [each for each in integers if each not in objects]
    for n in _steps(context, goal, free):
        for measure, step in _measures(context, n):
            yield _plan(context, goal, [n, *(each for each in free if each is not n)], measure, step)
    for n in integers:
        if n in objects and any(atom.operation == "sum" and n in atom.parts[3].variables for atom in subterms(goal)):
            yield from _along_positions(context, goal, n)


def _steps(context: Context, goal: Condition, integers: Sequence[Atom]) -> list[Atom]:
    """The integers that a sum runs up to, or that a definition or a premise relates to their neighbours."""
    moving: set[tuple[object, int]] = set()
    bodies = [
        (function, definition.parameters, definition.body)
        for function, definition in context.theory.definitions.items()
    ]
    for _, _, body in bodies:
        for atom in subterms(body):
            if atom.operation == "call":
                moving |= {
                    (atom.label, at)
                    for at, part in enumerate(atom.parts)
                    if len(part.monomials) == 2 and () in part.monomials
                }
    found = set[Atom]()
    for atom in subterms(goal):
        for at, part in enumerate(atom.parts):
            if (atom.label, at) in moving or (atom.operation in ("sum", "product") and at >= 2):
                found.update(part.atoms)
    premises = bool(context.theory.premises)
    return [n for n in integers if n in found] or (list(integers) if premises else [])


def _measures(context: Context, n: Atom) -> Iterator[tuple[Term, int]]:
    """The distance from a lower bound, and that from an upper one, each with the step to the case before."""
    for step in (-1, 1):
        for fact in context.known:
            bound = fact.operation == "nonnegative" and fact.parts[0].sort is Sort.INTEGER and fact.depth == 0
            if bound and n not in (fact.parts[0] + step * n).variables:
                yield fact.parts[0], step
                break


def _plan(context: Context, goal: Condition, variables: Sequence[Atom], measure: Term, step: int) -> Plan:
    induction, n = Induction.start(context, goal, variables, measure), variables[0]

    def begin() -> Attempt:
        return Attempt(induction.context, goal, [induction.at({n: n + step})])

    def finish(theorem: Theorem) -> Theorem:
        direction = "By induction on" if step < 0 else "By downward induction on"
        return context.search.noted(induction.finish(theorem), [direction, n])

    return Plan(begin, finish, 1)


def _along_positions(context: Context, goal: Condition, n: Atom) -> Iterator[Plan]:
    """The goal for the first m entries, for each m up to the size n."""
    m = context.fresh("m", goal)
    bounds = [fact for fact in context.known if fact.depth == 0 and n in fact.variables]
    inner = context.assuming(at_most(m, n), *(substitute(fact, {n: m}) for fact in bounds))

    def finish(plan: Plan, theorem: Theorem) -> Theorem:
        return context.use(logic.instance(plan.finish(theorem), [(m, n)]))

    for measure, step in _measures(inner, m):
        if step < 0:
            plan = _plan(inner, as_condition(substitute(goal, {n: m})), [m], measure, step)
            yield Plan(plan.begin, partial(finish, plan), 2)
