"""Shows where the definitions of a construction on an object end.

The set J(k) of roots calls i(k), which calls M(k) and so J(k - 1). All that call one another are taken together: each
ends at k if all do at the steps before. A definition that guards its cases is thus defined at all integers. One that is
given at 0 and reads p[k] is not, and is tried for k from 0 to the size of p, with what is known of the object.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from verify.errors import Undecided
from verify.kernel.arithmetic import ends
from verify.kernel.conditions import TRUE, as_condition, at_most, both, implies
from verify.kernel.logic import Definition, Theorem, Theory
from verify.kernel.terms import ZERO, Atom, Condition, Function, Sort, Term, substitute, subterms
from verify.prover.counting import meanings, reindexing
from verify.prover.counting.attempts import Attempt
from verify.prover.counting.facts import Facts
from verify.prover.counting.matching import solved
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
Domains = Mapping[Function, Condition]


def call_ending(theory: Theory, function: Function, arguments: Sequence[Term]) -> Condition:
    """The evaluation of a set ends, or does not, whatever element is asked for."""
    parameters = theory.definitions[function].parameters
    is_set = bool(parameters) and parameters[-1].label == "an element"
    return ends(function, *arguments[:-1], ZERO) if is_set else ends(function, *arguments)


def is_own(parameter: Atom) -> bool:
    """Whether it is an integer that a call names, and no size, element or variable of `for`."""
    return parameter.sort is Sort.INTEGER and str(parameter.label).startswith("parameter ")


def domain(context: Context, function: object) -> Theorem | None:
    """That a function of an object ends, at its parameters. The hypotheses say where, and at best there are none."""
    if not isinstance(function, Function) or Sort.SEQUENCE not in function.parameters:
        return None
    theory = context.theory

    def find() -> Theorem | None:
        together = tuple(sorted(circle(context, function) or [function], key=str))
        used = tuple(
            (each, theory.definitions[each]) for each in sorted({function, *callees(theory, function)}, key=str)
        )
        about = _about_the_object(context, theory.definitions[function].parameters)
        return (_ended(together, used, ()) or _ended(together, used, about)).get(function)

    return context.search.once(("domain of a construction", function), find)


def _about_the_object(context: Context, parameters: Sequence[Atom]) -> tuple[Condition, ...]:
    """What is known of it, in terms of the parameters."""
    known = [fact for fact in context.known if fact not in context.inductions]
    members = sorted({v for fact in known if fact.depth for v in fact.variables}, key=lambda each: each.sort)
    formal = [each for each in parameters if str(each.label).startswith(("size ", "entries "))]
    names = dict(zip(members, formal, strict=True)) if [v.sort for v in members] == [v.sort for v in formal] else {}
    renamed = (as_condition(substitute(fact, names)) for fact in known)
    return tuple(fact for fact in renamed if fact.variables.issubset(parameters))


@lru_cache(maxsize=256)
def _ended(
    functions: tuple[Function, ...], definitions: tuple[tuple[Function, Definition], ...], known: tuple[Condition, ...]
) -> Mapping[Function, Theorem]:
    """A search of its own, which depends only on these arguments, and so serves every statement that has them."""
    search = Search(theory := Theory(dict(definitions)), (), ENDING_EFFORT)
    context = Context(search).assuming(*known)
    with search.cleanups, suppress(Undecided):
        for domains, measure in _plans(context, functions):
            with suppress(GaveUp):
                whole = _together(context, domains, measure)
                goals = {each: call_ending(theory, each, theory.definitions[each].parameters) for each in functions}
                return {
                    each: whole if whole.conclusion is goal else infer.follows([*known, domains[each]], goal, [whole])
                    for each, goal in goals.items()
                }
    return {}


def _together(context: Context, domains: Domains, measure: Term) -> Theorem:
    theory = context.theory
    goal = both(*(implies(domains[f], call_ending(theory, f, theory.definitions[f].parameters)) for f in domains))

    def step(facts: Facts, atom: Atom, level: int) -> None:
        if atom.operation == "ends" and isinstance(function := atom.label, Function) and function in domains:
            level += not all(part in goal.variables or part == ZERO for part in atom.parts)
            facts.later(atom, level, lambda: facts.use(atom, level, infer.terminates(theory, function, atom.parts)))
        else:
            endings(facts, atom, level)

    induction = Induction.start(context, goal, sorted(filter(is_own, goal.variables)), measure)
    attempt = Attempt(induction.context if measure != ZERO else context, goal, (step, *WITHOUT_UNFOLDING))
    if (theorem := attempt.up_to(2)) is None:
        raise GaveUp("a definition was not shown to end")
    return induction.finish(theorem) if measure != ZERO else theorem


def _moves(theory: Theory, function: Function, among: Sequence[Function]) -> Iterator[tuple[Function, Atom, Term]]:
    """For each call that it makes of one of the others: a parameter of that, and by how much it is changed."""
    for atom in calls_in(theory.definitions[function].needs):
        if isinstance(atom.label, Function) and atom.label in among:
            pairs = zip(theory.definitions[atom.label].parameters, atom.parts, strict=True)
            yield from ((atom.label, parameter, part - parameter) for parameter, part in pairs if is_own(parameter))


def _plans(context: Context, functions: Sequence[Function]) -> Iterator[tuple[Domains, Term]]:
    """Domains, each with a measure: an argument that falls, or the distance from one that rises to another."""
    theory, everywhere = context.theory, dict.fromkeys(functions, TRUE)
    if not circle(context, functions[0]):
        yield everywhere, ZERO
    moves = [(k, gap) for each in functions for _, k, gap in _moves(theory, each, functions) if gap != ZERO]
    steps = sorted({(gap.whole is None, k, (gap.whole or -1) < 0) for k, gap in moves})
    parameters = {each for function in functions for each in theory.definitions[function].parameters}
    integers = sorted((v for v in parameters if v.sort is Sort.INTEGER and v.label != "an element"), key=_name)
    for irregular, k, falls in steps:
        if not context.known and not irregular:
            yield from ((everywhere, each) for each in ([k] if falls else (v - k for v in integers if v is not k)))
        for size in meanings.object_sizes(context)[:1]:
            starts = _starts(theory, functions, k, falls)
            inside = [at_most(1, v, size) for v in integers if is_own(v) and v is not k]
            for margin, others in [(1, []), (0, []), *[(0, inside)] * bool(inside)]:
                last = at_most(k, size + margin) if falls else at_most(1 - margin, k)
                domains = {}
                for each in functions:
                    first = [at_most(0, (k - starts[each]) * (1 if falls else -1))] if each in starts else []
                    own = theory.definitions[each].parameters
                    domains[each] = both(*(x for x in (*first, last, *others) if x.variables.issubset(own)))
                yield domains, k + 2 if falls else size + 2 - k


def _name(variable: Atom) -> str:
    return str(variable.label)


def _starts(theory: Theory, functions: Sequence[Function], k: Atom, falls: bool) -> dict[Function, Term]:
    """The k of each one's first case, if that is given by an equation; or else the first k at which its calls end."""

    def offset(term: Term) -> int:
        return int(term.monomials.get((), 0)) * (1 if falls else -1)

    given = {}
    for each in functions:
        tests = [atom for atom in subterms(theory.definitions[each].needs) if atom.operation == "zero"]
        plain = (test.parts[0] for test in tests if all(x.operation == "variable" for x in test.parts[0].atoms))
        cuts = [
            cut
            for term in plain
            if term.variables <= set(theory.definitions[each].parameters) and (cut := solved(term, k))
        ]
        if cuts:
            given[each] = min(cuts, key=offset)
    starts = dict(given)
    for each in [function for function in functions if function not in given] * len(functions):
        moves = _moves(theory, each, list(starts))
        if needed := [starts[other] - gap for other, v, gap in moves if v is k and gap.whole is not None]:
            starts[each] = max(needed, key=offset)
    return starts


