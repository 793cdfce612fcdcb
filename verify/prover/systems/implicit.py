"""Solves a polynomial equation between a series and its derivatives for the highest of them."""

from collections.abc import Sequence

from verify.algebra.rational import divide
from verify.prover.refusal import Refusal
from verify.prover.systems.functions import TIME, Function, Poly, closure
from verify.prover.systems.quotient import Quotient


def solved(equation: Poly, jets: Sequence[Function]) -> Quotient:
    """The series `jets[0]`, given that the equation is 0. Each of the jets is the derivative of the one before."""
    for _ in range(2):
        common = min((monomial.count(TIME) for monomial in equation.terms), default=0)
        equation = Poly({monomial[common:]: c for monomial, c in equation.terms.items()})
        order = max((at for at, jet in enumerate(jets) if jet in equation.functions()), default=len(jets))
        if order >= len(jets) - 2:
            break
        top = jets[order]
        if any(monomial.count(top) > 1 for monomial in equation.terms):
            equation = equation.derivative()
            continue
        factor = Poly(
            {tuple(f for f in monomial if f is not top): c for monomial, c in equation.terms.items() if top in monomial}
        )
        rest = Poly({monomial: c for monomial, c in equation.terms.items() if top not in monomial})
        if order:
            jets[order - 1].slope = Poly({})
        if set(jets[order:]) & set(closure([factor, rest])):
            break
        if order == 0:
            return Quotient(-rest) / Quotient(factor)
        if factor.at_start() == 0:
            break
        reciprocal = Function(divide(1, factor.at_start()))
        jets[order - 1].slope = -rest * (reciprocal.start if factor.constant() is not None else reciprocal.poly)
        reciprocal.slope = -factor.derivative() * reciprocal.poly**2
        for jet in jets[:order]:
            jet.solved()
        return Quotient(jets[0].poly)
    raise Refusal("a recurrence gives a differential equation that is singular at 0")
