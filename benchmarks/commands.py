"""What a whole command costs, with its workers. Each runs in a new folder, so it finds no saved shards."""

import compileall
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A process inherits its parent's peak memory, so each command is started by a small process.
METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, status)
"""


@dataclass(frozen=True)
class Cost:
    wall: float
    processor: float
    megabytes: float
    """The peak of the largest process."""
    status: float

    @property
    def remark(self) -> str:
        return f" (**exit status {self.status:.0f}**)" if self.status else ""


def command(*words: object, source: Path = ROOT) -> Cost:
    """`source` is the folder from which the package is taken."""
    compileall.compile_dir(source / "verify", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.executable, "-c", METER, sys.executable, "-m", "verify", *map(str, words)]
        environment = os.environ | {"PYTHONPATH": str(source), "OPENBLAS_NUM_THREADS": "1"}
        return Cost(*map(float, subprocess.check_output(line, cwd=folder, env=environment).split()))


def extract(commit: str, folder: Path) -> None:
    with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(["git", "archive", commit], cwd=ROOT))) as files:
        files.extractall(folder, filter="data")
