"""Cuts the body of an `align` into its separate equations. Rows that may belong together stay together."""

import re

_NESTING = re.compile(
    r"\\\\\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?|\\(?:begin|end|left|right)(?![A-Za-z])|\\.|[{}]", re.DOTALL
)
_RELATION = (
    r"(?:[:]?=|[<>]|\\(?:[lg]eq?(?:slant)?|neq?|equiv|coloneqq?|to|rightarrow|(?:over|under)set|stackrel)(?![A-Za-z]))"
)
_OPERATOR = r"(?:[-+*/]|\\(?:times|cdot|[LR][a-z]+arrow|iff|implies)(?![A-Za-z]))"
_UNSEEN = re.compile(
    r"\\(?:label|tag|(?:short)?intertext)\*?\{(?:[^{}]|\{[^{}]*\})*\}|\\(?:nonumber|notag|q?quad)\b|\\[,;:! ]|\{\}"
)


def equation_spans(body: str) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    for start, stop in _rows(body):
        if spans and not _starts_anew(body[slice(*spans[-1])], body[start:stop]):
            start = spans.pop()[0]
        spans.append((start, stop))
    return spans


def _rows(body: str) -> list[tuple[int, int]]:
    rows, start, depth = [], 0, 0
    for mark in _NESTING.finditer(body):
        depth += (mark[0] in ("{", "\\begin", "\\left")) - (mark[0] in ("}", "\\end", "\\right"))
        if depth == 0 and mark[0].startswith("\\\\"):
            rows.append((start, mark.start()))
            start = mark.end()
    return [*rows, (start, len(body))]


def _outside_braces(row: str) -> str:
    shown = _UNSEEN.sub("", row)
    for _ in range(50):
        shown, count = re.subn(r"(?<!\\)\{[^{}]*\}", "()", shown)
        if not count:
            break
    return shown.strip()


def _starts_anew(earlier: str, row: str) -> bool:
    before, this = _outside_braces(earlier), _outside_braces(row)
    first = this.lstrip("& \n")
    if not (re.search(_RELATION, before) and re.search(_RELATION, this)):
        return False
    if re.search(f"(?:{_RELATION}|{_OPERATOR})[&\\s]*$", before) or re.match(
        rf"{_RELATION}|\\(?:text|mbox|forall)\b", first
    ):
        return False
    if this.startswith("&") and not before.startswith("&"):
        return False
    aligned = "&" in this.lstrip("&")
    if re.match(_OPERATOR, first) and not (first.startswith("-") and aligned):
        return False
    # A row such as `n \ge 1` may be a condition.
    return aligned or "\\label" in row or bool(re.search(r"=(?!.*dots)", this))
