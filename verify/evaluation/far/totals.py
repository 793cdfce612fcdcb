"""Reads a comprehension inside a term, from what holds for each of its members."""

from collections.abc import Iterator

from verify.algebra.rational import Number, Scalar, divide, is_number, known_number
from verify.evaluation.far import functions
from verify.evaluation.far.expansion import Expansion, Unknown
from verify.evaluation.far.facts import Facts, Kind, by_powers, positions, put
from verify.evaluation.far.reader import Reader
from verify.evaluation.far.readings import (
    Cases,
    Reading,
    SomeFamily,
    SomeRange,
    SomeWord,
    as_range,
    by_sign,
    constant,
    either,
    from_power,
    just,
    numeric,
    some,
)
from verify.evaluation.interface import Evaluates
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.values import elements
from verify.objects import FAMILIES, Family
from verify.objects.values import Word

MAX_LISTED = 12
FAR = 10**6

Terms = list[tuple[Expansion, Facts]]


def best_floor(polynomial: Scalar, facts: Facts, kept: int) -> Scalar:
    """Of the lower bounds in the first `kept` quantities, the one that is largest when those are large."""

    def far_out(floor: Scalar) -> Number:
        for position in positions(floor):
            floor = put(floor, position, FAR)
        return known_number(floor)

    found = max(facts.floors(polynomial, kept), key=far_out, default=None)
    if found is None:
        raise Unknown
    return found


def grows(polynomial: Scalar, position: int, facts: Facts) -> bool:
    """Whether it tends to infinity with the last quantity in it."""
    terms = by_powers(polynomial, position)
    return max(terms) > 0 and facts.positive(terms[max(terms)])


class TotalReader(Reader):
    def __init__(self, evaluator: Evaluates, letter: str, strict: bool, peeled: int) -> None:
        """Up to `peeled` first members of a range are read singly, since they are often unlike the others."""
        super().__init__(evaluator, letter, strict)
        self.peeled = peeled

    def _read(self, node: syntax.Node, scope: Scope, facts: Facts) -> Cases:
        if not isinstance(node, syntax.Comprehension):
            return super()._read(node, scope, facts)
        domains = self.read(node.clauses[0].domain, scope, facts)
        return [case for domain, known in domains for case in self._comprehension(node, domain, scope, known)]

    def passes(
        self, clause: syntax.Clause, domain: Reading, scope: Scope, facts: Facts
    ) -> Iterator[tuple[Scope, Facts]]:
        """Scopes and facts that between them stand for all the members that meet the condition."""
        for member, known in self._members(domain, facts):
            inner = scope.bind(clause.name, member)
            yield from ((inner, more) for holds, more in self.truth(clause.condition, inner, known) if holds)

    def _members(self, domain: Reading, facts: Facts) -> Cases:
        if span := as_range(domain):
            index, facts = facts.fresh(Kind.INTEGER, span.low)
            inside = facts if span.high is None else facts.assuming(span.high - index)
            return [(Expansion(index), inside)] if inside else []
        if isinstance(domain, Family):
            self.require(type(domain) in FAMILIES)
            return [functions.member(SomeFamily(domain.name, domain.n), facts)]
        if isinstance(domain, SomeFamily):
            return [functions.member(domain, facts)]
        if isinstance(domain, SomeWord | Word):
            return some(facts, Kind.INTEGER)
        if isinstance(domain, frozenset):
            if len(domain) > MAX_LISTED and all(type(member) is int for member in domain):
                return some(facts, Kind.INTEGER, min(domain), max(domain))
            return [(member, facts) for member in elements(domain)]
        if self.strict or (isinstance(domain, Expansion) and not domain.constant):
            raise Unknown
        return some(facts, Kind.FORMULA)

    def terms(self, node: syntax.Comprehension, domain: Reading, scope: Scope, facts: Facts) -> Terms:
        passes = self.passes(node.clauses[0], domain, scope, facts)
        return [self.expansion(*case) for inner, known in passes for case in self.read(node.rest, inner, known)]

    def _comprehension(self, node: syntax.Comprehension, domain: Reading, scope: Scope, facts: Facts) -> Cases:
        span, clause = as_range(domain), node.clauses[0]
        self.require(node.kind in ("sum", "prod") or span is None or span.high is not None)
        if node.kind in ("all", "any"):
            for inner, known in self.passes(clause, domain, scope, facts) if self.strict else ():
                self.truth(node.rest, inner, known)
            return either(facts)
        if node.kind not in ("sum", "count", "prod"):
            raise Unknown
        if node.kind != "prod" and isinstance(domain, Family) and (room := self._room(clause, scope, facts)):
            return by_sign(*room, lambda known: self._total(node, domain, scope, known), just(0))
        firsts: Cases = [(int(node.kind == "prod"), facts)]
        for _ in range(self.peeled if span and not clause.condition and self.holds_letter(node, scope) else 0):
            if span and (span.high is None or facts.nonnegative(span.high - span.low)):
                inner, domain = scope.bind(clause.name, constant(span.low)), SomeRange(span.low + 1, span.high)
                firsts = [c for done, f in firsts for c in self._joined(node, done, self.read(node.rest, inner, f))]
                span = domain
        return [c for done, f in firsts for c in self._joined(node, done, self._total(node, domain, scope, f))]

    def _joined(self, node: syntax.Comprehension, done: Reading, more: Cases) -> Cases:
        return [c for new, facts in more for c in self.combine("*" if node.kind == "prod" else "+", done, new, facts)]

    def _room(self, clause: syntax.Clause, scope: Scope, facts: Facts) -> tuple[Scalar, Facts] | None:
        """For the condition `statistic = k`, the largest value of the statistic less k."""
        member, inner = syntax.Variable(clause.name), scope.bind(clause.name, 0)
        for test in syntax.conjuncts(clause.condition)[: 1 if self.strict else None]:
            if isinstance(test, syntax.Compare) and test.operators == ("=",):
                statistic, target = sorted(test.operands, key=lambda side: member not in side.free)
                largest = syntax.Comprehension("max", statistic, (syntax.Clause(clause.name, clause.domain),))
                if member not in target.free and self.moves(target, inner) and not self.moves(largest, scope):
                    match self.each([largest, target], scope, facts):
                        case [((last, wanted), known)] if (
                            type(last) is int and (k := numeric(wanted, known)) is not None
                        ):
                            return last - k, known
        return None

    def _total(self, node: syntax.Comprehension, domain: Reading, scope: Scope, facts: Facts) -> Cases:
        span, index = as_range(domain), len(facts.quantities)
        terms = self.terms(node, domain, scope, facts)
        if self.strict and span and span.high is None:
            for term, known in terms:
                bounds = term.plus(Expansion(-int(node.kind == "prod")), known).bounds
                ends = bool(known.quantities[index].highs)
                self.require(ends or all(grows(best_floor(b, known, index + 1), index, known) for b in bounds))
        if not span or span.high is None or node.clauses[0].condition:
            return (_product if node.kind == "prod" else _sum)(terms, None, facts)
        count = span.high - span.low + 1 if facts.nonnegative(span.high - span.low + 1) else None
        if node.kind != "prod":
            return _sum(terms, count, facts)
        if (zero := self._zero_factor(node, span.low, span.high, terms, scope, facts)) is not None:
            return by_sign(span.high - zero, facts, just(0), lambda known: self._total(node, domain, scope, known))
        return _product(terms, count, facts)

    def _zero_factor(
        self, node: syntax.Comprehension, low: Scalar, high: Scalar, terms: Terms, scope: Scope, facts: Facts
    ) -> int | None:
        """An index at which the factor is 0, as in rising(-3, k), and which the range may reach."""
        index = len(facts.quantities)
        for polynomial in (each for term, _ in terms for each in (term.head, *term.bounds)):
            line = by_powers(polynomial, index)
            if max(line) == 1 and all(map(is_number, line.values())):
                root = divide(-line.get(0, 0), line[1])
                if type(root) is int and facts.nonnegative(root - low) and not facts.positive(root - high):
                    factors = self.read(node.rest, scope.bind(node.clauses[0].name, root), facts)
                    if all(type(factor) is int and factor == 0 for factor, _ in factors):
                        return root
        return None


