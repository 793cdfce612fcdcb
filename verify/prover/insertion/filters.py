"""Brings a filter on a count, or a count as a factor, back to weights that are products over the sites.

For a count c, such as that of the cycles, and a new letter u:

    c is even    is (1 + (-1)^c) / 2
    c > 1        is 1, less that c = 0, less that c = 1
    c = 2        is the coefficient of u^2 in u^c
    c itself     is the derivative of u^c at u = 1
"""

from collections.abc import Callable
from dataclasses import replace

from verify.kernel import series
from verify.kernel.arithmetic import floor, power
from verify.kernel.calculus import coefficient, derivative, holds, substituted
from verify.kernel.conditions import at_most, both, choice, conjuncts, equal, indicator
from verify.kernel.functions import HALF
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, letter, number, total
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.labelling import SITES
from verify.prover.insertion.leibniz import settled
from verify.prover.insertion.powers import by_labels
from verify.prover.insertion.runs import SIZE, with_atoms
from verify.prover.power_series.equations import Equation, chained, inside, stated
from verify.prover.tactics.context import Context

MARKER = letter("u", 2)
LARGEST_COUNT = 4


def _counts(term: Term) -> list[Atom]:
    return [atom for atom in term.atoms if atom.operation == "sum" and atom.sort is Sort.INTEGER]


def _by_values(test: Condition, where: Callable[..., Term]) -> Term | None:
    """`where` gives the weight with other conditions in the place of the test."""
    for count in _counts(test.parts[0]) if test.operation in ("zero", "nonnegative") else ():
        for j in range(LARGEST_COUNT + 1):
            few = total(where(equal(count, i)) for i in range(j + 1))
            if test in (at_most(count, j), at_most(j + 1, count)):
                return few if test is at_most(count, j) else where() - few
            if j < 2 and test is equal(count - 2 * floor(count * HALF), j):
                return HALF * where() * (1 + (1 - 2 * j) * power(-ONE, count))
    return None


def _simpler(weight: Term) -> Term | None:
    match weight:
        case Atom("if", (test, then, otherwise)) if then == ZERO:
            return otherwise - choice(test, otherwise, ZERO)
        case Atom("if", (test, then, otherwise)) if otherwise == ZERO:
            for part in conjuncts(test):
                others = [other for other in conjuncts(test) if other is not part]

                def where(*conditions: Condition, others: list[Condition] = others) -> Term:
                    return choice(both(*others, *conditions), then, ZERO)

                if part.operation == "not" and part.parts[0].atoms[0].operation in ("zero", "all"):
                    return where() - where(part.parts[0].atoms[0])
                if (found := _by_values(part, where)) is not None:
                    return found
    return None


def _with_weight(context: Context, sums: Distribution, weight: Term, size: Term) -> Equation:
    def each(here: Context, old: Term) -> Equation:
        return Equation(old, weight, settled(here, old - weight))

    return sums.termwise(sums.setting(context, 0), each).at(context, {SIZE: size})


def _at_one_value(context: Context, t: Atom, sums: Distribution, size: Term) -> Equation | None:
    match sums.weight:
        case Atom("if", (test, then, otherwise)) if otherwise == ZERO:
            for part in (part for part in conjuncts(test) if part.operation == "zero"):
                options = ((c, j) for c in _counts(part.parts[0]) for j in range(1, LARGEST_COUNT + 1))
                for count, j in ((c, j) for c, j in options if part is equal(c, j)):
                    rest = choice(both(*(other for other in conjuncts(test) if other is not part)), then, ZERO)
                    marked = replace(sums, weight=rest * power(MARKER, count)).at(size).atoms[0]
                    if (found := by_labels(context, t, marked)) is not None:
                        taken = inside(context, lambda term, j=j: coefficient(MARKER, number(j), term), found)  # type: ignore[misc]
                        return chained(context, _with_weight(context, sums, rest * indicator(part), size), taken)
    return None


def _first_moment(context: Context, t: Atom, sums: Distribution, size: Term) -> Equation | None:
    if len(counts := _counts(sums.weight)) != 1 or sums.weight != counts[0] * (
        rest := with_atoms(sums.weight, {counts[0]: ONE})
    ):
        return None
    marked, at_one = replace(sums, weight=rest * power(MARKER, counts[0])).at(size).atoms[0], (MARKER, MARKER, ONE)
    if (found := by_labels(context, t, marked)) is None:
        return None
    slope = derivative(MARKER, marked)
    value = stated(context, sums.at(size), substituted(slope, *at_one), series.homomorphism(slope, *at_one))
    return chained(context, value, inside(context, lambda term: substituted(derivative(MARKER, term), *at_one), found))


def by_filters(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """A source of generating series."""
    if (sums := Distribution.of(atom)) is None or sums.name not in SITES or holds(atom, MARKER):
        return None
    if (weight := _simpler(sums.weight)) is not None:
        return _with_weight(context, sums, weight, atom.parts[2])
    return _at_one_value(context, t, sums, atom.parts[2]) or _first_moment(context, t, sums, atom.parts[2])
