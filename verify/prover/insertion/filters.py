"""Brings a filter on a count, or a count as a factor, back to weights that are products over the sites.

For a count c, such as that of the cycles, and a new letter u:

    c is even       is (1 + (-1)^c) / 2
    3 divides c     is the mean of u^c at the cube roots of 1
    c mod 5         is r, added up over the filters c mod 5 = r
    x^floor(c / 2)  is the mean of (1 + 1/u) u^c at the square roots of x
    b^floor(c / 3)  is u^floor(c / 3) at u = b, if b is no letter or number
    c > 1           is 1, less that c = 0, less that c = 1
    c = 2           is the coefficient of u^2 in u^c
    c = 1           beside another such filter, is the derivative of u^c at u = 0
    c^2             is u d/du, applied twice to u^c, at u = 1
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from itertools import product

from verify.kernel import Rejected, series
from verify.kernel.arithmetic import factorial, floor, inverse, power
from verify.kernel.calculus import coefficient, derivative, outward, rank, root, substituted
from verify.kernel.conditions import FALSE, TRUE, at_most, both, choice, conjuncts, equal, indicator
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, letter, mapped, number, total, variable
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.labelling import SITES
from verify.prover.insertion.leibniz import settled
from verify.prover.insertion.lists import reads_entries
from verify.prover.insertion.quantifiers import without_quantifiers
from verify.prover.insertion.runs import SIZE, free_atoms, with_atoms
from verify.prover.insertion.short_cycles import as_short_cycles
from verify.prover.power_series.equations import Equation, chained, combined, inside, put, stated, unchanged
from verify.prover.power_series.expansion import mapped_by
from verify.prover.power_series.normal import from_source
from verify.prover.power_series.unity import ROOTS_OF_UNITY
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import HALF, degree
from verify.prover.tactics.context import Context

LARGEST_COUNT = 4
SPELT = ("dyck_paths", "signed_permutations", "stirling_permutations", "words")
"""Families that come here when the automaton for a whole weight is too large."""


def marker(weight: Term) -> Atom:
    """It lies just outside the letters of the weight, since only then does its value compose with those of labels."""
    place, name = rank(max([letter("u", 2), *outward(weight)], key=rank))
    return letter(f"{name}'", place)


def _has_residue(count: Term, residue: int, period: int) -> Condition:
    return equal(count - period * floor(count * inverse(number(period))), residue)


def _counts(term: Term) -> list[Atom]:
    return [atom for atom in term.atoms if atom.operation == "sum" and atom.sort is Sort.INTEGER]


def _by_values(test: Condition, where: Callable[..., Term]) -> Term | None:
    """`where` gives the weight with other conditions in the place of the test."""
    for count in _counts(test.parts[0]) if test.operation in ("zero", "nonnegative") else ():
        for j in range(LARGEST_COUNT + 1):
            few = total(where(equal(count, i)) for i in range(j + 1))
            if test in (at_most(count, j), at_most(j + 1, count)):
                return few if test is at_most(count, j) else where() - few
            if j < 2 and test is _has_residue(count, j, 2):
                return HALF * where() * (1 + (1 - 2 * j) * power(-ONE, count))
    return None


def _simpler(weight: Term) -> Term | None:
    match weight:
        case Atom("if", (test, then, otherwise)) if then == ZERO:
            return otherwise - choice(test, otherwise, ZERO)
        case Atom("if", (test, then, otherwise)) if otherwise == ZERO:
            for part in conjuncts(test):
                others = [other for other in conjuncts(test) if other is not part]

                def where(*conditions: Condition, others: list[Condition] = others) -> Term:
                    return choice(both(*others, *conditions), then, ZERO)

                if part.operation == "not" and part.parts[0].atoms[0].operation in ("zero", "all"):
                    return where() - where(part.parts[0].atoms[0])
                if (found := _by_values(part, where)) is not None:
                    return found
    return None


def _by_residues(weight: Term) -> Term | None:
    """For a quotient of a count that stands outside the tests, as it does in (-1)^(c mod 3)."""
    tests = [atom for atom in free_atoms(weight) if atom.operation in ("zero", "nonnegative")]
    for atom in free_atoms(with_atoms(weight, {test: variable(test.digest, Sort.TRUTH) for test in tests})):
        if atom.operation == "floor" and len(inner := atom.parts[0].atoms) == 1 and _counts(count := inner[0]):
            period = int((slope := atom.parts[0].monomials[(count, 1),]).q)
            values = [with_atoms(weight, {count: number(r)}) for r in range(2 * period)]
            with suppress(Rejected):
                if values[:period] != values[period:]:
                    lines = (number(slope) * (count - r) + with_atoms(atom, {count: number(r)}) for r in range(period))
                    values = [with_atoms(weight, {atom: line}) for line in lines]
                return total(indicator(_has_residue(count, r, period)) * values[r] for r in range(period))
    return None


def _with_weight(context: Context, sums: Distribution, weight: Term, size: Term) -> Equation:
    def each(here: Context, old: Term) -> Equation:
        return Equation(old, weight, settled(here, old - weight))

    with context.search.assured():
        return sums.termwise(sums.setting(context, 0), each).at(context, {SIZE: size})


def _solved(context: Context, t: Atom, term: Term) -> Equation | None:
    """With no sum over a family left, into which a coefficient or a value of the marker would go back."""
    found = [from_source(context, t, atom) for atom in term.atoms if atom.operation == "over"]
    if not found or not all(found):
        return None if found else unchanged(term)
    step = put(context, term, filter(None, found))
    rest = _solved(context, t, step.right)
    return chained(context, step, rest) if rest else None


def _fixed_counts(weight: Term) -> Iterator[tuple[Atom, int, Term]]:
    """Each count that a filter fixes, with its value and the rest of the weight."""
    match weight:
        case Atom("if", (test, then, otherwise)) if otherwise == ZERO:
            # A labelling can itself see to it that a count is 0, so those come last.
            for j, part in product(range(LARGEST_COUNT, -1, -1), conjuncts(test)):
                for count in (c for c in _counts(part.parts[0]) if part is equal(c, j)):
                    yield count, j, choice(both(*(other for other in conjuncts(test) if other is not part)), then, ZERO)


def _marked(context: Context, t: Atom, sums: Distribution, size: Term, factor: Term) -> Equation | None:
    """The sum with a power of a marker as a further factor. Any count that is still fixed above 0 is seen to first."""
    count, j, rest = next(_fixed_counts(sums.weight), (ONE, 0, ONE))
    if j == 0 or not _admits_values(sums):
        return _solved(context, t, replace(sums, weight=sums.weight * factor).at(size))
    u, scale = marker((whole := replace(sums, weight=sums.weight * factor)).weight), inverse(factorial(number(j)))
    if (found := _marked(context, t, replace(sums, weight=rest), size, factor * power(u, count))) is None:
        return None

    def derived(term: Term) -> Term:
        return scale * reduce(lambda f, _: derivative(u, f), range(j), term)

    # A coefficient would not do, since the kernel cannot see that it has no pole in the markers further in.
    slope = replace(sums, weight=derived(power(u, count)) * rest * factor)
    guarded = choice(at_most(j, count), derived(power(u, count)), ZERO) * rest * factor
    same = chained(context, _with_weight(context, slope, guarded, size).reversed, inside(context, derived, found))
    first = _with_weight(context, whole, series.Homomorphism(u, u, ZERO).image(guarded), size)
    image = mapped_by(context, same.left, u, u, ZERO).reversed
    return chained(context, first, image, inside(context, partial(_at, u, ZERO), same))


def _at_one_value(context: Context, t: Atom, sums: Distribution, size: Term) -> Equation | None:
    for count, j, rest in _fixed_counts(sums.weight):
        if (
            found := _marked(context, t, replace(sums, weight=rest), size, power(u := marker(sums.weight), count))
        ) is not None:
            taken = inside(context, partial(coefficient, u, number(j)), found)
            return chained(context, _with_weight(context, sums, rest * indicator(equal(count, j)), size), taken)
    return None


def _periodic(weight: Term, u: Atom) -> Iterator[tuple[Term, list[tuple[Term, Term]]]]:
    """A weight with a power of u, and multiples and values of u at which it adds up to the given one."""
    for atom in free_atoms(weight):
        match atom:
            case Atom("power", (base, Atom("floor", (inner,)) as quotient)) if _counts(inner) and not base.variables:
                if (count := 2 * inner).sort is Sort.INTEGER:
                    pairs = [(HALF * (1 + inverse(r)), r) for r in (root(base), -root(base))]
                    yield with_atoms(weight, {atom: power(u, count)}), pairs
                elif not atom.is_unit:
                    yield with_atoms(weight, {atom: power(u, quotient)}), [(ONE, base)]
            case Atom("zero", (form,)):
                for count, (period, roots) in product(_counts(form), ROOTS_OF_UNITY.items()):
                    for j in (j for j in range(period) if atom is _has_residue(count, j, period)):
                        if with_atoms(weight, {atom: FALSE}) == ZERO:
                            pairs = [(roots[-i * j % period] / period, w) for i, w in enumerate(roots)]
                            yield with_atoms(weight, {atom: TRUE}) * power(u, count), pairs


def _admits_values(sums: Distribution) -> bool:
    """Nothing can be substituted in the square roots and solutions that automata give, also for lists."""
    return sums.name not in SPELT and not reads_entries(sums.weight)


def _at_roots(context: Context, t: Atom, sums: Distribution, size: Term) -> Equation | None:
    for weight, pairs in _periodic(sums.weight, u := marker(sums.weight)):
        apart = total(c * series.Homomorphism(u, u, value).image(weight) for c, value in pairs)
        if not _admits_values(sums):
            return _with_weight(context, sums, apart, size)
        marked = replace(sums, weight=weight).at(size)
        if (known := _solved(context, t, marked)) is not None:
            links = []
            for c, value in pairs:
                image = mapped_by(context, marked, u, u, value).reversed
                links.append((c, chained(context, image, inside(context, partial(_at, u, value), known))))
            first, whole = _with_weight(context, sums, apart, size), total(c * link.right for c, link in links)
            return combined(context, first.left, whole, first.times(), *(link.times(c) for c, link in links))
    return None


def _at(u: Atom, value: Term, term: Term) -> Term:
    return substituted(term, u, u, value)


def _moment(context: Context, t: Atom, sums: Distribution, size: Term) -> Equation | None:
    """One factor at a time, each with a letter of its own."""
    if not (counts := _counts(sums.weight)) or len(sums.weight.monomials) != 1:
        return None
    rest, times = mapped(sums.weight, lambda atom: ONE if atom is counts[0] else atom), degree(sums.weight, counts[0])
    if sums.weight != power(counts[0], times) * rest:
        return None
    u = marker(sums.weight)
    base, mapping = (u, (u, u, ONE)) if _admits_values(sums) else (1 + u, (u,))
    marked, at_one = replace(sums, weight=rest * power(base, counts[0])).at(size), series.Homomorphism(*mapping).of
    if (found := _solved(context, t, marked)) is None:
        return None

    def derived(term: Term) -> Term:
        return reduce(lambda f, _: base * derivative(u, f), range(times), term)

    whole = derived(marked)
    value = stated(context, sums.at(size), at_one(whole), infer.homomorphism(whole, *mapping))
    return chained(context, value, inside(context, at_one, inside(context, derived, found)))


def _as_one_filter(context: Context, t: Atom, sums: Distribution, size: Term) -> Equation | None:
    """What is left of a filter may stand beside other factors, which go inside it again."""
    filters = [atom for atom in sums.weight.atoms if atom.operation == "if" and atom.parts[2] == ZERO]
    if len(filters) != 1 or filters[0] is sums.weight:
        return None
    test, then, _ = filters[0].parts
    return _with_weight(context, sums, choice(test, with_atoms(sums.weight, {filters[0]: then}), ZERO), size)


def by_filters(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """A source of generating series."""
    if (sums := Distribution.of(atom, (*SITES, "inversion_sequences", *SPELT))) is None:
        return None
    for plainer in (without_quantifiers, as_short_cycles):
        if not (step := sums.termwise(sums.setting(context, 0), plainer)).is_trivial:
            return step.at(context, {SIZE: atom.parts[2]})
    if (weight := _simpler(sums.weight) or _by_residues(sums.weight)) is not None:
        return _with_weight(context, sums, weight, atom.parts[2])
    found = (method(context, t, sums, atom.parts[2]) for method in (_at_one_value, _at_roots, _moment, _as_one_filter))
    return next(filter(None, found), None)
