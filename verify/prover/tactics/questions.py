"""Puts the questions of all searches to z3, and remembers the answers. About half of an audit's questions recur.

`sat` and `unsat` are facts about a question. But how soon z3 finds one depends on what it was asked before, and a proof
should not depend on the claims that came first. So the solver that the searches share gets only a tenth of the effort.
What it leaves open goes, with the whole effort, to a solver that has been asked nothing.
"""

import threading

from verify.kernel.solver import Solver
from verify.kernel.terms import Condition, remembered

SHARE_OF_EFFORT = 10
MOST_QUESTIONS = 5_000
"""A solver keeps every term that it has seen, so it is replaced after so many."""


class _Shared(threading.local):
    solver: Solver | None = None
    questions = 0

    def ask(self, question: frozenset[Condition], effort: int) -> str:
        if self.solver is None or self.questions >= MOST_QUESTIONS:
            self.solver, self.questions = Solver(), 0
        # A solver that was stopped in the middle of a question is not asked again.
        solver, self.solver = self.solver, None
        if (found := solver.ask(question, effort)) != "unknown":
            self.solver, self.questions = solver, self.questions + 1
        return found


_SHARED = _Shared()


@remembered
def answer(question: frozenset[Condition], effort: int) -> str:
    """Whether the conditions can all hold: sat, unsat, or unknown after that many of z3's steps."""
    found = _SHARED.ask(question, effort // SHARE_OF_EFFORT)
    return Solver().ask(question, effort) if found == "unknown" else found
