"""Inequalities and divisibility by induction."""

import pytest
from support import derived

from verify.errors import Undecided

DEFINE = "define:\n  F(0): 0\n  F(1): 1\n  F(n): F(n-1) + F(n-2)\n  H(n): sum(1/k for k in 1..n)\n"
TRUE = [
    "n >= 4 | 2^n >= n^2",
    "n >= 4 | n! > 2^n",
    "n >= 0 | F(n) < 2^n",
    "n >= 1 | H(n) <= n",
    "n >= 1 | sum(1/k^2 for k in 1..n) <= 2 - 1/n",
    "n >= 0 | binomial(2n,n) <= 4^n",
    "n >= 1 | sum(1/(F(k) F(k+2)) for k in 1..n) = 1 - 1/(F(n+1) F(n+2))",
    "n >= 0 | (8^n - 1) mod 7 = 0",
    "n >= 0 | divides(9, 4^n + 15n - 1)",
    "n >= 0 | F(3n) mod 2 = 0",
    "n >= 0 | (n^3 - n) mod 6 = 0",
    "n >= 0 | divides(133, 11^(n+2) + 12^(2n+1))",
    "n >= 0 | n^2 mod 4 <= 1",
    "n >= 0 | F(5n) mod 5 = 0",
]
FALSE_LATE = [
    "n >= 1 | H(n) < 5",
    "n >= 0 | n^20 + 1 >= 2^n",
    "n >= 0 | F(n) <= 10^9",
    "n >= 0 | (8^n - 1 + binomial(n, 40)) mod 7 = 0",
    "n >= 0 | (n! mod 43) != 0",
    "n >= 0 | divides(7, 8^(40 - n) - 1)",
]


def text(row):
    return DEFINE + "for: " + row.replace(" | ", "\nclaim: ")


@pytest.mark.parametrize("row", TRUE)
def test_it_is_derived(row):
    assert derived(text(row))["parts"]


@pytest.mark.parametrize("row", FALSE_LATE)
def test_a_late_failure_is_never_proved(row):
    with pytest.raises(Undecided):
        derived(text(row), effort=4_000)
