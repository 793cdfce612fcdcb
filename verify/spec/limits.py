"""How far each way goes. Limits are counts, so a result is the same on every machine; time and memory are guards."""

from dataclasses import dataclass, replace
from typing import Any

WAYS = ("symbolic", "series", "exhaustive", "fuzz")
WEEK = 7 * 24 * 3600


@dataclass(frozen=True)
class Limits:
    depth: str = "standard"
    order: int = 30
    """The last power of a series, and the last n, that the series way compares."""
    max_n: int | None = None
    """The last n of the exhaustive way. When given, it takes the place of `objects` and `work`."""
    objects: int = 50_000
    """The size of the largest family that is visited whatever an object costs."""
    work: int = 4_000_000_000
    """For a larger family, the most objects times array operations."""
    steps: int = 3_000_000
    """The most terms and calls that one way may evaluate, objects apart."""
    fuzz_size: int = 300
    examples: int = 10
    """How many objects are drawn at each size."""
    seed: int = 0
    timeout: float = 120
    memory: int = 2_000
    """The most megabytes that the processes of one claim may hold together."""
    effort: int = 40_000
    """The most work that the search for a derivation of one statement may do, in units of about 0.1 ms.

    Work that is all but sure to succeed has a reserve of twice as much.
    """

    def changed(self, changes: dict[str, Any]) -> "Limits":
        """These limits with some replaced. Whoever names a last n and no time-out gets a week to reach it."""
        base = DEPTHS[changes["depth"]] if "depth" in changes else self
        return replace(replace(base, timeout=WEEK) if "max_n" in changes else base, **changes)


DEPTHS = {
    "quick": Limits("quick", order=12, objects=1_000, work=20_000_000, steps=300_000, fuzz_size=60, examples=4),
    "standard": Limits(),
    "deep": Limits(
        "deep", 60, None, 500_000, 400_000_000_000, 50_000_000, examples=100, timeout=3600, memory=8_000, effort=600_000
    ),
}

LEAST = {
    "order": 0,
    "max_n": 0,
    "objects": 1,
    "work": 0,
    "steps": 1,
    "fuzz_size": 1,
    "examples": 1,
    "timeout": 1,
    "memory": 1,
    "effort": 0,
}
"""The numbers that a claim file may set, with the least value of each."""
