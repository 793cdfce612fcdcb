"""Other forms of a sum, as facts for the search: shifted, reflected, permuted, cut, or with two sums exchanged.

The descents of the reverse of p are a sum over i of a condition on p[n + 1 - i] and p[n - i]. With n - i for i it is a
condition on p[i + 1] and p[i], which can be compared, point by point, with that of the ascents of p.
"""

from collections.abc import Sequence
from functools import partial

from verify.kernel.arithmetic import inverse, sum_over
from verify.kernel.conditions import (
    FALSE,
    TRUE,
    at_most,
    conjuncts,
    entry,
    equal,
    for_all,
    implies,
    indicator,
    negation,
)
from verify.kernel.families import membership
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, Atom, Sort, Term, as_atom, as_variable, number, remembered, subterms, variable
from verify.prover.counting.facts import Facts
from verify.prover.counting.matching import shapes, solved
from verify.prover.counting.regions import counts
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import linear_in, replacing
from verify.prover.tactics.context import Context

NEAR = 3


@remembered
def _readings(atom: Atom) -> Sequence[tuple[object, int, Term]]:
    """Each place where the body reads a word or a function at slope * index + offset."""
    index, found = as_variable(atom.parts[0]), list[tuple[object, int, Term]]()
    for inner in subterms(atom.parts[1]):
        for at, part in enumerate(inner.parts if inner.operation in ("entry", "call") else ()):
            line = linear_in(part, index) if part.sort is Sort.INTEGER else None
            if line and line[0].whole in (1, -1) and line[1].variables <= atom.variables:
                found.append(((inner.label or inner.parts[0], at), line[0].whole, line[1]))
    return found


def _others(facts: Facts, atom: Atom) -> list[Atom]:
    return [
        other
        for other in facts.levels
        if other.operation == "sum" and other is not atom and facts.depth(other) <= facts.depth(atom)
    ]


def sums(facts: Facts, atom: Atom, level: int) -> None:
    if atom.operation != "sum":
        return
    index, (low, high) = facts.context.fresh("i'", atom), atom.parts[2:]
    body = atom.at(index)
    if counts(body):
        _bounded(facts, atom, level, index, body)
    else:
        facts.use(atom, level, infer.empty_range(index, body, low, high, False))
    if body in (index, index * index):
        steps = (
            index * (index - 1) * inverse(number(2))
            if body is index
            else index * (index - 1) * (2 * index - 1) * inverse(number(6))
        )
        facts.use(atom, level, range_laws.telescope(index, steps, low, high))
    for other in _others(facts, atom):
        if other.parts[1] == atom.parts[1]:
            _cut(facts, atom, other, level, index)
    readings = _readings(atom)
    if readings and all(slope < 0 for _, slope, _ in readings):
        offset = min((offset for _, _, offset in readings), key=lambda offset: offset.monomials.get((), 0))
        facts.use(atom, level, range_laws.reindex(index, body, low, high, offset, True, False))
    if not facts.is_derived(atom):
        facts.later(atom, level + 1, lambda: _rearranged(facts, atom, level + 1, index, body))


def _bounded(facts: Facts, atom: Atom, level: int, index: Atom, body: Term) -> None:
    low, high = atom.parts[2:]

    def proof() -> Theorem:
        lemmas = []
        for parts in ([(ONE, body, low, high)], [(ONE, ONE, low, high), (-ONE, body, low, high)]):
            lemmas.append(rule := infer.pointwise(index, parts, False))
            lemmas += [infer.generalize(index, infer.follows((), each.at(index), ()), ()) for each in rule.hypotheses]
        return infer.follows((), fact, lemmas)

    facts.add(atom, level, fact := at_most(0, atom, sum_over(index, ONE, low, high)), proof)


