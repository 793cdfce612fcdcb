"""A comprehension over `integer_partitions`, as the one over filtered compositions that it stands for in proofs.

`for p in integer_partitions(n)` is `for p in compositions(n) if all(p[i] >= p[i+1] for i in 1..len(p)-1)`.
"""

from dataclasses import replace

from verify.language import syntax

_ONE, _PLACE = syntax.Number(1), syntax.Variable("place of a part")
"""No claim can use this name."""


def _filtered(clause: syntax.Clause) -> syntax.Clause:
    if not isinstance(clause.domain, syntax.Apply) or clause.domain.name != "integer_partitions":
        return clause
    p = syntax.Variable(clause.name)
    step = syntax.Compare((">=",), (syntax.Index(p, _PLACE), syntax.Index(p, syntax.Binary("+", _PLACE, _ONE))))
    places = syntax.Range(_ONE, syntax.Binary("-", syntax.Apply("len", (p,)), _ONE))
    falls = syntax.Comprehension("all", step, (syntax.Clause(_PLACE.name, places),))
    condition = syntax.Logic("and", falls, clause.condition) if clause.condition else falls
    return syntax.Clause(clause.name, syntax.Apply("compositions", clause.domain.arguments), condition)


def over_compositions(node: syntax.Comprehension) -> syntax.Comprehension:
    return replace(node, clauses=tuple(map(_filtered, node.clauses)))
