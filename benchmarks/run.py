"""Measures each piece of work beside its baseline, in one run. `python benchmarks/run.py [GROUP...]`."""

import io
import json
import os
import platform
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import baselines

from verify.audit.ways import preload, run_way
from verify.blocks.shards import Workers
from verify.blocks.strategy import BlockStrategy
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.examiner import Examiner
from verify.evaluation.scope import Scope
from verify.evaluation.sweep import Sweep
from verify.runners.series import DecompositionStrategy
from verify.spec.files import find
from verify.spec.limits import Limits
from verify.spec.load import load, load_expression, load_text

ROOT = Path(__file__).resolve().parent.parent
PAPER = ROOT / "claims" / "chen-fu"
TEXTBOOK = ROOT / "tests" / "cases" / "textbook"
FIRST_RELEASE = "c2f687b"
OUT_OF_REACH = [
    "letters: x, y\nfor: n >= 0\n"
    "claim: sum(binomial(n, k) x (x + k)^(k - 1) (y + n - k)^(n - k) for k in 0..n) = (x + y + n)^n",
    "for: n >= 2\nclaim: sum(binomial(n, k) k^(k - 1) (n - k)^(n - k - 1) for k in 1..n-1) = 2 (n - 1) n^(n - 2)",
    "for: n >= 0\nclaim: sum(stirling1(n, k) bernoulli(k) (-1)^k for k in 0..n) = n! / (n + 1)",
]
DEFINITIONS = {
    "mine(p)": "count(i in 1..len(p)-1 if p[i-1] < p[i] > p[i+1])",
    "even(T)": "count(v in vertices(T) if degree(T, v) mod 2 = 0)",
    "odd(p)": "count(a in p if a mod 2 = 1)",
    "tops(p)": "count(i in 1..len(p)-1 if p[i] > 0 > p[i+1])",
}
PEAKS = "sum(x^mine(p) for p in permutations({}))"

# A process inherits its parent's peak memory, so each command is started by a small process.
METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""

Row = tuple[str, str, str, str]
"""The work, its figure, the baseline's, and their ratio."""


def best(work: Callable[[], Any], runs: int = 3) -> tuple[float, Any]:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def enumerated(expression: str, n: int, jobs: int = 1) -> list[int]:
    """The coefficients of a sum over objects, with its parsing and compiling."""
    claim, limits = load_expression(expression.format(n), letters="x", define=DEFINITIONS), Limits(max_n=n)
    evaluator = Evaluator(claim, limits, BlockStrategy(limits, Workers(jobs)))
    total = evaluator.value(claim.statements[0], Scope())
    return [evaluator.algebra.coefficient(total, "x", k) for k in range(n + 2)]


def command(*words: Any, module: str = "verify") -> tuple[float, float]:
    """The seconds of a whole command, and the peak megabytes of its largest process."""
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.executable, "-c", METER, sys.executable, "-m", module, *map(str, words)]
        seconds, kilobytes = map(float, subprocess.check_output(line, cwd=folder).split())
    return seconds, kilobytes / 1024


def enumeration() -> Iterator[Row]:
    works = [
        ("exterior peaks", "peaks", PEAKS, 12),
        ("even vertices of increasing trees", "trees", "sum(x^even(T) for T in increasing_trees({}))", 11),
        ("ascents of Stirling permutations", "stirling", "sum(x^ascents(p) for p in stirling_permutations({}))", 9),
        ("odd parts of integer partitions", "partitions", "sum(x^odd(p) for p in integer_partitions({}))", 90),
        ("peaks of Motzkin paths", "paths", "sum(x^tops(p) for p in lattice_paths({}, -1..1))", 21),
    ]
    for title, name, expression, n in works:
        baseline, expected = baselines.c_loop(name, n)
        seconds, found = best(lambda expression=expression, n=n: enumerated(expression, n))
        assert found == expected
        rates = (f"{sum(found) / each / 1e6:.0f} M/s" for each in (seconds, baseline))
        yield f"{title}, n = {n}, against C", *rates, f"{baseline / seconds:.2f} times its rate"
    one, two = (best(lambda jobs=jobs: enumerated(PEAKS, 12, jobs))[0] for jobs in (1, 2))
    yield (
        "exterior peaks, n = 12, two cores against one",
        f"{two:.2f} s",
        f"{one:.2f} s",
        f"{one / two:.2f} times as fast",
    )


