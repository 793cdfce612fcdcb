"""Sums over words by automata. Each series is expanded here, and compared with the plain evaluator's sums."""

import math
import random
import re
from pathlib import Path

import pytest
from flint import fmpq, fmpq_poly
from support import claim, derived, value

from verify.errors import Undecided
from verify.kernel.conditions import equal
from verify.kernel.terms import mapped, number, substitute, variable
from verify.prover import derivations
from verify.prover.automata.source import by_automaton
from verify.prover.power_series.normal import new_letter
from verify.prover.tactics.context import Context, GaveUp, Search
from verify.spec.statement import statement_of

LETTERS = {"x": 3, "y": 7}
TERMS = 8
UP_DOWN = "all((p[i] > p[i+1] iff i mod 2 = 1) for i in 1..len(p)-1)"
SUMS = [
    "sum(x^exterior_peaks(p) for p in permutations(n))",
    "sum(x^descents(p) for p in permutations(n + 1))",
    "sum(x^descents(p) for p in permutations(3))",
    "sum(peaks(p) for p in permutations(n))",
    f"count(p in permutations(n) if {UP_DOWN})",
    "count(p in permutations(n) if descents(p) = 1)",
    "sum(prod(x if p[i] < p[i+1] else y for i in 0..2n) for p in stirling_permutations(n))",
    "count(p in signed_permutations(n) if all((-1)^j (p[j+1] - p[j]) > 0 for j in 0..n-1))",
    "sum(x^count(i in 1..n-1 if p[i] > p[i+1] and (n - i) mod 2 = 0) for p in permutations(n))",
    "count(w in words(n, n + 1) if plateaus(w) = 0)",
    "sum(x^len(c) y^count(a in c if a > 2 and a mod 2 = 0) for c in compositions(n))",
    "sum(prod(a for a in c) x^sum(a for a in c if a mod 2 = 0) for c in compositions(n))",
    "count(S in subsets(n) if not any(i + 1 in S for i in S))",
    "sum(x^count(i in 1..2n if sum(p[j] for j in 1..i) = 0) for p in dyck_paths(n))",
]
MOTZKIN = "sum(w[j] - 2 for j in 1..n) = 0 and all(sum(w[j] - 2 for j in 1..i) >= 0 for i in 1..n)"
MORE_SUMS = [
    "sum(x^descents(p) for p in dyck_paths(n))",
    "count(p in dyck_paths(n) if not any(p[i] + p[i+1] + p[i+2] + p[i+3] = 4 for i in 1..2n-3))",
    "count(p in dyck_paths(n) if all(sum(p[j] for j in 1..i) <= 2 for i in 1..2n))",
    f"sum(x^count(a in w if a = 3) for w in words(n, 3) if {MOTZKIN})",
    f"sum(x^count(i in 1..n if w[i] = 2 and sum(w[j] - 2 for j in 1..i) = 0) for w in words(n, 3) if {MOTZKIN})",
    "sum(1 for p in permutations(n))",
    "sum(x^max(descents(p), 1) for p in permutations(n))",
    "sum(x^count(i in 1..n if p[i] = max(p[i-1], p[i], p[i+1])) for p in permutations(n))",
    "sum(sum(a^2 for a in c) for c in compositions(n) if len(c) mod 2 = 1)",
    "sum(x^descents(p) for p in permutations(0))",
    "sum(descents(p)^2 for p in permutations(n))",
    "sum(binomial(descents(p), 2) for p in permutations(n))",
    "count(p in permutations(n) if n >= 2 and p[1] < p[2] and p[n-1] > p[n])",
    "count(p in permutations(n) if not any(p[i] < p[i+1] < p[i+2] for i in 1..n-2))",
    "sum((1 + x)^(n - 1 - 2peaks(p)) x^peaks(p) for p in permutations(n))",
    "sum((x - 1)^descents(p) y^n for p in permutations(n) if peaks(p) mod 2 = 1)",
    "sum(x^floor(descents(p) / 2) for p in permutations(n))",
    "sum(x^peaks(p) y^valleys(p) for p in permutations(2n + 1))",
    "sum(x^plateaus(p) y^descents(p) for p in stirling_permutations(n, 3))",
    "sum(x^count(i in 0..n-1 if p[i] > p[i+1]) y^count(a in p if a < 0) for p in signed_permutations(n))",
    "sum(x^sum(a for a in w) y^descents(w) for w in words(n, 3))",
    "count(w in words(n, 2) if all(w[i] mod 2 != i mod 2 or w[i] = w[1] for i in 1..n))",
    "sum(x^len(S) y^count(i in 1..n if i mod 2 = 0 and i not in S) for S in subsets(n))",
    "count(c in compositions(n) if len(c) mod 2 = 0 and all(a != 2 for a in c))",
    "sum(x^count(i in 1..2n-2 if p[i] + p[i+1] + p[i+2] = 3) for p in dyck_paths(n))",
]


