"""Laurent series that are quotients of polynomials in the functions of a system, with their calculus."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

from verify.algebra import radical, rational
from verify.algebra.operations import Algebra
from verify.algebra.rational import Scalar, is_number
from verify.algebra.series import Series
from verify.errors import Undefined
from verify.prover.refusal import Refusal
from verify.prover.systems import transforms
from verify.prover.systems.functions import ONE, TIME, Function, Poly, letters_of

MAX_VANISHING = 24


def order_of(poly: Poly) -> int:
    """The first power at which the series is not 0."""
    series = poly.series()
    for n in range(series.start, series.start + MAX_VANISHING):
        if series[n] != 0:
            return n
    raise Refusal("a denominator cannot be shown to be nonzero")


@dataclass(frozen=True, eq=False)
class Quotient:
    """The bottom is never the zero series."""

    top: Poly
    bottom: Poly = ONE

    @staticmethod
    def of(top: Poly | Scalar, bottom: Poly = ONE) -> "Quotient":
        top = Poly.of(top)
        common = min(monomial.count(TIME) for monomial in (*top.terms, *bottom.terms))
        if common:
            top, bottom = (Poly({m[common:]: c for m, c in part.terms.items()}) for part in (top, bottom))
        if (constant := bottom.constant()) is not None or not top:
            return Quotient(top * rational.divide(1, constant) if top else top)
        return Quotient(top, bottom)

    @staticmethod
    def total(parts: Iterable["Quotient"]) -> "Quotient":
        return reduce(Quotient.__add__, parts, Quotient.of(0))

    def __add__(self, other: "Quotient") -> "Quotient":
        if self.bottom == other.bottom:
            return Quotient.of(self.top + other.top, self.bottom)
        return Quotient.of(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __neg__(self) -> "Quotient":
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient | Scalar") -> "Quotient":
        if not isinstance(other, Quotient):
            return Quotient.of(self.top * other, self.bottom)
        if self.top == other.bottom or self.bottom == other.top:
            return (
                Quotient.of(other.top, self.bottom) if self.top == other.bottom else Quotient.of(self.top, other.bottom)
            )
        return Quotient.of(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Quotient") -> "Quotient":
        order_of(other.top)
        return self * Quotient(other.bottom, other.top)

    def __pow__(self, exponent: int) -> "Quotient":
        base = self if exponent >= 0 else Quotient.of(1) / self
        return Quotient.of(base.top ** abs(exponent), base.bottom ** abs(exponent))

    def shifted(self, by: int) -> "Quotient":
        """Times t^by."""
        return self * Quotient(TIME.poly) ** by

    @cached_property
    def series(self) -> Series:
        return self.top.series() / self.bottom.series()

    @cached_property
    def letters(self) -> frozenset[str]:
        return letters_of([self.top, self.bottom])

    @cached_property
    def poly(self) -> Poly:
        """The same series as a polynomial, with one more function for the reciprocal of the bottom."""
        if self.bottom == ONE:
            return self.top
        if self.bottom.at_start() == 0:
            raise Refusal("a series is needed whose differential equation is singular at 0")
        reciprocal = Function(rational.divide(1, self.bottom.at_start()))
        reciprocal.slope = -self.bottom.derivative() * reciprocal.poly**2
        return self.top * reciprocal.poly

    def _by_rule(self, top: Poly, bottom: Poly) -> "Quotient":
        if not bottom:
            return Quotient.of(top, self.bottom)
        return Quotient.of(top * self.bottom - self.top * bottom, self.bottom**2)

    def derivative(self) -> "Quotient":
        return self._by_rule(self.top.derivative(), self.bottom.derivative())

    def integral(self, start: Scalar = 0) -> "Quotient":
        return Quotient(Function(start, self.poly).poly)

    def by_letter(self, name: str) -> "Quotient":
        """The derivative by a letter, from the system over K[e] / (e^2)."""
        parts = (
            transforms.components(p, name, 2, 0, lambda c: [c, radical.derivative(c, name)])
            for p in (self.top, self.bottom)
        )
        return self._by_rule(*(part[1] for part in parts))

    def substituted(self, algebra: Algebra, values: Mapping[str, Scalar]) -> "Quotient":
        """With the bottom's first coefficient still nonzero, every coefficient of the quotient stays defined."""
        try:
            change: Callable[[Scalar], Scalar] = lambda c: algebra.substitute(c, values)  # noqa: E731
            top, bottom = transforms.tidied(transforms.with_letters([self.top, self.bottom], frozenset(values), change))
        except Undefined:
            raise Refusal("a substitution meets a pole of the differential system") from None
        if bottom.series()[order_of(self.bottom)] == 0:
            raise Refusal("a substitution makes a denominator vanish")
        return Quotient.of(top, bottom)

    def at(self, inner: "Quotient") -> "Quotient":
        """The composition with a nonzero series that has no constant term."""
        if inner.poly.at_start() != 0:
            raise Refusal("a series is composed with one that has a constant term")
        order_of(inner.poly)
        return Quotient.of(*transforms.at_inner([self.top, self.bottom], inner.poly))

    def scaled(self, factor: Scalar) -> "Quotient":
        return self.at(Quotient(TIME.poly * factor))

    def from_power(self, first: int) -> "Quotient":
        """Without the terms below t^first."""
        if first - self.series.start > 400:
            raise Refusal("a series starts too late for the budget")
        return self - polynomial({n: self.series[n] for n in range(self.series.start, first)})


