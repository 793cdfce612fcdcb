import json
import signal
import subprocess
import sys
import time

import pytest
from support import claim, command, run, write

from verify.blocks import saved, shards, tally
from verify.blocks.shards import Workers
from verify.runners import exhaustive
from verify.spec.limits import Limits

MAHONIAN = "for: n >= {0}\nclaim: sum(4 inversions(p) for p in permutations(n)) = n! n (n - 1)\nlimits: {{max_n: {0}}}"


def wait_for(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


@pytest.fixture
def computed(monkeypatch):
    """Splits small families finely, and lists the shards that are computed in this process."""
    found = []
    monkeypatch.setattr(tally, "SHARD_WORK", 200_000)
    monkeypatch.setattr(shards, "tally_shard", lambda job, shard: found.append(shard) or tally.tally_shard(job, shard))
    return found


def test_saved_shards_are_used_unless_damaged_or_of_another_version(tmp_path, computed, monkeypatch):
    def recomputed():
        computed.clear()
        outcome = exhaustive.run(claim(MAHONIAN.format(8)), Limits(max_n=8), Workers(saved=tmp_path))
        assert (outcome.status, outcome.figures["objects"]) == ("passed", 40320)
        return list(computed)

    everything = recomputed()
    assert len(everything) >= shards.SHARDS_WORTH_SAVING
    assert recomputed() == []
    (folder,) = tmp_path.iterdir()
    altered = json.loads((folder / "5.json").read_text())
    altered["kinds"][0][1] = "1000"
    (folder / "5.json").write_text(json.dumps(altered))
    (folder / "3.json").write_text((folder / "3.json").read_text()[:40])
    (folder / "9.json").write_text((folder / "8.json").read_text())
    assert recomputed() == [3, 5, 9]
    monkeypatch.setattr(saved, "__version__", "another")
    assert recomputed() == everything


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_run_resumes_after_it_is_stopped(tmp_path, stop):
    write(tmp_path, long=MAHONIAN.format(11))
    words = ("check", "long.yaml", "--way", "exhaustive", "--json", "--jobs")
    first = subprocess.Popen(
        command(*words, 1),
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    shard = wait_for(lambda: next(tmp_path.glob(".verify/*/0.json"), None))
    first.send_signal(stop)
    assert first.wait() != 0
    written = shard.stat().st_mtime_ns
    second = run(*words, 2, cwd=tmp_path)
    assert json.loads(second.stdout)["claims"][0]["ways"]["exhaustive"]["objects"] == 39916800
    assert shard.stat().st_mtime_ns == written


def test_a_dask_cluster_gives_the_same_result_though_a_worker_is_killed(tmp_path):
    def dask(*words):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        flags = (
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            "cluster.json",
        )
        return subprocess.Popen([sys.executable, "-m", "dask", *words, *flags], cwd=tmp_path, **quiet)

    write(tmp_path, long=MAHONIAN.format(11))
    started = [dask("scheduler", "--port", "0")]
    try:
        address = wait_for(
            lambda: (
                (path := tmp_path / "cluster.json").exists()
                and path.read_text().endswith("}")
                and json.loads(path.read_text())
            )
        )["address"]
        started += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with shards.connect(address) as client:
            client.wait_for_workers(2, timeout=120)
        words = ("check", "long.yaml", "--way", "exhaustive", "--json")
        started.append(
            subprocess.Popen(command(*words, "--scheduler", address), cwd=tmp_path, stdout=subprocess.PIPE, text=True)
        )
        wait_for(lambda: next(tmp_path.glob(".verify/*/*.json"), None))
        started[1].kill()
        assert started[-1].poll() is None
        remote = started[-1].communicate(timeout=240)[0]
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert json.loads(remote)["claims"][0]["verdict"] == "checked"
    assert remote == run(*words, "--saved", "elsewhere", cwd=tmp_path).stdout
