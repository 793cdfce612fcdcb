"""The tokens of a formula in LaTeX. A pair of brackets with what it holds is one token."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto


class Kind(Enum):
    NAME = auto()
    NUMBER = auto()
    SIGN = auto()
    """Any sign, command or keyword."""
    GAP = auto()
    """`&`, the end of a row, or a wide space."""
    GROUP = auto()
    """Its text is the opening bracket, or the name of an environment."""


@dataclass(frozen=True)
class Token:
    text: str
    start: int
    stop: int
    kind: Kind = Kind.SIGN
    inside: tuple["Token", ...] = ()
    marks: tuple[str, ...] = ()
    """The fonts and accents of a name, innermost first."""
    space: str = ""
    """The narrow space before it: `+` for one such as `\\,`, and `-` for `\\!`."""

    def among(self, signs: Container[str]) -> bool:
        return self.kind is not Kind.NAME and self.text in signs

    def is_name(self, *names: str) -> bool:
        return self.kind is Kind.NAME and (not names or self.text in names)


Tokens = Sequence[Token]

ROW, COLUMN, WIDE = "\\\\", "&", "\\quad"
DOTS = "\\dots"
PARITIES = {"even", "odd"}
ORDERS = {"<", ">", "<=", ">=", "!="}
RELATIONS = {"=", *ORDERS, "->", "in", "not in", "divides", "\\nmid", "\\equiv", "\\not\\equiv", "\\subseteq"}
CONNECTIVES = {"and", "or", "not", "if", "else", "implies", "iff", "for"}
SET_OPERATIONS = {"\\cup": "union", "\\cap": "intersection", "\\setminus": "difference"}
ARITHMETIC = {"+", "-", "*", "/", "mod", "\\mod", ".."}
PUNCTUATION = {",", ";", "."}
BETWEEN = {*RELATIONS, *CONNECTIVES, *SET_OPERATIONS, *ARITHMETIC, *PUNCTUATION, "where", ":"}


def split(tokens: Tokens, signs: Container[str]) -> tuple[list[list[Token]], list[Token]]:
    """The runs of tokens, and the signs between them."""
    runs: list[list[Token]] = [[]]
    between = []
    for token in tokens:
        if token.among(signs):
            between.append(token)
            runs.append([])
        else:
            runs[-1].append(token)
    return runs, between


def holds(tokens: Tokens, signs: Container[str]) -> bool:
    return any(token.among(signs) for token in tokens)


def trimmed(tokens: Tokens, signs: Container[str] = ()) -> list[Token]:
    """Without the gaps, and these signs, at either end."""
    kept = [at for at, token in enumerate(tokens) if token.kind is not Kind.GAP and not token.among(signs)]
    return list(tokens[kept[0] : kept[-1] + 1]) if kept else []


def unbraced(tokens: Tokens) -> Tokens:
    """Without the invisible braces around all of it."""
    tokens = trimmed(tokens)
    while len(tokens) == 1 and tokens[0].among({"{"}):
        tokens = trimmed(tokens[0].inside)
    return tokens


def flattened(tokens: Tokens) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from flattened(token.inside)


def spelled(tokens: Tokens) -> str:
    """The texts of all tokens, without braces. It serves to compare short runs."""
    return "".join(token.text for token in flattened(tokens) if not token.among({"{"}))


def group(opener: str, inside: Tokens, like: Token) -> Token:
    return Token(
        opener, like.start, inside[-1].stop if inside else like.stop, Kind.GROUP, tuple(inside), space=like.space
    )


def rewritten(tokens: Tokens, change: Callable[[Tokens], list[Token]]) -> list[Token]:
    """Applies the change inside every group, and then to the whole."""
    return change([replace(x, inside=tuple(rewritten(x.inside, change))) if x.inside else x for x in tokens])
