"""Re-checks one entry of a report against the report's own copy of its claim."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Any

import verify.certificates.format1 as format1
from verify import kernel
from verify.algebra.operations import Formula
from verify.audit import guesses
from verify.audit.confirmation import ConfirmingStrategy, derivation_of_sums
from verify.audit.exhibits import witness_values
from verify.audit.result import Result, Verdict
from verify.audit.verdicts import rule
from verify.audit.ways import in_running_order, run_way
from verify.decomposition.equations import as_claim, equation
from verify.decomposition.sums import Sums
from verify.errors import OutOfReach
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Status, Witness
from verify.evaluation.scope import Scope
from verify.evaluation.sweep import Sweep
from verify.language import syntax
from verify.language.statement import Statement
from verify.library.speed_ups import replaced
from verify.objects import Family
from verify.report import stored
from verify.runners import expansions
from verify.spec import meaning
from verify.spec.claim import Claim
from verify.spec.limits import DEPTHS, WAYS, Limits
from verify.spec.load import load
from verify.spec.statement import accept
from verify.version import __version__

LIMITS = DEPTHS["deep"]


class Evidence(StrEnum):
    CERTIFICATE = "certificate"
    EVALUATION = "evaluated in full"
    AFRESH = "proved afresh"
    WITNESS = "witness"


def _listing(limits: Limits) -> Limits:
    """Objects are listed as far as a standard run would confirm them, and beyond that sampled."""
    return replace(limits, objects=Limits().objects, steps=Limits().steps)


def _premises(folder: Path, claim: Claim) -> list[Claim]:
    kernel.require(
        all(path.resolve().is_relative_to(folder) for path in claim.premises), "a premise is not in the report"
    )
    return [load(path) for path in claim.premises]


def _proved(certificate: Any, claim: Claim, premises: Sequence[Claim]) -> Evidence:
    sweep = Sweep(Examiner(claim, LIMITS, strategy := ConfirmingStrategy(_listing(LIMITS))), 1, wanted=1)
    if certificate is None:
        finite = not any(clause.endless for clause in claim.bindings)
        kernel.require(
            finite and sweep.run().status is Status.PASSED and sweep.complete and not strategy.sums.tables,
            "it is called proved, but has no certificate",
        )
        return Evidence.EVALUATION
    accept(certificate, claim, premises)
    kernel.require(sweep.run().status is Status.PASSED, "its first cases do not hold, or are vacuous")
    expansions.require_same(certificate, sweep.examiner, premises)
    return Evidence.CERTIFICATE


def _proved_afresh(claim: Claim, limits: Limits, made_by: str) -> bool:
    """Whether the new proof rests on the claim's premises. An earlier release may have misread the claim."""
    ways = {}
    for way in in_running_order(WAYS):
        ways[way] = run_way(way, claim, limits)
        verdict, message, _ = rule(ways)
        if verdict in (Verdict.PROVED, Verdict.REFUTED) or (verdict is Verdict.CHECKED and ways[way].certificate):
            break
    if verdict is Verdict.REFUTED:
        raise kernel.Rejected(f"its proof by verify {made_by} is false: the claim is {message}")
    deduced = verdict is Verdict.CHECKED and bool(ways[way].certificate)
    kernel.require(
        verdict is Verdict.PROVED or deduced,
        f"verify {made_by} called it proved, but here its verdict is {verdict}: {message}",
    )
    return deduced


def _require_premises(folder: Path, claim: Claim, report: Mapping[str, Any]) -> None:
    """Each premise is called proved in the report, and so is replayed in its turn; or else it is proved here."""
    done: set[Path] = set()

    def visit(each: Claim, trail: tuple[Path, ...]) -> None:
        for premise in _premises(folder, each):
            kernel.require((path := premise.path.resolve()) not in trail, "its deduction is circular")
            if path not in done:
                verdict = report["verdicts"].get(path.relative_to(folder).as_posix())
                if verdict is None:
                    _proved_afresh(premise, Limits().changed(dict(premise.limits)), stored.made_by(report))
                kernel.require(verdict in (None, Verdict.PROVED), f"its premise {path.stem} is not proved")
                visit(premise, (*trail, path))
                done.add(path)

    visit(claim, (claim.path.resolve(),))


class _WithCertifiedSums(ConfirmingStrategy):
    """Decomposes just the sums that a certificate states, whatever the limits were under which it was made."""

    def __init__(self, limits: Limits, claim: Claim, certificate: Mapping[str, Any]) -> None:
        super().__init__(limits)
        stated = syntax.conjuncts(Statement.from_json(certificate["tree"]).assertions[0])
        self.sums = Sums(lambda table: replaced(equation(claim, table)) in stated)

    def total(self, evaluator: Evaluator, node: syntax.Comprehension, family: Family, scope: Scope) -> Formula | None:
        try:
            return self.sums.total(evaluator, node, family, scope)
        except OutOfReach:
            return None


