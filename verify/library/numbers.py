"""Functions of numbers."""

import math
from itertools import accumulate

from flint import arb, ctx, fmpq, fmpz, fmpz_poly

from verify.algebra import room
from verify.algebra.radical import Radical, letters
from verify.algebra.rational import Scalar, divide, is_number, tidy
from verify.errors import OutOfReach, Undecided, Undefined, WrongType
from verify.library.registry import Setting, primitive
from verify.library.values import Value, as_exact, as_formula, as_integer, brief, elements, wrong
from verify.objects.values import Word

MAX_FACTORIAL = 200_000
MAX_CYCLOTOMIC = 10_000


def as_real(value: Value) -> Scalar:
    if not is_number(exact := as_exact(value)):
        if letters(value):
            raise wrong(value, "a number")
        if type(exact) is Radical and -1 in exact.radicands():
            raise WrongType(f"{brief(value)} is not real, so it cannot be ordered")
    return value


@primitive("numbers")
def floor(a: Value) -> int:
    """The greatest integer that is at most `a`."""
    if type(real := as_real(a)) is not Radical:
        return real if type(real) is int else int(fmpq(real).floor())
    # The value is irrational, so a narrow enough interval around it holds no integer.
    for bits in (2**k for k in range(7, 22)):
        with ctx.workprec(bits):
            enclosure = sum(arb(c) * arb(math.prod(roots)).sqrt() for roots, c in real.parts.items())
            if (found := enclosure.floor().unique_fmpz()) is not None:  # type: ignore[union-attr]
                return int(found)
    raise OutOfReach("a square root is too large to round")


@primitive("numbers")
def ceil(a: Value) -> int:
    """The least integer that is at least `a`."""
    return -floor(-as_real(a))


def less(left: Value, right: Value) -> bool:
    return floor(tidy(as_real(left) - as_real(right))) < 0


def modulo(a: Value, b: Value) -> Scalar:
    number, modulus = as_real(a), as_real(b)
    return tidy(number - modulus * floor(divide(number, modulus)))


@primitive("numbers")
def abs_(a: Value) -> Scalar:
    """The absolute value of a real number, or the size of a set."""
    if type(a) is frozenset:
        return len(a)
    if type(a) is range:
        return max(0, a.stop - a.start)
    return -as_real(a) if less(a, 0) else a


def extreme(name: str, values: list[Value]) -> Scalar:
    if not values:
        raise Undefined(f"'{name}' of nothing is undefined")
    best = as_real(values[0])
    for value in values[1:]:
        if less(value, best) if name == "min" else less(best, value):
            best = value
    return best


@primitive("numbers")
def min_(*values: Value) -> Scalar:
    """The least of several numbers, or of one set or word."""
    return extreme("min", list(elements(values[0]) if len(values) == 1 else values))


@primitive("numbers")
def max_(*values: Value) -> Scalar:
    """The greatest of several numbers, or of one set or word."""
    return extreme("max", list(elements(values[0]) if len(values) == 1 else values))


def _factorial_argument(value: Value, least: int, sign: str) -> int:
    if isinstance(value, fmpq) and value > least:
        raise Undecided(f"({value}){sign} is no rational number, and real constants are out of scope")
    if (n := as_integer(value)) < least:
        raise Undefined(f"({n}){sign} is undefined: the factorial of a negative number")
    if n > MAX_FACTORIAL:
        raise OutOfReach(f"a factorial is larger than the limit of {MAX_FACTORIAL}!")
    return n


@primitive("numbers")
def factorial(n: Value) -> int:
    """The same as `n!`."""
    return int(fmpz.fac_ui(_factorial_argument(n, 0, "!")))


@primitive("numbers")
def double_factorial(n: Value) -> int:
    """The same as `n!!`, which is 1 for n = 0 and n = -1."""
    return math.prod(range(_factorial_argument(n, -1, "!!"), 0, -2))


@primitive("numbers")
def binomial(setting: Setting, a: Value, k: Value) -> Value:
    """0 for k < 0, and a(a - 1)...(a - k + 1) / k! otherwise. The top may be a formula."""
    as_formula(a)
    k = as_integer(k)
    if k < 0:
        return 0
    if type(a) is int:
        top = a if a >= 0 else k - a - 1
        room.check_bits(min(k, top - k) * top.bit_length())
        return math.comb(top, k) * (-1 if a < 0 and k % 2 else 1)
    room.check_terms(1 if is_number(a) else k, k * k.bit_length(), "a binomial coefficient")
    combine, result = setting.algebra.combine, divide(1, factorial(k))
    for below in range(k):
        result = combine("*", result, combine("-", a, below))
    return result


@primitive("numbers")
def multinomial(setting: Setting, *parts: Value) -> Value:
    """(a + b + ...)! / (a! b! ...), and 0 if a part is negative. The parts may be given as one word."""
    sizes = list(parts[0].entries if len(parts) == 1 and type(parts[0]) is Word else map(as_integer, parts))
    if min(sizes, default=0) < 0:
        return 0
    result: Value = 1
    for total, size in zip(accumulate(sizes), sizes, strict=True):
        result = setting.algebra.combine("*", result, binomial(setting, total, size))
    return result


@primitive("named numbers")
def cyclotomic(setting: Setting, n: Value, x: Value) -> Value:
    """The monic polynomial whose roots are the primitive n-th roots of 1, at `x`."""
    n = as_integer(n)
    if n < 1:
        raise Undefined(f"cyclotomic({n}, {brief(x)}) is undefined: n is one of 1, 2, 3, ...")
    if n > MAX_CYCLOTOMIC:
        raise OutOfReach(f"a cyclotomic polynomial has an index larger than the limit of {MAX_CYCLOTOMIC}")
    result: Value = 0
    for coefficient in reversed(fmpz_poly.cyclotomic(n).coeffs()):
        result = setting.algebra.combine("+", setting.algebra.combine("*", result, as_formula(x)), int(coefficient))
    return result


@primitive("numbers")
def gcd(a: Value, b: Value) -> int:
    """The greatest common divisor of two integers."""
    return math.gcd(as_integer(a), as_integer(b))


@primitive("numbers")
def undefined() -> Value:
    """An error wherever it is evaluated. It marks the arguments for which a definition has no value."""
    raise Undefined("the value is undefined")
