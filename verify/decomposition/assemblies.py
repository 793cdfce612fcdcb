"""The total weight of objects that are assembled from independent pieces: subtrees, blocks, parts and cycles.

In a partition of 1..n, the block of 1 has some size k, and binomial(n - 1, k - 1) choices of its other elements. What
is left is any partition of n - k elements. A forest comes apart in the same way, and a tree is a root above a forest.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import comb, factorial, perm, prod

from verify.algebra.rational import Scalar, power
from verify.decomposition.probes import ARCS, Symbol
from verify.decomposition.summands import NoDecomposition
from verify.decomposition.words import Site, dot
from verify.evaluation.evaluator import Evaluator
from verify.objects import shapes


def of_pieces(evaluator: Evaluator, n: int, piece: Callable[[int], Scalar], labelled: bool) -> Scalar:
    """A set of labelled pieces, or a sequence of unlabelled ones. `piece` gives the total weight for each size."""
    pieces = {k: weight for k in range(1, n + 1) if (weight := piece(k)) != 0}
    totals: list[Scalar] = [1]
    for m in range(1, n + 1):
        firsts = ((k, weight * comb(m - 1, k - 1) if labelled else weight) for k, weight in pieces.items() if k <= m)
        totals.append(dot(evaluator, ((weight, totals[m - k]) for k, weight in firsts)))
    return totals[n]


@cache
def _by_excedances(length: int) -> list[int]:
    """The numbers of cycles with 0, 1, 2, ... arcs up. Put in the largest element, and any arc becomes up and down."""
    if length == 2:
        return [0, 1, 0]
    shorter = [*_by_excedances(length - 1), 0]
    return [ups * shorter[ups] + (length - ups) * shorter[ups - 1] for ups in range(length + 1)]


class Assemblies:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self._weight, self._long_cycles = cache(_weight), cache(self._sum_of_cycles)
        self._degrees: list[Scalar] = []
        self._forests: list[list[Scalar]] = [[1]]
        """By the number of vertices and then of trees, for vertices that have the weights in `_degrees`."""
        self._trees: list[Scalar] = [0]

    def _by_place(self, sites: Sequence[tuple[int, Site]], last: int) -> list[tuple[Site, ...]]:
        found: list[tuple[Site, ...]] = [()] * (last + 1)
        for place, site in sites:
            if len(site.places) > 1:
                raise NoDecomposition("a statistic relates two vertices, or two arcs of a cycle")
            found[place] += (site,)
        return found

    def _alike(self, places: Sequence[tuple[Site, ...]], symbol: Symbol) -> Scalar:
        """The weight of a symbol, which must be the same at all these places."""
        first, *others = [self._weight(sites, symbol) for sites in dict.fromkeys(places)]
        if any(other != first for other in others):
            raise NoDecomposition("a statistic depends on the labels, not only on the shape around each place")
        return first

    def cycles(self, n: int, sites: Sequence[tuple[int, Site]]) -> Callable[[int], Scalar]:
        """The total weight of the arcs in the cycles of each length, on a given set."""
        places = self._by_place(sites, n)
        fixed, swap_up, swap_down, up, down = (
            self._alike(places[1 + (image < 0) : n + (image <= 0)], arc) for arc, (_, image, _) in ARCS.items()
        )
        return lambda k: fixed if k == 1 else swap_up * swap_down if k == 2 else self._long_cycles(k, up, down)

    def _sum_of_cycles(self, length: int, up: Scalar, down: Scalar) -> Scalar:
        counts = enumerate(_by_excedances(length))
        return dot(self.evaluator, ((power(up, ups) * count, power(down, length - ups)) for ups, count in counts))

    def trees(self, shape: shapes.Branching, n: int, sites: Sequence[tuple[int, Site]]) -> Scalar:
        """Vertex v has at most n - v children."""

        def arrangements(degree: int) -> int:
            return perm(shape.slots, degree) if shape.slots else factorial(degree) if shape.plane else 1

        places, most = self._by_place(sites, n), n if shape.bound is None else min(n, shape.bound)
        root = [self._weight(places[0], d) * arrangements(d) for d in range(most + 1)]
        inner = [self._alike(places[1 : n - d + 1], d) * arrangements(d) for d in range(min(most + 1, n))]
        if any(old != new for old, new in zip(self._degrees, inner, strict=False)):
            self._degrees, self._forests, self._trees = [], [[1]], [0]
        self._degrees += inner[len(self._degrees) :]
        for m in range(len(self._forests), n + 1):
            trees = [*self._trees, dot(self.evaluator, zip(self._degrees, self._forests[m - 1], strict=False))]
            self._forests.append(self._forests_on(m, trees, min(m, most)))
            self._trees = trees
        return dot(self.evaluator, zip(root, self._forests[n], strict=False))

    def _forests_on(self, m: int, trees: Sequence[Scalar], most: int) -> list[Scalar]:
        """With 0, 1, ..., `most` trees. Of two trees the smaller is chosen first, and of more the one that holds 1."""
        forests: list[Scalar] = [0, trees[m]]
        if most >= 2:
            choices = ((k, comb(m, k) // (1 + (2 * k == m))) for k in range(1, m // 2 + 1))
            forests.append(dot(self.evaluator, [(trees[k] * ways, trees[m - k]) for k, ways in choices]))
        if most >= 3:
            firsts = [(trees[k] * comb(m - 1, k - 1), self._forests[m - k]) for k in range(1, m - 1)]
            sums = (((a, rest[d]) for a, rest in firsts if d < len(rest)) for d in range(2, most))
            forests += [dot(self.evaluator, pairs) for pairs in sums]
        return forests[: most + 1]


def _weight(sites: tuple[Site, ...], symbol: Symbol) -> Scalar:
    return prod(site.weights[symbol,] for site in sites)
