"""Polynomials with numbers as coefficients, built up from a constant by the kernel's `next_roots`.

1 + 4x + x^2 is (x + 1) (1 + x) + 2x, and 1 + x is (x + 1) / 2 times 2. No weight is negative, so 2 interlaces 1 + x,
and that interlaces 1 + 4x + x^2.
"""

from collections.abc import Sequence
from functools import partial

from flint import fmpq_poly

from verify.kernel.arithmetic import power
from verify.kernel.conditions import both
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Term, number, total
from verify.prover.power_series.normal import first_of
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import next_roots
from verify.prover.tactics.notation import brief

NOT_SHOWN = "the first polynomials were not shown to have real roots that interlace"


def as_polynomial(x: Atom, term: Term) -> fmpq_poly:
    powers = {dict(monomial).get(x, 0): c for monomial, c in term.monomials.items()}
    if any(atom is not x for atom in term.atoms) or min(powers, default=0) < 0:
        raise GaveUp(f"{brief(term, 60)} is no polynomial in {x.label} with numbers as coefficients")
    return fmpq_poly([powers.get(k, 0) for k in range(max(powers, default=0) + 1)])


def as_term(x: Atom, f: fmpq_poly) -> Term:
    return total(number(c) * power(x, k) for k, c in enumerate(f.coeffs()))


def sign_of(f: fmpq_poly) -> int:
    return 0 if f == 0 else 1 if f.leading_coefficient() > 0 else -1


def partner(f: fmpq_poly) -> fmpq_poly:
    """One that interlaces f, if that has real roots."""
    return f.derivative() if f.degree() else f


def led_by(
    context: Context, x: Atom, g: fmpq_poly, f: fmpq_poly, negative: bool, bound: Term, scales: Sequence[int] = (1, 1)
) -> Theorem:
    """That g leads f, and that their multiples by the scales interlace. Neither is 0."""
    context.search.spend(10 + f.degree())
    linear, rest = divmod(f, g)
    if negative:
        lowest = next(k for k, c in enumerate(g.coeffs()) if c)
        linear = fmpq_poly([f[lowest] / g[lowest], linear[1]])
        rest = f - linear * g
    earlier = rest.right_shift(1) if negative else -rest
    if not 0 <= f.degree() - g.degree() <= 1 or (negative and rest[0]):
        raise GaveUp(NOT_SHOWN)
    weights = number(linear[1]), number(linear[0]), ZERO, number(int(earlier != 0)), ZERO
    earlier, degree = g.derivative() if earlier == 0 else earlier, number(g.degree())
    lemmas = [led_by(context, x, earlier, g, negative, degree)] if g.degree() else []
    theorem = next_roots(
        (x, as_term(x, earlier), as_term(x, g), degree), negative, weights, bound, *map(number, scales)
    )
    if not context.entails(both(*theorem.hypotheses), lemmas):
        raise GaveUp(NOT_SHOWN)
    return apply(context, theorem, *lemmas)


def interlacing(context: Context, x: Atom, g: fmpq_poly, f: fmpq_poly) -> Theorem:
    """Among its conclusions is that g interlaces f. One that is 0 is the multiple by 0 of a polynomial that fits."""
    scales = sign_of(g), sign_of(f)
    g, f = g * scales[0], f * scales[1]
    f = f if scales[1] else g.left_shift(1) if scales[0] else fmpq_poly([1])
    g, bound = g if scales[0] else partner(f), number(f.degree() + 1)
    found = first_of(partial(led_by, context, x, g, f, negative, bound, scales) for negative in (True, False))
    assert found is not None
    return found