def ending(context: Context, atom: Atom) -> Theorem | None:
    """The atom, if it says that a call ends, or that some do under a quantifier, and such calls always do."""
    if atom.operation == "ends" and (general := domain(context, atom.label)) is not None:
        return at_call(context.theory, general, atom)
    if atom.operation != "all" or not any(each.operation == "ends" for each in subterms(atom)):
        return None
    index, anywhere = context.fresh("k", atom, sort=atom.parts[0].sort), context.only(())
    body = as_condition(atom.at(index))
    lemmas = list(filter(None, (ending(context, x) for x in subterms(body) if x.variables <= body.variables)))
    return infer.generalize(index, anywhere.conclude(body, *lemmas), ()) if anywhere.entails(body, lemmas) else None


def endings(facts: Facts, atom: Atom, level: int) -> None:
    if atom.operation == "ends" and (general := domain(facts.context, atom.label)) is not None:
        facts.use(atom, level, at_call(facts.context.theory, general, atom))


def at_call(theory: Theory, theorem: Theorem, atom: Atom) -> Theorem:
    """A theorem about a function at its parameters, at the arguments of the atom."""
    assert isinstance(atom.label, Function)
    return infer.instance(theorem, list(zip(theory.definitions[atom.label].parameters, atom.parts, strict=True)))
