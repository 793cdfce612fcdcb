"""The fast sums of products and their callers, against arithmetic on numbers."""

import random
from fractions import Fraction

import pytest
from flint import fmpq

from verify.algebra.operations import Algebra
from verify.algebra.products import sum_of_products
from verify.algebra.radical import parts, square_root
from verify.algebra.rational import divide, letter, power, substitute
from verify.algebra.series import Series, convolve

POINT = {"x": fmpq(49, 4), "y": fmpq(25, 9), "z[-1]": fmpq(11, 13), "z[7]": fmpq(17), "z[8]": fmpq(-19, 23)}
ROOTS = {letter("x"): Fraction(7, 2), letter("y"): Fraction(5, 3)}


def at_point(value):
    """Term by term, in Python's own fractions."""
    total = Fraction()
    for roots, coefficient in parts(value).items():
        number = fmpq(substitute(coefficient, POINT))
        term = Fraction(int(number.p), int(number.q))
        for root in roots:
            term *= ROOTS[root]
        total += term
    return total


def random_value(chance, wildness):
    """With its value at the point. Wilder ones have other rings, negative powers, other denominators and roots."""
    value, number = 0, Fraction()
    for _ in range(chance.randrange(4)):
        name, exponent, factor = (
            chance.choice(list(POINT)),
            chance.randint(-2 * (wildness > 1), 2),
            chance.randint(-2, 2),
        )
        value += power(letter(name, POINT if chance.random() > wildness / 2 else ()), exponent) * fmpq(factor, 2)
        number += Fraction(int(POINT[name].p), int(POINT[name].q)) ** exponent * Fraction(factor, 2)
    if wildness > 2 and chance.random() < 0.2:
        value, number = divide(value, letter("x") + 1), number / Fraction(53, 4)
    if wildness > 3 and chance.random() < 0.5:
        radicand = chance.choice(list(ROOTS))
        value, number = value * (square_root(radicand) + 1), number * (ROOTS[radicand] + 1)
    return value, number


@pytest.mark.parametrize("wildness", range(5))
def test_a_sum_of_products_is_right_in_lowest_terms_and_changes_no_factor(wildness):
    chance = random.Random(wildness)
    for _ in range(60):
        pool = [random_value(chance, wildness) for _ in range(4)] + [(1, 1), (-1, -1)]
        drawn = [chance.choices(pool, k=2) for _ in range(chance.randrange(6))]
        found = sum_of_products([(a, b) for (a, _), (b, _) in drawn])
        assert at_point(found) == sum(a * b for (_, a), (_, b) in drawn)
        assert found == sum(a * b for (a, _), (b, _) in drawn)
        assert [at_point(value) for value, _ in pool] == [number for _, number in pool]


def test_products_that_cancel_give_a_plain_number():
    x, root = letter("x"), square_root(letter("y"))
    for factor in (x, divide(1, x), x * root):
        assert type(found := sum_of_products([(factor, x), (fmpq(1, 2), 6), (-x, factor)])) is int and found == 3


def test_a_convolution_does_not_depend_on_what_was_computed_before():
    chance = random.Random(0)
    for _ in range(300):
        terms = [{k: chance.randint(-1, 2) for k in range(chance.randint(-2, 2), chance.randint(3, 6))} for _ in "ab"]
        first, second = (Series.polynomial("t", each) for each in terms)
        first[chance.randint(-3, 7)], second[chance.randint(-3, 7)]
        n, low, high = (chance.randint(-3, 7) for _ in range(3))
        expected = sum(terms[0].get(k, 0) * terms[1].get(n - k, 0) for k in range(low, high + 1))
        assert convolve(first, second, n, low, high) == expected


def test_a_remembered_series_belongs_to_its_function_and_its_letter():
    algebra, x, y = Algebra(), letter("x"), letter("y")
    for _ in range(2):
        assert algebra.elementary("sin", x * y, "x")[3] == divide(-(y**3), 6)
        assert algebra.elementary("sin", x * y, "y")[3] == divide(-(x**3), 6)
        assert algebra.elementary("sinh", x * y, "y")[3] == divide(x**3, 6)
