"""The value of an expression, and the plain strategy by which an evaluator visits objects and applies D."""

import contextlib
import sys
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import repeat
from typing import Any

from flint import fmpq

from verify.algebra import radical, rational, room
from verify.algebra.grammar import Grammar
from verify.algebra.makeup import Makeup
from verify.algebra.operations import Algebra
from verify.algebra.radical import letters, size
from verify.algebra.rational import Scalar
from verify.algebra.series import Series
from verify.errors import ClaimError, NotASeries, OutOfReach, Undecided, Undefined
from verify.evaluation import comprehensions, derivations
from verify.evaluation.calls import Calls
from verify.evaluation.parameters import LetterParameters
from verify.evaluation.prepared import IN_LETTER, ORDERS, prepared
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library import calculus, combinatorics, numbers
from verify.library.registry import PRIMITIVES, Setting
from verify.library.values import (
    Endless,
    Value,
    as_element,
    as_exact,
    as_formula,
    as_integer,
    as_letter,
    as_truth,
    contains,
    equal,
)
from verify.objects import Family
from verify.spec.claim import Claim
from verify.spec.limits import Limits

FRAMES = 60_000


class Strategy:
    """Lists every object, and differentiates. Each way brings a subclass of its own, which keeps them independent."""

    def __init__(self, most_objects: float) -> None:
        self.most_objects = most_objects
        self.sizes: dict[Family, int] = {}
        """The number of objects met in each family that was visited."""
        self.smallest_first = False
        """Set to have each kind of object represented by its first, as a witness must be."""
        self.enclosing = 1
        """How many times the loops over objects that are now open will come to the present point."""

    def total(self, evaluator: "Evaluator", node: syntax.Comprehension, family: Family, scope: Scope) -> Value | None:
        """The value of a comprehension whose first clause runs over the family, if it is known without a visit."""
        return None

    def classes(
        self, evaluator: "Evaluator", node: syntax.Comprehension, family: Family, scope: Scope, given: bool = False
    ) -> Iterable[tuple[Value, int]]:
        """Objects with multiplicities, each standing for that many on which the rest of `node` behaves alike.

        With `given`, the clauses are those of the claim's `for`.
        """
        return self.listing(evaluator, family)

    def can_list(self, family: Family) -> bool:
        return family.n <= 200 and family.count() * self.enclosing <= self.most_objects

    def listing(self, evaluator: "Evaluator", family: Family) -> Iterator[tuple[Value, int]]:
        if not self.can_list(family):
            raise OutOfReach(f"{family} is larger than the limit of {self.most_objects} objects")

        def members() -> Iterator[tuple[Value, int]]:
            for seen, member in enumerate(family, 1):
                self.sizes[family] = max(seen, self.sizes.get(family, 0))
                yield member, 1

        return self.visiting(evaluator, members(), family.count())

    def visiting(
        self, evaluator: "Evaluator", members: Iterable[tuple[Value, int]], count: int
    ) -> Iterator[tuple[Value, int]]:
        """The work on objects has its own limit, so it is not charged to the evaluator's steps."""
        enclosing, steps = self.enclosing, evaluator.steps
        self.enclosing *= max(1, count)
        try:
            for member in members:
                yield member
                evaluator.steps = steps
        finally:
            self.enclosing = enclosing

    def derive(self, grammar: Grammar, word: Scalar, times: int) -> Scalar:
        return grammar.derive(word, times)


