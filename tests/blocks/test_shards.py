from support import claim

from verify.audit.ways import run_way
from verify.blocks import shards, strategy
from verify.blocks.program import Fault
from verify.spec.limits import DEPTHS

FIRST = "letters: x\nfor: n in 5..6\nclaim: subs(sum(x^descents(p) for p in permutations(n)), x = 1) = n!"
SECOND = "letters: y\nfor: n in 5..6\nclaim: coeff(sum(y^descents(q) for q in permutations(n)), y, 1) = 2^n - n - 1"


def exhaustive(text, kept=None):
    return run_way("exhaustive", claim(text), DEPTHS["quick"], shards.Workers(kept=kept), refuting=False)


def test_a_later_claim_does_not_visit_a_family_again_for_the_same_statistic(monkeypatch):
    alone, kept = exhaustive(SECOND), {}
    exhaustive(FIRST, kept)
    monkeypatch.setattr(shards, "tally_shard", None)
    assert exhaustive(SECOND, kept) == alone and alone.figures["objects"] == 120 + 720


def test_a_fault_that_one_claim_meets_is_not_kept(monkeypatch):
    def faulty(*_):
        raise Fault("planted")

    with monkeypatch.context() as patch:
        patch.setattr(strategy.sample, "check", faulty)
        assert not exhaustive(FIRST, kept := {}).figures["fast_path"]
    assert exhaustive(FIRST, kept).figures["fast_path"]
