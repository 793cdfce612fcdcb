"""Runs tasks in processes of their own. A call into FLINT ignores alarms, so only a process can be stopped in time."""

import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Literal

from verify.blocks.workers import Crew, Worker
from verify.spec.limits import Limits

SECONDS_BETWEEN_LOOKS = 0.2

Send = Callable[[Any], None]
Trouble = Literal["", "timeout", "memory", "crash"]


@dataclass(frozen=True)
class Task:
    """`work(send, *arguments)` reports by calling `send`."""

    key: Hashable
    timeout: float
    work: Callable[..., None]
    arguments: tuple[Any, ...]
    megabytes: int = Limits().memory


@dataclass(frozen=True)
class Ended:
    """The last message of each task."""

    trouble: Trouble = ""


def _perform(connection: Connection, task: Task) -> None:
    task.work(connection.send, *task.arguments)
    connection.send(Ended())


def run(tasks: Iterable[Task], jobs: int) -> Iterator[tuple[Hashable, Any]]:
    """Each message with its task's key, as it arrives. At most `jobs` tasks run at once."""
    waiting, running = iter(tasks), dict[Worker, Task]()
    next_look = time.monotonic() + SECONDS_BETWEEN_LOOKS
    with Crew() as crew:
        while True:
            while len(running) < jobs and (task := next(waiting, None)):
                running[crew.start(_perform, (task,), task.timeout)] = task
            if not running:
                return
            until = min(next_look, *(worker.deadline for worker in running))
            wait([worker.connection for worker in running], max(0, until - time.monotonic()))
            if looking := time.monotonic() >= next_look:
                next_look = time.monotonic() + SECONDS_BETWEEN_LOOKS
            for worker, task in list(running.items()):
                for message in _news(worker, task.megabytes if looking else None):
                    if isinstance(message, Ended):
                        crew.stop(worker, finished=not message.trouble)
                        del running[worker]
                    yield task.key, message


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
