"""What is known of a value that depends on unknown quantities, and the arithmetic of such values.

A reader is `strict` when it must also show that each operation is defined. Otherwise what it finds holds wherever
the term has a value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from flint import fmpq

from verify.algebra.makeup import Divisor, poles_of
from verify.algebra.operations import Algebra, is_formula
from verify.algebra.radical import Radical
from verify.algebra.rational import Rational, Scalar, divide, is_number
from verify.algebra.series import Series
from verify.errors import ClaimError, OutOfReach, Undecided
from verify.evaluation.far.expansion import Expansion, Unknown
from verify.evaluation.far.facts import Facts, Kind, common_denominator, positions
from verify.library.values import Endless, Value


@dataclass(frozen=True)
class SomeRange:
    low: Scalar
    high: Scalar | None


@dataclass(frozen=True)
class SomeWord:
    length: Scalar


@dataclass(frozen=True)
class SomeObject:
    """One of which nothing is known but that it is free of letters."""


@dataclass(frozen=True)
class SomeFamily:
    name: str
    n: Scalar


Reading = Value | Expansion | SomeRange | SomeWord | SomeObject | SomeFamily
Cases = list[tuple[Reading, Facts]]
"""At each value of the quantities, the facts of at least one case hold, and its reading is right."""


def varies(reading: Reading) -> bool:
    return isinstance(reading, Expansion | SomeRange | SomeWord | SomeObject | SomeFamily)


def constant(head: Scalar) -> Reading:
    """The reading of a polynomial that is free of the series letter."""
    return head if is_number(head) else Expansion(head)


def some(
    facts: Facts, kind: Kind, low: Scalar | None = None, high: Scalar | None = None, nonzero: bool = False
) -> Cases:
    quantity, facts = facts.fresh(kind, low, high, nonzero)
    return [(Expansion(quantity), facts)]


def from_power(facts: Facts, *bounds: Scalar) -> Cases:
    """Some series with no term below the smallest bound."""
    return [(Expansion.of(0, 0, bounds), facts)]


def either(facts: Facts) -> Cases:
    return [(True, facts), (False, facts)]


def by_sign(
    polynomial: Scalar, facts: Facts, then: Callable[[Facts], Cases], negative: Callable[[Facts], Cases]
) -> Cases:
    """The cases in which a numeric polynomial is at least 0, and those in which it is negative."""
    above, below = facts.assuming(polynomial), facts.assuming(-polynomial, strictly=True)
    return (then(above) if above else []) + (negative(below) if below else [])


def just(reading: Reading) -> Callable[[Facts], Cases]:
    return lambda facts: [(reading, facts)]


def as_range(reading: Reading) -> SomeRange | None:
    if isinstance(reading, range):
        return SomeRange(reading.start, reading.stop - 1)
    if isinstance(reading, Endless):
        return SomeRange(reading.low, None)
    return reading if isinstance(reading, SomeRange) else None


def numeric(reading: Reading, facts: Facts) -> Scalar | None:
    """The polynomial that it is, if it is sure to be a rational number."""
    if isinstance(reading, Expansion):
        return reading.head if reading.constant and facts.is_numeric(reading.head) else None
    return reading if is_number(reading) else None


def number(reading: Reading, facts: Facts) -> Scalar:
    if (found := numeric(reading, facts)) is None:
        raise Unknown
    return found


def floor(polynomial: Scalar, facts: Facts) -> tuple[Scalar, Facts]:
    if is_number(polynomial):
        return int(fmpq(polynomial).floor()), facts
    if facts.kind(polynomial) is Kind.INTEGER:
        return polynomial, facts
    scale = common_denominator(polynomial)
    step = fmpq(1, scale) if facts.kind(polynomial * scale) is Kind.INTEGER else 0
    return facts.fresh(Kind.INTEGER, polynomial - 1 + step, polynomial)


def ceil(polynomial: Scalar, facts: Facts) -> tuple[Scalar, Facts]:
    negated, facts = floor(-polynomial, facts)
    return -negated, facts


class Arithmetic:
    def __init__(self, algebra: Algebra, letter: str, strict: bool) -> None:
        self.algebra = algebra
        self.letter = letter
        self.strict = strict
        self.poles: set[Scalar] = set()
        """Those, in other letters, of all that was read."""
        self.divisors: set[Divisor] = set()
        """The series of several terms by which it divided."""

    def require(self, condition: bool) -> None:
        """Something without which the term has no value."""
        if self.strict and not condition:
            raise Unknown

    def integer(self, reading: Reading, facts: Facts, least: int | None = None) -> Scalar:
        found = number(reading, facts)
        self.require(facts.kind(found) is Kind.INTEGER and (least is None or facts.nonnegative(found - least)))
        return found

    def note_poles(self, series: Series) -> None:
        if self.strict:
            makeup = series.makeup()
            for poles in (makeup.poles, *(proviso.poles() for proviso in makeup.provisos)):
                if poles is None:
                    raise Unknown
                self.poles |= poles

    def expansion(self, reading: Reading, facts: Facts) -> tuple[Expansion, Facts]:
        if isinstance(reading, Expansion):
            return reading, facts
        if is_number(reading):
            return Expansion(reading), facts
        if not is_formula(reading):
            raise Unknown
        try:
            series = self.algebra.expand(reading, self.letter)
            self.note_poles(series)
            if series.stop == inf:
                self.divisors |= series.makeup().divisors
            low = next((n for n in range(series.start, series.start + 8) if series[n] != 0), None)
        except OutOfReach:
            raise
        except (Undecided, ClaimError):
            raise Unknown from None
        if low is None:
            return Expansion(0, 0, (series.start + 8,)), facts
        head = series[low]
        if type(head) is Radical or (type(head) is Rational and not head.bottom.is_one()):
            head, facts = facts.fresh(Kind.FORMULA, nonzero=True)
        return Expansion(head, low, () if series.stop == low else (low + 1,)), facts

    def combine(self, sign: str, left: Reading, right: Reading, facts: Facts) -> Cases:
        if sign == "mod":
            modulus = number(right, facts)
            if facts.kind(number(left, facts)) is facts.kind(modulus) is Kind.INTEGER and facts.positive(modulus):
                return some(facts, Kind.INTEGER, 0, modulus - 1)
            raise Unknown
        first, facts = self.expansion(left, facts)
        second, facts = self.expansion(right, facts)
        if sign == "^":
            return self.power(first, second, facts)
        if sign == "/":
            second, facts = self._raised(second, -1, facts)
        result = first * second if sign in "*/" else first.plus(second if sign == "+" else -second, facts)
        return [(constant(result.head) if result.constant else result, facts)]

    def _raised(self, base: Expansion, exponent: Scalar, facts: Facts) -> tuple[Expansion, Facts]:
        whole = facts.kind(exponent) is Kind.INTEGER
        if not (whole and facts.nonnegative(exponent)):
            if not base.bounds:
                raise Unknown
            self.require(facts.nonzero(base.head) and (whole or (base.head, base.power) == (1, 0)))
            if not facts.is_numeric(base.head):
                poles = frozenset({0}) if positions(base.head) else poles_of(divide(1, base.head))
                self.poles |= poles
                self.divisors |= {Divisor(poles, frozenset)} if base.tail else set()
        return base.raised(exponent, facts)

    def power(self, base: Expansion, exponent: Expansion, facts: Facts) -> Cases:
        if (power := numeric(exponent, facts)) is not None:
            if not base.bounds and facts.nonnegative(power):
                return by_sign(-power, facts, just(1), just(0))
            return [self._raised(base, power, facts)]
        # (1 + u)^e is exp(e log(1 + u)).
        logarithm = Expansion(0, 0, base.tail)
        if (base.head, base.power) == (1, 0) and logarithm.vanishes_at_0(facts):
            return self.elementary("exp", logarithm * exponent, facts)
        raise Unknown

    def elementary(self, name: str, argument: Expansion, facts: Facts) -> Cases:
        small = argument.plus(Expansion(-1), facts) if name == "log" else argument
        if not small.vanishes_at_0(facts):
            raise Unknown
        if name in ("exp", "cos", "cosh", "sec", "sech"):
            return [(Expansion.of(1, 0, small.bounds), facts)]
        # Each of the others is u + O(u^2).
        return [(Expansion.of(small.head, small.power, [*small.tail, *(2 * b for b in small.bounds)]), facts)]

    def related(self, sign: str, left: Reading, right: Reading, facts: Facts) -> Cases:
        if sign in ("!=", "not in"):
            return [
                (not holds, each) for holds, each in self.related("=" if sign == "!=" else "in", left, right, facts)
            ]
        first, second = numeric(left, facts), numeric(right, facts)
        if sign == "in" and first is not None and facts.kind(first) is Kind.INTEGER and (span := as_range(right)):
            room = 0 if span.high is None else span.high - first
            return by_sign(first - span.low, facts, lambda f: by_sign(room, f, just(True), just(False)), just(False))
        if sign == "in" or first is None or second is None:
            sides = (left,) if sign == "in" and as_range(right) else (left, right) if sign == "=" else (None,)
            self.require(all(map(_is_exact, sides)))
            return either(facts)
        gap = first - second if sign in (">=", "<") else second - first
        if sign == "=":
            return by_sign(gap, facts, lambda f: by_sign(-gap, f, just(True), just(False)), just(False))
        return by_sign(gap, facts, just("=" in sign), just("=" not in sign))


def _is_exact(reading: Reading) -> bool:
    if isinstance(reading, Expansion):
        return reading.constant
    return is_formula(reading) and type(reading) is not Series
