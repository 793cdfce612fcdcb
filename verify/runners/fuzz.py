"""The fuzz way: Hypothesis draws objects far too large to list, and shrinks any on which the claim fails.

While a claim holds, what Hypothesis draws depends only on the seed and the domain. So a process keeps those draws, and
tries a later claim on them without asking again. If that claim fails on one, it gets a run of Hypothesis of its own.
"""

import contextlib
import random
import struct
import sys
from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from typing import Any

from verify.errors import ClaimError, DependsOnRoot, OutOfReach, Undecided
from verify.evaluation.evaluator import FRAMES
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Outcome, Status, Witness
from verify.evaluation.strategy import Strategy
from verify.evaluation.sweep import Refuted, Sweep
from verify.evaluation.traces import stays_discrete
from verify.language import syntax
from verify.library import PRIMITIVES
from verify.library.values import Endless, Value, elements
from verify.objects import Family
from verify.objects.walks import Walks
from verify.spec.claim import Claim
from verify.spec.limits import Limits

SIZES = (16, 60)
STEPS_PER_CASE = 100
STEPS_PER_OBJECT = 3_000
"""Once an object has cost this much, its other cases are left untried."""
CHOICES_PER_DRAW = 16
MAX_KEPT_RUNS = 200

Choose = Callable[[int], int]
Drawn = tuple[dict[str, Value], int] | None
"""Values for the bindings up to the last object, and that object's size; None if a filter rejects them."""

_KEPT_RUNS: dict[object, list[Drawn]] = {}
"""All that Hypothesis drew in a run in which nothing failed, by what the run depends on."""


class _Stop(BaseException):
    """Ends Hypothesis's run, which would treat an ordinary exception as one more failure to shrink."""


@contextlib.contextmanager
def _without_mined_constants() -> Iterator[None]:
    """Hypothesis mixes in constants from the loaded modules, so one seed would give other draws under pytest."""
    with contextlib.ExitStack() as stack:
        # These names are private. Without them the draws are as good, and only less repeatable.
        with contextlib.suppress(ImportError, AttributeError):
            providers = import_module("hypothesis.internal.conjecture.providers")
            mined, nothing = providers._get_local_constants, type(providers.GLOBAL_CONSTANTS)
            stack.callback(setattr, providers, "_get_local_constants", mined)
            vars(providers)["_get_local_constants"] = nothing
        yield


