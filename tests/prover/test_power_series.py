"""The tactics for power series, closed forms and grammars. Each derivation is replayed by the kernel."""

from pathlib import Path

import pytest
from support import derived

from verify.errors import Undecided
from verify.kernel.arithmetic import call, factorial, inverse
from verify.kernel.calculus import coefficient, derivative, elementary
from verify.kernel.conditions import equal
from verify.kernel.logic import Theory
from verify.kernel.terms import ONE, ZERO, Function, Sort, letter, number, variable
from verify.language.printing import as_text
from verify.language.statement import read_tree
from verify.prover.derivations import TACTICS
from verify.prover.power_series.equations import proved
from verify.prover.power_series.normal import Known, declare
from verify.prover.power_series.solutions import solve, unknown
from verify.prover.power_series.sums import Generating, by_coefficients
from verify.prover.tactics.context import Context, Search

TRUE, FALSE = (
    part.strip().split("\n---\n") for part in Path(__file__).with_name("series.txt").read_text().split("\n===\n")
)
t, n = letter("t", 10), variable("n")


def some(texts, every):
    return [
        pytest.param(text, id=text.splitlines()[-1][7:70], marks=[pytest.mark.soundness] * bool(at % every))
        for at, text in enumerate(texts)
    ]


@pytest.fixture
def context():
    return Context(Search(Theory(), TACTICS, 20_000))


@pytest.mark.parametrize("text", some(TRUE, 13))
def test_a_true_claim_is_derived(text):
    assert derived(text)["parts"]


@pytest.mark.parametrize("text", some(FALSE, 8))
def test_a_false_or_undefined_claim_is_never_proved(text):
    with pytest.raises(Undecided):
        derived(text, effort=8_000)


def test_the_solution_of_a_system_is_a_known_series(context):
    tangent, secant = solve(context, t, [ZERO, ONE], [1 + unknown(0) * unknown(0), unknown(0) * unknown(1)])
    assert not context.prove(equal(secant * elementary("cos", t), 1)).hypotheses
    assert context.attempt(equal(coefficient(t, number(5), tangent) * 15, 2))
    assert not context.attempt(equal(tangent, elementary("sin", t)))


def test_a_generating_function_is_made_known_by_its_coefficients(context):
    function = Function("a", (Sort.INTEGER,), Sort.INTEGER)
    context.search.define(function, [n], ONE)
    egf = Generating(t, n, call(function, n) * inverse(factorial(n)))
    start = proved(context, coefficient(t, ZERO, egf.whole), ONE)
    slope = by_coefficients(context, t, derivative(t, egf.whole), egf.whole)
    declare(context, egf.whole, Known.of(t, start, slope))
    assert not context.prove(equal(egf.whole, elementary("exp", t))).hypotheses
    assert egf.weighted(context, number(3)).left == call(function, number(3))


@pytest.mark.soundness
@pytest.mark.parametrize("text", some(TRUE[::3], 1))
def test_no_claim_is_proved_with_a_late_change(text):
    with pytest.raises(Undecided):
        derived(text + (" + binomial(n, 40)" if " n >= " in text else " + 2^-200"), effort=6_000)


def test_the_sketch_names_the_series_and_their_derivatives():
    (part,) = derived("letters: t\nclaim: sin(t)^2 + cos(t)^2 = 1")["parts"]
    lines = ["".join(p if isinstance(p, str) else as_text(read_tree(p)) for p in line) for line in part["sketch"]]
    assert "sin(t)" in lines[0]
    assert lines[1].count("has the derivative") == 2
    assert "f1^2" in lines[2]
