"""Infinite sums, products and continued fractions: no later term may change a coefficient, or be undefined."""

import random
from fractions import Fraction

import pytest
from support import value, way

import verify
from verify.errors import Undecided

LETTERS = "letters: x, t\n"
RECURRENCES = {
    "poch(0)": "1",
    "poch(n)": "poch(n - 1) (1 - t^n)",
    "term(0)": "1",
    "term(n)": "term(n - 1) t / (1 - t^n)",
    "a(0)": "1",
    "a(n)": "n a(n - 1)",
}


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("coeff(cfrac((1 if k = 2 else t) / 1 for k in 1..inf), t, 1)", "1/2"),
        ("coeff(cfrac(t^(k - 3) / 1 for k in 1..inf), t, -1)", "2"),
        ("coeff(prod((1 + t^(2n))^(1/t^n) for n in 1..inf), t, 1)", "1"),
        ("coeff(sum(t^(2n) sum(a^n for a in {t, 1/t}) for n in 0..inf), t, 1)", "1"),
        ("coeff(sum(t^abs(n - 100) for n in 0..inf), t, 3)", "2"),
        ("coeff(sum(t^min(n, 500 - n) for n in 0..inf if n <= 500), t, 0)", "2"),
        ("coeff(sum(t^(0 if n = 77 else n) for n in 0..inf), t, 0)", "2"),
        ("coeff(sum(t^(2n) / (t^n + t^(n+1)) for n in 0..inf), t, 0)", "1"),
        ("coeff(sum(t^n / (n - 9 + t) for n in 0..inf if n = 9), t, 8)", "1"),
        ("coeff(prod(1 + t^(n - 2) for n in 0..inf), t, -3)", "2"),
        ("coeff(prod(1 + t^(2^n) for n in 0..inf), t, 9)", "1"),
        ("coeff(sum(t^(n!) for n in 0..inf), t, 1)", "2"),
        ("coeff(sum(t^n / (1 - t^n) for n in 1..inf), t, 12)", "6"),
        ("coeff(sum(subs(t / (1 - t), t = t^n) for n in 1..inf), t, 12)", "6"),
        ("coeff(sum(t^(n^2) / q_pochhammer(t, t, n)^2 for n in 0..inf), t, 10)", "42"),
        ("coeff(sum(t^n / (q_factorial(n, t) (1 - t)^n) for n in 0..inf), t, 10)", "42"),
        ("coeff(sum(t^n q_binomial(n + 2, 2, t) for n in 0..inf), t, 6)", "7"),
        ("coeff(sum(t^n / prod(1 - j t for j in 1..n) for n in 0..inf), t, 5)", "52"),
        ("coeff(sum(prod(1 - (1 - t)^j for j in 1..n) for n in 0..inf), t, 5)", "53"),
        ("coeff(sum(n^n t^n / (1 + n t)^n for n in 0..inf), t, 4)", "60"),
        ("coeff(sum((1 - exp(-t))^n / n for n in 1..inf), t, 1)", "1"),
        ("coeff(sum(t^n / q_pochhammer(x, t, n) for n in 0..inf), t, 1) (1 - x)", "1"),
        ("coeff(sum(t^(i + j^2) for i in 0..inf for j in 0..inf), t, 9)", "4"),
        ("coeff(sum(t^(n + k (n - k)) for n in 0..inf for k in 0..n), t, 5)", "4"),
        ("coeff(sum(t^sum(j for j in 1..n) for n in 0..inf), t, 6)", "1"),
        ("coeff(sum(diff(t^(2n), t, n - 1) / n! for n in 1..inf), t, 5)", "14"),
        ("coeff(sum(integral(t^n, t) cyclotomic(n, t) for n in 1..inf), t, 3)", "5/6"),
        ("coeff(sum(t^n / poch(n) for n in 0..inf), t, 10)", "42"),
        ("coeff(sum(term(n) for n in 0..inf), t, 10)", "42"),
        ("coeff(cfrac(t / a(k) for k in 2..inf), t, 2)", "-1/24"),
        ("sum(stirling2(4, k) for k in 0..inf)", "15"),
        ("sum(rising(-3, k) 2^k / k! for k in 0..inf)", "-1"),
        ("hypergeometric(1, -2, 3, 1)", "1/2"),
        ("sum(k count(p in permutations(4) if descents(p) = k) for k in 0..inf)", "36"),
        ("coeff(subs(exp(x t), t = x), x, 4)", "1/2"),
        ("coeff(subs(exp(x t), x = t), t, 4)", "1/2"),
        ("coeff(coeff(exp(t (x + 1/x)), x, 0), t, 2)", "1"),
        ("coeff(coeff((x + sin(t))^5, x, 2), t, 3)", "10"),
    ],
)
def test_coefficients(expression, expected):
    assert value(expression, letters="x, t", define=RECURRENCES) == expected


