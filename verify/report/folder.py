"""Writes a report's folder. It replaces and removes only files that an earlier report wrote there."""

import os
import platform
import tempfile
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path
from typing import Any

from verify.audit.engine import Options
from verify.audit.result import Result
from verify.errors import ClaimError
from verify.report import journal, pages, stored
from verify.report.contents import Contents
from verify.report.text import one_line

TIMINGS = "timings.json"
_FIXED = ("report.html", "report.md", "report.tex", "kernel.py", TIMINGS, stored.NAME)


def _earlier(folder: Path) -> dict[str, str]:
    """The files of the report that is already there, with their hashes."""
    try:
        listed = dict(stored.read(folder)["files"]) if folder.is_dir() else {}
    except (ClaimError, KeyError, TypeError, ValueError):
        return {}
    return {**listed, TIMINGS: "", stored.NAME: ""} if listed else {}


def _check_free(folder: Path, names: Sequence[str]) -> None:
    earlier = _earlier(folder)
    for name in names:
        if name not in earlier and os.path.lexists(path := stored.inside(folder, name)):
            raise ClaimError(
                f"{path} is not part of an earlier report, so it is not replaced", fix="choose another folder"
            )


def prepare(folder: Path) -> None:
    """Fail before a long run, not after it."""
    if folder.exists() and not folder.is_dir():
        raise ClaimError(f"{folder} is not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    with journal.held(folder):
        _check_free(folder, _FIXED)
        tempfile.TemporaryFile(dir=folder).close()


def checker() -> dict[str, bytes]:
    """The script with which a reader has the kernel alone check the certificates."""
    return {"kernel.py": files(__package__).joinpath("templates", "kernel.py.txt").read_bytes()}


def derived(contents: Contents, about: Mapping[str, Any]) -> dict[str, bytes]:
    """The files that follow from the results and the claims. Replay makes them again."""
    written = {contents.name_of(path): content for path, content in contents.sources.items()}
    written |= {
        e.certificate_name: stored.encoded_certificate(e.result.certificate or e.result.witness_certificate or {})
        for e in contents.entries
        if e.certificate_name
    }
    written |= {f"report.{form}": pages.render(form, contents, about).encode() for form in ("html", "md", "tex")}
    return written | checker()


def _timings(results: Sequence[Result]) -> dict[str, Any]:
    return {
        "format": stored.FORMAT,
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "host": {"name": platform.node(), "platform": platform.platform(), "python": platform.python_version()},
        "seconds": {result.id: {step: round(time, 3) for step, time in result.seconds.items()} for result in results},
    }


def write(folder: Path, results: Sequence[Result], options: Options) -> list[str]:
    """Returns what the user is to be told: the files that were copied from outside, and where the report is."""
    contents = Contents(results)
    written = derived(contents, about := contents.about(options))
    described = {**about, **contents.as_json(written)}
    written |= {TIMINGS: stored.encoded(_timings(results)), stored.NAME: stored.encoded(described)}
    try:
        prepare(folder)
        with journal.held(folder):
            _check_free(folder, list(written))
            stale = {name: digest for name, digest in _earlier(folder).items() if name not in written}
            journal.change(folder, written, stale)
    except OSError as error:
        raise ClaimError(f"the report cannot be written to {folder}: {error}") from None
    lines = [f"Copied into the report from outside the audited folder: {path}" for path in contents.outside]
    return [one_line(line) for line in (*lines, f"The report is {folder / 'report.html'}")]
