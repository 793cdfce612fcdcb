"""Which parts of a summand may be left unevaluated for some objects, without hiding that the sum is undefined."""

from collections.abc import Callable

from verify.language.syntax import Binary, Compare, Letter, Logic, Negate, Node, Not, Number, Variable, children


def cannot_fail(node: Node, *checked: Callable[[Node], bool]) -> bool:
    """By its form alone. A part that passes one of the tests is known to be evaluated elsewhere."""
    if any(test(node) for test in checked):
        return True
    match node:
        case Binary("/" | "mod", _, bottom):
            safe = isinstance(bottom, Letter) or (isinstance(bottom, Number) and bottom.value != 0)
        case Binary("^", _, exponent):
            safe = isinstance(exponent, Number) and type(exponent.value) is int
        case _:
            safe = isinstance(node, Number | Letter | Variable | Negate | Binary | Compare | Not | Logic)
    return safe and all(cannot_fail(child, *checked) for child in children(node))
