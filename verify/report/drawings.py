"""The report's pictures, as inline SVG. Colours come from the page's style sheet."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from verify.report.contents import Entry
from verify.report.text import is_lemma, printable

GLYPHS = {"proved": "✓", "checked": "○", "refuted": "✗", "inconclusive": "?", "error": "!"}
"""So that a verdict can be read without colour."""

STEP = 46


def _element(tag: str, *content: str, **attributes: Any) -> Markup:
    pairs = (
        (name.rstrip("_").replace("_", "-"), f"{value:.1f}" if isinstance(value, float) else value)
        for name, value in attributes.items()
    )
    return Markup("<{0}{1}>{2}</{0}>").format(
        tag, Markup().join(Markup(' {}="{}"').format(*pair) for pair in pairs), Markup().join(content)
    )


def _svg(width: float, height: float, label: str, parts: Iterable[str]) -> Markup:
    return _element(
        "svg", *parts, viewBox=f"0 0 {width:.0f} {height:.0f}", width=round(width), role="img", aria_label=label
    )


def _label(x: float, y: float, text: str, style: str = "") -> Markup:
    """An index in square brackets is lowered."""
    stem, bracket, index = printable(text).partition("[")
    lowered = (
        [_element("tspan", index[:-1], dy=4, class_="index")]
        if bracket and index.count("]") == 1 and index.endswith("]")
        else []
    )
    return _element("text", *([stem, *lowered] if lowered else [printable(text)]), x=x, y=y, class_=style)


def forest(
    parents: Mapping[int, int | None], labels: Sequence[str] = (), order: Mapping[int, int] | None = None, new: int = -1
) -> Markup:
    """Leaves stand side by side, and each parent above the middle of its children."""
    places: dict[int, tuple[float, float]] = {}
    spacing, leaves = STEP + 14 * bool(labels), 0

    def place(vertex: int, depth: int) -> float:
        nonlocal leaves
        children = sorted((v for v in parents if parents[v] == vertex), key=lambda v: (order or {}).get(v, v))
        below = [place(child, depth + 1) for child in children]
        leaves += not below
        places[vertex] = (below[0] + below[-1]) / 2 if below else 18 + spacing * (leaves - 1), 18 + STEP * depth
        return places[vertex][0]

    for root in sorted(v for v in parents if parents[v] is None):
        place(root, 0)
    edges = [(places[v], places[above]) for v, above in parents.items() if above is not None]
    parts = [_element("line", x1=x, y1=y, x2=u, y2=w) for (x, y), (u, w) in edges]
    for vertex, (x, y) in places.items():
        parts += [
            _element("circle", cx=x, cy=y, r=12, class_="new" if vertex == new else ""),
            _label(x, y + 5, str(vertex)),
        ]
        parts += [_label(x + 15, y + 4, labels[vertex], "label start")] if labels else []
    width, height = (max(point[axis] for point in places.values()) + 18 for axis in (0, 1))
    return _svg(width + 30 * bool(labels), height, "a forest of increasing trees", parts)


def word(entries: Sequence[int], gaps: Sequence[str], labels: Sequence[str]) -> Markup:
    """Each entry at its own height, between the zeros of the padding. A gap's label stands between two entries."""
    padded, low, high = [0, *entries, 0], min(0, *entries), max(0, *entries)
    unit = min(16, 130 / max(1, high - low))
    points = [(16 + 34 * at, 16 + unit * (high - entry)) for at, entry in enumerate(padded)]
    base = 16 + unit * (high - low) + 32
    parts = [_element("polyline", points=" ".join(f"{x},{y:.1f}" for x, y in points))]
    for at, ((x, y), entry) in enumerate(zip(points, padded, strict=True)):
        style = "padding" if at in (0, len(padded) - 1) else ""
        parts += [_element("circle", cx=x, cy=y, r=11, class_=style), _label(x, y + 5, str(entry), style)]
    parts += [_label(points[at][0] + 17, base, text, "label") for at, text in enumerate(gaps)]
    parts += [_label(points[at][0], base, text, "label") for at, text in enumerate(labels, 1)]
    return _svg(points[-1][0] + 18, base + 8 if gaps or labels else base - 16, "a word", parts)


def picture(stored: Mapping[str, Any]) -> list[tuple[Markup, str]]:
    """One drawing with its caption, or one for each step of Phi."""
    if stored["kind"] == "word":
        return [(word(stored["entries"], stored["gaps"], stored["labels"]), stored["caption"])]
    parents = dict(enumerate(stored["parents"], 1))
    if stored["kind"] == "tree":
        return [
            (forest({0: None, **parents}, stored["labels"], dict(enumerate(stored["positions"], 1))), stored["caption"])
        ]
    frames = []
    for k, step in enumerate(stored["steps"], 1):
        present = {v: parents[v] if parents[v] in step["vertices"] else None for v in step["vertices"]}
        among = f" from M = {{{', '.join(map(str, step['M']))}}}" if step["M"] else ""
        frames.append((forest(present, new=step["i"]), f"step {k}: {step['i']}{among}"))
    return [*frames, (forest({0: None, **parents}, new=0), "the root 0 is added")]


