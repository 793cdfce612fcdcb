"""What a reader is shown of a claim besides its verdict: the first rows of values, and its objects as pictures."""

import contextlib
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from verify.algebra.operations import is_formula
from verify.algebra.rational import Rational, from_monomials
from verify.algebra.series import Series
from verify.audit.result import Row
from verify.bijections import phi
from verify.blocks.strategy import BlockStrategy
from verify.errors import ClaimError, Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Witness
from verify.evaluation.scope import Scope, assignments_text
from verify.language import syntax
from verify.language.parser import parse
from verify.language.printing import as_text
from verify.language.snippet import Snippet
from verify.library import names as library_names
from verify.library.values import Endless, Value, brief, elements, value_text
from verify.objects.values import Tree, Word
from verify.spec.claim import Claim
from verify.spec.limits import Limits
from verify.spec.meaning import used_definitions

ROWS = 6
TERMS = 10
LARGEST_PICTURE = 24
LIMITS = Limits(order=ROWS, objects=130, work=1_000_000, steps=30_000)


def witness_values(examiner: Examiner, witness: Witness) -> dict[str, Value]:
    """The witness's text, read back."""
    names = library_names().declaring(
        {x: meaning for x in examiner.claim.letters if (meaning := examiner.claim.names.get(x))}
    )
    return {
        name: examiner.evaluator.value(parse(Snippet.of(text), names), Scope()) for name, text in witness.given.items()
    }


def _cases(examiner: Examiner, depth: int, scope: Scope) -> Iterator[Scope]:
    if depth == len(examiner.claim.bindings):
        yield scope
        return
    clause = examiner.claim.bindings[depth]
    domain = examiner.evaluator.value(clause.domain, scope)
    for value in range(domain.low, domain.low + ROWS + 2) if isinstance(domain, Endless) else elements(domain):
        examiner.evaluator.spend(100)
        if examiner.evaluator.truth(clause.condition, inner := scope.bind(clause.name, value, given=True)):
            yield from _cases(examiner, depth + 1, inner)


def _terms(value: Value) -> list[str]:
    if type(value) is not Rational or not value.is_laurent():
        return [brief(value, 300)]
    return [repr(c * from_monomials(powers, {tuple(powers.values()): 1})) for powers, c in value.monomials()]


