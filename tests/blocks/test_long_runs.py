import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest
from laptop import started, wait_for
from support import claim, command, run, write

from verify.audit.ways import run_way
from verify.blocks import cluster, saved, shards, tally
from verify.blocks.shards import Workers
from verify.blocks.workers import forks
from verify.errors import ClaimError
from verify.runners import exhaustive
from verify.spec.limits import Limits

MAHONIAN = "for: n >= {0}\nclaim: sum(4 inversions(p) for p in permutations(n)) = n! n (n - 1)\nlimits: {{max_n: {0}}}"
LONG = ("check", "long.yaml", "--way", "exhaustive", "--json")


@pytest.fixture
def computed(monkeypatch):
    """Splits small families finely, and lists the shards that are computed in this process."""
    found = []
    monkeypatch.setattr(tally, "SHARD_WORK", 200_000)
    monkeypatch.setattr(shards, "tally_shard", lambda job, shard: found.append(shard) or tally.tally_shard(job, shard))
    return found


def test_saved_shards_are_used_unless_damaged_or_of_another_version(tmp_path, computed, monkeypatch):
    exhaustive.run(claim(MAHONIAN.format(8)), Limits(max_n=8))
    job_shards = len(computed)

    def recomputed():
        computed.clear()
        outcome = exhaustive.run(claim(MAHONIAN.format(8)), Limits(max_n=8), Workers(saved=tmp_path))
        assert (outcome.status, outcome.figures["objects"]) == ("passed", 40320)
        reused = job_shards - len(computed)
        assert outcome.figures.get("saved_shards", 0) == reused
        assert ("saved shards" in outcome.detail) == bool(reused)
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


def test_the_shard_of_a_lost_worker_is_tried_again(tmp_path):
    write(tmp_path, long=MAHONIAN.format(11))
    with started(command(*LONG, "--jobs", 2), cwd=tmp_path) as process:
        wait_for(lambda: next(tmp_path.glob(".verify/*/*.json"), None))
        below = [each for worker in process.children() for each in worker.children()]
        next(each for each in below if "guardian" not in each.cmdline()[-1]).kill()
        (result,) = json.loads(process.communicate()[0])["claims"]
    assert (result["verdict"], result["ways"]["exhaustive"]["objects"]) == ("checked", 39916800)


@pytest.mark.skipif(not forks(), reason="only a forked worker inherits the fault")
def test_a_shard_that_ends_every_worker_is_given_up(monkeypatch, computed):
    monkeypatch.setattr(shards, "tally_shard", lambda job, shard: os._exit(1))
    outcome = run_way("exhaustive", claim(MAHONIAN.format(8)), Limits(max_n=8), Workers(jobs=2))
    assert (outcome.status, "3 workers were lost" in outcome.detail, "resumes" in outcome.detail) == (
        "error",
        True,
        True,
    )


def test_a_cluster_that_never_answers_is_given_up(monkeypatch):
    monkeypatch.setattr(cluster, "TRIAL_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as mute, pytest.raises(ClaimError, match="did not answer within"):
        cluster.require(f"tcp://127.0.0.1:{mute.getsockname()[1]}")


@contextmanager
def checking_on_a_cluster(folder, workers):
    """A check that has saved its first shard, with the scheduler and the workers that it runs on."""

    def dask(*words):
        flags = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        words = [sys.executable, "-m", "dask", *words, *flags, "--scheduler-file", "cluster.json"]
        return stack.enter_context(started(words, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))

    write(folder, long=MAHONIAN.format(11))
    with ExitStack() as stack:
        processes = [dask("scheduler", "--port", "0")]
        wait_for(lambda: (folder / "cluster.json").exists() and (folder / "cluster.json").read_text().endswith("}"))
        address = json.loads((folder / "cluster.json").read_text())["address"]
        processes += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(workers)]
        with cluster.connect(address) as client:
            client.wait_for_workers(workers, timeout=120)
        check = stack.enter_context(started(command(*LONG, "--scheduler", address), cwd=folder))
        wait_for(lambda: next(folder.glob(".verify/*/*.json"), None))
        yield check, *processes


def test_a_dask_cluster_gives_the_same_result_though_a_worker_is_killed(tmp_path):
    with checking_on_a_cluster(tmp_path, workers=2) as (check, _, worker, _):
        worker.kill()
        assert check.poll() is None
        remote = check.communicate(timeout=240)[0]
    assert json.loads(remote)["claims"][0]["verdict"] == "checked"
    assert remote == run(*LONG, "--saved", "elsewhere", cwd=tmp_path).stdout


@pytest.mark.parametrize(("victim", "cause"), [(0, "was lost"), (1, "has no worker")], ids=["scheduler", "last worker"])
def test_the_loss_of_a_cluster_is_told_with_the_way_to_resume(tmp_path, victim, cause):
    with checking_on_a_cluster(tmp_path, workers=1) as (check, *processes):
        processes[victim].kill()
        printed, logged = check.communicate(timeout=60)
    (result,) = json.loads(printed)["claims"]
    assert (check.returncode, result["verdict"]) == (2, "error")
    assert cause in result["message"]
    assert "run the same command again" in result["message"]
    assert "Traceback" not in logged
