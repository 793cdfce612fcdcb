"""What each command does. Each imports only what it needs."""

import contextlib
import importlib
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

from verify.errors import ClaimError
from verify.report.text import one_line, printable
from verify.spec import files

if TYPE_CHECKING:
    from verify.audit.engine import Engine
    from verify.audit.result import Result


def run(arguments: Namespace) -> int:
    for name in getattr(arguments, "plugin", ()):
        _import_plugin(name)
    return _COMMANDS[arguments.command](arguments)


def _import_plugin(name: str) -> None:
    sys.path.insert(0, str(Path(name).resolve().parent if name.endswith(".py") else Path.cwd()))
    try:
        with contextlib.redirect_stdout(sys.stderr):
            importlib.import_module(Path(name).stem if name.endswith(".py") else name)
    except Exception as error:
        raise ClaimError(f"the plugin {name} cannot be imported: {error!r}") from None


def _claim_files(arguments: Namespace) -> dict[str, Path]:
    paths = [*arguments.paths, *([files.bundled()] if arguments.bundled else [])]
    if not paths and not Path("claims").is_dir():
        raise ClaimError(
            "there is no folder 'claims' here", fix="name a file or folder, pass --bundled, or run 'verify init'"
        )
    for path in paths:
        if path.suffix.lower() in (".tex", ".ltx", ".latex") and path.is_file():
            fix = f"'verify import {path}' writes a claim file for each of its displays; then run 'verify check'"
            raise ClaimError(f"{path} is a manuscript, not a claim file", fix=fix)
    found = files.find(paths or [Path("claims")])
    if not found:
        raise ClaimError(
            f"no claim was found in {', '.join(map(str, paths or ['claims']))}", fix="'verify new' writes one"
        )
    return found


def _engine(arguments: Namespace) -> "Engine":
    from verify.audit.engine import Engine, Options, cores
    from verify.blocks import cluster
    from verify.spec.limits import WAYS

    asked = {name: getattr(arguments, name) for name in ("depth", "max_n", "order", "seed", "timeout", "memory")}
    ways = tuple(way for way in WAYS if way in (arguments.way or WAYS))
    if arguments.scheduler:
        cluster.require(arguments.scheduler)
    limits = {name: value for name, value in asked.items() if value is not None}
    jobs, exhibits = arguments.jobs or cores(), arguments.command != "check" or arguments.json
    return Engine(Options(limits, ways, jobs, arguments.scheduler, arguments.saved, exhibits=exhibits))


def _checked(engine: "Engine", found: dict[str, Path]) -> "list[Result]":
    from verify.cli.progress import ProgressBars

    with ProgressBars() as engine.watcher:
        return engine.check(found)


def _check(arguments: Namespace) -> int:
    from verify.audit.result import FORMAT, exit_status
    from verify.report import terminal

    try:
        found, engine = _claim_files(arguments), _engine(arguments)
    except ClaimError as error:
        if arguments.json:
            print(json.dumps({"format": FORMAT, "claims": [], "error": str(error)}))
        raise
    if getattr(arguments, "watch", False):
        return _watch(arguments, engine)
    if arguments.command == "report":
        from verify.report import folder

        folder.prepare(arguments.out)
    results = _checked(engine, found)
    if arguments.json:
        print(json.dumps({"format": FORMAT, "claims": [result.to_json() for result in results]}, indent=1))
    else:
        terminal.print_results(results)
    if arguments.command == "report":
        told = folder.write(arguments.out, results, engine.options)
        print("\n".join(told), file=sys.stderr if arguments.json else sys.stdout)
    return exit_status(results)


def _watch(arguments: Namespace, engine: "Engine") -> int:
    from verify.audit.result import FORMAT, exit_status
    from verify.audit.ways import preload
    from verify.cli.watch import Watch
    from verify.report import terminal, text

    preload()
    watch = Watch(engine, lambda: _claim_files(arguments))
    with contextlib.suppress(KeyboardInterrupt):
        for fresh in watch:
            results = list(watch.results.values())
            if arguments.json:
                print(json.dumps({"format": FORMAT, "claims": [result.to_json() for result in results]}), flush=True)
                continue
            if fresh:
                terminal.print_results(fresh)
            state = f"In all, {text.count_text(results)}" if fresh else "No result has changed"
            print(f"{state}. Watching; Ctrl-C stops.\n", flush=True)
    return exit_status(list(watch.results.values()))


def _import(arguments: Namespace) -> int:
    from verify.importing import folder

    try:
        done = folder.write(arguments.manuscript, arguments.out)
    except ClaimError as error:
        if arguments.json:
            print(json.dumps({"format": folder.FORMAT, "displays": [], "error": str(error)}))
        raise
    if arguments.json:
        print(json.dumps({"format": folder.FORMAT, **vars(done)}, indent=1))
    else:
        print("\n".join(map(one_line, folder.summary(done, arguments.out))))
    return 0


