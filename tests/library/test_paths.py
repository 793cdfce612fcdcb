"""What proofs take `lattice_paths` for, against the family's own listing."""

import pytest
from support import claim

from verify.errors import ClaimError
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.speed_ups import replaced
from verify.spec.limits import Limits


def values(expression):
    loaded = claim(f"claim: {expression} = 0")
    node = loaded.statements[0].operands[0]
    return node, replaced(node), lambda each: Evaluator(loaded, Limits()).value(each, Scope())


@pytest.mark.parametrize(
    "family",
    ["4, -1..1", "6, {1, -2}", "3, {2, -1, 0, -3}, 1", "5, {1, -1}, -1, -2", "0, {3}", "3, {2}, 6", "3, 0..2, -1"],
)
@pytest.mark.parametrize(
    "pattern",
    [
        "sum(7^(p[0] + p[1] + 3) sum(i p[i]^3 for i in 1..len(p)) + 1 for p in lattice_paths({}))",
        "sum(a^2 + descents(p) for p in lattice_paths({}) if peaks(p) < 2 for a in p if a != p[1])",
        "sum(sum(p^2 + k for k in p if k != p[1] for p in 1..p[1] + 3 if p != 2) for p in lattice_paths({}))",
        "count(p in lattice_paths({0}) for q in lattice_paths({0}) if p[1] < q[len(p)])",
    ],
)
def test_the_filtered_words_give_the_same_value(pattern, family):
    node, filtered, value = values(pattern.format(family))
    assert not any(getattr(part, "name", "") == "lattice_paths" for part in syntax.descendants(filtered))
    assert value(filtered) == value(node)


@pytest.mark.parametrize("family", ["2, -1..1, 0, 1", "2, -1..1, 1/2", "2, -1..1, 0, -1/2", "-1, -1..1"])
def test_both_are_undefined_together(family):
    node, filtered, value = values(f"count(p in lattice_paths({family}))")
    for each in (node, filtered):
        with pytest.raises(ClaimError):
            value(each)


def test_an_end_that_names_an_outer_path_is_not_captured():
    node, filtered, value = values("sum(1 for p in words(1, 2) for p in lattice_paths(2, -1..1, p[1]))")
    assert value(filtered) == value(node) == 3
