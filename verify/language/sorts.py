"""What can be told about a value from its tree alone. Notation depends on it: `p(i)` is an entry if p is a word."""

from verify.language import syntax
from verify.language.names import Meaning, Names, Role, Sort

INTEGERS = (Sort.INTEGER, Sort.NATURAL)


def sort_of(node: syntax.Node, names: Names) -> Sort:
    match node:
        case syntax.Number(int()):
            return Sort.NATURAL
        case syntax.Variable(name) | syntax.Call(name) | syntax.Apply(name) if known := names.get(name):
            return known.sort
        case syntax.Negate(operand) if sort_of(operand, names) in INTEGERS:
            return Sort.INTEGER
        case syntax.Binary("+" | "-" | "*" | "^" as operator, left, right):
            sorts = sort_of(left, names), sort_of(right, names)
            if set(sorts) <= set(INTEGERS) and (operator != "^" or sorts[1] is Sort.NATURAL):
                return Sort.NATURAL if operator != "-" and Sort.INTEGER not in sorts else Sort.INTEGER
        case syntax.Comprehension("set", syntax.Variable(name), (clause,)) if name == clause.name:
            return sort_of(clause.domain, names)
    return Sort.UNKNOWN


def element_sort(domain: syntax.Node, names: Names) -> Sort:
    if isinstance(domain, syntax.Range):
        return Sort.NATURAL if sort_of(domain.low, names) is Sort.NATURAL else Sort.INTEGER
    return Sort.WORD if sort_of(domain, names) is Sort.WORDS else Sort.UNKNOWN


def with_given(names: Names, *clauses: syntax.Clause) -> Names:
    """The names after these bindings of the claim's `for`."""
    for clause in clauses:
        names = names.declaring({clause.name: Meaning(Role.GIVEN, sort=element_sort(clause.domain, names))})
    return names


def letters_of(node: syntax.Node, names: Names) -> frozenset[str]:
    """The letters that the value may hold."""

    def within(*nodes: syntax.Node) -> frozenset[str]:
        return frozenset().union(*(letters_of(part, names) for part in nodes))

    match node:
        case syntax.Letter(name):
            return frozenset({name})
        case syntax.Substitute(operand, letters, values):
            return within(operand) - within(*letters) | within(*values)
        case syntax.Apply("coeff", (operand, letter, _)):
            return within(operand) - within(letter)
    known = (
        names.get(node.name if isinstance(node, syntax.Call) else "D")
        if isinstance(node, syntax.Call | syntax.Derive | syntax.Gen)
        else None
    )
    return within(*syntax.children(node)) | (known.letters if known else frozenset())


def mentions(node: syntax.Node, *indices: str) -> bool:
    return any(syntax.Variable(index) in node.free for index in indices)


def next_integer(bound: syntax.Node, sign: str) -> syntax.Node:
    """The nearest integer strictly above (`+`) or below (`-`) the bound."""
    if isinstance(bound, syntax.Number) and isinstance(bound.value, int):
        return syntax.integer(bound.value + int(sign + "1"))
    return syntax.Binary(sign, syntax.Apply("floor" if sign == "+" else "ceil", (bound,)), syntax.Number(1))
