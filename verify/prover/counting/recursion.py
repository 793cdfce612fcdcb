"""Unfolds the definitions of a construction on an object, wherever they are shown to end."""

from functools import partial

from verify.kernel.conditions import both, implies, negation
from verify.kernel.logic import Theorem, Theory
from verify.kernel.terms import Atom, Function, Sort, as_variable, subterms
from verify.prover.counting.domains import WITHOUT_UNFOLDING, at_call, call_ending, domain
from verify.prover.counting.facts import Facts
from verify.prover.counting.folds import Law, closed_form, within_positions
from verify.prover.counting.matching import solved
from verify.prover.induction.termination import calls_in, circle
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context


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


def newcomers(facts: Facts, atom: Atom, level: int) -> None:
    """That a set is empty is tried at each element that its definition names."""
    if atom.operation != "all" or (member := negation(atom.parts[1])).operation != "call":
        return
    if isinstance(member.label, Function) and (definition := facts.context.theory.definitions.get(member.label)):
        for test in subterms(definition.at(definition.body, member.parts)):
            value = solved(test.parts[0], as_variable(atom.parts[0])) if test.operation == "zero" else None
            if value is not None and value.variables <= atom.variables:
                facts.use(atom, level, infer.specialize(atom, [value]))


def closed_forms(facts: Facts, atom: Atom, level: int) -> None:
    context, function = facts.context, atom.label

    def use(function: Function, law: Law, level: int) -> None:
        find = partial(law, context, function, (calls, *WITHOUT_UNFOLDING))
        if (general := context.search.once((law, function), find)) is not None:
            facts.use(atom, level, at_call(context.theory, general, atom))

    if atom.operation == "call" and isinstance(function, Function) and function in context.theory.definitions:
        facts.later(atom, level, partial(use, function, within_positions, level))
        facts.later(atom, level + 2, partial(use, function, closed_form, level + 1))


def _unfold(facts: Facts, atom: Atom, function: Function, level: int) -> None:
    context, theory = facts.context, facts.context.theory
    general = context.search.once(("equation", function), lambda: _equation(context, function))
    if domain(context, function) is not None or not general.hypotheses:
        facts.use(atom, level, at_call(theory, general, atom))
        return
    goal = call_ending(theory, function, atom.parts)
    simple = context.only(fact for fact in context.known if fact.depth == 0 and fact not in context.inductions)
    found = simple.attempt(goal) if not any(each in facts.depths for each in goal.variables) else None
    domains: list[Theorem] = context.search.once(("domains", function), list)
    ending = found or (at_call(theory, domains[-1], goal) if domains else None)
    if ending is not None:
        equation, known = at_call(theory, general, atom), sorted(ending.hypotheses)
        facts.add(
            atom,
            level,
            implies(both(*known), equation.conclusion),
            lambda: infer.discharge(known, equation, [ending]),
        )


def _equation(context: Context, function: Function) -> Theorem:
    """The definition, on its domain if one was found, and else with the hypothesis that the call ends."""
    theory = context.theory
    parameters = theory.definitions[function].parameters
    equation, ending = infer.unfold(theory, function, parameters), call_ending(theory, function, parameters)
    if not equation.hypotheses:
        return equation
    needs = infer.ended(theory, function, ending.parts)
    if (general := domain(context, function)) is not None:
        return infer.discharge(sorted(general.hypotheses), equation, [needs, general])
    return infer.discharge([ending], equation, [needs])
