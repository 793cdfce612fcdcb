"""The weights whose sum over the words of one content is known, with what a last letter does to each.

With a letters 1 and b letters 2, there are (a + b)! / (a! b!) words. Those in which the 2s never lead are the share
(a - b + 1) / (a + 1) of them, and q^inversions and q^major_index each add up to a Gaussian binomial. For the major
index the weight must also know the letter that is to come next, which is its state.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.kernel.arithmetic import factorial, power, sum_over
from verify.kernel.conditions import as_condition, at_most, choice, entry, equal, indicator, less, nonnegative, sequence
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, product, substitute, total
from verify.prover.induction.identities import by_rewriting
from verify.prover.insertion.leibniz import after
from verify.prover.insertion.mahonian import relative
from verify.prover.insertion.membership import shown
from verify.prover.insertion.runs import OBJECT, SIZE, Run, replaced
from verify.prover.power_series.equations import Equation, chained, chosen, combined, unchanged
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context
from verify.prover.tactics.reciprocals import reciprocal
from verify.prover.words import q_factorials
from verify.prover.words.counts import END, PLACE, Alphabet, Ballot, count


def appended(letter: int, word: Term = OBJECT, size: Term = SIZE) -> Term:
    return sequence(END, choice(equal(END, size + 1), number(letter), entry(word, END)))


def _alike(context: Context, run: Run, body: Term) -> Equation:
    return run.termwise(context, Equation(run.body, body, context.assuming(run.scope).conclude(equal(run.body, body))))


def count_before(context: Context, counted: int, letter: int, end: Term) -> Equation:
    """Up to an end within the word, a further letter changes nothing."""
    new, old = (indicator(equal(entry(word, PLACE), counted)) for word in (appended(letter), OBJECT))
    return _alike(context, Run(PLACE, new, ONE, end), old)


def count_after(context: Context, counted: int, letter: int) -> Equation:
    cut = Run(PLACE, indicator(equal(entry(appended(letter), PLACE), counted)), ONE, SIZE + 1).cut(SIZE)
    right = count(counted, SIZE) + int(counted == letter)
    return combined(context, cut.left, right, cut.times(), count_before(context, counted, letter, SIZE).times())


@dataclass(frozen=True)
class Core:
    """The weight 1. A state is a letter, and the last letter of the alphabet is that of the weight as it stands."""

    alphabet: Alphabet

    @property
    def states(self) -> Sequence[int]:
        return self.alphabet.letters[-1:]

    def weight(self, state: int) -> Term:
        return ONE

    def own(self, context: Context) -> Equation:
        """From the weight as a claim has it to that in the last state."""
        return unchanged(self.weight(self.states[-1]))

    def longer(self, state: int, letter: int) -> Term:
        return substitute(self.weight(state), {OBJECT: appended(letter), SIZE: SIZE + 1})

    def step(self, context: Context, state: int, letter: int) -> tuple[Term, int, Theorem]:
        """A factor in the counts, and a state: the longer weight is the factor times the weight in that state."""
        return ONE, state, unchanged(ONE).theorem

    def formula(self, context: Context, state: int, content: Sequence[Term]) -> Term:
        return factorial(total(content)) * product(reciprocal(context, each) for each in content)

    def vanishing(self, context: Context, term: Term) -> Theorem:
        """For a relation between formulas."""
        for atom in (atom for atom in term.atoms if atom.operation == "if"):
            test = as_condition(atom.parts[0])
            return context.cases(test, *[lambda here: after(here, chosen(here, term), self.vanishing)] * 2)
        return by_rewriting(context, term) or context.prove(equal(term, 0))


@dataclass(frozen=True)
class Ballots(Core):
    ballot: Ballot

    @staticmethod
    def has_formula(ballot: Ballot) -> bool:
        rises = sorted(rise for rise in ballot.rises if rise)
        return rises == [-1, 1] or (ballot.depth == ZERO and [rise for rise in rises if rise > 0] == [1])

    def weight(self, state: int) -> Term:
        return indicator(self.ballot.condition(SIZE))

    def step(self, context: Context, state: int, letter: int) -> tuple[Term, int, Theorem]:
        letters, ballot = self.alphabet.letters, self.ballot
        old, new = ballot.condition(SIZE), ballot.condition(SIZE + 1, appended(letter))
        last = nonnegative(ballot.room([count(each, SIZE) + int(each == letter) for each in letters]))
        lemmas = [count_before(context.assuming(at_most(END, SIZE)), each, letter, END).theorem for each in letters]
        lemmas += [count_after(context, each, letter).theorem for each in letters]

        def follows(wanted: Atom, *known: Atom) -> Theorem:
            each = context.assuming(*known).conclude(
                as_condition(wanted.at(END)), infer.specialize(known[0], [END]), *lemmas
            )
            return infer.generalize(END, each, ())

        facts = follows(old, new), follows(new, old, last), infer.specialize(new, [SIZE + 1]), *lemmas

        def case(here: Context, taken: int) -> Theorem:
            pairs = (indicator(new), taken * indicator(old)), (indicator(last), number(taken))
            first, second = (Equation(a, b, here.conclude(equal(a, b), *facts)) for a, b in pairs)
            return here.ring(
                indicator(new) - indicator(last) * indicator(old), [first.times(), second.times(-indicator(old))]
            )

        return indicator(last), state, context.cases(last, lambda yes: case(yes, 1), lambda no: case(no, 0))

    def formula(self, context: Context, state: int, content: Sequence[Term]) -> Term:
        """By the cycle lemma, or by reflection."""
        rises, depth, room = self.ballot.rises, self.ballot.depth, self.ballot.room(content)
        if depth == ZERO:
            moved = (reciprocal(context, each + int(rise == 1)) for each, rise in zip(content, rises, strict=True))
            value = (room + 1) * factorial(total(content)) * product(moved)
        else:
            reflected = [each + rise * (depth + 1) for each, rise in zip(content, rises, strict=True)]
            value = super().formula(context, state, content) - super().formula(context, state, reflected)
        return indicator(nonnegative(room)) * value


@dataclass(frozen=True)
class Inversions(Core):
    q: Term

    @staticmethod
    def statistic(size: Term) -> Term:
        later = sum_over(PLACE, indicator(less(entry(OBJECT, PLACE), entry(OBJECT, END))), END + 1, size)
        return sum_over(END, later, ONE, size)

    def weight(self, state: int) -> Term:
        return power(self.q, self.statistic(SIZE))

    def step(self, context: Context, state: int, letter: int) -> tuple[Term, int, Theorem]:
        plain = relative(context, self.weight(state), self.longer(state, letter))
        whole = chained(
            context, plain, replaced(context, plain.right, self.alphabet.running(context, plain.right, SIZE))
        )
        return whole.right * power(self.weight(state), -1), state, whole.theorem

    def formula(self, context: Context, state: int, content: Sequence[Term]) -> Term:
        later = total(each for letter, each in zip(self.alphabet.letters, content, strict=True) if letter > state)
        return power(self.q, later) * q_factorials.multinomial(context, self.q, content)

    def vanishing(self, context: Context, term: Term) -> Theorem:
        return q_factorials.vanishing(context, self.q, term)


def _descents(word: Term, last: Term) -> Run:
    return Run(PLACE, choice(less(entry(word, PLACE + 1), entry(word, PLACE)), PLACE, ZERO), ONE, last)


@dataclass(frozen=True)
class MajorIndex(Inversions):
    @staticmethod
    def statistic(size: Term) -> Term:
        return _descents(OBJECT, size - 1).term

    @property
    def states(self) -> Sequence[int]:
        return self.alphabet.letters

    def weight(self, state: int) -> Term:
        return power(self.q, _descents(appended(state), SIZE).term)

    def _raised(self, context: Context, old: Term, new: Term, *lemmas: Theorem) -> Equation:
        return replaced(context, power(self.q, old), [Equation(old, new, context.conclude(equal(old, new), *lemmas))])

    def own(self, context: Context) -> Equation:
        old, new = _descents(OBJECT, SIZE - 1), _descents(appended(self.states[-1]), SIZE)
        lemmas = old.empty(), new.empty(), new.cut(SIZE - 1), _alike(context, old, new.body)
        greatest = shown(context, at_most(entry(OBJECT, SIZE), self.states[-1]))
        return self._raised(context, old.term, new.term, greatest, *(each.theorem for each in lemmas))

    def step(self, context: Context, state: int, letter: int) -> tuple[Term, int, Theorem]:
        new, old = _descents(appended(state, appended(letter), SIZE + 1), SIZE + 1), _descents(appended(letter), SIZE)
        added, lemmas = (SIZE + 1) * int(letter > state), (new.cut(SIZE), _alike(context, old, new.body))
        whole = self._raised(context, new.term, old.term + added, *(each.theorem for each in lemmas))
        return power(self.q, added), letter, whole.theorem
