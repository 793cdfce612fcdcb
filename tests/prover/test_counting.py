"""Claims about each object."""

import pytest
from support import PAPER, ROOT, derived

from verify.errors import Undecided

CASES = ROOT / "tests" / "prover" / "each-object"
EACH = "for: n >= 1, p in permutations(n)\nclaim: "


@pytest.mark.parametrize(
    "path",
    [
        *(
            CASES / f"{name}.yaml"
            for name in ("complement-inversions", "degrees-add-up", "inverse-excedances", "reverse")
        ),
        *(PAPER / f"{name}.yaml" for name in ("exterior-peaks", "odd-number-of-even-vertices")),
    ],
    ids=lambda path: path.stem,
)
def test_a_claim_about_each_object_is_derived(path):
    assert derived(path)["parts"]


@pytest.mark.parametrize(
    "claim",
    [
        "descents(p) = count(i in 1..n-1 if p[i] > p[i+1] and i != 40)",
        "ascents(p) + descents(p) = min(n - 1, 40)",
        "max(p[i] for i in 1..n) <= 500",
        "word(p[i] if i != 40 else 1 for i in 1..n) in permutations(n)",
    ],
)
def test_a_claim_that_fails_late_is_not_derived(claim):
    with pytest.raises(Undecided):
        derived(EACH + claim, effort=8_000)
