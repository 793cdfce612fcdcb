"""A convolution is a coefficient of a product.

sum(binomial(n, k) a(k) b(n - k) for k in 1..n) is n! times the coefficient of t^(n - 1) in A B, where A is the sum of
a(i + 1) t^i / (i + 1)!, and B that of b(j) t^j / j!. A sum of a(k) b(n - 3k) up to floor(n / 3) has the *stride* 3, and
is the coefficient of t^n in A(t^3) B(t).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import lcm

from flint import fmpq

from verify.kernel.arithmetic import factorial, floor, inverse, power, sum_over
from verify.kernel.calculus import coefficient, composed
from verify.kernel.conditions import at_most, equal, leading, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, fresh, number, separated, substitute, subterms, total
from verify.prover.induction import ranges
from verify.prover.power_series.compositions import as_composed
from verify.prover.power_series.equations import Equation, chained, combined, inside, put, rewritten, stated
from verify.prover.power_series.shapes import affine
from verify.prover.power_series.sums import Generating, each_term, in_each_class
from verify.prover.power_series.unity import ROOTS_OF_UNITY
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import SHORT, Context, GaveUp
from verify.prover.tactics.infer import law
from verify.prover.tactics.reciprocals import reciprocal


def natural_step(n: Atom, term: Term) -> int:
    """The power of t that goes with a step of n: 2 where the term holds (2n)! or a(2n + 1)."""
    atoms = (a for a in subterms(term) if a.operation in ("factorial", "binomial", "call", "over", "coefficient"))
    indices = (part for atom in atoms for part in atom.parts if part.sort is Sort.INTEGER)
    return max((int(abs(index.monomials.get(((n, 1),), fmpq(0))).p) for index in indices), default=0)


def _factors(context: Context, atom: Atom, k: Atom) -> list[Term]:
    """A binomial or a power that ties the index to the end of the range, as a product of terms that do not."""
    match atom:
        case Atom("binomial", (top, lower)) if top.sort is Sort.INTEGER:
            return [factorial(top), reciprocal(context, lower), reciprocal(context, top - lower)]
        case Atom("power", (base, exponent)) if k not in base.variables and (parts := linear_in(exponent, k)):
            return [power(base, parts[0] * k), power(base, parts[1])]
    return [atom]


def _last_term(atom: Atom, k: Atom) -> Iterator[tuple[Atom, Term]]:
    """A binomial in the sum, and the last index at which it is not 0, if that is far from the end."""
    for each in atom.at(k).atoms:
        if each.operation == "binomial" and each.parts[0].sort is Sort.INTEGER:
            slope, rest = linear_in(each.parts[0] - each.parts[1], k) or (ZERO, ZERO)
            if (slope.whole or 0) < 0 and (atom.parts[3] - (last := floor(rest * inverse(-slope)))).whole is None:
                yield each, last


def _trimmed(context: Context, atom: Atom, k: Atom) -> Equation | None:
    """With the tests in the sum made, or without the terms at its end that a binomial makes 0."""
    body, (low, high) = atom.at(k), atom.parts[2:]
    for rewrite in ranges.tests_inside(context, [atom]):
        if all(map(context.entails, rewrite.conditions)):
            lead, rest = linear_in(rewrite.equation, atom) or (ONE, ZERO)
            return Equation(atom, -rest * inverse(lead), context.use(rewrite.proof(context)))
        if all(map(context.assuming(at_most(SHORT, high - low)).entails, rewrite.conditions)):
            raise GaveUp("a test in a sum turns on its first cases")
    for each, last in _last_term(atom, k):
        if not context.entails(at_most(low - 1, last, high)):
            continue

        def beyond(here: Context, each: Atom = each) -> Equation:
            return put(here, body, [Equation(each, ZERO, here.use(law("binomial above", *each.parts)))])

        tail, kept = each_term(context, "sum", k, (last + 1, high), beyond), sum_over(k, body, low, last)
        cut = Equation(atom, kept + tail.left, infer.split_range(k, body, low, last, high, False))
        return combined(context, atom, kept, cut.times(), tail.times())
    return None


@dataclass(frozen=True)
class Factors:
    """The term at k, for 0 <= k <= top / stride, is `outer` times `first` at k times `second` at top - stride k."""

    k: Atom
    top: Term
    stride: int
    outer: Term = ONE
    first: Term = ONE
    second: Term = ONE

    @staticmethod
    def of(context: Context, k: Atom, body: Term, last: Term) -> "Factors | None":
        top, stride = last, 1
        for atom in (atom for atom in last.atoms if atom.operation == "floor"):
            stride = int(leading(atom.parts[0]).q)
            top = stride * (last - atom + atom.parts[0])
        found: Factors | None = Factors(k, top, stride, number(body.ordered[0][1]))
        for atom, e in body.ordered[0][0]:
            if found and (whole := found._times(power(atom, e))):
                found = whole
                continue
            for part in _factors(context, atom, k):
                found = found and found._times(power(part, e))
        return found

    def _times(self, factor: Term) -> "Factors | None":
        k, moving = self.k, self.top.variables
        if k not in factor.variables:
            return replace(self, outer=self.outer * factor)
        if factor.variables.isdisjoint(moving):
            return replace(self, first=self.first * factor)
        j = fresh("j", Sort.INTEGER, factor, self.top)
        if self.stride == 1:
            mirrored = substitute(factor, {k: self.top - j})
        elif len(moving) == 1 and (form := affine(self.top, min(moving))) and form[0] == 1:
            mirrored = substitute(factor, {min(moving): j + self.stride * k - form[1]})
        else:
            return None
        (rest, own), *others = separated(mirrored, lambda atom: j in atom.variables)
        if others or not own.variables.isdisjoint({k, *moving}):
            return None
        return replace(self, second=self.second * substitute(own, {j: k}))._times(rest)

    @property
    def term(self) -> Term:
        return self.outer * self.first * substitute(self.second, {self.k: self.top - self.stride * self.k})


def _has_stride(context: Context, atom: Atom) -> bool:
    """Whether the atom is a convolution, or takes only some entries of a row, as stirling2(n, 2k) does."""
    if atom.operation != "sum" or (low := atom.parts[2]).whole is None:
        return False
    k = context.fresh("k", atom)
    columns = (each.parts[1] for each in atom.at(k).atoms if each.operation == "call" and len(each.parts) > 1)
    if any((affine(column, k) or (0, 0))[0] > 1 for column in columns):
        return True
    high = next((last for _, last in _last_term(atom, k)), atom.parts[3])
    return Factors.of(context, k, atom.at(k + low), high - low) is not None


def _is_sieved(quotient: Term, period: int, is_exponent: bool) -> bool:
    """A source takes n together with a count of an object, where there is no root to part them."""
    has_root = period <= 2 if is_exponent else period in ROOTS_OF_UNITY
    return not has_root and any(each.sort is Sort.SEQUENCE for each in quotient.variables)


def modulus(n: Atom, term: Term) -> int:
    """That by which n has to be divided: in a floor, or to find where a sum with binomial(n, 2k) ends."""
    atoms = subterms(term)
    exponents = {atom.parts[1] for atom in atoms if atom.operation == "power" and atom.is_unit and atom.letters}
    inner = ((a, c) for a in atoms if a.operation == "floor" and (c := a.parts[0].monomials.get(((n, 1),))))
    floors = (c for atom, c in inner if not _is_sieved(atom, int(c.q), atom in exponents))
    lower = (a.parts[1] for a in atoms if a.operation == "binomial" and (a.parts[0] - n).whole is not None)
    slopes = (c for each in lower if n not in each.variables for monomial, c in each.ordered if monomial)
    return lcm(*(int(c.q) for c in floors), *(int(c.p) for c in slopes))


def residues_needed(context: Context, n: Atom, term: Term) -> int:
    """The modulus, but for that of sums which a source takes as they stand."""
    return lcm(*(d for atom in term.atoms if (d := modulus(n, atom)) > 1 and not _has_stride(context, atom)))


def convolution(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a finite sum."""
    if atom.operation != "sum" or not atom.parts[3].variables:
        return None
    k, (low, high) = context.fresh("k", atom), atom.parts[2:]
    if (shorter := _trimmed(context, atom, k)) is not None or low.whole is None:
        return shorter
    shifted, last = atom.at(k + low), high - low
    if not context.entails(nonnegative(last)):
        raise GaveUp("a sum may be empty")
    if (found := Factors.of(context, k, shifted, last)) is None:
        return None
    moved = Equation(
        atom, sum_over(k, shifted, ZERO, last), range_laws.reindex(k, atom.at(k), low, high, low, False, False)
    )
    split = each_term(context, "sum", k, (ZERO, last), lambda here: rewritten(here, shifted, found.term))
    first, second = Generating(t, k, found.first, found.stride), Generating(t, k, found.second)
    whole = _product(context, first, second, found.top)
    if found.stride == 1 and (step := max(map(_own_step, (first, second)))) > 1:
        whole = chained(context, whole, _stretched(context, first, second, last, step))
    return combined(context, atom, found.outer * whole.right, moved.times(), split.times(), whole.times(found.outer))


