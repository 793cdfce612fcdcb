"""The roots of unity that take no more than a square root to write, and their powers.

With w = (-1 + sqrt(-3)) / 2, the mean of 1, w^n and w^(2n) is 1 if 3 divides n, and 0 if not. So the mean of F(t),
F(w t) and F(w^2 t) is every third term of F.
"""

from verify.kernel.arithmetic import MAX_FACTORED, inverse, power
from verify.kernel.calculus import root
from verify.kernel.terms import ONE, Term, monomial_term, number, product
from verify.prover.power_series.equations import Equation, by_algebra, chained, combined, inside, unchanged
from verify.prover.tactics.algebra import HALF
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import law

_I, _W = root(-ONE), HALF * (root(number(-3)) - 1)
ROOTS_OF_UNITY: dict[int, list[Term]] = {
    1: [ONE],
    2: [ONE, -ONE],
    3: [ONE, _W, -1 - _W],
    4: [ONE, _I, -ONE, -_I],
    6: [ONE, 1 + _W, _W, -ONE, -1 - _W, -_W],
}
"""For each order, the powers of a primitive one."""


def as_root(term: Term) -> tuple[int, Term] | None:
    """For a root of unity or a square root: an exponent, and the power of the term that has no root."""
    found = [(order, ONE) for order, roots in ROOTS_OF_UNITY.items() if term in roots]
    found += [(2, atom.parts[0]) for atom in term.atoms if atom.operation == "root" and term in (atom, -atom)]
    return found[0] if found else None


def root_of(term: Term, order: int) -> Term | None:
    if order == 1 or term == ONE or (term == -ONE and order % 2):
        return term
    if len(term.monomials) == 1 and (item := term.ordered[0])[1] == 1 and all(e % order == 0 for _, e in item[0]):
        return monomial_term((atom, e // order) for atom, e in item[0])
    return _square_root(term) if order == 2 else None


def _square_root(term: Term) -> Term:
    """Those of -4 and of -16 are multiples of one root, so that the search does not take them for independent."""
    if (c := term.constant) is None or abs(c.p * c.q) > MAX_FACTORED:
        return root(term)
    square = product(number(int(p) ** (e // 2)) for p, e in (c.p * c.q).factor()) * inverse(number(int(c.q)))
    return square * root(term * power(square, -2))


def by_period(context: Context, base: Term, period: int, whole: Term, quotient: Term, residue: int) -> Equation:
    """From base^(period quotient + residue) to whole^quotient base^residue, where base^period is the whole."""
    left, front, back = power(base, period * quotient + residue), power(base, period * quotient), power(base, residue)
    if left == (right := power(whole, quotient) * back):
        return unchanged(left)
    once = Equation(power(base, period), whole, by_algebra(context, power(base, period) - whole))
    many = inside(context, lambda each: power(each, quotient), once)
    many = chained(context, Equation(front, many.left, law("multiply exponents", base, number(period), quotient)), many)
    apart = law("add exponents", base, period * quotient, number(residue))
    return combined(context, left, right, (1, left - front * back, apart), many.times(back))
