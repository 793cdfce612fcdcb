"""Turns a claim into identities between series, and guards each against the direct values of its two sides."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import islice, pairwise
from typing import Any

from verify.algebra import radical, rational
from verify.algebra.operations import is_formula
from verify.algebra.rational import Scalar
from verify.algebra.series import Series
from verify.errors import OutOfReach
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.examiner import Examiner, decide
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.values import Endless, Value, elements
from verify.objects import Family
from verify.prover.closed_forms import closed_form
from verify.prover.decompose.sources import over_objects
from verify.prover.refusal import Refusal
from verify.prover.sequences import cases as c
from verify.prover.sequences import sums, termwise
from verify.prover.sequences import terms as t
from verify.prover.sequences.cases import Cases, Context, only
from verify.prover.sequences.equations import equation
from verify.prover.sequences.linear import Affine, nonnegative, zero
from verify.prover.sequences.members import Member
from verify.prover.sequences.readings import Interval, Objects, terms_of, unknown, varies
from verify.prover.sequences.terms import Sum, Term
from verify.prover.sequences.translator import Translator
from verify.prover.systems.quotient import Quotient

MAX_UNROLLED = 64
GUARDED_CASES = 6
LATE_STARTS = 3

Sides = tuple[s.Node, s.Node]
"""Two expressions that must be equal."""


class Mistranslation(Exception):
    """A system's first coefficients are not the values that it was made for: a fault in the product."""


@dataclass(frozen=True)
class Identity:
    """The case n, or else the power of the series letter, is power / stride + origin."""

    left: Quotient
    right: Quotient
    about: str
    stride: int = 1
    origin: int = 0


def _equalities(node: s.Node) -> Iterator[Sides]:
    """Equations that together say the same as a statement. A hypothesis makes both sides 0 where it fails."""
    match node:
        case s.Logic("and", left, right):
            yield from (*_equalities(left), *_equalities(right))
        case s.Logic("implies", hypothesis, conclusion):
            for sides in _equalities(conclusion):
                yield s.Conditional(hypothesis, sides[0], s.Number(0)), s.Conditional(hypothesis, sides[1], s.Number(0))
        case s.Conditional(condition, then, otherwise):
            yield from (
                *_equalities(s.Logic("implies", condition, then)),
                *_equalities(s.Logic("implies", s.Not(condition), otherwise)),
            )
        case s.Compare(operators, operands) if set(operators) == {"="}:
            yield from pairwise(operands)
        case _:
            yield s.Conditional(node, s.Number(1), s.Number(0)), s.Number(1)


