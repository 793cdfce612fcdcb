"""Altered derivations: whatever step the kernel still accepts is true, and none proves another claim."""

import copy
import random
from functools import cache

import pytest
from model import Model
from support import ROOT, claim, derived

from verify import kernel
from verify.kernel.derivation import RULES, Replay
from verify.kernel.goals import goals
from verify.kernel.logic import Theorem
from verify.language.statement import Statement
from verify.spec.statement import accept, statement_of

NAMES = [
    "factorial-telescope",
    "cassini",
    "hockey-stick",
    "harmonic-sums",
    "halving-diagonal",
    "vandermonde-in-letters",
]
MALFORMED = (kernel.Rejected, LookupError, TypeError, ValueError, AttributeError)
SQUARES = "for: n >= 0\nclaim: sum(2k + 1 for k in 0..n) = (n + 1)^2"


@cache
def certificate_of(name):
    return derived(ROOT / "tests" / "cases" / "textbook" / f"{name}.yaml")


def numbers_in(data):
    """Each place that holds a number, a flag or a coefficient, as a container and a key."""
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, list | dict):
            yield from numbers_in(value)
        elif isinstance(value, int) or (isinstance(value, str) and value.lstrip("-").isdigit()):
            yield data, key


def alter(part, chance):
    container, key = chance.choice(list(numbers_in(chance.choice([part["terms"], part["steps"], part["steps"]]))))
    old, change = container[key], chance.choice([-2, -1, 1, 1])
    container[key] = not old if isinstance(old, bool) else type(old)(int(old) + change)


def accepted_theorems(certificate, part):
    """Goes on past a step that is rejected, so that the steps after it are tried too."""
    theory, _ = goals(Statement.from_json(certificate["tree"]), 0, part["choices"])
    replay = Replay(theory)
    try:
        replay.run({**part, "steps": []})
    except MALFORMED:
        return theory, []
    for name, *arguments in part["steps"]:
        try:
            replay.steps.append(Theorem(*RULES[name](*replay.argument(arguments))))
        except MALFORMED:
            replay.steps.append(None)
    return theory, [theorem for theorem in replay.steps if theorem]


@pytest.mark.parametrize("rounds", [10, pytest.param(300, marks=pytest.mark.soundness)])
@pytest.mark.parametrize("name", NAMES)
def test_every_theorem_of_an_altered_derivation_is_true(name, rounds):
    certificate, chance, seen, tried = certificate_of(name), random.Random(name), set(), 0
    for count in range(rounds):
        part = copy.deepcopy(certificate["parts"][0])
        for _ in range(count % 4):
            alter(part, chance)
        theory, theorems = accepted_theorems(certificate, part)
        model = Model(theory)
        for theorem in (each for each in theorems if each.statement not in seen):
            seen.add(theorem.statement)
            point, times = model.counterexample(theorem, range(-1, 5), 12)
            assert point is None, count
            tried += bool(times)
    assert tried > len(certificate["parts"][0]["steps"]) // 2


@pytest.mark.parametrize(
    "other",
    [
        SQUARES.replace("n >= 0", "n >= -2"),
        SQUARES + " + (1 if n = 40 else 0)",
        SQUARES + " + 0 / (n - 40)",
        SQUARES.replace("2k + 1", "2k + 1 + 0 (40 - k)!"),
        SQUARES.replace("n >= 0", "n >= 0 if 1 / (n - 40) != 0"),
        SQUARES.replace("claim:", "claim:\n - 1 = 2\n -"),
    ],
)
def test_a_derivation_proves_no_other_claim(other):
    certificate = derived(SQUARES)
    with pytest.raises(kernel.Rejected, match="another claim"):
        accept(certificate, claim(other))
    with pytest.raises(kernel.Rejected):
        kernel.check({**certificate, "tree": statement_of(claim(other)).to_json()})


def test_a_derivation_from_a_premise_is_no_proof_without_it():
    certificate = derived(SQUARES)
    certificate["premises"] = [{"claim": "", "tree": statement_of(claim("claim: 1 = 2")).to_json()}]
    with pytest.raises(kernel.Rejected, match="another claim"):
        accept(certificate, claim(SQUARES))


@pytest.mark.parametrize("damage", [{"steps": [["assume", 0]]}, {"goals": []}, {"terms": [["sum"]]}, {"choices": None}])
def test_a_malformed_derivation_is_rejected(damage):
    certificate = derived(SQUARES)
    with pytest.raises(kernel.Rejected):
        kernel.check({**certificate, "parts": [{**certificate["parts"][0], **damage}]})
