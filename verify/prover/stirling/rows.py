"""A sum along a row, with any weights, is a coefficient of a composition.

stirling2(n, k) is n! / k! times the coefficient of t^n in G^k. So the sum of w(k) stirling2(n, k) is n! times that in
W(G), where W is the sum of w(k) t^k / k!. For w(k) = (-1)^k k! / (k + 1), W(G) is t / (exp(t) - 1).
"""

from dataclasses import dataclass, replace

from verify.kernel.arithmetic import factorial, power
from verify.kernel.calculus import coefficient, holds, series
from verify.kernel.conditions import nonnegative
from verify.kernel.terms import ZERO, Atom, Function, Sort, Term, monomial_term, product, separated, substitute
from verify.prover.insertion.runs import Run
from verify.prover.power_series.equations import Equation, chained, combined, rewritten, stated
from verify.prover.stirling.arrays import COLUMN, ROW, Array
from verify.prover.stirling.supports import with_ends
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context, GaveUp


@dataclass(frozen=True)
class Entry:
    """A call, as the entry of an array whose columns have series."""

    array: Array
    row: Term
    column: Term

    @staticmethod
    def of(context: Context, atom: Atom) -> "Entry | None":
        """The triangle may start at (1, 1), and is read from there if the column is plainly 1 or more."""
        if not is_entry(atom):
            return None
        for origin in (0, 1):
            array = Array.guessed(context, atom.remade([ROW + origin, COLUMN + origin]))
            if array and array.has_series:
                return Entry(array, atom.parts[0] - origin, atom.parts[1] - origin)
        return None


def is_entry(atom: Atom) -> bool:
    function = atom.label
    pair = isinstance(function, Function) and function.parameters == (Sort.INTEGER, Sort.INTEGER)
    return atom.operation == "call" and pair and not atom.letters


def _apart(monomial: Term, k: Atom) -> Term:
    """With each power such as x^(n - k) as a product."""
    ((pairs, c),) = monomial.ordered
    factors = [monomial_term((), c)]
    for atom, e in pairs:
        base, exponent = atom.as_power
        slope, rest = linear_in(exponent, k) or (ZERO, exponent)
        factors += [power(atom, e)] if k in base.variables else [power(base, slope * k * e), power(base, rest * e)]
    return product(factors)


def of_weighted_row(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """A source of generating series."""
    if atom.operation != "sum" or holds(atom, t) or not any(map(is_entry, atom.parts[1].atoms)):
        return None
    run = Run.of(context, atom)
    k = run.index
    for own in run.body.atoms:
        entry = Entry.of(context, own) if own.parts and k not in own.parts[0].variables else None
        if entry is None or (entry.column - k).whole is None or not entry.row.variables:
            continue
        weight, rest = linear_in(run.body, own) or (ZERO, own)
        outer, inner = next(separated(_apart(weight, k), lambda each: k in each.variables))
        if rest == ZERO and inner.variables.isdisjoint(entry.row.variables):
            return _composed(context, t, run, own, entry, outer, inner)
    return None


def _composed(context: Context, t: Atom, run: Run, own: Atom, entry: Entry, outer: Term, weight: Term) -> Equation:
    k, row = run.index, entry.row
    low = run.low if run.low.whole is not None else k - entry.column
    if not context.entails(nonnegative(row)) or (same := with_ends(context, run, low, low + row)) is None:
        raise GaveUp("a sum does not run along the whole row of its triangle")
    shifted = run.between(low, low + row).shifted(low.whole or 0)
    column, weight = (substitute(each, {k: k + low}) for each in (entry.column, weight))
    whole = replace(run, body=run.at(k + low), low=ZERO, high=row)
    here, (front, inner) = context.assuming(whole.scope), entry.array.series(t)
    term = weight * substitute(entry.array.scale, {ROW: ZERO, COLUMN: column}) * front * power(inner, column)
    value, factor = entry.array.as_coefficient(here, t, row, column), outer * factorial(row)
    apart = rewritten(here, whole.body, outer * weight * value.left)
    each = combined(here, whole.body, factor * coefficient(t, row, term), apart.times(), value.times(outer * weight))
    first = chained(context, same, shifted, whole.termwise(context, each))
    terms = replace(whole, body=coefficient(t, row, term)).term
    last = stated(context, terms, coefficient(t, row, series(k, term)), infer.growing_series(t, row, k, term))
    return combined(context, run.term, factor * last.right, first.times(), last.times(factor))
