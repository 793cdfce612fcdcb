from math import comb

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import seeded, value, way

import verify
from verify.algebra.grammar import Grammar
from verify.algebra.rational import divide, from_monomials, letter, power
from verify.errors import OutOfReach

EXPONENTS = st.tuples(st.integers(-1, 2), st.integers(-1, 2), st.integers(0, 1))
LAURENT = st.dictionaries(EXPONENTS, st.integers(-3, 3).filter(bool), min_size=1, max_size=3).map(
    lambda terms: from_monomials("xyz", terms)
)
FUNCTIONS = LAURENT | st.builds(divide, LAURENT, LAURENT)


@seeded(60)
@given(st.fixed_dictionaries({"x": FUNCTIONS, "y": LAURENT}), FUNCTIONS, LAURENT, st.integers(0, 3))
def test_the_laws_of_d_hold_on_random_grammars(rules, u, v, n):
    derive = Grammar(lambda name: rules.get(name, 0)).derive
    assert derive(letter("x")) == rules["x"]
    assert derive(letter("z")) == 0
    assert derive(u + v) == derive(u) + derive(v)
    assert derive(u * v, n) == sum(comb(n, k) * derive(u, k) * derive(v, n - k) for k in range(n + 1))
    assert derive(divide(1, u)) == -power(u, -2) * derive(u)


@pytest.mark.parametrize(
    "name", ["exp", "sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "arcsin", "arctan", "log", "sqrt"]
)
def test_series_agree_with_sympy(name):
    t = sympy.Symbol("t")
    start = int(name in ("log", "sqrt"))
    expected = getattr(sympy, name.replace("arc", "a"))(start + t - 2 * t**2).series(t, 0, 6).removeO()
    found = verify.evaluate(f"{name}({start} + t - 2t^2) + 0 exp(t)", letters="t", order=5).to_sympy().removeO()
    assert sympy.expand(found - expected) == 0


@pytest.mark.parametrize(
    "statement",
    [
        "sqrt(2) sqrt(3) = sqrt(6)",
        "sqrt(12) = 2 sqrt(3)",
        "sqrt(1 - x) sqrt(1 + x) = sqrt(1 - x^2)",
        "sqrt((1 - x)^2 / 4) = (1 - x) / 2",
        "1 / (sqrt(2) + sqrt(3)) = sqrt(3) - sqrt(2)",
        "sqrt(-1)^2 = -1",
        "diff(sqrt(1 - x), x) = -1 / (2 sqrt(1 - x))",
        "8^(2/3) = 4",
        "floor(sqrt(10^40 - 1)) = 10^20 - 1",
        "7/5 < sqrt(2) < 3/2",
        "subs(x / y, x = y, y = x) = y / x",
        "coeff((1 - sqrt(1 - 4x)) / (2x), x, 5) = 42",
        "coeff(1 / (x^2 (1 - x y)), x, -1) = y",
        "coeff((1 + x)^y, x, 2) = y (y - 1) / 2",
        "coeff(subs(exp(x), x = log(1 + y)), y, 2) = 0",
    ],
)
def test_exact_facts(statement):
    assert value(statement, letters="x, y") == "true"


def test_series_are_not_cut_at_flints_default_length():
    assert value("coeff(exp(t), t, 40) 40!", letters="t") == "1"


def test_huge_integers_can_be_printed():
    assert len(value("10^5000")) == 5001


@pytest.mark.parametrize(
    "expression",
    [
        "9^9^9",
        "(10^6)!",
        "(1 + x + y)^100000",
        "sum(k for k in 1..10^12)",
        "binomial(10^9, 10^8)",
        "binomial(x, 150000)",
        "(1 + x)^2000 (1 + y)^2000 (1 + z)^2000",
        "(1 + x)^2000 + 1 / (1 + y)^2000",
        "((1 + x)^300 + (1 + y)^300 + (1 + z)^300)^7",
        "(1 + x)^2000 2^9000000",
        "(x^(10^6))^(10^6)",
        "subs(x^(10^7), x = 10^100)",
        "subs(x^5000, x = 1 + y + z)",
        "subs(x^(10^7), x = exp(y))",
        "(1 + sqrt(2))^(10^9)",
        "unimodal(1 + x^(10^7))",
        "squares(60)",
    ],
)
def test_what_is_too_large_is_refused_at_once(expression):
    with pytest.raises(OutOfReach, match="limit"):
        value(
            expression, letters="x, y, z", define={"squares(0)": "x / 3", "squares(n)": "squares(n-1) squares(n-1) / x"}
        )


def test_a_large_product_with_few_terms_is_computed():
    assert value("(2x - y^2)^1000 (2x - y^2)^1000 = (2x - y^2)^2000", letters="x, y") == "true"


def test_the_estimate_follows_the_limit_on_memory():
    text = "letters: x, y\nclaim: (1 + x)^200 (1 + y)^200 != 1"
    assert "limit of 10 megabytes" in way("series", text, memory=10).detail
    assert way("series", text, memory=100).status == "passed"
