"""The first row of an automaton times the matrices of a word's first i symbols, as a recursive function.

For x^plateaus(w) the matrices are x at a repeat and 1 elsewhere, and the function is

    F(0, w) = 1,    F(i, w) = F(i - 1, the first i - 1 entries of w) (x [w[i] = w[i-1]] + [w[i] != w[i-1]]).

A run's own row may look at the length of the word. F does not, so it can be followed while the word grows. The start,
step and end equations say that the two agree, by induction on i, and so the weight is F times the last column.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import product as combinations_of
from typing import NamedTuple

from verify.kernel.arithmetic import call
from verify.kernel.conditions import TRUE, at_most, both, choice, conjuncts, entry, equal, for_all, implies, sequence
from verify.kernel.families import membership, over
from verify.kernel.logic import Theorem
from verify.kernel.splitting import BEFORE, ENTRY, Spelling, Symbol
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Function, Sort, Term, substitute, total, variable
from verify.prover.automata.accumulators import POSITION, SITE, WORD
from verify.prover.automata.linear.steps import at, by_induction, everywhere, exchanged, if_zero, in_each_term
from verify.prover.automata.matrices import dot
from verify.prover.automata.registers import Automaton
from verify.prover.tactics import infer
from verify.prover.tactics.context import Search

COLUMN = variable("the column")
_READ, _SHORTER = variable("the symbols read"), variable("the shorter word", Sort.SEQUENCE)
_HAS_SYMBOL = variable("there is a symbol", Sort.TRUTH)


class Piece(NamedTuple):
    """An entry of a symbol's matrix, as a factor that is free of ENTRY times a value that is 1 or holds it."""

    symbol: Symbol
    row: int
    factor: Term
    value: Term


class Product:
    def __init__(self, search: Search, name: str, sizes: Sequence[Term], spelt: Spelling, automaton: Automaton) -> None:
        self.theory, self.name, self.sizes, self.spelt, self.automaton = search.theory, name, sizes, spelt, automaton
        self.places = range(len(automaton.start))
        self.columns: list[list[Piece]] = [[] for _ in self.places]
        for (symbol, step), r, c in combinations_of(automaton.steps.items(), self.places, self.places):
            if (term := step.rows[r][c]) != ZERO:
                self.columns[c].append(Piece(symbol, r, *((ONE, term) if ENTRY in term.variables else (term, ONE))))
        terms = [*automaton.start, *(each.factor * each.value for column in self.columns for each in column)]
        self._others = sorted({v for term in terms for v in term.variables} - {ENTRY})
        parameters = _READ, WORD, COLUMN, *self._others
        letters = tuple(sorted({x for term in terms for x in term.letters}))
        label = f"the product/{len(search.theory.definitions)}"
        self.function = Function(label, tuple(each.sort for each in parameters), Sort.FORMULA, letters)
        last = {ENTRY: entry(WORD, _READ), BEFORE: entry(WORD, _READ - 1)}
        before = self.row(_READ - 1, self.first(WORD, _READ - 1))
        # The kernel counts a call at -1 as 0.
        bodies = [
            substitute(self.moved(before, c), last) + choice(at_most(1, _READ), ZERO, automaton.start[c])
            for c in self.places
        ]
        body = reduce(lambda rest, c: choice(equal(COLUMN, c), bodies[c], rest), self.places[1:], bodies[0])
        search.define(self.function, parameters, body)

    def of(self, read: Term, word: Term, column: Term | int) -> Term:
        return call(self.function, read, word, ZERO + column, *self._others)

    def row(self, read: Term, word: Term) -> list[Term]:
        return [self.of(read, word, c) for c in self.places]

    def length(self, size: Term) -> Term:
        """Of a WORD of this size."""
        return entry(WORD, ZERO) if self.name == "compositions" else size

    def member(self, size: Term) -> Condition:
        return membership(self.name, WORD, size, *self.sizes[1:])

    def summed(self, size: Term, column: Term | int) -> Term:
        return over(self.name, WORD, self.of(self.length(size), WORD, column), size, *self.sizes[1:])

    def first(self, word: Term, read: Term) -> Term:
        """The word of so many first entries, stored as its family does."""
        rest = choice(equal(SITE, 0), read, ZERO) if self.name == "compositions" else ZERO
        return sequence(SITE, choice(at_most(1, SITE, read), entry(word, SITE), rest))

    def selected(self, piece: Piece) -> Term:
        """The value if ENTRY, after BEFORE, is the piece's symbol, and else 0."""
        return choice(self.spelt.tests[piece.symbol], piece.value, ZERO)

    def moved(self, row: Sequence[Term], column: int) -> Term:
        """One entry of the row times the matrix of ENTRY after BEFORE."""
        return total(row[each.row] * each.factor * self.selected(each) for each in self.columns[column])

    def unfolded(self, read: Term, word: Term, column: int) -> Theorem:
        return infer.unfold(self.theory, self.function, [read, word, ZERO + column, *self._others])

    def by_last_symbol(self, read: Term, word: Term, shorter: Term, last: Mapping[Atom, Term], c: int) -> list[Theorem]:
        """The product is `moved` from that of the shorter word, if the word is that and then the `last` entries."""
        before = [choice(_HAS_SYMBOL, each, ZERO) for each in self.row(read - 1, _SHORTER)]
        template = self.moved(before, c) + choice(_HAS_SYMBOL, ZERO, self.automaton.start[c])
        places: dict[Atom, tuple[Term, Term]] = {
            _HAS_SYMBOL: (at_most(1, read), TRUE),
            _SHORTER: (self.first(word, read - 1), shorter),
            ENTRY: (entry(word, read), last[ENTRY]),
            BEFORE: (entry(word, read - 1), last.get(BEFORE, ZERO)),
        }
        return [self.unfolded(read, word, c), *exchanged(template, places)]


