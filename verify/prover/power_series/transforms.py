"""From a term that depends on n to a series whose coefficients it gives.

If a(n) is n! times the coefficient of t^n in F, then n 2^n a(n + 1) / n! is the coefficient of t^n in t G', where G is
F'(2t). Sources turn sequences into coefficients. A factor n is then a derivative, a divisor an integral, and a power a
change of scale. With a step d, the term is the coefficient of t^(d n), and those in between are 0.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from verify.kernel.arithmetic import factorial, inverse, power
from verify.kernel.calculus import antiderivative, coefficient, derivative
from verify.kernel.conditions import at_most
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, product, separated, substitute, total
from verify.prover.power_series.compositions import as_coefficient
from verify.prover.power_series.convolutions import convolution
from verify.prover.power_series.diagonals import absorbed
from verify.prover.power_series.equations import (
    Equation,
    Multiple,
    by_algebra,
    chained,
    chosen,
    combined,
    inside,
    put,
    rewritten,
    stated,
    unchanged,
)
from verify.prover.power_series.expansion import of_derivative, pole_order
from verify.prover.power_series.normal import OPERAND, TooEarly, around, from_source, normal, settled
from verify.prover.power_series.sections import Sections
from verify.prover.power_series.shapes import LATEST_START, Shape, affine, first_regular_case, first_with_terms
from verify.prover.power_series.slopes import outside_the_sums
from verify.prover.power_series.sums import Generating
from verify.prover.power_series.unity import ROOTS_OF_UNITY, by_period, root_of
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, GaveUp

RETRIES = 3
LARGEST_LISTED = 3
LINEAR = ("substituted", "derivative", "along", "coefficient")


def _sourced(context: Context, t: Atom, n: Atom, term: Term) -> Equation:
    plain = normal(context, term)
    plain = chained(context, plain, absorbed(context, plain.right))
    plain = chained(context, plain, outside_the_sums(context, t, plain.right))
    steps = [_sourced_atom(context, t, n, atom) for atom in plain.right.atoms if n in atom.variables]
    return settled(context, chained(context, plain, put(context, plain.right, steps)))


def _sourced_atom(context: Context, t: Atom, n: Atom, atom: Atom) -> Equation:
    if atom.is_unit or atom is n or ((found := as_coefficient(t, atom)) and n not in found[1].variables):
        return unchanged(atom)
    if (
        (step := from_source(context, t, atom) or convolution(context, t, atom)) is None
        and atom.operation in LINEAR
        and not as_coefficient(t, atom)
    ):
        step = inside(context, around(atom), _sourced(context, t, n, atom.parts[OPERAND[atom.operation]]))
    if step is None or step.is_trivial:
        return unchanged(atom)
    return chained(context, step, _sourced(context, t, n, step.right))


@dataclass(frozen=True)
class Sourced:
    """A term with its sequences as coefficients, for n >= low."""

    t: Atom
    equation: Equation
    low: int

    @staticmethod
    def of(context: Context, t: Atom, n: Atom, term: Term) -> "Sourced":
        first, reason = first_regular_case(n, term), GaveUp("the first cases are too many")
        starts = {*range(first, first + RETRIES + 1), max(first, first_with_terms(n, term))}
        for low in (low for low in sorted(starts) if low <= LATEST_START):
            try:
                return Sourced(t, _sourced(context.assuming(at_most(low, n)), t, n, term), low)
            except GaveUp as failure:
                reason = failure if low == first or isinstance(reason, TooEarly) else reason
        raise reason

    def at(self, context: Context, n: Atom, index: int) -> Equation | None:
        """For sums over families, which at a number have their weights written out and are no longer known.

        Below `low`, a family that is too large to list may still have its series, if another one is what starts late.
        """
        term, values = self.equation.left, {n: number(index)}
        families = [atom for atom in term.atoms if atom.operation == "over" and n in atom.variables]
        if families and index >= max(self.low, 2):
            return self.equation.at(context, values)
        large = (atom for atom in families if (substitute(atom.parts[2], values).whole or 0) > LARGEST_LISTED)
        own = [Sourced.of(context, self.t, n, atom) for atom in large if len(families) > 1]
        steps = [each.equation.at(context, values) for each in own if index >= each.low]
        return put(context, substitute(term, values), steps) if steps else None


@dataclass(frozen=True)
class Transform:
    """For each residue r, the equation from the term, or from 0 if r > 0, to the coefficient of t^(step n + r)."""

    series: Term
    equations: list[Equation]


@dataclass(frozen=True)
class Transformer:
    context: Context
    t: Atom
    n: Atom
    step: int

    @staticmethod
    def of(context: Context, t: Atom, n: Atom, sourced: Sourced, weight: Term, step: int) -> tuple[Transform, int]:
        """That of the weighted term, and the n from which it holds."""
        whole = sourced.equation.right * weight
        pairs = list(separated(whole, lambda atom: n in atom.variables))
        shapes = [Shape.of(n, monomial) for _, monomial in pairs]
        indices = [affine(found[0], n) for s in shapes for core in s.cores if (found := as_coefficient(t, core))]
        low = max([sourced.low, *(s.low for s in shapes), *(-(b // a) for a, b in filter(None, indices) if a > 0)])
        if low > LATEST_START:
            raise GaveUp("the first cases are too many")
        self = Transformer(context.assuming(at_most(low, n)), t, n, step)
        parts = [(c, self._monomial(monomial, shape)) for (c, monomial), shape in zip(pairs, shapes, strict=True)]
        return self._joined(sourced.equation.left * weight, parts, sourced.equation.times(weight)), low

    def _index(self, r: int) -> Term:
        return self.step * self.n + r

    def _made(self, term: Term, series: Term, multiples: Callable[[int], list[Multiple]]) -> Transform:
        sides = ((ZERO if r else term, coefficient(self.t, self._index(r), series)) for r in range(self.step))
        return Transform(series, [combined(self.context, *pair, *multiples(r)) for r, pair in enumerate(sides)])

    def _joined(self, term: Term, parts: Sequence[tuple[Term, Transform]], *links: Multiple) -> Transform:
        series = total(c * part.series for c, part in parts)
        return self._made(
            term, series, lambda r: [part.equations[r].times(c) for c, part in parts] + [*links] * (not r)
        )

    def _summed(self, term: Term) -> Transform:
        whole = Generating(self.t, self.n, term, self.step)
        return Transform(whole.whole, [whole.at(self.context, self.n, r).reversed for r in range(self.step)])

    def _monomial(self, monomial: Term, shape: Shape) -> Transform:
        offsets = {r * self.step: e for r, e in shape.linear.items() if e}
        core = product(shape.cores)
        if any(j.q != 1 and e < 0 for j, e in offsets.items()):
            return self._summed(monomial)
        part = self._coefficient(shape) or self._summed(
            power(shape.base, self.n)
            * core
            * product(power(factorial(a * self.n), e) for a, e in shape.factorials.items())
        )
        for j, e in sorted(offsets.items(), key=lambda item: (item[1] > 0, item[0])):
            for _ in range(abs(e)):
                part = self._multiplied(part, number(j)) if e > 0 else self._divided(part, number(j))
        scale = shape.scalar * power(number(self.step), -sum(offsets.values()))
        value = scale * part.equations[0].left
        factor = next(separated(value, lambda atom: atom in shape.cores))[0]
        same = rewritten(self.context, next(separated(monomial, lambda atom: atom in shape.cores))[0], factor)
        return self._joined(monomial, [(scale, part)], same.times(core))

    def _multiplied(self, part: Transform, j: Term) -> Transform:
        t, whole = self.t, part.series

        def multiples(r: int) -> list[Multiple]:
            return [
                part.equations[r].times(self._index(r) + j),
                of_derivative(self.context, t, self._index(r) - 1, whole).times(),
            ]

        return self._made(
            part.equations[0].left * (self._index(0) + j), t * derivative(t, whole) + j * whole, multiples
        )

    def _divided(self, part: Transform, j: Term) -> Transform:
        context, t = self.context, self.t
        whole = part.series * power(t, j - 1)
        poles = polynomial_part(context, t, whole, 0)
        integral = antiderivative(t, whole - poles)

        def multiples(r: int) -> list[Multiple]:
            k = self._index(r) + j
            value = inverse(k) * coefficient(t, k - 1, whole - poles)
            rule = stated(context, coefficient(t, k, integral), value, infer.integrate(t, k, whole - poles))
            beyond = chosen(context, coefficient(t, k - 1, poles))
            return [part.equations[r].times(inverse(k)), rule.times(-1), beyond.times(inverse(k))]

        return self._made(part.equations[0].left * inverse(self._index(0) + j), integral * power(t, -j), multiples)

    def _coefficient(self, shape: Shape) -> Transform | None:
        """For base^n times one coefficient."""
        context, t, n, step = self.context, self.t, self.n, self.step
        found = as_coefficient(t, shape.cores[0]) if len(shape.cores) == 1 and not shape.factorials else None
        if found is None or (shift := (found[0] - step * n).whole) is None:
            return None
        core, whole = shape.cores[0], found[1]
        if step == 1 and shape.base == ONE:
            return Transform(whole * power(t, -shift), [unchanged(core)])
        pole = pole_order(context, t, whole)
        whole, shift = whole * power(t, pole), shift + pole
        if step not in ROOTS_OF_UNITY or (scale := root_of(shape.base, step)) is None:
            return None if pole else self._section(shape.base, whole, shift)
        bases = [unit * scale for unit in ROOTS_OF_UNITY[step]]
        scaled = [Generating(t, n, power(base, n) * coefficient(t, n, whole)) for base in bases]
        weights = [power(base, -shift) * inverse(number(step)) for base in bases]
        series = total(c * each.whole for c, each in zip(weights, scaled, strict=True)) * power(t, -shift)
        term = power(shape.base, n) * core

        def multiples(r: int) -> list[Multiple]:
            index, links = self._index(r) + shift, list[Multiple]()
            own, rest = coefficient(t, index, whole), ZERO if r else term
            for base, weight, each in zip(bases, weights, scaled, strict=True):
                plain = by_period(context, base, step, shape.base, n, r + shift)
                links += [each.at(context, index).times(-weight), plain.times(-weight * own)]
                rest -= weight * plain.right * own
            return [*links, (1, rest, by_algebra(context, rest))]

        return self._made(term, series, multiples)

    def _section(self, base: Term, whole: Term, shift: int) -> Transform:
        context, t, sections = self.context, self.t, Sections(self.t, self.step, base, self.t)
        (quotient, residue), core = divmod(shift, self.step), coefficient(t, self._index(shift), whole)
        apart, scale = sections.expanded(context, whole, residue), power(base, -quotient)
        same = rewritten(context, power(base, self.n), scale * power(base, self.n + quotient))

        def multiples(r: int) -> list[Multiple]:
            index = self._index(r) + shift
            own = sections.of(whole, residue).at(context, index)
            links = own.reversed, inside(context, partial(coefficient, t, index), apart)
            return [link.times(scale) for link in links] + [same.times(core)] * (not r)

        return self._made(same.left * core, scale * apart.right * power(t, -shift), multiples)


def polynomial_part(context: Context, t: Atom, term: Term, end: int, step: int = 1) -> Term:
    """The terms of the series below t^end, with their coefficients as yet unevaluated."""
    low = -pole_order(context, t, term) // step * step
    return total(coefficient(t, number(k), term) * power(t, k) for k in range(low, end))
