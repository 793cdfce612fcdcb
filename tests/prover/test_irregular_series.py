"""Series that start late, take only some terms, or end early. Each claim also has a twin that fails far out."""

import pytest
from support import derived

from verify.errors import Undecided

CLAIMS = {
    "late test": "claim: sum(max(n - 20, 0) t^n / n! for n in 0..inf) = (t - 20) exp(t) + "
    "sum((20 - n) t^n / n! for n in 0..19){}",
    "high power": "claim: sum(t^n / n! for n in 20..inf) + sum(t^n / n! for n in 0..19) = exp(t){}",
    "stride": "claim: sum(sum(x^k / (k! (n - 5k)!) for k in 0..floor(n / 5)) t^n for n in 0..inf) = exp(t + x t^5){}",
    "floor": "claim: sum(sum(x^floor((n - k) / 3) / k! for k in 0..n) t^n for n in 0..inf) = "
    "(1 + t + t^2) exp(t) / (1 - x t^3){}",
    "short row": "claim: sum(sum(binomial(n, k) (-x)^k / k! for k in 0..n-1) t^n for n in 0..inf) = "
    "exp(-x t / (1 - t)) / (1 - t) - exp(-x t){}",
    "section": "grammar: x -> x\nclaim: sum(D^(5n)(x) t^(5n) / (5n)! for n in 0..inf) = "
    "x sum(t^(5n) / (5n)! for n in 0..inf){}",
    "finite sum": "for: n >= 0\nclaim: subs(sum(binomial(n, k) x^k t^(n-k) for k in 0..inf), x = 2) = (2 + t)^n{}",
    "late start": "for: n >= 30\nclaim: bell(n + 1) + max(30 - n, 0) = sum(binomial(n, k) bell(k) for k in 0..n){}",
}


def stating(kind, extra=""):
    letters = "y, t" if "grammar" in CLAIMS[kind] else "x, y, t"
    return f"letters: {letters}\n{CLAIMS[kind].format(extra)}"


@pytest.mark.parametrize("kind", CLAIMS)
def test_it_is_derived(kind):
    assert derived(stating(kind))["parts"]


@pytest.mark.soundness
@pytest.mark.parametrize("kind", CLAIMS)
def test_a_late_failure_is_not(kind):
    with pytest.raises(Undecided):
        derived(stating(kind, " + (1 if n = 50 else 0)" if "for:" in CLAIMS[kind] else " + t^40"), effort=15_000)


@pytest.mark.parametrize("terms", ["x^k", "binomial(n - 1, k) x^k", "(1 if k <= 3 or k >= 50 else 0) x^k"])
def test_no_value_is_put_in_a_sum_that_may_not_end(terms):
    whole = f"subs(sum({terms} for k in 0..inf), x = 2)"
    with pytest.raises(Undecided):
        derived(f"letters: x, t\nfor: n >= 0\nclaim: {whole} = {whole}", effort=3_000)
