"""Runs shards on a Dask cluster. Dask hands the shards of a lost worker to another; a greater loss is an error."""

import contextlib
import logging
import queue
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING

from verify.blocks.tally import Job, Tally, tally_shard
from verify.blocks.workers import Crew
from verify.errors import ClaimError
from verify.version import __version__

if TYPE_CHECKING:
    from distributed import Client, Future

PATIENCE_SECONDS = 10
"""How long a scheduler may be silent, or a cluster without workers: long enough for a nanny to restart one."""
TRIAL_SECONDS = 60
"""How long a cluster may take over its first answer, for which each of its workers imports the package."""
RESUME = "run the same command again, and it resumes from the saved shards"
INSTALL = f"install the same version of verify on each machine; then {RESUME}"


@contextlib.contextmanager
def connect(address: str) -> Iterator["Client"]:
    try:
        from distributed import Client
    except ImportError:
        raise ClaimError("--scheduler needs Dask", fix='install the extra: pip install ".[cluster]"') from None
    # Dask would log a traceback for each of the losses that get a message here.
    for name in [name for name in logging.root.manager.loggerDict if name.startswith(("distributed", "tornado"))]:
        logging.getLogger(name).disabled = True
    try:
        client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ClaimError(f"there is no Dask scheduler at {address}: {error}", fix=f"start one; then {RESUME}") from None
    try:
        yield client
    finally:
        with contextlib.suppress(OSError, CancelledError):
            client.close(timeout=1)  # type: ignore[no-untyped-call]


def _lost(address: str) -> ClaimError:
    return ClaimError(f"the Dask scheduler at {address} was lost", fix=f"start it again; then {RESUME}")


def _deserted(address: str) -> ClaimError:
    fix = f"start one with 'dask worker {address}'; then {RESUME}"
    return ClaimError(f"the Dask scheduler at {address} has no worker", fix=fix)


def _silent(address: str) -> ClaimError:
    cause = f"the Dask cluster at {address} did not answer within {TRIAL_SECONDS} seconds"
    return ClaimError(cause, fix=f"restart any of its processes that is suspended or busy; then {RESUME}")


def _has_workers(client: "Client", address: str) -> bool:
    if client.status == "running" and client.scheduler is not None:
        with contextlib.suppress(OSError, CancelledError):
            return bool(client.nthreads(callback_timeout=PATIENCE_SECONDS))  # type: ignore[no-untyped-call]
    raise _lost(address)


def _same_version(version: str) -> None:
    if version != __version__:
        raise ClaimError(f"a machine of the cluster has verify {__version__}, and this one has {version}", fix=INSTALL)


def _trial(connection: Connection, address: str) -> None:
    try:
        with connect(address) as client:
            if not _has_workers(client, address):
                raise _deserted(address)
            client.run(_same_version, __version__)
        connection.send(None)
    except ClaimError as error:
        connection.send(error)
    except Exception as error:
        connection.send(ClaimError(f"the Dask workers at {address} cannot run verify: {error!r}", fix=INSTALL))


def require(address: str) -> None:
    """Fail before a long run. The trial has its own process, since a client's threads would not survive a fork."""
    with Crew() as crew:
        try:
            connection = crew.start(_trial, (address,)).connection
            error = connection.recv() if connection.poll(TRIAL_SECONDS) else _silent(address)
        except (EOFError, OSError):
            error = ClaimError(f"Dask failed to connect to {address}")
    if error:
        raise error


def _remote_shard(job: Job, shard: int, version: str) -> tuple[int, Tally]:
    _same_version(version)
    return shard, tally_shard(job, shard)


def results(job: Job, shards: list[int], address: str) -> Iterator[tuple[int, Tally]]:
    with connect(address) as client:
        from distributed import KilledWorker

        finished: queue.SimpleQueue[Future[tuple[int, Tally]]] = queue.SimpleQueue()
        futures = set()
        try:
            for shard in shards:
                future = client.submit(_remote_shard, job, shard, __version__, pure=False)
                future.add_done_callback(finished.put)  # type: ignore[no-untyped-call]
                futures.add(future)
            staffed = time.monotonic()
            while futures:
                try:
                    futures.remove(future := finished.get(timeout=1))
                except queue.Empty:
                    if _has_workers(client, address):
                        staffed = time.monotonic()
                    elif time.monotonic() - staffed > PATIENCE_SECONDS:
                        raise _deserted(address) from None
                    continue
                try:
                    yield future.result(timeout=PATIENCE_SECONDS)
                    staffed = time.monotonic()
                except TimeoutError:
                    # Its worker was lost with the result, which Dask computes again.
                    if not _has_workers(client, address):
                        raise _deserted(address) from None
                    futures.add(future)
                    finished.put(future)
        except KilledWorker:
            raise ClaimError("each Dask worker that took one of the shards was lost", fix=RESUME) from None
        except (OSError, CancelledError):
            raise _lost(address) from None
        except Exception:
            # Dask has no one exception for a call that finds its client closed.
            if client.status != "running":
                raise _lost(address) from None
            raise
