"""A copy of a manuscript with a verdict in the margin of each display.

The copy is one file, with the inputs that hold displays written in. A note is put at the start of its display, as a box
with no size that records its place on the page, and on the next run draws itself in the margin. So the pages break as
the original's do, and a display in a box or a float gets its note too.
"""

import re
from collections.abc import Mapping
from pathlib import Path

from verify.audit.result import COLOURS, Result
from verify.errors import ClaimError
from verify.language.markup import tex_text
from verify.report import displays, text
from verify.spec.manuscript.paper import Display, Paper
from verify.spec.manuscript.source import Source

SIGNATURE = "% Written by verify annotate. It is replaced by the next run, so edit the original.\n"
_GREY = "57606A"
_PREAMBLE = r"""
\RequirePackage{color}\makeatletter\newdimen\verify@room\newdimen\verify@x
\ifdefined\pdfsavepos\let\verify@save\pdfsavepos\let\verify@last\pdflastxpos
\else\let\verify@save\savepos\let\verify@last\lastxpos\fi
\protected\def\VerifyNote#1#2#3{\mathopen{\hbox to 0pt{\verify@save
\write\@auxout{\string\global\string\@namedef{verify@#1}{\the\verify@last}}
\verify@room=\oddsidemargin\if@twoside\ifdim\evensidemargin<\verify@room\verify@room=\evensidemargin\fi\fi
\advance\verify@room by\dimexpr 1in+\hoffset-14pt\relax\ifdim\verify@room>90pt\verify@room=90pt\fi
\@ifundefined{verify@#1}{\kern-\verify@room}{\verify@x=\@nameuse{verify@#1}sp\kern-\verify@x\kern8pt
\if@twocolumn\ifdim\verify@x>.5\paperwidth\kern\dimexpr\paperwidth-\verify@room-12pt\relax\fi\fi}
\smash{\vtop{\hsize=\verify@room\@parboxrestore\normalfont\sffamily\fontsize{7}{7.5}\selectfont\raggedright
\leavevmode{\color[rgb]{#2}#3\endgraf}}}\hss}}}\makeatother
""".replace("\n", "")
"""On one line, so that the copy's lines keep their numbers."""


def _note(standing: displays.Standing) -> tuple[str, str]:
    """Its colour and its TeX."""
    if isinstance(standing, str):
        return _GREY, "not checked" if standing == displays.UNCHECKED else standing
    detail = standing.witness.where() if standing.witness else standing.holds_only
    detail = f"needs {', '.join(standing.needs)}" if standing.needs else detail
    detail = tex_text(text.printable(("at " * bool(standing.witness and detail) + detail)[:70]))
    return COLOURS[standing.verdict], rf"\textbf{{{standing.verdict}}} {detail}".strip()


def _mark(number: int, standing: displays.Standing) -> str:
    colour, note = _note(standing)
    shares = ",".join(f"{int(colour[at : at + 2], 16) / 255:.2f}" for at in (0, 2, 4))
    return rf"\VerifyNote{{{number}}}{{{shares}}}{{{note}}}"


def _place(display: Display) -> int:
    """Its start, but after what must come first in a row, and inside a `split`, which must stand alone."""
    argument = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
    lead = rf"(?:\s|\\(?:label|(?:short)?intertext|noalign)\s*{argument}|\\begin\s*\{{split\}})*"
    found = re.compile(lead).match(display.source.text, *display.span)
    return found.end() if found else display.span[0]


def annotated(paper: Paper, results: Mapping[Path, Result]) -> str:
    edits: dict[Path, dict[tuple[int, int], str]] = {source.path: {} for source in paper.sources}
    for number, (display, standing) in enumerate(displays.standings(paper, results)):
        edits[display.file][_place(display), _place(display)] = _mark(number, standing)
    opened = [(x, found) for x in paper.sources if (found := re.search(r"\\begin\s*\{document\}", x.text))]
    if not opened:
        raise ClaimError(f"{paper.path.name} has no \\begin{{document}}", fix="name the paper's main file")
    source, found = opened[0]
    edits[source.path][found.start(), found.start()] = _PREAMBLE

    def rewritten(source: Source, whole: bool = True) -> str:
        own = dict(edits[source.path])
        for each in paper.inputs:
            if (
                each.source is source
                and (inner := rewritten(each.target, each.command != "subfile")) != each.target.written
            ):
                page = "\\clearpage " * (each.command == "include")
                own[each.span] = page + inner.removesuffix("\n") + "\n" + page + "\\relax "
        if not own:
            return source.written
        body = re.search(r"\\begin\s*\{document\}(.*)\\end\s*\{document\}", source.text, re.DOTALL)
        at, stop = body.span(1) if body and not whole else (0, len(source.written))
        ending = re.search(r"\\endinput(?![A-Za-z])", source.text)
        parts = []
        for (start, end), new in sorted(own.items()):
            if start >= at:
                parts += [source.written[at:start], new]
                at = end
        return "".join(parts) + source.written[at : min(stop, ending.start()) if ending else stop]

    # The copy is UTF-8, whatever the original was.
    copy = re.sub(r"\[[^\[\]]*\](?=\s*\{inputenc\})", "[utf8]", rewritten(paper.sources[0]))
    return copy.removesuffix("\n") + "\n" + SIGNATURE


def write(paper: Paper, results: Mapping[Path, Result], target: Path) -> None:
    check_target(paper, target)
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(annotated(paper, results), encoding="utf-8")


def check_target(paper: Paper, target: Path) -> None:
    if target.exists():
        if any(target.samefile(source.path) for source in paper.sources):
            raise ClaimError(f"{target} is part of the manuscript, which is never changed", fix="choose another --out")
        if target.is_dir() or SIGNATURE.strip().encode() not in target.read_bytes():
            raise ClaimError(f"{target} is no annotated copy, so it is not replaced", fix="choose another --out")
