"""Re-checks a report against its own copy of the claims: certificates by the kernel, witnesses by evaluation."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from verify import kernel
from verify.audit import processes
from verify.audit.engine import cores
from verify.audit.exhibits import witness_values
from verify.audit.result import Result, Verdict
from verify.audit.ways import preload
from verify.blocks.strategy import BlockStrategy
from verify.errors import ClaimError, Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.outcome import Status, Witness
from verify.evaluation.sweep import Sweep
from verify.report import stored
from verify.runners.series import DecompositionStrategy
from verify.spec import meaning
from verify.spec.claim import Claim
from verify.spec.limits import DEPTHS
from verify.spec.load import load
from verify.version import __version__

LIMITS = DEPTHS["deep"]


@dataclass(frozen=True)
class Finding:
    """`state` is "confirmed", "failed", or the verdict that only a new run can confirm."""

    name: str
    state: str
    detail: str = ""

    @property
    def failed(self) -> bool:
        return self.state == "failed"


def _unchanged(folder: Path, name: str, digest: str) -> None:
    path = stored.inside(folder, name)
    kernel.require(path.is_file(), f"{name} is missing")
    kernel.require(stored.sha256(path.read_bytes()) == digest, f"{name} was edited")


def _proved(folder: Path, entry: dict[str, Any], claim: Claim, listed: dict[str, str]) -> str:
    from verify.prover import proofs

    sweep = Sweep(Examiner(claim, LIMITS, BlockStrategy(LIMITS)), 1, wanted=1)
    if not (name := entry["certificate"]):
        finite = not any(clause.endless for clause in claim.bindings)
        kernel.require(
            finite and sweep.run().status is Status.PASSED and sweep.complete,
            "it is called proved, but has no certificate",
        )
        return "evaluated in full"
    kernel.require(stored.inside(folder, name).is_file(), f"{name} is missing")
    proofs.accept(json.loads(stored.inside(folder, name).read_bytes()), claim, proofs.translate(claim))
    _unchanged(folder, name, listed[name])
    kernel.require(sweep.run().status is Status.PASSED, "its first cases do not hold, or are vacuous")
    return "certificate"


def _refuted(witness: Witness | None, claim: Claim) -> str:
    if witness is None:
        raise kernel.Rejected("it is called refuted, but has no witness")
    limits = replace(LIMITS, order=max(LIMITS.order, witness.power))
    sweep = Sweep(Examiner(claim, limits, DecompositionStrategy(limits)), witness.power)
    found = sweep.replay(witness_values(sweep.examiner, witness), witness.statement)
    kernel.require(found, "the claim does not fail at its witness")
    kernel.require(found == witness, "the sides at its witness are not those in the report")
    return "witness"


def _replayed(folder: Path, entry: dict[str, Any], listed: dict[str, str]) -> Finding:
    result = Result.from_json(entry)
    for name, digest in entry["sha256"].items():
        _unchanged(folder, name, digest)
    evidence = ""
    if result.verdict is not Verdict.ERROR:
        claim = load(stored.inside(folder, result.path))
        kernel.require(
            all(path.is_relative_to(folder.resolve()) for path in claim.files),
            "it includes a file from outside the report",
        )
        kernel.require(
            meaning.digest(claim) == result.digest and claim.expect == result.expect, "its file states another claim"
        )
        if result.verdict is Verdict.PROVED:
            evidence = _proved(folder, entry, claim, listed)
        elif result.verdict is Verdict.REFUTED:
            evidence = _refuted(result.witness, claim)
    kernel.require(entry["seal"] == stored.seal(entry), "its verdict or its entry in report.json was edited")
    return Finding(result.id, "confirmed", evidence) if evidence else Finding(result.id, result.verdict)


def _work(send: processes.Send, folder: Path, entry: dict[str, Any], listed: dict[str, str]) -> None:
    try:
        send(_replayed(folder, entry, listed))
    except (kernel.Rejected, ClaimError, Undecided) as reason:
        send(Finding(entry["id"], "failed", str(reason)))
    except Exception as fault:
        send(Finding(entry["id"], "failed", f"its entry or certificate is damaged ({fault!r})"))


def replay(folder: Path) -> list[Finding]:
    report = stored.read(folder)
    folder = folder if folder.is_dir() else folder.parent
    entries, listed = report["claims"], report.get("files")
    if not entries or not isinstance(listed, dict):
        raise ClaimError(f"{folder / stored.NAME} lists no claims or no files")
    preload()
    found = [Finding(entry["id"], "failed", "its replay crashed or ran out of time") for entry in entries]
    tasks = (
        processes.Task(at, LIMITS.timeout, _work, (folder, entry, listed), LIMITS.memory)
        for at, entry in enumerate(entries)
    )
    for at, message in processes.run(tasks, cores()):
        if isinstance(message, Finding):
            found[int(str(at))] = message
    own = {name for entry in entries for name in (*entry.get("sha256", ()), entry.get("certificate"))}
    for name in sorted(listed.keys() - own):
        try:
            _unchanged(folder, name, listed[name])
        except kernel.Rejected as reason:
            found.append(Finding(name, "failed", str(reason)))
    counted = {verdict: n for verdict, n in report.get("counts", {}).items() if n}
    if counted != {
        entry["verdict"]: sum(other["verdict"] == entry["verdict"] for other in entries) for entry in entries
    }:
        found.append(Finding(stored.NAME, "failed", "its counts are not those of its claims"))
    if any(each.failed for each in found) and (made_by := report.get("product", {}).get("version")) != __version__:
        found.append(Finding(stored.NAME, "failed", f"it was made by verify {made_by}, and this is {__version__}"))
    return found


def summary(findings: Sequence[Finding]) -> list[str]:
    def names(state: str, detail: str = "") -> list[str]:
        return [each.name for each in findings if (each.state, each.detail) == (state, detail)]

    lines = [
        f"Certificates that the kernel accepts for a fresh translation: {len(names('confirmed', 'certificate'))}",
        f"Finite claims evaluated again in full: {len(names('confirmed', 'evaluated in full'))}",
        f"Witnesses evaluated again: {len(names('confirmed', 'witness'))}",
    ]
    for verdict in (Verdict.CHECKED, Verdict.INCONCLUSIVE, Verdict.ERROR):
        if left := names(verdict):
            lines += [
                f"Not replayed: {len(left)} with the verdict '{verdict}', which only a new run can confirm:",
                *(f"    {x}" for x in left),
            ]
    failures = [f"FAILED {each.name}: {each.detail}" for each in findings if each.failed]
    return lines + (failures or ["The replay succeeded."])
