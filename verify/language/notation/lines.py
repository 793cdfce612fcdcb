"""Line ends in a formula. A space multiplies, so `a = b` over `c = d` must never become `a = b c = d`."""

import re
from dataclasses import replace
from itertools import pairwise

from verify.errors import ClaimError
from verify.language.snippet import Snippet

FOLDED = "\v"
"""Stands for a line end of the file that YAML turned into a space."""
_BOUNDARY = re.compile(r"[,;]|\b(?:and|or|implies|iff|if|else|for)\b")
_RELATION = re.compile(r"[=<>]|\bin\b|@given")
_OPEN = re.compile(r"(?:[-+*/^=<>,;.]|\b(?:and|or|implies|iff|if|else|for|in|not|mod))\s*$")
_GOES_ON = re.compile(r"[+*/^=<>,;.]|!=|(?:and|or|implies|iff|if|else|for|in|not\s+in|mod)\b")


def with_line_ends(snippet: Snippet) -> Snippet:
    """The snippet with a line end or FOLDED wherever its file has a line end."""
    text = list(snippet.text)
    visible = [at for at, character in enumerate(text) if not character.isspace()]
    for before, after in pairwise(visible):
        broken = after > before + 1 and snippet.positions[before][0] < snippet.positions[after][0]
        if broken and "\n" not in text[before:after]:
            text[before + 1] = FOLDED
    return replace(snippet, text="".join(text))


def with_columns(snippet: Snippet, latex: list[tuple[int, int]]) -> Snippet:
    """Outside these spans of LaTeX, a wide gap may part two statements, as a folded line end may."""

    def marked(gap: re.Match[str]) -> str:
        return gap[0] if any(start <= gap.start() < stop for start, stop in latex) else FOLDED + gap[0][1:]

    return replace(snippet, text=re.sub(r"(?<=\S) {3,}(?=[^\s-])", marked, snippet.text))


def _holds_relation(snippet: Snippet, at: int) -> tuple[int | None, int | None]:
    """The offsets of a relation before `at` and of one after it, outside brackets and in the same statement."""
    before = after = None
    for offset in snippet.top_level():
        if _BOUNDARY.match(snippet.text, offset):
            if offset > at:
                break
            before = None
        elif _RELATION.match(snippet.text, offset):
            if offset > at:
                after = offset
                break
            before = offset
    return before, after


def _indent(snippet: Snippet, at: int) -> int:
    """The column at which the formula's text starts on the line of this character."""
    row = snippet.positions[at][0]
    return min(
        column
        for (line, column), c in zip(snippet.positions, snippet.text, strict=False)
        if line == row and not c.isspace()
    )


def separated(snippet: Snippet) -> Snippet:
    """A comma in place of each line end between two statements."""
    outside = set(snippet.top_level())
    for gap in reversed(list(re.finditer(r"(?<=\S)\s*[\n\v]\s*(?=\S)", snippet.text))):
        start, stop = gap.span()
        if (
            start not in outside
            or _OPEN.search(snippet.text[max(0, start - 12) : start])
            or _GOES_ON.match(snippet.text, stop)
        ):
            continue
        before, after = _holds_relation(snippet, start)
        if before is None or after is None:
            continue
        deeper, minus = _indent(snippet, stop) > _indent(snippet, before), snippet.text[stop] == "-"
        one_line = not re.search(r"[\n\v]", snippet.text[stop:after])
        if minus and deeper:
            continue
        if not (
            one_line and (snippet.text[after - 1 : after + 1] == "->" or ("\n" in gap[0] and not deeper and not minus))
        ):
            fix = "end the line above with a comma if a statement starts here, or with a sign if the formula goes on"
            raise ClaimError("this line end or gap is ambiguous: two statements, or one?", snippet.place(stop), fix)
        snippet = snippet.rewrite(start, stop, ", ")
    return snippet
