"""Reads a paper, through its `\\input` files, as a list of displays with the macros in force at each."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from verify.errors import ClaimError, Place
from verify.language.notation import MAX_LENGTH
from verify.language.notation.latex.commands import ACCENTS, FONTS
from verify.language.notation.latex.scanner import argument_span
from verify.language.snippet import Snippet
from verify.spec.manuscript.macros import DEFINERS, Macro, Macros, definition
from verify.spec.manuscript.rows import equation_spans
from verify.spec.manuscript.source import SUFFIXES, Source, read_source

MAX_FILES = 200
CONTEXT = 1500
"""The most characters of text that are kept on each side of a display."""
SEVERAL = ("align", "gather", "eqnarray", "flalign", "alignat", "IEEEeqnarray")
_DISPLAY = rf"\\begin\s*\{{(?P<display>(?:{'|'.join(SEVERAL)}|equation|multline|displaymath|dmath)\*?)\}}|\\\[|\$\$"
_OPENS = re.compile(_DISPLAY)
_MARK = re.compile(
    rf"{_DISPLAY}|\\(?P<edge>begin|end)\s*\{{(?P<environment>[^{{}}]*)\}}|\\(?P<definer>{DEFINERS})(?![A-Za-z])"
    r"|\\(?P<command>[A-Za-z]+)|\\.|[{}]|(?P<inline>\$(?:[^$\\]|\\.){1,2000}\$)",
    re.DOTALL,
)
_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}")
_BREAK = re.compile(rf"{_DISPLAY}|\\(?:begin|end)\b|\\(?:sub)*section\b")


@dataclass(frozen=True)
class Display:
    """One equation, or one chain of equalities over several rows."""

    labels: tuple[str, ...]
    section: str
    """The title of the nearest heading above, as plain text."""
    environment: str
    """Such as `align*`, `\\[` or `$$`."""
    source: Source = field(repr=False)
    span: tuple[int, int]
    """Its offsets in `source.written`."""
    whole: tuple[int, int]
    """The offsets of its environment, from `\\begin` to `\\end`, which it may share with other displays."""
    macros: Macros = field(repr=False)
    before: str
    """The TeX since the last display, heading or start of a theorem."""
    after: str
    """The TeX up to the next display, environment, heading or paragraph."""
    theorem: str
    """The innermost environment around it, such as `lemma` or `proof`, if any."""
    hypotheses: str
    """The TeX from the start of that environment to its first display."""
    proves: str
    """The same for the environment before that one, which in a proof is the statement that it proves."""

    @property
    def label(self) -> str | None:
        return self.labels[0] if self.labels else None

    @property
    def file(self) -> Path:
        return self.source.path

    @property
    def line(self) -> int:
        """That of its `\\begin`, or of its first row if it is not the first in its environment."""
        start = (
            self.span[0] + len(self.source.text[slice(*self.span)]) - len(self.source.text[slice(*self.span)].lstrip())
        )
        return self.source.line(start if "\\\\" in self.source.text[self.whole[0] : self.span[0]] else self.whole[0])

    @property
    def tex(self) -> str:
        """As the author wrote it, without comments and labels."""
        lines = (line.strip() for line in _LABEL.sub("", self.source.text[slice(*self.span)]).split("\n"))
        return "\n".join(filter(None, lines))

    def snippet(self) -> Snippet:
        if self.span[1] - self.span[0] > MAX_LENGTH:
            place = Place(str(self.file), self.line, 1)
            raise ClaimError(f"this formula is longer than the limit of {MAX_LENGTH} characters", place)
        return self.source.snippet(*self.span)


@dataclass(frozen=True)
class Input:
    """An `\\input`, `\\include` or `\\subfile`, at these offsets of its source."""

    command: str
    source: Source
    span: tuple[int, int]
    target: Source


@dataclass(frozen=True)
class Paper:
    path: Path
    title: str
    displays: tuple[Display, ...]
    macros: Macros
    """Those in force at its end."""
    redefined: frozenset[str]
    """The macros that mean different things at different displays."""
    sources: tuple[Source, ...] = field(repr=False)
    missing: tuple[str, ...]
    """What `\\input` names, but is not there."""
    inline: tuple[str, ...] = field(repr=False)
    """The formulas in its running text."""
    inputs: tuple[Input, ...] = field(repr=False)

    @cached_property
    def _by_tex(self) -> dict[str, list[Display]]:
        found: dict[str, list[Display]] = {}
        for display in self.displays:
            found.setdefault(_squeezed(display.tex), []).append(display)
        return found

    def showing(self, tex: str) -> list[Display]:
        """The displays that hold this TeX, apart from its spaces."""
        return self._by_tex.get(_squeezed(tex), [])

    @cached_property
    def overloaded(self) -> frozenset[str]:
        """The letters that it writes in more than one font or accent."""
        marks = {**ACCENTS, **FONTS}
        text = " ".join((*self.inline, *(each.tex for each in self.displays)))
        text += " ".join(
            self.macros[name].body for name in set(re.findall(r"\\([A-Za-z]+)", text)) & self.macros.keys()
        )
        found = re.findall(rf"(?:\\({'|'.join(marks)})(?![A-Za-z])[\s{{]*)?(\\[A-Za-z]+|[A-Za-z])", text)
        spellings = [letter.lstrip("\\") for _, letter in {(marks.get(mark), letter) for mark, letter in found}]
        return frozenset(letter for letter in spellings if spellings.count(letter) > 1)


def _squeezed(tex: str) -> str:
    return "".join(tex.split())


_READ: dict[Path, Paper] = {}


def read(path: Path) -> Paper:
    """The files are read afresh on every call. They are taken apart again only if one has changed."""
    if path.suffix.lower() not in SUFFIXES:
        raise ClaimError(f"{path.name} is not a TeX file: its name does not end in .tex")
    earlier = _READ.get(path)
    if (
        earlier
        and earlier.sources
        and all(x.path.is_file() and read_source(x.path).digest == x.digest for x in earlier.sources)
    ) and not any(_beside(path.parent, name, ".tex") for name in earlier.missing):
        return earlier
    _READ.clear()
    walk = _Walk(path.parent)
    walk.enter(path)
    bodies = {(name, macro.body) for table in walk.tables() for name, macro in table.items()}
    redefined = frozenset(name for name, body in bodies if name not in walk.macros or walk.macros[name].body != body)
    sources, displays = tuple(walk.sources.values()), tuple(walk.displays)
    paper = Paper(
        path,
        walk.title,
        displays,
        walk.macros,
        redefined,
        sources,
        tuple(walk.missing),
        tuple(walk.inline),
        tuple(walk.inputs),
    )
    return _READ.setdefault(path, paper)


def plain_text(tex: str) -> str:
    """Running text without its markup. Formulas stay as they are."""
    from pylatexenc.latex2text import LatexNodes2Text

    try:
        return " ".join(LatexNodes2Text(math_mode="verbatim").latex_to_text(_LABEL.sub("", tex)).split())
    except (LookupError, AttributeError, TypeError, ValueError, RecursionError):
        return " ".join(tex.split())


def _beside(folder: Path, name: str, suffix: str) -> Path | None:
    try:
        paths = (folder / (name + suffix), folder / name)
        return next((path for path in paths if path.suffix.lower() in SUFFIXES and path.is_file()), None)
    except (OSError, ValueError):
        return None


@dataclass
class _Group:
    """A pair of braces or an environment. A macro that is changed inside is the old one again after it."""

    name: str
    macros: Macros
    source: Source
    start: int
    follows: str
    hypotheses: str | None = None


class _Walk:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.title = self.section = ""
        self.macros: Mapping[str, Macro] = {}
        self.sources: dict[Path, Source] = {}
        self.displays: list[Display] = []
        self.missing: list[str] = []
        self.inline: list[str] = []
        self.inputs: list[Input] = []
        self._groups: list[_Group] = []
        self._open: list[Path] = []
        self._entered = 0
        self._last_hypotheses = ""

    def tables(self) -> list[Macros]:
        return list({id(display.macros): display.macros for display in self.displays}.values())

    def enter(self, path: Path) -> None:
        source = self.sources.setdefault(path.resolve(), read_source(path))
        self._open.append(path.resolve())
        text, at, prose = source.text, 0, 0
        while mark := _MARK.search(text, at):
            at, command = mark.end(), mark["command"]
            alias = self.macros.get(command or "")
            if opener := _OPENS.fullmatch(alias.body.strip() if alias and len(alias.delimiters) == 1 else mark[0]):
                at = prose = self._display(source, mark, opener, prose)
            elif command == "endinput" or (mark["edge"], mark["environment"]) == ("end", "document"):
                break
            elif mark["definer"]:
                macro, at = definition(text, mark.start(), mark["definer"], self.macros)
                self.macros = {**self.macros, macro.name: macro} if macro else self.macros
            elif command in ("newenvironment", "renewenvironment"):
                for _ in range(3):
                    at = _argument(text, at)[1]
            elif command in ("input", "include", "subfile", "usepackage", "RequirePackage"):
                at = self._input(source, mark)
            elif command in ("title", "chapter", "section", "subsection", "subsubsection"):
                heading, at = _argument(text, at)
                self.title, self.section = (
                    (plain_text(heading), "") if command == "title" else (self.title, plain_text(heading))
                )
                prose = at
            elif mark["inline"]:
                self.inline.append(mark[0])
            elif self._nest(source, mark):
                prose = at
        self._open.pop()

    def _nest(self, source: Source, mark: re.Match[str]) -> bool:
        """Whether the mark starts or ends a theorem or the like."""
        name = mark["environment"] or "{"
        if mark[0] == "{" or mark["edge"] == "begin":
            self._groups.append(_Group(name, self.macros, source, mark.end(), self._last_hypotheses))
        elif (mark[0] == "}" or mark["edge"]) and self._groups and self._groups[-1].name == name:
            outer = (group := self._groups.pop()).macros
            if name not in _LAYOUTS and group.source is source:
                self._last_hypotheses = (group.hypotheses or source.text[group.start : mark.start()])[:CONTEXT]
            self.macros = self.macros if outer is self.macros else {**self.macros, **outer}
        return bool(mark["edge"]) and name not in _LAYOUTS

    def _input(self, source: Source, mark: re.Match[str]) -> int:
        bare = re.compile(r" +([^\s{}\\]+)").match(source.text, mark.end())
        names, at = (bare[1], bare.end()) if bare else _argument(source.text, mark.end())
        package = mark["command"].lower().endswith("package")
        for name in map(str.strip, names.split(",") if package else [names]):
            path = _beside(self.folder, name, ".sty" if package else ".tex") or _beside(
                source.path.parent, name, ".tex" * (not package)
            )
            place = Place(str(source.path), source.line(mark.start()), 1)
            if path is None:
                self.missing += [] if package else [name]
            elif package and path.resolve() in self.sources:
                continue
            elif path.resolve() in self._open:
                raise ClaimError(f"{path.name} inputs itself", place)
            elif self._entered >= MAX_FILES:
                raise ClaimError(f"there are more inputs than the limit of {MAX_FILES}", place)
            else:
                self._entered += 1
                self.enter(path)
                if not package:
                    self.inputs.append(Input(mark["command"], source, (mark.start(), at), self.sources[path.resolve()]))
        return at

    def _display(self, source: Source, mark: re.Match[str], opener: re.Match[str], prose: int) -> int:
        text, kind = source.text, opener["display"] or opener[0]
        closing = (
            rf"\\end\s*\{{{re.escape(kind)}\}}" if opener["display"] else r"(?<!\\)\\\]" if kind == "\\[" else r"\$\$"
        )
        aliases = [
            rf"\\{re.escape(x.name)}(?![A-Za-z])" for x in self.macros.values() if re.fullmatch(closing, x.body.strip())
        ]
        closer = re.compile("|".join([closing, *aliases])).search(text, mark.end())
        if closer is None:
            return mark.end()
        start = _argument(text, mark.end())[1] if kind.startswith(("alignat", "IEEE")) else mark.end()
        body, before = text[start : closer.start()], text[max(prose, mark.start() - CONTEXT) : mark.start()]
        ahead = text[closer.end() : closer.end() + CONTEXT]
        # A line that held only a comment ends no paragraph.
        paragraph = re.search(r"\n *\n", source.written[closer.end() : closer.end() + CONTEXT])
        after = ahead[: min(found.start() if found else len(ahead) for found in (paragraph, _BREAK.search(ahead)))]
        theorem = next((group for group in reversed(self._groups) if group.name not in _LAYOUTS), None)
        if theorem and theorem.name != "document" and theorem.hypotheses is None:
            theorem.hypotheses = text[theorem.start : mark.start()][:CONTEXT] if theorem.source is source else ""
        for first, last in equation_spans(body) if kind.rstrip("*") in SEVERAL else [(0, len(body))]:
            display = Display(
                labels=tuple(label.strip() for label in _LABEL.findall(body[first:last])),
                section=self.section,
                environment=kind,
                source=source,
                span=(start + first, start + last),
                whole=(mark.start(), closer.end()),
                macros=self.macros,
                before=" ".join(before.split()),
                after=" ".join(after.split()),
                theorem=theorem.name if theorem and theorem.name != "document" else "",
                hypotheses=" ".join((theorem.hypotheses or "").split()) if theorem else "",
                proves=" ".join(theorem.follows.split()) if theorem else "",
            )
            self.displays.append(display)
        return closer.end()


_LAYOUTS = {"{", "subequations", "center", "itemize", "enumerate", "description", "small", "footnotesize", "minipage"}


def _argument(text: str, at: int) -> tuple[str, int]:
    """The next argument that is not optional, and where the text goes on."""
    options = re.compile(r"\*?(?:\s*\[[^\[\]]*\])*").match(text, at)
    span = argument_span(text, options.end() if options else at)
    return (text[span[0] : span[1]], span[2]) if span else ("", at)
