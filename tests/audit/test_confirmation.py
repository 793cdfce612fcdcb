"""A fault is planted in the compiler or in the decompositions, and no way may pass it on as a verdict."""

import operator

import pytest
from support import claim, way

from verify import kernel
from verify.audit import repairs
from verify.audit.verdicts import rule
from verify.audit.ways import run_way
from verify.blocks import compiler, strategy, wires
from verify.decomposition.distributions import Distribution
from verify.evaluation.outcome import Outcome, Status
from verify.language.shortening import first_clause, shortened
from verify.objects.permutations import Permutations
from verify.spec.limits import DEPTHS

QUICK = DEPTHS["quick"]
HALF = "claim: count(p in permutations({}) if p[1] < p[2]) = {}"


@pytest.fixture
def blind_compiler(monkeypatch):
    """It takes `<` to be always true, and the spot checks of each visit miss that."""
    monkeypatch.setattr(compiler, "ORDERS", {**compiler.ORDERS, "<": lambda left, right: True})
    monkeypatch.setattr(strategy.sample, "check", only_large_samples(strategy.sample.check))


def only_large_samples(check):
    return lambda visit, job, tally, size, seed: size > strategy.SPOT_CHECKS and check(visit, job, tally, size, seed)


@pytest.mark.parametrize("name", ["symbolic", "exhaustive"])
@pytest.mark.parametrize(("n", "count", "ground"), [(6, 360, "listing"), (9, 181440, "sample")])
def test_a_finite_proof_says_how_it_was_confirmed(name, n, count, ground):
    outcome = way(name, HALF.format(n, count), work=10**9)
    assert (outcome.status, outcome.figures["confirmed"]) == ("proved", ground)
    assert ("every object" if ground == "listing" else "sample of 60 objects") in outcome.detail


@pytest.mark.parametrize("name", ["symbolic", "exhaustive"])
@pytest.mark.parametrize(("n", "count"), [(6, 720), (6, 360), (9, 362880), (9, 181440)])
def test_a_faulty_compiler_neither_proves_nor_refutes(blind_compiler, name, n, count):
    outcome = run_way(name, claim(HALF.format(n, count)), QUICK.changed({"work": 10**9}))
    assert outcome.status == "error"
    assert "the plain evaluator does not confirm it" in outcome.detail


def test_the_spot_checks_send_a_faulty_visit_to_the_plain_evaluator(monkeypatch):
    monkeypatch.setattr(compiler, "ORDERS", {**compiler.ORDERS, "<": operator.le})
    text = "letters: x\nfor: n >= 9\nclaim: sum(x^sum(2^i for i in 1..n-1 if w[i] < w[i+1]) for w in words(n, 2)) != 0"
    outcome = run_way("exhaustive", claim(text), QUICK.changed({"max_n": 9}))
    assert (outcome.status, outcome.figures["fast_path"]) == ("passed", False)
    assert "were taken to behave alike" in outcome.detail


def test_a_feature_that_leaves_its_bounds_is_caught(monkeypatch):
    def too_narrow(self, other):
        return self.circuit.apply("multiply", 1, 20, self, other)

    monkeypatch.setattr(wires.Wire, "__mul__", too_narrow)
    outcome = run_way("exhaustive", claim("claim: sum(p[1] p[2] for p in permutations(6)) = 8400"), QUICK)
    assert outcome.status == "proved"
    assert "left its bounds" in outcome.detail


def test_a_row_that_leaves_its_bounds_is_caught(monkeypatch):
    monkeypatch.setattr(Permutations, "bounds", lambda self: [(1, self.n - 1)] * self.n)
    outcome = run_way("exhaustive", claim("claim: count(p in permutations(6) if p[1] = 6) = 120"), QUICK)
    assert outcome.status == "proved"
    assert "left its bounds 1..5" in outcome.detail


BEYOND = "for: n >= 15\nclaim: count(p in permutations(n) if descents(p) = 1) = 2^n - n - {}"


def test_a_witness_beyond_any_visit_has_the_kernels_word():
    outcome = way("series", BEYOND.format(2))
    assert (outcome.witness.left, outcome.figures["confirmed"]) == (str(2**15 - 16), "derivation")
    assert kernel.check(outcome.certificate)
    assert "the kernel confirms" in rule({"series": outcome}).message


def test_a_faulty_decomposition_refutes_nothing(monkeypatch):
    total = Distribution._total
    monkeypatch.setattr(Distribution, "_total", lambda *arguments: 2 * total(*arguments))
    ruling = rule({"series": run_way("series", claim(BEYOND.format(1)), QUICK)})
    assert ruling.verdict == "inconclusive"
    assert "seems false at n = 15" in ruling.message
    assert "no derivation of its sum was found" in ruling.message


@pytest.mark.soundness
@pytest.mark.parametrize(
    "total",
    [
        "sum(1 / (1 + descents(p)) for p in permutations(n))",
        "sum(x^major_index(p) for p in permutations(n))",
        "count(p in permutations(n + 1) if p[1] > p[2] or p[n] > p[n+1])",
        "count(p in permutations(n) if all(p[i] < p[i+1] iff i mod 2 = 1 for i in 1..n-1))",
        "sum(x^excedances(p) for p in permutations(n) if fixed_points(p) = 0)",
        "sum(x^plateaus(p) for p in stirling_permutations(n))",
        "sum(x^count(v in 0..n if degree(T, v) = 0) for T in increasing_trees(n))",
        "sum(x^len(P) for P in list_partitions(n))",
        "sum(x^descents(p) for p in dyck_paths(n))",
        "sum(x^len(c) for c in compositions(2n))",
    ],
)
def test_the_kernel_confirms_sums_of_each_kind(total):
    assert way("series", f"letters: x\nfor: n >= 18\nclaim: {total} = 0").figures["confirmed"] == "derivation"


def test_a_witness_in_the_claims_own_letters_is_read_back():
    text = "letters: x[i]\nfor: a in {x[1], x[2]}\nclaim: sum(a for p in permutations(3)) = 6 x[1]"
    assert way("exhaustive", text).witness.at == {"a": "x[2]"}


def test_a_repair_holds_at_a_witness_that_only_max_n_reaches():
    loaded = claim("for: n >= 1\nclaim: count(S in subsets(n) if len(S) = 16) = 0")
    limits = QUICK.changed({"max_n": 20})
    witness = run_way("exhaustive", loaded, limits).witness
    assert witness.at == {"n": "16"}
    # Every nearby edit fails at n = 16 or n = 17.
    assert repairs.search(loaded, witness, limits) == ()


def test_messages_keep_their_closing_brackets():
    assert shortened("f(word(1, 2, 3), {4})", 13) == "f(word(1, ...))"
    assert first_clause("holds (7 objects; all listed); more") == "holds (7 objects; all listed)"
    detail = "holds for n <= 6 (873 objects; by the plain evaluator, since it compares sets of objects)"
    assert rule({"exhaustive": Outcome(Status.PASSED, detail)}).message == f"exhaustive: {detail}"