class Statements:
    def __init__(self, examiner: Examiner, evaluator: Evaluator) -> None:
        """The evaluator carries one choice of the adjoined roots."""
        self.examiner = examiner
        self.evaluator = evaluator
        self.claim = evaluator.claim
        self.translator = Translator(evaluator, closed_form)
        self.facts = self.translator.facts

    def identities(self, number: int) -> list[Identity]:
        return list(self._unrolled(self.claim.statements[number], f"statement {number + 1}", self.claim.bindings, {}))

    def _unrolled(
        self,
        statement: s.Node,
        about: str,
        clauses: Sequence[s.Clause],
        given: Mapping[str, Value],
        kept: tuple[s.Clause, ...] = (),
    ) -> Iterator[Identity]:
        """A variable with a fixed finite range gives one identity for each of its values."""
        if not clauses:
            yield from self._in_some_letter(statement, about, kept, given)
            return
        clause, later = clauses[0], clauses[1:]
        fixed = set(self.claim.given_in(clause)) <= {*given, clause.name} and not self.claim.runs_over_objects(clause)
        domain = self.evaluator.value(clause.domain, Scope(given)) if fixed else None
        if domain is None or type(domain) is Endless:
            yield from self._unrolled(statement, about, later, given, (*kept, clause))
            return
        values = list(elements(domain))
        if len(values) > MAX_UNROLLED:
            raise Refusal(f"'{clause.name}' takes more than {MAX_UNROLLED} values beside an infinite part of the claim")
        for value in values:
            if self.evaluator.truth(clause.condition, Scope(inner := {**given, clause.name: value})):
                yield from self._unrolled(statement, f"{about}, {clause.name} = {value}", later, inner, kept)

    def _in_some_letter(
        self, statement: s.Node, about: str, clauses: tuple[s.Clause, ...], given: Mapping[str, Value]
    ) -> Iterator[Identity]:
        scope = Scope(given, {}, self.examiner.letter_of(statement))
        if not clauses:
            yield from self._of_series(statement, about, scope)
            return
        at = next((at for at, clause in enumerate(clauses) if self.claim.runs_over_objects(clause)), len(clauses))
        for sides in _equalities(statement):
            yield from self._of_sequences(sides, about, clauses[:at], clauses[at:], scope)

    def _of_series(self, statement: s.Node, about: str, scope: Scope) -> Iterator[Identity]:
        if isinstance(statement, s.Comprehension) and statement.kind == "all":
            clause = statement.clauses[0]
            for value in elements(self.evaluator.value(clause.domain, scope)):
                if self.evaluator.truth(clause.condition, inner := scope.bind(clause.name, value)):
                    yield from self._of_series(statement.rest, about, inner)
            return
        for sides in _equalities(statement):
            values = [self.evaluator.value(side, scope) for side in sides]
            letter = next((value.letter for value in values if type(value) is Series), None)
            if letter is None:
                yield self.evaluated(self.evaluator.related("=", *values), about)
                continue
            quotients = [closed_form(self.translator, side, scope._replace(letter=letter)) for side in sides]
            for quotient, value in zip(quotients, values, strict=True):
                self._agree(quotient.series, self.evaluator.algebra.expand(value, letter), about)
            yield Identity(quotients[0], quotients[1], about)

    @staticmethod
    def evaluated(holds: bool, about: str, case: int = 0) -> Identity:
        return Identity(Quotient.of(int(holds)), Quotient.of(1), about + ", by evaluation", origin=case)

    @staticmethod
    def _agree(translated: Series, direct: Series, about: str) -> None:
        start = min(translated.start, direct.start)
        for power in range(start, max(start, 0) + GUARDED_CASES + 1):
            try:
                if translated[power] != direct[power]:
                    raise Mistranslation(f"the system for {about} is wrong at power {power}")
            except OutOfReach:
                return

    def _of_sequences(
        self, sides: Sides, about: str, clauses: tuple[s.Clause, ...], objects: tuple[s.Clause, ...], scope: Scope
    ) -> list[Identity]:
        objections = []
        clocks = [clause.name for clause in clauses if clause.endless]
        if not clocks:
            raise Refusal("the claim runs over objects of one size that is too large to list")
        for clock, late in ((clock, late) for late in range(LATE_STARTS) for clock in clocks):
            try:
                return _Sequences(self, sides, about, clauses, objects, scope, clock).identities(late)
            except Refusal as objection:
                objections.append(objection)
        raise objections[0]


