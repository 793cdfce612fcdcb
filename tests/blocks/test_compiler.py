"""The fast path is held to the plain evaluator."""

import random

import pytest
from support import claim, way

from verify.blocks import tally
from verify.blocks.compiler import compile_rest
from verify.blocks.shards import Workers
from verify.blocks.strategy import BlockStrategy
from verify.evaluation.examiner import Examiner
from verify.evaluation.scope import Scope
from verify.evaluation.sweep import Sweep
from verify.spec.limits import Limits

LIMITS = Limits(objects=800, work=0)

NUMBERS = {
    "permutations(n)": [
        *(f"{name}(p)" for name in ("inversions", "major_index", "cycles", "exterior_peaks", "fixed_points")),
        *(
            "p[p[1]]",
            "code(p)[1]",
            "inverse(p)[n]",
            "degree(Phi(p), p[1])",
            "len(phi_step(p, n).J)",
            "phi_step(p, 1).i",
            "Psi(Phi(p))[1]",
        ),
        *(
            "max(len(c) for c in cycles_of(p))",
            "(1 if contains(p, word(2, 1, 3)) else 0)",
            "word(a for a in p if a > 2)[1]",
            "count(i in p[1]..n)",
            "((p[1] - p[n])^2)",
        ),
    ],
    "signed_permutations(n - 1)": [
        "descents(p)",
        "sum(abs(a) for a in p if a < 0)",
        "len({a mod 3 for a in p})",
        "p[1]",
    ],
    "stirling_permutations(n - 1)": ["plateaus(p)", "p[n]", "len(insertions(p, stirling_permutations(n)))"],
    "increasing_trees(n)": [
        "degree(p, 0)",
        "parent(p, n)",
        "prod(degree(p, v)! for v in vertices(p))",
        "psi_code(p)[1]",
        "descents(Psi(p))",
    ],
    "plane_increasing_trees(n - 1)": ["sum(position(p, v) for v in 1..n-1)", "degree(p, 0)"],
    "binary_increasing_trees(n - 1)": ["count(v in 1..n-1 if position(p, v) = 1)"],
    "set_partitions(n)": ["len(p)", "sum(max(b) - min(b) for b in p)", "count(b in p if 1 in b and n in b)"],
    "perfect_matchings(n - 1)": ["count(b in p if min(b) mod 2 = 1)"],
    "list_partitions(n)": ["sum(ascents(b) for b in p)", "max(b[len(b)] - b[1] for b in p)", "prod(len(b) for b in p)"],
    "compositions(n)": ["len(p)", "descents(p)", "p[len(p)]"],
    "subsets(n)": ["sum(a for a in p)", "len(union(p, {1, 9}))", "len(difference(1..n, p))"],
    "dyck_paths(n)": ["max(sum(p[j] for j in 1..i) for i in 0..2n)"],
}


def random_number(chance, family, depth):
    if depth == 0:
        return chance.choice([*NUMBERS[family] * 3, "n", "2", "127", "32767", "2147483647", "4611686018427387904"])
    a, b, c = (random_number(chance, family, chance.randrange(depth)) for _ in range(3))
    forms = [
        "({} + {})",
        "({} - {})",
        "({} * {})",
        "(({}) mod 3)",
        "floor(({} - {}) / 4)",
        "abs({} - {})",
        "min({}, {})",
        "({})^2",
    ]
    forms += ["(-1)^({})", "({} if {} < {} else 0)", "({} / {})", "binomial(({}) mod 5, 2)", "(({}) mod ({}))"]
    return chance.choice(forms).format(a, b, c)


def both_paths(text):
    loaded = claim(text)
    fast = BlockStrategy(LIMITS, fewest=0)
    plain, compiled = (Sweep(Examiner(loaded, LIMITS, strategy), 5, strict=True).run() for strategy in (None, fast))
    assert (compiled.status, compiled.witness) == (plain.status, plain.witness), text
    return loaded, fast


