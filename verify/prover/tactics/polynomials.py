"""Terms as FLINT's polynomials, which can be taken apart by the powers of one atom."""

from flint import fmpq_mpoly

from verify.kernel import solver
from verify.kernel.terms import Atom, Term


class Ring(solver.Ring):
    def __init__(self, *terms: Term) -> None:
        super().__init__(*terms)
        self.places = {atom: at for at, atom in enumerate(self.atoms)}

    def cleared(self, term: Term) -> fmpq_mpoly:
        """The term may be any whose atoms the ring has."""
        for atom in term.atoms:
            if atom not in self.places:
                raise KeyError(atom)
        return super().cleared(term)

    def coefficients(self, value: fmpq_mpoly, atom: Atom) -> list[fmpq_mpoly]:
        """From the constant one up."""
        at, found = self.places[atom], []
        while not value.is_zero():
            found.append(value.subs({at: 0}))
            value = (value - found[-1]) / self.context.gen(at)
        return found
