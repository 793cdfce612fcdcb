"""Sums, products and continued fractions that run to infinity, as formal power series.

A coefficient is given only when a bound shows that no later term reaches it. That the later terms are defined is
a proviso of the series, which is looked into when a proof would rest on it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from math import inf

from verify.algebra.makeup import Divisor, Makeup, Poles, Proviso
from verify.algebra.radical import derivative
from verify.algebra.rational import Scalar, is_number, known_number
from verify.algebra.series import Series
from verify.errors import ClaimError, NotASeries, OutOfReach, Undecided
from verify.evaluation.far.definitions import TermReader
from verify.evaluation.far.expansion import Expansion, Unknown
from verify.evaluation.far.facts import Facts, name_of, put
from verify.evaluation.far.totals import best_floor, grows
from verify.evaluation.interface import Evaluates
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library import numbers
from verify.library.values import Endless, as_formula, letters_held

SKIPS = (0, 1, 2, 4, 8, 16, 32, 64, 128)
"""How many first terms may be evaluated instead of read, as they are often unlike the others."""
MAX_PEELED = 32
SAMPLED = 3
MAX_EXACT_TERMS = 2_000
MAX_FALLING_TERMS = 10_000
_NOUNS = {"sum": "sum", "prod": "product", "cfrac": "continued fraction"}


@dataclass(frozen=True)
class Reach:
    """Some terms, none after the index `last`, have nothing below the power `bound`, a polynomial in the index."""

    bound: Scalar | None
    last: float

    def settles(self, first: int) -> int:
        """An index from which the bound does not fall."""

        def rises_from(bound: Scalar, n: int) -> bool:
            slope = derivative(bound, name_of(0))
            return known_number(put(slope, 0, n)) >= 0 and (is_number(slope) or rises_from(slope, n))

        for n in range(first, first + MAX_FALLING_TERMS):
            if n >= self.last or rises_from(self.bound, n):
                return n
        raise OutOfReach(f"the powers along an infinite sum or product fall for more than {MAX_FALLING_TERMS} terms")


class Infinite:
    def __init__(self, evaluator: Evaluates, node: syntax.Comprehension, low: int, scope: Scope) -> None:
        self.evaluator, self.node, self.low, self.scope = evaluator, node, low, scope
        self.letter = scope.letter or ""
        self.noun = f"an infinite {_NOUNS[node.kind]}"
        self._unit = Series.polynomial(self.letter, {0: int(node.kind == "prod")})
        self._terms: list[Series] = []
        self._parts = (node.kind == "cfrac" and syntax.quotient(node.body)) or (node.rest,)
        """What is evaluated at each index: the term, or the numerator and the denominator of a level."""

    def value(self) -> Series | range:
        """The series, or the range outside which the terms change nothing."""
        node, formal = self.node, TermReader(self.evaluator, self.letter, False).holds_letter(self.node, self.scope)
        for first, reader in self._readers(self.low, strict=False):
            try:
                if node.kind == "cfrac":
                    self._read_levels(reader, first)
                    return self._continued_fraction(first, self._makeup(first, reader))
                reaches = self._reaches(reader, first)
            except Unknown:
                if formal and (reader.blind or node.kind != "sum"):
                    continue
                break
            last = max([first - 1, *(reach.last for reach in reaches)])
            bounded = formal and all(reach.bound is not None for reach in reaches)
            if last < (self.low + MAX_EXACT_TERMS if bounded else inf):
                self.evaluator.algebra.rely_on(self._proviso(int(last) + 1, range(0)))
                return range(self.low, int(last) + 1)
            if bounded:
                return self._series(first, reaches, self._makeup(first, reader))
        if not self.letter or not formal:
            raise NotASeries(
                f"no letter's power grows along {self.noun}, so it is no formal power series; "
                "limits and convergent numerical series are out of scope"
            )
        raise NotASeries(f"the power of {self.letter} does not grow along {self.noun}, or that could not be shown")

    def _readers(self, low: int, strict: bool) -> Iterator[tuple[int, TermReader]]:
        for skip in SKIPS:
            first = max(low, 0) + skip if skip and low > -MAX_EXACT_TERMS else low + skip
            yield first, TermReader(self.evaluator, self.letter, strict, min(skip, MAX_PEELED))

    def _reaches(self, reader: TermReader, first: int) -> list[Reach]:
        """Bounds for the terms from `first` on, or for the factors less 1."""
        reaches = []
        for term, facts in reader.terms(self.node, Endless(first), self.scope, Facts()):
            last = min(map(known_number, facts.quantities[0].highs), default=inf)
            for bound in term.plus(Expansion(-int(self.node.kind == "prod")), facts).bounds:
                try:
                    floor = best_floor(bound, facts, 1)
                except Unknown:
                    floor = None
                if last == inf and (floor is None or not grows(floor, 0, facts)):
                    raise Unknown
                reaches.append(Reach(floor, last))
        return reaches

    def _read_levels(self, reader: TermReader, first: int) -> None:
        """From `first` on each numerator vanishes at 0 and no denominator does, so the power n needs n more levels."""
        for inner, known in reader.passes(self.node.clauses[0], Endless(first), self.scope, Facts()):
            for (numerator, denominator), facts in reader.each(self._parts, inner, known):
                top, facts = reader.expansion(numerator, facts)
                bottom, facts = reader.expansion(denominator, facts)
                if not (top.vanishes_at_0(facts) and bottom.power == 0 and bottom.starts_with_head(facts)):
                    raise Unknown
                reader.combine("/", top, bottom, facts)

    def _part(self, expression: syntax.Node, n: int) -> Series | None:
        self.evaluator.spend()
        inner = self.scope.bind(self.node.clauses[0].name, n)
        if not self.evaluator.truth(self.node.clauses[0].condition, inner):
            return None
        return self.evaluator.algebra.expand(as_formula(self.evaluator.value(expression, inner)), self.letter)

    def _term(self, n: int) -> Series:
        while len(self._terms) <= n - self.low:
            self._terms.append(self._part(self.node.rest, self.low + len(self._terms)) or self._unit)
        return self._terms[n - self.low]

    def _total(self, indices: range, power: int) -> Scalar:
        """The coefficient in the sum of the first terms. Most of them usually end below the power."""
        if indices:
            self._term(indices[-1])
        return sum([term[power] for term in self._terms[: len(indices)] if term.stop >= power])

    def _proviso(self, start: int, before: range) -> Proviso:
        """That the terms from `start` on are defined, and those of `before` too."""
        levels = self.node.kind == "cfrac"

        @cache
        def poles() -> Poles | None:
            for first, reader in self._readers(start, strict=True):
                try:
                    if levels:
                        self._read_levels(reader, first)
                    else:
                        reader.terms(self.node, Endless(first), self.scope, Facts())
                    for n in (*before, *range(start, first)):
                        for part in self._parts:
                            reader.note_poles(self._part(part, n) or self._unit)
                except Unknown:
                    continue
                except (ClaimError, Undecided):
                    return None
                return frozenset(reader.poles | ({0} if levels and first > start and reader.poles else set()))
            return None

        return Proviso(f"it could not be shown that every term of {self.noun} is defined", poles)

    def _makeup(self, first: int, reader: TermReader) -> Callable[[], Makeup]:
        """The terms are expanded one by one, so the whole has their divisors. `reader` has read the far ones."""

        @cache
        def seen() -> Poles:
            return frozenset().union(*(divisor.seen() for divisor in self._divisors(range(first, first + SAMPLED))))

        def makeup() -> Makeup:
            claim = self.evaluator.claim
            held = claim.letters_in(self.node).union(*map(letters_held, self.scope.inputs(claim, self.node)))
            before = range(0) if self.node.kind == "cfrac" else range(self.low, first)
            possible = frozenset([0] * reader.blind).union(*(divisor.possible for divisor in reader.divisors))
            divisors = frozenset({Divisor(possible, seen), *self._divisors(before)})
            return Makeup(
                frozenset(held - {self.letter}), frozenset(), divisors, frozenset({self._proviso(first, before)})
            )

        return cache(makeup)

    def _divisors(self, indices: range) -> Iterator[Divisor]:
        for series in filter(None, (self._part(part, n) for n in indices for part in self._parts)):
            yield from series.makeup().divisors

    def _series(self, first: int, reaches: list[Reach], makeup: Callable[[], Makeup]) -> Series:
        settled = [reach.settles(first) for reach in reaches]
        lowest = [self._term(n).start for n in range(self.low, first)] + [
            numbers.ceil(put(reach.bound, 0, n))
            for reach, end in zip(reaches, settled, strict=True)
            for n in range(first, end + 1)
        ]
        ends, bound = settled[:], cache(lambda at, n: known_number(put(reaches[at].bound, 0, n)))

        def needed(power: int) -> range:
            """The terms that may reach the power. It is never asked for a lower power than before."""
            for at, reach in enumerate(reaches):
                while ends[at] <= reach.last and bound(at, ends[at]) <= power:
                    ends[at] += 1
                    self.evaluator.spend()
            return range(self.low, max(ends))

        if self.node.kind == "sum":
            return Series(self.letter, min(lowest), lambda k: self._total(needed(k), k), inf, [makeup])
        # The factors that are not 1 + O(t) may have poles, so the others are needed to higher powers.
        front, products = self._unit, [self._unit]
        for n in (early := needed(0)):
            front = front * self._term(n)

        def coefficient(power: int) -> Scalar:
            while (n := early.stop + len(products) - 1) in needed(power):
                products.append(products[-1] * self._term(n))
                products[-1][power]
            return products[-1][power]

        product = front * Series(self.letter, 0, coefficient)
        return Series(self.letter, product.start, product.__getitem__, inf, [makeup])

    def _continued_fraction(self, first: int, makeup: Callable[[], Makeup]) -> Series:
        def level(n: int, below: Series) -> Series:
            top, bottom = (self._part(part, n) for part in self._parts)
            if top is None or bottom is None:
                return below
            return (top if n < first else top.starting_at(max(1, top.start))) / (bottom + below)

        def far(n: int) -> Series:
            built = cache(lambda: level(n, far(n + 1)))
            return Series(self.letter, 1, lambda power: built()[power], inf, [makeup])

        result = far(first)
        for n in reversed(range(self.low, first)):
            result = level(n, result)
        return result
