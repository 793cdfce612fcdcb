"""The translation against enumeration, and the prover against claims that are almost true."""

import random

import pytest
from support import claim, way

from verify.blocks.strategy import BlockStrategy
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.prover.closed_forms import closed_form
from verify.prover.sequences.translator import Translator
from verify.spec.limits import Limits

LIMITS = Limits(work=200_000_000)


def agrees_with_enumeration(summand, family, last, first=0, declared="letters: x, y, t"):
    """Compares well past the few cases that guard each proof."""
    loaded = claim(
        f"{declared}\nclaim: sum(t^n {'' if family.startswith(UNLABELLED) else '/ n! *'} ({summand}) for n in {first}..inf) = 0"
    )
    node, scope = loaded.statements[0].operands[0], Scope(letter="t")
    derived = closed_form(Translator(Evaluator(loaded, LIMITS), closed_form), node, scope).series
    listed = Evaluator(loaded, LIMITS, BlockStrategy(Limits(max_n=last))).value(node, scope)
    assert [derived[n] for n in range(last + 1)] == [listed[n] for n in range(last + 1)], summand


UNLABELLED = ("words", "dyck", "subsets", "compositions")


def local_count(chance, more=()):
    def step(at):
        return f"p[i{at:+}] {chance.choice(['<', '>', '>=', '!='])} p[i{at + 1:+}]"

    places = [
        f"i mod {chance.choice([2, 3])} = 1",
        f"i > {chance.randrange(1, 5)}",
        f"i = len(p) - {chance.randrange(3)}",
        "(len(p) - i) mod 2 = 0",
    ]
    test = f"{step(chance.choice([-1, 0]))} {chance.choice(['and', 'or', 'iff'])} {chance.choice([step(-1), step(0), *places, *more])}"
    return f"count(i in {chance.randrange(1, 3)}..len(p) - {chance.randrange(2)} if {test})"


def weight_and_filter(chance, a, b):
    weight = chance.choice([f"x^{a}", f"x^{a} y^{b}", f"{a} * x^{b}", f"(-1)^{a} x^floor({b} / 2)"])
    return weight, chance.choice(["", "", f"if {b} = 0", f"if {b} = 1", f"if {a} mod 2 = 1", f"if {a} >= 2"])


WORDS = {
    "permutations(n)": (9, ()),
    "stirling_permutations(n)": (6, ()),
    "stirling_permutations(n, 3)": (5, ()),
    "signed_permutations(n)": (7, ("p[i] < 0",)),
    "words(n, 2)": (13, ("p[i] = 2",)),
}


@pytest.mark.parametrize("seed", range(40))
def test_random_local_statistics_of_words(seed):
    chance = random.Random(seed)
    family, (last, more) = list(WORDS.items())[seed % len(WORDS)]
    a = local_count(chance, more)
    weight, condition = weight_and_filter(chance, a, chance.choice([a, "descents(p)", "(1 if p[1] > p[2] else 0)"]))
    agrees_with_enumeration(f"sum({weight} for p in {family} {condition})", family, last, first=1)


@pytest.mark.parametrize("seed", range(16))
def test_random_weights_of_degrees(seed):
    chance = random.Random(seed)
    family = chance.choice(
        ["increasing_trees(n)", "increasing_trees(n, 3)", "plane_increasing_trees(n)", "binary_increasing_trees(n)"]
    )

    def count():
        test = chance.choice(
            [
                f"degree(T, v) mod {chance.choice([2, 3])} = {chance.randrange(2)}",
                f"degree(T, v) {chance.choice('=<>')} {chance.randrange(1, 4)}",
            ]
        )
        return chance.choice([f"count(v in {chance.randrange(2)}..n if {test})"] * 3 + ["degree(T, 0)"])

    weight, condition = weight_and_filter(chance, count(), count())
    agrees_with_enumeration(f"sum({weight} for T in {family} {condition})", family, 7)


