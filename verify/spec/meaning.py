"""All that a claim says, as text. Titles, notes and layout have no part in it."""

import hashlib

from verify.language import syntax
from verify.language.printing import as_text, binding_text, head_text
from verify.spec.claim import Claim, once_for_each_claim


def used_definitions(claim: Claim, *roots: syntax.Node) -> list[syntax.Definition]:
    """The file's definitions that the roots need, in the order of the file."""
    used = {id(node) for node in claim.reachable(*roots)}
    return [definition for definition in claim.definitions.values() if id(definition) in used]


def used_grammars(claim: Claim, *roots: syntax.Node) -> list[str]:
    nodes = claim.reachable(*roots) if claim.grammars else ()
    used = {node.grammar for node in nodes if isinstance(node, syntax.Derive | syntax.Gen)}
    return sorted(used & claim.grammars.keys())


def rule_head(name: str, case: syntax.Case) -> syntax.Letter:
    return syntax.Letter(name, *case.patterns)


def declarations(claim: Claim, *roots: syntax.Node) -> list[str]:
    """The rules and definitions on which the roots depend."""
    lines = []
    for name in used_grammars(claim, *roots):
        rules = (
            f"{as_text(rule_head(x, case))} -> {as_text(case.body)}"
            for x, rule in claim.grammars[name].items()
            for case in rule.cases
        )
        lines.append(f"grammar{' ' * bool(name)}{name}: {', '.join(rules)}")
    for definition in sorted(used_definitions(claim, *roots), key=lambda each: each.name):
        cases = (f"{head_text(definition.name, case)}: {as_text(case.body)}" for case in definition.cases)
        last = sorted({x for case in definition.cases for x in case.parameters if x} & set(claim.letters))
        lines.append("define: " + "; ".join(cases) + f" (substituted last: {', '.join(last)})" * bool(last))
    return lines


def meaning(claim: Claim) -> list[str]:
    lines = [f"letters: {', '.join(claim.letters)}"] * bool(claim.letters) + [f"series: {claim.series}"] * bool(
        claim.series
    )
    lines += declarations(claim, *claim.statements, *claim.bindings)
    return (
        lines + [f"for: {binding_text(c)}" for c in claim.bindings] + [f"claim: {as_text(x)}" for x in claim.statements]
    )


@once_for_each_claim
def digest(claim: Claim) -> str:
    return hashlib.sha256("\n".join(meaning(claim)).encode()).hexdigest()
