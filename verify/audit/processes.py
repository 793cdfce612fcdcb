"""Runs tasks in processes of their own. A call into FLINT ignores alarms, so only a process can be stopped in time."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import Any

from verify.library.registry import PRIMITIVES, Primitive

STACK_BYTES = 256 << 20
FORKS = "fork" in multiprocessing.get_all_start_methods()

Send = Callable[[Any], None]


@dataclass(frozen=True)
class Task:
    """`work(send, *arguments)` reports by calling `send`."""

    key: Hashable
    timeout: float
    work: Callable[..., None]
    arguments: tuple[Any, ...]


@dataclass(frozen=True)
class Ended:
    """The last message of each task. `trouble` is "timeout", "crash" or empty."""

    trouble: str = ""


@dataclass
class _Running:
    task: Task
    process: Any
    deadline: float = field(init=False)

    def __post_init__(self) -> None:
        self.deadline = time.monotonic() + self.task.timeout

    def stop(self) -> None:
        """The process leads a group, which also holds the processes that run its shards."""
        with contextlib.suppress(OSError, AttributeError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.join()
        self.process.close()


def _child(task: Task, connection: Any, registered: list[Primitive], parent: int) -> None:
    with contextlib.suppress(OSError, AttributeError):
        os.setpgid(0, 0)
    # The collector would otherwise walk, and so copy, all that was inherited from the parent.
    gc.freeze()
    gc.set_threshold(20_000)
    PRIMITIVES.update({entry.name: entry for entry in registered})
    # What a user's function prints must not land in the JSON on standard output.
    sys.stdout = sys.stderr

    def work() -> None:
        task.work(connection.send, *task.arguments)
        connection.send(Ended())

    threading.stack_size(STACK_BYTES)
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    threading.stack_size(0)
    while thread.is_alive() and (not FORKS or os.getppid() == parent):
        thread.join(0.5)
    if thread.is_alive():
        os.killpg(0, signal.SIGKILL)


def run(tasks: Iterable[Task], jobs: int) -> Iterator[tuple[Hashable, Any]]:
    """Each message with its task's key, as it arrives. At most `jobs` tasks run at once."""
    context: Any = multiprocessing.get_context("fork" if FORKS else "spawn")
    registered = [] if FORKS else [entry for entry in PRIMITIVES.values() if entry.topic == "registered"]
    waiting, running = iter(tasks), dict[Any, _Running]()
    try:
        while True:
            while len(running) < jobs and (task := next(waiting, None)):
                receiver, sender = context.Pipe(duplex=False)
                process = context.Process(target=_child, args=(task, sender, registered, os.getpid()))
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", DeprecationWarning)
                    process.start()
                sender.close()
                running[receiver] = _Running(task, process)
            if not running:
                return
            ready = wait(
                list(running), min(1, *(max(0, each.deadline - time.monotonic()) for each in running.values()))
            )
            for receiver, each in list(running.items()):
                message = _next_message(receiver, each, receiver in ready)
                if isinstance(message, Ended):
                    running.pop(receiver).stop()
                    receiver.close()
                if message is not None:
                    yield each.task.key, message
    finally:
        for each in running.values():
            each.stop()


def _next_message(receiver: Any, each: _Running, ready: bool) -> Any:
    try:
        if ready or receiver.poll():
            return receiver.recv()
    except (EOFError, OSError):
        return Ended("crash")
    if not each.process.is_alive() and not receiver.poll():
        return Ended("crash")
    return Ended("timeout") if time.monotonic() >= each.deadline else None
