"""Finds the linear relations between sums that a model breaks.

Let A, B and C count the x in 1..n that are in a set M and less than i, in M and at most i, and equal to i, where i is
in M. The terms of the three sums at a general point x can be (0, 0, 0), (1, 1, 0) or (0, 1, 1): these are the regions
of their Venn diagram. Each obeys a - b + c = 0, and so A - B + C = 0. The regions are found one at a time, by asking
for a point at which some relation fails that has held so far.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations
from math import gcd

from flint import fmpz_mat

from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import at_most, both, choice, implies, is_zero, negation, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, number, remembered, subterms, total
from verify.prover.counting.facts import Case, Facts
from verify.prover.counting.matching import solved
from verify.prover.counting.meanings import expand_products
from verify.prover.counting.models import Model, Value
from verify.prover.counting.relevance import ROOT
from verify.prover.tactics import infer

Relation = tuple[tuple[int, int], ...]
"""Columns with their weights."""
Region = Sequence[int]
"""The terms of the columns at some point."""
MOST_SUMS = 24
MOST_POINTS = 10


@dataclass(frozen=True)
class Column:
    """A sum, with its body in terms of the general point."""

    point: Atom
    body: Term
    low: Term
    high: Term

    @cached_property
    def here(self) -> Term:
        return choice(at_most(self.low, self.point, self.high), self.body, ZERO)

    @cached_property
    def whole(self) -> Term:
        return sum_over(self.point, self.body, self.low, self.high)

    @cached_property
    def nesting(self) -> int:
        return _nesting(self.body, self.point)


def _nesting(body: Term, index: Term) -> int:
    inner = (atom for atom in subterms(body) if atom.operation == "sum" and index in atom.variables)
    return max((1 + nesting(atom) for atom in inner), default=0)


@remembered
def nesting(atom: Atom) -> int:
    """How deeply sums that depend on the index lie within this one."""
    return _nesting(atom.parts[1], atom.parts[0])


def counts(body: Term) -> bool:
    """Whether the body is 0 or 1."""
    return (
        isinstance(body, Atom)
        and body.operation == "if"
        and all(x.whole in (0, 1) or counts(x) for x in body.parts[1:])
    )


def _adds_sums(body: Term) -> bool:
    """Whether a sum is part of the body's value, and not only of a condition."""
    return any(
        atom.operation == "sum" or any(map(_adds_sums, atom.parts[atom.operation == "if" :])) for atom in body.atoms
    )


def _selects(atom: Atom) -> bool:
    """Whether the sum picks values by a count, as the element of some rank is picked. It seldom has relations."""
    return not counts(atom.parts[1]) and not _adds_sums(atom.parts[1]) and nesting(atom) > 0


