"""A count by an inequality that leaves its statistic only a few values, or bars only a few.

No permutation of n has more than n - 1 descents. So those with at least n - 2 are those with n - 2 and those with
n - 1, which are two entries of a triangle. Those with fewer are all the others.
"""

from verify.kernel.conditions import FALSE, TRUE, at_most, conjuncts, equal
from verify.kernel.terms import Atom, Sort, Term, total
from verify.prover.generating.bounds import bounded, ceiling, plainly
from verify.prover.generating.sifting import each_member
from verify.prover.power_series.equations import Equation, put, unchanged
from verify.prover.tactics.algebra import replacing
from verify.prover.tactics.context import SHORT, Context


def _most(context: Context, gap: Term, member: Atom) -> int | None:
    """A small number that the gap does not exceed. The ceiling may be too high, as it is for peaks."""
    if (top := ceiling(gap, member)) is None:
        return None
    if top.whole is not None:
        return top.whole if top.whole < SHORT else None
    if plainly(context, at_most(gap, SHORT - 1), member) is None:
        return None
    return next(most for most in range(-1, SHORT) if plainly(context, at_most(gap, most), member))


def _by_values(context: Context, atom: Atom, member: Atom, choice: Atom, test: Atom) -> Equation | None:
    gap, sign, beyond = test.parts[0], 1, FALSE
    if (most := _most(context, gap, member)) is None:
        gap, sign, beyond = -gap - 1, -1, TRUE
        if (most := _most(context, gap, member)) is None:
            return None
    never = replacing(choice, {test: FALSE})
    cases = (replacing(choice, {test: equal(gap, value)}) - never for value in range(most + 1))
    split = replacing(choice, {test: beyond}) + sign * total(cases)

    def each(here: Context) -> Equation:
        same = here.conclude(equal(choice, split), bounded(here, at_most(gap, most), atom, member))
        return put(here, atom.at(member), [Equation(choice, split, same)])

    return each_member(context, atom, member, each)


def _as_equations(context: Context, atom: Atom) -> Equation:
    if atom.operation != "over" or len(atom.variables) != 1 or not atom.parts[2].variables:
        return unchanged(atom)
    member = context.fresh("p", atom, sort=Sort.SEQUENCE)
    for choice in (each for each in atom.at(member).atoms if each.operation == "if"):
        for test in (each for each in conjuncts(choice.parts[0]) if each.operation == "nonnegative"):
            moves = member in test.variables and not atom.variables.isdisjoint(test.parts[0].atoms)
            if (
                moves
                and test.parts[0].sort is Sort.INTEGER
                and (step := _by_values(context, atom, member, choice, test))
            ):
                return step
    return unchanged(atom)


def near_extremes(context: Context, term: Term) -> Equation:
    """With counts by equations for those whose inequality moves with the size."""
    return put(context, term, [_as_equations(context, atom) for atom in term.atoms])
