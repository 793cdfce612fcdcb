"""Pasted LaTeX that says more than a formula: equations that define a function, and conditions that bind variables."""

from dataclasses import dataclass, replace

from verify.errors import ClaimError
from verify.language.names import Names
from verify.language.notation.latex.display import Statement, statements
from verify.language.notation.latex.reader import Reader
from verify.language.notation.latex.scanner import scan
from verify.language.notation.latex.tokens import RELATIONS, Tokens, flattened, split
from verify.language.notation.lines import with_line_ends
from verify.language.notation.pasted import pasted
from verify.language.notation.unicode import from_unicode
from verify.language.snippet import Snippet


def _whole_latex(snippet: Snippet) -> Snippet | None:
    snippet = with_line_ends(snippet)
    found = list(pasted(snippet))
    if len(found) != 1 or (snippet.text[: found[0].start] + snippet.text[found[0].stop :]).strip(" \n\v.,;"):
        return None
    return from_unicode(found[0].latex, latex=True)


def _translated(tokens: Tokens, latex: Snippet, names: Names) -> Snippet:
    reader = Reader(latex, names)
    return replace(reader.placed(reader.expression(tokens)), rewritten=True)


@dataclass(frozen=True)
class Equation:
    """One of the statements of `latex`, read as a definition. Its right side can be read once all names are known."""

    head: Snippet
    latex: Snippet
    position: int

    def right_side(self, names: Names) -> tuple[Snippet, list[Snippet]]:
        """With its conditions."""
        statement = _defining(self.latex, names)[self.position]
        body, *conditions = (split(statement.tokens, RELATIONS)[0][1], *statement.conditions)
        return _translated(body, self.latex, names), [_translated(each, self.latex, names) for each in conditions]


def _defining(latex: Snippet, names: Names) -> list[Statement]:
    """They are cut apart without the names, so that it is done alike before and after those are known."""
    return statements(scan(latex, names), latex, Names({}))


def equations(snippet: Snippet) -> list[Equation]:
    latex = _whole_latex(snippet)
    found = []
    for position, statement in enumerate(_defining(latex, Names({})) if latex else ()):
        sides, signs = split(statement.tokens, RELATIONS)
        if not latex or [sign.text for sign in signs] != ["="] or not all(sides):
            place = latex.place(statement.tokens[0].start) if latex else None
            raise ClaimError("a definition is one equation, with the name on its left", place, "write $f(n) = ...$")
        head = latex[sides[0][0].start : signs[0].start]
        found.append(Equation(head.rewrite(len(head.text), len(head.text), " $").rewrite(0, 0, "$"), latex, position))
    if not found:
        raise ClaimError("lines of the form 'name: value' must stand here", snippet.place(), "write f(n): n^2")
    return found


def binding_conditions(snippet: Snippet, names: Names) -> list[list[Snippet]]:
    """For each statement, those of its conditions that speak of a name that is not declared."""
    if (latex := _whole_latex(snippet)) is None:
        return [[]]
    return [
        [
            _translated(condition, latex, names)
            for condition in statement.conditions
            if any(token.is_name() and not names.get(token.text) for token in flattened(condition))
        ]
        for statement in statements(scan(latex, names), latex, names)
    ]
