"""Decides one statement in one case: in which series letter, to what order, and for every choice of roots."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from verify.algebra.operations import Algebra, is_formula
from verify.algebra.radical import size
from verify.algebra.series import Series
from verify.errors import ClaimError, DependsOnRoot, NotASeries, OutOfReach, Undecided
from verify.evaluation.comprehensions import passes
from verify.evaluation.evaluator import Evaluator, Strategy
from verify.evaluation.grading import TOTAL_DEGREE, graded
from verify.evaluation.scope import Scope, assignments_text
from verify.evaluation.series_letter import candidates
from verify.language import syntax
from verify.library.values import Value, as_exact, as_formula
from verify.spec.claim import Claim
from verify.spec.limits import Limits

Result = TypeVar("Result")

MAX_ROOTS = 6
MAX_COEFFICIENT_TERMS = 2_000


@dataclass(frozen=True)
class Failure:
    """The two sides where they part: for series, their coefficients of `letter^power`."""

    left: Value
    right: Value
    letter: str | None = None
    power: int = 0
    inside: str = ""
    """The values of the indices of `all(...)` around the comparison that failed."""


@dataclass(frozen=True)
class Judgement:
    failure: Failure | None = None
    tried: bool = True
    """False when a hypothesis failed, so that nothing was tested."""
    order: int | None = None
    """The power to which series were compared. None when the decision is exact."""
    letter: str | None = None

    def then(self, later: "Judgement") -> "Judgement":
        if self is HOLDS and later.tried:
            return later
        orders = [order for order in (self.order, later.order) if order is not None]
        return Judgement(
            later.failure, self.tried or later.tried, min(orders, default=None), later.letter or self.letter
        )


HOLDS, VACUOUS = Judgement(), Judgement(tried=False)


class Examiner:
    def __init__(self, claim: Claim, limits: Limits, strategy: Strategy | None = None) -> None:
        self.claim = claim
        self.limits = limits
        self.strategy = strategy or Strategy(limits.objects)
        self.evaluator = Evaluator(claim, limits, self.strategy)
        """The one that takes every adjoined root as it comes."""
        self._flipped: dict[frozenset[Hashable], Evaluator] = {}
        self._letters: dict[int, list[str | None]] = {}
        self._graded: dict[int, Examiner | None] = {}

    def judge(self, statement: syntax.Node, given: Mapping[str, Value], order: int) -> Judgement:
        try:
            return self.in_series_letter(
                statement, lambda x: self._for_all_roots(statement, Scope(given, {}, x), order)
            )
        except NotASeries as objection:
            return self._by_total_degree(statement, given, order, objection)
        except ClaimError as error:
            error.place = error.place or statement.place
            error.cause += f", at {assignments_text(given)}" if given else ""
            raise
        except RecursionError:
            raise OutOfReach("the evaluation nests deeper than the limit") from None

    def _by_total_degree(
        self, statement: syntax.Node, given: Mapping[str, Value], order: int, objection: NotASeries
    ) -> Judgement:
        if id(statement) not in self._graded:
            claim = None if self.claim.series else graded(self.claim, statement)
            self._graded[id(statement)] = Examiner(claim, self.limits, self.strategy) if claim else None
        if (examiner := self._graded[id(statement)]) is None:
            raise objection
        try:
            judgement = examiner.judge(examiner.claim.statements[0], given, order)
        except NotASeries:
            raise objection from None
        # The other examiner's provisos are not looked into, so its word is never taken as exact.
        return judgement if judgement.failure else judgement.then(Judgement(None, False, order, TOTAL_DEGREE))

    def letter_of(self, statement: syntax.Node) -> str | None:
        """The letter in which the statement was last judged."""
        return self._choices(statement)[0]

    def _choices(self, node: syntax.Node) -> list[str | None]:
        if id(node) not in self._letters:
            self._letters[id(node)] = candidates(self.claim, node)
        return self._letters[id(node)]

    def in_series_letter(self, node: syntax.Node, attempt: Callable[[str | None], Result]) -> Result:
        """The result of the attempt for the first letter in which the node is a power series."""
        choices, objections = self._choices(node), []
        for letter in choices:
            try:
                result = attempt(letter)
            except NotASeries as objection:
                objections.append(objection)
                continue
            if objections:
                choices.insert(0, choices.pop(choices.index(letter)))
            return result
        raise objections[0]

    def _for_all_roots(self, statement: syntax.Node, scope: Scope, order: int) -> Judgement:
        if len(self.evaluator.algebra.adjoined) > MAX_ROOTS // 2:
            # Roots that earlier cases adjoined are no concern of this one.
            old, self.evaluator, self._flipped = self.evaluator, Evaluator(self.claim, self.limits, self.strategy), {}
            self.evaluator.steps = old.steps
            self.evaluator.algebra.take_over(old.algebra)
        first = decide(self.evaluator, statement, scope, order)
        if not self.evaluator.algebra.adjoined:
            return first
        roots, done = self.evaluator.algebra.adjoined, set[frozenset[Hashable]]()
        while negated := next(
            (choice for choice in self.evaluator.algebra.other_choices() if choice not in done), None
        ):
            if len(roots) > MAX_ROOTS:
                raise Undecided(f"more than {MAX_ROOTS} square roots have no preferred sign")
            done.add(negated)
            if negated not in self._flipped:
                self._flipped[negated] = Evaluator(self.claim, self.limits, self.strategy, Algebra(negated))
            other = self._flipped[negated]
            try:
                second = decide(other, statement, scope, order if first.failure or first.order is None else first.order)
                same = (second.failure is None) == (first.failure is None)
            except ClaimError:
                same = False
            if not same:
                names = ", ".join(sorted(roots[root] for root in negated))
                raise DependsOnRoot(f"the truth of the claim depends on which root is meant by {names}")
            roots.update(other.algebra.adjoined)
            self.evaluator.algebra.take_over(other.algebra)
        return first


def decide(evaluator: Evaluator, node: syntax.Node, scope: Scope, order: int) -> Judgement:
    """Follows the connectives under which a comparison of series can be taken on trust up to `order`."""
    match node:
        case syntax.Compare():
            result, left_value = HOLDS, evaluator.value(node.operands[0], scope)
            for at, sign in enumerate(node.operators, 1):
                right_value = evaluator.value(node.operands[at], scope)
                result = result.then(_compare(evaluator, sign, left_value, right_value, order))
                if result.failure:
                    break
                left_value = right_value
            return result
        case syntax.Logic("and", left, right):
            first = decide(evaluator, left, scope, order)
            return first if first.failure else first.then(decide(evaluator, right, scope, order))
        case syntax.Logic("implies", left, right):
            return decide(evaluator, right, scope, order) if evaluator.truth(left, scope) else VACUOUS
        case syntax.Logic("iff", left, right):
            sides = evaluator.truth(left, scope), evaluator.truth(right, scope)
            return HOLDS if sides[0] == sides[1] else _failed(evaluator, Failure(*sides))
        case syntax.Conditional(condition, then, otherwise):
            return decide(evaluator, then if evaluator.truth(condition, scope) else otherwise, scope, order)
        case syntax.Comprehension("all", _, (clause, *_)):
            domain = evaluator.value(clause.domain, scope)
            result = HOLDS if not scope.given and not scope.local and domain == range(0) else VACUOUS
            for inner, _ in passes(evaluator, node, domain, scope):
                result = result.then(decide(evaluator, node.rest, inner, order))
                if result.failure:
                    inside = result.failure.inside or assignments_text(inner.local)
                    return replace(result, failure=replace(result.failure, inside=inside))
            return result
    return HOLDS if evaluator.truth(node, scope) else _failed(evaluator, Failure(False, True))


def _compare(evaluator: Evaluator, sign: str, left: Value, right: Value, order: int) -> Judgement:
    letter = left.letter if type(left) is Series else right.letter if type(right) is Series else None
    if sign != "=" or letter is None:
        if evaluator.related(sign, left, right):
            return HOLDS
        letter = evaluator.claim.series
        if sign != "=" or letter is None or not is_formula(left):
            return _failed(evaluator, Failure(left, right))
        order = max(order, evaluator.algebra.expand(as_exact(left) - as_exact(right), letter).valuation())
    sides = [evaluator.algebra.expand(as_formula(side), letter) for side in (left, right)]
    start = min(side.start for side in sides)
    # A series that begins late is followed for a few terms from where it begins.
    last = order if start <= order else start + min(order, 5)
    for power in range(start, last + 1):
        try:
            first, second = sides[0][power], sides[1][power]
            evaluator.spend((power - start) * (1 + size(first) // 10))
        except OutOfReach:
            if power <= max(start, 1):
                raise
            return Judgement(order=power - 1, letter=letter)
        if first != second:
            return _failed(evaluator, Failure(first, second, letter, power))
        if size(first) > MAX_COEFFICIENT_TERMS and power > 0:
            return Judgement(order=power, letter=letter)
    return Judgement(order=last, letter=letter)


def _failed(evaluator: Evaluator, failure: Failure) -> Judgement:
    if evaluator.algebra.doubt:
        raise Undecided(f"the sides seem to differ, but {evaluator.algebra.doubt}")
    return Judgement(failure, letter=failure.letter)
