"""Generating functions as infinite sums: their coefficients, and identities that hold coefficient by coefficient.

For F = sum(a(n) t^n), the coefficient of t^k in F' - F^2 is (k + 1) a(k + 1) - sum(a(j) a(k - j) for j in 0..k).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from verify.kernel import laws
from verify.kernel.arithmetic import factorial, floor, inverse, power, sum_over
from verify.kernel.calculus import coefficient, holds, regular, series
from verify.kernel.conditions import at_most, choice, equal, indicator, is_zero, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Condition,
    Term,
    fresh,
    monomial_term,
    number,
    separated,
    substitute,
    subterms,
    total,
)
from verify.prover.power_series.equations import (
    Equation,
    chained,
    chosen,
    combined,
    part_of,
    put,
    rewritten,
    stated,
    unchanged,
)
from verify.prover.power_series.expansion import exponents
from verify.prover.power_series.normal import narrowed, under_derivatives
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import law


def each_term(
    context: Context, name: str, index: Atom, rest: tuple[Term, ...], prove: Callable[[Context], Equation]
) -> Equation:
    """Between two sums or series, from an equation between their terms that holds throughout the range."""
    scope = laws.scope(name, None, index, rest)
    each = prove(context.assuming(scope))
    left, right = (sum_over(index, body, *rest) if rest else series(index, body) for body in (each.left, each.right))
    if each.is_trivial:
        return unchanged(left)
    theorem = infer.termwise(name, None, index, each.left, each.right, rest)
    return Equation(left, right, apply(context, theorem, for_each(context, index, scope, each.theorem)))


@dataclass(frozen=True)
class Generating:
    """The sum of `term` t^(step n) over n >= 0. The term is free of t."""

    t: Atom
    n: Atom
    term: Term
    step: int = 1

    @staticmethod
    def read(t: Atom, atom: Term) -> "Generating | None":
        if not isinstance(atom, Atom) or atom.operation != "series":
            return None
        n = fresh("n.term", atom.parts[0].sort, atom)
        body = atom.at(n)
        step = (linear_in(exponents(t, body)[0], n) or (ZERO, ZERO))[0].whole or 0
        term = body * power(t, -step * n)
        return Generating(t, n, term, step) if step > 0 and not holds(term, t) else None

    @cached_property
    def body(self) -> Term:
        return self.term * power(self.t, self.step * self.n)

    @cached_property
    def whole(self) -> Term:
        return series(self.n, self.body)

    def regular(self, context: Context) -> Theorem:
        return part_of(context, regular(self.t, self.whole), infer.growing_series(self.t, ZERO, self.n, self.body))

    def at(self, context: Context, index: Term, residue: int = 0) -> Equation:
        """From the coefficient of t^(step index + residue) to the term at that index, or to 0. The index is natural."""
        if self.term == ZERO:
            return unchanged(ZERO)
        k, outer = fresh("the index", self.n.sort, self.whole), narrowed(context, self.whole)
        key = "coefficient", outer.facts, self.t, self.whole, residue
        general = context.search.once(key, lambda: self._at(outer.assuming(nonnegative(k)), k, residue))
        return general.at(context, {k: index})

    def anywhere(self, context: Context, index: Term, residue: int) -> Equation:
        """As `at`, where the index may also be a negative number."""
        if (index.whole or 0) >= 0:
            return self.at(context, index, residue)
        k = self.step * index + residue
        return stated(context, coefficient(self.t, k, self.whole), ZERO, infer.law("no pole", self.t, k, self.whole))

    def weighted(self, context: Context, index: Term) -> Equation:
        """For terms a(n) / n!: from a(index) to index! times the coefficient."""
        weight, plain = factorial(index), self.at(context, index)
        (divisor,) = inverse(factorial(self.n)).atoms
        sequence = substitute((linear_in(self.term, divisor) or (ZERO, ZERO))[0], {self.n: index})
        unit = -sequence, weight * inverse(weight) - 1, law("inverse", weight)
        return combined(context, sequence, weight * plain.left, plain.times(-weight), unit)

    def _at(self, context: Context, k: Atom, residue: int) -> Equation:
        t, top = self.t, self.step * k + residue
        j = context.fresh("j", self.whole, k)
        body = substitute(self.body, {self.n: j})
        each, test = coefficient(t, top, body), indicator(equal(top, self.step * j))
        left = coefficient(t, top, self.whole)
        spread = stated(context, left, sum_over(j, each, ZERO, top), infer.growing_series(t, top, j, body))

        def nothing(low: Term, high: Term) -> Equation:
            return each_term(
                context,
                "sum",
                j,
                (low, high),
                lambda here: put(here, each, [Equation(test, ZERO, here.conclude(equal(test, 0)))] * (each != ZERO)),
            )

        def cut(low: Term, middle: Term) -> Equation:
            parts = sum_over(j, each, low, middle) + sum_over(j, each, middle + 1, top)
            return Equation(sum_over(j, each, low, top), parts, infer.split_range(j, each, low, middle, top, False))

        if residue:
            return chained(context, spread, nothing(ZERO, top))
        links = [spread, cut(ZERO, k - 1), nothing(ZERO, k - 1)]
        links += [cut(k, k), nothing(k + 1, top)] if self.step > 1 else []
        return combined(context, left, substitute(self.term, {self.n: k}), *(link.times() for link in links))


def series_coefficients(context: Context, atom: Atom) -> Equation | None:
    """A coefficient, at a number, of an infinite sum whose terms grow."""
    match atom:
        case Atom("coefficient", (Atom() as t, k, Atom("series") as whole)) if k.whole is not None:
            n = context.fresh("n", whole)
            value = sum_over(n, coefficient(t, k, whole.at(n)), ZERO, k)
            return stated(context, atom, value, infer.growing_series(t, k, n, whole.at(n)))
    return None


def extracted(context: Context, t: Atom, term: Term) -> Equation:
    """The term with its coefficients in t written out: as terms for a generating function, and as a convolution for a
    product."""
    atoms = [atom for atom in term.atoms if atom.operation == "coefficient" and atom.parts[0] is t]
    return put(context, term, [_extracted(context, t, atom) for atom in atoms])


def _extracted(context: Context, t: Atom, atom: Atom) -> Equation:
    _, k, whole = atom.parts
    ((monomial, _),) = whole.ordered
    if (generating := Generating.read(t, whole)) is not None and generating.step == 1:
        value = substitute(generating.term, {generating.n: k})
        value = value if context.entails(nonnegative(k)) else choice(nonnegative(k), value, ZERO)
        goal = equal(atom, value)
        theorem = context.cases(
            nonnegative(k),
            lambda yes: yes.conclude(goal, generating.at(yes, k).theorem),
            lambda no: no.conclude(goal, no.use(infer.law("no pole", t, k, whole))),
        )
        return Equation(atom, value, theorem)
    if isinstance(whole, Atom):
        return unchanged(atom)
    first, e = monomial[0]
    second, j = monomial_term([(first, e - 1)] * (e > 1) + list(monomial[1:])), context.fresh("j", atom)
    body = coefficient(t, j, first) * coefficient(t, k - j, second)
    product = stated(context, atom, sum_over(j, body, ZERO, k), infer.cauchy(t, k, first, second))
    return chained(context, product, each_term(context, "sum", j, (ZERO, k), lambda here: extracted(here, t, body)))


def coefficientwise(context: Context, t: Atom, term: Term, prove: Callable[[Context, Atom], Theorem]) -> Theorem:
    """That a power series is 0. `prove` shows it of the coefficient at a natural number."""
    k = context.fresh("k", term)
    each = for_each(context, k, at_most(0, k), prove(context.assuming(at_most(0, k)), k))
    return apply(context, infer.coefficientwise(t, term), each)


def in_each_class(
    context: Context, goal: Condition, k: Atom, step: int, low: int, prove: Callable[[Context, Term, int], Theorem]
) -> Theorem:
    """A goal for a natural k. `prove` shows it at step m + r, where m is a number below `low`, or else a variable."""
    outer = replace(context, known=tuple(fact for fact in context.known if k not in fact.variables))
    m, quotient, lemmas = context.fresh("m", goal), floor(k * inverse(number(step))), []
    for r in range(step):
        general = infer.instance(prove(outer.assuming(at_most(low, m)), m, r), [(m, quotient)])
        for index, theorem in [(quotient, general), *((j, prove(outer, j, r)) for j in map(number, range(low)))]:
            lemmas += [theorem, infer.replace(k, goal, k, step * index + r)]
    return context.conclude(goal, *lemmas)


def by_residues(
    context: Context,
    t: Atom,
    term: Term,
    step: int,
    low: int,
    equations: Callable[[Context, Term, int], list[Equation]],
) -> Theorem:
    """That a power series is 0. `equations` settle its coefficient at step m + r, for a number or for all m >= low."""

    def at(here: Context, m: Term, r: int) -> Theorem:
        value = coefficient(t, step * m + r, term)
        multiples = [each.times() for each in equations(here, m, r)]
        rest = value - total(zero for _, zero, _ in multiples)
        plain = chained(here, combined(here, value, rest, *multiples), chosen(here, rest))
        return chained(here, plain, rewritten(here, plain.right, ZERO)).theorem

    def each(here: Context, k: Atom) -> Theorem:
        return in_each_class(here, is_zero(coefficient(t, k, term)), k, step, low, at)

    return coefficientwise(context, t, term, each)


def by_coefficients(
    context: Context, t: Atom, left: Term, right: Term, prove: Callable[[Context, Condition], Theorem] = Context.prove
) -> Equation:
    """`prove` is given the equation between the `extracted` coefficients at a variable that is known to be natural."""

    def each(here: Context, k: Atom) -> Theorem:
        plain = extracted(here, t, coefficient(t, k, left - right))
        zero = Equation(plain.right, ZERO, prove(here, equal(plain.right, 0)) if plain.right != ZERO else plain.theorem)
        return chained(here, plain, zero).theorem

    return Equation(left, right, coefficientwise(context, t, left - right, each))


def term_by_term(context: Context, t: Atom, term: Term) -> Theorem | None:
    """For a combination of generating functions and their derivatives, with polynomials in t as multipliers."""
    if any(
        atom.operation == "over" or (atom.operation == "coefficient" and atom.parts[0] is t) for atom in subterms(term)
    ):
        return None
    for _, monomial in separated(term, lambda atom: holds(atom, t) and atom is not t):
        whole = Generating.read(t, under_derivatives(t, monomial)[0])
        if monomial != ONE and (whole is None or whole.step != 1):
            return None
    return by_coefficients(context, t, term, ZERO).theorem
