"""The law for compositions and for words with any number of letters is derived, and the kernel replays it."""

import random

import pytest
from support import claim

from verify.kernel.arithmetic import power
from verify.kernel.conditions import equal
from verify.kernel.derivation import Replay
from verify.kernel.splitting import ENTRY
from verify.kernel.terms import letter, subterms
from verify.prover import derivations
from verify.prover.automata.linear.parts import Classes
from verify.prover.automata.source import by_automaton
from verify.prover.power_series.normal import new_letter
from verify.prover.tactics.context import Context, GaveUp, Search
from verify.prover.tactics.writing import Writer
from verify.spec.statement import statement_of

SUMS = [
    "sum(x^plateaus(w) for w in words(n, k))",
    "sum(prod(a for a in c if a > 1) for c in compositions(n) if len(c) mod 2 = 1)",
]
MORE_SUMS = [
    "sum(x^plateaus(w) for w in words(n, 0))",
    "sum(x^plateaus(w) for w in words(n, 49))",
    "sum(x^plateaus(w) for w in words(0, k))",
    "sum(x^plateaus(w) for w in words(3, k))",
    "sum(n^plateaus(w) for w in words(2n + 1, n k))",
    "sum(x^count(i in 1..n-1 if w[i] = w[i+1] and (n - i) mod 2 = 0) for w in words(n, k))",
    "sum(x^len(c) for c in compositions(0))",
    "sum(x^len(c) for c in compositions(4))",
    "sum(k^len(c) y^n for c in compositions(n + k))",
    "sum(prod((-1)^a binomial(k, a) for a in c) for c in compositions(n))",
    "sum(prod(a - 1 for a in c) x^count(a in c if a = 1) for c in compositions(n))",
    "sum(prod((1 + x)^a / (a + 1) for a in c if a mod 3 = 2) for c in compositions(2n))",
    "sum(prod(floor(a / 2) + a! for a in c) for c in compositions(n))",
    "count(c in compositions(n) if c[1] = 1 and c[len(c)] > 2)",
    "count(c in compositions(n) if not any(c[i] = 1 and c[i+1] = 2 for i in 1..len(c)-1))",
]


def is_replayed(text):
    statement = statement_of(claim(f"letters: x, y\nfor: n >= 0, k >= 0\nclaim: {text} = 1/11"))
    (_, theory, goals), (_, untouched, _) = (derivations.stated(statement, 0, ["x", "y"]) for _ in range(2))
    hypotheses, goal = goals[-1]
    context = Context(Search(theory, derivations.TACTICS, 1_000_000)).assuming(*hypotheses)
    for atom in (atoms := [atom for atom in subterms(goal) if atom.operation == "over"]):
        equation, writer, replay = by_automaton(context, new_letter(atom), atom), Writer(), Replay(untouched)
        definitions, place = writer.argument(context.search.definitions), writer.step(equation.theorem)
        replay.run({"terms": writer.terms, "definitions": definitions, "steps": writer.steps})
        assert replay.steps[place].conclusion is equal(atom, equation.right)
        assert replay.steps[place].hypotheses <= context.facts
        assert {"seed", "grow"} <= {step[0] for step in writer.steps}
    assert atoms


@pytest.mark.parametrize("text", [*SUMS, *(pytest.param(each, marks=pytest.mark.soundness) for each in MORE_SUMS)])
def test_the_series_of_a_sum_is_derived(text):
    is_replayed(text)


def random_sum(chance, family, tests, terms):
    def statistic():
        place = chance.choice(["", "", " and i mod 2 = 1", " and i > 2", " and (len(p) - i) mod 2 = 0"])
        return f"count(i in {chance.randrange(1, 3)}..len(p) - {chance.randrange(2)} if {chance.choice(tests)}{place})"

    a, b = statistic(), chance.choice([statistic(), "len(p)"])
    weight = chance.choice([f"x^{a}", f"x^{a} y^{b}", f"{a} * x^{b}", f"(-1)^{a}", *terms])
    return f"sum({weight} for p in {family} {chance.choice(['', '', f'if {a} = 0', f'if {a} mod 2 = 1'])})"


FAMILIES = [
    ("words(n, k)", ["p[i] = p[i+1]", "p[i] != p[i-1]", "p[i-1] = p[i] != p[i+1]"], []),
    (
        "compositions(n)",
        ["p[i] = 1", "p[i] > 2", "p[i] mod 2 = 0", "p[i] mod 3 = 1", "p[i] = 1 and p[i+1] > 1"],
        ["prod(a for a in p)", "sum(a^2 for a in p if a > 1)", "x^sum(a for a in p if a mod 2 = 1)"],
    ),
]


@pytest.mark.soundness
@pytest.mark.parametrize("seed", range(16))
def test_the_series_of_a_random_sum_is_derived(seed):
    is_replayed(random_sum(random.Random(seed), *FAMILIES[seed % len(FAMILIES)]))


def test_a_sum_over_the_parts_must_converge_by_the_letter_of_the_series():
    t, inner, outer = letter("t", 20), letter("x", 10), letter("y", 30)
    assert not Classes(1, 1).coefficients(t, 1, power(inner, -ENTRY)).hypotheses
    with pytest.raises(GaveUp, match="converge"):
        Classes(1, 1).series(t, 1, power(outer, -ENTRY))