@contextlib.contextmanager
def _evaluators_stack() -> Iterator[None]:
    """Hypothesis leaves a test 2,000 frames, which a recursion over an object of size 300 soon uses up."""
    frames = sys.getrecursionlimit()
    sys.setrecursionlimit(max(frames, FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(frames)


def _same_in_any_claim(node: syntax.Node) -> bool:
    """Whether a part of a domain needs no definition and costs no steps."""
    if isinstance(node, syntax.Apply) and PRIMITIVES[node.name].topic == "families":
        return True
    return isinstance(node, syntax.Infinity) or (
        stays_discrete(node) and not isinstance(node, syntax.Call | syntax.Comprehension)
    )


class _Fuzzer:
    def __init__(self, claim: Claim, limits: Limits) -> None:
        self.claim, self.limits = claim, limits
        self.sweep = Sweep(Examiner(claim, limits, Strategy(min(limits.objects, 1_000))), min(limits.order, 8))
        self.sweep.notes_cases = False
        self.last_object = max(at for at, clause in enumerate(claim.bindings) if claim.runs_over_objects(clause))
        self.examples = self.largest = self.shrinking = 0
        self.witness: Witness | None = None
        self.obstacle: Exception | None = None

    def _drawn(self, choose: Choose, size: int) -> Drawn:
        given: dict[str, Value] = {}
        reached = 0
        for at, clause in enumerate(self.claim.bindings[: self.last_object + 1]):
            domain = self.sweep.evaluated(clause.domain, given)
            if isinstance(domain, Family):
                may_be_empty = domain.n <= 8 or isinstance(domain, Walks)
                if domain.n > max(self.limits.fuzz_size, size) * 4 or (may_be_empty and not domain.count()):
                    return None
                given[clause.name], reached = domain.draw(choose), max(reached, domain.n)
            elif isinstance(domain, Endless):
                # Nearly every draw is cut down to the full size, yet a failure can still shrink through all sizes.
                span = max(size - domain.low, 4) + 1
                first = not any(earlier.endless for earlier in self.claim.bindings[:at])
                n = domain.low + min(choose(span * (20 if first else 1)), span - 1)
                given[clause.name] = n - (choose(4) if first and clause.condition and n > domain.low + 4 else 0)
            elif values := domain if type(domain) is range else list(elements(domain)):
                given[clause.name] = values[choose(len(values))]
            else:
                return None
            if clause.condition and not self.sweep.evaluated(clause.condition, given, condition=True):
                return None
        return given, reached

    def _try(self, given: Mapping[str, Value]) -> None:
        """Both ends of the next variable's range, and then the rest in a seeded order while the steps last."""
        sweep, depth = self.sweep, len(given)
        clause = self.claim.bindings[depth] if depth < len(self.claim.bindings) else None
        if clause is None or type(domain := sweep.evaluated(clause.domain, given)) is not range:
            return sweep.descend(depth, given)
        inner = list(domain[1:-1][:10_000])
        random.Random(self.limits.seed + self.examples).shuffle(inner)
        for at, value in enumerate([*domain[:1], *domain[1:][-1:], *inner]):
            sweep.examiner.evaluator.spend(STEPS_PER_CASE)
            if at > 2 and sweep.examiner.evaluator.steps > STEPS_PER_OBJECT and self.witness is None:
                break
            try:
                sweep.enter(depth, given, value)
            except Refuted:
                sweep.descend(depth, given)
                raise
        return None

    def fails(self, draw: Callable[[], Drawn], size: int) -> bool:
        evaluator = self.sweep.examiner.evaluator
        evaluator.steps, before = 0, self.sweep.tests
        try:
            if (drawn := draw()) is None:
                return False
            self._try(drawn[0])
        except Refuted as refutation:
            self.witness = min(self.witness or refutation.witness, refutation.witness, key=lambda each: each.rank)
            return True
        except OutOfReach as limit:
            self.obstacle = limit
            return False
        except (ClaimError, Undecided) as obstacle:
            if self.witness:
                return False
            self.obstacle = obstacle
            raise _Stop from None
        finally:
            self.shrinking += (evaluator.steps + 40 * size) * (self.witness is not None)
            if self.shrinking > self.limits.steps // 2:
                raise _Stop
        if self.sweep.tests > before and self.witness is None:
            self.examples, self.largest = self.examples + 1, max(self.largest, drawn[1])
        return False

    def _run_key(self, size: int) -> object:
        """All that the draws depend on while nothing fails. None if they may depend on the rest of the claim."""
        clauses, limits = self.claim.bindings[: self.last_object + 1], self.limits
        if all(_same_in_any_claim(node) for clause in clauses for node in syntax.descendants(clause)):
            return clauses, size, limits.seed, limits.examples, limits.fuzz_size, limits.memory
        return None

    def run(self, kept: Mapping[object, list[Drawn]]) -> bool:
        """False if the claim fails on a draw that was kept, which only the run that made it could shrink."""
        for size in (*(size for size in SIZES if size < self.limits.fuzz_size), self.limits.fuzz_size):
            if (key := self._run_key(size)) in kept:
                with contextlib.suppress(_Stop):
                    draw = iter(kept[key]).__next__
                    any(self.fails(draw, size) for _ in kept[key])
                if self.witness:
                    return False
            else:
                made = self.search(size, batched=True)
                if self.witness:
                    self.search(size, batched=False)
                elif key and not self.obstacle:
                    if len(_KEPT_RUNS) >= MAX_KEPT_RUNS:
                        _KEPT_RUNS.clear()
                    _KEPT_RUNS[key] = made
            if self.witness or self.obstacle:
                break
        return True

    def search(self, size: int, batched: bool) -> list[Drawn]:
        """Gives what was drawn before any failure. Batches of choices are cheaper, and single ones shrink better."""
        import hypothesis
        from hypothesis import HealthCheck, Phase, Verbosity, strategies
        from hypothesis.errors import Flaky

        made: list[Drawn] = []
        noise = strategies.binary(min_size=2 * CHOICES_PER_DRAW, max_size=2 * CHOICES_PER_DRAW)

        # Every setting is given, since Hypothesis has other defaults under CI. Its first example is the simplest.
        @hypothesis.seed(self.limits.seed * 1_000 + size)
        @hypothesis.settings(
            max_examples=self.limits.examples + 1,
            derandomize=False,
            database=None,
            deadline=None,
            phases=(Phase.generate, Phase.shrink),
            suppress_health_check=list(HealthCheck),
            report_multiple_bugs=False,
            print_blob=False,
            verbosity=Verbosity.quiet,
        )
        @hypothesis.given(strategies.data())
        def holds(data: Any) -> None:
            batch: list[int] = []

            def choose(k: int) -> int:
                if k > size * 4 or not batched:
                    return int(data.draw(strategies.integers(0, k - 1)))
                if not batch:
                    batch.extend(struct.unpack(f">{CHOICES_PER_DRAW}H", data.draw(noise))[::-1])
                return batch.pop() * k >> 16

            def draw() -> Drawn:
                drawn = self._drawn(choose, size)
                made.extend([drawn] * (self.witness is None))
                return drawn

            with _evaluators_stack():
                if self.fails(draw, size):
                    raise AssertionError

        self.shrinking = self.limits.steps * 2 // 5 * batched
        with contextlib.suppress(AssertionError, Flaky, _Stop), _without_mined_constants():
            holds()
        return made


def run(claim: Claim, limits: Limits) -> Outcome:
    if claim.object_binding is None:
        return Outcome(Status.NOT_APPLICABLE, "the claim has no 'for' over objects")
    if not (fuzzer := _Fuzzer(claim, limits)).run(_KEPT_RUNS):
        (fuzzer := _Fuzzer(claim, limits)).run({})
    figures = {"examples": fuzzer.examples, "max_size": fuzzer.largest, "seed": limits.seed}
    if fuzzer.witness:
        return Outcome(Status.REFUTED, fuzzer.witness.summary(), fuzzer.witness, figures)
    if isinstance(fuzzer.obstacle, ClaimError):
        return Outcome(Status.ERROR, str(fuzzer.obstacle))
    if fuzzer.obstacle and not (isinstance(fuzzer.obstacle, OutOfReach) and fuzzer.examples):
        return Outcome(Status.GAVE_UP, str(fuzzer.obstacle), doubt=isinstance(fuzzer.obstacle, DependsOnRoot))
    if not fuzzer.examples:
        return Outcome(Status.GAVE_UP, "every case drawn was vacuous")
    if not fuzzer.largest:
        return Outcome(Status.GAVE_UP, "every object drawn was of size 0, or its case was vacuous")
    return Outcome(
        Status.PASSED, f"holds on {fuzzer.examples} random objects, of size up to {fuzzer.largest}", None, figures
    )
