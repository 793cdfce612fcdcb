"""Sums over objects from a family's decomposition, which reach far past what can be listed."""

from dataclasses import dataclass, field, replace
from math import prod
from typing import Any

from verify.algebra import rational
from verify.algebra.radical import size
from verify.algebra.rational import Scalar
from verify.algebra.series import Series
from verify.errors import OutOfReach, Undecided
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.language import syntax as s
from verify.library.numbers import factorial
from verify.objects import Family
from verify.prover.closed_forms import closed_form
from verify.prover.refusal import Refusal
from verify.prover.sequences import cases as c
from verify.prover.sequences import sums
from verify.prover.sequences.cases import Context
from verify.prover.sequences.generating import Generating, distribution
from verify.prover.sequences.linear import Affine, Guard, nonnegative, unknowns_in
from verify.prover.sequences.readings import terms_of, unknown
from verify.prover.sequences.terms import Atom, Sum, Term
from verify.prover.sequences.translator import Translator
from verify.prover.systems.functions import closure
from verify.prover.systems.quotient import Quotient

SMALLEST = 2
"""Smaller objects are listed, since a statistic is often undefined on them."""

Row = list[tuple[dict[str, int], Scalar]]


@dataclass
class _Table:
    """The joint distribution of some counters, size by size."""

    atom: Atom
    series: Quotient
    rows: dict[int, Row] = field(default_factory=dict)
    grouped: dict[tuple[int, tuple[Affine, ...]], dict[tuple[Any, ...], Row]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.products = len({m for f in closure([self.series.top]) for m in f.slope.terms if len(m) > 1})

    def row(self, evaluator: Evaluator, index: int) -> Row:
        for n in range(len(self.rows), index + 1):
            width = max((sum(size(weight) for _, weight in self.rows[m]) for m in range(max(0, n - 2), n)), default=0)
            evaluator.spend(self.products * n * (1 + width**2 // 4_000) + width)
            self.rows[n] = distribution(self.series, self.atom, n)
        return self.rows[index]

    def matching(self, evaluator: Evaluator, index: int, forms: tuple[Affine, ...], values: tuple[Any, ...]) -> Row:
        """The entries at which the forms, in the counters, take these values."""
        if (index, forms) not in self.grouped:
            groups: dict[tuple[Any, ...], Row] = {}
            for entry in self.row(evaluator, index):
                groups.setdefault(tuple(form.at(entry[0]) for form in forms), []).append(entry)
            self.grouped[index, forms] = groups
        return self.grouped[index, forms].get(values, [])


def _table(generating: Generating, term: Term, known: dict[Any, tuple[_Table, Term]]) -> tuple[_Table, Term]:
    """The table that a term needs, and the term without the counters that go straight into the table's weights."""
    (atom,) = term.atoms
    banned = {name for each in term.guard if generating.is_ban(each, term) for name in each.unknowns}
    guard = tuple(each for each in term.guard if not generating.is_ban(each, term))
    needed = replace(
        term, guard=guard, powers=tuple(p for p in term.powers if unknowns_in(p[0]) or p[1].denominator > 1)
    ).unknowns
    marked = replace(atom, counters=tuple(name for name in atom.counters if name in needed))
    weights: dict[str, Scalar] = {
        name: rational.letter("#" + name, ("#" + x for x in marked.counters)) for name in marked.counters
    }
    for name in set(atom.counters) - needed:
        weights[name] = prod(rational.power(base, int(exponent[name])) for base, exponent in term.powers)
    weights |= dict.fromkeys(banned, 0)
    if (key := (marked, frozenset(weights.items()))) not in known:
        known[key] = _Table(marked, atom.source.series(weights)), term
    powers = tuple((base, exponent - exponent.part(set(atom.counters) - needed)) for base, exponent in term.powers)
    return known[key][0], replace(term, guard=guard, powers=powers, atoms=(marked,)).normal()


class Distributions:
    """For one evaluator."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.obstacle = ""
        """Why some sum had no decomposition, if one had none."""
        self.used = False
        self._readings: dict[Any, tuple[s.Node, Translator, dict[s.Variable, str], Guard, Sum] | Undecided] = {}
        self._tables: dict[Any, tuple[_Table, Term]] = {}

    def total(self, node: s.Comprehension, family: Family, scope: Scope) -> Scalar | None:
        claim = self.evaluator.claim
        variables = sorted({*node.free, *(s.Variable(name, True) for name in claim.given_in(node))}, key=str)
        values: dict[s.Variable, Any] = {variable: scope.lookup(variable) for variable in variables}
        if family.n < SMALLEST or node.kind == "prod" or any(type(value) is Series for value in values.values()):
            return None
        domain = node.clauses[0].domain
        extent, *rest = domain.arguments if isinstance(domain, s.Apply) else (domain,)

        def inputs(*parts: s.Node) -> set[s.Variable]:
            return {v for part in parts for v in (*part.free, *(s.Variable(x, True) for x in claim.given_in(part)))}

        integers = {variable for variable, value in values.items() if type(value) is int} - inputs(*rest)
        for moving in (integers, integers & inputs(extent)):
            key = (id(node), *((v, type(value), value) for v, value in values.items() if v not in moving))
            try:
                if key not in self._readings:
                    self._readings[key] = node, *self._read(node, extent, [v for v in variables if v in moving], scope)
                if isinstance(reading := self._readings[key], Undecided):
                    continue
                _, translator, names, guard, terms = reading
                point = {name: values[variable] for variable, name in names.items()}
                if not all(constraint.holds(point) for constraint in guard):
                    return None
                total = _added([self._value(translator, term, point) for term in terms])
            except Refusal as refusal:
                self._readings[key] = refusal
                self._tables.clear()
                continue
            self.used = True
            return total
        self.obstacle = str(self._readings[key])
        return None

    def _read(
        self, node: s.Comprehension, extent: s.Node, moving: list[s.Variable], scope: Scope
    ) -> tuple[Translator, dict[s.Variable, str], Guard, Sum]:
        translator = Translator(self.evaluator, closed_form)
        names = {variable: translator.facts.fresh("v") for variable in moving}
        for variable, name in names.items():
            scope = scope.bind(variable.name, unknown(name), variable.given)
        context = Context(translator.facts)
        try:
            if extent is node.clauses[0].domain:
                sizes = [Affine.of(name) for variable, name in names.items() if variable in extent.free]
            else:
                sizes = [form for _, form in translator.form(extent, scope, context)]
            guard = tuple(nonnegative(form - SMALLEST) for form in sizes)
            found = sums.comprehension(translator, node, scope._replace(letter=None), context.given(guard))
        except Undecided as obstacle:
            raise obstacle if isinstance(obstacle, Refusal) else Refusal(str(obstacle)) from None
        if translator.transcendentals.letters or translator.generating.lemmas:
            raise Refusal("the weight is a series, or leans on a lemma")
        return translator, names, guard, c.flattened([(more, terms_of(value)) for more, value in found])

    def _value(self, translator: Translator, term: Term, point: dict[str, int]) -> Scalar:
        generating, evaluator = translator.generating, self.evaluator
        if not all(constraint.holds(point) for constraint in term.guard if constraint.unknowns <= point.keys()):
            return 0
        if len(term.atoms) != 1 or term.indices or not term.unknowns <= point.keys() | term.counters:
            raise Refusal("the weight holds a further sum")
        if (key := id(term)) not in self._tables:
            self._tables[key] = _table(generating, term, self._tables)
        table, term = self._tables[key]
        atom = table.atom
        equations = [each.form for each in term.guard if each.kind == "zero" and each.unknowns & term.counters]
        targets = tuple(-(form - form.part(atom.counters)).at(point) for form in equations)
        forms = tuple(form.part(atom.counters) for form in equations)
        entries = table.matching(evaluator, int(atom.index.at(point)), forms, targets)
        if len(entries) > 5_000:
            raise OutOfReach("a distribution has more than 5000 terms")
        evaluator.spend(len(entries) * (1 + 3 * len(term.powers)))
        rest, parts = replace(term, atoms=()), []
        simple = not unknowns_in(term.coefficient) and not any(unknowns_in(base) for base, _ in term.powers)
        for counters, weight in entries:
            values = point | counters
            if not all(constraint.holds(values) for constraint in term.guard):
                continue
            if simple:
                weight *= term.coefficient
                for form, times in term.factorials:
                    weight *= rational.power(factorial(int(form.at(values))), times)
                weight = rational.tidy(weight)
                for base, exponent in term.powers:
                    weight *= evaluator.algebra.power(base, int(exponent.at(values)), None)
            else:
                weight *= rest.substitute({name: Affine.of(value) for name, value in values.items()}).coefficient
            parts.append(weight)
        return _added(parts)


def _added(parts: list[Scalar]) -> Scalar:
    """In a balanced tree, so that a long polynomial is not copied for each of its terms."""
    if len(parts) <= 4:
        return rational.tidy(sum(parts))
    return rational.tidy(_added(parts[: len(parts) // 2]) + _added(parts[len(parts) // 2 :]))