class Regions:
    """For the sums that lie inside `depth` - 1 others."""

    def __init__(self, facts: Facts, depth: int = 1) -> None:
        self.facts, self.depth = facts, depth
        self.point = facts.new_variable("x", depth)
        self._columns: dict[Atom, Column] = {}
        self.found: list[Condition] = []
        self._seen: list[tuple[Model, frozenset[Atom]]] = []
        """Each point that was found, with the sums for which it was."""
        self._cuts: dict[Term, None] = {}
        self._points: dict[Term, None] = {}

    @cached_property
    def inner(self) -> "Regions":
        return Regions(self.facts, self.depth + 1)

    def learn(self, case: Case, sums: Sequence[Atom], literals: Sequence[Condition]) -> bool:
        """Add facts that rule the case out, each under some of the literals. False if there is nothing to add."""
        sums = [atom for atom in sums if atom.operation == "sum" and atom.sort is Sort.INTEGER]
        sums = [atom for atom in sums if self.facts.limit > 2 or not _selects(atom)][:MOST_SUMS]
        before = self.facts.deferred
        while sums:
            cuts = len(self._points)
            if self._search(case, sums, self._table(case, sums), literals):
                return True
            if len(self._points) == cuts:
                break
        return self.facts.deferred > before

    def _table(self, case: Case, sums: Sequence[Atom]) -> list[Column]:
        """Single points and ranges come first, so that the sums are expressed by them."""
        x = self.point
        for atom in sums:
            if atom not in self._columns:
                column = self._columns[atom] = Column(x, atom.at(x), *atom.parts[2:])
                self._note_cuts(subterms(column.here))
        own = [self._columns[atom] for atom in sums]
        ranges = [Column(x, ONE, each.low, each.high) for each in own]
        for each in own:
            inner = [atom for atom in subterms(each.body) if x in atom.variables]
            if not any(atom.operation in ("entry", "call") for atom in inner):
                ranges += [Column(x, ONE, each.low, cut - 1) for atom in inner for cut in self._cuts_of(atom)]
            lengths = (atom.parts[3] - atom.parts[2] + 1 for atom in each.body.atoms if atom.operation == "sum")
            ranges += [Column(x, length, each.low, each.high) for length in lengths]
        ends = [end for each in own for end in (each.low, each.high) if self.facts.limit > 2]
        points = [*self._points, *self._members(case, sums), *ends]
        points = [t for t in dict.fromkeys(points) if all(atom in case.relevant or self.depth > 1 for atom in t.atoms)]
        table = dict.fromkeys([*(Column(x, ONE, t, t) for t in points[:MOST_POINTS]), *ranges, *own])
        return [column for column in table if self._is_known(column.whole)]

    def _is_known(self, whole: Term) -> bool:
        """A sum or a product that no model has rested on has an arbitrary value, and waits for the next."""
        facts = self.facts
        linear = all(sum(e for _, e in monomial) <= 1 for monomial in whole.monomials)
        if linear and all(atom in facts.levels for atom in whole.atoms if atom.operation == "sum"):
            return True
        if new := facts.defer(whole, facts.limit):
            expand_products(facts, ROOT, facts.limit, whole)
        return not new

    def _members(self, case: Case, sums: Sequence[Atom]) -> Iterator[Term]:
        """The points at which something is known of a function that a body applies to the general point."""
        applied = {
            (atom.label, atom.parts[:-1])
            for each in sums
            for atom in subterms(self._columns[each].body)
            if atom.operation in ("call", "entry") and atom.parts[-1] is self.point
        }
        for atom in case.relevant:
            if atom.operation in ("call", "entry") and (atom.label, atom.parts[:-1]) in applied:
                yield atom.parts[-1]

    def _cuts_of(self, atom: Atom) -> Sequence[Term]:
        """The first integer after each place where a comparison with the general point changes its truth."""
        if atom.operation not in ("zero", "nonnegative") or self.point not in atom.variables:
            return ()
        if (at := solved(atom.parts[0], self.point)) is None or self.facts.depth(at) >= self.depth:
            return ()
        rising = self.point not in (atom.parts[0] - self.point).variables
        return (at, at + 1) if atom.operation == "zero" else (at if rising else at + 1,)

    def _note_cuts(self, atoms: Sequence[Atom]) -> None:
        """Points lie between cuts that are near."""
        for atom in atoms:
            for cut in self.facts.context.search.once(("cuts", self.point, atom), partial(self._cuts_of, atom)):
                if cut not in self._cuts:
                    for other in self._cuts:
                        if (gap := (cut - other).whole) is not None and abs(gap) <= 2:
                            self._points |= dict.fromkeys(other + step for step in range(min(gap, 0), max(gap, 0)))
                    self._cuts[cut] = None

    def _search(self, case: Case, sums: Sequence[Atom], table: Sequence[Column], literals: Sequence[Condition]) -> bool:
        """Relations that held in earlier cases too come first: they are the more general, and need fewer questions."""
        values = [case.model[column.whole] for column in table]
        regions: list[Region] = []
        learnt: set[Relation] = set()

        def is_learnt(relation: Relation, exact: bool) -> bool:
            if (found := self._try(sums, table, relation, exact, literals)) is None:
                learnt.add(relation)
            else:
                regions.append(_region(found.model, table))
                self._seen.append((found.model, frozenset(sums)))
                self._note_cuts(list(found.relevant))
            return found is None

        earlier = [_region(model, table) for model, about in self._seen if about.issuperset(sums)]
        for others in [earlier, []] if earlier else [[]]:
            while broken := [
                each
                for each in _equations([*others, *regions], len(table))
                if each not in learnt and _weighed(each, values) != 0
            ]:
                is_learnt(min(broken, key=len), exact=True)
            if learnt:
                return True
        while self.facts.limit >= 2 * self.depth - 1 and (bound := next(_inequalities(table, regions, values), None)):
            if is_learnt(bound, exact=False):
                return True
        return False

    def _try(
        self,
        sums: Sequence[Atom],
        table: Sequence[Column],
        relation: Relation,
        exact: bool,
        literals: Sequence[Condition],
    ) -> Case | None:
        """A point at which the relation fails. If there is none, the relation is added to the facts."""
        facts, holds = self.facts, is_zero if exact else nonnegative
        denial = negation(holds(total(c * table[at].here for at, c in relation)))
        # An inner sum that only a condition holds is looked into late, and one outside the relation later still.
        columns = table if facts.limit > 2 else [table[at] for at, _ in relation]
        nested = max(each.nesting * (facts.limit > 1 or _adds_sums(each.body)) for each in columns)
        roots = [
            (facts.levels.get(column.whole, 0) if isinstance(column.whole, Atom) else 0, column.here)
            for column in table
        ]
        while (case := facts.settle([*literals, denial], roots, self.depth)) is not None:
            inside = [atom for atom in case.relevant if atom.operation == "sum" and nesting(atom) < nested]
            alike = [atom for atom in (*inside, *sums) if nesting(atom) < nested]
            if not inside or not self.inner.learn(case, alike, [*literals, *case.literals()]):
                return case
        hypotheses, prove = facts.refutation(denial, literals, self.depth)
        whole = holds(total(c * table[at].whole for at, c in relation))

        def proof() -> Theorem:
            parts = [(number(c), table[at].body, table[at].low, table[at].high) for at, c in relation]
            lemmas = [infer.generalize(self.point, prove(), ()), infer.pointwise(self.point, parts, exact)]
            return infer.follows(hypotheses, whole, lemmas)

        self.found.append(whole)
        facts.record(implies(both(*hypotheses), whole), proof)
        return None


