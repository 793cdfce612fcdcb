"""Formulas as people have them, rewritten for the one grammar. Each character keeps its place in the file."""

import re
from dataclasses import replace

from verify.errors import ClaimError
from verify.language.concrete import WHOLE
from verify.language.names import Names, Sort
from verify.language.notation.latex.reader import from_latex
from verify.language.notation.lines import separated, with_columns, with_line_ends
from verify.language.notation.pasted import pasted
from verify.language.notation.subscripts import from_subscripts
from verify.language.notation.sympy_style import from_sympy
from verify.language.notation.unicode import from_unicode
from verify.language.snippet import Snippet

MAX_LENGTH = 20_000


def plain(snippet: Snippet, names: Names, head: bool = False, bindings: bool = False) -> Snippet:
    """The text is a formula, unless it is the `head` of a definition or the `bindings` of a claim."""
    if snippet.rewritten:
        return snippet
    if len(snippet.text) > MAX_LENGTH:
        raise ClaimError(f"this formula is longer than the limit of {MAX_LENGTH} characters", snippet.place())
    if quoted := re.fullmatch("\\s*[\u201c\u201e\u2018](.*)[\u201d\u201c\u2019]\\s*", snippet.text, re.DOTALL):
        snippet = snippet[quoted.start(1) : quoted.end(1)]
    snippet = with_line_ends(snippet)
    formulas = list(pasted(snippet))
    _check_outside(snippet, [(each.start, each.stop) for each in formulas])
    snippet = with_columns(snippet, [(each.start, each.stop) for each in formulas])
    _check_tag(snippet, names)
    whole, stated = snippet.text.strip(), None
    for found in reversed(formulas):
        text = from_latex(from_unicode(found.latex, latex=True), names, head, bindings)
        # A formula pasted into the middle of another stays one factor, unless it is a statement or a list.
        states = text.text.startswith("@given") or any(text.text[at] in "=<>,;" for at in text.top_level())
        grouped = (
            not states
            and found.stop - found.start < len(whole)
            and any(text.text[at] in "+-/" for at in text.top_level())
        )
        follows = states and stated is not None and not snippet.text[found.stop : stated].strip()
        snippet = snippet.rewrite(found.start, found.stop, *(("(", text, ")") if grouped else (text, "," * follows)))
        stated = found.start if states else None
    snippet = from_unicode(snippet)
    snippet = snippet[: len(re.sub(r"(?<!\.)[.,;]\s*$", "", snippet.text))]
    return replace(separated(from_sympy(from_subscripts(snippet, names), names)), rewritten=True)


def _check_tag(snippet: Snippet, names: Names) -> None:
    """A number alone in brackets, after a space at the very end, may be that of the equation."""
    if tag := re.search(r"(?:\b(\w+)|[)\]!$])\s+(\([0-9.]+\))[\s.,]*$", snippet.text):
        meaning = names.get(tag[1] or "")
        takes_it = meaning.callable or meaning.sort is Sort.WORD if meaning else tag[1] and tag[1][-1:].isalpha()
        if not takes_it and "=" in snippet.text:
            fix = "leave out the number of an equation, and put '*' before a factor"
            ambiguity = ClaimError("this is ambiguous: a factor, or a tag?", snippet.place(tag.start(2)), fix)
            if snippet.text[tag.start(2) - 2].isspace():
                raise ambiguity
            names.doubt(ambiguity)


def _check_outside(snippet: Snippet, formulas: list[tuple[int, int]]) -> None:
    for stray in re.finditer(rf"[\\@{WHOLE}]", snippet.text):
        if not any(start <= stray.start() < stop for start, stop in formulas):
            if stray[0] != "\\":
                raise ClaimError(f"'{stray[0]}' has no meaning in a formula", snippet.place(stray.start()))
            fix = "put LaTeX between two '$' signs"
            raise ClaimError("'\\' stands outside a LaTeX formula", snippet.place(stray.start()), fix)
