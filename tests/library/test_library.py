from fractions import Fraction
from math import prod

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import seeded, value

import verify
from verify.errors import ClaimError


# Published values: OEIS A132393, A048993, A173018, A271703, A000110, A122045, A000111 and A000108.
@pytest.mark.parametrize(
    ("expression", "values"),
    [
        ("stirling1(5, k)", (0, 24, 50, 35, 10, 1, 0)),
        ("stirling2(6, k)", (0, 1, 31, 90, 65, 15, 1)),
        ("eulerian(6, k)", (1, 57, 302, 302, 57, 1, 0)),
        ("lah(5, k)", (0, 120, 240, 120, 20, 1, 0)),
        ("bell(k)", (1, 1, 2, 5, 15, 52, 203, 877, 4140)),
        ("euler(k)", (1, 0, -1, 0, 5, 0, -61, 0, 1385)),
        ("zigzag(k)", (1, 1, 1, 2, 5, 16, 61, 272, 1385)),
        ("catalan(k)", (1, 1, 2, 5, 14, 42, 132, 429)),
        ("fibonacci(k)", (0, 1, 1, 2, 3, 5, 8, 13)),
        ("k! harmonic(k)", (0, 1, 3, 11, 50, 274)),
        ("multinomial(2, k - 1, 1)", (0, 3, 12, 30, 60)),
        ("multinomial(word(j for j in 1..k))", (1, 1, 3, 60, 12600)),
        ("cyclotomic(k + 1, 1)", (0, 2, 3, 2, 5, 1, 7, 2, 3, 1)),
        ("coeff(cyclotomic(12, q), q, k)", (1, 0, -1, 0, 1, 0)),
        ("q_pochhammer(3, 2, k)", (1, -2, 10, -110)),
        ("coeff(q_pochhammer(-q, q, inf), q, k)", (1, 1, 1, 2, 2, 3, 4)),
        ("coeff(q_pochhammer_inf(q, q), q, k)", (1, -1, -1, 0, 0, 1, 0, 1)),
        ("coeff(hypergeometric(1/2, 1, 2, 4q), q, k)", (1, 1, 2, 5, 14)),
        ("hypergeometric(-k, -k, 1, 1)", (1, 2, 6, 20, 70)),
        ("hypergeometric_3F2(-k, -k, -k, 1, 1, -1)", (1, 2, 10, 56, 346)),
        ("k! hypergeometric_1F1(-k, 1, -1)", (1, 2, 7, 34, 209)),
        ("(2k)! coeff(hypergeometric_0F1(1/2, q / 4), q, k)", (1, 1, 1, 1)),
        ("nth({9, -2, 4}, k + 1)", (-2, 4, 9)),
        ("rising(3, k)", (1, 3, 12, 60)),
        ("falling(3, k)", (1, 3, 6, 6, 0)),
        ("coeff(q_binomial(4, 2, q), q, k)", (1, 1, 2, 1, 1, 0)),
        ("coeff(q_factorial(3, q), q, k)", (1, 2, 2, 1)),
        ("binomial(-2, k - 1)", (0, 1, -2, 3, -4)),
        ("(2k - 1)!!", (1, 1, 3, 15, 105)),
    ],
)
def test_named_numbers(expression, values):
    assert verify.evaluate(f"word({expression} for k in 0..{len(values) - 1})", letters="q").to_python() == values


def test_a_later_name_of_the_library_yields_to_a_product_of_declared_names():
    assert value("nth(2)", letters="n, t, h") == "2 h n t"
    assert value("xnth(2)", letters="x, n, t, h") == "2 h n t x"
    assert value("sum(nth(2) for n in 1..3)", define={"th(k)": "k^2"}) == "24"
    assert value("nth({n, 5}, 2)", define={"n": "7"}, letters="t") == "7"


