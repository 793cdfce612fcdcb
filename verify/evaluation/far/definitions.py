"""Reads a call inside a term: by the cases of its definition, and by induction where that recurs.

For `a(0): 1` and `a(n): n a(n-1) - 5`, the hypothesis is at first that a(m) has every trait for 0 <= m < n. The
general case has n >= 1, so its call meets the hypothesis. Its value is an integer in turn, but need not be positive,
so that trait is dropped and the step is tried again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from verify.algebra.rational import Scalar
from verify.evaluation.far.expansion import Expansion, Unknown
from verify.evaluation.far.facts import Facts, Kind
from verify.evaluation.far.readings import Cases, Reading, from_power, just, numeric, some, varies
from verify.evaluation.far.totals import TotalReader
from verify.evaluation.interface import Evaluates
from verify.evaluation.scope import Scope
from verify.language import syntax

MAX_CASES = 20


class Trait(Enum):
    INTEGER = auto()
    NUMBER = auto()
    CONSTANT = auto()
    """Free of the series letter."""
    NOT_NEGATIVE = auto()
    AT_LEAST_1 = auto()
    UNIT = auto()
    """It has a constant term, and nothing below it."""
    STARTS_WITH_1 = auto()
    NO_POLE = auto()
    LATE = auto()
    """It has nothing below the power n, for the measure n."""


def _traits(value: Expansion, n: Scalar, facts: Facts) -> set[Trait]:
    unit = value.power == 0 and value.starts_with_head(facts)
    tests = {
        Trait.INTEGER: value.constant and facts.kind(value.head) is Kind.INTEGER,
        Trait.NUMBER: value.constant and facts.is_numeric(value.head),
        Trait.CONSTANT: value.constant,
        Trait.NOT_NEGATIVE: value.constant and facts.nonnegative(value.head),
        Trait.AT_LEAST_1: value.constant and facts.nonnegative(value.head - 1),
        Trait.UNIT: unit,
        Trait.STARTS_WITH_1: unit and value.head == 1,
        Trait.NO_POLE: value.has_no_pole(facts),
        Trait.LATE: all(facts.nonnegative(bound - n) for bound in value.bounds),
    }
    return {trait for trait, holds in tests.items() if holds}


@dataclass(frozen=True)
class Hypothesis:
    """A definition has a value wherever the integer argument at `measure` is at least `least`."""

    fixed: tuple[Reading | None, ...]
    """The arguments that never change, with None for the integers."""
    measure: int
    least: int
    others: str
    """Where the other integers lie: 'anywhere', 'from 0', or in the 'triangle' from 0 to the measure."""
    traits: frozenset[Trait] = frozenset(Trait)
    below: Scalar | None = None
    """While it is being proved, it may be used only for a smaller measure than this."""

    def conditions(self, integers: dict[int, Scalar]) -> Iterator[Scalar]:
        """Polynomials that must not be negative."""
        n = integers[self.measure]
        yield n - self.least
        for k in (k for at, k in integers.items() if at != self.measure):
            yield from {"anywhere": (), "from 0": (k,), "triangle": (k, n - k)}[self.others]
        if self.below is not None:
            yield self.below - 1 - n

    def covers(self, arguments: Sequence[Reading], facts: Facts) -> bool:
        integers = _integers(arguments, facts)
        return all(
            at in integers if fixed is None else type(fixed) is type(argument) and fixed == argument
            for at, (fixed, argument) in enumerate(zip(self.fixed, arguments, strict=True))
        ) and all(map(facts.nonnegative, self.conditions(integers)))

    def value(self, arguments: Sequence[Reading], facts: Facts) -> Cases:
        """What follows from the traits. While they are still too many to hold together, it uses only some."""
        traits = self.traits
        if Trait.CONSTANT in traits:
            kind = (
                Kind.INTEGER if Trait.INTEGER in traits else Kind.FRACTION if Trait.NUMBER in traits else Kind.FORMULA
            )
            low = 1 if Trait.AT_LEAST_1 in traits else 0 if Trait.NOT_NEGATIVE in traits else None
            return some(facts, kind, low, nonzero=Trait.UNIT in traits)
        if Trait.UNIT in traits:
            head, facts = (1, facts) if Trait.STARTS_WITH_1 in traits else facts.fresh(Kind.FORMULA, nonzero=True)
            return [(Expansion(head, 0, (1,)), facts)]
        if Trait.LATE in traits:
            return from_power(facts, numeric(arguments[self.measure], facts))
        if Trait.NO_POLE in traits:
            return from_power(facts, 0)
        raise Unknown


def _integers(arguments: Sequence[Reading], facts: Facts) -> dict[int, Scalar]:
    numbers = {at: numeric(argument, facts) for at, argument in enumerate(arguments)}
    return {at: n for at, n in numbers.items() if n is not None and facts.kind(n) is Kind.INTEGER}


class TermReader(TotalReader):
    """The reader of the whole language."""

    def __init__(self, evaluator: Evaluates, letter: str, strict: bool, peeled: int = 0) -> None:
        super().__init__(evaluator, letter, strict, peeled)
        self._open: dict[syntax.Key, Hypothesis | None] = {}
        """The definitions that are being read, each with its hypothesis once it has recurred."""
        self._proved: list[tuple[syntax.Key, Hypothesis]] = []

    def _of(self, node: syntax.Node, values: tuple[Reading, ...], scope: Scope, facts: Facts) -> Cases:
        if not isinstance(node, syntax.Call):
            return super()._of(node, values, scope, facts)
        if node.key not in self._open:
            return self._unfolded(node, values, scope, facts, None)
        # A first reading for bounds does without the values of recurrences that are free of the letter.
        if not self.strict and not self.peeled and not self.holds_letter(node, scope):
            raise Unknown
        hypothesis = self._open[node.key] or self._induction(node, values, scope, facts)
        if not hypothesis.covers(values, facts):
            raise Unknown
        return hypothesis.value(values, facts)

    def _unfolded(
        self, call: syntax.Call, arguments: Sequence[Reading], scope: Scope, facts: Facts, hypothesis: Hypothesis | None
    ) -> Cases:
        cases = self.evaluator.claim.definition(call).cases
        if len(cases) > MAX_CASES:
            raise Unknown
        outside, self._open = self._open, {**self._open, call.key: hypothesis}
        try:
            return self._by_cases(call, cases, arguments, scope, facts)
        finally:
            self._open = outside

    def _by_cases(
        self, call: syntax.Call, cases: Sequence[syntax.Case], arguments: Sequence[Reading], scope: Scope, facts: Facts
    ) -> Cases:
        if not cases:
            self.require(False)
            return some(facts, Kind.FORMULA)
        case = cases[0]
        inner = scope.calling({name: value for name, value in zip(case.parameters, arguments, strict=True) if name})
        fits: Cases = [(True, facts)]
        for name, pattern, argument in zip(case.parameters, case.patterns, arguments, strict=True):
            if name is None:
                test, beside = syntax.Compare(("=",), (syntax.Variable("#"), pattern)), inner.bind("#", argument)
                fits = self.branch(fits, lambda known: self.truth(test, beside, known), just(False))  # noqa: B023
        return self.branch(
            self.branch(fits, lambda known: self.truth(case.condition, inner, known), just(False)),
            lambda known: self.read(self._body(call, case, inner, known), inner, known),
            lambda known: self._by_cases(call, cases[1:], arguments, scope, known),
        )

    def _body(self, call: syntax.Call, case: syntax.Case, inner: Scope, facts: Facts) -> syntax.Node:
        parameters = self.evaluator.parameters
        last = set() if call.library else parameters.needed(case)
        last = {name for name in last if inner.local[name] != self.evaluator.letter(name)}
        if not last:
            return case.body
        others = [value for name, value in inner.local.items() if name not in last]
        inputs = [*others, *(inner.given.get(name) for name in self.evaluator.claim.given_in(case))]
        roots = parameters.possible_roots(case, len(_integers(inputs, facts)) < len(inputs))
        body = parameters.put_in_last(case, frozenset(last), roots)
        if body is None or any(numeric(value, facts) is None for value in others):
            raise Unknown
        return body

    def _induction(self, call: syntax.Call, arguments: Sequence[Reading], scope: Scope, facts: Facts) -> Hypothesis:
        for key, proved in self._proved:
            if key == call.key and proved.covers(arguments, facts):
                return proved
        integers = _integers(arguments, facts)
        fixed = tuple(None if at in integers else argument for at, argument in enumerate(arguments))
        regions = ("anywhere", "from 0", "triangle")[: 3 if len(integers) > 1 else 1]
        for guess in (
            Hypothesis(fixed, at, low, others) for at in integers for low in (0, 1, 2, -1) for others in regions
        ):
            if guess.covers(arguments, facts) and (found := self._proof(call, guess, scope, facts)):
                # One that leans on no quantity and on no other hypothesis holds wherever it is met again.
                if not any(map(varies, fixed)) and not any(self._open.values()):
                    self._proved.append((call.key, found))
                return found
        raise Unknown

    def _proof(self, call: syntax.Call, guess: Hypothesis, scope: Scope, facts: Facts) -> Hypothesis | None:
        """The hypothesis with the most traits for which the step goes through."""
        arguments, integers = list(guess.fixed), dict[int, Scalar]()
        for at in sorted((at for at, x in enumerate(arguments) if x is None), key=lambda at: at != guess.measure):
            integers[at], facts = facts.fresh(Kind.INTEGER)
            arguments[at] = Expansion(integers[at])
        for condition in guess.conditions(integers):
            facts = facts.assuming(condition) or facts
        n = integers[guess.measure]
        while True:
            try:
                cases = self._unfolded(call, arguments, scope, facts, replace(guess, below=n))
                values = [self.expansion(*case) for case in cases]
            except Unknown:
                return None
            found = [_traits(value, n, known) for value, known in values]
            lost = {trait for trait in guess.traits if any(trait not in each for each in found)}
            if not lost:
                return guess
            # A trait that the step made no use of may yet hold once a stronger one is out of the way.
            stronger = lost & {Trait.CONSTANT, Trait.UNIT}
            guess = replace(guess, traits=guess.traits - (lost - {Trait.LATE} if stronger else lost))