OTHERS = {
    "permutations(n)": (8, ["excedances(p)", "fixed_points(p)", "cycles(p)", "count(i in 1..n if p[i] <= i)"]),
    "cyclic_permutations(n)": (9, ["excedances(p)", "count(i in 1..n-1 if p[i] > i)", "count(i in 1..n if i >= p[i])"]),
    "permutations(n + 0)": (
        8,
        ["count(c in cycles_of(p) if len(c) mod 2 = 0)", "count(c in cycles_of(p) if len(c) > 2)", "fixed_points(p)"],
    ),
    "permutations(0 + n)": (
        8,
        ["count(i in 1..n if p[p[i]] = i)", "count(i in 1..n if p[p[i]] != i and p[i] > i)", "cycles(p)"],
    ),
    "permutations(1 n)": (
        8,
        [
            "count(i in 1..n if all(p[j] < p[i] for j in 1..i-1))",
            "count(i in 1..n if p[i-1] < p[i] = max(p[j] for j in i..n))",
            "count(i in 2..n if i mod 2 = 0 and not any(p[j] > p[i] for j in 1..i))",
        ],
    ),
    "permutations(n 1)": (8, ["count(i in 1..n if count(j in i+1..n if p[j] < p[i]) = 0)", "descents(p)"]),
    "set_partitions(n)": (
        9,
        ["len(p)", "count(b in p if len(b) mod 3 = 1)", "sum(len(b) - 1 for b in p if len(b) > 2)"],
    ),
    "list_partitions(n)": (
        7,
        ["len(p)", "sum(peaks(b) for b in p)", "count(b in p if b[1] > b[2])", "count(b in p if descents(b) = 0)"],
    ),
    "inversion_sequences(n)": (8, ["count(a in p if a = 0)", "count(i in 1..n if p[i] = i - 1)"]),
    "compositions(n)": (11, ["len(p)", "count(a in p if a mod 2 = 0)", "count(a in p if a > 3)"]),
    "subsets(n)": (11, ["len(p)", "count(i in p if i + 2 in p)", "count(i in 1..n if i mod 2 = 0 and i not in p)"]),
    "dyck_paths(n)": (9, ["descents(p)", "count(i in 1..2n-1 if p[i] + p[i+1] = 2)"]),
}


@pytest.mark.parametrize("seed", range(36))
def test_random_weights_of_cycles_blocks_and_parts(seed):
    chance = random.Random(seed)
    family, (last, counts) = list(OTHERS.items())[seed % len(OTHERS)]
    weight, condition = weight_and_filter(chance, chance.choice(counts), chance.choice(counts))
    agrees_with_enumeration(f"sum({weight} for p in {family} {condition})", family, last)


@pytest.mark.parametrize("seed", range(24))
def test_random_grammars_convolutions_and_recurrences(seed):
    chance = random.Random(seed)

    def polynomial():
        return " + ".join(
            f"{chance.randrange(1, 3)} x^{chance.randrange(3)} y^{chance.randrange(-1, 2)}"
            for _ in range(chance.randrange(1, 3))
        )

    a, b, c = (chance.randrange(1, 4) for _ in range(3))
    definitions = [
        f"f(n): ({a}n + x) f(n - 1) + ({polynomial()}) diff(f(n - 1), x)",
        f"f(n): sum(binomial(n - 1, k) f(k) f(n - 1 - k) for k in 0..n-1) + {b}",
        f"f(n): y if n = 1 else {a} f(n - 1) + (n - 1) f(n - 2)",
        f"f(n): sum(T(n, k) x^k for k in 0..n)\n  T(n, k): 0 if k < 0 or k > n else 1 if n = 0 else ({a}k + {b}) T(n-1, k) + (n + {c}) T(n-1, k-1)",
    ]
    summands = [
        f"D^(n + {a})({polynomial()}) (n + {b}) {c}^n",
        f"sum(binomial(n, k) D^k(x) (-1)^k y^floor((n - k) / {a}) for k in {b - 1}..n-{c - 1})",
        f"subs(diff(D^n(x y), x), y = {a}) if n mod {b + 1} = 1 else 0",
        f"sum(binomial(n + {a - 1}, k) (n + {a - 1 + b})! / (k + {b})! * x^k for k in 0..n)",
        "f(n)",
        "f(n + 1) - n x f(n)",
    ]
    declared = f"grammar: x -> {polynomial()}, y -> {polynomial()}\nletters: t\ndefine:\n  f(0): {c}\n  {definitions[seed // 6]}"
    agrees_with_enumeration(summands[seed % 6], "", 12, declared=declared)


# Each is true with FLAW = 0. N is its variable, and X a letter.
ALMOST = [
    "letters: X\nfor: N >= 1, k in 1..N\nclaim: k binomial(N, k) = N binomial(N - 1, k - 1) + FLAW",
    "grammar: X -> X y, y -> X y\nfor: N >= 0\nclaim: D^N(y / X) = y / X * (X - y)^N + FLAW",
    "letters: X\nfor: N >= 1\nclaim: sum(X^descents(p) for p in permutations(N)) = sum(X^excedances(p) for p in permutations(N)) + FLAW",
    "letters: X, t\nclaim: sum((count(P in set_partitions(N)) + FLAW) t^N / N! for N in 0..inf) = exp(exp(t) - 1)",
    "letters: X, t\nclaim: sum((bernoulli(N) + FLAW) t^N / N! for N in 0..inf) = t / (exp(t) - 1)",
    "letters: X, t\nclaim: sum((1 + FLAW) t^(3N) / (3N)! for N in 0..inf) = (exp(t) + 2 exp(-t/2) cos(sqrt(3) t / 2)) / 3",
    "letters: X\nfor: N >= 1\nclaim: sum(binomial(N - 1, k - 1) N! / k! * X^k for k in 1..N) = sum(X^len(P) for P in list_partitions(N)) + FLAW",
    "letters: X\nfor: N >= 0\nclaim: sum(X^count(i in 0..N-1 if p[i] > p[i+1]) for p in signed_permutations(N)) = (1 - X)^(N+1) sum((2k + 1)^N X^k for k in 0..inf) + FLAW",
]


