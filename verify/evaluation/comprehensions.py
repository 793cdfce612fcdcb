"""Sums, products and the other comprehensions over finite domains."""

from collections.abc import Iterator
from itertools import chain, repeat
from operator import itemgetter
from typing import TypeGuard

from verify.algebra import rational
from verify.algebra.operations import Formula
from verify.algebra.rational import Scalar
from verify.errors import Undefined
from verify.evaluation.infinite import Infinite
from verify.evaluation.interface import Evaluates
from verify.evaluation.prepared import prepared
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library import numbers
from verify.library.values import Endless, Value, as_element, as_exact, as_formula, as_integer, as_truth, elements
from verify.objects import Family
from verify.objects.values import Word

SIGNS = {"sum": "+", "count": "+", "prod": "*"}


def value(evaluator: Evaluates, node: syntax.Comprehension, scope: Scope) -> Value:
    kind = node.kind
    if kind == "det":
        return _determinant(evaluator, node, scope)
    domain = evaluator.value(node.clauses[0].domain, scope)
    if type(domain) is Endless and kind in ("sum", "prod", "cfrac"):
        domain = Infinite(evaluator, node, domain.low, scope).value()
        if type(domain) is not range:
            return domain
    if kind in SIGNS:
        if _is_family(domain) and (known := evaluator.total(node, domain, scope)) is not None:
            return known
        return _accumulated(evaluator, node, domain, scope)
    if kind in ("all", "any"):
        for inner, _ in passes(evaluator, node, domain, scope):
            if evaluator.truth(node.rest, inner) == (kind == "any"):
                return kind == "any"
        return kind == "all"
    if kind == "cfrac":
        tail: Formula = 0
        for inner in reversed(list(_scopes(evaluator, node, domain, scope))):
            top, bottom = (as_formula(evaluator.value(part, inner)) for part in syntax.quotient(node.body) or ())
            tail = evaluator.algebra.combine("/", top, evaluator.algebra.combine("+", bottom, tail))
        return tail
    body = prepared(node.body)
    values = [body(evaluator, inner) for inner in _scopes(evaluator, node, domain, scope)]
    if kind == "word":
        return Word(tuple(map(as_integer, values)))
    return frozenset(map(as_element, values)) if kind == "set" else numbers.extreme(kind, values)


def passes(
    evaluator: Evaluates, node: syntax.Comprehension, domain: Value, scope: Scope
) -> Iterator[tuple[Scope, int]]:
    """The scope of each value of the first clause that meets its condition, with its multiplicity."""
    name, condition = node.clauses[0].name, node.clauses[0].condition
    members = evaluator.members(node, domain, scope) if _is_family(domain) else zip(elements(domain), repeat(1))
    holds = None if condition is None else prepared(condition)
    for member, times in members:
        evaluator.spend()
        inner = scope.bind(name, member)
        if holds is None or (found := holds(evaluator, inner)) is True or (found is not False and as_truth(found)):
            yield inner, times


def _is_family(domain: Value) -> TypeGuard[Family]:
    """`isinstance` is slow on an abstract class, so the common domains are told first."""
    return type(domain) is not range and type(domain) is not frozenset and isinstance(domain, Family)


def _scopes(evaluator: Evaluates, node: syntax.Comprehension, domain: Value, scope: Scope) -> Iterator[Scope]:
    firsts = map(itemgetter(0), passes(evaluator, node, domain, scope))
    if len(node.clauses) == 1 or not isinstance(rest := node.rest, syntax.Comprehension):
        return firsts
    return chain.from_iterable(
        _scopes(evaluator, rest, evaluator.value(rest.clauses[0].domain, inner), inner) for inner in firsts
    )


def _accumulated(evaluator: Evaluates, node: syntax.Comprehension, domain: Value, scope: Scope) -> Value:
    sign, algebra = SIGNS[node.kind], evaluator.algebra
    total: Value = int(sign == "*")
    rest = prepared(node.rest)
    for inner, times in passes(evaluator, node, domain, scope):
        term = rest(evaluator, inner)
        if sign == "+" and type(term) is int and type(total) is int:
            total += term * times
            continue
        if times != 1:
            term = (
                algebra.combine("*", as_formula(term), times)
                if sign == "+"
                else algebra.power(as_formula(term), times, None)
            )
        total = algebra.combine(sign, total, as_formula(term))
    return total


def _determinant(evaluator: Evaluates, node: syntax.Comprehension, scope: Scope) -> Value:
    """Bareiss's elimination, whose divisions are exact, so that polynomial entries stay polynomials."""
    columns = syntax.Comprehension("det", node.body, node.clauses[1:])
    rows = [
        [
            as_exact(evaluator.value(node.body, cell))
            for cell in _scopes(evaluator, columns, evaluator.value(columns.clauses[0].domain, row), row)
        ]
        for row, _ in passes(evaluator, node, evaluator.value(node.clauses[0].domain, scope), scope)
    ]
    if any(len(row) != len(rows) for row in rows):
        raise Undefined("the matrix of this determinant is not square")
    evaluator.spend(len(rows) ** 3 // 3)
    sign = 1
    previous: Scalar = 1
    while rows:
        at = next((at for at, row in enumerate(rows) if row[0] != 0), None)
        if at is None:
            return 0
        sign, (pivot, *top) = sign * (-1) ** at, rows.pop(at)
        rows = [
            [rational.divide(pivot * a - row[0] * b, previous) for a, b in zip(row[1:], top, strict=True)]
            for row in rows
        ]
        previous = pivot
    return sign * previous
