"""Worker processes, for claims and for shards, on Linux, macOS and Windows.

    with Crew() as crew:
        worker = crew.start(work, (claim,))    # calls work(connection, claim) in a new process
        crew.allow(worker, 120)                # seconds
        answer = worker.connection.recv()

No worker outlives its crew, its parent or its time-out. Only the start differs between the systems. On Linux a worker
is forked, and so has the libraries loaded already. Elsewhere fork is missing or unsafe, and loky spawns a new Python,
which does not run the user's script again; the registered functions reach it through cloudpickle.
"""

import contextlib
import functools
import gc
import io
import math
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.machinery import PathFinder
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Self

import cloudpickle
import psutil

from verify.blocks import guardian
from verify.errors import ClaimError

STACK_BYTES = 255 << 20
"""CPython on Windows refuses 256 MiB."""
PICKLING_FRAMES = 10_000
"""Enough for the deepest syntax tree that a claim may have."""
SECONDS_BETWEEN_SEARCHES = 2
GRACE_SECONDS = 1
"""After a time-out, how long the guardian leaves it to the parent to stop a worker."""

Work = Callable[..., None]


def forks() -> bool:
    return (
        sys.platform == "linux"
        and "fork" in multiprocessing.get_all_start_methods()
        and os.environ.get("VERIFY_START_METHOD") != "spawn"
    )


def _findable(module: str) -> bool:
    """Whether a new Python would find the module by its name. A script, a notebook or a conftest may not be."""
    loaded, top = sys.modules.get(module), module.partition(".")[0]
    if top == "__main__" or loaded is None:
        return False
    return top in ("verify", *sys.builtin_module_names) or PathFinder.find_spec(top) is not None


def _cached(function: Callable[..., object], maxsize: int | None, typed: bool) -> Callable[..., object]:
    return functools.lru_cache(maxsize, typed)(function)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> object:
        """cloudpickle sends a function under `functools.cache` by its name, even where no worker can find that."""
        cached = type(value) is functools._lru_cache_wrapper
        if cached and ("<locals>" in value.__qualname__ or not _findable(value.__module__)):
            settings = value.cache_parameters()
            return _cached, (value.__wrapped__, settings["maxsize"], settings["typed"])
        return super().reducer_override(value)


