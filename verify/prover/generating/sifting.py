"""Turns a sum over the values of a statistic into a sum over the objects.

In the sum over k in 0..n-1 of x^k count(p in permutations(n) if descents(p) = k), exchange the two sums. For one p only
the term at k = descents(p) is left, and that lies in the range. So the whole is the sum of x^descents(p).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from verify.kernel import laws
from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import as_condition, at_most, conjuncts, equal, nonnegative
from verify.kernel.families import over
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term, mapped, substitute, subterms
from verify.prover.generating.bounds import bounded
from verify.prover.power_series.equations import Equation, chained, chosen, combined, put, unchanged
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context, Line


@dataclass(frozen=True)
class Count:
    """A sum over a family, to which a member adds only if it passes a test that says slope * k = statistic."""

    atom: Atom
    member: Atom
    choice: Atom
    equation: Condition
    slope: int
    statistic: Term

    @staticmethod
    def read(context: Context, atom: Atom, k: Atom) -> "Count | None":
        if atom.operation != "over" or any(k in size.variables for size in atom.parts[2:]):
            return None
        member = context.fresh("p", atom, sort=Sort.SEQUENCE)
        for test in (each for each in atom.at(member).atoms if each.operation == "if" and each.parts[2] == ZERO):
            for equation in (each for each in conjuncts(test.parts[0]) if each.operation == "zero"):
                slope, rest = linear_in(equation.parts[0], k) or (ZERO, ZERO)
                if (a := slope.whole) and rest.sort is Sort.INTEGER:
                    return Count(atom, member, test, equation, abs(a), -rest if a > 0 else rest)
        return None

    @staticmethod
    def within(context: Context, monomial: Term, k: Atom) -> "Count | None":
        """The only sum over a family among the factors, if its statistic is k."""
        pairs = [pair for each in monomial.monomials for pair in each if has_family(pair[0])]
        found = Count.read(context, pairs[0][0], k) if len(pairs) == 1 and pairs[0][1] == 1 else None
        return found if found and found.slope == 1 else None

    @property
    def test(self) -> Condition:
        return as_condition(self.choice.parts[0])

    def opened(self, term: Term) -> Term:
        """The term, with the weight of one member in the place of the sum."""
        return mapped(term, lambda atom: self.atom.at(self.member) if atom is self.atom else atom)

    def each_member(self, context: Context, prove: Callable[[Context], Equation]) -> Equation:
        return each_member(context, self.atom, self.member, prove)


def each_member(context: Context, atom: Atom, member: Atom, prove: Callable[[Context], Equation]) -> Equation:
    """Between two sums over the family, from an equation between their weights."""
    name, sizes = str(atom.label), atom.parts[2:]
    scope = laws.scope("over", name, member, sizes)
    each = prove(context.assuming(scope))
    law = infer.termwise("over", name, member, each.left, each.right, sizes)
    left, right = (over(name, member, side, *sizes) for side in (each.left, each.right))
    return Equation(left, right, apply(context, law, for_each(context, member, scope, each.theorem)))


def has_family(term: Term) -> bool:
    return any(atom.operation == "over" for atom in subterms(term))


def nothing(context: Context, k: Atom, body: Term, low: Term, high: Term) -> Equation:
    """For a sum each of whose terms fails a test."""
    return each_term(context, "sum", k, (low, high), lambda here: chosen(here, body))


def one_term(context: Context, k: Atom, body: Term, ends: Sequence[Term], value: Term) -> Equation:
    """For a sum whose terms fail a test unless k has this value, which lies in the range."""
    low, high = ends

    def cut(start: Term, middle: Term) -> Equation:
        parts = sum_over(k, body, start, middle) + sum_over(k, body, middle + 1, high)
        return Equation(sum_over(k, body, start, high), parts, infer.split_range(k, body, start, middle, high, False))

    links = cut(low, value - 1), cut(value, value)
    zeros = nothing(context, k, body, low, value - 1), nothing(context, k, body, value + 1, high)
    return combined(context, links[0].left, substitute(body, {k: value}), *(each.times() for each in links + zeros))


def sifted(context: Context, atom: Atom) -> Equation | None:
    """For a finite sum of counts, or for several such sums inside one another."""
    if atom.operation != "sum" or not has_family(atom):
        return None
    k, ends = context.fresh("k", atom), atom.parts[2:]
    body = atom.at(k)
    if not (inner := each_term(context, "sum", k, ends, lambda here: all_sifted(here, body))).is_trivial:
        return chained(context, inner, all_sifted(context, inner.right))
    if (count := Count.within(context, body, k)) is None:
        return None
    weight = count.opened(body)
    whole = count.each_member(context, lambda here: _for_one_member(here, count, k, weight, ends))
    exchanged = Equation(atom, whole.left, range_laws.exchange(atom, k, count.member, count.atom, weight))
    result = chained(context, exchanged, whole)
    line: Line = ["The statistic stays in the range of the sum, so that ", (atom, whole.right), "."]
    context.search.noted(result.theorem, line)
    return result


def all_sifted(context: Context, term: Term) -> Equation:
    return put(context, term, [sifted(context, atom) or unchanged(atom) for atom in term.atoms])


def _for_one_member(context: Context, count: Count, k: Atom, weight: Term, ends: Sequence[Term]) -> Equation:
    value, (low, high) = count.statistic, ends
    left, right = sum_over(k, weight, low, high), substitute(weight, {k: value})

    def counted(here: Context) -> Theorem:
        bounds = [bounded(here, nonnegative(gap), count.atom, count.member) for gap in (value - low, high - value)]
        inside = one_term(here.assuming(at_most(low, value, high)), k, weight, ends, value)
        return here.conclude(equal(left, right), inside.theorem, *bounds)

    def left_out(here: Context) -> Theorem:
        return here.ring(left - right, [nothing(here, k, weight, low, high).times(), chosen(here, right).times(-1)])

    return Equation(left, right, context.cases(as_condition(substitute(count.test, {k: value})), counted, left_out))
