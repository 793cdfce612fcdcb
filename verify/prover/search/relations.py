"""Guesses polynomial relations between a system's functions from their Taylor coefficients.

Monomials are taken in increasing order, and one that depends on those before it leads a relation, as in
the algorithm of Buchberger and Moeller. The dependence is found modulo a prime and then solved for exactly.
"""

from collections.abc import Iterator

from flint import nmod_mat

from verify.algebra.rational import Scalar
from verify.prover.search.field import Element, Exhausted, Meter
from verify.prover.search.modular import Sample
from verify.prover.systems.functions import Monomial, Poly

MAX_MONOMIALS = 700
SPARE_COEFFICIENTS = 25


def _in_order(monomial: Monomial) -> tuple[int, ...]:
    """Within one degree, the reverse lexicographic order in which older functions are smaller."""
    return tuple(function.age for function in monomial)


def by_degree(sample: Sample, meter: Meter) -> Iterator[list[Poly]]:
    """The new relations of degree 1, then 2, and so on."""
    standard: list[Monomial] = [()]
    layer: list[Monomial] = [()]
    while True:
        known = set(standard)
        larger = {tuple(sorted((*monomial, function))) for monomial in layer for function in sample.functions}
        layer = sorted((m for m in larger if all(m[:at] + m[at + 1 :] in known for at in range(len(m)))), key=_in_order)
        columns = standard + layer
        if not layer or len(columns) > MAX_MONOMIALS:
            return
        # Series that are all even, say, fill only some rows, so there are twice as many as columns.
        count = 2 * len(columns) + SPARE_COEFFICIENTS
        sample.extend(count)
        vectors = [sample.coefficients(monomial, min(count, sample.order)) for monomial in columns]
        reduced, rank = nmod_mat(vectors, sample.prime).transpose().rref()
        rows = [[int(reduced[r, at]) for at in range(len(columns))] for r in range(rank)]
        pivots = [next(at for at, value in enumerate(row) if value) for row in rows]
        found = []
        for at in sorted(set(range(len(standard), len(columns))) - set(pivots)):
            support = [pivot for pivot, row in zip(pivots, rows, strict=True) if row[at]]
            try:
                found.append(
                    _exactly(
                        columns[at], [columns[p] for p in support], [vectors[p] for p in support], sample.prime, meter
                    )
                )
            except Exhausted:
                break
        standard = [columns[pivot] for pivot in pivots]
        layer = [monomial for monomial in layer if monomial in set(standard)]
        yield found


def _exactly(leader: Monomial, support: list[Monomial], vectors: list[list[int]], prime: int, meter: Meter) -> Poly:
    """Solve for the relation on the first powers at which the supporting series are independent."""
    if not support:
        return Poly({leader: 1})
    reduced, rank = nmod_mat(vectors, prime).rref()
    powers = [next(n for n in range(reduced.ncols()) if reduced[r, n] != 0) for r in range(rank)]
    meter.spend(max(powers) ** 3 * len(support))
    series = [Poly({monomial: 1}).series() for monomial in (*support, leader)]
    rows = [[Element(each[n], meter) for each in series] for n in powers]
    solved: list[tuple[int, list[Element]]] = []
    for row in rows:
        for at, pivot_row in solved:
            if row[at]:
                row = [a - row[at] * b if b else a for a, b in zip(row, pivot_row, strict=True)]
        at = next(at for at, value in enumerate(row) if value)
        solved.append((at, [value / row[at] if value else value for value in row]))
    values: dict[int, Scalar] = {}
    for at, row in reversed(solved):
        values[at] = sum((-row[later] * value for later, value in values.items() if row[later]), row[-1]).value
    return Poly.collect([(leader, 1), *((support[at], -value) for at, value in values.items())])
