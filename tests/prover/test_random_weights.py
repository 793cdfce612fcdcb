"""Sums with random weights become coefficients of known series within the default effort, as they did in release 0.1.0.

The value at one size is then derived from that series, and must be the one that the evaluator lists.
"""

import json
import random

import pytest
from support import claim, value
from weights import local_count, sum_over_degrees, sum_over_parts, weight_and_filter

from verify.kernel.conditions import at_most
from verify.kernel.terms import ZERO, number, subterms
from verify.prover import derivations
from verify.prover.power_series.equations import chained, proved
from verify.prover.power_series.normal import new_letter
from verify.prover.power_series.transforms import Sourced
from verify.prover.tactics import infer
from verify.spec.limits import Limits
from verify.spec.statement import accept

pytestmark = pytest.mark.soundness
SIZE = 3


def check(total):
    listed = value(f"sum({total} for n in {SIZE}..{SIZE})", letters="x, y")
    loaded, used = claim(f"letters: x, y\nfor: n >= 2\nclaim: n = {SIZE} implies {total} = {listed}"), []

    def through_series(context, goal):
        sums = [atom for atom in subterms(goal) if atom.operation == "over"]
        if used or not sums:
            return None
        used.append(goal)
        (n,), here = goal.variables, context.only(())
        (term,) = (
            atom.parts[0] for atom in subterms(goal) if atom.operation == "zero" and sums[0] in atom.parts[0].atoms
        )
        general = Sourced.of(here.assuming(at_most(2, n)), new_letter(term), n, term).equation
        used.append(not any(atom.operation == "over" for atom in subterms(general.right)))
        # The limit is for finding the series. To expand it is this test's own work.
        context.search.effort += 10 * Limits().effort
        special = general.at(here, {n: number(SIZE)})
        zero = chained(here, special, proved(here, special.right, ZERO))
        used.append(context.conclude(goal, zero.theorem, infer.replace(n, term, n, number(SIZE))))
        return used[-1]

    certificate = derivations.certify(loaded, Limits().effort, [None], first=[through_series])
    accept(json.loads(json.dumps(certificate)), loaded, [])
    assert len(used) == 3 and all(used), total


WORDS = {
    "permutations(n)": (),
    "stirling_permutations(n)": (),
    "stirling_permutations(n, 3)": (),
    "signed_permutations(n)": ("p[i] < 0",),
    "words(n, 2)": ("p[i] = 2",),
}


@pytest.mark.parametrize("seed", range(40))
def test_random_local_statistics_of_words(seed):
    chance = random.Random(seed)
    family, more = list(WORDS.items())[seed % len(WORDS)]
    a = local_count(chance, more)
    weight, condition = weight_and_filter(chance, a, chance.choice([a, "descents(p)", "(1 if p[1] > p[2] else 0)"]))
    total = f"sum({weight} for p in {family} {condition})"
    # A series is summed for each parity of the length that matters.
    check(total.replace("(n", "(2n - 3") if "(len(p) - i) mod 2" in total else total)


@pytest.mark.parametrize("seed", range(16))
def test_random_weights_of_degrees(seed):
    check(sum_over_degrees(random.Random(seed)))


@pytest.mark.parametrize("seed", range(36))
def test_random_weights_of_cycles_blocks_and_parts(seed):
    check(sum_over_parts(seed)[0])
