"""The syntax tree as mathematics on a page: a few kinds of boxes, which `markup` writes as MathML or LaTeX."""

from dataclasses import dataclass

from verify.language import syntax
from verify.language.printing import FACTORIALS, Level, level, number_text


@dataclass(frozen=True)
class Box:
    """A leaf (name, number, sign, word) has `text`.

    A row, fence, fraction, stack, root, scripts, limits or cases has `parts`.
    """

    kind: str
    text: str = ""
    parts: tuple["Box | None", ...] = ()


_SIGNS = {
    "<=": "≤",
    ">=": "≥",
    "!=": "≠",
    "in": "∈",
    "not in": "∉",
    "implies": "⟹",
    "iff": "⟺",
    "-": "\N{MINUS SIGN}",
}
_FENCES = {"floor": "⌊⌋", "ceil": "⌈⌉", "abs": "||", "len": "||"}


def sign(text: str) -> Box:
    return Box("word", text) if text in ("and", "or", "mod") else Box("sign", _SIGNS.get(text, text))


def row(*parts: Box) -> Box:
    return Box("row", parts=parts)


def _fenced(inside: Box, pair: str = "()") -> Box:
    return Box("fence", pair, (inside,))


def _listed(boxes: list[Box]) -> Box:
    return row(*(part for at, box in enumerate(boxes) for part in ((sign(","), box) if at else (box,))))


def applied(name: Box, arguments: tuple[syntax.Node, ...]) -> Box:
    return row(name, _fenced(_listed([laid_out(argument) for argument in arguments]))) if arguments else name


def _scripts(base: Box, below: Box | None = None, above: Box | None = None) -> Box:
    return Box("scripts", parts=(base, below, above)) if below or above else base


def _level(node: syntax.Node) -> int:
    """A fraction needs no brackets in a product, and a sum sign reaches as far as a product does."""
    if isinstance(node, syntax.Comprehension) and node.kind in ("sum", "prod", "cfrac"):
        return Level.SIGN
    if isinstance(node, syntax.Binary) and node.operator in ("/", "mod"):
        return Level.POWER if node.operator == "/" else Level.RANGE
    return Level.CONDITIONAL if isinstance(node, syntax.Comprehension) and node.kind in ("all", "any") else level(node)


def laid_out(node: syntax.Node, at_least: int = Level.CONDITIONAL) -> Box:
    return _fenced(_bare(node)) if _level(node) < at_least else _bare(node)


def binding(clause: syntax.Clause) -> Box:
    name, domain = Box("name", clause.name), clause.domain
    if not isinstance(domain, syntax.Range):
        where = row(name, sign("in"), laid_out(domain))
    elif clause.endless:
        where = row(name, sign(">="), laid_out(domain.low))
    else:
        where = row(laid_out(domain.low), sign("<="), name, sign("<="), laid_out(domain.high))
    return where if clause.condition is None else row(where, Box("word", "with"), laid_out(clause.condition))


def _product(left: syntax.Node, right: syntax.Node) -> Box:
    last = right
    while isinstance(last, syntax.Binary) and last.operator in "*^":
        last = last.left
    dot = isinstance(last, syntax.Number) or (
        isinstance(left, syntax.Number) and isinstance(last, syntax.Binary) and last.operator == "/"
    )
    # A sum that ends a product can stand bare, since nothing follows for it to swallow.
    ends_in_sum = isinstance(right, syntax.Comprehension) and right.kind in ("sum", "prod")
    first = _fenced(_bare(left)) if _is_open(left) else laid_out(left, Level.PRODUCT)
    return row(first, sign("·") if dot else Box("space"), laid_out(right, Level.SIGN if ends_in_sum else Level.PRODUCT))


def _is_open(node: syntax.Node) -> bool:
    return (
        isinstance(node, syntax.Binary)
        and node.operator == "*"
        and isinstance(node.right, syntax.Comprehension)
        and node.right.kind in ("sum", "prod")
    )


def _comprehension(node: syntax.Comprehension) -> Box:
    where = _listed([binding(clause) for clause in node.clauses])
    match node.kind:
        case "count":
            return row(sign("#"), _fenced(where, "{}"))
        case "set":
            return _fenced(row(laid_out(node.body), sign(":"), where), "{}")
        case "all" | "any":
            return row(
                Box("word", "for all" if node.kind == "all" else "for some"),
                where,
                sign(":"),
                laid_out(node.body, Level.IFF),
            )
        case "sum" | "prod" | "cfrac":
            signs = []
            for clause in node.clauses:
                below, above = binding(clause), None
                if isinstance(clause.domain, syntax.Range) and clause.condition is None:
                    below, above = (
                        row(Box("name", clause.name), sign("="), laid_out(clause.domain.low)),
                        laid_out(clause.domain.high),
                    )
                signs.append(Box("limits", {"sum": "∑", "prod": "∏", "cfrac": "K"}[node.kind], (below, above)))
            nested = isinstance(node.body, syntax.Comprehension)
            return row(*signs, laid_out(node.body, Level.SIGN if nested else Level.PRODUCT))
    return row(Box("name", node.kind), _fenced(row(laid_out(node.body), sign(":"), where)))


