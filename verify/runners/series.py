"""The series way: exact coefficients to a fixed order, with sums over objects from decompositions, then mpmath."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from verify.decomposition.sums import DecompositionStrategy
from verify.errors import ClaimError, Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome, Status
from verify.evaluation.scope import Scope
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.runners import numeric
from verify.spec.claim import Claim
from verify.spec.limits import Limits


def run(claim: Claim, limits: Limits) -> Outcome:
    if claim.object_binding is not None:
        return Outcome(Status.NOT_APPLICABLE, "the claim is about each single object, so it has no series")
    strategy = DecompositionStrategy(limits)
    sweep = Sweep(Examiner(claim, limits, strategy), limits.order)
    outcome = sweep.run()
    figures: dict[str, Any] = {} if sweep.bound() is None else {"order": sweep.bound()}
    if outcome.status is not Status.PASSED:
        return replace(outcome, figures=figures if outcome.witness else {})
    agreements = _numerically(sweep, limits)
    if mismatch := next((each.mismatch for each in agreements if each.mismatch), ""):
        return Outcome(Status.GAVE_UP, f"the exact coefficients agree {sweep.extent()}, but {mismatch}")
    detail = outcome.detail + strategy.account()
    if points := max((each.points for each in agreements), default=0):
        figures |= {"digits": numeric.DIGITS, "points": points}
        detail += f"; mpmath agrees at {points} points"
    if errors := next((each.errors for each in agreements if each.errors), ()):
        figures["log10_errors"] = list(errors)
    return replace(outcome, detail=detail, figures=figures)


def _numerically(sweep: Sweep, limits: Limits) -> list[numeric.Agreement]:
    """Each equation of the claim, in the last case that was tried."""
    examiner, agreements = sweep.examiner, []
    examiner.evaluator.steps = min(examiner.evaluator.steps, limits.steps * 9 // 10)
    for statement, given in zip(sweep.claim.statements, sweep.last_tried, strict=True):
        scope = Scope(given or {}, {}, examiner.letter_of(statement))
        while isinstance(statement, syntax.Logic) and statement.operator == "implies":
            statement = statement.right
        if given is not None and isinstance(statement, syntax.Compare) and set(statement.operators) == {"="}:
            for sides in pairwise(statement.operands):
                try:
                    agreements.append(
                        numeric.compare(examiner.evaluator, sides, scope, sweep.order or limits.order, limits.seed)
                    )
                except (Undecided, ClaimError):
                    continue
    return agreements
