"""Sums from decompositions, against enumeration."""

import random

import pytest
from support import claim
from weights import local_count, sum_over_degrees, sum_over_parts, weight_and_filter

from verify.blocks.strategy import BlockStrategy
from verify.decomposition.sums import DecompositionStrategy
from verify.errors import Undefined
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.spec.limits import Limits

LIMITS = Limits()
DECLARED = """
letters: x, y, z[i]
define:
  falls(w, i): w[i] > w[i+1]
  ignoring(w, a): descents(w)
  larger(a, b): a > b
  weight(w, x): x^ascents(w)
  A(n, x, y): sum(x^descents(p) y^peaks(p) for p in permutations(n))
for: n >= 0
"""


def sums(text, sizes, strategy):
    loaded = claim(f"{DECLARED}claim: {text} = 0")
    evaluator = Evaluator(loaded, LIMITS, strategy)
    return [evaluator.value(loaded.statements[0].operands[0], Scope({"n": n})) for n in sizes]


def agrees_with_enumeration(text, last):
    # Sites are kept from one size to the next, so the sizes also fall and leap.
    sizes, strategy = [3, *range(4, last), 2, last], DecompositionStrategy(LIMITS)
    assert sums(text, sizes, strategy) == sums(text, sizes, BlockStrategy(Limits(max_n=last))), text
    assert strategy.account() == "; sums over objects by decomposition", text


def seeds(quick, every):
    return [pytest.param(seed, marks=[pytest.mark.soundness] * (seed >= quick)) for seed in range(every)]


WORDS = {
    "permutations(n)": (7, ()),
    "stirling_permutations(n)": (5, ()),
    "stirling_permutations(n, 3)": (4, ()),
    "signed_permutations(n)": (5, ("p[i] < 0",)),
    "words(n, 2)": (9, ("p[i] = 2",)),
}


@pytest.mark.parametrize("seed", seeds(15, 200))
def test_random_local_statistics_of_words(seed):
    chance = random.Random(seed)
    family, (last, more) = list(WORDS.items())[seed % len(WORDS)]
    a = local_count(chance, more)
    weight, condition = weight_and_filter(chance, a, chance.choice([a, "descents(p)", "(1 if p[1] > p[2] else 0)"]))
    agrees_with_enumeration(f"sum({weight} for p in {family} {condition})", last)


@pytest.mark.parametrize("seed", seeds(8, 80))
def test_random_weights_of_degrees(seed):
    agrees_with_enumeration(sum_over_degrees(random.Random(seed)), 6)


@pytest.mark.parametrize("seed", seeds(24, 240))
def test_random_weights_of_cycles_blocks_and_parts(seed):
    agrees_with_enumeration(*sum_over_parts(seed))


