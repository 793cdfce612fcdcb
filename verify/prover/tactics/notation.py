"""The kernel's terms as syntax trees, so that they can be printed and typeset. Only people read these."""

from collections.abc import Mapping
from functools import reduce

from verify.kernel.arithmetic import factorial
from verify.kernel.conditions import TRUE, negation
from verify.kernel.terms import BINDERS, Atom, Function, Monomial, Term, number, polynomial
from verify.language import syntax
from verify.language.printing import as_text
from verify.language.shortening import shortened
from verify.prover.tactics.polynomials import Ring

RECIPROCAL = "1/factorial"
"""The name of the function that is 1/n!, and 0 for a negative n."""
_INDICES = "kjilmrsuvw"
_FACTORED_UP_TO = 300

Names = Mapping[Atom, str]


def brief(term: Term, width: int = 100) -> str:
    return shortened(as_text(tree(term)), width)


def tree(term: Term, names: Names | None = None) -> syntax.Node:
    names = names or {}
    if isinstance(term, Atom) and not _below(term, 1):
        return _atom(term, names)
    if 1 < len(term.monomials) <= _FACTORED_UP_TO and all(e > 0 for m in term.monomials for _, e in m):
        ring = Ring(term)
        scale, factors = ring.cleared(term).factor()
        if len(factors) > 1 or (factors and (factors[0][1] > 1 or abs(scale) != 1)):
            above: list[syntax.Node] = []
            below: list[syntax.Node] = []
            parts = [(ring.term(factor), e) for factor, e in factors]
            for part, e in sorted(parts, key=lambda pair: (_is_compound(pair[0]), len(pair[0].monomials))):
                under = _below(part, e) if isinstance(part, Atom) else None
                (below if under else above).append(_raised(tree(under, names) if under else _sum(part, names), e))
            node = _quotient(number(abs(scale)), above, below)
            return node if scale > 0 else syntax.Negate(node)
    return _sum(term, names)


def _is_compound(term: Term) -> bool:
    return any(atom.operation not in ("variable", "letter") for atom in term.atoms)


def _sum(term: Term, names: Names) -> syntax.Node:
    items = sorted(term.ordered, key=lambda item: (-sum(abs(e) for _, e in item[0]), item[1] < 0))
    result: syntax.Node | None = None
    for monomial, c in items:
        node = _monomial(monomial, number(abs(c)), names)
        result = (
            (node if c > 0 else syntax.Negate(node)) if result is None else syntax.Binary("+-"[c < 0], result, node)
        )
    return result or syntax.Number(0)


def _below(atom: Atom, exponent: int) -> Term | None:
    """What stands under the line, if the power of the atom belongs there."""
    match atom:
        case Atom("inverse", (inner,)):
            return inner
        case Atom("call", (n,), Function(name)) if name == RECIPROCAL:
            return factorial(n)
    return atom if exponent < 0 else None


def _raised(node: syntax.Node, exponent: int) -> syntax.Node:
    return node if exponent == 1 else syntax.Binary("^", node, syntax.Number(exponent))


def _quotient(size: Term, above: list[syntax.Node], below: list[syntax.Node]) -> syntax.Node:
    def multiplied(whole: int, factors: list[syntax.Node]) -> syntax.Node:
        leading: list[syntax.Node] = [syntax.Number(whole)] * (whole != 1 or not factors)
        return reduce(lambda a, b: syntax.Binary("*", a, b), leading + factors)

    top, bottom = int(size.monomials[()].p), int(size.monomials[()].q)
    node = multiplied(top, above)
    return syntax.Binary("/", node, multiplied(bottom, below)) if below or bottom != 1 else node


def _monomial(monomial: Monomial, size: Term, names: Names) -> syntax.Node:
    above, below = [], []
    for atom, e in sorted(monomial, key=lambda pair: (_is_compound(pair[0]), str(pair[0].label))):
        if (under := _below(atom, e)) is not None:
            below.append(_raised(tree(under, names), abs(e)))
        else:
            above.append(_raised(_atom(atom, names), e))
    return _quotient(size, above, below)


