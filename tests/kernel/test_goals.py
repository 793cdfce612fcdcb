"""The kernel reads a claim as the plain evaluator does: where its needs hold, the claim is defined and has that truth."""

import random

import pytest
from model import Model, Unknown
from support import claim

from verify.errors import ClaimError, Undecided
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.kernel.terms import variable
from verify.prover.derivations import stated
from verify.spec.limits import Limits
from verify.spec.statement import statement_of

NUMBERS = [
    *(f"(# {sign} #)" for sign in ("+", "-", "*", "/", "mod")),
    *(f"{name}(# / 2)" for name in ("floor", "ceil", "abs")),
    *(f"{name}(#, #)" for name in ("min", "max", "binomial", "stirling2", "falling", "g")),
    *(f"{name}(# for j in (#)/2..# if ?)" for name in ("sum", "prod")),
    "(#)!",
    "(#)!!",
    "(#)^(n - m)",
    "(# if ? else #)",
    "count(j in #..# if ?)",
    "len({j for j in 0..n if ?})",
    "max(j for j in m..n if ?)",
    "f(#)",
]
TESTS = [
    "# < #",
    "# <= # <= #",
    "# = #",
    "# != #",
    "# in 0..#",
    "(? or ?)",
    "(? implies ?)",
    "not (?)",
    "any(? for j in 0..#)",
]
DEFINITIONS = "define:\n  f(0): 2\n  f(k): k f(k - 1) - m\n  g(a, a): 1\n  g(a, 0): 1 / a\n  g(a, b): a - b\n"


def drawn(chance, pattern, depth, names="nm"):
    text = ""
    for at, character in enumerate(pattern):
        inside = " for j" in pattern[at:] or (character == "?" and "j in" in pattern)
        visible = names + "j" * inside
        if character == "#":
            text += (
                drawn(chance, chance.choice(NUMBERS), depth - 1, visible)
                if depth > 0 and chance.random() < 0.6
                else chance.choice(visible * 2 + "012")
            )
        else:
            text += (
                drawn(chance, chance.choice(TESTS[: 9 if depth > 0 else 5]), depth - 1, visible)
                if character == "?"
                else character
            )
    return text


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(s, marks=pytest.mark.soundness) for s in range(2, 40))])
def test_the_goals_mean_what_the_evaluator_finds(seed):
    chance, defined, undefined = random.Random(seed), 0, 0
    for _ in range(60):
        text = drawn(chance, "?", 3)
        loaded = claim(f"{DEFINITIONS}for: n >= -2, m >= -2\nclaim: '{text}'")
        try:
            _, theory, (*needs, (_, assertion)) = stated(statement_of(loaded), 0, ())
        except Undecided:
            continue
        for n, m in ((chance.randrange(-1, 5), chance.randrange(-1, 5)) for _ in range(4)):
            at, model = {variable("n"): n, variable("m"): m}, Model(theory)
            try:
                if not all(model.value(need, at) for _, need in needs):
                    undefined += 1
                    continue
                truth = model.value(assertion, at)
                assert Evaluator(loaded, Limits()).truth(loaded.statements[0], Scope({"n": n, "m": m})) == truth, (
                    text,
                    n,
                    m,
                )
            except ClaimError as error:
                pytest.fail(f"{text} is undefined at {n}, {m}: {error}")
            except (Unknown, Undecided):
                continue
            defined += 1
    assert defined > 60
    assert undefined > 10
