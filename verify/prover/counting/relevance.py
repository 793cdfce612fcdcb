"""Finds the atoms on which a model rests, since only they are worth further facts.

A model of "k = 0 or v is in J(k)" in which k is 0 rests on k alone. It says nothing of J, whose definition can wait.
A fact is watched under the atom that gave rise to it, and counts only while the models rest on that atom.
"""

import heapq
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import count

from verify.kernel.conditions import TRUE
from verify.kernel.solver import outline
from verify.kernel.terms import BINDERS, Atom, Condition, Sort, Term, as_variable, remembered
from verify.prover.counting.models import Model

ROOT = TRUE
"""Stands in for an atom as the source of what is always relevant."""
Relevant = Mapping[Atom, int]
"""The atoms on which a model rests, with their levels."""


def unknowns(term: Term) -> list[Atom]:
    """The entries, calls and sums that the term holds outside any binder."""
    found = []
    for atom in term.atoms:
        if atom.operation in ("entry", "call", "sum"):
            found.append(atom)
        elif atom.operation not in BINDERS:
            found += (inner for part in atom.parts for inner in unknowns(part))
    return list(dict.fromkeys(found))


@remembered
def _size(atom: Atom) -> int:
    return 1 + 3 * (atom.operation in ("call", "entry")) + sum(_size(x) for part in atom.parts for x in part.atoms)


@remembered
def _simplest_first(conjunction: Atom) -> list[Atom]:
    return sorted((atom for part in conjunction.parts for atom in part.atoms), key=lambda x: (x.depth, _size(x)))


@remembered
def _arguments(atom: Atom) -> list[Atom]:
    """The atoms that z3 sees inside this one. In a binder they are the integers that hold no bound variable."""
    parts: Iterable[Term] = (part for part in atom.parts if part.sort is Sort.INTEGER)
    if atom.operation in ("and", "not", "zero", "nonnegative", "floor"):
        parts = atom.parts
    elif atom.operation in BINDERS:
        fillings = outline(atom.parts[1], [as_variable(atom.parts[0])])[1] if atom.operation in ("sum", "least") else ()
        parts = [*atom.parts[2:], *sorted({x for each in fillings if each.sort is Sort.INTEGER for x in each.atoms})]
    return [inner for part in parts for inner in part.atoms]


def _grounds(atom: Atom, model: Model, relevant: Container[Atom]) -> Sequence[Atom]:
    """Those that settle its value. For a conjunction that fails, one part will do."""
    if atom.operation == "if":
        return [*atom.parts[0].atoms, *atom.parts[1 if model[atom.parts[0]] else 2].atoms]
    if atom.operation != "and" or model[atom]:
        return _arguments(atom)
    parts = _simplest_first(atom)
    if any(not model[part] for part in parts if part in relevant):
        return ()
    return [next(part for part in parts if not model[part])]


class Relevance:
    """A variable of depth d > 0 is the general point of a sum inside d - 1 others, or a witness that needs it."""

    def __init__(self) -> None:
        self.depths: dict[Atom, int] = {}
        self.changes = 0
        self._watched: dict[Atom, list[tuple[int, Term, Condition]]] = defaultdict(list)
        self._outer: dict[int, set[Atom]] = {}
        self._deferred: set[Term] = set()
        self._deepest: dict[frozenset[Atom], int] = {}

    def depth(self, term: Term) -> int:
        variables = term.variables
        if (depth := self._deepest.get(variables)) is None:
            depth = self._deepest[variables] = max((self.depths.get(each, 0) for each in variables), default=0)
        return depth

    def watch(self, source: Atom, level: int, term: Term, guard: Condition = TRUE) -> None:
        """The term is relevant wherever the source is and the guard holds."""
        self._watched[source].append((level, term, guard))
        self.changes += 1

    def defer(self, term: Term, level: int) -> bool:
        """Later models are to rest on the term too. False if that was so before."""
        if new := term not in self._deferred:
            self._deferred.add(term)
            self._watched[ROOT].append((level, term, TRUE))
        return new

    @property
    def deferred(self) -> int:
        return len(self._deferred)

    def rests_on(self, model: Model, roots: Sequence[tuple[int, Term]], depth: int) -> Relevant:
        """Atoms of a lower depth are left out, and the models of that depth are made to decide them."""
        relevant: dict[Atom, int] = {}
        outer: dict[Atom, int] = {}
        own = [(level, term) for level, term, _ in self._watched[ROOT] if depth and self.depth(term) == depth]
        serials = count()
        queue = [(level, next(serials), term) for level, term in (*roots, *own)]

        def visit(atoms: Sequence[Atom], level: int) -> None:
            for atom in atoms:
                if atom in relevant:
                    continue
                if depth and self.depth(atom) < depth:
                    outer.setdefault(atom, level)
                    continue
                relevant[atom] = level
                visit(_grounds(atom, model, relevant), level)
                for its_level, watched, guard in self._watched.get(atom, ()):
                    if model[guard] and self.depth(watched) <= depth:
                        heapq.heappush(queue, (max(its_level, level), next(serials), watched))

        heapq.heapify(queue)
        while queue:
            level, _, term = heapq.heappop(queue)
            visit(term.atoms, level)
        self._outer[depth] = {*relevant, *self._outer.get(depth - 1, ())}
        for atom, level in outer.items():
            if atom.operation not in ("all", "variable") and atom not in self._outer[depth - 1]:
                self.defer(atom, level)
        return relevant
