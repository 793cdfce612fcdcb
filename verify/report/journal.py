"""Changes many files of a folder as one step, whatever kills the process and whoever else writes there.

The new files are first written into a hidden folder, and last of all a plan that says where each belongs:

    .verify-writing/0, .verify-writing/1, ...
    .verify-writing/plan.json     {"format": 1, "names": ["report.html", ...], "stale": {"claims/old.yaml": "9f2c..."}}

Until the plan exists, the old files are untouched. Once it exists, the new ones are complete, and whoever next holds
the folder carries out the rest of the plan before looking at anything else.
"""

import contextlib
import json
import os
import shutil
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path

from verify.errors import ClaimError
from verify.report import stored
from verify.spec.files import STAGING

FORMAT = 1
PLAN = "plan.json"


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system lets go of the lock when its holder dies."""
    if sys.platform == "win32":
        import errno
        import msvcrt

        # Windows cannot lock a folder. It removes this file once no one has it open.
        handle = os.open(folder / f"{STAGING}.lock", os.O_CREAT | os.O_RDWR | os.O_TEMPORARY)
        while True:
            try:
                msvcrt.locking(handle, msvcrt.LK_LOCK, 1)
                break
            except OSError as error:
                if error.errno != errno.EDEADLOCK:
                    break
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        # Some network drives have no locks.
        with contextlib.suppress(OSError):
            fcntl.flock(handle, fcntl.LOCK_EX)
    try:
        yield
    finally:
        os.close(handle)


@contextlib.contextmanager
def held(folder: Path) -> Iterator[None]:
    """The folder with no change half made, and no other run in it."""
    with _locked(folder):
        _finish(folder)
        yield


def settle(folder: Path) -> None:
    """For a reader, who may have no right to write: touch the folder only if a change to it was cut short."""
    if (folder / STAGING / PLAN).exists():
        with held(folder):
            pass


def change(folder: Path, written: Mapping[str, bytes], stale: Mapping[str, str]) -> None:
    """In a folder that is held. A stale file is removed only while it has the given hash."""
    staging = folder / STAGING
    try:
        staging.mkdir()
        for at, (name, content) in enumerate(written.items()):
            (staging / str(at)).write_bytes(content)
            stored.inside(folder, name).parent.mkdir(parents=True, exist_ok=True)
        (staging / "unfinished").write_bytes(stored.encoded({"format": FORMAT, "names": list(written), "stale": stale}))
        (staging / "unfinished").replace(staging / PLAN)
    finally:
        with _uninterrupted():
            _finish(folder)


def _finish(folder: Path) -> None:
    """Each step can be made twice."""
    if not (staging := stored.inside(folder, STAGING)).exists():
        return
    if (staging / PLAN).exists():
        names, stale = _plan(staging / PLAN)
        for at, name in enumerate(names):
            if (staging / str(at)).exists():
                (staging / str(at)).replace(stored.inside(folder, name))
        for name, digest in stale.items():
            with contextlib.suppress(OSError, ClaimError):
                if stored.sha256((path := stored.inside(folder, name)).read_bytes()) == digest:
                    path.unlink()
    shutil.rmtree(staging)


def _plan(path: Path) -> tuple[list[str], dict[str, str]]:
    with contextlib.suppress(ValueError, KeyError, TypeError):
        if (plan := json.loads(path.read_bytes()))["format"] == FORMAT:
            return list(map(str, plan["names"])), dict(plan["stale"])
    raise ClaimError(f"{path} is damaged, or of a later release", fix="write the report into another folder")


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
