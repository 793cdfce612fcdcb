"""The values of terms at points, with rational numbers for the letters. They guide the search, and prove nothing."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from flint import fmpq

from verify.kernel.logic import Theory
from verify.kernel.terms import Atom, Condition, Function, Sort, Term

Point = Mapping[Atom, fmpq]
LARGEST = 400
MOST_CALLS = 20_000


class NoValue(Exception):
    """The term has no value that can be found here."""


class Values:
    """A truth value is 0 or 1. A letter has a fixed value, which depends only on its name."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.steps = 0
        self._calls: dict[tuple[Function, tuple[fmpq, ...]], fmpq | None] = {}
        self._depth = 0

    def of(self, term: Term, point: Point) -> fmpq:
        if isinstance(term, Atom):
            return point[term] if term in point else self._atom(term, point)
        known, result = {atom: self.of(atom, point) for atom in term.atoms}, fmpq(0)
        self.steps += len(term.monomials)
        for monomial, c in term.monomials.items():
            result += math.prod((known[atom] ** e for atom, e in monomial), start=c)
        return result

    def _whole(self, term: Term, point: Point) -> int:
        if abs(value := int(self.of(term, point).p)) > LARGEST:
            raise NoValue
        return value

    def _atom(self, atom: Atom, point: Point) -> fmpq:
        match atom:
            case Atom("letter" | "variable") if atom.sort is Sort.FORMULA:
                return fmpq(random.Random(atom.digest).randrange(100, 1000), 97)
            case Atom("zero" | "nonnegative" as relation, (term,)):
                value = self.of(term, point)
                return fmpq(int(value == 0 if relation == "zero" else value >= 0))
            case Atom("and", parts):
                return fmpq(int(all(self.of(part, point) for part in parts)))
            case Atom("not", (inner,)):
                return 1 - self.of(inner, point)
            case Atom("if", (condition, then, otherwise)):
                return self.of(then if self.of(condition, point) else otherwise, point)
            case Atom("inverse", (inner,)):
                return 1 / value if (value := self.of(inner, point)) else value
            case Atom("power", (base, exponent)):
                value, e = self.of(base, point), self._whole(exponent, point)
                return value**e if value else fmpq(int(e == 0))
            case Atom("floor", (inner,)):
                return fmpq(self.of(inner, point).floor())
            case Atom("factorial", (n,)):
                return fmpq(math.factorial(max(0, self._whole(n, point))))
            case Atom("binomial", (top, lower)):
                value, k = self.of(top, point), self._whole(lower, point)
                return math.prod(((value - j) / (j + 1) for j in range(k)), start=fmpq(int(k >= 0)))
            case Atom("sum" | "product", (Atom() as index, body, low, high)):
                indices = range(self._whole(low, point), self._whole(high, point) + 1)
                terms = [self.of(body, {**point, index: fmpq(k)}) for k in indices]
                return sum(terms, fmpq(0)) if atom.operation == "sum" else math.prod(terms, start=fmpq(1))
            case Atom("call", arguments, Function() as function) if function in self.theory.definitions:
                return self._call(function, tuple(self.of(argument, point) for argument in arguments))
        raise NoValue

    def _call(self, function: Function, arguments: tuple[fmpq, ...]) -> fmpq:
        if (function, arguments) not in self._calls and self._depth < 40 and len(self._calls) < MOST_CALLS:
            definition = self.theory.definitions[function]
            self._calls[function, arguments] = None
            self._depth += 1
            try:
                point = dict(zip(definition.parameters, arguments, strict=True))
                self._calls[function, arguments] = self.of(definition.body, point)
            finally:
                self._depth -= 1
        if (value := self._calls.get((function, arguments))) is None:
            raise NoValue
        return value

    def points(self, known: Sequence[Condition], variables: Sequence[Atom], most: int = 40) -> Iterator[Point]:
        """Small values at which those of the conditions that can be evaluated hold. They are spread over a box."""
        box = list(islice(product(range(-2, 7 if len(variables) < 4 else 3), repeat=len(variables)), 20_000))
        random.Random(0).shuffle(box)
        candidates = (dict(zip(variables, map(fmpq, values), strict=True)) for values in box[:1500])
        return islice((point for point in candidates if all(self._may_hold(fact, point) for fact in known)), most)

    def _may_hold(self, condition: Condition, point: Point) -> bool:
        try:
            return bool(self.of(condition, point))
        except NoValue:
            return True
