"""Removes atoms from a polynomial by pseudo-division, in FLINT.

With the equation (n + 1) a - b = 0 for the atom a, the polynomial n a + a + c becomes b + c. In general the
polynomial is multiplied by powers of the equation's leading coefficient, here n + 1, and reduced. So if that
coefficient is not 0 and the remainder is, the polynomial is 0.
"""

from collections.abc import Sequence

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from verify.kernel import require
from verify.kernel.terms import Atom, Term, polynomial


class Ring:
    """FLINT's polynomials in the atoms of some terms."""

    def __init__(self, *terms: Term) -> None:
        self.atoms = sorted({atom for term in terms for atom in term.atoms})
        self.places = {atom: at for at, atom in enumerate(self.atoms)}
        self.context = fmpq_mpoly_ctx.get(("a", max(1, len(self.atoms))), "lex")

    def cleared(self, term: Term) -> fmpq_mpoly:
        """The term, times the least product of units that leaves no negative exponent."""
        shifts = [0] * self.context.nvars()
        for monomial in term.monomials:
            for atom, exponent in monomial:
                shifts[self.places[atom]] = max(shifts[self.places[atom]], -exponent)
        items = {}
        for monomial, c in term.monomials.items():
            exponents = shifts.copy()
            for atom, exponent in monomial:
                exponents[self.places[atom]] += exponent
            items[tuple(exponents)] = c
        return self.context.from_dict(items)

    def term(self, value: fmpq_mpoly) -> Term:
        return polynomial(
            (tuple((atom, int(e)) for atom, e in zip(self.atoms, exponents, strict=False) if e), c)
            for exponents, c in value.terms()
        )

    def coefficients(self, value: fmpq_mpoly, atom: Atom) -> list[fmpq_mpoly]:
        """From the constant one up."""
        at, found = self.places[atom], []
        while not value.is_zero():
            found.append(value.subs({at: 0}))
            value = (value - found[-1]) / self.context.gen(at)
        return found


def eliminate(term: Term, equations: Sequence[tuple[Atom, Term]]) -> tuple[Term, list[Term]]:
    """A remainder, and the leading coefficients that were used.

    Each equation is an atom and a polynomial that is 0. Factors that the remainder shares with a leading coefficient
    are dropped, which keeps it small: if what is left is 0, so is the whole.
    """
    ring = Ring(term, *(polynomial for _, polynomial in equations))
    value, leads = ring.cleared(term), []
    for atom, equation in equations:
        require(atom in equation.atoms, "an equation does not hold the atom that it is to remove")
        *lower, lead = ring.coefficients(ring.cleared(equation), atom)
        rest = ring.coefficients(value, atom)
        if len(rest) <= len(lower):
            continue
        while len(rest) > len(lower):
            top = rest.pop()
            rest = [lead * c for c in rest]
            for at, c in enumerate(lower, len(rest) - len(lower)):
                rest[at] -= top * c
        value = sum((c * ring.context.gen(ring.places[atom]) ** e for e, c in enumerate(rest)), 0 * lead)
        while not value.is_zero() and not (common := value.gcd(lead)).is_constant():
            value = value / common
        leads.append(ring.term(lead))
    return ring.term(value), leads
