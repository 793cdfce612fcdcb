import pytest
from support import PAPER, claim, write

import verify
from verify.errors import Undecided
from verify.prover.deduction import follows
from verify.spec.load import load

EACH = "for: n >= 2, p in permutations(n), k in 2..n\nclaim: "
DEDUCED = sorted(path for path in PAPER.glob("[!_]*.yaml") if "\nfrom:" in path.read_text())
# Deductions about Phi that need no definition and no count over a set.
DEDUCED = [path for path in DEDUCED if "lemmas/" not in path.read_text() and path.stem != "eq-5.12"]


@pytest.mark.parametrize("path", DEDUCED, ids=lambda path: path.stem)
def test_each_deduction_of_the_paper_needs_each_of_its_premises(path):
    deduced = load(path)
    premises = [load(each) for each in deduced.premises]
    assert follows(deduced, premises)
    for at in range(len(premises)):
        with pytest.raises(Undecided, match="does not follow"):
            follows(deduced, premises[:at] + premises[at + 1 :])


def test_the_lemma_is_an_induction_over_all_four_cases():
    lemma = load(PAPER / "lemma-5.2.yaml")
    assert "induction on k" in follows(lemma, [load(path) for path in lemma.premises])
    assert sum("case" in path.stem for path in lemma.premises) == 4


def test_a_wrong_conclusion_does_not_follow():
    with pytest.raises(Undecided, match="does not follow"):
        follows(
            claim(EACH + "code(p)[k-1] > code(p)[k] implies len(phi_step(p, k).M) >= code(p)[k] + 2"),
            [load(PAPER / "lemma-5.2.yaml")],
        )


def test_contradictory_premises_prove_nothing():
    with pytest.raises(Undecided, match="contradict"):
        follows(claim(EACH + "p[k] = 9"), [claim(EACH + "p[k] > 1"), claim(EACH + "p[k] < 1")])


def test_a_derivation_from_contradictory_premises_is_refused(tmp_path):
    premise = "for: n >= 0\nclaim: n < 2000 or floor(n^2 / 3) mod 2 = {}"
    write(
        tmp_path,
        even=premise.format(0),
        odd=premise.format(1),
        any="for: n >= 2000\nclaim: n < 3000\nfrom: [even, odd]",
    )
    results = {result.id: result for result in verify.check_all(tmp_path, depth="quick")}
    assert [results[name].verdict for name in ("even", "odd", "any")] == ["checked", "checked", "inconclusive"]
    assert "contradict one another" in results["any"].message


@pytest.mark.parametrize(
    ("premise", "conclusion"),
    [
        ("grammar: x -> x\nclaim: D(x) = x", "grammar: x -> 2x\nclaim: D(x) = x"),
        (
            "define:\n  f(0): 1\n  f(n): f(n - 1)\nclaim: f(2) = 1",
            "define:\n  f(0): 2\n  f(n): f(n - 1)\nclaim: f(2) = 1",
        ),
        ("for: n >= 2\nclaim: n! > 1", "for: n >= 1\nclaim: n! > 1"),
        (
            "for: n >= 1, p in permutations(n)\nclaim: p[1] > 0",
            "for: n >= 1, p in signed_permutations(n)\nclaim: p[1] > 0",
        ),
        ("for: n >= 0\nclaim: n! = 0 implies (n + 1)! = 0", "for: n >= 0\nclaim: n! = 0"),
    ],
)
def test_a_premise_that_only_looks_the_same_is_of_no_use(premise, conclusion):
    assert follows(claim(premise), [claim(premise)])
    with pytest.raises(Undecided):
        follows(claim(conclusion), [claim(premise)])


def test_the_verdict_is_no_stronger_than_the_weakest_premise(tmp_path):
    write(
        tmp_path,
        false="for: n >= 0\nclaim: n! < 5 and 2n >= n",
        checked="for: n >= 0\nclaim: gcd(n, n) = n and 2n >= n",
        on_false="for: n >= 0\nclaim: 2n >= n\nfrom: false",
        on_checked="for: n >= 0\nclaim: 2n >= n\nfrom: checked",
        unrelated="for: n >= 0\nclaim: gcd(n, n + 1) = 1\nfrom: checked",
        hen="claim: 1 = 1\nfrom: egg",
        egg="claim: 1 = 1\nfrom: hen",
    )
    verdicts = {result.id: result.verdict for result in verify.check_all(tmp_path, depth="quick")}
    assert [verdicts[name] for name in ("on_false", "on_checked", "unrelated", "hen", "egg")] == [
        "inconclusive",
        "checked",
        "inconclusive",
        "error",
        "error",
    ]


def test_a_solver_that_runs_out_of_budget_finds_no_contradiction(monkeypatch):
    monkeypatch.setattr("verify.prover.deduction.SOLVER_BUDGET", 1)
    with pytest.raises(Undecided, match="could not decide"):
        follows(claim(EACH + "p[k] > 0"), [claim(EACH + "p[k] > 1")])


def test_a_continued_fraction_follows_from_itself_but_not_from_its_quotients():
    text = "for: n >= 1\nclaim: sum(cfrac({} for k in 1..j) for j in 1..n) > cfrac({} for k in 1..n)"
    assert follows(claim(text.format("1/1", "n/2")), [claim(text.format("1/1", "n/2"))])
    with pytest.raises(Undecided):
        follows(claim(text.format("2/2", "n/2")), [claim(text.format("1/1", "n/2"))])


def test_a_rule_with_a_letter_is_not_the_rule_with_a_variable_of_that_name():
    rule = "grammar: x -> {0} x + 0 {1}\nletters: {1}\nfor: {0} in 0..3\nclaim: D(x) = {0} x"
    premise = claim(rule.format("a", "b"))
    assert follows(premise, [premise])
    with pytest.raises(Undecided):
        follows(claim("grammar: x -> a x + 0 b\nletters: a\nfor: b in 0..3\nclaim: D(x) = b x"), [premise])
