"""Checks certificates of format 1. They prove an identity between series, but do not tie it to a claim.

A certificate is a list of parts, each under one of two rules. All polynomials have integer coefficients.

Rule "system". The `letters` are independent indeterminates, and each of the `roots` is either square root
of a polynomial in them. The `functions` are the power series in t with f(0) = start / start_scale and
f' = slope / slope_scale; these equations fix every coefficient. The part says that left = right, two
quotients of polynomials in the functions. Its proof is a list `basis` of polynomials that are 0 at t = 0
and whose derivatives are combinations of the list. They then solve a linear system with zero start, so all
are 0; and so is the cross difference of the two sides, which is such a combination too.

Rule "triangle". H(n, k) is a polynomial times a quotient of factorials of linear forms, taken to be 0
where a factorial below the line has a negative argument. The part says that, for every integer k and
every n >= first, scale H(n + 1, k) is the sum over j of steps[j](n, k) H(n, k - j).
"""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from verify.kernel import Rejected, require

FORMAT = 1

Monomial = tuple[int, ...]
Polynomial = dict[Monomial, int]
Form = tuple[int, int, int]
"""(a, b, c) stands for a n + b k + c."""

_NAME = r"[^\W\d]\w*"
_FACTOR = rf"(?:[0-9]+|{_NAME}(?:\^[0-9]{{1,6}})?)"
_TERM = rf"{_FACTOR}(?:\*{_FACTOR})*"
KEY = object()


@dataclass(frozen=True)
class Proof:
    """Only `check` makes one. `claim` and `statements` are the digests of what the certificate is about."""

    claim: str
    statements: str
    key: object = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.key is not KEY:
            raise Rejected("only the kernel can make a proof")


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    result: Polynomial = {}
    for polynomial in polynomials:
        for monomial, coefficient in polynomial.items():
            result[monomial] = result.get(monomial, 0) + coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def negative(polynomial: Polynomial) -> Polynomial:
    return {monomial: -coefficient for monomial, coefficient in polynomial.items()}


class Ring:
    """Polynomials in named variables, in which the square of each root is replaced by its radicand."""

    def __init__(self, names: Sequence[str]) -> None:
        require(len(set(names)) == len(names), "a name is declared twice")
        self.index = {name: at for at, name in enumerate(names)}
        self.one: Polynomial = {(0,) * len(names): 1}
        self.squares: dict[int, Polynomial] = {}

    def read(self, text: str, allowed: Iterable[str]) -> Polynomial:
        """Parse a sum of terms such as `3*x^2*f1`, in the allowed names only."""
        compact, known = text.replace(" ", ""), set(allowed)
        terms = []
        for piece in re.split(r"(?<=.)(?=[-+])", compact):
            require(re.fullmatch(rf"[-+]?{_TERM}", piece), f"'{piece[:40]}' is not a term of a polynomial")
            coefficient, exponents = -1 if piece[0] == "-" else 1, [0] * len(self.index)
            for factor in piece.lstrip("+-").split("*"):
                name, _, exponent = factor.partition("^")
                if name[0] in "0123456789":
                    coefficient *= int(Decimal(name))  # int() alone refuses very long numerals
                else:
                    require(name in known, f"'{name}' may not occur in '{text[:40]}'")
                    exponents[self.index[name]] += int(exponent or 1)
            terms.append({tuple(exponents): coefficient})
        return self.reduced(total(terms))

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        for root, square in self.squares.items():
            while any(monomial[root] > 1 for monomial in polynomial):
                high = {(*m[:root], m[root] - 2, *m[root + 1 :]): c for m, c in polynomial.items() if m[root] > 1}
                polynomial = total([{m: c for m, c in polynomial.items() if m[root] < 2}, _product(high, square)])
        return polynomial

    def times(self, *factors: Polynomial) -> Polynomial:
        result = self.one
        for factor in factors:
            result = self.reduced(_product(result, factor))
        return result

    def invertible(self, constant: Polynomial) -> bool:
        """Whether a polynomial in letters and roots is nonzero for every choice of the roots."""
        for root in self.squares:
            if any(monomial[root] for monomial in constant):
                constant = self.times(constant, {m: -c if m[root] else c for m, c in constant.items()})
        return bool(constant)