def errors(values: Sequence[float]) -> Markup:
    """log10 of the error against the order of truncation."""
    left, width, height, last = 44, 270, 120, max(1, len(values) - 1)
    top, bottom = max(0, *values), min(-50, *values)

    def point(order: float, value: float) -> tuple[float, float]:
        return left + width * order / last, 10 + height * (top - value) / (top - bottom)

    parts = []
    for value in (0, -25, -50):
        y = point(0, value)[1]
        parts += [
            _element("line", x1=left, y1=y, x2=left + width, y2=y, class_="grid"),
            _label(left - 5, y + 4, f"1e{value}" if value else "1", "small end"),
        ]
    parts += [_label(point(order, 0)[0], height + 26, str(order), "small") for order in sorted({0, last // 2, last})]
    parts += [
        _element("circle", cx=(at := point(order, value))[0], cy=at[1], r=2.2, class_="dot")
        for order, value in enumerate(values)
    ]
    return _svg(
        left + width + 12,
        height + 46,
        "the numeric error against the order",
        [*parts, _label(left + width / 2, height + 41, "order of truncation", "small")],
    )


Sources = Mapping[Entry, Sequence[Entry]]


def _components(entries: Sequence[Entry], sources: Sources) -> list[list[Entry]]:
    group = {entry: [entry] for entry in entries}
    for entry in entries:
        for other in sources[entry]:
            if group[other] is not group[entry]:
                merged = group[entry] + group[other]
                group |= dict.fromkeys(merged, merged)
    distinct = {id(members): members for members in group.values() if len(members) > 1}
    return [[entry for entry in entries if entry in members] for members in distinct.values()]


def _reached(entry: Entry, through: Callable[[Entry], bool]) -> list[Entry]:
    """Its premises, and those of each premise that passes the test."""
    found = list(entry.premises)
    for each in found:
        found += [premise for premise in each.premises if premise not in found] if through(each) else []
    return found


def graphs(entries: Sequence[Entry], lemmas: bool = True) -> list[Markup]:
    """One drawing for each set of claims that `from` and `corrects` connect. Arrows run from left to right.

    Without `lemmas`, an arrow may pass through those that the audit adds, and one that others imply is left out.
    """
    sources = {entry: list(entry.premises) for entry in entries if lemmas or not is_lemma(entry.result)}
    for entry in () if lemmas else sources:
        nearest = [x for x in _reached(entry, lambda each: each not in sources) if x in sources]
        implied = {x for each in nearest for x in _reached(each, lambda _: True)}
        sources[entry] = [each for each in nearest if each not in implied]
    for entry, own in sources.items():
        own += [entry.corrects] if entry.corrects and entry.corrects in sources else []
    return [_graph(members, sources) for members in _components(list(sources), sources)]


def lemma_count(entry: Entry) -> int:
    return sum(is_lemma(each.result) for each in _reached(entry, lambda _: True))


def _graph(entries: list[Entry], sources: Sources) -> Markup:
    column = dict.fromkeys(entries, 0)
    for _ in entries:
        column = {entry: max((column[source] + 1 for source in sources[entry]), default=0) for entry in entries}
    for entry in entries:
        if not sources[entry]:
            column[entry] = min(column[user] for user in entries if entry in sources[user]) - 1
    names = {
        entry: f"{GLYPHS[entry.result.verdict]} {printable(entry.result.id.rpartition('/')[2])[:40]}"
        for entry in entries
    }
    # An arrow that skips a column gets a lane of its own there, which all arrows from its source share.
    places: dict[tuple[Entry, int], tuple[float, float, float]] = {}
    x, parts = 2.0, []
    for number in sorted(set(column.values())):
        members = [entry for entry in entries if column[entry] == number]
        passing = [
            e for e in entries if column[e] < number and any(e in sources[u] and column[u] > number for u in entries)
        ]
        feeding = {
            e: [s for s in ([e] if e in passing else sources[e]) if (s, number - 1) in places]
            for e in members + passing
        }
        width, y = 16 + 6.9 * max(len(names[entry]) for entry in members), 3.0
        for entry in sorted(
            feeding, key=lambda e: sum(places[s, number - 1][1] for s in feeding[e]) / max(1, len(feeding[e]))
        ):
            height = 36 if entry in members else 12
            places[entry, number], y = (x, y + height / 2, width), y + height
            for source in feeding[entry]:
                start, end = places[source, number - 1], places[entry, number]
                x1, x2 = start[0] + start[2], x - 7 * (entry in members)
                y1, y2 = f"{start[1]:.0f}", f"{end[1]:.0f}"
                curve = f"M{x1:.0f},{y1} C{x1 + 28:.0f},{y1} {x2 - 28:.0f},{y2} {x2:.0f},{y2}"
                parts.append(
                    _element(
                        "path",
                        d=curve + f" h{width:.0f}" * (entry in passing),
                        class_="corrects" if source is entry.corrects else "from",
                    )
                )
                parts += [_element("path", d=f"M{x:.0f},{end[1]:.0f} l-8,-4 v8 z", class_="head")] * (entry in members)
        x += width + 56
    boxes = {
        entry: (left, middle - 13, width)
        for (entry, number), (left, middle, width) in places.items()
        if column[entry] == number
    }
    for entry, (x, y, width) in boxes.items():
        shape = _element("rect", x=x, y=y, width=width, height=26, rx=13 if entry.result.verdict == "checked" else 2)
        title = _element("title", f"{printable(entry.result.id)}: {entry.result.verdict}")
        text = _element("text", names[entry], x=x + width / 2, y=y + 17, class_="small")
        style = entry.result.verdict + " lemma" * is_lemma(entry.result)
        parts.append(_element("a", title, shape, text, href=f"#claim-{entry.anchor}", class_=style))
    right, bottom = max(x + width for x, _, width in boxes.values()), max(y for _, y, _ in places.values())
    return _svg(right + 3, bottom + 17, "which claims follow from, or repair, which", parts)
