"""Sums, products and continued fractions that run to infinity, as formal power series."""

from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING

from verify.algebra import rational
from verify.algebra.radical import derivative, letters
from verify.algebra.rational import Scalar, is_number
from verify.algebra.series import Series
from verify.errors import ClaimError, NotASeries, Undecided
from verify.evaluation.growth import INDEX, Growth, Unknown
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library import numbers
from verify.library.values import Endless, Value, as_formula

if TYPE_CHECKING:
    from verify.evaluation.evaluator import Evaluator

QUIET_TERMS = 10
"""With no bound to go by, a sum is taken to be done after this many terms that do not reach the power."""


def value(evaluator: "Evaluator", node: s.Comprehension, low: int, scope: Scope) -> Series:
    letter, clause = scope.letter, node.clauses[0]
    if letter is None or not Growth(evaluator, letter).holds_letter(node, scope):
        raise NotASeries(f"no letter's power grows along this infinite {node.kind}, so it is no formal power series")

    def part(expression: s.Node, n: int) -> Series | None:
        evaluator.spend()
        inner = scope.bind(clause.name, n)
        if not evaluator.truth(clause.condition, inner):
            return None
        return evaluator.algebra.expand(as_formula(evaluator.value(expression, inner)), letter)

    if node.kind == "cfrac":
        return _continued_fraction(part, node, low, letter)
    unit = Series.polynomial(letter, {0: int(node.kind == "prod")})
    terms: list[Series] = []

    def term(at: int) -> Series:
        while len(terms) <= at:
            terms.append(part(node.rest, low + len(terms)) or unit)
        return terms[at]

    try:
        growth, indexed = Growth(evaluator, letter), scope.bind(clause.name, rational.letter(INDEX))
        bounds = (growth.excess if node.kind == "prod" else growth.least)(node.rest, indexed)
        start, needed = _from_bounds(bounds, low, letter)
    except Unknown:
        start, needed = _from_first_terms(lambda at: term(at) - unit, letter)
        evaluator.assumption = (
            f"it could not be shown how fast the power of {letter} grows along an infinite {node.kind}"
        )
    if node.kind == "sum":
        return Series(letter, start, lambda power: sum(term(at)[power] for at in range(needed(power))))
    # A bound that is not positive says nothing of a quotient, so those factors are looked at.
    if start < 0 or not all(term(at).vanishes_below(0) for at in range(needed(0))):
        raise Undecided("a factor of an infinite product has a pole")
    products = [unit]

    def coefficient(power: int) -> Scalar:
        while len(products) <= needed(power):
            products.append(products[-1] * term(len(products) - 1))
            products[-1][power]
        return products[needed(power)][power]

    return Series(letter, 0, coefficient)


def _from_bounds(bounds: list[Scalar], low: int, letter: str) -> tuple[int, Callable[[int], int]]:
    """The lowest power that any term has, and how many terms can reach a power."""
    if any(is_number(bound) or bound.top.leading_coefficient() < 0 for bound in bounds):
        raise Unknown

    def least(n: int) -> Scalar:
        return min(bound.substitute({INDEX: n}) for bound in bounds)

    def rises_from(bound: Scalar, n: int) -> bool:
        slope = derivative(bound, INDEX)
        return is_number(slope) or (slope.substitute({INDEX: n}) >= 0 and rises_from(slope, n))

    if not bounds:
        return 0, lambda power: 0
    settled = next((n for n in range(low, low + 1000) if all(rises_from(bound, n) for bound in bounds)), None)
    if settled is None:
        raise Unknown
    reached = [settled, -(10**9)]

    def needed(power: int) -> int:
        n = reached[0] if power >= reached[1] else settled
        while least(n) <= power:
            n += 1
        reached[:] = n, power
        return n - low

    return min(numbers.ceil(least(n)) for n in range(low, settled + 1)), needed


