"""Coefficient forms, recursive sequences and triangles, and series whose terms obey a recurrence."""

import pytest
from support import derived

from verify.errors import Undecided

DESCENTS = "letters: x\ndefine:\n  A(n, k): count(p in permutations(n) if descents(p) = k)\n"
PEAKS = "letters: x\ndefine:\n  T(n, k): count(p in permutations(n) if peaks(p) = k)\n"
EULERIAN = """
letters: x, t
define:
  P(0): 1
  P(n): (1 + (n - 1) x) P(n - 1) + x (1 - x) diff(P(n - 1), x){}
claim: sum(P(n) t^n / n! for n in 0..inf) = (x - 1) / (x - exp((x - 1) t))
"""
BELL = """
letters: t
define:
  B(0): 1
  B(n): sum(binomial(n - 1, k) B(k) for k in 0..n-1){}
claim: sum(B(n) t^n / n! for n in 0..inf) = exp(exp(t) - 1)
"""
MOTZKIN = """
letters: t
define:
  M(n): 1 if n < 2 else ((2n + 1) M(n - 1) + (3n - 3) M(n - 2)) / (n + 2){}
claim: sum(M(n) t^n for n in 0..inf) = (1 - t - sqrt(1 - 2t - 3t^2)) / (2t^2)
"""
LATE = " + (1 if n = 40 else 0)"
BY_PEAKS = "sum(x^peaks(p) for p in permutations(n))"

TRUE = {
    "a bound from neighbours": f"{PEAKS}for: n >= 1\nclaim: sum(T(n, k) x^k for k in 0..floor((n - 1) / 2)) = {BY_PEAKS}",
    "a sum that ends": f"{PEAKS}for: n >= 0\nclaim: sum(k T(n, k) for k in 0..inf) = sum(peaks(p) for p in permutations(n))",
    "a triangle's recurrence": f"{DESCENTS}for: n >= 2, k in 0..n\nclaim: A(n, k) = (k + 1) A(n - 1, k) + (n - k) A(n - 1, k - 1)",
    "counts and a triangle": f"{DESCENTS}for: n >= 1, k >= 0\nclaim: A(n, k) = eulerian(n, k)",
    "a convolution": BELL.format(""),
    "a convolution with no derivative": "letters: t\nclaim: sum(bernoulli(n) t^n / n! for n in 0..inf) = t / (exp(t) - 1)",
    "a recurrence with a derivative": EULERIAN.format(""),
    "the rows of a triangle": "letters: x, t\nclaim: sum(stirling1(n, k) x^k t^n / n! for n in 0..inf for k in 0..inf) = (1 - t)^(-x)",
    "a singular equation": MOTZKIN.format(""),
    "a rational series": "letters: t\nclaim: sum(fibonacci(n) t^n for n in 0..inf) = t / (1 - t - t^2)",
}
FALSE = {
    "a range that is too short": f"{PEAKS}for: n >= 1\nclaim: sum(T(n, k) x^k for k in 0..19) = {BY_PEAKS}",
    "a triangle's recurrence": f"{DESCENTS}for: n >= 2, k in 0..n\nclaim: A(n, k) = (k + 1{LATE}) A(n - 1, k) + (n - k) A(n - 1, k - 1)",
    "counts and a triangle": f"{DESCENTS}for: n >= 1, k >= 0\nclaim: A(n, k) = eulerian(n, k){LATE}",
    "a convolution": BELL.format(LATE),
    "a recurrence with a derivative": EULERIAN.format(LATE),
    "a singular equation": MOTZKIN.format(LATE),
    "a closed form with a late term": MOTZKIN.format("").rstrip() + " + t^40",
}


@pytest.mark.parametrize("name", TRUE)
def test_it_is_derived(name):
    assert derived(TRUE[name], effort=30_000)["parts"]


@pytest.mark.soundness
@pytest.mark.parametrize("name", FALSE)
def test_a_claim_that_fails_late_is_not_derived(name):
    with pytest.raises(Undecided):
        derived(FALSE[name], effort=20_000)
