"""Rational functions with square roots adjoined.

Every root is written through the roots of -1, of primes and of irreducible polynomials. No product of
those is a square, so they generate a field in which each value has one form, and equality is exact.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from math import prod
from typing import final

from flint import fmpq, fmpz

from verify.algebra.rational import (
    Number,
    Rational,
    Scalar,
    divide,
    from_polynomial,
    is_number,
    known_function,
    number_text,
    power,
    tidy,
)
from verify.errors import OutOfReach

Roots = frozenset[Scalar]
"""The product of the square roots of these radicands."""

MAX_RADICAND_BITS = 160
NO_ROOTS: Roots = frozenset()


def collect(parts: Iterable[tuple[Roots, Scalar]]) -> Scalar:
    total: dict[Roots, Scalar] = {}
    for roots, coefficient in parts:
        if coefficient := tidy(total[roots] + coefficient if roots in total else coefficient):
            total[roots] = coefficient
        else:
            total.pop(roots, None)
    return Radical(total) if any(total) else total.get(NO_ROOTS, 0)


def parts(value: Scalar) -> Mapping[Roots, Scalar]:
    return value.parts if type(value) is Radical else {NO_ROOTS: value}


def _is_scalar(value: object) -> bool:
    return is_number(value) or type(value) is Rational or type(value) is Radical


@cache
def times(first: Roots, second: Roots) -> tuple[Roots, Scalar]:
    return first ^ second, prod(first & second)


@final
class Radical:
    __slots__ = ("parts",)

    def __init__(self, parts: Mapping[Roots, Scalar]) -> None:
        self.parts = parts

    def __add__(self, other: Scalar) -> Scalar:
        if not _is_scalar(other):
            return NotImplemented
        if not other:
            return self
        return collect([*self.parts.items(), *parts(other).items()])

    def __mul__(self, other: Scalar) -> Scalar:
        if is_number(other):
            return Radical({roots: tidy(c * other) for roots, c in self.parts.items()}) if other else 0
        if type(other) is Rational:
            return Radical({roots: c * other for roots, c in self.parts.items()})
        if type(other) is not Radical:
            return NotImplemented
        products = []
        for first, a in self.parts.items():
            for second, b in other.parts.items():
                roots, square = times(first, second)
                # The smaller factor takes the square, which often cancels its denominator.
                small, large = (a, b) if size(a) < size(b) else (b, a)
                products.append((roots, small * square * large))
        return collect(products)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Radical":
        return Radical({roots: -coefficient for roots, coefficient in self.parts.items()})

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __pow__(self, exponent: int) -> Scalar:
        if exponent <= 1:
            return self if exponent else 1
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def inverse(self) -> Scalar:
        """Multiplying by a conjugate removes one root from the denominator."""
        radicand = self.radicands()[0]
        conjugate = Radical({roots: -c if radicand in roots else c for roots, c in self.parts.items()})
        return divide(conjugate, self * conjugate)

    def __eq__(self, other: object) -> bool:
        return type(other) is Radical and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(frozenset(self.parts))

    def __repr__(self) -> str:
        terms = []
        for roots, coefficient in self.parts.items():
            factors = sorted(f"sqrt({scalar_text(radicand)})" for radicand in roots)
            front = [] if coefficient == 1 and factors else [f"({scalar_text(coefficient)})"]
            terms.append((factors, " ".join(front + factors)))
        return " + ".join(text for _, text in sorted(terms))

    def radicands(self) -> list[Scalar]:
        return sorted(frozenset().union(*self.parts), key=scalar_text)

    def size(self) -> int:
        return sum(map(size, self.parts.values()))

    def letters(self) -> frozenset[str]:
        return frozenset().union(*map(letters, [*self.parts.values(), *frozenset().union(*self.parts)]))

    def derivative(self, name: str) -> Scalar:
        def slope(roots: Roots) -> Scalar:
            return sum(divide(derivative(radicand, name), 2 * radicand) for radicand in roots)

        return collect((roots, derivative(c, name) + c * slope(roots)) for roots, c in self.parts.items())


def scalar_text(value: Scalar) -> str:
    return number_text(value) if is_number(value) else repr(value)


def size(value: Scalar) -> int:
    return 1 if is_number(value) else value.size()


def letters(value: Scalar) -> frozenset[str]:
    return frozenset() if is_number(value) else frozenset(value.letters())


def derivative(value: Scalar, name: str) -> Scalar:
    return 0 if is_number(value) else value.derivative(name)


def generator(radicand: Scalar) -> Radical:
    """The root of one of the radicands that generate the field."""
    return Radical({frozenset({radicand}): 1})


def image(value: Scalar, of_rational: Callable[[Scalar], Scalar], of_root: Callable[[Scalar], Scalar]) -> Scalar:
    """The value under a ring map, given on rational functions and on the root of each radicand."""
    return tidy(sum(of_rational(c) * prod(map(of_root, roots)) for roots, c in parts(value).items()))


def at_origin(value: Scalar) -> Number | None:
    """The number that a rational function is once every letter is 0, if it has no pole there."""
    if is_number(value):
        return value
    function = known_function(value)
    top, bottom = (part(*[0] * part.context().nvars()) for part in (function.top, function.bottom))
    return divide(top, bottom) if bottom != 0 else None


def square_root(value: Scalar) -> Scalar:
    """A root of a rational function: the positive one, if the function is positive at the origin."""
    if value == 0:
        return 0
    root: Scalar = 1
    if type(value) is Rational:
        for part, sign in ((value.top, 1), (value.bottom, -1)):
            for polynomial, multiplicity in part.factor()[1]:
                factor = from_polynomial(polynomial)
                factor = divide(factor, at_origin(factor) or polynomial.leading_coefficient())
                root *= power(generator(factor), sign * multiplicity)
                value *= power(factor, -sign * multiplicity)
    number = fmpq(value)
    whole = abs(number.p * number.q)
    if whole.is_square():
        root *= int(whole.isqrt())
    elif whole.bit_length() > MAX_RADICAND_BITS:
        raise OutOfReach(f"a number under a root is larger than the limit of {MAX_RADICAND_BITS} bits")
    else:
        root *= prod(generator(int(prime)) ** multiplicity for prime, multiplicity in fmpz(whole).factor())
    return divide(root * generator(-1) if number < 0 else root, int(number.q))
