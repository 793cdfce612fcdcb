"""A series inherits from its differential equations what its formula does not show.

No rule carries a substitution into an integral. But the integral of exp((x + y) t) solves F' = E, E' = (x + y) E, and
so is Gen(f) for the grammar f -> 1 + e, e -> (x + y) (1 + e), at f = e = 0. That plainly admits y = x.

Likewise U = (x - y exp((x - y) t)) / (x - y) has no pole in x, as it solves U'' = (x - y) U' and starts as 1 - y t.
"""

from collections.abc import Callable

from verify.kernel.arithmetic import inverse
from verify.kernel.calculus import coefficient, derivative, holds, outward, substituted
from verify.kernel.terms import ONE, ZERO, Atom, Term, letter, mapped, product, separated, subterms, total
from verify.prover.power_series.equations import Equation, fraction, inside, proved
from verify.prover.power_series.grammars import derivation
from verify.prover.power_series.identities import Translation
from verify.prover.power_series.normal import normal, settled
from verify.prover.power_series.scalars import Field, lowest_terms
from verify.prover.power_series.solutions import solve, unknown
from verify.prover.tactics.algebra import relations
from verify.prover.tactics.context import Context, GaveUp

HIGHEST_ORDER = 6


def as_generated(context: Context, t: Atom, series: Atom) -> Equation:
    """A known series as its start plus a Gen, in which only letters inside all those of the claim are replaced."""
    functions = Translation(context, t, series).functions
    letters = {f: letter(f"g{at}", 0) for at, f in enumerate(functions)}
    starts = {f: normal(context, coefficient(t, ZERO, f)).right for f in functions}

    def rule(f: Atom) -> Term:
        slope = normal(context, derivative(t, f)).right
        return mapped(slope, lambda atom: starts[atom] + letters[atom] if atom in letters else atom)

    gen = derivation(context, [(letters[f], rule(f)) for f in functions]).egf(t, letters[series]).whole
    replaced = outward(total(letters.values()))
    value = substituted(gen, replaced[-1], *(part for x in replaced for part in (x, ZERO)))
    return proved(context, series, starts[series] + value)


def linear_relation(
    context: Context, t: Atom, term: Term, is_scalar: Callable[[Atom], bool]
) -> list[tuple[Term, Equation]]:
    """The term and its derivatives in normal form, each with a polynomial in the scalars. So they add up to 0."""
    derivatives = [normal(context, term)]
    for _ in range(HIGHEST_ORDER):
        derivatives.append(settled(context, inside(context, lambda f: derivative(t, f), derivatives[-1])))
        values = [each.right for each in derivatives]
        field = Field(context.search, sorted({atom for value in values for atom in value.atoms}))
        quotients = list(map(field.of, values))
        common = field.denominator(quotients)
        tops = [(quotient * common).top for quotient in quotients]
        if row := relations(context.search, field.ring, tops, is_scalar, len(tops) - 1).get(len(tops) - 1):
            return [(field.ring.term(row[at]) if at in row else ZERO, each) for at, each in enumerate(derivatives)]
    raise GaveUp("no linear differential equation was found for the difference of the sides")


def _as_solution(context: Context, t: Atom, term: Term) -> tuple[Term, Term]:
    """The first coefficient of the term, and the term over that, from a linear equation with constant coefficients."""
    if not holds(term, t):
        return term, ONE
    *lower, (lead, _) = linear_relation(context, t, term, lambda atom: atom.operation == "letter" and atom is not t)
    starts = [lowest_terms(context, normal(context, coefficient(t, ZERO, each.right)).right) for _, each in lower]
    first = next((start for start in starts if start != ZERO), ONE)
    last = -total(lowest_terms(context, c * inverse(lead)) * unknown(at) for at, (c, _) in enumerate(lower))
    slopes = [*map(unknown, range(1, len(lower))), last]
    return first, solve(context, t, [lowest_terms(context, start * inverse(first)) for start in starts], slopes)[0]


def _is_exponential(term: Term) -> bool:
    if isinstance(term, Atom) and term.operation == "inverse":
        return _is_exponential(term.parts[0])
    return isinstance(term, Atom) and term.operation == "elementary" and term.label == "exp"


def is_of_exponentials(t: Atom, term: Term) -> bool:
    """Whether the term is a quotient of exponential polynomials in t, and more than one of polynomials."""
    moving = [atom for atom in subterms(term) if holds(atom, t) and atom is not t and atom.operation != "inverse"]
    return bool(moving) and all(atom.label in ("exp", "sin", "cos") for atom in moving)


def as_solutions(context: Context, t: Atom, term: Term) -> Equation:
    """Such a quotient, with the factors cancelled that all its coefficients of t share."""
    parts = fraction(context, term, _is_exponential)
    # An exponential that is a whole side may be all that keeps the other from being even in a root.
    alone = [pairs[0][1] for part in parts if len(pairs := list(separated(part, _is_exponential))) == 1]
    (a, top), (b, bottom) = (_as_solution(context, t, part * inverse(product(alone[:1]))) for part in parts)
    return proved(context, term, lowest_terms(context, a * inverse(b)) * top * inverse(bottom))
