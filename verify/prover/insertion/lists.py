"""The labelling of list partitions by what `neighbours` finds for one list.

An insertion into the list of s changes only the factor at s in the product over the lists. So the sum over the slots of
that list is the product of the other labels, times D of its own.
"""

from collections.abc import Callable
from dataclasses import replace

from verify.kernel import families, insertion
from verify.kernel.conditions import choice, entry, equal, indicator, less, sequence
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, substitute, total
from verify.prover.insertion import pieces
from verify.prover.insertion.neighbours import SLOT, Labels, Word
from verify.prover.insertion.runs import OBJECT, SIZE, Run, with_atoms
from verify.prover.insertion.weights import SITE
from verify.prover.power_series.equations import Equation, chosen, combined, put
from verify.prover.tactics.context import Context

NAME = "list_partitions"
LENGTH = entry(OBJECT, families.cell(ZERO, SITE))


def on(term: Term, *entries: int) -> Term:
    """The term for a partition with just one list."""
    i = families.i
    row = total(indicator(equal(families.coordinate("column", i), at)) * a for at, a in enumerate(entries, 1))
    table = sequence(i, choice(equal(families.coordinate("row", i), 0), number(len(entries)), row))
    return substitute(term, {OBJECT: table, SITE: ONE, SIZE: number(len(entries))})


def within_lists(context: Context, factor: Term, new_letter: Callable[[Term], Atom]) -> Labels:
    """For the factor of the list of SITE."""
    given = {**families.values(NAME, OBJECT, SIZE), insertion.s: SITE, insertion.t: SLOT}
    grown = substitute(sequence(families.i, insertion.GROWTHS[NAME][0][0].entry), given)
    word = Word(LENGTH, lambda j: entry(OBJECT, families.cell(SITE, j)), on, {OBJECT: grown, SIZE: SIZE + 1})
    filled = context.assuming(less(0, LENGTH))
    return Labels.of(filled, word, pieces.repeated(filled, factor, pieces.deciding).right, new_letter)


def by_lists(labels: Labels, context: Context, slots: Term) -> Equation:
    """For the sum over the insertions into a list partition."""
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
    front, derived = with_atoms(places.body, {whole: others}), labels.over_slots(here)
    summed = combined(
        here, places.term, front * derived.right, places.termwise(here, each).times(), derived.times(front)
    )
    value = choice(less(0, LENGTH), summed.right, ZERO)
    step = lists.termwise(
        context, Equation(lists.body, value, inside.conclude(equal(lists.body, value), summed.theorem))
    )
    return combined(context, slots, slots - step.left + step.right, step.times())
