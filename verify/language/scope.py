"""What the readers of single constructs need from the reader of whole formulas."""

from collections.abc import Sequence
from typing import Protocol

from lark import Token

from verify.errors import Place
from verify.language import syntax
from verify.language.concrete import Concrete
from verify.language.names import Meaning, Names, Sort
from verify.language.snippet import Snippet


class Scope(Protocol):
    @property
    def snippet(self) -> Snippet: ...

    @property
    def names(self) -> Names: ...

    def place(self, part: Concrete | Token) -> Place: ...

    def binding(self, name: str, sort: Sort) -> "Scope": ...

    def expression(self, tree: Concrete) -> syntax.Node: ...

    def bracketed(self, tree: Concrete) -> syntax.Node: ...

    def call(self, name: str, meaning: Meaning, inside: Sequence[Concrete], place: Place) -> syntax.Node: ...
