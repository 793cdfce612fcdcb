"""Writes the weight of a word as a combination of products of powers, whose bases can be divided by.

The weight x^descents on the words with two entries or more is x^descents (1 - z^(length - 1)), at z = 0.
"""

from collections.abc import Callable
from itertools import chain

from verify.kernel.arithmetic import floor, power
from verify.kernel.conditions import FALSE, TRUE, as_condition, at_most, equal, indicator
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, subterms
from verify.prover.insertion.runs import free_atoms, with_atoms
from verify.prover.tactics.algebra import HALF


def _as_power(test: Condition, length: Term, new_letter: Callable[[Term], Atom]) -> Term | None:
    """The test as 1 or 0. That c = 0 is a letter of the value 0 to the power c, if no insertion lessens c."""
    for count in (length - 1, *(atom for atom in test.parts[0].atoms if atom.operation == "sum")):
        if test in (equal(count, 0), at_most(1, count)):
            none = power(new_letter(ZERO), count)
            return none if test.operation == "zero" else 1 - none
    for residue in (0, 1):
        if test is equal(length - 2 * floor(length * HALF), residue):
            return HALF * (1 + power(-ONE, length + residue))
    return None


def in_units(weight: Term, length: Term, new_letter: Callable[[Term], Atom]) -> Term:
    """With powers of units in the place of filters, and of powers whose base may be 0."""
    for atom in free_atoms(weight):
        if atom.operation == "power" and not atom.is_unit and atom.parts[1].variables:
            unit = power(new_letter(atom.parts[0]), atom.parts[1])
            return in_units(with_atoms(weight, {atom: unit}), length, new_letter)
    filters = [as_condition(atom.parts[0]) for atom in weight.atoms if atom.operation == "if"]
    tests = [atom for atom in free_atoms(weight) if atom.operation in ("zero", "nonnegative")]
    tests = [test for test in tests if test.depth or test in subterms(*filters)]
    found = ((test, value) for test in tests if (value := _as_power(test, length, new_letter)) is not None)
    at_ends = ((test, HALF * (1 - power(-ONE, indicator(test)))) for test in filters if not test.depth)
    if (first := next(chain(found, at_ends), None)) is None:
        return weight
    test, value = first
    yes, no = (in_units(with_atoms(weight, {test: truth}), length, new_letter) for truth in (TRUE, FALSE))
    return no + (yes - no) * value
