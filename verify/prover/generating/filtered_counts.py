"""The source for a sum whose filter asks for the residue of a count, or compares a count with the size.

It also takes a comparison with another count, or with a number that is too large for `filters`. With a marker y, and
a count c of an object of size n:

    c = n - 1        is the coefficient of y^(1 - n) in y^-c
    c >= n - 2       is that of y^(2 - n) in y^-c / (1 - y)
    c mod 5 = 2      is that of y^3 in y^-c / (1 - y^5)
    x^floor(c / 3)   is that of y^0 in y^-c (1 + y + y^2) / (1 - x y^3)

The sum of y^-c has a known series, whose `components` give those coefficients. A test that stands under `or` is first
taken out: the weight is what it would be if the test failed, plus what it gains where the test holds.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from math import gcd

from verify.kernel.arithmetic import floor, power
from verify.kernel.calculus import coefficient, holds
from verify.kernel.conditions import FALSE, TRUE, at_most, entry, equal, indicator, leading, negation, nonnegative
from verify.kernel.families import over
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Condition,
    Sort,
    Term,
    separated,
    substitute,
    subterms,
    total,
)
from verify.prover.generating.bounds import plainly
from verify.prover.generating.components import ORDER, Components
from verify.prover.generating.sieves import Sieve
from verify.prover.generating.sifting import each_member
from verify.prover.insertion import pieces
from verify.prover.insertion.filters import LARGEST_COUNT, marker
from verify.prover.insertion.leibniz import settled
from verify.prover.insertion.runs import free_atoms, replaced, solved_for, with_atoms
from verify.prover.power_series.compositions import as_coefficient
from verify.prover.power_series.equations import Equation, chained, chosen, combined, inside
from verify.prover.power_series.expansion import wrapped
from verify.prover.power_series.normal import TooEarly, first_of
from verify.prover.power_series.shapes import affine
from verify.prover.power_series.transforms import Sourced
from verify.prover.power_series.unity import ROOTS_OF_UNITY
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.notation import brief


@dataclass(frozen=True)
class Filter:
    """The test holds if the form is one of the residues, plus a natural multiple of the period."""

    test: Condition
    form: Term
    period: int
    residues: tuple[int, ...] = (0,)
    ratio: Term = ONE
    """A factor of the weight, once for each period in that multiple."""


def _slope(form: Term, n: Atom) -> int:
    return int(form.monomials.get(((n, 1),), 0))


def _is_count(form: Term, member: Atom, n: Atom) -> bool:
    """Whether it is linear in n and in some sums over the object, or the length of a composition."""
    atoms = [atom for atom in form.atoms if atom is not n]
    linear = all(sum(e for _, e in monomial) <= 1 for monomial in form.monomials)
    counts = all(
        atom is entry(member, ZERO) or (atom.operation == "sum" and member in atom.variables) for atom in atoms
    )
    return form.sort is Sort.INTEGER and linear and counts and bool(atoms)


def _filters(test: Atom, member: Atom, n: Atom) -> Iterator[Filter]:
    """The ways to read a test or its negation. A count is more often near its greatest than near a least that moves."""
    form = test.parts[0] if test.operation in ("zero", "nonnegative") else ZERO
    if (len(form.atoms) > 1 or abs(form.monomials.get((), 0)) > LARGEST_COUNT) and _is_count(form, member, n):
        period = int(test.operation == "nonnegative")
        ways = Filter(test, form, period), Filter(negation(test) if period else test, -form - period, period)
        yield from sorted(ways, key=lambda way: (_slope(way.form, n), -way.form.monomials.get((), 0)))
    for quotient in (atom for atom in form.atoms if atom.operation == "floor"):
        period = int(leading(quotient.parts[0]).q)
        if period not in ROOTS_OF_UNITY and _is_count(count := period * quotient.parts[0], member, n):
            values = [with_atoms(test, {quotient: (count - r) / period}) for r in range(period)]
            if set(values) == {TRUE, FALSE}:
                yield Filter(test, count, period, tuple(r for r, value in enumerate(values) if value is TRUE))


def _by_quotient(atom: Atom, weight: Term, member: Atom, n: Atom) -> Filter | None:
    """For a power whose exponent is the quotient of a count. A half is left to square roots."""
    match atom:
        case Atom("power", (base, Atom("floor", (inner,)))) if atom.is_unit:
            period = int(leading(inner).q)
            if period > 2 and _is_count(period * inner, member, n):
                terms = weight, *(part for each in subterms(weight) for part in each.parts)
                times = next(e for term in terms for monomial in term.monomials for each, e in monomial if each is atom)
                return Filter(TRUE, period * inner, period, tuple(range(period)), power(base, times))
    return None


def _as_coefficient(t: Atom, atom: Atom) -> tuple[Term, Term] | None:
    """The test that k is 0 is the coefficient of t^k in 1."""
    if atom.operation == "if" and coefficient(t, k := atom.parts[0].atoms[0].parts[0], ONE) is atom:
        return k, ONE
    return as_coefficient(t, atom)


@dataclass(frozen=True)
class _Sum:
    """The size of the family is a multiple of n, plus a number."""

    context: Context
    t: Atom
    atom: Atom
    member: Atom
    n: Atom

    @cached_property
    def _outer(self) -> Context:
        facts = (fact for fact in self.context.known if fact not in self.context.inductions)
        return self.context.only(fact for fact in facts if self.n not in fact.variables)

    def _with(self, weight: Term) -> Term:
        return over(str(self.atom.label), self.member, weight, *self.atom.parts[2:])

    def _termwise(self, prove: Callable[[Context], Equation]) -> Equation:
        return each_member(self.context, self.atom, self.member, prove)

    def by(self, test: Atom, way: Filter) -> Equation:
        """The filter is the test or its negation."""
        context, weight, failed = self.context, self.atom.at(self.member), FALSE if way.test is test else TRUE
        never = with_atoms(weight, {test: failed})
        gain = pieces.repeated(context.only([way.test]), weight - never, pieces.deciding)
        value = never + indicator(way.test) * gain.right

        def case(here: Context) -> Theorem:
            passed = here.entails(way.test)
            own = (
                gain if passed else replaced(here, weight, [Equation(test, failed, here.conclude(equal(test, failed)))])
            )
            return here.ring(weight - value, [own.times(), chosen(here, indicator(way.test)).times(-gain.right)])

        gains = separated(gain.right, lambda atom: self.member in atom.variables)
        parts = [(c, self._filtered(way, each)) for c, each in gains]
        apart = self._termwise(lambda here: Equation(weight, value, here.cases(way.test, case, case)))
        whole = self._with(never) + total(c * part.right for c, part in parts)
        return combined(context, self.atom, whole, apart.times(), *(part.times(c) for c, part in parts))

    def by_quotient(self, factor: Atom, way: Filter) -> Equation:
        weight = self.atom.at(self.member)
        rest = with_atoms(weight, {factor: ONE})
        value = rest * power(way.ratio, floor(way.form / way.period))
        apart = self._termwise(lambda here: Equation(weight, value, settled(here, weight - value)))
        return chained(self.context, apart, self._filtered(way, rest))

    def _filtered(self, way: Filter, weight: Term) -> Equation:
        """From the sum of the weight where the test holds to a coefficient."""
        context, y, slope = self.context, marker(self.atom), _slope(way.form, self.n)
        stride = _slope(self.atom.parts[2], self.n)
        scale = stride // gcd(stride, slope)
        statistic = scale * (slope * self.n - way.form)
        sieve = Sieve(y, way.period * scale if way.period > 1 else way.period, way.ratio)
        shifts, marked = total(power(y, scale * r) for r in way.residues), self._with(weight * power(y, statistic))
        front, order, series, known = self._sourced(marked)
        pace = scale * slope // stride
        question = series * shifts, sieve, pace, (scale * slope * self.n - pace * order).whole or 0

        def find() -> tuple[Term, Equation]:
            components = Components(self._outer, self.t, *question)
            with context.search.assured():
                return components.equation()

        index, sifted = context.search.once(("components", self._outer.facts, question), find)
        index, sifted = substitute(index, {ORDER: order}), sifted.at(context, {ORDER: order})
        # The wrapping keeps the tail inside the sum over the family, where a coefficient is taken of each term.
        hidden, read = wrapped(context, sieve.tail * shifts * power(y, statistic)), partial(coefficient, y, index)
        turns, exponents = ZERO, []
        if way.ratio != ONE:
            turns = sieve.turns(index - scale * slope * self.n)
            exponents = [sieve.turns(index - statistic - scale * r) for r in way.residues]
        gain, whole = power(way.ratio, -turns), turns + floor(way.form / (way.period or 1))
        value = indicator(way.test) * power(way.ratio, whole)

        def each(here: Context) -> Equation:
            unwrapped = inside(here, read, hidden)
            tests = chained(here, unwrapped, sieve.of_powers(here, unwrapped.right))
            bounds = [plainly(here, nonnegative(-statistic), self.member)] if way.period > 1 else []
            bounds += [infer.replace(ORDER, power(way.ratio, ORDER), exponent, whole) for exponent in exponents]
            same = here.conclude(equal(tests.left, value), tests.theorem, *filter(None, bounds))
            return inside(here, lambda f: f * weight, Equation(value, tests.left, same))

        first, plain = self._termwise(each), self._termwise(lambda here: inside(here, lambda f: f * weight, hidden))
        links = first, inside(context, read, plain), inside(context, lambda f: sieve.of(index, shifts * f), known)
        result = combined(context, first.left, front * sifted.right, *(x.times() for x in links), sifted.times(front))
        result = inside(context, lambda f: f * gain, result)
        line: Line = ["Split the series of ", marked, " by the powers of ", y, ". So ", (first.left, result.right), "."]
        context.search.noted(result.theorem, line)
        return result

    def _sourced(self, marked: Term) -> tuple[Term, Term, Term, Equation]:
        """A factor, an index and a series, and the equation from the sum to that multiple of its coefficient."""
        context, t, size, m = self.context, self.t, self.atom.parts[2], self.context.fresh("m", marked)
        general = solved_for(marked, self.n, size, m) or marked
        find = partial(Sourced.of, self._outer, t, m, general)
        sourced = context.search.once(("marked", self._outer.facts, t, general), find)
        front, terms = ONE, []
        for c, monomial in separated(sourced.equation.right, lambda atom: m in atom.variables):
            for atom in monomial.atoms:
                if (found := _as_coefficient(t, atom)) and (shift := (found[0] - m).whole) is not None:
                    front = with_atoms(monomial, {atom: ONE})
                    terms.append((c * found[1], shift))
        ahead = max((shift for _, shift in terms), default=0)
        series = total(term * power(t, ahead - shift) for term, shift in terms)
        if (
            m in series.variables
            or front.letters
            or front * coefficient(t, m + ahead, series) != sourced.equation.right
        ):
            raise GaveUp(f"no generating function was found for {brief(marked, 80)}")
        if not context.entails(at_most(max(sourced.low, -ahead), size)):
            raise TooEarly("the size of a family may be too small")
        return substitute(front, {m: size}), size + ahead, series, sourced.equation.at(context, {m: size})


def by_sieve(context: Context, t: Atom, atom: Atom) -> Equation | None:
    if atom.operation != "over" or len(atom.parts[2].variables) != 1 or holds(atom, t):
        return None
    (n,), member = atom.parts[2].variables, context.fresh("p", atom, sort=Sort.SEQUENCE)
    if (affine(atom.parts[2], n) or (0, 0))[0] < 1:
        return None
    whole = _Sum(context, t, atom, member, n)
    for test in free_atoms(atom.at(member)):
        if ways := list(_filters(test, member, n)):
            return first_of((partial(whole.by, test, way) for way in ways), final=TooEarly)
        if (way := _by_quotient(test, atom.at(member), member, n)) is not None:
            return whole.by_quotient(test, way)
    return None
