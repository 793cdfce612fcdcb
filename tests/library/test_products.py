"""What proofs take an infinite product for, against the evaluator's own product."""

from dataclasses import replace

import pytest
from support import claim

from verify.blocks.strategy import BlockStrategy
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Status
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.library.speed_ups import replaced
from verify.spec.limits import Limits


def sides(expression):
    loaded = claim(f"letters: q, x\nseries: q\nclaim: {expression} = 0")
    node = loaded.statements[0].operands[0]
    return loaded, node, replaced(node)


def has_endless_product(node):
    products = (part for part in syntax.descendants(node) if getattr(part, "kind", "") == "prod")
    return any(clause.endless for part in products for clause in part.clauses)


@pytest.mark.parametrize(
    "expression",
    [
        "prod(1 - q^j for j in 1..inf)",
        "prod(1 + x q^j for j in 0..inf)",
        "prod(1 + q^(j + 2) for j in -3/2..inf if j mod 3 != 1)",
        "prod(1 + i q^j for j in 1..inf for i in 1..2)",
    ],
)
def test_the_sum_is_the_same_series(expression):
    loaded, node, summed = sides(expression)
    assert not has_endless_product(summed)
    both, limits = replace(loaded, statements=(syntax.Compare(("=",), (node, summed)),)), Limits(order=8)
    assert Sweep(Examiner(both, limits, BlockStrategy(limits)), 4, wanted=1).run().status is Status.PASSED


def test_a_first_index_that_names_an_outer_one_is_not_captured():
    assert has_endless_product(sides("sum(prod(1 + q^j for j in j..inf) for j in 1..2)")[2])
