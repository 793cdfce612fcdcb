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
COLUMN = "letters: t\nfor: k >= 0\nclaim: sum((stirling2(n, k){}) t^n / n! for n in 0..inf) = (exp(t) - 1)^k / k!"
NARAYANA = """
for: n >= 1, k in 1..n
claim: count(p in dyck_paths(n) if count(i in 1..2n-1 if p[i] > p[i+1]) = k) = binomial(n, k) binomial(n, k - 1) / n{}
"""
LAH = """
letters: x
for: n >= 1
claim: sum(x^len(P) for P in list_partitions(n)) = sum(binomial(n - 1, k - 1) n! x^k / k! for k in 1..n){}
"""
DELANNOY = """
letters: x, y
define:
  a(m, n): sum(2^k binomial(m, k) binomial(n, k) for k in 0..n){}
claim: sum(a(m, n) x^m y^n for m in 0..inf for n in 0..inf) = 1 / (1 - x - y - x y)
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
    "a convolution with a filter": "letters: t\nclaim: sum(euler(n) t^n / n! for n in 0..inf) = sech(t)",
    "a column": COLUMN.format(""),
}
SLOW = {
    "a bound from the family": """
        letters: x
        define:
          C(n, k): count(p in stirling_permutations(n) if ascents(p) = k)
        for: n >= 1
        claim: sum(C(n, k) x^k for k in 0..n-1) = sum(x^ascents(p) for p in stirling_permutations(n))
    """,
    "counts and a formula": NARAYANA.format(""),
    "counts under a sum": f"{DESCENTS}for: n >= 1\nclaim: sum(A(n, k) binomial(x + k, n) for k in 0..n-1) = x^n",
    "a common recurrence": LAH.format(""),
    "a double series": DELANNOY.format(""),
    "a weight that grows with each list": """
        letters: x
        for: n >= 0
        claim: sum(x^sum(len(b) for b in P) for P in list_partitions(n)) = x^n count(P in list_partitions(n))
    """,
    "even Bernoulli numbers": """
        letters: t
        claim: tan(t) = sum((-1)^(n-1) 4^n (4^n - 1) bernoulli(2n) t^(2n-1) / (2n)! for n in 1..inf)
    """,
}
FALSE = {
    "a range that is too short": f"{PEAKS}for: n >= 1\nclaim: sum(T(n, k) x^k for k in 0..19) = {BY_PEAKS}",
    "a triangle's recurrence": f"{DESCENTS}for: n >= 2, k in 0..n\nclaim: A(n, k) = (k + 1{LATE}) A(n - 1, k) + (n - k) A(n - 1, k - 1)",
    "counts and a triangle": f"{DESCENTS}for: n >= 1, k >= 0\nclaim: A(n, k) = eulerian(n, k){LATE}",
    "a convolution": BELL.format(LATE),
    "a recurrence with a derivative": EULERIAN.format(LATE),
    "a singular equation": MOTZKIN.format(LATE),
    "a column": COLUMN.format(LATE),
    "counts and a formula": NARAYANA.format(LATE),
    "a common recurrence": LAH.format(LATE),
    "a double series": DELANNOY.format(LATE),
    "a closed form with a late term": MOTZKIN.format("").rstrip() + " + t^40",
}


@pytest.mark.parametrize("name", TRUE)
def test_it_is_derived(name):
    assert derived(TRUE[name], effort=30_000)["parts"]


@pytest.mark.soundness
@pytest.mark.parametrize("name", SLOW)
def test_a_slower_claim_is_derived(name):
    assert derived(SLOW[name], effort=30_000)["parts"]


@pytest.mark.soundness
@pytest.mark.parametrize("name", FALSE)
def test_a_claim_that_fails_late_is_not_derived(name):
    with pytest.raises(Undecided):
        derived(FALSE[name], effort=20_000)
