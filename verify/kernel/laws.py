"""The laws of numbers, and of finite sums and products. The tests evaluate each of them over a grid of values."""

from collections.abc import Sequence

from verify.kernel import require
from verify.kernel.arithmetic import binomial, factorial, floor, inverse, is_integer, least, power, product_over
from verify.kernel.arithmetic import sum_over, total_over
from verify.kernel.calculus import root
from verify.kernel.conditions import TRUE, at_most, both, either, equal, for_all, implies, is_zero, less, nonnegative
from verify.kernel.conditions import nonzero
from verify.kernel.families import membership
from verify.kernel.logic import Sequent, rule
from verify.kernel.terms import BINDERS, FORMULA, ONE, RATIONAL, ZERO, Atom, Condition, Term, build, substitute
from verify.kernel.terms import variable

a, b = (variable(name, FORMULA) for name in "ab")
r, s = (variable(name, RATIONAL) for name in "rs")
m, n, k = map(variable, "mnk")

LAWS: dict[str, tuple[Sequence[Atom], Sequence[Term], Term]] = {
    "inverse": ([a], [nonzero(a)], equal(a * inverse(a), 1)),
    "root": ([a], [], equal(root(a) * root(a), a)),
    "nonzero product": ([a, b], [nonzero(a), nonzero(b)], nonzero(a * b)),
    "nonnegative product": ([r, s], [nonnegative(r), nonnegative(s)], nonnegative(r * s)),
    "positive inverse": ([r], [less(0, r)], less(0, inverse(r))),
    "add exponents": (
        [a, m, n],
        [either(nonzero(a), both(nonnegative(m), nonnegative(n)))],
        equal(power(a, m + n), power(a, m) * power(a, n)),
    ),
    "multiply exponents": ([a, m, n], [], equal(power(power(a, m), n), power(a, m * n))),
    "multiply bases": ([a, b, n], [], equal(power(a * b, n), power(a, n) * power(b, n))),
    "nonzero power": ([a, n], [nonzero(a)], nonzero(power(a, n))),
    "positive power": ([r, n], [less(0, r)], less(0, power(r, n))),
    "integer power": ([m, n], [nonnegative(n)], is_integer(power(m, n))),
    "factorial": ([n], [at_most(1, n)], equal(factorial(n), n * factorial(n - 1))),
    "positive factorial": ([n], [], at_most(1, factorial(n))),
    "binomial below": ([a, k], [less(k, 0)], is_zero(binomial(a, k))),
    "binomial above": ([n, k], [at_most(0, n, k - 1)], is_zero(binomial(n, k))),
    "binomial inside": (
        [n, k],
        [at_most(0, k, n)],
        equal(binomial(n, k) * factorial(k) * factorial(n - k), factorial(n)),
    ),
    "binomial across": ([a, k], [], equal(k * binomial(a, k), (a - k + 1) * binomial(a, k - 1))),
    "binomial down": ([a, k], [], equal((a - k) * binomial(a, k), a * binomial(a - 1, k))),
    "binomial negated": ([a, k], [], equal(binomial(a, k), power(-ONE, k) * binomial(k - a - 1, k))),
}
"""By name: the variables, the hypotheses and the conclusion."""


@rule
def law(name: str, *values: Term) -> Sequent:
    variables, hypotheses, conclusion = LAWS[name]
    pairs = dict(zip(variables, values, strict=True))
    return [substitute(hypothesis, pairs) for hypothesis in hypotheses], substitute(conclusion, pairs)


@rule
def integer_valued(term: Term) -> Sequent:
    """Such as k (k + 1) / 2, whose floor has the normal form binomial(k, 2) + k."""
    require(is_integer(term) is TRUE, "the polynomial has values that are not integers")
    return [], equal(floor(term), term)


def scope(name: str, label: str | None, index: Term, rest: Sequence[Term]) -> Condition:
    """The values of its variable on which a binder depends."""
    require(name in BINDERS, "the operation binds nothing")
    if name == "over":
        return membership(str(label), index, *rest)
    if name in ("sum", "product"):
        return at_most(rest[0], index, rest[1])
    return nonnegative(index) if name in ("series", "summable") else TRUE


def apart(index: Atom, *terms: Term) -> None:
    require(all(index not in term.variables for term in terms), "the index occurs outside its scope")