class Evaluator:
    def __init__(
        self, claim: Claim, limits: Limits, strategy: Strategy | None = None, algebra: Algebra | None = None
    ) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), FRAMES))
        room.MEGABYTES.set(limits.memory)
        self.claim = claim
        self.limits = limits
        self.strategy = strategy or Strategy(limits.objects)
        self.algebra = algebra or Algebra()
        self.calls = Calls(self)
        self.rules = _RULES
        self.steps = 0
        self.parameters = LetterParameters(claim)
        self._grammars: dict[Any, Grammar] = {}
        self._letters: dict[str, Value] = {}

    @property
    def assumption(self) -> str:
        """What would have to be shown, and could not be, before a proof may rest on the exact values so far."""
        return self.algebra.unestablished()

    def total(self, node: syntax.Comprehension, family: Family, scope: Scope) -> Value | None:
        return self.strategy.total(self, node, family, scope)

    def members(self, node: syntax.Comprehension, family: Family, scope: Scope) -> Iterable[tuple[Value, int]]:
        if node.kind in ("word", "cfrac", "det"):
            return self.strategy.listing(self, family)
        return self.strategy.classes(self, node, family, scope)

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > self.limits.steps:
            raise OutOfReach(f"the work is larger than the limit of {self.limits.steps} steps")

    def letter(self, name: str) -> Value:
        if name not in self._letters:
            self._letters[name] = rational.letter(name, self.claim.letters)
        return self._letters[name]

    def value(self, node: syntax.Node, scope: Scope) -> Value:
        return prepared(node)(self, scope)

    def truth(self, node: syntax.Node | None, scope: Scope) -> bool:
        """Whether a condition holds. A missing one does."""
        if node is None:
            return True
        found = prepared(node)(self, scope)
        return found if type(found) is bool else as_truth(found)

    def grammar(self, name: str, scope: Scope) -> Grammar:
        rules = self.claim.grammars.get(name, {})
        key = (name, *(scope.given.get(given) for rule in rules.values() for given in self.claim.given_in(rule)))
        if key not in self._grammars:
            known: dict[str, Value] = {}

            def rule(letter: str) -> Value:
                if letter not in known:
                    stem, index = rational.letter_order(letter)
                    found = stem in rules and self.calls.select(rules[stem], (index,) if "[" in letter else (), scope)
                    known[letter] = self._right_side(*found) if found else 0
                return known[letter]

            self._grammars[key] = Grammar(rule)
        return self._grammars[key]

    def _right_side(self, rule: syntax.Case, scope: Scope) -> Value:
        with contextlib.suppress(NotASeries):
            value = as_formula(self.calls.enter(rule, scope._replace(letter=None)))
            if type(value) is not Series and not any(letters(root) for roots in radical.parts(value) for root in roots):
                return value
        raise ClaimError("the right side of a rule must be a rational function of letters", rule.body.place)

    def related(self, sign: str, left: Value, right: Value) -> bool:
        if sign in ("in", "not in"):
            return contains(right, left) == (sign == "in")
        if sign in ORDERS:
            if type(left) is not int or type(right) is not int:
                left, right = numbers.less(right, left), numbers.less(left, right)
            return bool(ORDERS[sign](left, right))
        if type(left) is not Series and type(right) is not Series:
            return equal(left, right) == (sign == "=")
        difference = self.algebra.difference(as_formula(left), as_formula(right))
        if difference.vanishes_below(self.limits.order + 1) or self.algebra.doubt:
            raise Undecided(
                f"two series agree to order {self.limits.order}, which does not settle whether they are equal"
            )
        self.algebra.rely_on(difference)
        return sign == "!="

    def _number(self, node: syntax.Number, scope: Scope) -> Value:
        return fmpq(node.value.numerator, node.value.denominator) if type(node.value) is Fraction else node.value

    def _letter(self, node: syntax.Letter, scope: Scope) -> Value:
        if node.index is None:
            return self.letter(node.name)
        return self.letter(f"{node.name}[{rational.number_text(as_integer(self.value(node.index, scope)))}]")

    def _apply(self, node: syntax.Apply, scope: Scope) -> Value:
        entry = PRIMITIVES[node.name]
        if node.name in IN_LETTER and entry.topic != "registered":
            rest = list(map(self.value, node.arguments[1:], repeat(scope)))
            arguments = [self._in_some_letter(node.arguments[0], scope, [as_letter(rest[0]), scope.letter]), *rest]
        else:
            arguments = []
            for argument in node.arguments:
                arguments.append(self.value(argument, scope))
        if entry.needs_setting:
            return self.algebra.drawn_from(entry.function(Setting(self.algebra, scope.letter), *arguments), arguments)
        return entry.function(*arguments)

    def _in_some_letter(self, node: syntax.Node, scope: Scope, choices: list[str | None]) -> Value:
        """A part of a statement that is expanded in a letter of its own need not use the statement's."""
        *first, last = dict.fromkeys(choices)
        for letter in first:
            try:
                return self.value(node, scope._replace(letter=letter))
            except NotASeries:
                continue
        return self.value(node, scope._replace(letter=last))

    def _negate(self, node: syntax.Negate, scope: Scope) -> Value:
        return -as_formula(self.value(node.operand, scope))

    def combined(self, sign: str, left: Value, right: Value, scope: Scope) -> Value:
        if type(left) is int and type(right) is int:
            if sign == "mod" and right:
                return left % right
            if sign == "*":
                room.check_bits(left.bit_length() + right.bit_length())
                return left * right
        if sign == "mod":
            return numbers.modulo(left, right)
        if sign == "^":
            return self.algebra.power(as_formula(left), as_formula(right), scope.letter)
        result = self.algebra.combine(sign, as_formula(left), as_formula(right))
        if type(result) is rational.Rational:
            self.spend(1 + len(result.top) // 50)
        return result

    def _not(self, node: syntax.Not, scope: Scope) -> bool:
        return not self.truth(node.operand, scope)

    def _range(self, node: syntax.Range, scope: Scope) -> Value:
        low = self.value(node.low, scope)
        low = low if type(low) is int else numbers.ceil(low)
        if isinstance(node.high, syntax.Infinity):
            return Endless(low)
        high = self.value(node.high, scope)
        return range(low, (high if type(high) is int else numbers.floor(high)) + 1)

    def _set(self, node: syntax.SetOf, scope: Scope) -> Value:
        return frozenset([as_element(self.value(element, scope)) for element in node.elements])

    def _field(self, node: syntax.Field, scope: Scope) -> Value:
        return combinatorics.field(self.value(node.record, scope), node.name)

    def _derive(self, node: syntax.Derive, scope: Scope) -> Value:
        word = as_formula(self.value(node.operand, scope))
        times = calculus.as_order(self.value(node.times, scope), "D")
        grammar = self.grammar(node.grammar, scope)
        if type(word) is not Series:
            result = self.strategy.derive(grammar, word, times)
            self.spend(size(result) // 10)
            return result
        name = word.letter
        for _ in range(times):
            makeup = derivations.makeup(self, node.grammar, word.makeup(), name, scope)
            moved = self.algebra.combine("*", grammar.rule(name), word.derivative())
            derived = word.map(lambda c: self.strategy.derive(grammar, c, 1), makeup)
            word = derived + self.algebra.expand(moved, name)
        return word

    def _gen(self, node: syntax.Gen, scope: Scope) -> Value:
        word, at = as_exact(self.value(node.operand, scope)), as_formula(self.value(node.letter, scope))
        grammar = self.grammar(node.grammar, scope)
        name = (at.as_letter() if type(at) is rational.Rational else None) or "the letter of Gen"
        makeup = derivations.makeup(self, node.grammar, Makeup.of(word), name, scope)

        def coefficient(n: int) -> Value:
            return rational.divide(self.strategy.derive(grammar, word, n), numbers.factorial(n))

        return self.algebra.substitute(Series(name, 0, coefficient, sources=[makeup]), {name: at})

    def _operate(self, node: syntax.Operate, scope: Scope) -> Value:
        factor, name = as_formula(self.value(node.factor, scope)), as_letter(self.value(node.letter, scope))
        result = as_formula(self.value(node.operand, scope))
        for _ in range(calculus.as_order(self.value(node.times, scope), "an operator")):
            result = self.algebra.combine("*", factor, self.algebra.derivative(result, name))
        return self.algebra.drawn_from(result, [factor])

    def _substitute(self, node: syntax.Substitute, scope: Scope) -> Value:
        names = [as_letter(self.value(letter, scope)) for letter in node.letters]
        if len(set(names)) < len(names):
            raise Undefined("one letter is replaced twice")
        values = {name: as_formula(self.value(value, scope)) for name, value in zip(names, node.values, strict=True)}
        operand = self._in_some_letter(node.operand, scope, [scope.letter, *names])
        return self.algebra.drawn_from(self.algebra.substitute(as_formula(operand), values), values.values())


# For what `prepared` leaves to the evaluator. `match` would try the classes one by one for each node.
_RULES: dict[type, Callable[[Any, Any, Scope], Value]] = {
    syntax.Number: Evaluator._number,
    syntax.Letter: Evaluator._letter,
    syntax.Apply: Evaluator._apply,
    syntax.Negate: Evaluator._negate,
    syntax.Not: Evaluator._not,
    syntax.Range: Evaluator._range,
    syntax.Comprehension: comprehensions.value,
    syntax.SetOf: Evaluator._set,
    syntax.Field: Evaluator._field,
    syntax.Derive: Evaluator._derive,
    syntax.Gen: Evaluator._gen,
    syntax.Operate: Evaluator._operate,
    syntax.Substitute: Evaluator._substitute,
}
