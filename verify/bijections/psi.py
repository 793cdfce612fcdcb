"""Psi, from increasing trees on 0..n to permutations of 1..n. It never calls Phi."""

from functools import lru_cache

from verify.bijections.phi import Step, split_unused
from verify.errors import Undefined
from verify.objects.values import Tree, Word


@lru_cache(maxsize=128)
def steps(tree: Tree) -> tuple[Step, ...]:
    """Steps 1..n, found from the last by deleting the largest root again and again."""
    n = len(tree.parents)
    children = [0] * (n + 1)
    for child, parent in enumerate(tree.parents, 1):
        children[parent] |= 1 << child
    vertices, roots = (2 << n) - 2, children[0]
    found = []
    for k in range(n, 0, -1):
        i = roots.bit_length() - 1
        before = vertices & ~(1 << i), roots & ~(1 << i) | children[i]
        U, V = split_unused(n, *before)
        found.append(Step(i, (vertices, roots, U, V, U if U >> i & 1 else V) if k >= 2 else (vertices, roots)))
        vertices, roots = before
    return tuple(reversed(found))


@lru_cache(maxsize=128)
def code(tree: Tree) -> Word:
    n = len(tree.parents)
    step = dict(enumerate(steps(tree), 1))
    c = {n: 0, n - 1: int(tree.degrees[0] % 2 == 0)}  # (5.17)
    for k in range(n - 2, 0, -1):  # (5.18)
        *_, U, _, M = step[k + 2].bits
        size, took_u = step[k + 1].bits[-1].bit_count(), M == U
        c[k] = size if took_u == (c[k + 1] > c[k + 2]) else n - k - size
    return Word(tuple(c[k] for k in range(1, n + 1)))


@lru_cache(maxsize=128)
def psi(tree: Tree) -> Word:
    unused = list(range(1, len(tree.parents) + 1))
    entries = []
    for k, smaller_later in enumerate(code(tree).entries, 1):
        if not 0 <= smaller_later < len(unused):
            raise Undefined(f"Psi finds c[{k}] = {smaller_later}, which no permutation's code has")
        entries.append(unused.pop(smaller_later))
    return Word(tuple(entries))
