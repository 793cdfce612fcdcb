"""Compiles what a claim does with one object into wires, for one size and one value of every other variable.

Loops are unrolled, and whatever does not depend on the object is left to the plain evaluator. The result
is a few features: objects that share them behave alike, so one of each kind is evaluated for all.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from math import prod
from typing import TypeVar

from verify.algebra.operations import is_formula
from verify.blocks import functions, multisets
from verify.blocks.groundwork import MAX_FAMILIES, Called, Groundwork
from verify.blocks.views import (
    UNDEFINED,
    Opaque,
    Quotient,
    SetView,
    StepView,
    TreeView,
    View,
    WordView,
    integer_set,
    lifted,
    over_one_denominator,
    span,
    varies,
)
from verify.blocks.wires import (
    MAX_OPERATIONS,
    Lane,
    NotCompilable,
    TooWide,
    Wire,
    are_integers,
    are_truths,
    both,
    bounds,
    every,
    is_integer,
    is_truth,
    lookup,
    negation,
    select,
    some,
)
from verify.errors import ClaimError, Undecided
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.prepared import ORDERS
from verify.evaluation.scope import Scope
from verify.evaluation.traces import is_discrete
from verify.language import syntax
from verify.objects import Family
from verify.spec.claim import Claim

MAX_NODES = 400_000
MAX_RECURSION = 40
MAX_TABLE = 200
OPERATIONS_PER_FEATURE = 8
"""The most that a job adds to a circuit, to make the feature a digit of a key."""

_COMPARISONS = {sign: syntax.Compare((sign,), (syntax.Number(0),) * 2) for sign in (*ORDERS, "=", "!=", "in", "not in")}
"""Only their operations are used."""

Made = TypeVar("Made")


@dataclass(frozen=True)
class Compiled:
    features: tuple[Wire, ...]
    fails: Lane
    """True for every object on which the plain evaluator might meet an error."""
    size: int
    """An estimate of the plain evaluator's work on one object, in nodes. It means nothing in a shared circuit."""


def compile_rest(
    evaluator: Evaluator,
    node: syntax.Comprehension,
    family: Family,
    scope: Scope,
    given: bool,
    shared: dict[Family, Groundwork] | None = None,
) -> Compiled:
    """Compile the condition of the first clause, which runs over the family, and all that follows it."""
    shared, steps, compiled = {} if shared is None else shared, evaluator.steps, None
    # It is taken out while in use, since a constant part may itself be a sum over the family.
    if ground := shared.pop(family, None):
        with suppress(NotCompilable):
            compiled = _compiled(_Compiler(evaluator, ground, is_alone=False), node, scope, given)
    if not (ground and compiled) or (
        len(ground.circuit.operations) + OPERATIONS_PER_FEATURE * len(compiled.features) > MAX_OPERATIONS
    ):
        evaluator.steps, ground = steps, Groundwork.of(family)
        compiled = _compiled(_Compiler(evaluator, ground, is_alone=True), node, scope, given)
    if len(shared) >= MAX_FAMILIES:
        del shared[next(iter(shared))]
    if not ground.is_full:
        shared[family] = ground
    return compiled


def _compiled(compiler: "_Compiler", node: syntax.Comprehension, scope: Scope, given: bool) -> Compiled:
    clause, ground = node.clauses[0], compiler.ground
    inner = scope.bind(clause.name, ground.member, given)
    if given:
        parts = compiler.statements(node, inner)
        if compiler.evaluator.algebra.adjoined:
            raise NotCompilable("it holds a square root with no preferred sign")
    else:
        tests = [partial(compiler.filter, test, inner, clause.name) for test in syntax.conjuncts(clause.condition)]
        kept = compiler.all_of(tests)
        rest = compiler.under(kept, compiler.value, node.rest, inner)
        parts = [kept, compiler.masked(kept, rest)]
    size = ground.nodes + len(ground.circuit.operations) // 5
    return Compiled(Opaque.of(*parts).wires, compiler.failures.condition, size)


def _target(test: syntax.Node, member: str) -> tuple[syntax.Node, syntax.Variable] | None:
    """The statistic and the k of a condition `statistic = k`."""
    if isinstance(test, syntax.Compare) and test.operators == ("=",):
        for statistic, target in (test.operands, test.operands[::-1]):
            if isinstance(target, syntax.Variable) and target != syntax.Variable(member):
                return statistic, target
    return None


