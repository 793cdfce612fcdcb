"""Lower bounds on the power of the series letter in a term, as polynomials in the index of summation.

They say how many terms of an infinite sum or product can reach a given coefficient.
"""

from typing import TYPE_CHECKING

from verify.algebra import rational
from verify.algebra.operations import is_formula
from verify.algebra.radical import derivative, letters
from verify.algebra.rational import Scalar, is_number
from verify.algebra.series import Series
from verify.errors import ClaimError, NotASeries
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.values import Value

if TYPE_CHECKING:
    from verify.evaluation.evaluator import Evaluator

Bounds = list[Scalar]
"""The valuation is at least the smallest of these. The empty list is the bound of 0."""

INDEX = "#index"
_UNITS = ("exp", "cos", "cosh", "sec", "sech")
_SMALL = ("sin", "sinh", "tan", "tanh", "arcsin", "arctan")


class Unknown(Exception):
    """The term has no bound that can be read from its form."""


class Growth:
    """In the scopes used here an index is a letter whose name starts with '#'."""

    def __init__(self, evaluator: "Evaluator", letter: str) -> None:
        self.evaluator = evaluator
        self.letter = letter
        self._depth = 0

    def _inputs(self, node: s.Node, scope: Scope) -> list[Value]:
        given = [scope.given.get(name) for name in self.evaluator.claim.given_in(node)]
        return [value for value in (*given, *map(scope.lookup, node.free)) if is_formula(value)]

    def holds_letter(self, node: s.Node, scope: Scope) -> bool:
        if any(type(value) is Series or self.letter in letters(value) for value in self._inputs(node, scope)):
            return True
        claim = self.evaluator.claim
        return self.letter in claim.letters_in(node)

    def moves(self, node: s.Node, scope: Scope) -> bool:
        inputs = (value for value in self._inputs(node, scope) if type(value) is not Series)
        return any(name.startswith("#") for value in inputs for name in letters(value))

    def value(self, node: s.Node, scope: Scope) -> Value:
        """An index can pass for a letter only in plain arithmetic."""
        if self.moves(node, scope):
            for part in s.descendants(node):
                arithmetic = isinstance(part, s.Number | s.Variable | s.Negate | s.Binary | s.Letter)
                if not arithmetic and not (isinstance(part, s.Apply) and part.name == "binomial"):
                    raise Unknown
        try:
            value = self.evaluator.value(node, scope._replace(letter=None) if self.moves(node, scope) else scope)
        except (ClaimError, NotASeries):
            raise Unknown from None
        return value

    def _exponent(self, node: s.Node, scope: Scope) -> Scalar:
        value = self.value(node, scope)
        if is_number(value) or (
            type(value) is rational.Rational and value.bottom.is_one() and all(x[0] == "#" for x in value.letters())
        ):
            return value
        raise Unknown

    def _fixed(self, node: s.Node, scope: Scope) -> Bounds:
        value = self.value(node, scope)
        if not is_formula(value):
            raise Unknown
        return [] if value == 0 else [self.evaluator.algebra.expand(value, self.letter).valuation()]

    def least(self, node: s.Node, scope: Scope) -> Bounds:
        if not self.holds_letter(node, scope):
            return [] if node == s.Number(0) else [0]
        if not self.moves(node, scope):
            return self._fixed(node, scope)
        match node:
            case s.Negate(operand):
                return self.least(operand, scope)
            case s.Binary("+" | "-", left, right) | s.Conditional(_, left, right):
                return list({*self.least(left, scope), *self.least(right, scope)})
            case s.Binary("*", left, right):
                return list({a + b for a in self.least(left, scope) for b in self.least(right, scope)})
            case s.Binary("/", left, right):
                below = self.exact(right, scope)
                return [bound - below for bound in self.least(left, scope)]
            case s.Comprehension("sum", _, (clause, *_)):
                inner = self.least(node.rest, self._indexed(clause, scope))
                return [self._over(bound, clause, scope) for bound in inner]
            case s.Call():
                return self.least(*self.inlined(node, scope))
            case s.Apply(name, (argument,)) if name in _SMALL:
                return self.least(argument, scope)
        return [self.exact(node, scope)]

    def exact(self, node: s.Node, scope: Scope) -> Scalar:
        """The valuation itself, wherever the value is not 0."""
        if not self.holds_letter(node, scope):
            return 0
        if not self.moves(node, scope):
            return (self._fixed(node, scope) or [0])[0]
        match node:
            case s.Negate(operand):
                return self.exact(operand, scope)
            case s.Binary("*", left, right):
                return self.exact(left, scope) + self.exact(right, scope)
            case s.Binary("/", left, right):
                return self.exact(left, scope) - self.exact(right, scope)
            case s.Binary("^", base, exponent):
                valuation = self.exact(base, scope)
                return valuation * self._exponent(exponent, scope) if valuation != 0 else 0
            case s.Apply(name) if name in _UNITS:
                return 0
            case s.Call():
                return self.exact(*self.inlined(node, scope))
            case s.Comprehension("prod", _, (clause, *_)):
                inner = self._indexed(clause, scope)
                if all(self._positive(bound, clause, scope) for bound in self.excess(node.rest, inner)):
                    return 0
                if is_number(each := self.exact(node.rest, inner)) and each == 0:
                    return 0
        if all(is_number(bound) and bound > 0 for bound in self.excess(node, scope)):
            return 0
        raise Unknown

    def excess(self, node: s.Node, scope: Scope) -> Bounds:
        """Bounds for the node less 1."""
        if not self.moves(node, scope):
            return self._fixed(s.Binary("-", node, s.Number(1)), scope)
        match node:
            case s.Binary("+" | "-", left, right) if right != s.Number(1):
                return self.excess(left, scope) + self.least(right, scope)
            case s.Binary("+", left, _) | s.Apply("exp", (left,)):
                return self.least(left, scope)
            case s.Binary("*" | "/", left, right):
                return self.excess(left, scope) + self.excess(right, scope)
            case s.Binary("^", base, _):
                return self.excess(base, scope)
        raise Unknown

    def _indexed(self, clause: s.Clause, scope: Scope) -> Scope:
        if f"#{clause.name}" in {
            name for value in scope.local.values() if type(value) is rational.Rational for name in value.letters()
        }:
            raise Unknown
        return scope.bind(clause.name, rational.letter(f"#{clause.name}"))

    def _positive(self, bound: Scalar, clause: s.Clause, scope: Scope) -> bool:
        least = self._over(bound, clause, scope)
        return is_number(least) and least > 0

    def _over(self, bound: Scalar, clause: s.Clause, scope: Scope) -> Scalar:
        """A bound that is linear in an inner index is least at one end of that index's range."""
        name = f"#{clause.name}"
        slope = derivative(bound, name)
        if slope == 0:
            return bound
        if not is_number(slope) or not isinstance(clause.domain, s.Range) or (slope < 0 and clause.endless):
            raise Unknown
        return bound.substitute({name: self._exponent(clause.domain.low if slope > 0 else clause.domain.high, scope)})

    def inlined(self, call: s.Call, scope: Scope) -> tuple[s.Node, Scope]:
        case, *others = self.evaluator.claim.definition(call).cases
        self._depth += 1
        if others or None in case.parameters or self._depth > 50:
            raise Unknown
        inner = scope.calling(
            {str(x): self.value(a, scope) for x, a in zip(case.parameters, call.arguments, strict=True)}
        )
        if self.evaluator.calls.substituted_last(inner):
            raise Unknown
        return case.body, inner
