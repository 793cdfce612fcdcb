"""Random statistics and weights, as text in the claim language."""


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
