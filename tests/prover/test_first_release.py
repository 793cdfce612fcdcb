"""Claims of the kinds that version 0.1.0 proved by translation have derivations, within the default effort."""

from pathlib import Path

import pytest
from support import derived, way

from verify.errors import Undecided
from verify.spec.limits import Limits

HERE = Path(__file__).parent
TRUE, FALSE = (part.strip().split("\n---\n") for part in (HERE / "first_release.txt").read_text().split("\n===\n"))
QUICK = (
    "fixed_points(p)^2",
    "e[i] = i - 1",
    "i in 2..n if p[i] < i",
    "bell(3n)",
    "B(n, 1 - x)",
    "1 / degree",
    "degree(T, v) mod 5",
    "iff i mod 2 = 1 for i in 1..len(b)-1",
    "floor(len(b) / 2)",
    "q^count(i in 1..2n if all(p[j] < p[i]",
    "cycles(p) = 2 and",
    "cycles(p) mod 5",
    "x^count(i in 1..n if p[p[i]] = i) y^count(c",
    "descents(p) >= n - 1",
    "cycles(p) = n and",
    "permutations(2n + 1) if peaks(p) = n",
    "coeff(H(n), x, n - 2k)",
    "(exp(t) + 1), t, n), x, n - 1)",
    "subs(diff(a(n), x), x = 1)",
    "exp(t^3 / (1 - t))",
    "(1 - t) diff(A, t) = B",
    "permutations(4n) if cycles(p) = n",
    "= exp((1 - t)^(-q) - 1 - q t)",
    "a sqrt((x - y) /(x",
    "sinh(r t)))^q",
    "subs(sum((x + y)^(n-1)",
    "subs(sum(subs(D^n(x)",
    "sum(x^floor(cycles(p) / 3)",
    "len(P) = 1) = S(n, n - 1)",
)


def marked(text):
    slow = not any(each in text for each in QUICK)
    return pytest.param(text, id=text.splitlines()[-1][7:90], marks=[pytest.mark.soundness] * slow)


@pytest.mark.parametrize("text", list(map(marked, TRUE)))
def test_it_is_derived(text):
    outcome = way("symbolic", text, effort=Limits().effort)
    assert outcome.status == "proved", outcome.detail
    assert outcome.certificate["parts"]


@pytest.mark.soundness
@pytest.mark.parametrize("text", list(map(marked, FALSE)))
def test_a_false_neighbour_is_not(text):
    with pytest.raises(Undecided):
        derived(text, effort=Limits().effort)
