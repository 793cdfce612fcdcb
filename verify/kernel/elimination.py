"""Removes atoms from a polynomial by pseudo-division, in FLINT.

With the equation (n + 1) a - b = 0 for the atom a, the polynomial n a + a + c becomes b + c. In general the
polynomial is multiplied by powers of the equation's leading coefficient, here n + 1, and reduced. So if that
coefficient is not 0 and the remainder is, the polynomial is 0.
"""

from collections.abc import Sequence
from itertools import repeat
from operator import sub

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from verify.kernel.terms import Atom, Term, polynomial


class Ring:
    """FLINT's polynomials in the atoms of some terms."""

    def __init__(self, *terms: Term) -> None:
        self.atoms = sorted({atom for term in terms for atom in term.atoms})
        self.context = fmpq_mpoly_ctx.get(("a", len(self.atoms)), "lex")

    def cleared(self, term: Term) -> fmpq_mpoly:
        """One of those terms, times the least product of units that leaves no negative exponent."""
        rows = {tuple(map(dict(monomial).get, self.atoms, repeat(0))): c for monomial, c in term.monomials.items()}
        shifts = [min(0, *column) for column in zip(*rows, strict=True)]
        return self.context.from_dict({tuple(map(sub, row, shifts)): c for row, c in rows.items()})

    def term(self, value: fmpq_mpoly) -> Term:
        rows = ((zip(self.atoms, exponents, strict=True), c) for exponents, c in value.terms())
        return polynomial((tuple((atom, int(e)) for atom, e in powers if e), c) for powers, c in rows)


def eliminate(term: Term, equations: Sequence[tuple[Atom, Term]]) -> tuple[Term, list[Term]]:
    """A remainder, and the leading coefficients that were used.

    Each equation is an atom and a polynomial that is 0. Factors that the remainder shares with a leading coefficient
    are dropped, which keeps it small: if what is left is 0, so is the whole.
    """
    ring = Ring(term, *(part for equation in equations for part in equation))
    value, leads = ring.cleared(term), []
    for at, divisor in ((ring.atoms.index(atom), ring.cleared(equation)) for atom, equation in equations):
        x, degree = ring.context.gen(at), divisor.degrees()[at]
        if 0 < degree <= value.degrees()[at]:
            leads.append(ring.term(lead := divisor // x**degree))
            while (top := value.degrees()[at]) >= degree:
                value = lead * value - value // x**top * x ** (top - degree) * divisor
            while not value.is_zero() and not (common := value.gcd(lead)).is_constant():
                value = value / common
    return ring.term(value), leads
