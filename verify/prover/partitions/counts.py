"""Writes a sum over the partitions of n as a coefficient of q^n.

A weight that depends on the number of parts is taken for each number k apart. So the partitions into at most m parts
give the sum over k in 0..m of the coefficient in q^k / (q; q)_k.
"""

from functools import partial

from verify.kernel.arithmetic import inverse, power, sum_over
from verify.kernel.calculus import coefficient, holds
from verify.kernel.conditions import FALSE, TRUE, at_most, conjuncts, equal, indicator, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, number, substitute, subterms, total
from verify.prover.generating.sifting import nothing, one_term
from verify.prover.insertion.runs import OBJECT, replaced, with_atoms
from verify.prover.partitions.closed_forms import as_coefficient
from verify.prover.partitions.first_part import FIRST, without_first_part
from verify.prover.partitions.last_part import BOUND, PARTS, Partitions, about_size, compositions
from verify.prover.partitions.products import Endless
from verify.prover.partitions.rules import LENGTH, Rules, equivalent, universals
from verify.prover.partitions.tails import seem_equal
from verify.prover.power_series.equations import Equation, chained, chosen, combined, inside, proved, put
from verify.prover.power_series.sums import each_term
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.edges import LARGEST_MODULUS

MOST_LISTED = 12
NO_SERIES = "partitions are counted only by their number of parts, with a least gap, or with tests on each part"


def rules_of(context: Context, atom: Atom) -> Rules | None:
    if atom.operation != "over" or atom.label != "compositions" or not atom.parts[2].variables:
        return None
    tests = universals(weight := atom.at(OBJECT))
    if not tests or any(with_atoms(weight, {each: FALSE}) != ZERO for each in tests):
        return None
    return Rules.read(context, tests)


def _filter_apart(context: Context, weight: Term, rules: Rules, test: Condition) -> Equation:
    """To what the filter lets through, times whether the test holds."""
    tests, own = universals(weight), rules.up_to(LENGTH)
    lemmas = equivalent(context, tests, own), infer.specialize(own, [LENGTH])
    right = with_atoms(weight, dict.fromkeys(tests, TRUE)) * indicator(test)

    def case(here: Context) -> Theorem:
        if here.entails(test):
            plain = replaced(here, weight, [Equation(a, TRUE, here.conclude(a, *lemmas)) for a in tests])
        else:
            filters = (atom for atom in weight.atoms if universals(atom))
            plain = put(here, weight, [Equation(a, ZERO, here.conclude(equal(a, 0), *lemmas)) for a in filters])
        taken = number(int(here.entails(test)))
        value = Equation(indicator(test), taken, here.conclude(equal(indicator(test), taken)))
        return chained(here, plain, put(here, right, [value]).reversed).theorem

    return Equation(weight, right, context.cases(test, case, case))


def _lengths(factor: Term, k: Atom, size: Term) -> tuple[Term, Term]:
    """The numbers of parts for which the factor may be other than 0."""
    filters = (atom.parts[0] for atom in factor.atoms if atom.operation == "if" and atom.parts[2] == ZERO)
    for test in (part for each in filters for part in conjuncts(each) if part.operation in ("zero", "nonnegative")):
        slope, rest = linear_in(test.parts[0], k) or (ZERO, ZERO)
        if slope == -ONE or (slope == ONE and test.operation == "zero"):
            return -rest * slope if test.operation == "zero" else ZERO, -rest * slope
    return ZERO, size


