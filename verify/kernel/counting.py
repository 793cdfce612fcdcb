"""The rules that compare sums over the positions of one object.

The descents and the ascents of p add up to n - 1 because, at each position from 1 to n - 1, exactly one of the two
conditions holds. That is `pointwise`, with the weights 1, 1 and -1 on the two counts and on a sum of 1s.
"""

from collections.abc import Sequence

from verify.kernel.arithmetic import ends, power, product_over, sum_over
from verify.kernel.conditions import at_most, both, choice, entry, equal, for_all, implies, is_zero, nonnegative
from verify.kernel.conditions import nonzero
from verify.kernel.families import membership, over
from verify.kernel.laws import apart
from verify.kernel.logic import Sequent, Theory, rule
from verify.kernel.terms import ONE, ZERO, Atom, Function, Term, product, substitute, total


@rule
def pointwise(index: Atom, sums: Sequence[tuple[Term, Term, Term, Term]], exact: bool) -> Sequent:
    """Sums (weight, body, low, high) add up to 0, or to at least 0, if their terms do at each integer."""
    apart(index, *(term for weight, _, low, high in sums for term in (weight, low, high)))
    relation = is_zero if exact else nonnegative
    here = total(weight * choice(at_most(low, index, high), body, ZERO) for weight, body, low, high in sums)
    whole = total(weight * sum_over(index, body, low, high) for weight, body, low, high in sums)
    return [for_all(index, relation(here))], relation(whole)


@rule
def permute(index: Atom, body: Term, permutation: Term, size: Term) -> Sequent:
    """A sum over 1..size may be taken in the order of a permutation."""
    apart(index, permutation, size)
    moved = substitute(body, {index: entry(permutation, index)})
    sums = (sum_over(index, each, ONE, size) for each in (body, moved))
    return [membership("permutations", permutation, size)], equal(*sums)


@rule
def bijection(index: Atom, body: Term, sides: Sequence[tuple[str, Sequence[Term], Term]]) -> Sequent:
    """Each side is a family, its parameters, and a map to the other. Inverse maps carry a sum to the first family."""
    (source, sizes, image), (target, others, _) = sides
    apart(index, *sizes, *others)
    hypotheses = []
    for (start, given, there), (end, wanted, back) in (sides, sides[::-1]):
        returns = both(membership(end, there, *wanted), equal(substitute(back, {index: there}), index))
        hypotheses.append(for_all(index, implies(membership(start, index, *given), returns)))
    carried = over(source, index, substitute(body, {index: image}), *sizes)
    return hypotheses, equal(over(target, index, body, *others), carried)


@rule
def ended(theory: Theory, function: Function, arguments: Sequence[Term]) -> Sequent:
    """The converse of `terminates`: a call that ends had all that it needed."""
    return [ends(function, *arguments)], (f := theory.definitions[function]).at(f.needs, arguments)


@rule
def exponents(index: Atom, powers: Sequence[tuple[Term, Term]], low: Term, high: Term) -> Sequent:
    """In a product of powers (base, exponent) of nonzero bases, the exponents add up."""
    apart(index, *(base for base, _ in powers))
    factor = product(power(base, exponent) for base, exponent in powers)
    whole = product(power(base, sum_over(index, exponent, low, high)) for base, exponent in powers)
    return [nonzero(base) for base, _ in powers], equal(product_over(index, factor, low, high), whole)