def by_series(text):
    """The sum, with a coefficient of a series for each sum over a family in it."""
    statement = statement_of(claim(f"letters: x, y\nfor: n >= 0\nclaim: {text} = 1/11"))
    _, theory, goals = derivations.stated(statement, 0, list(LETTERS))
    hypotheses, goal = goals[-1]
    context = Context(Search(theory, derivations.TACTICS, 1_000_000)).assuming(*hypotheses)

    def image(atom):
        if atom.operation != "over":
            return atom
        equation = by_automaton(context, new_letter(atom), atom)
        assert equation.theorem.conclusion is equal(atom, equation.right)
        assert equation.theorem.hypotheses <= context.facts
        return equation.right

    (multiple,) = goal.parts
    return mapped(multiple * number(-1 / (11 * multiple.monomials[()])) + number(fmpq(1, 11)), image)


def expansion(term, known):
    """As a series in the outermost letter."""

    def of(atom):
        if atom in known:
            return known[atom]
        match atom.operation, atom.parts:
            case "letter", _:
                return fmpq_poly([LETTERS[atom.label]] if atom.label in LETTERS else [0, 1])
            case "inverse", (inner,):
                return reciprocal(expansion(inner, known))
            case "coefficient", (_, k, inner):
                return fmpq_poly([expansion(inner, known)[k.whole] if k.whole >= 0 else 0])
            case "root", (inner,):
                square, found = expansion(inner, known), fmpq_poly([1])
                for _ in range(TERMS):
                    found = (found + (square - found * found) / 2).truncate(TERMS)
                return found
            case "series", _:
                return sum(expansion(atom.at(number(j)), known) for j in range(TERMS))
            case "solution", (_, which, *data):
                found = {f: expansion(start, known) for f, start in zip(data[::3], data[1::3], strict=True)}
                for _ in range(TERMS):
                    slopes = [expansion(slope, known | found) for slope in data[2::3]]
                    found = {f: found[f][0] + slope.integral() for f, slope in zip(found, slopes, strict=True)}
                known.update({atom.remade([atom.parts[0], f, *data]): each for f, each in found.items()})
                return found[which]
        raise AssertionError(atom.operation)

    def reciprocal(series):
        return sum((1 - series / series[0]).pow_trunc(j, TERMS) for j in range(TERMS)) / series[0]

    parts = (
        math.prod((of(a) ** e if e > 0 else reciprocal(of(a)) ** -e for a, e in m), start=fmpq_poly([c]))
        for m, c in term.monomials.items()
    )
    return sum(parts, fmpq_poly()).truncate(TERMS)


def agrees_with_the_listing(text, last=4):
    whole, known = by_series(text), {}
    for n in range(last + 1):
        plain = re.sub(r"(?<![a-z_])n(?![a-z_])", f"({n} + 0)", text)
        listed = fmpq(value(f"subs({plain}, x = 3, y = 7)", letters="x, y"))
        assert expansion(substitute(whole, {variable("n"): number(n)}), known) == listed, n


def last_size(text):
    return 2 if "2n + 1" in text else 3 if "stirling" in text or "signed" in text else 5 if "compos" in text else 4


@pytest.mark.parametrize("text", [*SUMS, *(pytest.param(each, marks=pytest.mark.soundness) for each in MORE_SUMS)])
def test_the_series_has_the_sums_for_its_coefficients(text):
    agrees_with_the_listing(text, last_size(text))


def random_sum(chance, family, more):
    def step(at):
        return f"p[i{at:+}] {chance.choice(['<', '>', '>=', '!='])} p[i{at + 1:+}]"

    places = [f"i mod {chance.choice([2, 3])} = 1", f"i > {chance.randrange(1, 5)}", "(len(p) - i) mod 2 = 0"]
    other = chance.choice([step(-1), step(0), f"i = len(p) - {chance.randrange(3)}", *places, *more])
    test = f"{step(chance.choice([-1, 0]))} {chance.choice(['and', 'or', 'iff'])} {other}"
    a = f"count(i in {chance.randrange(1, 3)}..len(p) - {chance.randrange(2)} if {test})"
    b = chance.choice([a, "descents(p)", "(1 if len(p) > 0 and p[1] > p[2] else 0)"])
    weight = chance.choice([f"x^{a}", f"x^{a} y^{b}", f"{a} * x^{b}", f"(-1)^{a} x^{b}"])
    condition = chance.choice(["", "", f"if {b} = 0", f"if {a} mod 2 = 1"])
    return f"sum({weight} for p in {family} {condition})"


