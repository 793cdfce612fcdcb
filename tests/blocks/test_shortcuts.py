"""The short ways of computing and counting kinds, against the plain ones."""

import random
from collections import Counter

import numpy as np
import pytest

from verify.blocks import tally
from verify.blocks.census import Census
from verify.blocks.program import Machine, Program
from verify.blocks.variants import on_variants
from verify.blocks.wires import Circuit, Wire, every, negation, some
from verify.objects.permutations import CyclicPermutations, Permutations, SignedPermutations, StirlingPermutations
from verify.objects.sequences import InversionSequences, Words
from verify.objects.trees import IncreasingTrees


@pytest.mark.parametrize(("dtype", "values"), [("int8", 3), ("int8", 20), ("int8", 120), ("int16", 3000)])
def test_a_census_counts_and_finds_every_value_whatever_came_before(dtype, values):
    chance, census = random.Random(values), Census(200)
    for _ in range(100):
        pool = chance.sample(range(values), chance.randint(1, min(values, 60)))
        entries = chance.choices(pool, k=chance.randint(1, 200))
        array, wanted = np.array(entries, dtype), list(set(entries))
        assert census.counts(array) == Counter(entries)
        assert census.first_places(array, wanted) == [entries.index(value) for value in wanted]


def random_program(chance, height):
    circuit = Circuit()
    rows = [circuit.row(at, -5, 5) for at in range(height)]
    truths, numbers = [rows[0] < rows[1]], rows[:]
    for _ in range(25):
        a, b = chance.choices(chance.choice([rows, rows, numbers]), k=2)
        p, q = chance.choices(truths, k=2)
        truths.append(
            chance.choice([a < b, a > b, a == b, a < 2, a % 2 == 1, negation(p), every([p, q]), some([p, q])])
        )
        numbers.append(chance.choice([a + p, p + q, p + a, p * 100 + q * 100, a % 4]))
    return Program.computing([wire for wire in truths + numbers if type(wire) is Wire])


@pytest.mark.parametrize("seed", range(4))
def test_a_program_on_variants_gives_what_it_gives_on_each(seed):
    chance, width = random.Random(seed), 64
    for _ in range(15):
        program, greatest = random_program(chance, 4), chance.choice([2, 2, None])
        rows = [[0] * width, [1] * width, [5] * width]
        rows += [chance.choices(range(-5, 5 if greatest else 6), k=width) for _ in range(4)]
        rows = list(np.array(rows, np.int8))
        sources = [chance.choices([2, *range(2, 7)], k=4) for _ in range(5)]
        each = [output for at in sources for output in Machine(program, width).run([rows[k] for k in at], width)]
        assert np.array_equal(Machine(on_variants(program, sources, greatest), width).run(rows, width), each)


def test_a_row_is_taken_for_the_greatest_only_if_no_other_reaches_it():
    top, low, reaching = tally._constant_row(3, 2), np.array([1, 2], np.int8), np.array([1, 3], np.int8)
    assert tally._greatest_row(Words(2, 3), [low, top], 2) is top
    assert tally._greatest_row(Words(2, 3), [reaching, top], 2) is None
    assert tally._greatest_row(Words(2, 3), [low, tally._constant_row(2, 2)], 2) is None


@pytest.mark.parametrize("shards", [1, 3, 20])
@pytest.mark.parametrize(
    "family",
    [
        *(Permutations(6), CyclicPermutations(7), StirlingPermutations(5), SignedPermutations(4)),
        *(Words(5, 3), InversionSequences(6), IncreasingTrees(6)),
    ],
    ids=str,
)
def test_steps_that_copy_nothing_still_give_every_object_once(monkeypatch, family, shards):
    monkeypatch.setattr(tally, "BLOCK", 8)
    monkeypatch.setattr(tally, "_constant_row", lambda value, width: np.full(width, value, np.int8))
    blocks = (rows for shard in range(shards) for rows, _ in tally.blocks(family, shard, shards))
    found = Counter(column for rows in blocks for column in zip(*(row.tolist() for row in rows), strict=True))
    assert Counter(map(family.decode, found.elements())) == Counter(family)
