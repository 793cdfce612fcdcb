"""The values of the bound names at one point of an evaluation."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from verify.language import syntax
from verify.library.values import Value, brief
from verify.spec.claim import Claim

_made = tuple.__new__
"""A named tuple's own constructor is written in Python, and a scope is made for every term of every sum."""


class Scope(NamedTuple):
    """Never changed in place, so that a series can keep one until its coefficients are asked for."""

    given: Mapping[str, Value] = MappingProxyType({})
    local: Mapping[str, Value] = MappingProxyType({})
    letter: str | None = None
    """The series letter."""

    def lookup(self, variable: syntax.Variable) -> Value | None:
        return (self.given if variable.given else self.local).get(variable.name)

    def inputs(self, claim: Claim, node: syntax.Node) -> list[Value]:
        """The values of the variables on which the node depends, through definitions too."""
        found = [*(self.given.get(name) for name in claim.given_in(node)), *map(self.lookup, node.free)]
        return [value for value in found if value is not None]

    def bind(self, name: str, value: Value, given: bool = False) -> "Scope":
        if given:
            return _made(Scope, ({**self.given, name: value}, self.local, self.letter))
        return _made(Scope, (self.given, {**self.local, name: value}, self.letter))

    def calling(self, parameters: Mapping[str, Value]) -> "Scope":
        return _made(Scope, (self.given, parameters, self.letter))


def assignments_text(values: Mapping[str, Value]) -> str:
    return ", ".join(f"{name} = {brief(value)}" for name, value in values.items())
