"""Theorems, and the rules that hold whatever the terms are about. A rule is a function that returns a `Sequent`.

A theorem says that its conclusion holds at all values of the variables at which its hypotheses do. To prove
2^n >= 1 from n >= 0, say, assume the `earlier` cases, take the one at n - 1 by `specialize`, derive the claim at n by
`follows` from that and a law of powers, and drop the assumption by `induct`.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

from verify.kernel import require
from verify.kernel.arithmetic import call, ends
from verify.kernel.conditions import FALSE, TRUE, as_condition, at_most, both, choice, conjuncts, equal, for_all
from verify.kernel.conditions import implies, is_zero, negation, nonzero
from verify.kernel.solver import eliminate, refuted
from verify.kernel.terms import ANY_LETTER, INTEGER, ONE, TRUTH, ZERO, Atom, Condition, Function, Term, as_atom
from verify.kernel.terms import as_variable, fresh, mapped, of_sort, substitute, subterms, total

Sequent = tuple[Iterable[Term], Term]
"""Hypotheses and a conclusion."""


class Theorem:
    """Python cannot hide a constructor, so what counts is a replay, in which each one comes from a rule."""

    def __init__(self, hypotheses: Iterable[Term], conclusion: Term) -> None:
        self.hypotheses = frozenset([part for hypothesis in hypotheses for part in conjuncts(hypothesis)])
        self.conclusion = as_condition(conclusion)

    @cached_property
    def statement(self) -> Condition:
        return implies(both(*self.hypotheses), self.conclusion)

    @property
    def difference(self) -> Term:
        """The term that an equation says is 0."""
        return {TRUE: ZERO, FALSE: ONE}.get(self.conclusion) or as_atom(self.conclusion, "zero").parts[0]


class Definition(NamedTuple):
    """Wherever `needs` holds, the evaluation of the function ends, and its value is that of the body."""

    parameters: tuple[Atom, ...]
    body: Term
    needs: Condition = TRUE

    def at(self, part: Term, arguments: Sequence[Term]) -> Term:
        return substitute(part, dict(zip(self.parameters, arguments, strict=True)))


class Theory:
    """What one derivation may use: the functions defined so far, and the claims that it is allowed to assume."""

    def __init__(self, definitions: Mapping[Function, Definition] | None = None) -> None:
        self.definitions = dict(definitions or {})
        self.premises: list[tuple[Sequence[Condition], Condition]] = []

    def add(self, function: Function, definition: Definition) -> None:
        parameters, body, needs = definition
        require(self.definitions.get(function, definition) == definition, f"{function.name} is defined in two ways")
        require(len(set(map(as_variable, parameters))) == len(parameters), "a parameter is named twice")
        require(tuple(each.sort for each in parameters) == function.parameters, "a parameter has another sort")
        require(body.variables | needs.variables <= set(parameters), "a variable is no parameter")
        require(function.sort.holds(body.sort), f"the value of {function.name} has another sort")
        require(body.letters - {ANY_LETTER} <= set(function.letters), f"{function.name} has another letter")
        self.definitions[function] = definition

    def define(self, function: Function, parameters: Sequence[Atom], body: Term) -> None:
        """A new function. A call of itself counts as 0, or as false, unless it lowers the first parameter towards 0."""
        first, nothing = of_sort(INTEGER, parameters[0]), FALSE if function.sort is TRUTH else ZERO
        calls = {atom.label for atom in subterms(body) if atom.operation == "call"}
        require(calls - {function} <= self.definitions.keys(), "the body calls a function that is not yet defined")
        require(not any(atom.operation == "ends" for atom in subterms(body)), "the body asks whether a call ends")
        require(not str(parameters[0].label).startswith("#"), "the first parameter has the name of a bound variable")

        def guarded(atom: Atom) -> Term:
            if not any(part.label == function for part in subterms(atom)):
                return atom
            new = atom.remade(parts := [mapped(part, guarded) for part in atom.parts])
            return choice(at_most(0, parts[0], first - 1), new, nothing) if atom.label == function else new

        self.add(function, Definition(tuple(parameters), mapped(body, guarded)))

    def unfold(self, function: Function, arguments: Sequence[Term]) -> Sequent:
        f = self.definitions[function]
        return [f.at(f.needs, arguments)], equal(call(function, *arguments), f.at(f.body, arguments))

    def terminates(self, function: Function, arguments: Sequence[Term]) -> Sequent:
        """This is the only way to show that a call ends. So one that leans on itself needs an induction."""
        return [(f := self.definitions[function]).at(f.needs, arguments)], ends(function, *arguments)

    def ended(self, function: Function, arguments: Sequence[Term]) -> Sequent:
        """The converse: a call that ends had all that it needed."""
        return [ends(function, *arguments)], (f := self.definitions[function]).at(f.needs, arguments)

    def premise(self, position: int) -> Sequent:
        return self.premises[position]


def follows(known: Sequence[Term], goal: Term, lemmas: Sequence[Theorem]) -> Sequent:
    """The goal follows from the known conditions and the lemmas, by logic and linear arithmetic."""
    given = frozenset(map(as_condition, known))
    plain = given.union(*(conjuncts(lemma.conclusion) for lemma in lemmas if lemma.hypotheses <= given))
    if not plain.issuperset(conjuncts(goal)):
        require(refuted(given.union([each.statement for each in lemmas], [negation(goal)])), "it does not follow")
    return known, goal


def discharge(known: Sequence[Term], theorem: Theorem, lemmas: Sequence[Theorem]) -> Sequent:
    """The theorem holds under other hypotheses, from which its own follow in that way."""
    follows(known, both(*theorem.hypotheses.difference(known)), lemmas)
    return known, theorem.conclusion


def ring(term: Term, multiples: Sequence[tuple[Term, Theorem]], removals: Sequence[tuple[Atom, Theorem]]) -> Sequent:
    """The term is 0: less some multiples of equations, nothing is left of it once other equations remove atoms."""
    rest = term - total(factor * theorem.difference for factor, theorem in multiples)
    rest, leads = eliminate(rest, [(atom, each.difference) for atom, each in removals]) if removals else (rest, [])
    require(rest == ZERO, "the algebra leaves a remainder")
    used = (hypothesis for _, theorem in (*multiples, *removals) for hypothesis in theorem.hypotheses)
    return [*used, *map(nonzero, leads)], is_zero(term)


def instance(theorem: Theorem, values: Sequence[tuple[Atom, Term]]) -> Sequent:
    pairs = dict(values)
    return [substitute(hypothesis, pairs) for hypothesis in theorem.hypotheses], substitute(theorem.conclusion, pairs)


def replace(place: Atom, term: Term, old: Term, new: Term) -> Sequent:
    """Equals may be put for equals, at the places in the term that a variable marks."""
    return [equal(old, new)], equal(substitute(term, {place: old}), substitute(term, {place: new}))


def specialize(universal: Term, values: Sequence[Term]) -> Sequent:
    return [universal], reduce(lambda body, value: as_atom(body, "all").at(value), values, universal)


def generalize(index: Atom, theorem: Theorem, guards: Sequence[Term]) -> Sequent:
    """The guards go under the quantifier, and no other hypothesis may mention its variable."""
    rest = theorem.hypotheses.difference(conjuncts(both(*guards)))
    require(all(index not in hypothesis.variables for hypothesis in rest), "a hypothesis mentions the variable")
    return rest, for_all(index, implies(both(*guards), theorem.conclusion))


def earlier(claim: Term, variables: Sequence[Atom], measure: Term) -> Condition:
    """That the claim holds at all values of the variables at which the measure is natural, and less than it is here."""
    here = fresh("the measure", INTEGER, claim, of_sort(INTEGER, measure), *variables)
    body = reduce(lambda inner, v: for_all(v, inner), variables[::-1], implies(at_most(0, measure, here - 1), claim))
    return as_condition(substitute(body, {here: measure}))


def induct(guards: Sequence[Term], variables: Sequence[Atom], measure: Term, step: Theorem) -> Sequent:
    """A claim that follows from its earlier cases is true, since a least counterexample would refute the step."""
    assumed = earlier(implies(both(*guards), step.conclusion), variables, measure)
    rest = step.hypotheses.difference(conjuncts(both(*guards)), conjuncts(assumed))
    require(all(hypothesis.variables.isdisjoint(variables) for hypothesis in rest), "a hypothesis is not a guard")
    return [*rest, *guards], step.conclusion
