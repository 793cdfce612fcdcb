"""Theorems, and the rules that hold whatever the terms are about.

A theorem says that its conclusion holds at all values of the variables at which its hypotheses do. To prove
2^n >= 1 from n >= 0, say, assume the `earlier` cases, take the one at n - 1 by `specialize`, derive the claim at n by
`follows` from that and a law of powers, and drop the assumption by `induct`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce, wraps
from inspect import signature
from typing import ParamSpec

from verify.kernel import require
from verify.kernel.arithmetic import call, ends
from verify.kernel.conditions import FALSE, TRUE, as_condition, at_most, both, choice, conjuncts, equal, for_all
from verify.kernel.conditions import implies, is_zero, negation, nonzero
from verify.kernel.elimination import eliminate
from verify.kernel.solver import Solver
from verify.kernel.terms import ANY_LETTER, INTEGER, ONE, TRUTH, ZERO, Atom, Condition, Function, Term, as_atom
from verify.kernel.terms import as_variable, fresh, mapped, of_sort, substitute, subterms, total

Sequent = tuple[Iterable[Term], Term]
"""Hypotheses and a conclusion."""
Arguments = ParamSpec("Arguments")


@dataclass(frozen=True, eq=False)
class Theorem:
    """It records the step that made it. Python cannot hide a constructor, so what counts is a replay of those steps."""

    hypotheses: frozenset[Condition]
    conclusion: Condition
    rule: str
    arguments: tuple[object, ...] = field(repr=False)

    @cached_property
    def statement(self) -> Condition:
        return implies(both(*self.hypotheses), self.conclusion)

    @property
    def difference(self) -> Term:
        """The term that an equation says is 0."""
        require(self.conclusion.operation == "zero" or self.conclusion in (TRUE, FALSE), "not an equation")
        return ZERO if self.conclusion is TRUE else ONE if self.conclusion is FALSE else self.conclusion.parts[0]


@dataclass(frozen=True)
class Definition:
    """Wherever `needs` holds, the evaluation of the function ends, and its value is that of the body."""

    parameters: tuple[Atom, ...]
    body: Term
    needs: Condition = TRUE

    def at(self, part: Term, arguments: Sequence[Term]) -> Term:
        return substitute(part, dict(zip(self.parameters, arguments, strict=True)))


@dataclass
class Theory:
    """What one derivation may use: the functions defined so far, and the claims that it is allowed to assume."""

    definitions: dict[Function, Definition] = field(default_factory=dict)
    premises: list[tuple[Sequence[Condition], Condition]] = field(default_factory=list)
    solver: Solver = field(default_factory=Solver)

    def add(self, function: Function, definition: Definition) -> None:
        parameters, body = definition.parameters, definition.body
        require(self.definitions.get(function, definition) == definition, f"{function.name} is defined in two ways")
        require(len(set(map(as_variable, parameters))) == len(parameters), "a parameter is named twice")
        require(tuple(each.sort for each in parameters) == function.parameters, "a parameter has another sort")
        require(body.variables | definition.needs.variables <= set(parameters), "a variable is no parameter")
        require(function.sort.holds(body.sort), f"the value of {function.name} has another sort")
        require(body.letters - {ANY_LETTER} <= set(function.letters), f"{function.name} has another letter")
        self.definitions[function] = definition


RULES: dict[str, Callable[..., Theorem]] = {}


def rule(function: Callable[Arguments, Sequent]) -> Callable[Arguments, Theorem]:
    flags = [at for at, each in enumerate(signature(function).parameters.values()) if each.annotation is bool]

    @wraps(function)
    def applied(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Theorem:
        require(not keywords, "a rule takes its arguments by position")
        require(all(arguments[at] in (False, True) for at in flags), "a flag is neither true nor false")
        hypotheses, conclusion = function(*arguments, **keywords)
        kept = frozenset(part for hypothesis in hypotheses for part in conjuncts(hypothesis))
        return Theorem(kept, as_condition(conclusion), function.__name__, arguments)

    RULES[function.__name__] = applied
    return applied


def _require_entailed(theory: Theory, known: Iterable[Term], lemmas: Sequence[Theorem], goal: Term) -> None:
    facts = [*map(as_condition, known), *(lemma.statement for lemma in lemmas)]
    require(goal is TRUE or theory.solver.refutes([*facts, negation(goal)]), "linear arithmetic does not show it")


@rule
def follows(theory: Theory, known: Sequence[Term], goal: Term, lemmas: Sequence[Theorem]) -> Sequent:
    """The goal follows from the known conditions and the lemmas, by logic and linear arithmetic."""
    _require_entailed(theory, known, lemmas, goal)
    return known, goal


@rule
def discharge(theory: Theory, known: Sequence[Term], theorem: Theorem, lemmas: Sequence[Theorem]) -> Sequent:
    """The theorem holds under other hypotheses, from which its own follow in that way."""
    _require_entailed(theory, known, lemmas, both(*theorem.hypotheses.difference(known)))
    return known, theorem.conclusion


@rule
def cases(condition: Term, yes: Theorem, no: Theorem) -> Sequent:
    require(yes.conclusion is no.conclusion, "the two cases have different conclusions")
    rest = yes.hypotheses.difference(conjuncts(condition)) | no.hypotheses.difference(conjuncts(negation(condition)))
    return rest, yes.conclusion


@rule
def ring(term: Term, multiples: Sequence[tuple[Term, Theorem]], removals: Sequence[tuple[Atom, Theorem]]) -> Sequent:
    """The term is 0: less some multiples of equations, nothing is left of it once other equations remove atoms."""
    rest = term - total(factor * theorem.difference for factor, theorem in multiples)
    rest, leads = eliminate(rest, [(atom, theorem.difference) for atom, theorem in removals])
    require(rest == ZERO, "the algebra leaves a remainder")
    used = (hypothesis for _, theorem in (*multiples, *removals) for hypothesis in theorem.hypotheses)
    return [*used, *map(nonzero, leads)], is_zero(term)


@rule
def instance(theorem: Theorem, values: Sequence[tuple[Atom, Term]]) -> Sequent:
    pairs = dict(values)
    return [substitute(hypothesis, pairs) for hypothesis in theorem.hypotheses], substitute(theorem.conclusion, pairs)


@rule
def replace(place: Atom, term: Term, old: Term, new: Term) -> Sequent:
    """Equals may be put for equals, at the places in the term that a variable marks."""
    return [equal(old, new)], equal(substitute(term, {place: old}), substitute(term, {place: new}))


@rule
def specialize(universal: Atom, values: Sequence[Term]) -> Sequent:
    body: Term = universal
    for value in values:
        body = as_atom(body, "all").at(value)
    return [universal], body


@rule
def generalize(index: Atom, theorem: Theorem, guards: Sequence[Term]) -> Sequent:
    """The guards go under the quantifier, and no other hypothesis may mention its variable."""
    rest = theorem.hypotheses.difference(conjuncts(both(*guards)))
    require(all(index not in hypothesis.variables for hypothesis in rest), "a hypothesis mentions the variable")
    return rest, for_all(index, implies(both(*guards), theorem.conclusion))


def earlier(claim: Term, variables: Sequence[Atom], measure: Term) -> Condition:
    """That the claim holds at all values of the variables at which the measure is natural, and less than it is here."""
    of_sort(INTEGER, measure)
    copies: dict[Atom, Term] = {}
    for old in variables:
        copies[old] = fresh(str(old.label), old.sort, claim, measure, *variables, *copies.values())
    body = implies(at_most(0, substitute(measure, copies), measure - 1), substitute(claim, copies))
    return reduce(lambda inner, copy: for_all(copy, inner), reversed(copies.values()), body)


@rule
def induct(guards: Sequence[Term], variables: Sequence[Atom], measure: Term, step: Theorem) -> Sequent:
    """A claim that follows from its earlier cases is true, since a least counterexample would refute the step."""
    assumed = earlier(implies(both(*guards), step.conclusion), variables, measure)
    rest = step.hypotheses.difference(conjuncts(both(*guards)), conjuncts(assumed))
    require(all(hypothesis.variables.isdisjoint(variables) for hypothesis in rest), "a hypothesis is not a guard")
    return [*rest, *guards], step.conclusion


@rule
def unfold(theory: Theory, function: Function, arguments: Sequence[Term]) -> Sequent:
    f = theory.definitions[function]
    return [f.at(f.needs, arguments)], equal(call(function, *arguments), f.at(f.body, arguments))


@rule
def terminates(theory: Theory, function: Function, arguments: Sequence[Term]) -> Sequent:
    """This is the only way to show that a call ends. So one that leans on itself needs an induction."""
    return [(f := theory.definitions[function]).at(f.needs, arguments)], ends(function, *arguments)


@rule
def premise(theory: Theory, position: int) -> Sequent:
    return theory.premises[position]


def define(theory: Theory, function: Function, parameters: Sequence[Atom], body: Term) -> None:
    """A new function. A call of itself counts as 0, or as false, unless it lowers the first parameter towards 0."""
    of_sort(INTEGER, parameters[0])
    calls = {atom.label for atom in subterms(body) if atom.operation in ("call", "ends")}
    require(calls - {function} <= theory.definitions.keys(), "the body calls a function that is not yet defined")
    require(not any(atom.operation == "ends" for atom in subterms(body)), "the body asks whether a call ends")
    require(not str(parameters[0].label).startswith("#"), "the first parameter has the name of a bound variable")
    nothing = FALSE if function.sort is TRUTH else ZERO

    def guarded(atom: Atom) -> Term:
        if not any(part.label == function for part in subterms(atom)):
            return atom
        parts = [mapped(part, guarded) for part in atom.parts]
        new = atom.remade(parts)
        return choice(at_most(0, parts[0], parameters[0] - 1), new, nothing) if atom.label == function else new

    theory.add(function, Definition(tuple(parameters), mapped(body, guarded)))
