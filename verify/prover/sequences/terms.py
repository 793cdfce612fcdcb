"""The normal form of a sequence: a sum of terms, each a product that is summed over its bound unknowns."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import prod

from verify.algebra import rational
from verify.algebra.operations import Algebra
from verify.algebra.radical import letters
from verify.algebra.rational import Scalar, tidy
from verify.errors import Undefined
from verify.library.numbers import factorial
from verify.prover.refusal import Refusal
from verify.prover.sequences.linear import FALSE, Affine, Guard, joined, unknowns_in
from verify.prover.systems.markers import by_exponent
from verify.prover.systems.quotient import Quotient

MAX_TERMS = 2_000
MAX_SHIFT = 200


class Source(ABC):
    """A generating function whose terms also carry integer counters, such as statistics."""

    letters: frozenset[str] = frozenset()
    support: tuple[int, int] = (1, 0)
    """(m, r) when only the powers that are r modulo m occur."""

    @abstractmethod
    def series(self, weights: Mapping[str, Scalar]) -> Quotient:
        """The series in which each counter is the exponent of its weight, or of 1 if it has none."""


@dataclass(eq=False)
class Known(Source):
    """A series as it stands, or with the exponents of some of its letters as counters."""

    algebra: Algebra
    quotient: Quotient
    marked: tuple[tuple[str, str], ...] = ()
    """Pairs of a counter and its letter."""
    support: tuple[int, int] = (1, 0)

    def __post_init__(self) -> None:
        self.letters = self.quotient.letters - {letter for _, letter in self.marked}

    def series(self, weights: Mapping[str, Scalar]) -> Quotient:
        values = {letter: weights.get(counter, 1) for counter, letter in self.marked}
        return self.quotient.substituted(self.algebra, values) if values else self.quotient


@dataclass(frozen=True)
class Atom:
    """The coefficient of t^index in a source, at given values of its counters."""

    source: Source
    index: Affine
    counters: tuple[str, ...] = ()


@dataclass(frozen=True)
class Term:
    """Wherever the guard holds, every factorial has a natural argument and every exponent is an integer."""

    coefficient: Scalar = 1
    """Rational in the letters and the unknowns."""
    powers: tuple[tuple[Scalar, Affine], ...] = ()
    factorials: tuple[tuple[Affine, int], ...] = ()
    guard: Guard = ()
    atoms: tuple[Atom, ...] = ()
    indices: tuple[str, ...] = ()
    """The term is summed over all integer values of these, and over the counters of its atoms."""

    @property
    def counters(self) -> frozenset[str]:
        return frozenset(counter for atom in self.atoms for counter in atom.counters)

    @property
    def is_scalar(self) -> bool:
        return not (self.powers or self.factorials or self.guard or self.atoms or self.indices)

    @property
    def unknowns(self) -> frozenset[str]:
        forms = [*(e for _, e in self.powers), *(f for f, _ in self.factorials), *(atom.index for atom in self.atoms)]
        scalars = [self.coefficient, *(base for base, _ in self.powers)]
        names = [*(form.unknowns for form in forms), *(constraint.unknowns for constraint in self.guard)]
        return frozenset().union(*names, *map(unknowns_in, scalars))

    @property
    def letters(self) -> frozenset[str]:
        scalars = [self.coefficient, *(base for base, _ in self.powers)]
        found = frozenset().union(*map(letters, scalars), *(atom.source.letters for atom in self.atoms))
        return frozenset(name for name in found if name[0] != "?")

    def __mul__(self, other: "Term") -> "Term":
        if (self.counters | set(self.indices)) & (other.counters | set(other.indices)):
            raise Refusal("a sum is multiplied by itself")
        return Term(
            tidy(self.coefficient * other.coefficient),
            self.powers + other.powers,
            self.factorials + other.factorials,
            joined(self.guard, other.guard),
            self.atoms + other.atoms,
            self.indices + other.indices,
        ).normal()

    def scaled(self, factor: Scalar) -> "Term":
        return replace(self, coefficient=tidy(self.coefficient * factor))

    def where(self, guard: Guard) -> "Term":
        return replace(self, guard=joined(self.guard, guard))

    def normal(self) -> "Term":
        """With equal bases and equal factorials merged, and constant ones moved into the coefficient."""
        if FALSE in self.guard:
            return Term(0)
        exponents: dict[Scalar, Affine] = {}
        for base, exponent in self.powers:
            exponents[base] = exponents.get(base, Affine()) + exponent
        counts: dict[Affine, int] = {}
        for form, times in self.factorials:
            counts[form] = counts.get(form, 0) + times
        coefficient, powers, factorials = self.coefficient, [], []
        for base, exponent in exponents.items():
            if exponent.slopes and base != 1:
                powers.append((base, exponent))
            elif base != 1:
                coefficient *= Algebra().power(base, int(exponent.constant), None)
                if exponent.denominator != 1:
                    return Term(0)
        for form, times in counts.items():
            if form.slopes and times:
                factorials.append((form, times))
            elif times:
                # The guard cannot hold here, since it makes every argument natural.
                if form.constant < 0 or form.denominator != 1:
                    return Term(0)
                coefficient *= rational.power(factorial(int(form.constant)), times)
        factorials.sort(key=lambda pair: (pair[0].slopes, pair[0].constant))
        return replace(self, coefficient=tidy(coefficient), powers=tuple(powers), factorials=tuple(factorials))

    def substitute(self, values: Mapping[str, Affine]) -> "Term":
        guard = joined(constraint.substitute(values) for constraint in self.guard)
        if FALSE in guard:
            return Term(0)

        def changed(value: Scalar) -> Scalar:
            try:
                return Algebra().substitute(
                    value, {name: values[name].as_scalar() for name in unknowns_in(value) & values.keys()}
                )
            except Undefined:
                raise Refusal("a denominator vanishes on the boundary of a range") from None

        return Term(
            changed(self.coefficient),
            tuple((changed(base), exponent.substitute(values)) for base, exponent in self.powers),
            tuple((form.substitute(values), times) for form, times in self.factorials),
            guard,
            tuple(replace(atom, index=atom.index.substitute(values)) for atom in self.atoms),
            tuple(index for index in self.indices if index not in values),
        ).normal()

    def balanced(self) -> "Term":
        """With factorials whose arguments differ by a constant written through the least of them."""
        least: dict[tuple[Affine, object], Affine] = {}
        coefficient, factorials = self.coefficient, []
        for form, times in self.factorials:
            base = least.setdefault((form.linear, form.constant % 1), form)
            coefficient *= rational.power(rising(base, int(form.constant - base.constant)), times)
            factorials.append((base, times))
        return replace(self, coefficient=coefficient, factorials=tuple(factorials)).normal()


def rising(form: Affine, steps: int) -> Scalar:
    """(form + steps)! / form!, as a rational function."""
    if abs(steps) > MAX_SHIFT:
        raise Refusal(f"two factorials differ by more than {MAX_SHIFT}")
    if steps < 0:
        return rational.divide(1, rising(form + steps, -steps))
    return prod((form + step).as_scalar() for step in range(1, steps + 1))


Sum = tuple[Term, ...]


def collected(terms: Iterable[Term]) -> Sum:
    """Like terms added up, and those that are 0 left out."""
    found: dict[object, Term] = {}
    for term in terms:
        shape = (frozenset(term.powers), term.factorials, frozenset(term.guard), term.atoms, term.indices)
        found[shape] = (
            replace(term, coefficient=tidy(term.coefficient + found[shape].coefficient)) if shape in found else term
        )
    if len(found) > MAX_TERMS:
        raise Refusal(f"the claim expands to more than {MAX_TERMS} terms")
    return tuple(term for term in found.values() if term.coefficient != 0)


def constant(value: Scalar) -> Sum:
    return collected([Term(value)])


def of_form(form: Affine) -> Sum:
    return constant(form.as_scalar())


def times(first: Iterable[Term], second: Sum) -> Sum:
    return collected(a * b for a in first for b in second)


def negated(terms: Sum) -> Sum:
    return tuple(term.scaled(-1) for term in terms)


def as_scalar(terms: Sum) -> Scalar | None:
    return sum(term.coefficient for term in terms) if all(term.is_scalar for term in terms) else None


def as_form(terms: Sum) -> Affine | None:
    value = as_scalar(terms)
    return None if value is None else Affine.from_scalar(value)


def exponential_coefficient(source: Source, index: Affine, counters: tuple[str, ...] = ()) -> Term:
    """index! times the coefficient of t^index."""
    return Term(factorials=((index, 1),), atoms=(Atom(source, index, counters),)).normal()


def power_of(base: Scalar, exponent: Affine) -> Term:
    return Term(powers=((base, exponent),)).normal()


def by_monomial(value: Scalar, names: Iterable[str]) -> list[tuple[dict[str, int], Scalar]]:
    """A polynomial in the named unknowns or letters, as their exponents with coefficients that are free of them."""
    parts: list[tuple[dict[str, int], Scalar]] = [({}, value)]
    for name in sorted(letters(value) & set(names)):
        try:
            parts = [({**known, name: n}, c) for known, part in parts for n, c in by_exponent(part, name).items()]
        except Refusal:
            parts = [({name: -1}, 0)]
        if any(known[name] < 0 for known, _ in parts):
            raise Refusal("a statistic or an index of summation stands in a denominator")
    return parts
