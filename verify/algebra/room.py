"""Refuses a product, power or substitution that would not fit in memory, before FLINT starts on it.

The terms of a product are no more than the pairs of terms, nor than the points of the box that its exponents span.
(1 + x)^2000 (1 + y)^2000 has 2001^2 of them by either count, each of about 4,000 bits, which makes 2 GB.
"""

import math
from collections.abc import Sequence
from contextvars import ContextVar

from flint import fmpq, fmpq_mpoly, fmpz_mat

from verify.errors import OutOfReach

MAX_BITS = 10_000_000
"""Of one number, and also the highest degree."""
FEW_PAIRS = 20_000
"""A product with fewer pairs of terms is not worth an estimate."""
SHARE = 16
"""FLINT needs several times the size of a result while it works, and other values are held meanwhile."""
TERM_BYTES = 32

MEGABYTES = ContextVar("megabytes", default=2_000)
"""The limit on memory of the claim that is being evaluated."""


def bits(number: int | fmpq) -> int:
    return number.bit_length() if isinstance(number, int) else int(number.height_bits())


def check_bits(count: float) -> None:
    if count > MAX_BITS:
        raise OutOfReach(f"a number is larger than the limit of {MAX_BITS} bits")


def _fits(terms: int, height: int) -> bool:
    return terms * (TERM_BYTES + height // 8) * SHARE <= MEGABYTES.get() << 20


def check_terms(terms: int, height: int, what: str) -> None:
    """`height` is the number of bits of each."""
    if not _fits(terms, height):
        raise OutOfReach(f"{what} is too large for the limit of {MEGABYTES.get()} megabytes of memory")


def _height(polynomial: fmpq_mpoly) -> int:
    """About log2 of the sum of the coefficients' sizes, which bounds those of a product by addition."""
    return max(map(bits, polynomial.coeffs()), default=1) - 1 + (len(polynomial) - 1).bit_length()


def _box(factors: Sequence[tuple[fmpq_mpoly, int]]) -> int:
    """A bound on the terms of a product of powers. Exponents that the others determine add no side to the box."""
    exponents = [(polynomial.monoms(), times) for polynomial, times in factors]
    steps = [[a - b for a, b in zip(row, rows[0], strict=True)] for rows, _ in exponents for row in rows]
    matrix = fmpz_mat(steps)
    reduced, _, rank = (matrix.transpose() * matrix).rref()
    count = 1
    for row in reduced.tolist()[:rank]:
        at = next(at for at, entry in enumerate(row) if entry != 0)
        span = sum(times * (max(e[at] for e in rows) - min(e[at] for e in rows)) for rows, times in exponents)
        count *= int(span) // math.gcd(*(int(step[at]) for step in steps)) + 1
    return count


def product(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    if (pairs := len(first) * len(second)) > FEW_PAIRS:
        height = _height(first) + _height(second)
        if not _fits(pairs, height):
            check_terms(min(pairs, _box([(first, 1), (second, 1)])), height, "a product")
    return first * second


def power(base: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
    if base.is_one():
        return base
    if exponent * base.total_degree() > MAX_BITS:
        raise OutOfReach(f"a power has a degree larger than the limit of {MAX_BITS}")
    if len(base) == 1 and base.leading_coefficient() == 1:
        return base**exponent
    check_bits(height := exponent * _height(base))
    fewer = min(exponent, len(base) - 1)
    choices = math.comb(exponent + len(base) - 1, min(fewer, 64))
    if not _fits(choices, height):
        check_terms(min(choices, _box([(base, exponent)])), height, "a power")
    return base**exponent
