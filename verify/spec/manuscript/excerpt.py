"""What a claim takes from a manuscript. A manuscript may be confidential, so a claim keeps only what it used."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from verify.errors import ClaimError
from verify.language.names import Names, Role
from verify.language.notation.lines import with_line_ends
from verify.language.notation.pasted import pasted
from verify.language.snippet import Snippet
from verify.spec.manuscript.macros import Macro, Macros, expanded
from verify.spec.manuscript.paper import Display, Paper

REFERENCE = re.compile(r"\s*(\$?)\\(?:eq|c|C|auto)?ref\s*\{([^{}]*)\}\1\s*")


@dataclass(frozen=True)
class Quotation:
    """A formula as the author wrote it, with the definition of each macro that it needs. It has no label if pasted."""

    tex: str
    macros: Mapping[str, str]
    label: str | None = None
    file: Path | None = None
    line: int = 0
    section: str = ""


@dataclass(frozen=True)
class Excerpt:
    path: Path
    title: str
    files: Mapping[Path, str]
    """The SHA-256 of the manuscript and of each file that it inputs. They are not for copying."""
    quotations: tuple[Quotation, ...]

    @property
    def macros(self) -> dict[str, str]:
        return {name: source for quotation in self.quotations for name, source in quotation.macros.items()}


def stand_in(excerpts: Iterable[Excerpt]) -> str:
    """TeX that holds only these excerpts of one manuscript, and from which their claims read the same."""
    lines: list[str] = []
    labels: set[str] = set()
    defined: dict[str, str] = {}
    for quotation in sorted((x for each in excerpts for x in each.quotations), key=lambda x: x.label is None):
        lines += [source for name, source in quotation.macros.items() if defined.get(name) != source]
        defined |= quotation.macros
        if quotation.label is not None and quotation.label not in labels:
            labels.add(quotation.label)
            lines += [f"\\begin{{equation}}\\label{{{quotation.label}}}", quotation.tex, "\\end{equation}"]
    return "".join(line + "\n" for line in lines)


def meant_by(paper: Paper, formula: str, place: str = "") -> list[Display]:
    """The displays that a formula refers to or repeats. Of several, `place` may choose one, as in `notes.tex:12`."""
    if reference := REFERENCE.fullmatch(formula):
        return [display for display in paper.displays if reference[2].strip() in display.labels]
    found = paper.showing(re.sub(r"^\s*(?:\$+|\\\[)|(?:\$+|\\\])\s*$", "", formula))
    return [display for display in found if f"{display.file.name}:{display.line}" == place] or found


class Quoter:
    """Makes the formulas of one claim stand alone, and notes what that took."""

    def __init__(self, paper: Paper | None = None) -> None:
        self.paper = paper
        self._quotations: list[Quotation] = []

    def excerpt(self) -> Excerpt | None:
        if self.paper is None:
            return None
        digests = {source.path.resolve(): source.digest for source in self.paper.sources}
        return Excerpt(self.paper.path, self.paper.title, digests, tuple(self._quotations))

    def formula(self, text: Snippet, names: Names) -> Snippet:
        """The display in place of a `\\ref`, and no macros."""
        if display := self._referenced(text):
            return self.displayed(display, names, REFERENCE.sub(r"\2", text.text).strip())
        if self.paper is None or "\\" not in text.text:
            return text
        text = with_line_ends(text)
        for found in reversed(list(pasted(text))):
            latex, used = _without_macros(found.latex, self.paper.macros, names, self.paper.redefined)
            if used:
                self._note(Quotation(found.latex.text.strip(), used))
                text = text.rewrite(found.start, found.stop, "$ ", latex, " $")
        return text

    def displayed(self, display: Display, names: Names, label: str | None = None) -> Snippet:
        """A display as a formula that can be parsed. A fault in it is reported at its place in the manuscript."""
        latex, used = _without_macros(display.snippet(), display.macros, names)
        self._note(Quotation(display.tex, used, label or display.label, display.file, display.line, display.section))
        return latex.rewrite(len(latex.text), len(latex.text), " $").rewrite(0, 0, "$ ")

    def tex(self, text: Snippet) -> str:
        """The TeX that the text is or refers to. It is empty if the text holds none."""
        if display := self._referenced(text):
            return display.tex
        text = with_line_ends(text).strip()
        found = list(pasted(text))
        if len(found) == 1 and (found[0].start, found[0].stop) == (0, len(text.text)):
            text = found[0].latex
        return "\n".join(line.strip() for line in text.text.strip().splitlines()) if found else ""

    def _note(self, quotation: Quotation) -> None:
        if quotation not in self._quotations:
            self._quotations.append(quotation)

    def _referenced(self, text: Snippet) -> Display | None:
        if (reference := REFERENCE.fullmatch(text.text)) is None:
            return None
        label, place = reference[2].strip(), text.place(reference.start(2))
        if self.paper is None:
            raise ClaimError("\\ref needs a manuscript", place, "add a line such as 'manuscript: ../paper.tex'")
        found = [display for display in self.paper.displays if label in display.labels]
        if len(found) > 1:
            where = " and ".join(f"{display.file.name}:{display.line}" for display in found[:2])
            raise ClaimError(f"the label '{label}' is given twice, at {where}", place)
        if not found:
            close = get_close_matches(label, [name for display in self.paper.displays for name in display.labels], 1)
            fixes = [f"did you mean '{name}'?" for name in close] + [
                f"its input '{x}' was not found" for x in self.paper.missing[:1]
            ]
            raise ClaimError(f"no display of {self.paper.path.name} has the label '{label}'", place, " ".join(fixes))
        return found[0]


def _without_macros(
    latex: Snippet, macros: Macros, names: Names, redefined: frozenset[str] = frozenset()
) -> tuple[Snippet, dict[str, str]]:
    used: dict[str, Macro] = {}

    def find(name: str) -> Macro | None:
        macro, meaning = macros.get(name), names.get(name)
        if macro and name in redefined:
            fix = "use \\ref, which takes the one in force at the display, or write it out"
            raise ClaimError(f"'\\{name}' is ambiguous: the manuscript defines it in two ways", latex.place(), fix)
        # A macro that only prints a name stands for what the file defines under the macro's own name.
        if macro is None or (macro.is_a_name and len(name) > 1 and meaning and meaning.role is Role.DEFINITION):
            return None
        return used.setdefault(name, macro)

    latex = expanded(latex, find)
    # `\let` saves a command before the author changes it, so it comes first.
    return latex, {macro.name: macro.source for macro in sorted(used.values(), key=lambda macro: not macro.final)}
