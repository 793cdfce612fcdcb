"""Checks claim files: the one engine behind the command, the pytest plugin and the Python API."""

import contextlib
import os
import re
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from verify.audit import exhibits, guesses, processes, repairs
from verify.audit.processes import Ended, Pool, Send, Task
from verify.audit.result import Result, Verdict
from verify.audit.verdicts import rule
from verify.audit.ways import in_running_order, preload, run_way
from verify.blocks.shards import Workers
from verify.blocks.workers import forks
from verify.errors import ClaimError, Place, Undecided
from verify.evaluation.outcome import Outcome, Status
from verify.language.names import Names
from verify.language.printing import as_text
from verify.spec.claim import Claim
from verify.spec.limits import WAYS, Limits
from verify.spec.load import load
from verify.spec.meaning import digest

_KEPT = Workers(kept={}, groundwork={})
"""Filled only in a worker."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Options:
    limits: Mapping[str, Any] = field(default_factory=dict)
    """What the caller asked for. A number given here overrides a claim's own limits, and a depth does not."""
    ways: tuple[str, ...] = WAYS
    jobs: int = 1
    scheduler: str | None = None
    saved: Path | None = None
    repairs: bool = True
    exhibits: bool = True
    """Whether to work out the first rows and the pictures, which a bare list of verdicts does not show."""

    def limits_for(self, claim: Claim | None) -> Limits:
        depth = {key: value for key, value in self.limits.items() if key == "depth"}
        numbers = {key: value for key, value in self.limits.items() if key != "depth"}
        return Limits().changed({**depth, **(claim.limits if claim else {}), **numbers})


class Watcher:
    """Told how a run goes."""

    def expecting(self, claims: int) -> None:
        pass

    def finished(self, name: str) -> None:
        pass

    def shards(self, claim: str, family: str, done: int, total: int) -> None:
        pass


def _examine(send: Send, claim: Claim, limits: Limits, options: Options, premises: Mapping[Path, Claim]) -> None:
    """In the worker. Each piece is sent as soon as it is known, so that a time-out loses only the rest."""
    workers = replace(
        _KEPT,
        jobs=options.jobs,
        scheduler=options.scheduler,
        saved=options.saved,
        progress=lambda *state: send(("shards", state, 0)),
    )

    def timed(name: str, work: Callable[[], Any]) -> Any:
        start = time.perf_counter()
        send((name, value := work(), time.perf_counter() - start))
        return value

    ways = {
        way: timed(way, partial(run_way, way, claim, limits, workers, premises=premises))
        for way in in_running_order(options.ways)
    }
    verdict, _, witness = rule(ways)
    if claim.guesses.ranges and verdict in (Verdict.REFUTED, Verdict.ERROR):
        narrowing = guesses.narrowing(claim, witness)
        if narrowing and narrowing.claim is not claim:
            claim = narrowing.claim
            ways = {way: run_way(way, claim, limits, workers) for way in ways}
            verdict, _, witness = rule(ways)
        if narrowing:
            send(("narrowed", (narrowing.where, ways), 0))
    # What follows only adds to the account, so a fault in it must not cost the verdict.
    with contextlib.suppress(Exception):
        if verdict is not Verdict.ERROR and options.exhibits:
            timed("rows", lambda: exhibits.rows(claim, witness))
            timed("pictures", lambda: exhibits.pictures(claim, witness))
    with contextlib.suppress(Exception):
        if witness and options.repairs:
            timed("repairs", lambda: repairs.search(claim, witness, limits, _KEPT))


def _result(
    name: str, claim: Claim, options: Options, pieces: dict[str, Any], seconds: dict[str, float], trouble: str
) -> Result:
    limits = options.limits_for(claim)
    guards = {
        "timeout": f"time limit of {limits.timeout:g} s",
        "memory": f"memory limit of {limits.memory} MB, which 'memory' under 'limits' raises",
    }
    stopped = Outcome(Status.GAVE_UP, f"stopped by the {guards.get(trouble)}")
    crashed = Outcome(
        Status.ERROR, "the process that checked this claim crashed, perhaps for lack of memory", figures={"fault": True}
    )
    unasked = Outcome(Status.NOT_APPLICABLE, "this way was not asked for")
    missing = stopped if trouble in guards else crashed
    ways = {way: pieces.get(way, missing) if way in options.ways else unasked for way in WAYS}
    ruling = guesses.ruled(claim, {way: ways[way] for way in WAYS if way in options.ways}, pieces.get("narrowed"))
    verdict, message, witness, at = ruling.verdict, ruling.message, ruling.witness, ruling.statement
    ways |= ruling.ways
    place = claim.statements[at].place or Place(str(claim.path), 1, 1)
    if verdict is Verdict.ERROR and not re.match(r".*:\d+:\d+: ", message):
        message = f"{place}: {message}"
    if verdict in (Verdict.PROVED, Verdict.CHECKED) and stopped in ways.values() and stopped.detail not in message:
        message += f"; {', '.join(way for way in WAYS if ways[way] is stopped)} {stopped.detail}"
    ways = {way: replace(outcome, covered={}) for way, outcome in ways.items()}
    extras = {key: pieces.get(key, ()) for key in ("repairs", "rows", "pictures")}
    extras["warnings"] = claim.warnings
    extras["holds_only"] = ruling.holds_only
    if any(claim.pasted[at : at + 1]):
        extras |= {"pasted": claim.pasted[at], "reading": as_text(claim.statements[at])}
    if claim.manuscript and (file := Path(place.path)).resolve() in claim.manuscript.files:
        extras["printed_at"] = f"{file.name}:{place.line}"
    about = claim.expect, claim.title, claim.source, claim.finding, claim.lines[at] if claim.lines else place.line
    return Result(
        name, str(claim.path), verdict, message, *about, witness, ways, digest=digest(claim), seconds=seconds, **extras
    )


