"""One TeX file as text, with spaces in place of all that is not typeset."""

import hashlib
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from verify.errors import ClaimError, Place
from verify.language.snippet import Snippet
from verify.spec import files
from verify.spec.encoding import encoding_warnings

MAX_BYTES = 20_000_000
SUFFIXES = (".tex", ".ltx", ".latex", ".sty", ".cls")
_UNSET = re.compile(
    r"\\begin\{(verbatim\*?|comment|lstlisting|minted)\}.*?(?:\\end\{\1\}|\Z)|\\verb\*?([^A-Za-z\s])[^\n]*?\2"
    r"|\\(?:url|href)\{[^{}\n]*\}|%[^\n]*|(?P<kept>\\[^A-Za-z])",
    re.DOTALL,
)
_CONDITIONAL = re.compile(r"\\(if(?!f\b|thenelse\b)[A-Za-z]*|else|fi)(?![A-Za-z])")


@dataclass(frozen=True)
class Source:
    path: Path
    digest: str
    warnings: tuple[str, ...]
    written: str
    text: str
    """As long as what is `written`, with the same lines."""

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(end.end() for end in re.finditer("\n", self.written))]

    def line(self, at: int) -> int:
        return bisect_right(self._starts, at)

    def snippet(self, start: int, stop: int) -> Snippet:
        """A message that points into it shows nothing else of the file, not even the rest of its line."""
        rows = (self.line(at) - 1 for at in range(start, stop + 1))
        positions = [(row, at - self._starts[row]) for at, row in enumerate(rows, start)]
        row, column = positions[0]
        lines = ("\n" * row + " " * column + self.text[start:stop]).split("\n")
        return Snippet(self.text[start:stop], str(self.path), lines, positions)


def read_source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            saved = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ClaimError(f"the file cannot be read: {error.strerror}", Place(str(path), 1, 1)) from None
    if len(saved) > MAX_BYTES:
        raise ClaimError(f"the file is larger than the limit of {MAX_BYTES} bytes", Place(str(path), 1, 1))
    return _source(path, saved)


@lru_cache(maxsize=64)
def _source(path: Path, saved: bytes) -> Source:
    written = files.decode(saved, str(path))
    text = _without_false_branches(_UNSET.sub(lambda found: found["kept"] or _blank(found[0]), written))
    return Source(path, hashlib.sha256(saved).hexdigest(), tuple(encoding_warnings(saved, path)), written, text)


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _without_false_branches(text: str) -> str:
    parts, kept, start, depth = [], 0, 0, 0
    for found in _CONDITIONAL.finditer(text):
        if depth == 0:
            if found[1] == "iffalse" and not re.search(
                r"\\let\s*\\\w+\s*=?\s*$", text[max(0, found.start() - 60) : found.start()]
            ):
                start, depth = found.start(), 1
        elif depth == 1 and found[1] in ("else", "fi"):
            parts += [text[kept:start], _blank(text[start : found.end()])]
            kept, depth = found.end(), 0
        else:
            depth += found[1].startswith("if") - (found[1] == "fi")
    return "".join(parts) + text[kept:]
