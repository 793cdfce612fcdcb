"""The insertions into a list partition, from those into one list.

An insertion into the list of s changes only the factor at s in the product over the lists. So the sum over the slots of
that list is the product of the other labels, times D of its own.
"""

from collections.abc import Callable
from dataclasses import replace

from verify.kernel import families
from verify.kernel.conditions import choice, entry, equal, less
from verify.kernel.terms import ONE, ZERO, Term, subterms, variable
from verify.prover.insertion import pieces
from verify.prover.insertion.runs import OBJECT, Run, with_atoms
from verify.prover.insertion.weights import SITE
from verify.prover.power_series.equations import Equation, chosen, combined, put
from verify.prover.tactics.context import Context

NAME = "list_partitions"
SLOT = variable("t.slot")
LENGTH = entry(OBJECT, families.cell(ZERO, SITE))


def reads_entries(weight: Term) -> bool:
    """Whether a weight reads more of some list than its length."""
    return any(atom.operation == "cell" and atom.parts[0] != ZERO for atom in subterms(weight))


def by_lists(over_slots: Callable[[Context], Equation], context: Context, slots: Term) -> Equation:
    """For the sum over the insertions into a list partition, given that over the slots of the list of SITE."""
    (lists,) = pieces.sums_by_range(context, slots, lambda _: True)
    lists = replace(lists, index=SITE, body=lists.at(SITE))
    inside = context.assuming(lists.scope)
    here = inside.assuming(less(0, LENGTH))
    (places,) = pieces.sums_by_range(here, chosen(here, lists.body).right, lambda _: True)
    places = replace(places, index=SLOT, body=places.at(SLOT))
    (whole,) = (atom for atom in places.body.atoms if atom.operation == "product")
    there = here.assuming(places.scope)
    run = Run.of(there, whole)
    cuts = run.cut(SITE - 1), run.between(SITE, run.high).cut(SITE)
    earlier, later = (
        pieces.simplified(there, run.between(*ends).term) for ends in ((ONE, SITE - 1), (SITE + 1, run.high))
    )
    own = chosen(there, run.at(SITE))
    others = earlier.right * later.right
    links = [cuts[0].times(), cuts[1].times(earlier.left), own.times(earlier.left * later.left)]
    links += [earlier.times(own.right * later.left), later.times(own.right * earlier.right)]
    each = put(there, places.body, [combined(there, whole, others * own.right, *links)])
    front, derived = with_atoms(places.body, {whole: others}), over_slots(here)
    summed = combined(
        here, places.term, front * derived.right, places.termwise(here, each).times(), derived.times(front)
    )
    value = choice(less(0, LENGTH), summed.right, ZERO)
    step = lists.termwise(
        context, Equation(lists.body, value, inside.conclude(equal(lists.body, value), summed.theorem))
    )
    return combined(context, slots, slots - step.left + step.right, step.times())
