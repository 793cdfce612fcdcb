"""Runs one way on one claim, in this process."""

import traceback
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from verify.audit.confirmation import confirmed
from verify.audit.hints import hint
from verify.blocks.shards import Workers
from verify.blocks.tally import Job, Tally
from verify.errors import ClaimError
from verify.evaluation.outcome import Outcome, Status
from verify.runners import exhaustive, fuzz, series, symbolic
from verify.spec.claim import Claim
from verify.spec.limits import Limits

RUNNING_ORDER = ("series", "symbolic", "fuzz", "exhaustive")
"""The exhaustive way is last, since it is the one that users ask to run long."""


def in_running_order(ways: Iterable[str]) -> list[str]:
    return sorted(set(ways), key=RUNNING_ORDER.index)


def run_way(
    way: str,
    claim: Claim,
    limits: Limits,
    workers: Workers | None = None,
    refuting: bool = True,
    premises: Mapping[Path, Claim] | None = None,
) -> Outcome:
    """Unless `refuting`, a witness is left unconfirmed, for a caller who only wants to know if the claim holds."""
    tallies: dict[Job, Tally] = {}
    try:
        if way == "exhaustive":
            outcome = exhaustive.run(claim, limits, workers, tallies)
        elif way == "symbolic":
            outcome = symbolic.run(claim, limits, premises)
        else:
            outcome = {"series": series.run, "fuzz": fuzz.run}[way](claim, limits)
        if refuting or not outcome.witness:
            outcome = confirmed(way, claim, limits, outcome, tallies)
        advice = outcome.witness and hint(claim, outcome.witness.statement)
        return replace(outcome, figures={**outcome.figures, "hint": advice}) if advice else outcome
    except ClaimError as error:
        return Outcome(Status.ERROR, str(error))
    except (MemoryError, RecursionError):
        return Outcome(Status.GAVE_UP, "the work passed the limit on memory or nesting")
    except Exception as fault:
        # A fault in the prover costs only the proof. Any other way's fault may have hidden a counterexample.
        where = traceback.extract_tb(fault.__traceback__)[-1].name
        detail = f"an internal fault in the {way} way, which should be reported: {fault!r} in {where}"
        return Outcome(Status.GAVE_UP if way == "symbolic" else Status.ERROR, detail, figures={"fault": True})


def preload(ways: Collection[str] = RUNNING_ORDER) -> None:
    """Import the heavy libraries of these ways once, so that each forked worker has them already."""
    import numpy.random  # noqa: F401

    if "fuzz" in ways:
        import hypothesis.strategies  # noqa: F401
    if "symbolic" in ways:
        import verify.prover.deduction
        import verify.prover.derivations  # noqa: F401
