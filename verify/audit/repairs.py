"""After a refutation, the small edits that make the claim hold."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from verify.algebra import radical, rational
from verify.algebra.operations import is_formula
from verify.audit import edits
from verify.audit.confirmation import ConfirmingStrategy, Disagreement
from verify.audit.edits import Edit
from verify.audit.exhibits import witness_values
from verify.audit.result import Repair, Verdict
from verify.audit.verdicts import rule
from verify.audit.ways import run_way
from verify.blocks.shards import Workers
from verify.blocks.strategy import BlockStrategy
from verify.errors import ClaimError, Undecided
from verify.evaluation.examiner import Examiner, Failure
from verify.evaluation.outcome import Status, Witness
from verify.evaluation.scope import Scope
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.language.parser import parse
from verify.language.printing import as_text, head_text
from verify.language.snippet import Snippet
from verify.library.values import Value, as_exact, contains, value_text
from verify.spec.claim import Claim
from verify.spec.limits import DEPTHS, Limits
from verify.spec.meaning import meaning, used_definitions

MAX_CANDIDATES = 600
MAX_EXAMINED = 6
MAX_REPAIRS = 4
_UNKNOWN = "the first value"
"""A letter that no claim can declare."""
SCREENING = Limits(order=7, objects=130, work=2_000_000, steps=60_000)


def survives_screening(claim: Claim) -> bool:
    examiner = Examiner(claim, SCREENING, BlockStrategy(SCREENING))
    return Sweep(examiner, SCREENING.order).run().status is Status.PASSED


def verdict_of(claim: Claim, limits: Limits, workers: Workers | None = None) -> Verdict:
    """On the claim's own merits. The ways stop at the first that settles it."""
    claim, limits, ways = replace(claim, premises=()), replace(limits, max_n=None), {}
    for way in ("symbolic", "series", "exhaustive", "fuzz"):
        ways[way] = run_way(way, claim, limits, workers, refuting=False)
        if "suspect" in ways[way].figures:
            return Verdict.INCONCLUSIVE
        if ways[way].status in (Status.PROVED, Status.REFUTED, Status.ERROR):
            break
    return rule(ways).verdict


def search(claim: Claim, witness: Witness, limits: Limits, workers: Workers | None = None) -> tuple[Repair, ...]:
    at = witness.statement
    candidates = chain(
        _first_values(claim, witness),
        sorted(edits.of_statement(claim, at), key=lambda edit: len(edit.text)),
        _factors(claim, witness),
        edits.swaps(claim, at),
        edits.of_bindings(claim),
        edits.of_definitions(claim, at),
    )
    found: list[Repair] = []
    examined: set[str] = set()
    narrowed: set[str] = set()
    seen: set[object] = set()
    for edit in islice(candidates, MAX_CANDIDATES):
        if len(found) >= MAX_REPAIRS or len(examined) >= MAX_EXAMINED:
            break
        if (
            (said := tuple(meaning(edit.claim))) in seen
            or edit.kind in narrowed
            or _says_nothing(edit.claim.statements[at])
        ):
            continue
        seen.add(said)
        mended = _holds_at(Examiner(edit.claim, SCREENING), witness)
        if mended is not False and survives_screening(edit.claim):
            examined.add(edit.text)
            if not (mended or _holds_at(_thorough(edit.claim, witness, limits), witness)):
                continue
            if _fails_soon_after(edit.claim, witness, limits):
                continue
            if (verdict := verdict_of(edit.claim, limits, workers)) in (Verdict.PROVED, Verdict.CHECKED):
                found.append(Repair(edit.text, verdict))
                narrowed |= {edit.kind} if edit.kind.startswith("range of") else set()
    return tuple(found)


def _says_nothing(statement: syntax.Node) -> bool:
    return isinstance(statement, syntax.Compare) and len(set(statement.operands)) == 1


def _thorough(claim: Claim, witness: Witness, limits: Limits) -> Examiner:
    """It reaches about as far as the way that found the witness did, but always has a limit on work."""
    work = limits.work if limits.max_n is None else max(limits.work, DEPTHS["deep"].work)
    limits = replace(limits, max_n=None, work=work, order=max(limits.order, witness.power))
    return Examiner(claim, limits, ConfirmingStrategy(limits))


def _fails_soon_after(claim: Claim, witness: Witness, limits: Limits) -> bool:
    """A witness that only `max_n` brought within reach lies past all else that a repair is tried on."""
    sizes = [int(text) for text in witness.given.values() if text.isdecimal() and len(text) < 9]
    if limits.max_n is None or not sizes:
        return False
    outcome = run_way("exhaustive", claim, replace(limits, max_n=min(limits.max_n, sizes[0] + 1)))
    return outcome.status in (Status.REFUTED, Status.ERROR)


