"""Shows that a polynomial in known series is 0, by the rule `system`.

For tan' = 1 + tan^2, with T the known series on the left: T cos - sin starts at 0, and its derivative is T times
itself. So it is 0.
"""

from collections.abc import Sequence

from verify.kernel.arithmetic import inverse
from verify.kernel.calculus import coefficient, derivative, elementary, holds, regular
from verify.kernel.conditions import equal, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Term, letter, mapped, product, separated, subterms, total
from verify.prover.power_series.equations import (
    algebraic_atoms,
    by_algebra,
    chained,
    is_plainly_zero,
    proved,
    unchanged,
)
from verify.prover.power_series.expansion import lowest_power, mapped_by, without_poles
from verify.prover.power_series.ideals import Cofactors, Invariant, invariant
from verify.prover.power_series.normal import known_as, normal, normal_atom, obstacle, under_derivatives
from verify.prover.power_series.scalars import Field, Scalar
from verify.prover.power_series.systems import Polynomial, System
from verify.prover.tactics import uniqueness
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.notation import brief

MOST_FUNCTIONS = 150
MOST_SHOWN = 4
Row = Sequence[tuple[Term, int, Atom | None]]


def _starts_at_zero(context: Context, t: Atom, term: Term) -> list[Theorem]:
    """That the term is regular, and that its start is 0."""
    try:
        first = mapped_by(context, term, t)
    except GaveUp:
        first = unchanged(coefficient(t, ZERO, term))
    value = normal(context, first.right)
    if is_plainly_zero(context, value.right):
        zero = by_algebra(context, first.left, [first.times(), value.times()])
    else:
        zero = chained(context, first, value, proved(context, value.right, ZERO)).theorem
    return [context.prove(regular(t, term)), zero]


def by_system(
    context: Context, t: Atom, unknowns: Sequence[Term], rows: Sequence[Row], slopes: Sequence[Theorem]
) -> list[Theorem]:
    """That each unknown is 0, given the theorems that its derivative is the combination in its row."""
    starts = [theorem for unknown in unknowns for theorem in _starts_at_zero(context, t, unknown)]
    factors = [context.prove(regular(t, factor)) for row in rows for factor, _, _ in row if holds(factor, t)]
    whole = apply(context, uniqueness.system(t, unknowns, rows), *starts, *slopes, *factors)
    return [context.conclude(is_zero(unknown), whole) for unknown in unknowns]


class Translation:
    """The series that a term holds, and those in their slopes, as a `System`."""

    def __init__(self, context: Context, t: Atom, term: Term) -> None:
        self.context, self.t = context, t
        slopes: dict[Atom, Term] = {}
        pending = [atom for atom in term.atoms if holds(atom, t)]
        for atom in pending:
            slopes[atom] = self._slope(atom)
            pending += [each for each in slopes[atom].atoms if holds(each, t) and each not in pending]
            if len(pending) > MOST_FUNCTIONS:
                raise GaveUp("the series obey no finite system of differential equations that was found")
        self.functions = sorted(pending, key=lambda atom: (atom is not t, atom.operation != "elementary"))
        starts = [normal(context, coefficient(t, ZERO, atom)).right for atom in self.functions]
        scalars = {atom for each in (term, *starts, *slopes.values()) for atom in each.atoms if not holds(atom, t)}
        self.independent = all(a.operation in ("letter", "inverse", "root") for a in subterms(*scalars))
        present = scalars.union(*(atom.parts[0].atoms for atom in algebraic_atoms(scalars)))
        cosines = (atom for atom in sorted(present) if atom.operation == "elementary" and atom.label == "cos")
        pairs = ((atom, elementary("sin", atom.parts[0]).atoms[0]) for atom in cosines)
        self.circles = [(cosine, sine) for cosine, sine in pairs if sine in present]
        """Each cosine among the scalars whose sine is there too, with that."""
        self.field = Field(context.search, sorted(scalars), self.circles)
        polynomials = [self.polynomial(slopes[atom]) for atom in self.functions]
        self.system = System(self.field, list(map(self.field.of, starts)), polynomials)

    def _is_known(self, atom: Atom) -> bool:
        series, count = under_derivatives(self.t, atom)
        if atom.operation == "if" and holds(atom, self.t):
            return False
        return count < (known.order if (known := known_as(self.context, series)) else 1)

    def _slope(self, atom: Atom) -> Term:
        slope = normal(self.context, derivative(self.t, atom)).right
        unknown = not all(map(self._is_known, slope.atoms))
        if unknown or lowest_power(self.t, slope) < 0 or not self.context.attempt(regular(self.t, atom)):
            reason = obstacle(self.context, atom) or obstacle(self.context, derivative(self.t, atom).atoms[0])
            raise reason or GaveUp(f"no differential equation without a pole was found for {brief(atom, 80)}")
        return slope

    def polynomial(self, term: Term) -> Polynomial:
        result = {}
        for factor, monomial in separated(term, lambda atom: holds(atom, self.t)):
            places = (self.functions.index(atom) for m in monomial.monomials for atom, e in m for _ in range(e))
            if value := self.field.of(factor):
                result[tuple(sorted(places))] = value
        return result

    def term(self, polynomial: Polynomial, scale: Scalar) -> Term:
        """The multiple of the polynomial, with one denominator."""
        values = {monomial: c * scale for monomial, c in polynomial.items()}
        common, ring = self.field.denominator(values.values()), self.field.ring
        parts = (ring.term((c * common).top) * product(self.functions[f] for f in m) for m, c in values.items())
        return total(parts) * inverse(ring.term(common.top))


