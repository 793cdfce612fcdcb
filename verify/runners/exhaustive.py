"""The exhaustive way: every object of every small size or, in a claim with D and no objects, every derivation."""

from dataclasses import replace

from verify.blocks.derivations import DerivationStrategy, NoDerivations
from verify.blocks.shards import Workers
from verify.blocks.strategy import BlockStrategy
from verify.blocks.tally import Job, Tally
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome, Status
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.spec.claim import Claim
from verify.spec.limits import Limits


def run(
    claim: Claim, limits: Limits, workers: Workers | None = None, tallies: dict[Job, Tally] | None = None
) -> Outcome:
    """The tallies that the way makes are left in `tallies`."""
    roots = (*claim.statements, *claim.bindings)
    strategy: BlockStrategy | DerivationStrategy
    if claim.families_in(roots):
        strategy = BlockStrategy(limits, workers, tallies=tallies)
    elif any(isinstance(node, syntax.Derive | syntax.Gen) for node in claim.reachable(*roots)):
        strategy = DerivationStrategy(limits.objects * (1 if limits.max_n is None else 100))
    else:
        return Outcome(Status.NOT_APPLICABLE, "the claim has neither objects nor derivations to list")
    last = limits.order if limits.max_n is None else limits.max_n
    sweep = Sweep(Examiner(claim, limits, strategy), last, strict=limits.max_n is not None)
    outcome = sweep.run()
    if isinstance(sweep.obstacle, NoDerivations):
        return Outcome(Status.NOT_APPLICABLE, outcome.detail)
    if (
        isinstance(strategy, BlockStrategy)
        and outcome.status is Status.PASSED
        and not strategy.sizes
        and sweep.complete
    ):
        return Outcome(Status.NOT_APPLICABLE, "the claim names a family, but runs over no objects")
    if outcome.status not in (Status.PASSED, Status.REFUTED):
        return outcome
    figures: dict[str, object] = {} if sweep.bound() is None else {"max_n": sweep.bound()}
    if isinstance(strategy, DerivationStrategy):
        figures["objects"], visited = strategy.listed, f"{strategy.listed:,} derivations"
    else:
        objects = sum(strategy.sizes.values())
        figures |= {"objects": objects, "fast_path": not strategy.fallback}
        visited = f"{objects:,} objects"
        if saved := sum(tally.saved_shards for tally in strategy.tallies.values()):
            figures["saved_shards"] = saved
            visited += f", counted with {saved:,} saved shards of an earlier run"
        if strategy.fallback:
            visited += f"; by the plain evaluator, since {strategy.fallback}"
    status = Status.PROVED if outcome.status is Status.PASSED and sweep.complete else outcome.status
    return replace(outcome, status=status, detail=f"{outcome.detail} ({visited})", figures=figures)
