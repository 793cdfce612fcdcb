"""Claims that fail late, where the translation leaves the ground on which it holds, each beside a true neighbour."""

import pytest
from support import way


def late(left, right="0"):
    return f"letters: x, y\nfor: n >= 0\nclaim: ({left} if n > 40 else 0) = ({right} if n > 40 else 0)"


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("subs(subs(sum(n x^k for k in 0..inf), x = x y), y = 2 / x)", "-n"),
        ("((2 - 3exp(x))^2)^(n + 1/2)", "(2 - 3exp(x))^(2n + 1)"),
    ],
)
def test_a_false_or_undefined_claim_is_not_proved(left, right):
    assert way("symbolic", late(left, right)).status == "gave_up"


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


@pytest.mark.parametrize(
    "statement",
    ["test(n, 2) = 0", "root(n, 3) = (-2 if n > 40 else 2)", "pole(n, 0) = 1", "n < 40 or power(q, 2, n) = 4^n"],
)
def test_a_value_does_not_go_in_last_where_that_would_change_the_call(statement):
    assert way("symbolic", f"{CALLS}claim: {statement}").status != "proved"
