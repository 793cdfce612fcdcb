"""Classes of claims that the symbolic way proves, and false or undefined neighbours that it does not."""

import pytest
from support import way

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
    "even indices": "for: n >= 1\nclaim: sum(binomial(2n, 2k) euler(2k) for k in 0..n) = 0",
    "three variables": """
        for: n >= 0, k >= 0, j in 0..k
        claim: binomial(n, k) binomial(k, j) = binomial(n, j) binomial(n - j, k - j)
    """,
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
    "the imaginary unit": "letters: t\ndefine:\n  i: sqrt(-1)\nclaim: exp(i t) = cos(t) + i sin(t)",
    "derivatives of the tangent": """
        letters: x
        for: n >= 0
        claim: subs(diff(tan(x) + sec(x), x, n), x = 0) = zigzag(n)
    """,
    "a claim about each object": "for: n >= 1, p in permutations(n)\nclaim: ascents(p) + descents(p) = n - 1",
}


SLOW = ("records", "alternating descents", "involutions", "even indices", "a recurrence with a derivative")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.soundness] * (name in SLOW)) for name in PROVABLE]
)
def test_it_is_proved(name):
    outcome = way("symbolic", PROVABLE[name])
    assert outcome.status == "proved", outcome.detail


def test_a_refusal_names_the_construct_in_the_way():
    outcome = way("symbolic", "for: n >= 1\nclaim: det(catalan(i + j) for i in 0..n-1 for j in 0..n-1) = 1")
    assert outcome.status == "gave_up"
    assert "no rules for det(...)" in outcome.detail


def late(left, right="0"):
    return f"letters: x, y\nfor: n >= 0\nclaim: ({left} if n > 40 else 0) = ({right} if n > 40 else 0)"


@pytest.mark.soundness
@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("subs(subs(sum(n x^k for k in 0..inf), x = x y), y = 2 / x)", "-n"),
        ("((2 - 3exp(x))^2)^(n + 1/2)", "(2 - 3exp(x))^(2n + 1)"),
    ],
)
def test_a_false_or_undefined_claim_is_not_proved(left, right):
    assert way("symbolic", late(left, right)).status in ("gave_up", "refuted")


@pytest.mark.parametrize(
    "statement",
    [
        "subs(sum(x^(k + n) for k in 0..inf), x = x^2) = x^(2n) / (1 - x^2)",
        "subs(sum((x y)^(k + n) for k in 0..inf), y = 2) = (2x)^n / (1 - 2x)",
        "sum((x exp(x))^(k + n) for k in 0..inf) = (x exp(x))^n / (1 - x exp(x))",
        "((1 + exp(x))^2)^(n + 1/2) = (1 + exp(x))^(2n + 1)",
    ],
)
def test_its_true_neighbour_is_proved(statement):
    assert way("symbolic", f"letters: x, y\nfor: n >= 0\nclaim: {statement}").status == "proved"


CALLS = """
grammar: x -> x y, y -> x y
letters: q
define:
  A(n, x): D^n(x)
  B(n, x, y): D^n(x)
  P(0, q): 1
  P(n, q): q P(n - 1, q) + q diff(P(n - 1, q), q)
  F(n, q): sum(q^descents(p) for p in permutations(n))
  power(a, q, n): (a q)^n
  test(n, q): 1 if n > 40 and q = 2 else 0
  root(n, q): sqrt((1 - q)^2) if n > 40 else 2
  pole(n, q): q / q if n > 40 else 1
  R(n, q): sqrt((1 - q)^2) if n = 0 else R(n - 1, q)
for: n >= 1
"""


@pytest.mark.parametrize(
    "statement",
    [
        "subs(A(n, 1), y = 1) = n!",
        "B(n, 1, 1) = n!",
        "B(n, y, x) = D^n(y)",
        "P(n, 1) = bell(n)",
        "F(n, 1 / q) q^(n - 1) = F(n, q)",
        "power(q, 2, n) = (2q)^n",
        "test(n, 2) = (1 if n > 40 else 0)",
        "root(n, 3) = 2",
        "R(n, 3) = 2",
    ],
)
def test_a_parameter_with_a_letters_name_is_read_as_the_evaluator_reads_it(statement):
    assert way("symbolic", f"{CALLS}claim: {statement}").status == "proved"


@pytest.mark.soundness
@pytest.mark.parametrize(
    "statement",
    ["test(n, 2) = 0", "root(n, 3) = (-2 if n > 40 else 2)", "pole(n, 0) = 1", "n < 40 or power(q, 2, n) = 4^n"],
)
def test_a_value_does_not_go_in_last_where_that_would_change_the_call(statement):
    assert way("symbolic", f"{CALLS}claim: {statement}").status != "proved"