@pytest.mark.parametrize(
    "expression",
    [
        "coeff(sum(t^(n mod 50) for n in 1..inf), t, 0)",
        "coeff(sum(t^(((n - 100)^2)^(1/2)) for n in 0..inf), t, 0)",
        "coeff(sum(t^n / (t^(2n) + (0 if n mod 200 = 199 else 1)) for n in 0..inf), t, 0)",
        "coeff(cfrac((1 if k mod 300 = 0 else t) / 1 for k in 1..inf), t, 1)",
        "coeff(subs(exp(t^2 / y), t = y), y, 1)",
        "coeff(subs(sum(t^n / y^(2n) for n in 0..inf), t = y), y, 0)",
        "coeff(exp(t) / (t - y), y, 0)",
        "coeff(exp(t) / (1 - t / y), y, 0)",
        "coeff(exp(t) / (sin(t) - y), y, 0)",
        "coeff(subs(exp(t) y / (y - t^400), y = 0), t, 0)",
        "coeff(subs(y / (y - t^400 exp(t)), y = 0), t, 0)",
    ],
)
def test_what_cannot_be_established_has_no_value(expression):
    with pytest.raises(Undecided):
        value(expression, letters="y, t")


def test_a_derivative_that_brings_in_the_series_letter_has_no_value():
    with pytest.raises(Undecided, match="under D"):
        value("coeff(D(Gen(x, t)), t, 0)", grammar="x -> y, y -> z, z -> 1/t^9", letters="t")


