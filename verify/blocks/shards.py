"""Runs a job's shards here, on local processes or on a Dask cluster, and merges them in one fixed order."""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from verify.blocks.saved import SavedShards
from verify.blocks.tally import Job, Tally, tally_shard
from verify.errors import ClaimError
from verify.version import __version__

SHARDS_WORTH_SHARING = 4
SHARDS_WORTH_SAVING = 8

Progress = Callable[[str, int, int], None]
"""Told what is being visited, how many of its shards are done, and how many there are."""


@dataclass(frozen=True)
class Workers:
    """Where shards run and are saved. None of it can change a result."""

    jobs: int = 1
    scheduler: str | None = None
    saved: Path | None = None
    progress: Progress | None = None


def tally(job: Job, workers: Workers, claim_digest: str) -> Tally:
    shards = job.shards()
    saved = SavedShards(workers.saved, claim_digest, job) if workers.saved and shards >= SHARDS_WORTH_SAVING else None
    done = {shard: found for shard in range(shards) if saved and (found := saved.load(shard))}
    missing = [shard for shard in range(shards) if shard not in done]
    total, merged, finished = Tally(), 0, len(done)

    def absorb() -> None:
        nonlocal merged
        while merged in done and not total.spoilt:
            total.merge(job, done.pop(merged))
            merged += 1
        if workers.progress and shards >= SHARDS_WORTH_SHARING:
            workers.progress(str(job.family), shards if total.spoilt else finished, shards)

    absorb()
    with closing(_results(job, missing, workers)) as results:
        for shard, found in results:
            done[shard], finished = found, finished + 1
            if saved and not found.spoilt:
                saved.store(shard, found)
            absorb()
            if total.spoilt:
                break
    return total


def _results(job: Job, shards: list[int], workers: Workers) -> Any:
    if len(shards) < SHARDS_WORTH_SHARING or (workers.jobs == 1 and not workers.scheduler):
        return ((shard, tally_shard(job, shard)) for shard in shards)
    return (
        _on_cluster(job, shards, workers.scheduler) if workers.scheduler else _on_processes(job, shards, workers.jobs)
    )


def _on_processes(job: Job, shards: list[int], jobs: int) -> Iterator[tuple[int, Tally]]:
    pool = ProcessPoolExecutor(min(jobs, len(shards)))
    try:
        futures = {pool.submit(tally_shard, job, shard): shard for shard in shards}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _remote_shard(job: Job, shard: int, version: str) -> tuple[int, Tally]:
    if version != __version__:
        raise RuntimeError(f"a worker has verify {__version__}, and this machine has {version}")
    return shard, tally_shard(job, shard)


def connect(address: str, trial: bool = False) -> Any:
    """A client. A trial runs in a process of its own, since a client's threads would not survive the forks to come."""
    if trial:
        with ProcessPoolExecutor(1) as pool:
            return pool.submit(_reachable, address).result()
    try:
        from distributed import Client
    except ImportError:
        raise ClaimError("--scheduler needs Dask", fix='install the extra: pip install ".[cluster]"') from None
    try:
        return Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ClaimError(f"there is no Dask scheduler at {address}: {error}") from None


def _reachable(address: str) -> None:
    with connect(address) as client:
        if not client.nthreads():
            raise ClaimError(f"the Dask scheduler at {address} has no worker", fix=f"start one: dask worker {address}")


def _on_cluster(job: Job, shards: list[int], address: str) -> Iterator[tuple[int, Tally]]:
    """Dask hands the shards of a lost worker to another."""
    with connect(address) as client:
        from distributed import as_completed as completed

        futures = [client.submit(_remote_shard, job, shard, __version__, pure=False) for shard in shards]
        for future in completed(futures, loop=client.loop):  # type: ignore[no-untyped-call]
            yield future.result()
