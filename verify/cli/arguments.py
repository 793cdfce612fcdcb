"""The commands and their flags."""

import argparse
from collections.abc import Callable
from pathlib import Path

from verify.spec.limits import DEPTHS, WAYS
from verify.version import __version__

TEMPLATES = ("grammar", "recurrence", "generating-function", "equidistribution", "bijection")


def _at_least(least: float, kind: Callable[[str], float] = int) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= (value := kind(text)) < 10**15:
            raise argparse.ArgumentTypeError(f"{text} is not a number from {least:g} up")
        return value

    return number


def parser() -> argparse.ArgumentParser:
    plugins = argparse.ArgumentParser(add_help=False)
    flag = plugins.add_argument
    flag(
        "--plugin",
        action="append",
        default=[],
        metavar="MODULE",
        help="import a module or .py file that registers functions",
    )

    running = argparse.ArgumentParser(add_help=False, parents=[plugins])
    flag = running.add_argument
    flag("--bundled", action="store_true", help="take the claims that ship with the package")
    flag("--way", action="append", choices=WAYS, help="run only this way; may be repeated")
    flag("--depth", choices=list(DEPTHS), help="how far each way goes (default: standard)")
    flag("--max-n", type=_at_least(0), metavar="N", help="the last n of the exhaustive way")
    flag("--order", type=_at_least(0), metavar="N", help="the last power, and the last n, of the series way")
    flag("--seed", type=_at_least(0), metavar="N", help="the seed for fuzzing and numeric points (default: 0)")
    flag("--jobs", type=_at_least(1), metavar="N", help="how many processes to use (default: one for each core)")
    flag("--timeout", type=_at_least(0.001, float), metavar="SECONDS", help="stop a claim after this long")
    flag("--memory", type=_at_least(1), metavar="MB", help="stop a claim that holds this many megabytes")
    flag("--scheduler", metavar="ADDRESS", help="run the shards of long enumerations on this Dask scheduler")
    flag(
        "--saved",
        type=Path,
        default=Path(".verify"),
        metavar="DIR",
        help="where long runs save shards (default: .verify)",
    )

    top = argparse.ArgumentParser(prog="verify", description="Prove, check or refute formulas from YAML claim files.")
    top.add_argument("--version", action="version", version=f"verify {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, job: str, *parents: argparse.ArgumentParser) -> Callable[..., object]:
        return commands.add_parser(
            name, help=job, description=job[0].upper() + job[1:] + ".", parents=parents
        ).add_argument

    paths = {"nargs": "*", "type": Path, "metavar": "PATH", "help": "claim files or folders (default: claims)"}
    as_json = {"action": "store_true", "help": "print the results as JSON, and nothing else"}
    argument = command("check", "check claims", running)
    argument("paths", **paths)
    argument("--json", **as_json)
    argument("--watch", action="store_true", help="go on, and check again what each saved file affects")
    argument = command("import", "write a claim file for each display of a TeX manuscript")
    argument("manuscript", type=Path, metavar="PAPER.tex")
    argument("--out", type=Path, default=Path("claims"), metavar="DIR", help="the claims' folder (default: claims)")
    argument("--json", action="store_true", help="print what became of each display as JSON, and nothing else")
    argument = command("annotate", "check claims, and write a copy of the manuscript with their verdicts", running)
    argument("manuscript", type=Path, metavar="PAPER.tex")
    argument("paths", **paths)
    argument("--out", type=Path, metavar="FILE", help="the copy (default: PAPER-annotated.tex, beside the paper)")
    argument = command("show", "give the full account of some claims", running)
    argument("pattern", help="a claim file, or an id, part of one, or a pattern with *")
    argument("paths", **paths)
    argument = command("report", "check claims, and write a report that can be replayed", running)
    argument("paths", **paths)
    argument("--out", type=Path, default=Path("report"), metavar="DIR", help="the report's folder (default: report)")
    argument("--json", **as_json)
    argument = command("replay", "re-check a report's certificates and witnesses, with no search", plugins)
    argument("folder", type=Path, metavar="DIR")
    argument = command("diff", "list the verdicts and bounds that differ between two reports")
    argument("old", type=Path, metavar="OLD")
    argument("new", type=Path, metavar="NEW")
    argument = command("mutate", "list the small wrong versions of claims that still hold", running)
    argument("paths", **paths)
    argument("--json", **as_json)
    argument = command("eval", "print the value of an expression", plugins)
    argument("expression", metavar="EXPR")
    argument("--grammar", default="", metavar="RULES", help="such as 'x -> xy, y -> xy'")
    argument("--letters", default="", metavar="NAMES", help="such as 'q, t'")
    argument("--define", action="append", default=[], metavar="'f(n): BODY'", help="a definition; may be repeated")
    argument("--include", action="append", default=[], metavar="FILE", help="shared declarations; may be repeated")
    argument("--order", type=_at_least(0), default=6, metavar="N", help="the last power shown of a series (default: 6)")
    argument = command("init", "start the audit of a paper")
    argument("folder", type=Path, nargs="?", default=Path(), metavar="DIR", help="where (default: here)")
    argument = command("new", "write a working claim from a template")
    argument("template", metavar="TEMPLATE", help="one of " + ", ".join(TEMPLATES))
    argument("name", nargs="?", metavar="NAME", help="a name under claims/, or a path (default: the template's name)")
    argument = command("list", "show the families and functions, with their definitions", plugins)
    argument("word", nargs="?", default="", metavar="WORD", help="show only the entries that mention this")
    command("schema", "print the JSON Schema of claim files")
    return top
