"""Writes a report's folder. It replaces and removes only files that an earlier report wrote there."""

import contextlib
import os
import platform
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path

from verify.audit.engine import Options
from verify.audit.result import Result
from verify.errors import ClaimError
from verify.report import pages, stored
from verify.report.contents import Contents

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
    _check_free(folder, _FIXED)
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C and a plain kill wait until the files are all in place."""
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, lambda received, _: caught.append(received)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for received in caught[:1]:
            signal.raise_signal(received)


def _rendered(results: Sequence[Result], options: Options) -> dict[str, bytes]:
    contents = Contents(results, options)
    written = {contents.name_of(path): content for path, content in contents.sources.items()}
    written |= {
        e.certificate_name: stored.encoded(e.result.certificate) for e in contents.entries if e.certificate_name
    }
    written |= {f"report.{form}": pages.render(form, contents).encode() for form in ("html", "md", "tex")}
    written["kernel.py"] = files("verify").joinpath("kernel.py").read_bytes()
    timings = {
        "format": stored.FORMAT,
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "host": {"name": platform.node(), "platform": platform.platform(), "python": platform.python_version()},
        "seconds": {result.id: {step: round(time, 3) for step, time in result.seconds.items()} for result in results},
    }
    return {**written, TIMINGS: stored.encoded(timings), stored.NAME: stored.encoded(contents.as_json(written))}


def write(folder: Path, results: Sequence[Result], options: Options) -> None:
    """Everything is written beside its place first, so that a failure on the way leaves the earlier report whole."""
    written = _rendered(results, options)
    prepare(folder)
    _check_free(folder, list(written))
    earlier = _earlier(folder)
    staging = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
    try:
        for at, content in enumerate(written.values()):
            (staging / str(at)).write_bytes(content)
        targets = [stored.inside(folder, name) for name in written]
        for target in targets:
            target.parent.mkdir(parents=True, exist_ok=True)
        with _uninterrupted():
            for at, target in enumerate(targets):
                (staging / str(at)).replace(target)
            for name in earlier.keys() - written.keys():
                with contextlib.suppress(OSError, ClaimError):
                    if stored.sha256((stale := stored.inside(folder, name)).read_bytes()) == earlier[name]:
                        stale.unlink()
    finally:
        shutil.rmtree(staging, ignore_errors=True)
