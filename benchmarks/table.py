"""The table of docs/benchmarks.md: each row with its target, and a profile for each target that is missed."""

import cProfile
import pstats
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

HEAD = "| work | verify | baseline | ratio | target |\n| --- | --- | --- | --- | --- |"
SHARES_SHOWN = 6


@dataclass(frozen=True)
class Target:
    text: str
    met: bool


def at_least(bound: float, figure: float) -> Target:
    return Target(f"at least {bound:g}", figure >= bound)


def at_most(bound: float, figure: float, unit: str = "") -> Target:
    return Target(f"at most {bound:g} {unit}".strip(), figure <= bound)


@dataclass(frozen=True)
class Row:
    work: str
    figure: str
    baseline: str = ""
    ratio: str = ""
    target: Target | None = None
    profile: Callable[[], str] | None = None
    """Called only if the target is missed."""

    def __str__(self) -> str:
        verdict = f"{self.target.text}, {'met' if self.target.met else '**missed**'}" if self.target else ""
        return "| " + " | ".join((self.work, self.figure, self.baseline, self.ratio, verdict)) + " |"


def shares(seconds: Mapping[str, float]) -> str:
    parts = Counter(seconds)
    return ", ".join(f"{name} {part / parts.total():.0%}" for name, part in parts.most_common(SHARES_SHOWN))


def by_function(work: Callable[[], object]) -> Callable[[], str]:
    """Each function's own time, with that of the compiled code that it calls. The profiler inflates Python's share."""

    def profile() -> str:
        profiler = cProfile.Profile(builtins=False)
        profiler.runcall(work)
        seconds = Counter[str]()
        for (path, _, name), (_, _, own, *_) in pstats.Stats(profiler).stats.items():
            seconds[f"`{Path(path).stem}.{name}`"] += own
        return f"By function: {shares(seconds)}."

    return profile
