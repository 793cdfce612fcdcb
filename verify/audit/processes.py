"""Runs tasks in worker processes. A call into FLINT ignores alarms, so only a process can be stopped in time.

    with Pool() as pool:
        for key, message in pool.run([Task("gessel", 120, examine, (claim,)), ...], jobs=2): ...

A worker performs one task after another, so what it has remembered of pure functions serves them all. Yet each task
ends as it would in a process of its own:

- A worker that times out, crashes or holds too much is ended, and a new one takes the next task.
- Earlier tasks may be to blame for a crash or for the memory, so such a task is begun again in a new worker.
- A worker that has called a user's Python, which may keep state, takes no further task.
"""

import contextlib
import contextvars
import gc
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Literal, Self

import psutil

from verify.blocks.workers import Crew, Worker, forks, pickled
from verify.library import extensions
from verify.spec.limits import Limits

SECONDS_BETWEEN_LOOKS = 0.2
MEGABYTES_KEPT = 1_000
"""A worker that has grown by more than this is replaced. About half of that is memory which z3 has freed for reuse."""
MEGABYTES_UNCOLLECTED = 40
"""After a task that adds less, a search for garbage is not worth its time: most of what is new is in caches."""

Send = Callable[[Any], None]
Trouble = Literal["", "timeout", "memory", "crash"]


@dataclass(frozen=True)
class Task:
    """`work(send, *arguments)` reports by calling `send`. If it is begun again, it sends its messages again."""

    key: Hashable
    timeout: float
    work: Callable[..., None]
    arguments: tuple[Any, ...]
    megabytes: int = Limits().memory


@dataclass(frozen=True)
class Ended:
    """The last message of each task."""

    trouble: Trouble = ""
    ran_users_code: bool = False
    growth: float = 0
    """The worker's, in megabytes, since its first task began."""


def _megabytes() -> float:
    return float(psutil.Process().memory_info().rss) / 10**6


def _perform(connection: Connection, inherited: Sequence[Task]) -> None:
    """In the worker. It is sent each task, or the task's position among those that it has inherited."""
    frames, at_first = sys.getrecursionlimit(), _megabytes()
    extensions.CALLED.clear()
    while True:
        task = inherited[order] if isinstance(order := connection.recv(), int) else order
        before = _megabytes()
        contextvars.copy_context().run(task.work, connection.send, *task.arguments)
        after = _megabytes()
        connection.send(Ended("", bool(extensions.CALLED), after - at_first))
        sys.setrecursionlimit(frames)
        if after - before > MEGABYTES_UNCOLLECTED:
            gc.collect()
        gc.freeze()


@dataclass(frozen=True)
class _Running:
    position: int
    is_first: bool
    """Whether the worker has had no other task."""


class Pool:
    """Its workers stay from one `run` to the next, and see the caller's process as it was when they started."""

    def __init__(self) -> None:
        self._crew = Crew()
        self._idle: list[Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the workers. A later `run` starts new ones."""
        self._idle.clear()
        self._crew.close()

    def run(self, tasks: Iterable[Task], jobs: int) -> Generator[tuple[Hashable, Any], None, None]:
        """Each message with its task's key, as it arrives. At most `jobs` tasks run at once.

        Workers start at either end of the list and meet in the middle, so like tasks that stand together share one.
        """
        try:
            yield from self._run(list(tasks), jobs)
        except BaseException:
            self.close()
            raise

    def _run(self, tasks: list[Task], jobs: int) -> Iterator[tuple[Hashable, Any]]:
        waiting, running, heirs = deque(range(len(tasks))), dict[Worker, _Running](), set[Worker]()
        from_end: dict[Worker | None, bool] = {}

        def begin(position: int, worker: Worker | None, last: bool) -> None:
            is_first = worker is None
            worker = worker or self._crew.start(_perform, (tasks if forks() else (),))
            if is_first and forks():
                heirs.add(worker)
            order = pickled(position if worker in heirs else tasks[position])
            running[worker], from_end[worker] = _Running(position, is_first), last
            self._crew.allow(worker, tasks[position].timeout)
            # A worker that has died is found out when its answer is read.
            with contextlib.suppress(OSError):
                worker.connection.send_bytes(order)

        next_look = time.monotonic() + SECONDS_BETWEEN_LOOKS
        while waiting or running:
            while waiting and len(running) < jobs:
                idle = self._idle.pop() if self._idle else None
                last = from_end.get(idle, 2 * sum(from_end[each] for each in running) < len(running))
                begin(waiting.pop() if last else waiting.popleft(), idle, last)
            until = min(next_look, *(worker.deadline for worker in running))
            wait([worker.connection for worker in running], max(0, until - time.monotonic()))
            if looking := time.monotonic() >= next_look:
                next_look = time.monotonic() + SECONDS_BETWEEN_LOOKS
            for worker, turn in list(running.items()):
                task = tasks[turn.position]
                for message in _news(worker, task.megabytes if looking else None):
                    if isinstance(message, Ended):
                        del running[worker]
                        self._release(worker, message)
                        if message.trouble in ("memory", "crash") and not turn.is_first:
                            begin(turn.position, None, from_end[worker])
                            break
                    yield task.key, message

    def _release(self, worker: Worker, ended: Ended) -> None:
        if ended.trouble or ended.ran_users_code or ended.growth > MEGABYTES_KEPT:
            self._crew.stop(worker, finished=not ended.trouble)
        else:
            self._crew.allow(worker)
            self._idle.append(worker)


def run(tasks: Iterable[Task], jobs: int) -> Generator[tuple[Hashable, Any], None, None]:
    """The same, in a pool that ends with the last task."""
    with Pool() as pool:
        yield from pool.run(tasks, jobs)


def _news(worker: Worker, megabytes: int | None) -> Iterator[Any]:
    """What the worker has sent, and then `Ended` if it has finished or must stop."""
    alive = worker.process.is_alive()
    try:
        while worker.connection.poll():
            yield (message := worker.connection.recv())
            if isinstance(message, Ended):
                return
    except (EOFError, OSError):
        alive = False
    if time.monotonic() >= worker.deadline:
        yield Ended("timeout")
    elif not alive:
        yield Ended("crash")
    elif megabytes and worker.holds_more_than(megabytes):
        yield Ended("memory")
