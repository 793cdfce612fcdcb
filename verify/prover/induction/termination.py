"""Shows that the evaluation of a call ends, and meets nothing undefined.

For F(n) = F(n - 1) + F(n - 2), given at 0 and 1, and a call F(m + 3) with m >= 0: the bounds n >= 3, ..., n >= -1 hold
there. Those that the recursion does not keep are dropped, which leaves n >= 0. Induction on n then shows that F
ends throughout that domain.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

from verify.kernel.arithmetic import ends
from verify.kernel.conditions import as_condition, at_most, both, nonzero
from verify.kernel.logic import Theorem, Theory
from verify.kernel.terms import Atom, Condition, Function, Sort, Term, remembered, substitute, subterms, total
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction, obligations
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.signs import lower_bound


@remembered
def calls_in(*terms: Term) -> Sequence[Atom]:
    return [atom for atom in subterms(*terms) if isinstance(atom.label, Function)]


def callees(theory: Theory, function: Function) -> list[Function]:
    """Those that its evaluation may come to, in the order in which they are found."""
    found: list[Function] = []
    pending = [function]
    for each in pending:
        definition = theory.definitions[each]
        for atom in calls_in(definition.body, definition.needs):
            if isinstance(atom.label, Function) and atom.label not in found:
                found.append(atom.label)
                pending.append(atom.label)
    return found


def circle(context: Context, function: Function) -> list[Function]:
    """The functions that call this one and are called by it."""
    theory = context.theory
    return context.search.once(
        ("circle", function),
        lambda: [other for other in callees(theory, function) if function in callees(theory, other)],
    )


def call_ends(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "ends" or not isinstance(function := goal.label, Function):
        return None
    if not circle(context, function):
        return context.use(infer.terminates(context.theory, function, goal.parts))
    parameters = context.theory.definitions[function].parameters
    values = dict(zip(parameters, goal.parts, strict=True))
    lemmas: list[Theorem] = context.search.once(("domains", function), list)
    for lemma in lemmas:
        if context.entails(as_condition(substitute(both(*lemma.hypotheses), values))):
            return context.use(infer.instance(lemma, list(values.items())))
    domain = _kept(context, function, [each for each in _bounds(context, function) if _holds(context, each, values)])
    lemmas.append(context.search.once(("domain", function, *domain), lambda: _throughout(context, function, domain)))
    return context.use(infer.instance(lemmas[-1], list(values.items())))


def _holds(context: Context, condition: Condition, values: dict[Atom, Term]) -> bool:
    moved = as_condition(substitute(condition, values))
    return context.entails(moved) or (condition.operation == "not" and context.attempt(moved) is not None)


def _bounds(context: Context, function: Function) -> Iterator[Condition]:
    definition = context.theory.definitions[function]
    integers = [each for each in definition.parameters if each.sort is Sort.INTEGER]
    tests = [atom.parts[0] for atom in subterms(definition.needs) if atom.operation in ("zero", "nonnegative")]
    numbers = {abs(int(c.p)) for test in tests for m, c in test.ordered if not m and len(test.atoms) == 1}
    yield from (at_most(low, n) for n in integers for low in sorted({-2, -1, 0, 1, 2, *numbers})[:12])
    yield from (at_most(k, n + gap) for n, k in permutations(integers[:3], 2) for gap in (-1, 0, 1))
    for _, need in obligations(definition.needs):
        if need.variables <= set(definition.parameters) and need.operation in ("not", "nonnegative"):
            yield need
    formulas = [each for each in definition.parameters if each.sort is Sort.FORMULA]
    yield from (
        nonzero(each) for each in formulas if each in definition.needs.variables and _divides(definition.needs, each)
    )


def _divides(needs: Condition, parameter: Atom) -> bool:
    return any(atom.operation == "zero" and parameter in atom.variables for atom in subterms(needs))


def _partners(context: Context, function: Function) -> list[Function]:
    return [other for other in circle(context, function) if other.parameters == function.parameters]


def _kept(context: Context, function: Function, bounds: list[Condition]) -> list[Condition]:
    """The most of the bounds that hold again at each recursive call, less those that the rest imply."""
    parameters, partners, calls = context.theory.definitions[function].parameters, _partners(context, function), []
    for partner in partners:
        definition = context.theory.definitions[partner]
        needs = as_condition(substitute(definition.needs, dict(zip(definition.parameters, parameters, strict=True))))
        calls += [(guards, atom) for guards, atom in obligations(needs) if atom.label in partners]
    while True:
        inside = [
            (context.only([*bounds, *guards]), dict(zip(parameters, atom.parts, strict=True))) for guards, atom in calls
        ]
        kept = [bound for bound in bounds if all(_holds(here, bound, values) for here, values in inside)]
        if kept == bounds:
            break
        bounds = kept
    for bound in kept.copy():
        if context.only(other for other in kept if other is not bound).entails(bound):
            kept.remove(bound)
    return kept


def _measures(context: Context, function: Function) -> Iterator[Term]:
    integers = [each for each in context.theory.definitions[function].parameters if each.sort is Sort.INTEGER]
    natural = [n - (min(0, low) if (low := lower_bound(context, n)) is not None else -1) for n in integers]
    yield from natural
    if len(natural) > 1:
        yield total(natural)
        yield from (n - k + 1 for n, k in permutations(integers[:3], 2))


def _throughout(outer: Context, function: Function, domain: Sequence[Condition]) -> Theorem:
    context, parameters = outer.only(domain), outer.theory.definitions[function].parameters
    partners = _partners(context, function)
    goal = both(*(ends(partner, *parameters) for partner in partners))
    first: GaveUp | None = None
    for measure in _measures(context, function):
        try:
            theorem = _by_induction(Induction.start(context, goal, parameters, measure), function, parameters)
        except GaveUp as reason:
            first = first or reason
        else:
            return context.conclude(ends(function, *parameters), theorem)
    raise GaveUp(f"{function.name.split('/')[0]} was not shown to end and be defined" + f" ({first})" * bool(first))


def _by_induction(induction: Induction, function: Function, parameters: Sequence[Atom]) -> Theorem:
    others, open_calls = circle(induction.context, function), []

    def earlier(here: Context, goal: Condition) -> Theorem | None:
        if goal.operation != "ends" or not isinstance(goal.label, Function) or goal.label not in others:
            return None
        if goal.label.parameters == function.parameters:
            values = dict(zip(parameters, goal.parts, strict=True))
            if all(here.entails(c) or (c.operation == "not" and here.attempt(c)) for c in induction.conditions(values)):
                return here.conclude(goal, here.use(induction.at(values)))
        if goal.label in open_calls:
            raise GaveUp(f"no measure was found that falls at each call of {goal.label.name.split('/')[0]}")
        open_calls.append(goal.label)
        try:
            return here.use(infer.terminates(here.theory, goal.label, goal.parts))
        finally:
            open_calls.pop()

    return induction.finish(induction.trying(earlier).prove(induction.goal))
