"""Confirms each witness and each finite proof with the plain evaluator, whichever way found it.

Three ways share the compiler, so their agreement says nothing about it. The result is therefore worked out once
more. Each family is listed, if that is affordable. If not, its tally is held to the plain evaluator on a seeded
sample. A sum over `permutations(30)`, which only a decomposition can reach, needs a derivation of its distribution.
"""

import contextlib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from verify.algebra.operations import Formula
from verify.audit.exhibits import witness_values
from verify.blocks import sample
from verify.blocks.compiler import Compiled
from verify.blocks.program import Fault
from verify.blocks.sample import Visit
from verify.blocks.strategy import BlockStrategy
from verify.blocks.tally import Job, Tally
from verify.blocks.wires import NotCompilable
from verify.decomposition.equations import as_claim
from verify.decomposition.sums import Sums, Table
from verify.errors import ClaimError, OutOfReach, Undecided
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome, Status, Witness
from verify.evaluation.scope import Scope
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.language.parser import parse
from verify.language.snippet import Snippet
from verify.library.values import Value
from verify.objects import Family
from verify.spec.claim import Claim
from verify.spec.limits import Limits
from verify.spec.statement import accept

SAMPLE = 60
ALWAYS_LISTED = 130
EFFORT_ON_SUMS = 10
"""As a multiple of that on one statement of a claim."""


class Disagreement(Exception):
    """The plain evaluator finds something else than a way did. The text says what."""


class ConfirmingStrategy(BlockStrategy):
    """Takes the plainest route that it can afford to each family, and notes the least plain that it took."""

    def __init__(self, limits: Limits, tallies: dict[Job, Tally] | None = None) -> None:
        super().__init__(replace(limits, objects=max(limits.objects, ALWAYS_LISTED)), None, ALWAYS_LISTED, tallies)
        self.allowance = limits.steps
        """How much work is left for listing families that the blocks could visit."""
        self.sampled = 0
        self.sums = Sums()

    def account(self) -> tuple[str, str]:
        """What was done: as a word for the JSON, and as a phrase."""
        if self.sums.tables:
            return "derivation", "with the kernel's word for the sums that are too large to visit"
        if self.sampled:
            return "sample", f"on a sample of {self.sampled:,} objects, with the seed {self.seed}"
        return ("listing", "on every object") if self.sizes else ("evaluation", "")

    def _affordable(self, family: Family, compiled: Compiled) -> bool:
        return self.can_list(family) and family.count() * compiled.size <= self.allowance

    def classes(
        self, evaluator: Evaluator, node: syntax.Comprehension, family: Family, scope: Scope, given: bool = False
    ) -> Iterable[tuple[Value, int]]:
        visit = Visit(evaluator, node, family, scope, given)
        self.require_in_reach(family)
        if family.count() <= self.fewest:
            return self.listing(evaluator, family)
        try:
            if self._affordable(family, compiled := self.compiled(visit)):
                self.allowance -= family.count() * compiled.size
                return self.listing(evaluator, family)
            job, tally = self.tallied(visit, compiled)
            if not (compared := sample.check(visit, job, tally, SAMPLE, self.seed)):
                raise NotCompilable("no object of the sample could be evaluated")
        except Fault as fault:
            raise Disagreement(fault.args[0]) from None
        except NotCompilable as reason:
            return self.instead(visit, reason)
        self.sampled += compared
        return self.representatives(visit, tally)

    def total(self, evaluator: Evaluator, node: syntax.Comprehension, family: Family, scope: Scope) -> Formula | None:
        if self.can_list(family):
            return None
        visit = Visit(evaluator, node, family, scope)
        with contextlib.suppress(OutOfReach, NotCompilable):
            self.require_in_reach(family)
            self.tallied(visit, self.compiled(visit))
            return None
        return self.sums.total(evaluator, node, family, scope)


