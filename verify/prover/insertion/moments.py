"""Means and higher moments of inversions, of the major index, and of their kin.

Let S(n) add up u^inversions over the permutations of n, so that S(n + 1) = (1 + u + ... + u^n) S(n). Each factor u d/du
puts the statistic before its power. So at u = 1 that equation gives the sums of the r-th powers at n + 1 by those at n.
Each is then a polynomial in n times the number of objects, which is guessed from the first values and follows by
induction. For r = 1 the polynomial is n (n - 1) / 4.
"""

from dataclasses import replace
from functools import partial

from flint import fmpq, fmpq_mat

from verify.kernel.arithmetic import power
from verify.kernel.calculus import derivative, substituted
from verify.kernel.conditions import both, equal
from verify.kernel.terms import ONE, ZERO, Atom, Sort, Term, letter, number, substitute, total
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.powers import at_size
from verify.prover.insertion.runs import SIZE, Run, with_atoms
from verify.prover.insertion.tactics import product_of
from verify.prover.power_series.equations import Equation, combined, fraction, inside, proved, stated
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import degree, linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line

FAMILIES = ("permutations", "signed_permutations", "inversion_sequences")
HIGHEST = 4
MARKER = letter("u", 2)
NO_POLYNOMIAL = "a moment is no polynomial in the size"


def _statistic(weight: Term) -> Atom | None:
    """The sum of which the weight is a power, if each of its terms may be as large as the object."""
    if len(weight.atoms) != 1 or (whole := weight.atoms[0]).operation != "sum" or whole.sort is not Sort.INTEGER:
        return None
    values = (atom.parts[1] if atom.operation == "if" else atom for atom in whole.parts[1].atoms)
    return whole if degree(weight, whole) <= HIGHEST and any(value.variables for value in values) else None


def _step(context: Context, marked: Distribution) -> tuple[int, Equation]:
    """A size from which it holds, and a relation between the sums at SIZE + 1 and at SIZE that has no quotient."""
    least, closed = product_of(context, marked)
    here, products = marked.setting(context, least), [a for a in closed.right.atoms if a.operation == "product"]
    if len(products) != 1:
        raise GaveUp(NO_POLYNOMIAL)
    run = Run.of(here, products[0])
    factor, first = run.at(SIZE + 1), with_atoms(closed.right, {products[0]: ONE})
    links = (
        closed.at(here, {SIZE: SIZE + 1}).times(),
        closed.times(-factor),
        run.between(run.low, SIZE + 1).cut(SIZE).times(first),
    )
    step = combined(here, marked.at(SIZE + 1), factor * marked.at(SIZE), *links)
    top, bottom = fraction(here, factor)
    cleared = proved(here, bottom * factor, top).times(marked.at(SIZE))
    return least, combined(here, bottom * step.left - top * marked.at(SIZE), ZERO, step.times(bottom), cleared)


def _at_one(context: Context, zero: Equation) -> Equation:
    value = with_atoms(zero.left, {MARKER: ONE})
    image = stated(
        context, value, substituted(zero.left, MARKER, MARKER, ONE), infer.homomorphism(zero.left, MARKER, MARKER, ONE)
    )
    same = inside(context, lambda f: substituted(f, MARKER, MARKER, ONE), zero)
    return combined(context, value, ZERO, image.times(), same.times())


def _relations(context: Context, zero: Equation, count: int) -> list[Equation]:
    """The first of the derivatives at 1 that are not trivial. Each brings in the next moment."""
    found: list[Equation] = []
    for _ in range(count + HIGHEST):
        if len(found) < count:
            found += [each for each in [_at_one(context, zero)] if not each.is_trivial]
            zero = inside(context, lambda f: MARKER * derivative(MARKER, f), zero)
    return found


def _polynomial(values: dict[int, Term]) -> Term:
    if any(value.constant is None for value in values.values()):
        raise GaveUp(NO_POLYNOMIAL)
    matrix = fmpq_mat([[n**e for e in range(len(values))] for n in values])
    solved = matrix.solve(fmpq_mat([[value.constant or fmpq(0)] for value in values.values()]))
    return total(number(solved[e, 0]) * power(SIZE, e) for e in range(len(values)))


def _by_induction(context: Context, sums: Distribution, statistic: Atom) -> tuple[int, Equation]:
    moments = [replace(sums, weight=power(statistic, r)) for r in range(degree(sums.weight, statistic) + 1)]
    least, zero = _step(context, replace(sums, weight=power(MARKER, statistic)))
    setting = sums.setting(context, least)
    steps = list(
        zip((each.at(SIZE + 1).atoms[0] for each in moments), _relations(setting, zero, len(moments)), strict=False)
    )
    firsts = [each.listed(context.only(()), least) for each in moments]
    table = {least: [first.right for first in firsts]}
    for n in range(least, least + 2 * len(moments)):
        known: dict[Term, Term] = {each.at(SIZE): value for each, value in zip(moments, table[n], strict=True)}
        for atom, relation in steps:
            slope, rest = linear_in(with_atoms(relation.left, {**known, atom: atom, SIZE: number(n)}), atom) or (
                ZERO,
                ZERO,
            )
            known[atom] = -rest / slope
        table[n + 1] = [known[atom] for atom, _ in steps]
    means = [_polynomial({n: row[r] / row[0] for n, row in table.items()}) for r in range(len(moments))]
    gaps = [each.at(SIZE) - mean * moments[0].at(SIZE) for each, mean in zip(moments, means, strict=True)][1:]
    goal, back = both(*(equal(gap, 0) for gap in gaps)), {SIZE: SIZE - 1}
    induction = Induction.start(setting, goal, [SIZE], SIZE - least)
    later = induction.context.assuming(*induction.conditions(back))
    removals = [(substitute(atom, back).atoms[0], each.at(later, back).theorem) for atom, each in reversed(steps)]
    for each, gap in zip(moments[1:], gaps, strict=True):
        removals.append(
            (each.at(SIZE - 1).atoms[0], later.conclude(equal(substitute(gap, back), 0), induction.at(back)))
        )
    lemmas = [later.ring(gap, removals=removals) for gap in gaps]
    lemmas += [infer.replace(SIZE, goal, SIZE, number(least)), *(first.theorem for first in firsts)]
    theorem = induction.finish(induction.context.conclude(goal, *lemmas))
    result = Equation(sums.at(SIZE), means[-1] * moments[0].at(SIZE), setting.conclude(equal(gaps[-1], 0), theorem))
    line: Line = ["By induction, with the derivatives of ", (zero.left, ZERO), " at 1, the mean is ", means[-1], "."]
    context.search.noted(result.theorem, line)
    return least, result


def of_moment(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """A source of generating series, which leaves the number of objects to another."""
    if (sums := Distribution.of(atom, FAMILIES)) is None or (statistic := _statistic(sums.weight)) is None:
        return None
    least, general = context.search.once(("moment", sums), partial(_by_induction, context, sums, statistic))
    return at_size(context, least, general, atom)
