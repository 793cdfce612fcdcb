"""A worker performs many tasks, and each ends as it would in a process of its own."""

import math
import os
import time

import psutil
import pytest
from support import PAPER, write

import verify
from verify.audit import processes
from verify.audit.processes import Ended, Pool, Task
from verify.blocks.workers import GRACE_SECONDS, Crew
from verify.library import PRIMITIVES

HELD = []


def tell(send):
    send(os.getpid())


def hold(send, megabytes, seconds=0):
    HELD.append(b"x" * (megabytes * 10**6))
    time.sleep(seconds)
    tell(send)


def crash(send, only_after_holding):
    if HELD or not only_after_holding:
        os._exit(1)
    tell(send)


def task(work, *arguments, timeout=60, megabytes=2_000):
    return lambda key: Task(key, timeout, work, arguments, megabytes)


def performed(*tasks, run=processes.run):
    """For each task, the process that finished it, or else its trouble."""
    found = {}
    for key, message in run([make(key) for key, make in enumerate(tasks)], 1):
        found[key] = (message.trouble or found[key]) if isinstance(message, Ended) else message
    return list(found.values())


def test_a_time_out_or_crash_costs_one_task():
    first, second, slow, third, crashed, last = performed(
        task(tell), task(tell), task(hold, 0, 60, timeout=0.1), task(tell), task(crash, False), task(tell)
    )
    assert (slow, crashed) == ("timeout", "crash")
    assert first == second and len({os.getpid(), second, third, last}) == 4


def test_a_task_is_not_blamed_for_what_an_earlier_one_left(monkeypatch):
    monkeypatch.setattr(processes, "SECONDS_BETWEEN_LOOKS", 0.02)
    found = performed(task(hold, 160), task(hold, 0, 0.2, megabytes=150), task(crash, True))
    assert [type(each) for each in set(found)] == [int] * 3


def test_a_worker_that_has_grown_is_replaced(monkeypatch):
    monkeypatch.setattr(processes, "MEGABYTES_KEPT", 150)
    small, large, later = performed(task(tell), task(hold, 160), task(tell))
    assert small == large != later


def test_a_pool_keeps_its_workers_until_it_is_closed():
    with Pool() as pool:
        (first,) = performed(task(tell), run=pool.run)
        assert performed(task(tell), run=pool.run) == [first]
        pool.close()
        assert not psutil.pid_exists(first)
        assert performed(task(tell), run=pool.run) != [first]


def test_the_guardian_forgets_a_deadline_that_is_replaced():
    with Crew() as crew:
        worker = crew.start(lambda connection: connection.send(connection.recv()), ())
        crew.allow(worker, 0.3 - GRACE_SECONDS)
        crew.allow(worker)
        time.sleep(0.6)
        worker.connection.send("alive")
        assert worker.connection.recv() == "alive"


@pytest.mark.parametrize("start", ["fork", pytest.param("spawn", marks=pytest.mark.soundness)])
def test_registered_functions_carry_no_state_between_claims(tmp_path, monkeypatch, start):
    monkeypatch.setenv("VERIFY_START_METHOD", start)
    seen = set()
    verify.register_statistic(lambda n: seen.add(n) or len(seen), "met")
    verify.register_family(lambda n: seen.add(n) or [(k,) for k in seen], "listed")
    texts = ["met(1) = 1", "met(2) = 1", "count(w in listed(3)) = 1", "count(w in listed(4)) = 1"]
    write(tmp_path, **{f"c{at}": f"claim: {text}" for at, text in enumerate(texts)})
    try:
        assert [result.verdict for result in verify.check_all(tmp_path, ways=["exhaustive", "series"])] == [
            "checked",
            "checked",
            "proved",
            "proved",
        ]
    finally:
        del PRIMITIVES["met"], PRIMITIVES["listed"]


def accounts(paths, jobs=1, **limits):
    results = verify.check_all(*paths, jobs=jobs, **limits)
    return {result.path: (result.to_json() | {"id": ""}, result.certificate) for result in results}


def test_a_result_does_not_depend_on_earlier_claims(tmp_path):
    each = "for: n >= 1, p in permutations(n)\nclaim: "
    write(tmp_path, a=each + "code(p)[n] = 0", b=each + "code(p)[1] < 12", c=each + "code(p)[1] = p[1] - 1")
    paths = sorted(tmp_path.iterdir())
    limits = {"depth": "quick", "ways": ["exhaustive", "fuzz"]}
    assert accounts(paths, **limits) == accounts(paths[::-1], **limits)


@pytest.mark.soundness
def test_the_paper_has_the_same_results_with_a_worker_for_each_claim(monkeypatch):
    shared = accounts([PAPER])
    monkeypatch.setattr(processes, "MEGABYTES_KEPT", -math.inf)
    assert accounts([PAPER], jobs=2) == shared


def test_two_workers_start_at_either_end_and_keep_to_it():
    tasks = [task(hold, 0, 0.02)(key) for key in range(12)]
    found = {key: message for key, message in processes.run(tasks, 2) if not isinstance(message, Ended)}
    assert len([key for key in range(11) if found[key] != found[key + 1]]) == 1