def inputs_of(claim: Claim, node: syntax.Comprehension) -> tuple[list[syntax.Variable], list[syntax.Variable]]:
    """The variables whose values go into a compiled sum, and others whose values do not if they are integers."""
    clause, *later = node.clauses
    tests = syntax.conjuncts(clause.condition)
    pairs = [_target(test, clause.name) for test in tests]
    rest = syntax.SetOf(tuple(pair[0] if pair else test for test, pair in zip(tests, pairs, strict=True)))
    without = replace(node, clauses=(replace(clause, condition=rest), *later))
    used = {*without.free, *(syntax.Variable(name, True) for name in claim.given_in(without))}
    return list(used), [pair[1] for pair in pairs if pair]


def _is_same_in_any_claim(view: View) -> bool:
    """An opaque value is known by the addresses of one claim's nodes."""
    if isinstance(view, Opaque):
        return view is UNDEFINED
    return varies(view) or is_discrete(view)


@dataclass
class _Failures:
    """It does not refer to the compiler, so a circuit is in no cycle, and goes without the garbage collector."""

    condition: Lane = False
    path: list[Lane] = field(default_factory=list)
    """The conditions under which the plain evaluator would come to the present node."""

    def add(self, condition: Lane) -> None:
        if condition is not False:
            self.condition = some([self.condition, every([*self.path, condition])])


