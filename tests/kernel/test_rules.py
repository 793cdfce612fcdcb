"""Each law is true over a grid of values, and each rule refuses what would be unsound."""

import re
from inspect import signature

import pytest
from model import Model
from support import ROOT

from verify.kernel import Rejected, laws, logic
from verify.kernel.arithmetic import call, factorial, inverse, power, sum_over
from verify.kernel.conditions import FALSE, at_most, both, equal, implies, indicator, is_zero, nonzero
from verify.kernel.derivation import RULES
from verify.kernel.logic import Theory
from verify.kernel.terms import ONE, ZERO, Function, Sort, letter, number, variable
from verify.prover.tactics import infer, range_laws

n, m, k, j = map(variable, "nmkj")
x = letter("x", 10)
BODY = power(x, k) * (k * k + n) + inverse(k - 1)
SQUARE = sum_over(j, power(x, j * k), ZERO, m).atoms[0]


SORTS = {"a": Sort.FORMULA, "b": Sort.FORMULA, "r": Sort.RATIONAL, "s": Sort.RATIONAL}
PARAMETERS = {name: list(signature(law).parameters) for name, law in laws.LAWS.items()}


@pytest.mark.parametrize("name", [name for name in PARAMETERS if name != "root" and "f" not in PARAMETERS[name]])
def test_law(name):
    """The others are tested as laws of ranges and of series."""
    theorem = infer.law(name, *(variable(each, SORTS.get(each, Sort.INTEGER)) for each in PARAMETERS[name]))
    point, tried = Model().counterexample(theorem, range(-3, 6), 1500)
    assert point is None
    assert tried > 3


@pytest.mark.parametrize(
    "theorem",
    [
        *(infer.empty_range(k, BODY, m, n, multiply) for multiply in (False, True)),
        *(infer.split_range(k, BODY, m, j, n, multiply) for multiply in (False, True)),
        *(
            range_laws.reindex(k, BODY, m, n, j, reverse, multiply)
            for reverse in (False, True)
            for multiply in (False, True)
        ),
        range_laws.telescope(k, BODY, m, n),
        infer.termwise("sum", None, k, k * k, k, (m, n)),
        infer.termwise("product", None, k, k * k, k, (m, n)),
        range_laws.nonzero_factors(k, k - j, m, n),
        infer.nonnegative_terms("sum", None, k, k - j, (m, n)),
        infer.well_ordering(k, at_most(m, 2 * k), n, j),
        infer.law("integer valued", n * (n + m) * (n + 2 * m + 1) * inverse(number(2))),
        range_laws.exchange(sum_over(k, BODY, ONE, n).atoms[0], k, j, SQUARE, power(x, j * k) * (j + 2 * k)),
    ],
)
def test_law_of_ranges(theorem):
    point, tried = Model().counterexample(theorem, most=150)
    assert point is None
    assert tried > 3


@pytest.mark.parametrize(
    "name", [name for name in PARAMETERS if {"m", "n", "k"} & {*PARAMETERS[name]} and "f" not in PARAMETERS[name]]
)
def test_a_law_takes_no_fraction_for_an_integer(name):
    for wrong in {"m", "n", "k"}.intersection(PARAMETERS[name]):
        with pytest.raises(Rejected):
            infer.law(
                name, *(variable(each, Sort.RATIONAL if each == wrong else Sort.INTEGER) for each in PARAMETERS[name])
            )


def assumed(condition):
    return infer.follows([condition], condition, ())


def test_an_earlier_case_must_be_earlier():
    goal = is_zero(factorial(n))
    hypothesis = logic.earlier(implies(at_most(0, n), goal), [n], n)
    for values in (n, n + 1, n - 1):
        with pytest.raises(Rejected):
            infer.follows([hypothesis, at_most(0, n)], goal, [infer.specialize(hypothesis, [values])])


def test_induction_keeps_a_hypothesis_that_is_not_its_own():
    other = logic.earlier(is_zero(factorial(n)), [n], n + 1)
    with pytest.raises(Rejected, match="not a guard"):
        infer.induct([], [n], n, infer.follows([other, is_zero(factorial(n))], is_zero(factorial(n)), ()))


def test_a_variable_of_a_hypothesis_is_not_generalized():
    with pytest.raises(Rejected, match="mentions the variable"):
        infer.generalize(n, assumed(at_most(0, n)), [])


def test_cancelling_a_factor_needs_that_it_is_not_zero():
    bump = indicator(equal(n, 40))
    cancelled = infer.ring(bump, [], [(bump, assumed(is_zero((n - 40) * bump)))])
    assert nonzero(n - 40) in cancelled.hypotheses


def test_cases_keep_what_they_do_not_cover():
    yes, no = (infer.follows([c], nonzero(n), ()) for c in (at_most(1, n), at_most(n, -1)))
    assert infer.cases(at_most(1, n), yes, no).hypotheses == {at_most(n, -1)}


def test_linear_arithmetic_knows_integers_from_rationals():
    r = variable("r", Sort.RATIONAL)
    assert infer.follows([equal(2 * n, 1)], FALSE, ())
    for known in ([equal(2 * r, 1)], [both(at_most(1, 3 * r), at_most(3 * r, 2))], [equal(2 * inverse(n), 1)]):
        with pytest.raises(Rejected):
            infer.follows(known, FALSE, ())


def test_a_definition_that_does_not_descend_gives_no_contradiction():
    theory, f = Theory(), Function("f", (Sort.INTEGER,), Sort.INTEGER)
    theory.define(f, [n], call(f, n) + call(f, n + 1) + sum_over(k, call(f, k), ZERO, n) + 1)
    assert [Model(theory).value(call(f, n), {n: i}) for i in range(-1, 4)] == [1, 1, 2, 4, 8]
    with pytest.raises(Rejected, match="two ways"):
        theory.define(f, [n], ONE)


def test_a_definition_cannot_lean_on_a_later_one_or_hide_a_letter():
    f, g = (Function(name, (Sort.INTEGER,), Sort.FORMULA) for name in "fg")
    for body in (call(g, n) + 1, x, m):
        with pytest.raises(Rejected):
            Theory().define(f, [n], body)


def test_the_manual_names_every_rule_and_no_other():
    page = (ROOT / "docs" / "proofs.md").read_text(encoding="utf-8")
    table = page[page.index("| rules |") : page.index("## A worked derivation")]
    assert {name for row in table.splitlines()[2:] if row for name in re.findall(r"`(\w+)`", row.split("|")[1])} == set(
        RULES
    )