def _product(first: Polynomial, second: Polynomial) -> Polynomial:
    result: Polynomial = {}
    for left, a in first.items():
        for right, b in second.items():
            monomial = tuple(map(int.__add__, left, right))
            result[monomial] = result.get(monomial, 0) + a * b
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


class System:
    def __init__(self, statement: Mapping[str, Any]) -> None:
        self.letters = list(statement["letters"])
        constants = [*self.letters, *statement["roots"]]
        self.names = [*constants, *statement["functions"]]
        self.ring = ring = Ring(self.names)
        ring.squares = {ring.index[name]: ring.read(text, self.letters) for name, text in statement["roots"].items()}
        self.start_scale = self.scale(statement["start_scale"])
        self.scale(statement["slope_scale"])
        functions = statement["functions"].items()
        self.starts = {ring.index[name]: ring.read(function["start"], constants) for name, function in functions}
        self.slopes = {ring.index[name]: ring.read(function["slope"], self.names) for name, function in functions}

    def scale(self, text: str) -> Polynomial:
        """A nonzero polynomial in the letters alone, by which it is safe to divide."""
        polynomial = self.ring.read(text, self.letters)
        require(polynomial, "a scale is 0")
        return polynomial

    def derivative(self, polynomial: Polynomial) -> Polynomial:
        """The derivative by t, times slope_scale."""
        parts = []
        for f, slope in self.slopes.items():
            partial = {(*m[:f], m[f] - 1, *m[f + 1 :]): c * m[f] for m, c in polynomial.items() if m[f]}
            parts.append(_product(partial, slope))
        return self.ring.reduced(total(parts))

    def at_start(self, polynomial: Polynomial) -> Polynomial:
        """The value at t = 0, times a power of start_scale."""
        degree = max((sum(monomial[f] for f in self.starts) for monomial in polynomial), default=0)
        values = []
        for monomial, coefficient in polynomial.items():
            factors = [start for f, start in self.starts.items() for _ in range(monomial[f])]
            constant = tuple(0 if at in self.starts else exponent for at, exponent in enumerate(monomial))
            if all(factors):
                padding = [self.start_scale] * (degree - len(factors))
                values.append(self.ring.times({constant: coefficient}, *factors, *padding))
        return total(values)

    def is_combination(self, polynomial: Polynomial, basis: Sequence[Polynomial], how: Mapping[str, Any]) -> bool:
        """Whether scale * polynomial is the sum of cofactor * basis element."""
        cofactors = how["cofactors"].items()
        require(all(0 <= int(at) < len(basis) for at, _ in cofactors), "a cofactor belongs to no basis element")
        terms = [self.ring.times(self.ring.read(text, self.names), basis[int(at)]) for at, text in cofactors]
        return self.ring.times(self.scale(how["scale"]), polynomial) == total(terms)


def check_system(statement: Mapping[str, Any], proof: Mapping[str, Any]) -> None:
    system = System(statement)
    ring = system.ring
    (a, b), (c, d) = ([ring.read(text, system.names) for text in statement[side]] for side in ("left", "right"))
    for denominator, order in zip((b, d), proof["denominator_orders"], strict=True):
        require(0 <= order <= 1000, "the order of a denominator is out of range")
        for _ in range(order):
            denominator = system.derivative(denominator)
        require(ring.invertible(system.at_start(denominator)), "a denominator is not shown to be nonzero")
    basis = [ring.read(element["polynomial"], system.names) for element in proof["basis"]]
    for at, (element, polynomial) in enumerate(zip(proof["basis"], basis, strict=True)):
        require(not system.at_start(polynomial), f"basis element {at} is not 0 at the start")
        closed = system.is_combination(system.derivative(polynomial), basis, element["derivative"])
        require(closed, f"the derivative of basis element {at} is not the given combination")
    difference = total([ring.times(a, d), negative(ring.times(c, b))])
    require(
        system.is_combination(difference, basis, proof["difference"]), "the difference is not the given combination"
    )