@dataclass
class _Sequences:
    """One equation under the claim's bindings. Each variable but the clock is summed, marked by a letter."""

    statements: Statements
    sides: Sides
    about: str
    clauses: tuple[s.Clause, ...]
    objects: tuple[s.Clause, ...]
    scope: Scope
    clock: str

    def __post_init__(self) -> None:
        self.translator, self.facts = self.statements.translator, self.statements.facts
        self.unknowns = {clause.name: self.facts.fresh("v") for clause in self.clauses}
        self.markers = {name: self.facts.fresh("z", "#") for name in self.unknowns if name != self.clock}

    def identities(self, late: int) -> list[Identity]:
        """The first `late` cases are taken one by one, for claims whose general form starts after them."""
        context, n = Context(self.facts), Affine.of(self.unknowns[self.clock])
        region = [guard for guard, holds in self._region(self.clauses, self.scope, context) if holds]
        bounded = all(self.facts.implies(guard, nonnegative(n + 50)) for guard in region)
        first = next(
            (at for at in range(-50, 300) if any(context.allows(*guard, zero(n - at)) for guard in region)), None
        )
        if first is None or not bounded:
            raise Refusal(f"'{self.clock}' has no first value that the prover can find")
        found = [self._case(at) for at in range(first, first + late)]
        first += late
        scope = self.scope
        for name, unknown_name in self.unknowns.items():
            scope = scope.bind(name, unknown(unknown_name), given=True)
        guards = [(*guard, nonnegative(n - first)) for guard in region]
        pairs = [(guard, self._read(scope, context.given(guard))) for guard in guards if context.allows(*guard)]
        left, right = (t.collected(term.where(guard) for guard, pair in pairs for term in pair[at]) for at in (0, 1))
        attempts = [partial(method, (left, right), first, False) for method in (self._term_by_term, self._by_series)]
        if len(difference := t.collected(left + t.negated(right))) < len(left + right):
            attempts += [
                partial(method, (difference, ()), first, True) for method in (self._term_by_term, self._by_series)
            ]
        objections = []
        for attempt in attempts:
            try:
                return found + attempt()
            except Refusal as objection:
                objections.append(objection)
        raise objections[1]

    def _by_series(self, sides: tuple[Sum, Sum], first: int, subtracted: bool) -> list[Identity]:
        marks = tuple((rational.letter(z), Affine.of(self.unknowns[name])) for name, z in self.markers.items())
        marked = Term(powers=marks, indices=tuple(self.unknowns[name] for name in self.markers))
        summed = [t.times(side, (marked,)) for side in sides]
        result = equation(self.translator.generating, summed, self.unknowns[self.clock], first)

        def values(given: Mapping[str, int]) -> list[Scalar]:
            n = given[self.clock]
            found = [rational.divide(side.series[result.power(n)], result.scale_at(n)) for side in result.sides]
            for name, z in self.markers.items():
                found = [self.translator.algebra.coefficient(value, z, given[name]) for value in found]
            return found

        self._guard(values, first, subtracted)
        return [Identity(*result.sides, self.about, result.stride, result.origin)]

    def _term_by_term(self, sides: tuple[Sum, Sum], first: int, subtracted: bool) -> list[Identity]:
        generating = self.translator.generating
        pairs = termwise.identities(generating, sides) or [(0, 0)]

        def values(given: Mapping[str, int]) -> list[Scalar]:
            point = {name: Affine.of(given[variable]) for variable, name in self.unknowns.items()}
            return [rational.tidy(sum(generating.value(term.substitute(point)) for term in side)) for side in sides]

        self._guard(values, first, subtracted)
        return [Identity(Quotient.of(left), Quotient.of(right), self.about + ", term by term") for left, right in pairs]

    def _region(self, clauses: Sequence[s.Clause], scope: Scope, context: Context) -> Cases[bool]:
        if not clauses:
            return only(True)
        clause, translator = clauses[0], self.translator
        value = unknown(self.unknowns[clause.name])
        inner = scope.bind(clause.name, value, given=True)

        def within(last: Context, domain: Any) -> Cases[bool]:
            if not isinstance(domain, range | Endless | Interval):
                raise Refusal(f"'{clause.name}' does not run over a range of integers")
            guard = Interval.of(domain).guard(Affine.of(self.unknowns[clause.name]))
            found = [(guard, True)] if last.allows(*guard) else []
            for step in (partial(translator.truth, clause.condition, inner), partial(self._region, clauses[1:], inner)):
                found = [((*g, *more), True) for g, _ in found for more, holds in step(last.given(g)) if holds]
            return found

        domains = translator.read(clause.domain, scope, context)
        return [
            ((*guard, *more), True) for guard, domain in domains for more, _ in within(context.given(guard), domain)
        ]

    def _read(self, scope: Scope, context: Context) -> tuple[Sum, Sum]:
        translator = self.translator
        if not self.objects:
            left, right = (c.flattened(translator.formula(side, scope, context)) for side in self.sides)
            return left, right
        # A claim about each object says that the exceptions, or the squared differences, add up to 0.
        equal: s.Node = s.Compare(("=",), self.sides)
        clause, *later = self.objects
        exception = s.Not(s.Comprehension("all", equal, tuple(later)) if later else equal)

        def total(inner: Context, domain: Any) -> Cases[Sum]:
            if not isinstance(domain, Objects):
                raise Refusal("the size of the objects does not vary with the claim's variable")
            member = Member(self.facts, domain.shape, domain.size)
            bound = scope.bind(clause.name, member, given=True)
            kept = translator.truth(clause.condition, bound, inner)
            summand: Cases[Sum] = inner.then(
                kept, lambda last, holds: self._exceptions(exception, bound, last) if holds else only(())
            )
            return only(over_objects(translator.generating, member, c.flattened(summand)))

        return c.flattened(context.then(translator.read(clause.domain, scope, context), total)), ()

    def _exceptions(self, exception: s.Not, scope: Scope, context: Context) -> Cases[Sum]:
        """Something that is 0 where the claim holds, and positive, for real letters, where it does not."""
        translator = self.translator
        if isinstance(exception.operand, s.Comprehension):
            found = sums.comprehension(translator, exception.operand, scope, context, given=True)
            return [(guard, t.constant(int(not holds))) for guard, holds in found]

        def squared(inner: Context, values: tuple[Any, ...]) -> Cases[Sum]:
            if not any(map(varies, values)) and not all(map(is_formula, values)):
                return only(t.constant(int(not translator.evaluator.related("=", *values))))
            difference = t.collected(terms_of(values[0]) + t.negated(terms_of(values[1])))
            if t.as_form(difference) is not None:
                return [(guard, t.constant(int(holds))) for guard, holds in c.signs(inner, difference, bool)]
            scalars = [x for term in difference for x in (term.coefficient, *(base for base, _ in term.powers))]
            if any(type(x) is radical.Radical for x in scalars) or any(term.atoms for term in difference):
                raise Refusal("a claim about each object holds square roots or further sums")
            return only(t.times(difference, difference))

        return context.then(translator.together(self.sides, scope, context), squared)

    def _assignments(self, clauses: Sequence[s.Clause], scope: Scope, n: int, window: int | None) -> Iterator[Scope]:
        """The cases in which the clock is n. Another endless variable stops after `window` values."""
        if not clauses:
            yield scope
            return
        evaluator, clause = self.statements.evaluator, clauses[0]
        domain = evaluator.value(clause.domain, scope)
        if clause.name == self.clock:
            assert isinstance(domain, Endless), "the clock is an endless variable"
            domain = range(max(n, domain.low), n + 1)
        elif type(domain) is Endless:
            if window is None:
                raise Refusal("a first case has a second variable without an upper bound")
            domain = range(domain.low, domain.low + window)
        elif isinstance(domain, Family) and not evaluator.strategy.can_list(domain):
            raise OutOfReach("too many objects")
        for value in elements(domain):
            if evaluator.truth(clause.condition, inner := scope.bind(clause.name, value, given=True)):
                yield from self._assignments(clauses[1:], inner, n, window)

    def _holds(self, scope: Scope, exactly: bool = True) -> bool:
        judgement = decide(self.statements.evaluator, s.Compare(("=",), self.sides), scope, GUARDED_CASES)
        if judgement.order is not None and exactly and not judgement.failure:
            raise Refusal("a first case compares series")
        return judgement.failure is None

    def _case(self, n: int) -> Identity:
        holds = all(map(self._holds, self._assignments((*self.clauses, *self.objects), self.scope, n, None)))
        return self.statements.evaluated(holds, f"{self.about}, {self.clock} = {n}", n)

    def _guard(self, values: Callable[[Mapping[str, Scalar]], list[Scalar]], first: int, subtracted: bool) -> None:
        """Compare the translation's values of the two sides with the evaluator's, in the first cases."""
        evaluator, algebra = self.statements.evaluator, self.translator.algebra
        for n in range(first, first + GUARDED_CASES):
            try:
                for scope in islice(self._assignments(self.clauses, self.scope, n, GUARDED_CASES), 40):
                    found = values(scope.given)
                    if self.objects:
                        agree = (found[0] == 0) == all(
                            self._holds(case, exactly=False) for case in self._assignments(self.objects, scope, n, None)
                        )
                    else:
                        direct = [evaluator.value(side, scope) for side in self.sides]
                        direct = [reduce(partial(algebra.combine, "-"), direct), 0] if subtracted else direct
                        gaps = [
                            algebra.combine("-", self.translator.transcendentals.restored(a), b)
                            for a, b in zip(found, direct, strict=True)
                        ]
                        agree = all(
                            gap.vanishes_below(GUARDED_CASES) if type(gap) is Series else gap == 0 for gap in gaps
                        )
                    if not agree:
                        raise Mistranslation(f"the system for {self.about} is wrong at {self.clock} = {n}")
            except OutOfReach:
                return
