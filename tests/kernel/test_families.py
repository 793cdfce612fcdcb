"""Each row of the kernel's tables is compared with the listing of its family."""

import itertools
import math

import pytest

from verify import objects
from verify.kernel import families, insertion
from verify.kernel.conditions import entry, sequence
from verify.kernel.families import LEADER, Family, put
from verify.kernel.terms import Atom, Sort, number, subterms, variable
from verify.objects.permutations import cycles_of
from verify.objects.values import Tree, Word
from verify.prover.tactics import infer

LISTED = {family.name: family for family in objects.FAMILIES}
SECOND = {"stirling_permutations": (1, 2, 3), "words": (0, 1, 3), "bounded increasing_trees": (0, 1, 2)}
LARGE = (
    "stirling_permutations",
    "signed_permutations",
    "perfect_matchings",
    "list_partitions",
    "plane_increasing_trees",
    "binary_increasing_trees",
)
P = variable("the object", Sort.SEQUENCE)
WINDOW = range(-5, 11)
CELLS = list(itertools.product(range(-1, 6), repeat=2))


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
            places = CELLS if any(atom.operation == "coordinate" for atom in subterms(term)) else WINDOW
            return {i: a for i, a in zip(places, bodies(places), strict=True) if a}
        case "cell":
            return tuple(value(part, point) for part in parts)
        case "coordinate":
            return value(parts[0], point)[term.label != "row"]
        case "around":
            entries, element, position = (value(part, point) for part in parts)
            orbit = [element]
            while entries.get(orbit[-1], 0) not in orbit:
                orbit.append(entries.get(orbit[-1], 0))
            start = orbit.index(min(orbit))
            return dict(enumerate(orbit[start:] + orbit[:start], 1)).get(position, 0)
        case "entry":
            return value(parts[0], point).get(value(parts[1], point), 0)
    inner = value(parts[0], point)
    return {"not": not inner, "zero": inner == 0, "nonnegative": inner >= 0}[term.operation]


def family_of(name, *parameters):
    return LISTED[name.removeprefix("bounded ")](*parameters)


def listing(name, *parameters):
    return list(family_of(name, *parameters))


def meant(meaning, point):
    match meaning:
        case families.Set():
            return frozenset(m for m in WINDOW if value(meaning.has(number(m)), point))
        case families.Blocks():
            blocks = [
                meant(put(meaning.block, {LEADER: number(leader)}), point) for leader in meant(meaning.leaders, point)
            ]
            assert len(blocks) == len(set(blocks))
            return frozenset(blocks)
    row, places = value(meaning.entries, point), range(1, value(meaning.size, point) + 1)
    found = tuple(row.get(i, 0) for i in places)
    if meaning.kind == "tree":
        return Tree(found, tuple(row[-i] for i in places if row.get(-i)))
    assert not any(a for i, a in row.items() if i not in places)
    return Word(found)


def decoded(name, entries, *parameters):
    return meant(families.member(Family(name, tuple(map(number, parameters))), P), {P: entries})


def grown(name, way, entries, *parameters):
    point = {families.p: entries, **dict(zip((families.n, families.k), parameters, strict=False))}
    for move in insertion.GROWTHS[name][way]:
        for slot in range(value(move.low, point), value(move.high, point) + 1):
            if value(move.admitted, here := {**point, insertion.s: slot}):
                for second in range(value(move.last, here) + 1):
                    yield value(sequence(families.i, move.entry), {**here, insertion.t: second})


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
        level = [{1: 1} if insertion.FIRST_SIZES[name] else {}]
        for n in range(insertion.FIRST_SIZES[name], 3 if name in LARGE else 4):
            smaller, level = level, []
            for each in smaller:
                level += (larger := list(grown(name, way, each, n, *others)))
                expected = family_of(name, n + 1, *others).extensions(decoded(name, each, n, *others), n + 1)
                assert way or {decoded(name, each, n + 1, *others) for each in larger} == set(expected)
            found, listed = [decoded(name, each, n + 1, *others) for each in level], listing(name, n + 1, *others)
            assert len(found) == len(listed) and set(found) == set(listed)
            assert all(belongs(name, each, n + 1, *others) for each in level[::5])


@pytest.mark.parametrize("name", ["permutations", "plane_increasing_trees", "set_partitions", "cyclic_permutations"])
def test_the_schema_adds_up_the_weights_of_the_larger_objects(name):
    weight = sum(7**place * entry(P, number(place)) for place in (1, 2, 3)) + 1000 * entry(P, number(-2))
    level = [{1: 1} if insertion.FIRST_SIZES[name] else {}]
    for n in range(insertion.FIRST_SIZES[name], 3):
        steps = insertion.over_insertions(name, 0, P, weight, P, number(n))
        larger = [each for smaller in level for each in grown(name, 0, smaller, n)]
        assert sum(value(steps, {P: each}) for each in level) == sum(value(weight, {P: each}) for each in larger)
        level = larger


def box_of(name):
    """Places and values that hold the objects up to size 2, and much else."""
    if name == "list_partitions":
        return [(0, 1), (0, 2), (1, 1), (1, 2), (2, 1)], range(3)
    if name.startswith(("plane", "binary")):
        return range(-2, 3), range(3)
    if name in ("stirling_permutations", "dyck_paths", "perfect_matchings"):
        return range(1, 5), range(1, 5) if name == "perfect_matchings" else range(-1, 3)
    return range(3), range(-2, 4)


@pytest.mark.soundness
@pytest.mark.parametrize("name", families.FAMILIES)
def test_membership_admits_the_listed_objects_alone(name):
    places, entries = box_of(name)
    box = [dict(zip(places, row, strict=True)) for row in itertools.product(entries, repeat=len(places))]
    for others in others_of(name)[:2]:
        found = [decoded(name, each, 2, *others) for each in box if belongs(name, each, 2, *others)]
        assert len(found) == len(set(found)) and set(found) == set(listing(name, 2, *others))


def test_cycles_and_their_least_elements():
    cycles = put(families.CYCLES, families.values("permutations", P, number(4)))
    slot, element = variable("slot"), variable("element")
    laws = [infer.least_in_cycle(P, number(4), alone, slot, element).conclusion for alone in (False, True)]
    for word in listing("permutations", 4):
        point = {P: dict(enumerate(word.entries, 1))}
        assert meant(cycles, point) == set(cycles_of(word))
        assert belongs("cyclic_permutations", point[P], 4) == (len(cycles_of(word)) == 1)
        for law, s, m in itertools.product(laws, (1, 3), (2, 4)):
            assert value(law, {**point, slot: s, element: m})
