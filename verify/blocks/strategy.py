"""The strategy that visits every object in blocks, and falls back to the plain listing where it must."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from verify.blocks import sample, shards
from verify.blocks.compiler import Compiled, compile_rest, inputs_of
from verify.blocks.program import Fault
from verify.blocks.sample import Visit
from verify.blocks.shards import Workers
from verify.blocks.tally import MAX_KINDS, Job, Tally
from verify.blocks.wires import NotCompilable
from verify.errors import OutOfReach
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.evaluation.strategy import Strategy
from verify.language import syntax
from verify.library.values import Value
from verify.objects import Family
from verify.objects.values import order
from verify.spec.limits import Limits

TOO_FEW_TO_COMPILE = 24
MAX_OBJECTS = 1 << 60
SPOT_CHECKS = 3


@dataclass
class _Clause:
    """What is remembered of one clause that runs over families. Holding the clause keeps its address from reuse."""

    clause: syntax.Clause
    least_work: dict[int, int] = field(default_factory=dict)
    """For each size, the least work for one object in any job so far."""
    inputs: tuple[syntax.Node, list[syntax.Variable], list[syntax.Variable]] | None = None
    last: tuple[object, Compiled] | None = None

    def work_at_least(self, n: int) -> int:
        """An object is taken to cost no less than one of the last two sizes did."""
        earlier = sorted(size for size in self.least_work if size < n)[-2:]
        return min(map(self.least_work.__getitem__, earlier)) if len(earlier) == 2 else 0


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
        self._clauses: dict[int, _Clause] = {}

    def classes(
        self, evaluator: Evaluator, node: syntax.Comprehension, family: Family, scope: Scope, given: bool = False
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
        """Nothing is compiled for a family that is out of reach, nor again for each k of `statistic = k`."""
        evaluator, node, family, scope = visit.evaluator, visit.node, visit.family, visit.scope
        known = self._clauses.setdefault(id(node.clauses[0]), _Clause(node.clauses[0]))
        self._require_affordable(family, family.count() * known.work_at_least(family.n))
        key: object = object()
        if not visit.given:
            if known.inputs is None or known.inputs[0] is not node:
                known.inputs, known.last = (node, *inputs_of(evaluator.claim, node)), None
            _, used, targets = known.inputs
            values = [*map(scope.lookup, used), *(int if type(k) is int else k for k in map(scope.lookup, targets))]
            key = (evaluator, family, scope.letter, [(type(value), value) for value in values])
        if known.last is None or known.last[0] != key:
            steps = evaluator.steps
            known.last = key, compile_rest(evaluator, node, family, scope, visit.given, self.workers.groundwork)
            evaluator.steps = steps
        return known.last[1]

    def _require_affordable(self, family: Family, work: int) -> None:
        if not self.can_list(family) and work * self.enclosing > self.most_work:
            raise OutOfReach(f"{family} is larger than the limit on work")

    def tallied(self, visit: Visit, compiled: Compiled) -> tuple[Job, Tally]:
        family = visit.family
        if compiled.fails is True:
            raise NotCompilable("an expression may be undefined")
        job = replace(Job.of(family, compiled), smallest=self.smallest_first)
        self._require_affordable(family, work := job.work())
        least, each = self._clauses[id(visit.node.clauses[0])].least_work, work // max(1, family.count())
        least[family.n] = min(each, least.get(family.n, each))
        if (tally := self.tallies.get(job)) is None:
            tally = self.tallies[job] = shards.tally(job, self.workers, "".join(visit.evaluator.claim.files.values()))
            try:
                if not tally.spoilt and family.count():
                    # The fuzz way draws the objects of a claim's own `for`.
                    sample.check(visit, job, tally, 0 if visit.given else SPOT_CHECKS, self.seed)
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