def _annotate(arguments: Namespace) -> int:
    from verify.report import displays, margins
    from verify.spec.load import traces
    from verify.spec.manuscript.paper import read

    paper = read(arguments.manuscript)
    target = arguments.out or paper.path.with_name(f"{paper.path.stem}-annotated.tex")
    margins.check_target(paper, target)
    beside = paper.path.with_name("claims")
    arguments.paths = arguments.paths or [beside] * (beside.is_dir() and not Path("claims").is_dir())
    found = _claim_files(arguments) if arguments.paths or arguments.bundled or Path("claims").is_dir() else {}
    excerpts = {name: traces(path).manuscript for name, path in found.items()}
    found = {name: found[name] for name, x in excerpts.items() if x and x.path.resolve() == paper.path.resolve()}
    if not found:
        raise ClaimError(f"no claim names {paper.path} as its manuscript", fix=f"run 'verify import {paper.path}'")
    results = {Path(result.path): result for result in _checked(_engine(arguments), found)}
    margins.write(paper, results, target)
    print(one_line(displays.count_text(displays.account(paper, results))))
    print(one_line(f"Wrote {target}. Compile it twice, in the paper's folder."))
    return 0


def _show(arguments: Namespace) -> int:
    from verify.audit.result import exit_status
    from verify.report import terminal

    pattern = arguments.pattern
    found = files.find([Path(pattern)]) if Path(pattern).is_file() else _claim_files(arguments)
    tests: list[Callable[[str], bool]] = [
        lambda name: Path(pattern).is_file() or pattern in (name, name.rpartition("/")[2]),
        lambda name: fnmatchcase(name, pattern) or fnmatchcase(name.rpartition("/")[2], pattern) or pattern in name,
    ]
    chosen = next(
        (match for test in tests if (match := {name: path for name, path in found.items() if test(name)})), None
    )
    if chosen is None:
        raise ClaimError(f"no claim's id matches '{pattern}'", fix="'verify check' lists the ids")
    engine = _engine(arguments)
    results = _checked(engine, chosen)
    for result in results:
        terminal.print_account(result, engine.claim(Path(result.path)))
    return exit_status(results)


def _mutate(arguments: Namespace) -> int:
    from verify.audit import mutation
    from verify.cli.progress import ProgressBars

    with ProgressBars() as watcher:
        found = mutation.of_files(_claim_files(arguments), _engine(arguments).options, watcher)
    tried, survivors = sum(each.tried for each in found.values()), sum(len(each.survivors) for each in found.values())
    if arguments.json:
        print(
            json.dumps({"format": 1, "claims": [{"id": name, **vars(each)} for name, each in found.items()]}, indent=1)
        )
    else:
        for name, each in found.items():
            for line in (
                *(f"survives {text}" for text in each.survivors),
                *([f"skipped: {each.skipped}"] * bool(each.skipped)),
            ):
                print(printable(f"{name}: {line}"))
        print(f"{tried} wrong versions of {sum(each.tried > 0 for each in found.values())} claims; {survivors} survive")
    return 2 if any(each.faulty for each in found.values()) else int(survivors > 0)


def _eval(arguments: Namespace) -> int:
    from verify.api import evaluate

    pairs = [text.partition(":") for text in arguments.define]
    if not all(colon for _, colon, _ in pairs):
        raise ClaimError("a definition needs a colon", fix="write --define 'f(n): n^2'")
    define = {head: body for head, _, body in pairs}
    print(
        evaluate(
            arguments.expression,
            grammar=arguments.grammar,
            letters=arguments.letters,
            define=define,
            order=arguments.order,
            include=arguments.include,
        )
    )
    return 0


def _replay(arguments: Namespace) -> int:
    from verify.report import replay

    findings = replay.replay(arguments.folder)
    print(printable("\n".join(replay.summary(findings))))
    return int(any(finding.failed for finding in findings))


def _diff(arguments: Namespace) -> int:
    from verify.report.changes import changes

    lines = changes(arguments.old, arguments.new)
    print(printable("\n".join(lines)) or "No verdict or bound differs.")
    return int(bool(lines))


def _init(arguments: Namespace) -> int:
    from verify.cli import scaffold

    print("\n".join(map(one_line, scaffold.init(arguments.folder))))
    return 0


def _new(arguments: Namespace) -> int:
    from verify.cli import scaffold

    path = scaffold.new(arguments.template, arguments.name)
    print(one_line(f"Wrote {path}. Edit it, and then run: verify check {path}"))
    return 0


def _list(arguments: Namespace) -> int:
    from verify.library.catalogue import catalogue
    from verify.report import terminal

    entries = [entry for entry in catalogue() if arguments.word.lower() in " ".join(vars(entry).values()).lower()]
    if not entries:
        raise ClaimError(f"nothing in the library mentions '{arguments.word}'")
    terminal.print_catalogue(entries)
    return 0


def _schema(arguments: Namespace) -> int:
    from verify.spec.keys import schema

    print(json.dumps(schema(), indent=2))
    return 0


_COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "check": _check,
    "report": _check,
    "import": _import,
    "annotate": _annotate,
    "show": _show,
    "mutate": _mutate,
    "eval": _eval,
    "replay": _replay,
    "diff": _diff,
    "init": _init,
    "new": _new,
    "list": _list,
    "schema": _schema,
}
