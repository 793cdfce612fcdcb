"""The small edits of a claim: the slips that authors make, and so also the ways to mend them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from verify.language import syntax
from verify.language.printing import as_text, binding_text, head_text
from verify.spec.claim import Claim
from verify.spec.meaning import used_definitions, used_grammars

_KIN = (
    ("ascents", "descents"),
    ("peaks", "exterior_peaks", "valleys"),
    ("sin", "sinh"),
    ("cos", "cosh"),
    ("tan", "tanh"),
    ("sec", "sech"),
    ("floor", "ceil"),
)
_RELATIONS = {"<": ("<=", ">"), "<=": ("<",), ">": (">=", "<"), ">=": (">",)}


@dataclass(frozen=True)
class Edit:
    """`text` completes "holds ...". Edits of one `kind` make the same sort of change."""

    kind: str
    text: str
    claim: Claim


@dataclass(frozen=True)
class Change:
    kind: str
    root: syntax.Node
    old: syntax.Node
    new: syntax.Node


def shifted(node: syntax.Node, by: int) -> syntax.Node:
    match node:
        case syntax.Number(int(value)):
            return syntax.integer(value + by)
        case syntax.Negate(syntax.Number(int(value))):
            return syntax.integer(by - value)
        case syntax.Binary("+" | "-" as sign, left, syntax.Number(int(value))):
            node, by = left, by + (value if sign == "+" else -value)
    return node if by == 0 else syntax.Binary("+" if by > 0 else "-", node, syntax.Number(abs(by)))


def _with_child(node: syntax.Node, at: int, new: syntax.Node) -> syntax.Node:
    places = iter(range(len(list(syntax.children(node)))))
    return syntax.map_children(node, lambda child: new if next(places) == at else child)


def _indices(node: syntax.Node) -> list[int]:
    """Which children count something."""
    match node:
        case syntax.Call(_, arguments) | syntax.Apply(
            "binomial" | "factorial" | "double_factorial" | "coeff" | "phi_step" | "psi_step", arguments
        ):
            return list(range(len(arguments)))
        case syntax.Range():
            return [0, 1]
        case syntax.Binary("^") | syntax.Derive() | syntax.Index():
            return [1]
        case syntax.Letter(_, syntax.Node()) | syntax.Apply(_, (syntax.Variable() | syntax.Binary(), *_)) if (
            not isinstance(node, syntax.Apply) or node.name.endswith("s")
        ):
            return [0]
    return []


def _own(
    node: syntax.Node, integers: tuple[syntax.Variable, ...], letters: tuple[str, ...]
) -> Iterator[tuple[str, syntax.Node]]:
    """The edits of the node itself."""
    children = list(syntax.children(node))
    for at in _indices(node):
        child, kind = children[at], "range end" if isinstance(node, syntax.Range) else "index"
        if not isinstance(child, syntax.Letter | syntax.Infinity | syntax.Call) and (
            not isinstance(child, syntax.Variable) or child in integers
        ):
            yield from ((kind, _with_child(node, at, shifted(child, by))) for by in (1, -1))
            if child in integers:
                yield from (("variable", _with_child(node, at, other)) for other in integers if other != child)
    match node:
        case syntax.Binary("+" | "-" as sign, left, right):
            yield "sign", replace(node, operator="-" if sign == "+" else "+")
            if sign == "-":
                yield "sign", replace(node, left=right, right=left)
        case syntax.Negate(operand):
            yield "sign", operand
        case syntax.Letter(name, None):
            yield from (("letter", syntax.Letter(other)) for other in letters if other != name)
        case syntax.Call(name, _, True) | syntax.Apply(name):
            yield from (
                ("function", replace(node, name=other)) for kin in _KIN if name in kin for other in kin if other != name
            )
        case syntax.Compare(operators):
            for at, relation in enumerate(operators):
                yield from (
                    ("relation", replace(node, operators=(*operators[:at], other, *operators[at + 1 :])))
                    for other in _RELATIONS.get(relation, ())
                )
    for at, child in enumerate(children):
        if (
            isinstance(child, syntax.Number)
            and at not in _indices(node)
            and not (isinstance(node, syntax.Comprehension) and node.kind == "count")
        ):
            yield from (
                ("constant", _with_child(node, at, shifted(child, by)))
                for by in (1, -1)
                if child.value + by != 0 or isinstance(node, syntax.Compare)
            )


def changes(node: syntax.Node, integers: tuple[syntax.Variable, ...], letters: tuple[str, ...]) -> Iterator[Change]:
    """Every tree that is one edit away. `integers` are the variables in scope that may stand for one another."""
    yield from (Change(kind, new, node, new) for kind, new in _own(node, integers, letters))
    for at, child in enumerate(syntax.children(node)):
        inner = integers
        if isinstance(node, syntax.Comprehension):
            clauses = node.clauses[: at - 1] if at else node.clauses
            inner += tuple(syntax.Variable(c.name) for c in clauses if isinstance(c.domain, syntax.Range))
        for change in changes(child, inner, letters):
            whole = _with_child(node, at, change.root)
            # A lone letter says too little about where it stood.
            widen = isinstance(change.old, syntax.Letter) and not isinstance(node, syntax.Clause)
            yield Change(change.kind, whole, node, whole) if widen else replace(change, root=whole)


def _text(change: Change, where: str = "") -> str:
    return f"with {as_text(change.new)} in place of {as_text(change.old)}{where}"


def with_statement(claim: Claim, at: int, statement: syntax.Node) -> Claim:
    return replace(claim, statements=(*claim.statements[:at], statement, *claim.statements[at + 1 :]))


def with_cases(claim: Claim, definition: syntax.Definition, cases: tuple[syntax.Case, ...]) -> Claim:
    key = (definition.name, len(cases[0].patterns), False)
    return replace(claim, definitions={**claim.definitions, key: replace(definition, cases=cases)})


def given_integers(claim: Claim) -> tuple[syntax.Variable, ...]:
    return tuple(
        syntax.Variable(clause.name, True) for clause in claim.bindings if isinstance(clause.domain, syntax.Range)
    )


def used_letters(claim: Claim, node: syntax.Node) -> tuple[str, ...]:
    return tuple(name for name in claim.letters if name in claim.letters_in(node))


def of_statement(claim: Claim, at: int) -> Iterator[Edit]:
    statement = claim.statements[at]
    for change in changes(statement, given_integers(claim), used_letters(claim, statement)):
        yield Edit(change.kind, _text(change), with_statement(claim, at, change.root))


def of_definitions(claim: Claim, at: int) -> Iterator[Edit]:
    letters = used_letters(claim, claim.statements[at])
    for definition in used_definitions(claim, claim.statements[at]):
        for number, case in enumerate(definition.cases[:20]):
            integers = tuple(syntax.Variable(name) for name in case.parameters if name and name not in claim.letters)
            for change in changes(case.body, integers, letters):
                cases = (*definition.cases[:number], replace(case, body=change.root), *definition.cases[number + 1 :])
                yield Edit(
                    change.kind,
                    _text(change, f" in {head_text(definition.name, case)}"),
                    with_cases(claim, definition, cases),
                )
    for name in used_grammars(claim, claim.statements[at]):
        for letter, rule in claim.grammars[name].items():
            for change in changes(rule.cases[-1].body, (), letters):
                changed = replace(rule, cases=(*rule.cases[:-1], replace(rule.cases[-1], body=change.root)))
                grammars = {**claim.grammars, name: {**claim.grammars[name], letter: changed}}
                yield Edit(
                    change.kind, f"with the rule {letter} -> {as_text(change.root)}", replace(claim, grammars=grammars)
                )


def of_bindings(claim: Claim) -> Iterator[Edit]:
    """Later starts and earlier ends."""
    for by in (1, 2, 3):
        for at, clause in enumerate(claim.bindings):
            if isinstance(domain := clause.domain, syntax.Range):
                ranges = [replace(domain, low=shifted(domain.low, by))]
                ranges += [replace(domain, high=shifted(domain.high, -by))] * (by == 1 and not clause.endless)
                for changed in (replace(clause, domain=each) for each in ranges):
                    bindings = (*claim.bindings[:at], changed, *claim.bindings[at + 1 :])
                    yield Edit(
                        f"range of {clause.name}", f"for {binding_text(changed)}", replace(claim, bindings=bindings)
                    )


def swaps(claim: Claim, at: int) -> Iterator[Edit]:
    statement = claim.statements[at]
    if isinstance(statement, syntax.Compare):
        *others, last = statement.operands
        for pair in combinations(map(syntax.Letter, used_letters(claim, last)), 2):
            swapped = replace(statement, operands=(*others, syntax.Substitute(last, pair, pair[::-1])))
            yield Edit(
                "swap",
                f"with {pair[0].name} and {pair[1].name} swapped on the right",
                with_statement(claim, at, swapped),
            )
