"""The facts that are taken as known: a table of laws, those of finite sums and products, and one on real roots.

The descents and the ascents of p add up to n - 1 because, at each position from 1 to n - 1, exactly one of the two
conditions holds. That is `pointwise`, with the weights 1, 1 and -1 on the two counts and on a sum of 1s. What follows
by induction on the end of a range, such as telescoping, needs no rule.
"""

from collections.abc import Callable, Sequence

from verify.kernel import require
from verify.kernel.arithmetic import binomial, factorial, floor, inverse, is_integer, least, product_over, sum_over
from verify.kernel.calculus import admits, antiderivative, coefficient, composed, derivative, is_reversible, regular
from verify.kernel.calculus import reversion, root
from verify.kernel.conditions import FALSE, TRUE, at_most, both, choice, either, entry, equal, for_all, implies, is_zero
from verify.kernel.conditions import less, negation, nonnegative, nonzero
from verify.kernel.families import membership, over
from verify.kernel.logic import Sequent
from verify.kernel.terms import BINDERS, FORMULA, ONE, RATIONAL, TRUTH, ZERO, Atom, Condition, Term, build, number
from verify.kernel.terms import opaque, substitute, total

LAWS: dict[str, Callable[..., Sequent]] = {
    "inverse": lambda a: ([nonzero(a)], equal(a * inverse(a), 1)),
    "root": lambda a: ([], equal(root(a) * root(a), a)),
    "nonzero product": lambda a, b: ([nonzero(a), nonzero(b)], nonzero(a * b)),
    "nonnegative product": lambda r, s: ([nonnegative(r), nonnegative(s)], nonnegative(r * s)),
    "positive inverse": lambda r: ([less(0, r)], less(0, inverse(r))),
    "integer valued": lambda r: ([is_integer(r)], equal(floor(r), r)),
    "add exponents": lambda a, m, n: ([implies(is_zero(a), at_most(0, m, m + n))], equal(a ** (m + n), a**m * a**n)),
    "multiply exponents": lambda a, m, n: ([], equal((a**m) ** n, a ** (m * n))),
    "multiply bases": lambda a, b, n: ([], equal((a * b) ** n, a**n * b**n)),
    "nonzero power": lambda a, n: ([nonzero(a)], nonzero(a**n)),
    "positive power": lambda r, n: ([less(0, r)], less(0, r**n)),
    "integer power": lambda r, n: ([is_integer(r), nonnegative(n)], is_integer(r**n)),
    "factorial": lambda n: ([at_most(1, n)], equal(factorial(n), n * factorial(n - 1))),
    "positive factorial": lambda n: ([], at_most(1, factorial(n))),
    "binomial below": lambda a, k: ([less(k, 0)], is_zero(binomial(a, k))),
    "binomial above": lambda r, k: ([is_integer(r), at_most(0, r, k - 1)], is_zero(binomial(r, k))),
    "choose": lambda n, k: ([at_most(0, k, n)], equal(binomial(n, k) * factorial(k) * factorial(n - k), factorial(n))),
    "binomial across": lambda a, k: ([], equal(k * binomial(a, k), (a - k + 1) * binomial(a, k - 1))),
    "binomial down": lambda a, k: ([], equal((a - k) * binomial(a, k), a * binomial(a - 1, k))),
    "binomial negated": lambda a, k: ([], equal(binomial(a, k), (-ONE) ** k * binomial(k - a - 1, k))),
    "empty sum": lambda i, f, m, n: ([less(n, m)], is_zero(sum_over(i, f, m, n))),
    "empty product": lambda i, f, m, n: ([less(n, m)], equal(product_over(i, f, m, n), 1)),
    "no pole": lambda x, k, f: ([regular(x, f), less(k, 0)], is_zero(coefficient(x, k, f))),
    "no pole at zero": lambda x, f: ([admits(f, x, x, ZERO)], regular(x, f)),
    "no integral": lambda x, f: ([negation(regular(x, f))], is_zero(antiderivative(x, f))),
    "divisible": lambda x, f: ([regular(x, f), is_zero(coefficient(x, ZERO, f))], regular(x, f / x)),
    "lagrange": lambda x, f: ([is_reversible(x, f)], equal(composed(x, f, reversion(x, f)), x)),
}
"""From terms to the hypotheses and the conclusion. The constructors refuse a term of the wrong sort."""


def law(name: str, *terms: Term) -> Sequent:
    return LAWS[name](*map(number, terms))


def apart(index: Atom, *terms: Term) -> None:
    require(all(index not in term.variables for term in terms), "the index occurs outside its scope")


def scope(name: str, label: str | None, index: Atom, rest: Sequence[Term]) -> Condition:
    """The values of its variable on which a binder depends. The `rest` are its parts after the body."""
    apart(index, *rest)
    require(name in BINDERS, "the operation binds nothing")
    if name in ("sum", "product", "over"):
        return membership(str(label), index, *rest) if name == "over" else at_most(rest[0], index, rest[1])
    return nonnegative(index) if name in ("series", "summable") else TRUE


def termwise(name: str, label: str | None, index: Atom, old: Term, new: Term, rest: Sequence[Term]) -> Sequent:
    """Any binder has equal values on bodies that are equal throughout its scope."""
    hypothesis = for_all(index, implies(scope(name, label, index, rest), equal(old, new)))
    return [hypothesis], equal(build(name, label, index, old, *rest), build(name, label, index, new, *rest))


