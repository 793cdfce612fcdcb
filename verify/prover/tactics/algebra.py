"""Factors, quotients and linear relations of terms, taken as polynomials in their atoms."""

import random
from collections.abc import Callable, Mapping, Sequence
from functools import reduce

from flint import fmpq, fmpq_mpoly, nmod_mat

from verify.kernel.terms import ONE, Atom, Sort, Term, mapped, monomial_term, subterms, total
from verify.prover.tactics.context import Search
from verify.prover.tactics.polynomials import Ring

HALF = ONE / 2
PRIME = 2**61 - 1
Row = dict[int, fmpq_mpoly]


def integers_of(*terms: Term) -> list[Atom]:
    """The integer variables, by name."""
    return sorted({v for term in terms for v in term.variables if v.sort is Sort.INTEGER}, key=lambda v: str(v.label))


def replacing(term: Term, variables: Mapping[Atom, Term]) -> Term:
    """With variables, or other terms, in the places of some atoms, at any depth."""

    def image(atom: Atom) -> Term:
        if atom in variables or not any(part in variables for part in subterms(atom)):
            return variables.get(atom, atom)
        return atom.remade(mapped(part, image) for part in atom.parts)

    return mapped(term, image)


def clearing(term: Term) -> Term:
    """The product of units by which `Ring.cleared` multiplies the term."""
    least: dict[Atom, int] = {}
    for monomial in term.monomials:
        for atom, e in monomial:
            least[atom] = max(least.get(atom, 0), -e)
    return monomial_term((atom, least[atom]) for atom in sorted(least) if least[atom])


def factors(term: Term) -> list[tuple[Term, int]]:
    """The irreducible factors with their multiplicities, less the number and the units in front."""
    ring = Ring(term)
    found = [(ring.term(factor), int(e)) for factor, e in ring.cleared(term).factor()[1]]
    return [(factor, e) for factor, e in found if not (isinstance(factor, Atom) and factor.is_unit)]


def exact_quotient(term: Term, divisor: Term) -> Term:
    ring = Ring(term, divisor)
    ((monomial, _),) = clearing(term).ordered
    units = clearing(divisor) * monomial_term((atom, -e) for atom, e in monomial)
    shift = monomial_term((atom, 64) for atom in divisor.atoms if atom.is_unit)
    back = monomial_term((atom, -64) for atom in divisor.atoms if atom.is_unit)
    return ring.term(ring.cleared(term) * ring.cleared(shift) / ring.cleared(divisor)) * units * back


def degree(term: Term, atom: Atom) -> int:
    return max((e for monomial in term.monomials for each, e in monomial if each is atom), default=0)


def linear_in(term: Term, atom: Atom) -> tuple[Term, Term] | None:
    """The slope and the rest, if the term is linear in the atom and holds it nowhere inside another."""
    slope: list[Term] = []
    rest: list[Term] = []
    for monomial, c in term.ordered:
        others = tuple(pair for pair in monomial if pair[0] is not atom)
        if dict(monomial).get(atom, 1) != 1 or any(atom in other.variables for other, _ in others):
            return None
        (rest if others == monomial else slope).append(monomial_term(others, c))
    return total(slope), total(rest)


