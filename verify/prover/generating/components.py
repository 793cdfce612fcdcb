"""One coefficient of a known series in an inner letter y, or the sum of every m-th, as a known series without y.

The partitions by their singletons have F' = (E - 1 + y) F, where E = exp(t). Write F = F0 + y F1 + ... + y^4 F4. Then

    F0' = (E - 1) F0 + y^5 F4,    F1' = (E - 1) F1 + F0,    and so on.

With 1 for y^5, F2 counts the partitions whose singletons are 2 mod 5. With 0 for y^5, it counts those with just 2.
If the power of y at t^N is at least s N + e, the components start from there, and so follow the edge of a triangle.

The components are the letters of a grammar. Its derivation D is linear and has only powers of y^m, so what is read off
D^N(F) obeys the same grammar with a number for y^m, by induction on N.
"""

from collections.abc import Mapping
from functools import cached_property, partial

from verify.kernel.arithmetic import factorial, power
from verify.kernel.calculus import coefficient, derivative, holds, outward, rank, substituted
from verify.kernel.conditions import TRUE, at_most, choice, equal, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Sort,
    Term,
    letter,
    mapped,
    number,
    product,
    separated,
    substitute,
    total,
    variable,
)
from verify.prover.generating.sieves import Sieve
from verify.prover.insertion.runs import with_atoms
from verify.prover.power_series.equations import Equation, by_algebra, chained, chosen, combined, inside
from verify.prover.power_series.expansion import exponents, mapped_by
from verify.prover.power_series.grammars import Derivation, Flow, derivation
from verify.prover.power_series.identities import Row, Translation, by_system
from verify.prover.power_series.normal import Known, declare, normal, normal_atom
from verify.prover.power_series.transforms import Sourced
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.rewriting import cancelled

MOST_COMPONENTS = 16
ORDER, _TURNS = (variable(f"{name}.component") for name in "Nq")
_PLACE, _OLD, _NEW = (variable(f"{name}.component", Sort.FORMULA) for name in "fgh")
_SPARE = letter("c", 1)
"""A substitution needs some letter, even if the series has no component."""


class FarFromEdge(GaveUp):
    def __init__(self) -> None:
        super().__init__("a count is not within a few values of its least or its greatest")


def _by_powers(y: Atom, term: Term) -> dict[int, Term]:
    found = {}
    for c, monomial in separated(term, lambda atom: holds(atom, y)):
        if any(atom is not y for atom in monomial.atoms):
            raise GaveUp("the series of a count is no polynomial in its marker")
        found[exponents(y, monomial)[0].whole or 0] = c
    return found


def _put_in(term: Term, values: Mapping[Atom, Term]) -> Term:
    return mapped(term, lambda atom: values.get(atom, atom))


