"""Plain-text accounts, and the wording that every form of the report shares."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from verify.audit.result import Result, Row
    from verify.evaluation.outcome import Outcome

LEMMAS = "lemmas"
VERDICTS = {
    "proved": "true for every value of its variables, by a certificate or because a finite claim was evaluated in full",
    "checked": "true on everything that was tried, up to the stated bounds",
    "refuted": "false, with an exact counterexample",
    "inconclusive": "neither confirmed nor refuted",
    "error": "the file is invalid, a value is undefined, or the ways contradict each other",
}


def printable(text: str) -> str:
    """With control and direction characters spelled out, so that a user's text cannot steer the display."""
    return "".join(
        ascii(character)[1:-1]
        if character != "\n" and unicodedata.category(character) in ("Cc", "Cf", "Cs")
        else character
        for character in text
    )


def one_line(text: str) -> str:
    """For a name, which must not start a line of its own either."""
    return printable(text).replace("\n", "\\n")


def counts(results: Iterable["Result"]) -> dict[str, int]:
    found = Counter(str(result.verdict) for result in results)
    return {
        verdict: found[verdict] for verdict in VERDICTS if found[verdict] or verdict in ("proved", "checked", "refuted")
    }


def count_text(results: Sequence["Result"]) -> str:
    unmet = sum(not result.as_expected for result in results)
    return f"{_tally(results, 'claim')}; " + (f"{unmet} not as expected" if unmet else "all as expected")


def _tally(results: Sequence["Result"], noun: str) -> str:
    parts = ", ".join(f"{n} {verdict}" for verdict, n in counts(results).items())
    return f"{len(results)} {noun}{'s' * (len(results) != 1)}: {parts}"


def is_lemma(result: "Result") -> bool:
    """Whether the audit added the claim as a step towards others, which it says by putting it in a folder `lemmas`."""
    return LEMMAS in result.id.split("/")[:-1]


def lemma_lines(results: Sequence["Result"]) -> list[str]:
    own, added = ([result for result in results if is_lemma(result) is wanted] for wanted in (False, True))
    lines = [f"The source has {_tally(own, 'statement')}.", f"The audit adds {_tally(added, 'lemma')}."]
    return lines if own and added else []


def reading_lines(result: "Result") -> list[str]:
    """The pasted TeX, and under it what was made of it."""
    where = f"    ({result.printed_at})" * bool(result.printed_at)
    lines = [f"pasted:  {' '.join(result.pasted.split())[:2000]}{where}", f"read as: {result.reading[:2000]}"]
    return lines[: bool(result.pasted) + bool(result.reading)]


def finding(result: "Result") -> str:
    """What kind of finding the result is, if it is one."""
    if result.finding == "convention" and result.verdict in ("refuted", "proved", "checked"):
        return "unstated convention"
    return "erratum" if result.verdict == "refuted" else ""


def cell(outcome: "Outcome | None") -> str:
    """One way's outcome in a few characters."""
    if outcome is None or outcome.status == "not_applicable":
        return "-"
    bounds = (
        f"{word} {outcome.figures[key]}"
        for key, word in (("order", "to"), ("max_n", "to"), ("max_size", "size"))
        if key in outcome.figures
    )
    return f"passed {next(bounds, '')}".strip() if outcome.status == "passed" else outcome.status.replace("_", " ")


def signed(side: Sequence[tuple[str, bool]]) -> list[tuple[str, str, bool]]:
    """The terms of one side of a row, each with the sign that joins it to the one before."""
    return [
        ("" if at == 0 else " - " if term[0] == "-" else " + ", term.removeprefix("-") if at else term, marked)
        for at, (term, marked) in enumerate(side)
    ]


def row_text(row: "Row") -> str:
    left, right = (
        "".join(sign + (f"[{term}]" if marked else term) for sign, term, marked in signed(side))
        for side in (row.left, row.right)
    )
    return f"{row.at + ': ' if row.at else ''}{left}  {'!=' if row.differs else '|'}  {right}"


def failure_text(result: "Result") -> str:
    """What a user needs in order to act on a claim that is not as expected."""
    if result.verdict == "error":
        return printable(result.message)
    expected = "hold" if result.expect == "holds" else f"be {result.expect}"
    lines = [f"{one_line(result.path)}:{result.line}: {result.verdict}, but it is expected to {expected}"]
    lines += [f"  {line}" for line in reading_lines(result)]
    if witness := result.witness:
        lines += [
            f"  witness: {witness.where() or 'the claim has no variables'}",
            f"  left:    {witness.left[:2000]}",
            f"  right:   {witness.right[:2000]}",
        ]
        lines += [
            "  first rows, with differing terms in [ ]:",
            *(f"    {row_text(row)}" for row in result.rows),
        ] * bool(result.rows)
        lines += [f"  repair:  {repair}" for repair in result.repairs]
        lines += [f"  {outcome.figures['hint']}" for outcome in result.ways.values() if "hint" in outcome.figures][:1]
    elif result.needs or (result.pasted and result.verdict == "inconclusive"):
        lines += [f"  {result.message}"]
    else:
        lines += [f"  {way}: {outcome.status}: {outcome.detail}" for way, outcome in result.ways.items()]
    return printable("\n".join(lines))


def warning_lines(results: Sequence["Result"]) -> list[str]:
    """Each once, though many claims include the file that it is about."""
    return list(dict.fromkeys(one_line(f"warning: {warning}") for result in results for warning in result.warnings))


def summary_lines(results: Sequence["Result"]) -> list[str]:
    lines = []
    for result in results:
        if kind := finding(result):
            what = result.message if result.witness else "holds only as its note reads it"
            lines.append(f"{kind}: {one_line(result.id)}: {what}")
            lines += [f"    {line}" for line in (*reading_lines(result), *result.repairs[:1])]
        elif result.holds_only:
            lines.append(f"guessed range: {one_line(result.id)}: holds {result.holds_only}")
    return [printable(line) for line in (*lines, count_text(results))]