def lcm(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    """It is monic, or constant factors would double in length each time that one is taken of another."""
    whole = first * (second / first.gcd(second))
    return whole / whole.leading_coefficient()


def relations(
    search: Search, ring: Ring, columns: Sequence[fmpq_mpoly], is_scalar: Callable[[Atom], bool], wanted: int
) -> dict[int, Row]:
    """For each column from `wanted` on that depends on those before it: multipliers with which they add up to 0.

    The multipliers are polynomials in the scalar atoms. Which columns and equations matter is found modulo a prime,
    at random values of the scalars, so that the exact elimination has no more than it needs.
    """
    scalar = [is_scalar(atom) for atom in ring.atoms] or [True]
    entries: dict[tuple[int, ...], dict[int, dict[tuple[int, ...], fmpq]]] = {}
    for at, column in enumerate(columns):
        search.spend(1 + len(column) // 6)
        for exponents, c in column.terms():
            shape = tuple([0 if kept else e for e, kept in zip(exponents, scalar, strict=True)])
            power = tuple([e if kept else 0 for e, kept in zip(exponents, scalar, strict=True)])
            entries.setdefault(shape, {}).setdefault(at, {})[power] = c
    rows = [{at: ring.context.from_dict(entry) for at, entry in row.items()} for row in entries.values()]
    chance = random.Random(0)
    point = [chance.randrange(1000, 100_000) for _ in scalar]
    rows.sort(key=lambda row: sum(map(len, row.values())))
    numbers = [{at: _residue(entry(*point)) for at, entry in row.items()} for row in rows]
    pivots, supports = _dependencies(numbers, range(len(columns)))
    supports = {at: support for at, support in supports.items() if at >= wanted}
    needed = sorted({at for support in supports.values() for at in support})
    transposed = [{place: row[at] for place, row in enumerate(numbers) if at in row} for at in needed]
    chosen = _dependencies(transposed, range(len(rows)))[0] if needed else []
    kept = {*needed, *supports}
    solved = _eliminated(search, [{at: e for at, e in rows[place].items() if at in kept} for place in chosen], needed)
    return {at: _null_vector(solved, at, ring.context.constant(1)) for at in supports if at not in pivots}


def _residue(value: fmpq) -> int:
    return int(value.p) * pow(int(value.q), -1, PRIME) % PRIME


def _dependencies(rows: Sequence[Mapping[int, int]], columns: range) -> tuple[list[int], dict[int, list[int]]]:
    """The columns that do not depend on earlier ones, and for each other column those of them that it needs."""
    matrix = nmod_mat(len(rows) + 1, len(columns), PRIME)
    for place, row in enumerate(rows):
        for at, value in row.items():
            matrix[place, at] = value
    reduced, rank = matrix.rref()
    pivots: list[int] = []
    supports = {}
    for at in columns:
        if len(pivots) < rank and reduced[len(pivots), at] != 0:
            pivots.append(at)
        else:
            supports[at] = [pivot for place, pivot in enumerate(pivots) if reduced[place, at] != 0]
    return pivots, supports


def _eliminated(search: Search, rows: list[Row], pivots: Sequence[int]) -> dict[int, Row]:
    """For each pivot, a row in which it is the only one. The smallest rows go first, to keep the entries small."""
    solved: dict[int, Row] = {}
    waiting = set(pivots)
    while waiting:
        options = (
            (len(row[at]) * len(row), at, place) for place, row in enumerate(rows) for at in row if at in waiting
        )
        _, pivot, place = min(options)
        waiting.remove(pivot)
        chosen = rows.pop(place)
        rows = [_without(search, row, pivot, chosen) for row in rows]
        solved = {at: _without(search, row, pivot, chosen) for at, row in solved.items()} | {pivot: chosen}
    return solved


def _without(search: Search, row: Row, pivot: int, other: Row) -> Row:
    if pivot not in row:
        return row
    common = row[pivot].gcd(other[pivot])
    own, theirs = other[pivot] / common, row[pivot] / common
    size = len(own) * sum(map(len, row.values())) + len(theirs) * sum(map(len, other.values()))
    search.spend(1 + len(row) // 4 + size // 300)
    entries = {at: own * row.get(at, 0) - theirs * other.get(at, 0) for at in {*row, *other}}
    return _primitive({at: entry for at, entry in sorted(entries.items()) if not entry.is_zero()})


def _primitive(row: Row) -> Row:
    common = reduce(lambda a, b: a if a.is_constant() else a.gcd(b), sorted(row.values(), key=len)) if row else None
    if common is None:
        return row
    common = common if not common.is_constant() else min(row.values(), key=len).leading_coefficient()
    return {at: entry / common for at, entry in row.items()}


def _null_vector(solved: Mapping[int, Row], free: int, one: fmpq_mpoly) -> Row:
    rows = {at: _primitive({at: row[at], free: row[free]}) for at, row in solved.items() if free in row}
    scale = reduce(lcm, (row[at] for at, row in rows.items()), one)
    return {free: scale} | {at: -row[free] * (scale / row[at]) for at, row in rows.items()}
