"""Unfolds the definitions of a construction on an object, and shows that they end.

The set J(k) of roots calls i(k), which calls M(k) and so J(k - 1). All that call one another are taken together: each
ends at k if all do at the steps before. A definition that guards its cases is thus defined at all integers, and can be
unfolded anywhere. Any other is unfolded only where it is shown to end.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial

from verify.errors import Undecided
from verify.kernel.arithmetic import ends
from verify.kernel.conditions import as_condition, both, implies
from verify.kernel.logic import Definition, Theorem, Theory
from verify.kernel.terms import ZERO, Atom, Condition, Function, Sort, Term, subterms
from verify.prover.counting import meanings, reindexing
from verify.prover.counting.attempts import Attempt
from verify.prover.counting.facts import Facts
from verify.prover.induction.termination import callees, calls_in, circle
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Search

ENDING_EFFORT = 8_000
WITHOUT_UNFOLDING = (
    meanings.least_elements,
    meanings.crossings,
    meanings.totals,
    meanings.products,
    reindexing.sums,
    reindexing.unpermuted,
    reindexing.onto,
)


def _ending(theory: Theory, function: Function, arguments: Sequence[Term]) -> Condition:
    """The evaluation of a set ends, or does not, whatever element is asked for."""
    parameters = theory.definitions[function].parameters
    is_set = bool(parameters) and parameters[-1].label == "an element"
    return ends(function, *arguments[:-1], ZERO) if is_set else ends(function, *arguments)


def always_ends(context: Context, function: object) -> Theorem | None:
    """That a function of an object is defined at all arguments, if that can be shown."""
    if not isinstance(function, Function) or Sort.SEQUENCE not in function.parameters:
        return None
    theory = context.theory

    def find() -> Theorem | None:
        together = tuple(sorted(circle(context, function) or [function], key=str))
        used = sorted({function, *callees(theory, function)}, key=str)
        return _ended(together, tuple((each, theory.definitions[each]) for each in used)).get(function)

    return context.search.once(("always ends", function), find)


@lru_cache(maxsize=256)
def _ended(
    functions: tuple[Function, ...], definitions: tuple[tuple[Function, Definition], ...]
) -> Mapping[Function, Theorem]:
    """A search of its own, which depends only on the definitions, and so serves every statement that uses them."""
    theory = Theory(dict(definitions))
    search = Search(theory, (), ENDING_EFFORT)
    try:
        with search.cleanups:
            whole = _together(Context(search), functions)
    except Undecided:
        return {}
    goals = {each: _ending(theory, each, theory.definitions[each].parameters) for each in functions}
    return {each: infer.follows(theory, (), goal, [whole]) if functions[1:] else whole for each, goal in goals.items()}


def _together(context: Context, functions: Sequence[Function]) -> Theorem:
    theory = context.theory
    goal = both(*(_ending(theory, each, theory.definitions[each].parameters) for each in functions))

    def step(facts: Facts, atom: Atom, level: int) -> None:
        if atom.operation == "ends" and isinstance(atom.label, Function) and atom.label in functions:
            level += not all(part in goal.variables or part == ZERO for part in atom.parts)
            function = atom.label
            facts.later(atom, level, lambda: facts.use(atom, level, infer.terminates(theory, function, atom.parts)))
        else:
            endings(facts, atom, level)

    integers = [each for each in sorted(goal.variables) if each.sort is Sort.INTEGER]
    for measure in _measures(theory, functions, integers) if circle(context, functions[0]) else [ZERO]:
        moving = [each for each in integers if not str(each.label).startswith("size")]
        induction = Induction.start(context, goal, moving, measure)
        attempt = Attempt(induction.context if measure != ZERO else context, goal, (step, *WITHOUT_UNFOLDING))
        if (theorem := attempt.up_to(2)) is not None:
            return induction.finish(theorem) if measure != ZERO else theorem
    raise GaveUp(f"{functions[0].name.split('/')[0]} was not shown to end everywhere")


def _measures(theory: Theory, functions: Sequence[Function], integers: Sequence[Atom]) -> Iterator[Term]:
    """An argument that falls, or the distance from one that rises to another."""
    steps = {
        (parameter, gap < 0)
        for each in functions
        for atom in subterms(theory.definitions[each].needs)
        if isinstance(atom.label, Function) and atom.label in functions
        for parameter, part in zip(theory.definitions[atom.label].parameters, atom.parts, strict=True)
        if parameter.sort is Sort.INTEGER and (gap := (part - parameter).whole)
    }
    for k, falls in sorted(steps):
        others = sorted((each for each in integers if each is not k), key=lambda each: str(each.label))
        yield from [k] if falls else (other - k for other in others)


def ending(context: Context, atom: Atom) -> Theorem | None:
    """The atom, if it says that a call ends, or that some do under a quantifier, and such calls always do."""
    if atom.operation == "ends" and (general := always_ends(context, atom.label)) is not None:
        return _at(context.theory, general, atom)
    if atom.operation != "all" or not any(each.operation == "ends" for each in subterms(atom)):
        return None
    index, anywhere = context.fresh("k", atom, sort=atom.parts[0].sort), context.only(())
    body = as_condition(atom.at(index))
    lemmas = list(filter(None, (ending(context, x) for x in subterms(body) if x.variables <= body.variables)))
    return infer.generalize(index, anywhere.conclude(body, *lemmas), ()) if anywhere.entails(body, lemmas) else None


def endings(facts: Facts, atom: Atom, level: int) -> None:
    if atom.operation == "ends" and (general := always_ends(facts.context, atom.label)) is not None:
        facts.use(atom, level, _at(facts.context.theory, general, atom))


def _at(theory: Theory, theorem: Theorem, atom: Atom) -> Theorem:
    assert isinstance(atom.label, Function)
    return infer.instance(theorem, list(zip(theory.definitions[atom.label].parameters, atom.parts, strict=True)))


def _is_intricate(theory: Theory, function: Function) -> bool:
    """Whether the value is searched for or counted, so that unfolding the definition brings many facts along."""
    body = theory.definitions[function].body
    return function.sort is not Sort.TRUTH and any(atom.operation in ("least", "sum") for atom in subterms(body))


def _is_only_defined(context: Context, function: Function) -> bool:
    """Whether a deduction can learn of the function only from a definition that does not recur."""
    premises = [conclusion for _, conclusion in context.theory.premises]
    spoken = any(atom.operation == "call" and atom.label == function for atom in calls_in(*premises))
    return bool(premises) and not spoken and not circle(context, function)


def calls(facts: Facts, atom: Atom, level: int) -> None:
    theory, function = facts.context.theory, atom.label
    if atom.operation == "call" and isinstance(function, Function) and function in theory.definitions:
        needed = level == 0 and _is_only_defined(facts.context, function)
        level += 3 if _is_intricate(theory, function) and not needed else 1
        facts.later(atom, level, partial(_unfold, facts, atom, function, level))


def _unfold(facts: Facts, atom: Atom, function: Function, level: int) -> None:
    context, theory = facts.context, facts.context.theory
    general = context.search.once(("equation", function), lambda: _equation(context, function))
    if not general.hypotheses:
        facts.use(atom, level, _at(theory, general, atom))
        return
    goal = _ending(theory, function, atom.parts)
    simple = context.only(fact for fact in context.known if fact.depth == 0 and fact not in context.inductions)
    found = simple.attempt(goal) if not any(each in facts.depths for each in goal.variables) else None
    domains: list[Theorem] = context.search.once(("domains", function), list)
    ending = found or (_at(theory, domains[-1], goal) if domains else None)
    if ending is not None:
        equation, known = _at(theory, general, atom), sorted(ending.hypotheses)
        facts.add(
            atom,
            level,
            implies(both(*known), equation.conclusion),
            lambda: infer.discharge(theory, known, equation, [ending]),
        )


def _equation(context: Context, function: Function) -> Theorem:
    """The definition, with no hypothesis or with the one that the call ends."""
    theory = context.theory
    parameters = theory.definitions[function].parameters
    equation, ending = infer.unfold(theory, function, parameters), _ending(theory, function, parameters)
    if not equation.hypotheses:
        return equation
    needs = infer.ended(theory, function, ending.parts)
    if (general := always_ends(context, function)) is not None:
        return infer.discharge(theory, (), equation, [needs, general])
    return infer.discharge(theory, [ending], equation, [needs])
