"""Looks for an ideal that holds a given polynomial and the derivatives of its own generators.

For sin^4 - cos^4 + cos^2 - sin^2, the Taylor coefficients suggest the relation b = sin^2 + cos^2 - 1. The polynomial
is a multiple of b, and so is b' = 0. Relations are guessed degree by degree, as in the algorithm of Buchberger and
Moeller: found modulo a prime, and then solved for exactly. If they do not suffice, what division leaves is added to
them, which is the ideal chain (Boreale, arXiv:1710.08350).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import nmod_mat, nmod_poly

from verify.prover.power_series.scalars import Residues, Scalar
from verify.prover.power_series.systems import Monomial, Polynomial, System, add_multiple, size, times
from verify.prover.tactics.context import GaveUp, SeemsFalse

MOST_MONOMIALS = 400
HIGHEST_DEGREE = 12
MOST_GENERATORS = 60
SPARE_COEFFICIENTS = 25

Cofactors = dict[int, Polynomial]


@dataclass(frozen=True)
class Invariant:
    """Polynomials whose derivatives, and the target, are the given combinations of them."""

    basis: list[Polynomial]
    derivatives: list[Cofactors]
    target: Cofactors


class Sample:
    """The solution of the system modulo a prime."""

    def __init__(self, system: System) -> None:
        self.system, self.residues = system, Residues(system.field)
        self.prime, self._taylor, self._exact = self.residues.prime, system.modular(self.residues), system.exact()
        self._products: dict[tuple[Monomial, int], nmod_poly] = {}

    def of(self, monomial: Monomial, count: int) -> nmod_poly:
        if (monomial, count) not in self._products:
            self.system.field.charge(5 + count // 2)
            self._products[monomial, count] = (
                self.of(monomial[:-1], count).mul_low(self.of(monomial[-1:], count), count)
                if len(monomial) > 1
                else nmod_poly(self._taylor.of(monomial, count)[:count], self.prime)
            )
        return self._products[monomial, count]

    def first_nonzero(self, polynomial: Polynomial, count: int = 2 * SPARE_COEFFICIENTS) -> int | None:
        whole = nmod_poly([], self.prime)
        for monomial, c in polynomial.items():
            whole += self.of(monomial, count) * self.residues.of(c)
        return next((k for k, c in enumerate(whole.coeffs()) if c != 0), None)

    def _pivots(self, monomials: Sequence[Monomial], count: int, of_powers: bool) -> tuple[nmod_mat, list[int]]:
        """The monomials that do not depend on those before them, or else the powers of t that do not."""
        self.system.field.charge(count * len(monomials) * (1 + len(monomials) // 500) // 2)
        rows = [self.of(monomial, count).coeffs() for monomial in monomials]
        matrix = nmod_mat([row + [0] * (count - len(row)) for row in rows], self.prime)
        reduced, rank = (matrix if of_powers else matrix.transpose()).rref()
        pivots: list[int] = []
        for at in range(reduced.ncols()):
            if len(pivots) < rank and reduced[len(pivots), at] != 0:
                pivots.append(at)
        return reduced, pivots

    def relations(self) -> Iterator[list[Polynomial]]:
        """The new ones of degree 1, then 2, and so on."""
        standard: list[Monomial] = [()]
        for degree in range(HIGHEST_DEGREE):
            known, functions = set(standard), range(len(self.system.starts))
            larger = {times(monomial, (f,)) for monomial in standard if len(monomial) == degree for f in functions}
            layer = sorted(m for m in larger if all(m[:at] + m[at + 1 :] in known for at in range(len(m))))
            columns = standard + layer
            if not layer or len(columns) > MOST_MONOMIALS:
                return
            # Series that are all even, say, fill only some of the rows.
            count = 2 * len(columns) + SPARE_COEFFICIENTS
            reduced, pivots = self._pivots(columns, count, of_powers=False)
            standard = [columns[at] for at in pivots]
            yield [
                self._exactly(columns[at], [m for row, m in enumerate(standard) if reduced[row, at] != 0], count)
                for at in sorted(set(range(len(columns))) - set(pivots))
            ]

    def _exactly(self, leader: Monomial, support: list[Monomial], count: int) -> Polynomial:
        """The relation, from the first powers at which the supporting series are independent."""
        field, solved = self.system.field, list[tuple[int, list[Scalar]]]()
        for k in self._pivots(support, count, of_powers=True)[1] if support else ():
            row = [self._exact.of(monomial, k + 1)[k] for monomial in (*support, leader)]
            for at, other in solved:
                if factor := row[at]:
                    row = [a - factor * b if b else a for a, b in zip(row, other, strict=True)]
            at = min((at for at in range(len(support)) if row[at]), key=lambda at: len(row[at].top))
            scale = row[at].inverse()
            solved.append((at, [value * scale for value in row]))
        values: dict[int, Scalar] = {}
        for at, row in reversed(solved):
            values[at] = sum((-row[later] * value for later, value in values.items()), row[-1])
        return {leader: field.one} | {support[at]: -value for at, value in values.items() if value}


def _quotient(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    rest = list(monomial)
    for f in divisor:
        if f not in rest:
            return None
        rest.remove(f)
    return tuple(rest)


class Basis:
    """Polynomials whose leading coefficient is 1."""

    def __init__(self, system: System, members: Sequence[Polynomial] = ()) -> None:
        self.system = system
        self.members: list[tuple[Monomial, Polynomial]] = []
        for member in members:
            self.add(member)

    def add(self, polynomial: Polynomial) -> None:
        if rest := self.divide(polynomial)[1]:
            leader = max(rest, key=size)
            scale = rest[leader].inverse()
            self.members.append((leader, {monomial: c * scale for monomial, c in rest.items()}))

    def divide(self, polynomial: Polynomial) -> tuple[Cofactors, Polynomial]:
        rest, remainder, cofactors = dict(polynomial), {}, dict[int, Polynomial]()
        while rest:
            self.system.field.charge(len(rest) // 4 + len(self.members) // 2)
            monomial = max(rest, key=size)
            for at, (leader, member) in enumerate(self.members):
                if (quotient := _quotient(monomial, leader)) is not None:
                    cofactors.setdefault(at, {})[quotient] = rest[monomial]
                    add_multiple(rest, -rest[monomial], quotient, member)
                    break
            else:
                remainder[monomial] = rest.pop(monomial)
        return cofactors, remainder

    def complete(self, first: int) -> None:
        """Buchberger's algorithm, for the pairs with a member from `first` on."""
        one, at = self.system.field.one, first
        while at < len(self.members) <= MOST_GENERATORS:
            leader, member = self.members[at]
            for other_leader, other in self.members[:at]:
                if shared := set(leader) & set(other_leader):
                    common = tuple(
                        f for f in sorted(shared) for _ in range(min(leader.count(f), other_leader.count(f)))
                    )
                    pair: Polynomial = {}
                    add_multiple(pair, one, _quotient(other_leader, common) or (), member)
                    add_multiple(pair, -one, _quotient(leader, common) or (), other)
                    self.add(pair)
            at += 1

    def closure(self, target: Polynomial) -> Invariant | Polynomial:
        """Divide the target, and then the derivative of each member that was needed; or give the first remainder."""
        used: dict[int, int] = {}
        rows: list[Cofactors] = []
        while len(rows) <= len(used):
            dividend = self.system.derivative(self.members[list(used)[len(rows) - 1]][1]) if rows else target
            cofactors, remainder = self.divide(dividend)
            if remainder:
                return remainder
            rows.append({used.setdefault(at, len(used)): factor for at, factor in cofactors.items()})
        return Invariant([self.members[at][1] for at in used], rows[1:], rows[0])


def invariant(system: System, target: Polynomial, independent: bool) -> Invariant:
    """Unless the scalars are `independent`, a coefficient that does not look like 0 may still be."""
    sample, basis = Sample(system), Basis(system)
    if (power := sample.first_nonzero(target)) is not None and independent:
        raise SeemsFalse(f"the two sides seem to differ, at about the power {power} of their generating function")
    if isinstance(found := Basis(system, [target]).closure(target), Invariant):
        return found
    for relations in sample.relations() if power is None else ():
        for relation in relations:
            basis.add(relation)
        if relations and isinstance(found := basis.closure(target), Invariant):
            return found
    while len(basis.members) <= (MOST_GENERATORS if power is None else 4):
        if isinstance(found := basis.closure(target), Invariant):
            return found
        if power is None and sample.first_nonzero(found) is not None:
            raise SeemsFalse("the two sides agree to a high order, but seem to part beyond it")
        basis.add(found)
        basis.complete(len(basis.members) - 1)
    raise GaveUp(f"the ideal chain, in {len(system.starts)} functions, does not close")
