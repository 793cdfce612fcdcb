"""Proves a goal about one object, or one that follows from premises: directly, or by induction on an integer.

The attempts take turns, so that a short induction is found before a long direct proof has failed.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from verify.kernel.conditions import as_condition, at_most, both, conjuncts
from verify.kernel.logic import Theorem
from verify.kernel.terms import Atom, Condition, Function, Sort, Term, substitute, subterms
from verify.prover.counting import domains, recursion
from verify.prover.counting.attempts import Attempt
from verify.prover.counting.matching import General
from verify.prover.induction.termination import calls_in, circle
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import replacing
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Unproved

STATEMENTS = "the statements of the claim"
"""Under this key a search may remember all the assertions of its claim."""
_PLAIN = ("variable", "and", "not", "zero", "nonnegative", "if", "floor")
HIGHEST_LEVEL = 4
SOON, LATER = 750, 1_500
"""The effort that the first attempt has to itself, against inductions that the goal suggests, and against others."""
LEVELS_AFTER_FAILURES = (HIGHEST_LEVEL, 1, 1, 0)
"""Other tactics take a goal apart once this one has failed, and it is not to fail at length on each part too."""


@dataclass(frozen=True)
class Plan:
    """What an attempt is to prove, from what, and how the goal then follows. It counts as having cost `start`."""

    context: Context
    goal: Condition
    lemmas: Sequence[Theorem] = ()
    finish: Callable[[Theorem], Theorem] = lambda theorem: theorem
    start: int = 0
    level: int = 0
    """That of the lemmas."""

    def attempt(self) -> Attempt:
        expansions = (
            recursion.calls,
            recursion.closed_forms,
            recursion.newcomers,
            domains.endings,
            *domains.WITHOUT_UNFOLDING,
        )
        attempt = Attempt(self.context, self.goal, expansions, self.lemmas, self.level)
        for position in range(len(self.context.theory.premises)):
            attempt.assume(infer.premise(self.context.theory, position))
        return attempt


def is_about_objects(*terms: Term) -> bool:
    atoms = subterms(*terms)
    return any(
        atom.sort is Sort.SEQUENCE
        or (atom.operation == "call" and atom.sort is Sort.TRUTH)
        or atom.operation == "least"
        for atom in atoms
    )


def each_object(context: Context, goal: Condition) -> Theorem | None:
    atoms = subterms(goal)
    if not all(domains.domain(context, atom.label) for atom in atoms if atom.operation == "ends"):
        return None
    if any(atom.operation == "all" and atom.parts[0].sort is Sort.SEQUENCE for atom in atoms):
        return None
    foreign = any(atom.operation == "over" or atom.sort is Sort.FORMULA for atom in atoms)
    if (foreign or not is_about_objects(goal)) and not _premises_bear_on(context, goal):
        return None
    if (theorem := _at_once(context, goal)) is not None:
        return theorem
    failures: list[Condition] = context.search.once("failures of counting", list)
    alike = [each for each in _companions(context, goal) if _subjects(each) == _subjects(goal)] or [goal]
    highest = LEVELS_AFTER_FAILURES[min(len(failures), len(LEVELS_AFTER_FAILURES) - 1)]
    try:
        return _shared(context, goal, alike, by_instances(context, both(*alike), highest))
    except GaveUp:
        failures.append(goal)
        raise


def _premises_bear_on(context: Context, goal: Condition) -> bool:
    """Whether one of them speaks of some function or operation in the goal, or the goal has none."""

    def heads(*terms: Term) -> set[tuple[str, object]]:
        atoms = subterms(*terms)
        return {(atom.operation, atom.label) for atom in atoms if atom.operation not in (*_PLAIN, "letter", "all")}

    premises = [conclusion for _, conclusion in context.theory.premises]
    spoken = context.search.once("what the premises speak of", partial(heads, *premises))
    return bool(premises) and (not (own := heads(goal)) or not own.isdisjoint(spoken))


def _subjects(goal: Condition) -> set[Atom]:
    return {atom for atom in subterms(goal) if atom.operation in ("sum", "call", "entry", "all")}


def _companions(context: Context, goal: Condition) -> list[Condition]:
    """If the goal is an assertion of the claim: those that are still open, and that the theory can speak of."""
    statements: list[Condition] = context.search.once(STATEMENTS, list)
    return [
        each
        for each in (statements if goal in statements else ())
        if (context.facts, each) not in context.search.proved
        and all(atom.label in context.theory.definitions for atom in calls_in(each))
    ]


def _shared(context: Context, goal: Condition, statements: Sequence[Condition], theorem: Theorem) -> Theorem:
    """The goal, from the theorem that all the statements hold. The others are kept for their turn."""
    for each in statements:
        context.search.proved[context.facts, each] = context.conclude(each, theorem)
    return context.search.proved[context.facts, goal]


def _at_once(context: Context, goal: Condition) -> Theorem | None:
    """That an expression is defined mostly follows from the calls that always end, and from a premise's like need."""
    if goal in context.search.once(STATEMENTS, list[Condition]):
        return None
    parts = [atom for atom in subterms(goal) if atom.variables <= goal.variables]
    quantified = {atom for atom in parts if atom.operation == "all"} - context.facts
    premises = (infer.premise(context.theory, at) for at in range(len(context.theory.premises)))
    lemmas = [premise for premise in premises if not quantified.isdisjoint(subterms(premise.conclusion))]
    lemmas += filter(None, (domains.ending(context, atom) for atom in parts))
    return context.conclude(goal, *lemmas) if lemmas and context.entails(goal, lemmas) else None


