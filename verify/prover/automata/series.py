"""Solves the equations that a family gives for an automaton.

For permutations they are a differential system as they stand. For words and paths they are algebraic, and the unknowns
are eliminated one by one. That gives a rational function, or one in a square root. A higher degree is left to a
differential system: G = 1 + t G^3 gives (1 - 3t G^2) G' = G^3, so that G' = W G^3 with one more unknown W for the
reciprocal of 1 - 3t G^2.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product as combinations_of

from verify.kernel.arithmetic import inverse
from verify.kernel.calculus import coefficient, derivative, holds, root
from verify.kernel.splitting import Spelling
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, product, total
from verify.prover.automata import matrices
from verify.prover.automata.lumping import along_flow, lumped, merged, put_in
from verify.prover.automata.matrices import Matrix, dot
from verify.prover.automata.registers import Automaton
from verify.prover.power_series.equations import fraction
from verify.prover.power_series.solutions import solve, unknown
from verify.prover.tactics.algebra import PRIME, degree, factors
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.polynomials import Ring

MOST_IMPLICIT = 6
FEW_UNKNOWNS = 2
"""So many are eliminated one by one even if they are linear, which leaves them in lowest terms."""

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
        def equations(*unknowns: Matrix) -> tuple[Term, list[Matrix]]:
            whole, sides = matrices.equations(spelt, t, automaton.steps, unknowns)
            return dot(whole.after(automaton.start), automaton.end), sides

        return System.closed(context, t, (spelt.unknowns, len(automaton.start)), spelt.labelled, equations)

    @staticmethod
    def closed(
        context: Context,
        t: Atom,
        shape: tuple[int, int],
        labelled: bool,
        equations: Callable[..., tuple[Term, list[Matrix]]],
    ) -> "System":
        """The shape is the number of unknown matrices and their size. The equations give the whole and the sides."""
        places = range(shape[1])
        cells: list[Cell] = list(combinations_of(range(shape[0]), places, places))
        starts = {cell: number(int(cell[1] == cell[2] and not labelled)) for cell in cells}

        def given(values: Mapping[Cell, Term]) -> tuple[list[Matrix], Term, dict[Cell, Term]]:
            entries = {**starts, **values}
            unknowns = [Matrix([[entries[at, r, s] for s in places] for r in places]) for at in range(shape[0])]
            whole, sides = equations(*unknowns)
            found = {(at, r, s): sides[at].rows[r][s] for at, r, s in cells}
            context.search.spend(len(cells) + sum(len(each.monomials) for each in found.values()) // 2)
            return unknowns, whole, found

        # Until it is known which entries move, numbers stand for them, which makes the products much shorter.
        moving: dict[Cell, Term] = {}
        while new := [cell for cell, value in given(moving)[2].items() if cell not in moving and value != starts[cell]]:
            moving |= {cell: number(pow(3, at + 40, PRIME)) for at, cell in enumerate(new, len(moving))}
        letters = {cell: unknown(at) for at, cell in enumerate(moving)}
        unknowns, whole, sides = given(letters)
        named = {f: sides[cell] for cell, f in letters.items()}
        return System(context, t, unknowns, named, [starts[cell] for cell in letters], whole)

    def reduced(self) -> "System":
        """For a differential system, whose starts are all 0."""
        system = self
        for _ in range(2):
            system = system._changed(*lumped(self.context.search, system.whole, system.sides))
            system = system._changed(*merged(self.context.search, system.sides))
        return system

    def _changed(self, old: Mapping[Atom, Term], slopes: dict[Atom, Term]) -> "System":
        unknowns = [matrix.mapped(lambda each: put_in(each, old)) for matrix in self.unknowns]
        return System(self.context, self.t, unknowns, slopes, [ZERO] * len(slopes), put_in(self.whole, old))

    def solved(self, labelled: bool) -> dict[Atom, Term]:
        if labelled:
            self.context.search.spend(len(self.sides) * sum(len(each.monomials) for each in self.sides.values()) // 8)
            letters: dict[Atom, Term] = {f: unknown(at) for at, f in enumerate(self.sides)}
            slopes = [put_in(side, letters) for side in self.sides.values()]
            return dict(zip(self.sides, solve(self.context, self.t, self.starts, slopes), strict=True))
        values: dict[Atom, Term] = {}
        for block in self._blocks():
            found = self._by_cramer(block, values) if len(block) > FEW_UNKNOWNS else None
            if (found := found or self._eliminated({f: f - put_in(self.sides[f], values) for f in block})) is None:
                return self._by_derivatives()
            values |= found
        return values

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

    def _jacobian(self, block: Sequence[Atom]) -> tuple[tuple[Term, ...], ...]:
        return tuple(tuple(derivative(g, self.sides[f]) for g in block) for f in block)

    def _by_cramer(self, block: Sequence[Atom], values: Mapping[Atom, Term]) -> dict[Atom, Term] | None:
        """If the block is linear, as those of words are. All the columns of an unknown matrix share one inverse."""
        rows = self._jacobian(block)
        if any(holds(each, f) for row in rows for each in row for f in self.sides):
            return None
        adjugate, determinant = self.context.search.once(("inverted", rows), lambda: self._inverted(Matrix(rows)))
        rest = [put_in(self.sides[f], {**values, **dict.fromkeys(block, ZERO)}) for f in block]
        return {f: dot(row, rest) * inverse(determinant) for f, row in zip(block, adjugate.rows, strict=True)}

    def _inverted(self, matrix: Matrix) -> tuple[Matrix, Term]:
        """The adjugate and the determinant of 1 less the matrix, by the method of Faddeev and LeVerrier."""
        size = len(matrix.rows)
        adjugate = part = matrix * 0 + 1
        determinant = ONE
        for k in range(1, size + 1):
            self.context.search.spend(size * sum(len(each.monomials) for row in part.rows for each in row) // 4)
            part = matrix * part
            c = -total(row[at] for at, row in enumerate(part.rows)) * inverse(number(k))
            part = part + c
            adjugate, determinant = adjugate + part, determinant + c
        return adjugate, determinant

    def _eliminated(self, equations: Mapping[Atom, Term]) -> dict[Atom, Term] | None:
        """Each term is 0. A letter is solved for in its own equation if that is linear in it, and else in another."""
        if not equations:
            return {}
        pairs = [(f, g) for f in equations for g in equations if degree(equations[g], f)]
        ranks = {(f, g): (degree(equations[g], f), f is not g, len(equations[g].monomials)) for f, g in pairs}
        if {f for f, _ in pairs} != equations.keys():
            return None
        f, g = min(pairs, key=ranks.__getitem__)
        start = dict(zip(self.sides, self.starts, strict=True))[f]
        value = self._solution(equations[g], f, start) if len(equations) == 1 or degree(equations[g], f) == 1 else None
        if value is None:
            return None
        self.context.search.spend(len(value.monomials) * sum(len(each.monomials) for each in equations.values()))
        others = {g if h is f else h: each for h, each in equations.items() if h is not g}
        rest = {h: self._at_start(fraction(self.context, put_in(each, {f: value}))[0]) for h, each in others.items()}
        if (values := self._eliminated(rest)) is None:
            return None
        top, bottom = (put_in(part, values) for part in fraction(self.context, value))
        top, bottom = fraction(self.context, top * inverse(bottom))
        return values | {f: top * inverse(bottom)}

    def _at_start(self, equation: Term) -> Term:
        """Without the factors that are not 0 at the start."""
        origin = {self.t: ZERO, **dict(zip(self.sides, self.starts, strict=True))}
        return product(factor for factor, _ in factors(equation) if put_in(factor, origin) == ZERO)

    def _solution(self, equation: Term, f: Atom, start: Term) -> Term | None:
        """The root that has this start, if the degree is at most 2."""
        ring = Ring(top := fraction(self.context, equation)[0])
        parts = [ring.term(part) for part in ring.coefficients(ring.cleared(top), f)]
        if len(parts) == 2:
            return -parts[0] * inverse(parts[1])
        if len(parts) != 3 or any(atom.operation != "letter" for atom in top.atoms):
            return None
        scale = coefficient(self.t, ZERO, parts[1] + 2 * parts[2] * start)
        if not scale.constant:
            return None
        c, b, a = (part * inverse(scale) for part in parts)
        # With a leading coefficient that is not 0 at the start, the formula is for the root less its start.
        shift = ZERO if coefficient(self.t, ZERO, a) == ZERO else start
        c, b = c + (b + a * shift) * shift, b + 2 * a * shift
        return shift - 2 * c * inverse(b + root(b * b - 4 * a * c))

    def _by_derivatives(self) -> dict[Atom, Term]:
        slopes: dict[Atom, Term] = {}
        reciprocals: list[Term] = []

        def slope(term: Term) -> Term:
            return derivative(self.t, term) + along_flow(term, slopes)

        for block in self._blocks():
            if len(block) > MOST_IMPLICIT:
                raise GaveUp("the algebraic system of a statistic on paths is too large")
            adjugate, determinant = self._inverted(Matrix(self._jacobian(block)))
            w = ONE if determinant == ONE else unknown(len(self.sides) + len(reciprocals))
            rest = [slope(self.sides[f]) for f in block]
            slopes |= {f: w * dot(row, rest) for f, row in zip(block, adjugate.rows, strict=True)}
            reciprocals += [-w * w * slope(determinant)] * (w != ONE)
        starts = [*self.starts, *[ONE] * len(reciprocals)]
        found = solve(self.context, self.t, starts, [*(slopes[f] for f in self.sides), *reciprocals])
        return dict(zip(self.sides, found, strict=False))
