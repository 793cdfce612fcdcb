"""The sum of an automaton's products over the compositions, by their last part.

Let S(n) be that sum, and let the series A have the matrix of the part a for its coefficient A(a). Then S(n) is the sum
of S(u) A(n - u) over u < n. The coefficients of a series V do the same if V = S(0) + V A.

The kernel only knows that a composition of m + 1 is one of m with a new part 1, or with its last part raised by 1. So
let T(m) be the sum over the compositions of m > 0 with the last part raised by n - m, and let T(0) = 0. Then

    T(m + 1) = T(m) + S(m) A(n - m),    and T(n) = S(n).
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from verify.kernel.arithmetic import sum_over
from verify.kernel.calculus import coefficient, regular
from verify.kernel.conditions import (
    at_most,
    both,
    choice,
    entry,
    equal,
    for_all,
    implies,
    indicator,
    is_zero,
    less,
    sequence,
)
from verify.kernel.families import Word, over
from verify.kernel.insertion import over_insertions
from verify.kernel.logic import Theorem
from verify.kernel.splitting import ENTRY, Equations, Matrix, Spelling, Steps
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, substitute, total, variable
from verify.prover.automata.accumulators import SITE, WORD
from verify.prover.automata.linear.parts import Classes
from verify.prover.automata.linear.products import COLUMN, Piece, Product, same_words
from verify.prover.automata.linear.steps import at, by_induction, everywhere, exchanged, if_zero, in_each_term, switched
from verify.prover.tactics import infer

_SMALLER, _EARLIER, _READ = map(variable, ("the smaller size", "an earlier size", "the parts before"))
_SUMS, _PARTS = (variable(f"the series of {what}", Sort.FORMULA) for what in ("the sums", "the parts"))
_SHORTER = variable("the composition before", Sort.SEQUENCE)
_LENGTH = entry(WORD, ZERO)
_LAST = entry(WORD, _LENGTH)


def spelling(word: Word, classes: Classes) -> Spelling:
    tests = {(0, least): classes.test(least) for least in range(1, sum(classes))}
    return Spelling(word, tests, partial(_split, classes))


def _split(classes: Classes, t: Term, one: Matrix, m: Steps, g: Matrix) -> Equations:
    return g, [one + sum(np.vectorize(partial(classes.series, t, least))(step) for (_, least), step in m.items()) @ g]


def _with_entry(position: Term, value: Term, others: Term) -> Term:
    return choice(equal(SITE, position), value, others)


def _has_part() -> Theorem:
    """A composition with no part has the size 0."""
    return infer.law("empty sum", SITE, entry(WORD, SITE), ONE, _LENGTH)


class Compositions:
    def __init__(self, product: Product, t: Atom, classes: Classes) -> None:
        self.product, self.t, self.classes = product, t, classes

    def _parts(self, piece: Piece) -> Term:
        return self.classes.series(self.t, piece.symbol[1], piece.value)

    def sides(self, series: Sequence[Term]) -> list[Term]:
        """What each series of a column's sums is, in terms of them all."""
        return [
            first + total(series[each.row] * each.factor * self._parts(each) for each in pieces)
            for first, pieces in zip(self.product.automaton.start, self.product.columns, strict=True)
        ]

    def next_size(self, n: Atom, series: Sequence[Term], assumed: Condition) -> list[Theorem]:
        """Lemmas by which the sums of size n are coefficients of the `sides`, if the earlier ones are of the series."""
        product, t, convolution = self.product, self.t, self._convolution(n)
        shorter = product.first(WORD, _LENGTH - 1)
        kinds = dict.fromkeys((each.symbol[1], each.value) for pieces in product.columns for each in pieces)
        known = {kind: self.classes.coefficients(t, *kind) for kind in kinds}
        lemmas = [infer.instance(each, [(ENTRY, ZERO)]) for each in known.values()]
        at_last = [_has_part(), *(infer.instance(each, [(ENTRY, _LAST)]) for each in known.values())]
        for r in product.places:
            earlier = self._earlier(n, r, series[r])
            lemmas.append(everywhere([assumed], earlier, _EARLIER, at(assumed, _EARLIER)))
        row = product.row(_LENGTH - 1, shorter)
        for c, (pieces, side) in enumerate(zip(product.columns, self.sides(series), strict=True)):
            terms, by_parts, by_sums = [], [], [(-product.automaton.start[c], indicator(equal(n, 0)))]
            for each in pieces:
                parts, factor = self._parts(each), each.factor * row[each.row]
                lemmas.append(
                    infer.instance(convolution, [(COLUMN, ZERO + each.row), (_SUMS, series[each.row]), (_PARTS, parts)])
                )
                terms.append(factor * (last := coefficient(t, _LAST, parts)))
                by_parts.append((factor, substitute(product.selected(each), {ENTRY: _LAST}) - last))
                whole = over("compositions", WORD, row[each.row] * last, n)
                by_sums.append((each.factor, whole - coefficient(t, n, series[each.row] * parts)))
            body, moved = total(terms), substitute(product.moved(row, c), {ENTRY: _LAST})
            unfolding = product.by_last_symbol(_LENGTH, WORD, shorter, {ENTRY: _LAST}, c)
            inside = [*at_last, *unfolding, if_zero(moved - body, by_parts)]
            bodies = product.of(_LENGTH, WORD, c), body
            lemmas.append(in_each_term([less(0, n)], "compositions", WORD, bodies, [n], inside))
            lemmas.append(if_zero(over("compositions", WORD, body, n) - coefficient(t, n, side), by_sums))
        return lemmas

    def _earlier(self, n: Atom, column: Term | int, series: Term) -> Condition:
        agree = equal(self.product.summed(_EARLIER, column), coefficient(self.t, _EARLIER, series))
        return for_all(_EARLIER, implies(at_most(0, _EARLIER, n - 1), agree))

    def _raised(self, by: Term) -> Term:
        """One COLUMN of the product before the last part, times a coefficient of _PARTS for that part once raised."""
        before = self.product.of(_LENGTH - 1, self.product.first(WORD, _LENGTH - 1), COLUMN)
        return before * coefficient(self.t, _LAST + by, _PARTS)

    def _grown(self, n: Atom, m: Term) -> list[Theorem]:
        """T(m + 1) from T(m) and S(m)."""
        product, member, body = self.product, self.product.member(m), self._raised(n - m - 1)
        template = product.of(_READ, _SHORTER, COLUMN) * coefficient(self.t, ENTRY, _PARTS)
        new = _with_entry(ZERO, _LENGTH + 1, _with_entry(_LENGTH + 1, ONE, entry(WORD, SITE)))
        raised = _with_entry(_LENGTH, entry(WORD, SITE) + 1, entry(WORD, SITE))
        lemmas = [_has_part(), *switched(self._raised(n - m), indicator(less(0, m)))]
        for entries, guard, read, shorter, part in (
            (new, member, _LENGTH, WORD, n - m),
            (raised, less(0, _LENGTH), _LENGTH - 1, product.first(WORD, _LENGTH - 1), _LAST + n - m),
        ):
            length = entry(word := sequence(SITE, entries), ZERO)
            before, last = product.first(word, length - 1), entry(word, length) + n - m - 1
            lemmas.append(same_words([guard], before, shorter))
            lemmas += exchanged(template, {_READ: (length - 1, read), _SHORTER: (before, shorter), ENTRY: (last, part)})
        after = substitute(template, {_READ: _LENGTH, _SHORTER: WORD, ENTRY: n - m})
        after += indicator(less(0, m)) * self._raised(n - m)
        bodies = over_insertions("compositions", 0, WORD, body, WORD, m), after
        return [
            infer.grow("compositions", 0, WORD, body, m, ()),
            in_each_term((), "compositions", WORD, bodies, [m], lemmas),
        ]

    def _convolution(self, n: Atom) -> Theorem:
        """T(n) is a coefficient of _SUMS times _PARTS, if the earlier sums of the COLUMN are coefficients of _SUMS."""
        t, m, earlier = self.t, _SMALLER, self._earlier(n, COLUMN, _SUMS)
        term = coefficient(t, _EARLIER, _SUMS) * coefficient(t, n - _EARLIER, _PARTS)
        raised = indicator(less(0, m)) * over("compositions", WORD, self._raised(n - m), m)
        factor, gap = (
            coefficient(t, n - m + 1, _PARTS),
            self.product.summed(m - 1, COLUMN) - coefficient(t, m - 1, _SUMS),
        )
        lemmas = [
            *self._grown(n, m - 1),
            *switched(over("compositions", WORD, self._raised(n - m), m), indicator(less(0, m))),
            *at(earlier, m - 1),
            if_zero(factor * gap, [(factor, gap)]),
            infer.law("empty sum", _EARLIER, term, ZERO, m - 1),
            infer.split_range(_EARLIER, term, ZERO, m - 2, m - 1, False),
        ]
        claim = equal(raised, sum_over(_EARLIER, term, ZERO, m - 1))
        each = by_induction([earlier], m, claim, lambda assumed: [*lemmas, *at(assumed, m - 1)], at_most(m, n))
        whole, start = over("compositions", WORD, self._raised(ZERO), n), coefficient(t, ZERO, _PARTS)
        lemmas = [
            infer.instance(each, [(m, n)]),
            *switched(whole, indicator(less(0, n))),
            infer.cauchy(t, n, _SUMS, _PARTS),
            infer.split_range(_EARLIER, term, ZERO, n - 1, n, False),
            if_zero(coefficient(t, n, _SUMS) * start, [(coefficient(t, n, _SUMS), start)]),
        ]
        known = [earlier, less(0, n), both(regular(t, _SUMS), regular(t, _PARTS)), is_zero(start)]
        return infer.follows(known, equal(whole, coefficient(t, n, _SUMS * _PARTS)), lemmas)
