"""Claims about each object."""

from functools import cache

import pytest
from support import PAPER, ROOT, derived

from verify import library
from verify.errors import Undecided
from verify.prover.counting import domains
from verify.spec.load import load

CASES = ROOT / "tests" / "prover" / "each-object"
EACH = "for: n >= 1, p in permutations(n)\nclaim: "


@pytest.mark.parametrize(
    "path",
    [
        *(
            CASES / f"{name}.yaml"
            for name in ("complement-inversions", "degrees-add-up", "inverse-excedances", "reverse")
        ),
        *(PAPER / f"{name}.yaml" for name in ("exterior-peaks", "odd-number-of-even-vertices")),
    ],
    ids=lambda path: path.stem,
)
def test_a_claim_about_each_object_is_derived(path):
    assert derived(path)["parts"]


@pytest.mark.parametrize(
    "claim",
    [
        "descents(p) = count(i in 1..n-1 if p[i] > p[i+1] and i != 40)",
        "ascents(p) + descents(p) = min(n - 1, 40)",
        "max(p[i] for i in 1..n) <= 500",
        "word(p[i] if i != 40 else 1 for i in 1..n) in permutations(n)",
    ],
)
def test_a_claim_that_fails_late_is_not_derived(claim):
    with pytest.raises(Undecided):
        derived(EACH + claim, effort=8_000)


@pytest.mark.parametrize(
    "claim",
    [
        "inverse(inverse(p)) = p",
        "sum(p[i] - i for i in 1..n if p[i] > i) = sum(i - p[i] for i in 1..n if p[i] < i)",
        "major_index(p) + major_index(word(n + 1 - p[i] for i in 1..n)) = binomial(n, 2)",
    ],
)
def test_a_simple_claim_needs_no_help(claim):
    assert derived(EACH + claim, effort=10_000)["parts"]


STEP = "for: n >= 1, p in permutations(n), k in 1..n\nclaim: "
TOTAL = "define:\n  s(0): 0\n  s(k): s(k - 1) + p[k]\n"
LARGEST = "define:\n  m(0): 0\n  m(k): max(m(k - 1), p[k])\n"
UNSEEN = "define:\n  R(0): 1..n\n  R(k): difference(R(k - 1), {p[k]})\n"
STACK = "define:\n  S(0): '{}'\n  S(k): union({a for a in S(k - 1) if a > p[k]}, {p[k]})\n"
DEPTH = "define:\n  d(0): 0\n  d(v): d(parent(T, v)) + 1\nfor: n >= 1, T in increasing_trees(n), v in 0..n\nclaim: "


@pytest.mark.parametrize(
    "claim",
    [
        TOTAL + EACH + "2 s(n) = n (n + 1)",
        LARGEST + STEP + "m(k) = max(p[i] for i in 1..k)",
        UNSEEN + STEP + "p[k] in R(k - 1)",
        STACK + STEP + "min(S(k)) = p[k]",
        DEPTH + "d(v) <= v",
        "define:\n  s(p, k): s(p, k - 1) + p[k] if k != 0 else 0\n" + STEP + "s(p, k) >= k",
        STEP + "count(i in 1..k if p[i] > k) = count(i in k+1..n if p[i] <= k)",
        "for: n >= 1, T in increasing_trees(n)\nclaim: count(v in 0..n if degree(T, v) = 0) >= 1",
    ],
    ids=["total", "largest", "unseen", "stack", "depth", "word-as-argument", "part-of-a-permutation", "leaf"],
)
def test_a_claim_about_the_steps_of_ones_own_definition_is_derived(claim):
    assert derived(claim, effort=30_000)["parts"]


@pytest.mark.parametrize(
    "claim",
    [TOTAL + STEP + "s(k + 2) = s(k + 2)", TOTAL + STEP + "s(k - 2) = s(k - 2)", UNSEEN + STEP + "p[k] in R(k)"],
    ids=["past-the-end", "before-the-start", "a-step-late"],
)
def test_a_definition_is_unfolded_only_where_it_ends_and_as_it_stands(claim):
    with pytest.raises(Undecided):
        derived(claim, effort=3_000)


