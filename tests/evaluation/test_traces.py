"""An evaluator that replays the traces of others ends as one that has the process to itself."""

from dataclasses import replace

import pytest
from support import claim

from verify.errors import ClaimError, Undecided
from verify.evaluation import calls, traces
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.spec.limits import Limits

P = "word(3, 6, 1, 5, 2, 4)"


@pytest.fixture(autouse=True)
def forget(monkeypatch):
    def empty():
        monkeypatch.setattr(traces, "_STORES", [traces.Store()])

    empty()
    return empty


def evaluated(text, steps=10**6):
    """For each statement, its truth or obstacle, and the steps spent on it. They share one evaluator."""
    loaded, found = claim(text), []
    evaluator = Evaluator(loaded, replace(Limits(), steps=steps))
    for statement in loaded.statements:
        evaluator.steps = 0
        try:
            found.append((evaluator.value(statement, Scope()), evaluator.steps))
        except (ClaimError, Undecided) as obstacle:
            found.append((str(obstacle), None))
    return found


@pytest.mark.parametrize("steps", [40, 150, 10**6])
@pytest.mark.parametrize("remembered", [5, 2_000])
def test_the_same_steps_are_spent(monkeypatch, forget, steps, remembered):
    monkeypatch.setattr(calls, "MAX_REMEMBERED_OBJECTS", remembered)
    asked = [f"phi_i({P}, 2) > 0", f"len(phi_J({P}, 5)) > 0", f"phi_parent({P}, 6, 4) < 4", f"phi_i({P}, 4) > 0"]
    text = "claim:\n" + "".join(f"- {each}\n" for each in asked * 2)
    alone = evaluated(text, steps)
    forget()
    evaluated(f"claim: phi_parent({P}, 6, 4) + len(phi_J({P}, 6)) > 0")
    monkeypatch.setattr(calls.Calls, "enter", None)
    assert evaluated(text, steps) == alone


def test_definitions_of_one_name_are_told_apart_by_all_that_they_call():
    text = "define:\n  f(p): g(p)\n  g(p): p[{}]\nclaim: f(" + P + ") = 3"
    assert [evaluated(text.format(at))[0][0] for at in (1, 2, 1)] == [True, False, True]


def test_a_call_on_numbers_below_a_trace_is_charged_to_each_claim():
    define = "define:\n  h(n): sum(k for k in 1..n)\n  f(p): h(len(p))\n"
    text = define + f"claim: f({P}) = 21"
    evaluated(define + f"claim: h(6) = f({P})")
    assert evaluated(text) == [(True, 8)]


@pytest.mark.parametrize(
    "body", ["x^p[1]", "sqrt(-p[1])", "(-p[1])^(1/2)", "count(q in permutations(p[1]))", "sum(1/2^k for k in 1..inf)"]
)
def test_what_depends_on_the_evaluator_is_not_shared(body):
    evaluated(f"letters: x\ndefine:\n  f(p): {body}\nclaim: f({P}) = 0")
    assert not traces.store().traces


def test_a_set_of_formulas_is_not_shared():
    evaluated("letters: x\ndefine:\n  f(S): sum(a for a in S)\nclaim: f({x, 1}) = f({2, 1})")
    assert [trace.value for trace in traces.store().traces.values()] == [3]


def test_a_full_store_is_replaced(monkeypatch):
    monkeypatch.setattr(traces, "MAX_TRACES", 3)
    first, text = traces.store(), f"claim: phi_i({P}, 1) = 4"
    assert evaluated(text)[0][0] is True
    assert len(first.traces) == 3 and traces.store() is not first