def _own_step(series: Generating) -> int:
    """A binomial such as that of 2k over k has a series in t itself, unlike 1 / (2k)!."""
    return natural_step(series.n, total(atom for atom in series.term.atoms if atom.operation != "binomial"))


def _product(context: Context, first: Generating, second: Generating, top: Term) -> Equation:
    """From the sum of the products of their terms to a coefficient."""
    t, k, stride = first.t, first.n, first.step

    def terms(here: Context) -> Equation:
        a, b = first.at(here, k), second.at(here, top - stride * k)
        return combined(here, a.right * b.right, a.left * b.left, a.times(-b.right), b.times(-a.left))

    links = [each_term(context, "sum", k, (ZERO, floor(top * inverse(number(stride)))), terms)]
    if stride > 1:
        body = coefficient(t, k, first.whole) * coefficient(t, top - k, second.whole)
        links.append(between_strides(context, k, body, stride, top, first).reversed)
    whole, rule = first.whole * second.whole, infer.cauchy(t, top, first.whole, second.whole)
    return chained(context, *links, stated(context, links[-1].right, coefficient(t, top, whole), rule))


def between_strides(
    context: Context, k: Atom, body: Term, stride: int, top: Term, series: Generating | None = None
) -> Equation:
    """From the sum over 0..top to that over the multiples of the stride.

    The other terms must be 0 on their face, or else have the coefficient at k of the series as a factor.
    """
    kept = substitute(body, {k: stride * k})
    before = sum_over(k, kept, ZERO, floor((k - 1) * inverse(number(stride))))

    def at(here: Context, m: Term, r: int) -> Theorem:
        if not r:
            return here.use(infer.split_range(k, kept, ZERO, m - 1, m, False))
        return put(here, substitute(body, {k: stride * m + r}), [series.at(here, m, r)] if series else []).theorem

    goal = equal(body, substitute(before, {k: k + 1}) - before)
    step = in_each_class(context.assuming(at_most(0, k, top)), goal, k, stride, 0, at)
    theorem = ranges.summed(context, k, body, ZERO, top, before, step)
    return Equation(sum_over(k, body, ZERO, top), substitute(before, {k: top + 1}), theorem)


def _stretched(context: Context, first: Generating, second: Generating, last: Term, step: int) -> Equation:
    """From the coefficient in the product to one in the product of the same series in t^step."""
    t, k, both_series = first.t, first.n, first.whole * second.whole
    wide, inner = Generating(t, k, coefficient(t, k, both_series), step), power(t, step)
    halves = [
        each_term(context, "series", k, (), partial(as_composed, t=t, n=k, term=each.term, inner=inner)).reversed
        for each in dict.fromkeys((first, second))
    ]
    image = composed(t, first.whole, inner) * composed(t, second.whole, inner)
    apart = stated(context, wide.whole, image, infer.compose(t, both_series, inner))
    whole = inside(context, partial(coefficient, t, step * last), chained(context, apart, put(context, image, halves)))
    return chained(context, wide.at(context, last).reversed, whole)
