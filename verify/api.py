"""The Python interface: check claims and evaluate expressions."""

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from verify.algebra import radical
from verify.algebra.operations import is_formula
from verify.algebra.rational import Scalar, from_polynomial, is_number, known_function
from verify.algebra.series import Series
from verify.audit.engine import Engine, Options
from verify.audit.result import Result
from verify.decomposition.sums import DecompositionStrategy
from verify.errors import OutOfReach, Undecided
from verify.evaluation.examiner import Examiner
from verify.evaluation.scope import Scope
from verify.library.extensions import to_python
from verify.library.values import Value, kind, value_text
from verify.spec import files
from verify.spec.limits import DEPTHS, LEAST, WAYS, Limits
from verify.spec.load import load_expression, load_text


def _engine(ways: Iterable[str], jobs: int, limits: Mapping[str, Any]) -> Engine:
    ways = (ways,) if isinstance(ways, str) else tuple(ways)
    if not ways or not set(ways) <= set(WAYS):
        raise ValueError(f"the ways are {', '.join(WAYS)}")
    if unknown := sorted(set(limits) - {"depth", "seed", *LEAST}):
        raise TypeError(f"'{unknown[0]}' is not a limit; the limits are depth, seed, {', '.join(LEAST)}")
    if limits.get("depth", "standard") not in DEPTHS or jobs < 1:
        raise ValueError(f"depth is one of {', '.join(DEPTHS)}, and jobs is at least 1")
    return Engine(Options(limits, ways, jobs))


def check_all(*paths: str | PathLike[str], ways: Iterable[str] = WAYS, jobs: int = 1, **limits: Any) -> list[Result]:
    """Check files and folders. The limits are those of a claim file's `limits`, and `seed`."""
    return _engine(ways, jobs, limits).check(files.find(map(Path, paths)))


def check_file(path: str | PathLike[str], *, ways: Iterable[str] = WAYS, jobs: int = 1, **limits: Any) -> Result:
    """Check one claim file. A faulty file gives the verdict `error`."""
    return _engine(ways, jobs, limits).check({Path(path).stem: Path(path)})[0]


def check_text(text: str, *, ways: Iterable[str] = WAYS, jobs: int = 1, **limits: Any) -> Result:
    """Check the text of a claim file. Files that it names are looked for in the current folder."""
    return _engine(ways, jobs, limits).check_loaded("text", Path("<text>"), lambda: load_text(textwrap.dedent(text)))


@dataclass(frozen=True, repr=False)
class Evaluated:
    """The value of an expression. It prints as text in the claim language."""

    exact: Value
    order: int
    """The last power that is shown of a series."""

    def __repr__(self) -> str:
        return value_text(self.exact, self.order)

    def _repr_latex_(self) -> str | None:
        import sympy

        return f"${sympy.latex(self.to_sympy())}$" if is_formula(self.exact) else None

    def to_python(self) -> Any:
        """An `int`, `Fraction` or `bool`; a tuple for a word; a `frozenset`; a `Tree`."""
        if kind(self.exact) == "a formula" or type(self.exact) is radical.Radical:
            raise TypeError("a formula has no plain Python value; use to_sympy()")
        return to_python(self.exact)

    def to_sympy(self) -> Any:
        """A SymPy expression, built from the exact value and never from text. A series ends in an order term."""
        import sympy

        def converted(value: Scalar) -> Any:
            if is_number(value):
                return sympy.Rational(*Fraction(to_python(value)).as_integer_ratio())
            if type(value) is radical.Radical:
                return sympy.Add(
                    *(
                        converted(c) * sympy.Mul(*(sympy.sqrt(converted(r)) for r in roots))
                        for roots, c in value.parts.items()
                    )
                )
            if not (value := known_function(value)).is_laurent():
                return converted(from_polynomial(value.top)) / converted(from_polynomial(value.bottom))
            return sympy.Add(
                *(
                    converted(c) * sympy.Mul(*(sympy.Symbol(x) ** n for x, n in powers.items()))
                    for powers, c in value.monomials()
                )
            )

        if not is_formula(self.exact):
            raise TypeError(f"{kind(self.exact)} is no SymPy expression; use to_python()")
        if type(self.exact) is not Series:
            return converted(self.exact)
        t = sympy.Symbol(self.exact.letter)
        terms = (converted(self.exact[n]) * t**n for n in range(self.exact.start, self.order + 1))
        return sympy.Add(*terms) + sympy.Order(t ** (self.order + 1))


def evaluate(
    expression: str,
    *,
    grammar: str = "",
    letters: str = "",
    define: Mapping[str, str] | None = None,
    order: int = 6,
    include: Iterable[str | PathLike[str]] | str | PathLike[str] = (),
) -> Evaluated:
    """The exact value. Raises `ClaimError` if the text is at fault, and `Undecided` if the value is out of reach."""
    shared = [include] if isinstance(include, str | PathLike) else include
    claim = load_expression(expression, grammar, letters, define, list(map(Path, shared)))
    limits = Limits(order=max(order, Limits().order), objects=8 * Limits().objects, work=8 * Limits().work)
    examiner, node = Examiner(claim, limits, DecompositionStrategy(limits)), claim.statements[0]

    def attempt(letter: str | None) -> Value:
        value = examiner.evaluator.value(node, Scope(letter=letter))
        if type(value) is Series:
            value[order]
        return value

    try:
        value = examiner.in_series_letter(node, attempt)
    except RecursionError:
        raise OutOfReach("the evaluation nests deeper than the limit") from None
    if examiner.evaluator.algebra.doubt:
        raise Undecided(examiner.evaluator.algebra.doubt)
    return Evaluated(value, order)
