"""Text in the claim language that remembers where in the LaTeX each part came from."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Item:
    parts: tuple[tuple[str, int], ...] = ()

    @property
    def text(self) -> str:
        return "".join(text for text, _ in self.parts)


def made(at: int, *pieces: str | Item) -> Item:
    return Item(tuple(part for piece in pieces for part in (((piece, at),) if isinstance(piece, str) else piece.parts)))


def joined(items: Iterable[Item], between: str = " ") -> Item:
    parts = [part for item in items if item.parts for part in ((between, item.parts[0][1]), *item.parts)]
    return Item(tuple(parts[1:]))


def called(at: int, function: str, *arguments: Item) -> Item:
    return made(at, function, "(", joined(arguments, ", "), ")")


def unit(at: int, *pieces: str | Item) -> Item:
    """One factor, in brackets that the author did not write, so that they are never taken for a call's."""
    return made(at, "@(", *pieces, ")")
