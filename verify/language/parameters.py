"""Whether a definition needs a parameter as the letter after which it is named, so that its value goes in last.

A(n, x): D^n(x)            needs x
B(n, x): A(n, x) / x       does not: A has an x of its own, and B(n, 0) divides by 0
C(x): g(x, x)              might, if g(a, x) is diff(a, x); such a call is refused
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from verify.language import syntax
from verify.language.statement import Statement


def _letter_places(node: syntax.Node) -> Sequence[syntax.Node]:
    """The parts of an operator in which a parameter stands for a letter."""
    match node:
        case syntax.Derive(operand) | syntax.Gen(operand):
            return [operand]
        case syntax.Operate(_, letter) | syntax.Apply("diff" | "coeff" | "integral" | "reversion", (_, letter, *_)):
            return [letter]
        case syntax.Substitute(_, letters):
            return letters
    return []


def _names_letter(statement: Statement, node: syntax.Node, name: str) -> bool:
    """Whether the node is the letter, or derives by a grammar that holds it."""
    if isinstance(node, syntax.Derive | syntax.Gen):
        rules = statement.grammars[node.grammar]
        return name in rules or any(syntax.Letter(name) in statement.reachable(rule) for rule in rules.values())
    return node == syntax.Letter(name)


def _brings(statement: Statement, cases: Iterable[syntax.Case], name: str, seen: set[syntax.Key]) -> bool:
    """Whether the letter comes in, other than through a definition that has a parameter of that name."""
    for node in (node for case in cases for node in syntax.descendants(case.body)):
        if isinstance(node, syntax.Call) and node.key not in seen:
            seen.add(node.key)
            inner = [case for case in statement.definitions[node.key].cases if name not in case.parameters]
            if _brings(statement, inner, name, seen):
                return True
        elif _names_letter(statement, node, name):
            return True
    return False


def _acts_on(nodes: Iterable[syntax.Node], name: str) -> bool:
    return any(syntax.Variable(name) in part.free for node in nodes for part in _letter_places(node))


def _is_needed(statement: Statement, definition: syntax.Definition, name: str) -> bool:
    return _acts_on(syntax.descendants(definition), name) or _brings(statement, definition.cases, name, set())


def _is_met(statement: Statement, definition: syntax.Definition, name: str) -> bool:
    """Whether the definition or any that it uses has the letter, or needs a parameter of that name."""
    nodes = list(statement.reachable(definition))
    return _acts_on(nodes, name) or any(_names_letter(statement, node, name) for node in nodes)


def _is_passed_on(statement: Statement, definition: syntax.Definition, name: str) -> bool:
    """Whether the parameter goes, under a name that is no letter's, to a definition that uses an operator."""
    return any(
        syntax.Variable(name) in argument.free
        and (node.library or any(case.parameters[at] not in statement.letters for case in callee.cases))
        and any(map(_letter_places, statement.reachable(callee)))
        for node in syntax.descendants(definition)
        if isinstance(node, syntax.Call)
        for callee in [statement.definitions[node.key]]
        for at, argument in enumerate(node.arguments)
    )


@dataclass(frozen=True)
class Namesake:
    """A parameter that has a letter's name, and what the definition does with it."""

    position: int
    name: str
    needed: bool
    met: bool
    passed_on: bool
    shared: bool
    """Whether its position has another name in some case, or an index has this one."""

    def is_letter(self, as_symbol: bool) -> bool:
        """A definition that is kept as a function symbol keeps the letter in place, so that it can hand it on."""
        return self.needed or (self.met and as_symbol)

    def is_doubtful(self, as_symbol: bool, given_formula: bool) -> bool:
        """Whether a call might have two values, unless it gives the letter itself."""
        if self.needed:
            return self.shared
        return self.is_letter(as_symbol) or ((self.met or given_formula) and self.passed_on)


def named_like_letters(statement: Statement, call: syntax.Call) -> Iterator[Namesake]:
    definition = statement.definitions[call.key]
    for at in range(0 if call.library else len(call.arguments)):
        names = {case.parameters[at] for case in definition.cases}
        for name in sorted(name for name in statement.letters if name in names):
            indices = {part.name for part in syntax.descendants(definition) if isinstance(part, syntax.Clause)}
            needed, met, passed_on = (
                test(statement, definition, name) for test in (_is_needed, _is_met, _is_passed_on)
            )
            yield Namesake(at, name, needed, met, passed_on, len(names) > 1 or name in indices)
