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
from itertools import chain

from verify.kernel import require
from verify.kernel.arithmetic import factorial, floor, sum_over
from verify.kernel.calculus import as_letter, coefficient, derivative, holds, outward, regular, series
from verify.kernel.conditions import TRUE, at_most, both, choice, either, entry, equal, for_all, implies, is_zero, less
from verify.kernel.conditions import nonnegative, nonzero
from verify.kernel.families import member, over
from verify.kernel.laws import apart
from verify.kernel.logic import Sequent, rule
from verify.kernel.objects import Family, Unsupported, Word
from verify.kernel.terms import INTEGER, ONE, ZERO, Atom, Condition, Term, fresh, number, substitute, total, variable

MOST_SYMBOLS = 48
Rows = Sequence[Sequence[Term]]
Symbol = tuple[int, int]
"""The sign of the step to an entry or the class of the height after it; and the entry or its sign. What a family's
spelling ignores is 0."""
ENTRY = variable("the entry")


def dot(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return total(a * b for a, b in zip(first, second, strict=True))


@dataclass(frozen=True)
class Matrix:
    """A square matrix. A number or a term stands for that multiple of the identity."""

    rows: Rows

    def _matrix(self, other: "Matrix | Term | int") -> "Matrix":
        if isinstance(other, Matrix):
            return other
        return Matrix([[number(other) * int(r == s) for s in range(len(self.rows))] for r in range(len(self.rows))])

    def __add__(self, other: "Matrix | Term | int") -> "Matrix":
        pairs = zip(self.rows, self._matrix(other).rows, strict=True)
        return Matrix([[a + b for a, b in zip(*pair, strict=True)] for pair in pairs])

    def __mul__(self, other: "Matrix | Term | int") -> "Matrix":
        return Matrix([self._matrix(other).after(row) for row in self.rows])

    def after(self, row: Sequence[Term]) -> list[Term]:
        """The row times this matrix."""
        return [dot(row, column) for column in zip(*self.rows, strict=True)]

    def mapped(self, image: Callable[[Term], Term]) -> "Matrix":
        return Matrix([list(map(image, row)) for row in self.rows])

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


def _by_first_part(threshold: int, period: int, t: Term, m: Steps, g: Matrix) -> Equations:
    def over_parts(b: int, term: Term) -> Term:
        """The sum over the parts of one class, each with t to the power of its size."""
        if b < threshold:
            return t**b * substitute(term, {ENTRY: number(b)})
        if ENTRY not in term.variables:
            return t**b * term / (1 - t**period)
        require(not outward(term, t), "the sum over the parts might not converge")
        j = fresh("j", INTEGER, term)
        return t**b * series(j, t ** (period * j) * substitute(term, {ENTRY: b + period * j}))

    return g, [1 + sum((step.mapped(partial(over_parts, b)) for (_, b), step in m.items()), g * 0) * g]


def _by_repeats(k: Term, t: Term, m: Steps, g: Matrix) -> Equations:
    return 1 + m[1, 0] * g * (k * t), [1 + (m[0, 0] + m[1, 0] * (k - 1)) * g * t]


def _at_first_return(rises: Mapping[int, int], top: int, size: int, t: Term, m: Steps, *g: Matrix) -> Equations:
    """There is an unknown for each class of the height at which a path starts. Above the last class comes `top`."""

    def steps(rise: int, level: int) -> Matrix:
        return sum((m[level, a] for a in rises if rises[a] == rise), g[0] * 0)

    def arch(level: int, above: int) -> Matrix:
        return steps(1, above) * g[above] * steps(-1, level) * t**size

    return g[0], [1 + (steps(0, at) * t + arch(at, up)) * g[at] for at, up in enumerate([*range(1, len(g)), top])]


@dataclass(frozen=True)
class Spelling:
    word: Word
    tests: Callable[[Term, Term, Term], Mapping[Symbol, Condition]]
    """From an entry, the one before it and the height after it to the condition for each symbol."""
    equations: Callable[..., Equations]
    unknowns: int = 1
    labelled: bool = False
    rise: Term = ZERO
    """What ENTRY adds to the height. If that is not 0, only the words that are `excursion`s are spelt."""

    def height(self, position: Term) -> Term:
        k = fresh("k", INTEGER, self.word.entries)
        return sum_over(k, substitute(self.rise, {ENTRY: entry(self.word.entries, k)}), ONE, position)

    def symbols(self, position: Term) -> Mapping[Symbol, Condition]:
        entries = self.word.entries
        return self.tests(entry(entries, position), entry(entries, position - 1), self.height(position))

    def _everywhere(self, inside: Callable[[Term], Condition], outside: Callable[[Term], Condition]) -> Condition:
        j, length = fresh("j", INTEGER, self.word.entries, self.word.size), self.word.size
        each = for_all(j, choice(at_most(1, j, length), inside(j), outside(j)))
        return both(each, is_zero(self.height(length)))

    @property
    def excursion(self) -> Condition:
        return self._everywhere(lambda j: nonnegative(self.height(j)), lambda _: TRUE)

    @property
    def known(self) -> Condition:
        """What holds of each word that is spelt: it has a symbol at each position, and is 0 elsewhere."""

        def padding(j: Term) -> Condition:
            return both(is_zero(entry(self.word.entries, j)), either(less(0, j), is_zero(self.height(j))))

        return both(nonnegative(self.word.size), self._everywhere(lambda j: either(*self.symbols(j).values()), padding))


def _has_sign(term: Term, sign: int) -> Condition:
    return less(0, sign * term) if sign else is_zero(term)


def _in_class(a: Term, b: int, threshold: int, period: int) -> Condition:
    return equal(a, b) if b < threshold else both(at_most(b, a), equal(a - b, period * floor((a - b) / period)))


def _by_steps(word: Word, signs: Sequence[int], copies: int, inward: int) -> Spelling:
    def tests(a: Term, before: Term, _: Term) -> dict[Symbol, Condition]:
        steps = (1, -1, 0)[: 2 + (copies > 1)]
        return {(d, s): both(_has_sign(a - before, d), _has_sign(a, s)) for d in steps for s in signs}

    return Spelling(word, tests, partial(_at_extreme, signs, copies, inward), len(signs), labelled=True)


def _by_heights(word: Word, values: Sequence[int], rise: Term, size: int, threshold: int, period: int) -> Spelling:
    """A step up and one down add `size` to the size. If nothing rises, a word splits after its first entry."""
    rises = {b: r for b in values if (r := substitute(rise, {ENTRY: number(b)}).whole) is not None and abs(r) <= 1}
    require(len(rises) == len(values) and rise.variables <= {ENTRY}, "a step does not rise by -1, 0 or 1")

    def tests(a: Term, _: Term, height: Term) -> dict[Symbol, Condition]:
        levels = range(threshold + period)
        return {(c, b): both(equal(a, b), _in_class(height, c, threshold, period)) for c in levels for b in values}

    return Spelling(word, tests, partial(_at_first_return, rises, threshold, size), threshold + period, rise=rise)


def spelling(name: str, p: Term, sizes: Sequence[Term], classes: Sequence[int] = (1, 1), rise: Term = ZERO) -> Spelling:
    """Parts and heights are told apart below a threshold, and from there on modulo a period: those are the classes.

    With a rise, words are read as paths.
    """
    (threshold, period), whole, k = classes, member(Family(name, tuple(sizes)), p), sizes[-1].whole
    word = whole if isinstance(whole, Word) else Word(sizes[0], p)
    few = range(1, k + 1) if k is not None and k <= MOST_SYMBOLS else range(0)
    require(threshold >= 0 and 1 <= period <= MOST_SYMBOLS - threshold, "the classes are malformed")

    def repeats(a: Term, before: Term, _: Term) -> dict[Symbol, Condition]:
        return {(1, 0): both(less(0, a), nonzero(a - before)), (0, 0): both(less(0, a), equal(a, before))}

    def parts(a: Term, *_: Term) -> dict[Symbol, Condition]:
        return {(0, b): _in_class(a, b, threshold, period) for b in range(1, threshold + period)}

    match name:
        case "permutations" | "signed_permutations":
            return _by_steps(word, (1,) if name == "permutations" else (1, -1), 1, 1)
        case "stirling_permutations" if few:
            return _by_steps(word, (1,), len(few), -1)
        case "words" if few:
            return _by_heights(word, few, rise, 2, *((0, 1) if rise == ZERO else classes))
        case "words":
            return Spelling(word, repeats, partial(_by_repeats, sizes[1]))
        case "subsets":
            return _by_heights(word, (0, 1), ZERO, 2, 0, 1)
        case "dyck_paths":
            return _by_heights(word, (1, -1), ENTRY, 1, *classes)
        case "compositions" if threshold:
            return Spelling(word, parts, partial(_by_first_part, threshold, period))
    raise Unsupported(f"an automaton on {name}")


@rule
def split(
    family: tuple[str, Atom, Sequence[Term], Sequence[int], Term],
    weight: Term,
    run: tuple[Atom, Sequence[Term]],
    automaton: tuple[Sequence[Term], Sequence[Rows], Sequence[Term]],
    solution: tuple[Atom, Sequence[Rows]],
) -> Sequent:
    """The family is given as to `spelling`. The run is a variable i, with the row after i symbols.

    The automaton is the first row, a matrix for each symbol, and the column. For a composition, a matrix may depend on
    the part, as ENTRY. The solution is t, with the unknowns.
    """
    (name, p, parameters, *_), (i, row), (start, matrices, end), (t, solved) = family, run, automaton, solution
    spelt, constants = spelling(*family), [*start, *end, *(a for rows in matrices for each in rows for a in each)]
    apart(p, *parameters, *constants)
    apart(i, *parameters, *constants)
    require(not any(holds(a, as_letter(t)) for a in constants), "the automaton holds the letter of the series")
    square = (len(each) == len(start) for rows in (*matrices, *solved) for each in (rows, *rows))
    require(all(square) and i.sort is INTEGER and len(solved) == spelt.unknowns, "the automaton is malformed")
    symbols, length = spelt.symbols(i + 1), spelt.word.size
    steps, unknowns = dict(zip(symbols, map(Matrix, matrices), strict=True)), list(map(Matrix, solved))

    def is_row(at: Term, values: Sequence[Term]) -> Condition:
        return both(*(equal(substitute(a, {i: at}), b) for a, b in zip(row, values, strict=True)))

    ending = equal(weight, dot([substitute(a, {i: length}) for a in row], end))
    hypotheses = [for_all(p, implies(spelt.known, each)) for each in (is_row(ZERO, start), ending)]
    part = {ENTRY: entry(spelt.word.entries, i + 1)} if name == "compositions" else {}
    for symbol, test in symbols.items():
        reads = both(spelt.known, at_most(0, i, length - 1), test)
        step = steps[symbol].mapped(lambda a: substitute(a, part))
        hypotheses.append(for_all(p, for_all(i, implies(reads, is_row(i + 1, step.after(row))))))
    if name == "words":
        hypotheses.append(for_all(p, either(spelt.excursion, is_zero(weight))))
    whole, sides = spelt.equations(t, steps, *unknowns)
    for unknown, side in zip(unknowns, sides, strict=True):
        for g, value in zip(chain(*unknown.rows), chain(*side.rows), strict=True):
            by_slope = both(is_zero(coefficient(t, ZERO, g)), equal(derivative(t, g), value))
            hypotheses += [regular(t, g), by_slope if spelt.labelled else equal(g, value)]
    n = parameters[0]
    value = coefficient(t, n, dot(whole.after(start), end)) * (factorial(n) if spelt.labelled else ONE)
    return [*hypotheses, *map(nonnegative, parameters)], equal(over(name, p, weight, *parameters), value)
