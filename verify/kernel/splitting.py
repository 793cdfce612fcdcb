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
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from verify.kernel import require
from verify.kernel.arithmetic import factorial, floor, sum_over
from verify.kernel.calculus import coefficient, derivative, holds, regular
from verify.kernel.conditions import TRUE, as_condition, at_most, both, choice, either, entry, equal, for_all, implies
from verify.kernel.conditions import is_zero, less, nonnegative
from verify.kernel.families import Family, Unsupported, Word, member, over
from verify.kernel.laws import apart
from verify.kernel.logic import Sequent
from verify.kernel.terms import INTEGER, ONE, ZERO, Atom, Condition, Term, as_letter, fresh, number, substitute
from verify.kernel.terms import variable

MOST_SYMBOLS = 48
Matrix = np.ndarray
"""Of terms. NumPy only arranges their own sums and products."""
Rows = Sequence[Sequence[Term]]
Symbol = tuple[int, int]
"""The sign of the step to an entry or the class of the height after it; and the entry or its sign. What a family's
spelling ignores is 0."""
Steps = Mapping[Symbol, Matrix]
Equations = tuple[Matrix, list[Matrix]]
"""The series of the whole family, and what each unknown is. In a labelled family, that is its derivative."""
ENTRY, BEFORE, _HEIGHT = map(variable, ("the entry", "the entry before", "the height"))


def _at_extreme(signs: Sequence[int], copies: int, way: int, t: Term, one: Matrix, m: Steps, *g: Matrix) -> Equations:
    """Split at the copies of the largest or least entry, which a step this `way` reaches if it is positive.

    There is an unknown for each sign of the first entry.
    """
    slopes = [one * 0 for _ in signs]
    for sign in signs:
        into, part = m[way * sign, sign], sum(m[-way * sign, s] @ g[at] for at, s in enumerate(signs))
        for at, first in enumerate(signs):
            between = [m[0, sign] + part @ into for _ in range(copies - 1)]
            slopes[at] += reduce(np.matmul, [g[at] @ into + one * int(first == sign), *between, one + part])
    return one + sum(m[s, s] @ g[at] for at, s in enumerate(signs)), slopes


def _at_return(rises: Mapping[int, object], top: int, up: int, t: Term, one: Matrix, m: Steps, *g: Matrix) -> Equations:
    """Split at the first return. There is an unknown for each class of the height at which a path starts.

    Above the last class comes `top`. A step up and one down add `up` to the size. If nothing rises, a word splits after
    its first entry.
    """

    def steps(rise: int, level: int) -> Matrix:
        return sum((m[level, a] for a in rises if rises[a] == rise), one * 0)

    arches = [steps(1, above) @ g[above] @ steps(-1, at) for at, above in enumerate([*range(1, len(g)), top])]
    return g[0], [one + (steps(0, at) * t + arch * t**up) @ g[at] for at, arch in enumerate(arches)]


class Spelling(NamedTuple):
    word: Word
    tests: Mapping[Symbol, Condition]
    """For each symbol, a condition on the entry, the one before it and the height after it."""
    equations: Callable[..., Equations]
    unknowns: int = 1
    labelled: bool = False
    rise: Term = ZERO
    """What ENTRY adds to the height. If that is not 0, only the words that are `excursion`s are spelt."""

    def height(self, position: Term) -> Term:
        k = fresh("k", INTEGER, self.word.entries)
        return sum_over(k, substitute(self.rise, {ENTRY: entry(self.word.entries, k)}), ONE, position)

    def symbols(self, at: Term) -> Mapping[Symbol, Condition]:
        a, before = entry(self.word.entries, at), entry(self.word.entries, at - 1)
        here = {ENTRY: a, BEFORE: before, _HEIGHT: self.height(at)}
        return {symbol: as_condition(substitute(test, here)) for symbol, test in self.tests.items()}

    @property
    def excursion(self) -> Condition:
        j = fresh("j", INTEGER, self.word.entries, size := self.word.size)
        return both(for_all(j, implies(at_most(1, j, size), nonnegative(self.height(j)))), is_zero(self.height(size)))

    @property
    def known(self) -> Condition:
        """What holds of each word that is spelt: it has a symbol at each position, and is 0 elsewhere."""
        j = fresh("j", INTEGER, self.word.entries, size := self.word.size)
        padding = both(is_zero(entry(self.word.entries, j)), either(less(0, j), is_zero(self.height(j))))
        each = for_all(j, choice(at_most(1, j, size), either(*self.symbols(j).values()), padding))
        return both(nonnegative(size), each, is_zero(self.height(size)))


def _by_steps(word: Word, signs: Sequence[int], copies: int, way: int) -> Spelling:
    steps = {1: less(BEFORE, ENTRY), -1: less(ENTRY, BEFORE)} | ({0: equal(ENTRY, BEFORE)} if copies > 1 else {})
    tests = {(d, s): both(step, less(0, s * ENTRY)) for d, step in steps.items() for s in signs}
    return Spelling(word, tests, partial(_at_extreme, signs, copies, way), len(signs), labelled=True)