def test_assertions_about_the_same_counts_are_proved_together():
    # Neither follows from its own earlier case alone.
    assert len(derived(PAPER / "peaks-and-valleys.yaml", effort=7_000)["parts"]) == 2


def test_what_is_remembered_of_termination_changes_no_derivation():
    domains._ended.cache_clear()
    cold = derived(PAPER / "phi-halves.yaml")
    assert domains._ended.cache_info().currsize
    assert derived(PAPER / "phi-halves.yaml") == cold


def deduced(path):
    return derived(path, *load(path).premises, effort=25_000)


def test_a_product_of_labels_is_a_monomial_only_if_the_counts_agree():
    assert derived(PAPER / "weight-of-permutation.yaml")["parts"]
    wrong = "prod(x if p[i] < p[i+1] and i != 40 else y for i in 1..n-1) = x^ascents(p) y^descents(p)"
    with pytest.raises(Undecided):
        derived("letters: x, y\n" + EACH + wrong, effort=5_000)


def test_an_induction_on_the_step_needs_its_first_case():
    lemma = load(PAPER / "lemma-5.2.yaml")
    assert deduced(lemma.path)["parts"]
    with pytest.raises(Undecided):
        derived(lemma.path, *(path for path in lemma.premises if "start" not in path.stem), effort=8_000)


UNKNOWN = "define:\n  a(0): 1\n  a(n): a(n - 1)^2 + n!\n"


@pytest.mark.parametrize(
    ("claim", "premises"),
    [
        ("for: m >= 3\nclaim: a(m + 1) > 7", ["for: n >= 4\nclaim: a(n) > 9"]),
        ("for: n >= 1\nclaim: a(n) > n", ["for: n >= 1\nclaim: a(n + 1) > a(n)", "claim: a(1) = 2"]),
    ],
)
def test_a_claim_about_numbers_is_deduced(claim, premises):
    certificate = derived(UNKNOWN + claim, *(UNKNOWN + premise for premise in premises))
    assert any(step[0] == "premise" for step in certificate["parts"][0]["steps"])


@pytest.mark.parametrize(
    ("premise", "claim"),
    [
        ("for: n >= 2\nclaim: n! > 1", "for: n >= 1\nclaim: n! > 1"),
        ("for: n >= 0\nclaim: n! = 0 implies (n + 1)! = 0", "for: n >= 0\nclaim: n! = 0"),
        (EACH + "p[1] > 0", EACH.replace("permutations", "signed_permutations") + "p[1] > 0"),
    ],
)
def test_a_premise_that_only_looks_the_same_is_of_no_use(premise, claim):
    with pytest.raises(Undecided):
        derived(claim, premise, effort=4_000)


@cache
def rests_on(path):
    return {path.resolve()}.union(*(rests_on(premise.resolve()) for premise in load(path).premises))


@pytest.mark.soundness
@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("phi_place", "code(p)[k] + 1 if", "code(p)[k] + 2 if"),
        ("phi_M", "if k in 2..len(p) and", "if k in 2..len(p) and code(p)[k-1] > code(p)[k] and"),
        ("phi_place", "code(p)[k] + 1 if", "code(p)[k] + (1 if k < 400 else 0) if"),
    ],
)
def test_a_wrong_phi_breaks_the_proofs_of_the_lemma_and_the_round_trip(monkeypatch, name, old, new):
    step = PAPER / "lemmas" / "feasible.yaml"
    assert step.resolve() in rests_on(PAPER / "lemma-5.2.yaml") & rests_on(PAPER / "psi-after-phi.yaml")
    assert (step.parent / "sizes.yaml").resolve() in rests_on(step)
    head, body = library._heads()[name]
    assert old in body
    monkeypatch.setitem(library._heads(), name, (head, body.replace(old, new)))
    monkeypatch.setattr(library, "definition", library.definition.__wrapped__)
    with pytest.raises(Undecided):
        for lemma in ("sizes", "feasible"):
            deduced(step.with_stem(lemma))
