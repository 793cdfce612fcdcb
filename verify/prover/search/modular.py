"""Many Taylor coefficients of a system, modulo a prime and at random values of the letters."""

import random
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq, fmpz, nmod_poly

from verify.algebra import radical
from verify.algebra.rational import Scalar, is_number
from verify.prover.refusal import Refusal
from verify.prover.systems.functions import TIME, Monomial, Poly, closure, scalars

MAX_ORDER = 1_500
"""With a prime below 2^26, a sum of this many products stays inside 64 bits."""


class _Unlucky(Exception):
    """A denominator is 0, or a radicand is no square, for this prime and these values."""


class Sample:
    def __init__(self, polys: Sequence[Poly]) -> None:
        self.functions = closure(polys)
        values = scalars(polys)
        radicands = {r for value in values for roots in radical.parts(value) for r in roots}
        chance = random.Random(0)
        for _ in range(20_000):
            self.prime = chance.randrange(1 << 25, 1 << 26) | 1
            if fmpz(self.prime).is_prime():
                names = sorted(frozenset().union(*map(radical.letters, values)))
                self._point = {name: chance.randrange(2, self.prime) for name in names}
                try:
                    self._roots = {radicand: self._root(radicand) for radicand in radicands}
                    self._values = {value: self._reduced(value) for value in values}
                    break
                except _Unlucky:
                    continue
        else:
            raise Refusal("the claim holds too many square roots")
        self.order = 0
        self._series: dict[Monomial, Any] = {}

    def _root(self, radicand: Scalar) -> int:
        square = fmpz(self._reduced(radicand))
        if square.jacobi(self.prime) != 1:
            raise _Unlucky
        return int(square.sqrtmod(self.prime))

    def _reduced(self, value: Scalar) -> int:
        if type(value) is radical.Radical:
            return int(radical.image(value, self._reduced, self._roots.__getitem__)) % self.prime
        if not is_number(value):
            point = [self._point.get(name, 0) for name in value.top.context().names()]
            top, bottom = value.top(*point), value.bottom(*point)
            if bottom == 0:
                raise _Unlucky
            value = top / bottom
        if fmpq(value).q % self.prime == 0:
            raise _Unlucky
        return int(fmpq(value).p) * pow(int(fmpq(value).q), -1, self.prime) % self.prime

    def extend(self, order: int) -> None:
        """Compute `order` coefficients of each function: all products of one depth at once, power by power."""
        if (order := min(order, MAX_ORDER)) <= self.order:
            return
        p = self.prime
        row: dict[Monomial, int] = {(): 0, **{(function,): at for at, function in enumerate(self.functions, 1)}}
        levels: dict[int, list[tuple[int, int, int]]] = {}

        def place(monomial: Monomial) -> int:
            if monomial not in row:
                halves = place(monomial[: len(monomial) // 2]), place(monomial[len(monomial) // 2 :])
                row[monomial] = len(row)
                levels.setdefault((len(monomial) - 1).bit_length(), []).append((row[monomial], *halves))
            return row[monomial]

        entries = [
            (at, place(m), self._values[c]) for at, f in enumerate(self.functions) for m, c in f.slope.terms.items()
        ]
        owners, sources, factors = np.array(entries, np.int64).reshape(-1, 3).T
        stages = [np.array(levels[depth]).T for depth in sorted(levels)]
        table = np.zeros((len(row), order), np.int64)
        table[: len(self.functions) + 1, 0] = [1, *(self._values[function.start] for function in self.functions)]
        for n in range(order - 1):
            for products, left, right in stages:
                table[products, n] = np.einsum("ij,ij->i", table[left, : n + 1], table[right, n::-1]) % p
            slopes = np.zeros(len(self.functions), np.int64)
            np.add.at(slopes, owners, table[sources, n] * factors % p)
            table[1 : len(self.functions) + 1, n + 1] = slopes % p * pow(n + 1, -1, p) % p
        self.order = order
        self._series = {m: nmod_poly(table[at].tolist(), p) for m, at in row.items() if len(m) < 2}

    def monomial(self, monomial: Monomial) -> Any:
        if monomial not in self._series:
            timed = monomial.count(TIME)
            if timed > 1:
                self._series[monomial] = self.monomial(monomial[timed:]).left_shift(timed).truncate(self.order)
            else:
                self._series[monomial] = self.monomial(monomial[:-1]).mul_low(self.monomial(monomial[-1:]), self.order)
        return self._series[monomial]

    def coefficients(self, monomial: Monomial, count: int) -> list[int]:
        found = [int(c) for c in self.monomial(monomial).coeffs()[:count]]
        return found + [0] * (count - len(found))

    def first_nonzero(self, poly: Poly) -> int | None:
        """A power at which the series is certainly not 0, and most likely the first."""
        total = sum((self.monomial(m) * self._values[c] for m, c in poly.terms.items()), nmod_poly([], self.prime))
        return next((n for n, c in enumerate(total.coeffs()) if c != 0), None)