def _from_first_terms(term: Callable[[int], Series], letter: str) -> tuple[int, Callable[[int], int]]:
    start = min(0, *(term(at).start for at in range(QUIET_TERMS)))

    def needed(power: int) -> int:
        last = 0
        for at in count():
            if not term(at).vanishes_below(start) or at > 4 * (power - start + QUIET_TERMS):
                raise NotASeries(f"the power of {letter} does not grow along an infinite sum or product")
            if not term(at).vanishes_below(power + 1):
                last = at + 1
            elif at >= max(last, power) + QUIET_TERMS:
                break
        return last

    needed(0)
    return start, needed


def _continued_fraction(
    part: Callable[[s.Node, int], Series | None], node: s.Comprehension, low: int, letter: str
) -> Series:
    """Each level's numerator vanishes at 0 and its denominator does not, so power n needs n levels."""
    parts = s.quotient(node.body)
    assert parts, "the resolver admits only a quotient here"
    numerator, denominator = parts

    def level(n: int) -> Series:
        built: list[Series] = []

        def coefficient(power: int) -> Scalar:
            if not built:
                top, bottom = part(numerator, n), part(denominator, n)
                if top is None or bottom is None:
                    built.append(level(n + 1))
                elif not top.vanishes_below(1) or bottom.valuation() != 0:
                    raise NotASeries(f"level {n} of the continued fraction is not a multiple of {letter}")
                else:
                    built.append(Series(letter, 1, top.__getitem__, top.stop) / (bottom + level(n + 1)))
            return built[0][power]

        return Series(letter, 1, coefficient)

    return level(low)


def finite_support(evaluator: "Evaluator", node: s.Comprehension, domain: Endless, scope: Scope) -> Value:
    """The range up to the last nonzero term, where a factor shows one; else the domain as it was.

    Such a factor is `binomial(n, k)` or a count of the objects whose statistic is k.
    """
    if node.kind != "sum":
        return domain
    index = rational.letter(INDEX)
    pending: list[tuple[s.Node, Scope]] = [(node.rest, scope.bind(node.clauses[0].name, index))]
    growth = Growth(evaluator, "")
    while pending:
        factor, inner = pending.pop()
        try:
            match factor:
                case s.Binary("*", left, right):
                    pending += [(left, inner), (right, inner)]
                case s.Binary("/", left, _) | s.Negate(left):
                    pending.append((left, inner))
                case s.Call() if growth.moves(factor, inner):
                    pending.append(growth.inlined(factor, inner))
                case s.Apply("binomial", (top, bottom)) if not growth.moves(top, inner):
                    if type(last := growth.value(top, inner)) is int and last >= 0:
                        return _up_to(domain, growth.value(bottom, inner), last)
                case s.Comprehension("count", _, (clause,)) if not growth.moves(clause.domain, inner):
                    return _up_to_statistic(growth, domain, clause, inner)
        except (Unknown, ClaimError):
            continue
    return domain


def _up_to_statistic(growth: Growth, domain: Endless, clause: s.Clause, scope: Scope) -> range:
    member = s.Variable(clause.name)
    for test in s.conjuncts(clause.condition):
        if isinstance(test, s.Compare) and test.operators == ("=",):
            statistic, target = sorted(test.operands, key=lambda side: member not in side.free)
            values = s.Comprehension("max", statistic, (s.Clause(clause.name, clause.domain),))
            if member not in target.free and growth.moves(target, scope) and not growth.moves(values, scope):
                return _up_to(domain, growth.value(target, scope), growth.value(values, scope))
    raise Unknown


def _up_to(domain: Endless, linear: Value, last: Scalar) -> range:
    """The indices at which `linear` has not yet passed `last`."""
    if type(linear) is not rational.Rational or letters(linear) != {INDEX} or not is_number(last):
        raise Unknown
    slope = derivative(linear, INDEX)
    if not is_number(slope) or slope <= 0:
        raise Unknown
    return range(domain.low, numbers.floor(rational.divide(last - linear.substitute({INDEX: 0}), slope)) + 1)
