"""The small edits of a claim: the slips that authors make, and so also the ways to mend them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from verify.language import syntax as s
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
    root: s.Node
    old: s.Node
    new: s.Node


def shifted(node: s.Node, by: int) -> s.Node:
    match node:
        case s.Number(int(value)):
            return s.integer(value + by)
        case s.Negate(s.Number(int(value))):
            return s.integer(by - value)
        case s.Binary("+" | "-" as sign, left, s.Number(int(value))):
            node, by = left, by + (value if sign == "+" else -value)
    return node if by == 0 else s.Binary("+" if by > 0 else "-", node, s.Number(abs(by)))


def _with_child(node: s.Node, at: int, new: s.Node) -> s.Node:
    places = iter(range(len(list(s.children(node)))))
    return s.map_children(node, lambda child: new if next(places) == at else child)


def _indices(node: s.Node) -> list[int]:
    """Which children count something."""
    match node:
        case s.Call(_, arguments) | s.Apply(
            "binomial" | "factorial" | "double_factorial" | "coeff" | "phi_step" | "psi_step", arguments
        ):
            return list(range(len(arguments)))
        case s.Range():
            return [0, 1]
        case s.Binary("^") | s.Derive() | s.Index():
            return [1]
        case s.Letter(_, s.Node()) | s.Apply(_, (s.Variable() | s.Binary(), *_)) if not isinstance(
            node, s.Apply
        ) or node.name.endswith("s"):
            return [0]
    return []


def _own(node: s.Node, integers: tuple[s.Variable, ...], letters: tuple[str, ...]) -> Iterator[tuple[str, s.Node]]:
    """The edits of the node itself."""
    children = list(s.children(node))
    for at in _indices(node):
        child, kind = children[at], "range end" if isinstance(node, s.Range) else "index"
        if not isinstance(child, s.Letter | s.Infinity | s.Call) and (
            not isinstance(child, s.Variable) or child in integers
        ):
            yield from ((kind, _with_child(node, at, shifted(child, by))) for by in (1, -1))
            if child in integers:
                yield from (("variable", _with_child(node, at, other)) for other in integers if other != child)
    match node:
        case s.Binary("+" | "-" as sign, left, right):
            yield "sign", replace(node, operator="-" if sign == "+" else "+")
            if sign == "-":
                yield "sign", replace(node, left=right, right=left)
        case s.Negate(operand):
            yield "sign", operand
        case s.Letter(name, None):
            yield from (("letter", s.Letter(other)) for other in letters if other != name)
        case s.Call(name, _, True) | s.Apply(name):
            yield from (
                ("function", replace(node, name=other)) for kin in _KIN if name in kin for other in kin if other != name
            )
        case s.Compare(operators):
            for at, relation in enumerate(operators):
                yield from (
                    ("relation", replace(node, operators=(*operators[:at], other, *operators[at + 1 :])))
                    for other in _RELATIONS.get(relation, ())
                )
    for at, child in enumerate(children):
        if (
            isinstance(child, s.Number)
            and at not in _indices(node)
            and not (isinstance(node, s.Comprehension) and node.kind == "count")
        ):
            yield from (
                ("constant", _with_child(node, at, shifted(child, by)))
                for by in (1, -1)
                if child.value + by != 0 or isinstance(node, s.Compare)
            )


def changes(node: s.Node, integers: tuple[s.Variable, ...], letters: tuple[str, ...]) -> Iterator[Change]:
    """Every tree that is one edit away. `integers` are the variables in scope that may stand for one another."""
    yield from (Change(kind, new, node, new) for kind, new in _own(node, integers, letters))
    for at, child in enumerate(s.children(node)):
        inner = integers
        if isinstance(node, s.Comprehension):
            clauses = node.clauses[: at - 1] if at else node.clauses
            inner += tuple(s.Variable(c.name) for c in clauses if isinstance(c.domain, s.Range))
        for change in changes(child, inner, letters):
            whole = _with_child(node, at, change.root)
            # A lone letter says too little about where it stood.
            widen = isinstance(change.old, s.Letter) and not isinstance(node, s.Clause)
            yield Change(change.kind, whole, node, whole) if widen else replace(change, root=whole)


def _text(change: Change, where: str = "") -> str:
    return f"with {as_text(change.new)} in place of {as_text(change.old)}{where}"


def with_statement(claim: Claim, at: int, statement: s.Node) -> Claim:
    return replace(claim, statements=(*claim.statements[:at], statement, *claim.statements[at + 1 :]))


def with_cases(claim: Claim, definition: s.Definition, cases: tuple[s.Case, ...]) -> Claim:
    key = (definition.name, len(cases[0].patterns), False)
    return replace(claim, definitions={**claim.definitions, key: replace(definition, cases=cases)})


def given_integers(claim: Claim) -> tuple[s.Variable, ...]:
    return tuple(s.Variable(clause.name, True) for clause in claim.bindings if isinstance(clause.domain, s.Range))


def used_letters(claim: Claim, node: s.Node) -> tuple[str, ...]:
    return tuple(name for name in claim.letters if name in claim.letters_in(node))


def of_statement(claim: Claim, at: int) -> Iterator[Edit]:
    statement = claim.statements[at]
    for change in changes(statement, given_integers(claim), used_letters(claim, statement)):
        yield Edit(change.kind, _text(change), with_statement(claim, at, change.root))


def of_definitions(claim: Claim, at: int) -> Iterator[Edit]:
    letters = used_letters(claim, claim.statements[at])
    for definition in used_definitions(claim, claim.statements[at]):
        for number, case in enumerate(definition.cases[:20]):
            integers = tuple(s.Variable(name) for name in case.parameters if name and name not in claim.letters)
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
            if isinstance(domain := clause.domain, s.Range):
                ranges = [replace(domain, low=shifted(domain.low, by))]
                ranges += [replace(domain, high=shifted(domain.high, -by))] * (by == 1 and not clause.endless)
                for changed in (replace(clause, domain=each) for each in ranges):
                    bindings = (*claim.bindings[:at], changed, *claim.bindings[at + 1 :])
                    yield Edit(
                        f"range of {clause.name}", f"for {binding_text(changed)}", replace(claim, bindings=bindings)
                    )


def swaps(claim: Claim, at: int) -> Iterator[Edit]:
    statement = claim.statements[at]
    if isinstance(statement, s.Compare):
        *others, last = statement.operands
        for pair in combinations(map(s.Letter, used_letters(claim, last)), 2):
            swapped = replace(statement, operands=(*others, s.Substitute(last, pair, pair[::-1])))
            yield Edit(
                "swap",
                f"with {pair[0].name} and {pair[1].name} swapped on the right",
                with_statement(claim, at, swapped),
            )
