"""An integral with ends needs a degree for its integrand. The kernel replays each derivation of that."""

import pytest
from support import claim, derived

from verify.errors import Undecided
from verify.kernel.derivation import Replay
from verify.prover.derivations import TACTICS, stated
from verify.prover.tactics.context import Context, Search
from verify.prover.tactics.writing import Writer
from verify.spec.statement import statement_of

DEFINITIONS = """define:
  P(0): 1
  P(1): x
  P(n): ((2n - 1) x P(n - 1) - (n - 1) P(n - 2)) / n
  E(0): 1
  E(n): E(n - 1) / (1 - x)
"""
POLYNOMIALS = [
    "y",
    "x^n (1 - x)^m (2 + x^2)^n",
    "sum(binomial(n, k) x^k (1 - x)^(n - k) for k in 0..n)",
    "x^(n - 1) / (1 - y) + 2^n x^(-m)",
    "sum(x^k / k! for k in 0..n)",
    "sum(bernoulli(k) binomial(n, k) x^(n - k) for k in 0..n)",
    "sum(sum(x^(j k) (1 + x)^j for j in 0..k) for k in m..n)^2",
    "product(x + k for k in 1..n)",
    "product(1 + sum(x^j for j in 0..k) for k in m..n)^m",
    "(1 + (x + y)^n)^m",
    "x^n if n > 2 else 3x",
    "(1 + x)^n ((1 - x)^(n - 3) if n > 2 else 0)",
    "(1 + x)^(n - 1) if n > 0 else 0",
    "x integral((1 + x)^n integral((1 - x)^m, x), x)",
    "(1 + x)^n integral((x + y)^m / x, y)",
    "(1 + x)^n integral((x + y + z)^m, y)",
    "P(n)",
    "x P(n) P(m)",
]
ENDLESS = [
    "1 / (1 - x)^2",
    "(1 + y) / (1 - x)^2",
    "(1 + x)^(n - 1)",
    "x^n + 1 / (2 + x)",
    "sum(x^k for k in 0..inf)",
    "integral(1 / (1 - x y), y)",
    "1 / (1 - x) if n = 40 else x",
    "product((1 + x)^(40 - k) for k in 0..n)",
    "sum((1 + x)^(k - 1) for k in 0..n)",
    "integral(1 / (1 + x), x)",
    "E(n)",
]


def some(integrands):
    return [pytest.param(each, marks=[pytest.mark.soundness] * bool(at % 4)) for at, each in enumerate(integrands)]


def derive_degrees(integrand, letters):
    """Those needs of an integral that ask for a degree, each with the conclusion that the replay reaches for it."""
    text = f"letters: x, y, z\n{DEFINITIONS}for: n >= 0, m >= 0\nclaim: integral({integrand}, x, 0, 2) = 0"
    _, theory, found = stated(statement_of(claim(text)), 0, letters)
    search, writer = Search(theory, TACTICS, 8_000), Writer()
    hypotheses = found[-1][0]
    needs = [goal for _, goal in found[:-1] if goal.operation == "not" and goal.depth > 1]
    assert needs
    context = Context(search).assuming(*hypotheses)
    places = [writer.step(context.prove(need)) for need in needs]
    (replay := Replay(theory)).run({"terms": writer.terms, "definitions": [], "steps": writer.steps})
    assert all(replay.steps[place].hypotheses <= context.facts for place in places)
    return needs, [replay.steps[place].conclusion for place in places]


@pytest.mark.parametrize("letters", ["zyx", pytest.param("xyz", marks=pytest.mark.soundness)])
@pytest.mark.parametrize("integrand", some(POLYNOMIALS))
def test_a_polynomial_has_a_degree(integrand, letters):
    needs, reached = derive_degrees(integrand, letters)
    assert reached == needs


@pytest.mark.parametrize("integrand", some(ENDLESS))
def test_a_pole_or_an_endless_series_has_no_degree(integrand):
    with pytest.raises(Undecided):
        derive_degrees(integrand, "zyx")


@pytest.mark.parametrize(
    "text",
    [
        "claim: integral(integral(x^n y^m, x, 0, 1), y, 0, 1) = 1 / ((n + 1) (m + 1))",
        "claim: integral(x integral(x integral(x^n, x), x), x, 0, 1) = 1 / ((n + 1) (n + 3) (n + 5))",
        "claim: integral(x integral(x^n y^m, y), x, 0, 1) = y^(m + 1) / ((n + 2) (m + 1))",
        "claim: subs(integral(integral(x^(n - 3), x), x) if n > 2 else 0, x = 1) = (1 / (n^2 - 3n + 2) if n > 2 else 0)",
    ],
)
def test_a_nested_integral_is_derived(text):
    assert derived(f"letters: x, y\nfor: n >= 0, m >= 0\n{text}")["parts"]
