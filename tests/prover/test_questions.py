"""The solver that the searches share gives the answers that a new one would."""

from itertools import combinations

from support import ROOT, derived

from verify.kernel.conditions import at_most, equal, negation
from verify.kernel.solver import Solver
from verify.kernel.terms import variable
from verify.prover.tactics import questions
from verify.prover.tactics.context import QUESTION_EFFORT

n, k = map(variable, "nk")


def pigeons(holes):
    places = [variable(f"pigeon {at}") for at in range(holes + 1)]
    apart = (negation(equal(*pair)) for pair in combinations(places, 2))
    return frozenset([*apart, *(at_most(1, place, holes) for place in places)])


def test_a_question_leaves_nothing_assumed_for_the_next():
    assert questions.answer(frozenset([at_most(n, k), at_most(k + 1, n)]), QUESTION_EFFORT) == "unsat"
    assert questions.answer(frozenset([at_most(n, k)]), QUESTION_EFFORT) == "sat"
    assert questions.answer(frozenset([at_most(k + 1, n)]), QUESTION_EFFORT) == "sat"


def test_a_hard_question_gets_the_whole_effort():
    least = next(effort for effort in (2**e for e in range(8, 30)) if Solver().ask(pigeons(4), effort) == "unsat")
    assert questions.answer(pigeons(4), least // 20) == "unknown"
    assert questions.answer(pigeons(4), least) == "unsat"
    assert questions.answer(pigeons(4), least // 20) == "unknown"


def test_a_derivation_is_the_same_whichever_questions_came_before(monkeypatch):
    path = ROOT / "claims" / "chen-fu" / "insertion-eulerian.yaml"
    first, remembered = derived(path), derived(path)
    questions.answer.cache_clear()
    monkeypatch.setattr(questions, "MOST_QUESTIONS", 7)
    assert first == remembered == derived(path)