@pytest.mark.parametrize("seed", range(60))
def test_random_statements_have_the_same_outcome_and_witness(seed):
    chance = random.Random(seed)
    family = chance.choice(list(NUMBERS))
    a, b, c = (random_number(chance, family, 2) for _ in range(3))
    statement = chance.choice(
        [f"{a} != {b} + 3", f"{a} > {b} implies {c} != 4", f"all({a} + k != 7 for k in 0..1)", f"n < 5 or {a} <= {b}"]
    )
    both_paths(f"for: n >= 3, p in {family}\nclaim: {statement}")


@pytest.mark.parametrize("seed", range(60))
def test_random_sums_have_the_same_value(seed):
    chance = random.Random(seed)
    family = chance.choice(list(NUMBERS))
    a, b = (random_number(chance, family, 2) for _ in range(2))
    weight = chance.choice(
        [a, f"x^(({a}) mod 4) * {b}", f"prod(y[({a} + k) mod 3] for k in 0..2)", f"(x if {a} > 2 else {b})"]
    )
    both_paths(f"letters: x, y[i]\nfor: n >= 5\nclaim: sum({weight} for p in {family} if {b} != 1) = 0")


@pytest.mark.soundness
def test_random_claims_get_the_same_programs_in_a_shared_circuit():
    def swept(loaded, groundwork):
        strategy = BlockStrategy(LIMITS, Workers(groundwork=groundwork))
        examiner = Examiner(loaded, LIMITS, strategy)
        outcome = Sweep(examiner, 6).run()
        programs = [(job.program.operations, job.program.outputs) for job in strategy.tallies]
        return outcome, programs, strategy.fallback, examiner.evaluator.steps

    chance, groundwork = random.Random(0), {}
    for _ in range(300):
        family = chance.choice(list(NUMBERS))
        a, b = (random_number(chance, family, chance.randint(0, 2)) for _ in range(2))
        defined = f"define:\n  f: {a}\n  g(r): f + r + {b}\n"
        loaded = claim(f"{defined}for: n >= 5, p in {family}\nclaim: f > 1 implies g(f) != 40")
        assert swept(loaded, groundwork) == swept(loaded, None), (family, a, b)
    assert any(ground.calls for ground in groundwork.values())


@pytest.mark.parametrize(("family", "number"), [(family, number) for family in NUMBERS for number in NUMBERS[family]])
def test_each_construct_takes_the_fast_path(family, number):
    _, strategy = both_paths(f"letters: x\nfor: n >= 5\nclaim: sum(x^{number} for p in {family}) = 0")
    assert not strategy.fallback


@pytest.mark.parametrize(
    "members",
    [
        "{a for a in p if a <= descents(p) / 2}",
        "{a for a in p if (a - 3) / 2 = (p[1] - 4) / 4 or p[2] / 3 > a}",
        "{a for a in p if a < nth({b for b in p if b >= p[1]}, 1)}",
        "{a for a in p if a < (undefined() if p[1] = p[2] else p[3])}",
    ],
)
def test_quotients_and_cases_that_never_fail_take_the_fast_path(members):
    _, strategy = both_paths(f"letters: x\nclaim: sum(x^len({members}) for p in permutations(5)) = 0")
    assert not strategy.fallback


def test_a_case_that_fails_for_one_object_is_an_error():
    text = "for: p in permutations(5)\nclaim: (undefined() if p = word(3, 5, 1, 4, 2) else p[1]) > 0"
    assert way("exhaustive", text).status == "error"


@pytest.mark.parametrize("factor", [25, 26, 6553, 6554, 429496729, 429496730, 1844674407370955161, 1844674407370955162])
def test_values_at_the_edge_of_each_width_do_not_wrap(factor):
    examiner = Examiner(
        loaded := claim(f"claim: sum({factor} p[1] + p[2] for p in permutations(5)) = 0"), LIMITS, BlockStrategy(LIMITS)
    )
    assert examiner.evaluator.value(loaded.statements[0].operands[0], Scope()) == 360 * factor + 360


