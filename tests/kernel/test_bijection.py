"""The change of variables between families, on all maps of a simple form between two families of four members."""

from itertools import product

import pytest

from verify.kernel import Rejected, logic
from verify.kernel.conditions import at_most, both, choice, entry, equal, sequence
from verify.kernel.terms import ONE, ZERO, Sort, mapped, number, total, variable
from verify.prover.tactics import infer
from verify.prover.tactics.values import Values

P, AT, TWO = variable("p", Sort.SEQUENCE), variable("i"), number(2)
FIRST, SECOND = entry(P, ONE), entry(P, TWO)
MEMBERS = {"subsets": list(product((0, 1), repeat=2)), "words": list(product((1, 2), repeat=2))}
WEIGHT = FIRST * FIRST * FIRST + 10 * FIRST * SECOND * SECOND


def pair(first, second):
    return sequence(AT, choice(equal(AT, 1), first, choice(equal(AT, 2), second, ZERO)))


def listed(atom):
    """With each quantifier and each sum over a family written out."""
    if atom.operation == "over":
        return total(atom.at(pair(*map(number, each))) for each in MEMBERS[atom.label])
    if atom.operation == "all":
        pairs = (pair(*map(number, each)) for each in product(range(3), repeat=2))
        points = pairs if atom.parts[0].sort is Sort.SEQUENCE else map(number, range(4))
        return both(*(listed(atom.at(each)) for each in points))
    return atom.remade(mapped(part, listed) for part in atom.parts) if atom.depth else atom


def outcome(there, back):
    theorem = infer.bijection(P, WEIGHT, [("subsets", [TWO], pair(*there)), ("words", [TWO, TWO], pair(*back))])
    values = Values(logic.Theory())
    return tuple(bool(values.of(listed(each), {})) for each in (both(*theorem.hypotheses), theorem.conclusion))


def test_inverse_maps_carry_a_sum():
    assert outcome((FIRST + 1, SECOND + 1), (FIRST - 1, SECOND - 1)) == (True, True)
    assert outcome((2 - SECOND, FIRST + 1), (SECOND - 1, 2 - FIRST)) == (True, True)


@pytest.mark.parametrize(
    ("there", "back"),
    [((FIRST, SECOND), (FIRST, SECOND)), ((FIRST + 1, FIRST + 1), (FIRST - 1, SECOND - 1))],
    ids=["outside the family", "not one to one"],
)
def test_other_maps_fail_a_hypothesis(there, back):
    assert outcome(there, back) == (False, False)


def test_one_round_trip_is_not_enough():
    onto = pair(*(choice(at_most(each, 1), ONE, TWO) for each in (FIRST, SECOND)))
    small, large = ("words", [TWO, ONE], P), ("words", [TWO, TWO], pair(ONE, ONE))
    for sides, expected in (([small, large], 1), ([large, small], 1), ([("words", [TWO, TWO], onto)] * 2, 0)):
        hypotheses = infer.bijection(P, WEIGHT, sides).hypotheses
        assert sum(not Values(logic.Theory()).of(listed(each), {}) for each in hypotheses) == expected


def test_a_size_may_not_hold_the_index():
    with pytest.raises(Rejected):
        infer.bijection(P, ONE, [("subsets", [FIRST], P), ("subsets", [TWO], P)])
