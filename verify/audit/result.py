"""The result for one claim, and its form in JSON."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from html import escape
from typing import Any

from verify.evaluation.outcome import Outcome, Status, Witness

FORMAT = 1


class Verdict(StrEnum):
    PROVED = "proved"
    CHECKED = "checked"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"
    ERROR = "error"


COLOURS = dict(zip(Verdict, ("14682F", "0B5394", "B3261E", "7A5400", "7B1FA2"), strict=True))
_OF_TEX = ("pasted", "reading", "printed_at", "holds_only")
_MEETS = {"holds": (Verdict.PROVED, Verdict.CHECKED), "proved": (Verdict.PROVED,), "refuted": (Verdict.REFUTED,)}


@dataclass(frozen=True)
class Repair:
    """A small edit after which the claim holds."""

    edit: str
    verdict: Verdict

    def __str__(self) -> str:
        return f"holds {self.edit} ({self.verdict})"


@dataclass(frozen=True)
class Row:
    """The two sides in one case. Each is a list of terms, marked where the other side differs."""

    at: str
    left: tuple[tuple[str, bool], ...]
    right: tuple[tuple[str, bool], ...]

    @property
    def differs(self) -> bool:
        return any(marked for _, marked in self.left + self.right)


@dataclass(frozen=True)
class Result:
    id: str
    path: str
    verdict: Verdict
    message: str
    expect: str = "holds"
    title: str = ""
    source: str = ""
    finding: str = "error"
    line: int = 1
    """The line of the statement that failed, or else of the first."""
    witness: Witness | None = None
    ways: Mapping[str, Outcome] = field(default_factory=dict)
    repairs: tuple[Repair, ...] = ()
    rows: tuple[Row, ...] = ()
    pictures: tuple[Mapping[str, Any], ...] = ()
    digest: str = ""
    """The SHA-256 of what the claim says, whatever its layout and notes are."""
    seconds: Mapping[str, float] = field(default_factory=dict, compare=False)
    warnings: tuple[str, ...] = ()
    pasted: str = ""
    """The TeX from which that statement was read, if any."""
    reading: str = ""
    """That statement in the claim language, if it was read from TeX."""
    printed_at: str = ""
    """Its file and line in the manuscript, if `\\ref` names it."""
    holds_only: str = ""
    """Where a claim with a guessed range holds, such as "from n = 1", if it fails on the rest."""
    needs: tuple[str, ...] = ()

    @property
    def as_expected(self) -> bool:
        return self.verdict in _MEETS[self.expect]

    @property
    def certificate(self) -> Mapping[str, Any] | None:
        return self.ways["symbolic"].certificate if "symbolic" in self.ways and self.verdict is Verdict.PROVED else None

    @property
    def witness_certificate(self) -> Mapping[str, Any] | None:
        """The derivation of the sums in the witness's case, if they are too large to visit."""
        finders = (each for each in self.ways.values() if each.status is Status.REFUTED and each.certificate)
        return next((each.certificate for each in finders if self.witness and each.witness == self.witness), None)

    @property
    def basis(self) -> str | None:
        """What a proof rests on: "derivation" or "evaluation". A certificate stored by release 0.1.0 gives neither."""
        if self.verdict is not Verdict.PROVED:
            return None
        figures = self.ways["symbolic"].figures if "symbolic" in self.ways else {}
        return "derivation" if "steps" in figures else None if "functions" in figures else "evaluation"

    def __repr__(self) -> str:
        return f"<{self.id}: {self.verdict}: {self.message}>"

    def _repr_html_(self) -> str:
        """For a notebook."""
        facts = [("Pasted", self.pasted), ("Read as", self.reading)]
        if witness := self.witness:
            facts += [("Witness", witness.where()), ("Left", witness.left), ("Right", witness.right)]
        facts += [("Repair", str(repair)) for repair in self.repairs] + [("Warning", each) for each in self.warnings]
        facts += [(way, each.detail) for way, each in self.ways.items() if each.status is not Status.NOT_APPLICABLE]
        cell = 'style="text-align: left; white-space: pre-wrap"'
        rows = "".join(
            f"<tr><th {cell}>{escape(name)}</th><td {cell}><code>{escape(text[:2000])}</code></td></tr>"
            for name, text in [("Why", self.message), *facts]
            if text
        )
        verdict = f'<b style="color: #{COLOURS[self.verdict]}">{self.verdict}</b>'
        account = f"{escape(self.title or self.id)}: {verdict}<table>{rows}</table>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{account}</div>'

    def to_json(self) -> dict[str, Any]:
        """All but the certificate and the timings."""
        witness = self.witness and {
            "at": self.witness.at,
            **{name: getattr(self.witness, name) for name in ("left", "right", "statement", "letter", "inside")},
        }
        return {
            **{
                name: getattr(self, name)
                for name in ("id", "path", "line", "title", "source", "expect", "finding", "digest")
            },
            "verdict": str(self.verdict),
            "basis": self.basis,
            "as_expected": self.as_expected,
            "message": self.message,
            "warnings": list(self.warnings),
            **{name: getattr(self, name) for name in _OF_TEX if getattr(self, name)},
            **({"needs": list(self.needs)} if self.needs else {}),
            "witness": witness,
            "repairs": list(map(str, self.repairs)),
            "edits": [{"edit": repair.edit, "verdict": str(repair.verdict)} for repair in self.repairs],
            "ways": {way: {"outcome": str(o.status), "detail": o.detail, **o.figures} for way, o in self.ways.items()},
            "rows": [asdict(row) for row in self.rows],
            "pictures": list(self.pictures),
        }

    @staticmethod
    def from_json(
        data: Mapping[str, Any], certificate: Any = None, seconds: Mapping[str, float] | None = None
    ) -> "Result":
        witness = None
        if stored := data["witness"]:
            letter = stored["letter"]
            given = {name: value for name, value in stored["at"].items() if name != letter}
            power = int(stored["at"][letter]) if letter else 0
            witness = Witness(
                given, stored["left"], stored["right"], stored["statement"], letter, power, stored["inside"]
            )
        ways = {
            way: Outcome(
                Status(entry["outcome"]),
                entry["detail"],
                witness if entry.get("confirmed") == "derivation" else None,
                figures={name: value for name, value in entry.items() if name not in ("outcome", "detail")},
                certificate=certificate if way == "symbolic" or entry.get("confirmed") == "derivation" else None,
            )
            for way, entry in data["ways"].items()
        }
        rows = (Row(row["at"], *(tuple(map(tuple, row[side])) for side in ("left", "right"))) for row in data["rows"])
        return Result(
            **{
                name: data[name]
                for name in ("id", "path", "line", "title", "source", "expect", "finding", "digest", "message")
            },
            verdict=Verdict(data["verdict"]),
            witness=witness,
            ways=ways,
            repairs=tuple(Repair(edit["edit"], Verdict(edit["verdict"])) for edit in data["edits"]),
            rows=tuple(rows),
            pictures=tuple(data["pictures"]),
            seconds=seconds or {},
            warnings=tuple(data.get("warnings", ())),
            needs=tuple(data.get("needs", ())),
            **{name: data.get(name, "") for name in _OF_TEX},
        )


def exit_status(results: list[Result]) -> int:
    if not results or any(result.verdict is Verdict.ERROR for result in results):
        return 2
    return int(not all(result.as_expected for result in results))
