"""Finished shards on disk, so that a long run resumes where it stopped."""

import contextlib
import hashlib
import json
import os
from pathlib import Path

from verify.blocks.tally import Job, Tally
from verify.version import __version__

FORMAT = 1


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class SavedShards:
    """One file for each shard, in a folder named for the claim, the product's version and the job."""

    def __init__(self, root: Path, claim_digest: str, job: Job) -> None:
        self.key = _digest(repr((FORMAT, __version__, claim_digest, job, job.shards())))
        self.folder = root / self.key[:32]

    def _seal(self, shard: int, kinds: object) -> str:
        return _digest(json.dumps([self.key, shard, kinds]))

    def load(self, shard: int) -> Tally | None:
        """None if the shard is missing or damaged."""
        try:
            stored = json.loads((self.folder / f"{shard}.json").read_bytes())
            if stored["format"] != FORMAT or stored["sha256"] != self._seal(shard, stored["kinds"]):
                return None
            kinds = {tuple(map(int, kind)): (int(count), tuple(column)) for kind, count, column in stored["kinds"]}
            return Tally(kinds, saved_shards=1)
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def store(self, shard: int, tally: Tally) -> None:
        """A folder that cannot be written costs only the chance to resume."""
        kinds = [[list(map(str, kind)), str(count), column] for kind, (count, column) in tally.kinds.items()]
        unfinished = self.folder / f"{shard}.{os.getpid()}.part"
        with contextlib.suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            unfinished.write_text(json.dumps({"format": FORMAT, "sha256": self._seal(shard, kinds), "kinds": kinds}))
            unfinished.replace(self.folder / f"{shard}.json")
