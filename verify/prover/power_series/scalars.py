"""The field of the terms that are free of the series letter: rational functions of atoms, with square roots.

An element is a quotient of FLINT's polynomials. A root has degree at most 1 in the numerator and is not in the
denominator, so 1 / (1 + sqrt(x)) is (1 - sqrt(x)) / (1 - x). Other atoms count as independent.
"""

import random
from collections.abc import Iterable, Sequence
from math import prod

from flint import fmpq, fmpq_mpoly, fmpz

from verify.kernel.arithmetic import inverse
from verify.kernel.terms import Atom, Term
from verify.prover.power_series.equations import Equation, algebraic_atoms, by_algebra, unchanged
from verify.prover.tactics.context import Context, GaveUp, Search
from verify.prover.tactics.polynomials import Ring

MOST_POINTS = 3000


class Scalar:
    __slots__ = ("bottom", "field", "top")

    def __init__(self, field: "Field", top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.field, self.top, self.bottom = field, top, bottom

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> "Scalar":
        return Scalar(self.field, -self.top, self.bottom)

    def __add__(self, other: "Scalar") -> "Scalar":
        if not self or not other:
            return self or other
        if self.bottom == other.bottom:
            return self.field.lowest(self.top + other.top, self.bottom)
        return self.field.lowest(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __sub__(self, other: "Scalar") -> "Scalar":
        return self + -other

    def __mul__(self, other: "Scalar") -> "Scalar":
        self.field.charge(len(self.top) * len(other.top) // 20)
        return self.field.reduced(self.top * other.top, self.bottom * other.bottom)

    def inverse(self) -> "Scalar":
        field = self.field
        for root in reversed(field.squares):
            if len(parts := field.ring.coefficients(self.top, root)) > 1:
                conjugate = Scalar(field, 2 * parts[0] - self.top, field.one.top)
                return conjugate * (self * conjugate).inverse()
        if not self:
            raise GaveUp("a divisor is 0, or two square roots depend on each other")
        return field.lowest(self.bottom, self.top)


class Field:
    def __init__(self, search: Search, atoms: Sequence[Atom], circles: Sequence[tuple[Atom, Atom]] = ()) -> None:
        """A circle is a cosine and its sine. The first counts as a root of 1 less the square of the second."""
        self.search, self._work = search, 0
        algebraic = algebraic_atoms(atoms)[::-1]
        self.ring = Ring(*atoms, *(atom.parts[0] for atom in algebraic))
        self.one = Scalar(self, self.ring.context.constant(1), self.ring.context.constant(1))
        self.zero = self.number(0)
        self.squares: dict[Atom, Scalar] = {}
        """Those of the roots, the inner ones first."""
        self._inverses: dict[Atom, Scalar] = {}
        for cosine, sine in circles:
            self.squares[cosine] = self.of(1 - sine * sine)
        for atom in algebraic:
            value = self.of(atom.parts[0])
            if atom.operation == "root":
                self.squares[atom] = value
            else:
                self._inverses[atom] = value.inverse()

    def charge(self, microseconds: int) -> None:
        units, self._work = divmod(self._work + microseconds, 100)
        self.search.spend(units)

    def number(self, value: int | fmpq) -> Scalar:
        return Scalar(self, self.ring.context.constant(value), self.one.top)

    def lowest(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Scalar:
        if len(bottom) == 1:
            self.charge(4 + len(top) // 4)
        else:
            self.charge(20 + (len(top) + len(bottom)) * max(4, int(top.total_degree()) ** 2 // 64))
        if bottom.is_one():
            return Scalar(self, top, bottom)
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Scalar(self, top / common, bottom / common)

    def reduced(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Scalar:
        for root, square in reversed(self.squares.items()):
            while top.degrees()[self.ring.places[root]] > 1:
                high, low = divmod(top, self.ring.context.gen(self.ring.places[root]) ** 2)
                top, bottom = high * square.top + low * square.bottom, bottom * square.bottom
        return self.lowest(top, bottom)

    def of(self, term: Term) -> Scalar:
        result = self.zero
        for monomial, c in term.ordered:
            value = self.number(c)
            for atom, e in monomial:
                base = self._inverses.get(atom) or Scalar(self, self.ring.cleared(atom), self.one.top)
                value = prod([base if e > 0 else base.inverse()] * abs(e), start=value)
            result += value
        return result

    def denominator(self, values: Iterable[Scalar]) -> Scalar:
        common = self.one.top
        for value in values:
            common *= value.bottom / common.gcd(value.bottom)
        return Scalar(self, common, self.one.top)


def lowest_terms(context: Context, term: Term) -> Term:
    """As one quotient, with no root in the denominator."""
    field = Field(context.search, term.atoms)
    value = field.of(term)
    return field.ring.term(value.top) * inverse(field.ring.term(value.bottom))


def rationalised(context: Context, term: Term) -> Equation:
    """For a term that divides by a root: r / r is 1, also if r has no expansion."""
    divisors = [atom.parts[0] for atom in algebraic_atoms([term]) if atom.operation == "inverse"]
    if not any(atom.operation == "root" and atom.letters for atom in algebraic_atoms(divisors)):
        return unchanged(term)
    value = lowest_terms(context, term)
    if any(atom.operation == "root" for atom in algebraic_atoms([value])):
        return unchanged(term)
    return Equation(term, value, by_algebra(context, term - value))


class Residues:
    """A map from the field to the integers modulo a prime, at a random point where every root exists."""

    def __init__(self, field: Field) -> None:
        chance, self.prime = random.Random(0), 2**61 + 1
        for _ in range(MOST_POINTS):
            self.prime = next(p for p in range(self.prime - 2, 0, -2) if fmpz(p).is_probable_prime())
            self.point = [chance.randrange(2, self.prime) for _ in range(field.ring.context.nvars())]
            for root, square in field.squares.items():
                if pow(value := self.of(square), (self.prime - 1) // 2, self.prime) != 1:
                    break
                self.point[field.ring.places[root]] = int(fmpz(value).sqrtmod(self.prime))
            else:
                return
        raise GaveUp("there are too many square roots")

    def of(self, value: Scalar) -> int:
        return self._polynomial(value.top) * pow(self._polynomial(value.bottom), -1, self.prime) % self.prime

    def _polynomial(self, value: fmpq_mpoly) -> int:
        p = self.prime
        return sum(
            int(c.p) * pow(int(c.q), -1, p) * prod(pow(x, int(e), p) for x, e in zip(self.point, powers, strict=True))
            for powers, c in value.terms()
        )
