"""Arithmetic and calculus on any mix of exact values and series."""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import combinations
from math import prod
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from flint import fmpq

from verify.algebra import radical, rational, room
from verify.algebra.elementary import ELEMENTARY, centre
from verify.algebra.makeup import Makeup, Proviso, vanish
from verify.algebra.radical import Radical, at_origin, generator, letters, scalar_text, square_root
from verify.algebra.rational import Number, Rational, Scalar, is_number, known_function, tidy
from verify.algebra.series import Series
from verify.errors import NotASeries, Undecided, Undefined

if TYPE_CHECKING:
    from typing_extensions import TypeIs

Formula: TypeAlias = Scalar | Series

Drawn = TypeVar("Drawn")

SERIES_BYTES = 2_000
REMEMBERED_SERIES = 8
LONG = 10_000
"""The bits from which the length of the coefficients bears on the size of a result."""

_EXACT: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": rational.divide,
}
_ON_SERIES = {**_EXACT, "/": operator.truediv}
FORMULA_TYPES = frozenset({int, fmpq, Rational, Radical, Series})


def is_formula(value: object) -> "TypeIs[Formula]":
    return type(value) in FORMULA_TYPES


class Algebra:
    """The operations, under one choice of each square root that has no preferred sign.

    `adjoined` lists those roots as they are met. A caller that wants a result which does not depend
    on them repeats its work with each subset of them `negated`.
    """

    def __init__(self, negated: frozenset[Hashable] = frozenset()) -> None:
        self.negated = negated
        self.adjoined: dict[Hashable, str] = {}
        self._conjugable = True
        self.doubt = ""
        """Set once a coefficient may not be what the claim means by it. A difference then refutes nothing."""
        self._provisos: dict[Proviso, None] = {}
        self._elementary: dict[tuple[str, Formula, str], Series] = {}
        """The latest, since a closed form often holds one of them several times."""
        self._out_of_roots: set[str] = set()
        """The letters that came out of a positive root, as x does from sqrt((1 + x)^2)."""
        self._late: set[str] = set()

    def put_in_late(self, names: set[str]) -> None:
        """Note that these letters get values which a root should see first. The root may be taken before or after."""
        self._late.update(names)
        self._require_one_sign(names & self._out_of_roots)

    def _require_one_sign(self, names: set[str]) -> None:
        if names:
            raise Undecided(f"a call has two possible values, since a root may or may not see that of {min(names)}")

    def rely_on(self, *parts: object) -> None:
        """Note that an exact value was drawn from these series or provisos, and so is defined only if they are."""
        for part in parts:
            if type(part) is Series:
                self._provisos |= dict.fromkeys(part.makeup().provisos)
            elif type(part) is Proviso:
                self._provisos[part] = None

    def drawn_from(self, result: Drawn, inputs: Iterable[object]) -> Drawn | Series:
        """The result of an operation that may have dropped some of its inputs, which must be defined all the same."""
        series = [each for each in inputs if type(each) is Series]
        if not series or not isinstance(result, Series):
            self.rely_on(*series)
            return result

        def makeup() -> Makeup:
            return Makeup.joined([result.makeup(), *(Makeup(provisos=each.makeup().provisos) for each in series)])

        return result.map(tidy, makeup)

    def take_over(self, other: "Algebra") -> None:
        """Answer for the values that another has computed."""
        self.doubt = self.doubt or other.doubt
        self._provisos |= other._provisos

    def unestablished(self) -> str:
        """What stands between the exact values so far and a proof, if anything does."""
        done: set[Proviso] = set()
        # To look into one may bring up others.
        while pending := [proviso for proviso in self._provisos if proviso not in done]:
            for proviso in sorted(pending, key=lambda each: each.doubt):
                if proviso.poles() is None:
                    return proviso.doubt
            done.update(pending)
        return ""

    def other_choices(self) -> Iterator[frozenset[Hashable]]:
        """The subsets of `adjoined` whose negation might change a result.

        Negating a lone root that no other value shares is an automorphism of the field, so it changes none.
        """
        if len(self.adjoined) > 1 or not self._conjugable:
            yield from (
                frozenset(roots) for n in range(len(self.adjoined)) for roots in combinations(self.adjoined, n + 1)
            )

    def combine(self, sign: str, left: Formula, right: Formula) -> Formula:
        """`left sign right`, for one of `+ - * /`."""
        if type(left) is not Series and type(right) is not Series:
            if (height := _height(left) + _height(right)) > LONG:
                room.check_bits(height if sign in "*/" else height // 2)
                room.check_terms(max(radical.size(left), radical.size(right)), height, "a result")
            return tidy(_EXACT[sign](left, right))
        if sign == "/" and right == 0:
            raise Undefined("division by zero")
        letter = next(side.letter for side in (left, right) if type(side) is Series)
        return _ON_SERIES[sign](self.expand(left, letter), self.expand(right, letter))

    def difference(self, left: Formula, right: Formula) -> Series:
        """Of two formulas of which at least one is a series."""
        letter = next(side.letter for side in (left, right) if type(side) is Series)
        return self.expand(left, letter) - self.expand(right, letter)

    def expand(self, value: Formula, letter: str) -> Series:
        if type(value) is Series:
            if value.letter != letter:
                raise NotASeries(f"a series in {value.letter} meets a series in {letter}")
            return value
        if letter not in letters(value):
            return Series.polynomial(letter, {0: value})
        if type(value) is Rational:
            top, bottom = (Series.polynomial(letter, part) for part in value.by_powers(letter))
            return top if value.bottom.is_one() else top / bottom
        total = Series.polynomial(letter, {})
        for roots, coefficient in radical.parts(value).items():
            total += prod((self._expand_root(root, letter) for root in roots), start=self.expand(coefficient, letter))
        return total

    def _expand_root(self, radicand: Scalar, letter: str) -> Series:
        if letter not in letters(radicand):
            return Series.polynomial(letter, {0: generator(radicand)})
        series = self.expand(radicand, letter)
        if series[0] == 0:
            raise NotASeries(f"sqrt({scalar_text(radicand)}) is no power series in {letter}")
        return series.unit().unit_power(fmpq(1, 2)).scaled(self._moved_root(radicand, series[0]))

    def sqrt(self, value: Scalar, origin: Hashable = None) -> Scalar:
        if type(value) is Radical:
            raise Undecided(f"roots inside a root, as in sqrt({scalar_text(value)}), are not supported")
        root = square_root(value)
        if value == 0 or (at_origin(value) or 0) > 0:
            outside = {name for part in radical.parts(root).values() for name in letters(part)}
            self._out_of_roots |= outside
            self._require_one_sign(outside & self._late)
            return root
        # Only -1 and polynomials that vanish at the origin never occur in a positive root.
        self._conjugable &= type(root) is Radical and any(
            each == -1 or at_origin(each) == 0 for each in root.radicands()
        )
        self.adjoined[value, origin] = f"sqrt({scalar_text(value)})"
        return -root if (value, origin) in self.negated else root

    def _moved_root(self, radicand: Scalar, value: Scalar) -> Scalar:
        """What the root of `radicand` becomes when a substitution turns the radicand into `value`."""
        self._conjugable &= value == radicand
        return generator(radicand) if value == radicand else self.sqrt(value, origin=radicand)

    def power(self, base: Formula, exponent: Formula, letter: str | None) -> Formula:
        """`letter` is the series letter, for the powers that exist only as series."""
        if type(exponent) is int and type(base) is not Series:
            if type(base) is Radical:
                _check_power_of_radical(base, abs(exponent))
            return rational.power(base, exponent)
        if type(exponent) is int and type(base) is Series and 0 <= exponent <= 4:
            one = Series.polynomial(base.letter, {0: 1}).map(tidy, base.makeup)
            return prod([base] * exponent, start=one)
        if isinstance(exponent, fmpq) and type(base) is not Series:
            if exponent.q == 2:
                return self.power(self.sqrt(base), int(exponent.p), letter)
            if is_number(base):
                return self.power(_exact_root(base, int(exponent.q)), int(exponent.p), letter)
        if base == 1:
            self.rely_on(exponent)
            return 1
        letter = next((value.letter for value in (base, exponent) if type(value) is Series), letter)
        if letter is None:
            real = "" if letters(base) or letters(exponent) else ", and real constants are out of scope"
            raise NotASeries(f"a power with this exponent needs a series letter{real}")
        if type(exponent) is Series or letter in letters(exponent):
            return self.elementary("exp", self.combine("*", exponent, self.elementary("log", base, letter)), letter)
        series = self.expand(base, letter)
        low = series.valuation()
        lead, shift = series[low], tidy(low * exponent)
        if type(shift) is not int or (lead != 1 and not is_number(exponent)):
            raise NotASeries(f"a power with the exponent {scalar_text(exponent)} is no power series in {letter}")
        front = self.power(lead, exponent, None)
        if low and type(exponent) is not int:
            if not isinstance(exponent, fmpq) or exponent.q != 2:
                raise NotASeries(f"a power with the exponent {exponent} is no power series in {letter}")
            square = lead * rational.power(rational.letter(letter), low)
            front = rational.power(self.expand(self.sqrt(square), letter)[low // 2], int(exponent.p))
        result = series.unit().unit_power(exponent).scaled(front).shifted(shift)
        # A whole power is a product, whatever was divided by to compute it.
        return result.map(tidy, series.makeup) if type(exponent) is int and exponent > 0 else result

    def elementary(self, name: str, argument: Formula, letter: str | None) -> Formula:
        if argument == centre(name):
            return ELEMENTARY[name](Series.polynomial("", {0: argument}))[0]
        if name == "log" and argument == 0:
            raise Undefined("log(0) is undefined")
        if type(argument) is Series:
            letter = argument.letter
        if letter is not None:
            if (key := (name, argument, letter)) in self._elementary:
                return self._elementary[key]
            series = self.expand(argument, letter)
            if series.vanishes_below(0) and series[0] == centre(name):
                if len(self._elementary) >= REMEMBERED_SERIES:
                    self._elementary.clear()
                return self._elementary.setdefault(key, ELEMENTARY[name](series.starting_at(0)))
        if type(argument) is not Series and not letters(argument):
            raise NotASeries(
                f"{name}({scalar_text(argument)}) gives no formal power series, and real constants are out of scope"
            )
        where = f"at {letter} = 0" if letter else "at the 0 of any letter"
        raise NotASeries(f"the argument of {name} is not {centre(name)} {where}, so it gives no formal power series")

    def derivative(self, value: Formula, letter: str) -> Formula:
        if type(value) is not Series:
            return radical.derivative(value, letter)
        return value.derivative() if value.letter == letter else value.map(lambda c: radical.derivative(c, letter))

    def coefficient(self, value: Formula, letter: str, exponent: int) -> Formula:
        if type(value) is not Series or value.letter == letter:
            self.rely_on(value)
            return self.expand(value, letter)[exponent]
        makeup = Makeup.joined([value.makeup(), self._commuting(value, {letter: 0})])
        # The poles that are left are the first coefficients of those that there were.
        leads = (self.expand(pole, letter) for pole in makeup.poles if pole != 0)
        poles = frozenset(lead[lead.start] for lead in leads) | (makeup.poles & {0})
        unknown = frozenset(proviso.with_unknown_poles() for proviso in makeup.provisos)
        divisors = frozenset(divisor.substituted({letter: 0}) for divisor in makeup.divisors)
        left = Makeup(makeup.letters - {letter}, poles, divisors, unknown)
        return value.map(lambda c: self.expand(c, letter)[exponent], left)

    def _commuting(self, series: Series, values: Mapping[str, Scalar]) -> Makeup:
        """Make sure that it is the same to give other letters these values before or after the expansion."""
        where = ", ".join(f"{name} = {scalar_text(value)}" for name, value in values.items())
        for divisor in series.makeup().divisors:
            if vanish(divisor.possible, values):
                if vanish(divisor.seen(), values):
                    raise NotASeries(f"an expansion in {series.letter} does not hold near {where}")
                doubt = self.doubt = f"it could not be shown that an expansion in {series.letter} holds near {where}"
                return Makeup(provisos=frozenset({Proviso(doubt, lambda: None)}))
        return Makeup()

    def substitute(self, value: Formula, values: Mapping[str, Formula]) -> Formula:
        """Replace letters, all at once."""
        values = {name: new for name, new in values.items() if new != rational.letter(name)}
        if not values:
            return value
        if type(value) is Series:
            return self._substitute_in_series(value, values)
        if any(type(values[name]) is Series for name in letters(value) & values.keys()):
            return self._substitute_series(value, values)

        def replaced(part: Scalar) -> Scalar:
            return rational.substitute(part, values)

        try:
            return radical.image(value, replaced, lambda radicand: self._moved_root(radicand, replaced(radicand)))
        except Undefined:
            if type(value) is not Radical or not any(map(letters, value.radicands())):
                raise
            return self._limit(value, {name: values[name] for name in letters(value) & values.keys()})

    def _limit(self, value: Radical, values: Mapping[str, Scalar]) -> Scalar:
        """A denominator is kept free of roots, so it may be 0 where the value has no pole.

        2 / (1 + sqrt(1 - 4x)) is kept as (1 - sqrt(1 - 4x)) / (2x), and is 1 at x = 0.
        """
        (name, point), *others = values.items()
        if others or name in letters(point):
            raise Undecided("a substitution may meet a pole of a formula with square roots")
        series = self.expand(self.substitute(value, {name: rational.letter(name) + point}), name)
        if not series.vanishes_below(0):
            raise Undefined("division by zero")
        return series[0]

    def _substitute_series(self, value: Scalar, values: Mapping[str, Formula]) -> Formula:
        name = min(name for name in letters(value) & values.keys() if type(values[name]) is Series)
        inner, rest = values[name], {other: new for other, new in values.items() if other != name}
        if type(value) is Radical:
            return self._substitute_in_series(self.expand(value, name), values)

        def polynomial(parts: Mapping[int, Scalar]) -> Formula:
            room.check_terms(max(parts), 8 * SERIES_BYTES, "a substitution")
            total: Formula = 0
            for degree in range(max(parts), -1, -1):
                total = self.combine("+", self.combine("*", total, inner), self.substitute(parts.get(degree, 0), rest))
            return total

        return self.combine("/", *map(polynomial, known_function(value).by_powers(name)))

    def _substitute_in_series(self, series: Series, values: Mapping[str, Formula]) -> Formula:
        old = series.letter
        rest = {name: new for name, new in values.items() if name != old and series.makeup().may_hold(name)}
        inner = values.get(old, rational.letter(old))
        numerical = "; convergent numerical series are out of scope" if is_number(inner) else ""
        refusal = NotASeries(f"this substitution in a series in {old} gives no formal power series{numerical}")
        if any(type(value) is Series for value in rest.values()):
            if inner != 0:
                raise refusal
            return self.substitute(self._substitute_in_series(series, {old: 0}), rest)
        makeup = Makeup.joined([series.makeup().substituted(rest), self._commuting(series, rest) if rest else Makeup()])
        moved = series.map(lambda c: self.substitute(c, rest), makeup)
        if inner == 0:
            if not moved.vanishes_below(0):
                raise Undefined(f"the series has a pole at {old} = 0")
            self.rely_on(moved)
            return moved[0]
        names = [inner.letter] if type(inner) is Series else sorted(letters(inner), key=lambda x: (x != old, x))
        choices = [name for name in names if self.expand(inner, name).vanishes_below(1)]
        for new in choices:
            if not makeup.may_hold(new):
                return moved.compose(self.expand(inner, new)) if old in values else moved
        # With no pole at the new letter's 0, the coefficient of old^k reaches none of its powers below the k-th.
        regular = next((name for name in choices if makeup.is_regular_at({name: 0})), None)
        if regular is None:
            raise refusal
        moved = moved.map(tidy, makeup.substituted({regular: 0}))
        return moved.compose(self.expand(inner, regular), lambda c: self.expand(c, regular))


def _exact_root(number: Number, degree: int) -> Scalar:
    if number >= 0 and degree < 10_000:
        root = fmpq(fmpq(number).p.root(degree), fmpq(number).q.root(degree))
        if root**degree == number:
            return tidy(root)
    raise Undecided(f"a root of degree {degree} of {scalar_text(number)} is not supported")


def _height(value: Scalar) -> int:
    """The bits of a number, or of the first coefficient of a formula."""
    if type(value) is Radical:
        return max(map(_height, value.parts.values()))
    return room.bits(value.top.leading_coefficient() if type(value) is Rational else value)


def _check_power_of_radical(base: Radical, exponent: int) -> None:
    """The polynomials in it are checked as they are multiplied, but its numbers are not."""
    radicands = sum(map(_height, base.radicands()))
    if base.radicands() != [-1] or len(base.parts) > 1 or _height(base) > 1:
        room.check_bits(exponent * (_height(base) + radicands // 2))
