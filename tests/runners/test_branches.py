"""A claim is not proved by taking an expansion in one letter where it is to be taken in another."""

import pytest
from support import claim, way

from verify.errors import Undecided
from verify.evaluation.outcome import Status
from verify.prover.derivations import certify, stated
from verify.runners.branches import require_one_value
from verify.spec.statement import statement_of

SIGNED = "define:\n  r: (y - x) / (y + x)\n  s: (r^4)^(1/4)\n"
"""s is r as a series in x, and -r as a series in y."""


def check_reading(text):
    """With the last letter outermost, and a derivation that has no infinite sum converge."""
    statement = statement_of(claim(text))
    choices, _, _ = stated(statement, 0, statement.letters)
    require_one_value(statement, 0, {"choices": choices, "terms": [], "steps": []})


@pytest.mark.parametrize(
    "assertion",
    [
        "s + exp(x + x y) = -r + exp(x + x y)",
        "s + sqrt(y) = -r + sqrt(y)",
        "s + reversion(x - x^2, x) = -r + reversion(x - x^2, x)",
        "s + integral(1 / (1 - x), x) = -r + integral(1 / (1 - x), x)",
        "coeff((x + y) s, x, 0) = -y",
        "subs((x + y) s, x = 0) = -y",
        "coeff((x + y) sqrt(r^2 exp(x y)), x, 0) = -y",
        "coeff((x + y) (subs(1 - 2x / (x + y - z), z = 0)^4)^(1/4), x, 0) = -y",
    ],
)
def test_a_claim_that_is_false_in_the_inner_letter_is_refused(assertion):
    text = f"letters: z, x, y\n{SIGNED}claim: {assertion}"
    assert way("symbolic", text).status is Status.REFUTED
    with pytest.raises(Undecided, match="different values"):
        check_reading(text)


def test_it_is_refuted_where_the_first_cases_hide_that():
    text = f"letters: x, y\n{SIGNED}for: n >= 0\nclaim: n < 1000 or s + exp(x + x y) = -r + exp(x + x y)"
    assert way("symbolic", text).status is Status.REFUTED


def test_the_order_of_the_inner_letters_decides_nothing():
    with pytest.raises(Undecided, match="different values"):
        check_reading(f"letters: x, y, t\nseries: t\n{SIGNED}claim: s = -r")


def test_no_sum_beside_such_an_expansion_converges_by_an_inner_letter():
    loaded = claim("letters: x, t\nclaim: 0 sum(x^k for k in 0..inf) + exp(log(x / (x - t))) = x / (x - t)")
    (part,) = certify(loaded, 8000, ["t"])["parts"]
    with pytest.raises(Undecided, match="different values"):
        require_one_value(statement_of(loaded), 0, part)


@pytest.mark.parametrize(
    "assertion",
    [
        "exp(log(x t / (exp(x t) - 1))) = x t / (exp(x t) - 1)",
        "sum(t^k / (x + t)^(k + 1) for k in 0..inf) = 1 / x",
        "coeff(coeff(log(x / (x - t)), t, 1), x, -1) = 1 and log(x / (x - t)) = -log(1 - t / x)",
        "coeff(log(1 / (1 - x (exp(t) - 1))), x, 1) = exp(t) - 1",
    ],
)
def test_a_claim_with_one_value_is_proved(assertion):
    assert way("symbolic", f"letters: x, t\nclaim: {assertion}").status is Status.PROVED


def test_powers_that_are_plainly_natural_divide_by_nothing():
    check_reading("letters: x, t\nclaim: coeff(sum((x + t)^k t^k / (1 - x t^k) for k in 0..inf), x, 0) = 1 / (1 - t^2)")
    with pytest.raises(Undecided, match="different values"):
        check_reading("letters: x, t\nclaim: coeff(sum(t^k / (1 - x t^(1 - k)) for k in 0..inf), x, 0) = 1 / (1 - t)")


EULERIAN = "grammar: x -> x y, y -> x y\nletters: q, t\ndefine:\n  F: (x - y) / (x exp(y t) - y exp(x t))\n"


@pytest.mark.parametrize(
    "assertion",
    [
        "F^q = subs(F^q, x = y, y = x)",
        "subs(F^q, y = 0) = 1",
        "subs(log(F), y = -x) = -log(cosh(x t))",
        "coeff(F^q, q, 1) = log(F)",
        "log(F) + log(sum(t^n for n in 0..inf)) = log(F / (1 - t))",
        "log((x - y) Gen(1 / (x - y), t)) = 0",
        "exp(sum(t^n (x^n - y^n) / (n (x - y)) for n in 1..inf)) = ((1 - y t) / (1 - x t))^(1 / (x - y))",
    ],
)
def test_a_divisor_that_mixes_only_inner_letters_costs_no_proof(assertion):
    assert way("symbolic", f"{EULERIAN}claim: {assertion}").status is Status.PROVED


@pytest.mark.parametrize("assertion", ["log(x / (x + n t)) = -log(1 + n t / x)", "log(u^n) = n log(u)"])
def test_nor_does_a_parameter_that_leaves_the_first_term_alone(assertion):
    text = f"letters: x, t\ndefine:\n  u: x / (x - t)\nfor: n >= 1\nclaim: {assertion}"
    assert way("symbolic", text).status is Status.PROVED


@pytest.mark.parametrize(
    ("divisor", "part"),
    [("y + x + t", "subs(s, y = 0)"), ("y + x + t", "coeff(s, y, 0)"), ("y - 1 + x + t", "subs(s, y = 1)")],
)
def test_a_divisor_may_come_to_mix_letters_when_another_gets_its_value(divisor, part):
    """The part is then (t - x) / (t + x) as a series in x, and its negative as one in t."""
    text = f"letters: y, x, t\ndefine:\n  s: ((1 - 4x t / ({divisor})^2)^2)^(1/4)\n"
    text += f"claim: {part} + exp(x + x t) = (x - t) / (x + t) + exp(x + x t)"
    assert way("symbolic", text).status is Status.REFUTED
    with pytest.raises(Undecided, match="different values"):
        check_reading(text)


def test_a_parameter_may_decide_whether_an_expansion_is_in_the_outermost_letter():
    """At n = 0 the power is that of r^4, which is free of t."""
    with pytest.raises(Undecided, match="different values"):
        check_reading(f"letters: x, y, t\n{SIGNED}for: n >= 0\nclaim: (1 + (r^4 - 1) t / (n + t))^(1/4) = -r")
