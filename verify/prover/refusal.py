"""How the prover declines what it does not fully understand."""

from verify.errors import Undecided
from verify.language import syntax as s
from verify.language.printing import as_text
from verify.language.shortening import shortened


class Refusal(Undecided):
    """The reason, and the innermost construct at which it arose."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.construct = ""

    def at(self, node: s.Node) -> "Refusal":
        if not self.construct and not isinstance(node, s.Variable | s.Number):
            self.construct = shortened(as_text(node), 90)
        return self

    def __str__(self) -> str:
        return f"{self.reason}, in '{self.construct}'" if self.construct else self.reason