@contextlib.contextmanager
def _deep_recursion() -> Iterator[None]:
    sys.setrecursionlimit(max(before := sys.getrecursionlimit(), PICKLING_FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


@_deep_recursion()
def pickled(message: object) -> bytes:
    """What `Connection.recv` reads as this message, which may hold a claim."""
    return pickle.dumps(message)


@_deep_recursion()
def _packed(work: Work, arguments: tuple[object, ...]) -> bytes:
    """What a spawned worker needs: the registered functions, and then its work."""
    from verify.library.extensions import HOMES, registered

    for home in HOMES & sys.modules.keys():
        if not _findable(home):
            cloudpickle.register_pickle_by_value(sys.modules[home])
    pickler = _Pickler(packed := io.BytesIO())
    for entry in registered():
        try:
            pickler.dump(entry)
        except (pickle.PicklingError, TypeError) as error:
            cause = f"the registered function {entry.name} cannot be sent to a worker: {error}"
            raise ClaimError(cause, fix="define it in a module that can be imported") from None
    pickler.dump((work, arguments))
    return packed.getvalue()


def _unpacked(packed: bytes) -> tuple[Work, tuple[object, ...]]:
    from verify.library import PRIMITIVES
    from verify.library.registry import Primitive

    unpickler = pickle.Unpickler(io.BytesIO(packed))
    while isinstance(part := unpickler.load(), Primitive):
        PRIMITIVES[part.name] = part
    work, arguments = part
    return work, arguments


_PARENTS_ENDS: set[Connection | io.FileIO] = set()
"""A forked worker closes its copies of these, or the other ends would not see the parent go."""


def _serve(connection: Connection, inherited: tuple[Work, tuple[object, ...]] | None) -> None:
    # Ctrl-C reaches every process of the terminal, and the parent alone answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while _PARENTS_ENDS:
        _PARENTS_ENDS.pop().close()
    # The collector would otherwise walk, and so copy, all that was inherited from the parent.
    gc.freeze()
    gc.set_threshold(1_000_000)
    # Once glibc has freed a block this large, it keeps smaller ones for reuse. Else each z3 context maps 17 MB anew.
    bytes(30 << 20)
    # What a user's function prints, or a program that it runs, must not land in the JSON on standard output.
    sys.stdout = sys.stderr
    with contextlib.suppress(OSError):
        os.dup2(2, 1)

    def serve() -> None:
        with contextlib.suppress(EOFError, ConnectionError):
            # Nothing starts before this message, which comes once the guardian knows of the process.
            packed = connection.recv_bytes()
            work, arguments = inherited or _unpacked(packed)
            work(connection, *arguments)

    # CPython maps a piece of memory for frames and unmaps it each time that a recursion crosses the end of the piece
    # before. An outermost frame of this size gets a piece twice as large, which few recursions leave.
    serve.__code__ = serve.__code__.replace(co_stacksize=1 << 17)
    threading.stack_size(STACK_BYTES)
    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    threading.stack_size(0)
    thread.join()


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Where the system allows it, Ctrl-C waits. A process that starts meanwhile never gets one."""
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32" and hasattr(signal, "pthread_sigmask"):
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


@dataclass(eq=False)
class Worker:
    process: BaseProcess
    connection: Connection
    deadline: float = math.inf
    _family: list[psutil.Process] = field(default_factory=list)
    _searched: float = field(default_factory=time.monotonic)

    def family(self, search: bool) -> list[psutil.Process]:
        """The worker, and the processes below it at the last search, which reads the system's whole table."""
        with contextlib.suppress(psutil.Error):
            self._family = self._family or [psutil.Process(self.process.pid)]
            if search:
                self._family[1:], self._searched = self._family[0].children(recursive=True), time.monotonic()
        return self._family

    def holds_more_than(self, megabytes: int) -> bool:
        """Pages that are shared with the parent do not count. Telling them apart is slow, so it comes second."""
        family = self.family(search=time.monotonic() > self._searched + SECONDS_BETWEEN_SEARCHES)
        return all(sum(_bytes(each, own) for each in family) > megabytes * 10**6 for own in (False, True))


def _bytes(process: psutil.Process, own: bool) -> int:
    with contextlib.suppress(psutil.Error):
        # Only a forked process shares much, and macOS lets no one but root ask for more than the resident size.
        return int(process.memory_full_info().uss if own and forks() else process.memory_info().rss)
    return 0


class Crew:
    def __init__(self) -> None:
        self._workers: set[Worker] = set()
        self._guardian: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with _interrupts_held():
            for worker in list(self._workers):
                self.stop(worker)
            if self._guardian:
                _PARENTS_ENDS.discard(self._guardian.stdin)
                with self._guardian:
                    self._guardian.kill()
                self._guardian = None

    def _tell_guardian(self, *words: float | None) -> None:
        if self._guardian is None:
            self._guardian = subprocess.Popen(
                [sys.executable, "-I", "-S", guardian.__file__],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                # What the terminal sends to the parent must not end the guardian too.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        if isinstance(pipe := self._guardian.stdin, io.FileIO):
            _PARENTS_ENDS.add(pipe)
            with contextlib.suppress(OSError):
                pipe.write(" ".join(map(str, words)).encode() + b"\n")

    def start(self, work: Work, arguments: tuple[object, ...]) -> Worker:
        context: Any
        if forks():
            context, inherited, packed = multiprocessing.get_context("fork"), (work, arguments), b""
        else:
            from loky.backend.context import get_context

            context, inherited, packed = get_context("loky"), None, _packed(work, arguments)
        own, other = context.Pipe()
        with _interrupts_held(), other, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            _PARENTS_ENDS.add(own)
            process = context.Process(target=_serve, args=(other, inherited))
            process.start()
            self._workers.add(worker := Worker(process, own))
            self.allow(worker)
        # A worker that has died already is found out when its answer is read.
        with contextlib.suppress(OSError):
            own.send_bytes(packed)
        return worker

    def allow(self, worker: Worker, seconds: float = math.inf) -> None:
        """Sets the worker's deadline, counted from now, in the place of any earlier one."""
        worker.deadline = time.monotonic() + seconds
        self._tell_guardian(worker.process.pid, seconds + GRACE_SECONDS)

    def stop(self, worker: Worker, finished: bool = False) -> None:
        """A worker that has finished its work has stopped its own workers."""
        with _interrupts_held():
            for process in worker.family(search=not finished) if worker.process.is_alive() else ():
                with contextlib.suppress(psutil.Error):
                    process.kill()
            self._workers.discard(worker)
            self._tell_guardian(worker.process.pid)
            worker.process.join()
            _PARENTS_ENDS.discard(worker.connection)
            worker.connection.close()
