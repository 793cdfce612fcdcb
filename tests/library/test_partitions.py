"""What proofs take `integer_partitions` for, against the family's own listing."""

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
    "pattern",
    [
        "sum(sum(p[i] 11^i for i in 1..len(p))^2 + 1 for p in integer_partitions({}))",
        "sum(a^2 + len(p) for p in integer_partitions({}) if 1 / (1 - ascents(p)) > 0 for a in p if a != p[1])",
        "sum(1 for p in integer_partitions({}) for p in integer_partitions(p[1]) if len(p) > 1)",
    ],
)
def test_the_filtered_compositions_give_the_same_value(pattern):
    for n in range(8):
        node, filtered, value = values(pattern.format(n))
        assert not any(getattr(part, "name", "") == "integer_partitions" for part in syntax.descendants(filtered))
        assert value(filtered) == value(node)


@pytest.mark.parametrize("size", ["-1", "1/2"])
def test_both_are_undefined_together(size):
    node, filtered, value = values(f"count(p in integer_partitions({size}))")
    for each in (node, filtered):
        with pytest.raises(ClaimError):
            value(each)
