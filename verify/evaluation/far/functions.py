"""What is known of the library's functions at arguments that depend on unknown quantities."""

from math import factorial, prod

from flint import fmpq

from verify.algebra.elementary import ELEMENTARY
from verify.algebra.rational import Rational, Scalar, divide
from verify.evaluation.far import readings
from verify.evaluation.far.expansion import Expansion, Unknown
from verify.evaluation.far.facts import Facts, Kind
from verify.evaluation.far.readings import (
    Arithmetic,
    Cases,
    Reading,
    SomeFamily,
    SomeObject,
    SomeWord,
    as_range,
    by_sign,
    constant,
    from_power,
    just,
    number,
    numeric,
    some,
)
from verify.objects import FAMILIES
from verify.objects.values import Word

_WORD_LENGTHS = {
    "permutations": 1,
    "cyclic_permutations": 1,
    "signed_permutations": 1,
    "inversion_sequences": 1,
    "dyck_paths": 2,
}
"""In multiples of n."""


def member(family: SomeFamily, facts: Facts) -> tuple[Reading, Facts]:
    if family.name in _WORD_LENGTHS:
        return SomeWord(_WORD_LENGTHS[family.name] * family.n), facts
    if family.name in ("compositions", "stirling_permutations", "words"):
        length, facts = facts.fresh(Kind.INTEGER, 0)
        return SomeWord(length), facts
    return SomeObject(), facts


def length(reading: Reading) -> Scalar:
    if isinstance(reading, SomeWord):
        return reading.length
    if isinstance(reading, Word):
        return len(reading.entries)
    raise Unknown


def applied(arithmetic: Arithmetic, name: str, arguments: tuple[Reading, ...], facts: Facts) -> Cases:
    match name, arguments:
        case (("factorial" | "double_factorial"), [argument]):
            n = arithmetic.integer(argument, facts, 0 if name == "factorial" else -1)
            value, facts = facts.fresh(Kind.INTEGER, 1)
            return [(Expansion(value), facts.assuming(value - n) or facts)]
        case "binomial", [top, bottom]:
            k = arithmetic.integer(bottom, facts)
            above, facts = arithmetic.expansion(top, facts)
            return by_sign(k, facts, lambda each: _binomial(above, k, each), just(0))
        case (("floor" | "ceil"), [argument]):
            value, facts = (readings.floor if name == "floor" else readings.ceil)(number(argument, facts), facts)
            return [(constant(value), facts)]
        case "abs", [argument]:
            value = number(argument, facts)
            return by_sign(value, facts, just(constant(value)), just(constant(-value)))
        case (("min" | "max"), [first, second]):
            gap = number(first, facts) - number(second, facts)
            return by_sign(gap if name == "max" else -gap, facts, just(first), just(second))
        case "gcd", [first, second]:
            nonzero = [facts.nonzero(arithmetic.integer(each, facts)) for each in (first, second)]
            return some(facts, Kind.INTEGER, int(any(nonzero)))
        case "len", [argument]:
            if (span := as_range(argument)) and span.high is not None:
                return by_sign(span.high - span.low, facts, just(constant(span.high - span.low + 1)), just(0))
            if isinstance(argument, SomeWord):
                return [(constant(argument.length), facts)]
            arithmetic.require(isinstance(argument, SomeFamily))
            return some(facts, Kind.INTEGER, 0)
        case "sqrt", [argument]:
            return arithmetic.combine("^", argument, fmpq(1, 2), facts)
        case "coeff" | "diff", [operand, Rational() as letter, *order] if letter.as_letter():
            k = arithmetic.integer((*order, 1)[0], facts, 0 if name == "diff" else None)
            series, facts = arithmetic.expansion(operand, facts)
            return _by_letter(arithmetic, name, series, letter.as_letter() == arithmetic.letter, k, facts)
        case "integral", [operand, Rational() as letter] if letter.as_letter() == arithmetic.letter:
            series, facts = arithmetic.expansion(operand, facts)
            arithmetic.require(series.has_no_pole(facts))
            return from_power(facts, *(bound + 1 for bound in series.bounds))
        case "cyclotomic", [index, argument]:
            arithmetic.integer(index, facts, 1)
            series, facts = arithmetic.expansion(argument, facts)
            if series.has_no_pole(facts):
                return some(facts, Kind.FORMULA) if series.constant else from_power(facts, 0)
        case _, [argument] if name in ELEMENTARY:
            return arithmetic.elementary(name, *arithmetic.expansion(argument, facts))
    if arguments and any(family.name == name for family in FAMILIES):
        least = int(name == "stirling_permutations")
        sizes = [arithmetic.integer(each, facts, least * bool(at)) for at, each in enumerate(arguments)]
        return [(SomeFamily(name, sizes[0]), facts)]
    raise Unknown


def _binomial(top: Expansion, k: Scalar, facts: Facts) -> Cases:
    """For k >= 0."""
    if not top.constant:
        if not top.has_no_pole(facts):
            raise Unknown
        return from_power(facts, 0)
    if type(k) is int and k <= 4:
        return [(constant(divide(prod(top.head - below for below in range(k)), factorial(k))), facts)]
    n = numeric(top, facts)
    if n is not None and facts.kind(n) is Kind.INTEGER and facts.nonnegative(n):
        return by_sign(n - k, facts, lambda each: some(each, Kind.INTEGER, 1), just(0))
    return some(facts, facts.kind(top.head))


def _by_letter(arithmetic: Arithmetic, name: str, series: Expansion, own: bool, k: Scalar, facts: Facts) -> Cases:
    """The k-th coefficient or derivative, by the series letter if `own`."""
    if series.constant or (own and name == "coeff"):
        if arithmetic.poles and name == "coeff" and not own:
            arithmetic.poles.add(0)
        return some(facts, Kind.FORMULA)
    if name == "coeff":
        raise Unknown
    if not own:
        return from_power(facts, *series.bounds)
    lowered = (0 if facts.nonnegative(b) and not facts.nonnegative(b - k) else b - k for b in series.bounds)
    return from_power(facts, *lowered)
