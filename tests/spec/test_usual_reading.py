"""A formula with a usual reading may hold in it, and is never refuted in it."""

import pytest
from support import claim

import verify

SHARED = "letters: q, t, x\nfor: n >= 1\ndefine:\n  P(m): x^m\n  r: 1 + x\nclaim: |-\n  "


def checked(formula):
    return verify.check_text(SHARED + formula, ways=["series"], depth="quick")


@pytest.mark.parametrize(
    "formula",
    [
        "Product_{k=1..n} (n+k)/n = (2n)! / (n! n^n)",
        r"$\log(1+t)^2 = \log(1+t) \log(1+t)$",
        "$P_n(1+x) = x^n + x^{n+1}$",
        "r(t) = t + x t",
        "$[n+1] q = n q + q$",
        r"${n \brack 1} = (n-1)!$",
        "2^n > n, n >= 1",
        "2^n = 2^(n-1) (2)",
    ],
)
def test_it_holds_with_a_warning(formula):
    read = claim(SHARED + formula)
    assert "ambiguous" in read.warnings[0]
    assert checked(formula).verdict == "checked"


@pytest.mark.parametrize(
    "formula",
    [
        "Product_{k=1..n} (2k-1)/n! = binomial(2n, n) / 2^n",
        r"$\log(1+t)^2 = 2 \log(1+t)$",
        "$P_n(1+x) = (1+x)^n$",
        r"$[n+1] = \sum_{k=0}^n q^k$",
        "2^n > 2, n >= 2",
        "2^n = 2^n (2)",
    ],
)
def test_what_is_true_in_the_other_reading_is_not_refuted(formula):
    result = checked(formula)
    assert (result.verdict, result.witness) == ("error", None)
    assert "ambiguous" in result.message


@pytest.mark.parametrize("formula", ["$2{x+t} = 2x + 2t$", "r(x) = x + x^2", "r(2) = 2 + 2x", "2^n = 2^(n-1)  (2)"])
def test_what_could_make_a_false_formula_true_is_refused(formula):
    with pytest.raises(verify.ClaimError, match="ambiguous"):
        claim(SHARED + formula)
