"""Each law is true over a grid of values, and each rule refuses what would be unsound."""

import re

import pytest
from model import Model
from support import ROOT

from verify.kernel import Rejected, laws, logic
from verify.kernel.arithmetic import call, factorial, inverse, power, sum_over
from verify.kernel.conditions import FALSE, at_most, both, choice, equal, implies, indicator, is_zero, nonzero
from verify.kernel.logic import RULES, Theory
from verify.kernel.terms import ONE, ZERO, Function, Sort, letter, number, variable

n, m, k, j = map(variable, "nmkj")
x = letter("x", 10)
BODY = power(x, k) * (k * k + n) + inverse(k - 1)
SQUARE = sum_over(j, power(x, j * k), ZERO, m).atoms[0]


@pytest.mark.parametrize("name", sorted(set(laws.LAWS) - {"root"}))
def test_law(name):
    point, tried = Model().counterexample(laws.law(name, *laws.LAWS[name][0]), range(-3, 6), 1500)
    assert point is None
    assert tried > 3


@pytest.mark.parametrize(
    "theorem",
    [
        *(laws.empty_range(k, BODY, m, n, multiply) for multiply in (False, True)),
        *(laws.split_range(k, BODY, m, j, n, multiply) for multiply in (False, True)),
        *(laws.reindex(k, BODY, m, n, j, reverse, multiply) for reverse in (False, True) for multiply in (False, True)),
        laws.telescope(k, BODY, m, n),
        laws.termwise("sum", None, k, k * k, k, (m, n)),
        laws.termwise("product", None, k, k * k, k, (m, n)),
        laws.nonzero_factors(k, k - j, m, n),
        laws.nonnegative_terms("sum", None, k, k - j, (m, n)),
        laws.support(k, choice(at_most(1, k, j), BODY, ZERO), m, n),
        laws.well_ordering(k, at_most(m, 2 * k), n, j),
        laws.integer_valued(n * (n + m) * (n + 2 * m + 1) * inverse(number(2))),
        laws.exchange(sum_over(k, BODY, ONE, n).atoms[0], k, j, SQUARE, power(x, j * k) * (j + 2 * k)),
    ],
    ids=lambda theorem: theorem.rule,
)
def test_law_of_ranges(theorem):
    point, tried = Model().counterexample(theorem, most=150)
    assert point is None
    assert tried > 3


def assumed(theory, condition):
    return logic.follows(theory, [condition], condition, ())


def test_an_earlier_case_must_be_earlier():
    theory, goal = Theory(), is_zero(factorial(n))
    hypothesis = logic.earlier(implies(at_most(0, n), goal), [n], n)
    for values in (n, n + 1, n - 1):
        with pytest.raises(Rejected):
            logic.follows(theory, [hypothesis, at_most(0, n)], goal, [logic.specialize(hypothesis, [values])])


def test_induction_keeps_a_hypothesis_that_is_not_its_own():
    theory = Theory()
    other = logic.earlier(is_zero(factorial(n)), [n], n + 1)
    with pytest.raises(Rejected, match="not a guard"):
        logic.induct([], [n], n, logic.follows(theory, [other, is_zero(factorial(n))], is_zero(factorial(n)), ()))


def test_a_variable_of_a_hypothesis_is_not_generalized():
    with pytest.raises(Rejected, match="mentions the variable"):
        logic.generalize(n, assumed(Theory(), at_most(0, n)), [])


def test_cancelling_a_factor_needs_that_it_is_not_zero():
    bump = indicator(equal(n, 40))
    cancelled = logic.ring(bump, [], [(bump, assumed(Theory(), is_zero((n - 40) * bump)))])
    assert nonzero(n - 40) in cancelled.hypotheses


def test_cases_keep_what_they_do_not_cover():
    theory = Theory()
    yes, no = (logic.follows(theory, [c], nonzero(n), ()) for c in (at_most(1, n), at_most(n, -1)))
    assert logic.cases(at_most(1, n), yes, no).hypotheses == {at_most(n, -1)}


def test_linear_arithmetic_knows_integers_from_rationals():
    theory, r = Theory(), variable("r", Sort.RATIONAL)
    assert logic.follows(theory, [equal(2 * n, 1)], FALSE, ())
    for known in ([equal(2 * r, 1)], [both(at_most(1, 3 * r), at_most(3 * r, 2))], [equal(2 * inverse(n), 1)]):
        with pytest.raises(Rejected):
            logic.follows(theory, known, FALSE, ())


def test_a_definition_that_does_not_descend_gives_no_contradiction():
    theory, f = Theory(), Function("f", (Sort.INTEGER,), Sort.INTEGER)
    logic.define(theory, f, [n], call(f, n) + call(f, n + 1) + sum_over(k, call(f, k), ZERO, n) + 1)
    assert [Model(theory).value(call(f, n), {n: i}) for i in range(-1, 4)] == [1, 1, 2, 4, 8]
    with pytest.raises(Rejected, match="two ways"):
        logic.define(theory, f, [n], ONE)


def test_a_definition_cannot_lean_on_a_later_one_or_hide_a_letter():
    f, g = (Function(name, (Sort.INTEGER,), Sort.FORMULA) for name in "fg")
    for body in (call(g, n) + 1, x, m):
        with pytest.raises(Rejected):
            logic.define(Theory(), f, [n], body)


def test_the_manual_names_every_rule_and_no_other():
    page = (ROOT / "docs" / "proofs.md").read_text(encoding="utf-8")
    table = page[page.index("| rules |") : page.index("## A worked derivation")]
    assert {name for row in table.splitlines()[2:] if row for name in re.findall(r"`(\w+)`", row.split("|")[1])} == set(
        RULES
    )