@pytest.mark.parametrize(
    "text",
    [
        "claim: coeff(sum(t^n / (n + 30) for n in 0..inf), t, 1) = 1/31",
        "claim: coeff(sum(t^n / (2n - 61) for n in 0..inf), t, 1) = -1/59",
        "claim: coeff(sum((-1)^n x^n t^n / (n! (4^n - 1)) for n in 1..inf), t, 1) = -x/3",
        "claim: coeff(sum(bell(n) catalan(n) t^n for n in 0..inf), t, 3) = 25",
        "claim: coeff(sum(bernoulli(n) stirling2(n, 2) t^n for n in 0..inf), t, 2) = 1/6",
        "claim: coeff(1 / prod(1 - t^n for n in 1..inf), t, 10) = 42",
        "claim: coeff(1 / (1 + cfrac(-t / 1 for k in 1..inf)), t, 4) = 14",
        "claim: sum(binomial(3, k) / (k + 1) for k in 0..inf) = 15/4",
        "claim: coeff(sum(x^descents(p) t^n for n in 0..inf for p in permutations(n)), t, 2) = 1 + x",
        "claim: coeff(subs(sum(q_integer(n, x) t^n for n in 0..inf), x = 1), t, 3) = 3",
        "define:\n  a(0): 1\n  a(1): 1\n  a(n): a(n-1) + a(n-2)\nclaim: coeff(sum(a(n) t^n for n in 0..inf), t, 5) = 8",
        "define:\n  T(n, 0): 1\n  T(n, n): 1\n  T(n, k): T(n-1, k) + T(n-1, k-1)\nclaim: coeff(sum(T(2n, n) t^n for n in 0..inf), t, 2) = 6",
        "define:\n  P(0): 1\n  P(n): x P(n-1) + diff(P(n-1), x)\nclaim: coeff(sum(P(n) t^n for n in 0..inf), t, 2) = 1 + x^2",
        "grammar: y -> x y\nclaim: coeff(sum(D^n(y) t^n / n! for n in 0..inf), t, 1) = x y",
        "grammar: y[i] -> y[i+1]\nclaim: coeff(Gen(y[0], t), t, 1) = y[1]",
        "claim: coeff(subs((1 - x) / (1 - x exp((1 - x) t)), x = 1), t, 3) = 1",
        "claim: coeff(subs((x - 1) / (x - exp((x - 1) t)), x = 1), t, 3) = 1",
        "claim: coeff(subs((exp(x t) - exp(t)) / (x exp(t) - exp(x t)), x = 1), t, 3) = 1",
        "claim: coeff(subs(x exp(x t) / (x - sin(x t)), x = 0), t, 3) = 1",
    ],
)
def test_a_finite_claim_is_proved_when_all_terms_are_defined(text):
    assert way("symbolic", LETTERS + text).status == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "claim: coeff(sum(t^n / (n - 3000) for n in 0..inf), t, 1) = -1/2999",
        "claim: coeff(sum(t^n / (n^2 - 10^6) for n in 0..inf), t, 0) = -1/10^6",
        "claim: coeff(sum((40 - n)! t^n for n in 0..inf), t, 0) = 40!",
        "claim: coeff(sum(bell(40 - n) t^n for n in 0..inf), t, 0) = bell(40)",
        "claim: coeff(sum(word(1, 2, 3, 4, 5, 6, 7)[n] t^n for n in 0..inf), t, 1) = 1",
        "claim: coeff(sum((word(1) if n = 500 else 1) t^n for n in 0..inf), t, 1) = 1",
        "claim: coeff(prod(1 + t^n / (n - 300) for n in 1..inf), t, 0) = 1",
        "claim: coeff(cfrac(t / (1 + t / (k - 300)) for k in 1..inf), t, 1) = 1",
        "claim: coeff(sum(t^n sum(1 / (k - 300) for k in 0..n) for n in 0..inf), t, 0) = -1/300",
        "claim: coeff(sum(t^n sum(t^(k if n < 300 else 0) for k in 0..inf) for n in 0..inf), t, 0) = 1",
        "claim: coeff(subs(sum(t^n / (x - n) for n in 0..inf), x = 300), t, 0) = 1/300",
        "claim: coeff(subs(exp(t^40 / x), x = 0), t, 0) = 1",
        "claim: coeff(subs((1 - x + t^60) / (1 - x exp((1 - x) t)), x = 1), t, 3) = 1",
        "claim: coeff(subs((1 - x) / (1 - x exp((1 - x) t) + t^60), x = 1), t, 3) = 1",
        "claim: coeff(subs((1 - x) / (1 - x exp((1 - x) t + t^60)), x = 1), t, 3) = 1",
        "claim: coeff(subs((1 - x) / (1 - x exp((1 - x) t) exp(t^60)), x = 1), t, 3) = 1",
        "claim: coeff(subs((1 - x + t^7) / (1 - x exp((1 - x) t)), x = 1), t, 3) = 1",
        "claim: coeff(subs((1 - x + (sin(t) - t) (cos(t) - 1)) / (1 - x exp((1 - x) t)), x = 1), t, 3) = 1",
        "claim: coeff(subs(x / (x + sin(x t) (1 + t^60 / x)), x = 0), t, 0) = 1",
        "claim: subs(sum(t^n / (n - 300) for n in 0..inf), t = 0) = -1/300",
        "claim: sum(t^n / (n - 300) for n in 0..inf) != 0",
        "claim: binomial(sum(t^n / (n - 300) for n in 0..inf), 0) = 1",
        "claim: subs(1, x = sum(t^n / (n - 300) for n in 0..inf)) = 1",
        "claim: not coeff(subs(x / (x - t^400 exp(t)), x = 0), t, 0) = 1",
        "define:\n  f(a, b): b\nclaim: coeff(f(sum(t^n / (n - 300) for n in 0..inf), exp(t)), t, 0) = 1",
        "claim: 1^sum(t^n / (n - 300) for n in 0..inf) = 1",
        "claim: coeff(integral(exp(t) + t^40 / x, x), t, 0) = x",
        "for: n >= 0\nclaim: n coeff(sum(t^k / (k - 300) for k in 0..inf), t, 0) = -n/300",
        "define:\n  f(a): 1\nclaim: f(sum(t^n / (n - 300) for n in 0..inf)) = 1",
        "define:\n  a(0): 1\n  a(n): a(n-1) if n < 300 else a(n+1)\nclaim: coeff(sum(a(n) t^n for n in 0..inf), t, 1) = 1",
        "define:\n  a(0): 300\n  a(n): a(n-1) - 1\nclaim: coeff(sum(t^n / a(n) for n in 0..inf), t, 0) = 1/300",
        "define:\n  a(0): 1\n  a(n): a(n-2)\nclaim: coeff(sum(a(n) t^n for n in 0..inf), t, 0) = 1",
        "grammar: y[i] -> y[i+1] / (i - 300)\nclaim: coeff(Gen(y[0], t), t, 0) = y[0]",
    ],
)
def test_a_far_term_that_is_undefined_stands_in_the_way_of_a_proof(text):
    assert way("symbolic", LETTERS + text).status in ("gave_up", "error")


