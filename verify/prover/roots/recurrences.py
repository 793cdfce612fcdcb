"""Guesses a recurrence of the form that the kernel's `next_roots` takes.

The first Eulerian polynomials suggest A(n) = (1 + (n - 1) x) f + x (1 - x) f', where f is A(n - 1). Its degree is at
most d = n - 2, and so that is (x + 1) f + x f' + x (d f - x f'), in which no weight is negative.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile

from flint import fmpq_poly

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import derivative
from verify.kernel.conditions import FALSE, TRUE, at_most, equal
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, substitute, total
from verify.prover.generating.guessing import dependence
from verify.prover.generating.tables import Table
from verify.prover.insertion.tactics import by_insertion
from verify.prover.power_series.equations import Equation, combined, inside, proved, unchanged
from verify.prover.power_series.normal import normal, settled
from verify.prover.roots.euclid import as_polynomial, sign_of
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import next_roots

SKIPPED, ROWS = 3, 6
"""The first rows are left out of a guess, since they are often exceptions."""
WEIGHTS = "abceh"
"""As the rule names them."""
FORMS = [(True, "abe"), (False, "abe"), (True, "abch"), (False, "abc"), (True, WEIGHTS)]
"""Whether the roots are negative, and the weights that may be other than 0."""


@dataclass(frozen=True)
class Polynomials:
    """Those of a table. `sign` makes the later ones lead positively."""

    table: Table
    x: Atom
    sign: Term = ONE

    @property
    def rows(self) -> range:
        return range(self.table.low + SKIPPED, self.table.low + SKIPPED + ROWS)

    def signed(self) -> "Polynomials":
        first, second = (sign_of(self[m]) or 1 for m in self.rows[:2])
        return Polynomials(self.table, self.x, first * power(number(first * second), self.table.n - self.rows[0]))

    def at(self, n: Term) -> Term:
        return substitute(self.sign * self.table.term, {self.table.n: n})

    def sourced(self, context: Context, n: Term) -> Equation:
        plain, sign = self.table.equation.at(context, {self.table.n: n}), substitute(self.sign, {self.table.n: n})
        return combined(context, sign * plain.left, sign * plain.right, plain.times(sign))

    def _at(self, term: Term, m: int) -> Term:
        return substitute(term, {self.table.n: number(m)})

    def value(self, m: int) -> Term:
        plain = self.table[m] if m >= self.table.low else self._at(self.table.term, m)
        return self._at(self.sign, m) * normal(self.table.context, plain).right

    def __getitem__(self, m: int) -> fmpq_poly:
        return as_polynomial(self.x, self.value(m))

    def proved(self, m: int) -> Equation:
        plain = self.table.proved(m) if m >= self.table.low else unchanged(self._at(self.table.term, m))
        return Equation(self.at(number(m)), self.value(m), settled(self.table.context, plain).theorem)


def _parts(x: Atom, g: Term, f: Term, negative: bool) -> dict[str, Term]:
    u, slope = x if negative else -ONE, derivative(x, f)
    return {"a": x * f, "b": f, "c": u * slope, "e": u * g, "h": -x * x * slope}


@dataclass(frozen=True)
class Recurrence:
    """Each polynomial, times `lead`, is the sum of the weighted `_parts` of the two before it."""

    polynomials: Polynomials
    negative: bool
    lead: Term
    weights: dict[str, Term]

    @property
    def order(self) -> int:
        return 1 + (self.weights["e"] != ZERO)

    def combination(self, g: Term, f: Term) -> Term:
        parts = _parts(self.polynomials.x, g, f, self.negative)
        return total(self.weights[name] * part for name, part in parts.items())

    def proved(self, context: Context) -> Equation:
        """A derivative goes inside a sum over a family, and makes its weight harder. It stays outside a coefficient."""
        rows, n = self.polynomials, self.polynomials.table.n
        left, right = self.lead * rows.at(n), self.combination(rows.at(n - 2), rows.at(n - 1))
        if (theorem := by_insertion(context, equal(left, right))) is not None:
            return Equation(left, right, theorem)
        new, f, g = (rows.sourced(context, n - min(back, self.order)) for back in range(3))
        first = inside(context, partial(self.combination, g.right), f)
        second = inside(context, lambda each: self.combination(each, f.left), g)
        rest = proved(context, self.lead * new.right, first.right)
        return combined(context, left, right, new.times(self.lead), rest.times(), first.times(-1), second.times(-1))

    def step(self, g: Term, f: Term, degree: Term, scales: Sequence[Term] = (ONE, ONE)) -> Theorem:
        """The degree bounds that of the polynomial at n."""
        n = self.polynomials.table.n
        before = substitute(degree, {n: n - 1})
        weights = self.weights | {"a": self.weights["a"] - self.weights["h"] * before}
        quotients = [weights[name] * inverse(self.lead) for name in WEIGHTS]
        return next_roots((self.polynomials.x, g, f, before), self.negative, quotients, degree, *scales)

    def _degrees(self) -> Iterator[Term]:
        """Bounds that grow by 1 at each step, or so that the rule's weight a is 0. Only h needs a close one."""
        n, rows = self.polynomials.table.n, self.polynomials.rows
        if self.weights["h"] == ZERO:
            yield n + 1 + max(self.polynomials[m].degree() - m for m in range(self.polynomials.table.low, rows.stop))
            return
        yield n + max(self.polynomials[m].degree() - m for m in rows)
        ratio = self.weights["a"] * inverse(self.weights["h"])
        first, second = (substitute(ratio, {n: number(m + 1)}) for m in rows[:2])
        yield first + (second - first) * (n - rows[0])

    def _gives(self, m: int, degree: Term) -> bool:
        """Whether the rule gives the polynomial at m, if those before it interlace."""
        rows, at = self.polynomials, {self.polynomials.table.n: number(m)}
        rest = self.lead * rows.value(m) - self.combination(rows.value(m - self.order), rows.value(m - 1))
        return (
            substitute(rest, at) == ZERO
            and substitute(self.lead, at) != ZERO
            and all(substitute(each, at) is not FALSE for each in self.step(ZERO, ONE, degree).hypotheses)
            and all(sign_of(rows[m - back]) > 0 for back in (1, self.order))
            and substitute(at_most(rows[m - 1].degree(), degree), {rows.table.n: number(m - 1)}) is TRUE
        )

    def starts(self) -> Iterator[tuple[Term, int]]:
        """Each bound on the degree with which the rule seems to apply, and the n from which it does."""
        rows = self.polynomials.rows
        for degree in self._degrees():
            downward = range(rows.stop, self.polynomials.table.low + self.order - 1, -1)
            given = list(takewhile(lambda m, degree=degree: self._gives(m, degree), downward))  # type: ignore[misc]
            if len(given) > ROWS // 2:
                yield degree, given[-1]