def _compared(sign: str, term: Term, names: Names) -> syntax.Node:
    left = polynomial(item for item in term.ordered if item[1] > 0)
    right = left - term
    if left.constant is not None:
        left, right, sign = right, left, {">=": "<=", "<": ">"}.get(sign, sign)
    return syntax.Compare((sign,), (tree(left, names), tree(right, names)))


def _binder(atom: Atom, names: Names) -> syntax.Node:
    index, body, *rest = atom.parts
    assert isinstance(index, Atom)
    taken = {names.get(v, _name(v)) for v in atom.variables} | {str(x.label) for x in atom.letters}
    choices = "pqrstu" if atom.operation == "over" else _INDICES
    name = next((each for each in choices if each not in taken), str(index.label))
    inner, others = tree(body, {**names, index: name}), tuple(tree(part, names) for part in rest)
    domain: syntax.Node = syntax.Variable("integers")
    match atom.operation:
        case "sum" | "product":
            domain = syntax.Range(*others)
        case "series" | "summable":
            domain = syntax.Range(syntax.Number(0), syntax.Infinity())
        case "over":
            domain = syntax.Apply(str(atom.label), others)
        case "along":
            return syntax.Derive(others[0], syntax.Number(1))
    kind = {"product": "prod", "all": "all", "least": "min", "sequence": "word"}.get(atom.operation, "sum")
    clause = syntax.Clause(name, domain, inner if kind == "min" else None)
    node = syntax.Comprehension(kind, syntax.Variable(name) if kind == "min" else inner, (clause,))
    return syntax.Apply("converges", (node,)) if atom.operation == "summable" else node


def _name(variable: Atom) -> str:
    return str(variable.label).split(".")[0].replace("parameter ", "a").replace(" ", "_").lstrip("#") or "k"


def _atom(atom: Atom, names: Names) -> syntax.Node:
    if atom.operation in BINDERS:
        return _binder(atom, names)
    match atom:
        case Atom("variable"):
            return syntax.Variable(names.get(atom, _name(atom)))
        case Atom("letter"):
            return syntax.Letter(str(atom.label))
        case Atom("zero" | "nonnegative" as relation, (term,)):
            return _compared("=" if relation == "zero" else ">=", term, names)
        case Atom("not", (Atom("zero" | "nonnegative" as relation, (term,)),)):
            return _compared("!=" if relation == "zero" else "<", term, names)
        case Atom("not", (Atom("and", parts),)) if parts:
            return reduce(lambda a, b: syntax.Logic("or", a, b), (tree(negation(part), names) for part in parts))
    parts_read = tuple(tree(part, names) for part in atom.parts)
    match atom.operation, parts_read:
        case "and", _:
            return (
                syntax.Variable("true") if atom is TRUE else reduce(lambda a, b: syntax.Logic("and", a, b), parts_read)
            )
        case "not", (inner,):
            return syntax.Not(inner)
        case "if", (condition, then, otherwise):
            return syntax.Conditional(condition, then, otherwise)
        case "power", (base, exponent):
            return syntax.Binary("^", base, exponent)
        case "indexed", (index,):
            return syntax.Letter(str(atom.label), index)
        case "entry", (word, position):
            return syntax.Index(word, position)
        case "elementary", _:
            return syntax.Apply(str(atom.label), (tree(atom.parts[0] + int(atom.label == "log"), names),))
        case "derivative", (x, inner):
            return syntax.Apply("diff", (inner, x))
        case "coefficient", (x, k, inner):
            return syntax.Apply("coeff", (inner, x, k))
        case "antiderivative", (x, inner):
            return syntax.Apply("integral", (inner, x))
        case "substituted" | "admits", (inner, _, *pairs):
            node = syntax.Substitute(inner, tuple(pairs[::2]), tuple(pairs[1::2]))
            return node if atom.operation == "substituted" else syntax.Apply("defined", (node,))
        case "call" | "ends", _ if isinstance(atom.label, Function):
            name = atom.label.name.split("/")[0]
            called = (
                syntax.Derive(parts_read[1], parts_read[0])
                if name == "D" and len(parts_read) > 1
                else syntax.Call(name, parts_read)
            )
            return called if atom.operation == "call" else syntax.Apply("defined", (called,))
    return syntax.Apply({"root": "sqrt", "regular": "power_series_in"}.get(atom.operation, atom.operation), parts_read)
