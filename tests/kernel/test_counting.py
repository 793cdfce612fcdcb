"""The rules on sums over positions, and the solver's view of a sum, against plain values."""

from itertools import combinations, product

import pytest
from flint import fmpq

from verify.kernel import Rejected, logic
from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import FALSE, TRUE, at_most, both, choice, equal, indicator, less, sequence
from verify.kernel.solver import refuted
from verify.kernel.terms import ONE, ZERO, number, substitute, variable
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.values import Values

i, j, k, m, n = map(variable, "ijkmn")


def value(term, **point):
    return Values(logic.Theory()).of(term, {variable(name): fmpq(x) for name, x in point.items()})


@pytest.mark.parametrize("exact", [True, False])
def test_sums_obey_what_their_terms_obey_at_each_point(exact):
    sums = [(ONE, indicator(less(i, k)), ONE, n), (-ONE, ONE, m, k - 1)]
    theorem = infer.pointwise(i, sums, exact)
    (hypothesis,), held = theorem.hypotheses, set()
    for a, b, c in product(range(-1, 4), repeat=3):
        holds = all(value(hypothesis.at(number(x)), k=a, m=b, n=c) for x in range(-3, 6))
        difference = sum(x < a for x in range(1, c + 1)) - len(range(b, a))
        assert value(theorem.conclusion, k=a, m=b, n=c) == (difference == 0 if exact else difference >= 0)
        assert not holds or value(theorem.conclusion, k=a, m=b, n=c)
        held.add(holds)
    assert held == {True, False}


def test_a_weight_may_not_hold_the_index():
    with pytest.raises(Rejected):
        infer.pointwise(i, [(i, ONE, ONE, n)], True)


def test_a_sum_is_permuted_only_by_a_permutation():
    for entries in product(range(1, 4), repeat=3):
        body = ZERO
        for at, entry in enumerate(entries, 1):
            body = choice(equal(j, at), number(entry), body)
        theorem = infer.permute(i, i * i * i, sequence(j, body), number(3))
        assert theorem.conclusion is (TRUE if len(set(entries)) == 3 else FALSE)
        pairs = [each for each in theorem.hypotheses if each.depth == 2]
        distinct = all(
            value(substitute(each.parts[1].parts[1], {each.parts[0]: number(a), each.parts[1].parts[0]: number(b)}))
            for each in pairs
            for a, b in combinations(range(1, 4), 2)
        )
        assert distinct == (len(set(entries)) == 3)


def test_the_exponents_of_a_product_add_up():
    theorem = range_laws.exponents(i, [(number(2), indicator(less(i, k))), (m, i - 2)], ONE, n)
    for a, b, c in product(range(-1, 4), repeat=3):
        assert value(both(*theorem.hypotheses), m=b) == (b != 0)
        assert b == 0 or value(theorem.conclusion, k=a, m=b, n=c)


def test_the_solver_equates_only_sums_that_are_equal():
    def count(condition, high=n):
        return sum_over(j, indicator(condition), ONE, high)

    inner = sum_over(i, indicator(less(i + k, j)), ONE, n)
    sums = [
        *(count(less(a, j)) for a in (k, m, ZERO, k + 1)),
        *(count(less(j, a)) for a in (k, m)),
        *(count(both(less(a, j), at_most(j, b))) for a, b in ((k, n), (n, k), (m, n))),
        count(less(k, 2 * j)),
        count(less(k, j), m),
        sum_over(j, inner, ONE, n),
        sum_over(i, sum_over(j, indicator(less(i + m, j)), ONE, i), ONE, n),
        sum_over(j, substitute(inner, {k: m}), ONE, n),
    ]
    equated = 0
    for first, second in combinations(sums, 2):
        if refuted(frozenset([equal(k, m), less(first, second)])):
            assert all(value(first - second, k=a, m=a, n=c) >= 0 for a in range(-1, 4) for c in range(5))
            equated += 1
    assert equated >= 3
