"""Sums over families that are carried through a bijection, or made of a few independent choices."""

import pytest
from support import ROOT, derived

from verify.errors import Undecided
from verify.spec.load import load

DISTRIBUTION = ROOT / "claims" / "examples" / "inversion-table-distribution.yaml"
FLIP = "letters: q\ndefine:\n  flip(e): word(i - 1 - e[i] for i in 1..len(e))\nfor: n >= 1"
MEMBER, UNDONE = (
    f"{FLIP}, e in inversion_sequences(n)\nclaim: {claim}"
    for claim in ("flip(e) in inversion_sequences(n)", "flip(flip(e)) = e")
)


def rules(certificate):
    return {step[0] for step in certificate["parts"][0]["steps"]}


def equidistributed(first, second):
    sums = (f"sum(q^count(i in 1..n if {test}) for e in inversion_sequences(n))" for test in (first, second))
    return f"{FLIP}\nclaim: {' = '.join(sums)}"


def test_a_bijection_carries_a_distribution():
    assert "bijection" in rules(derived(DISTRIBUTION, *load(DISTRIBUTION).premises))
    assert "bijection" in rules(derived(equidistributed("e[i] = 0", "e[i] = i - 1"), MEMBER, UNDONE))


def test_it_needs_both_round_trips():
    with pytest.raises(Undecided):
        derived(DISTRIBUTION, *(path for path in load(DISTRIBUTION).premises if "onto" not in path.stem), effort=3_000)


def test_it_carries_only_a_weight_that_agrees_at_every_size():
    with pytest.raises(Undecided):
        derived(equidistributed("e[i] = 0", "e[i] = i - 1 and i != 40"), MEMBER, UNDONE, effort=5_000)


@pytest.mark.parametrize(
    ("family", "statistic"), [("inversion_sequences", "p[k]"), ("permutations", "count(j in 1..k-1 if p[j] < p[k])")]
)
def test_the_choice_at_one_step_is_uniform(family, statistic):
    head = f"letters: q\nfor: n >= 1, k in 1..n\nclaim: k sum(q^{statistic} for p in {family}(n)) = "
    assert derived(head + "n! sum(q^s for s in 0..k-1)")["parts"]
    with pytest.raises(Undecided):
        derived(head + "n! sum(q^s for s in 0..min(k, 40)-1)", effort=4_000)
