"""The ideal chain, on SymPy: add derivatives to an ideal until it holds its own.

If every generator is 0 at the start, the ideal is then 0 along the whole solution. Guessed relations start
the chain near its end, which is what keeps the Groebner bases small.
"""

import contextlib
from dataclasses import dataclass
from typing import Any

from sympy.polys.groebnertools import groebner
from sympy.polys.rings import PolyRing

from verify.prover.refusal import Refusal
from verify.prover.search import relations
from verify.prover.search.field import Element, Exhausted, Letters, Meter
from verify.prover.search.modular import Sample
from verify.prover.systems.functions import Function, Poly

FIRST_ORDERS = 260
BUDGETS = (0, 60_000, 1_000_000, 1_500_000, 1_500_000)
"""The work allowed to the chain once relations of degree 1, 2, ... are known. Guessing further is often cheaper."""
DIVISION_BUDGET = 2_000_000
GUESSING_BUDGET = 4_000_000

Cofactors = dict[int, Poly]


class Nonzero(Exception):
    """The series is not 0: this power's coefficient is not."""

    def __init__(self, power: int) -> None:
        self.power = power


@dataclass(frozen=True)
class Invariant:
    """Polynomials whose derivatives, and the target, are the given combinations of them."""

    basis: list[Poly]
    derivatives: list[Cofactors]
    target: Cofactors


class _Order(dict[tuple[int, ...], int]):
    """Graded reverse lexicographic. SymPy asks for these keys again and again, so they are remembered."""

    __call__ = dict.__getitem__
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __missing__(self, monomial: tuple[int, ...]) -> int:
        key = sum(monomial)
        for exponent in reversed(monomial):
            key = (key << 14) - exponent
        self[monomial] = key
        return key


class _Ring:
    def __init__(self, functions: list[Function], meter: Meter) -> None:
        self.functions = functions[::-1]
        self.meter = meter
        self.ring = PolyRing([f"f{at}" for at in range(len(functions))], Letters(meter), _Order())

    def element(self, poly: Poly) -> Any:
        self.meter.spend(len(poly.terms) * 10)
        return self.ring.from_dict(
            {tuple(map(m.count, self.functions)): Element(c, self.meter) for m, c in poly.terms.items()}
        )

    def poly(self, element: Any) -> Poly:
        pairs = ((zip(self.functions, exponents, strict=True), c) for exponents, c in element.items())
        return Poly({tuple(f for f, times in powers for _ in range(times))[::-1]: c.value for powers, c in pairs})


def invariant(target: Poly) -> Invariant:
    if not target:
        return Invariant([], [], {})
    sample = Sample([target])
    sample.extend(FIRST_ORDERS + max(map(len, target.terms)))
    if (power := sample.first_nonzero(target)) is not None:
        raise Nonzero(power)
    meter, guessing = Meter(), Meter()
    guessing.left = GUESSING_BUDGET
    ring, known = _Ring(sample.functions, meter), list[Poly]()
    guesses = relations.by_degree(sample, guessing)
    spent = -1
    for budget in BUDGETS:
        known += (more := next(guesses, []))
        if not more and (budget <= spent or spent >= BUDGETS[2]):
            continue
        spent = budget
        with contextlib.suppress(Exhausted):
            meter.left = DIVISION_BUDGET
            basis = [ring.element(poly) for poly in known]
            found, remainders = _attempt(ring, target, basis)
            meter.left = budget
            while remainders:
                if any(ring.poly(remainder).at_start() != 0 for remainder in remainders):
                    raise Refusal("the two sides agree to a high order, but seem to part beyond it")
                meter.spend(1)
                basis = groebner(basis + remainders, ring.ring)[::-1]
                found, remainders = _attempt(ring, target, basis)
            return found
    raise Refusal(f"the ideal chain, in {len(sample.functions)} functions, does not close within its budget")


def _attempt(ring: _Ring, target: Poly, basis: list[Any]) -> tuple[Invariant, list[Any]]:
    """Divide the target by the basis, and then the derivative of each element that was needed."""
    used: dict[int, int] = {}
    remainders = []

    def divided(poly: Poly) -> Cofactors:
        element = ring.element(poly)
        quotients, remainder = element.div(basis) if basis and element else ([], element)
        if remainder:
            remainders.append(remainder)
        return {used.setdefault(at, len(used)): ring.poly(q) for at, q in enumerate(quotients) if q}

    found = Invariant([], [], divided(target))
    while len(found.basis) < len(used):
        found.basis.append(ring.poly(basis[list(used)[len(found.basis)]]))
        found.derivatives.append(divided(found.basis[-1].derivative()))
    return found, remainders
