"""Values and coefficients of sequences of polynomials. Each claim also has a twin that fails far out."""

import pytest
from support import derived

from verify.errors import Undecided

HERMITE = "define:\n  H(n): 1 if n = 0 else x if n = 1 else x H(n - 1) - (n - 1) H(n - 2)\n"
EULERIAN = "define:\n  A(0): 1\n  A(n): n x A(n - 1) + x (1 - x) diff(A(n - 1), x)\n"
TANGENT = "define:\n  P(0): x\n  P(n): (1 + x^2) diff(P(n - 1), x)\n"
CLAIMS = {
    "value": HERMITE + "claim: subs(H(2n), x = 0) = (-1)^n (2n - 1)!!",
    "fixed coefficient": HERMITE + "claim: coeff(H(2n + 1), x, 1) = (-1)^n (2n + 1)!!",
    "leading coefficient": TANGENT + "claim: coeff(P(n), x, n + 1) = n!",
    "diagonal count": "claim: count(P in set_partitions(n + 1) if len(P) = n) = binomial(n + 1, 2)",
    "product": "claim: coeff(rising(x, n + 1), x, 1) = n!",
    "falling powers": "claim: subs(sum(binomial(n, k) bell(k) x^(n - k) for k in 0..n), x = 0) = bell(n)",
    "sum of powers": EULERIAN + "claim: (1 - x)^(n + 1) sum(k^n x^k for k in 0..inf) = A(n)",
    "coefficient in a sum": "claim: sum((-1)^k coeff(t / log(1 + t), t, n + 1 - k) / (k + 1) for k in 0..n+1) = 0",
    "another letter": "claim: coeff(x / tan(x), x, n) = coeff(t cos(t) / sin(t), t, n)",
    "ordinary series": "claim: coeff(1 / sqrt(1 - 2t - 3t^2), t, n) = "
    "sum(binomial(n, 2k) binomial(2k, k) for k in 0..floor(n / 2))",
}
FLOW = "grammar: x -> x y, y -> x y\nletters: t\nclaim: D^3(Gen(x, t) / Gen(y, t)) = diff(Gen(x / y, t), t, 3)"


def stating(kind, extra=""):
    return f"letters: x, t\nfor: n >= 0\n{CLAIMS[kind]}{extra}"


@pytest.mark.parametrize("kind", CLAIMS)
def test_it_is_derived(kind):
    assert derived(stating(kind), effort=15_000)["parts"]


@pytest.mark.soundness
@pytest.mark.parametrize("kind", CLAIMS)
@pytest.mark.parametrize("extra", [" + (1 if n = 50 else 0)", " + binomial(n, 30)"])
def test_a_late_failure_is_not(kind, extra):
    with pytest.raises(Undecided):
        derived(stating(kind, extra), effort=15_000)


def test_a_power_of_the_derivation_acts_on_gen_as_the_derivative_does():
    assert derived(FLOW, effort=3_000)["parts"]


@pytest.mark.soundness
def test_it_does_not_act_as_one_that_differs_far_out():
    with pytest.raises(Undecided):
        derived(FLOW + " + t^40", effort=15_000)
