"""Makes small wrong versions of a claim. One that still holds shows a part of the claim that says nothing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from verify.audit import edits, processes
from verify.audit.engine import Options, Watcher
from verify.audit.repairs import survives_screening
from verify.audit.ways import preload, run_way
from verify.errors import ClaimError
from verify.evaluation.outcome import Status
from verify.language import syntax
from verify.language.printing import as_text
from verify.spec.claim import Claim
from verify.spec.limits import DEPTHS
from verify.spec.load import load

MAX_MUTANTS = 60
"""For each statement."""
_KINDS = ("index", "sign", "constant", "letter", "function")


@dataclass(frozen=True)
class Mutation:
    tried: int = 0
    survivors: tuple[str, ...] = ()
    skipped: str = ""
    faulty: bool = False


def _mutants(claim: Claim, statement: syntax.Node) -> Iterator[tuple[str, syntax.Node]]:
    """Only conclusions are changed: a claim with a narrower hypothesis is rightly still true."""
    match statement:
        case syntax.Logic("implies", _, conclusion):
            yield from ((text, replace(statement, right=new)) for text, new in _mutants(claim, conclusion))
            return
        case syntax.Logic("and", left, right):
            yield from ((text, replace(statement, left=new)) for text, new in _mutants(claim, left))
            yield from ((text, replace(statement, right=new)) for text, new in _mutants(claim, right))
            return
        case syntax.Compare(operators, operands):
            for at, sign in enumerate(operators):
                if sign in ("<=", ">=", "<", ">"):
                    side, by = operands[at + 1], -1 if "<" in sign else 1
                    new = edits.shifted(side, by)
                    yield (
                        f"{as_text(new)} in place of the bound {as_text(side)}",
                        replace(statement, operands=(*operands[: at + 1], new, *operands[at + 2 :])),
                    )
            if "=" not in operators:
                yield "the statement negated", syntax.Not(statement)
                return
    yield "the statement negated", syntax.Not(statement)
    for change in edits.changes(statement, edits.given_integers(claim), edits.used_letters(claim, statement)):
        if change.kind in _KINDS:
            yield f"{as_text(change.new)} in place of {as_text(change.old)}", change.root


def _survives(mutant: Claim) -> bool:
    if not survives_screening(mutant):
        return False
    outcomes = (run_way(way, mutant, DEPTHS["quick"]) for way in ("series", "exhaustive", "fuzz"))
    return not any(outcome.status in (Status.REFUTED, Status.ERROR) for outcome in outcomes)


def mutate(claim: Claim) -> Mutation:
    if not _survives(replace(claim, premises=())):
        return Mutation(skipped="it is not seen to hold")
    tried, survivors = 0, []
    for number, statement in enumerate(claim.statements, 1):
        distinct = {new: text for text, new in _mutants(claim, statement)}
        where = f" in statement {number}" * (len(claim.statements) > 1)
        for new, text in islice(distinct.items(), MAX_MUTANTS):
            tried += 1
            if _survives(replace(claim, statements=(new,), premises=())):
                survivors.append(f"with {text}{where}")
    return Mutation(tried, tuple(survivors))


def _work(send: processes.Send, claim: Claim) -> None:
    send(mutate(claim))


def of_files(files: Mapping[str, Path], options: Options, watcher: Watcher) -> dict[str, Mutation]:
    found = dict.fromkeys(files, Mutation(skipped="it ran out of time, or crashed", faulty=True))
    tasks = []
    for name, path in files.items():
        try:
            claim = load(path)
            limits = options.limits_for(claim)
            tasks.append(processes.Task(name, limits.timeout, _work, (claim,), limits.memory))
        except ClaimError as error:
            found[name] = Mutation(skipped=str(error), faulty=True)
    preload()
    watcher.expecting(len(tasks))
    for key, message in processes.run(tasks, options.jobs):
        if isinstance(message, Mutation):
            found[str(key)] = message
        else:
            watcher.finished(str(key))
    return found
