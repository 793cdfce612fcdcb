import itertools
from fractions import Fraction

import pytest
import sympy

import verify
from verify.library import PRIMITIVES


@pytest.fixture(autouse=True)
def unregister():
    before = dict(PRIMITIVES)
    yield
    PRIMITIVES.clear()
    PRIMITIVES.update(before)


def test_values_convert_to_sympy_and_to_python():
    x, y = sympy.symbols("x y")
    assert verify.evaluate("D^2(x)", grammar="x -> xy, y -> x^2").to_sympy() == x**3 + x * y**2
    assert (
        sympy.simplify(verify.evaluate("sqrt(1 - x) / (1 + x)", letters="x").to_sympy() - sympy.sqrt(1 - x) / (1 + x))
        == 0
    )
    assert verify.evaluate("{word(1, 2), word()}").to_python() == {(1, 2), ()}
    assert verify.evaluate("1/3").to_python() == Fraction(1, 3)


def test_a_registered_statistic_bijection_and_family_are_checked_in_workers():
    verify.register_statistic(lambda p: p[0], "first")
    verify.register_bijection(lambda p: p[::-1], "mirror")
    verify.register_family(
        lambda n: itertools.product((1, 2), repeat=n), "coins", draw=lambda n, chance: chance.choices((1, 2), k=n)
    )
    holds = verify.check_text("for: n >= 1, p in coins(n)\nclaim: first(mirror(p)) = p[n]", depth="quick", jobs=2)
    assert (holds.verdict, holds.ways["fuzz"].status, holds.ways["exhaustive"].figures["max_n"]) == (
        "checked",
        "passed",
        9,
    )
    assert verify.check_text(
        "for: n >= 1, p in permutations(n)\nclaim: first(p) < 3", ways="exhaustive"
    ).witness.at == {"n": "3", "p": "word(3, 1, 2)"}


@pytest.mark.parametrize("function", [lambda p: p[9], lambda p: 0.5])
def test_a_registered_function_that_fails_or_is_inexact_is_an_error(function):
    verify.register_statistic(function, "mine")
    result = verify.check_text("claim: mine(word(1)) = 1")
    assert (result.verdict, "mine(word(1)) failed" in result.message) == ("error", True)


def test_the_library_cannot_be_overwritten():
    with pytest.raises(ValueError, match="library"):
        verify.register_statistic(len, "peaks")


def test_wrong_calls_are_refused():
    with pytest.raises(TypeError, match="not a limit"):
        verify.check_text("claim: 1 = 1", maxn=3)
    with pytest.raises(ValueError, match="ways"):
        verify.check_text("claim: 1 = 1", ways=["guess"])
