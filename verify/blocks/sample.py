"""Holds a tally to the plain evaluator, on objects that are drawn without the help of any block.

The compiler promises that objects of one kind behave alike. For `sum(x^descents(p) for p in permutations(12))`,
a drawn permutation is run through the program, which says that it is of the kind "4 descents". The plain evaluator
must then give the same term for it as for the permutation that stands for that kind.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from verify.algebra.operations import is_formula
from verify.algebra.series import Series
from verify.blocks.program import Fault, Machine
from verify.blocks.tally import Column, Job, Kind, Tally, check_rows
from verify.errors import ClaimError, Undecided
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.examiner import decide
from verify.evaluation.scope import Scope
from verify.language import syntax
from verify.library.values import Value, as_integer, as_set, as_tree, as_word, brief, elements
from verify.objects import Family
from verify.objects.shapes import Layout

COMPARED_ORDER = 6


@dataclass(frozen=True)
class Visit:
    """One run of a comprehension's first clause over a family. With `given`, the clauses are the claim's `for`."""

    evaluator: Evaluator
    node: syntax.Comprehension
    family: Family
    scope: Scope
    given: bool = False

    def behaviour(self, member: Value) -> tuple[Value, ...] | None:
        """All that the comprehension learns from one object, by the plain evaluator. None if that is undecided."""
        evaluator, clause = self.evaluator, self.node.clauses[0]
        inner, steps = self.scope.bind(clause.name, member, self.given), evaluator.steps
        try:
            if self.given:
                return self._judged(inner)
            return (evaluator.value(self.node.rest, inner),) if evaluator.truth(clause.condition, inner) else ()
        except ClaimError:
            return (ClaimError,)
        except Undecided:
            return None
        finally:
            evaluator.steps = steps

    def _judged(self, scope: Scope) -> tuple[Value, ...]:
        """Whether each statement was put to a test, unless one fails or is undefined, which ends a sweep."""
        statements = list(syntax.children(self.node.body))
        tried = [False] * len(statements)
        try:
            for case in self._cases(0, scope):
                for at, statement in enumerate(statements):
                    judgement = decide(self.evaluator, statement, case, COMPARED_ORDER)
                    if judgement.failure:
                        return (ClaimError,)
                    tried[at] |= judgement.tried
        except ClaimError:
            return (ClaimError,)
        return tuple(tried)

    def _cases(self, depth: int, scope: Scope) -> Iterator[Scope]:
        clauses = self.node.clauses
        if not self.evaluator.truth(clauses[depth].condition, scope):
            return
        if depth + 1 == len(clauses):
            yield scope
            return
        for value in elements(self.evaluator.value(clauses[depth + 1].domain, scope)):
            yield from self._cases(depth + 1, scope.bind(clauses[depth + 1].name, value, given=True))

    def alike(self, first: tuple[Value, ...], second: tuple[Value, ...]) -> bool:
        return len(first) == len(second) and all(map(self._same, first, second))

    def _same(self, first: Value, second: Value) -> bool:
        if Series not in (type(first), type(second)) or not (is_formula(first) and is_formula(second)):
            return type(first) is type(second) and bool(first == second)
        try:
            return self.evaluator.algebra.difference(first, second).vanishes_below(COMPARED_ORDER)
        except (ClaimError, Undecided):
            return True


def check(visit: Visit, job: Job, tally: Tally, size: int, seed: int) -> int:
    """How many drawn objects were found to behave as their kinds do. Raises `Fault` if one does not."""
    family, chance = job.family, random.Random(f"{seed} {job.family}")
    if sum(count for count, _ in tally.kinds.values()) != family.count():
        raise Fault(f"the blocks of {family} hold the wrong number of objects")
    drawn = [family.draw(chance.randrange) for _ in range(size)]
    expected: dict[Kind, tuple[Value, ...] | None] = {}
    compared = 0
    for member, kind in zip(drawn, _kinds(job, drawn) if drawn else (), strict=True):
        if kind not in tally.kinds:
            raise Fault(f"{brief(member)} is of a kind that the blocks never met")
        if (first := family.decode(tally.kinds[kind][1])) not in family:
            raise Fault(f"the blocks of {family} hold {brief(first)}")
        if kind not in expected:
            expected[kind] = visit.behaviour(first)
        if (wanted := expected[kind]) is not None and (found := visit.behaviour(member)) is not None:
            if not visit.alike(found, wanted):
                raise Fault(f"{brief(member)} and {brief(first)} were taken to behave alike")
            compared += 1
    return compared


def _kinds(job: Job, members: list[Value]) -> list[Kind]:
    rows = list(np.array([column_of(job.family, member) for member in members], np.int8).T.copy())
    check_rows(job.family, rows)
    outputs = Machine(job.program, len(members)).run(rows, len(members))
    keys = outputs[: len(outputs) - job.guarded]
    return [tuple(int(key[at]) for key in keys) for at in range(len(members))]


def column_of(family: Family, member: Value) -> Column:
    """The object as its family's blocks hold it."""
    places = range(1, len(family.bounds()) + 1)
    match family.layout:
        case Layout.TREE:
            tree = as_tree(member)
            return (*tree.parents, *tree.degrees, *tree.positions)
        case Layout.SUBSET:
            return tuple(int(element in as_set(member)) for element in places)
        case Layout.BLOCKS:
            blocks = [list(map(as_integer, as_set(block))) for block in as_set(member)]
            least = {element: min(block) for block in blocks for element in block}
            return tuple(least[element] for element in places)
        case Layout.LISTS:
            lists = sorted(as_word(word).entries for word in as_set(member))
            return tuple(entry for first, *others in lists for entry in (-first, *others))
    entries = as_word(member).entries
    return (*entries, *[0] * (len(places) - len(entries)))