def whole_command() -> Iterator[Row]:
    """Each command runs in a new folder, so it finds no saved shards. The C loop does only the last size."""
    baseline, histogram = baselines.c_loop("peaks", 13, times=1)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "own.yaml").write_text(
            f"define:\n  mine(p): {DEFINITIONS['mine(p)']}\nfor: n >= 2\n"
            "claim: sum(6 mine(p) for p in permutations(n)) = n! (2n - 1)"
        )
        seconds, _ = command("check", path, "--way", "exhaustive", "--max-n", 13, "--jobs", 1)
    assert 6 * sum(k * count for k, count in enumerate(histogram)) == 25 * sum(histogram)
    title = "a user's own peak statistic, as a whole command to n = 13 on one core, against C"
    yield title, f"{seconds:.1f} s", f"{baseline:.1f} s", f"{baseline / seconds:.2f} times its rate"


def bijection() -> Iterator[Row]:
    text = """
define:
  c: code(p)
for: p in permutations({})
claim:
  - Psi(Phi(p)) = p
  - all(len(phi_step(p, k).M) = (c[k-1] if c[k-1] > c[k] else len(p) - k + 1 - c[k-1]) for k in 2..len(p))
"""
    seconds, outcome = best(lambda: run_way("exhaustive", load_text(text.format(10)), Limits(max_n=10)), 2)
    plain, _ = best(lambda: Sweep(Examiner(load_text(text.format(8)), Limits()), 8).run(), 1)
    assert outcome.figures["fast_path"] and outcome.figures["objects"] == 3628800
    rates = 3628800 / seconds, 40320 / plain
    title = "Psi(Phi(p)) = p and Lemma 5.2, n = 10, against the plain evaluator at n = 8"
    yield title, f"{rates[0] / 1e3:.0f} k/s", f"{rates[1] / 1e3:.1f} k/s", f"{rates[0] / rates[1]:.0f} times its rate"


def memory() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "mean.yaml").write_text(
            "for: n >= 2\nclaim: sum(6 exterior_peaks(p) for p in permutations(n)) = n! (2n - 1)"
        )
        small, large = (command("check", path, "--way", "exhaustive", "--max-n", n, "--jobs", 1)[1] for n in (11, 13))
    yield "peak memory, n = 13 against n = 11", f"{large:.0f} MB", f"{small:.0f} MB", f"{large / small:.2f} times"


def _theorem(order: int) -> None:
    claim, limits = load(PAPER / "thm-3.1-fixed.yaml"), Limits(order=order, steps=10**12)
    sweep = Sweep(Examiner(claim, limits, DecompositionStrategy(limits)), order)
    assert sweep.run().status == "passed" and sweep.order == order


def algebra() -> Iterator[Row]:
    seconds, flint = best(lambda: _theorem(60))[0], best(lambda: baselines.flint_series(60))[0]
    title = "Theorem 3.1 to order 60, against"
    yield f"{title} bare FLINT", f"{seconds:.3f} s", f"{flint:.3f} s", f"{seconds / flint:.1f} times as long"
    if sage := baselines.sage_series(60, os.environ.get("SAGE_PYTHON", sys.executable)):
        yield f"{title} SageMath", f"{seconds:.3f} s", f"{sage:.3f} s", f"{sage / seconds:.1f} times as fast"
    claim = load_expression("D^300(x)", "x -> xy, y -> x^2")
    seconds, found = best(lambda: Evaluator(claim, Limits()).value(claim.statements[0], Scope()), 10)
    flint, terms = best(lambda: baselines.flint_derivative(300), 10)
    assert len(found.top) == terms
    yield (
        "D^300(x), against bare FLINT",
        f"{seconds * 1e3:.1f} ms",
        f"{flint * 1e3:.1f} ms",
        f"{seconds / flint:.2f} times as long",
    )


def processor_time(*words: Any, source: Path = ROOT) -> float:
    """The seconds of processor time that a command and its workers use, with `verify` taken from a folder."""
    before = sum(os.times()[2:4])
    with tempfile.TemporaryDirectory() as folder:
        line, environment = [sys.executable, "-m", "verify", *map(str, words)], {"PYTHONPATH": str(source)}
        subprocess.run(line, cwd=folder, env=os.environ | environment, stdout=subprocess.DEVNULL, check=True)
    return sum(os.times()[2:4]) - before


