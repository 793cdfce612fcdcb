"""The part of a circuit that some outputs need, and its execution on one block after another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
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
        """The bounds of the wires in `checked` are checked, and so are all that were taken on trust.

        Each operation stands just where it is first needed. So few results wait in buffers, and the order owes nothing
        to what else the circuit holds.
        """
        operations = wires[0].circuit.operations if wires else []
        new: dict[int, int] = {}
        kept: list[Operation] = []
        pending = [wire.number for wire in reversed(wires)]
        while pending:
            if (number := pending.pop()) < 0:
                new[~number] = len(kept)
                # A wire's number equals no name and no constant, so those stay as they are.
                kept.append(tuple(map(new.get, operations[~number], operations[~number])))
            elif number not in new:
                pending.append(~number)
                for part in operations[number][:1:-1]:
                    if type(part) is int and part not in new:
                        pending.append(part)
        limits = [(wire.number, (wire.low, wire.high)) for wire in checked]
        limits += wires[0].circuit.assumed.items() if wires else ()
        checks = sorted({(new[number], *ends) for number, ends in limits if number in new})
        return Program(tuple(kept), tuple(new[wire.number] for wire in wires), tuple(checks))

    def cost(self) -> int:
        """The work for each object, in operations on single bytes."""
        return self._cost

    @cached_property
    def _cost(self) -> int:
        return sum([30 if operation[0] == "lookup" else _BYTES[operation[1]] for operation in self.operations])


class Machine:
    """Runs a program in buffers that are used again as soon as they are free, and so stay in the cache."""

    def __init__(self, program: Program, capacity: int) -> None:
        self._registers: list[Any] = []
        self._buffers: dict[int, NDArray[Any]] = {}
        self._rows: list[tuple[int, int]] = []
        self._steps: list[tuple[Callable[..., Any], int, int, int]] = []
        self._constants: dict[tuple[str, tuple[int, ...], str], int] = {}
        self._capacity, self._width = capacity, 0
        operations, steps = program.operations, self._steps
        # No operation has more than two operands. Constants land here too, and do no harm.
        last_use = {read: at for at, operation in enumerate(operations) for read in (operation[2], operation[-1])}
        last_use.update(dict.fromkeys(program.outputs, len(operations)))
        free: dict[str, list[int]] = {dtype: [] for dtype in _BYTES}
        homes: list[int] = []
        checks: dict[int, list[Callable[..., None]]] = {}
        for at, low, high in program.checks:
            checks.setdefault(at, []).append(partial(_check_step, low, high))
        for at, operation in enumerate(operations):
            name, dtype, first, second = operation[0], operation[1], operation[2], operation[-1]
            if name == "row":
                self._rows.append((out := self._new(None), first[0]))
            else:
                for read in (first,) if first == second else (first, second):
                    if last_use[read] == at and type(read) is int and operations[read][0] != "row":
                        free[operations[read][1]].append(homes[read])
                spare = free[dtype]
                out = spare.pop() if spare else self._buffer(empty_block(1, capacity * _BYTES[dtype])[0].view(dtype))
                if name == "not":
                    name, second = "bitwise_xor", (1,)
                if type(first) is not int:
                    left, right = self._constant(name, first, operations[second][1]), homes[second]
                elif type(second) is not int:
                    kind = dtype if name == "lookup" else operations[first][1]
                    left, right = homes[first], self._constant(name, second, kind)
                else:
                    left, right = homes[first], homes[second]
                steps.append((_SPECIAL.get(name) or getattr(np, name), left, right, out + (name in _COMPARISONS)))
            homes.append(out)
            if at in checks:
                steps += [(check, out, out, out) for check in checks[at]]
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
            function(registers[first], registers[second], registers[out])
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
    # NumPy wants the output of these two by name.
    "minimum": lambda first, second, out: np.minimum(first, second, out=out),
    "maximum": lambda first, second, out: np.maximum(first, second, out=out),
    "lookup": lambda index, table, out: np.copyto(out, table.take(index, mode="clip")),
}
