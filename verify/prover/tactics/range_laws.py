"""Laws of finite sums and products that the kernel has no rule for, derived by induction on the end of the range.

Telescoping says that the sum of G(k + 1) - G(k) over low..m is G(m + 1) - G(low). Below low the range is empty. Else
the sum is that to m - 1, which is G(m) - G(low) by induction, and its last term.
"""

from collections.abc import Callable, Sequence
from functools import partial

from verify.kernel.arithmetic import power, product_over, sum_over
from verify.kernel.conditions import (
    FALSE,
    TRUE,
    as_condition,
    at_most,
    both,
    equal,
    for_all,
    implies,
    is_zero,
    leading,
    less,
    nonzero,
)
from verify.kernel.laws import apart, scope
from verify.kernel.logic import Theorem, earlier
from verify.kernel.terms import INTEGER, ONE, ZERO, Atom, Condition, Term, fresh, number, product, substitute
from verify.prover.tactics import infer
from verify.prover.tactics.infer import Postponed

Multiple = tuple[Term, Term, Theorem]
"""A factor, a term, and the theorem that this term is 0."""


def _by_algebra(term: Term, multiples: Sequence[Multiple]) -> Theorem:
    """The term is the sum of the multiples, and so is 0."""
    scaled = [
        (c * (zero if is_zero(zero) is FALSE else number(leading(zero))), by)
        for c, zero, by in multiples
        if zero != ZERO
    ]
    return infer.ring(term, scaled, ())


def _by_last_term(
    m: Atom, low: Term, high: Term, guards: Sequence[Term], empty: Theorem, step: Callable[[Theorem], Theorem]
) -> Theorem:
    """A claim about m, at m = high. `empty` has it for m < low, and `step` for the other m from that at m - 1.

    Their hypotheses follow from the guards and the case by linear arithmetic.
    """
    claim, measure = empty.conclusion, m - low + 1
    assumed, before = earlier(implies(both(*guards), claim), [m], measure), as_condition(substitute(claim, {m: m - 1}))
    known, lemmas = [*guards, at_most(low, m), assumed], [infer.specialize(assumed, [m - 1] * (assumed is not TRUE))]
    later = infer.discharge(known, step(infer.specialize(before, ())), lemmas)
    whole = infer.cases(at_most(low, m), later, infer.discharge([*guards, less(m, low)], empty, ()))
    return infer.instance(infer.induct(guards, [m], measure, whole), [(m, high)])


class _Range:
    """A sum or product, with the ways in which it comes apart as multiples for `_by_algebra`."""

    def __init__(self, index: Atom, body: Term, low: Term, high: Term, multiply: bool = False) -> None:
        self.index, self.body, self.low, self.high, self.multiply = index, body, low, high, multiply
        self.value = self.over(low, high)

    def over(self, low: Term, high: Term) -> Term:
        return (product_over if self.multiply else sum_over)(self.index, self.body, low, high)

    def empty(self, factor: Term) -> Multiple:
        theorem = infer.empty_range(self.index, self.body, self.low, self.high, self.multiply)
        return factor, self.value - int(self.multiply), theorem

    def cut(self, factor: Term, middle: Term) -> Multiple:
        first, second = self.over(self.low, middle), self.over(middle + 1, self.high)
        theorem = infer.split_range(self.index, self.body, self.low, middle, self.high, self.multiply)
        return factor, self.value - (first * second if self.multiply else first + second), theorem


def _equation(m: Atom, difference: Term, factor: Term, multiples: Sequence[Multiple], before: Theorem) -> Theorem:
    """The difference at m is that at m - 1 times the factor, and some multiples."""
    return _by_algebra(difference, [(factor, substitute(difference, {m: m - 1}), before), *multiples])


def telescope(index: Atom, term: Term, low: Term, high: Term) -> Theorem:
    body = substitute(term, {index: index + 1}) - term

    def difference(end: Term) -> Term:
        return sum_over(index, body, low, end) - substitute(term, {index: end + 1}) + substitute(term, {index: low})

    def derive() -> Theorem:
        m = fresh("m", INTEGER, index, term, low)
        whole, gap = _Range(index, body, low, m), substitute(term, {index: m + 1}) - substitute(term, {index: low})
        empty = _by_algebra(difference(m), [whole.empty(ONE), (-ONE, gap, infer.replace(index, term, m + 1, low))])
        step = partial(_equation, m, difference(m), ONE, [whole.cut(ONE, m - 1)])
        return _by_last_term(m, low, high, [at_most(low - 1, m)], empty, step)

    return Postponed(([at_most(low - 1, high)], is_zero(difference(high))), derive)


def reindex(index: Atom, body: Term, low: Term, high: Term, offset: Term, reverse: bool, multiply: bool) -> Theorem:
    """With offset + index, or offset - index, in the place of the index."""
    apart(index, offset)
    moved = substitute(body, {index: offset - index if reverse else offset + index})

    first, last = (offset - high, offset - low) if reverse else (low - offset, high - offset)

    def sides(end: Term) -> tuple[_Range, _Range]:
        ends = (offset - end, high) if reverse else (low, end + offset)
        return _Range(index, moved, first, end, multiply), _Range(index, body, *ends, multiply)

    def derive() -> Theorem:
        # By the end of the new range. The other way round, (-1)^k would come back as (-1)^k (-1)^offset (-1)^offset.
        new, old = sides(m := fresh("m", INTEGER, index, body, low, high, offset))
        difference, factor = new.value - old.value, new.over(m, m) if multiply else ONE
        cuts = [new.cut(ONE, m - 1), old.cut(-ONE, old.low if reverse else old.high - 1)]
        empty = _by_algebra(difference, [new.empty(ONE), old.empty(-ONE)])
        return _by_last_term(m, first, last, (), empty, partial(_equation, m, difference, factor, cuts))

    return Postponed(([], equal(*(side.value for side in sides(last)))), derive)


