"""Finds a grammatical labelling for a weight: a letter for each type of site, and a rule for each letter.

Take the trees with at most two children to a vertex, and the factor x at a leaf and y at a vertex of degree 1. The
types are the degrees 0, 1 and 2, with the letters a, b and c. A new leaf turns a into b a, and b into c a. Nothing
turns c into anything, so it is replaced by its value 1. The grammar is a -> ab, b -> a, and a and b stand for x and y.

In a plane tree a vertex of degree d has d + 1 slots, so no two degrees have one type. But where the factor no longer
changes with d, the label e^(d + 1) does, with the rule e -> e^2 a and the value 1. A factor that alternates is a
combination of two such powers, whose letters have the values 1 and -1. Other periods take the labels of `taylor`.
A factor d! turns one slot into d + 1, and so has the label d! e^(d + 1).

Nothing here is a proof. A labelling that does not fit fails in `leibniz`.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from verify.kernel import families, insertion
from verify.kernel.arithmetic import factorial, floor, inverse, power, sum_over
from verify.kernel.calculus import outward, rank
from verify.kernel.conditions import at_most, choice, entry, equal, indicator, negation, sequence
from verify.kernel.series import Homomorphism
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, letter, number, product, substitute, subterms, total
from verify.prover.insertion import pieces
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.membership import truth_of
from verify.prover.insertion.partners import has_partner, reads_partners
from verify.prover.insertion.runs import OBJECT, SIZE, free_atoms, with_atoms
from verify.prover.insertion.tails import LATEST_PERIODIC, Growth, Tail
from verify.prover.insertion.taylor import ORDER, Taylor
from verify.prover.insertion.weights import NO_PRODUCT, SITE
from verify.prover.tactics.context import Context, GaveUp

MOST_TESTS, MOST_LETTERS = 5, 24
_v, _p = families.v, families.p
_POINT = letter("a0", 1)


@dataclass(frozen=True)
class Sites:
    """How a family is labelled. The sites run from `first` to `width` times the size."""

    way: int = 0
    first: int = 1
    width: int = 1
    count: Term = ZERO
    """That of the site v which grows by 1, in the variables of the kernel's tables."""
    extra: int | None = None
    """If a site has more slots the greater its count: how many more than the count."""
    most: int | None = None
    """The greatest count."""

    def count_at(self, site: Term) -> Term:
        return substitute(self.count, {_p: OBJECT, families.n: SIZE, _v: site})


_DEGREE = families.copies(_v)
CYCLE_LENGTH = sum_over(families.i, indicator(equal(families.around(_p, families.i, ONE), _v)), ONE, families.n)
SITES = {
    "increasing_trees": Sites(first=0, count=_DEGREE),
    "bounded increasing_trees": Sites(first=0, count=_DEGREE),
    "plane_increasing_trees": Sites(first=0, count=_DEGREE, extra=1),
    "binary_increasing_trees": Sites(first=0, count=_DEGREE, most=2),
    "set_partitions": Sites(count=_DEGREE),
    "list_partitions": Sites(count=families.length(_v), extra=1),
    "perfect_matchings": Sites(way=1, width=2),
    "permutations": Sites(way=2, count=CYCLE_LENGTH, extra=0),
    "cyclic_permutations": Sites(),
}