def split_range(index: Atom, body: Term, low: Term, middle: Term, high: Term, multiply: bool) -> Sequent:
    """The first part ends at `middle`. Either part may be empty."""
    ranges = (low, high), (low, middle), (middle + 1, high)
    whole, first, second = ((product_over if multiply else sum_over)(index, body, *ends) for ends in ranges)
    return [at_most(low - 1, middle, high)], equal(whole, first * second if multiply else first + second)


def pointwise(index: Atom, sums: Sequence[tuple[Term, Term, Term, Term]], exact: bool) -> Sequent:
    """Sums (weight, body, low, high) add up to 0, or to at least 0, if their terms do at each integer."""
    apart(index, *(term for weight, _, low, high in sums for term in (weight, low, high)))
    here = total(weight * choice(at_most(low, index, high), body, ZERO) for weight, body, low, high in sums)
    whole = total(weight * sum_over(index, body, low, high) for weight, body, low, high in sums)
    return [for_all(index, (relation := is_zero if exact else nonnegative)(here))], relation(whole)


def nonnegative_terms(name: str, label: str | None, index: Atom, body: Term, rest: Sequence[Term]) -> Sequent:
    require(name in ("sum", "product", "over", "series"), "not a sum or product")
    hypothesis = for_all(index, implies(scope(name, label, index, rest), nonnegative(body)))
    return [hypothesis], nonnegative(build(name, label, index, body, *rest))


def one_member(name: str, index: Atom, body: Term, member: Term, rest: Sequence[Term]) -> Sequent:
    """A sum over a family of terms that are not negative is at least the term of any one member."""
    hypotheses = [*nonnegative_terms("over", name, index, body, rest)[0], membership(name, member, *rest)]
    return hypotheses, at_most(substitute(body, {index: member}), over(name, index, body, *rest))


def well_ordering(index: Atom, condition: Term, low: Term, example: Term) -> Sequent:
    apart(index, low)
    hypotheses = [for_all(index, implies(condition, at_most(low, index))), substitute(condition, {index: example})]
    return hypotheses, both(substitute(condition, {index: (first := least(index, condition))}), at_most(first, example))


def permute(index: Atom, body: Term, permutation: Term, size: Term) -> Sequent:
    """A sum over 1..size may be taken in the order of a permutation."""
    apart(index, permutation, size)
    sums = (sum_over(index, each, ONE, size) for each in (body, substitute(body, {index: entry(permutation, index)})))
    return [membership("permutations", permutation, size)], equal(*sums)


def bijection(index: Atom, body: Term, sides: Sequence[tuple[str, Sequence[Term], Term]]) -> Sequent:
    """Each side is a family, its parameters, and a map to the other. Inverse maps carry a sum to the first family."""
    ((source, sizes, image), (target, others, _)), hypotheses = sides, []
    for (start, given, there), (end, wanted, back) in (sides, sides[::-1]):
        returns = both(membership(end, there, *wanted), equal(substitute(back, {index: there}), index))
        hypotheses.append(for_all(index, implies(scope("over", start, index, given), returns)))
    carried = over(source, index, substitute(body, {index: image}), *sizes)
    return hypotheses, equal(over(target, index, body, *others), carried)


interlaces = opaque("interlaces", (FORMULA,) * 3, TRUTH)
"""That g and f are rational polynomials in x with real roots, and one is 0 or the roots alternate weakly, f's last."""
leads = opaque("leads", (FORMULA, FORMULA, FORMULA, RATIONAL, TRUTH), TRUTH)
"""Of x, g, f, a bound on the degree of f, and a condition under which it has no positive root: that g interlaces f,
that f leads positively, and that g does so or is 0."""


def next_roots(pair: Sequence[Term], negative: bool, weights: Sequence[Term], bound: Term, r: Term, s: Term) -> Sequent:
    """Liu and Wang (2007), for F = (a x + b) f + u (c f' + e g) + h x (d f - x f'). u is x if `negative`, and else -1.

    If g interlaces f and both lead positively, g / f is c + sum of r / (x - root) with c, r >= 0, and so is f' / f.
    Then F / f maps the upper half-plane into its closure and is positive far to the right, so that f interlaces F.
    """
    (x, g, f, d), (a, b, c, e, h), side = pair, weights, TRUE if negative else FALSE
    require(max(each.sort for each in (d, b, r, s)) <= RATIONAL, "a weight is no number")
    slope, u = derivative(x, f), x if negative else -ONE
    new = (a * x + b) * f + u * (c * slope + e * g) + h * x * (d * f - x * slope)
    start = both(is_zero(g), less(0, f), nonnegative(d)) if f.sort <= RATIONAL else FALSE
    positive = either(less(0, a + b), both(less(0, c), less(0, h), less(0, d)))
    grows = both(nonnegative(b), positive) if negative else both(less(0, a), is_zero(h))
    bounded = either(at_most(floor(d) + 1, bound), both(is_zero(a), is_zero(e), at_most(-floor(-d), bound)))
    hypotheses = [either(leads(x, g, f, d, side), start), *map(nonnegative, (a, c, e, h)), grows, bounded]
    return hypotheses, both(leads(x, f, new, bound, side), interlaces(x, r * f, s * new))
