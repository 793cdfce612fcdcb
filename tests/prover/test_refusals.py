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
