"""Generating functions of words under an automaton, with one function for each pair of states."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import permutations
from math import prod

from verify.objects import shapes
from verify.prover.decompose.assemblies import Weight
from verify.prover.decompose.automaton import END, Automaton, Reader, Symbol
from verify.prover.refusal import Refusal
from verify.prover.sequences.members import Member
from verify.prover.sequences.records import LEFT, RIGHT
from verify.prover.systems import transforms
from verify.prover.systems.functions import ONE, TIME, Function, Poly, closure
from verify.prover.systems.quotient import Quotient

UP, LEVEL, DOWN = 1, 0, -1
START = -2
MAX_IMPLICIT = 5

Row = dict[int, Poly]
"""A weight for each state that the automaton may be in."""


def series(member: Member, weights: Sequence[Weight]) -> Quotient:
    match member.shape:
        case shapes.Peaked(copies, signed):

            def is_possible(symbol: Symbol, at_start: bool) -> bool:
                if symbol[0] == "end" and (at_start or symbol[1] == LEVEL):
                    return at_start and symbol[1] == LEVEL
                if at_start or symbol[0] == "end":
                    return symbol[1] == (UP if at_start else DOWN) or (signed and symbol[1] != LEVEL)
                return symbol[1] != LEVEL or copies > 1

            reader = Reader(member, weights, by_value=False)
            sides, signs = sum({side for side, _ in reader.records}), {sign for _, sign in reader.records}
            if len(signs) > 1:
                raise Refusal("a weight counts both maxima and minima among the records")
            marks = (1, -1) if signed else sorted({1 | (bits & sides) for bits in range(8)})
            automaton = reader.automaton((UP, LEVEL, DOWN), marks, is_possible)
            splits = [(1, UP, UP), (-1, DOWN, DOWN)] if signed else [(1, UP if signs == {1} else DOWN, UP)]
            total = _peaked(automaton, copies, splits, sides)
        case shapes.Free(alphabet) if len(alphabet) <= 12:
            total = _free(
                Reader(member, weights, by_value=True).automaton((LEVEL,), alphabet, lambda *_: True), alphabet
            )
        case shapes.Excursions():
            total = _excursions(Reader(member, weights, by_value=True).automaton((LEVEL,), (UP, DOWN), lambda *_: True))
        case _:
            raise Refusal("the alphabet is too large for an automaton")
    return Quotient(transforms.tidied([total])[0])


def _added(*rows: Iterable[tuple[int, Poly]]) -> Row:
    total: Row = {}
    for state, weight in (pair for row in rows for pair in row):
        total[state] = total[state] + weight if state in total else weight
    return total


def _read(automaton: Automaton, row: Row, kind: str, value: int) -> Row:
    if kind == "mark" and not automaton.has_marks:
        return row
    moves = ((automaton.moves[state].get((kind, value)), weight) for state, weight in row.items() if state != END)
    return _added((move[0], weight * move[1]) for move, weight in moves if move)


def _starts(automaton: Automaton) -> Row:
    return {state: Poly.of(weight) for state, weight in automaton.starts.items()}


class _Matrix:
    """Unknown series F[s][t], for words that lead from state s to state t. Entries appear as they prove nonzero."""

    def __init__(self, identity: bool) -> None:
        self.identity = identity
        self.rows: dict[int, dict[int, Function]] = {}

    def times(self, row: Row) -> Row:
        for state in row:
            self.rows.setdefault(state, {state: Function(1)} if self.identity else {})
        return _added(
            (target, weight * f.poly) for state, weight in row.items() for target, f in self.rows[state].items()
        )


def _solve(equations: dict[_Matrix, Callable[[int], Row]]) -> None:
    """Set each slope to its equation's right side, until no new entry appears."""
    before: object = None
    while before != (before := [tuple(map(len, matrix.rows.values())) for matrix in equations]):
        for matrix, equation in equations.items():
            for state in list(matrix.rows):
                for target, slope in equation(state).items():
                    matrix.rows[state].setdefault(target, Function(0)).slope = slope