def _unfinished(name: str, claim: Claim) -> Result:
    message = f"it needs {'a definition' if len(claim.needs) == 1 else 'definitions'} of {', '.join(claim.needs)}"
    ways, place = dict.fromkeys(WAYS, Outcome(Status.NOT_APPLICABLE, message)), claim.statements[0].place
    about = claim.expect, claim.title, claim.source, claim.finding, place.line if place else 1
    result = Result(name, str(claim.path), Verdict.INCONCLUSIVE, message, *about, ways=ways, digest=digest(claim))
    return replace(result, pasted="".join(claim.pasted[:1]), needs=claim.needs)


def _invalid(name: str, path: Path, error: ClaimError, claim: Claim | None = None) -> Result:
    ways = dict.fromkeys(WAYS, Outcome(Status.NOT_APPLICABLE, "the file is invalid"))
    result = Result(name, str(path), Verdict.ERROR, str(error), line=error.place.line if error.place else 1, ways=ways)
    return replace(result, title=claim.title, source=claim.source, expect=claim.expect) if claim else result


def _gist(claim: Claim | ClaimError | None) -> object:
    """All that a result depends on. Definitions that the claim does not use are left out."""
    if not isinstance(claim, Claim):
        return str(claim)
    return digest(claim), replace(claim, names=Names({}), definitions={}, grammars={}, files={}, manuscript=None)


def _kinship(claim: Claim) -> int:
    """Claims about each object share most among themselves, and so do the others. Those with letters come between."""
    return 2 if claim.object_binding is None else 1 if claim.letters else 0


