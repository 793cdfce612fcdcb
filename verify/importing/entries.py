"""Writes a file's keys as YAML, and brings a file up to date without losing its user's edits.

Three versions meet: what the last import wrote, what this one would write, and the file. A key follows the import only
while the file has it as the last import left it. The file is changed line by line, so comments and layout stay.
"""

import re
from collections.abc import Mapping

from verify.errors import ClaimError
from verify.spec import document

Entries = dict[str, "str | dict[str, str]"]


def _scalar(text: str, indent: str) -> str:
    text = re.sub(r"[^\n -~\xa1-\u2027\u2030-\ud7ff\U00010000-\U0010ffff]", " ", text).strip()
    if "\n" in text:
        return "|-" + "".join(f"\n{indent}  {line.strip()}" for line in text.split("\n"))
    if re.fullmatch(r"[\w$\\].*", text) and not re.search(r": | #|:$", text):
        return text
    return "'" + text.replace("'", "''") + "'"


def as_yaml(entries: Mapping[str, str | Mapping[str, str]], indent: str = "") -> str:
    return "".join(
        f"{indent}{key}: {_scalar(value, indent)}\n"
        if isinstance(value, str)
        else f"{indent}{key}:\n{as_yaml(value, indent + '  ')}"
        for key, value in entries.items()
    )


def _pairs(item: document.Item) -> dict[str, tuple[document.Item, document.Item]]:
    pairs = item.pairs if isinstance(item, document.Table) else ()
    return {"".join(key.source.text.strip("'\"").split()): (key, value) for key, value in pairs}


def _said(item: document.Item) -> object:
    """What an item holds, whatever its layout is."""
    if isinstance(item, document.Table):
        return {name: _said(value) for name, (_, value) in _pairs(item).items()}
    return " ".join((item.value if isinstance(item, document.Text) else item.source).text.split())


def _last_line(key: document.Item, value: document.Item) -> int:
    if isinstance(value, document.Table) and value.pairs and not value.source.text.startswith("{"):
        return _last_line(*value.pairs[-1])
    if document.is_empty(value):
        return key.place.line
    return value.source.place(max(0, len(value.source.text.rstrip()) - 1)).line


def merged(text: str, old: str, new: str, path: str) -> str:
    """`text` is the file, which may have been edited since it was `old`."""
    if text == old:
        return new
    lines, fresh = text.removesuffix("\n").split("\n"), new.split("\n")
    edits: list[tuple[int, int, list[str]]] = []

    def merge(ours: document.Item, before: document.Item | None, after: document.Item, end: int, indent: int) -> None:
        own, earlier, later = _pairs(ours), _pairs(before) if before else {}, _pairs(after)
        for name in {**earlier, **later}:
            kept, was, will = (_said(each[name][1]) if name in each else None for each in (own, earlier, later))
            block = []
            if name in later:
                start = later[name][0].place
                rows = fresh[start.line - 1 : _last_line(*later[name])]
                block = [" " * indent + row[start.column - 1 :] for row in rows]
            if was == will or kept == will:
                continue
            if name not in own:
                edits.append((end, end, block if name not in earlier else []))
            elif (
                isinstance(kept, dict)
                and kept
                and name in later
                and isinstance(will, dict | str)
                and (isinstance(will, dict) or not will)
            ):
                key, value = own[name]
                if value.source.text.startswith("{"):
                    raise ClaimError(
                        "a table in braces cannot be brought up to date", key.place, "give each entry a line"
                    )
                column = next(iter(_pairs(value).values()))[0].place.column
                merge(
                    value,
                    earlier[name][1] if name in earlier else None,
                    later[name][1],
                    _last_line(key, value),
                    column - 1,
                )
            elif kept == was:
                key, value = own[name]
                comment = value.comment.text if len(block) == 1 else ""
                edits.append((key.place.line - 1, _last_line(key, value), [row + comment for row in block]))

    root = document.read(text, path)
    if not isinstance(root, document.Table) or root.source.text.startswith("{"):
        raise ClaimError("the file does not hold lines of the form 'key: value'", root.place)
    merge(root, document.read(old, path) if old else None, document.read(new, path), len(lines), root.place.column - 1)
    for _, (start, stop, block) in sorted(enumerate(edits), key=lambda each: (each[1][:2], each[0]), reverse=True):
        lines[start:stop] = block
    return "\n".join(lines) + "\n" if edits else text
