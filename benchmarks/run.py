"""Measures each piece of work beside its baseline, in one run. `python benchmarks/run.py [GROUP...]`.

It prints the table of docs/benchmarks.md. Times are processor times, unless a row says otherwise.
"""

import json
import os
import platform
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from typing import TypeVar

import baselines
from commands import ROOT, command, extract
from table import HEAD, Row, at_least, at_most, by_function, shares

from verify.audit.engine import Options
from verify.audit.ways import preload, run_way
from verify.blocks.shards import Workers
from verify.blocks.strategy import BlockStrategy
from verify.decomposition.sums import DecompositionStrategy
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome
from verify.evaluation.scope import Scope
from verify.evaluation.sweep import Sweep
from verify.report.evidence import replayed
from verify.spec.files import find
from verify.spec.limits import Limits
from verify.spec.load import load, load_expression, load_text

PAPER = ROOT / "claims" / "chen-fu"
TEXTBOOK = ROOT / "tests" / "cases" / "textbook"
FIRST_RELEASE = "c2f687b"
OUT_OF_REACH = {
    "Miki's identity": "for: n >= 4\n"
    "claim: sum((1 - binomial(n, k)) bernoulli(k) bernoulli(n - k) / (k (n - k)) for k in 2..n-2)"
    " = 2 bernoulli(n) harmonic(n) / n",
    "the duality of poly-Bernoulli numbers": "for: n >= 0, k >= 0\n"
    "claim: sum((-1)^(m + n) m! stirling2(n, m) (m + 1)^k for m in 0..n)"
    " = sum((-1)^(m + k) m! stirling2(k, m) (m + 1)^n for m in 0..k)",
}
"""True claims for which the prover finds no derivation."""
DEFINITIONS = {
    "mine(p)": "count(i in 1..len(p)-1 if p[i-1] < p[i] > p[i+1])",
    "even(T)": "count(v in vertices(T) if degree(T, v) mod 2 = 0)",
    "odd(p)": "count(a in p if a mod 2 = 1)",
    "tops(p)": "count(i in 1..len(p)-1 if p[i] > 0 > p[i+1])",
}
PEAKS = "sum(x^mine(p) for p in permutations({}))"

Found = TypeVar("Found")


def best(
    work: Callable[[], Found], runs: int = 3, clock: Callable[[], float] = time.process_time
) -> tuple[float, Found]:
    times = []
    for _ in range(runs):
        start = clock()
        result = work()
        times.append(clock() - start)
    return min(times), result


def enumerated(expression: str, n: int, jobs: int = 1) -> list[int]:
    """The coefficients of a sum over objects, with its parsing and compiling."""
    claim, limits = load_expression(expression.format(n), letters="x", define=DEFINITIONS), Limits(max_n=n)
    evaluator = Evaluator(claim, limits, BlockStrategy(limits, Workers(jobs)))
    total = evaluator.value(claim.statements[0], Scope())
    return [evaluator.algebra.coefficient(total, "x", k) for k in range(n + 2)]


def enumeration() -> Iterator[Row]:
    works = [
        ("exterior peaks defined in the file", "peaks", PEAKS, 12, 2),
        ("even vertices of increasing trees", "trees", "sum(x^even(T) for T in increasing_trees({}))", 11, 1),
        ("ascents of Stirling permutations", "stirling", "sum(x^ascents(p) for p in stirling_permutations({}))", 9, 1),
        ("odd parts of integer partitions", "partitions", "sum(x^odd(p) for p in integer_partitions({}))", 90, 1),
        ("peaks of Motzkin paths", "paths", "sum(x^tops(p) for p in lattice_paths({}, -1..1))", 21, 1),
    ]
    for title, name, expression, n, wanted in works:
        baseline, expected = baselines.c_loop(name, n)
        seconds, found = best(work := partial(enumerated, expression, n))
        assert found == expected
        rates, ratio = (f"{sum(found) / each / 1e6:.0f} M/s" for each in (seconds, baseline)), baseline / seconds
        yield Row(f"{title}, n = {n}, against C", *rates, f"{ratio:.2f}", at_least(wanted, ratio), by_function(work))
    one, two = (best(partial(enumerated, PEAKS, 12, jobs), clock=time.perf_counter)[0] for jobs in (1, 2))
    title, profile = "the first row on two cores, against one, by the clock", partial(enumerated, PEAKS, 12, 2)
    yield Row(title, f"{two:.2f} s", f"{one:.2f} s", f"{one / two:.2f}", at_least(1.7, one / two), by_function(profile))


