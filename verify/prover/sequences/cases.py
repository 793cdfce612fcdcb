"""Values that depend on linear conditions, and the arithmetic that splits a value into such cases."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

from verify.algebra import radical, rational
from verify.algebra.operations import Algebra
from verify.algebra.rational import Rational, Scalar, from_polynomial, is_number
from verify.prover.refusal import Refusal
from verify.prover.sequences import terms as t
from verify.prover.sequences.facts import Facts
from verify.prover.sequences.linear import (
    Affine,
    Constraint,
    Guard,
    joined,
    nonnegative,
    positive,
    unknowns_in,
    whole,
    zero,
)
from verify.prover.sequences.terms import Sum, Term

MAX_CASES = 600
MAX_MODULUS = 24

Anything = TypeVar("Anything")
Cases = list[tuple[Guard, Anything]]
"""Guards that are disjoint and cover the context, each with a value."""


@dataclass(frozen=True)
class Context:
    """What is known to hold at one point of a translation."""

    facts: Facts
    guard: Guard = ()

    def given(self, guard: Iterable[Constraint]) -> "Context":
        return Context(self.facts, joined(self.guard, guard))

    def allows(self, *guard: Constraint) -> bool:
        return self.facts.possible(self.guard, guard)

    def implies(self, constraint: Constraint) -> bool:
        return self.facts.implies(self.guard, constraint)

    def require(self, what: str, *guard: Constraint) -> None:
        """A proof must also show that the claim is defined wherever it applies."""
        if not all(map(self.implies, guard)):
            raise Refusal(f"it cannot be shown that {what}")

    def among(self, choices: Iterable[tuple[Guard, Anything]]) -> Cases[Anything]:
        """Those of some disjoint and exhaustive choices that can occur."""
        possible = [(joined(guard), value) for guard, value in choices if self.allows(*guard)]
        return [((), possible[0][1])] if len(possible) == 1 else possible

    def test(self, constraint: Constraint) -> Cases[bool]:
        return self.among([((constraint,), True), *(((other,), False) for other in constraint.alternatives())])

    def then(self, cases: Cases[Any], step: Callable[["Context", Any], Cases[Anything]]) -> Cases[Anything]:
        found = [
            (joined(guard, more), result) for guard, value in cases for more, result in step(self.given(guard), value)
        ]
        if len(found) > MAX_CASES:
            raise Refusal(f"an expression splits into more than {MAX_CASES} cases")
        alike = len(found) > 1 and all(typed(value) == typed(found[0][1]) for _, value in found)
        return [((), found[0][1])] if alike else found

    def each(self, steps: Iterable[Callable[["Context"], Cases[Any]]]) -> Cases[tuple[Any, ...]]:
        """The values of several expressions, case by case."""
        found: Cases[tuple[Any, ...]] = only(())
        for step in steps:
            found = self.then(found, lambda inner, known: [(g, (*known, value)) for g, value in step(inner)])  # noqa: B023
        return found


def typed(value: object) -> object:
    """A key that keeps `true` apart from 1, inside tuples too."""
    return tuple(map(typed, value)) if type(value) is tuple else (type(value), value)


def only(value: Anything) -> Cases[Anything]:
    return [((), value)]


def flattened(cases: Cases[Sum]) -> Sum:
    return t.collected(term.where(guard) for guard, value in cases for term in value)


def residues(context: Context, form: Affine, modulus: Fraction | int) -> Cases[Fraction]:
    """The form modulo a positive number."""
    grain = Fraction(1, (form / modulus).denominator)
    if grain.denominator > MAX_MODULUS:
        raise Refusal(f"a modulus is larger than {MAX_MODULUS}")
    return context.among(((whole(form / modulus - r * grain),), r * grain * modulus) for r in range(grain.denominator))


def rounded_down(context: Context, form: Affine) -> Cases[Affine]:
    return [(guard, form - rest) for guard, rest in residues(context, form, 1)]


def without_signs(context: Context, value: Sum) -> Cases[Sum]:
    """The value with each power of -1 decided by a parity."""
    for at, term in enumerate(value):
        for base, exponent in term.powers:
            if base == -1 and not exponent.unknowns & {*term.indices, *term.counters}:
                rest = replace(term, powers=tuple(pair for pair in term.powers if pair[0] != -1))

                def decided(inner: Context, parity: Fraction, at: int = at, rest: Term = rest) -> Cases[Sum]:
                    return without_signs(
                        inner, t.collected([*value[:at], rest.scaled(-1 if parity else 1), *value[at + 1 :]])
                    )

                return context.then(residues(context, exponent, 2), decided)
    return only(value)


def forms(context: Context, value: Sum) -> Cases[Affine]:
    found = [(guard, t.as_form(part)) for guard, part in without_signs(context, value)]
    if any(form is None for _, form in found):
        raise Refusal("an index, exponent or bound is not linear in the variables")
    return [(guard, form) for guard, form in found if form is not None]


def signs(context: Context, value: Sum, wanted: Callable[[int], bool]) -> Cases[bool]:
    """A test of the sign of a product of linear forms."""

    def of_scalar(inner: Context, part: Sum) -> Cases[bool]:
        scalar = t.as_scalar(part)
        if (form := t.as_form(part)) is not None:
            tests: dict[tuple[int, ...], Constraint] = {(1,): positive(form), (0,): zero(form), (-1,): positive(-form)}
            true = tuple(sign for sign in (-1, 0, 1) if wanted(sign))
            false = tuple(sign for sign in (-1, 0, 1) if not wanted(sign))
            return (
                inner.test(tests[true]) if true in tests else [(g, not holds) for g, holds in inner.test(tests[false])]
            )
        if type(scalar) is not Rational or not scalar.bottom.is_one():
            raise Refusal("a condition is not linear in the variables")
        content, factors = scalar.top.factor()
        found: Cases[int] = only(1 if content > 0 else -1)
        for polynomial, times in factors:
            if (factor := Affine.from_scalar(from_polynomial(polynomial))) is None:
                raise Refusal("a condition is not linear in the variables")
            choices = [((positive(factor),), 1), ((zero(factor),), 0), ((positive(-factor),), (-1) ** times)]
            found = inner.then(found, lambda c, sign: [(g, sign * s) for g, s in c.among(choices)])  # noqa: B023
        return inner.then(found, lambda _, sign: only(wanted(sign)))

    return context.then(without_signs(context, value), of_scalar)


def _check_stand_ins(divisor: Scalar) -> None:
    """Letters that stand for series are each nonzero, but a sum of them may be 0."""
    if any(name.startswith("#series") for name in radical.letters(divisor)) and (
        type(divisor) is not Rational or len(divisor.top) > 1
    ):
        raise Refusal("a denominator that varies is a sum of series")


def check_root(radicand: Scalar) -> None:
    """A root takes its sign from where every letter is 0. A letter that stands for a series need not be 0 there."""
    names = radical.letters(radicand)
    if any(name.startswith("#series") for name in names):
        raise Refusal("a series stands under a square root inside an infinite sum")
    start = {name: rational.letter(name) + 1 for name in names if name.startswith("#exp_")}
    if start and type(radicand) is Rational and (radical.at_origin(radicand) or 0) > 0:
        for factor in (from_polynomial(f) for part in (radicand.top, radicand.bottom) for f, _ in part.factor()[1]):
            if (radical.at_origin(factor) or 0) * (radical.at_origin(Algebra().substitute(factor, start)) or 0) <= 0:
                raise Refusal("the sign of a square root of a series is not known")


def reciprocal(context: Context, value: Sum) -> Sum:
    if len(value) != 1 or value[0].atoms or value[0].indices or value[0].guard:
        raise Refusal("a denominator is 0, or is not a product of factorials, powers and linear factors")
    (term,) = value
    for scalar in (term.coefficient, *(base for base, _ in term.powers)):
        _check_stand_ins(scalar)
        if unknowns_in(scalar) and type(scalar) is not Rational:
            raise Refusal("a denominator holds both a variable and a square root")
        for polynomial, _ in scalar.top.factor()[1] if unknowns_in(scalar) else ():
            factor = from_polynomial(polynomial)
            parts = [c for _, c in t.by_monomial(factor, radical.letters(factor) - unknowns_in(factor))]
            form = Affine.from_scalar(factor)
            if not any(map(is_number, parts)) and (form is None or context.allows(zero(form))):
                raise Refusal("it cannot be shown that a denominator is never 0")
    powers = tuple((base, -exponent) for base, exponent in term.powers)
    return (Term(rational.divide(1, term.coefficient), powers, tuple((form, -n) for form, n in term.factorials)),)


def power(context: Context, algebra: Algebra, base: Sum, exponent: Affine) -> Cases[Sum]:
    if not exponent.slopes and exponent.denominator == 1:
        if abs(exponent.constant) > 64:
            raise Refusal("an exponent is larger than the budget allows")
        factor, result = base if exponent.constant >= 0 else reciprocal(context, base), t.constant(1)
        for _ in range(abs(int(exponent.constant))):
            result = t.times(result, factor)
        return only(result)
    scalar = t.as_scalar(base)
    if scalar is None:
        raise Refusal("a power has a variable in both its base and its exponent")
    if not context.implies(whole(exponent)):
        context.require("an exponent is half an integer", whole(exponent * 2))
        if unknowns_in(scalar):
            raise Refusal("a variable stands under a square root")
        check_root(scalar)
        scalar, exponent = algebra.sqrt(scalar), exponent * 2
    if not context.implies(nonnegative(exponent)):
        _check_stand_ins(scalar)
    if scalar == 0 or unknowns_in(scalar):
        context.require("an exponent of something that may be 0 is not negative", nonnegative(exponent))
    if scalar == 0:
        return [(guard, t.constant(int(holds))) for guard, holds in context.test(zero(exponent))]
    return only((t.power_of(scalar, exponent),))


def factorial(context: Context, form: Affine) -> Sum:
    context.require("the argument of a factorial is a natural number", nonnegative(form), whole(form))
    return (Term(factorials=((form, 1),)).normal(),)


def double_factorial(context: Context, form: Affine) -> Cases[Sum]:
    """(2m)!! = 2^m m!, and (2m - 1)!! = (2m)! / (2^m m!)."""
    context.require("the argument of a double factorial is at least -1", nonnegative(form + 1), whole(form))
    even = Term(1, ((2, form / 2),), ((form / 2, 1),))
    odd = Term(1, ((2, -(form + 1) / 2),), ((form + 1, 1), ((form + 1) / 2, -1)))
    return [(guard, ((odd if parity else even).normal(),)) for guard, parity in residues(context, form, 2)]


def binomial(context: Context, top: Affine, bottom: Affine) -> Cases[Sum]:
    context.require("a binomial coefficient has integer arguments", whole(top), whole(bottom))

    def quotient(n: Affine, sign: int) -> Sum:
        return (Term(1, ((sign, bottom),), ((n, 1), (bottom, -1), (n - bottom, -1))).normal(),)

    return context.among(
        [
            ((positive(-bottom),), ()),
            ((nonnegative(bottom), nonnegative(top - bottom)), quotient(top, 1)),
            ((nonnegative(top), positive(bottom - top)), ()),
            ((nonnegative(bottom), positive(-top)), quotient(bottom - top - 1, -1)),
        ]
    )