def test_bernoulli_numbers():
    assert [verify.evaluate(f"bernoulli({n})").to_python() for n in (1, 2, 3, 12)] == [
        Fraction(-1, 2),
        Fraction(1, 6),
        0,
        Fraction(-691, 2730),
    ]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        *(
            (f"{name}(word(3, 2, 5, 6, 4, 1))", n)
            for name, n in [("ascents", "2"), ("descents", "3"), ("exterior_peaks", "2"), ("peaks", "1")]
        ),
        *(
            (f"{name}(word(3, 2, 5, 6, 4, 1))", n)
            for name, n in [("valleys", "1"), ("inversions", "8"), ("major_index", "10"), ("cycles", "2")]
        ),
        ("excedances(word(3, 2, 5, 6, 4, 1)) + 10 fixed_points(word(3, 2, 5, 6, 4, 1))", "13"),
        ("inverse(word(2, 3, 1))", "word(3, 1, 2)"),
        ("cycles_of(word(3, 2, 1))", "{word(1, 3), word(2)}"),
        ("contains(word(2, 4, 1, 3), word(2, 3, 1)) and not contains(word(2, 4, 1, 3), word(3, 2, 1))", "true"),
        ("word(5, 6)[0] + word(5, 6)[3]", "0"),
        ("0^0 + 0.5", "3/2"),
        ("-(7 mod 3)", "-1"),
        ("(-7) mod 3", "2"),
        ("len(1/2..7/2)", "3"),
        ("{1, 2} = 1..2", "true"),
        ("binomial(x, 2)", "(1/2) x^2 - (1/2) x"),
        ("det(x^(i j) for i in 0..1 for j in 0..1)", "x - 1"),
        ("det((i + j) mod 2 for i in 1..2 for j in 1..2)", "-1"),
        ("cfrac(1 / 1 for k in 1..5)", "5/8"),
        ("integral(x^2, x, 1, 2)", "7/3"),
        ("gamma_coefficient(1 + 11x + 11x^2 + x^3, x, 1)", "8"),
        ("gamma_positive(1 + x + x^2) or palindromic(1 + 2x)", "false"),
        ("palindromic(word(0, 1, 1)) or gamma_positive(word(1, 1, 0))", "false"),
        ("palindromic(word(0, 1, 0)) and palindromic(x + x^2) and gamma_positive(x + x^2)", "true"),
        ("unimodal(word(1, 3, 3, 2)) and not unimodal(2 + x + 2x^2) and not log_concave(1 + x + 2x^2)", "true"),
        ("divides(3, 12) and divides(1 + x, 1 - x^2) and not divides(2, x) and not divides(0, 1)", "true"),
        ("degree((1 + x)^5 - x^5, x)", "4"),
    ],
)
def test_functions(expression, expected):
    assert value(expression, letters="x") == expected


@pytest.mark.parametrize(
    ("expression", "named"),
    [
        ("sum(1 / (k - 2) for k in 0..3)", "k = 2"),
        ("(1 - 3)!", "-2"),
        ("word(1, 2)[4]", "4"),
        ("bell(-1)", "bell(-1)"),
        ("nth({1, 2}, 3)", "nth({1, 2}, 3)"),
        ("Phi(word(1, 1))", "word(1, 1)"),
    ],
)
def test_an_undefined_value_names_where_it_arose(expression, named):
    with pytest.raises(ClaimError) as caught:
        value(expression)
    assert named in caught.value.cause


@seeded(60)
@given(st.lists(st.integers(-4, 4), min_size=2, max_size=6).filter(lambda c: c[0]))
def test_real_rootedness_agrees_with_sympy(coefficients):
    polynomial = sympy.Poly(coefficients, sympy.Symbol("x"))
    expected = len(polynomial.real_roots()) == polynomial.degree()
    assert verify.evaluate(f"real_rooted({polynomial.as_expr()}, x)", letters="x").to_python() == expected


@seeded(120)
@given(st.lists(st.integers(-2, 2), max_size=4), st.lists(st.integers(-2, 2), max_size=4), st.sampled_from([1, -2]))
def test_interlacing_agrees_with_the_roots(first, second, lead):
    merged = [0] * (len(first) + len(second))
    expected = len(second) - len(first) in (0, 1)
    if expected:
        merged[::2], merged[1::2] = sorted(second, reverse=True), sorted(first, reverse=True)
    f, g = (prod((sympy.Symbol("x") - root for root in roots), start=lead) for roots in (first, second))
    assert verify.evaluate(f"interlaces({f}, {g}, x)", letters="x").to_python() == (
        expected and merged == sorted(merged, reverse=True)
    )
