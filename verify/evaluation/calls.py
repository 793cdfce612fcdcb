"""Calls of definitions: choosing the case, substituting letters last, and remembering results."""

from typing import TYPE_CHECKING, Any

from verify.algebra.operations import is_formula
from verify.errors import ClaimError, OutOfReach, Undefined, WrongType
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.values import Value, brief, equal, kind

if TYPE_CHECKING:
    from verify.evaluation.evaluator import Evaluator

MAX_DEPTH = 2_500
MAX_REMEMBERED_OBJECTS = 2_000
MANY_CASES = 20


class Calls:
    def __init__(self, evaluator: "Evaluator") -> None:
        self.evaluator = evaluator
        self._lasting: dict[Any, Value] = {}
        self._recent: dict[Any, Value] = {}
        """Results for objects, which are rarely asked for again once the next object has come."""
        self._tables: dict[int, dict[tuple[int, ...], s.Case]] = {}
        self._open: list[Any] = []

    def value(self, call: s.Call, arguments: tuple[Value, ...], scope: Scope) -> Value:
        claim = self.evaluator.claim
        definition = claim.definition(call)
        inputs = arguments + tuple([scope.given.get(name) for name in claim.given_in(definition)])
        memory = self._lasting if all(map(is_formula, inputs)) else self._recent
        # The types keep `true` apart from 1.
        key = (id(definition), scope.letter, inputs, tuple(map(type, inputs)))
        if (known := memory.get(key)) is not None:
            return known
        if len(self._open) >= MAX_DEPTH:
            raise self._too_deep(call, key, arguments)
        self._open.append(key)
        try:
            result = self._fresh(definition, call, arguments, scope)
        except ClaimError as error:
            if call.library and error.place is None and ", in " not in error.cause:
                error.cause += f", in {_call_text(call, arguments)}"
            raise
        finally:
            self._open.pop()
        if memory is self._recent and len(memory) > MAX_REMEMBERED_OBJECTS:
            memory.clear()
        memory[key] = result
        return result

    def _too_deep(self, call: s.Call, key: Any, arguments: tuple[Value, ...]) -> Exception:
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

    def _fresh(self, definition: s.Definition, call: s.Call, arguments: tuple[Value, ...], scope: Scope) -> Value:
        evaluator = self.evaluator
        found = self.select(definition, arguments, scope)
        if found is None:
            raise Undefined(f"{_call_text(call, arguments)} is undefined: no case of '{call.name}' covers it")
        case, inner = found
        last = {} if call.library else self.substituted_last(inner)
        if not last:
            return self.enter(case, inner)
        general = inner.calling({**inner.local, **{name: evaluator.letter(name) for name in last}})
        try:
            key = (id(case), general.letter, tuple(general.local.values()), tuple(general.given.items()))
            if key not in self._recent:
                self._recent[key] = self.enter(case, general)
            result = self._recent[key]
        except WrongType:
            # The body needs a number there, as `n!` does, so the letter has no part in it.
            return self.enter(case, inner)
        return evaluator.algebra.substitute(result, last) if is_formula(result) else self.enter(case, inner)

    def substituted_last(self, inner: Scope) -> dict[str, Value]:
        """The parameters that have a letter's name and were given some other number or formula."""
        evaluator = self.evaluator
        return {
            name: value
            for name, value in inner.local.items()
            if name in evaluator.claim.letters and is_formula(value) and value != evaluator.letter(name)
        }

    def enter(self, case: s.Case, inner: Scope) -> Value:
        self.evaluator.spend()
        return self.evaluator.value(case.body, inner)

    def select(
        self, definition: s.Definition, arguments: tuple[Value, ...], scope: Scope
    ) -> tuple[s.Case, Scope] | None:
        """The first case that the arguments fit, and the scope of its body."""
        if len(definition.cases) > MANY_CASES and (listed := self._table(definition).get(arguments)):
            return listed, scope.calling({})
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

    def _table(self, definition: s.Definition) -> dict[tuple[int, ...], s.Case]:
        """The leading cases whose patterns are plain numbers, as a long list of data has them."""
        if id(definition) not in self._tables:
            table = self._tables[id(definition)] = {}
            for case in definition.cases:
                numbers = [p.value for p in case.patterns if isinstance(p, s.Number) and isinstance(p.value, int)]
                if len(numbers) < len(case.patterns) or case.condition:
                    break
                table.setdefault(tuple(numbers), case)
        return self._tables[id(definition)]


def _call_text(call: s.Call, arguments: tuple[Value, ...]) -> str:
    return f"{call.name}({', '.join(map(brief, arguments))})" if arguments else call.name