def _refuted(witness: Witness | None, claim: Claim, certificate: Any) -> Evidence:
    if witness is None:
        raise kernel.Rejected("it is called refuted, but has no witness")
    limits = replace(LIMITS, order=max(LIMITS.order, witness.power))
    strategy = (
        _WithCertifiedSums(_listing(limits), claim, certificate)
        if certificate
        else ConfirmingStrategy(_listing(limits))
    )
    sweep = Sweep(Examiner(claim, limits, strategy), witness.power)
    found = sweep.replay(witness_values(sweep.examiner, witness), witness.statement)
    kernel.require(found, "the claim does not fail at its witness")
    kernel.require(found == witness, "the sides at its witness are not those in the report")
    if certificate:
        accept(certificate, as_claim(claim, strategy.sums.tables.values()))
    elif strategy.sums.tables:
        # Release 0.1.0 stored no derivation of such sums.
        derivation_of_sums(claim, strategy.sums.tables.values(), Limits())
    return Evidence.WITNESS


def _require_no_guess(witness: Witness | None, claim: Claim) -> None:
    """The audit withholds a refutation that rests on a guess, so a report that has one was edited."""
    kernel.require(not (claim.ambiguity or claim.guesses.reading), "its refutation rests on a guessed reading")
    if witness and claim.guesses.ranges:
        narrowing = guesses.narrowing(claim, witness)
        kernel.require(narrowing and guesses.keeps(narrowing, witness), "its refutation rests on a guessed range")


def unchanged(folder: Path, name: str, digest: str | None) -> None:
    path = stored.inside(folder, name)
    kernel.require(path.is_file(), f"{name} is missing")
    kernel.require(stored.sha256(path.read_bytes()) == digest, f"{name} was edited")


def _claim(folder: Path, result: Result, ours: bool) -> Claim:
    claim = load(stored.inside(folder, result.path))
    inside = all(path.is_relative_to(folder) for path in claim.files)
    kernel.require(inside, "it includes a file from outside the report")
    kernel.require(claim.expect == result.expect, "its file expects another verdict")
    if ours:
        kernel.require(meaning.digest(claim) == result.digest, "its file states another claim")
        said = [(each.title, each.source, each.finding) for each in (claim, result)]
        kernel.require(said[0] == said[1], "its file has another title, source or finding")
    return claim


def replayed(folder: Path, entry: Mapping[str, Any], report: Mapping[str, Any]) -> Evidence | None:
    """What confirms the entry's verdict, if anything can. Raises `kernel.Rejected` if the entry is at fault."""
    result, made_by = Result.from_json(entry), stored.made_by(report)
    ours, evidence = made_by == __version__, None
    for name, digest in entry["sha256"].items():
        unchanged(folder, name, digest)
    if result.verdict is Verdict.PROVED:
        claim, certificate = _claim(folder, result, ours), stored.certificate(folder, entry)
        deduced = bool(certificate and certificate.get("premises"))
        if ours or (certificate and certificate["format"] != format1.FORMAT):
            evidence = _proved(certificate, claim, _premises(folder, claim) if deduced else ())
            named = [certificate[key] for key in ("claim", "meaning")] if certificate and ours else None
            kernel.require(
                named in (None, [result.digest, meaning.meaning(claim)]), "its certificate names another claim"
            )
            basis = "derivation" if certificate else "evaluation"
            kernel.require(entry["basis"] == result.basis == basis, "its proof has another basis than it is said to")
        else:
            asked = {key: report["limits"][key] for key in ("depth", "order", "max_n") if report["limits"][key]}
            deduced, evidence = (
                _proved_afresh(claim, Limits().changed({**asked, **claim.limits}), made_by),
                Evidence.AFRESH,
            )
        if deduced:
            _require_premises(folder, claim, report)
    elif result.verdict is Verdict.REFUTED:
        evidence = _refuted(result.witness, claim := _claim(folder, result, ours), stored.certificate(folder, entry))
        _require_no_guess(result.witness, claim)
    elif result.verdict is not Verdict.ERROR and ours:
        _claim(folder, result, ours)
    if entry["certificate"]:
        unchanged(folder, entry["certificate"], report["files"].get(entry["certificate"]))
    fitting = entry["as_expected"] == result.as_expected and (evidence is Evidence.WITNESS or not result.witness)
    kernel.require(
        fitting and entry["seal"] == stored.seal(entry), "its verdict or its entry in report.json was edited"
    )
    return evidence
