"""Words whose symbols also say which entries are records.

An entry is a left-to-right maximum if it has no *rival*: the count of the greater entries before it is 0. No automaton
can work that out, so the symbol says it. With one such count there are four symbols: a step up or down, to a record or
to another entry.
"""

from collections.abc import Mapping, Sequence

from verify.kernel.conditions import both, entry, is_zero, less
from verify.kernel.splitting import Spelling, Symbol
from verify.kernel.terms import Atom, Condition, Sort, Term, substitute, variable

PLACE = variable("the place of a mark")
RIVALS: list[Term] = [variable(f"the rivals {bit}", Sort.SEQUENCE) for bit in range(2)]


def place_of(atom: Atom, rivals: Atom) -> Term:
    """The place at which the count of rivals would have the range of the atom."""
    end = 2 if PLACE in rivals.parts[2].variables else 3
    return atom.parts[end] - rivals.parts[end] + PLACE


class Marked(Spelling):
    rivals: Sequence[Atom]
    """Counts in terms of PLACE. The second half of a symbol has a bit for each, which is set where that is 0."""

    @staticmethod
    def of(plain: Spelling, rivals: Sequence[Atom]) -> "Marked":
        marked = Marked(*plain)
        marked.rivals = rivals
        return marked

    def counts(self, position: Term) -> list[Term]:
        return [substitute(each, {PLACE: position}) for each in self.rivals]

    def symbols(self, position: Term) -> Mapping[Symbol, Condition]:
        counts = list(enumerate(self.counts(position)))
        return {
            (step, mark): both(test, *(is_zero(count) if mark >> bit & 1 else less(0, count) for bit, count in counts))
            for (step, _), test in super().symbols(position).items()
            for mark in range(2 ** len(counts))
        }

    def as_entry(self, atom: Atom) -> Term | None:
        """A count of rivals as an entry of one of RIVALS."""
        for sequence, each in zip(RIVALS, self.rivals if atom.operation == "sum" else (), strict=False):
            if substitute(each, {PLACE: (place := place_of(atom, each))}) is atom:
                return entry(sequence, place)
        return None
