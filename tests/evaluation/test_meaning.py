"""The meaning of claims, through the series way, which is the plain evaluator run over the cases in order."""

import pytest
from support import value, way


@pytest.mark.parametrize(
    "text",
    [
        "letters: x\ndefine:\n  A(n, x): diff(x^n, x)\nclaim: A(3, x^2) = 3x^4",
        "define:\n  T(n, k): T(n-1, k) + T(n-1, k-1)\n  T(n, 0): 1\n  T(n, n): 1\nclaim: T(6, 3) = 20",
        "define:\n  f(n, 0): 1\n  f(0, k): 2\nclaim: f(0, 0) = 1",
        "define:\n  c: n + 1\nfor: n >= 0\nclaim: sum(c for n in 1..2) = 2n + 2",
        "define:\n  f(n): 1 if n = 0 else f(n - 1) + 1\nclaim: f(2000) = 2001",
        "for: n >= 0\nclaim: n = 0 or 1 / n > 0",
        "letters: q\nclaim: prod(1 + q^k for k in 1..inf) = prod(1 / (1 - q^(2k-1)) for k in 1..inf)",
        "letters: q\nclaim: sum(q^(k^2) / prod((1 - q^j)^2 for j in 1..k) for k in 0..inf) = prod(1 / (1 - q^k) for k in 1..inf)",
        "letters: t, x\nclaim: sum(x^n sum(binomial(n, k) t^k for k in 0..inf) for n in 0..inf) = 1 / (1 - x - x t)",
        "letters: t\nclaim: sum((exp(t) - 1)^k / k! for k in 0..inf) = exp(exp(t) - 1)",
        "letters: t\nclaim: sum(t^(n - 3) for n in 0..inf) = t^-3 / (1 - t)",
        "letters: t\nclaim: sum(t^((n - 5)^2) for n in 0..inf) = 1 + 2 sum(t^(n^2) for n in 1..5) + sum(t^(n^2) for n in 6..inf)",
        "letters: t\ndefine:\n  f(20): 1\n  f(n): 0\nclaim: sum(f(n) t^floor(n/40) + t^n for n in 0..inf) = 1 + 1 / (1 - t)",
        "letters: s, t\nclaim: [exp(s) exp(s) = exp(2s), sin(t)^2 + cos(t)^2 = 1]",
        "letters: x, t\nclaim: cos(t sqrt(x)) = sum((-x)^n t^(2n) / (2n)! for n in 0..inf)",
        "for: n >= 100\nclaim: n > 99",
        "for: n >= 0\nclaim: n > 60 implies n^2 > 3600",
    ],
)
def test_true_claims_pass(text):
    assert way("series", text).status == "passed"


@pytest.mark.parametrize(
    ("text", "at", "sides"),
    [
        ("for: n >= 0, k in 0..n\nclaim: binomial(n, k) < 6", {"n": "4", "k": "2"}, ("6", "6")),
        ("letters: x, t\nclaim: exp(x t) = 1 + x t + x t^2 / 2", {"t": "2"}, ("(1/2) x^2", "(1/2) x")),
        ("letters: z\nfor: k >= 0\nclaim: exp(k z) = 1 / (1 - z)^k", {"k": "1", "z": "2"}, ("1/2", "1")),
        ("letters: x, t\nseries: x\nclaim: 1 / (1 - x) = 1 + x", {"x": "2"}, ("1", "0")),
        ("letters: t\nclaim: 1 / sin(t) = 2 / t", {"t": "-1"}, ("1", "2")),
        ("for: n >= 0\nclaim: [n < 5, n < 3]", {"n": "3"}, ("3", "3")),
    ],
)
def test_the_witness_is_the_first_failure(text, at, sides):
    witness = way("series", text).witness
    assert (witness.at, (witness.left, witness.right)) == (at, sides)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("letters: x\nclaim: sqrt(x^2) = x", "which root"),
        ("claim: sqrt(-1) sqrt(-4) = -2", "which root"),
        ("letters: t\nclaim: sum(t^n / t^n for n in 0..inf) = 1", "does not grow"),
        ("letters: t\nclaim: exp(1 + t) = exp(1) exp(t)", "no formal power series"),
        ("letters: t\nclaim: sin(t)^2 + cos(t)^2 != 1", "does not settle"),
        ("letters: t\nclaim: sum(t^fibonacci(n) for n in 0..inf) = 1", "could not be shown"),
        ("claim: sum(1 / 2^k for k in 0..inf) = 2", "out of scope"),
        ("claim: 2^sqrt(2) > 0", "out of scope"),
        ("letters: t\nclaim: subs(exp(t), t = 1) > 0", "out of scope"),
        ("claim: log(2) > 0", "out of scope"),
        ("letters: t\nclaim: exp(t) = 1 + t + 0 (1/2)!", "out of scope"),
        ("for: n >= 0, k in 1..0\nclaim: 1 = 2", "no case"),
        ("for: n >= 0\nclaim: all(k < 0 for k in 0..n if k > n)", "vacuous"),
    ],
)
def test_in_doubt_it_gives_up_and_says_why(text, reason):
    outcome = way("series", text)
    assert outcome.status == "gave_up"
    assert reason in outcome.detail


@pytest.mark.parametrize(
    "statement", ["word(1) = 1", "(1 < 2) + 1 = 2", "len(3) = 1", "x < 1", "word(1)", "D^(-1)(x) = 0"]
)
def test_a_value_of_the_wrong_kind_is_an_error(statement):
    assert way("series", f"grammar: x -> x\nclaim: {statement}").status == "error"


def test_a_series_prints_with_its_order():
    assert value("Gen(x, t)", grammar="x -> x y", letters="y, t", order=2) == "x + x y t + (1/2) x y^2 t^2 + O(t^3)"


def test_constant_terms_alone_are_no_pass():
    outcome = way("series", "letters: q\nclaim: exp(q) = 1", order=0)
    assert (outcome.status, outcome.detail) == ("gave_up", "series were compared only up to q^0")
