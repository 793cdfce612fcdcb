"""The total weight of the words of a family, where each site's weight depends on the symbols at a few places.

The places are read from left to right, and a state holds those earlier symbols that a later site still needs. For
peaks, that is the last step. A permutation of 7 with its 7 in third position is any 2 of the other 6 entries, a step
up, the 7, a step down, and the other 4. So what a stretch of places does to a state follows from the same for shorter
stretches. Stretches that have the same sites are worked out once, wherever and in whichever word they stand.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from math import comb, prod

from verify.algebra.products import sum_of_products
from verify.algebra.radical import size
from verify.algebra.rational import Scalar
from verify.decomposition.probes import LEFT, RIGHT, Symbol, alphabet
from verify.decomposition.summands import NoDecomposition
from verify.evaluation.evaluator import Evaluator
from verify.objects import shapes

MOST_REMEMBERED = 5
PRODUCTS_PER_STEP = 60
"""Of single terms, within a product of two polynomials."""

State = tuple[Symbol, ...]
Row = Mapping[State, Scalar]


@dataclass(frozen=True, eq=False)
class Site:
    """Its places are counted back from the last of them. Equal sites are one object."""

    places: tuple[int, ...]
    weights: Mapping[State, Scalar]


def dot(evaluator: Evaluator, pairs: Iterable[tuple[Scalar, Scalar]]) -> Scalar:
    """A sum of products, which is charged to the evaluator's steps."""
    pairs = list(pairs)
    evaluator.spend(sum([2 + size(a) * size(b) // PRODUCTS_PER_STEP for a, b in pairs]))
    return sum_of_products(pairs)


class Place:
    """The sites that end at a place, and the places that a state holds before it and after it."""

    def __init__(self, sites: tuple[Site, ...], before: tuple[int, ...], after: tuple[int, ...]) -> None:
        @cache
        def move(state: State, symbol: Symbol) -> tuple[State, Scalar]:
            seen = dict(zip((*before, 0), (*state, symbol), strict=True))
            weights = (site.weights[tuple(seen[back] for back in site.places)] for site in sites)
            return tuple(seen[back] for back in after), prod(weights)

        self.move = move

    def read(self, row: Row, symbol: Symbol) -> Row:
        result: dict[State, Scalar] = {}
        for state, weight in row.items():
            target, factor = self.move(state, symbol)
            if factor != 0:
                weight = weight if factor == 1 else weight * factor
                result[target] = result[target] + weight if target in result else weight
        return result


Stretch = tuple[Place, ...]


@dataclass(frozen=True)
class Extreme:
    """The entry at which a word splits: its copies, its mark, the step to it, and the sides on which it is a record."""

    copies: int
    signed: bool
    inward: int
    sides: int

    def closing(self, side: int) -> "Extreme":
        return Extreme(self.copies, self.signed, self.inward, self.sides & ~side)


class Words:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self._place, self._whole, self._after = cache(Place), cache(self._split), cache(self._rest)

    def _places(self, sites: Sequence[tuple[int, Site]], count: int) -> Stretch:
        ending: list[list[Site]] = [[] for _ in range(count)]
        needed = list(range(count))
        for last, site in sites:
            ending[last].append(site)
            for back in site.places:
                needed[last - back] = max(needed[last - back], last)
        places, held = [], list[int]()
        for at in range(count):
            before, held = held, [each for each in (*held, at) if needed[each] > at]
            if len(held) > MOST_REMEMBERED:
                raise NoDecomposition(f"a statistic needs more than {MOST_REMEMBERED} earlier places at once")
            places.append(
                self._place(tuple(ending[at]), *(tuple(at - each for each in part) for part in (before, held)))
            )
        return tuple(places)

    def by_value(self, shape: shapes.Decomposition, length: int, sites: Sequence[tuple[int, Site]]) -> Scalar:
        """The entries are free, but for the height of a path."""
        rows: dict[int, Row] = {0: {(): 1}}
        for position, place in enumerate(self._places(sites, length), 1):
            reached: dict[int, list[tuple[Row, Callable[[State], Row]]]] = {}
            for height, row in rows.items():
                for entry in alphabet(shape, position):
                    if 0 <= (new := height + entry * isinstance(shape, shapes.Excursions)) <= length - position:
                        reached.setdefault(new, []).append((place.read(row, entry), _unchanged))
            rows = {height: self._continued(parts) for height, parts in reached.items()}
        return rows.get(0, {}).get((), 0)

    def by_order(
        self, shape: shapes.Peaked, length: int, sites: Sequence[tuple[int, Site]], records: set[tuple[int, int]]
    ) -> Scalar:
        if len(signs := {sign for _, sign in records}) > 1:
            raise NoDecomposition("a weight counts both maxima and minima among the records")
        inward = -1 if shape.copies > 1 or signs == {-1} else 1
        extreme = Extreme(shape.copies, shape.signed, inward, sum(side for side, _ in records))
        return self._whole(self._places(sites, 2 * length - 1), extreme, ()).get((), 0)

    def _continued(self, parts: Iterable[tuple[Row, Callable[[State], Row]]]) -> Row:
        """The sum of the rows, each continued from each of its states."""
        pairs: dict[State, list[tuple[Scalar, Scalar]]] = {}
        for row, onward in parts:
            for state, weight in row.items():
                for target, factor in onward(state).items():
                    pairs.setdefault(target, []).append((weight, factor))
        return {target: dot(self.evaluator, each) for target, each in pairs.items()}

    def _split(self, places: Stretch, extreme: Extreme, state: State) -> Row:
        """For the words that fill the places, from a mark to a mark. k is the size of the part before the extreme."""
        others, parts = (len(places) + 1) // (2 * extreme.copies) - 1, []
        for sign in (1, -1) if extreme.signed else (1,):
            mark, inward = sign if extreme.signed else extreme.sides, sign * extreme.inward
            for k in range(others + 1):
                row: Row = {state: 1}
                if at := 2 * k * extreme.copies:
                    row = places[at - 1].read(self._whole(places[: at - 1], extreme.closing(RIGHT), state), inward)
                rest = places[at + 1 :], extreme.closing(LEFT), inward, extreme.copies - 1
                parts.append(self._then(places[at].read(row, mark), comb(others, k), *rest))
        return self._continued(parts)

    def _then(
        self, row: Row, choices: int, places: Stretch, extreme: Extreme, inward: int, copies: int
    ) -> tuple[Row, Callable[[State], Row]]:
        scaled = {state: weight * choices for state, weight in row.items()}
        return scaled, (lambda state: self._after(places, extreme, inward, copies, state)) if places else _unchanged

    def _rest(self, places: Stretch, extreme: Extreme, inward: int, copies: int, state: State) -> Row:
        """For what follows a copy of the extreme, when so many copies are still to come."""

        def word(end: int) -> Row:
            away = places[0].read({state: 1}, -inward)
            return self._continued([(away, lambda start: self._whole(places[1:end], extreme, start))])

        if not copies:
            return word(len(places))
        others, parts = (len(places) // 2 - copies) // extreme.copies, []
        for k in range(others + 1):
            at = 2 * k * extreme.copies + 1
            row = places[at - 1].read(word(at - 1), inward) if k else places[0].read({state: 1}, 0)
            rest = places[at + 1 :], extreme, inward, copies - 1
            parts.append(self._then(places[at].read(row, 0), comb(others, k), *rest))
        return self._continued(parts)


def _unchanged(state: State) -> Row:
    return {state: 1}
