import json
import os
import signal
import subprocess
import sys
import threading

import psutil
import pytest
from laptop import alive, kill, started, system, wait_for
from support import command, run, write

import verify
from verify.blocks import workers
from verify.library import PRIMITIVES

# A call through PyDLL keeps the interpreter's lock, as a call into FLINT does.
PLUGIN = """
import ctypes, os, pathlib, time, verify

@verify.register_statistic
def native(n):
    pathlib.Path(f"{os.getpid()}.pid").touch()
    return ctypes.PyDLL(None).sleep(1000)

@verify.register_statistic
def greedy(megabytes):
    held = b"x" * (megabytes * 10**6)
    time.sleep(1)
    return len(held) // 10**6
"""

SCRIPT = """
import functools, itertools, verify

print("started")

@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

verify.register_statistic(fibonacci, "mine")
verify.register_family(lambda n: itertools.product((1, 2), repeat=n), "coins")
deep = "0" + " + 1" * 240
text = f"claim:\\n- count(p in coins(3)) = mine(6)\\n- {deep} = 240"
print(verify.check_text(text, ways="symbolic").verdict)
"""


@pytest.fixture
def here(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    return write(tmp_path, stuck="claim: native(1) = 0")


def stuck_worker(folder):
    return psutil.Process(int(wait_for(lambda: next(folder.glob("*.pid"), None)).stem))


@pytest.mark.parametrize("name", ["linux", "windows"])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=["interrupt", "kill"])
def test_no_process_outlives_its_parent(here, name, stop):
    with started(command("check", "stuck.yaml", "--plugin", "mine.py"), cwd=here, env=system(name, here)) as parent:
        worker = stuck_worker(here)
        family = parent.children(recursive=True)
        assert worker in family
        try:
            (os.killpg if stop == signal.SIGINT else os.kill)(parent.pid, stop)
            wait_for(lambda: not any(map(alive, family)), seconds=20)
        finally:
            kill(family)
        assert "Traceback" not in parent.communicate()[1]


def test_a_worker_does_not_outlive_its_time_out_though_its_parent_is_suspended(here):
    with started(command("check", "stuck.yaml", "--plugin", "mine.py", "--timeout", 3, "--json"), cwd=here) as parent:
        worker = stuck_worker(here)
        parent.suspend()
        try:
            wait_for(lambda: not alive(worker), seconds=20)
        finally:
            kill([worker])
        parent.resume()
        assert "time limit of 3 s" in json.loads(parent.communicate()[0])["claims"][0]["message"]


def test_a_claim_is_stopped_at_its_limit_on_memory_which_its_file_can_raise(here):
    text = "claim: greedy(300) = 300\nlimits: {{memory: {}}}"
    write(here / "claims", low=text.format(200), raised=text.format(600))
    low, raised = json.loads(run("check", "--plugin", "mine.py", "--way", "series", "--json", cwd=here).stdout)[
        "claims"
    ]
    assert (low["verdict"], raised["verdict"]) == ("inconclusive", "checked")
    assert "memory limit of 200 MB" in low["message"]


def test_what_a_worker_writes_below_python_stays_off_standard_output(capfd):
    with workers.Crew() as crew:
        crew.start(lambda connection: connection.send(os.write(1, b"noise")), ()).connection.recv()
    assert tuple(capfd.readouterr()) == ("", "noise")


def test_memory_that_the_caller_holds_is_not_the_claims():
    held = b"x" * 400_000_000
    with workers.Crew() as crew:
        worker = crew.start(lambda connection: connection.send(connection.recv()), ())
        assert (worker.holds_more_than(len(held) // 10**6), worker.holds_more_than(0)) == (False, True)


def test_on_windows_a_script_needs_no_guard_and_may_register_anything(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=system("windows", tmp_path), capture_output=True, text=True
    )
    assert done.stdout.split() == ["started", "proved"], done.stderr


def test_on_windows_the_shards_of_a_claim_run_on_several_processes(tmp_path):
    write(tmp_path, long="for: n >= 11\nclaim: sum(4 inversions(p) for p in permutations(n)) = n! n (n - 1)")
    words = ("check", "long.yaml", "--way", "exhaustive", "--max-n", 11, "--jobs", 2, "--json")
    done = run(*words, cwd=tmp_path, env=system("windows", tmp_path))
    assert json.loads(done.stdout)["claims"][0]["ways"]["exhaustive"]["objects"] == 39916800


def test_macos_does_not_fork(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert not workers.forks()


def test_a_function_that_cannot_reach_a_spawned_worker_is_named(monkeypatch):
    monkeypatch.setenv("VERIFY_START_METHOD", "spawn")
    lock = threading.Lock()
    verify.register_statistic(lambda n: lock.locked(), "held")
    try:
        with pytest.raises(verify.ClaimError, match="held cannot be sent"):
            verify.check_text("claim: held(1)")
    finally:
        del PRIMITIVES["held"]
