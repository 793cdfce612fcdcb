"""Chooses which definitions stay function symbols in a claim about a recursive construction on an object.

Written out, the set M of step k would hold U and V, and they the counts of roots, at every mention. As symbols they are
small, equal arguments give equal values, and each is unfolded only where a proof needs it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from verify.kernel.goals import Signature, symbol_name
from verify.language import syntax
from verify.language.statement import Statement

_OBJECTS = ("word", "tree")


class _Kinds:
    """A guess at the kind of each value, from its tree. The kernel checks whatever comes of it."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.given: dict[str, str] = {}
        self.found: dict[syntax.Key, Signature] = {}
        self.calls: dict[syntax.Key, set[syntax.Key]] = defaultdict(set)
        self.uses: dict[syntax.Key, set[str]] = defaultdict(set)
        """The kinds of the variables of `for` that a definition mentions."""
        self._open: list[syntax.Key] = []
        for clause in statement.bindings:
            self.given[clause.name] = self.member(clause.domain, {})
            self.of(clause.condition, {})
        for assertion in statement.assertions:
            self.of(assertion, {})

    def member(self, domain: syntax.Node, scope: Mapping[str, str]) -> str:
        if self.of(domain, scope) == "integer" and isinstance(domain, syntax.Apply):
            return "tree" if "tree" in domain.name else "set" if domain.name == "subsets" else "word"
        return "integer"

    def of(self, node: syntax.Node | None, scope: Mapping[str, str]) -> str:
        match node:
            case None:
                return ""
            case syntax.Variable(name, given):
                if given and self._open:
                    self.uses[self._open[-1]].add(self.given.get(name, "integer"))
                return (self.given if given else scope).get(name, "integer")
            case syntax.Comprehension(kind, body, clauses):
                for clause in clauses:
                    scope = {**scope, clause.name: self.member(clause.domain, scope)}
                    self.of(clause.condition, scope)
                self.of(body, scope)
                return {"set": "set", "word": "word", "all": "truth", "any": "truth"}.get(kind, "integer")
        parts = [self.of(child, scope) for child in syntax.children(node)]
        match node:
            case syntax.Call():
                return self._call(node, parts)
            case syntax.Conditional():
                return parts[1] or parts[2]
            case syntax.Compare() | syntax.Logic() | syntax.Not():
                return "truth"
            case syntax.SetOf() | syntax.Range() | syntax.Apply("union" | "intersection" | "difference" | "vertices"):
                return "set"
            case syntax.Apply("word" | "inverse" | "tree" | "undefined" as name):
                return {"inverse": "word", "undefined": ""}.get(name, name)
        return "integer"

    def _call(self, node: syntax.Call, kinds: Sequence[str]) -> str:
        if self._open:
            self.calls[self._open[-1]].add(node.key)
        if node.key not in self.found:
            self._open.append(node.key)
            parameters = tuple(kind or "integer" for kind in kinds)
            self.found[node.key] = Signature(parameters, "")
            values = []
            for case in self.statement.definitions[node.key].cases:
                scope = {name: kind for name, kind in zip(case.parameters, parameters, strict=True) if name}
                self.of(case.condition, scope)
                values.append(self.of(case.body, scope))
            self._open.pop()
            self.found[node.key] = Signature(parameters, next(filter(None, values), ""))
        return self.found[node.key].value

    def reached(self, key: syntax.Key) -> list[syntax.Key]:
        """The definitions that this one calls, at any remove."""
        found = sorted(self.calls[key])
        for each in found:
            found += sorted(self.calls[each].difference(found))
        return found

    def is_on_objects(self, key: syntax.Key) -> bool:
        given = (kind for each in (key, *self.reached(key)) for kind in self.uses[each])
        return any(kind in _OBJECTS for kind in (*self.found[key].parameters, *given))


def object_signatures(statements: Sequence[Statement]) -> dict[str, Signature]:
    """For a claim and its premises. There are none unless some definition on objects recurs."""
    guesses = [_Kinds(statement) for statement in statements]
    on_objects = [(kinds, key) for kinds in guesses for key in kinds.found if kinds.is_on_objects(key)]
    if not any(key in kinds.reached(key) for kinds, key in on_objects):
        return {}
    chosen = {}
    for kinds, key in on_objects:
        signature = kinds.found[key]
        # A file's own shorthand, which does not recur, may mean something else in a premise's file.
        if key in kinds.reached(key) if not key[2] else len(signature.parameters) > 1:
            value = {"set": "positions", "": "integer"}.get(signature.value)
            if signature.value not in _OBJECTS and set(signature.parameters) <= {"integer", *_OBJECTS}:
                chosen[symbol_name(key)] = Signature(signature.parameters, value or signature.value)
    return chosen
