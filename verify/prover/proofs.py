"""From a claim to the parts that a certificate must prove, and from those to a certificate."""

import json
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from verify import kernel
from verify.algebra.operations import Algebra
from verify.blocks.strategy import BlockStrategy
from verify.certificates import format1
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.examiner import Examiner
from verify.evaluation.series_letter import candidates
from verify.evaluation.sweep import Sweep
from verify.prover.certificate import Part
from verify.prover.refusal import Refusal
from verify.prover.statements import GUARDED_CASES, Identity, Statements
from verify.prover.systems.functions import metered
from verify.spec.claim import Claim
from verify.spec.limits import Limits
from verify.spec.meaning import digest, meaning

MAX_ROOTS = 3
GUARD_LIMITS = Limits(order=GUARDED_CASES, objects=130, work=3_000_000, steps=500_000)
"""Fixed, so that a claim has one translation whatever the limits of a run are."""


class FalseAt(Exception):
    """The translation says that the claim fails at this value of its variable, or this power."""

    def __init__(self, case: int) -> None:
        self.case = case


@dataclass
class Translation:
    """`parts` maps each statement for the kernel, as JSON, to where it came from."""

    parts: dict[str, tuple[Part, Identity] | None]
    refusal: Refusal | None

    def statements(self) -> list[Any]:
        return [json.loads(text) for text in self.parts]


@metered()
def translate(claim: Claim) -> Translation:
    """The translation under every choice of the adjoined roots."""
    examiner = Examiner(claim, GUARD_LIMITS, strategy := BlockStrategy(GUARD_LIMITS))
    if any(len(candidates(claim, statement)) > 1 for statement in claim.statements):
        # Trying the first cases settles each statement's series letter.
        Sweep(examiner, 2, wanted=1).run()
    translation, first = Translation({}, None), Algebra()
    _add(translation, Statements(examiner, Evaluator(claim, GUARD_LIMITS, strategy, first)))
    done: set[frozenset[Hashable]] = set()
    while negated := next((choice for choice in first.other_choices() if choice not in done), None):
        if len(first.adjoined) > MAX_ROOTS:
            raise Refusal(f"more than {MAX_ROOTS} square roots have no preferred sign")
        done.add(negated)
        _add(translation, Statements(examiner, Evaluator(claim, GUARD_LIMITS, strategy, other := Algebra(negated))))
        first.adjoined |= other.adjoined
    return translation


def _add(translation: Translation, statements: Statements) -> None:
    """A statement that is refused does not stop the others, one of which may be found false."""
    identities = []
    for number in range(len(statements.claim.statements)):
        try:
            identities += statements.identities(number)
        except Refusal as refusal:
            translation.refusal = translation.refusal or refusal
    if statements.evaluator.assumption:
        raise Refusal(statements.evaluator.assumption)
    lemmas = statements.translator.generating.lemmas
    identities += [
        Identity(lemma[0], lemma[1], "a lemma on a triangle", stride=0) for lemma in lemmas if isinstance(lemma, tuple)
    ]
    for identity in identities:
        part = Part(identity.left, identity.right, identity.about)
        translation.parts.setdefault(json.dumps(part.statement), (part, identity))
    translation.parts |= dict.fromkeys(json.dumps(lemma) for lemma in lemmas if isinstance(lemma, dict))


def certify(claim: Claim) -> dict[str, Any]:
    from verify.prover.search import chain

    translation = translate(claim)
    parts, refusal = [], translation.refusal
    for statement, origin in zip(translation.statements(), translation.parts.values(), strict=True):
        try:
            parts.append(
                {"statement": statement, "proof": origin[0].proof(chain.invariant(origin[0].target)) if origin else {}}
            )
        except Refusal as obstacle:
            refusal = refusal or obstacle
        except chain.Nonzero as nonzero:
            if origin and origin[1].stride:
                part, identity = origin
                power = nonzero.power - sum(bottom.series().valuation() for bottom in part.sides[1::2])
                raise FalseAt(power // identity.stride + identity.origin) from None
            refusal = refusal or Refusal("a triangle does not follow its recurrence along its edges")
    if refusal:
        raise refusal
    return {"format": format1.FORMAT, "claim": digest(claim), "meaning": meaning(claim), "parts": parts}


def accept(certificate: Any, claim: Claim, translation: Translation | None = None) -> format1.Proof:
    """The kernel's proof, if the certificate is for this claim. Given a fresh translation, it must be for that too."""
    proof = format1.check(certificate)
    kernel.require(proof.claim == digest(claim), "the certificate is for another claim")
    kernel.require(certificate.get("meaning") == meaning(claim), "the certificate states another claim")
    if translation is not None:
        kernel.require(translation.refusal is None, f"the claim has no translation: {translation.refusal}")
        kernel.require(
            proof.statements == format1.digest(translation.statements()), "the certificate proves other identities"
        )
    return proof
