"""Collects each claim file under a folder named `claims` as a test. It loads the engine only if there is one."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from verify.spec import files
from verify.spec.limits import DEPTHS

if TYPE_CHECKING:
    from verify.audit.engine import Engine, Options
    from verify.audit.result import Result

_ENGINE: "pytest.StashKey[Engine]" = pytest.StashKey()
_PROPERTY = "verify"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("verify")
    group.addoption("--verify-report", metavar="DIR", type=Path, help="write a report on the claims to DIR")
    group.addoption("--verify-depth", choices=list(DEPTHS), help="how far each way goes (default: standard)")
    group.addoption("--verify-seed", metavar="N", type=int, help="the seed for fuzzing and numeric points")
    group.addoption("--verify-timeout", metavar="SECONDS", type=float, help="stop a claim after this long")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "claim: a claim file, checked by verify")
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(_Summary(config), "verify-summary")


def _options(config: pytest.Config) -> "Options":
    from verify.audit.engine import Options, cores

    asked = {name: config.getoption(f"--verify-{name}") for name in ("depth", "seed", "timeout")}
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    limits = {name: value for name, value in asked.items() if value is not None}
    return Options(limits, jobs=max(1, cores() // workers), saved=config.rootpath / ".verify")


def _claim_id(path: Path, root: Path) -> str | None:
    """The path below `claims`. Folders above the project do not count, though the project may be one itself."""
    parts = path.with_suffix("").parts
    first = max(0, len(root.parts) - 1) if path.is_relative_to(root) else 0
    at = next((at for at in range(first, len(parts) - 1) if parts[at] == "claims"), None)
    if at == len(root.parts) - 1 and (root / "claims").is_dir():
        at = at + 1 if parts[at + 1] == "claims" else None
    return None if at is None else "/".join(parts[at + 1 :])


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if files.is_claim_file(file_path) and _claim_id(file_path, parent.config.rootpath):
        return ClaimFile.from_parent(parent, path=file_path)
    return None


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        item = ClaimItem.from_parent(self, name=_claim_id(self.path, self.config.rootpath))
        item.add_marker("claim")
        yield item


class UnmetExpectation(Exception):
    """Its text is the whole account of the claim."""


class ClaimItem(pytest.Item):
    line = 1

    def runtest(self) -> None:
        from verify.audit.engine import Engine
        from verify.audit.ways import preload
        from verify.report.text import failure_text

        preload()
        engine = self.config.stash.setdefault(_ENGINE, Engine(_options(self.config)))
        here = self.config.invocation_params.dir
        shown = self.path.relative_to(here) if self.path.is_relative_to(here) and here == Path.cwd() else self.path
        (result,) = engine.check({self.name: shown})
        self.line = result.line
        # Only plain strings cross safely from an xdist worker.
        stored = {"result": result.to_json(), "certificate": result.certificate, "seconds": result.seconds}
        self.user_properties.append((_PROPERTY, json.dumps(stored)))
        if not result.as_expected:
            raise UnmetExpectation(failure_text(result))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        return str(excinfo.value) if isinstance(excinfo.value, UnmetExpectation) else super().repr_failure(excinfo)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.line - 1, f"claim {self.name}"


class _Summary:
    """In the controlling process: gathers the results, counts them, and writes the report."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.results: dict[str, Result] = {}
        self.lines: list[str] = []
        self.folder: Path | None = config.getoption("--verify-report")

    def pytest_sessionstart(self) -> None:
        if self.folder:
            from verify.errors import ClaimError
            from verify.report import folder

            try:
                folder.prepare(self.folder)
            except (ClaimError, OSError) as error:
                raise pytest.UsageError(str(error)) from None

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        path = self.config.rootpath / report.nodeid.partition("::")[0]
        stored = next((value for name, value in report.user_properties if name == _PROPERTY), None)
        if not stored and not (report.failed and files.is_claim_file(path)):
            return
        from verify.audit.result import Result, Verdict

        if stored:
            data = json.loads(str(stored))
            self.results[report.nodeid] = Result.from_json(data["result"], data["certificate"], data["seconds"])
        else:
            name = _claim_id(path, self.config.rootpath) or path.stem
            self.results[report.nodeid] = Result(
                name, str(path), Verdict.ERROR, "the pytest worker that checked this claim crashed"
            )

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if self.results:
            from verify.report import folder
            from verify.report.text import summary_lines

            results = sorted(self.results.values(), key=lambda result: files.natural_order(result.id))
            self.lines = summary_lines(results)
            if self.folder and (exitstatus == pytest.ExitCode.INTERRUPTED or session.shouldfail or session.shouldstop):
                self.lines.append("The run was cut short, so no report was written.")
            elif self.folder:
                folder.write(self.folder, results, _options(self.config))
                self.lines.append(f"The report is {self.folder / 'report.html'}")

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self.lines:
            terminalreporter.section("verify")
            for line in self.lines:
                terminalreporter.line(line)
