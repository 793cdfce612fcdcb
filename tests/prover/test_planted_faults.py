"""Each fault by which release 0.1.0 proved a false claim, put back as a faulty derivation. The kernel rejects them all.

The tactics derive what the fault made of the claim, which is true. Those steps are then offered for the claim itself,
with a last step that takes the one for the other.
"""

from pathlib import Path

import pytest
from support import claim, derived

from verify import kernel
from verify.decomposition.distributions import Distribution
from verify.decomposition.equations import as_claim
from verify.decomposition.sums import DecompositionStrategy
from verify.evaluation.examiner import Examiner
from verify.prover import derivations
from verify.prover.far_values import at_one_size
from verify.prover.tactics import infer, writing
from verify.prover.tactics.context import GaveUp
from verify.spec.limits import Limits
from verify.spec.load import load
from verify.spec.statement import accept, statement_of

WRONG = Path(__file__).parent.parent / "cases" / "wrong"

# For each case: pieces of its text, and what the fault made of them.
MISREAD = {
    # A divisor that holds the index, or a statistic, is taken out of the sum.
    "column-in-denominator": {" / (k + 1) for k in 0..n)": " for k in 0..n) / 2"},
    "counter-in-denominator": {" / (descents(p) + 1) for p in permutations(n))": " for p in permutations(n)) / 2"},
    # An infinite sum is replaced by its closed form where it does not converge.
    "divergent-geometric-sum": {"subs(sum(x^(k + n) for k in 0..inf), x = 2)": "2^n / (1 - 2)"},
    "divergent-ratio-with-sin": {"sum((x / sin(x))^(k + n) for k in 0..inf) (1 - x / sin(x))": "(x / sin(x))^n"},
    # A recurrence loses a term.
    "lemma-deleted-but-cached": {
        " + (1 if n = 40 and k = 0 else 0)": "",
    },
    "recurrence-high-degree-small": {"(1 + binomial(n - 1, 7))": "1"},
    "recurrence-high-degree-term-dropped": {"(1 + binomial(n - 1, 35))": "1"},
    # A term is deleted as if its range were empty.
    "polylog-read-as-zero": {"x^k / k^n": "(x^k / k^n if n <= 0 else 0)"},
    # A root is chosen by its sign where the exponential is 0.
    "root-sign-with-exp": {"2exp(x)": "2x"},
    # A case is chosen for the letter, and not for the argument.
    "support-on-letter-parameter": {"n < 40 or x != 1": "n >= 0"},
    "true-merged-with-1": {"else n > 0": "else 1"},
    # A coefficient that falls to a lower power is not seen.
    "subs-lazy-certificate": {"subs(exp(t^2 / x), t = x)": "exp(x^2)"},
}


def offered(certificate, loaded, *premises):
    """The certificate's steps, with the claim's own trees, and with a step from what they reach to each goal."""
    statement, assumed = statement_of(loaded), list(map(statement_of, premises))
    (part,), writer = certificate["parts"], writing.Writer()
    writer.terms, reached = part["terms"], [{"step": place} for place in part["goals"]]
    try:
        *_, goals = derivations.stated(statement, 0, part["choices"][0], assumed)
    except GaveUp:
        goals = []
    part["goals"] = list(range(len(part["steps"]), len(part["steps"]) + len(goals)))
    for goal in goals:
        part["steps"].append(["follows", *writer.argument(goal), reached])
    trees = {"tree": statement.to_json(), "premises": [{"tree": each.to_json()} for each in assumed]}
    return accept(certificate | trees, loaded, premises)


def text_of(name, changes=None):
    """Made cheaper to derive: a failure at 40 comes sooner, and a row sum is not taken through its series."""
    text = (WRONG / f"{name}.yaml").read_text(encoding="utf-8")
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    return text.replace("40", "3").replace("n! coeff(G, t, n)", "sum(T(n, k) for k in 0..n)")


@pytest.mark.parametrize("name", MISREAD)
def test_a_derivation_of_what_the_fault_made_is_rejected(name):
    text = text_of(name, MISREAD[name])
    certificate = derived(text)
    with pytest.raises(kernel.Rejected, match="another claim"):
        accept(certificate, claim(text_of(name)))
    assert offered(certificate, claim(text))
    with pytest.raises(kernel.Rejected, match=r"^step \d+|is needed$"):
        offered(certificate, claim(text_of(name)))


@pytest.mark.parametrize(
    "name", ["lemma-deleted-but-cached", "divergent-geometric-sum", "divergent-ratio-with-sin", "root-sign-with-exp"]
)
def test_a_tactic_that_leans_on_what_was_not_shown_gets_no_proof(name, monkeypatch):
    assumed = []

    def credulous(context, goal):
        assumed.append(goal)
        return infer.follows([*context.known, goal], goal, ())

    loaded = claim(text_of(name))
    monkeypatch.setattr(derivations, "TACTICS", [*derivations.TACTICS, credulous])
    certificate = derivations.certify(loaded, 30_000, [loaded.letters[-1]])
    with pytest.raises(kernel.Rejected, match="a hypothesis left over"):
        accept(certificate, loaded)
    assert assumed


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("deduction-cfrac", {"cfrac(": "sum(", "from: cf-prem": ""}),
        ("deduction-letter-or-variable", {"f(0): a": "f(0): b", "from: swap-prem": ""}),
    ],
)
def test_a_deduction_from_a_premise_that_only_looks_the_same_is_rejected(name, changes):
    loaded, text = load(WRONG / f"{name}.yaml"), text_of(name, changes)
    certificate = derived(text, text)
    assert offered(certificate, claim(text), claim(text))
    with pytest.raises(kernel.Rejected):
        offered(certificate, loaded, *map(load, loaded.premises))


@pytest.mark.parametrize("name", ["table-key-checked", "table-key-refuted"])
def test_a_distribution_that_has_lost_a_statistic_is_rejected(name, monkeypatch):
    loaded = load(WRONG / f"{name}.yaml")

    def stated():
        Examiner(loaded, Limits(), strategy := DecompositionStrategy(Limits())).judge(*loaded.statements, {"n": 15}, 1)
        return as_claim(loaded, strategy.sums.tables.values())

    certificate = derivations.certify(stated(), 30_000, [None], first=[at_one_size])
    assert offered(certificate, stated())
    value = Distribution._value
    monkeypatch.setattr(Distribution, "_value", lambda *arguments: max(0, value(*arguments) - 1))
    with pytest.raises(kernel.Rejected, match=r"^step \d+ \(follows\)"):
        offered(certificate, stated())
