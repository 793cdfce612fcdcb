"""What the compilations for one family share in a worker: a circuit, and the calls that are already made in it.

A hundred claims may each unroll `phi_J(p, 3)` over `permutations(5)`. The first leaves its wires here, and the others
take them. A circuit makes no operation twice, so these are the wires that they would have come to themselves, and a
`Program` holds only what its outputs need, in an order that the outputs fix. So a claim gets the same program
whichever claims came before.

A call is left here only if its definition is discrete (see `verify.evaluation.traces`), and compiling it asked the
evaluator for nothing that takes steps. The limits are the other thing that could tell. What is counted here is at
least what a claim would count alone, and a claim that comes to a limit is compiled again, alone.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from verify.blocks.bijection import Run
from verify.blocks.views import View, WordView, view_of
from verify.blocks.wires import Circuit, Lane
from verify.objects import Family

MAX_FAMILIES = 40
MAX_KEPT_OPERATIONS = 30_000
MAX_KEPT_NODES = 150_000


class Called(NamedTuple):
    """The body of a definition on some arguments, compiled as if it were always reached."""

    result: View
    fails: Lane
    depth: int
    """How deeply calls nest in it, at most."""


@dataclass
class Groundwork:
    circuit: Circuit
    member: View
    """The family's object."""
    calls: dict[object, Called] = field(default_factory=dict)
    runs: dict[View, Run] = field(default_factory=dict)
    """Phi or Psi, by the word or tree on which it runs."""
    codes: dict[WordView, WordView] = field(default_factory=dict)
    nodes: int = 0
    """How many were unrolled, by all the compilations so far."""

    @staticmethod
    def of(family: Family) -> "Groundwork":
        return Groundwork(circuit := Circuit(), view_of(family, circuit))

    @property
    def is_full(self) -> bool:
        return len(self.circuit.operations) > MAX_KEPT_OPERATIONS or self.nodes > MAX_KEPT_NODES
