"""Each family's equations are compared with its listing, under matrices that do not commute."""

import math
import random
from fractions import Fraction

import pytest
from flint import fmpq, fmpq_poly
from model import Model

from verify import objects
from verify.kernel import Rejected
from verify.kernel.arithmetic import power, sum_over
from verify.kernel.conditions import entry, indicator, less
from verify.kernel.splitting import ENTRY, spelling
from verify.kernel.terms import ONE, ZERO, Sort, letter, number, variable
from verify.prover.automata.matrices import Matrix, equations
from verify.prover.tactics.infer import split

LISTED = {family.name: family for family in objects.FAMILIES}
p, n, i, k = variable("p", Sort.SEQUENCE), variable("n"), variable("i"), variable("k")
t, x = letter("t", 20), letter("x", 10)
FAMILIES = [
    ("permutations", (), (), 5),
    ("signed_permutations", (), (), 3),
    *(("stirling_permutations", (number(r),), (), 4 - r // 2) for r in (1, 2, 3)),
    *(("words", (number(size),), (), 3) for size in (1, 3)),
    ("words", (number(3),), ((0, 1), ENTRY - 2), 4),
    ("words", (number(3),), ((1, 1), 2 * indicator(less(ENTRY, 3)) - 1), 4),
    ("subsets", (), (), 4),
    *(("dyck_paths", (), (classes,), 4) for classes in ((0, 1), (0, 2), (1, 2))),
]


class Words(Model):
    def atom(self, atom, at):
        if atom.operation == "entry":
            return at[p].get(self.value(atom.parts[1], at), 0)
        return super().atom(atom, at)


def stored(name, member):
    if name == "subsets":
        return dict.fromkeys(member, 1)
    return dict(enumerate(member.entries, 1))


def expansion(term, known, order):
    """As a series in t."""
    parts = (math.prod((known[a] ** e for a, e in m), start=fmpq_poly([c])) for m, c in term.monomials.items())
    return sum(parts, fmpq_poly()).truncate(order + 1)


@pytest.mark.parametrize(
    ("name", "others", "options", "order"), FAMILIES, ids=lambda each: each if type(each) is str else ""
)
def test_the_equations_sum_the_products_of_the_symbols(name, others, options, order):
    spelt, chance, model = spelling(name, p, (n, *others), *options), random.Random(0), Words()
    steps = {
        symbol: Matrix([[number(chance.randrange(1, 9)) for _ in "ab"] for _ in "ab"]) for symbol in spelt.symbols(i)
    }
    unknowns = [Matrix([[letter(f"g{at}{r}{s}", 0) for s in "ab"] for r in "ab"]) for at in range(spelt.unknowns)]
    whole, sides = equations(spelt, t, steps, unknowns)
    letters, values = ([a for matrix in each for row in matrix.rows for a in row] for each in (unknowns, sides))
    known = {t: fmpq_poly([0, 1])} | dict.fromkeys(letters, fmpq_poly())
    for _ in range(order + 1):
        found = [expansion(value, known, order) for value in values]
        known |= {g: each.integral() if spelt.labelled else each for g, each in zip(letters, found, strict=True)}
    tests, holds, excursion = spelt.symbols(i), spelt.known, spelt.excursion
    for size in range(order + 1):
        listed = Matrix([[ZERO] * 2] * 2)
        for member in LISTED[name](size, *(each.whole for each in others)):
            at, row = {p: stored(name, member), n: size}, Matrix([[ONE, ZERO], [ZERO, ONE]])
            if name == "words" and not model.value(excursion, at):
                continue
            assert size > 2 or model.value(holds, at)
            for position in range(1, int(model.value(spelt.word.size, at)) + 1):
                (symbol,) = (each for each, test in tests.items() if model.value(test, {**at, i: Fraction(position)}))
                row = row * steps[symbol]
            listed = listed + row
        scale = fmpq(math.factorial(size) if spelt.labelled else 1)
        assert [[expansion(a, known, order)[size] * scale for a in row] for row in whole.rows] == [
            [a.constant for a in row] for row in listed.rows
        ]


def descents_up_to(last):
    return power(x, sum_over(k, indicator(less(entry(p, k + 1), entry(p, k))), ZERO, last - 1))


def applied(family=("permutations", p, [n], (1, 1), ZERO), start=(ONE,), down=((x,),), end=(ONE,), position=i):
    automaton = start, [[[ONE]], down], end
    return split(family, descents_up_to(n), (position, [descents_up_to(position)]), automaton, (t, [[[t]]]))


@pytest.mark.parametrize(("down", "end", "right"), [(x, ONE, True), (x * x, ONE, False), (x, x, False)])
def test_the_hypotheses_about_the_run_hold_only_of_the_right_automaton(down, end, right):
    about_words = [each for each in applied(down=[[down]], end=[end]).hypotheses if each.operation == "all"]
    assert len(about_words) == 2 + (end != ONE)
    words = [{p: stored("permutations", member), n: 3} for member in LISTED["permutations"](3)]
    assert all(Words().value(each.at(p), at) for each in about_words for at in words) is right


@pytest.mark.parametrize(
    "change",
    [
        {"start": [entry(p, ONE)]},
        {"down": [[i]]},
        {"down": [[t]]},
        {"end": [variable("f", Sort.FORMULA)]},
        {"down": [[x, x]]},
        {"position": n},
        {"position": variable("r", Sort.RATIONAL)},
        {"family": ("permutations", p, [entry(p, ONE)], (1, 1), ZERO)},
        {"family": ("stirling_permutations", p, [n, k], (1, 1), ZERO)},
        {"family": ("compositions", p, [n], (1, 2), ZERO)},
        {"family": ("words", p, [n, k], (1, 1), ZERO)},
        {"family": ("dyck_paths", p, [n], (-1, 2), ZERO)},
        {"family": ("words", p, [n, number(2)], (0, 1), 3 * ENTRY - 4)},
        {"family": ("words", p, [n, number(2)], (0, 1), 2 * ENTRY - 3 + n * (ENTRY - 1) * (ENTRY - 2))},
        {"family": ("increasing_trees", p, [n], (1, 1), ZERO)},
    ],
)
def test_an_automaton_must_be_constant_and_fit_its_family(change):
    with pytest.raises(Rejected):
        applied(**change)


def test_words_are_read_as_paths_only_if_the_weight_is_0_on_the_others():
    family = "words", p, [n, number(2)], (0, 1), 2 * ENTRY - 3
    theorem = split(family, ONE, (i, [ONE]), ([ONE], [[[ONE]]] * 2, [ONE]), (t, [[[t]]]))
    (about_words,) = (each for each in theorem.hypotheses if each.operation == "all")
    assert Words().value(about_words.at(p), {p: {1: 2, 2: 1}, n: 2})
    assert not Words().value(about_words.at(p), {p: {1: 1, 2: 2}, n: 2})
