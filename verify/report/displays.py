"""Which displays of a manuscript were decided. A display with no claim is known by its label and line alone."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from verify.audit.result import Result, Verdict
from verify.spec.load import traces
from verify.spec.manuscript.excerpt import meant_by
from verify.spec.manuscript.paper import Display, Paper

DEFINITION, UNCHECKED = "definition", "no claim"
_DECIDED = (Verdict.PROVED, Verdict.CHECKED, Verdict.REFUTED)
_WORST_FIRST = (Verdict.REFUTED, Verdict.ERROR, Verdict.INCONCLUSIVE, Verdict.CHECKED, Verdict.PROVED)
Standing = Result | str


def standings(paper: Paper, results: Mapping[Path, Result]) -> list[tuple[Display, Standing]]:
    """Each display with the worst result of the claims that state it, or else with DEFINITION or UNCHECKED."""
    found: dict[int, list[Result]] = {}
    defining: set[int] = set()
    for path, result in results.items():
        left = traces(path)
        if left.manuscript is None or left.manuscript.path.resolve() != paper.path.resolve():
            continue
        for text in left.stated:
            shown = meant_by(paper, text, left.imported)
            refuted_elsewhere = result.witness and len(left.stated) > 1 and shown and shown[0].tex != result.pasted
            for display in () if refuted_elsewhere else shown:
                found.setdefault(id(display), []).append(result)
        defining |= {id(display) for text in left.declared for display in meant_by(paper, text)}
    return [
        (display, min(found[id(display)], key=lambda result: _WORST_FIRST.index(result.verdict)))
        if id(display) in found
        else (display, DEFINITION if id(display) in defining else UNCHECKED)
        for display in paper.displays
    ]


def account(paper: Paper, results: Mapping[Path, Result]) -> dict[str, Any]:
    states = [(display, x if isinstance(x, str) else str(x.verdict)) for display, x in standings(paper, results)]
    return {
        "file": paper.path.name,
        "title": paper.title,
        "displays": len(states),
        "decided": sum(state in _DECIDED for _, state in states),
        "definitions": sum(state == DEFINITION for _, state in states),
        "undecided": [
            {"label": display.label, "file": display.file.name, "line": display.line, "state": state}
            for display, state in states
            if state not in (*_DECIDED, DEFINITION)
        ],
    }


def count_text(stored: Mapping[str, Any]) -> str:
    parts = f"{stored['decided']} decided, {stored['definitions']} read as definitions"
    return f"Of the {stored['displays']} displays of {stored['file']}: {parts}, {len(stored['undecided'])} not decided."


def undecided_text(stored: Mapping[str, Any]) -> str:
    label = f"{stored['label']} at " if stored["label"] else ""
    return f"{label}{stored['file']}:{stored['line']} ({stored['state']})"
