"""Calls of definitions: choosing the case, putting values in the places of letters, and remembering results."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count

from flint import fmpq

from verify.algebra.operations import FORMULA_TYPES, is_formula
from verify.algebra.rational import Rational
from verify.algebra.series import Series
from verify.errors import ClaimError, NotASeries, OutOfReach, Undecided, Undefined
from verify.evaluation import traces
from verify.evaluation.interface import Evaluates, Rule
from verify.evaluation.parameters import Roots
from verify.evaluation.prepared import prepared
from verify.evaluation.scope import Scope
from verify.evaluation.traces import Key, Trace
from verify.language import syntax
from verify.library.values import Value, brief, equal, holds_letter, kind

MAX_DEPTH = 2_500
MAX_REPLAYED_DEPTH = 500
"""A deeper call is evaluated, since it might come to a limit on nesting."""
MAX_REMEMBERED_OBJECTS = 2_000
MANY_CASES = 20


@dataclass(frozen=True, slots=True)
class _Callee:
    definition: syntax.Definition
    meaning: object
    """What stands for it in a key."""
    is_discrete: bool
    given: tuple[str, ...]
    """The variables of `for` on which it depends."""
    plain: tuple[str, ...] | None
    """Its parameters, if its first case takes all arguments and none of them stands for a letter."""
    body: Rule
    """That of its first case."""


class Calls:
    def __init__(self, evaluator: Evaluates) -> None:
        self.evaluator = evaluator
        self._callees: dict[syntax.Key, _Callee] = {}
        self._lasting: dict[Key, Value] = {}
        self._recent: dict[Key, Trace] = {}
        """Results for objects, which are rarely asked for again once the next object has come."""
        self._tables: dict[int, dict[tuple[Value, ...], syntax.Case]] = {}
        self._open: list[Key] = []
        self._store = traces.store()
        self._tracing: Trace | None = None
        """The innermost open call, if it is leaving a trace."""
        self._others_steps = 0
        """Those of the evaluator's steps that are not that call's own."""

    def value(self, call: syntax.Call, arguments: tuple[Value, ...], scope: Scope) -> Value:
        callee = self._callees.get(call.key) or self._callee(call)
        inputs = (*arguments, *map(scope.given.get, callee.given)) if callee.given else arguments
        # The types keep `true` apart from 1.
        key = (callee.meaning, scope.letter, inputs, types := (*map(type, inputs),))
        caller = self._tracing
        if FORMULA_TYPES.issuperset(types):
            if caller:
                caller.whole = False
            if (known := self._lasting.get(key)) is None:
                known = self._lasting[key] = self._evaluated(callee, call, arguments, scope, key)
            return known
        trace = self._recent.get(key) or self._on_objects(callee, call, arguments, scope, key)
        if caller and trace not in caller.calls:
            caller.calls[trace] = self.evaluator.steps - self._others_steps
        return trace.value

    def discrete_meaning(self, call: syntax.Call) -> object | None:
        """One object for a definition and all that read alike in other claims. None unless it is discrete."""
        callee = self._callees.get(call.key) or self._callee(call)
        return callee.meaning if callee.is_discrete else None

    def _callee(self, call: syntax.Call) -> _Callee:
        claim = self.evaluator.claim
        definition = claim.definition(call)
        first = definition.cases[0]
        names = tuple(name for name in first.parameters if name and (call.library or name not in claim.letters))
        plain = first.condition is None and len(names) == len(first.parameters)
        meaning = self._store.meaning(claim, call, self.evaluator.limits.memory)
        given, body = claim.given_in(definition), prepared(first.body)
        self._callees[call.key] = _Callee(
            definition, meaning or object(), bool(meaning), given, names if plain else None, body
        )
        return self._callees[call.key]

    def _on_objects(
        self, callee: _Callee, call: syntax.Call, arguments: tuple[Value, ...], scope: Scope, key: Key
    ) -> Trace:
        caller, others, before = self._tracing, self._others_steps, self.evaluator.steps
        if not (
            callee.is_discrete and (traces.DISCRETE_TYPES.issuperset(key[3]) or all(map(traces.is_discrete, key[2])))
        ):
            trace = Trace(key, self._evaluated(callee, call, arguments, scope, key), whole=False)
        elif (shared := self._store.traces.get(key)) and len(self._open) + shared.depth <= MAX_REPLAYED_DEPTH:
            self._replay(trace := shared)
        else:
            self._tracing, self._others_steps = (trace := Trace(key)), before
            try:
                trace.value = self._evaluated(callee, call, arguments, scope, key)
            finally:
                self._tracing = caller
            trace.steps = self.evaluator.steps - self._others_steps
            for inner in trace.calls:
                trace.whole, trace.depth = trace.whole and inner.whole, max(trace.depth, inner.depth + 1)
            self._store.keep(trace)
        self._others_steps = others + self.evaluator.steps - before
        # A trace has each of its calls once, so none may be forgotten while it is being made.
        if not caller and len(self._recent) > MAX_REMEMBERED_OBJECTS:
            self._recent.clear()
        self._recent[key] = trace
        return trace

    def _replay(self, trace: Trace) -> None:
        spent = 0
        for inner, steps in trace.calls.items():
            if inner.key not in self._recent:
                self.evaluator.spend(steps - spent)
                spent = steps
                self._replay(inner)
                self._recent[inner.key] = inner
        self.evaluator.spend(trace.steps - spent)

    def _evaluated(
        self, callee: _Callee, call: syntax.Call, arguments: tuple[Value, ...], scope: Scope, key: Key
    ) -> Value:
        if len(self._open) >= MAX_DEPTH:
            raise self._too_deep(call, key, arguments)
        self._open.append(key)
        try:
            if callee.plain is None:
                result = self._fresh(callee.definition, call, arguments, scope)
            else:
                self.evaluator.spend()
                # The lengths agree, and any keyword makes `zip` twice as slow.
                result = callee.body(self.evaluator, scope.calling(dict(zip(callee.plain, arguments))))  # noqa: B905
        except ClaimError as error:
            if call.library and error.place is None and ", in " not in error.cause:
                error.cause += f", in {_call_text(call, arguments)}"
            raise
        finally:
            self._open.pop()
        return self.evaluator.algebra.drawn_from(result, arguments) if Series in key[3] else result

    def _too_deep(self, call: syntax.Call, key: Key, arguments: tuple[Value, ...]) -> Exception:
        """Arguments that still head for 0 may only be too large; any others will never reach a base case."""
        size = [sum(abs(n) for n in other[2] if type(n) is int) for other in (*self._open, key) if other[0] == key[0]]
        if size[-1] < size[len(size) * 3 // 4]:
            return OutOfReach(f"'{call.name}' recurs deeper than the limit of {MAX_DEPTH} calls")
        if not arguments:
            return Undefined(f"'{call.name}' is defined in terms of itself, so its recursion never ends")
        cause = (
            f"'{call.name}' calls itself past the limit of {MAX_DEPTH} levels, down to {_call_text(call, arguments)}"
        )
        return Undefined(cause, fix=f"the recursion needs a base case, such as '{call.name}(0): 1'")

    def _fresh(
        self, definition: syntax.Definition, call: syntax.Call, arguments: tuple[Value, ...], scope: Scope
    ) -> Value:
        found = self._fitting(definition, arguments, scope)
        if found is None:
            raise Undefined(f"{_call_text(call, arguments)} is undefined: no case of '{call.name}' covers it")
        case, inner = found
        named = frozenset() if call.library else self._given_values(inner)
        if not named:
            return self.enter(case, inner)
        parameters = self.evaluator.parameters
        last = named & parameters.needed(case)
        try:
            return self._with_last(definition, case, last, inner)
        except NotASeries as objection:
            # With the values in it is no series, but it may be one in a parameter's own letter.
            if named == last or (body := parameters.as_series_letters(case, named)) is None:
                raise
            try:
                self._last(definition, case, named, inner)
                return self._apart(replace(case, body=body), named, inner)
            except Undecided:
                raise objection from None

    def _with_last(
        self, definition: syntax.Definition, case: syntax.Case, names: frozenset[str], inner: Scope
    ) -> Value:
        """A pole that cancels must be taken in by the `subs`, also past a power that might have been a root."""
        first = self._last(definition, case, names, inner)
        try:
            return self._apart(first, names, inner)
        except Undefined:
            body = self.evaluator.parameters.put_in_last(case, names, Roots.SQUARE) if names else None
            if body is None or body == first.body:
                raise
        # A positive root stays so at 0.
        self.evaluator.algebra.put_in_late({name for name in names if inner.local[name] != 0})
        return self._apart(replace(case, body=body), names, inner)

    def _given_values(self, inner: Scope) -> frozenset[str]:
        """The parameters that have a letter's name and were given some other number or formula."""
        evaluator = self.evaluator
        return frozenset(
            name
            for name, value in inner.local.items()
            if name in evaluator.claim.letters and is_formula(value) and value != evaluator.letter(name)
        )

    def _last(
        self, definition: syntax.Definition, case: syntax.Case, names: frozenset[str], inner: Scope
    ) -> syntax.Case:
        """The case as it reads when these parameters are put in last."""
        if not names:
            return case
        parameters = self.evaluator.parameters
        given = [inner.given.get(name) for name in self.evaluator.claim.given_in(definition)]
        others = [value for name, value in inner.local.items() if name not in names]
        roots = parameters.possible_roots(case, any(map(_holds_fraction, (*others, *given))))
        body = parameters.put_in_last(case, names, roots)
        # In diff(f, x), an x inside f may or may not be the one that gets a value; and so for a letter given for x.
        renamed = (value.as_letter() for name in names if type(value := inner.local[name]) is Rational)
        doubtful = {*names, *filter(None, renamed)}
        acted_on = [
            value
            for name, value in inner.local.items()
            if name not in names
            and any(holds_letter(value, letter) for letter in doubtful)
            and parameters.acted_on(case, name)
        ]
        if body is None or acted_on or any(holds_letter(value, name) for value in given for name in names):
            raise Undecided(
                f"a call of '{definition.name}' has two possible values, since {', '.join(sorted(names))} is both "
                "a parameter and a letter there: rename the parameter, and give the letter its value by subs"
            )
        return replace(case, body=body)

    def _apart(self, case: syntax.Case, names: frozenset[str], inner: Scope) -> Value:
        """The value of the body, while letters that the other arguments hold are kept safe under other names."""
        evaluator, shared = self.evaluator, _shared(names, inner)
        if not shared:
            return self.enter(case, inner)
        values = inner.local.values()
        spare = {
            name: next(x for n in count(1) if not any(holds_letter(v, x := name + "'" * n) for v in values))
            for name in shared
        }
        away = {name: evaluator.letter(other) for name, other in spare.items()}
        local = {name: self._renamed(value, away) for name, value in inner.local.items()}
        result = self.enter(case, Scope(inner.given, local, spare.get(inner.letter or "", inner.letter)))
        return self._renamed(result, {other: evaluator.letter(name) for name, other in spare.items()})

    def _renamed(self, value: Value, letters: Mapping[str, Value]) -> Value:
        if type(value) is frozenset:
            return frozenset(self._renamed(member, letters) for member in value)
        return self.evaluator.algebra.substitute(value, letters) if is_formula(value) else value

    def enter(self, case: syntax.Case, inner: Scope) -> Value:
        self.evaluator.spend()
        return self.evaluator.value(case.body, inner)

    def select(
        self, definition: syntax.Definition, arguments: tuple[Value, ...], scope: Scope
    ) -> tuple[syntax.Case, Scope] | None:
        """The case that gives the value of a call, with its letter parameters placed, and the scope of its body."""
        found = self._fitting(definition, arguments, scope)
        if (
            found is None
            or self.evaluator.claim.definitions.get((definition.name, len(arguments), False)) is not definition
        ):
            return found
        case, inner = found
        last = self._given_values(inner) & self.evaluator.parameters.needed(case)
        if _shared(last, inner):
            raise Undecided(f"an argument of '{definition.name}' holds a letter that is also one of its parameters")
        return self._last(definition, case, last, inner), inner

    def _fitting(
        self, definition: syntax.Definition, arguments: tuple[Value, ...], scope: Scope
    ) -> tuple[syntax.Case, Scope] | None:
        """The first case that the arguments fit, and the scope of its body."""
        listed = len(definition.cases) > MANY_CASES and all(type(argument) is int for argument in arguments)
        if listed and (row := self._table(definition).get(arguments)):
            return row, scope.calling({})
        for case in definition.cases:
            names = case.parameters
            inner = scope.calling({name: value for name, value in zip(names, arguments, strict=True) if name})
            for name, pattern, value in zip(names, case.patterns, arguments, strict=True):
                if name is None:
                    wanted = self.evaluator.value(pattern, inner)
                    if kind(wanted) != kind(value) or not equal(wanted, value):
                        break
            else:
                if self.evaluator.truth(case.condition, inner):
                    return case, inner
        return None

    def _table(self, definition: syntax.Definition) -> dict[tuple[Value, ...], syntax.Case]:
        """The leading cases whose patterns are plain numbers, as a long list of data has them."""
        if id(definition) not in self._tables:
            table = self._tables[id(definition)] = {}
            for case in definition.cases:
                numbers = [p.value for p in case.patterns if isinstance(p, syntax.Number) and isinstance(p.value, int)]
                if len(numbers) < len(case.patterns) or case.condition:
                    break
                table.setdefault(tuple(numbers), case)
        return self._tables[id(definition)]


def _holds_fraction(value: Value) -> bool:
    return type(value) is fmpq or (type(value) is frozenset and any(map(_holds_fraction, value)))


def _shared(names: frozenset[str], inner: Scope) -> list[str]:
    """Those of the letters that some other argument holds."""
    others = [value for name, value in inner.local.items() if name not in names]
    return [name for name in sorted(names) if any(holds_letter(value, name) for value in others)]


def _call_text(call: syntax.Call, arguments: tuple[Value, ...]) -> str:
    return f"{call.name}({', '.join(map(brief, arguments))})" if arguments else call.name
