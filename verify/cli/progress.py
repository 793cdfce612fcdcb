"""Progress on standard error: bars in a terminal, and elsewhere a line now and then for a long enumeration."""

import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TextColumn, TimeRemainingColumn

from verify.audit.engine import Watcher
from verify.report.text import one_line

SECONDS_BETWEEN_LINES = 5


class ProgressBars(Watcher):
    def __init__(self) -> None:
        self._console = Console(stderr=True)
        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeRemainingColumn(),
        )
        # The workers are forked, so no thread may be drawing meanwhile.
        self._bars = Progress(
            *columns,
            console=self._console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=not self._console.is_terminal,
        )
        self._claims = self._bars.add_task("claims", total=None)
        self._shards: dict[str, TaskID] = {}
        self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        self._bars.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._console.is_terminal:
            self._bars.stop()

    def expecting(self, claims: int) -> None:
        self._bars.update(self._claims, total=claims, refresh=True)

    def finished(self, name: str) -> None:
        if name in self._shards:
            self._bars.remove_task(self._shards.pop(name))
        self._bars.update(self._claims, advance=1, refresh=True)

    def shards(self, claim: str, family: str, done: int, total: int) -> None:
        description = one_line(f"{claim}: {family}")
        if claim not in self._shards:
            self._shards[claim] = self._bars.add_task(description, total=total, completed=done)
            if 0 < done < total:
                self._console.print(
                    f"{description}: resuming from {done} of {total} saved shards", markup=False, highlight=False
                )
        self._bars.update(self._shards[claim], completed=done, refresh=True)
        left = next(task.time_remaining for task in self._bars.tasks if task.id == self._shards[claim])
        if not self._console.is_terminal and left and time.monotonic() - self._last_line > SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            self._console.print(
                f"{description}: {done} of {total} shards, about {left:.0f} s left", markup=False, highlight=False
            )
        if done == total:
            self._bars.remove_task(self._shards.pop(claim))
