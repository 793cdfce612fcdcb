"""Affine forms in integer unknowns, and constraints on them. An unknown's name starts with '?'."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import floor, gcd, lcm
from typing import Any

from flint import fmpq

from verify.algebra import rational
from verify.algebra.radical import letters
from verify.algebra.rational import Rational, Scalar, is_number, tidy


def unknowns_in(value: Scalar) -> frozenset[str]:
    return frozenset(name for name in letters(value) if name[0] == "?")


def scalar(number: Fraction | int) -> Scalar:
    return tidy(fmpq(number.numerator, number.denominator))


def fraction(number: Scalar) -> Fraction:
    return Fraction(int(fmpq(number).p), int(fmpq(number).q))


@dataclass(frozen=True)
class Affine:
    slopes: tuple[tuple[str, Fraction], ...] = ()
    constant: Fraction = Fraction(0)

    @staticmethod
    def of(value: "Affine | str | int | Fraction") -> "Affine":
        if isinstance(value, Affine):
            return value
        return Affine(((value, Fraction(1)),)) if isinstance(value, str) else Affine((), Fraction(value))

    @staticmethod
    def from_scalar(value: Scalar) -> "Affine | None":
        if is_number(value):
            return Affine.of(fraction(value))
        if type(value) is not Rational or not value.bottom.is_one() or value.top.total_degree() > 1:
            return None
        if unknowns_in(value) != value.letters():
            return None
        return sum((Affine.of(next(iter(powers), 1)) * fraction(c) for powers, c in value.monomials()), Affine())

    def __add__(self, other: Any) -> "Affine":
        other = Affine.of(other)
        slopes = dict(self.slopes)
        for name, slope in other.slopes:
            slopes[name] = slopes.get(name, 0) + slope
        return Affine(tuple(sorted(pair for pair in slopes.items() if pair[1])), self.constant + other.constant)

    def __mul__(self, factor: Fraction | int) -> "Affine":
        return Affine(tuple((name, slope * factor) for name, slope in self.slopes if factor), self.constant * factor)

    def __neg__(self) -> "Affine":
        return self * -1

    def __sub__(self, other: Any) -> "Affine":
        return self + -Affine.of(other)

    def __truediv__(self, divisor: Fraction | int) -> "Affine":
        return self * (1 / Fraction(divisor))

    def __getitem__(self, name: str) -> Fraction:
        return dict(self.slopes).get(name, Fraction(0))

    @cached_property
    def unknowns(self) -> frozenset[str]:
        return frozenset(name for name, _ in self.slopes)

    @property
    def linear(self) -> "Affine":
        return Affine(self.slopes)

    @property
    def denominator(self) -> int:
        return lcm(self.constant.denominator, *(slope.denominator for _, slope in self.slopes))

    def part(self, names: Iterable[str]) -> "Affine":
        wanted = set(names)
        return Affine(tuple(pair for pair in self.slopes if pair[0] in wanted))

    def solved_for(self, name: str) -> "Affine":
        """The value of the unknown that makes this form 0."""
        return Affine.of(name) - self / self[name]

    def substitute(self, values: Mapping[str, "Affine"]) -> "Affine":
        if not self.unknowns & values.keys():
            return self
        return sum((Affine.of(values.get(name, name)) * slope for name, slope in self.slopes), Affine.of(self.constant))

    def at(self, values: Mapping[str, int]) -> Fraction:
        return self.constant + sum(slope * values[name] for name, slope in self.slopes)

    def as_scalar(self) -> Scalar:
        return tidy(sum((rational.letter(name) * scalar(slope) for name, slope in self.slopes), scalar(self.constant)))


@dataclass(frozen=True)
class Constraint:
    """The form is 0 ("zero"), is at least 0 ("nonnegative") or is an integer ("whole"). Use `constraint`."""

    kind: str
    form: Affine

    @property
    def unknowns(self) -> frozenset[str]:
        return self.form.unknowns

    def holds(self, values: Mapping[str, int]) -> bool:
        value = self.form.at(values)
        return (
            value == 0 if self.kind == "zero" else value >= 0 if self.kind == "nonnegative" else value.denominator == 1
        )

    def substitute(self, values: Mapping[str, Affine]) -> "Constraint":
        return constraint(self.kind, self.form.substitute(values)) if self.unknowns & values.keys() else self

    def alternatives(self) -> list["Constraint"]:
        """Disjoint constraints that together say the opposite."""
        if self.kind == "whole":
            modulus = self.form.denominator
            return [whole(self.form + Fraction(residue, modulus)) for residue in range(1, modulus)]
        return [nonnegative(-self.form - 1)] + [nonnegative(self.form - 1)] * (self.kind == "zero")


Guard = tuple[Constraint, ...]

TRUE = Constraint("nonnegative", Affine())
FALSE = Constraint("nonnegative", Affine.of(-1))


def constraint(kind: str, form: Affine) -> Constraint:
    """In a normal form, which uses the fact that the unknowns are integers."""
    if kind == "whole":
        form = Affine(tuple((name, slope % 1) for name, slope in form.slopes if slope % 1), form.constant % 1)
    if not form.slopes:
        return TRUE if Constraint(kind, form).holds({}) else FALSE
    if kind == "whole":
        return Constraint(kind, form) if form.linear.denominator == form.denominator else FALSE
    form *= form.linear.denominator
    form /= gcd(*(int(slope) for _, slope in form.slopes))
    if kind == "nonnegative":
        return Constraint(kind, form.linear + floor(form.constant))
    return Constraint(kind, form if form.slopes[0][1] > 0 else -form) if form.denominator == 1 else FALSE


def zero(form: Affine) -> Constraint:
    return constraint("zero", form)


def nonnegative(form: Affine) -> Constraint:
    return constraint("nonnegative", form)


def positive(form: Affine) -> Constraint:
    return nonnegative(form * form.denominator - 1)


def whole(form: Affine) -> Constraint:
    return constraint("whole", form)


def joined(*guards: Iterable[Constraint]) -> Guard:
    return tuple(dict.fromkeys(each for guard in guards for each in guard if each != TRUE))
