"""YAML as text, lists and tables that know their places. Where YAML would alter a formula, this refuses."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.reader import ReaderError

from verify.errors import ClaimError, Place
from verify.language.snippet import Snippet

MAX_DEPTH = 20
QUOTE = "put the whole value in single quotes"


@dataclass(frozen=True)
class Item:
    """`source` is the item as it stands in the file, and `comment` what follows it on its last line."""

    source: Snippet
    comment: Snippet

    @property
    def place(self) -> Place:
        return self.source.place()


@dataclass(frozen=True)
class Text(Item):
    value: Snippet
    style: str | None
    in_list: bool


@dataclass(frozen=True)
class Listing(Item):
    items: tuple[Item, ...]


@dataclass(frozen=True)
class Table(Item):
    pairs: tuple[tuple[Item, Item], ...]


@lru_cache(maxsize=1024)
def read(text: str, path: str) -> Item:
    whole = Snippet.of(text, path)
    try:
        # A loader keeps the version of the last `%YAML` line that it saw, so none is used twice.
        stream = YAML(typ="base", pure=True).parse(text)
        documents = [_item(next(stream), stream, whole, 0) for e in stream if isinstance(e, events.DocumentStartEvent)]
    except ReaderError as error:
        raise ClaimError("the file holds a control character", whole.place(error.position)) from None
    except MarkedYAMLError as error:
        problem = str(error.problem)
        mark = (
            error.context_mark if error.context_mark and re.search("':'|end of stream", problem) else error.problem_mark
        )
        fix = f"if a value starts with a bracket or another sign, or holds ': ' or a backslash, {QUOTE}"
        raise ClaimError(f"this is not valid YAML: {problem}", whole.place(mark.index), fix) from None
    except (AssertionError, ValueError, OverflowError) as error:
        raise ClaimError(f"this is not valid YAML: {error}", whole.place()) from None
    documents = [item for item in documents if not is_empty(item)]
    if len(documents) > 1:
        raise ClaimError("a second YAML document starts here", documents[1].place, "give each claim its own file")
    if not documents:
        raise ClaimError("the file is empty", whole.place(), "a claim file needs a line such as 'claim: 1 + 1 = 2'")
    return documents[0]


def of(value: str | Mapping[str, Any], name: str) -> Item:
    """An item for text, or a table of texts, that came from no file."""
    source = Snippet.of(value if isinstance(value, str) else "", f"<{name}>")
    if isinstance(value, str):
        return Text(source, source[:0], source, "'", in_list=False)
    return Table(
        source, source, tuple((of(key, name), of(part, name if key == "claim" else key)) for key, part in value.items())
    )


def is_empty(item: Item) -> bool:
    return isinstance(item, Text) and not item.value.text.strip()


def _item(event: Any, stream: Iterator[Any], whole: Snippet, depth: int, in_list: bool = False) -> Item:
    start = event.start_mark.index
    if depth > MAX_DEPTH:
        raise ClaimError(f"the YAML nests deeper than the limit of {MAX_DEPTH}", whole.place(start))
    if isinstance(event, events.AliasEvent) or event.anchor:
        raise ClaimError("YAML reads this as an anchor or alias", whole.place(start), f"use 'define', or {QUOTE}")
    if event.tag:
        raise ClaimError("YAML reads this as a tag, and would drop it", whole.place(start), QUOTE)
    children = []
    last = event
    if not isinstance(event, events.ScalarEvent):
        while not isinstance(last := next(stream), events.CollectionEndEvent):
            children.append(_item(last, stream, whole, depth + 1, isinstance(event, events.SequenceStartEvent)))
    stop = last.end_mark.index
    comment = re.compile(" +#.*").match(whole.text, stop)
    source, after = whole[start:stop], whole[stop : comment.end() if comment else stop]
    if isinstance(event, events.ScalarEvent):
        return Text(source, after, _aligned(event.value, source, event.style), event.style, in_list)
    if isinstance(event, events.SequenceStartEvent):
        return Listing(source, after, tuple(children))
    return Table(source, after, tuple(zip(children[::2], children[1::2], strict=True)))


def _aligned(value: str, source: Snippet, style: str | None) -> Snippet:
    """Find each character of the value in its source, which may add quotes, indents and line breaks."""
    at = source.text.find("\n") + 1 if style in ("|", ">") else int(bool(style))
    positions = []
    for character in value:
        found = -1 if character.isspace() else source.text.find(character, at)
        positions.append(source.positions[min(max(found, at), len(source.text))])
        at = max(at, found + 1)
    return Snippet(value, source.path, source.lines, [*positions, source.positions[min(at, len(source.text))]])


def text(item: Item) -> str:
    """Text for people. Brackets are text here, and so is a `#3` that YAML would take for a comment."""
    if not isinstance(item, Text):
        if item.source.text[:1] not in "[{":
            raise ClaimError("text must stand here", item.place, QUOTE)
        return item.source.text
    kept = item.comment.text if item.style is None and re.match(r" +#\d", item.comment.text) else ""
    # An escape can name half of a surrogate pair, which no encoding can write.
    return (item.value.text + kept).strip().encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def formula(item: Item) -> Snippet:
    quoted = isinstance(item, Text) and item.style is not None
    if not quoted and re.match(r" +#(?![ #]|$|[A-Za-z]{3,}(?: |$))| +# +\\?\{.*\}", item.comment.text):
        fix = "write len(S) for the size of a set, or put a space after the # of a comment"
        raise ClaimError("YAML reads this '#' as a comment, and would drop the rest", item.comment.strip().place(), fix)
    if isinstance(item, Table) and item.source.text.startswith("{"):
        return item.source
    if not isinstance(item, Text):
        raise ClaimError("one formula must stand here", item.place, f"write word(1, 2) for a list, or {QUOTE}")
    if item.style == '"':
        for escape in re.finditer(r"\\(.)", item.source.text):
            if escape[1] not in '\\"/' and not re.match(r"u[0-9a-fA-F]{4}|n *\"$", item.source.text[escape.start(1) :]):
                cause = f"in double quotes, YAML reads '{escape.group()}' as an escape"
                raise ClaimError(cause, item.source.place(escape.start()), "use single quotes, or none")
    joined = re.search(r"\n *(- .*)", item.source.text) if item.style is None else None
    if joined and (item.in_list or re.search("[=<>]", joined[1])):
        fix = "line it up with the list if it is an item; end the line above with the '-' if it is a minus sign"
        raise ClaimError(
            "this indented '-' is ambiguous: YAML joins it to the line above", item.source.place(joined.start(1)), fix
        )
    return item.value


def formulas(item: Item) -> list[Snippet]:
    """One formula, or a list. A list in square brackets is split only at commas outside other brackets."""
    if not isinstance(item, Listing):
        return [formula(item)]
    parts = [formula(part) for part in item.items]
    if item.source.text.startswith("["):
        whole: list[Snippet] = []
        for part in parts:
            if whole and whole[-1].text.count("(") > whole[-1].text.count(")"):
                end = len(whole[-1].text)
                part = whole.pop().rewrite(end, end, ", ", part)
            whole.append(part)
        return whole
    return parts


def pairs(item: Item, example: str) -> list[tuple[Item, Item]]:
    """The entries of a table. A list of small tables is taken as one."""
    tables = item.items if isinstance(item, Listing) else (item,)
    found: list[tuple[Item, Item]] = []
    for table in tables:
        if not isinstance(table, Table):
            raise ClaimError("lines of the form 'name: value' must stand here", table.place, f"write {example}")
        found += table.pairs
    return found
