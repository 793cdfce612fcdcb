"""What the evaluator's parts may ask of it."""

from collections.abc import Callable, Iterable
from typing import Any, Protocol, TypeAlias

from verify.algebra.grammar import Grammar
from verify.algebra.operations import Algebra
from verify.evaluation.parameters import LetterParameters
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.values import Value
from verify.objects import Family
from verify.spec.claim import Claim
from verify.spec.limits import Limits

Rule: TypeAlias = Callable[["Evaluates", Scope], Value]
"""Gives the value of one node."""


class Calling(Protocol):
    def value(self, call: syntax.Call, arguments: tuple[Value, ...], scope: Scope) -> Value: ...


class Evaluates(Protocol):
    claim: Claim
    limits: Limits
    steps: int
    algebra: Algebra
    parameters: LetterParameters
    rules: dict[type, Callable[[Any, Any, Scope], Value]]
    """By the class of a node: what gives its value, from an evaluator, the node and a scope."""

    @property
    def calls(self) -> Calling: ...

    def combined(self, sign: str, left: Value, right: Value, scope: Scope) -> Value: ...

    def related(self, sign: str, left: Value, right: Value) -> bool: ...

    def spend(self, steps: int = 1) -> None: ...

    def letter(self, name: str) -> Value: ...

    def value(self, node: syntax.Node, scope: Scope) -> Value: ...

    def truth(self, node: syntax.Node | None, scope: Scope) -> bool: ...

    def grammar(self, name: str, scope: Scope) -> Grammar: ...

    def total(self, node: syntax.Comprehension, family: Family, scope: Scope) -> Value | None:
        """The value of a comprehension whose first clause runs over the family, if it is known without a visit."""

    def members(self, node: syntax.Comprehension, family: Family, scope: Scope) -> Iterable[tuple[Value, int]]:
        """The objects to visit for it, each with the number of those that it stands for."""
