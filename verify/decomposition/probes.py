"""What a site asks of an object, as a question about the symbol at one place.

A word whose entries are only compared is spelt mark, step, mark, ..., mark. A step is the sign of the next entry less
this one, and a mark is the entry's own sign, or says on which sides it is a record. So p[2] < p[3] asks whether place
3, counted from 0, holds the step 1. In any other word a place holds an entry. In a tree it holds a vertex's degree, and
in a permutation that is read by its cycles, the kind of the arc from i to p[i].
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from verify.decomposition.summands import Member, NoDecomposition, Rivalry
from verify.evaluation.evaluator import Evaluator
from verify.evaluation.scope import Scope
from verify.language.syntax import Apply, Binary, Compare, Index, Negate, Node, Number
from verify.library.values import as_integer, as_set
from verify.objects import shapes

LEFT, RIGHT = 1, 2
"""The bits that a record sets in its mark."""
ARCS = {"fixed": (0, 0, 0), "swap up": (0, 1, 0), "swap down": (0, -1, 0), "up": (0, 1, 2), "down": (0, -1, 2)}
"""Numbers that stand for i, p[i] and p[p[i]]. Of the last, it is known only which of the others it equals."""

Symbol = int | str


class Look(NamedTuple):
    place: int
    answers: tuple[tuple[Symbol, int], ...]


def _look(place: int, symbols: Iterable[Symbol], answer: Callable[..., int]) -> Look:
    return Look(place, tuple((symbol, answer(symbol)) for symbol in symbols))


@lru_cache(maxsize=1)
def _degrees(most: int) -> tuple[tuple[Symbol, int], ...]:
    return tuple((degree, degree) for degree in range(most + 1))


def alphabet(shape: shapes.Decomposition | None, position: int) -> Iterable[int]:
    """For a word whose entries are read by value."""
    if isinstance(shape, shapes.Free):
        return shape.alphabet
    return (1, -1) if isinstance(shape, shapes.Excursions) else range(position)


def reads_arcs(member: Member, probe: Node) -> bool:
    """Whether the probe compares an entry with a position, or takes an entry for one."""
    if not isinstance(probe, Compare) or Rivalry.of(member, probe):
        return False
    positions = (side for side in probe.operands if not member.is_in_entries(side) and side != Number(0))
    return any(positions) or any(isinstance(x, Index) and member.is_entry(x.position) for x in probe.operands)


@dataclass
class Spelling:
    """For the objects of one length."""

    evaluator: Evaluator
    member: Member
    length: int
    by_arcs: bool
    records: set[tuple[int, int]] = field(default_factory=set)
    """Those that were asked about: the side, and 1 for a maximum or -1 for a minimum."""
    at_end: bool = False
    """Set once an answer was given that may be different for longer objects."""

    def _has(self, i: int) -> bool:
        """Whether there is an entry at this position."""
        self.at_end |= i > self.length
        return 0 < i <= self.length

    def look(self, probe: Node, scope: Scope) -> Look | int | None:
        """Or the answer, if all objects give the same; or None, if the probe is undefined."""
        shape = self.member.shape
        match probe:
            case Apply(_, (_, vertex)) if isinstance(shape, shapes.Branching):
                v, most = self._integer(vertex, scope), self.length if shape.bound is None else shape.bound
                self.at_end |= shape.bound is None or most > self.length
                return Look(v, _degrees(min(most, self.length))) if v == 0 or self._has(v) else None
            case Index(_, position):
                if self._has(i := self._integer(position, scope)):
                    return _look(i - 1, alphabet(shape, i), int)
                return 0 if i in (0, self.length + 1) else None
            case Compare((sign,), (element, _)) if self.member.is_subset:
                i, inside = self._integer(element, scope), sign == "in"
                return _look(i - 1, (0, 1), lambda bit: bit == inside) if self._has(i) else not inside
        if not self.by_arcs and (rivalry := Rivalry.of(self.member, probe)):
            return self._record(rivalry, scope)
        match probe:
            case Compare((sign,), (left, right)) if "in" not in sign:
                return (self._arc if self.by_arcs else self._step)(sign, left, right, scope)
        raise NoDecomposition("a statistic uses the value of an entry, not only how it compares with its neighbours")

    def _integer(self, node: Node, scope: Scope) -> int:
        if self.member.variable in node.free:
            raise NoDecomposition("a statistic looks at a place that depends on the object")
        return as_integer(self.evaluator.value(node, scope))

    def _multiples(self, node: Node, scope: Scope, factor: int = 1) -> Iterator[tuple[int, int]]:
        """The positions and the coefficients of a combination of entries."""
        match node:
            case Index(_, position) if self.member.is_entry(node):
                yield self._integer(position, scope), factor
            case Negate(operand):
                yield from self._multiples(operand, scope, -factor)
            case Binary("+" | "-" as sign, left, right):
                yield from self._multiples(left, scope, factor)
                yield from self._multiples(right, scope, factor if sign == "+" else -factor)
            case Binary("*", left, right):
                scale, rest = (right, left) if self.member.variable in left.free else (left, right)
                yield from self._multiples(rest, scope, factor * self._integer(scale, scope))
            case _ if node != Number(0):
                raise NoDecomposition("a statistic uses the value of an entry")

    def _step(self, sign: str, left: Node, right: Node, scope: Scope) -> Look | int | None:
        related, shape = self.evaluator.related, self.member.shape
        assert isinstance(shape, shapes.Peaked)
        multiples = sorted([*self._multiples(left, scope), *self._multiples(right, scope, -1)])
        entries = [(i, c) for i, c in multiples if self._has(i)]
        if not all(0 <= i <= self.length + 1 for i, _ in multiples):
            return None
        match entries:
            case []:
                return related(sign, 0, 0)
            case [(i, c)] if shape.signed:
                return _look(2 * (i - 1), (-1, 1), lambda mark: related(sign, c * mark, 0))
            case [(i, c)]:
                return related(sign, c, 0)
            case [(i, minus), (j, c)] if minus == -c and j - i < 2:
                steps = (-1, 0, 1) if shape.copies > 1 else (-1, 1)
                return (
                    _look(2 * i - 1, steps, lambda step: related(sign, c * step, 0)) if i < j else related(sign, 0, 0)
                )
        raise NoDecomposition("a statistic compares entries that are not neighbours, or uses their values")

    def _record(self, rivalry: Rivalry, scope: Scope) -> Look | int:
        self.at_end = True
        i, places = self._integer(rivalry.own, scope), as_set(self.evaluator.value(rivalry.places, scope))
        sides = {frozenset(range(1, i)): LEFT, frozenset(range(i + 1, self.length + 1)): RIGHT, frozenset[int](): 0}
        side = next((side for others, side in sides.items() if others == places - {i}), None)
        plain = self.member.shape in (shapes.Peaked(), shapes.Peaked(has_cycles=True))
        if not plain or side is None or not 0 < i <= self.length or (rivalry.among and i not in places):
            raise NoDecomposition("a statistic is not local: it runs over pairs of places")
        if i in places and "=" in rivalry.beats:
            return rivalry.negated
        if not side:
            return not rivalry.negated
        self.records.add((side, 1 if ">" in rivalry.beats else -1))
        return _look(2 * (i - 1), range(4), lambda mark: bool(mark & side) != rivalry.negated)

    def _arc(self, sign: str, left: Node, right: Node, scope: Scope) -> Look:
        def unwound(side: Node) -> tuple[int, int]:
            if isinstance(side, Index) and self.member.is_entry(side):
                position, depth = unwound(side.position)
                return position, depth + 1
            return self._integer(side, scope), 0

        (i, first), (j, second) = unwound(left), unwound(right)
        if not 0 < i == j <= self.length or max(first, second) > (2 if sign in ("=", "!=") else 1):
            raise NoDecomposition("a statistic of cycles compares more than i, p[i] and whether p[p[i]] is i")
        return _look(i, ARCS, lambda arc: self.evaluator.related(sign, ARCS[arc][first], ARCS[arc][second]))
