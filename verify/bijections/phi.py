"""Phi, from permutations of 1..n to increasing trees on 0..n."""

from bisect import bisect_left, insort
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

from verify.objects.values import Tree, Word


@dataclass(frozen=True)
class Step:
    """Step k adds the vertex `i`, leaving a forest with vertices `I` and roots `J`. Step 1 has no U, V or M."""

    i: int
    I: frozenset[int]  # noqa: E741
    J: frozenset[int]
    U: frozenset[int] | None = None
    V: frozenset[int] | None = None
    M: frozenset[int] | None = None


@lru_cache(maxsize=16)
def code(permutation: Word) -> Word:
    """c[i] counts the entries to the right of position i that are smaller than the one there."""
    later: list[int] = []
    counts = []
    for entry in reversed(permutation.entries):
        counts.append(bisect_left(later, entry))
        insort(later, entry)
    return Word(tuple(reversed(counts)))


def split_unused(n: int, vertices: frozenset[int], roots: frozenset[int]) -> tuple[frozenset[int], frozenset[int]]:
    """U and V of (5.4) and (5.5): the unused vertices in alternate gaps between the roots, V in the top gap."""
    j = [n + 1, *sorted(roots, reverse=True), 0]
    unused = frozenset(range(1, n + 1)) - vertices
    U = unused.intersection(chain.from_iterable(map(range, j[2::2], j[1::2])))
    return U, unused - U


@lru_cache(maxsize=16)
def steps(permutation: Word) -> tuple[Step, ...]:
    n = len(permutation.entries)
    if n == 0:
        return ()
    c = (0, *code(permutation).entries)
    first = n - c[1]
    done = [Step(first, frozenset({first}), frozenset({first}))]
    for k in range(2, n + 1):
        before = done[-1]
        U, V = split_unused(n, before.I, before.J)
        M = U if c[k - 2] <= c[k - 1] <= c[k] or c[k - 2] > c[k - 1] > c[k] else V
        rank = c[k] + 1 if c[k - 1] > c[k] else n - k + 1 - c[k]
        i = sorted(M)[rank - 1] if rank <= len(M) else 0
        added = frozenset({i} - {0})
        done.append(Step(i, before.I | added, added.union(j for j in before.J if j < i), U, V, M))
    return tuple(done)


@lru_cache(maxsize=16)
def phi(permutation: Word) -> Tree:
    """The roots that a step removes become children of its vertex; those left at the end, of 0."""
    parents = [0] * len(permutation.entries)
    roots: frozenset[int] = frozenset()
    for step in steps(permutation):
        for child in roots - step.J:
            parents[child - 1] = step.i
        roots = step.J
    return Tree(tuple(parents))
