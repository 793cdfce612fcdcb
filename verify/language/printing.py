"""The syntax tree as text in the claim language. Parsing the text gives the tree back."""

from decimal import Decimal, localcontext
from enum import IntEnum, auto

from verify.language import syntax


class Level(IntEnum):
    """How tightly a construct binds, loosest first."""

    CONDITIONAL = auto()
    IFF = auto()
    IMPLIES = auto()
    OR = auto()
    AND = auto()
    NOT = auto()
    COMPARE = auto()
    RANGE = auto()
    SUM = auto()
    SIGN = auto()
    PRODUCT = auto()
    POWER = auto()
    POSTFIX = auto()
    ATOM = auto()


FACTORIALS = {"factorial": "!", "double_factorial": "!!"}


def level(node: syntax.Node) -> Level:
    match node:
        case syntax.Conditional():
            return Level.CONDITIONAL
        case syntax.Logic(operator):
            return Level[operator.upper()]
        case syntax.Not():
            return Level.NOT
        case syntax.Compare():
            return Level.COMPARE
        case syntax.Range():
            return Level.RANGE
        case syntax.Binary(operator):
            return Level.SUM if operator in "+-" else Level.POWER if operator == "^" else Level.PRODUCT
        case syntax.Operate():
            return Level.POWER
        case syntax.Negate():
            return Level.SIGN
        case syntax.Apply(name) if name in FACTORIALS:
            return Level.POSTFIX
    return Level.ATOM


def as_text(node: syntax.Node, at_least: int = Level.CONDITIONAL) -> str:
    """The node, in brackets if it binds less tightly than `at_least`."""
    text = _bare(node)
    return f"({text})" if level(node) < at_least else text


def number_text(node: syntax.Number) -> str:
    if isinstance(node.value, int):
        return str(node.value)
    with localcontext(prec=node.value.numerator.bit_length() + node.value.denominator.bit_length()):
        return f"{Decimal(node.value.numerator) / node.value.denominator:f}"


def _listed(nodes: tuple[syntax.Node, ...]) -> str:
    return ", ".join(map(as_text, nodes))


def _order(times: syntax.Node) -> str:
    if times == syntax.Number(1):
        return ""
    return "^" + (as_text(times) if isinstance(times, syntax.Number | syntax.Variable) else f"({as_text(times)})")


def _holds_mod(node: syntax.Node) -> bool:
    """A minus sign before such a product would belong to its first factor."""
    return (
        isinstance(node, syntax.Binary)
        and level(node) is Level.PRODUCT
        and (node.operator == "mod" or _holds_mod(node.left))
    )


def _bare(node: syntax.Node) -> str:
    own = level(node)
    match node:
        case syntax.Number():
            return number_text(node)
        case syntax.Infinity():
            return "inf"
        case syntax.Letter(name, index):
            return name if index is None else f"{name}[{as_text(index)}]"
        case syntax.Variable(name) | syntax.Call(name, ()):
            return name
        case syntax.Apply(name, (operand,)) if name in FACTORIALS:
            return as_text(operand, Level.ATOM) + FACTORIALS[name]
        case syntax.Call(name, arguments) | syntax.Apply(name, arguments):
            return f"{name}({_listed(arguments)})"
        case syntax.Negate(operand):
            return "-" + as_text(operand, Level.POWER if _holds_mod(operand) else Level.PRODUCT)
        case syntax.Binary("^", left, right):
            return f"{as_text(left, Level.POSTFIX)}^{as_text(right, Level.ATOM)}"
        case syntax.Binary("*", left, right):
            first, second = as_text(left, own), as_text(right, own + 1)
            divided = isinstance(left, syntax.Binary) and left.operator in ("/", "mod")
            return f"{first} * {second}" if divided or second[0].isdigit() else f"{first} {second}"
        case syntax.Binary(operator, left, right):
            return f"{as_text(left, own)} {operator} {as_text(right, max(own + 1, Level.PRODUCT))}"
        case syntax.Logic(operator, left, right):
            leans_right = operator == "implies"
            return f"{as_text(left, own + leans_right)} {operator} {as_text(right, own + (not leans_right))}"
        case syntax.Compare(operators, operands):
            sides = [as_text(operand, Level.RANGE) for operand in operands]
            return sides[0] + "".join(f" {sign} {side}" for sign, side in zip(operators, sides[1:], strict=True))
        case syntax.Not(operand):
            return "not " + as_text(operand, own)
        case syntax.Conditional(condition, then, otherwise):
            return f"{as_text(then, Level.IFF)} if {as_text(condition, Level.IFF)} else {as_text(otherwise)}"
        case syntax.Range(low, high):
            return f"{as_text(low, Level.SUM)}..{as_text(high, Level.SUM)}"
        case syntax.Clause(name, domain, condition):
            test = "" if condition is None else f" if {as_text(condition, Level.IFF)}"
            return f"{name} in {as_text(domain, Level.RANGE)}{test}"
        case syntax.Comprehension(kind, body, clauses):
            inside = " for ".join(map(as_text, clauses if kind == "count" else (body, *clauses)))
            return f"{{{inside}}}" if kind == "set" else f"{kind}({inside})"
        case syntax.SetOf(elements):
            return f"{{{_listed(elements)}}}"
        case syntax.Index(word, position):
            return f"{as_text(word, Level.ATOM)}[{as_text(position)}]"
        case syntax.Field(record, name):
            return f"{as_text(record, Level.ATOM)}.{name}"
        case syntax.Derive(operand, times, grammar):
            return f"D{'_' * bool(grammar)}{grammar}{_order(times)}({as_text(operand)})"
        case syntax.Gen(operand, letter, grammar):
            return f"Gen{'_' * bool(grammar)}{grammar}({_listed((operand, letter))})"
        case syntax.Operate(factor, letter, times, operand):
            front = "" if factor == syntax.Number(1) else as_text(factor, Level.PRODUCT) + " * "
            return f"({front}d/d{as_text(letter)}){_order(times)}({as_text(operand)})"
        case syntax.Substitute(operand, letters, values):
            pairs = (f"{as_text(a)} = {as_text(b, Level.RANGE)}" for a, b in zip(letters, values, strict=True))
            return f"subs({as_text(operand)}, {', '.join(pairs)})"
    raise TypeError(f"{type(node).__name__} is not an expression")


def binding_text(clause: syntax.Clause) -> str:
    """A clause as it stands under `for`."""
    if clause.endless and isinstance(clause.domain, syntax.Range):
        test = "" if clause.condition is None else f" if {as_text(clause.condition, Level.IFF)}"
        return f"{clause.name} >= {as_text(clause.domain.low, Level.SUM)}{test}"
    return as_text(clause)


def head_text(name: str, case: syntax.Case) -> str:
    head = f"{name}({_listed(case.patterns)})" if case.patterns else name
    return head if case.condition is None else f"{head} if {as_text(case.condition, Level.IFF)}"
