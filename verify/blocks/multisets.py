"""Features of a sum or product of opaque terms that ignore the terms' order, and so leave few kinds of objects."""

from itertools import product
from math import prod

from verify.blocks.views import Opaque, View, varies
from verify.blocks.wires import Lane, TooWide, Wire, both, bounds, extreme, is_truth, select

MAX_BINS = 24


def unordered(kind: str, turns: list[tuple[View, View]]) -> Opaque | None:
    """None if some term has no recipe, by which terms could be recognised as alike."""
    groups: dict[object, list[tuple[Lane, Opaque]]] = {}
    for present, value in turns:
        term = (
            value
            if isinstance(value, Opaque)
            else Opaque.made("itself", [value])
            if type(value) is Wire or not varies(value)
            else None
        )
        if term is None or term.recipe is None or not is_truth(present):
            return None
        groups.setdefault(term.recipe, []).append((present, term))
    slots: dict[object, Lane] = {}
    features: list[Lane] = []
    for recipe, terms in groups.items():
        labels = list(dict.fromkeys(label for _, term in terms for label in term.slots))
        columns = [[term.slots.get(label, 0) for _, term in terms] for label in labels]
        ranges = [range(min(bounds(x)[0] for x in lanes), max(bounds(x)[1] for x in lanes) + 1) for lanes in columns]
        if prod(each.stop - each.start for each in ranges) > MAX_BINS:
            try:
                features += _sorted_keys([present for present, _ in terms], columns, ranges)
            except TooWide:
                return None
            continue
        for values in product(*ranges):
            matches = (
                both(present, *(lanes[at] == n for lanes, n in zip(columns, values, strict=True)))
                for at, (present, _) in enumerate(terms)
            )
            if bounds(count := sum(matches)) != (0, 0):
                slots[recipe, frozenset((label, n) for label, n in zip(labels, values, strict=True) if n)] = count
    wires = Opaque.of(*slots.values(), *features).wires
    return Opaque(wires) if features else Opaque(wires, kind, slots)


def _sorted_keys(presence: list[Lane], columns: list[list[Lane]], ranges: list[range]) -> list[Lane]:
    """One number for each term, -1 if it is absent, put in order by insertion."""
    keys: list[Lane] = [0] * len(presence)
    for lanes, values in zip(columns, ranges, strict=True):
        keys = [
            key * (values.stop - values.start) + (lane - values.start) for key, lane in zip(keys, lanes, strict=True)
        ]
    keys = [select(present, key, -1) for present, key in zip(presence, keys, strict=True)]
    for last in range(1, len(keys)):
        for at in range(last, 0, -1):
            keys[at - 1], keys[at] = extreme("min", keys[at - 1], keys[at]), extreme("max", keys[at - 1], keys[at])
    return keys
