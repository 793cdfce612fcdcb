"""The sum of an automaton's products over the words with k letters, by their last entry.

The symbols are a repeat and a change, with the matrices R and C. Of the k entries that may follow a word, one is a
repeat, unless the word is empty. So the sums S(n) over the words of length n have

    S(1) = S(0) k C,    S(n + 1) = S(n) (R + (k - 1) C).

The coefficients of a series V do the same if V = S(0) (1 + t (C - R)) + t V (R + (k - 1) C).
"""

from collections.abc import Sequence
from functools import partial

from verify.kernel.arithmetic import sum_over
from verify.kernel.calculus import coefficient
from verify.kernel.conditions import both, choice, entry, equal, indicator, is_zero, less, nonzero, sequence
from verify.kernel.families import Word
from verify.kernel.insertion import over_insertions
from verify.kernel.logic import Theorem
from verify.kernel.splitting import BEFORE, ENTRY, Equations, Matrix, Spelling, Steps
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, substitute, variable
from verify.prover.automata.accumulators import SITE, WORD
from verify.prover.automata.linear.products import Product, same_words
from verify.prover.automata.linear.steps import at, everywhere, if_zero, in_each_term, switched
from verify.prover.automata.matrices import dot
from verify.prover.tactics import infer

REPEAT, CHANGE = (0, 0), (1, 0)
_LETTER = variable("the last entry")


def spelling(word: Word, k: Term) -> Spelling:
    tests = {CHANGE: nonzero(ENTRY - BEFORE), REPEAT: is_zero(ENTRY - BEFORE)}
    return Spelling(word, {symbol: both(less(0, ENTRY), test) for symbol, test in tests.items()}, partial(_split, k))


def _split(k: Term, t: Term, one: Matrix, m: Steps, g: Matrix) -> Equations:
    return one + m[CHANGE] @ g * (k * t), [one + (m[REPEAT] + m[CHANGE] * (k - 1)) @ g * t]


class Words:
    def __init__(self, product: Product, t: Atom) -> None:
        self.product, self.t, self.k = product, t, product.sizes[1]
        repeat, change = (product.automaton.steps[symbol] for symbol in (REPEAT, CHANGE))
        self.excess, self.step = repeat + change * -1, repeat + change * (self.k - 1)

    def sides(self, series: Sequence[Term]) -> list[Term]:
        """What each series of a column's sums is, in terms of them all."""
        start = self.product.automaton.start
        parts = zip(start, self.step.after(series), self.excess.after(start), strict=True)
        return [first + self.t * (later - lost) for first, later, lost in parts]

    def next_size(self, n: Atom, series: Sequence[Term], assumed: Condition) -> list[Theorem]:
        """Lemmas by which the sums of size n are coefficients of the `sides`, if the earlier ones are of the series."""
        product, m, start = self.product, n - 1, self.product.automaton.start
        sums, follows, starts = [product.summed(m, r) for r in product.places], indicator(less(0, m)), equal(m, 0)
        gaps = [each - coefficient(self.t, m, v) for each, v in zip(sums, series, strict=True)]
        firsts = [(follows - 1) * each + indicator(starts) * first for each, first in zip(sums, start, strict=True)]
        lemmas = [*self._grown(m), *at(assumed, m)]
        for c, side in enumerate(self.sides(series)):
            lemmas += [*switched(sums[c], follows), *switched(start[c], indicator(starts))]
            lemmas.append(infer.replace(n, sums[c], n, ONE))
            multiples = [(self.step.rows[r][c], gaps[r]) for r in product.places]
            multiples += [(self.excess.rows[r][c], firsts[r]) for r in product.places]
            multiples.append((-start[c], indicator(equal(n, 0))))
            lemmas.append(if_zero(self._after(sums, m, c) - coefficient(self.t, n, side), multiples))
        return lemmas

    def _after(self, row: Sequence[Term], m: Term, c: int) -> Term:
        """One entry of the row times the matrices of all the entries that may follow a word of length m."""
        repeats = indicator(less(0, m)) - 1
        return dot(row, [self.step.rows[r][c] + repeats * self.excess.rows[r][c] for r in self.product.places])

    def _grown(self, m: Term) -> list[Theorem]:
        product, k, last = self.product, self.k, {ENTRY: _LETTER, BEFORE: entry(WORD, m)}
        member, row, repeats = product.member(m), product.row(m, WORD), indicator(less(0, m))
        longer = sequence(SITE, choice(equal(SITE, m + 1), _LETTER, entry(WORD, SITE)))
        shorter, counts, gaps = same_words([member], product.first(longer, m), WORD), [], {}
        for symbol, sign, letters in ((REPEAT, ONE, ZERO), (CHANGE, -ONE, ONE)):
            is_it = indicator(substitute(product.spelt.tests[symbol], last))
            sums = [(ONE, is_it, ONE, k), (-sign, repeats, last[BEFORE], last[BEFORE]), (-letters, ONE, ONE, k)]
            counts.append(count := infer.pointwise(_LETTER, sums, True))
            counts += [everywhere([member], each, _LETTER, at(member, m)) for each in count.hypotheses]
            gaps[symbol] = sum_over(_LETTER, is_it, ONE, k) - sign * repeats - letters * k
        lemmas = []
        for c, pieces in enumerate(product.columns):
            body, moved = product.of(m + 1, WORD, c), substitute(product.moved(row, c), last)
            unfolding = [shorter, *product.by_last_symbol(m + 1, longer, WORD, last, c)]
            each = in_each_term([member], None, _LETTER, (product.of(m + 1, longer, c), moved), (ONE, k), unfolding)
            multiples = [(row[piece.row] * piece.factor, gaps[piece.symbol]) for piece in pieces]
            counted = if_zero(sum_over(_LETTER, moved, ONE, k) - self._after(row, m, c), multiples)
            bodies = over_insertions("words", 0, WORD, body, WORD, m, k), self._after(row, m, c)
            lemmas.append(in_each_term((), "words", WORD, bodies, (m, k), [each, counted, *counts]))
            lemmas.append(infer.grow("words", 0, WORD, body, m, [k]))
        return lemmas
