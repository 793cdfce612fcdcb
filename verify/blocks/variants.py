"""One program for several blocks that share most of their rows, with whatever they have in common computed once.

The permutations that come from one smaller permutation differ in where the largest entry stands, and nearly all their
comparisons of neighbours are the same. The others need no work either. In a b 9 c, where 9 is above all other rows,
a < b > 9 is false whatever a and b are, and so adds nothing to a count of peaks.
"""

from collections.abc import Sequence

from verify.blocks.program import Program
from verify.blocks.wires import Operation

FALSE, TRUE = 0, 1
"""The numbers of the two rows that hold only zeros and only ones."""


def on_variants(program: Program, sources: Sequence[Sequence[int]], greatest: int | None) -> Program:
    """One copy of the program for each list of rows. The outputs are those of each copy in turn.

    The rows `FALSE` and `TRUE` must be given too. Row number `greatest` must be above every other row of `sources`.
    """
    merger = _Merger(greatest)
    outputs: list[int] = []
    checks: set[tuple[int, int, int]] = set()
    for rows in sources:
        new: list[int] = []
        for name, dtype, *operands in program.operations:
            if name == "row":
                operands = [(rows[operands[0][0]],)]
            new.append(merger.number((name, dtype, *(new[part] if type(part) is int else part for part in operands))))
        outputs += [new[number] for number in program.outputs]
        checks.update((new[number], low, high) for number, low, high in program.checks)
    return Program(tuple(merger.numbers), tuple(outputs), tuple(sorted(checks)))


class _Merger:
    def __init__(self, greatest: int | None) -> None:
        self.numbers: dict[Operation, int] = {("row", "int8", (row,)): row for row in (FALSE, TRUE)}
        self._greatest = greatest
        self._rows: dict[int, int] = {}
        """For each operation that reads a row of the objects, the number of that row."""
        self._truths = {FALSE, TRUE}
        """Operations that give 0 or 1 on any input."""

    def number(self, operation: Operation) -> int:
        name, _, *operands = operation
        if (settled := self._settled(name, operands)) is not None:
            return settled
        number = self.numbers.setdefault(operation, len(self.numbers))
        if name == "row":
            self._rows[number] = operands[0][0]
        logical = name in ("bitwise_and", "bitwise_or", "not") and self._truths.issuperset(operands)
        if logical or name in ("less", "equal"):
            self._truths.add(number)
        return number

    def _settled(self, name: str, operands: Sequence[int | tuple[int, ...]]) -> int | None:
        """An earlier operation that is known to give the same."""
        match name, *operands:
            case "less" | "equal", int(left), int(right) if left != right and {left, right} <= self._rows.keys():
                if self._greatest in (self._rows[left], self._rows[right]):
                    return TRUE if name == "less" and self._rows[right] == self._greatest else FALSE
            case "not", int(only) if only in (FALSE, TRUE):
                return TRUE if only == FALSE else FALSE
            case "bitwise_and" | "bitwise_or", int(left), int(right) if {left, right} <= self._truths:
                absorbing, neutral = (FALSE, TRUE) if name == "bitwise_and" else (TRUE, FALSE)
                if absorbing in (left, right):
                    return absorbing
                return left if right == neutral else right if left == neutral else None
            case "add", int(left), int(right):
                return left if right == FALSE else right if left == FALSE else None
        return None
