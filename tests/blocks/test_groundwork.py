"""A claim that is compiled after others, against the same claim compiled alone."""

import pytest
from support import claim

from verify.audit.ways import run_way
from verify.blocks import compiler, shards
from verify.spec.limits import DEPTHS

EACH = "for: n in 5..5, p in permutations(n), k in 1..n\n"
COUNTED = "define:\n  f(p, k): count(j in 1..k if p[j] {} p[k])\n" + EACH + "claim: f(p, k) < k"
CLIMB = "define:\n  f(p, k): p[1] if k = 0 else f(p, k - 1)\n" + EACH
CLAIMS = [
    EACH + "claim: phi_i(p, k) in phi_J(p, k)",
    EACH + "claim: phi_step(p, k).J = phi_J(p, k) and code(p)[k] <= n - k",
    EACH + "claim: len(phi_J(p, k)) < 3",
    EACH + "claim: Psi(Phi(p)) = p",
    COUNTED.format("<"),
    COUNTED.format("<="),
    "define:\n  f(p): p[p[1] + 2]\n" + EACH + "claim: p[1] < n implies f(p) >= 0",
    "define:\n  f(p): p[p[1] + 2]\n" + EACH + "claim: f(p) >= 0",
    "define:\n  g(m): sum(j for j in 1..m)\n  f(p): p[1] + g(9)\n" + EACH + "claim: f(p) > 45",
    "letters: x\nfor: n in 5..5\nclaim: coeff(sum(x^descents(p) for p in permutations(n)), x, 1) = 26",
    EACH + "claim: descents(p) < count(q in permutations(n) if descents(q) = 1)",
    CLIMB + "claim: f(p, 30) = p[1]",
    CLIMB + "claim: f(p, 60) = p[1]",
]


def examined(text, groundwork):
    """The outcome, and the jobs that were run for it."""
    workers = shards.Workers(kept={}, groundwork=groundwork)
    return run_way("exhaustive", claim(text), DEPTHS["quick"], workers, refuting=False), list(workers.kept)


def test_a_claim_has_the_same_outcome_and_programs_whichever_came_before():
    alone, groundwork = {text: examined(text, None) for text in CLAIMS}, {}
    assert {outcome.status.name for outcome, _ in alone.values()} >= {"PROVED", "REFUTED", "ERROR"}
    assert "recurs on a value" in alone[CLAIMS[-1]][0].detail
    for text in (*CLAIMS, *reversed(CLAIMS)):
        assert examined(text, groundwork) == alone[text], text


def test_a_later_claim_does_not_unroll_a_call_again(monkeypatch):
    examined(CLAIMS[0], groundwork := {})
    monkeypatch.setattr(compiler._Compiler, "_by_cases", None)
    assert examined(CLAIMS[2], groundwork)[0].status.name == "REFUTED"


def test_a_call_that_took_the_evaluators_steps_is_not_shared():
    examined(CLAIMS[8], groundwork := {})
    assert [ground.calls for ground in groundwork.values()] == [{}]


@pytest.mark.parametrize("nodes", [100, 2_000, 4_000])
def test_the_limit_on_nodes_falls_where_it_would_alone(monkeypatch, nodes):
    examined(CLAIMS[0], groundwork := {})
    monkeypatch.setattr(compiler, "MAX_NODES", nodes)
    assert examined(CLAIMS[1], groundwork) == examined(CLAIMS[1], None)
