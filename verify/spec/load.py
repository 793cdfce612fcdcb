"""Reads a claim file. Nothing in the file is ever run or imported."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from verify.errors import ClaimError, Place, TwoReadings
from verify.language import syntax
from verify.language.names import Names, Role
from verify.language.notation.equations import binding_conditions
from verify.language.parser import parse_bindings, parse_head, parse_several, together
from verify.language.snippet import Snippet
from verify.language.sorts import with_given
from verify.spec import document, files, keys, named
from verify.spec.claim import Claim, Guesses
from verify.spec.declarations import Declarations, references
from verify.spec.limits import DEPTHS, LEAST
from verify.spec.manuscript.excerpt import Excerpt, meant_by

MAX_TREE_DEPTH = 250
TEXTS = ("title", "source", "note", "position", "imported")


def load(path: Path) -> Claim:
    return _leniently(lambda declared: _from_file(declared, path))


def _from_file(declared: Declarations, path: Path) -> Claim:
    return _claim(declared, document.read(declared.read(path, str), str(path)), path, statements=True)


def _leniently(read: Callable[[Declarations], Claim]) -> Claim:
    """The claim, if need be with the usual reading of what is ambiguous, and with a warning of that."""
    try:
        return read(Declarations())
    except TwoReadings as ambiguity:
        claim = read(Declarations(lenient=True))
        warning = f"{ambiguity.place}: {ambiguity.cause.rstrip('?')}; 'verify show' prints the reading that was taken"
        return replace(claim, ambiguity=str(ambiguity), warnings=(*claim.warnings, warning))


@dataclass(frozen=True)
class Traces:
    """Where a claim points in its manuscript, which can be told even if it is faulty."""

    manuscript: Excerpt | None
    imported: str
    stated: list[str]
    """Its statements, as they are written."""
    declared: list[str]
    """Likewise its definitions and grammars."""


def traces(path: Path) -> Traces:
    """No formula is parsed."""
    declared, imported, stated = Declarations(lenient=True), "", []
    with contextlib.suppress(ClaimError, RecursionError):
        found = declared.add(document.read(declared.read(path, str), str(path)), path)
        imported = document.text(found["imported"]) if "imported" in found else ""
        stated = document.formulas(found["claim"]) if "claim" in found else []
    return Traces(declared.quoter.excerpt(), imported, [text.text for text in stated], declared.written)


def files_of(path: Path) -> tuple[list[Path], Excerpt | None]:
    """What was read of a faulty claim: its file, includes and data, as far as each was what it was named for."""
    declared = Declarations(lenient=True)
    with contextlib.suppress(ClaimError):
        _from_file(declared, path)
    return list(declared.files), declared.quoter.excerpt()


def declarations_in(path: Path) -> Declarations:
    """Those of a file and its includes, as far as they can be read."""
    declared = Declarations()
    with contextlib.suppress(ClaimError):
        declared.add(document.read(declared.read(path, str), str(path)), path)
    return declared


def load_text(text: str, path: Path = Path("<text>")) -> Claim:
    root = document.read(files.normalise(text), str(path))
    return _leniently(lambda declared: _claim(declared, root, path, statements=True))


def load_expression(
    expression: str,
    grammar: str = "",
    letters: str = "",
    define: Mapping[str, str] | None = None,
    include: Sequence[Path] = (),
) -> Claim:
    """A claim whose one "statement" is any expression. None of the texts passes through YAML."""
    parts: dict[str, Any] = {"claim": expression, "grammar": grammar, "letters": letters, "define": define or ""}
    declared, path = Declarations(), Path("<expression>")
    for shared in include:
        name = Snippet.of(str(shared), "<include>")
        declared.include(files.beside(path, name.text, name.place()), name)
    claim = _claim(declared, document.of(parts, "expression"), path, statements=False, drafts=bool(include))
    if len(claim.statements) > 1:
        raise ClaimError("only one expression may stand here", claim.statements[1].place)
    return claim


def _claim(
    declared: Declarations, root_item: document.Item, path: Path, statements: bool, drafts: bool = False
) -> Claim:
    try:
        claim = _finished(declared, declared.add(root_item, path), path, drafts)
    except RecursionError:
        raise ClaimError("a formula nests deeper than the limit", Place(str(path), 1, 1)) from None
    rules = [rule for grammar in claim.grammars.values() for rule in grammar.values()]
    for root in (*claim.statements, *claim.bindings, *claim.definitions.values(), *rules):
        _check_tree(root)
    for node in claim.reachable(*claim.statements):
        if isinstance(node, syntax.Derive | syntax.Gen) and node.grammar not in claim.grammars:
            raise ClaimError("D and Gen need a grammar", node.place, "add a line such as 'grammar: x -> xy, y -> xy'")
    for statement in claim.statements if statements else ():
        if isinstance(
            statement,
            syntax.Number
            | syntax.Letter
            | syntax.Binary
            | syntax.Negate
            | syntax.Derive
            | syntax.Gen
            | syntax.Substitute,
        ):
            raise ClaimError("this is a value, not a statement", statement.place, "compare it with something: a = b")
    return claim


def _finished(declared: Declarations, found: dict[str, document.Item], path: Path, drafts: bool) -> Claim:
    """A claim may do without a symbol that it `needs`, unless its name would be read as something else."""
    missing = [name for name in _names(found.get("needs")) if not declared.declares(name)]
    drafts = drafts or "imported" in found or "needs" in found
    if not missing:
        return _assemble(declared, found, path, drafts)
    try:
        claim = _assemble(declared, found, path, drafts)
        if not any(len(name) == 1 or not name.isalpha() or any(claim.names.splits(name)) for name in missing):
            return claim
    except TwoReadings:
        raise
    except ClaimError:
        pass
    texts, quoter = document.formulas(found["claim"]) if "claim" in found else [], declared.quoter
    for text in texts:
        quoter.formula(text, Names({}))
    statement = syntax.Apply("undefined", (), place=found["needs"].place)
    pasted, manuscript = tuple(map(quoter.tex, texts)), quoter.excerpt()
    details: dict[str, Any] = {"files": declared.files, "pasted": pasted, "manuscript": manuscript, **_about(found)}
    return Claim(path, (statement,), declared.names(), needs=tuple(missing), **details)


def _about(found: Mapping[str, document.Item]) -> dict[str, Any]:
    details = {key: document.text(found[key]) for key in TEXTS if key in found}
    choices = {"expect": keys.EXPECTATIONS, "finding": keys.FINDINGS}
    return details | {key: keys.choice(found[key], each) for key, each in choices.items() if key in found}


def _names(item: document.Item | None) -> list[str]:
    return [name.text for listed in (document.formulas(item) if item else ()) for name in listed.split()]


def _guesses(item: document.Item, bindings: Sequence[syntax.Clause]) -> Guesses:
    found = keys.keyed(item, ("range", "reading"), "range: n")
    bound = [name for name in _names(found.get("range")) if any(clause.name == name for clause in bindings)]
    return Guesses(tuple(bound), document.text(found["reading"]) if "reading" in found else "")


def _assemble(declared: Declarations, found: dict[str, document.Item], path: Path, drafts: bool) -> Claim:
    texts = document.formulas(found["claim"]) if "claim" in found else []
    if not texts:
        raise ClaimError(
            "the file has no 'claim', or an empty one",
            Place(str(path), 1, 1),
            "add one, or start the name of a file to include with '_'",
        )
    bindings, names = _bindings(declared, document.formulas(found["for"]) if "for" in found else [], texts)
    grammars, definitions = declared.grammars(names), declared.definitions(names, drafts)
    details = _about(found)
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
    read = [(x, text) for text in texts for x in parse_several(quoter.formula(text, names), names)]
    if "imported" in found:
        gone = (text for text in texts if quoter.paper and not meant_by(quoter.paper, text.text))
        advice = "this is no display of the manuscript; if the paper has changed, import it again"
        declared.warnings += [f"{text.place()}: {advice}" for text in gone]
    declared.warnings += [x for source in (quoter.paper.sources if quoter.paper else ()) for x in source.warnings]
    claim = Claim(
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
        pasted=tuple(quoter.tex(text) for _, text in read),
        lines=tuple((x.place if x.place and x.place.path == text.path else text.place()).line for x, text in read),
        guesses=_guesses(found["guessed"], bindings) if "guessed" in found else Guesses(),
        manuscript=quoter.excerpt(),
        **details,
    )
    # Each call is met before its definition is looked up.
    for node in claim.reachable(*claim.statements, *bindings) if declared.unread else ():
        if isinstance(node, syntax.Call) and node.key in declared.unread:
            raise declared.unread[node.key]
    return claim


def _bindings(
    declared: Declarations, given: list[Snippet], claims: list[Snippet]
) -> tuple[tuple[syntax.Clause, ...], Names]:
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


def _check_tree(root: syntax.Node) -> None:
    pending: list[tuple[syntax.Node, int, bool]] = [(root, 0, False)]
    while pending:
        node, depth, may_be_infinite = pending.pop()
        if depth > MAX_TREE_DEPTH:
            cause = f"a formula is deeper than the limit of {MAX_TREE_DEPTH} operations"
            raise ClaimError(cause, node.place or root.place, "name its parts under 'define'")
        if isinstance(node, syntax.Infinity) and not may_be_infinite:
            raise ClaimError("'inf' can only be the upper end of a range", node.place)
        pending += [
            (child, depth + 1, isinstance(node, syntax.Range) and child is node.high) for child in syntax.children(node)
        ]
