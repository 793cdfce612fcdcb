"""One random tree, written in each notation, has the value that plain Python gives it."""

import math
import random
from fractions import Fraction

import pytest
from support import value

NOTATIONS = ("plain", "latex", "unicode", "oeis", "sympy")
SUM, SIGN, PRODUCT, POWER, ATOM = range(5)

# For each operation: how tightly it binds and how tightly its operands must, then its spelling in each notation.
SPELLINGS = {
    "add": (SUM, (SUM, SIGN), "#1 + #2", "#1 \\\\ &\\quad + #2", "#1 + #2", "#1+#2", "#1 + #2"),
    "subtract": (SUM, (SUM, PRODUCT), "#1 - #2", "#1 % a note\n- #2", "#1 \N{MINUS SIGN} #2", "#1-#2", "#1 - #2"),
    "negate": (SIGN, (POWER,), "-#1", "-#1", "\N{MINUS SIGN}#1", "-#1", "-#1"),
    "multiply": (PRODUCT, (PRODUCT, POWER), "#1 * #2", "#1 \\cdot #2", "#1·#2", "#1*#2", "#1*#2"),
    "halve": (PRODUCT, (PRODUCT,), "#1 / 2", "\\frac{#1}{2}", "#1 · ½", "#1/2", "#1*Rational(1, 2)"),
    "square": (POWER, (ATOM,), "#1^2", "#1^{2}", "#1²", "#1^2", "#1**2"),
    "floor": (ATOM, (SUM,), "floor(#1)", "\\left\\lfloor #1 \\right\\rfloor", "⌊#1⌋", "floor(#1)", "floor(#1)"),
    "abs": (ATOM, (SUM,), "abs(#1)", "\\left| #1 \\right|", "abs(#1)", "abs(#1)", "Abs(#1)"),
    "choose": (ATOM, (SUM,), "binomial(#1, 2)", "{#1 \\choose 2}", "binomial(#1, 2)", *["binomial(#1,2)"] * 2),
    "remainder": (SUM, (SIGN,), "#1 mod 3", "#1 \\bmod 3", "#1 mod 3", "#1 mod 3", "#1 % 3"),
    "factorial": (POWER, (), "(#k^2)!", "#k^2!", "#k²!", "(#k^2)!", "factorial(#k**2)"),
    "sum": (
        SIGN,
        (PRODUCT,),
        "sum(#1 for #k in 0..#n)",
        "\\sum_{#k=0}^{#n} #1",
        "∑_{0≤#k≤#n} #1",
        "Sum_{#k=0..#n} #1",
        "Sum(#1, (#k, 0, #n))",
    ),
    "half_sum": (
        SIGN,
        (PRODUCT,),
        "sum(#1 for #k in 0..#n if 2#k < #n)",
        "\\sum_{0 \\le #k < \\frac{#n}{2}} #1",
        "∑_{0≤#k<#n/2} #1",
        "Sum_{#k=0..#n, 2*#k<#n} #1",
        "Sum(#1, (#k, 0, ceiling(#n/2) - 1))",
    ),
    "product": (
        SIGN,
        (ATOM,),
        "prod(#1 for #k in 1..#n)",
        "\\prod_{#k=1}^{#n} #1",
        "∏_{#k=1}^{#n} #1",
        "Product_{0<#k<=#n} #1",
        "Product(#1, (#k, 1, #n))",
    ),
}
MEANINGS = {
    "add": lambda a, b: a + b,
    "subtract": lambda a, b: a - b,
    "negate": lambda a: -a,
    "multiply": lambda a, b: a * b,
    "halve": lambda a: Fraction(a) / 2,
    "square": lambda a: a * a,
    "floor": math.floor,
    "abs": abs,
    "choose": lambda a: Fraction(a * (a - 1)) / 2,
    "remainder": lambda a: a % 3,
}
RANGES = {
    "sum": (sum, lambda n: range(n + 1)),
    "half_sum": (sum, lambda n: [k for k in range(n + 1) if k < n / 2]),
    "product": (math.prod, lambda n: range(1, n + 1)),
}


def grown(chance, depth, bound):
    """A leaf is a digit or an index. Any other tree is its operation, an index, an upper limit and its operands."""

    def leaf():
        return chance.choice([*bound, *bound, "1", "2", "3"])

    if depth == 0:
        return leaf()
    operation = chance.choice(list(SPELLINGS))
    index = chance.choice("ijk") if operation in RANGES else leaf()
    limit = chance.choice([name for name in (*bound, "2", "3") if name != index])
    inner = [*bound, index] if operation in RANGES else bound
    return operation, index, limit, *(grown(chance, depth - 1, inner) for _ in SPELLINGS[operation][1])


def computed(tree, at):
    if isinstance(tree, str):
        return at[tree] if tree in at else int(tree)
    operation, index, limit, *operands = tree
    if operation == "factorial":
        return math.factorial(computed(index, at) ** 2)
    if operation in RANGES:
        total, indices = RANGES[operation]
        return total(computed(operands[0], {**at, index: k}) for k in indices(computed(limit, at)))
    return MEANINGS[operation](*(computed(operand, at) for operand in operands))


def written(tree, notation, at_least=SUM):
    if isinstance(tree, str):
        return tree
    operation, index, limit, *operands = tree
    level, levels, *templates = SPELLINGS[operation]
    text = templates[NOTATIONS.index(notation)].replace("#k", index).replace("#n", limit)
    for number, (operand, least) in enumerate(zip(operands, levels, strict=True), 1):
        # A sum sign before `mod` would take it in.
        least = ATOM if operation == "remainder" and operand[0] in RANGES else least
        text = text.replace(f"#{number}", written(operand, notation, least))
    return f"({text})" if level < at_least else text


@pytest.mark.parametrize("notation", NOTATIONS)
def test_one_tree_has_one_value_in_every_notation(notation):
    chance = random.Random(10)
    for _ in range(150):
        tree = grown(chance, chance.randrange(1, 5), [])
        text = written(tree, notation)
        assert Fraction(value(f"${text}$" if notation == "latex" else text)) == computed(tree, {}), text
