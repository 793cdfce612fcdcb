"""Takes apart a monomial that depends on an integer n.

3 n x^(n+1) a(n) / (n + 1)! is the scalar 3 x, times n / (n + 1), times x^n, times 1 / n!, times the core a(n).
"""

from collections import Counter
from dataclasses import dataclass, field

from flint import fmpq

from verify.kernel.arithmetic import factorial, power
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, number, product, separated, subterms
from verify.prover.tactics import reciprocals
from verify.prover.tactics.algebra import exact_quotient, factors, linear_in

LATEST_START = 100
"""The most cases that are taken one by one before a term has its general form."""


def affine(term: Term, n: Atom) -> tuple[int, int] | None:
    """The slope and the offset, if both are integers."""
    slope, rest = linear_in(term, n) or (n, n)
    return None if slope.whole is None or rest.whole is None else (slope.whole, rest.whole)


def first_regular_case(n: Atom, term: Term) -> int:
    """From here on, no test in the term changes its answer."""
    tests = (a.parts[0] for a in subterms(term) if a.operation in ("zero", "nonnegative"))
    forms = (pair for test in tests if (pair := affine(test, n)) and pair[0])
    return max([0, *(-b // a + 1 for a, b in forms)])


def first_with_terms(n: Atom, term: Term) -> int:
    """From here on, no sum in the term is empty."""
    forms = (affine(a.parts[3] - a.parts[2], n) for a in subterms(term) if a.operation == "sum")
    return max([0, *(-(b // a) for a, b in filter(None, forms) if a > 0)])


@dataclass
class Shape:
    """`linear` has the exponent of n + r for each r, and `factorials` that of (a n)! for each a.

    The monomial has this shape for n >= low.
    """

    n: Atom
    scalar: Term = ONE
    base: Term = ONE
    linear: Counter[fmpq] = field(default_factory=Counter)
    factorials: Counter[int] = field(default_factory=Counter)
    cores: list[Atom] = field(default_factory=list)
    low: int = 0

    @staticmethod
    def of(n: Atom, monomial: Term) -> "Shape":
        ((pairs, c),) = monomial.ordered
        shape = Shape(n, number(c))
        for atom, e in pairs:
            if n not in atom.variables:
                shape.scalar *= power(atom, e)
            elif not shape._take(atom, e):
                shape.cores += [atom] * e
        shape.factorials = Counter({a: e for a, e in shape.factorials.items() if e})
        return shape

    def _take(self, atom: Atom, e: int) -> bool:
        match atom:
            case Atom("variable"):
                self._linear(1, 0, e)
                return True
            case Atom("factorial", (top,)):
                return self._factorials([(top, e)])
            case Atom("inverse", (Atom("factorial", (top,)),)):
                return self._factorials([(top, -e)])
            case Atom("call", (top,)) if reciprocals.argument(atom) is not None:
                return self._factorials([(top, -e)])
            case Atom("binomial", (top, k)) if top.sort is Sort.INTEGER:
                return self._factorials([(top, e), (k, -e), (top - k, -e)])
            case Atom("inverse", (inner,)) if inner.atoms == (self.n,):
                pieces = [(affine(factor, self.n), times) for factor, times in factors(inner)]
                if all(pair for pair, _ in pieces):
                    self.scalar *= power(exact_quotient(inner, product(power(*each) for each in factors(inner))), -e)
                    for (a, b), times in ((pair, times) for pair, times in pieces if pair):
                        self._linear(a, b, -e * times)
                    return True
            case Atom("inverse", (Atom("power") as inner,)):
                return self._take(inner, -e)
            case Atom("power", (base, exponent)) if self.n not in base.variables:
                slope, rest = linear_in(exponent, self.n) or (self.n, ZERO)
                if self.n not in slope.variables:
                    self.base *= power(base, slope * e)
                    self.scalar *= power(base, rest * e)
                    return True
        return False

    def _linear(self, a: int, b: int, e: int) -> None:
        self.scalar *= power(number(a), e)
        self.linear[fmpq(b, a)] += e
        if e < 0:
            self.low = max(self.low, int(fmpq(-b, a).floor()) + 1)

    def _factorials(self, powers: list[tuple[Term, int]]) -> bool:
        forms = [(pair, e) for top, e in powers if (pair := affine(top, self.n)) and pair[0] >= 0]
        if len(forms) < len(powers) or any(abs(b) > 2 * LATEST_START or (not a and b < 0) for (a, b), _ in forms):
            return False
        for (a, b), e in forms:
            if not a:
                self.scalar *= power(factorial(number(b)), e)
                continue
            self.factorials[a] += e
            self.low = max(self.low, -(b // a))
            for j in range(1, b + 1) if b > 0 else range(b + 1, 1):
                self._linear(a, j, e if b > 0 else -e)
        return True

    @property
    def weight(self) -> Term:
        """What cancels the factorials."""
        return product(power(factorial(a * self.n), -e) for a, e in self.factorials.items())


def denominator(n: Atom, term: Term) -> Term:
    """The product of the linear divisors in the term, each of which would be an integral in its generating function."""
    shapes = [Shape.of(n, monomial) for _, monomial in separated(term, lambda atom: n in atom.variables)]
    depths = {r: max(-shape.linear[r] for shape in shapes) for shape in shapes for r in list(shape.linear)}
    return product(power(n + number(r), e) for r, e in depths.items() if e > 0)
