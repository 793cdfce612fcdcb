"""Classical identities get derivations, and variants that fail late or at one pole get none."""

from pathlib import Path

import pytest
from support import derived

from verify.errors import Undecided

IDENTITIES = (Path(__file__).parent / "identities.txt").read_text(encoding="utf-8").splitlines()[1:]
USUAL = "F(0): 0; F(1): 1; F(n): F(n-1) + F(n-2); H(n): sum(1/k for k in 1..n)"
LATE = [
    "n >= 0 | sum(k k! for k in 0..n) = (n + 1)! - 1 + binomial(n, 40)",
    "n >= 0 | sum(binomial(n, k) + (1 if n = 40 and k = 7 else 0) for k in 0..n) = 2^n",
    "n >= 0 | sum(binomial(n, k) for k in 0..min(n, 45)) = 2^n",
    "n >= 0 | sum(binomial(n, k) for k in 0..45) = 2^n",
    "n >= 0 | sum(binomial(n, k) for k in floor(n / 41)..n) = 2^n",
    "n >= 0 | f(n) = 1 | f(0): 1; f(n): (1 + binomial(n - 1, 39)) f(n - 1)",
    "n >= 0 | f(n) = F(n) | f(0): 0; f(1): 1; f(50): 0; f(n): f(n - 1) + f(n - 2)",
    "n >= 0 | prod(k - 40 for k in 0..n) != 0",
    "n >= 0 | (n - 40) / (n - 40) = 1",
    "n >= 0 | sum((k - 40) / (k - 40) for k in 0..n) = n + 1",
    "n >= 0 | sum(1 / ((k - 40) (k - 41)) for k in 0..n) = 1 / (40 - n) - 1 / 41",
    "n >= 0 | sum(0 (40 - k)! for k in 0..n) = 0",
    "n >= 0 | (n - 40)^0 + (n - 40)^-1 (n - 40) = 2",
    "n >= 0 | 0^((n - 40)^2) = 0",
    "n >= 0 | (n^2 - 81n + 1640) / (n^2 - 81n + 1640) = 1",
    "n >= 0, m >= 0 | (n - m - 40) / (n - m - 40) = 1",
    "n >= 0 | (1 - q^(n - 40)) / (1 - q^(n - 40)) = 1",
    "n >= 0 | F(40 - n) = F(40 - n)",
    "n >= 0 | f(n) = 0 | f(0): 0; f(n): f(n - 1) if n != 40 else f(n)",
    "n >= 0 | f(n) = 0 | f(0): 0; f(n): f(n - 1) if n < 40 else f(n + 1)",
    "n >= 0 | f(n) = 0 | f(0): 0; f(n): (n - 40) f(n - 1) / (n - 40)",
    "n >= 0 | sum((-1)^k binomial(n, k) k^40 for k in 0..n) = 0 or n < 40",
    "n >= 0 | binomial(40 - n, k) = binomial(40 - n, 40 - n - k) | k: 2",
]


def text(row):
    variables, statement, *own = row.split(" | ")
    definitions = "".join(f"  {line}\n" for line in "; ".join([USUAL, *own]).split("; "))
    return f"letters: x, y, q\ndefine:\n{definitions}for: {variables}\nclaim: {statement}"


def some(rows, every):
    return [pytest.param(row, marks=[pytest.mark.soundness] * bool(at % every)) for at, row in enumerate(rows)]


@pytest.mark.parametrize("row", some(IDENTITIES, 3))
def test_a_classical_identity_is_derived(row):
    assert derived(text(row))["parts"]


@pytest.mark.parametrize("row", LATE)
def test_a_late_failure_or_a_pole_is_never_proved(row):
    with pytest.raises(Undecided):
        derived(text(row), effort=8_000)


@pytest.mark.soundness
@pytest.mark.parametrize("bump", ["(1 if n = 40 else 0)", "binomial(n, 45)", "0 / (n - 41)"])
@pytest.mark.parametrize("row", [row for row in IDENTITIES if "n >= " in row])
def test_no_identity_is_proved_with_a_late_change(row, bump):
    variables, statement, *own = row.split(" | ")
    with pytest.raises(Undecided):
        derived(text(" | ".join([variables, f"{statement} + {bump}", *own])), effort=10_000)


def test_a_failure_names_what_stood_in_the_way():
    with pytest.raises(Undecided, match=r"no recurrence was found for 1 if .* >= 0 else 2"):
        derived(
            "for: n >= 1\nclaim: sum(k^k for k in 1..n) = sum((n + 1 - k)^(n + 1 - k) (1 if k^2 >= k else 2) for k in 1..n)",
            effort=5_000,
        )