def test_the_lists_of_a_partition_come_in_lexicographic_order():
    assert (
        way("exhaustive", "claim: sum(word(b[1] for b in P)[1] for P in list_partitions(4)) = 136").status == "proved"
    )


def test_the_result_says_when_it_fell_back():
    outcome = way("exhaustive", "for: n >= 1, p in permutations(n)\nclaim: len({p, inverse(p)}) <= 2")
    assert (outcome.status, outcome.figures["fast_path"]) == ("passed", False)
    assert "plain evaluator" in outcome.detail


@pytest.mark.parametrize("shard_work", [20_000, 300_000, 10**12])
def test_the_first_witness_and_the_counts_do_not_depend_on_the_split(monkeypatch, shard_work):
    monkeypatch.setattr(tally, "SHARD_WORK", shard_work)
    monkeypatch.setattr(tally, "BLOCK", 500)
    outcome = way("exhaustive", "for: n >= 7, p in permutations(n)\nclaim: exterior_peaks(p) < 3 or p[1] < 4")
    assert (outcome.witness.given["p"], outcome.figures["objects"]) == ("word(4, 1, 2, 5, 3, 7, 6)", 5040)


@pytest.mark.parametrize(
    "total",
    [
        "sum(x^inverse(w)[1] for w in words(4, 4) if w in permutations(4))",
        "sum(x^Psi(tree(0, w[2] - 1, w[3] - 1))[1] for w in words(4, 4) if w[2] <= 2 and w[3] <= 3)",
        "sum(ignoring(p[1] / (p[2] - 3)) for p in permutations(5))",
        "sum(sum(1 for i in 1..2 if 1 / (p[2] - 3) > 0 for j in 1..0) for p in permutations(5))",
        "sum(sum(1 for i in 1..2 if i / (p[2] - 3) > 0 for j in 1..0) for p in permutations(5))",
        "sum(det(1 for i in 5..p[2] for j in 1..0) for p in permutations(5))",
        "sum(cfrac((k - 1) / p[k] for k in 1..2) + cfrac(-p[k] / 7 for k in 1..2) for p in permutations(5))",
        "count(p in permutations(5) if 3 in p[1]..inf and p[2] in 2..inf)",
        "count(p in permutations(5) if p[2] = 3 and (p[1] > 2) in {a for a in 1..0})",
        "sum(len(code(c)) for p in permutations(5) for c in cycles_of(word(1, 3 - p[1] mod 2, 2 + p[1] mod 2)))",
    ],
)
def test_corners_of_the_compiler_have_the_plain_value_or_error(total):
    _, strategy = both_paths(f"letters: x\ndefine:\n  ignoring(a): 1\nclaim: {total} = -1")
    assert "fault" not in strategy.fallback


@pytest.mark.parametrize(
    ("condition", "compilations"),
    [("descents(p) = k", 1), ("k = len(p) / 2", 1), ("descents(p) = k and p[1] > k", 4), ("descents(p) = k + 0", 4)],
)
def test_a_statistic_is_compiled_once_for_all_the_values_that_it_is_compared_with(monkeypatch, condition, compilations):
    calls = []
    monkeypatch.setattr("verify.blocks.strategy.compile_rest", lambda *given: calls.append(1) or compile_rest(*given))
    both_paths(f"letters: x\nclaim: sum(x^k sum(p[2] for p in permutations(6) if {condition}) for k in 0..3) = 0")
    assert len(calls) == compilations


@pytest.mark.parametrize("family", ["permutations(6)", "stirling_permutations(4)", "signed_permutations(4)"])
def test_variants_that_share_their_operations_give_the_plain_value(monkeypatch, family):
    merged = []
    shared = tally._shared
    monkeypatch.setattr(tally, "BLOCK", 100)
    monkeypatch.setattr(tally, "_shared", lambda *given: merged.append(shared(*given)) or merged[-1])
    both_paths(f"letters: x\nclaim: sum(x^peaks(p) for p in {family}) = 0")
    assert any(merged)
