"""A program for the words of one length, which leaves out the work on the zeros behind them.

The blocks of `integer_partitions(90)` have 90 rows, though most partitions have about 20 parts. In
`count(a in p if a mod 2 = 1)`, each row of zeros gives the term 0, and adding that term changes nothing.
"""

from functools import lru_cache

import numpy as np

from verify.blocks.program import Machine, Program
from verify.blocks.wires import Operation

_KEPT_BY_ZERO = ("add", "bitwise_or")
_ZERO_BY_ZERO = ("multiply", "bitwise_and")


@lru_cache(maxsize=2)
def _on_zeros(program: Program, rows: int) -> list[int]:
    """The result of each operation where all rows are 0."""
    everything = Program(program.operations, tuple(range(len(program.operations))))
    return [int(result[0]) for result in Machine(everything, 1).run([np.zeros(1, np.int8)] * rows, 1)]


@lru_cache(maxsize=128)
def shortened(program: Program, length: int, rows: int) -> Program:
    """It gives the same outputs and checks the same bounds, if all rows from number `length` on are 0."""
    on_zeros = _on_zeros(program, rows)
    kept: list[Operation] = []
    new: list[int | tuple[int]] = []
    """For each operation, its number among those that are kept, or the constant that it has become."""
    for (name, dtype, *operands), constant in zip(program.operations, on_zeros, strict=True):
        inputs = [new[part] if type(part) is int else part for part in operands]
        wires = [part for part in inputs if type(part) is int]
        settled = operands[0][0] >= length if name == "row" else not wires
        if settled or (name in _ZERO_BY_ZERO and (0,) in inputs):
            new.append((constant,))
        elif name in _KEPT_BY_ZERO and (0,) in inputs:
            new.append(wires[0])
        else:
            new.append(len(kept))
            kept.append((name, dtype, *inputs))
    outputs = [number for old in program.outputs if type(number := new[old]) is int]
    checks = [(number, low, high) for old, low, high in program.checks if type(number := new[old]) is int]
    inside = all(low <= on_zeros[old] <= high for old, low, high in program.checks if type(new[old]) is not int)
    whole = inside and len(outputs) == len(program.outputs)
    return Program(tuple(kept), tuple(outputs), tuple(checks)) if whole else program
