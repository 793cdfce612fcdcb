"""Guesses a linear recurrence from the first values of a sequence. Whoever uses the guess has to prove it.

From the Eulerian polynomials 1, 1 + z, 1 + 4z + z^2, ... comes P(n) = (1 + (n - 1) z) P(n - 1) + (1 - z) z P'(n - 1).
The operator z d/dz, here called theta, multiplies the coefficient of z^k by k. So that is a triangle's recurrence too.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from verify.kernel.arithmetic import power
from verify.kernel.calculus import derivative
from verify.kernel.conditions import leading
from verify.kernel.terms import ONE, ZERO, Atom, Term, letter, mapped, number, substitute, total
from verify.prover.generating.tables import Table
from verify.prover.induction.telescoping import is_scalar
from verify.prover.tactics.algebra import clearing, relations
from verify.prover.tactics.context import Exhausted, Search
from verify.prover.tactics.notation import brief
from verify.prover.tactics.polynomials import Ring

PLACE = letter("the place", -1)
"""Its powers keep the equations for different n apart."""
SKIPPED, SPARE = 2, 1
"""The first equations are left out, since they are often exceptions. Some more than the unknowns are taken."""


@dataclass(frozen=True)
class Form:
    """How far back a recurrence reaches, its degree in n and theta together, and that in theta alone."""

    order: int
    degree: int
    thetas: int = 0

    @property
    def unknowns(self) -> list[tuple[int, int, int]]:
        """Each step back, power of theta and power of n. Those of the newest term come last."""
        places = [(i, b) for i in range(1, self.order + 1) for b in range(self.thetas + 1)] + [(0, 0)]
        return [(i, b, a) for i, b in places for a in range(self.degree + 1 - b)]


PLAIN = [Form(1, 2), Form(2, 1), Form(2, 2), Form(1, 4), Form(3, 1), Form(2, 4), Form(4, 2), Form(3, 4)]
WITH_THETA = [Form(1, 1, 1), Form(2, 2), Form(1, 2, 2), Form(2, 1, 1)]


def theta(z: Atom | None, term: Term, times: int) -> Term:
    for _ in range(times if z else 0):
        term = z * derivative(z, term) if z else term
    return term


@dataclass(frozen=True)
class Recurrence:
    """For n >= start, the sum of weights[i, b] theta^b P(n - i) is 0. The weight of P(n) is not 0 there."""

    n: Atom
    z: Atom | None
    weights: Mapping[tuple[int, int], Term]
    start: int

    @property
    def lead(self) -> Term:
        return self.weights[0, 0]

    @property
    def order(self) -> int:
        return max(i for i, _ in self.weights)

    def at(self, n: Term, earlier: Callable[[int], Term]) -> Term:
        pairs = self.weights.items()
        return total(substitute(weight, {self.n: n}) * theta(self.z, earlier(i), b) for (i, b), weight in pairs)

    def of(self, term: Term) -> Term:
        return self.at(self.n, lambda i: substitute(term, {self.n: self.n - i}))


def guessed(table: Table, forms: Sequence[Form], z: Atom | None = None) -> Recurrence | None:
    try:
        return _first_that_fits(table, forms, z)
    except Exhausted:
        raise Exhausted(f"no recurrence was found for {brief(table.term, 80)} within the limit of the search") from None


def _first_that_fits(table: Table, forms: Sequence[Form], z: Atom | None) -> Recurrence | None:
    for form in forms:
        if (weights := _weights(table, form, z)) is not None:
            general = Recurrence(table.n, z, weights, 0)
            start, end = (each := _indices(table, form)).start, each.stop
            if not all(_holds(table, general, n) for n in (end, end + 1)):
                continue
            while start > table.low + general.order and _holds(table, general, start - 1):
                start -= 1
            roots = [n for n in range(start, start + 10) if substitute(general.lead, {table.n: number(n)}) == ZERO]
            return Recurrence(table.n, z, weights, max(roots, default=start - 1) + 1)
    return None


def _indices(table: Table, form: Form) -> range:
    first = table.low + form.order + SKIPPED
    return range(first, first + len(form.unknowns) + SPARE)


def _holds(table: Table, recurrence: Recurrence, n: int) -> bool:
    return recurrence.at(number(n), lambda i: table[n - i]) == ZERO


def _weights(table: Table, form: Form, z: Atom | None) -> dict[tuple[int, int], Term] | None:
    unknowns, indices = form.unknowns, _indices(table, form)
    values = {(i, b): [theta(z, table[n - i], b) for n in indices] for i, b, a in unknowns if not a}
    found: dict[int, Term] | None = None
    # Numbers for the letters tell cheaply that there is no such recurrence.
    for image in (_at_a_point, lambda atom: atom):
        rows = {place: [mapped(each, image) for each in column] for place, column in values.items()}
        columns = [[each * n**a for n, each in zip(indices, rows[i, b], strict=True)] for i, b, a in unknowns]
        if not (found := dependence(table.context.search, columns, len(unknowns) - form.degree - 1)):
            return None
    weights: dict[tuple[int, int], Term] = {}
    for at, entry in (found or {}).items():
        i, b, a = unknowns[at]
        weights[i, b] = weights.get((i, b), ZERO) + entry * power(table.n, a)
    scale = number(1 / leading(weights.get((0, 0), ONE)))
    return {place: weight * scale for place, weight in weights.items()}


def dependence(search: Search, columns: Sequence[Sequence[Term]], first: int) -> dict[int, Term] | None:
    """Polynomials with which the columns add up to 0, ending as early as they can at or after `first`."""
    search.spend(sum(len(each.monomials) for column in columns for each in column) // 4)
    packed = [total(each * power(PLACE, at) for at, each in enumerate(column)) for column in columns]
    whole = total(each * power(PLACE, at * len(columns[0])) for at, each in enumerate(packed))
    ring, units = Ring(whole, PLACE), clearing(whole)
    cleared = [ring.cleared(each * units) for each in packed]
    for last in range(first, len(columns)):
        if found := relations(search, ring, cleared[: last + 1], _is_scalar, last):
            return {at: ring.term(entry) for at, entry in found[last].items()}
    return None


def _at_a_point(atom: Atom) -> Term:
    return number(int(atom.digest[:3], 16) + 2) if atom.operation in ("letter", "variable") else atom


def _is_scalar(atom: Atom) -> bool:
    return atom is not PLACE and is_scalar(atom)
