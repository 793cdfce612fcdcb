"""What the evaluator's parts may ask of it."""

from collections.abc import Iterable
from typing import Protocol

from verify.algebra.grammar import Grammar
from verify.algebra.operations import Algebra
from verify.evaluation.parameters import LetterParameters
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.values import Value
from verify.objects import Family
from verify.spec.claim import Claim
from verify.spec.limits import Limits


class Evaluates(Protocol):
    claim: Claim
    limits: Limits
    steps: int
    algebra: Algebra
    parameters: LetterParameters

    def spend(self, steps: int = 1) -> None: ...

    def letter(self, name: str) -> Value: ...

    def value(self, node: syntax.Node, scope: Scope) -> Value: ...

    def truth(self, node: syntax.Node | None, scope: Scope) -> bool: ...

    def grammar(self, name: str, scope: Scope) -> Grammar: ...

    def total(self, node: syntax.Comprehension, family: Family, scope: Scope) -> Value | None:
        """The value of a comprehension whose first clause runs over the family, if it is known without a visit."""

    def members(self, node: syntax.Comprehension, family: Family, scope: Scope) -> Iterable[tuple[Value, int]]:
        """The objects to visit for it, each with the number of those that it stands for."""
