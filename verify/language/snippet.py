"""A piece of a file that remembers where each of its characters stood."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from verify.errors import ClaimError, Place


@dataclass(frozen=True)
class Snippet:
    """`positions` holds a line and a column, from 0, for each character of `text` and for its end."""

    text: str
    path: str
    lines: Sequence[str]
    positions: Sequence[tuple[int, int]]
    rewritten: bool = False
    """Whether the other notations have been read, so that the text is ready for the grammar."""

    @staticmethod
    def of(text: str, path: str = "<text>") -> "Snippet":
        """Text that is a whole file to itself, such as an argument of a command."""
        lines = text.split("\n")
        positions = [(row, column) for row, line in enumerate(lines) for column in range(len(line) + 1)]
        return Snippet(text, path, lines, positions)

    def place(self, offset: int = 0) -> Place:
        row, column = self.positions[min(offset, len(self.positions) - 1)]
        return Place(self.path, row + 1, column + 1, self.lines[row] if row < len(self.lines) else "")

    def __getitem__(self, part: slice) -> "Snippet":
        start, stop, _ = part.indices(len(self.text))
        return replace(self, text=self.text[start:stop], positions=self.positions[start : max(start, stop) + 1])

    def strip(self) -> "Snippet":
        return self[len(self.text) - len(self.text.lstrip()) : len(self.text.rstrip())]

    def rewrite(self, start: int, stop: int, *parts: "Snippet | str") -> "Snippet":
        """Put the parts in place of text[start:stop]. New text is said to stand where the old began."""
        text, positions = [self.text[:start]], list(self.positions[:start])
        for part in parts:
            text.append(part if isinstance(part, str) else part.text)
            positions += [self.positions[start]] * len(part) if isinstance(part, str) else part.positions[:-1]
        return replace(self, text="".join(text) + self.text[stop:], positions=[*positions, *self.positions[stop:]])

    def top_level(self, start: int = 0) -> Iterator[int]:
        """The offsets from `start` on that lie in no bracket, up to and with one that closes an earlier bracket."""
        depth = 0
        for at in range(start, len(self.text)):
            character = self.text[at]
            if depth == 0:
                yield at
            depth += (character in "([{") - (character in ")]}")
            if depth < 0:
                return

    def closer(self, opener: int) -> int:
        """The offset of the bracket that closes the one at `opener`."""
        last = max(self.top_level(opener + 1), default=None)
        if last is None or self.text[last] not in ")]}":
            raise ClaimError(f"this '{self.text[opener]}' is never closed", self.place(opener))
        return last

    def split(self, separators: str = ",") -> list["Snippet"]:
        cuts = [-1, *(at for at in self.top_level() if self.text[at] in separators), len(self.text)]
        return [self[before + 1 : after].strip() for before, after in pairwise(cuts)]
