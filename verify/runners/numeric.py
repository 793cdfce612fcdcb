"""Evaluates both sides of an equation with mpmath: closed forms directly, and series by partial sums."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import fmpq
from mpmath import MPContext

from verify.algebra import radical
from verify.algebra.elementary import ELEMENTARY
from verify.algebra.operations import is_formula
from verify.algebra.rational import Scalar, is_number, known_function
from verify.algebra.series import Series
from verify.errors import OutOfReach
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.language import syntax

DIGITS = 50
GUARD_DIGITS = 30
FRACTIONS_OF_RADIUS = (16, 64, 256)
FEWEST_TERMS = 4
SPARE_TERMS = 20
TAIL_MARGIN = 10_000
NEARNESS = 200
"""A mismatch is tried again at 2^-NEARNESS of the radius."""

if TYPE_CHECKING:
    from mpmath import mpc, mpf

Real: TypeAlias = "mpf | mpc"


@dataclass(frozen=True)
class Agreement:
    points: int = 0
    mismatch: str = ""
    errors: tuple[float, ...] = ()
    """At the first point, log10 of the distance from each partial sum to the closed form."""


@dataclass(frozen=True)
class _Measurement:
    left: Real
    right: Real
    closed: "Real | None"
    """The value of a side that needed no partial sum."""
    agree: bool


class _Remembering:
    """The evaluator, asked only once for each part: a sum over objects is too dear to repeat at every point."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.claim, self.algebra, self.truth = evaluator.claim, evaluator.algebra, evaluator.truth
        self._evaluator = evaluator
        self._known: dict[object, Any] = {}
        self._expansions: dict[object, Series] = {}

    def value(self, node: syntax.Node, scope: Scope) -> Any:
        if (key := (id(node), *scope.local.values())) not in self._known:
            self._known[key] = self._evaluator.value(node, scope)
        return self._known[key]

    def expanded(self, node: syntax.Node, scope: Scope, letter: str) -> Series:
        if (key := (letter, id(node), *scope.local.values())) not in self._expansions:
            self._expansions[key] = self.algebra.expand(self.value(node, scope), letter)
        return self._expansions[key]


@lru_cache(maxsize=4)
def _context(digits: int) -> MPContext:
    """mpmath's own context is global, and others may change its precision."""
    context = MPContext()
    context.dps = digits
    return context


class _Point:
    """Values for the letters, and a walk over the syntax tree that takes what it cannot compute from the evaluator."""

    def __init__(
        self, evaluator: _Remembering, chance: random.Random, letter: str | None, order: int, digits: int
    ) -> None:
        self.mp = _context(digits + GUARD_DIGITS)
        self.digits = digits
        self.evaluator, self.chance, self.letter, self.order = evaluator, chance, letter, order
        self.values: dict[str, Real] = {}
        self.radius = self.largest = self.mp.one
        self.tail = self.mp.zero
        """What is added, times a random factor, to each partial sum to see how far its error can move the result."""
        self.truncated = False
        self._coefficients: dict[int, tuple[Series, dict[int, Real]]] = {}

    def exact(self, value: Scalar) -> Real:
        mp = self.mp
        if is_number(value):
            return mp.mpf(int(fmpq(value).p)) / int(fmpq(value).q)
        if type(value) is radical.Radical:
            return mp.fsum(
                self.exact(c) * mp.fprod(mp.sqrt(self.exact(r)) for r in roots) for roots, c in value.parts.items()
            )
        value = known_function(value)
        for name in sorted(value.letters() - self.values.keys()):
            self.values[name] = mp.mpf(self.chance.randrange(1 << 7, 1 << 9)) / (1 << 10)
        point = [_as_fraction(*self.values.get(name, mp.one).man_exp) for name in value.top.context().names()]
        return self.exact(value.top(*point)) / self.exact(value.bottom(*point))

    def coefficients(self, series: Series) -> dict[int, Real]:
        """Those that are known. Each also narrows the estimate of the radius of convergence."""
        if id(series) not in self._coefficients:
            known: dict[int, Real] = {}
            try:
                # Past the order if need be, since a radius cannot be told from one or two terms.
                for n in range(series.start, max(self.order, series.start) + SPARE_TERMS):
                    if n > self.order and sum(c != 0 for c in known.values()) > FEWEST_TERMS:
                        break
                    known[n] = self.exact(series[n])
            except OutOfReach:
                pass
            nonzero = [(n, abs(c)) for n, c in known.items() if c != 0]
            for n, size in nonzero[1:]:
                self.radius = min(self.radius, (nonzero[0][1] / size) ** (self.mp.one / (n - nonzero[0][0])))
            self._coefficients[id(series)] = series, known
        return self._coefficients[id(series)][1]

    def summed(self, series: Series) -> Real:
        known, t = self.coefficients(series), self.values[series.letter]
        first = next((abs(c) * self.radius**n for n, c in known.items() if c != 0), 1)
        rest = first * (t / self.radius) ** (max(known, default=-1) + 1) * self.tail * self.chance.uniform(-1, 1)
        return self.mp.fsum(c * t**n for n, c in known.items()) + rest

    def known(self, node: syntax.Node, scope: Scope) -> Real:
        value = self.evaluator.value(node, scope)
        if self.letter and type(value) is radical.Radical and self.letter in value.letters():
            value = self.evaluator.expanded(node, scope, self.letter)
        return self.summed(value) if type(value) is Series else self.exact(value)

    def measure(
        self, sides: tuple[syntax.Node, syntax.Node], scope: Scope, fraction: int, margin: int
    ) -> "_Measurement":
        """Both sides, with the series letter at this fraction of the radius."""
        if self.letter:
            # A first pass, at a tiny t, meets every series and so settles the radius.
            self.values[self.letter] = self.mp.mpf(2) ** -20
            for side in sides:
                self.coefficients(self.evaluator.expanded(side, scope, self.letter))
            for side in sides:
                self.of(side, scope)
            self.values[self.letter], self.largest = self.radius / fraction, self.mp.one
        found, closed = [], None
        for side in sides:
            self.truncated = False
            found.append(self.of(side, scope))
            closed = closed if self.truncated else found[-1]
        self.tail = self.mp.mpf(margin)
        slack = sum(abs(self.of(side, scope) - value) for side, value in zip(sides, found, strict=True) if self.letter)
        agree = abs(found[0] - found[1]) <= slack + self.largest * self.mp.mpf(10) ** -self.digits
        return _Measurement(found[0], found[1], closed, bool(agree))

    def of(self, node: syntax.Node, scope: Scope) -> Real:
        value = self._of(node, scope)
        self.largest = max(self.largest, abs(value))
        return value

    def _of(self, node: syntax.Node, scope: Scope) -> Real:
        mp, evaluator = self.mp, self.evaluator
        match node:
            case syntax.Negate(operand):
                return -self.of(operand, scope)
            case syntax.Binary("+" | "-" | "*" | "/" as sign, left, right):
                a, b = self.of(left, scope), self.of(right, scope)
                return a + b if sign == "+" else a - b if sign == "-" else a * b if sign == "*" else a / b
            case syntax.Binary("^", base, exponent) if type(power := evaluator.value(exponent, scope)) is not fmpq:
                return self.of(base, scope) ** (power if type(power) is int else self.of(exponent, scope))
            case syntax.Apply("sqrt", (argument,)):
                root, meant = mp.sqrt(self.of(argument, scope)), self.known(node, scope)
                return min(root, -root, key=lambda each: abs(each - meant))
            case syntax.Apply(name, (argument,)) if name in ELEMENTARY:
                function: Callable[[Real], Real] = getattr(mp, name.replace("arc", "a"))
                return function(self.of(argument, scope))
            case syntax.Call(_, ()):
                return self.of(evaluator.claim.definition(node).cases[0].body, scope.calling({}))
            case syntax.Comprehension("sum", body, (clause,)) if (
                type(domain := evaluator.value(clause.domain, scope)) is range
            ):
                scopes = (scope.bind(clause.name, n) for n in domain)
                return mp.fsum(self.of(body, inner) for inner in scopes if evaluator.truth(clause.condition, inner))
        self.truncated |= type(evaluator.value(node, scope)) is Series
        return self.known(node, scope)