def by_instances(context: Context, goal: Condition, highest: int = HIGHEST_LEVEL) -> Theorem:
    """The attempt that has cost least so far goes on."""
    search = context.search
    asserted = {part for each in search.once(STATEMENTS, list[Condition]) for part in conjuncts(each)}
    if context.theory.premises and goal.operation != "zero" and not asserted.issuperset(conjuncts(goal)):
        # That an expression is defined seldom needs more than what the premises say of the object as a whole.
        attempt = Attempt(context, goal, [domains.endings])
        attempt.compares_sums = False
        for position in range(len(context.theory.premises)):
            if len((premise := infer.premise(context.theory, position)).statement.variables) <= 2:
                attempt.assume(premise)
        if (theorem := attempt.up_to(2)) is not None:
            return theorem
    inductions = _inductions(context, goal)
    first = next(inductions, None)
    # An induction that the goal suggests proves all that a direct attempt does, so it takes that one's place.
    merged = first is not None and first.start == SOON
    plans = [replace(first, start=0, level=1) if first and merged else Plan(context, goal)]
    others = chain([first] if first and not merged else [], inductions)
    queue, attempts = [(0, 0)], dict[int, Attempt]()
    while queue:
        cost, at = heapq.heappop(queue)
        before = search.effort
        attempt = attempts[at] = attempts.get(at) or plans[at].attempt()
        with suppress(GaveUp):
            if (theorem := attempt.advance()) is not None:
                return search.noted(plans[at].finish(theorem), *attempt.sketch(theorem))
            cost += (before - search.effort) * (1 + (at > 0) + (plans[at].start > LATER))
            if attempt.facts.limit <= highest:
                heapq.heappush(queue, (cost, at))
        for plan in others if cost > SOON or not queue else ():
            heapq.heappush(queue, (plan.start, len(plans)))
            plans.append(plan)
    raise Unproved(goal)


def _inductions(context: Context, goal: Condition) -> Iterator[Plan]:
    objects = frozenset().union(*(fact.variables for fact in context.known if fact.operation == "all"))
    integers = [each for each in sorted(goal.variables) if each.sort is Sort.INTEGER]
    calls = [atom for atom in subterms(goal) if atom.operation == "call"]
    free = [each for each in integers if each not in objects]
    natural = _natural_steps(context, goal)
    steps = [(n, measure, step) for n in free for measure, step in _measures(context, n)]
    for n, measure, step in sorted(steps, key=lambda each: natural.get((each[0], each[2]), 3)):
        if (n, step) in natural or (context.theory.premises and (step < 0 or not natural)) or (n, -step) in natural:
            plan = _plan(context, goal, [n, *(each for each in free if each is not n)], measure, step)
            yield plan if (n, step) in natural else replace(plan, start=4 * LATER)
    yield from _with_the_others(context, goal, free)
    for n in integers:
        if (
            n in objects
            and all(_is_at_step(context, atom, n) for atom in calls)
            and any(atom.operation == "sum" and n in atom.parts[3].variables for atom in subterms(goal))
        ):
            yield from _along_positions(context, goal, n)


def _with_the_others(context: Context, goal: Condition, integers: Sequence[Atom]) -> Iterator[Plan]:
    """One statement of a claim may need the earlier cases of the rest."""
    if len(statements := _companions(context, goal)) < 2 or not context.theory.premises:
        return

    def finish(plan: Plan, theorem: Theorem) -> Theorem:
        return _shared(context, goal, statements, plan.finish(theorem))

    for n in integers:
        for measure, step in _measures(context, n):
            plan = _plan(context, both(*statements), [n], measure, step)
            yield replace(plan, finish=partial(finish, plan), start=4 * LATER if step < 0 else 6 * LATER)


