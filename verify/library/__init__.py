"""The names that every claim may use without declaring them."""

from functools import cache

from verify.language import syntax
from verify.language.names import FORMS, Meaning, Names, Role
from verify.language.parser import Head, parse_head
from verify.language.snippet import Snippet
from verify.library import calculus, combinatorics, numbers, polynomials
from verify.library.definitions import ENTRIES
from verify.library.registry import PRIMITIVES
from verify.library.yielding import YIELDING, LibraryNames

__all__ = ["PATH", "PRIMITIVES", "calculus", "combinatorics", "definition", "names", "numbers", "polynomials"]

PATH = "<library>"


@cache
def _heads() -> dict[str, tuple[Head, str]]:
    heads = [parse_head(Snippet.of(entry.head, PATH)) for entry in ENTRIES]
    return {head.name: (head, entry.body) for head, entry in zip(heads, ENTRIES, strict=True)}


@cache
def _defined() -> dict[str, Meaning]:
    return {name: Meaning(Role.LIBRARY_DEFINITION, (len(head.patterns),)) for name, (head, _) in _heads().items()}


def names() -> Names:
    primitives = {name: Meaning(Role.PRIMITIVE, entry.arities) for name, entry in PRIMITIVES.items()}
    meanings = {**FORMS, **_defined(), **primitives}
    # What a user registered under one of these names is the user's own, and yields to nothing.
    own = {name for name, entry in PRIMITIVES.items() if entry.topic == "registered"}
    steps = {entry.head.partition("(")[0] for entry in ENTRIES if entry.topic == "the bijection"} - primitives.keys()
    yielding = {name: meanings.pop(name) for name in (YIELDING | steps) - own}
    return LibraryNames(meanings, yielding=yielding, registered=frozenset(own))


@cache
def definition(name: str) -> syntax.Definition:
    head, body = _heads()[name]
    return syntax.Definition(name, (head.case(Snippet.of(body, PATH), names()),))
