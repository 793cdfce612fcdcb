"""Runs a job's shards here, on local processes or on a Dask cluster, and merges them in one fixed order."""

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection, wait
from pathlib import Path

from verify.blocks import cluster
from verify.blocks.groundwork import Groundwork
from verify.blocks.saved import SavedShards
from verify.blocks.tally import Job, Tally, tally_shard
from verify.blocks.workers import Crew, Worker
from verify.errors import ClaimError
from verify.objects import Family

SHARDS_WORTH_SHARING = 4
SHARDS_WORTH_SAVING = 8
TRIES = 3
MAX_KEPT = 2_000
MAX_KEPT_SIZE = 1_500
"""In operations and kinds. A larger job is seldom that of a second claim."""

Progress = Callable[[str, int, int], None]
"""Told what is being visited, how many of its shards are done, and how many there are."""


@dataclass(frozen=True)
class Workers:
    """Where shards run and are saved. None of it can change a result."""

    jobs: int = 1
    scheduler: str | None = None
    saved: Path | None = None
    progress: Progress | None = None
    kept: dict[Job, Tally] | None = None
    """The tallies of earlier claims, many of which sum the same statistics over the same family."""
    groundwork: dict[Family, Groundwork] | None = None
    """The circuits of earlier claims, many of which call the same definitions."""


def tally(job: Job, workers: Workers, claim_digest: str) -> Tally:
    """A run that is long enough to be saved is not kept, since its account says how much came from the disk."""
    kept, size = workers.kept, len(job.program.operations)
    if kept is None or size > MAX_KEPT_SIZE or job.shards() >= SHARDS_WORTH_SAVING:
        return _merged(job, workers, claim_digest)
    if (found := kept.get(job)) is None:
        found = _merged(job, workers, claim_digest)
        if len(kept) >= MAX_KEPT:
            kept.clear()
        if size + len(found.kinds) <= MAX_KEPT_SIZE:
            kept[job] = found
    # The caller notes in its copy any fault that its own claim brings to light.
    return replace(found)


def _merged(job: Job, workers: Workers, claim_digest: str) -> Tally:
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


def _results(job: Job, shards: list[int], workers: Workers) -> Generator[tuple[int, Tally], None, None]:
    if len(shards) < SHARDS_WORTH_SHARING or (workers.jobs == 1 and not workers.scheduler):
        yield from ((shard, tally_shard(job, shard)) for shard in shards)
    elif workers.scheduler:
        yield from cluster.results(job, shards, workers.scheduler)
    else:
        yield from _on_processes(job, shards, workers.jobs)


def _tally_each(connection: Connection, job: Job) -> None:
    while True:
        shard = connection.recv()
        try:
            found: Tally | Exception = tally_shard(job, shard)
        except Exception as fault:
            found = fault
        connection.send(found)


def _on_processes(job: Job, shards: list[int], jobs: int) -> Iterator[tuple[int, Tally]]:
    """The shard of a lost worker goes to a new one."""
    waiting, losses = deque(shards), Counter[int]()
    busy: dict[Worker, int] = {}

    def assign(worker: Worker) -> None:
        busy[worker] = waiting.popleft()
        with suppress(OSError):
            worker.connection.send(busy[worker])

    with Crew() as crew:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                assign(crew.start(_tally_each, (job,)))
            ready = wait([worker.connection for worker in busy])
            for worker in [worker for worker in busy if worker.connection in ready]:
                shard = busy.pop(worker)
                try:
                    found = worker.connection.recv()
                except (EOFError, OSError):
                    crew.stop(worker)
                    losses[shard] += 1
                    if losses[shard] == TRIES:
                        cause = f"{TRIES} workers were lost on one shard of {job.family}, perhaps for lack of memory"
                        raise ClaimError(cause, fix=f"with fewer --jobs, {cluster.RESUME}") from None
                    waiting.appendleft(shard)
                    continue
                if isinstance(found, Exception):
                    raise found
                if waiting:
                    assign(worker)
                yield shard, found
