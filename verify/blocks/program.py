"""The part of a circuit that some outputs need, and its execution on one block after another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.blocks.wires import WIDTHS, NotCompilable, Operation, Wire
from verify.objects.family import Rows, empty_block

_COMPARISONS = ("less", "equal")
_BYTES = {name: (bits + 1) // 8 for name, bits in WIDTHS}


class Fault(NotCompilable):
    """The compiled code was caught doing wrong, so its result is not used."""

    def __str__(self) -> str:
        return f"a fault in the compiler was caught, and should be reported: {self.args[0]}"


@dataclass(frozen=True)
class Program:
    """Plain data: it is hashed to find saved work, and sent to other machines."""

    operations: tuple[Operation, ...]
    outputs: tuple[int, ...]
    checks: tuple[tuple[int, int, int], ...] = ()
    """The number of an operation, and the bounds in which all its results must lie."""

    @staticmethod
    def computing(wires: Sequence[Wire], checked: Sequence[Wire] = ()) -> "Program":
        """The bounds of the wires in `checked` are checked, and so are all that were taken on trust."""
        operations = wires[0].circuit.operations if wires else []
        needed = {wire.number for wire in wires}
        for number in range(max(needed, default=0), -1, -1):
            if number in needed:
                # A wire's number equals no name and no constant, so those do no harm here.
                needed.update(operations[number])
        new = {old: number for number, old in enumerate(sorted([x for x in needed if type(x) is int]))}
        kept = tuple([tuple(map(new.get, operations[old], operations[old])) for old in new])
        limits = [(wire.number, (wire.low, wire.high)) for wire in checked]
        limits += wires[0].circuit.assumed.items() if wires else ()
        checks = sorted({(new[number], *ends) for number, ends in limits if number in new})
        return Program(kept, tuple(new[wire.number] for wire in wires), tuple(checks))

    def cost(self) -> int:
        """The work for each object, in operations on single bytes."""
        return sum([30 if operation[0] == "lookup" else _BYTES[operation[1]] for operation in self.operations])


def _inputs(operation: Operation) -> list[int]:
    return [part for part in operation[2:] if type(part) is int]


class Machine:
    """Runs a program in buffers that are used again as soon as they are free, and so stay in the cache."""

    def __init__(self, program: Program, capacity: int) -> None:
        self._registers: list[Any] = []
        self._buffers: dict[int, NDArray[Any]] = {}
        self._rows: list[tuple[int, int]] = []
        self._steps: list[tuple[Callable[..., Any], int, int, int]] = []
        self._constants: dict[tuple[str, tuple[int, ...], str], int] = {}
        self._capacity, self._width = capacity, 0
        wires_read = list(map(_inputs, program.operations))
        last_use = {read: at for at, reads in enumerate(wires_read) for read in reads}
        last_use.update(dict.fromkeys(program.outputs, len(program.operations)))
        free: dict[str, list[int]] = {}
        homes: list[int] = []
        checks: dict[int, list[Callable[..., None]]] = {}
        for at, low, high in program.checks:
            checks.setdefault(at, []).append(partial(_check_step, low, high))
        for at, (name, dtype, *operands) in enumerate(program.operations):
            if name == "row":
                homes.append(self._new(None))
                self._rows.append((homes[-1], operands[0][0]))
                self._steps += [(check, homes[at], homes[at], homes[at]) for check in checks.get(at, ())]
                continue
            for read in set(reads := wires_read[at]):
                if last_use[read] == at and homes[read] in self._buffers:
                    free.setdefault(program.operations[read][1], []).append(homes[read])
            if not free.get(dtype):
                free[dtype] = [self._buffer(empty_block(1, capacity * _BYTES[dtype])[0].view(dtype))]
            homes.append(out := free[dtype].pop())
            kind = dtype if name == "lookup" else program.operations[reads[0]][1]
            inputs = [homes[x] if type(x) is int else self._constant(name, x, kind) for x in operands]
            if name == "not":
                name, inputs = "bitwise_xor", [*inputs, self._constant(name, (1,), kind)]
            self._steps.append(
                (_SPECIAL.get(name) or getattr(np, name), inputs[0], inputs[-1], out + (name in _COMPARISONS))
            )
            if at in checks:
                self._steps += [(check, out, out, out) for check in checks[at]]
        self._outputs = [homes[number] for number in program.outputs]

    def _constant(self, operation: str, values: tuple[int, ...], dtype: str) -> int:
        if (key := (operation, values, dtype)) not in self._constants:
            # NumPy takes these two ten times as fast against an array as against a number.
            self._constants[key] = (
                self._buffer(np.full(self._capacity, values[0], dtype))
                if operation in ("minimum", "maximum")
                else self._new(np.array(values if operation == "lookup" else values[0], dtype))
            )
        return self._constants[key]

    def _buffer(self, values: NDArray[np.generic]) -> int:
        """The register after a buffer's holds the same bytes as truth values."""
        self._buffers[at := self._new(None)] = values
        self._new(None)
        return at

    def _new(self, value: Any) -> int:
        self._registers.append(value)
        return len(self._registers) - 1

    def run(self, rows: Rows, width: int) -> list[NDArray[Any]]:
        """The outputs, which hold until the next run."""
        registers = self._registers
        if width != self._width:
            self._width = width
            for at, buffer in self._buffers.items():
                registers[at] = buffer[: self._width]
                registers[at + 1] = registers[at].view(np.bool_)
        for at, row in self._rows:
            registers[at] = rows[row]
        for function, first, second, out in self._steps:
            function(registers[first], registers[second], out=registers[out])
        return [registers[at] for at in self._outputs]


def check_bounds(values: NDArray[np.signedinteger], low: int, high: int) -> None:
    if low == 0 and high < 1 << (8 * values.itemsize - 1):
        # Read without its sign, a negative number is a large one, so one pass finds both faults.
        inside = values.view(f"u{values.itemsize}").max() <= high
    else:
        inside = low <= int(values.min()) and int(values.max()) <= high
    if not inside:
        raise Fault(f"a value left its bounds {low}..{high}")


def _check_step(low: int, high: int, values: NDArray[np.signedinteger], _: object, out: object) -> None:
    check_bounds(values, low, high)


_SPECIAL: dict[str, Callable[..., Any]] = {
    "cast": lambda value, _, out: np.copyto(out, value, "unsafe"),
    "lookup": lambda index, table, out: np.copyto(out, table.take(index, mode="clip")),
}
