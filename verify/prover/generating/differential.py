"""From a linear recurrence to a differential equation, and back.

The terms a(n) = binomial(2n, n) obey n a(n) = (4n - 2) a(n - 1). A factor n is the operator t d/dt, and a step back
is a factor t. So their series obeys t F' = t (4t F' + 2F).

The leading coefficient of such an equation is often 0 at t = 0, and then the start does not fix a solution. But the
equation is a recurrence for the coefficients of any solution. So one is 0 if enough of its first coefficients are.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import coefficient, derivative, regular
from verify.kernel.conditions import at_most, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Sort, Term, number, separated, substitute, subterms, total
from verify.prover.generating.guessing import PLAIN, Recurrence, guessed
from verify.prover.generating.markers import multiplied, stretched
from verify.prover.generating.sifting import has_family
from verify.prover.generating.tables import Table
from verify.prover.induction.telescoping import is_scalar
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    carried,
    chained,
    combined,
    fraction,
    inside,
    proved,
    put,
)
from verify.prover.power_series.expansion import HIGHEST_POWER, mapped_by, wrapped
from verify.prover.power_series.inheritance import linear_relation
from verify.prover.power_series.normal import Known, declare, known_as, narrowed
from verify.prover.power_series.sums import Generating, by_residues, coefficientwise
from verify.prover.power_series.transforms import polynomial_part
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import degree, integers_of, linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.rewriting import cancelled


def _with_first_terms(context: Context, t: Atom, term: Term) -> Equation:
    """With the terms of a series for its coefficients at numbers."""
    steps = []
    for atom in (atom for atom in term.atoms if atom.operation == "coefficient" and atom.parts[0] is t):
        if (j := atom.parts[1].whole) is not None and (series := Generating.read(t, atom.parts[2])):
            steps.append(series.anywhere(context, number(j // series.step), j % series.step))
    return put(context, term, steps)


def vanishing_tail(context: Context, t: Atom, series: Term, n: Atom, low: int, tail: Sequence[Equation]) -> Equation:
    """From the series less its first terms to 0. For n >= low, tail[r] says that coefficient step n + r is 0."""
    step = len(tail)
    rest = series - polynomial_part(context, t, series, step * low)

    def equations(here: Context, m: Term, r: int) -> list[Equation]:
        return [] if m.whole is not None else [tail[r].at(here, {n: m})]

    return Equation(rest, ZERO, by_residues(context, t, rest, step, low, equations))


def solved(context: Context, zero: Equation, atom: Atom) -> Equation:
    """For the atom, in which the left side must be linear."""
    if (parts := linear_in(zero.left, atom)) is None or parts[0] == ZERO or atom in subterms(*parts):
        raise GaveUp("the equation of a generating function is not linear in its highest derivative")
    top, bottom = fraction(context, -parts[1] * inverse(parts[0]))
    value = top * inverse(bottom)
    return Equation(atom, value, by_algebra(context, atom - value, [zero.times(inverse(parts[0]))]))


def _derivative(t: Atom, term: Term, order: int) -> Term:
    return derivative(t, _derivative(t, term, order - 1)) if order else term


def declare_by(context: Context, series: Generating, zero: Equation, order: int) -> None:
    """The series is known by an equation of this order."""

    def slope(here: Context) -> Equation:
        return solved(here, zero.at(here, {}), _derivative(series.t, series.whole, order).atoms[0])

    declare(context, series.whole, Known(series.t, partial(series.at, index=ZERO), slope, order=order))


def columns_of(series: Generating) -> list[Atom]:
    """The integers that stand in an index or a range of the terms, and so are more than parameters of a formula."""
    atoms = (atom for atom in subterms(series.term) if atom.operation in ("call", "sum", "binomial", "factorial"))
    found = integers_of(*(part for atom in atoms for part in atom.parts if part.sort is Sort.INTEGER))
    return [k for k in found if k in series.whole.variables]


def of_terms(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for a series whose terms obey a linear recurrence. It is made known, or is a quotient."""
    series = Generating.read(t, atom)
    if series is None or known_as(context, atom) or has_family(atom) or columns_of(series):
        return None
    if any(each.operation == "coefficient" and each.parts[0] is t for each in series.term.atoms):
        return None
    outer = narrowed(context, atom)
    return context.search.once(("of terms", outer.facts, atom), partial(_of_terms, outer, series))


def _of_terms(context: Context, series: Generating) -> Equation | None:
    n = context.fresh("n", series.whole)
    series = replace(series, n=n, term=substitute(series.term, {series.n: n}))
    if (recurrence := guessed(Table(context, n, series.term, 0), PLAIN)) is None:
        return None
    return from_recurrence(context, series, recurrence)


def from_recurrence(
    context: Context, series: Generating, recurrence: Recurrence, holds: Equation | None = None
) -> Equation | None:
    """The series as a quotient, or else None once it is declared. The recurrence is proved, unless that is given."""
    summands = [Summand(weight, series, i) for (i, _), weight in recurrence.weights.items()]
    zero = summed_relation(context, series.n, summands, recurrence.start, holds)
    if not (order := max(degree(weight, series.n) for weight in recurrence.weights.values())):
        return solved(context, zero, series.whole.atoms[0])
    declare_by(context, series, zero, order)
    context.search.memory["holonomic", series.whole] = True
    return None