def _by_length(context: Context, kind: Partitions, q: Atom, size: Term, factor: Term, k: Atom) -> Equation:
    """For the sum of the factor, at the number of parts, times whether they follow the rules."""
    ends, values = _lengths(factor, k, size), {BOUND: kind.rules.least, PARTS: k}
    own, test = substitute(kind.sums.weight, values), substitute(kind.sums.weight, values | {PARTS: LENGTH})
    whole, weight = sum_over(k, factor * own, *ends), substitute(factor, {k: LENGTH}) * test

    def spread(here: Context, _: Term) -> Equation:
        # The last end is a variable at first, since a short sum would be written out.
        last, lemmas = here.fresh("last", whole, weight, k), about_size(here)
        within, at = at_most(ends[0], LENGTH, last), {last: ends[1]}
        within_range, outside = (here.assuming(substitute(each, at)) for each in (within, negation(within)))
        cases = [one_term(here.assuming(within), k, factor * own, (ends[0], last), LENGTH).at(within_range, at).theorem]
        if not outside.entails(FALSE, lemmas):
            none = nothing(here.assuming(negation(within)), k, factor * own, ends[0], last).at(outside, at)
            cases += [none.theorem, chosen(outside, weight).theorem]
        return Equation(weight, whole, here.conclude(equal(weight, whole), *cases, *lemmas))

    def counted(here: Context, parts: Term) -> Equation:
        step, plain = as_coefficient(here, kind, q, size, parts, size), chosen(here, substitute(factor, {k: parts}))
        return combined(
            here, plain.left * step.left, plain.right * step.right, step.times(plain.left), plain.times(step.right)
        )

    first = compositions(weight).termwise(context, spread, size)
    if (last := (ends[1] - ends[0]).whole) is not None:
        if last > MOST_LISTED:
            raise GaveUp("the numbers of parts are too many to be taken one at a time")
        steps = [counted(context, ends[0] + j) for j in range(last + 1)]
        return combined(
            context, first.left, total(each.right for each in steps), first.times(), *(each.times() for each in steps)
        )
    each = each_term(context, "sum", k, ends, partial(counted, parts=k))
    outer, inner = sum_over(k, own, *ends).atoms[0], compositions(own).at(size).atoms[0]
    exchanged = Equation(first.right, each.left, range_laws.exchange(outer, k, OBJECT, inner, factor * own))
    return chained(context, first, exchanged, each)


def _top_for(context: Context, kind: Partitions, q: Atom, size: Term, endless: Endless) -> Term | None:
    """The part up to which the product for these partitions seems to be the first size + 1 factors of the given one."""
    n, values = context.fresh("n.top", size, endless.steps), {BOUND: kind.rules.least}
    for top in (slope * n + rest for slope in range(1, LARGEST_MODULUS + 1) for rest in range(2 * slope + 3)):
        if seem_equal(context, n, substitute(kind.product(q, top), values), endless.value(n + 1)):
            return substitute(top, {n: size})
    return None


def _as_endless(context: Context, kind: Partitions, q: Atom, size: Term, endless: Endless, top: Term) -> Equation:
    same = proved(context, substitute(kind.product(q, top), {BOUND: kind.rules.least}), endless.value(size + 1))
    taken = inside(context, partial(coefficient, q, size), same)
    return chained(
        context, as_coefficient(context, kind, q, size, ZERO, top), taken, endless.coefficient(context, q, size)
    )


def of_partitions(context: Context, atom: Atom, q: Atom, ends: Endless | Term | None) -> Equation | None:
    """With no bound on the parts, the series is the infinite product, or ends at a part that is at least the size."""
    if (rules := rules_of(context, atom)) is None:
        return None
    weight, size, k = atom.at(OBJECT), atom.parts[2], context.fresh("k", atom)
    if FIRST in subterms(weight):
        bounded = compositions(weight).termwise(context, partial(without_first_part, rules=rules), size)
        if not bounded.is_trivial:
            steps = (of_partitions(context, each, q, ends) for each in bounded.right.atoms)
            return chained(context, bounded, put(context, bounded.right, filter(None, steps)))
    factor = with_atoms(weight, dict.fromkeys(universals(weight), TRUE) | {LENGTH.atoms[0]: k})
    marker = substitute(factor, {k: k + 1}) * inverse(factor) if all(a.is_unit for a in factor.atoms) else k
    kind, plain_gap = Partitions(rules, marker, False), rules.gap.whole in (0, 1)
    has_product = plain_gap and not marker.variables and not holds(marker, q)
    top = rules.greatest
    if top is None and has_product:
        top = _top_for(context, kind, q, size, ends) if isinstance(ends, Endless) else ends
    if top is None or not has_product:
        kind = Partitions(rules, ONE, True)
    if OBJECT in factor.variables or (kind.counted and not (rules.test is TRUE and (plain_gap or top is None))):
        raise GaveUp(NO_SERIES)
    test = substitute(kind.passes(LENGTH), {BOUND: rules.least, PARTS: LENGTH}).atoms[0]
    first = compositions(weight).termwise(context, partial(_filter_apart, rules=rules, test=test), size)
    if top is None or kind.counted:
        return chained(context, first, _by_length(context, kind, q, size, factor, k))
    if isinstance(ends, Endless) and rules.greatest is None:
        step = _as_endless(context, kind, q, size, ends, top)
    else:
        step = as_coefficient(context, kind, q, size, ZERO, top)
    front = factor * power(marker, -k)
    return combined(context, atom, front * step.right, first.times(), step.times(front))
