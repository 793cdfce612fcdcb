"""Finds the LaTeX in a text, and takes out its comments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from verify.errors import ClaimError
from verify.language.snippet import Snippet

_OPENER = re.compile(r"\$\$?|\\[\[(]|\\begin\{([A-Za-z]+\*?)\}")
_CLOSERS = {"\\[": "\\]", "\\(": "\\)"}
_LEXEME = re.compile(r"\\end\{[A-Za-z]+\*?\}|\\.|\$\$?|[{}]|%[^\n\v]*", re.DOTALL)


@dataclass(frozen=True)
class Pasted:
    """`start` and `stop` take in the dollar signs. In `latex` spaces stand in place of the comments."""

    start: int
    stop: int
    latex: Snippet


def pasted(snippet: Snippet) -> Iterator[Pasted]:
    """The snippet must show its line ends, since a comment stops at one."""
    at = 0
    while opener := _OPENER.search(snippet.text, at):
        closer = f"\\end{{{opener[1]}}}" if opener[1] else _CLOSERS.get(opener[0], opener[0])
        text, depth, comment = snippet.text, 0, None
        for lexeme in _LEXEME.finditer(text, opener.end()):
            depth += (lexeme[0] == "{") - (lexeme[0] == "}")
            if lexeme[0].startswith("%"):
                text, comment = text[: lexeme.start()] + " " * len(lexeme[0]) + text[lexeme.end() :], lexeme
            elif lexeme[0].startswith(closer) and depth <= 0:
                at = lexeme.start() + len(closer)
                inside = slice(opener.start(), at) if opener[1] else slice(opener.end(), lexeme.start())
                yield Pasted(opener.start(), at, replace(snippet, text=text)[inside])
                break
        else:
            if comment and comment[0].rstrip() == "%" + closer:
                yield Pasted(
                    opener.start(), at := comment.end(), replace(snippet, text=text)[opener.end() : comment.start()]
                )
            elif comment and closer in comment[0]:
                fix = "write \\bmod for a remainder; to keep a comment, close the formula on the next line"
                raise ClaimError("in LaTeX this '%' hides the rest of its line", snippet.place(comment.start()), fix)
            else:
                cause = (
                    "this LaTeX formula has a '{' that is never closed"
                    if depth > 0
                    else f"this '{opener[0]}' is never closed"
                )
                raise ClaimError(cause, snippet.place(opener.start()), "put LaTeX between two '$' signs")
