"""The classes of claims that the prover decides, beyond those in the paper and the examples."""

import pytest
from support import way

from verify.prover import statements
from verify.prover.systems.quotient import Quotient

PROVABLE = {
    "alternating descents": """
        letters: x, t
        define:
          altdes(p): count(i in 1..len(p)-1 if (p[i] > p[i+1] iff i mod 2 = 1))
          E: sec((1 - x) t) + tan((1 - x) t)
        claim: sum(t^n / n! * sum(x^altdes(p) for p in permutations(n)) for n in 1..inf) = (E - 1) / (1 - x E)
    """,
    "records": """
        letters: x, y
        define:
          left(p): count(i in 1..len(p) if all(p[j] < p[i] for j in 1..i-1))
          right(p): count(i in 1..len(p) if p[i] = max(p[j] for j in i..len(p)))
        for: n >= 1
        claim: sum(x^left(p) y^right(p) for p in permutations(n)) = x y rising(x + y, n - 1)
    """,
    "involutions": """
        letters: x, t
        define:
          I(n): sum(x^fixed_points(p) for p in permutations(n) if all(p[p[i]] = i for i in 1..n))
        claim: sum(I(n) t^n / n! for n in 0..inf) = exp(x t + t^2 / 2)
    """,
    "even Bernoulli numbers": """
        letters: t
        claim: tan(t) = sum((-1)^(n-1) 4^n (4^n - 1) bernoulli(2n) t^(2n-1) / (2n)! for n in 1..inf)
    """,
    "even indices": "for: n >= 1\nclaim: sum(binomial(2n, 2k) euler(2k) for k in 0..n) = 0",
    "three variables": """
        for: n >= 0, k >= 0, j in 0..k
        claim: binomial(n, k) binomial(k, j) = binomial(n, j) binomial(n - j, k - j)
    """,
    "a moment": "for: n >= 2\nclaim: sum(peaks(p) for p in permutations(n)) = n! (n - 2) / 3",
    "the first and last step": "for: n >= 4\nclaim: 4 count(p in permutations(n) if p[1] < p[2] and p[n-1] > p[n]) = n!",
    "a recurrence with a derivative": """
        letters: x
        define:
          A(n): sum(x^descents(p) for p in permutations(n))
        for: n >= 1
        claim: A(n + 1) = (1 + n x) A(n) + x (1 - x) diff(A(n), x)
    """,
    "coefficients": "letters: x\nfor: n >= 0, k in 0..n\nclaim: coeff(rising(x, n), x, k) = stirling1(n, k)",
    "Pascal's rule": "for: n >= 1, k in 1..n\nclaim: binomial(n, k) = binomial(n - 1, k) + binomial(n - 1, k - 1)",
    "a sum of squares": "for: n >= 0\nclaim: sum(k^2 for k in 1..n) = n (n + 1) (2n + 1) / 6",
    "an ordinary convolution": "for: n >= 0\nclaim: catalan(n + 1) = sum(catalan(k) catalan(n - k) for k in 0..n)",
    "Binet's formula": """
        define:
          F(n): n if n < 2 else F(n - 1) + F(n - 2)
        for: n >= 0
        claim: F(n) = (((1 + sqrt(5)) / 2)^n - ((1 - sqrt(5)) / 2)^n) / sqrt(5)
    """,
    "the imaginary unit": "letters: t\ndefine:\n  i: sqrt(-1)\nclaim: exp(i t) = cos(t) + i sin(t)",
    "a logarithm": "letters: t\nclaim: sum(t^n / n for n in 1..inf) = -log(1 - t)",
    "derivatives of the tangent": """
        letters: x
        for: n >= 0
        claim: subs(diff(tan(x) + sec(x), x, n), x = 0) = zigzag(n)
    """,
    "a claim about each object": "for: n >= 1, p in permutations(n)\nclaim: ascents(p) + descents(p) = n - 1",
}


@pytest.mark.parametrize("name", PROVABLE)
def test_it_is_proved(name):
    outcome = way("symbolic", PROVABLE[name])
    assert outcome.status == "proved", outcome.detail


def test_a_refusal_names_the_construct_in_the_way():
    outcome = way("symbolic", "for: n >= 1\nclaim: det(catalan(i + j) for i in 0..n-1 for j in 0..n-1) = 1")
    assert outcome.status == "gave_up"
    assert "no rules for det(...)" in outcome.detail


def test_a_failure_beyond_the_other_ways_gets_an_evaluated_witness():
    outcome = way("symbolic", "for: n >= 0\nclaim: 2^n = sum(binomial(n, k) for k in 0..n) + (1 if n = 77 else 0)")
    assert (outcome.witness.at, outcome.witness.right) == ({"n": "77"}, str(2**77 + 1))


def test_the_guard_catches_a_wrong_translation(monkeypatch):
    monkeypatch.setattr(statements, "closed_form", lambda *_: Quotient.of(1))
    with pytest.raises(AssertionError, match="a fault in the prover was caught"):
        way("symbolic", "letters: t\nclaim: exp(t) exp(t) = exp(2t)", effort=0)
