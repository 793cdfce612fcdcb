"""The sum of a core over the words of one content, by induction on the length.

Let G(a, b) count the words with a letters 1 and b letters 2. By the last letter, G(a, b) = G(a - 1, b) + G(a, b - 1)
for all integers a and b with a + b >= 1. The formula obeys the same.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from verify.kernel.conditions import TRUE, as_condition, both, equal, indicator, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Function, Term, substitute, total, variable
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.leibniz import after
from verify.prover.insertion.runs import SIZE, free_atoms, replaced, with_atoms
from verify.prover.power_series.equations import Equation, Multiple, chained, combined, put
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, Line
from verify.prover.words.cores import Core, count_after
from verify.prover.words.counts import count

DEPTH = variable("b.depth")
"""How far below 0 a path may go."""


def has_content(letters: range, size: Term, content: Sequence[Term]) -> Condition:
    return both(*(equal(count(letter, size), each) for letter, each in zip(letters, content, strict=True)))


def with_content(context: Context, letters: range, size: Term, content: Sequence[Term], term: Term) -> Equation:
    """With the counts in the term replaced, where the word is known to have that content."""
    pairs = zip((count(letter, size) for letter in letters), content, strict=True)
    return replaced(context, term, [Equation(old, new, context.conclude(equal(old, new))) for old, new in pairs])


@dataclass(frozen=True)
class Content:
    """The counts of all letters but the last are variables, and that of the last is the rest of SIZE."""

    core: Core

    @property
    def variables(self) -> list[Atom]:
        return [variable(f"c{letter}.count") for letter in self.core.alphabet.letters[:-1]]

    @property
    def counts(self) -> list[Term]:
        return [*self.variables, SIZE - total(self.variables)]

    @property
    def test(self) -> Condition:
        return has_content(self.core.alphabet.letters, SIZE, self.counts)

    def sums(self, state: int) -> Distribution:
        return self.core.alphabet.sums(indicator(self.test) * self.core.weight(state))

    def _without(self, letter: int) -> dict[Atom, Term]:
        """The values of the variables for a word that is to get this letter."""
        return {
            each: each - int(a == letter) for a, each in zip(self.core.alphabet.letters, self.variables, strict=False)
        }

    def _letter(self, context: Context, state: int, letter: int) -> tuple[Term, int, Equation]:
        """A factor that is free of the word, a state, and the equation for the weight of the longer word."""
        core, letters, values = self.core, self.core.alphabet.letters, self._without(letter)
        shorter = [substitute(each, values) for each in self.counts]
        counted = [count_after(context, each, letter) for each in letters]
        longer = [each + int(a == letter) for a, each in zip(letters, shorter, strict=True)]
        left = indicator(both(*(equal(each.left, value) for each, value in zip(counted, longer, strict=True))))
        test, (factor, before, stepped) = has_content(letters, SIZE, shorter), core.step(context, state, letter)
        value = with_atoms(factor, {count(a, SIZE): each for a, each in zip(letters, shorter, strict=True)})
        old, new = core.weight(before), core.longer(state, letter)
        same = Equation(
            left, indicator(test), context.conclude(equal(left, indicator(test)), *(e.theorem for e in counted))
        )
        whole, links = (
            left * new - same.right * value * old,
            [same.times(new), (same.right, new - factor * old, stepped)],
        )

        def yes(here: Context) -> Theorem:
            return here.ring(
                whole, [*links, with_content(here, letters, SIZE, shorter, factor).times(same.right * old)]
            )

        def no(here: Context) -> Theorem:
            return here.ring(whole, [*links, ((factor - value) * old, same.right, here.conclude(equal(same.right, 0)))])

        return value, before, Equation(left * new, same.right * value * old, context.cases(test, yes, no))

    def _difference(self, context: Context, state: int) -> Term:
        return self.sums(state).at(SIZE) - self.core.formula(context, state, self.counts)

    def _recurrence(self, context: Context, state: int) -> tuple[list[tuple[Term, int, int]], Term, Theorem]:
        """Factors, letters and states of the earlier differences, which add up to that at SIZE + 1."""
        letters, inside = self.core.alphabet.letters, self.sums(state).inside(context)
        parts = [self._letter(inside, state, letter) for letter in letters]

        def each(here: Context, slots: Term) -> Equation:
            return combined(here, slots, total(part.right for *_, part in parts), *(part.times() for *_, part in parts))

        step = self.sums(state).step(context, 0, each)
        earlier = [(factor, letter, before) for letter, (factor, before, _) in zip(letters, parts, strict=True)]
        whole = substitute(self._difference(context, state), {SIZE: SIZE + 1}) - total(
            factor * substitute(self._difference(context, before), self._without(letter))
            for factor, letter, before in earlier
        )
        rest = whole - step.left + step.right
        return earlier, whole, context.ring(whole, [step.times(), (1, rest, self.core.vanishing(context, rest))])

    def _first(self, context: Context, state: int) -> Theorem:
        empty = self.sums(state).listed(context, 0)
        universal = [atom for atom in free_atoms(empty.right) if atom.operation == "all"]
        plain = replaced(context, empty.right, [Equation(each, TRUE, context.prove(each)) for each in universal])
        formula = substitute(self.core.formula(context, state, self.counts), {SIZE: ZERO})
        rest = plain.right - formula
        return context.ring(empty.left - formula, [empty.times(), plain.times(), (1, rest, _by_signs(context, rest))])

    def _later(self, induction: Induction, plain: Context, state: int) -> Theorem:
        here, back = induction.context.assuming(nonnegative(SIZE - 1)), {SIZE: SIZE - 1}
        earlier, whole, theorem = self._recurrence(plain, state)
        multiples: list[Multiple] = [(ONE, substitute(whole, back), infer.instance(theorem, list(back.items())))]
        for factor, letter, before in earlier:
            zero = substitute(self._difference(plain, before), at := self._without(letter) | back)
            multiples.append((substitute(factor, back), zero, here.conclude(equal(zero, 0), induction.at(at))))
        return here.ring(self._difference(plain, state), multiples)

    def equation(self, outer: Context) -> Equation:
        """From the sum of the core, as a claim has it, to its formula. DEPTH and SIZE are natural."""
        bare, states = outer.only([nonnegative(DEPTH)]), self.core.states
        plain, sums = bare.assuming(nonnegative(SIZE)), self.sums(states[-1])
        goal = both(*(equal(self._difference(plain, state), 0) for state in states))
        induction = Induction.start(plain, goal, [SIZE, *self.variables], SIZE)
        lemmas = [each for state in states for each in (self._first(bare, state), self._later(induction, plain, state))]
        theorem = induction.finish(induction.context.conclude(goal, *lemmas, infer.replace(SIZE, goal, SIZE, ZERO)))
        formula, own = self.core.formula(plain, states[-1], self.counts), self.core.own(sums.inside(plain))
        test = indicator(self.test)
        same = self.core.alphabet.sums(test * own.left).termwise(
            plain, lambda here, weight: combined(here, weight, test * own.right, own.times(test))
        )
        whole = chained(plain, same, Equation(same.right, formula, plain.conclude(equal(same.right, formula), theorem)))
        line: Line = ["By induction on the last letter, ", (whole.left, whole.right), "."]
        outer.search.noted(whole.theorem, line)
        return whole


def _by_signs(context: Context, term: Term) -> Theorem:
    """For the empty word. The counts add up to 0, so they are all 0 unless a reciprocal is."""
    for atom in (atom for atom in term.atoms if atom.operation in ("if", "call")):
        test = as_condition(atom.parts[0]) if atom.operation == "if" else nonnegative(atom.parts[0])
        if (taken := context.decide(test)) is None:
            return context.cases(test, *[partial(_by_signs, term=term)] * 2)
        if atom.operation == "if" or not taken:
            value = atom.parts[1 if taken else 2] if atom.operation == "if" else ZERO
            lemmas = [infer.unfold(context.theory, atom.label, atom.parts)] if isinstance(atom.label, Function) else []
            step = put(context, term, [Equation(atom, value, context.conclude(equal(atom, value), *lemmas))])
            return after(context, step, _by_signs)
    return context.prove(equal(term, 0))