def _cut(facts: Facts, atom: Atom, other: Atom, level: int, index: Atom) -> None:
    """Two sums of one body, whose ends are near, differ by a few terms."""
    gaps = [(a - b).whole for a, b in zip(atom.parts[2:], other.parts[2:], strict=True)]
    if all(gap is not None and abs(gap) <= NEAR for gap in gaps):
        low, high = (other if (gaps[0] or 0) < 0 else atom).parts[2], (atom if (gaps[1] or 0) < 0 else other).parts[3]
        for each in (atom, other):
            body, (first, last) = each.at(index), each.parts[2:]
            if last != high:
                facts.use(atom, level, infer.split_range(index, body, first, high, last, False))
            if first != low:
                facts.use(atom, level, infer.split_range(index, body, first, low - 1, high, False))


def _rearranged(facts: Facts, atom: Atom, level: int, index: Atom, body: Term) -> None:
    low, high = atom.parts[2:]
    theorems: list[Theorem] = []
    own = [reading for reading in _readings(atom) if reading[1] > 0]
    shifts: set[int] = set()
    for other in _others(facts, atom):
        theirs = [reading for reading in _readings(other) if reading[1] > 0 and not facts.is_derived(other)]
        for place in {place for place, _, _ in own} & {place for place, _, _ in theirs}:
            mine, wanted = ([offset for each, _, offset in side if each == place] for side in (own, theirs))
            for pick in (min, max):
                a, b = (pick(side, key=lambda offset: offset.monomials.get((), 0)) for side in (mine, wanted))
                if len(mine) <= len(wanted) and (shift := (b - a).whole) and abs(shift) <= NEAR:
                    shifts.add(shift)
    theorems += [range_laws.reindex(index, body, low, high, number(shift), False, False) for shift in sorted(shifts)]
    for permutation, size in permutations(facts.context):
        if low == ONE and _wants_permuting(facts, atom, permutation, index, body):
            theorems.append(infer.permute(index, body, permutation, size))
            if high != size:
                place = facts.context.fresh("h", atom, index)
                theorems.append(infer.replace(place, sum_over(index, body, low, place), high, size))
    plain = not facts.context.theory.premises
    for inner in subterms(body) if plain else ():
        if inner.operation == "floor" and inner.variables <= body.variables and index in inner.variables:
            for part in (inner, *inner.parts[0].atoms):
                facts.watch(atom, level - 1, sum_over(index, part, low, high))
    for test in subterms(body) if plain and counts(body) and len({offset for _, _, offset in own}) > 2 else ():
        if test.operation == "nonnegative" and [each.operation for each in test.parts[0].atoms] == ["entry"] * 2:
            # The steps of which a peak is made, since a sum of their differences telescopes.
            step = indicator(test)
            first = min(each.parts[1].monomials.get((), 0) for each in test.parts[0].atoms)
            theorems.append(range_laws.reindex(index, step, low, high, -number(first), False, False))
            facts.derive(sum_over(index, step, low, high).atoms)
            facts.watch(atom, level, sum_over(index, step, low, high))
    if plain and isinstance(body, Atom) and body.operation == "if":
        # A sum over the positions that pass a test and that over the others make up a sum with no test.
        for value in (each for branch in body.parts[1:] for each in branch.atoms if not each.depth):
            facts.watch(atom, level - 1, sum_over(index, value, low, high))
    if isinstance(body, Atom) and body.operation == "sum":
        theorems += _exchanged(facts, atom, index, body)
    for theorem in theorems:
        facts.derive(subterms(theorem.conclusion))
        facts.use(atom, level, theorem)


def _exchanged(facts: Facts, atom: Atom, index: Atom, inner: Atom) -> list[Theorem]:
    second = facts.context.fresh("j'", atom, index)
    if all(index not in end.variables for end in inner.parts[2:]):
        return [range_laws.exchange(atom, index, second, inner, inner.at(second))]
    return []


def permutations(context: Context) -> list[tuple[Atom, Term]]:
    """The sequences that are known to be permutations, with their sizes."""

    def find() -> list[tuple[Atom, Term]]:
        variables = sorted({each for fact in context.known for each in fact.variables if each.sort is Sort.SEQUENCE})
        ends = (shape[1][0] for fact in context.known if fact.operation == "all" for shape in shapes(fact))
        sizes = [n for n in dict.fromkeys(ends) if n is not None and n.sort is Sort.INTEGER and n.variables]
        pairs = [(p, n, conjuncts(membership("permutations", p, n))) for p in variables for n in sizes]
        return [(p, n) for p, n, facts in pairs if all(each in context.facts for each in facts if each.depth)]

    return context.search.once(("permutations", context.facts), find)


