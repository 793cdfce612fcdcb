"""Ties the order of the letters in a derivation to the evaluator's.

With u(k) = t^k / (t^k + x^k), the sum of u(k) - u(k + 1) is 1/2 as a series in t and -1/2 as a series in x. The kernel
accepts either order, so a derivation counts only if its outermost letter is the one in which the evaluator expands.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from verify.algebra.elementary import ELEMENTARY
from verify.blocks.strategy import BlockStrategy
from verify.errors import Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.series_letter import candidates
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.spec.claim import Claim, once_for_each_claim
from verify.spec.limits import Limits

FIRST_CASES = Limits(order=4, objects=130, work=20_000_000)


def _expands(claim: Claim, statement: syntax.Node) -> bool:
    return any(
        isinstance(node, syntax.Gen)
        or (isinstance(node, syntax.Clause) and node.endless)
        or (isinstance(node, syntax.Apply) and node.name in (*ELEMENTARY, "integral", "reversion"))
        for node in claim.reachable(statement)
    )


@once_for_each_claim
def _letters_of(premise: Claim) -> tuple[str, ...]:
    """For each of its statements that holds a series, the letter of that."""
    examiner = Examiner(premise, FIRST_CASES, BlockStrategy(FIRST_CASES))
    statements = [each for each in premise.statements if premise.letters and _expands(premise, each)]
    if any(len(candidates(premise, each)) > 1 for each in statements):
        Sweep(examiner, FIRST_CASES.order, wanted=1).run()
    return tuple(filter(None, map(examiner.letter_of, statements)))


def outermost(examiner: Examiner, premises: Sequence[Claim]) -> list[str | None]:
    """For each statement, the letter that a derivation should put outermost."""
    claim, assumed = examiner.claim, [x for premise in premises for x in _letters_of(premise)]
    return [assumed[0] if assumed and not _expands(claim, x) else examiner.letter_of(x) for x in claim.statements]


def require_same(certificate: Mapping[str, Any], examiner: Examiner, premises: Sequence[Claim]) -> None:
    """The examiner has judged the first cases of the claim."""
    claim, assumed = examiner.claim, [(premise, x) for premise in premises for x in _letters_of(premise)]
    for statement, part in zip(claim.statements, certificate["parts"], strict=True):
        own = examiner.letter_of(statement) if _expands(claim, statement) else None
        for source, letter in [*[(claim, own)] * (own is not None), *assumed]:
            order = [name for name in part["choices"]["letters"] if name in source.letters]
            if order[-1:] != [letter]:
                raise Undecided(f"the derivation expands a series in {letter} in another letter")
