"""The rule that compares one term with the sum over a family, on permutations that are written out."""

from itertools import permutations

from verify.kernel.conditions import FALSE, TRUE, entry, equal, indicator, negation, sequence
from verify.kernel.families import membership
from verify.kernel.terms import Sort, mapped, number, total, variable
from verify.prover.tactics import infer

P, AT = variable("p", Sort.SEQUENCE), variable("i")
ALL = list(permutations((1, 2, 3)))
FIRST = entry(P, number(1))


def written(entries):
    return sequence(AT, total(a * indicator(equal(AT, at)) for at, a in enumerate(entries, 1)))


def conclusion(body, entries):
    def listed(atom):
        return total(atom.at(written(each)) for each in ALL) if atom.operation == "over" else atom

    theorem = infer.one_member("permutations", P, body, written(entries), [number(3)])
    return theorem, theorem.conclusion.remade([mapped(theorem.conclusion.parts[0], listed)])


def test_each_term_is_at_most_the_sum():
    body = FIRST * indicator(equal(entry(P, number(2)), 1)) + FIRST
    assert all(conclusion(body, entries)[1] is TRUE for entries in ALL)


def test_it_asks_for_a_member():
    theorem, found = conclusion(FIRST, (99, 1, 2))
    assert found is FALSE
    assert theorem.hypotheses >= set(membership("permutations", written((99, 1, 2)), number(3)).parts)


def test_it_asks_that_no_term_be_negative():
    theorem, found = conclusion(FIRST - 2, (3, 1, 2))
    assert found is FALSE
    bodies = [each for each in theorem.hypotheses if each.operation == "all" and each.parts[0].sort is Sort.SEQUENCE]
    identity = written((1, 2, 3))
    assert [each.at(identity) for each in bodies] == [negation(membership("permutations", identity, number(3)))]