@pytest.mark.parametrize("text", ALMOST, ids=range(len(ALMOST)))
def test_a_true_claim_is_proved_and_no_perturbation_of_it_is(text):
    chance = random.Random(text)
    assert way("symbolic", text.replace("FLAW", "0")).status == "proved"
    late = chance.randrange(51, 70)
    flaws = [
        f"(1 if N = {late} else 0)",
        f"(X if N > {late} else 0)",
        f"max(0, N - {late})",
        "(1 if N mod 23 = 22 else 0)",
        f"0 / (N - {late})",
        "X^60 / 10^70",
    ]
    for flaw in flaws:
        assert way("symbolic", text.replace("FLAW", flaw), steps=20_000).status != "proved", flaw


@pytest.mark.parametrize(
    "text",
    [
        "letters: x\nfor: n >= 0\nclaim: sum(x^descents(p) for p in permutations(n)) = sum(count(p in permutations(n) if descents(p) = k) x^k for k in 0..60)",
        "for: n >= 1, p in permutations(n)\nclaim: descents(p) = count(i in 1..n-1 if p[i] > p[i+1] and i != 12)",
        "for: n >= 0\nclaim: count(T in increasing_trees(n) if all(degree(T, v) != 55 for v in 0..n)) = n!",
        "for: n >= 0\nclaim: count(P in set_partitions(n) if all(len(b) < 52 for b in P)) = bell(n)",
        "for: n >= 0\nclaim: (60 - n)! / (60 - n)! = 1",
        "define:\n  T(70, 3): 0\n  T(n, k): 0 if k < 0 or k > n else 1 if n = 0 else T(n-1, k) + T(n-1, k-1)\nfor: n >= 0, k in 0..n\nclaim: T(n, k) = binomial(n, k)",
        "define:\n  f(0): 1\n  f(n): f(n + 1) if n = 55 else f(n - 1)\nfor: n >= 0\nclaim: f(n) = 1",
        "letters: x, t\nclaim: exp(t sqrt(x^2)) = exp(t x)",
        "for: n >= 0\nclaim: n < 0 implies 1 = 2",
        "letters: x\ndefine:\n  f(n, x): x / (x + n - 100)\nfor: n >= 0\nclaim: f(n, 0) = 0",
        "letters: t\nclaim: coeff(sum(t^abs(n - 30) for n in 0..inf), t, 0) = 0",
        "letters: t\nclaim: coeff(sum(t^abs(n - 30) for n in 0..inf), t, 0) exp(t) = 0",
        "for: n >= 0\nclaim: count(p in subsets(4) if n > 200)^2 = (16 if n > 200 else 0)",
        "letters: x[i]\ndefine:\n  f(0): x[1]\n  f(n): subs(f(n-1), x[1] = 2 x[1])\nfor: n >= 0\nclaim: (f(n) if n > 200 else x[1]) = x[1]",
        "letters: t\nfor: n >= 0, p in permutations(n)\nclaim: n = 0 implies log(1 + t) = log(1 + t) + t^50",
        "letters: t\ndefine:\n  g(n): exp(t) if n > 30 else 1\nclaim: sum((t^n if g(n) = exp(t) else 0) for n in 0..inf) = 0",
        "letters: t\nclaim: coeff(prod(1 / (1 - (1 - t) t^n) for n in 0..inf), t, -1) = 0",
        "grammar: a -> b, b -> c, c -> d, d -> e, e -> f, f -> g, g -> h, h -> 1/y\nletters: y\nfor: n >= 0\nclaim: 0 subs(D^n(a), y = 0) = 0",
        "claim: sum(word(b[1] for b in P)[1] for P in list_partitions(4)) = 112",
        "for: n >= 0\nclaim: sum(binomial(n, k) for k in 0..14) = 2^n",
    ],
)
def test_what_fails_late_or_says_nothing_is_not_proved(text):
    assert way("symbolic", text, steps=20_000).status != "proved"
