"""Trees as linear combinations, for the bounds of ranges. What is not a sum or a multiple is an opaque term."""

from dataclasses import dataclass
from fractions import Fraction

from verify.language import syntax


@dataclass(frozen=True)
class Linear:
    terms: dict[syntax.Node, Fraction]
    constant: Fraction = Fraction(0)

    @staticmethod
    def of(node: syntax.Node) -> "Linear":
        match node:
            case syntax.Number(value):
                return Linear({}, Fraction(value))
            case syntax.Negate(operand):
                return Linear.of(operand).times(-1)
            case syntax.Binary("+" | "-" | "*" | "/" as operator, left, right):
                first, second = Linear.of(left), Linear.of(right)
                if operator in "+-":
                    return first.plus(second, 1 if operator == "+" else -1)
                if not second.terms and second.constant:
                    return first.times(second.constant if operator == "*" else 1 / second.constant)
                if not first.terms and operator == "*":
                    return second.times(first.constant)
        return Linear({node: Fraction(1)})

    def plus(self, other: "Linear", multiple: int | Fraction = 1) -> "Linear":
        terms = {term: self[term] + multiple * other[term] for term in (*self.terms, *other.terms)}
        return Linear({term: c for term, c in terms.items() if c}, self.constant + multiple * other.constant)

    def times(self, multiple: int | Fraction) -> "Linear":
        return Linear({}).plus(self, multiple)

    def __getitem__(self, term: syntax.Node) -> Fraction:
        return self.terms.get(term, Fraction(0))

    def without(self, term: syntax.Node) -> "Linear":
        return Linear({other: c for other, c in self.terms.items() if other != term}, self.constant)

    @property
    def whole(self) -> bool:
        """Whether every coefficient is an integer."""
        return all(c.denominator == 1 for c in (*self.terms.values(), self.constant))

    def tree(self) -> syntax.Node:
        total: syntax.Node | None = None
        parts: list[tuple[syntax.Node | None, Fraction]] = [*self.terms.items(), (None, self.constant)]
        for term, c in sorted((part for part in parts if part[1]), key=lambda part: part[1] < 0):
            size: syntax.Node = syntax.Number(abs(c.numerator))
            if term is not None:
                size = term if abs(c.numerator) == 1 else syntax.Binary("*", size, term)
            if c.denominator > 1:
                size = syntax.Binary("/", size, syntax.Number(c.denominator))
            if total is None:
                total = size if c > 0 else syntax.Negate(size)
            else:
                total = syntax.Binary("+" if c > 0 else "-", total, size)
        return total or syntax.Number(0)
