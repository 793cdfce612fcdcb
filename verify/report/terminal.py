"""Results in the terminal. Users' text is always passed as `Text`, so Rich reads no markup in it."""

from collections.abc import Sequence
from itertools import groupby

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from verify.audit.result import Result
from verify.errors import ClaimError
from verify.library.catalogue import Listed
from verify.report import proofs, text
from verify.spec.claim import Claim
from verify.spec.limits import WAYS
from verify.spec.meaning import meaning

STYLES = {"proved": "green", "checked": "cyan", "refuted": "red", "inconclusive": "yellow", "error": "bold magenta"}


def _console() -> Console:
    console = Console(highlight=False, emoji=False)
    return console if console.is_terminal else Console(highlight=False, emoji=False, width=160)


def _text(content: str, style: str = "") -> Text:
    return Text(text.printable(content), style)


def print_results(results: Sequence[Result]) -> None:
    console = _console()
    table = Table(
        "claim", "verdict", *WAYS, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True
    )
    table.columns[0].overflow = "fold"
    for result in results:
        verdict = Text(result.verdict + " !" * (not result.as_expected), STYLES[result.verdict])
        table.add_row(Text(text.one_line(result.id)), verdict, *(text.cell(result.ways.get(way)) for way in WAYS))
    console.print(table)
    for result in results:
        if not result.as_expected:
            console.print(_text("\n" + text.failure_text(result)), soft_wrap=True)
        elif len(results) == 1 and not result.witness:
            console.print(_text("\n" + result.message), soft_wrap=True)
    told = [result for result in results if result.as_expected]
    lines = [
        "",
        *text.warning_lines(results),
        *text.summary_lines(told)[:-1],
        *text.lemma_lines(results),
        text.count_text(results),
    ]
    console.print(_text("\n".join(lines)), soft_wrap=True)


def print_account(result: Result, claim: Claim | ClaimError) -> None:
    console = _console()

    def section(title: str, lines: Sequence[str | Text]) -> None:
        if lines:
            console.print(Text(f"\n{title}", "bold"))
            for line in lines:
                console.print(Padding(_text(line) if isinstance(line, str) else line, (0, 0, 0, 2), expand=False))

    console.print(
        _text(f"{result.id}: ", "bold")
        + Text(result.verdict, STYLES[result.verdict])
        + Text(f" ({text.finding(result)})" * bool(text.finding(result)))
    )
    note = claim.note if isinstance(claim, Claim) else ""
    console.print(_text("\n".join(filter(None, (result.title, result.source, note, f"{result.path}:{result.line}")))))
    section("Warnings", result.warnings)
    section("Pasted", list(dict.fromkeys(filter(None, claim.pasted if isinstance(claim, Claim) else ()))))
    section("What was checked", meaning(claim) if isinstance(claim, Claim) and not claim.needs else [])
    section(
        "Verdict",
        [result.message, *([] if result.as_expected else [f"This is not what 'expect: {result.expect}' asks for."])],
    )
    section(
        "Ways", [f"{way}: {outcome.status.replace('_', ' ')}: {outcome.detail}" for way, outcome in result.ways.items()]
    )
    section("First rows (left side, right side)", [text.row_text(row) for row in result.rows])
    section("Repairs", [str(repair) for repair in result.repairs])
    section("Proof", proofs.plain(result.certificate))
    console.print()


def print_catalogue(entries: Sequence[Listed]) -> None:
    console = _console()
    for topic, group in groupby(entries, key=lambda entry: entry.topic):
        console.print(Text(topic, "bold underline"))
        for entry in group:
            console.print(_text(f"  {entry.usage}", "bold") + _text(f" = {entry.definition}" * bool(entry.definition)))
            console.print(Padding(_text(entry.summary), (0, 0, 0, 6), expand=False))
        console.print()
