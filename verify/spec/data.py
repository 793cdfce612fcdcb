"""Published values as a definition with one case for each: a list, the rows of a triangle, or an OEIS b-file."""

import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from verify.errors import ClaimError, Place
from verify.language import syntax
from verify.language.names import Names
from verify.language.notation.lines import FOLDED, with_line_ends
from verify.language.parser import Head, parse
from verify.language.products import MAX_DIGITS
from verify.language.snippet import Snippet
from verify.spec import document, files, keys

BFile = tuple[int, list[syntax.Node]]
"""The first index, and the values."""
Reader = Callable[[Path, Callable[[str], BFile]], BFile]


def cases(head: Head, item: document.Item, names: Names, origin: Path, read: Reader) -> list[syntax.Case]:
    """`offset` is the first n. In a triangle `column` is the first k, and a b-file fills row n from there to n."""
    table = isinstance(item, document.Table)
    given = keys.keyed(item, ("values", "file", "offset", "column"), "values: 1, 1, 2") if table else {"values": item}
    offset, column = (keys.whole_number(given[key], -1000) if key in given else 0 for key in ("offset", "column"))
    if ("values" in given) == ("file" in given) or len(head.patterns) not in (1, 2):
        raise ClaimError("data needs one or two indices, and either 'values' or 'file'", head.place)
    if "file" in given:
        path = files.beside(origin, document.text(given["file"]), given["file"].place)
        first, values = read(path, lambda text: _b_file(text, str(path)))
        offset = offset if "offset" in given else first
        rows = _triangle(values, offset - column + 1, head.place) if len(head.patterns) == 2 else [values]
    else:
        listed = given["values"]
        if len(head.patterns) == 2 and isinstance(listed, document.Listing):
            texts = [document.formulas(row) for row in listed.items]
        elif len(head.patterns) == 2:
            texts = [[line] for line in _lines(document.formula(listed))]
        else:
            texts = [document.formulas(listed)]
        rows = [
            [_value(part, names) for text in row for line in _lines(text) for part in line.split()] for row in texts
        ]
    if len(head.patterns) == 1:
        return [syntax.Case((syntax.integer(n),), value, place=head.place) for n, value in enumerate(rows[0], offset)]
    return [
        syntax.Case((syntax.integer(n), syntax.integer(k)), value, place=head.place)
        for n, row in enumerate(rows, offset)
        for k, value in enumerate(row, column)
    ]


def _lines(text: Snippet) -> list[Snippet]:
    """A line ends a value, and in a triangle a row, unless it ends in a comma or another sign."""
    text = with_line_ends(text).strip()
    breaks = {found.end() for found in re.finditer(rf"[^\s,+*/^-](?= *[\n{FOLDED}])", text.text)}
    ends = [at for at in text.top_level() if at in breaks]
    return [line for a, b in pairwise([0, *ends, len(text.text)]) if (line := text[a:b].strip()).text] or [text]


def _value(text: Snippet, names: Names) -> syntax.Node:
    if fused := re.fullmatch(r"-?[0-9]+( +-[0-9]+)+|00[0-9]", text.text):
        fix = "put commas between values, and none inside a number"
        raise ClaimError(f"'{fused[0]}' is ambiguous: one value, or not?", text.place(), fix)
    return parse(text, names)


def _b_file(text: str, path: str) -> BFile:
    first, values = 0, list[syntax.Node]()
    for number, line in enumerate(text.split("\n"), 1):
        if not line.partition("#")[0].strip():
            continue
        found = re.fullmatch(rf"\s*(-?[0-9]{{1,9}})\s+(-?[0-9]{{1,{MAX_DIGITS}}})\s*(#.*)?", line)
        if found is None or (values and int(found[1]) != first + len(values)):
            cause = f"a line of a b-file holds the next index and a value of at most {MAX_DIGITS} digits"
            raise ClaimError(cause, Place(path, number, 1))
        first = first if values else int(found[1])
        values.append(syntax.integer(int(found[2])))
    if not values:
        raise ClaimError("the b-file holds no values", Snippet.of("", path).place())
    return first, values


def _triangle(values: list[syntax.Node], width: int, place: Place) -> list[list[syntax.Node]]:
    if width < 1:
        raise ClaimError("the first row of this triangle is empty: 'column' is past 'offset'", place)
    rows: list[list[syntax.Node]] = []
    start = 0
    while start < len(values):
        rows.append(values[start : start + width + len(rows)])
        start += len(rows[-1])
    return rows
