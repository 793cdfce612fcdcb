"""The strategy that visits every object in blocks, and falls back to the plain listing where it must."""

from collections.abc import Iterable
from dataclasses import replace

from verify.blocks import shards
from verify.blocks.compiler import compile_rest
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


class BlockStrategy(Strategy):
    def __init__(self, limits: Limits, workers: Workers | None = None, fewest: int = TOO_FEW_TO_COMPILE) -> None:
        unbounded = limits.max_n is not None
        super().__init__(MAX_OBJECTS if unbounded else limits.objects)
        self.most_work = float("inf") if unbounded else limits.work
        self.workers = workers or Workers()
        self.fewest = fewest
        self.fallback = ""
        """Why the plain evaluator had to visit some family, if it did."""
        self._tallies: dict[Job, Tally] = {}

    def classes(
        self, evaluator: Evaluator, node: s.Comprehension, family: Family, scope: Scope, given: bool = False
    ) -> Iterable[tuple[Value, int]]:
        if family.n > 200 or family.count() > max(self.most_objects, self.most_work):
            raise OutOfReach(f"{family} is larger than the limit on work")
        if family.count() <= self.fewest:
            return self.listing(evaluator, family)
        try:
            steps = evaluator.steps
            compiled = compile_rest(evaluator, node, family, scope, given)
            evaluator.steps = steps
            if compiled.fails is True:
                return self.listing(evaluator, family)
            job = replace(Job.of(family, compiled), smallest=self.smallest_first)
            if not self.can_list(family) and job.work() * self.enclosing > self.most_work:
                raise OutOfReach(f"{family} is larger than the limit on work")
            if job not in self._tallies:
                self._tallies[job] = shards.tally(job, self.workers, "".join(evaluator.claim.files.values()))
            tally = self._tallies[job]
            if tally.doubtful is not None:
                raise NotCompilable("an expression may be undefined for some objects")
            if tally.spoilt:
                raise NotCompilable(f"its objects are of more than {MAX_KINDS} kinds")
        except NotCompilable as reason:
            if self.can_list(family):
                self.fallback = str(reason)
            return self.listing(evaluator, family)
        self.sizes[family] = sum(count for count, _ in tally.kinds.values())
        kinds = [(family.decode(column), count) for count, column in tally.kinds.values()]
        return self.visiting(evaluator, sorted(kinds, key=lambda kind: order(kind[0])), len(kinds))
