"""Published values as a definition with one case for each: a list, the rows of a triangle, or an OEIS b-file."""

import re
from collections.abc import Callable
from pathlib import Path

from verify.errors import ClaimError, Place
from verify.language import syntax as s
from verify.language.names import Names
from verify.language.parser import Head, parse
from verify.language.products import MAX_DIGITS
from verify.language.snippet import Snippet
from verify.spec import document, files, keys

BFile = tuple[int, list[s.Node]]
"""The first index, and the values."""
Reader = Callable[[Path, Callable[[str], BFile]], BFile]


def cases(head: Head, item: document.Item, names: Names, origin: Path, read: Reader) -> list[s.Case]:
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
        lines = listed.items if len(head.patterns) == 2 and isinstance(listed, document.Listing) else [listed]
        rows = [[parse(part, names) for text in document.formulas(line) for part in text.split()] for line in lines]
    if len(head.patterns) == 1:
        return [s.Case((s.integer(n),), value, place=head.place) for n, value in enumerate(rows[0], offset)]
    return [
        s.Case((s.integer(n), s.integer(k)), value, place=head.place)
        for n, row in enumerate(rows, offset)
        for k, value in enumerate(row, column)
    ]


def _b_file(text: str, path: str) -> BFile:
    first, values = 0, list[s.Node]()
    for number, line in enumerate(text.split("\n"), 1):
        if not line.partition("#")[0].strip():
            continue
        found = re.fullmatch(rf"\s*(-?[0-9]{{1,9}})\s+(-?[0-9]{{1,{MAX_DIGITS}}})\s*(#.*)?", line)
        if found is None or (values and int(found[1]) != first + len(values)):
            cause = f"a line of a b-file holds the next index and a value of at most {MAX_DIGITS} digits"
            raise ClaimError(cause, Place(path, number, 1))
        first = first if values else int(found[1])
        values.append(s.integer(int(found[2])))
    if not values:
        raise ClaimError("the b-file holds no values", Snippet.of("", path).place())
    return first, values


def _triangle(values: list[s.Node], width: int, place: Place) -> list[list[s.Node]]:
    if width < 1:
        raise ClaimError("the first row of this triangle is empty: 'column' is past 'offset'", place)
    rows: list[list[s.Node]] = []
    start = 0
    while start < len(values):
        rows.append(values[start : start + width + len(rows)])
        start += len(rows[-1])
    return rows
