"""Checks claims again whenever one of their files is saved."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path

from verify.audit.engine import Engine
from verify.audit.result import Result
from verify.errors import ClaimError
from verify.spec.claim import Claim
from verify.spec.load import files_of

PAUSE = 0.15
Stamp = tuple[int, int] | None


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class Watch:
    def __init__(self, engine: Engine, find: Callable[[], dict[str, Path]]) -> None:
        self.engine, self.find = engine, find
        self.results: dict[str, Result] = {}
        self._read: dict[Path, dict[Path, Stamp]] = {}
        """For each claim, the files that it was read from, as they were then."""

    def _reread(self, path: Path) -> list[Path]:
        """Returns its premises. A file's stamp is taken before it is read, so that no save is missed."""
        earlier = {file: _stamp(file) for file in (path, *self._read.get(path, ()))}
        self.engine.reread([path])
        claim = self.engine.claim(path)
        read, manuscript = (list(claim.files), claim.manuscript) if isinstance(claim, Claim) else files_of(path)
        files = [*read, *(manuscript.files if manuscript else ())]
        if not isinstance(claim, Claim):
            # What it lacks may be a file that is missing, as one is for a moment while some editors save it.
            files += [*earlier, path.parent]
        self._read[path] = {file: earlier.get(file) or _stamp(file) for file in (path, *files)}
        return list(claim.premises) if isinstance(claim, Claim) else []

    def step(self) -> list[Result] | None:
        """The results that are new since the last step. None if no file has changed."""
        try:
            found = self.find()
        except ClaimError:
            found = {}
        now = {file: _stamp(file) for file in {file for stamps in self._read.values() for file in stamps}}
        stale = [path for path, stamps in self._read.items() if any(now[x] != stamp for x, stamp in stamps.items())]
        stale += [path for path in found.values() if path not in self._read]
        if not stale and found.keys() == self.results.keys():
            return None
        for path in stale:
            stale += [premise for premise in self._reread(path) if premise not in self._read and premise not in stale]
        earlier, self.results = self.results, {result.id: result for result in self.engine.check(found)}
        return [result for name, result in self.results.items() if earlier.get(name) != result]

    def __iter__(self) -> Iterator[list[Result]]:
        while True:
            if (fresh := self.step()) is not None:
                yield fresh
            time.sleep(PAUSE)
