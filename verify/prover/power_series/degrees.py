"""What a substitution needs of a sum to infinity that has finitely many terms.

To put 2 for x in the sum of binomial(n, k) x^k y^(n - k), its powers of x must come to an end. They do at n, since
the sum ends there. And the sum must not count as a series in y, whose powers fall. So y is ranked inside x.
"""

from collections.abc import Iterator

from verify.kernel.calculus import coefficient, outward
from verify.kernel.conditions import at_most, less
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, substitute, subterms
from verify.prover.power_series.equations import chained, inside, proved
from verify.prover.power_series.expansion import exponents
from verify.prover.power_series.summation import last_term
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context


def falling_letters(*terms: Term) -> Iterator[str]:
    """Those that lie beyond a substitution, and whose powers do not grow along an infinite sum inside it."""
    for atom in (atom for atom in subterms(*terms) if atom.operation == "substituted"):
        for whole in (each for each in subterms(atom.parts[0]) if each.operation == "series"):
            n, body = whole.parts[0].atoms[0], whole.parts[1]
            for x in reversed(outward(whole, atom.parts[1])):
                slopes = [(linear_in(e, n) or (n, n))[0].whole for e in exponents(x, body)]
                if not all(slope is not None and slope < 0 for slope in slopes):
                    break
                yield str(x.label)


def has_degree(context: Context, goal: Condition) -> Theorem | None:
    match goal:
        case Atom("not", (Atom("all", (_, Atom("not", (Atom("all") as bounded,)))) as universal,)):
            for atom in subterms(bounded):
                match atom:
                    case Atom("coefficient", (Atom() as x, _, Atom("series") as whole)):
                        if (found := _degree(context, x, whole)) is not None:
                            return context.conclude(goal, found[1], infer.specialize(universal, [found[0]]))
    return None


def _degree(context: Context, x: Atom, whole: Atom) -> tuple[Term, Theorem] | None:
    """A bound, and that the later coefficients are 0."""
    if (found := last_term(context, whole)) is None:
        return None
    (last, finite), k, j = found, context.fresh("k", whole), context.fresh("j", whole)
    powers, within = exponents(x, whole.at(j)), context.assuming(at_most(0, j, last))
    options = (substitute(e, {j: end}) for e in powers for end in (last, ZERO))
    if (degree := next((d for d in options if all(within.entails(at_most(e, d)) for e in powers)), None)) is None:
        return None
    beyond, body = context.assuming(less(degree, k)), coefficient(x, k, whole.at(j))
    zero = each_term(beyond, "sum", j, (ZERO, last), lambda here: proved(here, body, ZERO))
    each = chained(beyond, inside(beyond, lambda f: coefficient(x, k, f), finite), zero)
    return degree, infer.generalize(k, each.theorem, [less(degree, k)])
