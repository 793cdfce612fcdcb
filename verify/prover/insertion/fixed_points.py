"""A fixed point is a cycle of length 1, so a weight that reads both can be written in the lengths alone.

The kernel knows cycles only by how they grow, so this is shown by induction on the insertions. Putting n + 1 after s
unfixes s and lengthens the cycle of s. If that was the cycle of a fixed point v, then s is v, or else both would count
towards its length.
"""

from verify.kernel.conditions import at_most, both, entry, equal, indicator, is_zero, negation
from verify.kernel.families import around, n, p, v
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, Atom, Condition, Term, substitute, subterms
from verify.prover.insertion import pieces
from verify.prover.insertion.cycles import reads_lengths
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.invariants import Invariant
from verify.prover.insertion.labelling import CYCLE_LENGTH, SITES
from verify.prover.insertion.membership import count_is_natural, lemmas_for
from verify.prover.insertion.runs import OBJECT, SIZE, Run, free_atoms, replaced
from verify.prover.insertion.weights import SITE
from verify.prover.power_series.equations import Equation
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.context import Context


def _length(site: Term) -> Term:
    return substitute(CYCLE_LENGTH, {p: OBJECT, n: SIZE, v: site})


def _is_fixed(site: Term) -> Condition:
    return equal(entry(OBJECT, site), site)


def _is_alone(site: Term) -> Condition:
    return both(equal(around(OBJECT, site, ONE), site), equal(_length(site), 1))


def _counting_two(context: Context, first: Term, second: Term) -> list[Theorem]:
    """Lemmas by which the length of the cycle of SITE is at least what the two elements add to it, in this order."""
    run = Run.of(context, _length(SITE).atoms[0])
    cuts = [
        run.between(low, run.high).cut(middle)
        for low, middle in ((ONE, first - 1), (first, first), (first + 1, second - 1), (second, second))
    ]
    parts = sorted({atom for cut in cuts for atom in cut.right.atoms if atom.operation == "sum"})
    return [*(cut.theorem for cut in cuts), *filter(None, (count_is_natural(context, atom) for atom in parts))]


class _Agreement(Invariant):
    def not_broken(self, context: Context, broken: Atom) -> Theorem:
        def case(here: Context) -> Theorem:
            step, lemmas = pieces.simplified(here, broken), []
            for slot in (each for each in integers_of(broken) if each not in (SITE, SIZE)):
                lemmas += _counting_two(here, slot, SITE) + _counting_two(here, SITE, slot)
                lemmas.append(infer.replace(SITE, around(OBJECT, SITE, ONE), SITE, slot))
            return here.conclude(is_zero(broken), step.theorem, *lemmas, *lemmas_for(here, is_zero(step.right)))

        return context.cases(at_most(1, SITE, SIZE), case, lambda no: no.cases(equal(SITE, SIZE + 1), case, case))


def _agrees(context: Context) -> Theorem:
    """For OBJECT and SITE."""
    same = equal(_is_fixed(SITE), _is_alone(SITE))
    sums = Distribution("permutations", indicator(both(at_most(1, SITE, SIZE), negation(same))), ())
    invariant = _Agreement(sums, SITES[sums.name].way)
    here = sums.inside(sums.setting(context, 0)).assuming(at_most(1, SITE, SIZE))
    return here.conclude(same, invariant.from_on(context, 0).theorem, invariant.for_object(here))


def as_short_cycles(context: Context, weight: Term) -> Equation:
    """The context has the membership of OBJECT."""
    steps = []
    for atom in free_atoms(weight) if reads_lengths(weight) else ():
        if atom.operation in pieces.RANGED and _is_fixed((run := Run.of(context, atom)).index) in subterms(run.body):
            here, k = context.assuming(run.scope), run.index
            general = context.search.once("fixed points are cycles", lambda: _agrees(context))
            same = Equation(_is_fixed(k), _is_alone(k), here.use(infer.instance(general, [(SITE, k)])))
            steps.append(run.termwise(context, replaced(here, run.body, [same])))
    return replaced(context, weight, steps)
