"""The rule for real roots, against the evaluator's Sturm sequences on random polynomials."""

import random
from collections import Counter

import pytest
from flint import fmpq, fmpq_poly

from verify.kernel import Rejected
from verify.kernel.conditions import FALSE
from verify.kernel.terms import ONE, ZERO, letter, number, polynomial
from verify.library import polynomials
from verify.objects.values import Word
from verify.prover.tactics.infer import next_roots

X = letter("x", 10)


def as_term(f):
    return polynomial((((X, k),) if k else (), c) for k, c in enumerate(f.coeffs()))


def as_polynomial(term):
    found = {monomial[0][1] if monomial else 0: c for monomial, c in term.monomials.items()}
    return fmpq_poly([found.get(k, 0) for k in range(max(found, default=0) + 1)])


def is_true(condition):
    if condition.operation == "and":
        return all(map(is_true, condition.parts))
    if condition.operation == "not":
        return not is_true(condition.parts[0])
    g, f = map(as_polynomial, condition.parts[1:3])
    if not polynomials.interlaces(*(Word(tuple(map(int, each.numer().coeffs()))) for each in (g, f))):
        return False
    if condition.operation == "interlaces":
        return True
    degree, negative = condition.parts[3:]
    signs = f.leading_coefficient() > 0 and g.leading_coefficient() >= 0
    return signs and f.degree() <= degree.constant and (negative is FALSE or min(f.coeffs()) >= 0)


def drawn(chance):
    """Mostly within the hypotheses, with repeated and common roots, and each of them broken now and then."""

    def weight():
        return number(fmpq(chance.choice([0, 0, 0, 1, 1, 2, 3, 7] * 3 + [-1, -4]), chance.choice([1, 1, 2])))

    negative, pair = chance.random() < 0.6, [fmpq_poly([chance.choice([1] * 15 + [2, -1, 0])]) for _ in "fg"]
    roots = [chance.randint(-4, 0 if negative and chance.random() < 0.95 else 3) for _ in range(chance.randrange(7))]
    for at, root in enumerate(sorted(roots, reverse=chance.random() < 0.9)):
        pair[at % 2] *= fmpq_poly([-root, 1])
    f, g = pair[0], pair[1] * int(chance.random() < 0.8)
    d = number(f.degree() + fmpq(chance.choice([0, 0, 0, 0, 1, 2, 3, -1, -2]), 2))
    weights = [weight() for _ in range(4)] + [weight() if negative or chance.random() < 0.2 else ZERO]
    bound = d + number(fmpq(chance.choice([0, 1, 2, 2, 2]), 2))
    return (X, as_term(g), as_term(f), d), negative, weights, bound, weight(), weight()


@pytest.mark.parametrize("draws", [300, pytest.param(4_000, marks=pytest.mark.soundness)])
def test_the_conclusion_holds_wherever_the_hypotheses_do_and_not_everywhere(draws):
    chance, seen = random.Random(0), Counter()
    for _ in range(draws):
        theorem = next_roots(*(arguments := drawn(chance)))
        seen[arguments[1], all(map(is_true, theorem.hypotheses)), is_true(theorem.conclusion)] += 1
    for negative in (False, True):
        assert seen[negative, True, False] == 0
        assert min(seen[negative, True, True], seen[negative, False, False]) > draws // 50


@pytest.mark.parametrize("start", [1, 0, -1])
def test_only_a_positive_number_starts_a_sequence(start):
    theorem = next_roots((X, ZERO, number(start), ZERO), True, (ONE, ONE, ZERO, ZERO, ZERO), ONE, ONE, ONE)
    assert bool(theorem.hypotheses) == (start <= 0)


@pytest.mark.parametrize("at", range(5))
def test_a_weight_holds_no_letter(at):
    with pytest.raises(Rejected):
        next_roots((X, ZERO, ONE, ZERO), True, [X if at == place else ONE for place in range(5)], ONE, ONE, ONE)