def derivation_of_sums(claim: Claim, tables: Iterable[Table], limits: Limits) -> dict[str, Any]:
    """A certificate for the distributions, which the kernel has replayed. Raises `Undecided` if there is none."""
    from verify.prover import derivations
    from verify.prover.far_values import at_one_size

    try:
        stated = as_claim(claim, tables := list(tables))
        certificate = derivations.certify(stated, EFFORT_ON_SUMS * limits.effort, [None], first=[at_one_size])
        accept(certificate, stated)
    except Exception as reason:
        # Nothing in the search is trusted, so a fault in it costs only the refutation.
        family = max((table.family for table in tables), key=lambda each: each.n)
        raise Undecided(f"{family} is too large to visit, and no derivation of its sum was found ({reason})") from None
    return certificate


def _confirm_witness(examiner: Examiner, witness: Witness) -> None:
    try:
        values = witness_values(examiner, witness)
    except ClaimError:
        # A variable may run over formulas in names that only the claim declares, such as `x[1]`.
        texts = {name: parse(Snippet.of(text), examiner.claim.names) for name, text in witness.given.items()}
        values = {name: examiner.evaluator.value(node, Scope()) for name, node in texts.items()}
    found = Sweep(examiner, witness.power).replay(values, witness.statement)
    if found is None:
        raise Disagreement("the claim does not fail there")
    # Under `all`, a listing may come to another failure first.
    if found != witness and not (found.inside and witness.inside):
        raise Disagreement("the sides have other values there")


def _confirm_proof(examiner: Examiner, strategy: ConfirmingStrategy) -> None:
    sweep = Sweep(examiner, examiner.limits.order)
    outcome = sweep.run()
    if outcome.status in (Status.REFUTED, Status.ERROR):
        raise Disagreement(outcome.detail)
    if outcome.status is not Status.PASSED or not sweep.complete:
        raise Undecided(sweep.stopped or outcome.detail)
    if strategy.sums.tables:
        raise Undecided("a family is too large to visit")


def confirmed(way: str, claim: Claim, limits: Limits, outcome: Outcome, tallies: dict[Job, Tally]) -> Outcome:
    """The outcome with an account of its confirmation; or a weaker one, if there is none. `tallies` are the way's."""
    if not outcome.witness and (outcome.status is not Status.PROVED or outcome.certificate is not None):
        return outcome
    if way == "fuzz" or (way != "exhaustive" and not claim.families_in((*claim.statements, *claim.bindings))):
        # These were the plain evaluator's own work.
        return replace(outcome, figures={**outcome.figures, "confirmed": "evaluation"})
    if way != "exhaustive":
        limits = replace(limits, max_n=None, work=max(limits.work // 8, min(limits.work, 20_000_000)))
    if outcome.witness:
        limits = replace(limits, order=max(limits.order, outcome.witness.power))
    examiner = Examiner(claim, limits, strategy := ConfirmingStrategy(limits, tallies))
    found = outcome.witness.summary() if outcome.witness else "true in every case"
    try:
        if outcome.witness:
            _confirm_witness(examiner, outcome.witness)
            if tables := strategy.sums.tables.values():
                outcome = replace(outcome, certificate=derivation_of_sums(claim, tables, limits))
        else:
            _confirm_proof(examiner, strategy)
    except (Disagreement, ClaimError) as reason:
        clash = f"{way} finds the claim {found}, but the plain evaluator does not confirm it: {reason}"
        return Outcome(Status.ERROR, f"the ways contradict each other: {clash}")
    except Undecided as reason:
        detail = f"the claim seems {found}, but that could not be confirmed: {reason}"
        if not outcome.witness:
            return Outcome(Status.PASSED, detail)
        # What the symbolic way suspects beyond the others' limits takes nothing from what they have checked.
        doubt = way != "symbolic" or bool(claim.premises)
        return Outcome(Status.GAVE_UP, detail, figures={"suspect": outcome.witness.where()}, doubt=doubt)
    word, phrase = strategy.account()
    detail = outcome.detail + f"; the plain evaluator confirms it {phrase}" * bool(phrase)
    return replace(outcome, detail=detail, figures={**outcome.figures, "confirmed": word})