@dataclass(frozen=True)
class Labelling:
    """The weight is `outer` times the label of each site, once the letters are given their values."""

    label: Term
    outer: Term
    rules: Mapping[Atom, Term]
    values: Mapping[Atom, Term]
    after_greatest: Term = ZERO
    """The multiple of the weight that the slot after the greatest entry gives beyond its own rule."""
    mirrored: bool = False
    """Whether it is the slot before that entry which does so."""

    @property
    def substitution(self) -> list[Term]:
        """That of the values, as the kernel writes it."""
        pairs = [part for x in sorted(self.values, key=rank) for part in (x, self.values[x])]
        return [max((x for part in (*pairs, self.label) for x in outward(part)), key=rank), *pairs]

    def valued(self, term: Term) -> Term:
        return Homomorphism(*self.substitution).image(term) if self.values else term

    def renamed(self, images: Mapping[Atom, Term]) -> "Labelling":
        kept = [x for x in self.rules if images.get(x, x) is x]
        rules = {x: with_atoms(self.rules[x], images) for x in kept}
        label, outer, excess = (with_atoms(term, images) for term in (self.label, self.outer, self.after_greatest))
        return Labelling(label, outer, rules, {x: self.values[x] for x in kept}, excess, self.mirrored)

    def gaining(self, factor: Term) -> "Labelling":
        """With a factor for the insertion that is at no site."""
        return replace(self, rules={x: rule * (factor if x is self.outer else ONE) for x, rule in self.rules.items()})

    def _merged(self, scales: Mapping[Atom, Term]) -> dict[Atom, Term]:
        """Each letter as a multiple of the first that no derivative tells from it, but for their scales."""
        order = sorted(self.rules, key=lambda x: sum(e for monomial in scales[x].monomials for _, e in monomial))
        kinds: dict[Atom, object] = {x: self.values[x] * inverse(scales[x]) for x in order}
        for _ in order:
            firsts: dict[object, Atom] = {}
            first = {x: firsts.setdefault(kinds[x], x) for x in order}
            images = {x: scales[x] * inverse(scales[first[x]]) * first[x] for x in order}
            kinds = {x: (first[x], with_atoms(self.rules[x], images) * inverse(scales[x])) for x in order}
        return images

    def smallest(self) -> "Labelling":
        """A letter with the rule 0 becomes its value, and one that stays a multiple of another becomes that."""
        if constants := {x: self.values[x] for x, rule in self.rules.items() if rule == ZERO}:
            return self.renamed(constants).smallest()
        if not self.rules:
            return self
        units = {
            x: value if len(value.monomials) == 1 and all(atom.is_unit for atom in value.atoms) else ONE
            for x, value in self.values.items()
        }
        images = self._merged(units)
        if any(e < 0 for image in images.values() for monomial in image.monomials for _, e in monomial):
            images = self._merged(dict.fromkeys(self.rules, ONE))
        return self.renamed(images)


class _Untold(Exception):
    """The types do not settle this test, which a rule needs."""

    def __init__(self, test: Condition) -> None:
        self.test = test


