"""Each row of the kernel's tables is compared with the listing of its family."""

import itertools
import math

import pytest

from verify import objects
from verify.kernel import families, insertion
from verify.kernel.conditions import sequence
from verify.kernel.terms import Atom, Sort, number, variable
from verify.objects.values import Tree, Word

LISTED = {family.name: family for family in objects.FAMILIES}
SECOND = {"stirling_permutations": (1, 2, 3), "words": (0, 1, 3), "bounded increasing_trees": (0, 1, 2)}
P = variable("the object", Sort.SEQUENCE)
WINDOW = range(-7, 11)


def value(term, point):
    """A sequence is a dictionary of the entries that are not 0. A quantifier runs over a window."""
    if not isinstance(term, Atom):
        return sum(int(c) * math.prod(value(a, point) ** e for a, e in m) for m, c in term.monomials.items())
    parts = term.parts

    def bodies(domain):
        return (value(parts[1], {**point, parts[0]: each}) for each in domain)

    match term.operation:
        case "variable":
            return point[term]
        case "and":
            return all(value(part, point) for part in parts)
        case "if":
            return value(parts[1 if value(parts[0], point) else 2], point)
        case "all":
            return all(bodies(WINDOW))
        case "sum":
            return sum(bodies(range(value(parts[2], point), value(parts[3], point) + 1)))
        case "sequence":
            return {i: a for i, a in zip(WINDOW, bodies(WINDOW), strict=True) if a}
        case "entry":
            return value(parts[0], point).get(value(parts[1], point), 0)
    inner = value(parts[0], point)
    return {"not": not inner, "zero": inner == 0, "nonnegative": inner >= 0}[term.operation]


def listing(name, *parameters):
    return list(LISTED[name.removeprefix("bounded ")](*parameters))


def decoded(name, entries, *parameters):
    meaning, point = families.FAMILIES[name].member(P, *map(number, parameters)), {P: entries}
    if type(meaning).__name__ == "Set":
        return frozenset(m for m in WINDOW if value(meaning.has(number(m)), point))
    row = value(meaning.entries, point)
    found = tuple(row.get(i, 0) for i in range(1, value(meaning.size, point) + 1))
    return Word(found) if type(meaning).__name__ == "Word" else Tree(found)


def grown(name, way, entries, *parameters):
    point = {families.p: entries, **dict(zip((families.n, families.k), parameters, strict=False))}
    for move in insertion.GROWTHS[name][way]:
        for slot in range(value(move.low, point), value(move.high, point) + 1):
            if value(move.admitted, here := {**point, insertion.s: slot}):
                yield value(sequence(families.i, move.entry), here)


def belongs(name, entries, *parameters):
    point = {families.p: entries, **dict(zip((families.n, families.k), parameters, strict=False))}
    return value(families.FAMILIES[name].has, point)


def others_of(name):
    return [(k,) for k in SECOND[name]] if name in SECOND else [()]


@pytest.mark.parametrize(
    ("name", "way"), [(name, way) for name, ways in insertion.GROWTHS.items() for way in range(len(ways))]
)
def test_growth_gives_each_object_once(name, way):
    for others in others_of(name):
        level = [{}]
        for n in range(3 if "stirling" in name or "signed" in name else 4):
            level = [larger for smaller in level for larger in grown(name, way, smaller, n, *others)]
            found, listed = [decoded(name, each, n + 1, *others) for each in level], listing(name, n + 1, *others)
            assert len(found) == len(listed) and set(found) == set(listed)
            assert all(belongs(name, each, n + 1, *others) for each in level[::3])


@pytest.mark.parametrize("name", families.FAMILIES)
def test_membership_admits_the_listed_objects_alone(name):
    for others, n in itertools.product(others_of(name)[:2], range(3)):
        long = name in ("stirling_permutations", "dyck_paths")
        places, entries = (range(1, 5), range(-1, 3)) if long else (range(4), range(-2, 3))
        box = (dict(zip(places, row, strict=True)) for row in itertools.product(entries, repeat=len(places)))
        found = [decoded(name, each, n, *others) for each in box if belongs(name, each, n, *others)]
        assert len(found) == len(set(found)) and set(found) == set(listing(name, n, *others))
