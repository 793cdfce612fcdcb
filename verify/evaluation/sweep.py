"""Runs through the cases of a claim in the order of its `for`, up to a bound, and keeps an honest account."""

import math
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

from verify.errors import ClaimError, DependsOnRoot, OutOfReach, Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.grading import power_text
from verify.evaluation.outcome import Outcome, Status, Witness
from verify.evaluation.scope import Scope, assignments_text
from verify.language import syntax
from verify.library.values import Endless, Value, as_integer, contains, elements
from verify.objects import Family
from verify.objects.values import order

LATE_START_CASES = 4
MAX_SKIPPED = 200
STEPS_PER_CASE = 5


class Refuted(Exception):
    def __init__(self, witness: Witness) -> None:
        self.witness = witness


class Sweep:
    def __init__(self, examiner: Examiner, last: int, strict: bool = False, wanted: int = LATE_START_CASES) -> None:
        """`last` bounds each endless variable and the order of series.

        Unless `strict`, a variable goes past it until `wanted` of its values have put the claim to a test.
        """
        self.examiner = examiner
        self.claim = examiner.claim
        self.last = last
        endless = sum(clause.endless for clause in self.claim.bindings)
        self.last_value = last if strict or endless <= 2 else min(last, math.ceil(last ** (2 / endless)))
        """Many endless variables share the work that two would get."""
        self.strict = strict
        self.wanted = wanted
        self.cases = 0
        self.tests = 0
        """How often a statement was tried with its hypotheses true."""
        self.last_tried: list[Mapping[str, Value] | None] = [None] * len(self.claim.statements)
        self.reach: dict[str, int] = {}
        self.order: int | None = None
        self.letter: str | None = None
        self.stopped = ""
        """The limit that ended a loop early, if one did."""
        self.covered: dict[tuple[Any, ...], float] = {}
        self.notes_cases = True
        """Whether each case that passes goes into `covered`. Objects go in by whole families."""
        self.witness: Witness | None = None
        self.obstacle: Undecided | None = None

    @property
    def complete(self) -> bool:
        """Whether every case of the claim was decided exactly."""
        return not self.reach and not self.stopped and self.order is None and not self.examiner.evaluator.assumption

    def run(self) -> Outcome:
        """PASSED, REFUTED, GAVE_UP or ERROR, with no figures."""
        try:
            self.descend(0, {})
        except Refuted as refutation:
            self.witness = refutation.witness
            return Outcome(Status.REFUTED, self.witness.summary(), self.witness)
        except ClaimError as error:
            return Outcome(Status.ERROR, str(error))
        except Undecided as reason:
            self.obstacle = reason
            return Outcome(Status.GAVE_UP, str(reason), doubt=isinstance(reason, DependsOnRoot))
        if not self.tests:
            reason_text = "every case tried was vacuous" if self.cases else "the claim has no case to try"
            return Outcome(Status.GAVE_UP, f"{reason_text} ({self.extent()})")
        if self.order is not None and self.order <= 0:
            return Outcome(Status.GAVE_UP, f"series were compared only up to {power_text(self.letter, self.order)}")
        idle = [str(at) for at, case in enumerate(self.last_tried, 1) if case is None]
        remark = f"; the hypothesis of statement {', '.join(idle)} never held" if idle else ""
        return Outcome(Status.PASSED, f"holds {self.extent()}{remark}", covered=self.covered)

    def extent(self) -> str:
        parts = [f"for {', '.join(f'{name} <= {n}' for name, n in reversed(self.reach.items()))}"] * bool(self.reach)
        parts += [f"up to {power_text(self.letter, self.order)}"] if self.order is not None else []
        return ", ".join(parts) or ("in every case" if self.claim.bindings else "exactly")

    def bound(self) -> int | None:
        """The one number that best says how far the sweep went."""
        if self.witness:
            numbers = [rank[1] for rank in self.witness.rank[0] if type(rank[1]) is int]
            return numbers[0] if numbers else self.witness.power if self.witness.letter else None
        return next((self.reach[c.name] for c in self.claim.bindings if c.name in self.reach), self.order)

    def case_of(self, given: Mapping[str, Value]) -> Mapping[str, Value] | None:
        """The values in the order of `for`, if they form a case of the claim."""
        known: dict[str, Value] = {}
        for clause in self.claim.bindings:
            if not contains(self.evaluated(clause.domain, known), given[clause.name]):
                return None
            known[clause.name] = given[clause.name]
            if clause.condition and not self.evaluated(clause.condition, known, condition=True):
                return None
        return known

    def replay(self, given: Mapping[str, Value], statement: int) -> Witness | None:
        """The failure in one case, if the values do form a case of the claim and it does fail."""
        if (known := self.case_of(given)) is None:
            return None
        failure = self.examiner.judge(self.claim.statements[statement], known, self.last).failure
        return Witness.of(known, statement, failure) if failure else None

    def descend(self, depth: int, given: Mapping[str, Value]) -> None:
        """Try every case that extends the values of the first `depth` bindings."""
        if depth == len(self.claim.bindings):
            return self._case(given)
        clause = self.claim.bindings[depth]
        domain = self.evaluated(clause.domain, given)
        if isinstance(domain, Family):
            return self._objects(depth, domain, given)
        endless = isinstance(domain, Endless)
        done: Value | None = None
        for value in self._values(domain, depth):
            self.examiner.evaluator.spend(0 if endless else 1)
            try:
                self.enter(depth, given, value)
            except OutOfReach as limit:
                if type(done) is not int or not (endless or (depth == 0 and type(domain) is range)):
                    raise
                self.stopped, endless = str(limit), True
                break
            done = value
        if self.strict and depth == 0 and type(domain) is range and domain and domain[-1] > self.last:
            endless = True
        if endless:
            reached = self.last if done is None else as_integer(done)
            self.reach[clause.name] = min(reached, self.reach.get(clause.name, reached))
        return None

    def enter(self, depth: int, given: Mapping[str, Value], value: Value) -> None:
        clause = self.claim.bindings[depth]
        inner = {**given, clause.name: value}
        if clause.condition is None or self.evaluated(clause.condition, inner, condition=True):
            self.descend(depth + 1, inner)

    def evaluated(self, node: syntax.Node, given: Mapping[str, Value], condition: bool = False) -> Value:
        evaluator = self.examiner.evaluator
        try:
            return evaluator.truth(node, Scope(given)) if condition else evaluator.value(node, Scope(given))
        except ClaimError as error:
            error.place = error.place or node.place
            error.cause += f", at {assignments_text(given)}" if given else ""
            raise

    def _values(self, domain: Value, depth: int) -> Iterator[Value]:
        if not isinstance(domain, Endless):
            if type(domain) is range and depth == 0:
                yield from range(domain.start, min(domain.stop, self.last + 1)) if self.strict else domain
            else:
                try:
                    yield from elements(domain)
                except ClaimError as error:
                    error.place = self.claim.bindings[depth].place
                    raise
            return
        outermost = not any(clause.endless for clause in self.claim.bindings[:depth])
        wanted, patience = self.wanted, MAX_SKIPPED if outermost else LATE_START_CASES
        for n in count(domain.low):
            if n > self.last_value and (self.strict or wanted <= 0 or n >= domain.low + patience):
                return
            before = self.tests
            yield n
            wanted -= self.tests > before

    def _objects(self, depth: int, family: Family, given: Mapping[str, Value]) -> None:
        evaluator, strategy = self.examiner.evaluator, self.examiner.strategy
        statements: syntax.Node = syntax.SetOf(self.claim.statements)
        rest = syntax.Comprehension("all", statements, self.claim.bindings[depth:])
        notes_cases, self.notes_cases = self.notes_cases, False

        def visit() -> None:
            for member, _ in strategy.classes(evaluator, rest, family, Scope(given), given=True):
                self.enter(depth, given, member)

        try:
            visit()
        except (Refuted, ClaimError):
            if not strategy.smallest_first:
                strategy.smallest_first = True
                visit()
            raise
        finally:
            self.notes_cases = notes_cases
        # An endless variable after the object was tried only so far, so a failure may still come.
        if notes_cases and not any(clause.name in self.reach for clause in self.claim.bindings[depth:]):
            self.covered[tuple(map(order, given.values()))] = math.inf if self.order is None else self.order

    def _case(self, given: Mapping[str, Value]) -> None:
        reached = math.inf
        self.examiner.evaluator.spend(STEPS_PER_CASE)
        for at, statement in enumerate(self.claim.statements):
            judgement = self.examiner.judge(statement, given, self.last)
            if judgement.failure:
                raise Refuted(Witness.of(given, at, judgement.failure))
            if judgement.tried:
                self.tests, self.last_tried[at] = self.tests + 1, given
            if judgement.order is not None:
                reached = min(reached, judgement.order)
                if self.order is None or judgement.order < self.order:
                    self.order, self.letter = judgement.order, judgement.letter
        self.cases += 1
        if self.notes_cases:
            self.covered[tuple(map(order, given.values()))] = reached
