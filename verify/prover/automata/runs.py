"""Proves that an automaton computes a weight: the start, step and end equations that the kernel's `split` asks for.

Each is first proved with variables for the states, the accumulators and the readings, case by case: once their values
are put in, nothing but algebra is left. Then the terms are put for the variables, and linear arithmetic shows that one
of the cases holds. That last question is the one that tests the guessed control, so it is asked first.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from verify.kernel.conditions import as_condition, at_most, both, conjuncts, either, equal
from verify.kernel.logic import Theorem
from verify.kernel.splitting import ENTRY
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term, number, substitute, variable
from verify.prover.automata.accumulators import POSITION, WORD, NotLocal, facts_at
from verify.prover.automata.matrices import dot
from verify.prover.automata.registers import STATE, Automaton, Registers, weighted
from verify.prover.automata.windows import Answers, Control, Observer, Outcome
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context

NEXT_STATE = variable("the next state")
WEIGHT = variable("the weight", Sort.FORMULA)


@dataclass(frozen=True)
class Cases:
    """Within the guard, the states and readings have the values of one of the cases."""

    guard: Condition
    observer: Observer
    states: Mapping[Atom, Term]
    cases: Sequence[tuple[Answers, Outcome]]

    @property
    def condition(self) -> Condition:
        answers = ((*states, *(pair for each in outcome.answers for pair in each)) for states, outcome in self.cases)
        return either(*(both(*(equal(place, value) for place, value in each)) for each in answers))

    @property
    def values(self) -> dict[Atom, Term]:
        return {**self.states, **self.observer.readings, ENTRY: self.observer.part or ENTRY}

    def cover(self, control: Control, read: Term) -> Theorem:
        weight = control.weight
        symbols = [*control.positions(read), read + 1]
        positions = [*symbols, *(at - 1 for at in symbols), *(each.parts[1] for each in self.observer.entries)]
        context, facts = weight.context.assuming(self.guard), facts_at(weight.spelt, positions)
        goal = as_condition(substitute(self.condition, self.values))
        context.search.spend(10 * len(self.cases))
        if not context.entails(goal, facts):
            raise NotLocal(
                "a statistic reads more of a word than the steps between neighbours, or a few kinds of entry"
            )
        return context.conclude(goal, *facts)


class Run:
    def __init__(self, control: Control) -> None:
        self.control, self.weight = control, control.weight
        spelt, length, known = self.weight.spelt, self.weight.length, self.weight.spelt.known
        self.start = Cases(known, control.starts, {STATE: control.state(ZERO)}, [(((STATE, ZERO),), control.start)])
        endings = [(((STATE, number(state)),), outcome) for state, outcome in control.endings]
        self.end = Cases(known, control.ends, {STATE: control.state(length)}, endings)
        states = {STATE: control.state(POSITION), NEXT_STATE: control.state(POSITION + 1)}
        self.steps = {
            symbol: Cases(
                both(known, at_most(0, POSITION, length - 1), test),
                control.steps,
                states,
                [(((NEXT_STATE, number(new)), (STATE, number(old))), out) for old, new, out in control.moves[symbol]],
            )
            for symbol, test in spelt.symbols(POSITION + 1).items()
        }
        self._covers = {symbol: cases.cover(control, POSITION) for symbol, cases in self.steps.items()}
        self._starts, self._ends = self.start.cover(control, ZERO), self.end.cover(control, length)
        self.registers = Registers(self.weight)
        self.automaton: Automaton = weighted(control, self.registers)

    @property
    def row(self) -> list[Term]:
        """After POSITION symbols."""
        values = {STATE: self.control.state(POSITION), **self.weight.values_after(POSITION)}
        return [substitute(each, values) for each in self.automaton.row]

    def premises(self) -> list[Theorem]:
        context, automaton, parts = self.weight.context, self.automaton, self.weight.accumulators
        places, length = [each.place for each in parts], self.weight.length
        goal = both(*map(equal, automaton.row, automaton.start))
        lemmas = [self._starts, *(lemma for each in parts for lemma in each.starting(context))]
        start = self._proved(self.start, goal, places, self.weight.values_after(ZERO), lemmas)
        goal = equal(WEIGHT, dot(automaton.row, automaton.end))
        values = {WEIGHT: self.weight.term, **self.weight.values_after(length)}
        end = self._proved(self.end, goal, [WEIGHT], values, [self._ends, *self.weight.closing(), *self._signs(length)])
        theorems = [infer.generalize(WORD, each, [self.weight.spelt.known]) for each in (start, end)]
        later = [variable(f"next {place.label}", place.sort) for place in places]
        moved = {STATE: NEXT_STATE, **dict(zip(places, later, strict=True))}
        row = [substitute(each, moved) for each in automaton.row]
        values = self.weight.values_after(POSITION) | {
            new: each.after(POSITION + 1) for new, each in zip(later, parts, strict=True)
        }
        lemmas = [lemma for each in parts for lemma in each.unrolling(context, POSITION + 1 - each.delay, 1)]
        for symbol, cases in self.steps.items():
            goal = both(*map(equal, row, automaton.steps[symbol].after(automaton.row)))
            step = self._proved(cases, goal, later, values, [self._covers[symbol], *lemmas, *self._signs(POSITION)])
            theorems.append(infer.generalize(WORD, infer.generalize(POSITION, step, [cases.guard]), ()))
        return theorems

    def _signs(self, read: Term) -> list[Theorem]:
        return [infer.instance(theorem, [(POSITION, read)]) for theorem in self.registers.signs.values()]

    def _proved(
        self,
        cases: Cases,
        goal: Condition,
        observed: Sequence[Atom],
        values: Mapping[Atom, Term],
        lemmas: Sequence[Theorem],
    ) -> Theorem:
        """The goal at the values. The lemmas must show that the observed variables are the observer's terms there."""
        templates = cases.observer.templates
        steps = _Replacements(self.registers.context)
        for states, outcome in cases.cases:
            for template, answers in zip(templates, outcome.answers, strict=True):
                steps.put(template, answers)
            rest = steps.put(goal, (*states, *zip(observed, outcome.terms, strict=True)))
            for part in (part for part in conjuncts(rest) if part.operation == "zero" and part not in steps.lemmas):
                steps.lemmas[part] = self.registers.vanishes(part.parts[0])
        context = self.registers.context if cases is not self.start else self.registers.context.only(())
        context = context.assuming(cases.condition, *map(equal, observed, templates))
        general = context.conclude(goal, *steps.lemmas.values())
        special = infer.instance(general, list({**cases.values, **values}.items()))
        inside = self.weight.context.assuming(cases.guard)
        return inside.conclude(special.conclusion, special, *lemmas)


class _Replacements:
    """Values put for variables one at a time, with a lemma for each step that has not been taken before."""

    def __init__(self, context: Context) -> None:
        self.search = context.search
        self.lemmas: dict[object, Theorem] = {}
        self._results: dict[object, Term] = {}

    def put(self, term: Term, values: Answers) -> Term:
        for place, value in values:
            if place in term.variables:
                if (key := (term, place, value)) not in self._results:
                    self.search.spend(10)
                    self._results[key] = substitute(term, {place: value})
                    self.lemmas[key] = infer.replace(place, term, place, value)
                term = self._results[key]
        return term