def polynomial_identity(context: Context, t: Atom, term: Term) -> Theorem:
    """The term is in normal form, and has no negative power of t."""
    translation = Translation(context, t, term)
    found = invariant(translation.system, translation.polynomial(term), translation.independent)
    return _checked(translation, term, found)


def without_singular(context: Context, t: Atom, term: Term) -> Theorem | None:
    """For a L + b, where L' = u L + v has poles that cancel: L + b / a is 0 if it starts at 0 and obeys y' = u y."""
    for atom in (atom for atom in term.atoms if atom.operation in ("elementary", "antiderivative", "power", "root")):
        own = normal(context, derivative(t, atom)).right
        tamed = without_poles(context, t, own).right
        if lowest_power(t, tamed) >= 0 or not (parts := linear_in(term, atom)) or not (rate := linear_in(own, atom)):
            continue
        unknown = atom + parts[1] * inverse(parts[0])
        if atom not in subterms(*parts, *rate):
            slope = proved(context, derivative(t, unknown), rate[0] * unknown).theorem
            (zero,) = by_system(context, t, [unknown], [[(rate[0], 0, None)]], [slope])
            return by_algebra(context, term, [(parts[0], unknown, zero)])
    return None


def _checked(translation: Translation, term: Term, found: Invariant) -> Theorem:
    context, t, field = translation.context, translation.t, translation.field
    scales = [field.denominator(member.values()) for member in found.basis]
    unknowns = [translation.term(member, scale) for member, scale in zip(found.basis, scales, strict=True)]
    circles = [(c, context.prove(equal(c * c + s * s, 1))) for c, s in translation.circles]

    def row(cofactors: Cofactors, scale: Scalar) -> Row:
        return [(translation.term(c, scale * scales[at].inverse()), at, None) for at, c in cofactors.items()]

    def slope(unknown: Term, combination: Row) -> Theorem:
        whole = derivative(t, unknown)
        difference = whole - total(factor * unknowns[at] for factor, at, _ in combination)
        equations = [normal_atom(context, atom) for atom in whole.atoms]
        return by_algebra(context, difference, (), equations, lambda atom: holds(atom, t), circles)

    rows = [row(cofactors, scale) for cofactors, scale in zip(found.derivatives, scales, strict=True)]
    zeros = by_system(context, t, unknowns, rows, list(map(slope, unknowns, rows)))
    multiples = [(factor, unknowns[at], zeros[at]) for factor, at, _ in row(found.target, field.one)]
    theorem = by_algebra(context, term, multiples, (), lambda atom: holds(atom, t), circles)
    return context.search.noted(theorem, *_account(translation, unknowns))


def _account(translation: Translation, unknowns: Sequence[Term]) -> list[Line]:
    t, system, one = translation.t, translation.system, translation.field.one
    functions = [(at, atom) for at, atom in enumerate(translation.functions) if atom is not t]
    names = {atom: letter(f"f{place}", 0) for place, (_, atom) in enumerate(functions, 1)}

    def named(term: Term) -> Term:
        return mapped(term, lambda atom: names.get(atom, atom))

    def listed(items: Sequence[Line]) -> Line:
        shown = [piece for item in items[:MOST_SHOWN] for piece in ("; ", *item)][1:]
        return [*shown, f"; and {len(items) - MOST_SHOWN} more." if len(items) > MOST_SHOWN else "."]

    slopes: list[Line] = [
        [names[atom], " has the derivative ", named(translation.term(system.slopes[at], one))] for at, atom in functions
    ]
    return [
        ["Both sides are written in these series in ", t, ": ", *listed([[(names[atom], atom)] for atom in names])],
        listed(slopes),
        [
            "These start at 0, and their derivatives are combinations of them, so they are 0: ",
            *listed([[named(each)] for each in unknowns]),
        ],
    ]
