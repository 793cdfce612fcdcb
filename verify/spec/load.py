"""Reads a claim file. Nothing in the file is ever run or imported."""

import contextlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from verify.errors import ClaimError, Place
from verify.language import syntax as s
from verify.language.names import Names, Role
from verify.language.notation.equations import binding_conditions
from verify.language.parser import parse_bindings, parse_head, parse_several, together
from verify.language.snippet import Snippet
from verify.language.sorts import with_given
from verify.spec import document, files, keys, named
from verify.spec.claim import Claim
from verify.spec.declarations import Declarations, references
from verify.spec.limits import DEPTHS, LEAST

MAX_TREE_DEPTH = 250


def load(path: Path) -> Claim:
    return _from_file(Declarations(), path)


def _from_file(declared: Declarations, path: Path) -> Claim:
    return _claim(declared, document.read(declared.read(path, str), str(path)), path, statements=True)


def files_of(path: Path) -> list[Path]:
    """The file with its includes and data, as far as each was read as such, even if the claim is faulty."""
    declared = Declarations()
    with contextlib.suppress(ClaimError):
        _from_file(declared, path)
    return list(declared.files)


def load_text(text: str, path: Path = Path("<text>")) -> Claim:
    return _claim(Declarations(), document.read(files.normalise(text), str(path)), path, statements=True)


def load_expression(
    expression: str, grammar: str = "", letters: str = "", define: Mapping[str, str] | None = None
) -> Claim:
    """A claim whose one "statement" is any expression. None of the texts passes through YAML."""
    parts: dict[str, Any] = {"claim": expression, "grammar": grammar, "letters": letters, "define": define or ""}
    claim = _claim(Declarations(), document.of(parts, "expression"), Path("<expression>"), statements=False)
    if len(claim.statements) > 1:
        raise ClaimError("only one expression may stand here", claim.statements[1].place)
    return claim


def _claim(declared: Declarations, root_item: document.Item, path: Path, statements: bool) -> Claim:
    try:
        claim = _assemble(declared, declared.add(root_item, path), path)
    except RecursionError:
        raise ClaimError("a formula nests deeper than the limit", Place(str(path), 1, 1)) from None
    rules = [rule for grammar in claim.grammars.values() for rule in grammar.values()]
    for root in (*claim.statements, *claim.bindings, *claim.definitions.values(), *rules):
        _check_tree(root)
    for node in claim.reachable(*claim.statements):
        if isinstance(node, s.Derive | s.Gen) and node.grammar not in claim.grammars:
            raise ClaimError("D and Gen need a grammar", node.place, "add a line such as 'grammar: x -> xy, y -> xy'")
    for statement in claim.statements if statements else ():
        if isinstance(statement, s.Number | s.Letter | s.Binary | s.Negate | s.Derive | s.Gen | s.Substitute):
            raise ClaimError("this is a value, not a statement", statement.place, "compare it with something: a = b")
    return claim


def _assemble(declared: Declarations, found: dict[str, document.Item], path: Path) -> Claim:
    texts = document.formulas(found["claim"]) if "claim" in found else []
    if not texts:
        raise ClaimError(
            "the file has no 'claim', or an empty one",
            Place(str(path), 1, 1),
            "add one, or start the name of a file to include with '_'",
        )
    bindings, names = _bindings(declared, document.formulas(found["for"]) if "for" in found else [], texts)
    grammars, definitions = declared.grammars(names), declared.definitions(names)
    details: dict[str, Any] = {
        k: document.text(found[k]) for k in ("title", "source", "note", "position") if k in found
    }
    for key, choices in (("expect", keys.EXPECTATIONS), ("finding", keys.FINDINGS)):
        if key in found:
            details[key] = keys.choice(found[key], choices)
    if "series" in found:
        details["series"] = parse_head(document.formula(found["series"])).name
        if details["series"] not in declared.letters():
            raise ClaimError(f"'{details['series']}' is not a letter", found["series"].place, "add it to 'letters'")
    if "corrects" in found:
        name = Snippet.of(document.text(found["corrects"]))
        corrected = files.beside(path, name.text, found["corrects"].place)
        try:
            details["corrects"] = named.claim_file(corrected, name)
        except ClaimError as error:
            declared.warnings.append(f"{found['corrects'].place}: 'corrects' is ignored: {error.cause}")
    quoter = declared.quoter
    read = [(x, quoter.tex(text)) for text in texts for x in parse_several(quoter.formula(text, names), names)]
    declared.warnings += [x for source in (quoter.paper.sources if quoter.paper else ()) for x in source.warnings]
    return Claim(
        path,
        tuple(statement for statement, _ in read),
        names,
        bindings,
        definitions,
        grammars,
        declared.letters(),
        premises=tuple(named.claim_file(*premise) for premise in references(found.get("from"), path)),
        labels=_labels(found["labels"], names) if "labels" in found else {},
        limits=_limits(found["limits"]) if "limits" in found else {},
        files=declared.files,
        warnings=tuple(declared.warnings),
        pasted=tuple(tex for _, tex in read),
        manuscript=quoter.excerpt(),
        **details,
    )


def _bindings(
    declared: Declarations, given: list[Snippet], claims: list[Snippet]
) -> tuple[tuple[s.Clause, ...], Names]:
    """Those of `for`, and then those of a condition that every statement has, on names that are not declared."""
    names, formula = declared.names(), declared.quoter.formula
    given = [formula(text, names) for text in given]
    bound = with_given(names, *parse_bindings(given, names))
    first, *others = [each for text in claims for each in binding_conditions(formula(text, bound), bound)] or [[]]
    if first and all([x.text for x in other] == [x.text for x in first] for other in others):
        given.append(together(first))
        bound = with_given(names, *parse_bindings(given, names))
    informed = declared.informed(bound)
    names = names.declaring({name: x for name, x in informed.meanings.items() if x.role is not Role.GIVEN})
    bindings = parse_bindings(given, names)
    return bindings, with_given(names, *bindings)


def _limits(item: document.Item) -> dict[str, Any]:
    found = keys.keyed(item, ("depth", *LEAST), "max_n: 10")
    return {k: keys.choice(v, DEPTHS) if k == "depth" else keys.whole_number(v, LEAST[k]) for k, v in found.items()}


def _labels(item: document.Item, names: Names) -> dict[str, str]:
    found = keys.keyed(item, keys.LABELLED, "vertices: label")
    for value in found.values():
        meaning = names.get(document.text(value))
        if not meaning or meaning.role is not Role.DEFINITION or 2 not in (meaning.arities or ()):
            raise ClaimError("a label is a function, under 'define', of an object and a place in it", value.place)
    return {where: document.text(value) for where, value in found.items()}


def _check_tree(root: s.Node) -> None:
    pending: list[tuple[s.Node, int, bool]] = [(root, 0, False)]
    while pending:
        node, depth, may_be_infinite = pending.pop()
        if depth > MAX_TREE_DEPTH:
            cause = f"a formula is deeper than the limit of {MAX_TREE_DEPTH} operations"
            raise ClaimError(cause, node.place or root.place, "name its parts under 'define'")
        if isinstance(node, s.Infinity) and not may_be_infinite:
            raise ClaimError("'inf' can only be the upper end of a range", node.place)
        pending += [(child, depth + 1, isinstance(node, s.Range) and child is node.high) for child in s.children(node)]
