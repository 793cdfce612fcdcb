"""The setting in which a tactic works: what is known here, and what the whole search has found and spent.

A tactic takes a context and a goal. It returns a theorem whose conclusion is the goal and whose hypotheses are among
those known, or None if the goal is not of its kind; it raises `GaveUp` if it tried and failed. For instance,

    context.cases(at_most(1, n), lambda yes: yes.prove(goal), lambda no: no.prove(goal))

proves a goal for n >= 1 and for n < 1, each time with whichever tactic fits.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from verify.errors import Undecided
from verify.kernel import Rejected
from verify.kernel.conditions import FALSE, TRUE, at_most, both, conjuncts, is_zero, leading, negation
from verify.kernel.logic import Theorem, Theory
from verify.kernel.terms import ZERO, Atom, Condition, Function, Sort, Term, fresh, number, remembered, subterms
from verify.prover.tactics import infer, questions
from verify.prover.tactics.notation import brief

Tactic = Callable[["Context", Condition], Theorem | None]
Line = Sequence[str | Term | tuple[Term, Term]]
"""A sentence of a proof for people: words, terms and conditions, and equations given by their sides."""
Found = TypeVar("Found")

QUESTION_EFFORT = 200_000
COST_OF_QUESTION = 10
COST_OF_NO_ANSWER = 300
"""That of the QUESTION_EFFORT steps after which z3 gives up."""
SHORT = 8
"""A range of at most this many values counts as an edge, and is taken one value at a time."""
LARGE_EQUATION = 12


class GaveUp(Undecided):
    """A tactic failed, and another may be tried. The text says what stood in the way."""


class SeemsFalse(GaveUp):
    """A tactic has seen the sides part. Only evaluation can refute the claim, but it is worth taking far."""


class Exhausted(Undecided):
    """The whole search has used up its effort."""


@dataclass
class Search:
    """The effort is a count, so that a proof is found on every machine or on none. A unit is about 0.1 ms."""

    theory: Theory
    tactics: Sequence[Tactic]
    effort: int
    definitions: list[tuple[Function, Sequence[Atom], Term]] = field(default_factory=list)
    notes: dict[Theorem, Sequence[Line]] = field(default_factory=dict)
    obstacle: str = ""
    """What the search was last stuck on."""
    answers: dict[tuple[frozenset[Condition], Condition], bool] = field(default_factory=dict)
    memory: dict[Hashable, object] = field(default_factory=dict)
    proved: dict[tuple[frozenset[Condition], Condition], Theorem] = field(default_factory=dict)
    """Goals, with what was known, that were proved along with another goal or for an earlier assertion."""
    cleanups: ExitStack = field(default_factory=ExitStack)
    """Frees what is too large to be left to the garbage collector, once the search is over."""
    reserve: int = 0
    """Further effort, for work that is all but sure to succeed."""
    _assured: int = 0

    @contextmanager
    def assured(self) -> Iterator[None]:
        """For the writing out of a proof whose idea has been found. It spends the reserve first."""
        self._assured += 1
        try:
            yield
        finally:
            self._assured -= 1

    def spend(self, units: int) -> None:
        covered = min(units, self.reserve) if self._assured else 0
        self.reserve -= covered
        self.effort -= units - covered
        if self.effort < 0:
            raise Exhausted(self.obstacle or "the search for a proof reached its limit")

    def once(self, key: Hashable, find: Callable[[], Found]) -> Found:
        """A failure is remembered too, and so is an attempt that is still under way, which ends any circle."""
        if key not in self.memory:
            self.memory[key] = GaveUp("the proof goes round in a circle")
            try:
                self.memory[key] = find()
            except GaveUp as reason:
                self.memory[key] = reason
        if isinstance(found := self.memory[key], GaveUp):
            raise found
        return found  # type: ignore[return-value]

    def define(self, function: Function, parameters: Sequence[Atom], body: Term) -> None:
        if function not in self.theory.definitions:
            self.theory.define(function, parameters, body)
            self.definitions.append((function, parameters, body))

    def noted(self, theorem: Theorem, *lines: Line) -> Theorem:
        """The lines are shown to the reader if the theorem is used in the end."""
        self.notes[theorem] = [*self.notes.get(theorem, ()), *lines]
        return theorem


@remembered
def _operations(facts: frozenset[Condition]) -> set[str]:
    return {atom.operation for atom in subterms(*facts)}


@dataclass(frozen=True)
class Context:
    search: Search
    known: tuple[Condition, ...] = ()
    local: tuple[Tactic, ...] = ()
    """Tactics that are tried first here, such as the use of an induction hypothesis."""
    inductions: tuple[Condition, ...] = ()
    """Those of the known conditions that are induction hypotheses."""
    depth: int = 0
    """How many inductions are open."""

    @property
    def theory(self) -> Theory:
        return self.search.theory

    @cached_property
    def facts(self) -> frozenset[Condition]:
        return frozenset(self.known)

    def assuming(self, *conditions: Term) -> "Context":
        parts = (part for condition in conditions for part in conjuncts(condition))
        return replace(self, known=tuple(dict.fromkeys((*self.known, *parts))))

    def only(self, known: Iterable[Condition]) -> "Context":
        """With just these conditions known, and no local tactic."""
        return Context(self.search, depth=self.depth).assuming(*known)

    def fresh(self, name: str, *terms: Term, sort: Sort = Sort.INTEGER) -> Atom:
        return fresh(name, sort, *self.known, *terms)

    def entails(self, goal: Condition, lemmas: Sequence[Theorem] = ()) -> bool:
        """By logic and linear arithmetic alone."""
        if goal is TRUE or goal in self.facts:
            return True
        if not lemmas and (self.facts, goal) in self.search.answers:
            return self.search.answers[self.facts, goal]
        if self._is_given(goal, lemmas):
            return True
        if not lemmas and self._is_open(goal):
            self.search.spend(1)
            return self.entails(FALSE)
        question = self.facts.union((lemma.statement for lemma in lemmas), [negation(goal)])

        def ask() -> bool:
            self.search.spend(COST_OF_QUESTION + len(lemmas))
            answer = questions.answer(question, QUESTION_EFFORT * (1 + len(lemmas)))
            if answer == "unknown":
                self.search.spend(COST_OF_NO_ANSWER * (1 + len(lemmas)))
            return answer == "unsat"

        answer = self.search.once(question, ask)
        return answer if lemmas else self.search.answers.setdefault((self.facts, goal), answer)

    def _is_given(self, goal: Condition, lemmas: Sequence[Theorem]) -> bool:
        """Whether each part of the goal is known, or is concluded from what is."""
        shown = (part for lemma in lemmas if lemma.hypotheses <= self.facts for part in conjuncts(lemma.conclusion))
        return self.facts.union(shown).issuperset(conjuncts(goal))

    def _is_open(self, goal: Condition) -> bool:
        """Whether the goal rests on something that is an unknown to z3, and of which the facts say nothing."""
        spoken_of = _operations(self.facts)
        for part in conjuncts(goal):
            match part.parts[0] if part.operation == "not" else part:
                case Atom("regular" | "admits" | "summable" as quality) if quality not in spoken_of:
                    return True
                case Atom("zero", (term,)) if not any(atom.operation == "if" for atom in term.atoms):
                    # Two calls may be equal by their arguments, but a product is an unknown of its own.
                    alone = (m for m in term.monomials if len(m) > 1 or len(term.atoms) == 1)
                    if any(a.sort is Sort.FORMULA and a.operation not in spoken_of for m in alone for a, _ in m):
                        return True
        return False

    def decide(self, condition: Condition) -> bool | None:
        return True if self.entails(condition) else False if self.entails(negation(condition)) else None

    def allows(self, *conditions: Term) -> bool:
        return not self.entails(self.search.once(("denied", conditions), lambda: negation(both(*conditions))))

    def is_edge(self, condition: Condition) -> bool:
        """Whether the condition leaves some integer only a few values, as n < 3 does where n >= 0."""
        inner = self.assuming(condition)
        for part in conjuncts(condition):
            if part.operation == "zero" and not self.entails(part):
                return True
            if part.operation == "nonnegative" and part.parts[0].sort is Sort.INTEGER:
                few = negation(at_most(SHORT, part.parts[0]))
                if inner.entails(few) and not self.entails(few):
                    return True
        return False

    def prove(self, goal: Condition) -> Theorem:
        if (theorem := self.search.proved.get((self.facts, goal))) is not None:
            return theorem
        return self.search.once((self.facts, self.local, goal), lambda: self._prove(goal))

    def _prove(self, goal: Condition) -> Theorem:
        large = goal.operation == "zero" and len(goal.parts[0].monomials) > LARGE_EQUATION and goal not in self.facts
        if self.entails(FALSE if large else goal):
            return infer.follows(self.known, goal, ())
        first: GaveUp | None = None
        for tactic in (*self.local, *self.search.tactics):
            try:
                if (theorem := tactic(self, goal)) is not None:
                    return theorem
            except GaveUp as reason:
                first = first or reason
            except Rejected as reason:
                first = first or GaveUp(f"the kernel rejects a step ({reason})")
        raise first or Unproved(goal)

    def attempt(self, goal: Condition) -> Theorem | None:
        try:
            return self.prove(goal)
        except GaveUp:
            return None

    def use(self, theorem: Theorem) -> Theorem:
        """The theorem under what is known here. Its own hypotheses are proved."""
        missing = sorted(theorem.hypotheses - self.facts)
        if not missing:
            return theorem
        lemmas = (
            [] if self.entails(both(*missing)) else [self.prove(each) for each in missing if not self.entails(each)]
        )
        return infer.discharge(self.known, theorem, lemmas)

    def conclude(self, goal: Condition, *lemmas: Theorem) -> Theorem:
        """The goal by logic and linear arithmetic from the lemmas, each of which counts as an implication."""
        if len(lemmas) == 1 and lemmas[0].conclusion is goal and lemmas[0].hypotheses <= self.facts:
            return lemmas[0]
        if not self.entails(goal, lemmas):
            raise Unproved(goal)
        return infer.follows(self.known, goal, lemmas)

    def cases(
        self, condition: Condition, yes: Callable[["Context"], Theorem], no: Callable[["Context"], Theorem]
    ) -> Theorem:
        if (decided := self.decide(condition)) is not None:
            return (yes if decided else no)(self)
        return infer.cases(condition, yes(self.assuming(condition)), no(self.assuming(negation(condition))))

    def ring(
        self,
        term: Term,
        multiples: Iterable[tuple[Term | int, Term, Theorem]] = (),
        removals: Sequence[tuple[Atom, Theorem]] = (),
    ) -> Theorem:
        """That the term is 0. A multiple is a factor, a term, and the theorem that this term is 0."""
        self.search.spend(2 + len(term.monomials) // 2 + 2 * len(removals))
        scaled = [
            (factor * (zero if is_zero(zero) is FALSE else number(leading(zero))), theorem)
            for factor, zero, theorem in multiples
            if zero != ZERO
        ]
        return self.use(infer.ring(term, scaled, removals))


class Unproved(GaveUp):
    """No tactic proves the goal. It is put into words only if the reader is to see it."""

    def __init__(self, goal: Condition) -> None:
        self.goal = goal

    def __str__(self) -> str:
        if self.goal is FALSE:
            return "the claim seems false or undefined in some case"
        return f"it was not shown that {brief(self.goal)}"
