"""The generating function of a sum of terms: the sum over all integers n of term(n) t^n."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from verify.algebra import rational
from verify.algebra.operations import Algebra
from verify.algebra.rational import Scalar
from verify.prover.refusal import Refusal
from verify.prover.sequences import convolution, hypergeometric, triangles
from verify.prover.sequences.facts import Facts
from verify.prover.sequences.hypergeometric import cleared, denominator_factors, interval
from verify.prover.sequences.linear import Affine, Constraint, Guard, nonnegative, unknowns_in, whole, zero
from verify.prover.sequences.terms import Atom, Term, by_monomial, collected
from verify.prover.systems import markers
from verify.prover.systems.quotient import Quotient, polynomial

MAX_WRITTEN_OUT = 300
MAX_REWRITES = 10_000

Filter = Callable[[Quotient], Quotient]


class Generating:
    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.facts = Facts()
        self._rewrites = 0
        self.lemmas: list[Any] = []
        """What the translation leans on: statements for the kernel, and pairs of series that must be equal."""

    def series(self, terms: Iterable[Term], n: str, factors: bool = False) -> Quotient:
        """The `factors` of a convolution each have only a part of the guard that made their factorials defined."""
        return Quotient.total(self._of_term(term, n, factors) for term in self.resolved(terms, n))

    def resolved(self, terms: Iterable[Term], n: str) -> list[Term]:
        """Equal terms in which no index is fixed by an equation, has a finite range, or runs along a triangle."""
        done, pending = [], list(terms)[::-1]
        while pending:
            self._rewrites += 1
            if self._rewrites > MAX_REWRITES:
                raise Refusal("the claim expands to more terms than the budget allows")
            term = pending.pop()
            if term.coefficient == 0 or not self.facts.possible(term.guard):
                continue
            simpler = self._without_an_index(term, n)
            if simpler is None:
                done.append(term)
            else:
                pending += simpler[::-1]
        return list(collected(done))

    def _without_an_index(self, term: Term, n: str) -> list[Term] | None:
        for atom in term.atoms:
            if not atom.index.slopes:
                return self._written_out(term, atom)
        if not term.indices:
            return None
        fixing = [(abs(c.form[k]), k, c) for k in term.indices for c in self._equations(term.guard) if k in c.unknowns]
        if fixing:
            _, index, equation = min(fixing, key=lambda found: found[0])
            value = equation.form.solved_for(index)
            return [term.substitute({index: value}).where((whole(value),))]
        low, high = interval(term.guard, n)
        ranges = [(k, *interval(term.guard, k)) for k in term.indices]
        for index, first, last in ranges:
            if last - first < MAX_WRITTEN_OUT:
                return [term.substitute({index: Affine.of(value)}) for value in range(int(first), int(last) + 1)]
        if high - low < MAX_WRITTEN_OUT and any(n in each.unknowns and len(each.unknowns) > 1 for each in term.guard):
            points = range(int(low), int(high) + 1)
            return [term.substitute({n: Affine.of(value)}).where((zero(Affine.of(n) - value),)) for value in points]
        if not term.atoms and len(term.indices) == 1:
            return triangles.as_atom(self, term.where(self._start(term.guard, n)), n)
        return None

    @staticmethod
    def _equations(guard: Guard) -> Iterator[Constraint]:
        for constraint in guard:
            if constraint.kind == "zero" or (
                constraint.kind == "nonnegative" and nonnegative(-constraint.form) in guard
            ):
                yield constraint

    def _start(self, guard: Guard, n: str) -> Guard:
        """The best lower bound on n that the guard implies, as a guard."""
        low = interval(guard, n)[0]
        if low == -inf:
            low = -16
            if not self.facts.implies(guard, nonnegative(Affine.of(n) - low)):
                raise Refusal("a sum has no first term")
        for _ in range(MAX_WRITTEN_OUT):
            if self.facts.possible(guard, [zero(Affine.of(n) - int(low))]):
                break
            low += 1
        return (nonnegative(Affine.of(n) - int(low)),)

    def _of_term(self, term: Term, n: str, is_factor: bool) -> Quotient:
        natural = [test(form) for form, _ in term.factorials for test in (nonnegative, whole)]
        missing = tuple(c for c in natural if not self.facts.implies(term.guard, c))
        if missing and not is_factor:
            raise Refusal("it cannot be shown that the argument of a factorial is a natural number")
        term = term.where(missing)
        term = term.where(self._start(term.guard, n)).balanced()
        if not term.unknowns <= {n, *term.indices} | term.counters:
            raise Refusal("the claim has a second variable without an upper bound")
        first, last = interval(term.guard, n)
        if last < inf:
            if last - first > MAX_WRITTEN_OUT:
                raise Refusal(f"a sum has more than {MAX_WRITTEN_OUT} terms")
            return polynomial(
                {at: self.value(term.substitute({n: Affine.of(at)})) for at in range(int(first), int(last) + 1)}
            )
        for factor in denominator_factors(term.coefficient):
            form = Affine.from_scalar(factor)
            if form is not None and self.facts.possible(term.guard, [zero(form)]):
                raise Refusal("a denominator may vanish")
        if not term.atoms and not term.indices:
            return hypergeometric.pure(term, n, int(first))
        if any(form.unknowns == {n} for form, _ in term.factorials):
            raise Refusal("the terms of a sequence have factorials that no one generating function fits")
        top, below = cleared(term.coefficient)
        own_below = 1
        for factor, times in denominator_factors(term.coefficient).items():
            own_below *= factor**times if unknowns_in(factor) == {n} else 1
        bounds = tuple(c for c in term.guard if c.unknowns == {n} and c.kind != "whole")
        guard = self.facts.essential(tuple(c for c in term.guard if c not in bounds), bounds)
        parts = []
        for powers, outer in by_monomial(top, {*term.indices} | term.counters):
            inner = rational.divide(own_below, below)
            for name, exponent in powers.items():
                inner *= rational.letter(name) ** exponent if name in term.indices else 1
            moments = {name: exponent for name, exponent in powers.items() if exponent and name in term.counters}
            core, shift = self._core(replace(term, coefficient=inner, guard=guard), n, moments)
            parts.append(
                hypergeometric.with_rational_factor(core, shift, rational.divide(outer, own_below), n, int(first))
            )
        return Quotient.total(parts)

    def value(self, term: Term) -> Scalar:
        """The value of a term with no free unknown."""
        parts = self.resolved([term], "")
        if not all(part.is_scalar for part in parts):
            raise Refusal("a finite sum cannot be written out")
        return sum(part.coefficient for part in parts)

    def _written_out(self, term: Term, atom: Atom) -> list[Term]:
        """The term for each value of the counters of an atom whose index is constant."""
        if atom.index.constant > (40 if atom.counters else MAX_WRITTEN_OUT):
            raise Refusal("a fixed term of a sequence is too late for the budget")
        at = term.atoms.index(atom)
        rest = replace(term, atoms=term.atoms[:at] + term.atoms[at + 1 :])
        marked = atom.source.series({counter: rational.letter("#" + counter) for counter in atom.counters})
        rows = distribution(marked, atom, int(atom.index.constant))
        return [rest.substitute({name: Affine.of(n) for name, n in values.items()}).scaled(c) for values, c in rows]

    def _core(self, term: Term, n: str, moments: dict[str, int]) -> tuple[Quotient, int]:
        """A series and a shift such that the term is its coefficient of t^(n + shift), wherever n is large enough."""
        term, filters = self._marked(term, n, moments)
        if term.indices:
            i, j, pairs = convolution.factor(self.facts, term, n)
            products = (self.series([f], i, factors=True) * self.series([g], j, factors=True) for f, g in pairs)
            core, shift = Quotient.total(products), 0
        else:
            core, shift = self._of_atom(term, n)
        for keep in filters:
            core = keep(core)
        return core, shift

    def _marked(self, term: Term, n: str, moments: dict[str, int]) -> tuple[Term, list[Filter]]:
        """The term with letters that mark its constraints and moments, and what must then be done to its series."""
        filters: list[Filter] = []
        powers, guard = list(term.powers), []

        def marker(exponent: Affine) -> str:
            powers.append((rational.letter(name := self.facts.fresh("z", "#")), exponent))
            return name

        congruences = {
            c.form: 1 for c in term.guard if c.kind == "whole" and (c.unknowns & term.counters or not term.indices)
        }
        if not term.indices:
            powers = [self._whole_power(base, exponent, congruences) for base, exponent in powers]
        for constraint in term.guard:
            if constraint.kind == "whole" and constraint.form in congruences:
                continue
            if not constraint.unknowns & term.counters:
                guard.append(constraint)
            elif self.is_ban(constraint, term):
                powers += [(0, Affine.of(counter)) for counter in constraint.unknowns]
            elif constraint.kind == "zero":
                filters.append(partial(markers.constant_term, name=marker(constraint.form)))
            else:
                filters.append(partial(markers.nonnegative, self.algebra, name=marker(constraint.form)))
        for form, value in congruences.items():
            if value != 1 or not self._is_supported(term, form):
                name = marker(form * form.denominator)
                filters.append(partial(markers.multiples, name=name, modulus=form.denominator, value=value))
        for counter, order in moments.items():
            filters.append(partial(self._moment, name=marker(Affine.of(counter)), order=order))
        return replace(term, powers=tuple(powers), guard=tuple(guard)), filters

    def is_ban(self, constraint: Constraint, term: Term) -> bool:
        """Whether the constraint says that some counts are all 0, so that their sites can be given the weight 0."""
        counts = all(name in term.counters and self.facts.standing.get(name) for name in constraint.unknowns)
        signs = {slope > 0 for _, slope in constraint.form.slopes}
        return counts and constraint.form.constant == 0 and signs == {constraint.kind == "zero"}

    @staticmethod
    def _is_supported(term: Term, form: Affine) -> bool:
        """Whether an atom is 0 wherever the form is not an integer."""
        return any(
            whole((atom.index - atom.source.support[1]) / atom.source.support[0]) == whole(form) for atom in term.atoms
        )

    @staticmethod
    def _whole_power(base: Scalar, exponent: Affine, congruences: dict[Affine, Scalar]) -> tuple[Scalar, Affine]:
        """An exponent with fractions gives a multiple of some congruence's form to that congruence's marker."""
        if exponent.denominator == 1:
            return base, exponent
        for form in (*congruences, exponent):
            for multiple in range(1, form.denominator):
                if (rest := exponent - form * multiple).denominator == 1:
                    congruences[form] = congruences.get(form, 1) * base**multiple
                    return base, rest
        raise AssertionError("the exponent itself always fits")

    def _moment(self, series: Quotient, name: str, order: int) -> Quotient:
        for _ in range(order):
            series = series.by_letter(name) * rational.letter(name)
        return series.substituted(self.algebra, {name: 1})

    def _of_atom(self, term: Term, n: str) -> tuple[Quotient, int]:
        atom, *others = term.atoms
        if others:
            raise Refusal("two sequences are multiplied term by term")
        if term.factorials or term.guard or any(unknowns_in(base) for base, _ in term.powers):
            raise Refusal("a statistic stands in a factorial or in the base of a power")
        if unknowns_in(term.coefficient):
            raise Refusal("a statistic or an index of summation stands in a denominator")
        if atom.index.linear != Affine.of(n) or atom.index.denominator != 1:
            raise Refusal("sequences are compared at indices that grow at different rates")
        shift = int(atom.index.constant)
        weights: dict[str, Scalar] = {}
        front = term.coefficient
        for base, exponent in term.powers:
            front *= self.algebra.power(base, int(exponent.constant - exponent[n] * shift), None)
            for name, slope in exponent.slopes:
                weights[name] = weights.get(name, 1) * self.algebra.power(base, int(slope), None)
        return atom.source.series(weights).scaled(weights.get(n, 1)) * front, shift


def distribution(marked: Quotient, atom: Atom, index: int) -> list[tuple[dict[str, int], Scalar]]:
    """Each assignment of the counters at one index, with its weight. Counter c is the exponent of the letter #c."""
    row, names = marked.series[index], {counter: "#" + counter for counter in atom.counters}
    if type(row) is rational.Rational and row.is_laurent() and row.letters() <= set(names.values()):
        return [
            ({counter: powers.get(x, 0) for counter, x in names.items()}, weight) for powers, weight in row.monomials()
        ]
    parts: list[tuple[dict[str, int], Scalar]] = [({}, row)]
    for counter, x in names.items():
        parts = [({**known, counter: n}, c) for known, part in parts for n, c in markers.by_exponent(part, x).items()]
    return parts