WORDS = [
    ("permutations(n)", ()),
    ("stirling_permutations(n)", ()),
    ("signed_permutations(n)", ("p[i] < 0",)),
    ("words(n, 2)", ("p[i] = 2",)),
]


@pytest.mark.soundness
@pytest.mark.parametrize("seed", range(24))
def test_random_local_statistics(seed):
    text = random_sum(random.Random(seed), *WORDS[seed % len(WORDS)])
    agrees_with_the_listing(text, last_size(text))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("sum(x^inversions(p) for p in permutations(n))", "more than a few neighbouring entries"),
        ("sum(x^major_index(p) for p in permutations(n))", "adds up positions"),
        ("sum(x^count(i in 1..n-1 if p[i] - p[i+1] = 1) for p in permutations(n))", "reads more of a word"),
        ("sum(x^count(i in 2..n-1 if p[i-1] < p[i+1]) for p in permutations(n))", "reads more of a word"),
        ("sum(x^count(a in p if a < 0 or a > 400) for p in permutations(n))", "reads more of a word"),
        ("sum(x^count(i in 1..n-1 if p[i] > p[i+1] and i != 400) for p in permutations(n))", "reads more of a word"),
        ("sum(x^count(a in c if a != 400) for c in compositions(n))", "reads more of a word"),
        ("count(p in permutations(n) if peaks(p)^2 = descents(p))", "no small automaton"),
    ],
)
def test_a_weight_that_only_looks_local_is_given_up(text, reason):
    with pytest.raises(GaveUp, match=reason):
        by_series(text)


TRUE = Path(__file__).with_name("automata.txt").read_text().strip().split("\n---\n")


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(text, id=text.splitlines()[-1][7:70], marks=[pytest.mark.soundness] * (at > 0))
        for at, text in enumerate(TRUE)
    ],
)
def test_a_true_claim_is_derived(text):
    assert derived(text, effort=30_000)["parts"]


LATE = {
    "a site far along": "count(i in 1..n-1 if p[i] > p[i+1] and i != 40)",
    "a site near the far end": "count(i in 1..n-1 if p[i] > p[i+1] and (i < 40 or i < n - 1))",
    "a long word": "count(i in 1..n-1 if p[i] > p[i+1] and n != 100)",
    "a large entry": "count(i in 1..n-1 if p[i] > p[i+1] and p[i] != 40)",
    "a large step": "count(i in 1..n-1 if 0 < p[i] - p[i+1] < 40)",
    "a large count": "min(descents(p), 40)",
    "a period that starts late": "count(i in 1..n-1 if p[i] > p[i+1] and i mod 41 != 40)",
}


def equidistribution(statistic, family="permutations(n)"):
    return f"letters: x\nfor: n >= 1\nclaim: sum(x^{statistic} for p in {family}) = sum(x^ascents(p) for p in {family})"


def test_a_claim_for_all_n_is_derived_and_replayed():
    (part,) = derived(equidistribution("descents(p)"))["parts"]
    assert sum(step[0] == "split" for step in part["steps"]) == 2
    assert "automaton" in str(part["sketch"])


@pytest.mark.parametrize(
    "statistic",
    [
        pytest.param(text, id=name, marks=[pytest.mark.soundness] * (at > 1))
        for at, (name, text) in enumerate(LATE.items())
    ],
)
def test_a_claim_that_fails_late_is_never_proved(statistic):
    with pytest.raises(Undecided):
        derived(equidistribution(statistic), effort=5_000)


@pytest.mark.soundness
@pytest.mark.parametrize(
    "text",
    [
        "count(p in dyck_paths(n) if all(sum(p[j] for j in 1..i) <= 80 for i in 1..2n)) = sum(1 for p in dyck_paths(n))",
        "count(c in compositions(n) if all(a != 80 for a in c)) = 2^(n-1)",
        "count(w in words(n, 2) if all(sum(2 w[j] - 3 for j in 1..i) >= -80 for i in 1..n)) = 2^n",
    ],
)
def test_a_bound_that_bites_late_is_not_overlooked(text):
    with pytest.raises(Undecided):
        derived(f"for: n >= 1\nclaim: {text}", effort=10_000)
