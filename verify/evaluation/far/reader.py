"""Reads a term for all values of its index at once.

Take `q^(n^2) / prod(1 - q^j for j in 1..n)` with n >= 0. The factor, with 1 <= j <= n, is 1 and a tail from q^j on,
so the product is 1 and a tail from q^1 on. That can be divided by, and the term starts at q^(n^2). Parts that do not
depend on an index are left to the evaluator. A condition splits the reading into cases, each with its own facts.
"""

from collections.abc import Callable, Iterable, Sequence

from verify.algebra.makeup import vanish
from verify.algebra.operations import is_formula
from verify.algebra.rational import Rational, Scalar, letter_order
from verify.algebra.series import Series
from verify.errors import ClaimError, OutOfReach, Undecided
from verify.evaluation.far import functions, readings
from verify.evaluation.far.expansion import Expansion, Unknown
from verify.evaluation.far.facts import Facts, Kind
from verify.evaluation.far.readings import Arithmetic, Cases, Reading, SomeRange, from_power, just, number, some, varies
from verify.evaluation.interface import Evaluates
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.values import holds_letter

MAX_STEPS = 6_000
MAX_CASES = 12


class Reader(Arithmetic):
    """Expressions without calls or comprehensions, which subclasses add."""

    def __init__(self, evaluator: Evaluates, letter: str, strict: bool) -> None:
        super().__init__(evaluator.algebra, letter, strict)
        self.evaluator = evaluator
        self.blind = False
        """Whether it met a part with the series letter of which it could say nothing."""
        self._steps = 0

    def moves(self, node: syntax.Node, scope: Scope) -> bool:
        return any(varies(scope.lookup(variable)) for variable in node.free)

    def holds_letter(self, node: syntax.Node, scope: Scope) -> bool:
        def holds(reading: Reading) -> bool:
            if isinstance(reading, Expansion):
                return not reading.constant
            return not varies(reading) and (type(reading) is Series or holds_letter(reading, self.letter))

        named = self.evaluator.parameters.letters_in(node)
        return letter_order(self.letter)[0] in named or any(map(holds, scope.inputs(self.evaluator.claim, node)))

    def evaluated(self, node: syntax.Node, scope: Scope) -> Reading:
        try:
            return self.evaluator.value(node, scope.calling({x: v for x, v in scope.local.items() if not varies(v)}))
        except OutOfReach:
            raise
        except (ClaimError, Undecided):
            raise Unknown from None

    def read(self, node: syntax.Node, scope: Scope, facts: Facts) -> Cases:
        self._steps += 1
        try:
            if not self.moves(node, scope):
                return [(self.evaluated(node, scope), facts)]
            # What is free of the letter is given up first, since a bound can mostly do without it.
            if self._steps > MAX_STEPS // 4 and not self.strict and not self.holds_letter(node, scope):
                raise Unknown
            if self._steps > MAX_STEPS or len(found := self._read(node, scope, facts)) > MAX_CASES * (
                1 + 4 * self.strict
            ):
                raise Unknown
            return found
        except Unknown:
            if self.strict:
                raise
        if not self.holds_letter(node, scope):
            return some(facts, Kind.FORMULA)
        self.blind = True
        unbounded, facts = facts.fresh(Kind.INTEGER)
        return from_power(facts, unbounded)

    def each(self, nodes: Iterable[syntax.Node], scope: Scope, facts: Facts) -> list[tuple[tuple[Reading, ...], Facts]]:
        found: list[tuple[tuple[Reading, ...], Facts]] = [((), facts)]
        for node in nodes:
            found = [((*done, new), more) for done, known in found for new, more in self.read(node, scope, known)]
        return found

    def branch(self, cases: Cases, then: Callable[[Facts], Cases], otherwise: Callable[[Facts], Cases]) -> Cases:
        found: Cases = []
        for holds, facts in cases:
            self.require(type(holds) is bool)
            found += (then(facts) if holds is not False else []) + (otherwise(facts) if holds is not True else [])
        return found

    def truth(self, node: syntax.Node | None, scope: Scope, facts: Facts) -> Cases:
        if node is None:
            return [(True, facts)]
        return self.branch(self.read(node, scope, facts), just(True), just(False))

    def _read(self, node: syntax.Node, scope: Scope, facts: Facts) -> Cases:
        match node:
            case syntax.Variable():
                return [(scope.lookup(node), facts)]
            case syntax.Conditional(condition, then, otherwise):
                test = self.read(condition, scope, facts)
                return self.branch(test, lambda f: self.read(then, scope, f), lambda f: self.read(otherwise, scope, f))
            case syntax.Not(operand):
                return self.branch(self.read(operand, scope, facts), just(False), just(True))
            case syntax.Logic(operator, left, right):
                settled = {
                    "and": just(False),
                    "implies": just(True),
                    "iff": lambda f: self.truth(syntax.Not(right), scope, f),
                }

                def rest(known: Facts) -> Cases:
                    return self.truth(right, scope, known)

                then_, otherwise_ = (just(True), rest) if operator == "or" else (rest, settled[operator])
                return self.branch(self.read(left, scope, facts), then_, otherwise_)
            case syntax.Compare(operators, _) if len(operators) > 1:
                first = syntax.Compare(operators[:1], node.operands[:2])
                return self._read(
                    syntax.Logic("and", first, syntax.Compare(operators[1:], node.operands[1:])), scope, facts
                )
        parts = [child for child in syntax.children(node) if not isinstance(child, syntax.Infinity)]
        return [
            case for values, known in self.each(parts, scope, facts) for case in self._of(node, values, scope, known)
        ]

    def _of(self, node: syntax.Node, values: tuple[Reading, ...], scope: Scope, facts: Facts) -> Cases:
        """The node's own operation, on the readings of its children."""
        match node, values:
            case syntax.Negate(), [operand]:
                return self.combine("-", 0, operand, facts)
            case syntax.Binary(operator), [left, right]:
                return self.combine(operator, left, right, facts)
            case syntax.Compare([operator]), [left, right]:
                return self.related(operator, left, right, facts)
            case syntax.Apply(name), _:
                return functions.applied(self, name, values, facts)
            case syntax.Range(), [first, *others]:
                low, facts = readings.ceil(number(first, facts), facts)
                high, facts = readings.floor(number(others[0], facts), facts) if others else (None, facts)
                return [(SomeRange(low, high), facts)]
            case syntax.Index(), [word, position]:
                self.require(facts.nonnegative(functions.length(word) + 1 - self.integer(position, facts, 0)))
                return some(facts, Kind.INTEGER)
            case syntax.Letter(name), [index] if name != letter_order(self.letter)[0]:
                self.integer(index, facts)
                return some(facts, Kind.FORMULA, nonzero=True)
            case syntax.Derive(_, _, grammar), [operand, times] if not self.holds_letter(node, scope):
                self.integer(times, facts, 0)
                self.expansion(operand, facts)
                self.read_rules(grammar, scope)
                return some(facts, Kind.FORMULA)
            case syntax.Substitute(_, letters), [operand, *others]:
                return self._substituted(operand, others[: len(letters)], others[len(letters) :], facts)
        raise Unknown

    def read_rules(self, grammar: str, scope: Scope) -> None:
        """Each rule must give a rational function, whatever the index of its letter."""
        for name, rule in self.evaluator.claim.grammars.get(grammar, {}).items() if self.strict else ():
            for case in rule.cases:
                index, facts = Facts().fresh(Kind.INTEGER)
                inner = scope.calling(dict.fromkeys(filter(None, case.parameters), Expansion(index)))
                self.require(
                    not any(isinstance(part, syntax.Apply) for part in self.evaluator.claim.reachable(case.body))
                )
                for reading, known in self.read(case.body, inner, facts):
                    self.require(self.expansion(reading, known)[0].constant or name == self.letter)

    def _substituted(
        self, operand: Reading, letters: Sequence[Reading], values: Sequence[Reading], facts: Facts
    ) -> Cases:
        names = [letter.as_letter() or "" if type(letter) is Rational else "" for letter in letters]
        if not all(names) or len(set(names)) < len(names):
            raise Unknown
        outer, facts = self.expansion(operand, facts)
        inners = []
        for value in values:
            inner, facts = self.expansion(value, facts)
            inners.append(inner)
        if all(inner.constant for inner in inners) and (outer.constant or self.letter in names):
            self.require(outer.constant and (not self.poles or self._regular(dict(zip(names, values, strict=True)))))
            self.poles |= {0} if self.poles else set()
            return some(facts, Kind.FORMULA)
        if names == [self.letter] and outer.has_no_pole(facts) and inners[0].vanishes_at_0(facts):
            head, rest = (outer.head, outer.tail) if outer.power == 0 else (0, outer.bounds)
            if inners[0].bounds:
                return [(Expansion.of(head, 0, [a * b for a in rest for b in inners[0].bounds]), facts)]
        raise Unknown

    def _regular(self, values: dict[str, Scalar]) -> bool:
        exact = all(is_formula(value) and type(value) is not Series for value in values.values())
        return exact and not vanish(frozenset(self.poles), values)
