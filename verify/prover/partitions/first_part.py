"""A test on the first part of a partition, as one on all its parts.

The parts never rise. So the first is at most m just if all are, and it is m just if all are at most m but not all at
most m - 1.
"""

from verify.kernel.conditions import at_most, both, choice, conjuncts, entry, equal, for_all, implies
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, total
from verify.prover.insertion.runs import OBJECT
from verify.prover.partitions.rules import LENGTH, PLACE, Rules, equivalent, follows, universals
from verify.prover.power_series.equations import Equation, put, unchanged
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context

FIRST = choice(at_most(1, LENGTH), entry(OBJECT, ONE), ZERO).atoms[0]


def _all_at_most(bound: Term) -> Atom:
    return for_all(PLACE, implies(at_most(1, PLACE, LENGTH), at_most(entry(OBJECT, PLACE), bound)))


def _first_is_greatest(context: Context, rules: Rules) -> Theorem:
    """At PLACE."""
    own = rules.up_to(LENGTH)
    here = context.assuming(own, at_most(1, PLACE, LENGTH))
    induction = Induction.start(here, at_most(entry(OBJECT, PLACE), entry(OBJECT, ONE)), [PLACE], PLACE)
    lemmas = induction.at({PLACE: PLACE - 1}), infer.specialize(own, [PLACE - 1])
    return induction.finish(induction.context.conclude(induction.goal, *lemmas))


def _as_bounds(context: Context, atom: Atom, rules: Rules) -> Equation:
    for test in (each for each in conjuncts(atom.parts[0]) if each.operation in ("zero", "nonnegative")):
        slope, rest = linear_in(test.parts[0], FIRST) or (ZERO, ZERO)
        if slope != -ONE and (slope != ONE or test.operation != "zero"):
            continue
        bounds = [(-rest * slope - j, 1 - 2 * j) for j in range(1 + (test.operation == "zero"))]
        if OBJECT in rest.variables or not context.entails(at_most(0, bounds[-1][0])):
            continue
        others, own = [each for each in conjuncts(atom.parts[0]) if each is not test], rules.up_to(LENGTH)
        value = total(sign * choice(both(*others, _all_at_most(m)), atom.parts[1], ZERO) for m, sign in bounds)
        lemmas, greatest = [equivalent(context, universals(atom), own)], _first_is_greatest(context, rules)
        for m, _ in bounds:
            lemmas.append(follows(context, _all_at_most(m), [own, at_most(FIRST, m)], greatest))
            lemmas.append(infer.specialize(_all_at_most(m), [ONE]))
        return Equation(atom, value, context.conclude(equal(atom, value), *lemmas))
    return unchanged(atom)


def without_first_part(context: Context, weight: Term, rules: Rules) -> Equation:
    filters = (atom for atom in weight.atoms if atom.operation == "if" and atom.parts[2] == ZERO and universals(atom))
    return put(context, weight, [_as_bounds(context, atom, rules) for atom in filters])
