"""An equation between two sequences, as an equation between two series."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from verify.algebra import rational
from verify.algebra.rational import Scalar
from verify.prover.refusal import Refusal
from verify.prover.sequences.generating import Generating
from verify.prover.sequences.hypergeometric import denominator_factors
from verify.prover.sequences.linear import Affine, unknowns_in, whole, zero
from verify.prover.sequences.terms import Sum, Term
from verify.prover.systems.quotient import Quotient


@dataclass(frozen=True)
class Equation:
    """Case n of each side, times `scale`, is the coefficient of t^(stride (n - origin)). The scale is never 0."""

    sides: tuple[Quotient, Quotient]
    stride: int
    origin: int
    scale: Sum
    clock: str

    def power(self, n: int) -> int:
        return self.stride * (n - self.origin)

    def scale_at(self, n: int) -> Scalar:
        return sum(term.substitute({self.clock: Affine.of(self.power(n))}).coefficient for term in self.scale)


def equation(generating: Generating, sides: Sequence[Sum], n: str, first: int) -> Equation:
    """The terms' guards keep n at `first` or above."""
    resolved = [generating.resolved(side, n) for side in sides]
    terms = [term for side in resolved for term in side]
    forms = [atom.index for term in terms for atom in term.atoms if atom.index.unknowns == {n}]
    forms = forms or [form for term in terms if term.indices for form, _ in term.factorials if form.unknowns == {n}]
    strides = [int(form[n]) for form in forms[:1] if form[n] >= 1 and form[n].denominator == 1]
    *earlier, last = dict.fromkeys([*strides, 1])
    for stride in earlier:
        with contextlib.suppress(Refusal):
            return _at_stride(generating, resolved, n, min(first, 0), stride)
    return _at_stride(generating, resolved, n, min(first, 0), last)


def _at_stride(generating: Generating, resolved: list[list[Term]], n: str, origin: int, stride: int) -> Equation:
    clock = generating.facts.fresh("n")
    value = Affine.of(clock) / stride + origin
    clocked = [[term.substitute({n: value}).where((whole(value),)) for term in side] for side in resolved]
    objections = []
    for divisor in _divisors([term for side in clocked for term in side], clock):
        divided = [[(term * divisor).balanced() for term in side] for side in clocked]
        multiplier = _multiplier(generating, [term for side in divided for term in side], clock)
        lemmas = len(generating.lemmas)
        try:
            left, right = (generating.series((a * b for a in side for b in multiplier), clock) for side in divided)
        except Refusal as objection:
            objections.append(objection)
            del generating.lemmas[lemmas:]
            continue
        return Equation((left, right), stride, origin, tuple(divisor * term for term in multiplier), clock)
    raise objections[0]


def _divisors(terms: list[Term], clock: str) -> Iterator[Term]:
    """Reciprocals of products of factorials, each of which would make some term a plain coefficient."""
    own = Affine.of(clock)
    seen: set[Term] = set()
    for term in sorted(terms, key=lambda each: not (each.atoms or each.indices)) or [Term()]:
        growth = [
            (form.linear, -times) for form, times in term.factorials if form.unknowns == {clock} and form[clock] > 0
        ]
        for extra in (0,) if term.atoms or term.indices else (-1, 0):
            divisor = Term(factorials=(*growth, (own, extra))).normal()
            # A fractional multiple of the clock need not be an integer where the other terms live.
            usable = all(form.denominator == 1 for form, _ in divisor.factorials)
            if usable and divisor not in seen and len(seen) < 4:
                seen.add(divisor)
                yield divisor
    if not seen:
        yield Term(factorials=((own, -1),))


def _multiplier(generating: Generating, terms: list[Term], clock: str) -> Sum:
    """A sequence that clears the denominators: their least common multiple, but 1 at the zeros of that."""
    factors: dict[Scalar, int] = {}
    for term in terms:
        for factor, times in denominator_factors(term.coefficient).items() if term.atoms or term.indices else ():
            if unknowns_in(factor) == {clock} and Affine.from_scalar(factor):
                factors[factor] = max(times, factors.get(factor, 0))
    multiple: Scalar = 1
    roots: list[Fraction] = []
    for factor, times in factors.items():
        multiple *= factor**times
        roots.append((Affine.from_scalar(factor) or Affine()).solved_for(clock).constant)
    # A term with this denominator does not live at its root, so the product there is 0 on both sides.
    return (
        Term(rational.tidy(multiple)),
        *(Term(guard=(zero(Affine.of(clock) - root),)) for root in roots if root >= 0),
    )
