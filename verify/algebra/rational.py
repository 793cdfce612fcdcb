"""Rational functions of letters over Q, always in lowest terms. A constant is an `int` or an `fmpq` instead."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from itertools import compress
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, final

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from verify.algebra import room
from verify.errors import Undefined

if TYPE_CHECKING:
    from typing_extensions import TypeIs

Polynomial: TypeAlias = fmpq_mpoly

RUN = 8
"""FLINT packs so many small exponents into one word."""


class Algebraic(Protocol):
    """An exact value that is no rational number: a `Rational` function of letters, or a `Radical`."""

    def __add__(self, other: "Scalar", /) -> "Scalar": ...

    def __radd__(self, other: "Scalar", /) -> "Scalar": ...

    def __sub__(self, other: "Scalar", /) -> "Scalar": ...

    def __rsub__(self, other: "Scalar", /) -> "Scalar": ...

    def __mul__(self, other: "Scalar", /) -> "Scalar": ...

    def __rmul__(self, other: "Scalar", /) -> "Scalar": ...

    def __neg__(self) -> "Scalar": ...

    def __pow__(self, exponent: int, /) -> "Scalar": ...

    def __hash__(self) -> int: ...

    def inverse(self) -> "Scalar": ...

    def size(self) -> int: ...

    def letters(self) -> frozenset[str]: ...

    def derivative(self, name: str) -> "Scalar": ...


Number: TypeAlias = int | fmpq
Scalar: TypeAlias = Number | Algebraic
"""They mix under `+ - *`; divide them with `divide`."""


def letter_order(name: str) -> tuple[str, int]:
    stem, _, index = name.partition("[")
    return stem, int(index[:-1] or 0)


@cache
def ring(names: frozenset[str]) -> Any:
    return fmpq_mpoly_ctx.get(tuple(sorted(names, key=letter_order)), "lex")


@cache
def _names(context: fmpq_mpoly_ctx) -> tuple[str, ...]:
    """FLINT decodes them anew each time."""
    return tuple(context.names())


@cache
def joint_ring(first: Any, second: Any) -> Any:
    return ring(frozenset(first.names() + second.names()))


def tidy(value: Scalar) -> Scalar:
    """The value, as an `int` if it is an integer."""
    return int(value.p) if isinstance(value, fmpq) and value.q == 1 else value


def is_number(value: object) -> "TypeIs[Number]":
    return type(value) is int or type(value) is fmpq


def known_number(value: Scalar) -> Number:
    """For a value that is a number by the way it was made."""
    assert is_number(value)
    return value


def known_function(value: Scalar) -> "Rational":
    """For a value that has letters and no roots by the way it was made."""
    assert type(value) is Rational
    return value


def substitute(value: Scalar, values: Mapping[str, Scalar]) -> Scalar:
    """For a value without roots."""
    return value if is_number(value) else known_function(value).substitute(values)


def divide(top: Scalar, bottom: Scalar) -> Scalar:
    if not is_number(bottom):
        return top * bottom.inverse()
    if bottom == 0:
        raise Undefined("division by zero")
    return tidy(top * (1 / fmpq(bottom)))


def power(base: Scalar, exponent: int) -> Scalar:
    if exponent < 0:
        return power(divide(1, base), -exponent)
    if is_number(base):
        room.check_bits((room.bits(base) - 1) * exponent)
    return tidy(base**exponent)


def letter(name: str, among: Iterable[str] = ()) -> "Rational":
    """A letter. Values made `among` the same letters share a ring, which spares conversions."""
    return _letter_in(name, ring(frozenset({*_neighbours(name), *among})))


@lru_cache(maxsize=1024)
def _neighbours(name: str) -> tuple[str, ...]:
    """Letters of a family come in runs, so that a ring need not grow with each new one."""
    if "[" not in name:
        return (name,)
    stem, index = letter_order(name)
    return (name, *(f"{stem}[{index - index % RUN + at}]" for at in range(RUN)))


@lru_cache(maxsize=1024)
def _letter_in(name: str, context: fmpq_mpoly_ctx) -> "Rational":
    return Rational(context.gen(context.variable_to_index(name)), context.constant(1))


def fraction(top: Polynomial, bottom: Polynomial) -> Scalar:
    if not bottom.is_one() and not bottom.is_constant():
        common = top.gcd(bottom)
        if not common.is_one():
            top, bottom = top / common, bottom / common
    return _coprime(top, bottom)


def from_polynomial(top: Polynomial) -> Scalar:
    return _coprime(top, top.context().constant(1))


def _coprime(top: Polynomial, bottom: Polynomial) -> Scalar:
    if not bottom.is_one():
        lead = bottom.leading_coefficient()
        if lead != 1:
            top, bottom = top / lead, bottom / lead
    if len(top) < 2 and top.is_constant() and (bottom.is_one() or top.is_zero()):
        return tidy(top.leading_coefficient())
    return Rational(top, bottom)


def from_monomials(names: Iterable[str], terms: Mapping[tuple[int, ...], Scalar]) -> Scalar:
    """The Laurent polynomial with these exponents of `names`, and numbers as coefficients."""
    names = tuple(names)
    if not names or not terms:
        return tidy(sum(terms.values()))
    context = ring(frozenset(names))
    order = [names.index(name) for name in context.names()]
    # FLINT would drop the sign of a negative exponent.
    lift = [max(0, -min(exponents[at] for exponents in terms)) for at in order]
    lifted = {tuple(key[at] + up for at, up in zip(order, lift, strict=True)): c for key, c in terms.items() if c != 0}
    return fraction(context.from_dict(lifted), context.from_dict({tuple(lift): 1}))


@final
class Rational:
    """`top / bottom`, coprime, with a monic bottom."""

    __slots__ = ("_letters", "_projected", "bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial) -> None:
        self.top = top
        self.bottom = bottom
        self._letters: frozenset[str] | None = None
        self._projected: tuple[Polynomial, Polynomial] | None = None
        """The parts in the last other ring that they were wanted in. To move them costs more than most products."""

    def parts_in(self, context: Any) -> tuple[Polynomial, Polynomial]:
        if self.top.context() is context:
            return self.top, self.bottom
        if self._projected is None or self._projected[0].context() is not context:
            bottom = context.constant(1) if self.bottom.is_one() else self.bottom.project_to_context(context)
            self._projected = self.top.project_to_context(context), bottom
        return self._projected

    def _beside(self, other: "Rational") -> tuple[Polynomial, Polynomial, Polynomial, Polynomial]:
        mine, theirs = self.top.context(), other.top.context()
        if mine is theirs:
            return self.top, self.bottom, other.top, other.bottom
        joint = joint_ring(mine, theirs)
        return *self.parts_in(joint), *other.parts_in(joint)

    def __add__(self, other: Scalar) -> Scalar:
        if type(other) is Rational:
            a, b, c, d = self._beside(other)
            if b == d:
                return fraction(a + c, b)
            common = b.gcd(d)
            b, d = b / common, d / common
            return fraction(room.product(a, d) + room.product(c, b), room.product(room.product(b, d), common))
        if is_number(other):
            return Rational(self.top + self.bottom * other, self.bottom) if other else self
        return NotImplemented

    def __mul__(self, other: Scalar) -> Scalar:
        if type(other) is int or type(other) is fmpq:
            return self if other == 1 else Rational(self.top * other, self.bottom) if other else 0
        if type(other) is Rational:
            a, b, c, d = self._beside(other)
            if b.is_one() and d.is_one():
                return Rational(room.product(a, c), b)
            if not d.is_one() and not (common := a.gcd(d)).is_one():
                a, d = a / common, d / common
            if not b.is_one() and not (common := c.gcd(b)).is_one():
                c, b = c / common, b / common
            return _coprime(a if c.is_one() else room.product(a, c), room.product(b, d))
        return NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Rational":
        return Rational(-self.top, self.bottom)

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __pow__(self, exponent: int) -> Scalar:
        return Rational(room.power(self.top, exponent), room.power(self.bottom, exponent)) if exponent else 1

    def inverse(self) -> Scalar:
        return _coprime(self.bottom, self.top)

    def __eq__(self, other: object) -> bool:
        if type(other) is not Rational:
            return False
        a, b, c, d = self._beside(other)
        return bool(a == c and b == d)

    def __hash__(self) -> int:
        return hash((len(self.top), len(self.bottom), int(self.top.leading_coefficient().p), self.letters()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.top.context().names(), self.top.to_dict(), self.bottom.to_dict())

    def __repr__(self) -> str:
        """Text in the claim language."""
        if len(self.bottom) == 1:
            return _sum_text(self.monomials())
        top, bottom = (_sum_text(_monomials(part)) for part in (self.top, self.bottom))
        return f"({top}) / ({bottom})"

    def size(self) -> int:
        return len(self.top) + len(self.bottom)

    def letters(self) -> frozenset[str]:
        if self._letters is None:
            self._letters = _letters_of(self.top)
            if not self.bottom.is_one():
                self._letters |= _letters_of(self.bottom)
        return self._letters

    def as_letter(self) -> str | None:
        names = self.letters()
        return next(iter(names)) if len(names) == 1 and self == letter(*names) else None

    def is_laurent(self) -> bool:
        return len(self.bottom) == 1

    def monomials(self) -> Iterator[tuple[dict[str, int], Number]]:
        """The terms of a Laurent polynomial: its nonzero exponents by letter, and its coefficient."""
        return _monomials(self.top, self.bottom.monomial(0))

    def derivative(self, name: str) -> Scalar:
        if name not in _names(self.top.context()):
            return 0
        top, bottom = self.top.derivative(name), self.bottom.derivative(name)
        if bottom.is_zero():
            return fraction(top, self.bottom)
        return fraction(room.product(top, self.bottom) - room.product(self.top, bottom), room.power(self.bottom, 2))

    def by_powers(self, name: str) -> tuple[dict[int, Scalar], dict[int, Scalar]]:
        """The top and the bottom, each as coefficients by power of one letter."""
        return _by_powers(self.top, name), _by_powers(self.bottom, name)

    def substitute(self, values: Mapping[str, Scalar]) -> Scalar:
        used = {name: values[name] for name in sorted(self.letters() & values.keys())}
        if not used:
            return self
        top = _substitute(self.top, used)
        return top if self.bottom.is_one() else divide(top, _substitute(self.bottom, used))


def _letters_of(polynomial: Polynomial) -> frozenset[str]:
    """It is not 0, so it has no negative degree."""
    return frozenset(compress(_names(polynomial.context()), polynomial.degrees()))


def _unpickle(names: tuple[str, ...], top: Any, bottom: Any) -> Rational:
    context = ring(frozenset(names))
    return Rational(context.from_dict(top), context.from_dict(bottom))


def _by_powers(polynomial: Polynomial, name: str) -> dict[int, Scalar]:
    context = polynomial.context()
    if name not in _names(context) or polynomial.is_one():
        return {0: from_polynomial(polynomial)}
    at = context.variable_to_index(name)
    lowest = polynomial.term_content().degrees()[at]
    if lowest == polynomial.degrees()[at]:
        return {int(lowest): from_polynomial(polynomial / context.gen(at) ** lowest)}
    groups: dict[int, dict[tuple[int, ...], Scalar]] = {}
    for exponents, coefficient in polynomial.terms():
        groups.setdefault(int(exponents[at]), {})[(*exponents[:at], 0, *exponents[at + 1 :])] = coefficient
    return {degree: from_polynomial(context.from_dict(terms)) for degree, terms in groups.items()}


def _substitute(polynomial: Polynomial, values: Mapping[str, Scalar]) -> Scalar:
    if all(map(is_number, values.values())):
        degrees = dict(zip(_names(polynomial.context()), polynomial.degrees(), strict=True))
        room.check_bits(height := sum(int(degrees[x]) * (room.bits(value) - 1) for x, value in values.items()))
        if not any(degree > 0 for name, degree in degrees.items() if name not in values):
            return tidy(polynomial(*[values.get(name, 0) for name in degrees]))
        room.check_terms(len(polynomial), height, "a substitution")
        return from_polynomial(polynomial.subs(dict(values)))
    name, *others = values
    rest = {other: values[other] for other in others}
    parts = _by_powers(polynomial, name)
    total: Scalar = 0
    above = max(parts)
    for degree in sorted(parts, reverse=True):
        part = substitute(parts[degree], rest)
        total, above = total * power(values[name], above - degree) + part, degree
    return tidy(total * power(values[name], above))


def _monomials(polynomial: Polynomial, lowered: Iterable[int] = ()) -> Iterator[tuple[dict[str, int], Number]]:
    names = _names(polynomial.context())
    lowered = tuple(lowered) or (0,) * len(names)
    for exponents, coefficient in polynomial.terms():
        powers = zip(names, exponents, lowered, strict=True)
        yield {name: int(up - down) for name, up, down in powers if up != down}, tidy(coefficient)


def number_text(value: Scalar) -> str:
    """FLINT prints integers of any length, which Python's `str` refuses."""
    return str(fmpz(value) if type(value) is int else value)


def _sum_text(monomials: Iterable[tuple[dict[str, int], Number]]) -> str:
    text = ""
    for powers, coefficient in monomials:
        factors = [name if exponent == 1 else f"{name}^{exponent}" for name, exponent in powers.items()]
        if abs(coefficient) != 1 or not factors:
            size = number_text(abs(coefficient))
            factors.insert(0, f"({size})" if "/" in size and factors else size)
        sign = "-" if coefficient < 0 else "+"
        text += (f" {sign} " if text else sign.strip("+")) + " ".join(factors)
    return text
