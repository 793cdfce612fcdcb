"""The commonest nodes, each read once and made into a Python function that gives its value.

In `count(j in 1..n if p[j] < p[k])` the condition is evaluated millions of times. Its function holds those of `p[j]`
and `p[k]` and the operation `<`, so nothing is looked up in the tree again. A function depends on its node alone: the
evaluator and the scope are its arguments. Nothing is simplified or reordered, and no value is kept.

Each function gives an error the place of its own node, unless a node below has given it one.
"""

import operator
from collections.abc import Callable
from typing import Any

from verify import library
from verify.errors import ClaimError
from verify.evaluation.interface import Evaluates, Rule
from verify.evaluation.scope import Scope, assignments_text
from verify.language import syntax
from verify.library import combinatorics
from verify.library.registry import PRIMITIVES
from verify.library.values import Value, as_truth

ORDERS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
IN_LETTER = ("coeff", "first_terms", "integral", "reversion")
"""The functions whose first argument may be expanded in a letter of its own."""
_ON_INTEGERS = {**ORDERS, "=": operator.eq, "!=": operator.ne}
_SUMS = {"+": operator.add, "-": operator.sub}
_MAX_PREPARED = 100_000

_PREPARED: dict[int, tuple[syntax.Node, Rule]] = {}
"""By the address of the node. Holding the node keeps its address from reuse."""


def prepared(node: syntax.Node) -> Rule:
    if (known := _PREPARED.get(id(node))) is None:
        if len(_PREPARED) >= _MAX_PREPARED:
            _PREPARED.clear()
        make: Callable[[Any], Rule] = _MAKERS.get(type(node), _general)
        known = _PREPARED[id(node)] = node, make(node)
    return known[1]


def _place(error: ClaimError, node: syntax.Node, scope: Scope) -> None:
    if error.place is None and node.place and node.place.path != library.PATH:
        error.place = node.place
        error.cause += f", where {assignments_text(scope.local)}" if scope.local else ""


def _general(node: syntax.Node) -> Rule:
    kind = type(node)

    def value(evaluator: Evaluates, scope: Scope) -> Value:
        try:
            return evaluator.rules[kind](evaluator, node, scope)
        except ClaimError as error:
            _place(error, node, scope)
            raise

    return value


def _number(node: syntax.Number) -> Rule:
    if type(number := node.value) is not int:
        return _general(node)
    return lambda evaluator, scope: number


def _variable(node: syntax.Variable) -> Rule:
    name, given = node.name, node.given

    def value(evaluator: Evaluates, scope: Scope) -> Value:
        try:
            return scope.given[name] if given else scope.local[name]
        except KeyError:
            _place(error := ClaimError(f"'{name}' is used before 'for' binds it"), node, scope)
            raise error from None

    return value


def _call(node: syntax.Call) -> Rule:
    parts = list(map(prepared, node.arguments))

    def value(evaluator: Evaluates, scope: Scope) -> Value:
        try:
            arguments: tuple[Value, ...] = ()
            for part in parts:
                arguments += (part(evaluator, scope),)
            return evaluator.calls.value(node, arguments, scope)
        except ClaimError as error:
            _place(error, node, scope)
            raise

    return value


def _apply(node: syntax.Apply) -> Rule:
    """A function on series is left to the evaluator. A user may register another function under the name."""
    name, parts, general = node.name, list(map(prepared, node.arguments)), _general(node)

    def value(evaluator: Evaluates, scope: Scope) -> Value:
        if (entry := PRIMITIVES[name]).needs_setting:
            return general(evaluator, scope)
        try:
            arguments = []
            for part in parts:
                arguments.append(part(evaluator, scope))
            return entry.function(*arguments)
        except ClaimError as error:
            _place(error, node, scope)
            raise

    return general if name in IN_LETTER else value


def _binary(node: syntax.Binary) -> Rule:
    sign, first, second, on_integers = (
        node.operator,
        prepared(node.left),
        prepared(node.right),
        _SUMS.get(node.operator),
    )

    def value(evaluator: Evaluates, scope: Scope) -> Value:
        try:
            left, right = first(evaluator, scope), second(evaluator, scope)
            if on_integers and type(left) is int and type(right) is int:
                return on_integers(left, right)
            return evaluator.combined(sign, left, right, scope)
        except ClaimError as error:
            _place(error, node, scope)
            raise

    return value


def _compare(node: syntax.Compare) -> Rule:
    first, *others = map(prepared, node.operands)
    links = [(sign, _ON_INTEGERS.get(sign), other) for sign, other in zip(node.operators, others, strict=True)]

    def value(evaluator: Evaluates, scope: Scope) -> bool:
        try:
            left = first(evaluator, scope)
            for sign, on_integers, other in links:
                right = other(evaluator, scope)
                if on_integers and type(left) is int and type(right) is int:
                    if not on_integers(left, right):
                        return False
                elif not evaluator.related(sign, left, right):
                    return False
                left = right
            return True
        except ClaimError as error:
            _place(error, node, scope)
            raise

    return value


def _logic(node: syntax.Logic) -> Rule:
    connective, first, second = node.operator, prepared(node.left), prepared(node.right)
    settling = None if connective == "iff" else connective == "or"

    def value(evaluator: Evaluates, scope: Scope) -> bool:
        try:
            if type(left := first(evaluator, scope)) is not bool:
                left = as_truth(left)
            if left is settling:
                return connective != "and"
            if type(right := second(evaluator, scope)) is not bool:
                right = as_truth(right)
            return left == right if settling is None else right
        except ClaimError as error:
            _place(error, node, scope)
            raise

    return value


def _conditional(node: syntax.Conditional) -> Rule:
    condition, then, otherwise = map(prepared, (node.condition, node.then, node.otherwise))

    def value(evaluator: Evaluates, scope: Scope) -> Value:
        try:
            return (then if as_truth(condition(evaluator, scope)) else otherwise)(evaluator, scope)
        except ClaimError as error:
            _place(error, node, scope)
            raise

    return value


def _index(node: syntax.Index) -> Rule:
    word, position = prepared(node.word), prepared(node.position)

    def value(evaluator: Evaluates, scope: Scope) -> Value:
        try:
            return combinatorics.entry(word(evaluator, scope), position(evaluator, scope))
        except ClaimError as error:
            _place(error, node, scope)
            raise

    return value


_MAKERS: dict[type, Callable[[Any], Rule]] = {
    syntax.Number: _number,
    syntax.Variable: _variable,
    syntax.Call: _call,
    syntax.Apply: _apply,
    syntax.Binary: _binary,
    syntax.Compare: _compare,
    syntax.Logic: _logic,
    syntax.Conditional: _conditional,
    syntax.Index: _index,
}