def _cases(node: syntax.Node) -> list[Box]:
    if not isinstance(node, syntax.Conditional):
        return [laid_out(node), Box("word", "otherwise")]
    return [laid_out(node.then), row(Box("word", "if"), laid_out(node.condition)), *_cases(node.otherwise)]


def _bare(node: syntax.Node) -> Box:
    own = level(node)
    match node:
        case syntax.Number():
            return Box("number", number_text(node))
        case syntax.Infinity():
            return Box("number", "∞")
        case syntax.Letter(name, index):
            return _scripts(Box("name", name), laid_out(index) if index else None)
        case syntax.Variable(name):
            return Box("name", name)
        case syntax.Apply(name, (operand,)) if name in FACTORIALS:
            return row(laid_out(operand, Level.ATOM), Box("number", FACTORIALS[name]))
        case syntax.Apply(name, (operand,)) if name in _FENCES:
            return _fenced(laid_out(operand), _FENCES[name])
        case syntax.Apply("sqrt", (operand,)):
            return Box("root", parts=(laid_out(operand),))
        case syntax.Apply("binomial", (top, bottom)):
            return _fenced(Box("stack", parts=(laid_out(top), laid_out(bottom))))
        case syntax.Apply("diff", (operand, letter, *order)):
            power = laid_out(order[0]) if order else None
            above = _scripts(Box("number", "∂"), None, power)
            below = row(Box("number", "∂"), _scripts(laid_out(letter), None, power))
            return row(Box("fraction", parts=(above, below)), _fenced(laid_out(operand)))
        case syntax.Apply(name, ()):
            return row(Box("name", name), _fenced(row()))
        case syntax.Call(name, arguments) | syntax.Apply(name, arguments):
            return applied(Box("name", name), arguments)
        case syntax.Negate(operand):
            return row(sign("-"), laid_out(operand, Level.PRODUCT))
        case syntax.Binary("^", base, exponent):
            return _scripts(laid_out(base, Level.ATOM), None, laid_out(exponent))
        case syntax.Binary("/", top, bottom):
            return Box("fraction", parts=(laid_out(top), laid_out(bottom)))
        case syntax.Binary("*", left, right):
            return _product(left, right)
        case syntax.Binary("mod", left, right):
            return row(laid_out(left, Level.POWER), sign("mod"), laid_out(right, Level.POWER))
        case syntax.Binary(operator, left, right):
            is_sum = isinstance(right, syntax.Comprehension)
            return row(laid_out(left, own), sign(operator), laid_out(right, Level.SIGN if is_sum else Level.PRODUCT))
        case syntax.Logic(operator, left, right):
            return row(laid_out(left, own + (operator in ("implies", "iff"))), sign(operator), laid_out(right, own + 1))
        case syntax.Compare(operators, (first, *others)):
            links = (
                part
                for operator, side in zip(operators, others, strict=True)
                for part in (sign(operator), laid_out(side, Level.RANGE))
            )
            return row(laid_out(first, Level.RANGE), *links)
        case syntax.Not(operand):
            return row(Box("word", "not"), laid_out(operand, Level.ATOM))
        case syntax.Conditional():
            return Box("cases", parts=tuple(_cases(node)))
        case syntax.Range(low, high):
            return _fenced(
                _listed(
                    [
                        laid_out(low),
                        Box("number", "…"),
                        *([] if isinstance(high, syntax.Infinity) else [laid_out(high)]),
                    ]
                ),
                "{}",
            )
        case syntax.Comprehension():
            return _comprehension(node)
        case syntax.SetOf(elements):
            return _fenced(_listed([laid_out(element) for element in elements]), "{}")
        case syntax.Index(word, position):
            return _scripts(laid_out(word, Level.ATOM), laid_out(position))
        case syntax.Field(record, name):
            return row(laid_out(record, Level.ATOM), Box("number", "."), Box("name", name))
        case syntax.Derive(operand, times, grammar):
            power = None if times == syntax.Number(1) else laid_out(times)
            return applied(_scripts(Box("name", "D"), Box("name", grammar) if grammar else None, power), (operand,))
        case syntax.Gen(operand, letter, grammar):
            return applied(_scripts(Box("name", "Gen"), Box("name", grammar) if grammar else None), (operand, letter))
        case syntax.Operate(factor, letter, times, operand):
            by = Box("fraction", parts=(Box("name", "d"), row(Box("name", "d"), laid_out(letter))))
            return applied(
                _scripts(_fenced(row(laid_out(factor, Level.PRODUCT), by)), None, laid_out(times)), (operand,)
            )
        case syntax.Substitute(operand, letters, values):
            pairs = [row(laid_out(x), sign("="), laid_out(value)) for x, value in zip(letters, values, strict=True)]
            return _scripts(_fenced(laid_out(operand), "[]"), _listed(pairs))
    raise TypeError(f"{type(node).__name__} is not an expression")
