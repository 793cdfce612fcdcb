"""A series in several letters at once, as a series in their total degree.

The sum of binomial(m + n, n) x^m y^n over all m and n is no series in y with rational coefficients, nor in x. With x s
for x and y s for y it is one in s, and the coefficient of s^k holds the terms of total degree k.
"""

from dataclasses import replace

from verify.algebra.elementary import ELEMENTARY
from verify.language import syntax
from verify.library.registry import PRIMITIVES
from verify.spec.claim import Claim

TOTAL_DEGREE = "total degree"
"""The letter s. No claim can name it."""
_SEE_LETTERS = ("series", "polynomials", "registered")


def power_text(letter: str | None, power: int) -> str:
    return f"{letter} {power}" if letter == TOTAL_DEGREE else f"{letter}^{power}"


def _acts_on_letters(node: syntax.Node) -> bool:
    if isinstance(node, syntax.Apply):
        return node.name not in (*ELEMENTARY, "sqrt") and PRIMITIVES[node.name].topic in _SEE_LETTERS
    return isinstance(node, syntax.Derive | syntax.Gen | syntax.Operate | syntax.Substitute)


def graded(claim: Claim, statement: syntax.Node) -> Claim | None:
    """A claim of that one statement, if it has endless sums in several letters and takes those only as values."""
    nodes = list(claim.reachable(statement))
    endless = {syntax.Variable(node.name) for node in nodes if isinstance(node, syntax.Clause) and node.endless}
    powers = (node for node in nodes if isinstance(node, syntax.Binary) and node.operator == "^")
    letters = {name for node in powers if endless & node.right.free for name in claim.letters_in(node.left)}
    parameters = {name for node in nodes if isinstance(node, syntax.Case) for name in node.parameters}
    # A parameter may stand for the letter of its name in another definition, and would then be scaled twice.
    shadowed = any(letters & parameters & claim.letters_in(each) for each in claim.definitions.values())
    # The values of `for` come from the claim as it was, so a letter in one would not be scaled.
    unscaled = any(letters & claim.letters_in(clause.domain) for clause in claim.bindings)
    if len(letters) < 2 or shadowed or unscaled or any(map(_acts_on_letters, nodes)):
        return None

    def scaled(node: syntax.Node) -> syntax.Node:
        if isinstance(node, syntax.Letter) and node.name in letters:
            return syntax.Binary("*", node, syntax.Letter(TOTAL_DEGREE), place=node.place)
        return syntax.map_children(node, scaled)

    return replace(
        claim,
        statements=(scaled(statement),),
        definitions={key: syntax.map_children(each, scaled) for key, each in claim.definitions.items()},
        letters=(*claim.letters, TOTAL_DEGREE),
        series=TOTAL_DEGREE,
    )