def _holds_at(examiner: Examiner, witness: Witness) -> bool | None:
    """Whether all the statements hold in the witness's case, or it is no case any more. None if that is not seen."""
    claim, evaluator = examiner.claim, examiner.evaluator
    try:
        values, scope = witness_values(examiner, witness), Scope()
        for clause in claim.bindings:
            if not contains(evaluator.value(clause.domain, scope), values[clause.name]):
                return True
            if not evaluator.truth(clause.condition, scope := scope.bind(clause.name, values[clause.name], True)):
                return True
        for statement in claim.statements:
            judgement = examiner.judge(statement, values, max(witness.power, 1))
            if judgement.failure:
                return False
            if judgement.order is not None and judgement.order < witness.power:
                return None
    except ClaimError:
        return False
    except (Undecided, Disagreement):
        return None
    return None if evaluator.assumption else True


def _failure(claim: Claim, witness: Witness) -> Failure | None:
    """How the claim fails in the witness's case, if that can be seen at little cost."""
    examiner = Examiner(claim, SCREENING)
    with contextlib.suppress(ClaimError, Undecided):
        return examiner.judge(
            claim.statements[witness.statement], witness_values(examiner, witness), witness.power
        ).failure
    return None


def _as_node(claim: Claim, value: Value) -> syntax.Node:
    return parse(Snippet.of(value_text(value)), claim.names)


def _first_values(claim: Claim, witness: Witness) -> Iterator[Edit]:
    """A first value is set to 0, 1 or a letter, or to what the witness's case asks for if it enters linearly."""
    statement = claim.statements[witness.statement]
    for definition in used_definitions(claim, statement):
        general = definition.cases[-1]
        special = [case for case in definition.cases[:20] if None in case.parameters and not case.condition]
        if not special and general.parameters and general.parameters[0] not in claim.letters:
            special = [
                syntax.Case((syntax.Number(n), *general.patterns[1:]), syntax.Number(0))
                for n in (0, 1)
                if syntax.Variable(general.parameters[0] or "") in general.body.free
            ]
        for case in special:

            def changed(
                body: syntax.Node, case: syntax.Case = case, definition: syntax.Definition = definition
            ) -> Claim:
                cases = [replace(each, body=body) if each is case else each for each in definition.cases]
                added = [] if any(each is case for each in definition.cases) else [replace(case, body=body)]
                return edits.with_cases(claim, definition, (*added, *cases))

            bodies: list[syntax.Node] = [
                syntax.Number(0),
                syntax.Number(1),
                *map(syntax.Letter, edits.used_letters(claim, statement)),
            ]
            with contextlib.suppress(ClaimError, Undecided):
                failure = _failure(changed(syntax.Letter(_UNKNOWN)), witness)
                if failure and is_formula(failure.left):
                    gap = as_exact(failure.left) - as_exact(failure.right)
                    slope = radical.derivative(gap, _UNKNOWN)
                    if slope != 0 and _UNKNOWN not in radical.letters(slope):
                        bodies.insert(0, _as_node(claim, rational.letter(_UNKNOWN) - rational.divide(gap, slope)))
            for body in bodies:
                yield Edit("first value", f"with {head_text(definition.name, case)} = {as_text(body)}", changed(body))


def _factors(claim: Claim, witness: Witness) -> Iterator[Edit]:
    """The right side times the ratio of the sides at the witness, or times a sign that alternates."""
    statement, failure = claim.statements[witness.statement], _failure(claim, witness)
    if not isinstance(statement, syntax.Compare) or not failure or not is_formula(failure.left):
        return
    signs = [edits.shifted(n, by) for n in edits.given_integers(claim) for by in (0, 1)]
    factors: list[syntax.Node] = [syntax.Binary("^", syntax.integer(-1), exponent) for exponent in signs]
    if (
        failure.left != 0
        and failure.right != 0
        and radical.size(ratio := rational.divide(failure.left, failure.right)) <= 3
    ):
        with contextlib.suppress(ClaimError):
            factors.insert(0, _as_node(claim, ratio))
    for factor in factors:
        scaled = replace(
            statement, operands=(*statement.operands[:-1], syntax.Binary("*", factor, statement.operands[-1]))
        )
        yield Edit(
            "factor",
            f"with the right side multiplied by {as_text(factor)}",
            edits.with_statement(claim, witness.statement, scaled),
        )