def audit() -> Iterator[Row]:
    loop = best(lambda: sum(k * k for k in range(10**7)))[0]
    yield "the machine's pace: a sum of 10^7 squares in plain Python", "", f"{loop:.2f} s", ""
    one = min(command("check", PAPER / "thm-4.3.yaml")[0] for _ in range(3))
    yield "`verify check` on Theorem 4.3", f"{one:.1f} s", "", ""
    with tempfile.TemporaryDirectory() as name:
        released, report = Path(name) / "released", Path(name) / "report"
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(released, filter="data")
        before = processor_time("check", released / "claims" / "chen-fu", source=released)
        now, replay = processor_time("report", PAPER, "--out", report), processor_time("replay", report)
        size = sum(path.stat().st_size for path in (report / "certificates").iterdir())
        seconds = json.loads((report / "timings.json").read_text(encoding="utf-8"))["seconds"]
    yield (
        "the paper's audit in processor time, against 0.1.0",
        f"{now:.0f} s",
        f"{before:.0f} s",
        f"{now / before:.2f} times",
    )
    yield "its replay, against the audit", f"{replay:.0f} s", f"{now:.0f} s", f"{replay / now:.2f} times"
    yield "its certificates", f"{size / 1e6:.1f} MB", "", ""
    slowest = max(seconds, key=lambda claim: seconds[claim].get("symbolic", 0))
    yield f"its slowest proof ({slowest})", f"{seconds[slowest]['symbolic']:.1f} s", "", ""
    steps = sum(map(Counter, seconds.values()), Counter())
    yield (
        "its time by step",
        ", ".join(f"{step} {part / steps.total():.0%}" for step, part in steps.most_common(4)),
        "",
        "",
    )


def proofs() -> Iterator[Row]:
    """Each time is that of the whole symbolic way: the first cases, the search and the kernel's replay."""
    claims = {name: claim for name, path in find([TEXTBOOK]).items() if (claim := load(path)).expect == "proved"}
    runs = {name: best(lambda claim=claim: run_way("symbolic", claim, Limits()), 1) for name, claim in claims.items()}
    assert all(outcome.certificate["format"] == 2 for _, outcome in runs.values())
    slowest = max(runs, key=lambda name: runs[name][0])
    yield f"the slowest of {len(runs)} textbook proofs ({slowest})", f"{runs[slowest][0]:.1f} s", "", ""
    costs = []
    for claim in map(load_text, OUT_OF_REACH):
        seconds, outcome = best(lambda claim=claim: run_way("symbolic", claim, Limits()), 1)
        assert outcome.status == "gave_up"
        costs.append(seconds - best(lambda claim=claim: run_way("symbolic", claim, Limits(effort=0)), 1)[0])
    yield f"the dearest of {len(costs)} searches that fail", f"{max(costs):.1f} s", "", ""


def scale() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        runs = []
        for count in (100, 1000):
            for k in range(count):
                (Path(folder) / f"{k}.yaml").write_text(f"letters: x\nclaim: (x + {k})^2 = x^2 + {2 * k} x + {k * k}")
            runs.append(command("check", folder))
    (short, little), (long, much) = runs
    yield "1,000 claim files against 100, time", f"{long:.1f} s", f"{short:.1f} s", f"{long / short:.1f} times"
    yield "1,000 claim files against 100, memory", f"{much:.0f} MB", f"{little:.0f} MB", f"{much / little:.1f} times"
    ours, flint = (
        [best(lambda f=f, n=n: f(n), 1 if n > 100 else 3)[0] for n in (30, 300)]
        for f in (_theorem, baselines.flint_series)
    )
    title = "Theorem 3.1, growth in time from order 30 to 300, against that of bare FLINT"
    yield (
        title,
        f"{ours[1] / ours[0]:.0f} times",
        f"{flint[1] / flint[0]:.0f} times",
        f"{ours[1] / ours[0] / (flint[1] / flint[0]):.2f} of its growth",
    )


GROUPS = {
    group.__name__: group for group in (enumeration, whole_command, bijection, memory, algebra, proofs, audit, scale)
}


def main(names: list[str]) -> None:
    preload()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| work | verify | baseline | ratio |\n| --- | --- | --- | --- |")
    for name in names or GROUPS:
        for row in GROUPS[name]():
            print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
