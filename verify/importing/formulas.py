"""A paper's formulas as tokens, and what can be told of each before its names are declared."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from verify.errors import ClaimError
from verify.importing import prose
from verify.importing.entries import Entries
from verify.importing.symbols import LETTERS, Heads, Survey, Symbols, head_text, standard_names, survey, tokens_of
from verify.language.names import Names
from verify.language.notation.latex.display import Statement, statements
from verify.language.notation.latex.tokens import RELATIONS, Token, Tokens, flattened, holds, spelled, split, unbraced
from verify.language.snippet import Snippet
from verify.spec.manuscript.macros import expanded
from verify.spec.manuscript.paper import Display, Paper

GRAMMAR_FORMS = ("D", "Gen")


@dataclass(eq=False)
class Formula:
    """A display, or an equation in the running text."""

    written: str
    """How a claim file names it: by `\\ref`, or as TeX."""
    latex: Snippet
    tokens: list[Token]
    survey: Survey

    @property
    def statements(self) -> list[Statement]:
        try:
            return statements(self.tokens, self.latex, Names({}))
        except ClaimError:
            return []

    @property
    def conditioned(self) -> set[str]:
        """The names in its own conditions."""
        return {x.text for each in self.statements for part in each.conditions for x in flattened(part) if x.is_name()}

    @property
    def is_grammar(self) -> bool:
        return holds(self.tokens, {"->"}) or (len(self.tokens) == 3 and holds(self.tokens[2].inside, {"->"}))

    @property
    def ruled(self) -> set[str]:
        """The letters to which it gives rules."""
        run = [token for token in flattened(self.tokens) if not token.inside]
        lefts = (split(part, {",", ":", "\\quad", "=", ";"})[0][-1] for part in split(run, {"->"})[0][:-1])
        return {names[0] for left in lefts if (names := [token.text for token in left if token.is_name()])}


@dataclass(frozen=True)
class Head:
    """The left side of an equation that could be a definition."""

    name: str
    parameters: tuple[str, ...]
    special: str = ""
    """For a first value, such as `A_0(x)`, its key under `define`."""

    @property
    def key(self) -> tuple[str, int]:
        return self.name, len(self.parameters)

    @property
    def text(self) -> str:
        return self.special or head_text(self.name, self.parameters)


@dataclass(eq=False)
class Draft:
    """A display, and what is made of it."""

    display: Display
    context: prose.Context
    formula: Formula | None = None
    status: str = ""
    reason: str = ""
    keys: Entries = field(default_factory=dict)
    needs: Heads = field(default_factory=dict)
    """The symbols that nothing defines."""
    alone: bool = False
    """Whether it does without the shared file, in which one of its names means something else."""

    @property
    def place(self) -> str:
        return f"{self.display.file.name}:{self.display.line}"

    def refuse(self, reason: str) -> None:
        self.status, self.reason = "unread", reason

    def expanded(self, tex: str) -> str:
        try:
            return expanded(Snippet.of(tex), self.display.macros.get).text
        except ClaimError:
            return tex


class Formulas:
    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        # D and Gen are the library's only in a paper that has a grammar, and only its tokens tell that.
        for grammars in (False, True):
            self.standard = standard_names(paper.overloaded, grammars)
            self.drafts = list(map(self._draft, paper.displays, prose.contexts(paper.displays)))
            read = [draft.formula for draft in self.drafts if draft.formula]
            if not any(x.is_grammar for x in read) or not any(re.search(r"D\s*[(^]|Gen", x.latex.text) for x in read):
                break
        self.symbols = Symbols([formula.survey for formula in read if not formula.is_grammar])

    def _draft(self, display: Display, context: prose.Context) -> Draft:
        draft, label = Draft(display, context), display.label
        try:
            latex = expanded(display.snippet(), display.macros.get)
            written = f"\\[ {display.tex} \\]"
            if label and sum(label in other.labels for other in self.paper.displays) == 1:
                written = f"\\ref{{{label}}}"
            elif set(re.findall(r"\\([A-Za-z]+)", display.tex)) & self.paper.redefined:
                written = f"\\[ {' '.join(latex.text.split())} \\]"
            formula = self._formula(written, latex)
        except ClaimError as error:
            draft.refuse(error.cause)
        else:
            draft.formula = formula
            if not holds(list(flattened(formula.tokens)), RELATIONS):
                draft.refuse("it states nothing: it has no sign such as '='")
        return draft

    def _formula(self, written: str, latex: Snippet) -> Formula:
        tokens = tokens_of(latex, self.standard)
        return Formula(written, latex, tokens, survey(tokens, self.standard))

    def equations_in(self, text: str, draft: Draft) -> Iterator[tuple[str, Head, Formula]]:
        """Those of running text, each with the TeX that it is part of. `$F_1 = F_2 = 1$` holds two."""
        for tex in prose.formulas(text):
            for part in Snippet.of(draft.expanded(tex).replace(":=", "=")).split():
                *lefts, right = part.split("=")
                for left in lefts:
                    equation = re.sub(r"^(?:\\q?quad|\\[ ,;]|\s)+", "", f"{left.text} = {right.text}")
                    try:
                        formula = self._formula(f"${equation}$", Snippet.of(equation))
                    except ClaimError:
                        continue
                    yield from ((tex, head, formula) for head in self.heads(formula))

    def first_link(self, formula: Formula) -> Formula | None:
        """The first equation of a chain of them that has no condition."""
        signs = split(formula.tokens, RELATIONS)[1]
        if len(signs) < 2 or any(sign.text != "=" for sign in signs) or len(formula.statements) != 1:
            return None
        tex = " ".join(formula.latex.text[formula.tokens[0].start : signs[1].start].replace("&", " ").split())
        tex = tex.removesuffix("\\\\").strip()
        try:
            return None if formula.conditioned else self._formula(f"${tex}$", Snippet.of(tex))
        except ClaimError:
            return None

    def heads(self, formula: Formula) -> list[Head]:
        """One for each statement, if each is an equation with a symbol alone on its left."""
        found = []
        for statement in formula.statements:
            sides, signs = split(statement.tokens, RELATIONS)
            if [sign.text for sign in signs] != ["="] or (head := self._head(unbraced(sides[0]))) is None:
                return []
            found.append(head)
        return found

    def _head(self, left: Tokens) -> Head | None:
        if not left or not left[0].is_name() or self.standard.get(left[0].text):
            return None
        if not left[1:]:
            return Head(left[0].text, ())
        for before, token in pairwise(left):
            is_power = before.among({"^"}) and not holds(unbraced([token]), {"(", "*"})
            if is_power or not (before.among({"_", "^"}) or token.among({"_", "^", "("})):
                return None
        own = survey(left, self.standard, labels=False)
        heads = self.symbols.heads(Survey(own.uses[:1]))
        if not heads or own.uses[0].name.removesuffix("_star") != left[0].text:
            return None
        ((name, (parameters,)),) = heads.items()
        written = own.uses[0].arguments
        if None not in written and len(set(written)) == len(written):
            return Head(name, tuple(map(str, written)))
        parts = [
            x
            for token in left[1:]
            if not token.among({"_", "^"})
            for x in split(token.inside or [token], {",", ";"})[0]
        ]
        texts = [spelled(part) for part in parts]
        first = all(re.fullmatch(r"\w+", x) for x in texts) and (
            any(map(str.isdigit, texts)) or not own.bare.keys() - LETTERS
        )
        return Head(name, parameters[: len(written)], head_text(name, texts) if first else "")
