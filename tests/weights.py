"""Random statistics and weights, as text in the claim language."""

import random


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


def sum_over_degrees(chance):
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
    return f"sum({weight} for T in {family} {condition})"


COUNTS = {
    "permutations(n)": (6, ["excedances(p)", "fixed_points(p)", "cycles(p)", "count(i in 1..n if p[i] <= i)"]),
    "cyclic_permutations(n)": (7, ["excedances(p)", "count(i in 1..n-1 if p[i] > i)", "count(i in 1..n if i >= p[i])"]),
    "permutations(n + 0)": (
        6,
        ["count(c in cycles_of(p) if len(c) mod 2 = 0)", "count(c in cycles_of(p) if len(c) > 2)", "fixed_points(p)"],
    ),
    "permutations(0 + n)": (
        6,
        ["count(i in 1..n if p[p[i]] = i)", "count(i in 1..n if p[p[i]] != i and p[i] > i)", "cycles(p)"],
    ),
    "permutations(1 n)": (
        6,
        [
            "count(i in 1..n if all(p[j] < p[i] for j in 1..i-1))",
            "count(i in 1..n if p[i-1] < p[i] = max(p[j] for j in i..n))",
            "count(i in 2..n if i mod 2 = 0 and not any(p[j] > p[i] for j in 1..i))",
        ],
    ),
    "permutations(n 1)": (6, ["count(i in 1..n if count(j in i+1..n if p[j] < p[i]) = 0)", "descents(p)"]),
    "set_partitions(n)": (
        7,
        ["len(p)", "count(b in p if len(b) mod 3 = 1)", "sum(len(b) - 1 for b in p if len(b) > 2)"],
    ),
    "list_partitions(n)": (
        5,
        ["len(p)", "sum(peaks(b) for b in p)", "count(b in p if b[1] > b[2])", "count(b in p if descents(b) = 0)"],
    ),
    "inversion_sequences(n)": (6, ["count(a in p if a = 0)", "count(i in 1..n if p[i] = i - 1)"]),
    "compositions(n)": (8, ["len(p)", "count(a in p if a mod 2 = 0)", "count(a in p if a > 3)"]),
    "subsets(n)": (8, ["len(p)", "count(i in p if i + 2 in p)", "count(i in 1..n if i mod 2 = 0 and i not in p)"]),
    "dyck_paths(n)": (7, ["descents(p)", "count(i in 1..2n-1 if p[i] + p[i+1] = 2)"]),
}
"""For each family, a size that can be listed, and counts that go together. A family is spelt anew for other counts."""


def sum_over_parts(seed):
    """A sum with a random weight of cycles, blocks or parts, and a size up to which its family can be listed."""
    chance = random.Random(seed)
    family, (last, counts) = list(COUNTS.items())[seed % len(COUNTS)]
    weight, condition = weight_and_filter(chance, chance.choice(counts), chance.choice(counts))
    return f"sum({weight} for p in {family} {condition})", last