@pytest.mark.parametrize(
    "text",
    [
        "sum((2 descents(p) - n + 1) / (descents(p) + 1) for p in permutations(n))",
        "sum(2^n + descents(p) for p in permutations(n) if descents(p) = 0)",
        "sum(x^k count(p in permutations(n) if peaks(p) > 0 and descents(p) = k) for k in 0..n)",
        "sum(x^major_index(p) y^descents(p) for p in permutations(n))",
        "sum(prod(x if falls(p, i) else y for i in 0..n) + prod(2 for i in 1..n if larger(p[i], p[i-1])) for p in permutations(n))",
        "sum(weight(p, x) for p in permutations(n) if all(p[i] < p[i+1] iff i mod 2 = 1 for i in 1..n-1))",
        "count(p in permutations(n) if any(p[i-1] < p[i] < p[i+1] for i in 1..n) or p[1] > p[2])",
        "sum(x^sum(-1 if p[i] > p[i+1] else 2 for i in 1..n-1) sum(i/2 for i in 1..n-1 if p[i] < p[i+1]) for p in permutations(n))",
        "sum(x^count(i in 1..n if i < n - 1 and p[i+1] < p[i+2]) for p in permutations(n))",
        "sum(count(q in permutations(n) if descents(q) = peaks(p)) for p in permutations(n))",
        "sum(x^count(i in 1..n if not any(j > i and p[j] < p[i] for j in 1..n)) for p in permutations(n))",
        "sum(x^excedances(p) prod(z[len(c)] for c in cycles_of(p)) for p in permutations(n))",
        "sum(x^count(a in p if a < 0) y^count(i in 0..n if p[i] > p[i+1]) for p in signed_permutations(n))",
        "count(p in signed_permutations(n) if all((-1)^j (p[j+1] - p[j]) > 0 for j in 0..n-1))",
        "sum(prod(z[degree(T, v)] for v in vertices(T) if v > 0) x^degree(T, 0) for T in plane_increasing_trees(n))",
        "sum(x^len(P) prod(len(b)! for b in P) for P in set_partitions(n))",
        "sum(x^len(P) for P in perfect_matchings(n))",
        "count(P in list_partitions(n))",
        "A(n, x, y) + 2 A(n, y, x) + 4 A(n, x, -1) + 8 A(n, x^2, y)",
        "sum(prod(z[degree(T, v)] for v in vertices(T)) for T in increasing_trees(n + 1, 2))",
        "sum(x^count(v in vertices(T) if degree(T, v) = 0) for T in increasing_trees(n, 1))",
        "sum(x^count(b in P for i in 1..len(b) if b[i] > b[i+1]) for P in list_partitions(n))",
        "sum(x^ascents(e) y^e[n] for e in inversion_sequences(n))",
        "sum(x^sum(a for a in S) for S in subsets(n) if 1 not in S)",
    ],
)
def test_it_agrees_with_enumeration(text):
    agrees_with_enumeration(text, 5)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("sum(x^inversions(p) for p in permutations(n))", "pairs of places"),
        ("count(p in permutations(n) if p[1] < p[3])", "not neighbours"),
        ("sum(p[1] for p in permutations(n))", "not local"),
        ("sum(x^descents(p) y^excedances(p) for p in permutations(n))", "more than i, p[i]"),
        ("count(p in permutations(n) if p[2] > 2)", "depends on the labels"),
        ("sum(x^degree(T, 1) for T in increasing_trees(n))", "depends on the labels"),
        ("sum(weight(p, y) for p in permutations(n))", "not local"),
        ("count(P in set_partitions(n) if all(len(b) = len(P) for b in P))", "depends on the others"),
    ],
)
def test_what_has_no_decomposition_is_enumerated(text, reason):
    strategy = DecompositionStrategy(LIMITS)
    assert sums(text, [4], strategy) == sums(text, [4], None)
    assert reason in strategy.account()


def test_sites_are_not_kept_for_another_value_of_a_variable():
    text = "sum(y^k sum(x^count(i in k..n-1 if p[i] > p[i+1] and i mod 3 != j) for p in permutations(n)) for k in 1..2 for j in 0..1)"
    agrees_with_enumeration(text, 6)


def test_it_reaches_sizes_that_cannot_be_listed():
    text = "count(p in permutations(n) if descents(p) = 1)"
    assert sums(text, [60], DecompositionStrategy(LIMITS)) == [2**60 - 61]


@pytest.mark.parametrize(
    "text",
    [
        "sum((-1)^descents(p) / peaks(p) for p in permutations(n))",
        "sum(prod(-1 for i in 1..n-1 if p[i] > p[i+1]) / (n - 4) for p in permutations(n))",
        "count(p in permutations(n) if 1 / descents(p) > 0 and descents(p) = 1)",
        "count(p in permutations(n) if 1 / (descents(p) - 1) < 0 and all(p[i] < p[i+1] for i in 1..n-1))",
        "sum(ignoring(p, 1 / peaks(p)) for p in permutations(n))",
        "sum(ignoring(p, p[n + 2]) for p in permutations(n))",
    ],
)
def test_a_sum_is_undefined_even_if_the_objects_at_fault_would_add_nothing(text):
    with pytest.raises(Undefined):
        sums(text, [4], DecompositionStrategy(LIMITS))


def test_weights_that_cancel_still_decompose():
    agrees_with_enumeration("sum((-1)^descents(p) / (1 + peaks(p)) for p in permutations(n))", 6)
