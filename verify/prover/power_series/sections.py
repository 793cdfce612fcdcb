"""Every d-th term of a known series, where no root of unity is at hand.

Let F_r have those terms of F whose power leaves the remainder r when divided by d. Then the derivative of F_r is
section r - 1 of F', and section r of F G is the sum of the products F_i G_(r-i). So the sections of known series are
known too: those of exp(t) obey E_r' = E_(r-1). The term at t^n may also be given the weight c^floor(n / d).
"""

from dataclasses import dataclass
from functools import partial

from verify.kernel.arithmetic import floor, inverse, power, sum_over
from verify.kernel.calculus import coefficient, derivative, holds
from verify.kernel.conditions import choice, equal, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, monomial_term, number, separated, substitute, total, variable
from verify.prover.power_series.equations import Equation, chained, combined, inside, put, rewritten, stated, unchanged
from verify.prover.power_series.expansion import of_derivative
from verify.prover.power_series.normal import Known, declare, narrowed, normal
from verify.prover.power_series.sums import Generating, coefficientwise, each_term, in_each_class
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, GaveUp

_I, _J, _N = (variable(f"{name}.section") for name in "ijn")


@dataclass(frozen=True)
class Sections:
    t: Atom
    d: int
    c: Term
    z: Atom
    """The letter of the series whose terms are taken. The sections are series in t."""

    def _weight(self, r: int, n: Term) -> Term:
        quotient = floor(n * inverse(number(self.d)))
        return choice(equal(n, self.d * quotient + r % self.d), power(self.c, quotient), ZERO)

    def of(self, term: Term, r: int) -> Generating:
        return Generating(self.t, _N, self._weight(r, _N) * coefficient(self.z, _N, term))

    def expanded(self, context: Context, term: Term, r: int) -> Equation:
        """From a section of a polynomial in known series to a polynomial in their sections."""
        pairs = list(separated(term, lambda atom: holds(atom, self.z)))
        parts = [(factor, self._of_monomial(narrowed(context, term, self.c), each, r)) for factor, each in pairs]
        whole, apart = self.of(term, r).whole, total(factor * part.left for factor, part in parts)
        rule = infer.combine_series(_N, [(factor, self.of(each, r).body) for factor, each in pairs])
        linear = unchanged(whole) if whole == apart else stated(context, whole, apart, rule)
        return chained(context, linear, put(context, apart, [part for _, part in parts]))

    def _of_monomial(self, context: Context, monomial: Term, r: int) -> Equation:
        ((pairs, _),), section = monomial.ordered, self.of(monomial, r)
        if any(e < 0 for _, e in pairs):
            raise GaveUp("a section is taken of a series with a pole")
        if sum(e for _, e in pairs) < 2:
            start, slope = partial(section.at, index=ZERO), partial(self._slope, monomial, r)
            declare(context, section.whole, Known(self.t, start, slope))
            return unchanged(section.whole)
        (first, e), *others = pairs
        second = monomial_term([(first, e - 1)] * (e > 1) + others)

        def find() -> Equation:
            factors = [self._of_monomial(context, each, i) for each in (first, second) for i in range(self.d)]
            apart = self.of_product(context, first, second, r)
            return chained(context, apart, put(context, apart.right, factors))

        return context.search.once(("section", context.facts, section.whole), find)

    def _weights(self, context: Context, left: Term, right: Term) -> Equation:
        """An equation between weights at natural numbers, which is plain once their remainders are given."""

        def by_classes(here: Context, a: Term, b: Term, names: list[Atom]) -> Theorem:
            if a == b or not names:
                return rewritten(here, a, b).theorem

            def at(inner: Context, m: Term, r: int) -> Theorem:
                values = {names[0]: self.d * m + r}
                return by_classes(inner, substitute(a, values), substitute(b, values), names[1:])

            return in_each_class(here, equal(a, b), names[0], self.d, 0, at)

        names = [each for each in (_I, _J) if each in left.variables]
        here = narrowed(context, self.c).assuming(*map(nonnegative, names))
        find = partial(by_classes, here, left, right, names)
        return Equation(left, right, context.search.once(("weights", here.facts, left, right), find))

    def _slope(self, atom: Term, r: int, context: Context) -> Equation:
        t, own, slope = self.t, self.of(atom, r), normal(context, derivative(self.z, atom))
        carry, before = ONE if r else self.c, self.of(slope.right, r - 1)
        weights = self._weights(context, self._weight(r, _I + 1), carry * self._weight(r - 1, _I))
        left, right = derivative(t, own.whole), carry * before.whole

        def each(here: Context, n: Atom) -> Theorem:
            lower = inside(here, partial(coefficient, self.z, n), slope)
            value = chained(here, of_derivative(here, self.z, n, atom), lower)
            same = weights.at(here, {_I: n})
            links = own.at(here, n + 1).times(n + 1), same.times(value.left), value.times(same.right)
            return here.ring(coefficient(t, n, left - right), [*links, before.at(here, n).times(-carry)])

        apart = self.expanded(context, slope.right, (r - 1) % self.d)
        first = Equation(left, right, coefficientwise(context, t, left - right, each))
        return combined(context, left, carry * apart.right, first.times(), apart.times(carry))

    def of_product(self, context: Context, first: Term, second: Term, r: int) -> Equation:
        t, own, carries = self.t, self.of(first * second, r), [self.c if i > r else ONE for i in range(self.d)]
        parts = [(c, self.of(first, i), self.of(second, r - i)) for i, c in enumerate(carries)]
        right = total(c * a.whole * b.whole for c, a, b in parts)
        products = total(c * self._weight(i, _I) * self._weight(r - i, _J) for i, c in enumerate(carries))
        weights = self._weights(context, products, self._weight(r, _I + _J))

        def each(here: Context, n: Atom) -> Theorem:
            k = here.fresh("k", right)

            def term(a: Term, b: Term, x: Atom = t) -> Term:
                return coefficient(x, k, a) * coefficient(x, n - k, b)

            def cauchy(a: Term, b: Term, x: Atom = t) -> Equation:
                whole = sum_over(k, term(a, b, x), ZERO, n)
                return stated(here, coefficient(x, n, a * b), whole, infer.cauchy(x, n, a, b))

            def terms(inner: Context) -> Equation:
                values = [each for _, a, b in parts for each in (a.at(inner, k), b.at(inner, n - k))]
                plain = put(inner, total(c * term(a.whole, b.whole) for c, a, b in parts), values)
                same = weights.at(inner, {_I: k, _J: n - k})
                factor = term(first, second, self.z)
                return combined(inner, plain.left, same.right * factor, plain.times(), same.times(factor))

            links = [own.at(here, n).times(), cauchy(first, second, self.z).times(self._weight(r, n))]
            links += [cauchy(a.whole, b.whole).times(-c) for c, a, b in parts]
            links.append(each_term(here, "sum", k, (ZERO, n), terms).times(-1))
            return here.ring(coefficient(t, n, own.whole - right), links)

        return Equation(own.whole, right, coefficientwise(context, t, own.whole - right, each))
