import os
import time

import pytest
from support import PAPER, claim, way, write

import verify
from verify.audit import mutation
from verify.audit.verdicts import rule
from verify.blocks.workers import forks
from verify.evaluation.examiner import Failure
from verify.evaluation.outcome import Outcome, Status, Witness
from verify.library import PRIMITIVES
from verify.library.extensions import TOPIC
from verify.library.registry import describe
from verify.objects.values import order

CASES = PAPER.parent.parent / "tests" / "cases" / "literature"
REFUTED = Outcome(Status.REFUTED, "", Witness.of({"n": 5}, 0, Failure(1, 2)))


def passed(last):
    return Outcome(Status.PASSED, "", covered={(order(n),): float("inf") for n in range(last + 1)})


@pytest.mark.parametrize(
    ("others", "verdict"),
    [
        ([passed(4), passed(3)], "refuted"),
        ([passed(4), passed(5)], "error"),
        ([REFUTED, Outcome(Status.PROVED, "")], "error"),
    ],
)
def test_ways_that_contradict_each_other_are_an_error(others, verdict):
    assert rule(dict(zip(("series", "exhaustive", "symbolic"), [REFUTED, *others], strict=True))).verdict == verdict


def test_a_failure_past_the_last_value_of_an_inner_variable_contradicts_no_way():
    text = "for: n in 1..2, p in permutations(n), m >= 0\nclaim: m < 6"
    ruling = rule({"exhaustive": way("exhaustive", text, max_n=3), "fuzz": way("fuzz", text)})
    assert (ruling.verdict, ruling.witness.given["m"]) == ("refuted", "6")


def test_a_way_that_does_not_apply_is_no_pass():
    assert rule({"fuzz": Outcome(Status.NOT_APPLICABLE, "no objects")}).verdict == "inconclusive"


def misbehaving(monkeypatch, action, **limits):
    """The series way passes, and then the exhaustive way meets the action."""
    # This has the name taken out again after the test.
    monkeypatch.setitem(PRIMITIVES, "same", describe(abs, TOPIC, "same"))
    verify.register_statistic(lambda n: n if n < 5 else action(), "same")
    text = "for: n >= 0\nclaim: sum(same(n) for p in permutations(n)) = n n!"
    return verify.check_text(text, ways=["series", "exhaustive"], order=3, max_n=5, **limits)


def test_a_claim_that_runs_too_long_keeps_the_ways_that_finished(monkeypatch):
    result = misbehaving(monkeypatch, lambda: time.sleep(1000), timeout=4 if forks() else 10)
    assert (result.verdict, result.ways["series"].status, result.ways["exhaustive"].status) == (
        "checked",
        "passed",
        "gave_up",
    )
    assert "time limit" in result.message


def test_a_crash_is_an_error_and_no_refutation(monkeypatch):
    result = misbehaving(monkeypatch, lambda: os._exit(1))
    assert (result.verdict, "crashed" in result.message) == ("error", True)


def test_a_faulty_file_does_not_stop_the_others(tmp_path):
    write(tmp_path, a="claim: 1 = 1", b="title: x\nclaim: 1 =", c="claim: 1 = 2")
    results = verify.check_all(tmp_path, jobs=2)
    assert [result.verdict for result in results] == ["proved", "error", "refuted"]
    assert "b.yaml:2:" in results[1].message


def test_a_flag_overrides_a_files_limits_and_a_depth_does_not():
    text = "for: n >= 0\nclaim: n^n > 0\nlimits: {order: 7}"
    assert [
        verify.check_text(text, ways="series", **flags).ways["series"].figures["order"]
        for flags in ({"depth": "deep"}, {"order": 9})
    ] == [7, 9]


@pytest.mark.parametrize(
    ("path", "repair"),
    [
        (PAPER / "prop-2.2.yaml", "with A(0) = x"),
        (PAPER / "andre-grammar.yaml", "with E(n + 1, x, y) in place of E(n, x, y)"),
        (PAPER / "thm-3.1.yaml", "with E(0, x, y) = y"),
        (CASES / "bell-recurrence.yaml", "with B(k) in place of B(n)"),
        (CASES / "euler-polynomial-at-zero.yaml", "for n >= 1"),
        (CASES / "stirling-descent-recurrence.yaml", "with 2 n - 1 in place of 2 n + 1"),
        (CASES / "tangent-logistic-sign.yaml", "with (-1)^n in place of (-1)^(n + 1)"),
        (CASES / "zigzag-convolution-start.yaml", "for n >= 1"),
    ],
    ids=lambda each: getattr(each, "stem", ""),
)
def test_the_known_repairs_are_found_and_proved(path, repair):
    assert f"holds {repair} (proved)" in map(str, verify.check_file(path, ways="series", order=12).repairs)


@pytest.mark.parametrize(
    ("text", "repair"),
    [
        ("for: n >= 0\nclaim: sum(binomial(n, k) for k in 0..n-1) = 2^n", "0..n in place of 0..n - 1"),
        ("for: n >= 0\nclaim: sum(k for k in 1..n) = 7n (n + 1)", "multiplied by 1 / 14"),
        ("letters: x, y\nclaim: (x + 2y)^2 = 4x^2 + 4x y + y^2", "x and y swapped"),
    ],
)
def test_other_kinds_of_repair(text, repair):
    assert any(repair in each.edit for each in verify.check_text(text, ways="series").repairs)


def test_no_repair_is_offered_that_only_moves_the_failure():
    assert (
        verify.check_text("for: n >= 1, T in increasing_trees(n)\nclaim: degree(T, 0) <= 4", depth="quick").repairs
        == ()
    )


def test_the_rows_mark_the_terms_that_differ():
    rows = verify.check_text("letters: x\nfor: n >= 0\nclaim: (1 + x)^n = 1 + n x", ways="series").rows
    assert [row.differs for row in rows[:3]] == [False, False, True]
    assert rows[2].left == (("x^2", True), ("2 x", False), ("1", False))


def test_mutation_shows_a_claim_that_says_nothing():
    assert mutation.mutate(claim("for: n >= 1\nclaim: n! = n (n - 1)!")).survivors == ()
    assert mutation.mutate(claim("for: n >= 1\nclaim: 0 (n + 1)! = 0")).survivors
