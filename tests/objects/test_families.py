import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import seeded

from verify.blocks.tally import blocks
from verify.library import PRIMITIVES
from verify.objects import FAMILIES
from verify.objects.values import Word, order

# The first terms, from n = 0, of the sequences in the OEIS.
SIZES = {
    ("permutations",): [1, 1, 2, 6, 24, 120, 720],
    ("cyclic_permutations",): [0, 1, 1, 2, 6, 24, 120],
    ("stirling_permutations",): [1, 1, 3, 15, 105, 945],
    ("stirling_permutations", 3): [1, 1, 4, 28, 280],
    ("signed_permutations",): [1, 2, 8, 48, 384],
    ("increasing_trees",): [1, 1, 2, 6, 24, 120, 720],
    ("increasing_trees", 2): [1, 1, 2, 5, 16, 61, 272],
    ("increasing_trees", 0): [1, 0, 0],
    ("plane_increasing_trees",): [1, 1, 3, 15, 105, 945],
    ("binary_increasing_trees",): [1, 2, 6, 24, 120, 720],
    ("list_partitions",): [1, 1, 3, 13, 73, 501],
    ("set_partitions",): [1, 1, 2, 5, 15, 52, 203],
    ("perfect_matchings",): [1, 1, 3, 15, 105, 945],
    ("inversion_sequences",): [1, 1, 2, 6, 24, 120],
    ("words", 3): [1, 3, 9, 27, 81],
    ("dyck_paths",): [1, 1, 2, 5, 14, 42, 132],
    ("subsets",): [1, 2, 4, 8, 16, 32],
    ("compositions",): [1, 1, 2, 4, 8, 16, 32],
}


def family(key, n):
    return PRIMITIVES[key[0]].function(n, *key[1:])


def test_every_family_is_covered_here():
    assert {key[0] for key in SIZES} == {each.name for each in FAMILIES}


@pytest.mark.parametrize("key", SIZES, ids=str)
def test_the_listing_has_the_known_size_no_repeats_and_lexicographic_order(key):
    for n, size in enumerate(SIZES[key]):
        objects = list(whole := family(key, n))
        assert len(objects) == len(set(objects)) == whole.count() == size
        assert objects == sorted(objects, key=order)
        assert all(each in whole for each in objects)
        assert not any(each in family(key, n + 1) for each in objects) or key[0] == "subsets"


@pytest.mark.parametrize("key", SIZES, ids=str)
@pytest.mark.parametrize("shards", [1, 7])
def test_the_blocks_hold_the_same_objects_within_their_bounds(key, shards, monkeypatch):
    monkeypatch.setattr("verify.blocks.tally.BLOCK", 50)
    for n in range(len(SIZES[key])):
        whole = family(key, n)
        found = [block for shard in range(shards) for block in blocks(whole, shard, shards)]
        columns = [[int(row[at]) for row in rows] for rows, width in found for at in range(width)]
        assert sorted(map(whole.decode, columns), key=order) == list(whole)
        assert all(
            low <= x <= high for column in columns for x, (low, high) in zip(column, whole.bounds(), strict=True)
        )


@pytest.mark.parametrize("key", [key for key in SIZES if key[0] != "dyck_paths"], ids=str)
def test_each_object_is_an_insertion_into_exactly_one_smaller_object(key):
    larger = family(key, len(SIZES[key]) - 1)
    grown = [each for smaller in replace(larger, n=larger.n - 1) for each in larger.extensions(smaller, larger.n)]
    assert sorted(grown, key=order) == list(larger)


@seeded(80)
@given(st.sampled_from([key for key in SIZES if all(SIZES[key][1:])]), st.integers(1, 40), st.integers())
def test_a_random_draw_belongs_to_its_family(key, n, seed):
    assert family(key, n).draw(random.Random(seed).randrange) in family(key, n)


def test_membership_follows_the_definition():
    assert Word((1, 2, 1, 2)) not in family(("stirling_permutations",), 2)
    assert Word((2, 1, 3)) not in family(("cyclic_permutations",), 3)
    assert Word((-1, 1)) not in family(("dyck_paths",), 1)