def polynomial(terms: Mapping[int, Scalar]) -> Quotient:
    low = min([0, *(n for n, c in terms.items() if c != 0)])
    return Quotient.of(Poly.collect(((TIME,) * (n - low), c) for n, c in terms.items() if c != 0), TIME.poly**-low)


def evaluated(
    value: Scalar, images: Mapping[str, Quotient], root: Callable[[Scalar], Quotient] | None = None
) -> Quotient:
    """A scalar with series in place of some letters. `root` gives the series for a root that holds one."""
    moving = sorted(radical.letters(value) & images.keys())
    if is_number(value) or not moving:
        return Quotient.of(value)
    if type(value) is radical.Radical:
        parts = []
        for roots, coefficient in value.parts.items():
            parts.append(evaluated(coefficient, images))
            for radicand in sorted(roots, key=radical.scalar_text):
                if radical.letters(radicand) & images.keys() and root is None:
                    raise Refusal("a letter under a square root moves")
                parts[-1] *= (
                    root(radicand)
                    if root and radical.letters(radicand) & images.keys()
                    else radical.generator(radicand)
                )
        return Quotient.total(parts)
    image = images[moving[0]]
    sides = value.by_powers(moving[0])
    degree = max(max(side) for side in sides)
    top, bottom = (
        Quotient.total(
            evaluated(c, images) * Quotient(image.top**n * image.bottom ** (degree - n)) for n, c in side.items()
        )
        for side in sides
    )
    return top / bottom


def flow(word: Scalar, rule: Callable[[str], Scalar]) -> Quotient:
    """Gen(word, t) for the derivation with these rules. It is a ring map, and Gen(x)' = Gen(rule of x)."""
    functions: dict[str, Function] = {}
    pending = sorted(radical.letters(word))
    while pending:
        name = pending.pop()
        if name not in functions and rule(name) != 0:
            if len(functions) > 40:
                raise Refusal("the grammar has an infinite alphabet")
            functions[name] = Function(rational.letter(name))
            pending += sorted(radical.letters(rule(name)))
    images = {name: Quotient(function.poly) for name, function in functions.items()}
    # A reciprocal's slope needs the slopes of the letters, so all reciprocals are made first and filled in last.
    reciprocals: list[tuple[Function, Poly]] = []
    for name, function in functions.items():
        slope = evaluated(rule(name), images)
        function.slope = slope.top
        if slope.bottom != ONE:
            reciprocals.append((Function(rational.divide(1, slope.bottom.at_start())), slope.bottom))
            function.slope *= reciprocals[-1][0].poly
    for reciprocal, bottom in reciprocals:
        reciprocal.slope = -bottom.derivative() * reciprocal.poly**2
    return evaluated(word, images)


def first_order(algebra: Algebra, row: Scalar, growth: Scalar, factor: Scalar, rules: Mapping[str, Scalar]) -> Quotient:
    """The sum of R(m) t^m / m!, where R(0) is `row` and R(m + 1) = (growth m + factor + d) R(m).

    Here d is the derivation with these rules. Under the grammar below, D^m(w row) = w u^m R(m).
    """
    u, w = rational.letter("#u"), rational.letter("#w")
    grammar = {"#u": u * u * growth, "#w": w * u * factor} | {name: u * rule for name, rule in rules.items()}
    return flow(w * row, lambda name: grammar.get(name, 0)).substituted(algebra, {"#u": 1, "#w": 1})


def exponential(argument: Quotient, start: Scalar = 1) -> Quotient:
    """The solution of f' = argument' f."""
    return growing(argument.derivative(), start)


def growing(rate: Quotient, start: Scalar) -> Quotient:
    """The solution of f' = rate f."""
    function = Function(start)
    function.slope = rate.poly * function.poly
    return Quotient(function.poly)
