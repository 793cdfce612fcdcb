"""Dots between terms, where the pattern is plain.

In `1 + 4 + ... + n^2` some part of the last term must be the index. If it is n, the terms before the dots are those
at 1 and 2. If it is all of n^2, they rise by 3, and n^2 is not always reached. So there is one reading, the sum of
j^2 for j in 1..n. With none or with two, the dots are refused. Terms are compared by their values at sample points,
so that 1 matches x^0.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, count, takewhile

from verify.errors import ClaimError, Place
from verify.language import syntax
from verify.language.linear import Linear
from verify.language.names import Names

STEPS = (1, -1, 2, -2, 3, -3, 4, -4)
MAX_PARTS = 60


@dataclass(frozen=True)
class Run:
    """A general term and its range, which take in so many of the terms `before` and `after` the dots."""

    term: syntax.Node
    clause: syntax.Clause
    before: int
    after: int


def unclear(place: Place) -> ClaimError:
    fix = "write it with \\sum or \\prod, or end the first terms of a series with + O(t^5)"
    return ClaimError("dots do not say what the general term is", place, fix)


def run(before: Sequence[syntax.Node], after: Sequence[syntax.Node], names: Names, place: Place, least: int = 1) -> Run:
    """`least` is the number of terms on one side of the dots that must show the pattern."""
    if not before or not after or any(len(list(syntax.descendants(x))) > MAX_PARTS for x in (before[-1], after[0])):
        raise unclear(place)
    found = _readings(before, after, names, place, least)
    mirrored = [] if found else _readings(after[::-1], before[::-1], names, place, 2)
    found += [replace(each, before=each.after, after=each.before) for each in mirrored]
    if len(found) != 1:
        raise unclear(place)
    return found[0]


def _readings(
    before: Sequence[syntax.Node], after: Sequence[syntax.Node], names: Names, place: Place, least: int
) -> list[Run]:
    """Those that explain the most terms. Among them, those that also give the shape of the terms come first."""
    fresh = (f"{letter}{n or ''}" for n in count() for letter in "jikl")
    index = syntax.Variable(next(name for name in fresh if _unused(name, names, syntax.SetOf((before[-1], after[0])))))
    readings: dict[object, tuple[tuple[int, bool], Run]] = {}
    for term, start, end in _candidates(before[-1], after[0], index):
        for step in STEPS:
            length, stride = end.plus(start, -1).times(Fraction(1, step)), Linear({}, Fraction(step))
            back = _matched(term, index, start, -step, before[::-1])
            if back < least or not _plausible(length, step, before, back):
                continue
            on = _matched(term, index, end, step, after)
            first, last = start.plus(stride, 1 - back), end.plus(stride, on - 1)
            key = (back, _values(length.tree()), *(_values(_at(term, index, start.plus(stride, n))) for n in (1, 2, 5)))
            rank = back, not isinstance(before[-1], syntax.Number) and _at(term, index, start) == before[-1]
            if on and (key not in readings or rank > readings[key][0]):
                readings[key] = rank, Run(*_ranged(term, index, first, last, step, place), back, on)
    return [found for rank, found in readings.values() if rank == max(other for other, _ in readings.values())]


def _unused(name: str, names: Names, last: syntax.Node) -> bool:
    return not names.get(name) and all(name != getattr(part, "name", None) for part in syntax.descendants(last))


def _candidates(
    shown: syntax.Node, last: syntax.Node, index: syntax.Variable
) -> Iterator[tuple[syntax.Node, Linear, Linear]]:
    """Each general term that gives both `shown` and `last`, with the values of the index at which it does."""
    parts = [
        part for part in syntax.descendants(last) if not isinstance(part, syntax.Clause) and part.free <= last.free
    ]
    slots: list[Sequence[syntax.Node]] = [[part] for part in parts]
    for variable in sorted(last.free, key=lambda each: each.name):
        uses = [part for part in parts if part == variable][:4]
        slots += [chosen for size in range(2, len(uses) + 1) for chosen in combinations(uses, size)]
    forms = (Linear.of(part) for part in syntax.descendants(shown) if not isinstance(part, syntax.Clause))
    starts = [form for form in forms if all(isinstance(x, syntax.Variable | syntax.Letter) for x in form.terms)]
    wanted = _values(shown)
    for slot in slots:
        term = _replaced(last, slot, index)
        small = [Linear({}, Fraction(n)) for n in range(6)] if isinstance(slot[0], syntax.Variable) else []
        for start in (*starts, *small):
            if wanted is not None and _values(_at(term, index, start)) == wanted:
                yield term, start, Linear.of(slot[0])
    # Parts that move against each other, as in `a(0) a(n) + ... + a(n) a(0)`.
    moving = list(_differences(shown, last))
    if len(moving) > 1 and all(gap in (moving[0][1], moving[0][1].times(-1)) for _, gap in moving):
        term, end = last, Linear.of(moving[0][0])
        for part, gap in moving:
            moved = Linear.of(part).plus(Linear.of(index).plus(end, -1), 1 if gap == moving[0][1] else -1)
            term = _replaced(term, [part], moved.tree())
        yield term, end.plus(moving[0][1], -1), end


def _differences(shown: syntax.Node, last: syntax.Node) -> Iterator[tuple[syntax.Node, Linear]]:
    """The parts of `last` that differ from those of `shown`, each with the difference."""
    gap = Linear.of(last).plus(Linear.of(shown), -1)
    if all(isinstance(term, syntax.Variable) for term in gap.terms) or shown.hollow != last.hollow:
        yield from [(last, gap)] * (shown != last)
    else:
        for pair in zip(syntax.children(shown), syntax.children(last), strict=True):
            yield from _differences(*pair)


def _plausible(length: Linear, step: int, before: Sequence[syntax.Node], matched: int) -> bool:
    """The number of steps is a whole number that can be large, and no like term is left out of the pattern."""
    parts = [part for term in length.terms for part in syntax.descendants(term)]
    if not length.whole or any(isinstance(part, syntax.Letter | syntax.Call | syntax.Index) for part in parts):
        return False
    rises = [c > 0 for c in length.terms.values()] or [length.constant > 0]
    if matched < len(before):
        kinds = [type(x.operand if isinstance(x, syntax.Negate) else x) for x in (before[-matched - 1], before[-1])]
        if kinds[0] is kinds[1] and (matched == 1 or kinds[0] is syntax.Number):
            return False
    return any(rises) if matched > 1 else abs(step) == 1 and all(rises)


def _matched(term: syntax.Node, index: syntax.Variable, start: Linear, step: int, shown: Sequence[syntax.Node]) -> int:
    made = (_values(_at(term, index, start.plus(Linear({}, Fraction(step)), n))) for n in count())
    return sum(takewhile(bool, (a is not None and a == _values(b) for a, b in zip(made, shown, strict=False))))


def _ranged(
    term: syntax.Node, index: syntax.Variable, first: Linear, last: Linear, step: int, place: Place
) -> tuple[syntax.Node, syntax.Clause]:
    if step != 1 or not first.whole or any(first.terms):
        term = _at(term, index, first.plus(Linear.of(index), step))
        first, last = Linear({}), last.plus(first, -1).times(Fraction(1, step))
    return term, syntax.Clause(index.name, syntax.Range(first.tree(), last.tree(), place=place), place=place)


def _replaced(node: syntax.Node, parts: Sequence[syntax.Node], new: syntax.Node) -> syntax.Node:
    if any(node is part for part in parts):
        return new
    if not any(below is part for below in syntax.descendants(node) for part in parts):
        return node
    return syntax.map_children(node, lambda child: _replaced(child, parts, new))


def _at(term: syntax.Node, index: syntax.Variable, value: Linear) -> syntax.Node:
    return _replaced(term, [index], value.tree())


def _values(node: syntax.Node) -> tuple[Fraction, ...] | None:
    try:
        return tuple(_value(node, point) for point in range(2))
    except (ZeroDivisionError, ValueError):
        return None


def _value(node: syntax.Node, point: int) -> Fraction:
    """Arithmetic is carried out. Anything else gets a value that depends only on what it is and on its arguments."""
    parts = [_value(child, point) for child in syntax.children(node)]
    small = [int(part) for part in parts if part.denominator == 1 and abs(part) < 500]
    match node:
        case syntax.Number(value):
            return Fraction(value)
        case syntax.Negate():
            return -parts[0]
        case syntax.Binary("+" | "-" as sign):
            return parts[0] + parts[1] * int(sign + "1")
        case syntax.Binary("*" | "/" as sign):
            return parts[0] * parts[1] if sign == "*" else parts[0] / parts[1]
        case syntax.Binary("^") if parts[1] in small and max(map(abs, parts[0].as_integer_ratio())) < 2**200:
            return parts[0] ** int(parts[1])
        case syntax.Apply("factorial") if small:
            return Fraction(math.factorial(small[0]))
        case syntax.Apply("binomial") if len(small) == 2 and min(small) >= 0:
            return Fraction(math.comb(*small))
    chance = random.Random(f"{point} {node.hollow} {[hash(part) for part in parts]}")
    return Fraction(chance.randrange(11, 90) if isinstance(node, syntax.Variable) else chance.randrange(10**8, 10**9))
