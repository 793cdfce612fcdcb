"""Takes a weight apart into accumulators: sums, products and conjunctions that grow by one site with each symbol.

In x^peaks(p) the sum over the sites 2..n-1 reads one entry ahead. So after i symbols it has reached the site i - 1: its
delay is 1. With a place a for that partial sum, a symbol turns a into a + (1 if i >= 2 and i is a peak else 0), and at
the end the weight is x^a. A sum to the site n would leave one more term for the end.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from verify.kernel.arithmetic import floor, inverse, power
from verify.kernel.conditions import (
    FALSE,
    TRUE,
    as_condition,
    at_most,
    both,
    choice,
    conjuncts,
    entry,
    equal,
    for_all,
    implies,
    less,
    nonnegative,
)
from verify.kernel.logic import Theorem
from verify.kernel.splitting import Spelling
from verify.kernel.terms import (
    BINDERS,
    ONE,
    ZERO,
    Atom,
    Condition,
    Sort,
    Term,
    build,
    mapped,
    number,
    substitute,
    subterms,
    variable,
)
from verify.prover.automata.marks import RIVALS, Marked
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction, termwise
from verify.prover.tactics.context import Context, GaveUp

WORD = variable("the word", Sort.SEQUENCE)
HEIGHTS = variable("the heights", Sort.SEQUENCE)
POSITION = variable("the position")
SITE = variable("the site")
FARTHEST = 8
"""How far from a site, or from an end of the word, a weight may look."""
NEUTRAL = {"sum": ZERO, "product": ONE, "all": TRUE}


class NotLocal(GaveUp):
    """No finite automaton of the kind sought here reads the weight."""


def abstracted(term: Term, image: Callable[[Atom], Term | None]) -> Term:
    """The term with the outermost atoms that have an image replaced by it. Binders are not entered."""
    done: dict[Atom, Term] = {}

    def inside(atom: Atom) -> Term:
        if atom not in done:
            if (found := image(atom)) is None:
                leaf = atom.operation in BINDERS or not atom.variables or not atom.parts
                found = atom if leaf else atom.remade([mapped(part, inside) for part in atom.parts])
            done[atom] = found
        return done[atom]

    return mapped(term, inside)


def replacing(term: Term, old: Atom, new: Term) -> tuple[Term, Theorem]:
    """The term with `new` for the atom, and that the two are equal if the atom and `new` are."""
    place = variable("the place", max(old.sort, new.sort))
    template = abstracted(term, lambda atom: place if atom is old else None)
    return substitute(template, {place: new}), infer.replace(place, template, old, new)


def congruent(term: Term, residue: int, modulus: int) -> Condition:
    return equal(term - residue, modulus * floor((term - residue) * inverse(number(modulus))))


def tests_in(*terms: Term) -> list[Atom]:
    return [atom for atom in subterms(*terms) if atom.operation in ("zero", "nonnegative")]


def with_heights(spelt: Spelling, term: Term) -> Term:
    """The term with the height of a path as an entry of HEIGHTS, and a count of rivals as one of RIVALS.

    It is a way of looking at the term, which no proof uses.
    """
    if isinstance(spelt, Marked):
        return abstracted(term, spelt.as_entry)
    model = spelt.height(SITE)
    first = next((atom for atom in model.atoms if atom.operation == "sum"), None)

    def image(atom: Atom) -> Term | None:
        if first is None or atom.operation != "sum" or atom.parts[:3] != first.parts[:3]:
            return None
        height = ZERO if (at := atom.parts[3]) == spelt.word.size else entry(HEIGHTS, at)
        return atom + (height - spelt.height(at)) * number(1 / model.monomials[(first, 1),])

    return term if first is None else abstracted(term, image)


def is_local(spelt: Spelling, term: Term) -> bool:
    """Whether it holds no sum, product or quantifier along the word, other than a height."""
    parts = subterms(with_heights(spelt, term))
    return not any(part.operation in BINDERS and not part.variables.isdisjoint({WORD, SITE}) for part in parts)


def entries_in(spelt: Spelling, *terms: Term) -> list[Atom]:
    """With the heights. The length of a composition is stored as an entry, and is not one of them."""
    found = (atom for atom in subterms(*(with_heights(spelt, term) for term in terms)) if atom.operation == "entry")
    return [atom for atom in found if atom.parts[0] in (WORD, HEIGHTS, *RIVALS) and atom is not spelt.word.size]


def facts_at(spelt: Spelling, positions: Sequence[Term]) -> list[Theorem]:
    """That there is a symbol or the padding at each."""
    (each,) = (part for part in conjuncts(spelt.known) if part.operation == "all")
    return [infer.specialize(each, [position]) for position in dict.fromkeys(positions)]


def _everywhere(context: Context, goal: Condition, *lemmas: Theorem) -> Theorem:
    """A universal goal, from lemmas about SITE."""
    return infer.generalize(SITE, context.conclude(as_condition(goal.at(SITE)), *lemmas), ())


@dataclass(frozen=True)
class Accumulator:
    operation: str
    site: Term
    """In terms of SITE."""
    low: int
    delay: int
    place: Atom

    def up_to(self, last: Term) -> Term:
        if self.operation == "all":
            return for_all(SITE, implies(at_most(self.low, SITE, last), self.site))
        return build(self.operation, None, SITE, self.site, number(self.low), last)

    def after(self, symbols: Term) -> Term:
        return self.up_to(symbols - self.delay)

    def joined(self, before: Term, at: Term, counts: Term | None = None) -> Term:
        value = choice(counts or at_most(self.low, at), substitute(self.site, {SITE: at}), NEUTRAL[self.operation])
        return (
            before + value
            if self.operation == "sum"
            else before * value
            if self.operation == "product"
            else both(before, value)
        )

    def unrolled(self, before: Term, last: Term, sites: int) -> Term:
        """The value up to `last`, in terms of that some sites before."""
        for back in reversed(range(sites)):
            before = self.joined(before, last - back)
        return before

    def unrolling(self, context: Context, last: Term, sites: int) -> list[Theorem]:
        """Lemmas from which linear arithmetic shows that `unrolled` is right."""
        step, lemmas = context.search.once(("step of", self), lambda: self._step(context.only(()))), []
        for back in range(sites):
            at = last - back
            outer, old, new = self.unrolled(self.place, last, back), self.up_to(at), self.joined(self.up_to(at - 1), at)
            lemmas += [infer.instance(step, [(POSITION, at)]), *[infer.replace(self.place, outer, old, new)][:back]]
        return lemmas

    def _step(self, context: Context) -> Theorem:
        now, before = self.up_to(POSITION), self.up_to(POSITION - 1)
        goal = equal(now, self.joined(before, POSITION))
        if self.operation == "all":
            now, before = as_condition(now), as_condition(before)
            last = implies(at_most(self.low, POSITION), substitute(self.site, {SITE: POSITION}))
            shorter = _everywhere(context.only([now]), before, infer.specialize(now, [SITE]))
            same = infer.replace(SITE, self.site, SITE, POSITION)
            longer = _everywhere(context.only([before, last]), now, infer.specialize(before, [SITE]), same)
            return context.conclude(goal, shorter, longer, infer.specialize(now, [POSITION]))
        low, multiply, counts = number(self.low), self.operation == "product", variable("it counts", Sort.TRUTH)
        return context.conclude(
            goal,
            infer.split_range(SITE, self.site, low, POSITION - 1, POSITION, multiply),
            *(infer.empty_range(SITE, self.site, low, last, multiply) for last in (POSITION, POSITION - 1)),
            *(
                infer.replace(counts, self.joined(before, POSITION, counts), at_most(low, POSITION), truth)
                for truth in (TRUE, FALSE)
            ),
        )

    @property
    def sites_at_start(self) -> int:
        return max(0, 1 - self.delay - self.low)

    @property
    def first(self) -> Term:
        """The value before any symbol is read."""
        return self.unrolled(NEUTRAL[self.operation], number(-self.delay), self.sites_at_start)

    def starting(self, context: Context) -> list[Theorem]:
        """Lemmas for `first`. A sum or a product with numbers for its ends is written out already."""
        if self.operation != "all":
            return []
        empty = as_condition(self.up_to(number(-self.delay - self.sites_at_start)))
        lemmas = [] if empty is TRUE else [_everywhere(context.only(()), empty)]
        return lemmas + self.unrolling(context, number(-self.delay), self.sites_at_start)

    def not_negative(self, context: Context) -> Theorem | None:
        """That the value after POSITION symbols is at least 0, if it plainly is."""
        if self.operation != "sum" or self.site.sort is not Sort.INTEGER:
            return None
        terms = infer.nonnegative_terms("sum", None, SITE, self.site, (number(self.low), POSITION - self.delay))
        bare = context.only(())
        return bare.use(terms) if bare.entails(nonnegative(self.site)) else None


@dataclass
class Weight:
    """`ending` is the weight in terms of the accumulators' places, once the whole word is read."""

    spelt: Spelling
    context: Context
    """It knows just how the word is spelt."""
    term: Term
    accumulators: list[Accumulator] = field(default_factory=list)
    ending: Term = ZERO
    _closings: dict[Atom, tuple[Term, Term, Callable[[], Theorem]]] = field(default_factory=dict)

    @staticmethod
    def of(context: Context, spelt: Spelling, term: Term) -> "Weight":
        weight = Weight(spelt, context.only([spelt.known]), term)
        weight.ending = substitute(weight._template, {place: new for place, (_, new, _) in weight._closings.items()})
        return weight

    @property
    def length(self) -> Term:
        return self.spelt.word.size

    def values_after(self, symbols: Term) -> dict[Atom, Term]:
        return {each.place: each.after(symbols) for each in self.accumulators}

    def never_negative(self, form: Term) -> Theorem | None:
        """For a combination of places, such as the descents less the peaks, from which no symbol takes anything."""
        bare, goal = self.context.only(()), nonnegative(substitute(form, self.values_after(POSITION)))
        induction = Induction.start(bare.assuming(nonnegative(POSITION)), goal, [POSITION], POSITION)
        lemmas = [induction.at({POSITION: POSITION - 1}), infer.replace(POSITION, goal, POSITION, ZERO)]
        for each in (each for each in self.accumulators if each.place in form.atoms):
            lemmas += each.unrolling(bare, POSITION - each.delay, 1)
        here = induction.context
        return induction.finish(here.conclude(goal, *lemmas)) if here.entails(goal, lemmas) else None

    def closing(self) -> list[Theorem]:
        """Lemmas from which linear arithmetic shows that the weight is `ending`."""
        template, lemmas = self._template, []
        olds = {place: old for place, (old, _, _) in self._closings.items()}
        for place, (old, new, proof) in self._closings.items():
            del olds[place]
            value = substitute(new, self.values_after(self.length))
            lemmas += [proof(), infer.replace(place, substitute(template, olds), old, value)]
            template = substitute(template, {place: value})
        return lemmas

    @property
    def _template(self) -> Term:
        """The length counts as one more accumulator where it could not stay in the automaton's last column."""

        def image(atom: Atom, counts: bool = WORD in self.length.variables) -> Term | None:
            if atom.sort is Sort.TRUTH and is_local(self.spelt, atom):
                return atom
            if (atom.operation in BINDERS and WORD in atom.variables) or (counts and atom is self.length):
                return self._place_of(atom)
            if atom.operation == "power" and not counts:
                return abstracted(atom, lambda part: image(part, True))
            return None

        return abstracted(self.term, image)

    def _place_of(self, atom: Atom) -> Atom:
        place = variable(f"whole {atom.digest[:12]}", atom.sort)
        if place not in self._closings:
            self._closings[place] = (atom, *self._closed(atom))
        return place

    def _accumulator(self, operation: str, site: Term, low: int, delay: int) -> Accumulator:
        sort = max(site.sort, Sort.INTEGER)
        self.accumulators.append(
            Accumulator(operation, site, low, delay, variable(f"partial {len(self.accumulators)}", sort))
        )
        return self.accumulators[-1]

    def _closed(self, atom: Atom) -> tuple[Term, Callable[[], Theorem]]:
        """The atom in terms of new accumulators, with the means to prove it."""
        if atom is self.length:
            counter = self._accumulator("sum", ONE, 1, 0)
            return counter.place, lambda: self.context.conclude(equal(atom, counter.after(atom)))
        site = atom.at(SITE) if atom.operation in NEUTRAL and atom.parts[0].sort is Sort.INTEGER else atom
        if not is_local(self.spelt, site):
            raise NotLocal("a statistic looks at more than a few neighbouring entries at once")
        low, beyond = self._range(atom, site)
        variants = []
        for guard, plain, lemmas in self._variants(site):
            accumulator = self._accumulator(atom.operation, plain, low, self._delay(plain, low, beyond))
            variants.append((guard, accumulator, lemmas))
        last, value = self.length + beyond, None
        for guard, each, _ in variants:
            closed = each.unrolled(each.place, last, beyond + each.delay)
            value = closed if value is None else choice(guard, closed, value)
        assert value is not None

        def proof() -> Theorem:
            lemmas = []
            for guard, each, same in variants:
                lemmas += self._same_sites(self.context.assuming(guard), atom, each, last, same)
                lemmas += each.unrolling(self.context, last, beyond + each.delay)
            return self.context.conclude(equal(atom, substitute(value, self.values_after(self.length))), *lemmas)

        return value, proof

    def _facts(self, site: Term) -> list[Theorem]:
        return facts_at(self.spelt, [each.parts[1] for each in entries_in(self.spelt, site)])

    def _range(self, atom: Atom, site: Term) -> tuple[int, int]:
        """The first site, and by how much the last exceeds the length."""
        if atom.operation == "all":

            def holds(outside: Condition) -> bool:
                return self.context.entails(implies(outside, site), self._facts(site))

            low = next((at for at in range(1, -FARTHEST, -1) if holds(less(SITE, at))), None)
            beyond = next((gap for gap in range(-1, FARTHEST) if holds(less(self.length + gap, SITE))), None)
        else:
            low, beyond = atom.parts[2].whole, (atom.parts[3] - self.length).whole
        if low is None or beyond is None or max(-low, abs(beyond)) > FARTHEST:
            raise NotLocal("a statistic does not run from one end of the word to the other")
        return low, beyond

    def _variants(self, site: Term) -> Iterator[tuple[Condition, Term, list[Theorem]]]:
        """Equal sites without (-1)^SITE, one for each residue of the length that matters, with lemmas to show it."""
        lemmas: list[Theorem] = []
        if (sign := power(-ONE, SITE)) in subterms(site):
            assert isinstance(sign, Atom)
            (even, first), (odd, second) = (replacing(site, sign, value) for value in (ONE, -ONE))
            half = floor(SITE * inverse(number(2)))
            lemmas = [first, second, *(infer.replace(SITE, sign, SITE, 2 * half + r) for r in (0, 1))]
            site = choice(congruent(SITE, 0, 2), even, odd)
        size = self.length
        floors = [atom.parts[0] for atom in subterms(site) if atom.operation == "floor" and size in atom.parts[0].atoms]
        modulus = max((int(c.q) for each in floors for c in each.monomials.values()), default=1)
        if modulus > FARTHEST or not isinstance(size, Atom):
            modulus = 1
        for residue in range(modulus):
            plain, same = site, lemmas.copy()
            for test in tests_in(site) if modulus > 1 else ():
                moved = [abstracted(test, {size: number(residue + shift)}.get) for shift in (0, modulus)]
                if moved[0] is moved[1] and moved[0] is not test:
                    plain, lemma = replacing(plain, test, moved[0])
                    same.append(lemma)
            yield congruent(size, residue, modulus), plain, same

    def _delay(self, site: Term, low: int, beyond: int) -> int:
        """The least with which a site needs no later entry, and nothing of the length."""
        least = -beyond
        for each in entries_in(self.spelt, site):
            offset, fixed = (each.parts[1] - SITE).whole, each.parts[1].whole
            if max(abs(offset or 0), fixed or 0) > FARTHEST or (offset is None and fixed is None):
                raise NotLocal("a statistic compares entries that are far apart")
            least = max(least, (fixed or 0) - low if offset is None else offset)
        of_length = [test for test in tests_in(site) if not set(self.length.atoms).isdisjoint(test.parts[0].atoms)]
        for delay in range(least, FARTHEST + 1):
            inside = self.context.assuming(at_most(low, SITE, self.length - delay))
            if all(inside.decide(test) is not None for test in of_length):
                return delay
        raise NotLocal("a statistic looks at a position that is near neither end")

    def _same_sites(
        self, context: Context, atom: Atom, each: Accumulator, last: Term, same: list[Theorem]
    ) -> list[Theorem]:
        """Lemmas that the atom is the accumulator up to its last site."""
        whole = each.up_to(last)
        if whole == atom:
            return []
        if atom.operation != "all":
            goal = equal(atom.at(SITE), each.site)
            return [termwise(context, atom, SITE, each.site, lambda inner: inner.conclude(goal, *same))]
        pairs = ((atom, as_condition(whole)), (as_condition(whole), atom))
        lemmas = [*same, *self._facts(each.site)]
        return [_everywhere(context.assuming(a), b, infer.specialize(a, [SITE]), *lemmas) for a, b in pairs]
