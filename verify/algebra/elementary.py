"""The elementary functions of a power series, each from its differential equation."""

from collections.abc import Callable
from math import inf

from flint import fmpq

from verify.algebra.rational import Scalar
from verify.algebra.series import Series, convolve


def _solution(argument: Series, at_zero: int, sign: int, slope: Callable[[], Series]) -> Series:
    """The g with g(0) = at_zero and g' = sign argument' slope(), where slope() may depend on g."""
    speed = argument.derivative()

    def rule(n: int) -> Scalar:
        return convolve(speed, slope(), n - 1, 0, min(n - 1, speed.stop)) * fmpq(sign, n) if n else at_zero

    return Series(argument.letter, 0, rule, sources=[argument], rank=2 if argument.stop <= 1 else inf)


def _one(like: Series) -> Series:
    return Series.polynomial(like.letter, {0: 1})


def _exp(f: Series) -> Series:
    result: Series = _solution(f, 1, 1, lambda: result)
    return result


def _waves(f: Series, sign: int) -> tuple[Series, Series]:
    """sin and cos for the sign -1; sinh and cosh for +1."""
    odd: Series = _solution(f, 0, 1, lambda: even)
    even: Series = _solution(f, 1, sign, lambda: odd)
    return odd, even


def _tangent(f: Series, sign: int) -> Series:
    odd, even = _waves(f, sign)
    return odd / even


ELEMENTARY: dict[str, Callable[[Series], Series]] = {
    "exp": _exp,
    "log": lambda f: (f.derivative() / f).integral(),
    "sin": lambda f: _waves(f, -1)[0],
    "cos": lambda f: _waves(f, -1)[1],
    "tan": lambda f: _tangent(f, -1),
    "sec": lambda f: _one(f) / _waves(f, -1)[1],
    "sinh": lambda f: _waves(f, 1)[0],
    "cosh": lambda f: _waves(f, 1)[1],
    "tanh": lambda f: _tangent(f, 1),
    "sech": lambda f: _one(f) / _waves(f, 1)[1],
    "arcsin": lambda f: (f.derivative() * (_one(f) - f * f).unit_power(fmpq(-1, 2))).integral(),
    "arctan": lambda f: (f.derivative() / (_one(f) + f * f)).integral(),
}


def centre(name: str) -> int:
    """The constant term that the function's argument must have."""
    return int(name == "log")