def whole_command() -> Iterator[Row]:
    """The C loop does only the last size."""
    baseline, histogram = baselines.c_loop("peaks", 13, times=1)
    assert 6 * sum(k * count for k, count in enumerate(histogram)) == 25 * sum(histogram)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "own.yaml").write_text(
            f"define:\n  mine(p): {DEFINITIONS['mine(p)']}\nfor: n >= 2\n"
            "claim: sum(6 mine(p) for p in permutations(n)) = n! (2n - 1)"
        )
        small, large = (command("check", path, "--way", "exhaustive", "--max-n", n, "--jobs", 1) for n in (11, 13))
    assert not small.status and not large.status
    title, ratio = "a user's own peak statistic, as a whole command to n = 13, against C", baseline / large.processor
    profile = by_function(partial(enumerated, PEAKS, 12))
    yield Row(title, f"{large.processor:.1f} s", f"{baseline:.1f} s", f"{ratio:.2f}", at_least(4, ratio), profile)
    sizes, ratio = (f"{cost.megabytes:.0f} MB" for cost in (large, small)), large.megabytes / small.megabytes
    yield Row("its peak memory, against that to n = 11", *sizes, f"{ratio:.2f}", at_most(1.2, ratio))


def bijection() -> Iterator[Row]:
    text = """
define:
  c: code(p)
for: p in permutations({})
claim:
  - Psi(Phi(p)) = p
  - all(len(phi_step(p, k).M) = (c[k-1] if c[k-1] > c[k] else len(p) - k + 1 - c[k-1]) for k in 2..len(p))
"""
    seconds, outcome = best(work := partial(run_way, "exhaustive", load_text(text.format(10)), Limits(max_n=10)), 1)
    plain, _ = best(lambda: Sweep(Examiner(load_text(text.format(7)), Limits()), 7).run(), 1)
    assert outcome.figures["fast_path"] and outcome.figures["objects"] == 3628800
    fast, slow = 3628.8 / seconds, 5.04 / plain
    title = "Psi(Phi(p)) = p and Lemma 5.2, n = 10, against the plain evaluator at n = 7"
    target = at_least(30, fast / slow)
    yield Row(title, f"{fast:,.0f} k/s", f"{slow:.1f} k/s", f"{fast / slow:,.0f}", target, by_function(work))


def _theorem(order: int) -> None:
    claim, limits = load(PAPER / "thm-3.1-fixed.yaml"), Limits(order=order, steps=10**12)
    sweep = Sweep(Examiner(claim, limits, DecompositionStrategy(limits)), order)
    assert sweep.run().status == "passed" and sweep.order == order


def _against(title: str, seconds: float, baseline: float, most: float, profile: Callable[[], str]) -> Row:
    times = (f"{each * 1e3:.1f} ms" if seconds < 1 else f"{each:.0f} s" for each in (seconds, baseline))
    return Row(title, *times, f"{seconds / baseline:.2f} times as long", at_most(most, seconds / baseline), profile)


def algebra() -> Iterator[Row]:
    seconds, flint = best(work := partial(_theorem, 60), 5)[0], best(partial(baselines.flint_series, 60), 5)[0]
    yield _against("Theorem 3.1 to order 60, against bare FLINT", seconds, flint, 5, by_function(work))
    if sage := baselines.sage_series(60, os.environ.get("SAGE_PYTHON", sys.executable)):
        title, target = "the same, against SageMath's lazy series", at_least(5, sage / seconds)
        yield Row(title, f"{seconds:.2f} s", f"{sage:.2f} s", f"{sage / seconds:.1f}", target, by_function(work))
    claim = load_expression("D^300(x)", "x -> xy, y -> x^2")
    seconds, found = best(work := lambda: Evaluator(claim, Limits()).value(claim.statements[0], Scope()), 10)
    flint, terms = best(partial(baselines.flint_derivative, 300), 10)
    assert len(found.top) == terms
    yield _against("D^300(x) for x -> xy, y -> x^2, against bare FLINT", seconds, flint, 2, by_function(work))


def _proof(path: Path) -> Outcome:
    """The whole symbolic way: the first cases, the search and the kernel's replay."""
    return run_way("symbolic", claim := load(path), Options().limits_for(claim))


def _slowest(title: str, seconds: dict[str, float], files: dict[str, Path]) -> Row:
    name = max(seconds, key=seconds.__getitem__)
    target, profile = at_most(5, seconds[name], "s"), by_function(partial(_proof, files[name]))
    return Row(f"{title} (`{name}`)", f"{seconds[name]:.1f} s", target=target, profile=profile)


def proofs() -> Iterator[Row]:
    files = {name: path for name, path in find([TEXTBOOK]).items() if load(path).expect == "proved"}
    runs = {name: best(partial(_proof, path), 1) for name, path in files.items()}
    assert all(outcome.status == "proved" for _, outcome in runs.values())
    yield _slowest(f"the slowest of {len(runs)} textbook proofs", {name: run[0] for name, run in runs.items()}, files)
    yield from failing_searches()


def failing_searches() -> Iterator[Row]:
    """A claim that has come within reach measures no failing search, and gets a row that says so."""
    failed = {}
    for name, text in OUT_OF_REACH.items():
        seconds, outcome = best(partial(run_way, "symbolic", load_text(text), Limits()), 1)
        if outcome.status == "proved":
            yield Row(f"{name} is **now proved**: replace it in `OUT_OF_REACH`", f"{seconds:.1f} s")
        else:
            assert outcome.status == "gave_up", f"{name}: {outcome.detail}"
            failed[name] = seconds
    if failed:
        name = max(failed, key=failed.__getitem__)
        yield Row(f"the dearest of {len(failed)} searches that fail ({name})", f"{failed[name]:.1f} s")


