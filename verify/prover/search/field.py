"""The field of the letters as a SymPy domain, with a meter, so that a search stops at the same point everywhere."""

from typing import Any

from sympy.polys.domains.field import Field
from sympy.polys.polyerrors import CoercionFailed

from verify.algebra import rational
from verify.algebra.radical import Radical, size
from verify.algebra.rational import Scalar


class Exhausted(Exception):
    """The budget of one attempt is spent."""


class Meter:
    def __init__(self) -> None:
        self.left = 0

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise Exhausted

    def charge(self, first: Scalar, second: Scalar) -> None:
        """The cost of one operation, in units of about a microsecond."""
        if rational.is_number(first) and rational.is_number(second):
            bits = (x.bit_length() if type(x) is int else x.height_bits() for x in (first, second))
            self.spend(2 + sum(bits) // 200)
        else:
            a, b = size(first), size(second)
            self.spend((10 + a + b + a * b // 30) * (4 if Radical in (type(first), type(second)) else 1))


class Element:
    __slots__ = ("meter", "value")

    def __init__(self, value: Scalar, meter: Meter) -> None:
        self.value = rational.tidy(value)
        self.meter = meter

    def _operand(self, other: Any) -> Scalar:
        value = other.value if type(other) is Element else other
        self.meter.charge(self.value, value)
        return value

    def __add__(self, other: Any) -> "Element":
        return Element(self.value + self._operand(other), self.meter)

    def __sub__(self, other: Any) -> "Element":
        return Element(self.value - self._operand(other), self.meter)

    def __mul__(self, other: Any) -> "Element":
        return Element(self.value * self._operand(other), self.meter)

    def __truediv__(self, other: Any) -> "Element":
        return Element(rational.divide(self.value, self._operand(other)), self.meter)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Element":
        return Element(-self.value, self.meter)

    def __bool__(self) -> bool:
        return bool(self.value != 0)

    def __eq__(self, other: object) -> bool:
        return bool(self.value == (other.value if type(other) is Element else other))

    def __hash__(self) -> int:
        return hash(self.value)


class Letters(Field):  # type: ignore[misc]
    dtype = Element
    rep = "Letters"
    has_assoc_Field = True

    def __init__(self, meter: Meter) -> None:
        self.meter = meter
        self.zero, self.one = Element(0, meter), Element(1, meter)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def convert(self, element: Any, base: Any = None) -> Element:
        if type(element) is Element:
            return element
        if type(element) is not int:
            raise CoercionFailed(element)
        return Element(element, self.meter)