class Engine:
    """Remembers its results, so that a premise is checked once however many claims lean on it.

    Its workers end with each `check`, unless they are those of a `pool`, which the caller then closes.
    """

    def __init__(self, options: Options, watcher: Watcher | None = None, pool: Pool | None = None) -> None:
        self.options, self._pool = options, pool
        self.watcher = watcher or Watcher()
        self._claims: dict[Path, Claim | ClaimError] = {}
        self._results: dict[Path, Result] = {}
        self._final: dict[Path, Result] = {}

    def claim(self, path: Path, loader: Callable[[], Claim] | None = None) -> Claim | ClaimError:
        if (key := path.resolve()) not in self._claims:
            try:
                self._claims[key] = loader() if loader else load(path)
            except ClaimError as error:
                self._claims[key] = error
        return self._claims[key]

    def reread(self, paths: Iterable[Path]) -> None:
        """Read these files again. A result is kept if its claim and that claim's premises are what they were."""
        changed = set()
        for path in paths:
            old, new = self._claims.pop(path.resolve(), None), self.claim(path)
            if _gist(old) != _gist(new):
                changed.add(path.resolve())
        for key, claim in self._claims.items():
            premises = claim.premises if isinstance(claim, Claim) else ()
            if key in changed or any(premise.resolve() in changed for premise in premises):
                self._results.pop(key, None)
        self._final.clear()

    def check_loaded(self, name: str, path: Path, loader: Callable[[], Claim]) -> Result:
        """Check a claim that is not read from its path."""
        self.claim(path, loader)
        return self.check({name: path})[0]

    def check(self, files: Mapping[str, Path]) -> list[Result]:
        needed: dict[Path, tuple[str, Path]] = {}
        pending = list(files.items())
        for name, path in pending:
            if (key := path.resolve()) not in needed and key not in self._results:
                needed[key] = name, path
                if isinstance(claim := self.claim(path), Claim) and "symbolic" in self.options.ways:
                    pending += [(premise.stem, premise) for premise in claim.premises]
        self.watcher.expecting(len(needed))
        self._run(needed)
        return [replace(self._with_premises(path), id=name, path=str(path)) for name, path in files.items()]

    def _circle(self, path: Path, trail: tuple[Path, ...], clear: set[Path]) -> tuple[Path, ...]:
        """A chain of `from` that comes back to a claim on it, if there is one."""
        if (key := path.resolve()) in trail:
            return (*trail, key)
        claim = self.claim(path)
        for premise in claim.premises if isinstance(claim, Claim) and key not in clear else ():
            if circle := self._circle(premise, (*trail, key), clear):
                return circle
        clear.add(key)
        return ()

    def _run(self, needed: dict[Path, tuple[str, Path]]) -> None:
        claims: dict[Any, tuple[str, Claim]] = {}
        clear: set[Path] = set()
        for key, (name, path) in needed.items():
            claim = self.claim(path)
            if isinstance(claim, ClaimError):
                self._finish(key, _invalid(name, path, claim))
            elif claim.needs:
                self._finish(key, _unfinished(name, claim))
            elif circle := self._circle(path, (), clear):
                cause = "the deduction is circular: " + " from ".join(each.stem for each in circle)
                self._finish(key, _invalid(name, path, ClaimError(cause, claim.statements[0].place), claim))
            else:
                claims[key] = name, claim
        if forks() and len(claims) + len(self._results) > 1:
            preload(self.options.ways)
        # Cores that no claim of its own would use go to the shards.
        inner = replace(self.options, jobs=max(1, self.options.jobs // max(1, len(claims))))
        limits = {key: self.options.limits_for(claim) for key, (_, claim) in claims.items()}
        tasks = (
            Task(
                key,
                limits[key].timeout,
                _examine,
                (claim, limits[key], inner, self._premises(claim)),
                limits[key].memory,
            )
            for key, (_, claim) in sorted(claims.items(), key=lambda item: _kinship(item[1][1]))
        )
        pieces: dict[Any, tuple[dict[str, Any], dict[str, float]]] = {key: ({}, {}) for key in claims}
        with contextlib.closing((self._pool or processes).run(tasks, self.options.jobs)) as messages:
            for task, message in messages:
                if isinstance(message, Ended):
                    self._finish(task, _result(*claims[task], self.options, *pieces.pop(task), message.trouble))
                elif message[0] == "shards":
                    self.watcher.shards(claims[task][0], *message[1])
                else:
                    pieces[task][0][message[0]], pieces[task][1][message[0]] = message[1:]

    def _premises(self, claim: Claim) -> dict[Path, Claim]:
        """Those that have been read, and are valid."""
        known = {path: self._claims.get(path.resolve()) for path in claim.premises}
        return {path: premise for path, premise in known.items() if isinstance(premise, Claim)}

    def _finish(self, key: Any, result: Result) -> None:
        self._results[key] = result
        self.watcher.finished(result.id)

    def _with_premises(self, path: Path) -> Result:
        if (key := path.resolve()) not in self._final:
            self._final[key] = self._as_deduced(path)
        return self._final[key]

    def _as_deduced(self, path: Path) -> Result:
        """A deduction's verdict is no stronger than that of its weakest premise."""
        result, claim = self._results[path.resolve()], self.claim(path)
        holding = (Verdict.PROVED, Verdict.CHECKED)
        if not isinstance(claim, Claim) or result.verdict not in holding or "symbolic" not in self.options.ways:
            return result
        verdicts = [self._with_premises(premise).verdict for premise in claim.premises]
        deduction = result.ways["symbolic"]
        if deduction.status is Status.FOLLOWS and deduction.certificate and set(verdicts) == {Verdict.PROVED}:
            ways = {**result.ways, "symbolic": replace(deduction, status=Status.PROVED)}
            return replace(result, verdict=Verdict.PROVED, message=deduction.detail, ways=ways)
        for premise, verdict in zip(claim.premises, verdicts, strict=True):
            # With some ways left out, a premise may simply not have been tried.
            untried = verdict is Verdict.INCONCLUSIVE and set(self.options.ways) != set(WAYS)
            if verdict not in holding:
                reason = f"its premise {premise.stem} has the verdict {verdict}"
                symbolic = result.ways["symbolic"] if untried else Outcome(Status.GAVE_UP, reason)
                return replace(
                    result, verdict=Verdict.INCONCLUSIVE, message=reason, ways={**result.ways, "symbolic": symbolic}
                )
            if verdict is Verdict.CHECKED and result.verdict is Verdict.PROVED:
                result = replace(
                    result, verdict=verdict, message=f"{result.message}; its premise {premise.stem} is only checked"
                )
        if deduction.status is Status.FOLLOWS and deduction.certificate and (reason := self._contradiction(claim)):
            ways = {**result.ways, "symbolic": Outcome(Status.GAVE_UP, reason)}
            return replace(result, verdict=Verdict.INCONCLUSIVE, message=reason, ways=ways)
        return result

    def _contradiction(self, claim: Claim) -> str:
        """Premises that are only checked may contradict each other, and then the kernel derives anything from them."""
        from verify.prover import deduction

        try:
            deduction.assuming(claim, [each for each in map(self.claim, claim.premises) if isinstance(each, Claim)])
        except Undecided as reason:
            return f"{reason} ({', '.join(path.stem for path in claim.premises)})"
        return ""
