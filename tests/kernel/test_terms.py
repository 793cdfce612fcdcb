"""The normal form keeps the value of a term, and makes equal what should be."""

import math
import random
from fractions import Fraction

import pytest
from flint import fmpq
from model import PLAIN, Model, Unknown

from verify.kernel import Rejected
from verify.kernel.arithmetic import binomial, factorial, floor, inverse, power, product_over, sum_over
from verify.kernel.conditions import TRUE, at_most, choice, equal, for_all, negation, nonzero
from verify.kernel.terms import ONE, ZERO, Sort, letter, number, polynomial, substitute, variable

n, k, j = map(variable, "nkj")
x = letter("x", 10)


def integer(chance, names, depth):
    """A term, with a function that computes the same from the values of the names."""
    kind = chance.randrange(6 if depth else 2)
    if kind < 2:
        v, c = chance.choice(names), chance.randrange(-2, 4)
        return (v + c, lambda at: at[v] + c) if kind else (number(c), lambda at: c)
    (a, f), (b, g), d = integer(chance, names, depth - 1), integer(chance, names, depth - 1), chance.randrange(2, 5)
    return [
        (a - b, lambda at: f(at) - g(at)),
        (floor(a * b * inverse(number(d))), lambda at: f(at) * g(at) // d),
        (choice(at_most(a * d, b), a, b), lambda at: f(at) if f(at) * d <= g(at) else g(at)),
        (binomial(a, number(d)), lambda at: int(PLAIN["binomial"](f(at), d))),
    ][kind - 2]


def formula(chance, names, depth):
    kind = chance.randrange(10 if depth else 2)
    if kind < 2:
        return integer(chance, names, 2) if kind else (x, lambda at: Model().value(x, {}))
    index = chance.choice([k, j, n])
    (a, f), (b, g) = (
        formula(chance, names, depth - 1),
        formula(chance, [*names, index] if kind > 7 else names, depth - 1),
    )
    (e, h), (low, first) = integer(chance, names, 1), integer(chance, names, 0)

    def terms(at):
        return [g({**at, index: i}) for i in range(first(at), h(at) + 1)]

    return [
        lambda: (a + b, lambda at: f(at) + g(at)),
        lambda: (a * b, lambda at: f(at) * g(at)),
        lambda: (a * inverse(b), lambda at: f(at) * PLAIN["inverse"](g(at))),
        lambda: (power(a, e), lambda at: PLAIN["power"](f(at), h(at))),
        lambda: (
            binomial(a, e) * factorial(low),
            lambda at: PLAIN["binomial"](f(at), h(at)) * PLAIN["factorial"](first(at)),
        ),
        lambda: (choice(negation(equal(e, low)), a, b), lambda at: f(at) if h(at) != first(at) else g(at)),
        lambda: (sum_over(index, b, low, e), lambda at: sum(terms(at))),
        lambda: (product_over(index, b, low, e), lambda at: math.prod(terms(at))),
    ][kind - 2]()


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(s, marks=pytest.mark.soundness) for s in range(4, 40))])
def test_a_term_has_the_value_of_what_it_was_built_from_also_after_substitution(seed):
    chance, compared = random.Random(seed), 0
    for _ in range(100):
        (term, direct), (new, its_value) = formula(chance, [n, k], 2), integer(chance, [n, k, j], 0)
        moved = substitute(term, {n: new})
        for _ in range(3):
            at = {v: chance.randrange(-2, 4) for v in (n, k, j)}
            try:
                assert Model().value(term, at) == direct(at)
                assert Model().value(moved, at) == direct({**at, n: its_value(at)})
                compared += 1
            except Unknown:
                continue
    assert compared > 250


def test_equal_polynomials_are_one_term_however_they_were_made():
    items = [(((n, e),), fmpq(e, 3)) for e in range(1, 30)]
    assert polynomial(items) is polynomial(reversed(items))
    assert list(polynomial(reversed(items)).monomials.items()) == items
    assert (n + k) * (n - k) is n**2 - k**2
    assert (n + k) - k is n
    assert n * 2 / 3 is not n * 3 / 2
    assert polynomial([*items, *((monomial, -c) for monomial, c in items)]) is ZERO


def test_a_remembered_sum_does_not_take_a_truth_value_for_a_number():
    assert n + 1 is n + ONE
    with pytest.raises(Rejected):
        n + True


def test_the_name_of_a_bound_variable_does_not_matter():
    assert sum_over(k, inverse(n - k), ZERO, n) == sum_over(j, inverse(n - j), ZERO, n)
    assert for_all(k, nonzero(k - n)) is for_all(j, nonzero(n - j))


def test_a_substitution_captures_nothing():
    (whole,) = sum_over(k, power(x, k * n), ONE, j).atoms
    bound = whole.parts[0]
    at = {bound: 2, j: 3}
    assert Model().value(substitute(whole, {n: bound}), at) == sum(Model().value(x, {}) ** (2 * i) for i in (1, 2, 3))


def test_a_triangular_number_is_an_integer_exponent():
    half = inverse(number(2))
    assert floor(k * (k + 1) * half) == floor(k * (k - 1) * half) + k
    assert Model().value(floor(k * k * half), {k: 3}) == Fraction(4)


@pytest.mark.parametrize(
    "build",
    [
        lambda: TRUE + 1,
        lambda: number(True),
        lambda: factorial(x),
        lambda: at_most(x, 1),
        lambda: power(x, inverse(n)),
        lambda: substitute(n, {n: x}),
        lambda: sum_over(n + 1, n, ZERO, k),
        lambda: sum_over(variable("a", Sort.FORMULA), n, ZERO, k),
        lambda: choice(TRUE, TRUE, ONE),
    ],
)
def test_a_term_of_the_wrong_sort_cannot_be_built(build):
    with pytest.raises(Rejected):
        build()