@lru_cache(maxsize=256)
def _as_fraction(mantissa: int, exponent: int) -> Scalar:
    return fmpq(int(mantissa)) * fmpq(2) ** int(exponent)


def compare(exact: Evaluator, sides: tuple[syntax.Node, syntax.Node], scope: Scope, order: int, seed: int) -> Agreement:
    evaluator = _Remembering(exact)
    values = [evaluator.value(side, scope) for side in sides]
    if not all(map(is_formula, values)):
        return Agreement()
    letter = next((value.letter for value in values if type(value) is Series), None)
    scope = scope._replace(letter=letter or scope.letter)
    chance, points, errors = random.Random(seed), 0, tuple[float, ...]()
    for fraction in FRACTIONS_OF_RADIUS:
        point = _Point(evaluator, chance, letter, order, DIGITS)
        try:
            found = point.measure(sides, scope, fraction, TAIL_MARGIN)
            if not found.agree and letter:
                # The radius is a guess, so the point may lie past a branch cut, or where later terms have grown.
                # Very near 0 neither counts, and a fault in a known coefficient outweighs all that follow it.
                near = _Point(evaluator, chance, letter, order, (order + SPARE_TERMS) * NEARNESS // 3)
                near.values.update(point.values)
                if near.measure(sides, scope, 2**NEARNESS, 2 ** (NEARNESS // 2)).agree:
                    continue
        except (ZeroDivisionError, KeyError):
            continue
        if not found.agree:
            where = ", ".join(f"{name} = {point.mp.nstr(value, 6)}" for name, value in point.values.items())
            left, right = (point.mp.nstr(side, 55) for side in (found.left, found.right))
            return Agreement(points, f"mpmath gives {left} and {right} at {where}")
        points += 1
        if letter and found.closed is not None and not errors:
            expansion = point.coefficients(evaluator.expanded(sides[0], scope, letter))
            errors = _errors(point, expansion, point.values[letter], found.closed)
    return Agreement(points, "", errors)


def _errors(point: _Point, expansion: dict[int, Real], t: Real, closed: Real) -> tuple[float, ...]:
    mp, partial, errors = point.mp, 0, []
    for n, coefficient in expansion.items():
        partial += coefficient * t**n
        errors += [round(float(mp.log10(max(abs(partial - closed), mp.mpf(10) ** -DIGITS))), 1)] * (n >= 0)
    return tuple(errors)
