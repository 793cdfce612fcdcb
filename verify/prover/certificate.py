"""Writes an identity, and an invariant that proves it, in the kernel's format: integer polynomials as text."""

import re
from collections.abc import Iterable
from itertools import count
from math import lcm, prod
from typing import TYPE_CHECKING, Any

from flint import fmpq

from verify.algebra import radical, rational
from verify.algebra.rational import Scalar, is_number, letter_order, number_text
from verify.prover.systems import transforms
from verify.prover.systems.functions import TIME, Function, Poly, closure, scalars
from verify.prover.systems.quotient import Quotient, order_of

if TYPE_CHECKING:
    from verify.prover.search.chain import Invariant


def _coefficients(value: Scalar) -> list[Scalar]:
    return [value] if is_number(value) else [c for _, c in value.monomials()]


def common_denominator(values: Iterable[Scalar]) -> Scalar:
    """A polynomial in the letters that turns each value into one with integer coefficients."""
    parts = [part for value in values for part in radical.parts(value).values()]
    scale: Scalar = 1
    for part in parts:
        if not is_number(scaled := part * scale) and not scaled.bottom.is_one():
            scale *= rational.from_polynomial(scaled.bottom)
    return scale * lcm(*(int(fmpq(c).q) for part in (1, *parts) for c in _coefficients(part * scale)))


class Part:
    """One identity. Its `statement` depends on the translation alone, never on the search."""

    def __init__(self, left: Quotient, right: Quotient, about: str) -> None:
        sides = transforms.tidied([left.top, left.bottom, right.top, right.bottom])
        self.sides = [side * self._scale(pair) for pair in (sides[:2], sides[2:]) for side in pair]
        self.target = self.sides[0] * self.sides[3] - self.sides[2] * self.sides[1]
        self.functions = closure(self.sides)
        values = scalars(self.sides)
        letters = sorted(frozenset().union(*map(radical.letters, values)), key=letter_order)
        radicands = sorted(
            {r for value in values for roots in radical.parts(value) for r in roots}, key=radical.scalar_text
        )
        self._names: dict[Any, str] = {name: name for name in letters if re.fullmatch(r"[^\W\d]\w*", name)}
        for key, stem in [
            *((x, "z") for x in letters),
            *(((r,), "r") for r in radicands),
            *((f, "f") for f in self.functions),
        ]:
            choices = (f"{stem}{number}" if number else "t" for number in count(int(key is not TIME)))
            self._names.setdefault(key, next(name for name in choices if name not in self._names.values()))
        # A root is renamed so that its square has integer coefficients.
        self._stretch = {radicand: common_denominator([radicand]) for radicand in radicands}
        self.slope_scale = self._scale(function.slope for function in self.functions)
        start_scale = self._scale(Poly.of(function.start) for function in self.functions)
        self.statement = {
            "rule": "system",
            "about": about,
            "letters": [self._names[name] for name in letters],
            "roots": {self._names[r,]: self._text(r * stretch**2) for r, stretch in self._stretch.items()},
            "functions": {
                self._names[f]: {
                    "start": self._text(f.start * start_scale),
                    "slope": self._text(f.slope * self.slope_scale),
                }
                for f in self.functions
            },
            "start_scale": self._text(start_scale),
            "slope_scale": self._text(self.slope_scale),
            "left": list(map(self._text, self.sides[:2])),
            "right": list(map(self._text, self.sides[2:])),
        }

    @staticmethod
    def _stretched(value: Scalar) -> dict[radical.Roots, Scalar]:
        parts = radical.parts(value).items()
        return {roots: rational.divide(c, prod(common_denominator([r]) for r in roots)) for roots, c in parts}

    def _scale(self, polys: Iterable[Poly]) -> Scalar:
        return common_denominator(
            part for poly in polys for c in poly.terms.values() for part in self._stretched(c).values()
        )

    def _text(self, value: Poly | Scalar) -> str:
        terms = []
        for monomial, coefficient in Poly.of(value).terms.items():
            for roots, part in self._stretched(coefficient).items():
                for powers, number in [({}, part)] if is_number(part) else part.monomials():
                    exponents: dict[Any, int] = {
                        **powers,
                        **{(r,): 1 for r in roots},
                        **{f: monomial.count(f) for f in monomial},
                    }
                    named = sorted(((isinstance(key, Function), self._names[key]), n) for key, n in exponents.items())
                    terms.append(([name if n == 1 else f"{name}^{n}" for (_, name), n in named], number))
        text = ""
        for factors, number in sorted(terms, key=lambda term: term[0]):
            digits = [number_text(abs(number))] * (abs(number) != 1 or not factors)
            text += (" - " if number < 0 else " + ") + "*".join(digits + factors)
        return text[3:] if text[1:2] == "+" else "-" + text[3:] if text else "0"

    def proof(self, invariant: "Invariant") -> dict[str, Any]:
        scales = [self._scale([element]) for element in invariant.basis]

        def combination(cofactors: dict[int, Poly], factor: Scalar) -> dict[str, Any]:
            exact = {at: cofactor * rational.divide(factor, scales[at]) for at, cofactor in cofactors.items()}
            scale = self._scale(exact.values())
            return {
                "scale": self._text(scale),
                "cofactors": {str(at): self._text(c * scale) for at, c in sorted(exact.items())},
            }

        return {
            "denominator_orders": [order_of(bottom) for bottom in self.sides[1::2]],
            "basis": [
                {
                    "polynomial": self._text(element * scale),
                    "derivative": combination(cofactors, scale * self.slope_scale),
                }
                for element, cofactors, scale in zip(invariant.basis, invariant.derivatives, scales, strict=True)
            ],
            "difference": combination(invariant.target, 1),
        }
