"""A derivation must expand in the letter in which the evaluator does."""

import pytest
from support import claim

from verify.errors import Undecided
from verify.evaluation.examiner import Examiner
from verify.runners.expansions import require_same
from verify.spec.limits import Limits

IN_T = claim("letters: x, t\nclaim: sum(t^k x for k in 0..inf) = x / (1 - t)")
PLAIN = claim("letters: x, t\nfor: n >= 0\nclaim: (x + t)^(n + 1) = (x + t) (x + t)^n")


@pytest.mark.parametrize(("stated", "premises"), [(IN_T, []), (PLAIN, [IN_T])])
def test_another_outermost_letter_is_refused(stated, premises):
    examiner = Examiner(stated, Limits())
    require_same({"parts": [{"choices": [["x", "t"], {}]}]}, examiner, premises)
    with pytest.raises(Undecided, match="series in t"):
        require_same({"parts": [{"choices": [["t", "x"], {}]}]}, examiner, premises)