def same_words(known: Sequence[Term], first: Term, second: Term) -> Theorem:
    """By what the known conditions say of each entry."""
    same = equal(first, second)
    return infer.follows((), TRUE, ()) if same is TRUE else everywhere(known, same, SITE, at(both(*known), SITE))


class Reading:
    """The start, step and end equations of a run, as the kernel's `split` has them, and what follows from them."""

    def __init__(self, product: Product, weight: Term, row: Sequence[Term]) -> None:
        self.product, self.weight, self.row = product, weight, row
        spelt, automaton, length = product.spelt, product.automaton, product.spelt.word.size
        self.last = {ENTRY: entry(spelt.word.entries, POSITION + 1), BEFORE: entry(spelt.word.entries, POSITION)}
        self.start = for_all(WORD, implies(spelt.known, both(*map(equal, self._after(ZERO), automaton.start))))
        self.end = for_all(WORD, implies(spelt.known, equal(weight, dot(self._after(length), automaton.end))))
        self.steps, self.moved = [], {}
        for symbol, test in spelt.symbols(POSITION + 1).items():
            self.moved[symbol] = automaton.steps[symbol].mapped(lambda a: substitute(a, self.last)).after(row)
            guard = both(spelt.known, at_most(0, POSITION, length - 1), test)
            moves = both(*map(equal, self._after(POSITION + 1), self.moved[symbol]))
            self.steps.append(for_all(WORD, for_all(POSITION, implies(guard, moves))))

    def _after(self, read: Term) -> list[Term]:
        return [substitute(each, {POSITION: read}) for each in self.row]

    def _products(self, read: Term) -> list[Term]:
        return self.product.row(read, self.product.first(WORD, read))

    def _agree(self, read: Term) -> Condition:
        return both(*map(equal, self._after(read), self._products(read)))

    def _step(self) -> Theorem:
        """If the row and the product agree after POSITION symbols, they do after one more."""
        product, spelt, before = self.product, self.product.spelt, self._products(POSITION)
        guard = at_most(0, POSITION, spelt.word.size - 1)
        longer, shorter = product.first(WORD, POSITION + 1), product.first(WORD, POSITION)
        lemmas = [same_words([guard], product.first(longer, POSITION), shorter)]
        lemmas += [*at(both(*self.steps), WORD, POSITION), *at(spelt.known, POSITION), *at(spelt.known, POSITION + 1)]
        for c, pieces in enumerate(product.columns):
            lemmas += product.by_last_symbol(POSITION + 1, longer, shorter, self.last, c)
            for symbol, moved in self.moved.items():
                multiples = []
                for each in pieces:
                    value = substitute(each.value, self.last) * int(each.symbol == symbol)
                    selected = substitute(product.selected(each), self.last)
                    multiples.append((each.factor * before[each.row], selected - value))
                    multiples.append((each.factor * value, before[each.row] - self.row[each.row]))
                lemmas.append(if_zero(substitute(product.moved(before, c), self.last) - moved[c], multiples))
        known = [*self.steps, spelt.known, guard, self._agree(POSITION)]
        return infer.follows(known, self._agree(POSITION + 1), lemmas)

    def _throughout(self) -> Theorem:
        product, claim = self.product, self._agree(POSITION)
        lemmas = [product.unfolded(ZERO, product.first(WORD, ZERO), c) for c in product.places]
        lemmas += [*at(self.start, WORD), infer.replace(POSITION, claim, POSITION, ZERO)]
        lemmas.append(infer.instance(self._step(), [(POSITION, POSITION - 1)]))
        known, guard = [self.start, *self.steps, product.spelt.known], at_most(POSITION, product.spelt.word.size)
        return by_induction(known, POSITION, claim, lambda assumed: [*lemmas, *at(assumed, POSITION - 1)], guard)

    def weighed(self) -> Theorem:
        """The sum of the weight is that of the product, times the last column."""
        product, length, end = self.product, self.product.spelt.word.size, self.product.automaton.end
        member, whole = product.member(product.sizes[0]), product.row(length, WORD)
        (spelt,) = (part for part in conjuncts(product.spelt.known) if part.operation == "all")
        gaps = [a - b for a, b in zip(self._after(length), self._products(length), strict=True)]
        lemmas = [
            everywhere([member], spelt, SITE, at(member, SITE)),
            infer.instance(self._throughout(), [(POSITION, length)]),
            *at(self.end, WORD),
            if_zero(dot(gaps, end), zip(end, gaps, strict=True)),
            same_words([member], product.first(WORD, length), WORD),
            *exchanged(dot(product.row(length, _SHORTER), end), {_SHORTER: (product.first(WORD, length), WORD)}),
        ]
        known = [self.start, self.end, *self.steps]
        return in_each_term(known, product.name, WORD, (self.weight, dot(whole, end)), product.sizes, lemmas)