def _by_entries(word: Word, entries: Sequence[int], rise: Term, classes: Sequence[int], up: int) -> Spelling:
    (threshold, period), rises = classes, {b: substitute(rise, {ENTRY: number(b)}).whole for b in entries}
    require(threshold >= 0 and 1 <= period <= MOST_SYMBOLS - threshold, "the classes are malformed")
    require({*rises.values()} <= {-1, 0, 1} and rise.variables <= {ENTRY}, "a step does not rise by -1, 0 or 1")
    levels = [equal(_HEIGHT, c) for c in range(threshold)]
    for c in range(threshold, threshold + period):
        levels.append(both(at_most(c, _HEIGHT), equal(_HEIGHT - c, period * floor((_HEIGHT - c) / period))))
    tests = {(c, b): both(equal(ENTRY, b), level) for c, level in enumerate(levels) for b in entries}
    return Spelling(word, tests, partial(_at_return, rises, threshold, up), len(levels), rise=rise)


def spelling(name: str, p: Term, sizes: Sequence[Term], classes: Sequence[int] = (1, 1), rise: Term = ZERO) -> Spelling:
    """With a rise, words are read as paths. Classes tell heights apart below a threshold, and then modulo a period."""
    whole, k = member(Family(name, tuple(sizes)), p), sizes[-1].whole or 0
    word = whole if isinstance(whole, Word) else Word(sizes[0], p)
    match name:
        case "permutations":
            return _by_steps(word, signs=(1,), copies=1, way=1)
        case "signed_permutations":
            return _by_steps(word, signs=(1, -1), copies=1, way=1)
        case "stirling_permutations" if 0 < k <= MOST_SYMBOLS:
            return _by_steps(word, signs=(1,), copies=k, way=-1)
        case "words" if 0 < k <= MOST_SYMBOLS:
            return _by_entries(word, range(1, k + 1), rise, (0, 1) if rise == ZERO else classes, up=2)
        case "subsets":
            return _by_entries(word, (0, 1), ZERO, (0, 1), up=2)
        case "dyck_paths":
            return _by_entries(word, (1, -1), ENTRY, classes, up=1)
    raise Unsupported(f"an automaton on {name}")


def split(
    family: tuple[str, Atom, Sequence[Term], Sequence[int], Term],
    weight: Term,
    run: tuple[Atom, Sequence[Term]],
    automaton: tuple[Sequence[Term], Sequence[Rows], Sequence[Term]],
    solution: tuple[Atom, Sequence[Rows]],
) -> Sequent:
    """The family is given as to `spelling`. The run is a variable i, with the row after i symbols.

    The automaton is the first row, a matrix for each symbol, and the column. The solution is t, with the unknowns.
    """
    (name, p, sizes, *_), (i, row), (t, solved), spelt = family, run, solution, spelling(*family)
    start, matrices, end, unknowns = (np.array(each, dtype=object) for each in (*automaton, solved))
    one, length = np.identity(len(row), dtype=object) * np.array(ONE), spelt.word.size
    shaped = matrices.shape[1:] == one.shape and unknowns.shape == (spelt.unknowns, *one.shape)
    require(shaped and i.sort is INTEGER, "the automaton is malformed")
    apart(p, *sizes, *(constants := [*start, *end, *matrices.flat]))
    apart(i, *sizes, *constants)
    require(not any(holds(a, as_letter(t)) for a in constants), "the automaton holds the letter of the series")
    steps = dict(zip(spelt.tests, matrices, strict=True))
    first, after, last = ([substitute(a, {i: at}) for a in row] for at in (ZERO, i + 1, length))
    ends = both(*(equal(a, b) for a, b in zip(first, start, strict=True))), equal(weight, np.array(last) @ end)
    hypotheses = [for_all(p, implies(spelt.known, each)) for each in ends]
    for symbol, test in spelt.symbols(i + 1).items():
        moved = both(*map(equal, after, np.array(row) @ steps[symbol]))
        hypotheses.append(for_all(p, for_all(i, implies(both(spelt.known, at_most(0, i, length - 1), test), moved))))
    hypotheses.append(for_all(p, either(spelt.excursion, is_zero(weight))) if name == "words" else TRUE)
    whole, sides = spelt.equations(t, one, steps, *unknowns)
    for g, value in zip(unknowns.flat, np.array(sides).flat, strict=True):
        by_slope = both(is_zero(coefficient(t, ZERO, g)), equal(derivative(t, g), value))
        hypotheses += [regular(t, g), by_slope if spelt.labelled else equal(g, value)]
    value = coefficient(t, sizes[0], start @ whole @ end) * (factorial(sizes[0]) if spelt.labelled else ONE)
    return [*hypotheses, *map(nonnegative, sizes)], equal(over(name, p, weight, *sizes), value)
