"""Which letter a statement is a power series in."""

from verify.algebra.elementary import ELEMENTARY
from verify.language import syntax
from verify.spec.claim import Claim


def candidates(claim: Claim, statement: syntax.Node) -> list[str | None]:
    """The letters to try, the likeliest first; just None if the statement can hold no series.

    The letter given to Gen comes first, then one whose power grows along an infinite sum, then one
    inside a function. Of two that tie, the one declared later wins, as `t` does in `letters: x, t`.
    """
    if claim.series or not claim.letters:
        return [claim.series]
    ranks: dict[str, int] = {}
    passed = _passed(claim, statement)

    def note(node: syntax.Node, rank: int) -> None:
        variables = {x.name for x in claim.reachable(node) if isinstance(x, syntax.Variable)}
        names = claim.letters_in(node).union(*(passed.get(name, {name}) for name in variables))
        for name in names & set(claim.letters):
            ranks[name] = min(rank + (not isinstance(node, syntax.Letter)), ranks.get(name, rank + 1))

    for node in claim.reachable(statement):
        match node:
            case syntax.Gen(_, letter):
                note(letter, 0)
            case syntax.Comprehension(_, _, clauses) if indices := {
                syntax.Variable(c.name) for c in clauses if c.endless
            }:
                note(node, 6)
                for part in syntax.descendants(node):
                    if isinstance(part, syntax.Binary) and part.operator == "^" and indices & part.right.free:
                        note(part.left, 4 if isinstance(part.right, syntax.Negate) else 2)
            case syntax.Apply(name, (argument,)) if name in ELEMENTARY:
                note(argument, 8)
            case syntax.Apply("integral" | "reversion", (_, letter, *_)):
                note(letter, 8)
            case syntax.Binary("^", base, exponent) if claim.letters_in(exponent) or isinstance(
                exponent, syntax.Binary
            ):
                note(base, 10)
                note(exponent, 12)
    found: list[str | None] = [*sorted(ranks, key=lambda name: (ranks[name], -claim.letters.index(name)))]
    return found or [None]


def _passed(claim: Claim, statement: syntax.Node) -> dict[str, set[str]]:
    """For each parameter's name, the letters that calls may pass to it. If there is none, its own name stands in."""
    flows = [
        (name, argument)
        for call in claim.reachable(statement)
        if isinstance(call, syntax.Call)
        for case in claim.definition(call).cases
        for name, argument in zip(case.parameters, call.arguments, strict=True)
        if name
    ]
    passed: dict[str, set[str]] = {}
    for name, argument in flows:
        passed.setdefault(name, set()).update(claim.letters_in(argument))
    while grown := [(x, y) for x, argument in flows for y in argument.free if passed.get(y.name, set()) - passed[x]]:
        for name, source in grown:
            passed[name] |= passed[source.name]
    return {name: letters for name, letters in passed.items() if letters}
