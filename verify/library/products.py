"""An infinite product, as the infinite sum that it stands for in proofs.

`prod(f(j) for j in a..inf)` is 1 + sum((f(j) - 1) prod(f(j) for j in a..j-1) for j in a..inf), whose partial sums are
the partial products. The sum of f(j) - 1 is added 0 times, so that the factors must tend to 1.
"""

from verify.language import syntax

_ZERO, _ONE = syntax.Number(0), syntax.Number(1)


def as_sum(node: syntax.Comprehension) -> syntax.Node:
    clause, index = node.clauses[0], syntax.Variable(node.clauses[0].name)
    if node.kind != "prod" or not clause.endless or not isinstance(clause.domain, syntax.Range):
        return node
    if index in clause.domain.free:
        return node
    factor = syntax.Conditional(clause.condition, node.rest, _ONE) if clause.condition else node.rest
    before = syntax.Clause(clause.name, syntax.Range(clause.domain.low, syntax.Binary("-", index, _ONE)))
    excess = syntax.Binary("-", factor, _ONE)
    step = syntax.Binary("*", excess, syntax.Comprehension("prod", factor, (before,)))
    steps, excesses = (
        syntax.Comprehension("sum", body, (syntax.Clause(clause.name, clause.domain),)) for body in (step, excess)
    )
    return syntax.Binary("+", syntax.Binary("+", _ONE, steps), syntax.Binary("*", _ZERO, excesses))