class Components:
    """For the sieve at the index pace N + offset, applied to the coefficient of t^N in the series."""

    def __init__(self, context: Context, t: Atom, series: Term, sieve: Sieve, pace: int, offset: int) -> None:
        self.context, self.t, self.series, self.sieve, self.y = context, t, series, sieve, sieve.y
        self.pace, self.offset, self.cyclic = pace, offset, sieve.period > 1
        functions = Translation(context, t, series).functions
        self.starts = {f: normal(context, coefficient(t, ZERO, f)).right for f in functions}
        self.slopes = {f: normal(context, derivative(t, f)).right for f in functions}
        # In a cycle the marker has negative powers, so those of the components end at 0.
        self.lows = dict.fromkeys(functions, 1 - sieve.period) if self.cyclic else self._lows()
        lowest = self._lowest(series, self.lows)
        self.size = sieve.period if self.cyclic else 1 + max(0, 0 if lowest is None else offset - lowest)
        if self.size > MOST_COMPONENTS:
            raise FarFromEdge
        self.values: dict[Atom, Term] = {_SPARE: ZERO}
        self.images = dict(self.starts)
        for f in functions:
            self._start(f)
        self.rules = self._rules()

    def _lowest(self, term: Term, lows: Mapping[Atom, int]) -> int | None:
        """A bound on the powers of y. The functions that have none are 0."""
        found = [
            min(_by_powers(self.y, c)) + sum(e * lows[f] for f, e in monomial.ordered[0][0])
            for c, monomial in separated(term, self.slopes.__contains__)
            if all(f in lows for f in monomial.atoms)
        ]
        return min(found, default=None)

    def _lows(self) -> dict[Atom, int]:
        """For each function an e, such that the powers of y at t^N are at least pace N + e."""
        lows: dict[Atom, int] = {}
        for _ in range(len(self.slopes) + 2):
            before = dict(lows)
            for f, slope in self.slopes.items():
                if (low := self._lowest(self.starts[f] + slope * power(self.y, -self.pace), lows)) is not None:
                    lows[f] = low
            if lows == before:
                return lows
        raise FarFromEdge

    def _component(self, f: Atom, place: int) -> Atom:
        """It comes into being, with the value 0, once it is seen not to vanish."""
        if (x := letter(f"c{list(self.slopes).index(f)}_{place}", 1)) not in self.values:
            self.values[x] = ZERO
            self.images[f] += x * power(self.y, self.lows.get(f, 0) + place)
        return x

    def _start(self, f: Atom) -> None:
        """At the values of its components, the image of a function is its start."""
        low = self.lows.get(f, 0)
        for e, c in _by_powers(self.y, self.starts[f]).items():
            if self.cyclic or e - low < self.size:
                place = (e - low) % self.size
                x = self._component(f, place)
                self.values[x] += c
                self.images[f] -= c * power(self.y, low + place)

    def _rules(self) -> dict[int, dict[Atom, Term]]:
        """By the power of y^size that stands beside them."""
        count, rules = -1, dict[int, dict[Atom, Term]]()
        while count < (count := len(self.values)):
            rules = {}
            for f, slope in self.slopes.items():
                image = _put_in(slope, self.images)
                self.context.search.spend(len(image.monomials))
                for e, c in _by_powers(self.y, image).items():
                    turns, place = divmod(e - self.lows.get(f, 0) - self.pace, self.size)
                    rules.setdefault(turns, {})[self._component(f, place)] = c
        return rules

    def _derivation(self, factors: Mapping[int, Term]) -> Derivation:
        rules = [(x, total(c * self.rules.get(at, {}).get(x, ZERO) for at, c in factors.items())) for x in self.values]
        return derivation(self.context, rules)

    @cached_property
    def _exact(self) -> Derivation:
        return self._derivation({turns: power(self.y, self.pace + self.size * turns) for turns in self.rules})

    @cached_property
    def _substitution(self) -> list[Term]:
        pairs = [part for x in sorted(self.values, key=rank) for part in (x, self.values[x])]
        return [max((x for part in pairs for x in outward(part)), key=rank), *pairs]

    def _valued(self, term: Term) -> Term:
        return substituted(term, *self._substitution)

    def _flowing(self, term: Term, slope: Term) -> Term:
        """Gen of the image of a polynomial in the functions. It is one known series, which obeys their system."""
        context, t, d, word = self.context, self.t, self._exact, _put_in(term, self.images)

        def start(here: Context) -> Equation:
            return chained(here, d.egf(t, word).at(here, ZERO), d.unfolded(here, ZERO, word))

        def derived(here: Context) -> Equation:
            own = Flow(here, d, t).flows(word)
            return self._as_polynomial(here, inside(here, partial(derivative, t), own), own.left, slope)

        declare(context, d.egf(t, word).whole, Known(t, start, derived))
        return d.egf(t, word).whole

    def _as_polynomial(self, context: Context, flows: Equation, series: Term, term: Term) -> Equation:
        """For a series that flows along D, and starts at the image of the term."""
        flow, images = Flow(context, self._exact, self.t), {f: self.images[f] for f in term.atoms if f in self.images}
        value = _put_in(term, {f: self._exact.egf(self.t, image).whole for f, image in images.items()})
        return flow.same(series, value, [flows, *map(flow.flows, images.values())])

    def _is_generated(self, word: Term) -> Equation:
        """From the series to Gen of its image, since the functions and Gen of theirs obey the same system."""
        context, t = self.context, self.t
        own = {f: self._flowing(f, slope) for f, slope in self.slopes.items()}
        gen = self._flowing(self.series, normal(context, derivative(t, self.series)).right)
        images = {f: normal(context, self._valued(whole)).right for f, whole in own.items()}
        unknowns = [f - image for f, image in images.items()]

        def row(term: Term) -> Row:
            """The term less its image, as a combination of the unknowns."""
            factors = [ZERO] * len(images)
            for c, monomial in separated(term, images.__contains__):
                word = [f for f, e in monomial.ordered[0][0] for _ in range(e)]
                for at, f in enumerate(word):
                    factors[list(images).index(f)] += (
                        c * product(map(images.__getitem__, word[:at])) * product(word[at + 1 :])
                    )
            return [(factor, at, None) for at, factor in enumerate(factors) if factor != ZERO]

        def slope(unknown: Term, combination: Row) -> Theorem:
            whole = derivative(t, unknown)
            difference = whole - total(factor * unknowns[at] for factor, at, _ in combination)
            equations = [normal_atom(context, atom) for atom in whole.atoms]
            return by_algebra(context, difference, (), equations, lambda atom: holds(atom, t))

        rows = list(map(row, self.slopes.values()))
        zeros = by_system(context, t, unknowns, rows, list(map(slope, unknowns, rows)))
        multiples = ((factor, unknowns[at], zeros[at]) for factor, at, _ in row(self.series))
        same = combined(context, self.series, _put_in(self.series, images), *multiples)
        whole = self._as_polynomial(context, Flow(context, self._exact, t).flows(word), gen, self.series)
        plain = normal(context, self._valued(whole.right))
        return chained(context, same, plain.reversed, inside(context, self._valued, whole).reversed)

    def _sifted(self, word: Term) -> tuple[Term, Equation]:
        """An index, and the equation from the sieve of a power of the derivation to a power of one without y.

        It is shown for an index that is _TURNS sizes further on: any large number in a cycle, and else none above 0.
        """
        sieve, exact, parts = self.sieve, self._exact, _by_powers(self.y, word)
        ahead = max([0, *(-((self.offset - e) // self.size) for e in parts)]) if self.cyclic else 0
        turns = max([0, *self.rules]) * ORDER + ahead if self.cyclic else ZERO
        scope, seen = (at_most(turns, _TURNS), TRUE) if self.cyclic else (at_most(_TURNS, 0), nonnegative(_TURNS))
        plain = self._derivation({at: power(sieve.ratio, -at) for at in (self.rules if self.cyclic else [0])})
        taken = (e for e in parts if sieve.passes(number(self.offset + self.size * ahead - e)) is TRUE)
        small = total(parts[e] * power(sieve.ratio, (self.offset - e) // self.size) for e in taken)
        index = self.offset + self.pace * ORDER + self.size * _TURNS
        read, gain = partial(sieve.of, index), power(sieve.ratio, _TURNS)
        left, right = read(exact.power(ORDER, word)), gain * choice(seen, plain.power(ORDER, small), ZERO)
        setting = self.context.assuming(nonnegative(ORDER))
        induction = Induction.start(setting.assuming(scope), equal(left, right), [ORDER, _TURNS], ORDER)

        def first(here: Context) -> Equation:
            same = here.use(infer.replace(ORDER, read(word), ORDER, ZERO))
            tests = sieve.of_powers(here, substitute(read(word), {ORDER: ZERO}))
            return chained(here, Equation(read(word), tests.left, same), tests, chosen(here, tests.right))

        def later(here: Context) -> Equation:
            before, links = exact.power(ORDER - 1, word), []
            moved = infer.replace(_PLACE, coefficient(self.y, index, _PLACE), exact(_OLD), _NEW)
            moved = infer.instance(moved, [(_OLD, sieve.tail * before), (_NEW, sieve.tail * exact(before))])
            for at, rules in self.rules.items():
                values = {ORDER: ORDER - 1, _TURNS: _TURNS - at}
                earlier = Equation(substitute(left, values), substitute(right, values), here.use(induction.at(values)))
                links.append(
                    inside(here, partial(_derived, rules), chained(here, earlier, chosen(here, earlier.right)))
                )
            apart = Equation(read(exact(before)), total(link.left for link in links), moved)
            return combined(
                here, apart.left, total(link.right for link in links), *(x.times() for x in (apart, *links))
            )

        def step(here: Context) -> Theorem:
            own = inside(here, read, exact.unfolded(here, ORDER, word))
            rest, value = (later if here.entails(at_most(1, ORDER)) else first)(here), chosen(here, right)
            unfolded = [plain.unfolded(here, ORDER, small).times(-gain)] * (value.right != ZERO)
            return here.ring(left - right, [own.times(), rest.times(), value.times(-1), *unfolded])

        def case(here: Context) -> Theorem:
            return here.cases(seen, step, step)

        theorem = induction.finish(induction.context.cases(at_most(1, ORDER), case, case))
        return substitute(index, {_TURNS: turns}), Equation(left, right, theorem).at(setting, {_TURNS: turns})

    def equation(self) -> tuple[Term, Equation]:
        """An index, and the equation from the sieve there to a coefficient of t^ORDER in a series without y.

        The index is pace ORDER + offset, or with a period above 1 it is that plus a natural multiple of the period.
        """
        context, t, scale = self.context.assuming(nonnegative(ORDER)), self.t, factorial(ORDER)
        index, sifted = self._sifted(word := _put_in(self.series, self.images))
        read = partial(self.sieve.of, index)
        exact = inside(context, self._valued, self._exact.egf(t, word).weighted(context, ORDER))
        exact = chained(context, exact, mapped_by(context, exact.right.atoms[0].parts[0], *self._substitution))
        plain = Sourced.of(context, t, ORDER, self._valued(sifted.right)).equation
        same = inside(context, lambda f: read(coefficient(t, ORDER, f)), self._is_generated(word))
        links = [inside(context, read, exact).reversed]
        for core in (atom for atom in sifted.left.atoms if atom.operation == "coefficient"):
            inner, sign = mapped_by(context, core.parts[2], *self._substitution), with_atoms(sifted.left, {core: ONE})
            inner = inside(context, partial(coefficient, self.y, core.parts[1]), inner)
            links.append(combined(context, sign * inner.right, sign * inner.left, inner.times(-sign)))
        links.append(mapped_by(context, sifted.left, *self._substitution).reversed)
        whole = chained(context, *links, inside(context, self._valued, sifted), plain)
        right = with_atoms(plain.right, {scale: ONE})
        # The slopes are sure to be found, and are remembered. Here they are paid for from the reserve.
        Translation(self.context, t, total(atom.parts[2] for atom in right.atoms if atom.operation == "coefficient"))
        theorem = context.ring(scale * (same.left - right), [same.times(scale), whole.times()])
        return index, Equation(same.left, right, cancelled(context, scale, same.left - right, theorem))


def _derived(rules: Mapping[Atom, Term], term: Term) -> Term:
    return total(rule * derivative(x, term) for x, rule in rules.items())
