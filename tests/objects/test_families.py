import random
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import seeded, way

from verify.blocks.sample import column_of
from verify.blocks.tally import blocks
from verify.errors import OutOfReach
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
    ("integer_partitions",): [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42, 56, 77],
    ("multiset_permutations",): [1, 1, 6, 90, 2520],
    ("lattice_paths", range(-1, 2)): [1, 1, 2, 4, 9, 21, 51, 127],
    ("lattice_paths", frozenset({2, -1})): [1, 0, 0, 1, 0, 0, 3, 0, 0, 12],
    ("lattice_paths", range(-1, 2), 1): [0, 1, 2, 5, 12, 30, 76],
    ("lattice_paths", range(-1, 2), 0, -50): [1, 1, 3, 7, 19, 51, 141],
    ("lattice_paths", range(0)): [1, 0, 0],
    ("rooted_trees",): [0, 1, 2, 9, 64, 625],
}


def family(key, n):
    if key[0] == "multiset_permutations":
        return PRIMITIVES[key[0]].function(Word(tuple(range(-1, n - 1)) * 2))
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


@pytest.mark.parametrize("key", [key for key in SIZES if family(key, 1).grows_by_insertion], ids=str)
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


@pytest.mark.parametrize(
    ("key", "n", "entries", "length"),
    [
        (("rooted_trees",), 4, range(-1, 6), 4),
        (("lattice_paths", range(-1, 2), 1), 4, range(-2, 3), 4),
        (("multiset_permutations",), 2, range(-2, 2), 4),
        (("integer_partitions",), 4, range(-1, 5), 4),
    ],
)
def test_the_listing_is_what_membership_picks_from_all_words(key, n, entries, length):
    words = (Word(word) for size in range(length + 1) for word in product(entries, repeat=size))
    assert sorted((word for word in words if word in family(key, n)), key=order) == list(family(key, n))


@pytest.mark.parametrize("key", SIZES, ids=str)
def test_an_object_is_read_back_from_its_column(key):
    whole = family(key, 3)
    assert [whole.decode(column_of(whole, each)) for each in whole] == list(whole)


@pytest.mark.parametrize(
    "statement",
    [
        # Euler, MacMahon, Chung and Feller, and Cayley with the degree of a fixed vertex.
        "count(p in integer_partitions(40) if all(a mod 2 = 1 for a in p)) = coeff(prod(1 + q^k for k in 1..40), q, 40)",
        "sum(q^major_index(p) for p in multiset_permutations(word(i for i in 1..3 for j in 1..4)))"
        " = q_factorial(12, q) / q_factorial(4, q)^3",
        "count(p in lattice_paths(16, {1, -1}, 0, -8) if count(i in 1..16 if p[i] > 0 >= sum(p[j] for j in 1..i)) = 3)"
        " = catalan(8)",
        "sum(q^count(a in T if a = 1) for T in rooted_trees(7)) = (q + 6)^6",
    ],
)
def test_classical_counts_on_the_fast_path(statement):
    outcome = way("exhaustive", f"letters: q\nclaim: {statement}", work=10**9)
    assert (outcome.status, outcome.figures["fast_path"]) == ("proved", True)


@pytest.mark.parametrize(
    "call",
    [
        "lattice_paths(3, 1)",
        "lattice_paths(3, {1/2})",
        "lattice_paths(3, 0..inf)",
        "lattice_paths(-1, {1})",
        "lattice_paths(3, {1}, 3, 1)",
        "multiset_permutations(3)",
        "integer_partitions(-1)",
    ],
)
def test_a_family_with_bad_arguments_is_an_error_that_names_it(call):
    outcome = way("series", f"claim: len({call}) = 0")
    assert outcome.status == "error"
    assert call.partition("(")[0] in outcome.detail.splitlines()[0]


def test_nothing_is_drawn_at_a_size_that_has_no_path():
    outcome = way("fuzz", "for: n >= 1, p in lattice_paths(n, {2, -1})\nclaim: p[1] = 2")
    assert outcome.status in ("passed", "gave_up")
    with pytest.raises(OutOfReach):
        family(("lattice_paths", frozenset({2, -1})), 16).draw(random.Random(0).randrange)