def audit() -> Iterator[Row]:
    one = min((command("check", PAPER / "thm-4.3.yaml") for _ in range(2)), key=lambda cost: cost.wall)
    title, profile = "`verify check` on Theorem 4.3, by the clock", partial(_proof, PAPER / "thm-4.3.yaml")
    yield Row(title + one.remark, f"{one.wall:.1f} s", target=at_most(3, one.wall, "s"), profile=by_function(profile))
    with tempfile.TemporaryDirectory() as folder:
        yield from _paper(Path(folder) / "released", Path(folder) / "report")


def _paper(released: Path, out: Path) -> Iterator[Row]:
    extract(FIRST_RELEASE, released)
    earlier = released / PAPER.relative_to(ROOT)
    # In this order, a steady change in the machine's pace weighs on both alike.
    checks = [command("check", x / PAPER.relative_to(ROOT), source=x) for x in (released, ROOT, ROOT, released)]
    before, now = (mean(cost.processor for cost in pair) for pair in (checks[::3], checks[1:3]))
    remarks = "".join(cost.remark for cost in (*checks, command("report", PAPER, "--out", out)))
    seconds = json.loads((out / "timings.json").read_text(encoding="utf-8"))["seconds"]
    ways = sum(map(Counter, seconds.values()), Counter[str]())
    ways["loading and starting workers"] = max(0, now - ways.total())
    claims = {f"`{name}`": sum(steps.values()) for name, steps in seconds.items()}
    title = f"`verify check` on the paper's {len(seconds)} claims, against 0.1.0 on its {len(find([earlier]))}{remarks}"
    yield _against(title, now, before, 1, lambda: f"By way: {shares(ways)}. By claim: {shares(claims)}.")
    replay, described = command("replay", out), json.loads((out / "report.json").read_text(encoding="utf-8"))
    proved = [entry for entry in described["claims"] if entry["certificate"]]
    profile = by_function(lambda: [replayed(out, entry, described) for entry in proved[::10]])
    yield _against(f"the replay of its report{replay.remark}, against that audit", replay.processor, now, 1, profile)
    megabytes = sum((out / entry["certificate"]).stat().st_size for entry in proved) / 1e6
    yield Row(f"its {len(proved)} certificates", f"{megabytes:.1f} MB", target=at_most(10, megabytes, "MB"))
    proving = {name: steps.get("symbolic", 0) for name, steps in seconds.items()}
    yield _slowest("its slowest proof, by the clock", proving, find([PAPER]))


def scale() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        costs = []
        for count in (100, 1000):
            for k in range(count):
                (Path(folder) / f"{k}.yaml").write_text(f"letters: x\nclaim: (x + {k})^2 = x^2 + {2 * k} x + {k * k}")
            costs.append(command("check", folder))
    few, many = costs
    times, ratio = (f"{cost.processor:.1f} s" for cost in (many, few)), many.processor / few.processor
    yield Row("1,000 claim files, against 100" + many.remark, *times, f"{ratio:.1f}", at_most(10, ratio))
    sizes, ratio = (f"{cost.megabytes:.0f} MB" for cost in (many, few)), many.megabytes / few.megabytes
    yield Row("the same, peak memory", *sizes, f"{ratio:.2f}", at_most(10, ratio))
    ours, flint = (best(partial(f, 300), 1)[0] / best(partial(f, 30))[0] for f in (_theorem, baselines.flint_series))
    title = "Theorem 3.1, growth in time from order 30 to 300, against that of bare FLINT"
    target, profile = at_most(1, ours / flint), by_function(partial(_theorem, 300))
    yield Row(title, f"{ours:,.0f} times", f"{flint:,.0f} times", f"{ours / flint:.2f}", target, profile)


GROUPS = {group.__name__: group for group in (enumeration, whole_command, bijection, algebra, proofs, audit, scale)}


def main(names: list[str]) -> int:
    """A group that fails costs only its own rows."""
    if unknown := set(names) - GROUPS.keys():
        print(f"there is no group {', '.join(sorted(unknown))}; the groups are {', '.join(GROUPS)}", file=sys.stderr)
        return 2
    preload()
    pace = best(lambda: sum(k * k for k in range(10**7)))[0]
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.", end=" ")
    print(f"A sum of 10^7 squares in plain Python took {pace:.2f} s.\n\n{HEAD}")
    profiles, status = list[str](), 0
    for name in names or GROUPS:
        try:
            for row in GROUPS[name]():
                print(row, flush=True)
                if row.target and not row.target.met and row.profile:
                    profiles.append(f"- **{row.work}.** {row.profile()}")
        except Exception:
            traceback.print_exc()
            print(Row(f"the group `{name}`", "**failed**"), flush=True)
            status = 1
    if profiles:
        print("\n## Where the time goes in the missed targets\n", *profiles, sep="\n")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
