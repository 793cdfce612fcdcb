"""What an expression can stand for once its variables are unknowns."""

from dataclasses import dataclass
from typing import Any

from verify.algebra.operations import is_formula
from verify.algebra.series import Series
from verify.library.values import Endless
from verify.objects import shapes
from verify.prover.refusal import Refusal
from verify.prover.sequences import terms as t
from verify.prover.sequences.linear import Affine, Guard, nonnegative
from verify.prover.sequences.members import Member, Sized
from verify.prover.sequences.terms import Sum

Reading = Any
"""One of the classes here, a `Member` or `Sized`, or a plain value."""


@dataclass(frozen=True)
class Varying:
    """A number or formula that depends on the unknowns."""

    terms: Sum


@dataclass(frozen=True)
class Interval:
    """The integers between two forms, which need not be integers."""

    low: Affine
    high: Affine | None

    @staticmethod
    def of(domain: "range | Endless | Interval") -> "Interval":
        if isinstance(domain, range):
            return Interval(Affine.of(domain.start), Affine.of(domain.stop - 1))
        return Interval(Affine.of(domain.low), None) if isinstance(domain, Endless) else domain

    def guard(self, index: Affine) -> Guard:
        return (nonnegative(index - self.low), *(() if self.high is None else (nonnegative(self.high - index),)))


@dataclass(frozen=True)
class Objects:
    """A family whose size depends on the unknowns."""

    shape: shapes.Decomposition
    size: Affine


@dataclass(frozen=True)
class Cycles:
    of: Member


def varies(value: Reading) -> bool:
    return isinstance(value, Varying | Member | Sized | Interval | Objects | Cycles)


def reading(terms: Sum) -> Reading:
    value = t.as_scalar(terms)
    return Varying(terms) if value is None or any(term.unknowns for term in terms) else value


def unknown(form: str | Affine) -> Reading:
    return reading(t.of_form(Affine.of(form)))


def terms_of(value: Reading) -> Sum:
    if isinstance(value, Varying):
        return value.terms
    if not is_formula(value) or type(value) is Series:
        raise Refusal("something other than a number or formula stands in arithmetic")
    return t.constant(value)


def readings(cases: list[tuple[Guard, Sum]]) -> list[tuple[Guard, Reading]]:
    return [(guard, reading(terms)) for guard, terms in cases]
