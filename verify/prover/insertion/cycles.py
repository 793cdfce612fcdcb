"""Gathers the insertions into a permutation by the cycle that they lengthen.

A cycle of length d has d slots. If the weight reads only the lengths of the cycles, all of these give one term. So the
sum over the slots is that over the least elements v of the cycles, of d(v) times the weight with d(v) one greater.
"""

from collections.abc import Callable
from dataclasses import replace

from verify.kernel.conditions import equal, indicator
from verify.kernel.families import around
from verify.kernel.terms import ONE, Atom, Sort, Term, subterms
from verify.prover.insertion.leibniz import settled
from verify.prover.insertion.pieces import sums_by_range
from verify.prover.insertion.runs import OBJECT, Run, with_atoms
from verify.prover.power_series.equations import Equation, combined, unchanged
from verify.prover.tactics import range_laws
from verify.prover.tactics.context import Context


def _lengths(body: Term) -> list[Atom]:
    sums = (atom for atom in subterms(body) if atom.operation == "sum" and atom.sort is Sort.INTEGER)
    return [atom for atom in sums if any(inner.operation == "around" for inner in subterms(atom))]


def reads_lengths(weight: Term) -> bool:
    """Whether a weight sums something of the length of each cycle, and does not merely count the cycles."""
    return any(not atom.variables <= weight.variables for atom in _lengths(weight))


def by_cycles(context: Context, weight: Term, slots: Term) -> Equation:
    """The weight is a multiple of one product over the elements."""
    products = [atom for atom in weight.atoms if atom.operation == "product"]
    if len(products) != 1 or not _lengths(products[0]):
        return unchanged(slots)
    (each_slot,), labels = sums_by_range(context, slots, lambda _: True), products[0]
    u = context.fresh("u", slots, each_slot.index)

    def lengthened(v: Term) -> Term:
        lengths = {length: length + indicator(equal(u, v)) for length in _lengths(labels.at(u))}
        return with_atoms(weight, {labels: labels.remade([u, with_atoms(labels.at(u), lengths), *labels.parts[2:]])})

    step = gathered(context, each_slot, lengthened)
    return combined(context, slots, slots - step.left + step.right, step.times())


def gathered(context: Context, elements: Run, of_cycle: Callable[[Term], Term]) -> Equation:
    """A sum over the elements as one over the cycles, given the term in terms of the least element of its cycle."""
    v = context.fresh("v", elements.term, elements.index)
    body = indicator(equal(around(OBJECT, elements.index, ONE), v)) * of_cycle(v)
    cycles = replace(elements, index=v, body=body)
    spread = settled(context.assuming(elements.scope), elements.body - cycles.term)
    first = elements.termwise(context, Equation(elements.body, cycles.term, spread))
    pattern = replace(cycles, body=around(OBJECT, v, ONE)).term.atoms[0]
    swapped = range_laws.exchange(pattern, elements.index, v, pattern, body)
    whole = replace(cycles, body=replace(elements, body=body).term).term
    return combined(context, first.left, whole, first.times(), (1, first.right - whole, swapped))