@rule
def termwise(name: str, label: str | None, index: Atom, old: Term, new: Term, rest: Sequence[Term]) -> Sequent:
    """Any binder has equal values on bodies that are equal throughout its scope."""
    apart(index, *rest)
    hypothesis = for_all(index, implies(scope(name, label, index, rest), equal(old, new)))
    return [hypothesis], equal(build(name, label, index, old, *rest), build(name, label, index, new, *rest))


@rule
def empty_range(index: Atom, body: Term, low: Term, high: Term, multiply: bool) -> Sequent:
    whole = (product_over if multiply else sum_over)(index, body, low, high)
    return [less(high, low)], equal(whole, ONE if multiply else ZERO)


@rule
def split_range(index: Atom, body: Term, low: Term, middle: Term, high: Term, multiply: bool) -> Sequent:
    """The first part ends at `middle`. Either part may be empty."""
    over = product_over if multiply else sum_over
    first, second = over(index, body, low, middle), over(index, body, middle + 1, high)
    joined = first * second if multiply else first + second
    return [at_most(low - 1, middle, high)], equal(over(index, body, low, high), joined)


@rule
def reindex(index: Atom, body: Term, low: Term, high: Term, offset: Term, reverse: bool, multiply: bool) -> Sequent:
    """With offset + index, or offset - index, in the place of the index."""
    apart(index, offset)
    over = product_over if multiply else sum_over
    moved = substitute(body, {index: offset - index if reverse else offset + index})
    first, last = (offset - high, offset - low) if reverse else (low - offset, high - offset)
    return [], equal(over(index, body, low, high), over(index, moved, first, last))


@rule
def telescope(index: Atom, term: Term, low: Term, high: Term) -> Sequent:
    step = substitute(term, {index: index + 1}) - term
    ends = substitute(term, {index: high + 1}) - substitute(term, {index: low})
    return [at_most(low - 1, high)], equal(sum_over(index, step, low, high), ends)


@rule
def exchange(outer: Atom, first: Atom, second: Atom, inner: Atom, body: Term) -> Sequent:
    """Two finite sums commute. They run as those in `outer` and `inner` do, with the indices `first` and `second`."""
    require(first is not second and {outer.operation, inner.operation} <= {"sum", "over"}, "not two sums")
    apart(first, *inner.parts[2:])
    apart(second, *outer.parts[2:])

    def summed(pattern: Atom, index: Atom, term: Term) -> Term:
        return pattern.remade([index, term, *pattern.parts[2:]])

    one_way = summed(outer, first, summed(inner, second, body))
    return [], equal(one_way, summed(inner, second, summed(outer, first, body)))


@rule
def nonzero_factors(index: Atom, body: Term, low: Term, high: Term) -> Sequent:
    apart(index, low, high)
    hypothesis = for_all(index, implies(at_most(low, index, high), nonzero(body)))
    return [hypothesis], nonzero(product_over(index, body, low, high))


@rule
def nonnegative_terms(name: str, label: str | None, index: Atom, body: Term, rest: Sequence[Term]) -> Sequent:
    require(name in ("sum", "product", "over", "total"), "not a sum or product")
    apart(index, *rest)
    hypothesis = for_all(index, implies(scope(name, label, index, rest), nonnegative(body)))
    return [hypothesis], nonnegative(build(name, label, index, body, *rest))


@rule
def one_member(name: str, index: Atom, body: Term, member: Term, rest: Sequence[Term]) -> Sequent:
    """A sum over a family of terms that are not negative is at least the term of any one member."""
    apart(index, *rest)
    each = for_all(index, implies(membership(name, index, *rest), nonnegative(body)))
    whole = build("over", name, index, body, *rest)
    return [each, membership(name, member, *rest)], at_most(substitute(body, {index: member}), whole)


@rule
def support(index: Atom, body: Term, low: Term, high: Term) -> Sequent:
    """A sum over all integers is that over any range outside which its terms are 0."""
    apart(index, low, high)
    hypothesis = for_all(index, either(at_most(low, index, high), is_zero(body)))
    return [hypothesis], equal(total_over(index, body), sum_over(index, body, low, high))


@rule
def well_ordering(index: Atom, condition: Term, low: Term, example: Term) -> Sequent:
    apart(index, low)
    first = least(index, condition)
    hypotheses = [for_all(index, implies(condition, at_most(low, index))), substitute(condition, {index: example})]
    return hypotheses, both(substitute(condition, {index: first}), at_most(first, example))