class _Compiler:
    def __init__(self, evaluator: Evaluator, ground: Groundwork, is_alone: bool) -> None:
        self.evaluator, self.ground, self._is_alone = evaluator, ground, is_alone
        self.failures = _Failures()
        self.fails_if = self.failures.add
        self._functions = functions.Functions(self.fails_if, ground)
        self._calls: list[syntax.Key] = []
        self._deepest = 0
        """How deeply calls have nested, had none been remembered, since the innermost open one began."""
        self._own_calls: dict[object, Called] = {}
        """Those that no other claim may take."""
        self._own_uses = 0
        """How often one of those was used, or the evaluator was asked for something that takes steps."""

    def under(self, condition: View, make: Callable[..., Made], *arguments: object) -> Made | None:
        """Compile something that is reached only if the condition holds; None if it never does."""
        if condition is False:
            return None
        if type(condition) is not Wire:
            return make(*arguments)
        self.failures.path.append(condition)
        try:
            return make(*arguments)
        finally:
            self.failures.path.pop()

    def masked(self, condition: View, value: View) -> View:
        """The value where the condition holds; elsewhere it must not split objects into more kinds."""
        if type(condition) is Wire and type(value) is Wire:
            return select(condition, value, False if value.truth else value.low)
        return value

    def truth(self, node: syntax.Node | None, scope: Scope) -> View:
        value = True if node is None else self.value(node, scope)
        return value if is_truth(value) else Opaque.of(value)

    def all_of(self, tests: Sequence[Callable[[], View]]) -> View:
        """A conjunction that stops at the first false part."""
        parts: list[View] = []
        known: Lane = True
        for test in tests:
            if known is not False:
                parts.append(self.under(known, test))
                known = both(known, parts[-1]) if is_truth(parts[-1]) else known
        if all(map(is_truth, parts)):
            return known
        # An opaque part can be an error, so it matters how far the known parts let the evaluation go.
        return Opaque.of(*parts)

    def filter(self, test: syntax.Node, scope: Scope, member: str) -> View:
        """`statistic = k` keeps the statistic as a feature, so that one visit serves every k."""
        if (pair := _target(test, member)) and type(scope.lookup(pair[1])) is int:
            return Opaque.of(self.value(pair[0], scope))
        if isinstance(test, syntax.Compare) and test.operators == ("=",):
            outer = [side for side in test.operands if side.free and syntax.Variable(member) not in side.free]
            sides = [self.value(side, scope) for side in test.operands] if outer else []
            if sides and all(map(is_integer, sides)):
                return Opaque.of(*sides)
        return self.truth(test, scope)

    def statements(self, node: syntax.Comprehension, scope: Scope) -> list[View]:
        """Features that settle whether all the statements hold, and whether each is tested with a true hypothesis."""
        statements = list(syntax.children(node.body))
        holds: list[View] = []
        tried: list[list[View]] = [[] for _ in statements]
        for present, inner in self._cases(node.clauses, scope, given=True, first_is_bound=True):
            for statement, tests in zip(statements, tried, strict=True):
                holds.append(self._implied(present, self.under(present, self.truth, statement, inner)))
                tests.append(self._and(present, self.under(present, self._tried, statement, inner)))
        return [self._joined(every, holds), *(self._joined(some, tests) for tests in tried)]

    def _tried(self, node: syntax.Node, scope: Scope) -> View:
        match node:
            case syntax.Logic("implies", left, right):
                return self.all_of([lambda: self.truth(left, scope), lambda: self._tried(right, scope)])
            case syntax.Logic("and", left, right):
                later = self.under(self.truth(left, scope), lambda: self._tried(right, scope))
                return self._joined(some, [self._tried(left, scope), False if later is None else later])
            case syntax.Conditional(condition, then, otherwise):
                return self._either(
                    self.truth(condition, scope),
                    lambda: self._tried(then, scope),
                    lambda: self._tried(otherwise, scope),
                )
            case syntax.Comprehension("all", body, clauses):
                cases = self._cases(clauses, scope)
                return self._joined(some, [self._and(p, self.under(p, self._tried, body, inner)) for p, inner in cases])
        return True

    @staticmethod
    def _joined(connective: Callable[[list[Lane]], Lane], parts: list[View]) -> View:
        return connective(parts) if are_truths(parts) else Opaque.of(*parts)

    def _and(self, first: View, second: View) -> View:
        return self._joined(every, [first, second])

    def _not(self, value: View) -> View:
        return negation(value) if is_truth(value) else value

    def _implied(self, hypothesis: View, conclusion: View) -> View:
        return hypothesis is False or self._joined(some, [self._not(hypothesis), conclusion])

    def _cases(
        self, clauses: tuple[syntax.Clause, ...], scope: Scope, given: bool = False, first_is_bound: bool = False
    ) -> Iterator[tuple[View, Scope]]:
        """Each turn of nested loops that some object takes, with the condition under which it does."""
        if not clauses:
            yield True, scope
            return
        clause = clauses[0]
        turns = [(True, None)] if first_is_bound else functions.members(self.value(clause.domain, scope))
        for present, member in turns:
            inner = scope if first_is_bound else scope.bind(clause.name, member, given)
            kept = present is not False and self._and(present, self.under(present, self.truth, clause.condition, inner))
            later = self.under(kept, list[tuple[View, Scope]], self._cases(clauses[1:], inner, given)) or ()
            if isinstance(kept, Opaque) and not later:
                raise NotCompilable("a condition that may be undefined guards an empty range")
            for deeper, last in later:
                if (reached := self._and(kept, deeper)) is not False:
                    yield reached, last

    def _inputs(self, node: syntax.Node, scope: Scope) -> list[View]:
        return [*map(scope.lookup, node.free), *map(scope.given.get, self.evaluator.claim.given_in(node))]

    def _varies(self, node: syntax.Node, scope: Scope) -> bool:
        for variable in node.free:
            if varies((scope.given if variable.given else scope.local).get(variable.name)):
                return True
        return any(map(varies, map(scope.given.get, self.evaluator.claim.given_in(node))))

    def value(self, node: syntax.Node, scope: Scope) -> View:
        self.ground.nodes += 1
        if self.ground.nodes > MAX_NODES:
            raise NotCompilable(f"it unrolls to more than {MAX_NODES} nodes")
        if type(node) is syntax.Variable and (bound := scope.lookup(node)) is not None:
            return bound
        if type(node) is syntax.Number and type(node.value) is int:
            return node.value
        if not self._varies(node, scope):
            return self._plain(node, scope)
        match node:
            case syntax.Call():
                arguments = [self.value(argument, scope) for argument in node.arguments]
                result = self._call(node, arguments, scope)
                # An opaque argument may be undefined, so it tells objects apart even if the body ignores it.
                opaque = [argument for argument in arguments if isinstance(argument, Opaque)]
                return Opaque.made("call", [result, *opaque]) if opaque else result
            case syntax.Apply("floor" | "ceil" as name, (syntax.Binary("/", top, bottom),)):
                return self._rounded(name, self.value(top, scope), self.value(bottom, scope))
            case syntax.Compare():
                return self._compare(node, scope)
            case syntax.Not(operand):
                return self._not(self.truth(operand, scope))
            case syntax.Logic():
                return self._logic(node, scope)
            case syntax.Conditional(condition, then, otherwise):
                return self._either(
                    self.truth(condition, scope), lambda: self.value(then, scope), lambda: self.value(otherwise, scope)
                )
            case syntax.Comprehension():
                return self._comprehension(node, scope)
            case syntax.Range(_, syntax.Infinity()):
                return Opaque.of(self.value(node.ends[0], scope))
            case syntax.Range():
                return self._range(*(self.value(end, scope) for end in node.ends))
        parts = [self.value(child, scope) for child in syntax.children(node)]
        if not any(map(varies, parts)) and not isinstance(node, syntax.Derive | syntax.Gen):
            return self._plain_on(node, parts, scope)
        if isinstance(node, syntax.Derive | syntax.Gen):
            parts += map(
                scope.given.get,
                self.evaluator.claim.given_in(type(node)(syntax.Number(0), syntax.Number(0), node.grammar)),
            )
        try:
            result = None if any(isinstance(part, Opaque) for part in parts) else self._strict(node, parts, scope)
        except TooWide:
            result = None
        if (
            result is None
            and isinstance(node, syntax.Apply)
            and any(varies(p) and not isinstance(p, Wire | Opaque) for p in parts)
        ):
            raise NotCompilable(f"'{node.name}' has no array form here")
        return Opaque.made(id(node), parts) if result is None else result

    def _plain(self, node: syntax.Node, scope: Scope) -> View:
        self._own_uses += node.calls_or_loops
        try:
            return self.evaluator.value(node, scope)
        except ClaimError:
            self.fails_if(True)
            return UNDEFINED
        except Undecided:
            return Opaque(())

    def _plain_on(self, node: syntax.Node, parts: list[View], scope: Scope) -> View:
        """The node's own operation, by the plain evaluator, on values of its children."""
        return self._plain(node.hollow, scope.calling({f"#{at}": part for at, part in enumerate(parts)}))

    def _tabulated(self, node: syntax.Node, parts: list[View], scope: Scope) -> View:
        """An operation on one small integer, as a table of plain values."""
        wires = [part for part in parts if varies(part)]
        if len(wires) != 1 or type(index := wires[0]) is not Wire or index.truth or index.high - index.low > MAX_TABLE:
            return None
        table = []
        for n in range(index.low, index.high + 1):
            table.append(self.under(index == n, self._plain_on, node, [n if varies(p) else p for p in parts], scope))
        if {type(entry) for entry in table} not in ({int}, {bool}):
            return None
        return lookup(index, [entry for entry in table if isinstance(entry, int)], truth=type(table[0]) is bool)

    def _strict(self, node: syntax.Node, parts: list[View], scope: Scope) -> View:
        """An operation that reads all its operands; None if it has no array form."""
        match node, parts:
            case syntax.Negate(), [a] if is_integer(a):
                return -a
            case syntax.Binary("+" | "-" | "*" as sign), [a, b] if is_integer(a) and is_integer(b):
                return a + b if sign == "+" else a - b if sign == "-" else a * b
            case syntax.Binary("/"), [Wire() as a, b] if is_integer(a) and type(b) is int and b > 1:
                return Quotient(**vars(Opaque.made(id(node), parts)), top=a, bottom=b)
            case syntax.Binary("mod"), [a, b] if is_integer(a) and type(b) is int and b:
                return a % b
            case syntax.Binary("mod"), [a, Wire() as b] if is_integer(a) and is_integer(b):
                self.fails_if(b == 0)
                rest: Lane = 0
                for m in filter(None, span(*bounds(b))):
                    rest = select(b == m, a % m, rest)
                return rest
            case syntax.Binary("^"), [int(a), b] if a == -1 and is_integer(b):
                return 1 - 2 * (b % 2)
            case syntax.Binary("^"), [a, b] if is_integer(a) and type(b) is int and 0 <= b < 64:
                return prod([a] * b)
            case syntax.Index(), [word, at] if isinstance(word := lifted(word), WordView) and is_integer(at):
                self.fails_if(some([at < 0, at > word.length + 1]))
                return word.at(at)
            case syntax.Field(_, name), [StepView(fields)]:
                self.fails_if(name not in fields)
                return fields.get(name, Opaque(()))
            case syntax.SetOf(), _ if are_integers(parts):
                return integer_set([(True, part) for part in parts])
            case syntax.Apply(name), _ if (result := self._functions.apply(name, parts)) is not None:
                return result
        return (
            self._tabulated(node, parts, scope)
            if not any(is_formula(p) and type(p) is not int for p in parts)
            else None
        )

    def _rounded(self, name: str, top: View, bottom: View) -> View:
        if is_integer(top) and type(bottom) is int and bottom:
            return top // bottom if name == "floor" else -(-top // bottom)
        return Opaque.of(top, bottom)

    def _range(self, low: View, high: View) -> View:
        if not (is_integer(low) and is_integer(high)):
            raise NotCompilable("the ends of a range have no array form")
        if type(low) is int and type(high) is int:
            return range(low, high + 1)
        return SetView.of_integers((n, both(low <= n, high >= n)) for n in span(bounds(low)[0], bounds(high)[1]))

    def _compare(self, node: syntax.Compare, scope: Scope) -> View:
        values = [self.value(node.operands[0], scope)]

        def link(sign: str, operand: syntax.Node) -> View:
            values.append(self.value(operand, scope))
            left, right = values[-2:]
            if not (varies(left) or varies(right)):
                return self._plain_on(_COMPARISONS[sign], [left, right], scope)
            if "in" not in sign and Quotient in (type(left), type(right)):
                left, right = over_one_denominator(left, right)
            if any(isinstance(side, Opaque) or (is_formula(side) and type(side) is not int) for side in (left, right)):
                return Opaque.of(left, right)
            if sign in ORDERS:
                return ORDERS[sign](left, right) if is_integer(left) and is_integer(right) else Opaque.of(left, right)
            found = functions.equal(left, right) if "=" in sign else functions.contains(right, left)
            return found if sign in ("=", "in") else negation(found)

        links = zip(node.operators, node.operands[1:], strict=True)
        return self.all_of([partial(link, *pair) for pair in links])

    def _logic(self, node: syntax.Logic, scope: Scope) -> View:
        left = self.truth(node.left, scope)
        if node.operator == "iff":
            return self._joined(lambda sides: sides[0] == sides[1], [left, self.truth(node.right, scope)])
        if node.operator == "and":
            return self.all_of([lambda: left, lambda: self.truth(node.right, scope)])
        hypothesis = self._not(left) if node.operator == "or" else left
        return self._implied(hypothesis, self.under(hypothesis, lambda: self.truth(node.right, scope)))

    def _either(self, condition: View, then: Callable[[], View], otherwise: Callable[[], View]) -> View:
        if type(condition) is bool:
            return then() if condition else otherwise()
        first, second = self.under(condition, then), self.under(self._not(condition), otherwise)
        if type(condition) is Wire:
            if first is UNDEFINED or second is UNDEFINED:
                return second if first is UNDEFINED else first
            if (is_integer(first) and is_integer(second)) or (is_truth(first) and is_truth(second)):
                try:
                    return select(condition, first, second)
                except TooWide:
                    pass
            elif isinstance(a := lifted(first), SetView) and isinstance(b := lifted(second), SetView):
                sides = ((condition, a), (negation(condition), b))
                return integer_set([(both(c, flag), m) for c, part in sides for m, flag in part.integers().items()])
        return Opaque.made("if", [condition, first, second])

    def _comprehension(self, node: syntax.Comprehension, scope: Scope) -> View:
        if node.clauses[0].endless:
            return Opaque.of(*self._inputs(node, scope))
        cases = list(self._cases(node.clauses, scope))
        # A continued fraction reads the top and the bottom of its body, and not their quotient.
        bodies = (syntax.quotient(node.body) or ()) if node.kind == "cfrac" else (node.body,)
        turns = [(present, self.under(present, self.value, body, inner)) for present, inner in cases for body in bodies]
        if node.kind == "det":
            turns += [(present, 0) for present, _ in self._cases(node.clauses[:1], scope)]
        if node.kind in ("word", "cfrac", "det") and any(
            isinstance(inner.local[c.name], WordView | TreeView) for c in node.clauses for _, inner in cases
        ):
            raise NotCompilable("it depends on the order of the objects in a set")
        presence, values = [present for present, _ in turns], [value for _, value in turns]
        if are_truths(presence):
            if node.kind == "all" and are_truths(values):
                return every(a is False or some([negation(a), b]) for a, b in zip(presence, values, strict=True))
            if node.kind == "any" and are_truths(values):
                return some(map(both, presence, values))
            if are_integers(values):
                try:
                    if (result := self._folded(node.kind, list(zip(presence, values, strict=True)))) is not None:
                        return result
                except TooWide:
                    pass
        if node.kind in ("sum", "prod") and (bag := multisets.unordered(node.kind, turns)):
            return bag
        return Opaque.of(*(part for present, value in turns for part in (present, self.masked(present, value))))

    def _folded(self, kind: str, turns: list[tuple[Lane, Lane]]) -> View:
        match kind:
            case "sum" | "count":
                return sum(present * value for present, value in turns)
            case "prod":
                return prod(select(present, value, 1) for present, value in turns)
            case "min" | "max":
                return self._functions.least_or_greatest(kind, turns)
            case "set":
                return integer_set(turns)
            case "word":
                entries: list[Lane] = [0] * len(turns)
                length: Lane = 0
                for present, value in turns:
                    entries = [select(both(present, length == at), value, old) for at, old in enumerate(entries)]
                    length += present
                return WordView(tuple(entries), length)
        return None

    def _call(self, node: syntax.Call, arguments: list[View], scope: Scope) -> View:
        claim = self.evaluator.claim
        definition = claim.definition(node)
        given = [scope.given.get(name) for name in claim.given_in(definition)]
        if not any(map(varies, given)):
            if not any(map(varies, arguments)):
                return self._plain_on(node, arguments, scope)
            if all(isinstance(argument, Wire | Opaque) or not varies(argument) for argument in arguments):
                recursive = any(isinstance(n, syntax.Call) and n.key == node.key for n in claim.reachable(definition))
                named = {name for case in definition.cases for name in case.parameters} & set(claim.letters)
                if recursive or named or node.library or len(definition.cases) > 1 or definition.cases[0].condition:
                    try:
                        table = self._tabulated(node, arguments, scope)
                    except TooWide:
                        table = None
                    return Opaque.made(id(node), arguments) if table is None else table
        if self._calls.count(node.key) > MAX_RECURSION:
            raise NotCompilable(f"'{node.name}' recurs on a value that depends on the object")
        result, fails, depth = self._called(node, arguments, given, scope)
        self._deepest = max(self._deepest, len(self._calls) + depth)
        if self._deepest > MAX_RECURSION and not self._is_alone:
            raise NotCompilable("alone, it might come to the limit on recursion")
        self.fails_if(fails)
        return result

    def _called(self, node: syntax.Call, arguments: list[View], given: list[View], scope: Scope) -> Called:
        """The body is compiled once, as if it were always reached; each use then adds its own conditions."""
        inputs, meaning = (*arguments, *given), self.evaluator.calls.discrete_meaning(node)
        key = (
            meaning or node.key,
            *[(x.number, x.low, x.high, x.truth) if type(x) is Wire else (type(x), x) for x in inputs],
        )
        if called := self.ground.calls.get(key):
            return called
        if not (called := self._own_calls.get(key)):
            failures, uses, cases = self.failures, self._own_uses, self.evaluator.claim.definition(node).cases
            outside, failures.path, failures.condition = (failures.path, failures.condition), [], False
            self._calls.append(node.key)
            deepest, self._deepest = self._deepest, len(self._calls)
            try:
                result = self._by_cases(node, cases, arguments, scope)
                called = Called(result, failures.condition, self._deepest - len(self._calls) + 1)
            finally:
                failures.path, failures.condition = outside
                self._calls.pop()
                self._deepest = max(deepest, self._deepest)
            if meaning and uses == self._own_uses and all(map(_is_same_in_any_claim, (*inputs, result))):
                self.ground.calls[key] = called
                return called
            self._own_calls[key] = called
        self._own_uses += 1
        return called

    def _by_cases(self, node: syntax.Call, cases: tuple[syntax.Case, ...], arguments: list[View], scope: Scope) -> View:
        if not cases:
            self.fails_if(True)
            return UNDEFINED
        case = cases[0]
        bound = {name: value for name, value in zip(case.parameters, arguments, strict=True) if name}
        for name, value in bound.items():
            formula = is_formula(value) or is_integer(value) or isinstance(value, Opaque)
            lettered = formula and name in self.evaluator.claim.letters and not node.library
            if lettered and (varies(value) or value != self.evaluator.letter(name)):
                raise NotCompilable(f"the parameter '{name}' of '{node.name}' has a letter's name")
        inner = scope.calling({**bound, **{f"#{at}": value for at, value in enumerate(arguments)}})
        fixed = [(at, pattern) for at, pattern in enumerate(case.patterns) if case.parameters[at] is None]
        tests = [syntax.Compare(("=",), (syntax.Variable(f"#{at}"), pattern)) for at, pattern in fixed]
        fits = self.all_of([partial(self.truth, test, inner) for test in (*tests, case.condition)])
        return self._either(
            fits, lambda: self.value(case.body, inner), lambda: self._by_cases(node, cases[1:], arguments, scope)
        )
