"""Straight-line programs on arrays. Each wire has bounds, which choose its width, so nothing wraps around.

With `a` in 1..9, the wire `20 a - 100` lies in -80..80, and its product passes through 16 bits. Bounds hold for
every object, even one for which the claim never comes to that wire. Most follow by interval arithmetic. Those that
`within` takes on trust are recorded, and are checked as the program runs.
"""

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any, TypeAlias, TypeGuard, final

MAX_OPERATIONS = 200_000
WIDTHS = (("int8", 7), ("int16", 15), ("int32", 31), ("int64", 63))

Operation = tuple[Any, ...]
"""A name, the type of the result, and operands: a wire's number, or a constant inside a tuple."""

Lane: TypeAlias = "Wire | int"
"""A `Wire`, or an `int` or `bool` that is the same for every object."""


class NotCompilable(Exception):
    """The text says why the plain evaluator must take over."""


class TooWide(NotCompilable):
    """A value may not fit in 64 bits."""


def bounds(value: Lane) -> tuple[int, int]:
    return (value.low, value.high) if type(value) is Wire else (int(value), int(value))


def width(*numbers: int) -> str:
    needed = max(max(numbers), ~min(numbers)).bit_length()
    for name, bits in WIDTHS:
        if needed <= bits:
            return name
    raise TooWide("a number may not fit in 64 bits")


class Circuit:
    """Operations in order of making. One that was made before is not made again."""

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.assumed: dict[int, tuple[int, int]] = {}
        """The bounds that were taken on trust, by the number of their wire."""
        self._numbers: dict[Operation, int] = {}

    def number(self, operation: Operation) -> int:
        made = len(self.operations)
        if (number := self._numbers.setdefault(operation, made)) == made:
            if made >= MAX_OPERATIONS:
                raise NotCompilable(f"it needs more than {MAX_OPERATIONS} array operations")
            self.operations.append(operation)
        return number

    def row(self, at: int, low: int, high: int) -> Lane:
        return low if low == high else Wire(self, self.number(("row", "int8", (at,))), low, high)

    def operand(self, value: Lane, dtype: str) -> Any:
        if type(value) is not Wire:
            return (int(value),)
        return value.number if value.dtype == dtype else self.number(("cast", dtype, value.number))

    def apply(self, name: str, low: int, high: int, *operands: Lane, truth: bool = False) -> Lane:
        if low == high:
            return bool(low) if truth else low
        least, greatest = low, high
        for operand in operands:
            below, above = (operand.low, operand.high) if type(operand) is Wire else (operand, operand)
            least, greatest = below if below < least else least, above if above > greatest else greatest
        dtype = "int8" if least >= -128 and greatest < 128 else width(least, greatest)
        inputs = map(self.operand, operands, repeat(dtype))
        return Wire(self, self.number((name, "int8" if truth else dtype, *inputs)), low, high, truth)