def _recursive_steps(context: Context) -> dict[tuple[object, int], int]:
    """For a function and the place of an argument: whether that rises or falls in the recursion."""
    steps: dict[tuple[object, int], int] = {}
    for function, definition in context.theory.definitions.items():
        for atom in calls_in(definition.body):
            if isinstance(atom.label, Function) and function in circle(context, atom.label):
                parameters = context.theory.definitions[atom.label].parameters
                for at, (part, parameter) in enumerate(zip(atom.parts, parameters, strict=True)):
                    if part.sort is Sort.INTEGER and (gap := (part - parameter).whole):
                        steps |= {(each, at): 1 if gap > 0 else -1 for each in circle(context, function)}
                    elif isinstance(part, Atom) and part.operation == "entry" and part.parts[1] is parameter:
                        # From a vertex to its parent, which is smaller.
                        steps.setdefault((atom.label, at), -1)
    return steps


def _natural_steps(context: Context, goal: Condition) -> dict[tuple[Term, int], int]:
    """Integers with the step, 1 or -1, to the case before, and a rank: a sum's end, a recursion's step, a position."""
    steps = context.search.once("recursive steps", partial(_recursive_steps, context))
    found: dict[tuple[Term, int], int] = {}
    for atom in subterms(goal):
        for at, part in enumerate(atom.parts):
            ranged = atom.operation in ("sum", "product") and at >= 2
            if step := steps.get((atom.label, at), (1 if at == 2 else -1) * ranged):
                found |= {(each, step): min(found.get((each, step), 1), 1 - ranged) for each in part.atoms}
            elif atom.operation == "entry" and context.theory.premises:
                found |= {(each, -1): found.get((each, -1), 2) for each in part.atoms}
    return found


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

    def finish(theorem: Theorem) -> Theorem:
        if induction.hypothesis not in theorem.hypotheses:
            return theorem
        direction = "By induction on" if step < 0 else "By downward induction on"
        return context.search.noted(induction.finish(theorem), [direction, n])

    # No term points to an earlier case for a variable that is only compared, so its neighbours are tried.
    loose = sorted(General(induction.variables, goal, lambda _: induction.at({})).loose - {n})
    cases = [{}, *({other: other + move} for other in loose for move in (-1, 1))]
    points = ([{n: n + step, **case}.get(each, each) for each in induction.variables] for case in cases)
    return Plan(induction.context, goal, [infer.specialize(induction.hypothesis, at) for at in points], finish, SOON)


def _is_at_step(context: Context, call: Atom, n: Atom) -> bool:
    """Whether n is the step of a recursion."""
    return (n, -1) in _natural_steps(context, as_condition(call) if call.sort is Sort.TRUTH else at_most(0, call))


def _of_whole(context: Context, call: Atom, m: Atom, n: Atom) -> Term:
    """With n again for m as the size of the object."""
    assert isinstance(call.label, Function)
    pairs = zip(context.theory.definitions[call.label].parameters, call.parts, strict=True)
    return call.remade(n if part is m and not domains.is_own(parameter) else part for parameter, part in pairs)


def _along_positions(context: Context, goal: Condition, n: Atom) -> Iterator[Plan]:
    """The goal for the first m entries, for each m up to the size n."""
    m = context.fresh("m", goal)
    bounds = [fact for fact in context.known if fact.depth == 0 and n in fact.variables]
    inner = context.assuming(at_most(m, n), *(substitute(fact, {n: m}) for fact in bounds))

    shortened = substitute(goal, {n: m})
    shortened = replacing(shortened, {atom: _of_whole(context, atom, m, n) for atom in calls_in(shortened)})
    # If the terms of a sum depend on n, the earlier case is about another sum.
    moving = any(n in atom.parts[1].variables for atom in subterms(goal) if atom.operation == "sum")
    start = 4 * LATER if moving else SOON + 1

    def finish(plan: Plan, theorem: Theorem) -> Theorem:
        return context.use(infer.instance(plan.finish(theorem), [(m, n)]))

    for measure, step in _measures(inner, m):
        if step < 0:
            plan = _plan(inner, as_condition(shortened), [m], measure, step)
            yield replace(plan, finish=partial(finish, plan), start=start)
