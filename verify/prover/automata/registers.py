"""From the control to a small weighted automaton, whose coordinates are linear in monomials of the accumulators.

For the weight a x^a, a site that adds 1 to a turns it into x (a x^a) + x (x^a). So the two registers a x^a and x^a are
closed under the moves, and a symbol acts on them by a matrix. A filter such as a = 1 gives the registers [a = 1] and
[a = 0], since a is never -1. There is a coordinate for each state and register, and those whose futures are
combinations of the others' are then left out.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce

from flint import nmod_mat

from verify.kernel.arithmetic import inverse, power
from verify.kernel.conditions import FALSE, TRUE, choice, equal, indicator, is_zero, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.splitting import ENTRY, Symbol
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, mapped, separated, substitute, subterms, total, variable
from verify.prover.automata.accumulators import NotLocal, Weight, abstracted, replacing, tests_in
from verify.prover.automata.matrices import Matrix
from verify.prover.automata.windows import Control
from verify.prover.induction.hypergeometric import offset
from verify.prover.tactics.algebra import PRIME, clearing, relations
from verify.prover.tactics.context import Context, Search
from verify.prover.tactics.polynomials import Ring

MOST_REGISTERS = 24
MOST_COORDINATES = 16
STATE = variable("the state")

Coordinate = tuple[int, Term]
"""A state of the control, and a register."""
Vector = dict[Coordinate, Term]


class Registers:
    def __init__(self, weight: Weight) -> None:
        self.places = frozenset(each.place for each in weight.accumulators)
        powers = [atom for atom in subterms(weight.ending) if atom.operation == "power" and not atom.is_unit]
        tests = [test for test in tests_in(weight.ending) if test.variables & self.places]
        if any(
            part.operation == "variable" and part not in self.places for test in tests for part in test.parts[0].atoms
        ):
            raise NotLocal("a statistic is compared with a variable")
        bounded = {place for atom in (*powers, *tests) for place in atom.variables}
        signs = {each.place: each.not_negative(weight.context) for each in weight.accumulators if each.place in bounded}
        self.signs: dict[Term, Theorem] = {place: theorem for place, theorem in signs.items() if theorem}
        """That an accumulator, or a combination that is tested, is not negative after POSITION symbols."""
        for form in (test.parts[0] - offset(test.parts[0]) for test in tests):
            if len(form.atoms) > 1 and self.places.issuperset(form.atoms):
                self.signs |= {each: shown for each in (form, -form) if (shown := weight.never_negative(each))}
        self.context = weight.context.only(map(nonnegative, self.signs))

    def _varies(self, atom: Atom) -> bool:
        return not self.places.isdisjoint(atom.variables)

    def _test_in(self, term: Term) -> Atom | None:
        """The first condition on the accumulators that has no other inside it."""
        return next((atom for atom in subterms(term) if atom.sort is Sort.TRUTH and self._varies(atom)), None)

    def _decided(self, atom: Atom) -> Term | None:
        if atom.operation not in ("zero", "nonnegative") or not self._varies(atom):
            return None
        return {True: TRUE, False: FALSE, None: atom}[self.context.decide(atom)]

    def _linear(self, atom: Atom) -> Term:
        match atom:
            case Atom("if", (test, then, otherwise)) if self._varies(atom):
                holds = indicator(abstracted(test, self._decided))
                return holds * mapped(then, self._linear) + (1 - holds) * mapped(otherwise, self._linear)
            case _ if (inner := self._test_in(atom)) is not None:
                yes, no = (abstracted(atom, {inner: truth}.get) for truth in (TRUE, FALSE))
                return mapped(choice(inner, yes, no), self._linear)
            case Atom("power", (base, exponent)) if not atom.is_unit and self._varies(atom):
                return power(base, offset(exponent)) * power(base, exponent - offset(exponent))
        return atom

    def _by_cases(self, context: Context, term: Term) -> Theorem:
        if (test := self._test_in(term)) is None:
            return context.prove(is_zero(term))

        def given(truth: Term, here: Context) -> Theorem:
            rest, same = replacing(term, test, truth)
            return here.conclude(is_zero(term), same, self._by_cases(here, rest))

        return context.cases(test, partial(given, TRUE), partial(given, FALSE))

    def expanded(self, term: Term) -> dict[Term, Term]:
        """The coefficient of each register."""
        return {register: factor for factor, register in separated(mapped(term, self._linear), self._varies)}

    def vanishes(self, term: Term) -> Theorem:
        """That a term whose expansion is 0 is so itself."""
        multiples = []
        for factor, monomial in separated(term, self._varies):
            if (gap := monomial - mapped(monomial, self._linear)) != ZERO:
                multiples.append(
                    (factor, gap, self.context.search.once((self, gap), partial(self._by_cases, self.context, gap)))
                )
        return self.context.ring(term, multiples)


@dataclass(frozen=True)
class Automaton:
    row: list[Term]
    """In terms of STATE and the places of the accumulators."""
    start: list[Term]
    steps: dict[Symbol, Matrix]
    end: list[Term]
    registers: int


def weighted(control: Control, registers: Registers) -> Automaton:
    search, places = registers.context.search, [each.place for each in control.weight.accumulators]
    end: Vector = {
        (state, register): factor
        for state, outcome in control.endings
        for register, factor in registers.expanded(outcome.terms[0]).items()
    }
    sources: dict[Symbol, dict[Coordinate, Vector]] = {symbol: {} for symbol in control.symbols}
    moves = {
        symbol: dict.fromkeys((old, new, out.terms) for old, new, out in each) for symbol, each in control.moves.items()
    }
    coordinates = list(end) or [(0, ONE)]
    for state, register in coordinates:
        for symbol in control.symbols:
            column = sources[symbol][state, register] = {}
            for old, values in ((old, values) for old, new, values in moves[symbol] if new == state):
                search.spend(3)
                moved = registers.expanded(substitute(register, dict(zip(places, values, strict=True))))
                column |= {(old, each): factor for each, factor in moved.items()}
            coordinates += [each for each in column if each not in coordinates]
        if len({each for _, each in coordinates}) > MOST_REGISTERS:
            raise NotLocal("the weight depends on a statistic in a way that no small automaton can follow")
    # The futures would take the parts of a composition to be all the same.
    reads_parts = any(ENTRY in template.variables for template in control.steps.templates)
    futures = [] if reads_parts else _futures(search, coordinates, end, list(sources.values()))
    basis, shares = _reduced(search, coordinates, futures)

    def matrix(columns: Mapping[Coordinate, Vector]) -> Matrix:
        return Matrix(
            [
                [
                    total(columns[to][old] * shares[to][at] for to in columns if old in columns[to])
                    for at in range(len(basis))
                ]
                for old in basis
            ]
        )

    states = sorted({state for state, _ in control.endings})

    def chosen(register: Term, at: int) -> Term:
        values = [(state, shares[state, register][at] if (state, register) in shares else ZERO) for state in states]
        return reduce(lambda rest, pair: choice(equal(STATE, pair[0]), pair[1], rest), values[1:], values[0][1])

    used = list(dict.fromkeys(register for _, register in coordinates))
    row = [total(register * chosen(register, at) for register in used) for at in range(len(basis))]
    first = {STATE: ZERO, **dict(zip(places, control.start.terms, strict=True))}
    steps = {symbol: matrix(columns) for symbol, columns in sources.items()}
    start, last = [substitute(each, first) for each in row], [end.get(each, ZERO) for each in basis]
    return Automaton(row, start, steps, last, len(used))


def _residue(term: Term) -> int:
    """The value modulo a prime, with each atom taken for an unknown of its own."""
    value = 0
    for monomial, c in term.monomials.items():
        part = int(c.p) * pow(int(c.q), -1, PRIME)
        for atom, e in monomial:
            part = part * pow(int(atom.digest, 16), e, PRIME) % PRIME
        value += part
    return value % PRIME


def _futures(
    search: Search, coordinates: Sequence[Coordinate], end: Vector, sources: Sequence[Mapping[Coordinate, Vector]]
) -> list[Vector]:
    """The weights that each coordinate gives to some ways of going on, which span all the others."""
    found: list[Vector] = []
    numbers: list[list[int]] = []
    pending = [end]
    for vector in pending:
        search.spend(1 + sum(len(each.monomials) for each in vector.values()) // 2)
        residues = [_residue(vector.get(each, ZERO)) for each in coordinates]
        if nmod_mat([*numbers, residues], PRIME).rank() == len(found):
            continue
        if len(found) == MOST_COORDINATES:
            raise NotLocal(f"the automaton of a statistic has more than {MOST_COORDINATES} states even when minimal")
        found.append(vector)
        numbers.append(residues)
        for columns in sources:
            pending.append({})
            for to, value in vector.items():
                for old, factor in columns[to].items():
                    pending[-1][old] = pending[-1].get(old, ZERO) + factor * value
    return found


def _reduced(
    search: Search, coordinates: Sequence[Coordinate], futures: Sequence[Vector]
) -> tuple[list[Coordinate], dict[Coordinate, list[Term]]]:
    """A basis, and each coordinate's future in terms of it. All are kept if that would need a division by a sum."""
    marker = variable("the future")
    columns = {
        each: total(power(marker, at) * future.get(each, ZERO) for at, future in enumerate(futures))
        for each in coordinates
    }
    order = sorted(coordinates, key=lambda each: _complexity(columns[each], marker))
    ring, units = Ring(marker, *columns.values()), ONE
    for column in columns.values():
        units = units * clearing(column * units)
    polynomials = [ring.cleared(columns[each] * units) for each in order]
    found = relations(search, ring, polynomials, lambda atom: atom is not marker, 0) if futures else {}
    divisors = {at: ring.term(row[at]) for at, row in found.items()}
    if not all(len(each.monomials) == 1 and all(atom.is_unit for atom in each.atoms) for each in divisors.values()):
        found = {}
    kept = [at for at in range(len(order)) if at not in found]
    if len(kept) > MOST_COORDINATES:
        raise NotLocal(f"the automaton of a statistic has more than {MOST_COORDINATES} states")

    def share(at: int, of: int) -> Term:
        if at not in found:
            return ONE if at == of else ZERO
        return -ring.term(found[at][of]) * inverse(divisors[at]) if of in found[at] else ZERO

    return [order[at] for at in kept], {each: [share(at, of) for of in kept] for at, each in enumerate(order)}


def _complexity(future: Term, marker: Atom) -> tuple[int, int]:
    """The simplest futures make the basis, since the others are then likely to be polynomial in them."""
    degrees = (sum(e for atom, e in monomial if atom is not marker) for monomial in future.monomials)
    return max(degrees, default=0), len(future.monomials)
