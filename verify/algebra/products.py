"""Sums of many products, on which series and decompositions spend most of their time.

Term by term, each product and each partial sum would be brought to lowest terms. Here the roots and the monomial
denominators are taken out first, and what is left is summed in FLINT's own type. So for a / x times b sqrt(2), plus
c sqrt(2) times d / y, the polynomial y a b + x c d is found, and only that is divided by x y and given its root.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import chain

from flint import fmpq_mpoly_ctx

from verify.algebra import room
from verify.algebra.radical import NO_ROOTS, Radical, Roots, collect, times
from verify.algebra.rational import Polynomial, Rational, Scalar, fraction, from_polynomial, joint_ring, tidy

Pair = tuple[Scalar, Scalar]


def sum_of_products(pairs: Sequence[Pair]) -> Scalar:
    if Radical not in map(type, chain.from_iterable(pairs)):
        return tidy(_without_roots(pairs))
    groups: defaultdict[tuple[Roots, Roots], list[Pair]] = defaultdict(list)
    for first, second in pairs:
        for mine, a in first.parts.items() if type(first) is Radical else ((NO_ROOTS, first),):
            for theirs, b in second.parts.items() if type(second) is Radical else ((NO_ROOTS, second),):
                groups[mine, theirs].append((a, b))
    sums = ((*times(*roots), _without_roots(group)) for roots, group in groups.items())
    return collect((roots, total * square) for roots, square, total in sums)


def _without_roots(pairs: Sequence[Pair]) -> Scalar:
    total: Scalar = 0
    polynomials: dict[fmpq_mpoly_ctx, Polynomial] = {}
    laurent: list[tuple[Rational, Rational]] = []
    for a, b in pairs:
        if type(a) is not Rational:
            a, b = b, a
        if type(a) is Rational and a.bottom.is_one():
            ring = a.top.context()
            if type(b) is not Rational or (b.bottom.is_one() and b.top.context() is ring):
                product = room.product(a.top, b.top) if type(b) is Rational else a.top * b
                # A product is new, so the first may be changed in place.
                if (so_far := polynomials.setdefault(ring, product)) is not product:
                    so_far.iadd(product)
                continue
        if type(a) is Rational and type(b) is Rational and a.is_laurent() and b.is_laurent():
            laurent.append((a, b))
        else:
            total += a * b
    return sum(map(from_polynomial, polynomials.values()), total + _of_laurent(laurent) if laurent else total)


def _of_laurent(pairs: Sequence[tuple[Rational, Rational]]) -> Scalar:
    """All go to one ring, so that each is moved at most once."""
    ring = reduce(joint_ring, {each.top.context() for pair in pairs for each in pair})
    total, common = ring.constant(0), ring.constant(1)
    for first, second in pairs:
        (a, b), (c, d) = first.parts_in(ring), second.parts_in(ring)
        product = room.product(a, c)
        if (bottom := b * d) != common:
            shared = bottom.gcd(common)
            lacking = bottom / shared
            total, product, common = total * lacking, product * (common / shared), common * lacking
        total.iadd(product)
    return fraction(total, common)
