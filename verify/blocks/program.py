"""The part of a circuit that some outputs need, and its execution on one block after another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.blocks.wires import Operation, Wire
from verify.objects.family import Block

_YIELD_TRUTH = ("less", "equal", "not")


@dataclass(frozen=True)
class Program:
    """Plain data: it is hashed to find saved work, and sent to other machines."""

    operations: tuple[Operation, ...]
    outputs: tuple[int, ...]

    @staticmethod
    def computing(wires: Sequence[Wire]) -> "Program":
        operations = wires[0].circuit.operations if wires else []
        needed = {wire.number for wire in wires}
        for number in range(max(needed, default=0), -1, -1):
            if number in needed:
                needed.update(_inputs(operations[number]))
        new = {old: number for number, old in enumerate(sorted(needed))}
        kept = tuple(tuple(new[part] if type(part) is int else part for part in operations[old]) for old in new)
        return Program(kept, tuple(new[wire.number] for wire in wires))

    def cost(self) -> int:
        """The work for each object, in operations on single bytes."""
        return sum(30 if name == "lookup" else np.dtype(dtype).itemsize for name, dtype, *_ in self.operations)


def _inputs(operation: Operation) -> list[int]:
    return [part for part in operation[2:] if type(part) is int]


class Machine:
    """Runs a program in buffers that are used again as soon as they are free, and so stay in the cache."""

    def __init__(self, program: Program, capacity: int) -> None:
        self._program = program
        self._capacity = capacity
        self._buffers: list[NDArray[Any]] = []
        self._slots: list[int | None] = []
        self._plans: dict[tuple[int, int], tuple[list[Any], list[Any]]] = {}
        last_use = {read: at for at, operation in enumerate(program.operations) for read in _inputs(operation)}
        last_use.update(dict.fromkeys(program.outputs, len(program.operations)))
        free: dict[str, list[int]] = {}
        for at, operation in enumerate(program.operations):
            name, dtype = operation[:2]
            for read in sorted(set(_inputs(operation))):
                if last_use[read] == at and (slot := self._slots[read]) is not None:
                    free.setdefault(program.operations[read][1], []).append(slot)
            if name != "row" and not free.get(dtype):
                free.setdefault(dtype, []).append(len(self._buffers))
                self._buffers.append(np.empty(capacity, dtype))
            self._slots.append(None if name == "row" else free[dtype].pop())

    def run(self, block: Block) -> list[NDArray[Any]]:
        """The outputs, which hold until the next run. A block that lies where the last did needs no new plan."""
        place = (block.ctypes.data, block.shape[1])
        if place not in self._plans:
            if len(self._plans) > 8:
                self._plans.clear()
            self._plans[place] = self._plan(block)
        steps, outputs = self._plans[place]
        for function, arguments in steps:
            function(*arguments)
        return outputs

    def _plan(self, block: Block) -> tuple[list[Any], list[Any]]:
        views = [buffer[: block.shape[1]] for buffer in self._buffers]
        values: list[Any] = []
        steps: list[tuple[Callable[..., Any], tuple[Any, ...]]] = []
        for (name, dtype, *operands), slot in zip(self._program.operations, self._slots, strict=True):
            values.append(block[operands[0][0]] if slot is None else views[slot])
            if slot is None:
                continue
            out, first = values[-1], next(values[part] for part in operands if type(part) is int)
            if name == "cast":
                steps.append((np.copyto, (out, first, "unsafe")))
            elif name == "lookup":
                steps.append((_take, (np.array(operands[1], dtype), first, out)))
            elif name == "not":
                steps.append((np.logical_not, (first.view(np.bool_), out.view(np.bool_))))
            else:
                inputs = [values[part] if type(part) is int else np.array(part[0], first.dtype) for part in operands]
                steps.append((getattr(np, name), (*inputs, out.view(np.bool_) if name in _YIELD_TRUTH else out)))
                if name in ("minimum", "maximum"):
                    steps[-1] = (_with_out, (getattr(np, name), *inputs, out))
        return steps, [values[number] for number in self._program.outputs]


def _take(table: NDArray[Any], index: NDArray[Any], out: NDArray[Any]) -> None:
    out[:] = table.take(index, mode="clip")


def _with_out(function: np.ufunc, first: NDArray[Any], second: NDArray[Any], out: NDArray[Any]) -> None:
    function(first, second, out=out)
