"""Ties the order of the letters in a derivation to the evaluator's.

With u(k) = t^k / (t^k + x^k), the sum of u(k) - u(k + 1) is 1/2 as a series in t and -1/2 as a series in x. The kernel
accepts either order, so a derivation counts only if its outermost letter is the one in which the evaluator expands.
The evaluator expands in no other letter. Those must be in the order of their declaration, so that a claim means the
same in its own derivation as in one that takes it for a premise.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from verify.algebra.elementary import ELEMENTARY
from verify.blocks.strategy import BlockStrategy
from verify.errors import Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.series_letter import candidates
from verify.evaluation.sweep import Sweep
from verify.kernel.goals import Choices, goals
from verify.kernel.terms import subterms
from verify.language import syntax
from verify.runners.branches import require_one_value
from verify.spec.claim import Claim, once_for_each_claim
from verify.spec.limits import Limits
from verify.spec.statement import statement_of

FIRST_CASES = Limits(order=4, objects=130, work=20_000_000)


def first_cases(claim: Claim, limits: Limits = FIRST_CASES) -> Sweep:
    """They show that the claim is not vacuous, settle its series letters, and are all that a finite claim has."""
    small = replace(limits, max_n=None, objects=FIRST_CASES.objects, work=min(limits.work, FIRST_CASES.work))
    return Sweep(Examiner(claim, small, BlockStrategy(small)), FIRST_CASES.order, wanted=1)


def _expands(claim: Claim, statement: syntax.Node) -> bool:
    return any(
        isinstance(node, syntax.Gen)
        or (isinstance(node, syntax.Clause) and node.endless)
        or (isinstance(node, syntax.Apply) and node.name in (*ELEMENTARY, "integral", "reversion"))
        for node in claim.reachable(statement)
    )


def _depends_on_order(claim: Claim, position: int, choices: Choices) -> bool:
    """The kernel's reading also shows a series in `for`, and that in a power whose exponent may be a fraction."""
    if _expands(claim, claim.statements[position]):
        return True
    theory, wanted = goals(statement_of(claim), position, choices)
    terms = [term for hypotheses, conclusion in wanted for term in (*hypotheses, conclusion)]
    atoms = subterms(*terms, *(part for each in theory.definitions.values() for part in (each.body, each.needs)))
    return any(atom.letters for atom in atoms if atom.operation in ("elementary", "series"))


@once_for_each_claim
def _letters_of(premise: Claim) -> tuple[str | None, ...]:
    """The series letter of each of its statements."""
    sweep = first_cases(premise)
    if any(len(candidates(premise, each)) > 1 for each in premise.statements):
        sweep.run()
    return tuple(map(sweep.examiner.letter_of, premise.statements))


def _assumed(premises: Sequence[Claim]) -> list[tuple[Claim, int, str | None]]:
    return [(premise, at, x) for premise in premises if premise.letters for at, x in enumerate(_letters_of(premise))]


def outermost(examiner: Examiner, premises: Sequence[Claim]) -> list[str | None]:
    """For each statement, the letter that a derivation should put outermost."""
    claim = examiner.claim
    assumed = [x for premise, at, x in _assumed(premises) if x and _expands(premise, premise.statements[at])]
    return [assumed[0] if assumed and not _expands(claim, x) else examiner.letter_of(x) for x in claim.statements]


def require_same(certificate: Mapping[str, Any], examiner: Examiner, premises: Sequence[Claim]) -> None:
    """The examiner has judged the first cases of the claim."""
    claim, assumed = examiner.claim, _assumed(premises)
    for position, (statement, part) in enumerate(zip(claim.statements, certificate["parts"], strict=True)):
        for source, at, letter in [(claim, position, examiner.letter_of(statement)), *assumed]:
            order = [name for name in part["choices"][0] if name in source.letters]
            due = sorted(source.letters, key=lambda name: name == letter)
            if order != due and _depends_on_order(source, at, part["choices"]):
                raise Undecided(f"the derivation expands a series in {', then in '.join(due[::-1])} in another order")
            require_one_value(statement_of(source), at, part)
