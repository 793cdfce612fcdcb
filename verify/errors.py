"""The two ways in which work on a claim stops: the claim is at fault, or the product cannot tell."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Place:
    """A position in a file, counted from 1, with the text of its line."""

    path: str
    line: int
    column: int
    text: str = ""

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}"


class ClaimError(Exception):
    """The claim is invalid. Its verdict is `error`."""

    def __init__(self, cause: str, place: Place | None = None, fix: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.place = place
        self.fix = fix

    def __reduce__(self) -> tuple[type, tuple[str, Place | None, str]]:
        return type(self), (self.cause, self.place, self.fix)

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.cause}" if self.place else self.cause]
        if self.place and self.place.text:
            skipped = max(0, self.place.column - 80)
            lines.append("    " + self.place.text[skipped : skipped + 140])
            lines.append("    " + " " * (self.place.column - 1 - skipped) + "^")
        if self.fix:
            lines.append(self.fix)
        return "\n".join(lines)


class TwoReadings(ClaimError):
    """A formula is ambiguous, but has a usual reading. Read so, a claim may hold, and is never refuted."""


class Undeclared(ClaimError):
    """A formula uses a name that means nothing."""

    name = ""


class Undefined(ClaimError):
    """An expression has no value: a division by zero, say, or an index out of range."""


class WrongType(ClaimError):
    """An operation met a kind of value that it does not take."""


class Undecided(Exception):
    """The product cannot go on, and the claim may well be true. The text says why."""


class OutOfReach(Undecided):
    """This case passes a limit on work or size; smaller cases still count."""


class NotASeries(Undecided):
    """An expression is no power series in the letter that was tried."""


class DependsOnRoot(Undecided):
    """The claim holds for one choice of a square root and fails for the other."""
