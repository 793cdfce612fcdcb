"""A node's function owes nothing to the evaluators that used it before."""

import pickle

import pytest
from support import claim

from verify.errors import ClaimError
from verify.evaluation import prepared
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.spec.limits import Limits


def truth(stated, statement=None, **given):
    return Evaluator(stated, Limits()).truth(statement or stated.statements[0], Scope(given))


def test_one_node_takes_each_claims_own_definitions():
    first, second = (claim(f"define:\n  f(k): k + {shift}\nclaim: f(1) = 2") for shift in (1, 2))
    assert [truth(each, first.statements[0]) for each in (first, second, first)] == [True, False, True]
    assert truth(pickle.loads(pickle.dumps(first)))


@pytest.mark.parametrize(
    ("connective", "table"), [("and", "0001"), ("or", "0111"), ("implies", "1101"), ("iff", "1001")]
)
def test_truth_tables_hold_while_the_functions_are_forgotten(monkeypatch, connective, table):
    monkeypatch.setattr(prepared, "_MAX_PREPARED", 2)
    stated = claim(f"for: a in 0..1, b in 0..1\nclaim: a = 1 {connective} b = 1")
    assert "".join(str(int(truth(stated, a=a, b=b))) for a in (0, 1) for b in (0, 1)) == table


def test_an_error_has_the_place_of_the_innermost_node_each_time():
    stated = claim("claim: all(1 + word(1, 2)[k] > 0 for k in 1..4)")
    index = stated.statements[0].body.operands[0].right
    for _ in range(2):
        with pytest.raises(ClaimError) as raised:
            truth(stated)
        assert raised.value.place == index.place
        assert raised.value.cause.endswith("out of range for word(1, 2), where k = 4")