@final
class Wire:
    """One integer for each object of a block. A truth value is 0 or 1, and has `truth` set."""

    __slots__ = ("circuit", "dtype", "high", "low", "number", "truth")

    def __init__(self, circuit: Circuit, number: int, low: int, high: int, truth: bool = False) -> None:
        self.circuit = circuit
        self.number = number
        self.low = low
        self.high = high
        self.truth = truth
        self.dtype: str = circuit.operations[number][1]

    def __bool__(self) -> bool:
        raise TypeError("a wire has no single truth value")

    def __add__(self, other: Lane) -> Lane:
        low, high = bounds(other)
        if low == high == 0:
            return _narrowed(self, self.low, self.high)
        return self.circuit.apply("add", self.low + low, self.high + high, self, other)

    def __sub__(self, other: Lane) -> Lane:
        if type(other) is not Wire:
            return self + -other
        return self.circuit.apply("subtract", self.low - other.high, self.high - other.low, self, other)

    def __rsub__(self, other: int) -> Lane:
        return self.circuit.apply("subtract", other - self.high, other - self.low, other, self)

    def __neg__(self) -> Lane:
        return 0 - self

    def __mul__(self, other: Lane) -> Lane:
        if bounds(other) == (1, 1):
            return self + 0
        ends = [a * b for a in bounds(self) for b in bounds(other)]
        return self.circuit.apply("multiply", min(ends), max(ends), self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __floordiv__(self, divisor: int) -> Lane:
        ends = self.low // divisor, self.high // divisor
        return self.circuit.apply("floor_divide", min(ends), max(ends), self, divisor)

    def __mod__(self, modulus: int) -> Lane:
        if self.low >= 0 and self.high < modulus:
            return self + 0
        if modulus > 0 and modulus & (modulus - 1) == 0:
            return self.circuit.apply("bitwise_and", 0, modulus - 1, self, modulus - 1)
        return _narrowed(self - self // modulus * modulus, min(0, modulus + 1), max(0, modulus - 1))

    def __lt__(self, other: Lane) -> Lane:
        return _less(self, other)

    def __gt__(self, other: Lane) -> Lane:
        return _less(other, self)

    def __le__(self, other: Lane) -> Lane:
        return negation(self > other) if type(other) is Wire else self < other + 1

    def __ge__(self, other: Lane) -> Lane:
        return negation(self < other) if type(other) is Wire else self > other - 1

    def __eq__(self, other: Lane) -> Lane:  # type: ignore[override]
        low, high = bounds(other)
        if high < self.low or self.high < low:
            return False
        if type(other) is Wire and other.number == self.number:
            return True
        if (self.low, self.high) == (0, 1) and low == high and self.dtype == "int8":
            flag = Wire(self.circuit, self.number, 0, 1, truth=True)
            return flag if low else negation(flag)
        return self.circuit.apply("equal", 0, 1, self, other, truth=True)

    def __hash__(self) -> int:
        return self.number


def _less(left: Lane, right: Lane) -> Lane:
    (a, b), (c, d) = bounds(left), bounds(right)
    if (a, b, c, d) == (0, 0, 0, 1):
        return right == 1
    return _circuit(left, right).apply("less", int(b < c), int(a < d), left, right, truth=True)


def _circuit(*values: Lane) -> Circuit:
    return next(value.circuit for value in values if type(value) is Wire)


def within(value: Lane, low: int, high: int) -> Lane:
    """The value as an integer, with bounds that the caller expects, and that the run will check."""
    if type(value) is Wire and (low > value.low or high < value.high):
        earlier = value.circuit.assumed.get(value.number, (low, high))
        value.circuit.assumed[value.number] = max(low, earlier[0]), min(high, earlier[1])
    return _narrowed(value, low, high)


def _narrowed(value: Lane, low: int, high: int) -> Lane:
    """The value as an integer, with bounds that hold whatever its inputs are."""
    if type(value) is not Wire:
        return int(value)
    low, high = max(low, value.low), min(high, value.high)
    return low if low >= high else Wire(value.circuit, value.number, low, high)


def negation(value: Lane) -> Lane:
    if type(value) is not Wire:
        return not value
    match value.circuit.operations[value.number]:
        case ("not", _, int(original)):
            return Wire(value.circuit, original, 0, 1, truth=True)
    return value.circuit.apply("not", 0, 1, value, truth=True)


def _connective(name: str, absorbing: bool, values: Iterable[Lane]) -> Lane:
    wires: dict[int, Wire] = {}
    for value in values:
        if type(value) is Wire:
            wires[value.number] = value
        elif bool(value) == absorbing:
            return absorbing
    if not wires:
        return not absorbing
    # Truth values are single bytes, and most of a circuit is made here.
    result, *others = wires.values()
    for other in others:
        result = Wire(other.circuit, other.circuit.number((name, "int8", result.number, other.number)), 0, 1, True)
    return result


def every(values: Iterable[Lane]) -> Lane:
    return _connective("bitwise_and", False, values)


def some(values: Iterable[Lane]) -> Lane:
    return _connective("bitwise_or", True, values)


def both(*values: Lane) -> Lane:
    return _connective("bitwise_and", False, values)


def differ(first: Lane, second: Lane) -> Lane:
    return negation(first == second)


def select(condition: Lane, then: Lane, otherwise: Lane) -> Lane:
    if type(condition) is not Wire:
        return then if condition else otherwise
    if is_truth(then):
        return some([both(condition, then), both(negation(condition), otherwise)])
    ends = bounds(then) + bounds(otherwise)
    return _narrowed(otherwise + condition * (then - otherwise), min(ends), max(ends))


def entry_at(position: Wire, entries: Iterable[Lane]) -> Lane:
    """The entry at a position that counts from 1, or 0 if there is none."""
    total: Lane = 0
    ends = [0]
    for at, entry in enumerate(entries, 1):
        if (here := position == at) is not False:
            ends += bounds(entry)
            total = _narrowed(total + here * entry, min(ends), max(ends))
    return total


def extreme(name: str, first: Lane, second: Lane) -> Lane:
    pick = min if name == "min" else max
    low, high = map(pick, bounds(first), bounds(second))
    return low if low == high else _circuit(first, second).apply(name + "imum", low, high, first, second)


def known_wire(value: Lane) -> Wire:
    """For a value that varies by the way it was made."""
    assert type(value) is Wire
    return value


def lookup(index: Wire, table: list[int], truth: bool = False) -> Lane:
    """table[index - index.low]."""
    if min(table) == max(table):
        return bool(table[0]) if truth else table[0]
    operation = ("lookup", width(*table), known_wire(index - index.low).number, tuple(map(int, table)))
    return Wire(index.circuit, index.circuit.number(operation), int(min(table)), int(max(table)), truth)


def is_truth(value: object) -> TypeGuard[Lane]:
    return type(value) is bool or (type(value) is Wire and value.truth)


def is_integer(value: object) -> TypeGuard[Lane]:
    return type(value) is int or (type(value) is Wire and not value.truth)


def are_truths(values: Sequence[object]) -> TypeGuard[list[Lane]]:
    return all(map(is_truth, values))


def are_integers(values: Sequence[object]) -> TypeGuard[list[Lane]]:
    return all(map(is_integer, values))
