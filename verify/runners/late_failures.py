"""Looks for a failure beyond the usual limits, in a claim for which no derivation was found. It only evaluates.

A claim that first fails at n = 77 nearly always says so: it has a test n = 77, a power t^77, or a range 0..38 that
falls short at twice its end. So the cases are tried up to a little past each large number in the claim. If a tactic
saw the sides part, they are tried as far as the limit on steps allows.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import lcm

from verify.decomposition.sums import DecompositionStrategy
from verify.errors import ClaimError, Undecided
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome, Status
from verify.evaluation.scope import Scope
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.spec.claim import Claim
from verify.spec.limits import Limits
from verify.spec.meaning import used_definitions

LARGE = range(10, 1_500)
MARGIN = 4
ON_SUSPICION = (15, 60, 250, LARGE.stop)
_ARITHMETIC = (syntax.Number, syntax.Negate, syntax.Binary)


def _constants(node: syntax.Node, counts: bool = False) -> Iterator[syntax.Node]:
    """The largest parts that are made of numbers alone, but for mere factors and values."""
    if all(isinstance(part, _ARITHMETIC) for part in syntax.descendants(node)):
        yield from [node] * counts
        return
    scales = isinstance(node, syntax.Binary) and node.operator == "*"
    for child in syntax.children(node):
        yield from _constants(child, not scales and not (isinstance(node, syntax.Case) and child is node.body))


def bounds(claim: Claim) -> list[int]:
    """How far to go, by the numbers in the claim. A period counts by its common multiple with the others."""
    roots = *claim.statements, *used_definitions(claim, *claim.statements)
    evaluator, numbers = Evaluator(claim, Limits()), set()
    for node in {each for root in roots for each in _constants(root)}:
        with suppress(ClaimError, Undecided):
            if type(value := evaluator.value(node, Scope())) is int:
                numbers.add(abs(value))
    nodes = (node for root in roots for node in syntax.descendants(root))
    moduli = (node.right for node in nodes if isinstance(node, syntax.Binary) and node.operator == "mod")
    numbers.add(lcm(*(int(each.value) or 1 for each in moduli if isinstance(each, syntax.Number))))
    if not (large := [each for each in numbers if each in LARGE]):
        return []
    return [each + MARGIN for each in (min(large), max(large), 2 * max(large))]


def search(claim: Claim, limits: Limits, suspected: bool) -> Outcome | None:
    """A refutation; or else, if a late case is undefined, an outcome that says so."""
    if claim.object_binding is not None:
        return None
    limits = replace(limits, max_n=None)
    examiner = Examiner(claim, limits, DecompositionStrategy(limits))
    for last in sorted({*bounds(claim), *ON_SUSPICION * suspected}):
        outcome = (sweep := Sweep(examiner, last)).run()
        if outcome.status is Status.REFUTED:
            return outcome
        if outcome.status is Status.ERROR:
            cause = outcome.detail.partition("\n")[0]
            return Outcome(
                Status.GAVE_UP, f"the claim seems undefined in a late case: {cause}", figures={"suspect": last}
            )
        if sweep.stopped or sweep.obstacle or (sweep.order is not None and sweep.order < last):
            break
    return None