def _region(model: Model, table: Sequence[Column]) -> Region:
    return [int(model[column.here]) for column in table]


def _weighed(relation: Relation, values: Sequence[Value]) -> Value:
    return sum([c * values[at] for at, c in relation])


def _equations(regions: Sequence[Region], width: int) -> Iterator[Relation]:
    """A basis of the relations that hold in each of the regions."""
    reduced, scale, rank = fmpz_mat([*regions, [0] * width]).rref()
    rows = [[int(entry) for entry in row] for row in reduced.tolist()[:rank]]
    pivots = [next(at for at, entry in enumerate(row) if entry) for row in rows]
    for free in range(width):
        if free not in pivots:
            weights = {pivot: -row[free] for pivot, row in zip(pivots, rows, strict=True) if row[free]} | {
                free: int(scale)
            }
            common = gcd(*weights.values()) * (1 if scale > 0 else -1)
            yield tuple((at, c // common) for at, c in weights.items())


def _inequalities(table: Sequence[Column], regions: Sequence[Region], values: Sequence[Value]) -> Iterator[Relation]:
    """Those that hold in the regions and not of the values: one sum is at least 0, another or two, or at most two."""
    places = range(len(table))
    for size, sign in ((0, 1), (0, -1), (1, 1), (2, 1), (2, -1)):
        for at in places:
            for chosen in combinations([other for other in places if other != at], size):
                if sign * (values[at] - sum([values[other] for other in chosen])) < 0 and all(
                    sign * (region[at] - sum([region[other] for other in chosen])) >= 0 for region in regions
                ):
                    yield ((at, sign), *((other, -sign) for other in chosen))