def _guessed(polynomials: Polynomials, negative: bool, form: str, degree: int) -> Recurrence | None:
    x, n, value = polynomials.x, polynomials.table.n, polynomials.value
    unknowns = [(name, e) for name in (*form, "lead") for e in range(degree + 1)]
    columns: list[list[Term]] = [[] for _ in unknowns]
    for m in polynomials.rows:
        parts = _parts(x, value(m - 2), value(m - 1), negative) | {"lead": -value(m)}
        rows = {name: as_polynomial(x, part) for name, part in parts.items()}
        for column, (name, e) in zip(columns, unknowns, strict=True):
            column += [number(rows[name][k] * m**e) for k in range(max(map(len, rows.values())))]
    if not (found := dependence(polynomials.table.context.search, columns, len(form) * (degree + 1))):
        return None
    weights = {
        name: total(c * power(n, unknowns[at][1]) for at, c in found.items() if unknowns[at][0] == name)
        * inverse(found[max(found)])
        for name in ("lead", *WEIGHTS)
    }
    return Recurrence(polynomials, negative, weights.pop("lead"), weights)


def guesses(polynomials: Polynomials) -> Iterator[Recurrence]:
    for degree in (1, 2):
        yield from filter(None, (_guessed(polynomials, negative, form, degree) for negative, form in FORMS))
