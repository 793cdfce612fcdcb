"""Parameters that are named like letters."""

import pytest
from support import value, way, write

from verify.audit.engine import Engine, Options
from verify.errors import Undecided

DEFINE = {
    "A(n, x)": "D^n(x)",
    "poch(a, x, n)": "prod(1 - a x^j for j in 0..n-1)",
    "delta(x, y)": "1 if x = y else 0",
    "root(x)": "sqrt((1 - x)^2)",
    "scaled(c, x)": "c D(x)",
    "mixed(x)": "D(x) + x! + delta(x, 3) + root(x) + sum(k for k in 1..x)",
    "r": "1 - x^2",
    "through(x)": "r / (1 - x)",
    "tested(x)": "1 if r = 0 else 2",
    "slope(f, v)": "diff(f, v)",
    "passed(x)": "slope(x^3, x)",
    "P(0, x)": "1",
    "P(n, x)": "x P(n - 1, x) + diff(P(n - 1, x), x)",
    "geometric(x)": "sum(x^k for k in 0..inf)",
    "hidden(x)": "D(x) + sum(x for x in 1..3)",
    "both(x, y)": "D(x) + y",
    "top(x)": "degree(x^4 + x, x) + x",
    "head(x)": "first_terms(1 / (1 - x y), x, 3)",
    "by(f, x)": "diff(f, x)",
    "inside(x)": "diff(x^2 if x = 1 else 0, x)",
    "halved(n, x)": "x^floor(n / 2) / x + diff(x, x)",
    "triangular(n, x)": "x^(n (n - 1) / 2) / x + diff(x, x)",
    "cube_root(x)": "((1 + x y)^(1/3) - 1) / x + diff(x, x)",
    "exponent(x)": "((1 + y)^x - 1) / x + diff(x, x)",
    "half": "1/2",
    "raised(a, e)": "a^e",
    "to_given(e, x)": "((1 - x)^2)^e + diff(x, x)",
    "to_decimal(x)": "((1 - x)^2)^0.5 + diff(x, x)",
    "to_named(x)": "((1 - x)^2)^half + diff(x, x)",
    "to_inverse(x)": "((1 - x)^2)^(2^-1) + diff(x, x)",
    "to_passed(x)": "raised((1 - x)^2, 1/2) + diff(x, x)",
    "signed(n, x)": "diff(x, x) ((1 + x)^2)^(n / 2) (x + 3)^((n + 1) / 2) / (x + 3)",
    "twice(n, x)": "x^(n / 2) + by(x, x) + diff(x, x)",
    "count_with(t)": "count(p in permutations(4) if descents(p) = t)",
}


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("A(1, x^2)", "x^2 y"),
        ("A(1, y)", "y^2"),
        ("poch(-x, x^2, 2)", "(1 + x) (1 + x^3)"),
        ("delta(2, 2) + delta(y, x)", "1"),
        ("root(3)", "2"),
        ("scaled(x, 2)", "2 x y"),
        ("scaled(x, x^2)", "x^3 y"),
        ("mixed(3)", "3y + 6 + 1 + 2 + 6"),
        ("through(1)", "2"),
        ("tested(1) + 10 tested(2)", "21"),
        ("passed(2)", "12"),
        ("halved(2, 0)", "2"),
        ("triangular(2, 0)", "2"),
        ("triangular(3, 0)", "1"),
        ("coeff(cube_root(0), y, 1)", "1/3"),
        ("coeff(exponent(0), y, 2)", "-1/2"),
        ("to_given(1/2, 3)", "sqrt(4) + 1"),
        ("to_decimal(3)", "sqrt(4) + 1"),
        ("to_named(3)", "sqrt(4) + 1"),
        ("to_inverse(3)", "sqrt(4) + 1"),
        ("to_passed(3)", "sqrt(4) + 1"),
        ("P(3, 2)", "14"),
        ("geometric(0)", "1"),
        ("coeff(geometric(2y), y, 3)", "8"),
        ("hidden(2)", "2y + 6"),
        ("both(y, x)", "y x + x"),
        ("top(2)", "6"),
        ("head(y)", "1 + y^2 + y^4"),
        ("count_with(1)", "11"),
    ],
)
def test_a_call_is_substitution(expression, expected):
    found = value(expression, grammar="x -> x y", letters="y, t", define=DEFINE)
    assert found == value(expected, letters="x, y")


@pytest.mark.parametrize("expression", ["by(x^2, 3)", "by(y^2, y)", "inside(1)", "twice(2, 3)", "signed(1, -3)"])
def test_a_call_with_two_possible_values_is_refused(expression):
    with pytest.raises(Undecided, match="two possible values"):
        value(expression, grammar="x -> x y", letters="y, t", define=DEFINE)


def test_the_series_letter_is_found_through_a_parameter():
    assert (
        way("series", "letters: y\ndefine:\n  F(z): sum(z^k for k in 0..inf)\nclaim: F(y) (1 - y) = 1").status
        == "passed"
    )


def test_a_truth_value_is_no_row_of_a_table():
    assert way("series", f"data:\n  a(n): {list(range(30))}\nclaim: a(1 = 1) = a(1)").status == "error"


def test_a_premise_that_needs_a_letter_in_a_branch_not_taken_proves_nothing_false(tmp_path):
    write(
        tmp_path,
        premise="letters: x\ndefine:\n  A(n, x): x / x if n = 0 else degree(x^n, x)\nclaim: A(0, 0) = 1",
        false="from: premise\nfor: n >= 0\nclaim: n < 2000",
    )
    files = {name: tmp_path / f"{name}.yaml" for name in ("premise", "false")}
    premise, false = Engine(Options(ways=("symbolic",), repairs=False, exhibits=False)).check(files)
    assert premise.verdict == "proved"
    assert false.verdict in ("refuted", "inconclusive")


def test_a_vertex_may_have_the_name_of_a_letter():
    assert value("f(tree(0, 0), 0)", letters="v", define={"f(T, v)": "degree(T, v)"}) == "2"


def test_a_letter_with_a_rule_is_needed_though_no_rule_gives_it():
    assert value("A(0) - y", grammar="x -> y, y -> y", define={"A(x)": "D(y) + x / x"}) == "1"
