"""Fixed points and partners are cycles of length 1 and 2, so a weight that reads both can be written in the lengths.

The count of those i with p[p[i]] = i is that of the elements whose cycle has at most two. Gathered by cycles, it is the
sum of the lengths that are at most 2.

The kernel knows cycles only by how they grow, so this is shown by induction on the insertions. Putting n + 1 after s
lengthens the cycle of s. If that had the length 1, then s was its only element, or else two would count towards it.
"""

from verify.kernel.conditions import (
    as_condition,
    at_most,
    both,
    choice,
    entry,
    equal,
    for_all,
    implies,
    indicator,
    is_zero,
    negation,
)
from verify.kernel.families import around
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, number, subterms
from verify.prover.insertion import pieces
from verify.prover.insertion.cycles import gathered, reads_lengths
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.invariants import Invariant
from verify.prover.insertion.labelling import SITES
from verify.prover.insertion.leibniz import settled
from verify.prover.insertion.membership import lemmas_for
from verify.prover.insertion.runs import OBJECT, SIZE, Run, free_atoms, replaced, with_atoms
from verify.prover.insertion.weights import SITE
from verify.prover.power_series.equations import Equation, combined
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.context import Context

CYCLES = SITES["permutations"]


def _leader(element: Term) -> Term:
    return around(OBJECT, element, ONE)


def _facts(i: Term) -> Condition:
    """What holds of each element."""
    image, length = entry(OBJECT, i), CYCLES.count_at(_leader(i))
    returns, lesser = equal(entry(OBJECT, image), i), choice(at_most(i, image), i, image)
    short = equal(equal(image, i), at_most(length, 1)), equal(returns, at_most(length, 2))
    return both(
        equal(_leader(image), _leader(i)), at_most(1, length), *short, implies(returns, equal(_leader(i), lesser))
    )


_EVERYWHERE = for_all(SITE, implies(at_most(1, SITE, SIZE), _facts(SITE)))


class _Agreement(Invariant):
    def not_broken(self, context: Context, broken: Atom) -> Theorem:
        universal, given = as_condition(broken.parts[0]), context.assuming(_EVERYWHERE)
        goal, slots = as_condition(universal.at(SITE)), [each for each in integers_of(broken) if each is not SIZE]
        elements = [SITE, entry(OBJECT, SITE), *slots, *(entry(OBJECT, slot) for slot in slots)]

        def case(here: Context) -> Theorem:
            step = pieces.simplified(here, indicator(goal))
            lemmas = [infer.specialize(_EVERYWHERE, [each]) for each in elements]
            lemmas += lemmas_for(context, both(is_zero(step.right), *map(_facts, elements)))
            return here.conclude(goal, step.theorem, *lemmas)

        places = at_most(1, SITE, SIZE), equal(SITE, SIZE + 1)
        each = given.conclude(goal, *(case(given.assuming(place)) for place in places))
        return context.conclude(is_zero(broken), infer.generalize(SITE, each, ()))


def _agrees(context: Context) -> Theorem:
    """For OBJECT."""
    sums = Distribution("permutations", indicator(negation(_EVERYWHERE)), ())
    invariant, here = _Agreement(sums, CYCLES.way), sums.inside(sums.setting(context, 0))
    with context.search.assured():
        return here.conclude(_EVERYWHERE, invariant.from_on(context, 0).theorem, invariant.for_object(here))


def _by_lengths(context: Context, run: Run) -> Equation | None:
    """For a sum or a product over the elements, whose terms depend only on how p moves each in one step or two."""
    k, image = run.index, entry(OBJECT, run.index)

    def on(first: Term, second: Term) -> Term:
        return with_atoms(run.body, {image: first, entry(OBJECT, image): second})

    fixed, lower, upper, other = on(k, k), on(k + 1, k), on(k - 1, k), on(k + 1, k + 2)
    if any(each.variables & {k, OBJECT} for each in (fixed, lower, upper, other)) or other != on(k - 1, k - 2):
        return None

    neutral = number(int(run.multiply))
    if not (at_leaders := upper == other == neutral) and run.multiply:
        return None

    def of_cycle(v: Term, pair: Term, longer: Term) -> Term:
        value = choice(equal(CYCLES.count_at(v), 1), fixed, choice(equal(CYCLES.count_at(v), 2), pair, longer))
        return choice(equal(_leader(v), v), value, neutral)

    inside, length = context.assuming(run.scope), CYCLES.count_at(k)
    general = context.search.once("short cycles", lambda: _agrees(context))
    shared = Run(k, of_cycle(_leader(k), upper, other), ONE, SIZE)
    own = choice(both(equal(_leader(k), k), equal(length, 2)), lower - upper, ZERO)
    body = of_cycle(k, lower, other) if at_leaders else shared.body + own
    lemmas = general, infer.specialize(_EVERYWHERE, [k]), *lemmas_for(inside, both(_facts(k), is_zero(body)))
    first = run.termwise(context, Equation(run.body, body, inside.conclude(equal(run.body, body), *lemmas)))
    if at_leaders:
        return first
    second = gathered(context, shared, lambda v: of_cycle(v, upper, other))
    old, new = length * of_cycle(k, upper, other) + own, of_cycle(k, lower + upper, length * other)
    third = Run(k, old, ONE, SIZE).termwise(context, Equation(old, new, settled(inside, old - new)))
    return combined(context, run.term, third.right, first.times(), second.times(), third.times())


def as_short_cycles(context: Context, weight: Term) -> Equation:
    """The context has the membership of OBJECT."""
    atoms = (atom for atom in free_atoms(weight) if atom.operation in pieces.RANGED and atom.parts[2:] == (ONE, SIZE))
    runs = (Run.of(context, atom) for atom in atoms) if reads_lengths(weight) else ()
    steps = (_by_lengths(context, run) for run in runs if entry(OBJECT, run.index) in subterms(run.body))
    return replaced(context, weight, list(filter(None, steps)))
