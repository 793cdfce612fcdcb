"""Programs that leave out the padding are held to the plain evaluator."""

import pytest
from support import claim

from verify.blocks import tally
from verify.blocks.padding import shortened
from verify.blocks.program import Program
from verify.blocks.strategy import BlockStrategy
from verify.blocks.wires import Circuit, within
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.spec.limits import Limits


@pytest.mark.parametrize(
    "number",
    [
        "count(a in p if a mod 2 = 1)",
        "sum(a^2 - 1 for a in p)",
        "descents(p)",
        "len({a for a in p})",
        "p[len(p)]",
        "min(p)",
        "(p[6] if len(p) > 5 else 7)",
        "count(i in 1..len(p) if p[i] >= i)",
    ],
)
def test_sums_over_integer_partitions(number, monkeypatch):
    monkeypatch.setattr(tally, "BLOCK", 12)
    monkeypatch.setattr(tally, "SHARD_WORK", 20_000)
    loaded = claim(f"letters: x\nclaim: sum(x^{number} for p in integer_partitions(13)) = 0")
    fast = BlockStrategy(Limits())
    plain, compiled = (
        Evaluator(loaded, Limits(), strategy).value(loaded.statements[0].operands[0], Scope())
        for strategy in (None, fast)
    )
    assert compiled == plain and not fast.fallback


def test_only_the_rows_that_are_left_are_read():
    circuit = Circuit()
    program = Program.computing([sum(circuit.row(at, 0, 9) for at in range(5))])
    assert [operation[0] for operation in shortened(program, 2, 5).operations] == ["row", "row", "add"]


def test_a_bound_that_the_padding_breaks_is_still_checked():
    circuit = Circuit()
    program = Program.computing([circuit.row(0, 0, 9) + within(circuit.row(1, 0, 9), 1, 9)])
    assert shortened(program, 1, 2) == program