@dataclass
class _Finder:
    context: Context
    sums: Distribution
    sites: Sites
    count: Term
    values: dict[Atom, Term] = field(default_factory=dict)
    types: dict[Atom, tuple[Context, int | None, Term]] = field(default_factory=dict)
    """What is known of a site with the letter; a count that it may have, and what then stands beside the letter in the
    label. For a letter of all the later counts: None, and the factor by which its rule multiplies it."""

    def new_letter(self, value: Term) -> Atom:
        if value.variables & {OBJECT, SIZE, SITE}:
            raise GaveUp(NO_PRODUCT)
        if len(self.values) >= MOST_LETTERS:
            raise GaveUp("the labelling needs too many letters")
        self.values[x := letter(f"a{len(self.values) + 1}", 1)] = value
        return x

    def typed(self, here: Context, value: Term, count: int | None, beside: Term = ONE) -> Atom:
        self.types[x := self.new_letter(value)] = here, count, beside
        return x

    def label(self, here: Context, factor: Term, tests: Sequence[Condition]) -> Term:
        factor = pieces.repeated(here, factor, pieces.deciding).right
        for test in (*tests, *_tests(factor, self.count)):
            if SIZE in test.variables or test.depth:
                raise GaveUp(NO_PRODUCT)
            if truth_of(here, test) is None:
                return choice(
                    test, *(self.label(here.assuming(each), factor, tests) for each in (test, negation(test)))
                )
        return self._by_count(here, factor)

    def _by_count(self, here: Context, factor: Term) -> Term:
        sites, count = self.sites, self.count
        most = sites.most or next((other.whole for other in self.sums.others), None)
        idle = count not in subterms(factor) and not sites.extra and most is None
        if idle and not self.sums.others:
            return self.typed(here, factor, 0)
        if most is not None and most <= LATEST_PERIODIC:
            tail = Tail(most, [with_atoms(factor, {count: number(most)})], [Growth()])
            start, label = most, self._by_residues(here, tail)
        else:
            tail = Tail.of(factor, count, int(self.sums.name == "list_partitions"), sites.extra)
            start, label = self._of_tail(here, tail, factor)
        for d in reversed(range(start)):
            value = with_atoms(factor, {count: number(d)})
            label = choice(equal(count, d), self.typed(here.assuming(equal(count, d)), value, d), label)
        return label

    def _of_tail(self, here: Context, tail: Tail, factor: Term) -> tuple[int, Term]:
        """The least count that needs no letter of its own, and the label from there on."""
        if tail.times == (0 if self.sites.extra is None else -1):
            single = len(tail.distinct_growths) == 1
            return tail.start, self._by_residues(here, tail) if single else self._by_growths(here, tail)
        extra = tail.shift + 1 if self.sites.extra is None else self.sites.extra
        if not tail.is_of_powers:
            least = max(1 - extra, int(self.sums.name == "list_partitions"))
            return least, self._by_derivatives(here, tail, factor, extra - 1)
        letters = [(c, self.new_letter(base)) for c, base in tail.as_powers(extra)]
        self.types |= {x: (here, None, x) for _, x in letters}
        return tail.start, tail.front(self.count) * total(c * power(x, self.count + extra) for c, x in letters)

    def _by_residue(self, labels: Sequence[Term]) -> Term:
        residue, label = self.count - len(labels) * floor(self.count * inverse(number(len(labels)))), labels[-1]
        for r, each in reversed(list(enumerate(labels[:-1]))):
            label = choice(equal(residue, r), each, label)
        return label

    def _by_residues(self, here: Context, tail: Tail) -> Term:
        count, period, (growth,), letters = self.count, tail.period, tail.distinct_growths, dict[int, Term]()
        residue = count - period * floor(count * inverse(number(period)))
        for d in range(tail.start, tail.start + period):
            known = here.assuming(at_most(tail.start, count), equal(residue, d % period))
            letters[d % period] = self.typed(known, tail.levels[d % period], d, growth.at(d) * tail.front(number(d)))
        return self._by_residue([letters[r] for r in range(period)]) * growth.at(count) * tail.front(count)

    def _by_growths(self, here: Context, tail: Tail) -> Term:
        """A letter for each growth and residue, whose value is 0 unless the residue has that growth."""
        label = ZERO
        for growth in tail.distinct_growths:
            pairs = zip(tail.levels, tail.growths, strict=True)
            letters = [self.new_letter(level if own == growth else ZERO) for level, own in pairs]
            for r, x in enumerate(letters):
                following = letters[(r + 1) % tail.period] * growth.at(r + 1)
                self.types[x] = here, None, following * inverse(x * growth.at(r))
            label += self._by_residue(letters) * growth.at(self.count)
        return label * tail.front(self.count)

    def _by_derivatives(self, here: Context, tail: Tail, factor: Term, shift: int) -> Term:
        """The labels of all types are functions of one letter, whose rule is just the label of a new site."""
        if _POINT not in self.values:
            self.values[_POINT], self.types[_POINT] = ZERO, (here, None, inverse(_POINT))
        plain = with_atoms(factor, {factorial(self.count + tail.shift): ONE} if tail.times else {})
        value = with_atoms(plain, {self.count: ORDER - shift})
        if value.variables & {OBJECT, SIZE, SITE}:
            raise GaveUp(NO_PRODUCT)
        labels = Taylor(here, _POINT, value, tail, max(0, tail.start + shift))
        return tail.front(self.count) * labels.at(self.count + shift)

    def _moved(self, label: Term, move: insertion.Move, changed: bool) -> Term:
        """The labels of the new sites, and perhaps that of SITE, after the move there."""
        given = {**families.values(self.sums.name, OBJECT, SIZE, *self.sums.others), insertion.s: SITE}
        grown, admitted, last = (
            substitute(part, given) for part in (sequence(families.i, move.entry), move.admitted, move.last)
        )
        places = [self.sites.width * SIZE + j + 1 for j in range(self.sites.width)] + [SITE] * changed
        labels = product(substitute(label, {OBJECT: grown, SIZE: SIZE + 1, SITE: place}) for place in places)
        if changed and self.sums.name == "permutations" and reads_partners(label):
            old, new = (substitute(label, {OBJECT: each, SITE: entry(OBJECT, SITE)}) for each in (OBJECT, grown))
            labels *= choice(has_partner(SITE), new * inverse(old), ONE)
        return choice(admitted, sum_over(insertion.t, labels, ZERO, last), ZERO) if changed else labels

    def _settled(self, here: Context, term: Term, count: int | None) -> Term:
        # Most of the cutting is the same for all types, and a count that is a number settles most tests at no cost.
        with suppress(GaveUp):
            term = self.context.search.once(
                ("moved", self.context.facts, term), lambda: pieces.simplified(self.context, term)
            ).right
        for _ in range(2):
            term = with_atoms(term, {self.count: number(count or 0)} if self.count.atoms else {})
            term = pieces.simplified(here, term).right
        while (test := pieces.open_test(here, term)) is not None:
            if not test.depth:
                raise _Untold(test)
            term = pieces.simplified(here := here.assuming(test), term).right
        if not term.variables.isdisjoint([OBJECT, SIZE, SITE]):
            raise GaveUp(NO_PRODUCT)
        return term

    def labelling(self, label: Term, start: Term) -> Labelling:
        moves = insertion.GROWTHS[self.sums.name][self.sites.way]
        at_sites, found = [move for move in moves if move.high != ZERO], dict[Atom, Term]()
        for x, (here, count, beside) in self.types.items():
            if count is None:
                filled = here.assuming(at_most(1, self.count + int(self.sums.name != "list_partitions")))
                found[x] = x * beside * self._settled(filled, self._moved(label, at_sites[0], False), 0)
            elif self.sites.extra == 0 and self.count in subterms(label):
                found[x] = (
                    count * self._settled(here, with_atoms(label, {self.count: number(count + 1)}), 0) * inverse(beside)
                )
            else:
                moved = total(self._moved(label, move, True) for move in at_sites)
                found[x] = self._settled(here, moved, count) * inverse(beside)
        outer = self.new_letter(start)
        found[outer] = outer * self._settled(
            self.context, total(self._moved(label, move, False) for move in moves if move.high == ZERO), 0
        )
        return Labelling(label, outer, found, self.values).smallest()


def _tests(term: Term, count: Term) -> list[Condition]:
    return [
        atom for atom in free_atoms(term) if atom.operation in ("zero", "nonnegative") and count not in subterms(atom)
    ]


def labelling(context: Context, sums: Distribution, start: Term, factor: Term) -> Labelling:
    """For the start times the factor at each site from 1. The context has the membership of the object."""
    sites = SITES[sums.name]
    count = sites.count_at(SITE)
    here = context.assuming(at_most(sites.first, SITE, sites.width * SIZE))
    factor = pieces.simplified(here, factor).right
    if sites.first == 0:
        root = with_atoms(pieces.simplified(context, start).right, {sites.count_at(ZERO): count})
        start, factor = ONE, choice(at_most(1, SITE), factor, root)
    if not start.variables.isdisjoint([OBJECT, SIZE]):
        raise GaveUp(NO_PRODUCT)
    tests: list[Condition] = []
    for _ in range(MOST_TESTS):
        finder = _Finder(here, sums, sites, count)
        try:
            return finder.labelling(finder.label(here, factor, tests), start)
        except _Untold as untold:
            tests += _tests(untold.test, count)
    raise GaveUp(NO_PRODUCT)
