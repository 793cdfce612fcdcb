"""The symbolic way: a proof for every n, a deduction from other claims, or the reason why there is neither."""

from dataclasses import replace

from verify import kernel
from verify.blocks.strategy import BlockStrategy
from verify.errors import ClaimError, Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome, Status
from verify.evaluation.sweep import Sweep
from verify.runners.series import DecompositionStrategy
from verify.spec.claim import Claim
from verify.spec.limits import Limits
from verify.spec.load import load

FIRST_CASES = 4
MAX_CONFIRMED = 1_500


def run(claim: Claim, limits: Limits) -> Outcome:
    if not claim.premises:
        return _direct(claim, limits)
    from verify.prover import deduction

    names = ", ".join(path.stem for path in claim.premises)
    try:
        how = deduction.follows(claim, [load(path) for path in claim.premises])
    except ClaimError as error:
        return Outcome(Status.ERROR, f"a premise is invalid: {error}")
    except Undecided as reason:
        direct = _direct(claim, limits)
        decisive = direct.status in (Status.REFUTED, Status.ERROR)
        return direct if decisive else Outcome(Status.GAVE_UP, f"{reason} ({names})", doubt=True)
    direct, detail = _direct(claim, limits), f"follows from {names} {how}, wherever it is defined"
    if direct.status is Status.PROVED:
        return replace(direct, detail=f"{direct.detail}; it also {detail}")
    return direct if direct.status in (Status.REFUTED, Status.ERROR) else Outcome(Status.FOLLOWS, detail)


def _direct(claim: Claim, limits: Limits) -> Outcome:
    # The first cases show that the claim is not vacuous, and are all that a finite claim has.
    small = replace(limits, max_n=None, objects=130, work=min(limits.work, 20_000_000))
    sweep = Sweep(Examiner(claim, small, BlockStrategy(small)), FIRST_CASES, wanted=1)
    first = sweep.run()
    if first.status is not Status.PASSED:
        return first
    if sweep.complete:
        return Outcome(Status.PROVED, "the claim is finite, and was evaluated in full")
    from verify.prover import proofs
    from verify.prover.statements import Mistranslation

    try:
        certificate = proofs.certify(claim)
        proofs.accept(certificate, claim)
    except proofs.FalseAt as suspicion:
        return _confirmed(claim, limits, suspicion.case)
    except (Mistranslation, kernel.Rejected) as fault:
        return Outcome(Status.GAVE_UP, f"a fault in the prover was caught, and should be reported: {fault}")
    except Undecided as reason:
        return Outcome(Status.GAVE_UP, str(reason))
    except ClaimError as error:
        return Outcome(Status.GAVE_UP, f"a part may be undefined ({error.cause})")
    systems = [part for part in certificate["parts"] if part["statement"]["rule"] == "system"]
    figures = {
        "functions": max(len(part["statement"]["functions"]) for part in systems),
        "basis": sum(len(part["proof"]["basis"]) for part in systems),
    }
    detail = f"the kernel accepts a certificate (functions: {figures['functions']}, invariants: {figures['basis']})"
    return Outcome(Status.PROVED, detail, figures=figures, certificate=certificate)


def _confirmed(claim: Claim, limits: Limits, case: int) -> Outcome:
    """The translation alone refutes nothing: all cases up to the suspect are evaluated; the first failure counts."""
    if case <= MAX_CONFIRMED and claim.object_binding is None:
        limits = replace(limits, order=max(case, limits.order))
        outcome = Sweep(Examiner(claim, limits, DecompositionStrategy(limits)), max(case, FIRST_CASES)).run()
        if outcome.status in (Status.REFUTED, Status.ERROR):
            return outcome
    elif case <= 9:
        outcome = Sweep(Examiner(claim, limits), case).run()
        if outcome.status is Status.REFUTED:
            return outcome
    return Outcome(
        Status.GAVE_UP,
        f"the claim seems to fail in case {case}, but no witness could be evaluated there",
        figures={"suspect": case},
    )
