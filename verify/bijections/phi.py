"""Phi, from permutations of 1..n to increasing trees on 0..n.

A set of vertices is kept as the bits of an integer, so {1, 3} is 0b1010. A permutation of 300 has 1,500 such sets, and
a claim looks at few of them.
"""

from bisect import bisect_left, insort
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress, count

from verify.objects.values import Tree, Word

FIELDS = ("i", "I", "J", "U", "V", "M")
_DIGITS = bytes.maketrans(b"01", b"\0\1")


def members(bits: int) -> list[int]:
    """In increasing order."""
    return list(compress(count(), f"{bits:b}"[::-1].encode().translate(_DIGITS)))


@lru_cache(maxsize=2048)
def _as_set(bits: int) -> frozenset[int]:
    return frozenset(members(bits))


@dataclass(frozen=True)
class Step:
    """Step k adds the vertex `i`, leaving a forest with vertices `I` and roots `J`. Step 1 has no U, V or M."""

    i: int
    bits: tuple[int, ...]
    """The sets in the order of `FIELDS`."""

    def field(self, name: str) -> int | frozenset[int] | None:
        if name == "i":
            return self.i
        return _as_set(self.bits[at - 1]) if (at := FIELDS.index(name)) <= len(self.bits) else None


@lru_cache(maxsize=128)
def code(permutation: Word) -> Word:
    """c[i] counts the entries to the right of position i that are smaller than the one there."""
    later: list[int] = []
    counts = []
    for entry in reversed(permutation.entries):
        counts.append(bisect_left(later, entry))
        insort(later, entry)
    return Word(tuple(reversed(counts)))


def split_unused(n: int, vertices: int, roots: int) -> tuple[int, int]:
    """U and V of (5.4) and (5.5): the unused vertices in alternate gaps between the roots, V in the top gap."""
    unused, under_odd_many = ((2 << n) - 2) & ~vertices, roots
    for doubling in range(n.bit_length()):
        under_odd_many ^= under_odd_many >> (1 << doubling)
    return unused & under_odd_many, unused & ~under_odd_many


@lru_cache(maxsize=128)
def steps(permutation: Word) -> tuple[Step, ...]:
    n = len(permutation.entries)
    if n == 0:
        return ()
    c = (0, *code(permutation).entries)
    vertices = roots = 1 << (n - c[1])
    done = [Step(n - c[1], (vertices, roots))]
    for k in range(2, n + 1):
        U, V = split_unused(n, vertices, roots)
        M = U if c[k - 2] <= c[k - 1] <= c[k] or c[k - 2] > c[k - 1] > c[k] else V
        rank = c[k] + 1 if c[k - 1] > c[k] else n - k + 1 - c[k]
        i = members(M)[rank - 1] if rank <= M.bit_count() else 0
        added = 1 << i if i else 0
        vertices, roots = vertices | added, roots % (1 << i) | added
        done.append(Step(i, (vertices, roots, U, V, M)))
    return tuple(done)


@lru_cache(maxsize=128)
def phi(permutation: Word) -> Tree:
    """The roots that a step removes become children of its vertex; those left at the end, of 0."""
    parents = [0] * len(permutation.entries)
    roots: list[int] = []
    for step in steps(permutation):
        while roots and roots[-1] > step.i:
            parents[roots.pop() - 1] = step.i
        roots += [step.i] if step.i else []
    return Tree(tuple(parents))
