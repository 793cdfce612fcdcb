import pytest
from support import PAPER, claim, way

from verify.algebra.elementary import ELEMENTARY
from verify.audit.ways import run_way
from verify.runners import exhaustive
from verify.spec.limits import DEPTHS, Limits
from verify.spec.load import load

FALSE_SUM = "letters: x\nfor: n >= 1\nclaim: sum(x^peaks(p) for p in permutations(n)) = sum(x^exterior_peaks(p) for p in permutations(n))"


@pytest.mark.parametrize("name", ["symbolic", "series", "exhaustive"])
def test_each_way_alone_refutes_a_false_sum(name):
    witness = way(name, FALSE_SUM).witness
    assert (witness.at, witness.left, witness.right) == ({"n": "2"}, "2", "x + 1")


def test_fuzzing_alone_refutes_and_shrinks():
    outcome = way("fuzz", "for: n >= 1, p in permutations(n)\nclaim: descents(p) < 6", steps=3_000_000)
    assert outcome.witness.left == "6"
    assert int(outcome.witness.given["n"]) <= 8


def test_listing_derivations_alone_refutes_and_never_differentiates(monkeypatch):
    monkeypatch.delattr("verify.algebra.grammar.Grammar.derive")
    text = "grammar: x -> x y, y -> x y\nfor: n >= 0\nclaim: D^n(y / x) = y / x * (x - y)^min(n, 3)"
    outcome = exhaustive.run(claim(text), DEPTHS["quick"])
    assert outcome.witness.at == {"n": "4"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("fuzz", FALSE_SUM),
        ("series", "for: n >= 1, p in permutations(n)\nclaim: len(p) = n"),
        ("exhaustive", "for: n >= 0\nclaim: n = n"),
        ("exhaustive", "grammar: x -> 1 / (1 + x)\nclaim: D(x) (1 + x) = 1"),
    ],
)
def test_a_way_that_does_not_apply_says_why(name, text):
    outcome = way(name, text)
    assert outcome.status == "not_applicable"
    assert len(outcome.detail) > 20


@pytest.mark.parametrize("name", ["psi-after-phi", "phi-after-psi"])
def test_the_bijection_is_fuzzed_at_size_300_and_listed_past_8(name):
    loaded = load(PAPER / f"{name}.yaml")
    assert run_way("fuzz", loaded, Limits()).figures["max_size"] == 300
    assert run_way("exhaustive", loaded, Limits()).figures["max_n"] >= 8


def test_the_series_way_reaches_30_on_a_sum_over_objects_and_evaluates_it():
    figures = run_way("series", load(PAPER / "thm-4.3.yaml"), Limits()).figures
    assert (figures["order"], figures["digits"], figures["points"]) == (30, 50, 3)
    assert figures["log10_errors"][30] < -30 < figures["log10_errors"][10]


def test_mpmath_notices_wrong_series_arithmetic_but_refutes_nothing(monkeypatch):
    monkeypatch.setitem(ELEMENTARY, "sin", ELEMENTARY["sinh"])
    outcome = way("series", "letters: t\nclaim: sin(t) = sum(t^(2n+1) / (2n + 1)! for n in 0..inf)")
    assert outcome.status == "gave_up"
    assert "mpmath gives" in outcome.detail


def test_a_bound_is_only_what_was_finished():
    outcome = way("exhaustive", "for: n in 1..20\nclaim: count(p in permutations(n)) = n!", objects=720, work=0)
    assert (outcome.status, outcome.figures["max_n"], outcome.figures["objects"]) == ("passed", 6, 873)