def _row(at: str, left: Value, right: Value, marking: bool = True) -> Row:
    sides = _terms(left), _terms(right)
    shown = []
    for own, other in (sides, sides[::-1]):
        marked = [(term, marking and left != right and term not in other) for term in own]
        first = (
            max(0, next((at for at, (_, differs) in enumerate(marked) if differs), 0) - TERMS // 2)
            if len(marked) > TERMS
            else 0
        )
        shown.append(
            (
                *[("...", False)] * (first > 0),
                *marked[first : first + TERMS],
                *[("...", False)] * (len(marked) > first + TERMS),
            )
        )
    return Row(at, *shown)


def _conclusion(statement: syntax.Node) -> syntax.Node:
    while isinstance(statement, syntax.Logic) and statement.operator == "implies":
        statement = statement.right
    return statement


def _rows_of(examiner: Examiner, statement: syntax.Node, scope: Scope) -> Iterator[Row]:
    evaluator, at = examiner.evaluator, assignments_text(scope.given)
    judgement = examiner.judge(statement, scope.given, ROWS)
    scope = scope._replace(letter=examiner.letter_of(statement))
    statement = _conclusion(statement)
    if judgement.failure and not judgement.letter:
        yield _row(at, judgement.failure.left, judgement.failure.right)
    elif judgement.tried and isinstance(statement, syntax.Compare):
        values = [evaluator.value(operand, scope) for operand in statement.operands]
        if not (judgement.letter and all(map(is_formula, values))):
            if not any(type(value) is Series for value in values):
                yield _row(at, values[0], values[1], marking=False)
            return
        first, *others = (evaluator.algebra.expand(value, judgement.letter) for value in values)
        start = min(side.start for side in (first, *others))
        for power in range(start, start + ROWS):
            right = next((side[power] for side in others if side[power] != first[power]), first[power])
            yield _row(f"{at}, " * bool(at) + f"{judgement.letter}^{power}", first[power], right)


def rows(claim: Claim, witness: Witness | None) -> tuple[Row, ...]:
    """For the statement that fails, or else the first. A witness beyond these rows is added at the end."""
    examiner, found = Examiner(claim, LIMITS, BlockStrategy(LIMITS)), list[Row]()
    statement = claim.statements[witness.statement if witness else 0]
    # Of a statement that holds, only a comparison has sides to show.
    cases = _cases(examiner, 0, Scope()) if witness or isinstance(_conclusion(statement), syntax.Compare) else ()
    with contextlib.suppress(ClaimError, Undecided):
        found.extend(islice((row for scope in cases for row in _rows_of(examiner, statement, scope)), ROWS))
    if witness and not any(row.differs for row in found):
        found.append(Row(witness.where(), ((witness.left[:300], True),), ((witness.right[:300], True),)))
    return tuple(found)


def _picture(examiner: Examiner, caption: str, value: Value, scope: Scope) -> Iterator[dict[str, Any]]:
    def labels(where: str, places: range) -> list[str]:
        name = examiner.claim.labels.get(where)
        call = syntax.Call(name or "", (syntax.Number(0), syntax.Number(0)))
        return (
            [value_text(examiner.evaluator.calls.value(call, (value, place), scope)) for place in places]
            if name
            else []
        )

    if type(value) is Tree and len(value.parents) <= LARGEST_PICTURE:
        vertices = labels("vertices", range(len(value.parents) + 1))
        yield {
            "kind": "tree",
            "caption": caption,
            "parents": list(value.parents),
            "positions": list(value.positions),
            "labels": vertices,
        }
    elif type(value) is Word and 0 < len(value.entries) <= LARGEST_PICTURE and max(map(abs, value.entries)) < 100:
        gaps, entries = (
            labels("gaps", range(len(value.entries) + 1)),
            labels("entries", range(1, len(value.entries) + 2)),
        )
        yield {"kind": "word", "caption": caption, "entries": list(value.entries), "gaps": gaps, "labels": entries}
    elif type(value) is frozenset and len(value) <= 6 and all(type(part) is Word for part in value):
        for part in elements(value):
            yield from _picture(examiner, f"a list of {caption}", part, scope)


def _steps(caption: str, permutation: Word) -> dict[str, Any]:
    steps = [
        {"i": step.i, "vertices": phi.members(step.bits[0]), "M": phi.members(step.bits[-1]) if k >= 2 else []}
        for k, step in enumerate(phi.steps(permutation), 1)
    ]
    return {
        "kind": "steps",
        "caption": f"the steps of Phi({caption})",
        "parents": list(phi.phi(permutation).parents),
        "steps": steps,
    }


def pictures(claim: Claim, witness: Witness | None) -> tuple[Mapping[str, Any], ...]:
    """The words and trees in the file or the witness, and the steps of Phi where a fixed one is followed."""
    examiner, found = Examiner(claim, LIMITS), list[dict[str, Any]]()
    with contextlib.suppress(ClaimError, Undecided):
        given = witness_values(examiner, witness) if witness else {}
        for name, value in given.items():
            found += _picture(examiner, f"the witness {name}", value, Scope(given))
    named = [syntax.Call(d.name) for d in used_definitions(claim, *claim.statements) if not d.cases[0].patterns]
    followed = [
        x.arguments[0]
        for x in claim.reachable(*claim.statements)
        if isinstance(x, syntax.Apply) and x.name == "phi_step"
    ]
    for node in (node for node in dict.fromkeys([*named, *followed]) if not node.free and not claim.given_in(node)):
        with contextlib.suppress(ClaimError, Undecided):
            value = examiner.evaluator.value(node, Scope())
            found += _picture(examiner, as_text(node), value, Scope())
            if node in followed and type(value) is Word and value.is_permutation() and 0 < len(value.entries) <= 9:
                found.append(_steps(as_text(node), value))
    return tuple(found[:12])
