"""The report as HTML, Markdown and LaTeX. Each template escapes every value, unless it is marked as made here."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from verify.language import markup
from verify.language.layout import Box
from verify.language.shortening import shortened
from verify.report import displays, drawings, proofs, text
from verify.report.contents import Contents
from verify.spec.limits import WAYS


def _markdown(value: str) -> str:
    escaped = re.sub(
        r"[\\`*_\[\]|~$#@!]|(?<=\w):(?=\w|//)|(?<=www)\.", lambda found: "\\" + found.group(), " ".join(value.split())
    )
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


_ESCAPES: dict[str, Callable[[str], str]] = {"html": escape, "md": _markdown, "tex": markup.tex_text}


def _html_formula(box: Box) -> Markup:
    return Markup(
        "<wbr>".join(f'<math displaystyle="true">{markup.mathml(piece)}</math>' for piece in markup.pieces(box))
    )


def _tex_formula(box: Box) -> Markup:
    return Markup("\\allowbreak\n".join(f"\\piece{{{markup.latex(piece)}}}" for piece in markup.pieces(box)))


def _raised(value: str) -> Markup:
    """A value in the claim language, with its whole exponents raised."""
    parts = re.split(r"\^(-?[0-9]+)", text.printable(shortened(value, 1500)))
    return Markup().join(Markup("<sup>{}</sup>").format(part) if at % 2 else part for at, part in enumerate(parts))


def escaped(form: str, value: object) -> str:
    return value if isinstance(value, Markup) else _ESCAPES[form](text.printable(str(value)))


def render(form: str, contents: Contents, about: Mapping[str, Any]) -> str:
    # LaTeX is full of braces, so its template has other delimiters.
    delimiters = ("<%", "%>", "<<", ">>", "<#", "#>") if form == "tex" else ("{%", "%}", "{{", "}}", "{#", "#}")
    environment = Environment(
        *delimiters,
        loader=PackageLoader(__package__),
        finalize=lambda value: escaped(form, value),
        undefined=StrictUndefined,
    )
    environment.trim_blocks = environment.lstrip_blocks = environment.keep_trailing_newline = True
    environment.filters |= {
        "formula": _tex_formula if form == "tex" else _html_formula,
        "raised": _raised,
        "made": Markup,
    }
    entries = contents.in_order
    return environment.get_template(f"report.{form}.jinja").render(
        about=about,
        manuscripts=about.get("manuscripts", []),
        title="; ".join(filter(None, (each["title"] for each in about.get("manuscripts", [])))),
        displays=displays,
        copies=contents.copies,
        entries=entries,
        results=contents.results,
        findings=sorted((entry for entry in entries if entry.finding), key=lambda entry: entry.finding),
        troubles=[entry for entry in entries if not entry.result.as_expected and not entry.result.witness],
        ways=WAYS,
        text=text,
        proofs=proofs,
        drawings=drawings,
    )
