"""Formulas as people have them, rewritten as the plain claim language. Each character keeps its place in the file."""

import re

from verify.errors import ClaimError
from verify.language.names import Names
from verify.language.notation.latex import from_latex
from verify.language.notation.subscripts import from_subscripts
from verify.language.notation.sympy_style import from_sympy
from verify.language.notation.unicode import from_unicode
from verify.language.snippet import Snippet

MAX_LENGTH = 20_000
LATEX = re.compile(r"\$\$(.*?)\$\$|\$(.*?)\$|\\\[(.*?)\\\]|\\\((.*?)\\\)", re.DOTALL)


def plain(snippet: Snippet, names: Names, declaring_function: bool = False) -> Snippet:
    """A subscript on a name not yet declared is an index, unless the text is the head of a definition."""
    if len(snippet.text) > MAX_LENGTH:
        raise ClaimError(f"this formula is longer than the limit of {MAX_LENGTH} characters", snippet.place())
    if quoted := re.fullmatch("\\s*[\u201c\u201e\u2018](.*)[\u201d\u201c\u2019]\\s*", snippet.text, re.DOTALL):
        snippet = snippet[quoted.start(1) : quoted.end(1)]
    for found in reversed(list(LATEX.finditer(snippet.text))):
        inside = snippet[slice(*found.span(found.lastindex or 0))]
        text = from_latex(from_unicode(inside, latex=True), names)
        # A formula pasted into the middle of another stays one factor, unless it is a statement or a list.
        whole = found.group() == snippet.text.strip() or any(text.text[at] in "=<>,;" for at in text.top_level())
        grouped = not whole and any(text.text[at] in "+-/" for at in text.top_level())
        snippet = snippet.rewrite(*found.span(), *(("(", text, ")") if grouped else (text,)))
    if stray := re.search(r"[$\\]", snippet.text):
        fix = "put LaTeX between two '$' signs"
        raise ClaimError(f"'{stray.group()}' stands outside a LaTeX formula", snippet.place(stray.start()), fix)
    snippet = from_unicode(snippet)
    snippet = snippet[: len(re.sub(r"(?<!\.)[.,;]\s*$", "", snippet.text))]
    return from_sympy(from_subscripts(snippet, names, declaring_function), names)
