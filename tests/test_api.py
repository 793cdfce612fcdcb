import itertools
from fractions import Fraction

import pytest
import sympy
from support import ROOT

import verify
from verify import library
from verify.library import PRIMITIVES
from verify.library.yielding import YIELDING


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


def test_a_program_may_still_register_every_name_that_the_first_release_left_free():
    taken = (ROOT / "tests" / "names_of_first_release.txt").read_text(encoding="utf-8").split()
    added = sorted({*library.names().meanings, *YIELDING}.difference(taken))
    assert "integer_partitions" in added
    for name in added:
        verify.register_statistic(lambda a, b: a + b + 40, name)
    claim = " and ".join(f"{name}(1, 1) = 42" for name in added)
    assert verify.check_text(f"claim: {claim}", depth="quick").verdict == "proved"
    with pytest.raises(ValueError, match="a name of the library"):
        verify.register_statistic(len, "descents")


@pytest.mark.parametrize(
    ("name", "claim"), [("numerator", r"x^2 \equiv 1 \pmod{x + 1}"), ("first_terms", r"\exp(x) = 1 + x + O(x^2)")]
)
def test_a_notation_never_calls_a_registered_function(name, claim):
    text = f"letters: x\nclaim: ${claim}$"
    assert verify.check_text(text, depth="quick").verdict in ("proved", "checked")
    verify.register_statistic(lambda *arguments: 1, name)
    assert "needs the library's" in verify.check_text(text, depth="quick").message