def _floors(terms: Terms, facts: Facts, tails_only: bool = False) -> list[Scalar]:
    kept = len(facts.quantities)
    return [best_floor(b, known, kept) for term, known in terms for b in (term.tail if tails_only else term.bounds)]


def _kind(terms: Terms) -> Kind:
    return max(known.kind(term.head) for term, known in terms)


def _least(terms: Terms) -> int | None:
    """1 or 0, if no head is smaller."""
    return next((low for low in (1, 0) if all(known.nonnegative(term.head - low) for term, known in terms)), None)


def _sum(terms: Terms, count: Scalar | None, facts: Facts) -> Cases:
    """`count` is the number of terms, if it is known."""
    if not any(term.bounds for term, _ in terms):
        return [(0, facts)]
    if all(term.constant for term, _ in terms):
        least = _least(terms)
        return some(facts, _kind(terms), count if least == 1 and count is not None else least and 0)
    return from_power(facts, *_floors(terms, facts))


def _product(terms: Terms, count: Scalar | None, facts: Facts) -> Cases:
    """`count` is the number of factors, if it is known."""
    if all(term.power == 0 and term.has_no_pole(known) for term, known in terms):
        head: Scalar = 1
        tail = _floors(terms, facts, tails_only=True)
        if any(term.head != 1 for term, _ in terms):
            nonzero = all(known.nonzero(term.head) for term, known in terms)
            if any(term.head == 0 for term, _ in terms) and count is not None and len(terms) == 1:
                return from_power(facts, *(count * floor for floor in tail or [0]))
            head, facts = facts.fresh(_kind(terms), _least(terms), nonzero=nonzero)
        return [(Expansion.of(head, 0, tail), facts)]
    if count is not None:
        return from_power(facts, *(count * floor for floor in _floors(terms, facts)))
    if all(term.has_no_pole(known) for term, known in terms):
        return from_power(facts, 0)
    raise Unknown