def exchange(outer: Atom, first: Atom, second: Atom, inner: Atom, body: Term) -> Theorem:
    """Two finite sums commute. They run as those in `outer` and `inner` do, with the indices `first` and `second`.

    One of them is over a range.
    """
    if outer.operation != "sum":
        outer, first, second, inner = inner, second, first, outer
    (low, high), rest, label = outer.parts[2:], inner.parts[2:], None if inner.label is None else str(inner.label)
    apart(first, second, *rest)
    apart(second, low, high)

    def summed(term: Term) -> Term:
        return inner.remade([second, term, *rest])

    def difference(end: Term) -> Term:
        return sum_over(first, summed(body), low, end) - summed(sum_over(first, body, low, end))

    def inside(known: Condition, multiple: Multiple, left: Term) -> Multiple:
        """The equation holds in each term of the inner sum, given what is known of m."""
        factor, zero, theorem = multiple
        each = infer.generalize(second, theorem, [scope(inner.operation, label, second, rest)])
        summing = infer.termwise(inner.operation, label, second, left, left - zero, rest)
        return factor, summed(zero), infer.discharge([known], summing, [each])

    def derive() -> Theorem:
        m = fresh("m", INTEGER, first, second, body, low, *rest)
        whole, part = _Range(first, summed(body), low, m), _Range(first, body, low, m)
        empty = _by_algebra(difference(m), [whole.empty(ONE), inside(less(m, low), part.empty(-ONE), part.value)])
        cuts = [whole.cut(ONE, m - 1), inside(at_most(low, m), part.cut(-ONE, m - 1), part.value)]
        return _by_last_term(m, low, high, (), empty, partial(_equation, m, difference(m), ONE, cuts))

    return Postponed(([], is_zero(difference(high))), derive)


def nonzero_factors(index: Atom, body: Term, low: Term, high: Term) -> Theorem:
    factors = for_all(index, implies(scope("product", None, index, (low, high)), nonzero(body)))

    def derive() -> Theorem:
        whole = _Range(index, body, low, m := fresh("m", INTEGER, index, body, low, high), multiply=True)
        claim, guards = nonzero(whole.value), [factors, at_most(m, high)]
        lemmas = [
            whole.cut(ONE, m - 1)[2],
            infer.law("nonzero product", whole.over(low, m - 1), whole.over(m, m)),
            infer.specialize(factors, [m] * (factors.operation == "all")),
        ]
        empty = infer.follows([less(m, low)], claim, [whole.empty(ONE)[2]])
        return _by_last_term(
            m,
            low,
            high,
            guards,
            empty,
            lambda before: infer.follows([*guards, at_most(low, m), before.conclusion], claim, lemmas),
        )

    return Postponed(([factors], nonzero(product_over(index, body, low, high))), derive)


def exponents(index: Atom, powers: Sequence[tuple[Term, Term]], low: Term, high: Term) -> Theorem:
    """In a product of powers (base, exponent) of nonzero bases, the exponents add up."""
    apart(index, *(base for base, _ in powers))
    factor, guards = product(power(*pair) for pair in powers), [nonzero(base) for base, _ in powers]

    def difference(end: Term) -> Term:
        sums = (power(base, sum_over(index, exponent, low, end)) for base, exponent in powers)
        return product_over(index, factor, low, end) - product(sums)

    def derive() -> Theorem:
        m = fresh("m", INTEGER, index, low, *(part for pair in powers for part in pair))
        whole, sums = _Range(index, factor, low, m, True), [_Range(index, exponent, low, m) for _, exponent in powers]
        olds = [power(base, each.value) for (base, _), each in zip(powers, sums, strict=True)]
        first, cuts, news = [whole.empty(ONE)], [whole.cut(ONE, m - 1)], list[Term]()
        for at, ((base, _), each) in enumerate(zip(powers, sums, strict=True)):
            before, last, later = each.over(low, m - 1), each.over(m, m), -product(olds[at + 1 :])
            vanishes = infer.replace(m, power(base, m), each.value, ZERO)
            first.append((later, olds[at] - 1, infer.discharge([less(m, low)], vanishes, [each.empty(ONE)[2]])))
            parted = infer.replace(m, power(base, m), each.value, before + last)
            parted = infer.discharge([at_most(low, m)], parted, [each.cut(ONE, m - 1)[2]])
            joined, split = power(base, before + last), power(base, before) * power(base, last)
            cuts.append((later * product(news), olds[at] - joined, parted))
            cuts.append((later * product(news), joined - split, infer.law("add exponents", base, before, last)))
            news.append(split)
        step = partial(_equation, m, difference(m), whole.over(m, m), cuts)
        return _by_last_term(m, low, high, guards, _by_algebra(difference(m), first), step)

    return Postponed((guards, is_zero(difference(high))), derive)
