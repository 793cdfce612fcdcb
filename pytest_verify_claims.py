"""Collects each claim file under a folder named `claims` as a test.

pytest imports this module in every project on the machine, and a project may have a `verify` of its own. So it lies
outside the package, and imports nothing under that name until it meets a claim file or one of its own flags.
"""

import json
import warnings
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from verify.audit.engine import Engine, Options
    from verify.audit.processes import Pool
    from verify.audit.result import Result

_ENGINE: "pytest.StashKey[Engine]" = pytest.StashKey()
_POOL: "pytest.StashKey[Pool]" = pytest.StashKey()
_PROPERTY = "verify"


def _depth(word: str) -> str:
    from verify.spec.limits import DEPTHS

    if word not in DEPTHS:
        raise pytest.UsageError(f"--verify-depth is one of {', '.join(DEPTHS)}")
    return word


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("verify")
    group.addoption("--verify-report", metavar="DIR", type=Path, help="write a report on the claims to DIR")
    group.addoption("--verify-depth", metavar="DEPTH", type=_depth, help="quick, standard (the default) or deep")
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


def _is_ours() -> bool:
    """Whether `import verify` would give this product."""
    spec = find_spec("verify")
    return any((Path(each) / "pytest_plugin.py").is_file() for each in (spec and spec.submodule_search_locations) or ())


def _is_claim(path: Path, root: Path) -> bool:
    if path.suffix.lower() not in (".yaml", ".yml") or not _claim_id(path, root):
        return False
    if not _is_ours():
        warnings.warn(
            pytest.PytestWarning("claim files are not checked, since 'verify' names another module"), stacklevel=1
        )
        return False
    from verify.spec import files

    return files.is_claim_file(path)


def pytest_ignore_collect(collection_path: Path, config: pytest.Config) -> bool | None:
    """A report's copies of the claims are collected only if they are named, or pytest is run in the report."""
    report = collection_path.parent
    if collection_path.name != "claims" or report == config.invocation_params.dir:
        return None
    if not any((report / name).exists() for name in ("report.html", ".verify-writing")) or not _is_ours():
        return None
    from verify.spec import files

    return files.holds_copies(collection_path) or None


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if not _is_claim(file_path, parent.config.rootpath):
        return None
    from verify.report.text import one_line

    # pytest prints a node's name and id as they are, and a file's name may hold control characters.
    plain = ClaimFile.from_parent(parent, path=file_path)
    return ClaimFile.from_parent(parent, path=file_path, name=one_line(plain.name), nodeid=one_line(plain.nodeid))


def pytest_runtest_teardown(item: pytest.Item, nextitem: pytest.Item | None) -> None:
    """Claims in a row share workers. Any other test may register a function, or change what a worker has inherited."""
    if not isinstance(nextitem, ClaimItem) and _POOL in item.config.stash:
        item.config.stash[_POOL].close()


def _engine(config: pytest.Config) -> "Engine":
    from verify.audit.engine import Engine
    from verify.audit.processes import Pool
    from verify.audit.ways import preload

    if _ENGINE not in config.stash:
        preload()
        pool = config.stash[_POOL] = Pool()
        config.add_cleanup(pool.close)
        config.stash[_ENGINE] = Engine(_options(config), pool=pool)
    return config.stash[_ENGINE]


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from verify.report.text import one_line

        item = ClaimItem.from_parent(self, name=one_line(_claim_id(self.path, self.config.rootpath) or ""))
        item.add_marker("claim")
        yield item


class UnmetExpectation(Exception):
    """Its text is the whole account of the claim."""


class ClaimItem(pytest.Item):
    line = 1

    def runtest(self) -> None:
        from verify.report.text import failure_text

        engine = _engine(self.config)
        here = self.config.invocation_params.dir
        shown = self.path.relative_to(here) if self.path.is_relative_to(here) and here == Path.cwd() else self.path
        (result,) = engine.check({_claim_id(self.path, self.config.rootpath) or self.name: shown})
        self.line = result.line
        # Only plain strings cross safely from an xdist worker.
        stored = {"result": result.to_json(), "certificate": result.certificate, "seconds": result.seconds}
        self.user_properties.append((_PROPERTY, json.dumps(stored)))
        if not result.as_expected:
            raise UnmetExpectation(failure_text(result))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        return str(excinfo.value) if isinstance(excinfo.value, UnmetExpectation) else super().repr_failure(excinfo)

    def reportinfo(self) -> tuple[Path, int, str]:
        from verify.report.text import one_line

        return Path(one_line(str(self.path))), self.line - 1, f"claim {self.name}"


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
            from verify.report.text import printable

            try:
                folder.prepare(self.folder)
            except (ClaimError, OSError) as error:
                raise pytest.UsageError(printable(str(error))) from None

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        path = self.config.rootpath / report.nodeid.partition("::")[0]
        stored = next((value for name, value in report.user_properties if name == _PROPERTY), None)
        if not (stored and "claim" in report.keywords) and not (
            report.failed and _is_claim(path, self.config.rootpath)
        ):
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
        if not self.results:
            return
        from verify.errors import ClaimError
        from verify.report import folder, text
        from verify.spec.files import natural_order

        results = sorted(self.results.values(), key=lambda result: natural_order(result.id))
        self.lines = [*text.warning_lines(results), *text.summary_lines(results)]
        if self.folder and (exitstatus == pytest.ExitCode.INTERRUPTED or session.shouldfail or session.shouldstop):
            self.lines.append("The run was cut short, so no report was written.")
        elif self.folder:
            try:
                self.lines += folder.write(self.folder, results, _options(self.config))
            except (ClaimError, OSError) as error:
                self.lines.append(text.printable(f"No report was written: {error}"))
                session.exitstatus = pytest.ExitCode.USAGE_ERROR

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self.lines:
            terminalreporter.section("verify")
            for line in self.lines:
                terminalreporter.line(line)
