"""The sum over a family of words of a weight that an automaton reads, as a coefficient of a series.

A word is spelt in a few symbols: a permutation, say, in U where an entry exceeds the one before it and D elsewhere.
Suppose that each symbol has a matrix, and that the weight is a row, times the matrices of the symbols, times a column.
For x^descents all of these have one entry, with U = 1 and D = x. A permutation is two shorter ones around its largest
entry. So if G adds up the products of all the symbols but the first, with t^n / n! for the size n, then

    G' = (1 + G U) (1 + D G),    and the whole sum is n! times the coefficient of t^n in 1 + U G.

No automaton is trusted. The rule asks for terms that say what the row has become after i symbols, and for proofs that
they start, step and end as they should.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from verify.kernel.arithmetic import factorial, floor, inverse, power
from verify.kernel.calculus import as_letter, coefficient, derivative, holds, regular
from verify.kernel.conditions import at_most, both, either, entry, equal, for_all, implies, is_zero, less, nonnegative
from verify.kernel.families import member, over
from verify.kernel.format1 import require
from verify.kernel.laws import apart
from verify.kernel.logic import Sequent, rule
from verify.kernel.objects import Family, Unsupported, Word
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, fresh, number, substitute, total

MOST_SYMBOLS = 48
Rows = Sequence[Sequence[Term]]
Symbol = tuple[int, int]
"""The sign of the step to an entry, and the entry or its sign. Either is 0 in a family whose spelling ignores it."""


def dot(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return total(a * b for a, b in zip(first, second, strict=True))


@dataclass(frozen=True)
class Matrix:
    """A square matrix. A number or a term stands for that multiple of the identity."""

    rows: Rows

    def _matrix(self, other: "Matrix | Term | int") -> "Matrix":
        places = range(len(self.rows))
        return (
            other
            if isinstance(other, Matrix)
            else Matrix([[number(other) * int(r == s) for s in places] for r in places])
        )

    def __add__(self, other: "Matrix | Term | int") -> "Matrix":
        pairs = zip(self.rows, self._matrix(other).rows, strict=True)
        return Matrix([[a + b for a, b in zip(*pair, strict=True)] for pair in pairs])

    def __mul__(self, other: "Matrix | Term | int") -> "Matrix":
        return Matrix([self._matrix(other).after(row) for row in self.rows])

    def after(self, row: Sequence[Term]) -> list[Term]:
        """The row times this matrix."""
        return [dot(row, column) for column in zip(*self.rows, strict=True)]

    __radd__ = __add__


Steps = Mapping[Symbol, Matrix]
Equations = tuple[Matrix, list[Matrix]]
"""The series of the whole family, and what each unknown is. In a labelled family, that is its derivative."""


def _at_extreme(signs: Sequence[int], copies: int, inward: int, t: Term, m: Steps, *unknowns: Matrix) -> Equations:
    """Split at the copies of the largest or least entry, which a step `inward` reaches if it is positive.

    There is an unknown for each sign of the first entry.
    """
    g, zero = dict(zip(signs, unknowns, strict=True)), unknowns[0] * 0

    def slope(first: int, sign: int) -> Matrix:
        into, part = m[inward * sign, sign], sum((m[-inward * sign, s] * g[s] for s in signs), zero)
        product = g[first] * into + int(first == sign)
        for _ in range(copies - 1):
            product = product * (m[0, sign] + part * into)
        return product * (1 + part)

    slopes = [sum((slope(first, sign) for sign in signs), zero) for first in signs]
    return 1 + sum((m[s, s] * g[s] for s in signs), zero), slopes


def _by_first_entry(sizes: Callable[[Term, int], Term], t: Term, m: Steps, g: Matrix) -> Equations:
    return g, [1 + sum((step * sizes(t, a) for (_, a), step in m.items()), g * 0) * g]


def _by_repeats(k: Term, t: Term, m: Steps, g: Matrix) -> Equations:
    return 1 + m[1, 0] * g * (k * t), [1 + (m[0, 0] + m[1, 0] * (k - 1)) * g * t]


def _at_first_return(t: Term, m: Steps, g: Matrix) -> Equations:
    return g, [1 + m[0, 1] * g * m[0, -1] * g * t]


@dataclass(frozen=True)
class Spelling:
    word: Word
    tests: Callable[[Term, Term], Mapping[Symbol, Condition]]
    """From an entry and the one before it to the condition for each symbol."""
    equations: Callable[..., Equations]
    unknowns: int = 1
    labelled: bool = False

    def symbols(self, position: Term) -> Mapping[Symbol, Condition]:
        return self.tests(entry(self.word.entries, position), entry(self.word.entries, position - 1))

    @property
    def known(self) -> Condition:
        """What holds of each member: it has a symbol at each position, and is 0 elsewhere."""
        j = fresh("j", Sort.INTEGER, self.word.entries, self.word.size, *self.symbols(ZERO).values())
        inside, padding = at_most(1, j, self.word.size), is_zero(entry(self.word.entries, j))
        each = both(implies(inside, either(*self.symbols(j).values())), either(inside, padding))
        return both(nonnegative(self.word.size), for_all(j, each))


def _has_sign(term: Term, sign: int) -> Condition:
    return less(0, sign * term) if sign else is_zero(term)


def spelling(name: str, p: Term, parameters: Sequence[Term], classes: Sequence[int] = (1, 1)) -> Spelling:
    """The parts of a composition are told apart below a threshold, and from there on modulo a period: the classes."""
    threshold, period = classes
    whole, k = member(Family(name, tuple(parameters)), p), parameters[-1].whole
    word = whole if isinstance(whole, Word) else Word(parameters[0], p)

    def by_steps(signs: Sequence[int], copies: int, inward: int) -> Spelling:
        symbols = [(step, sign) for step in (1, -1, 0)[: 2 + (copies > 1)] for sign in signs]
        return Spelling(
            word,
            lambda a, before: {(d, s): both(_has_sign(a - before, d), _has_sign(a, s)) for d, s in symbols},
            partial(_at_extreme, signs, copies, inward),
            len(signs),
            labelled=True,
        )

    def by_values(values: Sequence[int], equations: Callable[..., Equations]) -> Spelling:
        return Spelling(word, lambda a, _: {(0, value): equal(a, value) for value in values}, equations)

    def parts(a: Term, _: Term) -> dict[Symbol, Condition]:
        def congruent(b: int) -> Condition:
            return both(at_most(b, a), equal(a - b, period * floor((a - b) * inverse(number(period)))))

        return {(0, b): equal(a, b) if b < threshold else congruent(b) for b in range(1, threshold + period)}

    def size_of_part(t: Term, b: int) -> Term:
        return power(t, b) * (ONE if b < threshold else inverse(1 - power(t, period)))

    def repeats(a: Term, before: Term) -> dict[Symbol, Condition]:
        return {
            (1, 0): both(less(0, a), either(less(a, before), less(before, a))),
            (0, 0): both(less(0, a), equal(a, before)),
        }

    match name:
        case "permutations" | "signed_permutations":
            return by_steps((1,) if name == "permutations" else (1, -1), 1, 1)
        case "stirling_permutations" if k is not None and 1 <= k <= MOST_SYMBOLS:
            return by_steps((1,), k, -1)
        case "words" if k is None or not 1 <= k <= MOST_SYMBOLS:
            return Spelling(word, repeats, partial(_by_repeats, parameters[1]))
        case "words" | "subsets":
            return by_values(
                range(1, k + 1) if k and name == "words" else (0, 1), partial(_by_first_entry, lambda t, _: t)
            )
        case "dyck_paths":
            return by_values((1, -1), _at_first_return)
        case "compositions" if threshold >= 1 and 1 <= period <= MOST_SYMBOLS - threshold:
            return Spelling(word, parts, partial(_by_first_entry, size_of_part))
    raise Unsupported(f"an automaton on {name}")


@rule
def split(
    family: tuple[str, Atom, Sequence[Term], Sequence[int]],
    weight: Term,
    run: tuple[Atom, Sequence[Term]],
    automaton: tuple[Sequence[Term], Sequence[Rows], Sequence[Term]],
    solution: tuple[Atom, Sequence[Rows]],
) -> Sequent:
    """The family is given as to `spelling`. The run is a variable i, with the row after i symbols.

    The automaton is the first row, a matrix for each symbol, and the column. The solution is t, with the unknowns.
    """
    (name, p, parameters, _), (i, row), (start, matrices, end), (t, solved) = family, run, automaton, solution
    spelt, constants = spelling(*family), [*start, *end, *(a for rows in matrices for each in rows for a in each)]
    apart(p, *parameters, *constants)
    apart(i, *parameters, *constants)
    require(not any(holds(a, as_letter(t)) for a in constants), "the automaton holds the letter of the series")
    square = (len(each) == len(start) for rows in (*matrices, *solved) for each in (rows, *rows))
    require(all(square) and i.sort is Sort.INTEGER, "the automaton is malformed")
    symbols, length = spelt.symbols(i + 1), spelt.word.size
    steps, unknowns = dict(zip(symbols, map(Matrix, matrices), strict=True)), list(map(Matrix, solved))

    def is_row(at: Term, values: Sequence[Term]) -> Condition:
        return both(*(equal(substitute(a, {i: at}), b) for a, b in zip(row, values, strict=True)))

    ending = equal(weight, dot([substitute(a, {i: length}) for a in row], end))
    hypotheses = [for_all(p, implies(spelt.known, each)) for each in (is_row(ZERO, start), ending)]
    for symbol, test in symbols.items():
        reads = both(spelt.known, at_most(0, i, length - 1), test)
        hypotheses.append(for_all(p, for_all(i, implies(reads, is_row(i + 1, steps[symbol].after(row))))))
    whole, sides = spelt.equations(t, steps, *unknowns)
    for unknown, side in zip(unknowns, sides, strict=True):
        for g, value in (
            pair for rows in zip(unknown.rows, side.rows, strict=True) for pair in zip(*rows, strict=True)
        ):
            by_slope = both(is_zero(coefficient(t, ZERO, g)), equal(derivative(t, g), value))
            hypotheses += [regular(t, g), by_slope if spelt.labelled else equal(g, value)]
    n = parameters[0]
    value = coefficient(t, n, dot(whole.after(start), end)) * (factorial(n) if spelt.labelled else ONE)
    return [*hypotheses, *map(nonnegative, parameters)], equal(over(name, p, weight, *parameters), value)