ORDER = 6
EXPONENTS = [
    "n",
    "2 * n",
    "n * n",
    "abs(n - 9)",
    "(n - 7) ** 2",
    "n - 3",
    "max(n - 12, 0)",
    "n % 5",
    "0",
    "12 - n",
    "1",
]


def times(first, second):
    found = {}
    for i, a in first.items():
        for j, b in second.items():
            found[i + j] = found.get(i + j, 0) + a * b
    return found


def random_factor(chance):
    """Its text, and its Laurent polynomial at each n."""
    exponent, c = chance.choice(EXPONENTS), chance.choice(["1", "-2", "n", "n - 4", "(-1) ** n"])

    def monomial(n):
        return {eval(exponent, {"n": n}): eval(c, {"n": n})}

    def plus_one(n):
        return {**monomial(n), 0: monomial(n).get(0, 0) + 1}

    text = f"({c}) * t^({exponent})".replace("%", "mod")
    return chance.choice(
        [
            (text, monomial),
            (f"(1 + {text})", plus_one),
            (f"(1 + {text})^2", lambda n: times(plus_one(n), plus_one(n))),
            (f"({text} if n < 14 else t^n)", lambda n: monomial(n) if n < 14 else {n: 1}),
            ("sum(t^(n - 2j) for j in 0..n/3)", lambda n: {n - 2 * j: 1 for j in range(n // 3 + 1)}),
            ("sum(t^(j - n) for j in 0..n)", lambda n: {j - n: 1 for j in range(n + 1)}),
        ]
    )


def test_random_sums_agree_with_plain_python_over_many_terms():
    chance, decided = random.Random(1), 0
    for _ in range(120):
        (first, f), (second, g) = random_factor(chance), random_factor(chance)
        try:
            found = verify.evaluate(f"exp(t) - exp(t) + sum({first} * {second} for n in 0..inf)", letters="t").exact
        except Undecided:
            continue
        decided += 1
        terms = [times(f(n), g(n)) for n in range(90)]
        for k in range(-40, ORDER):
            assert Fraction(str(found[k])) == sum(term.get(k, 0) for term in terms), (first, second, k)
    assert decided >= 40


@pytest.mark.parametrize(
    "text",
    [
        "subs(sum(t^n / (t - x) for n in 0..inf), x = 0) = 1 / (t (1 - t))",
        "coeff(sum(t^n / (t - x) for n in 0..inf), x, 0) = 0",
        "coeff(sum(t^(2n) / (t - x)^n for n in 0..inf), x, 0) = 1 / (1 - t)",
        "coeff(sum(t^n / (t - x if n > 6 else 1) for n in 0..inf), x, 0) = 1 / (1 - t) + t^6",
        "coeff(prod(1 + t^n / (t - x) for n in 2..inf), x, 0) = prod(1 + t^n for n in 1..inf)",
        "coeff(cfrac(t^2 / (t + x) for n in 1..inf), x, 0) = t (sqrt(5) - 1) / 2",
    ],
)
def test_terms_whose_expansion_fails_near_a_value_say_nothing_there(text):
    outcome = way("series", f"{LETTERS}series: t\nclaim: {text}")
    assert (outcome.status, "near x = 0" in outcome.detail) == ("gave_up", True)


def test_terms_whose_expansion_holds_near_a_value_still_refute():
    text = "subs(sum(t^n / (1 - n x t) for n in 0..inf), x = 0) = 1 / (1 - t) + t^3"
    assert way("series", f"{LETTERS}series: t\nclaim: {text}").status == "refuted"
