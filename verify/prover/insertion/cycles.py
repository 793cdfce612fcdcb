"""Gathers the insertions into a permutation by the cycle that they lengthen.

A cycle of length d has d slots. If the weight reads only the lengths of the cycles, all of these give one term. So the
sum over the slots is that over the least elements v of the cycles, of d(v) times the weight with d(v) one greater.
"""

from dataclasses import replace

from verify.kernel.conditions import equal, indicator
from verify.kernel.families import around
from verify.kernel.terms import ONE, Atom, Sort, Term, subterms
from verify.prover.insertion.leibniz import settled
from verify.prover.insertion.pieces import sums_by_range
from verify.prover.insertion.runs import OBJECT, with_atoms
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
    if len(products) != 1 or not _lengths(weight):
        return unchanged(slots)
    (each_slot,), labels = sums_by_range(context, slots, lambda _: True), products[0]
    v, u = (context.fresh(name, slots, each_slot.index) for name in "vu")
    longer = with_atoms(labels.at(u), {length: length + indicator(equal(u, v)) for length in _lengths(labels.at(u))})
    lengthened = with_atoms(weight, {labels: labels.remade([u, longer, *labels.parts[2:]])})
    body = indicator(equal(around(OBJECT, each_slot.index, ONE), v)) * lengthened
    each_cycle = replace(each_slot, index=v, body=body)
    spread = settled(context.assuming(each_slot.scope), each_slot.body - each_cycle.term)
    first = each_slot.termwise(context, Equation(each_slot.body, each_cycle.term, spread))
    pattern = replace(each_cycle, body=around(OBJECT, v, ONE)).term.atoms[0]
    swapped = range_laws.exchange(pattern, each_slot.index, v, pattern, body)
    gathered = replace(each_cycle, body=replace(each_slot, body=body).term).term
    return combined(context, slots, slots - first.left + gathered, first.times(), (1, first.right - gathered, swapped))
