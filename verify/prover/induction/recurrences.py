"""Rewrites for calls of recursive definitions: first cases are looked up, and higher calls become lower ones.

With F(n + 1), F(n) and F(n - 1) present, the first becomes F(n) + F(n - 1), and the other two stay. A triangle is 0
outside its rows, so its recurrence often holds for every k. That is proved once, and then no edge in k has to be split.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from verify.kernel.arithmetic import call, power
from verify.kernel.conditions import as_condition, at_most, both, equal, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ZERO,
    Atom,
    Condition,
    Function,
    Sort,
    Term,
    mapped,
    substitute,
    subterms,
    total,
    variable,
)
from verify.prover.induction.termination import circle
from verify.prover.tactics import infer, reciprocals
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.rewriting import Rewrite, Rule, by_theorem
from verify.prover.tactics.signs import conditions_against_zero
from verify.prover.tactics.values import NoValue, Values

HIGHEST_WRITTEN_OUT = 60
Q_BINOMIAL = "q_binomial/3/library"


@dataclass(frozen=True)
class Branch:
    """One case of a definition, in terms of its parameters."""

    condition: Condition
    value: Term
    recurs: bool
    lemma: Theorem | None = None
    """That the value is right under the condition, if the definition does not say so itself."""


def calls(atoms: Sequence[Atom]) -> list[tuple[Atom, Function]]:
    found = [(atom, atom.label) for atom in atoms if atom.operation == "call" and isinstance(atom.label, Function)]
    return [(atom, function) for atom, function in found if function != reciprocals.FUNCTION]


def branches(context: Context, function: Function) -> list[Branch]:
    def descend(body: Term, conditions: tuple[Condition, ...]) -> Iterator[Branch]:
        match body:
            case Atom("if", (test, then, otherwise)):
                yield from descend(then, (*conditions, as_condition(test)))
                yield from descend(otherwise, (*conditions, negation(test)))
            case _:
                yield Branch(both(*conditions), body, any(atom.label in others for atom in subterms(body)))

    others = circle(context, function)
    return context.search.once(
        ("branches", function), lambda: list(descend(context.theory.definitions[function].body, ()))
    )


def _values(context: Context, atom: Atom, function: Function) -> dict[Atom, Term]:
    return dict(zip(context.theory.definitions[function].parameters, atom.parts, strict=True))


def _instance(context: Context, atom: Atom, function: Function, term: Term) -> Term:
    return context.search.once(("instance", atom, term), lambda: substitute(term, _values(context, atom, function)))


def unfolded(context: Context, atom: Atom, function: Function, branch: Branch) -> Rewrite:
    values, value = _values(context, atom, function), _instance(context, atom, function, branch.value)
    condition = as_condition(_instance(context, atom, function, branch.condition))

    def proof(here: Context) -> Theorem:
        if branch.lemma:
            return infer.instance(branch.lemma, list(values.items()))
        return here.conclude(equal(atom, value), here.use(infer.unfold(here.theory, function, atom.parts)))

    return Rewrite(atom, atom - value, proof, [condition, *_domain(context, function, values, branch)])


def _domain(context: Context, function: Function, values: dict[Atom, Term], branch: Branch) -> list[Condition]:
    """A general case that has no condition of its own still holds only from the first cases on."""
    height = _height(context, function)
    first = [n for each in branches(context, function) if (n := _first_case(each, height)) is not None]
    return [at_most(min(first), substitute(height, values))] if first and branch.recurs and not branch.lemma else []


def _first_case(branch: Branch, height: Term) -> int | None:
    for part in (branch.condition, *branch.condition.parts):
        match part:
            case Atom("zero", (test,)) if not branch.recurs and (height - test).whole is not None:
                return (height - test).whole
    return None


def possible(context: Context, atom: Atom, function: Function) -> list[Branch]:
    options = branches(context, function)
    options = [each for each in options if context.allows(_instance(context, atom, function, each.condition))]
    if _is_past_the_diagonal(context, atom, function) and any(each.recurs for each in options):
        with suppress(GaveUp):
            return [context.search.once(("beyond", function), lambda: _beyond_the_rows(context, function))]
    return options


def _is_past_the_diagonal(context: Context, atom: Atom, function: Function) -> bool:
    """As T(n, n + 1) is, which unfolding would only take further out."""
    sorts = [each.sort for each in context.theory.definitions[function].parameters[:2]]
    if sorts != [Sort.INTEGER] * 2 or function.sort > Sort.FORMULA:
        return False
    row, column = atom.parts[:2]
    return bool(row.variables) and ((column - row).whole or 0) > 0 and context.allows(at_most(0, row))


def _beyond_the_rows(context: Context, function: Function) -> Branch:
    """That a triangle is 0 for k > n, where its definition leaves this to the recurrence."""
    parameters = context.theory.definitions[function].parameters
    whole, scope = call(function, *parameters), at_most(0, parameters[0], parameters[1] - 1)
    induction, lemmas = Induction.start(context.only([scope]), equal(whole, 0), parameters, parameters[0]), []
    for branch in branches(context, function):
        if induction.context.allows(branch.condition):
            here = induction.context.assuming(branch.condition)
            zeros = [(whole, unfolded(here, whole, function, branch).proof(here))]
            for atom in (atom for atom in branch.value.atoms if atom.label == function):
                earlier = induction.at(_values(here, atom, function))
                zeros.append((atom, here.conclude(equal(atom, 0), earlier)))
            rest = mapped(branch.value, lambda atom: ZERO if atom.label == function else atom)
            lemmas.append(here.ring(whole, [(1, rest, here.conclude(equal(rest, 0)))], zeros))
    return Branch(scope, ZERO, False, induction.finish(induction.context.conclude(induction.goal, *lemmas)))


def _under_derivatives(atom: Atom) -> Atom:
    return _under_derivatives(atom.parts[1].atoms[0]) if atom.operation == "derivative" else atom


def _derives(context: Context, atom: Atom) -> bool:
    """Whether it calls a definition that takes derivatives, as D^n does. Each step would then bring higher ones."""
    bodies = (context.theory.definitions[function].body for _, function in calls([atom]))
    return any(each.operation in ("derivative", "along") for each in subterms(*bodies))


def _derived(rewrite: Rewrite, atom: Atom) -> Rewrite:
    """For a derivative of the rewrite's atom."""

    def taken(term: Term, like: Atom = atom) -> Term:
        return term if like is rewrite.atom else like.remade([like.parts[0], taken(term, like.parts[1].atoms[0])])

    def proof(here: Context) -> Theorem:
        place = here.fresh("f", rewrite.equation, sort=Sort.FORMULA)
        same = infer.replace(place, taken(place), rewrite.equation, ZERO)
        return infer.discharge(here.known, same, [here.use(rewrite.proof(here))])

    return Rewrite(atom, taken(rewrite.equation), proof, rewrite.conditions)


