"""Sequences and triangles that are defined by their own recurrences.

The definition is read with its own earlier terms as an unknown source, while it is shown that each call
goes to a smaller n at which the model holds. The terms that result give the model's differential system.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

from verify.algebra import radical, rational
from verify.algebra.operations import is_formula
from verify.algebra.rational import Scalar
from verify.algebra.series import Series
from verify.errors import ClaimError
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.numbers import factorial
from verify.prover.refusal import Refusal
from verify.prover.sequences import cases as c
from verify.prover.sequences import terms as t
from verify.prover.sequences import triangles
from verify.prover.sequences.cases import Cases, Context, only
from verify.prover.sequences.equations import equation
from verify.prover.sequences.linear import Affine, Guard, nonnegative, positive, unknowns_in, whole
from verify.prover.sequences.operators import Pending, Rule
from verify.prover.sequences.readings import Reading, reading, terms_of, unknown, varies
from verify.prover.sequences.terms import Atom, Known, Source, Sum, Term
from verify.prover.systems.functions import VARIABLE, Function
from verify.prover.systems.implicit import solved
from verify.prover.systems.quotient import Quotient, first_order

if TYPE_CHECKING:
    from verify.prover.sequences.translator import Translator

MAX_UNFOLDING = 3
MAX_ORDER = 6
NORMALISATIONS = ((1, 0, True), (1, 0, False), (2, 0, True), (2, -1, True), (2, 1, True), (1, 1, True), (1, -1, True))
"""f(n) is tried as the coefficient of t^(a n + b), with (a n + b)! or without."""

Indices = tuple[Affine, ...]


@dataclass(frozen=True)
class Model:
    """Where a definition is known to equal `value`."""

    domain: Callable[[Indices], Guard]
    value: Callable[[Indices], Term]


@dataclass(eq=False)
class Earlier(Pending):
    """The sequence being defined, perhaps under a derivation."""

    quotient: Quotient | None = None
    rule: Rule | None = None
    column: Affine | None = None
    support: tuple[int, int] = (1, 0)

    def derived(self, rule: Rule) -> Source:
        return super().derived(rule) if self.rule or self.quotient else replace(self, rule=rule)

    def series(self, weights: Mapping[str, Scalar]) -> Quotient:
        if self.quotient is None:
            raise Refusal("a recurrence is not of first order")
        return self.quotient


class Models:
    def __init__(self, translator: "Translator") -> None:
        self.translator = translator
        self._found: dict[Any, Model | Refusal] = {}
        self._open: dict[Any, tuple[Model, Affine]] = {}
        self._unfolding: list[s.Key] = []

    def call(self, node: s.Call, scope: Scope, context: Context, arguments: tuple[Reading, ...]) -> Cases[Reading]:
        translator = self.translator
        definition = translator.claim.definition(node)
        own = [
            call for call in translator.claim.reachable(definition) if isinstance(call, s.Call) and call.key == node.key
        ]
        given = tuple(scope.given.get(name) for name in translator.claim.given_in(definition))
        if not own:
            return translator.unfolded(definition.cases, scope, context, arguments)
        if not any(map(varies, (*arguments, *given))):
            return self._fixed(node, scope, context, arguments)
        passed = definition.cases[-1].parameters
        moving = tuple(
            at for at, name in enumerate(passed) if any(call.arguments[at] != s.Variable(name or "") for call in own)
        )
        others = tuple(value for at, value in enumerate(arguments) if at not in moving)
        if len(moving) not in (1, 2) or any(map(varies, (*others, *given))):
            raise Refusal(
                f"'{node.name}' recurs on more than two arguments, or depends on a variable that it does not recur on"
            )
        key = (node.key, c.typed(others), c.typed(given))
        if key not in self._open and key not in self._found:
            if any(other[0] == node.key for other in self._open):
                raise Refusal(f"'{node.name}' calls itself with other letters")
            try:
                self._found[key] = _Search(self, node, scope, arguments, moving, key).model()
            except Refusal as refusal:
                self._found[key] = refusal
        model, ceiling = self._open.get(key) or (self._found[key], None)
        if isinstance(model, Refusal):
            raise model

        def at(inner: Context, indices: Indices) -> Cases[Reading]:
            inner.require("a recurrence has integer arguments", *map(whole, indices))
            if ceiling is not None:
                inner.require("a recurrence only uses earlier terms", positive(ceiling - indices[0]))
            inside = translator.all_hold(inner, model.domain(indices))
            return inner.then(
                inside,
                lambda last, holds: (
                    only(reading((model.value(indices),)))
                    if holds
                    else self._unfolded(node, scope, last, arguments, MAX_UNFOLDING)
                ),
            )

        return context.then(context.each(partial(c.forms, value=terms_of(arguments[i])) for i in moving), at)

    def _fixed(self, node: s.Call, scope: Scope, context: Context, arguments: tuple[Reading, ...]) -> Cases[Reading]:
        if not any(map(self.translator.stands_for_series, arguments)):
            try:
                if type(value := self.translator.evaluator.calls.value(node, arguments, scope)) is not Series:
                    return only(value)
            except ClaimError as error:
                raise Refusal(f"a part may be undefined ({error.cause})") from None
        return self._unfolded(node, scope, context, arguments, 10 * MAX_UNFOLDING)

    def _unfolded(
        self, node: s.Call, scope: Scope, context: Context, arguments: tuple[Reading, ...], most: int
    ) -> Cases[Reading]:
        if self._unfolding.count(node.key) >= most:
            raise Refusal(f"it cannot be shown that the recursion of '{node.name}' ends")
        self._unfolding.append(node.key)
        try:
            return self.translator.unfolded(self.translator.claim.definition(node).cases, scope, context, arguments)
        finally:
            self._unfolding.pop()

    @contextmanager
    def assuming(self, key: Any, model: Model, below: Affine) -> Iterator[None]:
        """The induction hypothesis: the model holds at smaller n."""
        self._open[key] = model, below
        saved, self.translator.series_constant = self.translator.series_constant, None
        try:
            yield
        finally:
            del self._open[key]
            self.translator.series_constant = saved


@dataclass
class _Search:
    models: Models
    node: s.Call
    scope: Scope
    arguments: tuple[Reading, ...]
    moving: tuple[int, ...]
    key: Any

    def __post_init__(self) -> None:
        self.translator = self.models.translator
        self.generating = self.translator.generating
        self.context = Context(self.translator.facts)
        self.names = [self.translator.facts.fresh(hint) for hint in "nk"[: len(self.moving)]]
        self.indices = tuple(map(Affine.of, self.names))

    def model(self) -> Model:
        if len(self.moving) == 2:
            attempts: list[Callable[[], Model]] = [partial(self._triangle, *a) for a in product(range(3), range(5))]
        else:
            attempts = [partial(self._first_order, first) for first in range(4)]
            attempts += [partial(self._implicit, first, *rest) for first, rest in product(range(3), NORMALISATIONS)]
        for attempt in attempts:
            lemmas, quotients = len(self.generating.lemmas), dict(self.translator.quotients)
            try:
                return attempt()
            except (Refusal, ClaimError):
                if len(self.generating.lemmas) > lemmas:
                    # Whatever the failed attempt found may lean on its lemmas, so they go together.
                    del self.generating.lemmas[lemmas:]
                    self.models._found.clear()
                    self.translator.quotients.clear()
                    self.translator.quotients |= quotients
        raise Refusal(f"the recurrence of '{self.node.name}' gives no differential system that the prover can find")

    def _with(self, values: tuple[Reading, ...]) -> tuple[Reading, ...]:
        replaced = dict(zip(self.moving, values, strict=True))
        return tuple(replaced.get(at, value) for at, value in enumerate(self.arguments))

    def _value(self, *indices: int) -> Scalar:
        ((_, value),) = self.models._fixed(self.node, self.scope, self.context, self._with(indices))
        if varies(value) or not is_formula(value):
            raise Refusal("a first value is not a formula")
        return value

    def _body(self, model: Model, guard: Guard) -> Cases[Sum]:
        with self.models.assuming(self.key, model, self.indices[0]):
            cases = self.translator.claim.definition(self.node).cases
            found = self.translator.unfolded(
                cases, self.scope, self.context.given(guard), self._with(tuple(map(unknown, self.indices)))
            )
        return [(more, terms_of(value)) for more, value in found]

    def _steps(self, terms: Sum) -> Iterator[tuple[Earlier, Scalar]]:
        """The terms as multiples of the row before, in terms of that row's n."""
        n = self.indices[0]
        for term in terms:
            source = term.atoms[0].source if len(term.atoms) == 1 else None
            if not isinstance(source, Earlier) or term.atoms[0].index != n - 1 or not replace(term, atoms=()).is_scalar:
                raise Refusal("a recurrence is not of first order")
            yield source, self.translator.algebra.substitute(term.coefficient, {self.names[0]: (n + 1).as_scalar()})

    def _first_order(self, first: int) -> Model:
        """f(n + 1) = (a n + b) f(n) + d f(n), for a derivation d."""
        (n,), (name,) = self.indices, self.names
        row = self._value(first)

        def domain(indices: Indices) -> Guard:
            return (nonnegative(indices[0] - first),)

        pending = Model(domain, lambda indices: Term(atoms=(Atom(Earlier(), indices[0]),)))
        (_, terms), *others = self._body(pending, (positive(n - first),))
        growth = factor = 0
        derivations = []
        for source, coefficient in self._steps(terms):
            slope = radical.derivative(coefficient, name)
            if others or unknowns_in(slope) or (source.rule and slope != 0):
                raise Refusal("a recurrence has coefficients that are not linear in n")
            if source.rule:
                derivations.append((coefficient, source.rule))
            else:
                growth, factor = growth + slope, factor + self.translator.algebra.substitute(coefficient, {name: first})
        rules: dict[str, Scalar] = {}
        pending_letters = sorted(frozenset().union(*map(radical.letters, (row, growth, factor))))
        while pending_letters and len(rules) < 40:
            if (letter := pending_letters.pop()) not in rules:
                rules[letter] = sum(coefficient * rule(letter) for coefficient, rule in derivations)
                pending_letters += sorted(radical.letters(rules[letter]))
        if others or pending_letters:
            raise Refusal("a recurrence has several cases, or an infinite alphabet")
        known = Known(self.translator.algebra, first_order(self.translator.algebra, row, growth, factor, rules))
        return Model(domain, lambda indices: t.exponential_coefficient(known, indices[0] - first))

    def _implicit(self, first: int, stride: int, offset: int, exponential: bool) -> Model:
        """The recurrence as an equation for the generating function, which is then solved for its top derivative."""
        (n,), (name,) = self.indices, self.names
        if stride * first + offset < 0:
            raise Refusal("the series would start before t^0")

        def coefficient(power: int) -> Scalar:
            index, rest = divmod(power - offset, stride)
            return (
                0
                if rest or index < first
                else rational.divide(self._value(index), factorial(power) if exponential else 1)
            )

        series, jets = Series(VARIABLE, 0, coefficient), []
        for _ in range(MAX_ORDER + 1):
            jets.append(Function(series[0], known=series))
            series = series.derivative()
        for jet, following in pairwise(jets):
            jet.slope = following.poly
        jets[-1].has_slope = False

        def model(source: Source) -> Model:
            def value(indices: Indices) -> Term:
                index = indices[0] * stride + offset
                return t.exponential_coefficient(source, index) if exponential else Term(atoms=(Atom(source, index),))

            return Model(lambda indices: (nonnegative(indices[0] - first),), value)

        self._value(first)
        pending = model(Earlier(Quotient(jets[0].poly), support=(stride, offset)))
        later = (positive(n - first),)
        sides = (
            (pending.value((n,)).where(later),),
            tuple(term.where(later) for term in c.flattened(self._body(pending, later))),
        )
        left, right = equation(self.generating, sides, name, first).sides
        return model(Known(self.translator.algebra, solved((left - right).top, jets), support=(stride, offset)))

    def _triangle(self, first: int, shape: int) -> Model:
        """The pure recurrence from one row on is a guess. A lemma says that it meets the whole definition."""
        (n, k), generating = self.indices, self.generating

        def domain(indices: Indices) -> Guard:
            row, column = indices
            edges = [(), (column,), (column, row - column), (column - 1,), (column - 1, row - column)][shape]
            return tuple(map(nonnegative, (row - first, *edges)))

        inside = domain(self.indices)
        columns = [
            column
            for column in range(-3, 2 * first + 5)
            if all(x.holds(dict(zip(self.names, (first, column), strict=True))) for x in inside)
        ]
        pending = Model(domain, lambda indices: Term(atoms=(Atom(Earlier(column=indices[1]), indices[0]),)))
        interior = nonnegative(k - 10), nonnegative(n - k * 3 - 10)
        steps: triangles.Steps = {}
        for source, coefficient in self._steps(self._body(pending, (*inside, *interior))[0][1]):
            shift = k - (source.column or Affine())
            if shift.slopes or source.rule or shift.denominator != 1:
                raise Refusal("a triangle's recurrence does not use nearby entries")
            steps[int(shift.constant)] = steps.get(int(shift.constant), 0) + coefficient
        self._body(pending, inside)
        row, column = self.names
        rows = triangles.rows_source(generating, steps, row, column, first, {j: self._value(first, j) for j in columns})
        if rows is None:
            raise Refusal("a triangle's recurrence has coefficients that are not linear")
        model = Model(domain, lambda indices: triangles.entry(generating, rows, indices[0] - first, indices[1]))
        marked = Term(
            1, ((rational.letter(generating.facts.fresh("z", "#")), k),), guard=inside, indices=(self.names[1],)
        )
        sides = [
            t.times(side, (marked,)) for side in ((model.value(self.indices),), c.flattened(self._body(model, inside)))
        ]
        lemma = equation(generating, sides, self.names[0], first).sides
        if not (lemma[0].series - lemma[1].series).vanishes_below(first + 6):
            raise Refusal("a triangle does not follow its recurrence along its edges")
        generating.lemmas.append(lemma)
        return model