def is_holonomic(context: Context, atom: Atom) -> bool:
    """Whether the atom is a series that was made known by a linear recurrence."""
    return ("holonomic", atom) in context.search.memory


@dataclass(frozen=True)
class Summand:
    """A polynomial in n, times the term of a series at n - back."""

    weight: Term
    series: Generating
    back: int


def summed_relation(
    context: Context, n: Atom, summands: Sequence[Summand], start: int, holds: Equation | None = None
) -> Equation:
    """From a combination of the series and their derivatives to 0, if the summands add up to 0 for n >= start."""
    here, t, step, tail = context.assuming(at_most(start, n)), summands[0].series.t, summands[0].series.step, []
    relation = total(each.weight * substitute(each.series.term, {each.series.n: n - each.back}) for each in summands)
    holds = holds or proved(here, relation, ZERO)
    for r in range(step):
        whole, multiples = ZERO, [] if r else [holds.times()]
        for each in summands:
            weight, index = stretched(each.weight, n, step), step * n + r
            part, link = multiplied(here, t, index, weight, n, each.series.whole * power(t, step * each.back))
            whole += part
            multiples += [link.times(-1), each.series.at(here, n - each.back, r).times(substitute(weight, {n: index}))]
        tail.append(combined(here, coefficient(t, step * n + r, whole), ZERO, *multiples))
    zero = vanishing_tail(context, t, whole, n, start, tail)
    zero = chained(context, _with_first_terms(context, t, zero.left).reversed, zero)
    line: Line = ["The recurrence ", (relation, ZERO), ", summed over ", n, ", says that ", (zero.left, ZERO), "."]
    context.search.noted(zero.theorem, line)
    return zero


def by_linear_equation(context: Context, t: Atom, term: Term) -> Theorem:
    """That a power series in known series is 0, even if their slopes have poles."""
    pairs = linear_relation(context, t, term, is_scalar)
    weights = [weight for weight, _ in pairs]

    def applied(f: Term) -> Term:
        return total(weight * _derivative(t, f, order) for order, weight in enumerate(weights))

    name = wrapped(context, term)
    theorem = by_algebra(context, applied(term), [each.times(weight) for weight, each in pairs])
    zero = chained(context, inside(context, applied, name), Equation(applied(term), ZERO, theorem))
    whole = by_own_recurrence(context, t, name, zero)
    line: Line = [
        "The difference of the sides solves a linear differential equation of order ",
        number(len(weights) - 1),
    ]
    return context.search.noted(whole, [*line, ", whose solutions are fixed by their first coefficients."])


def by_own_recurrence(context: Context, t: Atom, name: Equation, zero: Equation) -> Theorem:
    """That a series is 0, given a name for it and a linear equation in that, with polynomials as coefficients."""
    series, is_regular = name.left, carried(context, partial(regular, t), name)

    def each(outer: Context, k: Atom) -> Theorem:
        offsets = {
            (a.parts[1] - k).whole or 0 for a in coefficient(t, k, zero.left).atoms if a.operation == "coefficient"
        }
        index, goal = k - max(offsets), is_zero(coefficient(t, k, series))
        relation = inside(outer, partial(coefficient, t, index), zero)
        weights = {c: weight for weight, c in separated(relation.left, lambda a: a.operation == "coefficient")}
        lead = weights.pop(coefficient(t, k, series))
        roots = [j for j in range(4 * HIGHEST_POWER) if substitute(lead, {k: number(j)}) == ZERO]
        if (start := max(roots, default=-1) + 1) > HIGHEST_POWER:
            raise GaveUp(f"the differential equation leaves the coefficient at the power {start - 1} open")
        induction = Induction.start(outer, goal, [k], k)
        here, multiples = induction.context.assuming(at_most(start, k)), [relation.times()]
        for earlier, weight in weights.items():
            j = earlier.atoms[0].parts[1]
            lemmas = induction.at({k: j}), infer.law("no pole", t, j, series), is_regular
            multiples.append((-weight, earlier, here.conclude(is_zero(earlier), *lemmas)))
        own = coefficient(t, k, series)
        found = [cancelled(here, lead, own, here.ring(lead * own, multiples))]
        for j in map(number, range(start)):
            first = inside(context, partial(coefficient, t, j), name)
            first = chained(context, first, mapped_by(context, name.right, t)) if j == ZERO else first
            first = chained(context, first, _with_first_terms(context, t, first.right))
            found += [chained(context, first, proved(context, first.right, ZERO)).theorem, infer.replace(k, goal, k, j)]
        return induction.finish(induction.context.conclude(goal, *found))

    inner = context.assuming(regular(t, series))
    vanishes = infer.discharge(context.known, coefficientwise(inner, t, series, each), [is_regular])
    return chained(context, name.reversed, Equation(series, ZERO, vanishes)).theorem
