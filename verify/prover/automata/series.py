"""Solves the equations that a family gives for an automaton.

For permutations they are a differential system as they stand. For words they are linear, and their solution is a
rational function. For paths they are algebraic: G = 1 + t G^2 gives (1 - 2t G) G' = G^2, so that G' = W G^2 with one
more unknown W for the reciprocal of 1 - 2t G.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product as combinations_of

from verify.kernel.arithmetic import inverse
from verify.kernel.calculus import derivative, holds
from verify.kernel.splitting import Matrix, Spelling, dot
from verify.kernel.terms import ONE, ZERO, Atom, Term, mapped, number, total
from verify.prover.automata.registers import Automaton
from verify.prover.power_series.equations import fraction
from verify.prover.power_series.solutions import solve, unknown
from verify.prover.tactics.context import Context, GaveUp

MOST_IMPLICIT = 6

Cell = tuple[int, int, int]
"""One of the unknown matrices, a row and a column."""


@dataclass(frozen=True)
class System:
    """The entries that are not plainly constant have a letter each, and are solved for."""

    context: Context
    t: Atom
    unknowns: list[Matrix]
    sides: dict[Atom, Term]
    """What the family says that each letter is, or that its derivative is."""
    starts: list[Term]
    whole: Term

    @staticmethod
    def of(context: Context, t: Atom, spelt: Spelling, automaton: Automaton) -> "System":
        places = range(len(automaton.start))
        letters: dict[Cell, Atom] = {}

        def start(cell: Cell) -> Term:
            return number(int(cell[1] == cell[2] and not spelt.labelled))

        while True:
            context.search.spend(len(places) ** 2 * (1 + len(letters) // 4))
            unknowns = [
                Matrix([[letters.get((at, r, s), start((at, r, s))) for s in places] for r in places])
                for at in range(spelt.unknowns)
            ]
            whole, sides = spelt.equations(t, automaton.steps, *unknowns)
            values = {
                (at, r, s): sides[at].rows[r][s] for at, r, s in combinations_of(range(spelt.unknowns), places, places)
            }
            moving = [cell for cell, value in values.items() if cell not in letters and value != start(cell)]
            if not moving:
                named = {f: values[cell] for cell, f in letters.items()}
                return System(
                    context,
                    t,
                    unknowns,
                    named,
                    list(map(start, letters)),
                    dot(whole.after(automaton.start), automaton.end),
                )
            letters |= {cell: unknown(at) for at, cell in enumerate(moving, len(letters))}

    def solved(self, labelled: bool) -> dict[Atom, Term]:
        if labelled:
            return dict(
                zip(self.sides, solve(self.context, self.t, self.starts, list(self.sides.values())), strict=True)
            )
        jacobian = {f: {g: derivative(g, side) for g in self.sides if holds(side, g)} for f, side in self.sides.items()}
        linear = not any(slope.letters & self.sides.keys() for row in jacobian.values() for slope in row.values())
        return self._rational(jacobian) if linear else self._algebraic(jacobian)

    def _blocks(self) -> list[list[Atom]]:
        """The letters that need one another, with each block after those that it needs."""
        needs = {}
        for f in self.sides:
            needs[f] = found = [f]
            for g in found:
                found += [h for h in self.sides if h not in found and holds(self.sides[g], h)]
        ordered = sorted(self.sides, key=lambda f: len(needs[f]))
        blocks = dict.fromkeys(tuple(g for g in ordered if g in needs[f] and f in needs[g]) for f in ordered)
        return list(map(list, blocks))

    def _inverted(self, block: Sequence[Atom], jacobian: Mapping[Atom, Mapping[Atom, Term]]) -> tuple[Matrix, Term]:
        """The adjugate and the determinant of 1 less the Jacobian, by the method of Faddeev and LeVerrier."""
        matrix = Matrix([[jacobian[f].get(g, ZERO) for g in block] for f in block])
        adjugate = part = matrix * 0 + 1
        determinant = ONE
        for k in range(1, len(block) + 1):
            self.context.search.spend(len(block) * sum(len(each.monomials) for row in part.rows for each in row) // 4)
            part = matrix * part
            c = -total(row[at] for at, row in enumerate(part.rows)) * inverse(number(k))
            part = part + c
            adjugate, determinant = adjugate + part, determinant + c
        return adjugate, determinant

    def _rational(self, jacobian: Mapping[Atom, Mapping[Atom, Term]]) -> dict[Atom, Term]:
        values: dict[Atom, Term] = {}
        for block in self._blocks():
            rest = [put_in(self.sides[f], values | dict.fromkeys(block, ZERO)) for f in block]
            adjugate, determinant = self._inverted(block, jacobian)
            for f, row in zip(block, adjugate.rows, strict=True):
                top, bottom = fraction(self.context, dot(row, rest) * inverse(determinant))
                values[f] = top * inverse(bottom)
        return values

    def _algebraic(self, jacobian: Mapping[Atom, Mapping[Atom, Term]]) -> dict[Atom, Term]:
        slopes: dict[Atom, Term] = {}
        reciprocals: list[Term] = []

        def slope(term: Term) -> Term:
            return derivative(self.t, term) + total(derivative(g, term) * each for g, each in slopes.items())

        for block in self._blocks():
            if len(block) > MOST_IMPLICIT:
                raise GaveUp("the algebraic system of a statistic on paths is too large")
            adjugate, determinant = self._inverted(block, jacobian)
            w = ONE if determinant == ONE else unknown(len(self.sides) + len(reciprocals))
            rest = [slope(self.sides[f]) for f in block]
            slopes |= {f: w * dot(row, rest) for f, row in zip(block, adjugate.rows, strict=True)}
            reciprocals += [-w * w * slope(determinant)] * (w != ONE)
        starts = [*self.starts, *[ONE] * len(reciprocals)]
        found = solve(self.context, self.t, starts, [*(slopes[f] for f in self.sides), *reciprocals])
        return dict(zip(self.sides, found, strict=False))


def put_in(term: Term, values: Mapping[Atom, Term]) -> Term:
    return mapped(term, lambda atom: values.get(atom, atom))
