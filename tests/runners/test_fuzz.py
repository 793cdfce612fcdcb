from types import SimpleNamespace

import pytest
from support import way

from verify.runners import fuzz


def test_empty_objects_alone_are_no_pass():
    outcome = way("fuzz", "for: n >= 0, p in permutations(n)\nclaim: n < 1 implies descents(p) = 0")
    assert (outcome.status, "size 0" in outcome.detail) == ("gave_up", True)


def no_module(name):
    raise ImportError(name)


@pytest.mark.parametrize("imported", [no_module, lambda name: SimpleNamespace(_get_local_constants=set)])
def test_the_fuzzer_goes_on_without_the_private_names_of_hypothesis(monkeypatch, imported):
    monkeypatch.setattr(fuzz, "import_module", imported)
    monkeypatch.setattr(fuzz, "_KEPT_RUNS", {})
    assert way("fuzz", "for: n >= 0, p in permutations(n)\nclaim: len(p) < 12").witness.at["n"] == "12"


EACH = "for: n >= 1, p in permutations(n)\nclaim: "


@pytest.mark.parametrize(
    ("text", "limits", "asks_again"),
    [
        (EACH + "p[1] <= n", {}, False),
        (EACH + "p[1] > n / 2 implies p[1] > 0", {}, False),
        (EACH + "p[1] + p[n] < 30", {}, True),
        (EACH + "p[1] + p[n] < 30", {"steps": 100}, True),
        (EACH + "n < 20 or p[n + 2] = 0", {}, False),
        (EACH + "p[1] <= n", {"seed": 1}, True),
        ("for: n >= 1, p in permutations(n) if p[1] > n / 2\nclaim: p[1] <= n", {}, True),
    ],
)
def test_the_draws_for_an_earlier_claim_change_no_outcome(monkeypatch, text, limits, asks_again):
    monkeypatch.setattr(fuzz, "_KEPT_RUNS", {})
    alone = way("fuzz", text, **limits)
    fuzz._KEPT_RUNS.clear()
    assert way("fuzz", EACH + "len(p) = n").status == "passed"
    search, runs = fuzz._Fuzzer.search, []
    monkeypatch.setattr(fuzz._Fuzzer, "search", lambda *given, **named: runs.append(1) or search(*given, **named))
    assert (way("fuzz", text, **limits), bool(runs)) == (alone, asks_again)


def test_draws_are_not_shared_between_filters_that_only_have_one_name():
    text = "define:\n  good(p): p[1] {} 1\nfor: n >= 2, p in permutations(n) if good(p)\nclaim: good(p)"
    assert [way("fuzz", text.format(sign)).status for sign in ("=", ">")] == ["passed"] * 2


def test_a_recursion_may_go_as_deep_as_the_object_is_large():
    text = "define:\n  s(p, k): 0 if k = 0 else 1 + max(p[k] - 1 + s(p, k - 1), 0)\n" + EACH + "2 s(p, n) = n (n + 1)"
    assert way("fuzz", text, fuzz_size=300, examples=2).figures["max_size"] == 300
