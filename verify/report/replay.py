"""Re-checks a report: the evidence for each verdict, and that its parts agree with each other."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from verify import kernel
from verify.audit import processes
from verify.audit.engine import cores
from verify.audit.result import Verdict
from verify.errors import ClaimError, Undecided
from verify.report import coherence, journal, stored
from verify.report.evidence import LIMITS, Evidence, replayed, unchanged
from verify.report.text import one_line
from verify.version import __version__


@dataclass(frozen=True)
class Finding:
    """`state` is "confirmed", "failed", "unaudited", "other release", or a verdict that only a new run can confirm."""

    name: str
    state: str
    detail: str = ""

    @property
    def failed(self) -> bool:
        return self.state == "failed"


def _entry(send: processes.Send, folder: Path, entry: Mapping[str, Any], report: Mapping[str, Any]) -> None:
    try:
        evidence = replayed(folder, entry, report)
        send([Finding(entry["id"], "confirmed", evidence) if evidence else Finding(entry["id"], entry["verdict"])])
    except (kernel.Rejected, ClaimError, Undecided) as reason:
        send([Finding(entry["id"], "failed", str(reason))])
    except Exception as fault:
        send([Finding(entry["id"], "failed", f"its entry or certificate is damaged ({fault!r})")])


def _whole(send: processes.Send, folder: Path, report: Mapping[str, Any]) -> None:
    faults: list[coherence.Fault] = []
    found = []
    try:
        own = {name for entry in report["claims"] for name in (*entry["sha256"], entry["certificate"])}
        for name in sorted(report["files"].keys() - own):
            try:
                unchanged(folder, name, report["files"][name])
            except kernel.Rejected as reason:
                faults.append((name, str(reason)))
        faults += coherence.of_entries(report)
        named_only, left_out = coherence.unaudited(folder, report)
        found += [Finding(name, "unaudited") for name in named_only]
        faults += [(name, "this claim has no entry in report.json") for name in left_out]
        if (made_by := stored.made_by(report)) == __version__:
            faults += coherence.of_files(folder, report)
        else:
            found.append(Finding(stored.NAME, "other release", made_by))
            faults += coherence.of_verdicts_in_pages(folder, report)
    except Exception as fault:
        faults.append((stored.NAME, f"the pages cannot be derived from it ({type(fault).__name__}: {fault})"))
    send(found + [Finding(name, "failed", reason) for name, reason in dict(faults).items()])


def replay(where: Path) -> list[Finding]:
    folder = (where if where.is_dir() else where.parent).resolve()
    journal.settle(folder)
    report = stored.read(where)
    entries = report["claims"]
    if not entries or not isinstance(report.get("files"), dict):
        raise ClaimError(f"{folder / stored.NAME} lists no claims or no files")
    import verify.kernel.derivation  # noqa: F401  (once, for all the workers)

    heading = {**report, "claims": [], "verdicts": {entry["path"]: entry["verdict"] for entry in entries}}
    work: list[tuple[Callable[..., None], tuple[object, ...]]] = [(_entry, (folder, each, heading)) for each in entries]
    work.append((_whole, (folder, report)))
    names = [*(entry["id"] for entry in entries), stored.NAME]
    found = [[Finding(name, "failed", "its replay crashed, or ran out of time or memory")] for name in names]
    tasks = (processes.Task(at, LIMITS.timeout, *each, LIMITS.memory) for at, each in enumerate(work))
    for at, message in processes.run(tasks, cores()):
        if isinstance(message, list):
            found[int(str(at))] = message
    return [finding for findings in found for finding in findings]


def summary(findings: Sequence[Finding]) -> list[str]:
    def names(state: str, detail: str = "") -> list[str]:
        return [f"    {one_line(each.name)}" for each in findings if (each.state, each.detail) == (state, detail)]

    def count(evidence: Evidence) -> int:
        return len(names("confirmed", evidence))

    if made_by := next((one_line(each.detail) for each in findings if each.state == "other release"), None):
        lines = [
            f"This report was made by verify {made_by}, and this is {__version__}. Only derivations were relied on.",
            "Of its pages, only the verdicts and counts were compared. To get pages that can be replayed in full,",
            "run the command in its report.json.",
            f"Claims proved afresh by this release: {count(Evidence.AFRESH)}",
            *[f"Derivations that the kernel accepts: {count(Evidence.CERTIFICATE)}"]
            * bool(count(Evidence.CERTIFICATE)),
        ]
    else:
        lines = [
            f"Certificates that the kernel accepts for their claims: {count(Evidence.CERTIFICATE)}",
            f"Finite claims evaluated again in full: {count(Evidence.EVALUATION)}",
        ]
    lines.append(f"Witnesses evaluated again: {count(Evidence.WITNESS)}")
    for verdict in (Verdict.CHECKED, Verdict.INCONCLUSIVE, Verdict.ERROR):
        if left := names(verdict):
            lines += [
                f"Not replayed: {len(left)} with the verdict '{verdict}', which only a new run can confirm:",
                *left,
            ]
    if left := names("unaudited"):
        lines += [f"Not audited: {len(left)} that other claims name, and that have no verdict in this report:", *left]
    failures = [f"FAILED {one_line(each.name)}: {each.detail}" for each in findings if each.failed]
    return lines + (failures or ["The replay succeeded."])
