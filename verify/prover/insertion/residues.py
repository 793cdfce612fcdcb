"""A filter on the number of blocks or cycles modulo m, where the m-th roots of unity cannot be written.

That number grows only when the new element stands alone. So the filter becomes one more label: a letter z[r] for the
residue r. If L is the label of a new block, D must turn z[r] L into z[r + 1] L, and the rule is
z[r] -> (z[r + 1] - z[r]) L. The letter of the wanted residue has the value 1, and the others 0.
"""

from dataclasses import dataclass, replace

from verify.kernel.arithmetic import floor, inverse
from verify.kernel.calculus import derivative
from verify.kernel.conditions import both, choice, conjuncts, equal
from verify.kernel.terms import ZERO, Atom, Condition, Term, letter, number, subterms, total
from verify.prover.insertion.labelling import Labelling
from verify.prover.insertion.tails import LONGEST_PERIOD
from verify.prover.power_series.unity import ROOTS_OF_UNITY


def has_residue(count: Term, residue: int, period: int) -> Condition:
    return equal(count - period * floor(count * inverse(number(period))), residue)


@dataclass(frozen=True)
class Residue:
    count: Atom
    value: int
    period: int
    rest: Term
    """The weight without this filter."""

    @staticmethod
    def of(weight: Term) -> "Residue | None":
        match weight:
            case Atom("if", (test, then, otherwise)) if otherwise == ZERO:
                periods = [m for m in range(2, LONGEST_PERIOD + 1) if m not in ROOTS_OF_UNITY]
                for part in (part for part in conjuncts(test) if part.operation == "zero"):
                    rest = choice(both(*(other for other in conjuncts(test) if other is not part)), then, ZERO)
                    counts = (atom for atom in part.parts[0].atoms if atom.operation == "sum")
                    if any(atom.operation == "floor" for atom in subterms(part)):
                        options = (Residue(count, r, m, rest) for count in counts for m in periods for r in range(m))
                        if found := next((each for each in options if each.test is part), None):
                            return found
        return None

    @property
    def test(self) -> Condition:
        return has_residue(self.count, self.value, self.period)

    def added_to(self, found: Labelling) -> tuple[Labelling, Term]:
        """The labelling with the new letters, and the label of the residue."""
        letters = [letter(f"z{r}", 1) for r in range(self.period)]
        alone = total(rule * derivative(x, found.outer) for x, rule in found.rules.items()) * inverse(found.outer)
        rules = {z: (letters[(r + 1) % self.period] - z) * alone for r, z in enumerate(letters)}
        values = {z: number(int(r == self.value)) for r, z in enumerate(letters)}
        label: Term = letters[-1]
        for r, z in enumerate(letters[:-1]):
            label = choice(has_residue(self.count, r, self.period), z, label)
        return replace(found, rules={**found.rules, **rules}, values={**found.values, **values}), label