def is_empty(region: Sequence[Form]) -> bool:
    """Whether no real n and k make every form nonnegative, by Fourier-Motzkin elimination."""
    forms = list(region)
    for at in (0, 1):
        above, below = [f for f in forms if f[at] > 0], [f for f in forms if f[at] < 0]
        forms = [f for f in forms if f[at] == 0]
        for f in above:
            forms += [
                (f[0] * -g[at] + g[0] * f[at], f[1] * -g[at] + g[1] * f[at], f[2] * -g[at] + g[2] * f[at])
                for g in below
            ]
    return any(constant < 0 for _, _, constant in forms)


def check_triangle(statement: Mapping[str, Any], proof: Mapping[str, Any]) -> None:
    """Each H in the recurrence is G times a polynomial, for G with the least tops and the greatest bottoms.

    That rests on (m + 1)! = (m + 1) m! for m >= 0, and on 1/(m - 1)! = m/m! for every integer m.
    """
    ring, names = Ring(("n", "k")), ("n", "k")
    tops, bottoms = ([(a, b, c) for a, b, c in statement[side]] for side in ("above", "below"))
    first, scale = statement["first"], statement["scale"]
    require(scale, "a scale is 0")
    numbers = [first, scale, *(number for form in tops + bottoms for number in form)]
    require(all(type(number) is int and abs(number) <= 10_000 for number in numbers), "a form is out of range")
    weights = {(0, -int(j)): ring.read(text, names) for j, text in statement["steps"].items()}
    require(
        len(weights) == len(statement["steps"]) and all(abs(j) <= 100 for _, j in weights), "a step is out of range"
    )
    weights[1, 0] = {(0, 0): -scale}

    def moved(form: Form, shift: tuple[int, int]) -> Form:
        return form[0], form[1], form[2] + form[0] * shift[0] + form[1] * shift[1]

    def linear(a: int, b: int, c: int) -> Polynomial:
        return total([{(1, 0): a, (0, 1): b, (0, 0): c}])

    terms = []
    for shift, weight in weights.items():
        support = [(1, 0, -first), *(moved(form, shift) for form in bottoms)]
        factors = [weight]
        for form in tops:
            a, b, least = min(moved(form, other) for other in weights)
            require(is_empty([*support, (-a, -b, -least - 1)]), "a factorial above the line may be negative")
            factors += [linear(a, b, c + 1) for c in range(least, moved(form, shift)[2])]
        for form in bottoms:
            a, b, greatest = max(moved(form, other) for other in weights)
            factors += [linear(a, b, c + 1) for c in range(moved(form, shift)[2], greatest)]
        for (i, j), coefficient in ring.read(statement["polynomial"], names).items():
            powers = [linear(1, 0, shift[0])] * i + [linear(0, 1, shift[1])] * j
            terms.append(ring.times({(0, 0): coefficient}, *powers, *factors))
    require(not total(terms), "the recurrence does not hold")


RULES = {"system": check_system, "triangle": check_triangle}


def digest(statements: Iterable[Mapping[str, Any]]) -> str:
    return hashlib.sha256(json.dumps(list(statements), sort_keys=True).encode()).hexdigest()


def check(certificate: Mapping[str, Any]) -> Proof:
    """Check every part. Whoever relies on the proof must compare its digests with those of their own claim."""
    try:
        require(certificate["format"] == FORMAT, f"this kernel reads certificates of format {FORMAT}")
        parts = certificate["parts"]
        require(parts, "the certificate has no parts")
        for number, part in enumerate(parts, 1):
            try:
                RULES[part["statement"]["rule"]](part["statement"], part["proof"])
            except Rejected as reason:
                raise Rejected(f"part {number}: {reason}") from None
        return Proof(str(certificate["claim"]), digest(part["statement"] for part in parts), KEY)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise Rejected(f"the certificate is malformed: {error!r}") from None
