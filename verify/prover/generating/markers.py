"""Claims for each k about the coefficients of z^k, taken for all k at once.

With P(n) the sum of z^descents(p) over permutations(n), the count A(n, k) of those with k descents is a coefficient of
P(n). Then A(n, k - 1) is that of z P(n), and k A(n, k) that of z P'(n). So a linear relation between such counts is
one coefficient of an equation between polynomials, which has no k in it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import lcm

from verify.kernel.arithmetic import inverse, power, sum_over
from verify.kernel.calculus import coefficient, derivative, holds
from verify.kernel.conditions import at_most, both, choice, conjuncts, equal, indicator, is_zero
from verify.kernel.families import over
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Sort,
    Term,
    letter,
    mapped,
    number,
    separated,
    substitute,
    total,
)
from verify.prover.generating.sifting import Count, has_family, one_term
from verify.prover.insertion.tactics import by_insertion
from verify.prover.power_series.equations import Equation, Multiple, chained, combined, inside, proved, put, unchanged
from verify.prover.power_series.expansion import of_derivative
from verify.prover.power_series.normal import from_source, new_letter
from verify.prover.tactics.algebra import degree, integers_of, linear_in
from verify.prover.tactics.context import Context, Line
from verify.prover.tactics.signs import lower_bound

MARKER = letter("z", 3)
"""It lies inside all the letters of a claim."""


@dataclass(frozen=True)
class Column:
    """The atom is the coefficient of z^(slope k) in the row, which is free of k."""

    atom: Atom
    k: Atom
    z: Atom
    slope: int
    row: Term
    count: Count | None = None

    @staticmethod
    def read(context: Context, atom: Atom, k: Atom, z: Atom = MARKER, stretch: int = 1) -> "Column | None":
        """A count is marked with z to the power `stretch`."""
        match atom:
            case Atom("coefficient", (Atom() as x, index, whole)) if k not in whole.variables:
                slope, rest = linear_in(index, k) or (ZERO, ZERO)
                return Column(atom, k, x, a, whole * power(x, -rest)) if (a := slope.whole or 0) > 0 else None
        if (count := Count.read(context, atom, k)) is None or holds(atom, z):
            return None
        row = over(
            str(atom.label), count.member, _untested(count) * power(z, stretch * count.statistic), *atom.parts[2:]
        )
        return None if k in row.variables else Column(atom, k, z, count.slope * stretch, row, count)

    def equation(self, context: Context) -> Equation:
        """From the atom to the coefficient."""
        value, count = coefficient(self.z, self.slope * self.k, self.row), self.count
        if count is None or value is self.atom:
            return unchanged(value)
        weight, test, rest = count.atom.at(count.member), indicator(count.equation), _other_tests(count)

        def split(here: Context) -> Theorem:
            passed = here.entails(count.equation)
            pairs = [(count.choice, rest if passed else ZERO), (test, number(int(passed)))]
            first, second = (Equation(a, b, here.conclude(equal(a, b))) for a, b in pairs)
            step = put(here, weight, [first])
            return here.ring(weight - test * _untested(count), [step.times(), second.times(-_untested(count))])

        def each(here: Context) -> Equation:
            return Equation(weight, test * _untested(count), here.cases(count.equation, split, split))

        return count.each_member(context, each)


def _other_tests(count: Count) -> Term:
    others = both(*(test for test in conjuncts(count.test) if test is not count.equation))
    return choice(others, count.choice.parts[1], ZERO)


def _untested(count: Count) -> Term:
    return mapped(count.atom.at(count.member), lambda atom: _other_tests(count) if atom is count.choice else atom)


def multiplied(context: Context, z: Atom, index: Term, weight: Term, k: Atom, series: Term) -> tuple[Term, Equation]:
    """The weight, a polynomial in k, applied to the series with z d/dz for k.

    The equation is from the weight at the index, times that coefficient of the series, to that of the result.
    """
    powers, links = [series], [unchanged(coefficient(z, index, series))]
    for _ in range(degree(weight, k)):
        step = of_derivative(context, z, index - 1, powers[-1])
        links.append(combined(context, index * links[-1].left, step.right, links[-1].times(index), step.times()))
        powers.append(z * derivative(z, powers[-1]))
    parts = [(c, degree(monomial, k)) for c, monomial in separated(weight, lambda atom: atom is k)]
    result, left = total(c * powers[e] for c, e in parts), substitute(weight, {k: index}) * links[0].left
    return result, combined(context, left, coefficient(z, index, result), *(links[e].times(c) for c, e in parts))


def apart_from(context: Context, k: Atom, term: Term) -> Context:
    """Without what is known of k, but with the lower bounds that this gives to the other variables."""
    kept = (fact for fact in context.known if k not in fact.variables and fact not in context.inductions)
    lows = ((n, lower_bound(context, n)) for n in integers_of(term) if n is not k)
    return context.only([*kept, *(at_most(low, n) for n, low in lows if low is not None)])


def _columns(context: Context, term: Term, k: Atom) -> list[Column] | None:
    """With one letter and one slope."""
    atoms = [atom for atom in term.atoms if k in atom.variables and atom is not k]
    z = next((atom.parts[0].atoms[0] for atom in atoms if atom.operation == "coefficient"), MARKER)
    first = [column for atom in atoms if (column := Column.read(context, atom, k, z))]
    if not atoms or len(first) < len(atoms):
        return None
    slope = lcm(*(column.slope for column in first))
    found = [Column.read(context, column.atom, k, z, slope // column.slope) for column in first]
    columns = [column for column in found if column and column.slope == slope and column.z is z]
    return columns if len(columns) == len(atoms) else None


def _sourced(context: Context, t: Atom, row: Term) -> Equation:
    """A derivative goes inside a sum over a family, and makes its weight harder. It stays outside a coefficient."""
    sums = (atom for atom in row.atoms if atom.operation == "over")
    return put(context, row, [from_source(context, t, atom) or unchanged(atom) for atom in sums])


def _joined(
    context: Context, columns: Sequence[Column], weights: Mapping[Term, Term], rows: Sequence[Equation]
) -> tuple[Term, list[Multiple]]:
    """The series of which the weighted columns are a coefficient, and the equations that say so."""
    whole, multiples = ZERO, []
    for column, row in zip(columns, rows, strict=True):
        weight, index = weights[column.atom], column.slope * column.k
        entry = inside(context, partial(coefficient, column.z, index), row.at(context, {}))
        series, step = multiplied(
            context, column.z, index, stretched(weight, column.k, column.slope), column.k, row.right
        )
        whole += series
        multiples += [column.equation(context).times(weight), entry.times(weight), step.times()]
    return whole, multiples


def stretched(weight: Term, k: Atom, slope: int) -> Term:
    """The polynomial whose value at slope k is that of the weight at k."""
    return mapped(weight, lambda atom: k * inverse(number(slope)) if atom is k else atom)


def for_all_columns(context: Context, term: Term, k: Atom) -> Theorem | None:
    """For a combination of columns, with polynomials in k as their weights."""
    if k.sort is not Sort.INTEGER or (columns := _columns(context, term, k)) is None:
        return None
    z, slope, atoms = columns[0].z, columns[0].slope, [column.atom for column in columns]
    weights = {monomial: weight for weight, monomial in separated(term, lambda atom: atom in atoms)}
    if (
        ONE in weights
        or len(weights) != len(atoms)
        or not all(a in weights and not holds(weights[a], z) for a in atoms)
    ):
        return None
    if len(columns) < 2:
        return None
    outer = apart_from(context, k, term)
    whole, multiples = _joined(context, columns, weights, [unchanged(column.row) for column in columns])
    if (shown := by_insertion(outer, is_zero(whole))) is None and k in term.atoms:
        t = new_letter(term)
        whole, multiples = _joined(context, columns, weights, [_sourced(outer, t, column.row) for column in columns])
    zero = Equation(whole, ZERO, context.use(shown or outer.prove(is_zero(whole))))
    first = combined(context, term, coefficient(z, slope * k, whole), *multiples)
    theorem = chained(context, first, inside(context, partial(coefficient, z, slope * k), zero)).theorem
    line: Line = ["The difference of the sides is the coefficient of ", power(z, slope * k), " in ", whole, "."]
    return context.search.noted(theorem, line)


def by_whole_row(context: Context, term: Term, k: Atom) -> Theorem | None:
    """For one column and anything else, if k runs over a range: the sum of that times z^k may be the whole row."""
    found = [
        (column, parts) for a in term.atoms if (column := Column.read(context, a, k)) and (parts := linear_in(term, a))
    ]
    lines = (linear_in(fact.parts[0], k) for fact in context.known if fact.operation == "nonnegative")
    ends = {line[0].whole: line[1] for line in lines if line}
    if len(found) != 1 or not {1, -1} <= ends.keys() or not has_family(found[0][1][1]):
        return None
    ((column, (weight, rest)),), j, z = found, context.fresh("j", term), found[0][0].z
    if column.slope != 1 or weight.constant is None or holds(rest, z):
        return None
    body, span = substitute(-rest * inverse(weight) * power(z, k), {k: j}), (-ends[1], ends[-1])
    row = proved(apart_from(context, k, term), column.row, sum_over(j, body, *span))
    entry = inside(context, partial(coefficient, z, k), row.at(context, {}))
    same = chained(context, column.equation(context), entry, one_term(context, j, coefficient(z, k, body), span, k))
    return context.ring(term, [same.times(weight)])
