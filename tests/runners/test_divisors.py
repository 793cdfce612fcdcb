"""Which divisors make an expansion depend on the order of the letters."""

import pytest
from support import claim

from verify.prover.derivations import stated
from verify.runners.divisors import mixing
from verify.spec.statement import statement_of


@pytest.mark.parametrize(
    ("formula", "mixed"),
    [
        ("log(x / (x - t)) + exp(t / (x + y))", [["t", "x"]]),
        ("log(1 + t / (x + y))", [["x", "y"]]),
        ("log(1 + t / (1 + x + y))", []),
        ("log(1 + t / (x y + x y t))", []),
        ("log(1 + t) / (x + y)", []),
    ],
)
def test_only_a_divisor_that_vanishes_with_two_letters_inside_a_branch_counts(formula, mixed):
    _, theory, goals = stated(statement_of(claim(f"letters: x, y, t\nclaim: {formula} = 0")), 0, "xyt")
    found = {tuple(sorted(x.label for x in divisor.letters)) for _, divisor in mixing([goals[-1][1]], theory)}
    assert sorted(map(list, found)) == mixed