def with_derivatives(rule: Rule) -> Rule:
    """A call that the rule writes out is written out under derivatives too."""

    def extended(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
        inner = {atom: _under_derivatives(atom) for atom in atoms}
        inner = {atom: atom if each is not atom and _derives(context, each) else each for atom, each in inner.items()}
        for rewrite in rule(context, sorted(set(inner.values()))):
            for atom in (atom for atom in atoms if inner[atom] is rewrite.atom):
                yield rewrite if atom is rewrite.atom else _derived(rewrite, atom)

    return extended


def first_cases(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """A call is written out if it cannot recur, or if it is at so low a number that the recursion ends."""
    for atom, function in sorted(calls(atoms), key=lambda pair: -(height_of(context, *pair).whole or 0)):
        if function.sort is Sort.TRUTH:
            continue
        options, height = possible(context, atom, function), height_of(context, atom, function).whole
        if options and (
            not any(each.recurs for each in options) or (height is not None and -2 <= height <= HIGHEST_WRITTEN_OUT)
        ):
            rewrites = [unfolded(context, atom, function, each) for each in options]
            yield min(rewrites, key=lambda rewrite: len(options) > 1 and context.is_edge(rewrite.conditions[0]))


def _height(context: Context, function: Function) -> Term:
    """The parameter that each recursive call lowers, or else the sum of those that some call lowers."""

    def find() -> Term:
        definition = context.theory.definitions[function]
        inner = [atom for atom in subterms(definition.body) if atom.label == function]
        integers = [(at, n) for at, n in enumerate(definition.parameters) if n.sort is Sort.INTEGER]
        lowered = [
            n
            for at, n in integers
            if all(((atom.parts[at] - n).whole or -1) < 0 and atom.parts[at] != n for atom in inner)
        ]
        return lowered[0] if lowered else total(n for at, n in integers if any(atom.parts[at] != n for atom in inner))

    return context.search.once(("height", function), find)


def height_of(context: Context, atom: Atom, function: Function) -> Term:
    return _instance(context, atom, function, _height(context, function))


def lowering(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """The highest call is written out, if that brings in none that is lower than all that are present."""
    present = calls(atoms)
    heights = {atom: height_of(context, atom, function) for atom, function in present}
    for atom, function in sorted(present, key=lambda pair: -heights[pair[0]].monomials.get((), 0)):
        others = circle(context, function)
        gaps = [
            (heights[other] - heights[atom]).whole for other, its in present if its in others and _aligned(atom, other)
        ]
        lowest = min((gap for gap in gaps if gap is not None), default=0)
        recursive = [each for each in possible(context, atom, function) if each.recurs]
        if not recursive or function.sort is Sort.TRUTH:
            continue
        rewrite = unfolded(context, atom, function, recursive[0])
        inner = context.assuming(*rewrite.conditions)
        brought = [(each, its) for each, its in calls(subterms(rewrite.equation)) if each is not atom and its in others]
        if all(_is_harmless(inner, each, its, heights[atom] + lowest) for each, its in brought):
            yield unfolded(context, atom, function, _widened(context, function, recursive[0])) if lowest else rewrite
            return


def _aligned(first: Atom, second: Atom) -> bool:
    pairs = zip(first.parts, second.parts, strict=False)
    return all((a - b).whole is not None for a, b in pairs if a.sort is Sort.INTEGER)


def _is_harmless(context: Context, atom: Atom, function: Function, lowest: Term) -> bool:
    gap = (height_of(context, atom, function) - lowest).whole
    return gap is not None and (gap >= 0 or not any(each.recurs for each in possible(context, atom, function)))


def _widened(context: Context, function: Function, branch: Branch) -> Branch:
    """The branch with a bound on the height as its only condition, if it holds that widely."""
    parameters, height = context.theory.definitions[function].parameters, _height(context, function)
    integers = [each for each in parameters if each.sort is Sort.INTEGER]
    if branch.condition.variables <= height.variables or not isinstance(height, Atom):
        return branch
    difference, values = call(function, *parameters) - branch.value, Values(context.theory)

    def find() -> Branch:
        for low in range(4):
            bound = at_most(low, height)
            try:
                true = all(values.of(difference, point) == fmpq(0) for point in values.points([bound], integers, 90))
            except NoValue:
                continue
            if true:
                here = context.only([bound])
                lemma = here.cases(
                    branch.condition,
                    lambda inside: unfolded(inside, call(function, *parameters), function, branch).proof(inside),
                    lambda outside: outside.prove(equal(difference, 0)),
                )
                return Branch(bound, branch.value, True, lemma)
        return branch

    try:
        return context.search.once(("widened", function, branch.condition), find)
    except GaveUp:
        return branch


def across_rows(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """Neighbours in a row of Gaussian binomials are multiples of each other, which their recurrence does not show."""
    present = [(atom, function) for atom, function in calls(atoms) if function.name == Q_BINOMIAL]
    for atom, function in sorted(present, key=lambda pair: -pair[0].parts[1].monomials.get((), 0)):
        n, k, q = atom.parts
        lower = [other for other, _ in present if other.parts[::2] == (n, q) and ((k - other.parts[1]).whole or 0) > 0]
        conditions = conditions_against_zero(context, 1 - power(q, k)) if lower else None
        if conditions is not None and (lemma := _across(context, function, q)) is not None:
            theorem = infer.instance(lemma, [(variable("row"), n), (variable("column"), k)])
            yield by_theorem(atom, theorem, at_most(0, n), *conditions)
            return


def _across(context: Context, function: Function, q: Term) -> Theorem | None:
    n, k = variable("row"), variable("column")
    goal = equal((1 - power(q, k)) * call(function, n, k, q), (1 - power(q, n - k + 1)) * call(function, n, k - 1, q))
    try:
        return context.search.once(("across", q), lambda: Context(context.search, (at_most(0, n),)).prove(goal))
    except GaveUp:
        return None
