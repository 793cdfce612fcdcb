"""The strategy that visits every object in blocks, and falls back to the plain listing where it must."""

from collections.abc import Iterable
from dataclasses import replace

from verify.blocks import sample, shards
from verify.blocks.compiler import Compiled, compile_rest
from verify.blocks.program import Fault
from verify.blocks.sample import Visit
from verify.blocks.shards import Workers
from verify.blocks.tally import MAX_KINDS, Job, Tally
from verify.blocks.wires import NotCompilable
from verify.errors import OutOfReach
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.evaluation.strategy import Strategy
from verify.language import syntax as s
from verify.library.values import Value
from verify.objects import Family
from verify.objects.values import order
from verify.spec.limits import Limits

TOO_FEW_TO_COMPILE = 24
MAX_OBJECTS = 1 << 60
SPOT_CHECKS = 3


class BlockStrategy(Strategy):
    def __init__(
        self,
        limits: Limits,
        workers: Workers | None = None,
        fewest: int = TOO_FEW_TO_COMPILE,
        tallies: dict[Job, Tally] | None = None,
    ) -> None:
        """Strategies that share `tallies` do not repeat each other's visits."""
        unbounded = limits.max_n is not None
        super().__init__(MAX_OBJECTS if unbounded else limits.objects)
        self.most_work = float("inf") if unbounded else limits.work
        self.workers = workers or Workers()
        self.fewest = fewest
        self.seed = limits.seed
        self.fallback = ""
        """Why the plain evaluator had to visit some family, if it did."""
        self.tallies = {} if tallies is None else tallies

    def classes(
        self, evaluator: Evaluator, node: s.Comprehension, family: Family, scope: Scope, given: bool = False
    ) -> Iterable[tuple[Value, int]]:
        visit = Visit(evaluator, node, family, scope, given)
        self.require_in_reach(family)
        try:
            if family.count() <= self.fewest or (compiled := self.compiled(visit)).fails is True:
                return self.listing(evaluator, family)
            return self.representatives(visit, self.tallied(visit, compiled)[1])
        except NotCompilable as reason:
            return self.instead(visit, reason)

    def require_in_reach(self, family: Family) -> None:
        if family.n > 200 or family.count() > max(self.most_objects, self.most_work):
            raise OutOfReach(f"{family} is larger than the limit on work")

    def instead(self, visit: Visit, reason: NotCompilable) -> Iterable[tuple[Value, int]]:
        if self.can_list(visit.family) or isinstance(reason, Fault):
            self.fallback = str(reason)
        return self.listing(visit.evaluator, visit.family)

    def compiled(self, visit: Visit) -> Compiled:
        steps = visit.evaluator.steps
        compiled = compile_rest(visit.evaluator, visit.node, visit.family, visit.scope, visit.given)
        visit.evaluator.steps = steps
        return compiled

    def tallied(self, visit: Visit, compiled: Compiled) -> tuple[Job, Tally]:
        family = visit.family
        if compiled.fails is True:
            raise NotCompilable("an expression may be undefined")
        job = replace(Job.of(family, compiled), smallest=self.smallest_first)
        if not self.can_list(family) and job.work() * self.enclosing > self.most_work:
            raise OutOfReach(f"{family} is larger than the limit on work")
        if (tally := self.tallies.get(job)) is None:
            tally = self.tallies[job] = shards.tally(job, self.workers, "".join(visit.evaluator.claim.files.values()))
            try:
                if not tally.spoilt and family.count():
                    sample.check(visit, job, tally, SPOT_CHECKS, self.seed)
            except Fault as fault:
                tally.fault = fault
        if tally.fault:
            raise tally.fault
        if tally.doubtful is not None:
            raise NotCompilable("an expression may be undefined for some objects")
        if tally.spoilt:
            raise NotCompilable(f"its objects are of more than {MAX_KINDS} kinds")
        return job, tally

    def representatives(self, visit: Visit, tally: Tally) -> Iterable[tuple[Value, int]]:
        family = visit.family
        self.sizes[family] = sum(count for count, _ in tally.kinds.values())
        kinds = [(family.decode(column), count) for count, column in tally.kinds.values()]
        return self.visiting(visit.evaluator, sorted(kinds, key=lambda kind: order(kind[0])), len(kinds))