def _wants_permuting(facts: Facts, atom: Atom, permutation: Atom, index: Atom, body: Term) -> bool:
    """If the body looks for the index among the entries, as the inverse does."""
    return any(inner.operation == "least" and {index, permutation} <= inner.variables for inner in subterms(body))


def unpermuted(facts: Facts, atom: Atom, level: int) -> None:
    """A sum whose body knows the index only through p[index] is one over the values of p."""
    if atom.operation != "sum":
        return
    index = facts.context.fresh("i'", atom)
    body, (low, high) = atom.at(index), atom.parts[2:]
    for permutation, size in permutations(facts.context):
        value = facts.context.fresh("v'", atom, index)
        read = as_atom(entry(permutation, index), "entry")
        if read not in subterms(body):
            continue
        if index not in (plain := _within(facts.context, replacing(body, {read: value}), index, low, high)).variables:
            # For a part of the positions, the sum over them all may be what is left of the others.
            delayed = level + (1 if (low, high) == (ONE, size) else 2)
            theorem = infer.permute(value, plain, permutation, size)
            facts.later(atom, delayed, partial(facts.use, atom, level + 1, theorem))


def _within(context: Context, body: Term, index: Atom, low: Term, high: Term) -> Term:
    """The body, less the tests of the index alone that the range decides."""
    tests = [atom for atom in subterms(body) if atom.operation in ("zero", "nonnegative") and index in atom.variables]
    tests = [test for test in tests if all(each.operation == "variable" for each in test.parts[0].atoms)]
    inside = context.only(fact for fact in context.known if not fact.depth).assuming(at_most(low, index, high))
    for test in (test for test in tests if test.variables <= body.variables):
        if (decided := inside.decide(test)) is not None:
            body = replacing(body, {test: TRUE if decided else FALSE})
    return body


def onto(facts: Facts, atom: Atom, level: int) -> None:
    """Where a position with a given entry is looked for: each of 1..n occurs in a permutation once."""
    if atom.operation not in ("least", "all"):
        return
    for permutation, size in permutations(facts.context):
        sought = entry(permutation, atom.parts[0]) if atom.parts[0].sort is Sort.INTEGER else None
        for test in subterms(atom.parts[1]):
            if test.operation == "zero" and sought in test.parts[0].atoms and isinstance(sought, Atom):
                value = solved(test.parts[0], sought)
                if value is not None and value.variables <= atom.variables:
                    facts.later(atom, level + 1, partial(_occurs, facts, atom, level + 1, permutation, size, value))


def _occurs(facts: Facts, atom: Atom, level: int, permutation: Atom, size: Term, value: Term) -> None:
    context = facts.context
    v, i = variable("the value"), variable("the position")

    def general() -> Theorem:
        here = indicator(equal(i, v))
        missing = for_all(i, implies(at_most(1, i, size), negation(equal(entry(permutation, i), v))))
        known = [*conjuncts(membership("permutations", permutation, size)), missing, *conjuncts(at_most(1, v, size))]
        lemmas = [infer.permute(i, here, permutation, size)]
        absent = [(ONE, indicator(equal(entry(permutation, i), v)), ONE, size)]
        for parts in (absent, [(ONE, here, ONE, size), (-ONE, ONE, v, v)]):
            lemmas.append(rule := infer.pointwise(i, parts, True))
            for each in rule.hypotheses:
                lemmas.append(
                    infer.generalize(i, infer.follows(known, each.at(i), [infer.specialize(missing, [i])]), ())
                )
        return infer.follows([each for each in known if each is not missing], negation(missing), lemmas)

    facts.use(atom, level, infer.instance(context.search.once(("onto", permutation, size), general), [(v, value)]))
