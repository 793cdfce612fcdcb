"""The symbolic way: a proof for every n, a deduction from other claims, or the reason why there is neither."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from verify.errors import ClaimError, Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome, Status
from verify.runners import expansions, late_failures
from verify.spec.claim import Claim
from verify.spec.limits import Limits
from verify.spec.load import load
from verify.spec.statement import accept


def run(claim: Claim, limits: Limits, loaded: Mapping[Path, Claim] | None = None) -> Outcome:
    """A derivation from premises has the outcome `follows`. It is for the engine to see whether they are proved.

    A premise that is among the `loaded` claims is not read again.
    """
    try:
        premises = [loaded[path] if loaded and path in loaded else load(path) for path in claim.premises]
    except ClaimError as error:
        return Outcome(Status.ERROR, f"a premise is invalid: {error}")
    sweep = expansions.first_cases(claim, limits)
    outcome = sweep.run()
    if outcome.status is Status.PASSED and sweep.complete:
        outcome = Outcome(Status.PROVED, "the claim is finite, and was evaluated in full")
    elif outcome.status is Status.PASSED:
        outcome = _derived(sweep.examiner, premises, limits)
        if outcome.certificate:
            return outcome
    return _deduced(claim, premises, outcome) if premises else outcome


def _derived(examiner: Examiner, premises: list[Claim], limits: Limits) -> Outcome:
    from verify.prover import derivations
    from verify.prover.tactics.context import SeemsFalse, Unproved

    claim = examiner.claim
    try:
        certificate = derivations.certify(claim, limits.effort, expansions.outermost(examiner, premises), premises)
        accept(certificate, claim, premises)
        expansions.require_same(certificate, examiner, premises)
    except Exception as reason:
        first_case = isinstance(reason, Unproved) and not reason.goal.variables and not reason.goal.letters
        late = late_failures.search(claim, limits, first_case or isinstance(reason, SeemsFalse))
        return late or Outcome(Status.GAVE_UP, _obstacle(reason))
    steps = sum(len(part["steps"]) for part in certificate["parts"])
    detail = f"the kernel accepts a derivation in {steps} step{'s' * (steps != 1)}"
    if premises:
        unused = all(step[0] != "premise" for part in certificate["parts"] for step in part["steps"])
        names = ", ".join(path.stem for path in claim.premises)
        detail = f"follows from {names}: {detail}" + ", which needs none of them" * unused
    return Outcome(
        Status.FOLLOWS if premises else Status.PROVED, detail, figures={"steps": steps}, certificate=certificate
    )


def _obstacle(reason: Exception) -> str:
    """Nothing in the search is trusted, so a fault in it costs only the proof."""
    if isinstance(reason, RecursionError):
        return "the search for a proof nests deeper than the limit"
    caught = f"a fault in the prover was caught, and should be reported: {reason!r}"
    return str(reason) if isinstance(reason, Undecided) else caught


def _deduced(claim: Claim, premises: list[Claim], direct: Outcome) -> Outcome:
    """Where no derivation is found: a deduction that z3 accepts, which has no certificate."""
    from verify.prover import deduction

    names = ", ".join(path.stem for path in claim.premises)
    if direct.status in (Status.REFUTED, Status.ERROR):
        return direct
    try:
        detail = f"follows from {names} {deduction.follows(claim, premises)}, wherever it is defined"
    except ClaimError as error:
        return Outcome(Status.ERROR, f"a premise is invalid: {error}")
    except Undecided as reason:
        return Outcome(Status.GAVE_UP, f"{reason} ({names})", doubt=True)
    if direct.status is Status.PROVED:
        return replace(direct, detail=f"{direct.detail}; it also {detail}")
    return Outcome(Status.FOLLOWS, detail)
