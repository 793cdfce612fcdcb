"""Text to a tree of brackets and operators, before any name has a meaning."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, cast

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from verify.errors import ClaimError
from verify.language.snippet import Snippet

Concrete = Tree[Token]

MAX_NESTING = 100
WHOLE = "`"
"""The other notations put this before a name, such as that of a Greek letter, which is no product of its letters."""
CLOSERS = {"(": ")", "[": "]", "{": "}"}
_SLIPS = (
    (
        r"(?<=[\w)\]!])!=(?!=)",
        "'!=' with no space before it is ambiguous",
        "write 'a! = b' for a factorial, or 'a != b' for 'not equal'",
    ),
    (r"\.\.\.", "dots do not say what the general term is", "write sum(k for k in 1..n), or the range 1..n"),
    (r"!!!", "'!!!' is ambiguous", "write (n!!)!, or a product for a triple factorial"),
    (r"\s\+-\s|\+/-", "a double sign is ambiguous", "write one statement for each sign"),
    (r"//", "'//' has no meaning in a formula", "write floor(a / b)"),
    (
        r"(?<!\.)\.(?:subs|diff|coeff|doit|expand|simplify)\(",
        "a formula has no methods",
        "write subs(f, x = a), diff(f, x) or coeff(f, x, k)",
    ),
    (
        r"\bfor\s+(?:all\s+)?\w+\s*[<>=]",
        "a 'for' in a formula needs 'in'",
        "write 'for k in 0..n'; the claim's own variables go under the key 'for'",
    ),
)


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("claims.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", start="items", propagate_positions=True)


@lru_cache(maxsize=1024)
def _parsed(text: str) -> Concrete:
    """Many claims include the same definitions. No reader changes a tree."""
    return _parser().parse(text)


def read(snippet: Snippet) -> Concrete:
    if not snippet.text.strip():
        raise ClaimError("a formula is missing here", snippet.place())
    _check_brackets(snippet)
    for pattern, cause, fix in _SLIPS:
        if slip := re.search(pattern, snippet.text):
            raise ClaimError(cause, snippet.place(slip.start()), fix)
    try:
        return _parsed(snippet.text)
    except UnexpectedCharacters as error:
        raise ClaimError(
            f"{error.char!r} has no meaning in a formula", snippet.place(error.pos_in_stream or 0)
        ) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise ClaimError("the formula ends too soon", snippet.place(len(snippet.text.rstrip()))) from None
        shown = error.token.lstrip("@").rstrip("{") or error.token
        raise ClaimError(f"'{shown}' cannot stand here", snippet.place(error.token.start_pos or 0)) from None


def offset(part: Concrete | Token) -> int:
    return (part.start_pos or 0) if isinstance(part, Token) else part.meta.start_pos


def bare_name(part: Concrete | Token) -> Token | None:
    """The name, if the part is one name and nothing else."""
    match part:
        case Tree(data="product", children=[Token(type="NAME") as name]):
            return name
    return None


def items(brackets: Concrete) -> list[Concrete]:
    inside: Any = brackets.children[brackets.data == "big"]
    return [] if inside is None else inside.children


def relation(tree: Concrete) -> str:
    return " ".join(map(str, tree.children)).replace("==", "=")


def chain(tree: Concrete) -> tuple[list[Concrete], list[str]]:
    """The operands and the relations of a comparison, and nothing for any other tree."""
    parts: list[Any] = tree.children if tree.data == "comparison" else []
    return parts[::2], [relation(part) for part in parts[1::2]]


def membership(tree: Concrete) -> tuple[Token, Concrete] | None:
    """The two sides of `name in domain`."""
    operands, relations = chain(tree)
    return (name, operands[1]) if relations == ["in"] and (name := bare_name(operands[0])) else None


def is_whole(name: Token, snippet: Snippet) -> bool:
    return snippet.text[: offset(name)].endswith(WHOLE)


def is_dots(tree: Concrete) -> bool:
    return tree.data == "product" and tree.children == ["@dots"]


class Pieces:
    """The pieces of a product that are still to be read."""

    def __init__(self, pieces: Sequence[Concrete | Token]) -> None:
        self.pending = list(reversed(pieces))

    def next(self, ahead: int = 1) -> str | None:
        """The kind of a piece: the name of its rule or terminal, or POWER."""
        if len(self.pending) < ahead:
            return None
        piece = self.pending[-ahead]
        if isinstance(piece, Tree):
            return str(piece.data)
        return "POWER" if piece in ("^", "**") else str(piece.type)

    def token(self, *kinds: str) -> Token | None:
        return cast(Token, self.pending.pop()) if self.next() in kinds else None

    def tree(self, *kinds: str) -> Concrete | None:
        return cast(Concrete, self.pending.pop()) if self.next() in kinds else None

    def group(self) -> Concrete | None:
        """The round brackets that come next, left where they are."""
        return cast(Concrete, self.pending[-1]) if self.next() == "group" else None


def _check_brackets(snippet: Snippet) -> None:
    opened: list[int] = []
    for at, character in enumerate(snippet.text):
        if character in CLOSERS:
            opened.append(at)
            if len(opened) > MAX_NESTING:
                raise ClaimError(f"brackets nest deeper than the limit of {MAX_NESTING}", snippet.place(at))
        elif character in CLOSERS.values():
            if not opened:
                raise ClaimError(f"'{character}' closes no bracket", snippet.place(at))
            if CLOSERS[opener := snippet.text[opened.pop()]] != character:
                raise ClaimError(f"'{opener}' is closed by '{character}'", snippet.place(at))
    if opened:
        opener = snippet.text[opened[-1]]
        raise ClaimError(f"this '{opener}' is never closed", snippet.place(opened[-1]), f"add '{CLOSERS[opener]}'")
