"""Whether the parts of a report agree. Anyone can mend a hash, so each part is derived from another:

    claims/  ->  the list of claims, and their ids  ->  the counts and the pages

Each function yields the name of a file or claim that is at fault, with the reason.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from verify.audit.result import Result
from verify.errors import ClaimError
from verify.report import pages, stored
from verify.report.contents import Contents, fits
from verify.report.folder import derived
from verify.spec import files
from verify.spec.load import load

Fault = tuple[str, str]
Report = Mapping[str, Any]

_VERDICT = "(proved|checked|refuted|inconclusive|error)"
_BADGE = rf'<span class="badge {_VERDICT}">\S+ {_VERDICT}</span>'
_STATED = {
    "html": (
        rf'<tr data-claim="claim-(?P<anchor>[^"]*)" data-verdict="{_VERDICT}".*\n.*\n<td>{_BADGE}</td>',
        rf'<article id="claim-(?P<anchor>[^"]*)" class="{_VERDICT}">\n<header><h3>[^<]*</h3> {_BADGE}</header>',
    ),
    "md": (rf"^\| (?P<id>.*?) \| .*? \| .*? \| {_VERDICT} \|",),
    "tex": (rf"^(?P<id>.*?) & {_VERDICT} & ",),
}
"""The places in which the pages of every release give each claim's verdict."""
_COUNTED = {
    "html": rf'<b>(\d+)</b> <span class="badge">\S+ {_VERDICT}</span>',
    "md": rf"^- \*\*(\d+) {_VERDICT}\*\*",
    "tex": rf"^\\item\[(\d+) {_VERDICT}\]",
}


def unaudited(folder: Path, report: Report) -> tuple[list[str], list[str]]:
    """The claim files that have no entry: those that a claim names under `from` or `corrects`, and the others."""
    root = folder / files.COPIES
    pending = [(folder / entry["path"]).resolve() for entry in report["claims"]]
    entered, reached = set(pending), set(pending)
    while pending:
        try:
            claim = load(path) if (path := pending.pop()).is_relative_to(root) else None
        except ClaimError:
            continue
        named = {each.resolve() for each in (*claim.premises, claim.corrects) if each} if claim else set()
        pending += named - reached
        reached |= named
    # The command names a whole folder only where every claim in it was audited.
    whole = [folder / word for word in stored.audited_paths(report)]
    left = sorted(set(files.find([root]).values()) - entered) if root.is_dir() else []
    excused = [path for path in left if path in reached and not any(map(path.is_relative_to, whole))]
    named_only, others = (
        [path.relative_to(folder).as_posix() for path in left if (path in excused) is wanted]
        for wanted in (True, False)
    )
    return named_only, others


def of_entries(report: Report) -> Iterator[Fault]:
    entries = report["claims"]
    ids, paths = (Counter(entry[key] for entry in entries) for key in ("id", "path"))
    for entry in entries:
        if not fits(entry["id"], entry["path"]):
            yield entry["id"], f"its id is not that of its file, {entry['path']}"
        elif ids[entry["id"]] > 1 or paths[entry["path"]] > 1:
            yield entry["id"], "it has more than one entry"
    if {verdict: n for verdict, n in report["counts"].items() if n} != Counter(entry["verdict"] for entry in entries):
        yield stored.NAME, "its counts are not those of its claims"


def of_files(folder: Path, report: Report) -> Iterator[Fault]:
    """For a report of this release, every file is made again from the results and the claims."""
    results = [
        replace(
            Result.from_json(entry, stored.certificate(folder, entry)), path=str(stored.inside(folder, entry["path"]))
        )
        for entry in report["claims"]
    ]
    made = derived(Contents(results, folder / files.COPIES), report)
    for name, content in made.items():
        if not (path := stored.inside(folder, name)).is_file() or path.read_bytes() != content:
            yield name, "it is not what the report's results and claims give"
    if made.keys() != report["files"].keys():
        yield stored.NAME, "its list of files is not what its results and claims give"


def of_verdicts_in_pages(folder: Path, report: Report) -> Iterator[Fault]:
    """Another release had other templates and typeset formulas otherwise, so only this much can be derived."""
    entries = report["claims"]
    verdicts = [entry["verdict"] for entry in entries]
    for form, patterns in _STATED.items():
        path = stored.inside(folder, name := f"report.{form}")
        page = path.read_bytes().decode(errors="replace") if path.is_file() else ""
        ids = [entry["id"] for entry in entries]
        labels = stored.anchors(ids) if form == "html" else [pages.escaped(form, each) for each in ids]
        for pattern in patterns:
            stated = [(label, *set(words)) for label, *words in re.findall(pattern, page, re.M)]
            if sorted(stated) != sorted(zip(labels, verdicts, strict=True)):
                yield name, "its claims and verdicts are not those of report.json"
        if {verdict: int(n) for n, verdict in re.findall(_COUNTED[form], page, re.M) if int(n)} != Counter(verdicts):
            yield name, "its counts are not those of report.json"
