"""What is known of all the coefficients of a series at once, from the way in which it was made.

A series is lazy, so a test on each coefficient as it comes establishes nothing. In exp(t^40 / x), the first forty
coefficients do not show that x = 0 cannot be put in, nor that t = x would send later ones to lower powers. Its
makeup does: the letters are {x}, and the poles are {x}.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from verify.algebra import radical
from verify.algebra.rational import Rational, Scalar, divide, from_polynomial, is_number, letter_order, substitute

Poles = frozenset[Scalar]
"""Polynomials, of whose powers every denominator divides a product. 0 stands for one that is not known."""


def denominators(value: Scalar) -> Poles:
    parts = radical.parts(value).values()
    return frozenset(from_polynomial(c.bottom) for c in parts if type(c) is Rational and not c.bottom.is_one())


def poles_of(value: Scalar) -> Poles:
    """Radicands count, since a derivative moves them to the denominator."""
    return denominators(value) | {root for roots in radical.parts(value) for root in roots if not is_number(root)}


def numerator(value: Scalar) -> Scalar:
    """A polynomial over which the value has no new pole. For 0 it is 0."""
    return from_polynomial(value.top) if type(value) is Rational else int(value != 0)


def common_factor(*values: Scalar) -> Scalar:
    """The greatest common divisor of the numerators."""
    found: Scalar = 0
    for top in map(numerator, values):
        if top != 0:
            found = top if found == 0 else numerator(divide(top, numerator(divide(top, found))))
    return found


def vanish(poles: Poles, values: Mapping[str, Scalar]) -> bool:
    """Whether one of the poles may be 0 at these values."""
    return any(substitute(pole, values) == 0 for pole in poles)


def _moved(poles: Poles, values: Mapping[str, Scalar]) -> Poles:
    images = (substitute(pole, values) for pole in poles)
    return frozenset().union(*(poles_of(divide(1, image)) if image != 0 else {0} for image in images))


@dataclass(frozen=True, eq=False)
class Proviso:
    """Something on which it depends that every coefficient is defined. It is looked into only for a proof."""

    doubt: str
    poles: Callable[[], Poles | None]
    """The further poles that it brings, or None if it cannot be established."""

    def substituted(self, values: Mapping[str, Scalar]) -> "Proviso":
        @cache
        def poles() -> Poles | None:
            found = self.poles()
            return None if found is None or vanish(found, values) else _moved(found, values)

        return Proviso(self.doubt, poles)

    def with_unknown_poles(self) -> "Proviso":
        """For a change of the coefficients that keeps them defined, and keeps polynomials polynomials."""
        return Proviso(self.doubt, lambda: frozenset({0}) if self.poles() else self.poles())


@dataclass(frozen=True, eq=False)
class Divisor:
    """A series of several terms whose inverse or root was expanded, in powers of its tail over its first term.

    1 / (x - t) becomes 1/x + t/x^2 + ..., which says nothing of the function near x = 0.
    """

    possible: Poles
    """All the poles of the tail over the first term are among these."""
    seen: Callable[[], Poles]
    """Some that it does have."""

    def substituted(self, values: Mapping[str, Scalar]) -> "Divisor":
        return Divisor(_moved(self.possible, values), cache(lambda: _moved(self.seen(), values)))


@dataclass(frozen=True)
class Makeup:
    letters: frozenset[str] = frozenset()
    """All that the coefficients may hold. The name of a family stands for each of its letters."""
    poles: Poles = frozenset()
    divisors: frozenset[Divisor] = frozenset()
    provisos: frozenset[Proviso] = frozenset()

    @staticmethod
    def of(value: Scalar) -> "Makeup":
        return Makeup(radical.letters(value), poles_of(value))

    @staticmethod
    def joined(parts: Iterable["Makeup"]) -> "Makeup":
        whole = Makeup()
        for part in parts:
            whole = Makeup(
                whole.letters | part.letters,
                whole.poles | part.poles,
                whole.divisors | part.divisors,
                whole.provisos | part.provisos,
            )
        return whole

    def may_hold(self, name: str) -> bool:
        return name in self.letters or letter_order(name)[0] in self.letters

    def is_regular_at(self, values: Mapping[str, Scalar]) -> bool:
        """Whether it is established that every coefficient is defined at these values."""
        return not vanish(self.poles, values) and all(
            proviso.substituted(values).poles() is not None for proviso in self.provisos
        )

    def substituted(self, values: Mapping[str, Scalar]) -> "Makeup":
        values = {name: value for name, value in values.items() if self.may_hold(name)}
        if not values:
            return self
        own = Proviso("it could not be shown that every coefficient of a series is defined", lambda: self.poles)
        moved = Makeup(
            self.letters - values.keys(),
            _moved(self.poles, values),
            frozenset(divisor.substituted(values) for divisor in self.divisors),
            frozenset(proviso.substituted(values) for proviso in (*self.provisos, own)),
        )
        return Makeup.joined([moved, *map(Makeup.of, values.values())])
