"""Each law that is only stated at first has a derivation, which the kernel replays."""

import pytest

from verify.kernel.arithmetic import binomial, call, factorial, floor, inverse, power, sum_over
from verify.kernel.calculus import along, elementary, indexed
from verify.kernel.conditions import entry, indicator, less
from verify.kernel.derivation import Replay
from verify.kernel.families import over
from verify.kernel.logic import Theory
from verify.kernel.terms import INDEXED_LETTERS, ONE, ZERO, Function, Sort, letter, number, variable
from verify.prover.tactics import range_laws, uniqueness
from verify.prover.tactics.writing import Writer

m, n, j, k = map(variable, "mnjk")
p, x = variable("p", Sort.SEQUENCE), letter("x", 10)
F = Function("f", (Sort.INTEGER,), Sort.FORMULA, (x, letter("t", 20), INDEXED_LETTERS))
BODIES = [
    power(x, k) * (k * k + n) + inverse(k - m),
    ONE,
    ZERO,
    3 * m,
    binomial(n, k) * binomial(k, number(2)) * power(-ONE, k),
    floor(k / 2) * indicator(less(k, m)),
    power(x, floor(k * (k + 1) / 2)) / factorial(n - k),
    sum_over(j, factorial(j + k), ZERO, k),
]
RANGES = [(ZERO, n), (m, n - m), (ONE, number(3)), (n, n - 2)]
INNER = [sum_over(j, factorial(j), m, n).atoms[0], over("permutations", p, entry(p, ONE), n).atoms[0]]


def is_derived(law):
    writer, replay = Writer(), Replay(Theory())
    place = writer.step(law)
    replay.run({"terms": writer.terms, "definitions": [], "steps": writer.steps})
    assert replay.steps[place].conclusion is law.conclusion
    assert replay.steps[place].hypotheses <= law.hypotheses


def laws(body, low, high):
    yield range_laws.telescope(k, body, low, high)
    yield range_laws.nonzero_factors(k, body, low, high)
    for reverse in (False, True):
        yield from (range_laws.reindex(k, body, low, high, n + 1, reverse, multiply) for multiply in (False, True))
    if body.sort is Sort.INTEGER:
        yield range_laws.exponents(k, [(x, body), (number(2), k), (m + x, indicator(less(k, n)))], low, high)
    for outer in sum_over(k, factorial(k), low, high).atoms if low.atoms or high.atoms else ():
        yield range_laws.exchange(outer, k, j, INNER[0], body * factorial(j * k) + j)
        yield range_laws.exchange(INNER[1], p, k, outer, body * entry(p, k))


@pytest.mark.parametrize(
    ("body", "ends"),
    [
        pytest.param(body, ends, marks=[pytest.mark.soundness] * (at % len(RANGES) != place))
        for at, body in enumerate(BODIES)
        for place, ends in enumerate(RANGES)
    ],
)
def test_a_stated_law_is_derived(body, ends):
    for law in laws(body, *ends):
        is_derived(law)


@pytest.mark.parametrize(
    "slopes",
    [
        [[]],
        [[(x + 1, 0, None), (x * x, 0, x)]],
        [[(ONE, 1, None)], [(-ONE, 0, None), (x, 1, along("y", k, indexed("y", k + 1), call(F, n)))]],
    ],
)
def test_a_linear_system_has_one_solution(slopes):
    t = letter("t", 20)
    is_derived(uniqueness.system(t, [call(F, n) * t, elementary("exp", x * t) - 1][: len(slopes)], slopes))
