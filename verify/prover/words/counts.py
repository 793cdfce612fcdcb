"""Writes the running sums of a word by the counts of its letters.

In the letters 1, 2 and 3, the sum of w[j] - 2 over j in 1..i is the count of the 3s up to i, less that of the 1s.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import as_condition, at_most, entry, equal, for_all, implies, indicator, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, number, total, variable
from verify.prover.insertion import pieces
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.membership import lemmas_for
from verify.prover.insertion.runs import OBJECT, Run, free_atoms, with_atoms
from verify.prover.power_series.equations import Equation
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import pointwise

MOST_LETTERS = 4
PLACE, END = variable("j.place"), variable("i.end")


def count(letter: int, end: Term, word: Term = OBJECT) -> Term:
    return sum_over(PLACE, indicator(equal(entry(word, PLACE), letter)), ONE, end)


@dataclass(frozen=True)
class Alphabet:
    name: str
    letters: range
    others: tuple[Term, ...]

    @staticmethod
    def of(atom: Atom) -> "Alphabet | None":
        if atom.operation != "over" or not atom.parts[2].variables or OBJECT in atom.variables:
            return None
        if atom.label == "words" and 2 <= (size := atom.parts[3].whole or 0) <= MOST_LETTERS:
            return Alphabet("words", range(1, size + 1), atom.parts[3:])
        return Alphabet("subsets", range(2), ()) if atom.label == "subsets" else None

    def sums(self, weight: Term) -> Distribution:
        return Distribution(self.name, weight, self.others)

    def added(self, context: Context, body: Term, end: Term) -> Equation | None:
        """For the sum over 1..end of a term in PLACE that is a number for each letter there. The end is in range."""
        plain = pieces.repeated(context.assuming(at_most(1, PLACE, end)), body, pieces.deciding).right
        values = [with_atoms(plain, {entry(OBJECT, PLACE): number(letter)}) for letter in self.letters]
        if any(value.whole is None for value in values):
            return None
        rows = [
            (-c, indicator(equal(entry(OBJECT, PLACE), a)), ONE, end) for a, c in zip(self.letters, values, strict=True)
        ]
        rule = pointwise(PLACE, [(ONE, body, ONE, end), *rows], True)
        lemmas = [infer.generalize(PLACE, _here(context, as_condition(each.at(PLACE))), ()) for each in rule.hypotheses]
        right = total(c * count(letter, end) for letter, c in zip(self.letters, values, strict=True))
        return Equation(sum_over(PLACE, body, ONE, end), right, apply(context, rule, *lemmas))

    def length(self, context: Context, end: Term) -> Theorem:
        """That the counts add up to the end."""
        whole = self.added(context, ONE, end)
        assert whole is not None
        return context.conclude(equal(whole.right, end), whole.theorem)

    def running(self, context: Context, term: Term, end: Term) -> list[Equation]:
        """For those sums in the term, up to that end, that are combinations of the counts."""
        own = [count(letter, end) for letter in self.letters]
        sums = (a for a in free_atoms(term) if a.operation == "sum" and a.parts[2:] == (ONE, end) and a not in own)
        found = (
            self.added(context, atom.at(PLACE), end) for atom in sums if atom.depth == 1 and OBJECT in atom.variables
        )
        return list(filter(None, found))


def _here(context: Context, goal: Condition) -> Theorem:
    return context.conclude(goal, *lemmas_for(context, goal))


@dataclass(frozen=True)
class Ballot:
    """That the height never falls more than `depth` below 0, where each letter has its rise."""

    letters: range
    rises: Sequence[int]
    depth: Term

    def room(self, counts: Sequence[Term]) -> Term:
        return self.depth + total(rise * each for rise, each in zip(self.rises, counts, strict=True))

    def at(self, end: Term, word: Term = OBJECT) -> Condition:
        return at_most(0, self.room([count(letter, end, word) for letter in self.letters]))

    def condition(self, size: Term, word: Term = OBJECT) -> Condition:
        return for_all(END, implies(at_most(1, END, size), self.at(END, word)))


def as_ballot(context: Context, alphabet: Alphabet, universal: Atom, size: Term) -> tuple[Ballot, Equation] | None:
    """The context has the membership of the word."""
    body, letters = as_condition(universal.at(END)), alphabet.letters
    inside = context.assuming(at_most(0, END, size))
    running, counts = alphabet.running(inside, body, END), [count(letter, END) for letter in letters]
    plain = with_atoms(pieces.repeated(inside, body, pieces.deciding).right, {e.left: e.right for e in running})
    tests = (atom for atom in free_atoms(plain) if atom.operation == "nonnegative" and OBJECT in atom.variables)
    if (fails := next(tests, None)) is None:
        return None
    lemmas = [alphabet.length(inside, END), *(each.theorem for each in running)]
    lemmas += [Run(PLACE, each.atoms[0].at(PLACE), ONE, END).empty().theorem for each in counts]
    for form in (-fails.parts[0] - 1, fails.parts[0]):
        room = with_atoms(form, {END: total(counts), **{each: each for each in counts}})
        room = nonnegative(room).parts[0] if room.atoms else room
        rises = [(linear_in(room, each.atoms[0]) or (room, ZERO))[0].whole for each in counts]
        ballot = Ballot(letters, tuple(rise or 0 for rise in rises), with_atoms(room, dict.fromkeys(counts, ZERO)))
        if None in rises or OBJECT in ballot.depth.variables or not context.entails(at_most(0, ballot.depth)):
            continue
        own = ballot.condition(size)
        ways = [(universal, own), (own, universal)]
        given = [(context.assuming(old), as_condition(new.at(END)), infer.specialize(old, [END])) for old, new in ways]
        if all(here.entails(goal, [lemma, *lemmas]) for here, goal, lemma in given):
            shown = [infer.generalize(END, here.conclude(goal, lemma, *lemmas), ()) for here, goal, lemma in given]
            return ballot, Equation(universal, own, context.conclude(equal(universal, own), *shown))
    return None