def _peaked(automaton: Automaton, copies: int, splits: Sequence[tuple[int, int, int]], sides: int) -> Poly:
    """Split at the copies of an extreme entry.

    Each split gives its mark, the step to it from a neighbour, and that from a 0.
    F[s][t] counts nonempty words, from before the first mark to after the last. With s = START or t = END it
    also reads the step from or to the padding. The entry split at is a record on the `sides` that are still
    open, and it closes each side for the part that lies behind it.
    """
    words = {bits: _Matrix(identity=False) for bits in (sides, sides & LEFT, sides & RIGHT, 0)}

    def split(bits: int, state: int, mark: int, inward: int, from_padding: int) -> Row:
        before = _read(automaton, _starts(automaton), "step", from_padding) if state == START else {state: ONE}
        row = _added(before.items(), _read(automaton, words[bits & LEFT].times({state: ONE}), "step", inward).items())
        for _ in range(copies - 1):
            row = _read(automaton, row, "mark", mark)
            between = _read(automaton, words[0].times(_read(automaton, row, "step", -inward)), "step", inward)
            row = _added(_read(automaton, row, "step", LEVEL).items(), between.items())
        row = _read(automaton, row, "mark", mark + bits)
        after = words[bits & RIGHT].times(_read(automaton, row, "step", -inward))
        return _added(row.items(), _read(automaton, row, "end", -from_padding).items(), after.items())

    def equation(bits: int, state: int) -> Row:
        return _added(*(split(bits, state, *how).items() for how in splits))

    words[sides].times({START: ONE})
    _solve({matrix: partial(equation, bits) for bits, matrix in words.items()})
    empty = _read(automaton, _starts(automaton), "end", LEVEL).get(END, Poly({}))
    return empty + words[sides].times({START: ONE}).get(END, Poly({}))


def _letter(automaton: Automaton, row: Row, value: int) -> Row:
    return _read(automaton, _read(automaton, row, "step", LEVEL), "mark", value)


def _ended(automaton: Automaton, words: _Matrix) -> Poly:
    return _read(automaton, words.times(_starts(automaton)), "end", LEVEL).get(END, Poly({}))


def _free(automaton: Automaton, alphabet: Sequence[int]) -> Poly:
    """F = 1 / (1 - t A), so F' = F A F."""
    words = _Matrix(identity=True)
    words.times(_starts(automaton))
    _solve(
        {
            words: lambda state: words.times(
                _added(*(_letter(automaton, words.times({state: ONE}), a).items() for a in alphabet))
            )
        }
    )
    return _ended(automaton, words)


def _excursions(automaton: Automaton) -> Poly:
    """F = 1 + t G(F), with G = U F D F. Then (1 - t dG/dF) F' = G, which Cramer's rule solves for F'."""
    words = _Matrix(identity=True)
    words.times(_starts(automaton))
    _solve({words: lambda s: words.times(_letter(automaton, words.times(_letter(automaton, {s: ONE}, UP)), DOWN))})
    total = _ended(automaton, words)
    functions = closure([total])
    sides = {function: function.slope for function in functions}
    solved: dict[Function, Poly] = {}

    def by_function(poly: Poly, by: Function) -> Poly:
        return Poly.collect(
            (m[: m.index(by)] + m[m.index(by) + 1 :], c * m.count(by)) for m, c in poly.terms.items() if by in m
        )

    # The functions that need one another are solved together, those that need the fewest first.
    needs = {function: closure([function.poly]) for function in functions}
    for function in sorted(functions, key=lambda each: len(needs[each])):
        group = [other for other in needs[function] if other not in solved]
        if len(group) > MAX_IMPLICIT:
            raise Refusal("the algebraic system of a statistic on paths is too large")
        if function in solved:
            continue
        matrix = [[Poly.of(int(f is g)) - TIME.poly * by_function(sides[f], g) for g in group] for f in group]
        right = [
            sides[f] + TIME.poly * Poly.total(by_function(sides[f], g) * slope for g, slope in solved.items())
            for f in group
        ]
        determinant, reciprocal = _determinant(matrix), Function(1)
        for at, unknown in enumerate(group):
            replaced = [[*row[:at], value, *row[at + 1 :]] for row, value in zip(matrix, right, strict=True)]
            solved[unknown] = unknown.slope = _determinant(replaced) * (ONE if determinant == ONE else reciprocal.poly)
        reciprocal.slope = -determinant.derivative() * reciprocal.poly**2
    return total


def _determinant(matrix: list[list[Poly]]) -> Poly:
    def sign(order: tuple[int, ...]) -> int:
        return -1 if sum(a > b for at, a in enumerate(order) for b in order[at:]) % 2 else 1

    orders = permutations(range(len(matrix)))
    return Poly.total(prod(map(list.__getitem__, matrix, order), start=Poly.of(sign(order))) for order in orders)
