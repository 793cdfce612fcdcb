"""What one way found. It holds only text and numbers, so it can cross between processes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from verify.evaluation.examiner import Failure
from verify.evaluation.grading import TOTAL_DEGREE, power_text
from verify.library.values import Value, value_text
from verify.objects.values import order


class Status(StrEnum):
    PROVED = "proved"
    FOLLOWS = "follows"
    PASSED = "passed"
    REFUTED = "refuted"
    GAVE_UP = "gave_up"
    NOT_APPLICABLE = "not_applicable"
    ERROR = "error"


@dataclass(frozen=True)
class Witness:
    given: Mapping[str, str]
    """The values of the variables of `for`, as text in the claim language."""
    left: str
    right: str
    statement: int = 0
    letter: str | None = None
    power: int = 0
    inside: str = ""
    rank: tuple[Any, ...] = field(default=(), compare=False, repr=False)
    """Orders witnesses as the contract does: by bindings, then by statement, then by power."""

    @staticmethod
    def of(given: Mapping[str, Value], statement: int, failure: Failure) -> "Witness":
        texts = {name: value_text(value) for name, value in given.items()}
        sides = value_text(failure.left), value_text(failure.right)
        rank = (tuple(map(order, given.values())), statement, failure.power)
        return Witness(texts, *sides, statement, failure.letter, failure.power, failure.inside, rank)

    @property
    def at(self) -> dict[str, str]:
        return {**self.given, **({self.letter: str(self.power)} if self.letter else {})}

    def where(self) -> str:
        parts = [f"{name} = {value}" for name, value in self.given.items()] + [self.inside] * bool(self.inside)
        noun = "terms" if self.letter == TOTAL_DEGREE else "coefficient"
        return ", ".join(parts + [f"the {noun} of {power_text(self.letter, self.power)}"] * bool(self.letter))

    def summary(self) -> str:
        return f"false at {self.where()}" if self.where() else "false"


@dataclass(frozen=True)
class Outcome:
    status: Status
    detail: str
    witness: Witness | None = None
    figures: Mapping[str, Any] = field(default_factory=dict)
    """How far the way went: `order`, `max_n`, `objects` and the like."""
    certificate: Mapping[str, Any] | None = None
    covered: Mapping[tuple[Any, ...], float] = field(default_factory=dict, compare=False, repr=False)
    """Each assignment of the leading variables under which all passed, with the order to which series did."""
    doubt: bool = False
    """Whether the way found a reason, such as an open choice of root, why no other way's pass can count."""

    def passes(self, witness: Witness) -> bool:
        """Whether this way found the claim true in the witness's case."""
        if self.status is Status.PROVED:
            return True
        bindings = witness.rank[0]
        return any(self.covered.get(bindings[:n], -float("inf")) >= witness.power for n in range(len(bindings) + 1))
