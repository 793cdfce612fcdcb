"""A comprehension over `lattice_paths`, as the comprehension over filtered words that it stands for in proofs.

For the steps {-1, 0, 1} the letter a stands for the step a - 2. So `sum(f(p) for p in lattice_paths(n, -1..1))` is

    sum(f(word(a - 2 for a in p)) for p in words(n, 3) if h(len(p)) = 0 and all(h(i) >= 0 for i in 1..len(p)))

where h(i) is the sum of p[j] - 2 over j in 1..i.
"""

from dataclasses import replace
from functools import reduce

from verify.language import syntax

MOST_STEPS = 8
_ZERO, _ONE = syntax.Number(0), syntax.Number(1)
_LETTER, _END, _PLACE = (syntax.Variable(f"{name} of a path") for name in ("letter", "end", "place"))
"""No claim can use these names."""


def _integer(node: syntax.Node) -> int | None:
    match node:
        case syntax.Number(int(value)):
            return value
        case syntax.Negate(syntax.Number(int(value))):
            return -value
    return None


def _literal(value: int) -> syntax.Node:
    return syntax.Number(value) if value >= 0 else syntax.Negate(syntax.Number(-value))


def _steps(node: syntax.Node) -> list[int]:
    """Empty unless they are a few, and written out."""
    values = list(map(_integer, syntax.children(node))) if isinstance(node, syntax.SetOf | syntax.Range) else [None]
    whole = [value for value in values if value is not None]
    if len(whole) < len(values):
        return []
    steps = range(whole[0], whole[1] + 1)[: MOST_STEPS + 1] if isinstance(node, syntax.Range) else sorted(set(whole))
    return list(steps) if len(steps) <= MOST_STEPS else []


def _step(steps: list[int], letter: syntax.Node) -> syntax.Node:
    gap = steps[1] - steps[0] if len(steps) > 1 else 0
    if steps == [steps[0] + gap * at for at in range(len(steps))]:
        return syntax.Binary("+", syntax.Binary("*", _literal(gap), letter), _literal(steps[0] - gap))
    value = _literal(steps[-1])
    for at, step in enumerate(steps[:-1], 1):
        value = syntax.Conditional(syntax.Compare(("=",), (letter, syntax.Number(at))), _literal(step), value)
    return value


def _over(kind: str, body: syntax.Node, index: syntax.Variable, domain: syntax.Node) -> syntax.Node:
    return syntax.Comprehension(kind, body, (syntax.Clause(index.name, domain),))


def _put(node: syntax.Node, name: syntax.Variable, value: syntax.Node) -> syntax.Node:
    """The value has no free variable but that of the name."""
    if name not in node.free:
        return node
    if isinstance(node, syntax.Comprehension):
        last = next((at for at, clause in enumerate(node.clauses) if clause.name == name.name), None)
        if last is not None:
            before = (syntax.map_children(each, lambda part: _put(part, name, value)) for each in node.clauses[:last])
            own = replace(node.clauses[last], domain=_put(node.clauses[last].domain, name, value))
            return replace(node, clauses=(*before, own, *node.clauses[last + 1 :]))
    return value if node == name else syntax.map_children(node, lambda part: _put(part, name, value))


def _as_words(node: syntax.Comprehension, at: int) -> syntax.Comprehension:
    clause = node.clauses[at]
    if not isinstance(clause.domain, syntax.Apply) or clause.domain.name != "lattice_paths":
        return node
    (size, listed, end, low, *_), p = (*clause.domain.arguments, _ZERO, _ZERO), syntax.Variable(clause.name)
    if not (steps := _steps(listed)) or p in end.free | low.free:
        return node

    def height(last: syntax.Node) -> syntax.Node:
        return _over("sum", _step(steps, syntax.Index(p, _PLACE)), _PLACE, syntax.Range(_ONE, last))

    def every(*conditions: syntax.Node) -> syntax.Node:
        return reduce(lambda first, second: syntax.Logic("and", first, second), conditions)

    whole = (syntax.Compare(("=",), (each, syntax.Apply("floor", (each,)))) for each in (end, low))
    valid = every(*whole, syntax.Compare(("<=",), (low, _ZERO)))
    words = syntax.Conditional(
        valid, syntax.Apply("words", (size, _literal(len(steps)))), syntax.Apply("undefined", ())
    )
    length, path = syntax.Apply("len", (p,)), _over("word", _step(steps, _LETTER), _LETTER, p)
    stays = _over("all", syntax.Compare((">=",), (height(_END), low)), _END, syntax.Range(_ONE, length))
    own = [_put(clause.condition, p, path)] if clause.condition else []
    filtered = syntax.Clause(clause.name, words, every(syntax.Compare(("=",), (height(length), end)), stays, *own))
    rest = _put(syntax.Comprehension(node.kind, node.body, node.clauses[at + 1 :]), p, path)
    assert isinstance(rest, syntax.Comprehension)
    return replace(node, body=rest.body, clauses=(*node.clauses[:at], filtered, *rest.clauses))


def over_words(node: syntax.Comprehension) -> syntax.Comprehension:
    """The letters are in the order of the steps, so the words come in the order of their paths."""
    return reduce(_as_words, reversed(range(len(node.clauses))), node)
