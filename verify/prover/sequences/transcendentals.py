"""exp, sin and their relatives as letters, for claims about each n whose sides are functions of a letter x.

The functions x, exp(x) and tan(x/2) are algebraically independent, and the field that they generate is
closed under d/dx. So an identity in that field can be proved as one between rational functions.
"""

from collections.abc import Callable, Mapping

from flint import fmpq

from verify.algebra import rational
from verify.algebra.operations import Algebra, Formula
from verify.algebra.radical import letters
from verify.algebra.rational import Scalar, divide
from verify.prover.refusal import Refusal

_FROM_ODD_AND_EVEN: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "sin": lambda odd, even: odd,
    "cos": lambda odd, even: even,
    "tan": divide,
    "sec": lambda odd, even: divide(1, even),
}


def _names(x: str) -> tuple[str, str]:
    return f"#exp_{x}", f"#tan_{x}"


class Transcendentals:
    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.letters: set[str] = set()
        """The letters of which some function has been taken."""

    def function(self, name: str, argument: Scalar) -> Scalar:
        x = min(letters(argument), default="#")
        multiple = divide(argument, rational.letter(x))
        if (
            x[0] in "#?"
            or "[" in x
            or type(multiple) is not int
            or abs(multiple) > 12
            or name in ("log", "arcsin", "arctan")
        ):
            raise Refusal(
                "in a claim about each n, only exp, sin and the like of a small multiple of a letter are understood"
            )
        self.letters.add(x)
        growth, half = map(rational.letter, _names(x))
        rising = rational.power(growth, multiple)
        if name == "exp":
            return rising
        if name.endswith("h"):
            return _FROM_ODD_AND_EVEN[name[:-1]](
                *((rising + sign * divide(1, rising)) * fmpq(1, 2) for sign in (-1, 1))
            )
        sine, cosine = divide(2 * half, 1 + half**2) * (1 if multiple > 0 else -1), divide(1 - half**2, 1 + half**2)
        odd, even = 0, 1
        for _ in range(abs(multiple)):
            odd, even = odd * cosine + even * sine, even * cosine - odd * sine
        return _FROM_ODD_AND_EVEN[name](odd, even)

    @staticmethod
    def extended(rule: Callable[[str], Scalar]) -> Callable[[str], Scalar]:
        """A derivation, extended by the chain rule."""

        def on_letter(name: str) -> Scalar:
            if name[:5] not in ("#exp_", "#tan_"):
                if name.startswith("#series"):
                    raise Refusal("a series is differentiated inside an infinite sum")
                return 0 if name[0] in "#?" else rule(name)
            value = rational.letter(name)
            return rule(name[5:]) * (value if name.startswith("#exp_") else (1 + value**2) * fmpq(1, 2))

        return on_letter

    def substitution(self, values: Mapping[str, Scalar]) -> dict[str, Scalar]:
        complete = dict(values)
        for x in self.letters & values.keys():
            if values[x] != 0:
                raise Refusal(f"{x} is replaced inside exp, sin or the like by something other than 0")
            complete |= dict(zip(_names(x), (1, 0), strict=True))
        return complete

    def restored(self, value: Scalar) -> Formula:
        """The series that a value stands for."""
        series: dict[str, Formula] = {}
        for x in self.letters:
            letter = rational.letter(x)
            functions = (
                self.algebra.elementary("exp", letter, x),
                self.algebra.elementary("tan", letter * fmpq(1, 2), x),
            )
            series |= dict(zip(_names(x), functions, strict=True))
        return self.algebra.substitute(value, series)
