"""A claim about counts of partitions, as one about their series.

Each count is a coefficient. So the sum over n of a count times q^n is its series, and a recurrence such as
p(n, m) = p(n - m, m) + p(n, m - 1) is the coefficient of q^n in an equation between products.
"""

from contextlib import suppress
from functools import partial, reduce

from verify.kernel.arithmetic import power, sum_over
from verify.kernel.calculus import coefficient, series
from verify.kernel.conditions import at_most, choice, is_zero, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import ANY_LETTER, ONE, ZERO, Atom, Condition, Term, number, separated, subterms, total
from verify.prover.generating.tidying import everywhere
from verify.prover.insertion.leibniz import after
from verify.prover.insertion.runs import Run
from verify.prover.partitions.counts import of_partitions, rules_of
from verify.prover.partitions.products import Endless
from verify.prover.partitions.tails import in_step
from verify.prover.power_series.equations import Equation, Multiple, chained, combined, inside, proved, put, stated
from verify.prover.power_series.normal import new_letter
from verify.prover.power_series.sums import Generating, coefficientwise
from verify.prover.power_series.tactics import series_letter
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of, linear_in
from verify.prover.tactics.context import Context, GaveUp

FIRST_FACTORS = 12
NO_COEFFICIENT = "the counts of partitions are not combined as the coefficients of a series are"


def _series_of(context: Context, q: Atom, n: Atom, term: Term) -> Term:
    """That whose coefficient of q^n is the term, in normal form."""
    parts = separated(term, lambda atom: n in atom.variables)
    return total(factor * _series_of_atom(context, q, n, atom) for factor, atom in parts)


def _series_of_atom(context: Context, q: Atom, n: Atom, atom: Term) -> Term:
    match atom:
        case Atom("coefficient", (x, order, whole)) if x is q and n not in (n - order).variables | whole.variables:
            return whole * power(q, n - order)
        case Atom("if", (test, then, otherwise)) if n not in test.variables:
            return choice(test, _series_of(context, q, n, then), _series_of(context, q, n, otherwise))
        case Atom("if", (Atom("zero", (form,)), then, otherwise)) if (then, otherwise) == (ONE, ZERO):
            if (line := linear_in(form, n)) and line[0].whole in (1, -1):
                return power(q, -line[0] * line[1])
        case Atom("sum", (_, _, low, high)) if n not in low.variables | high.variables:
            run = Run.of(context, atom)
            return sum_over(run.index, _series_of(context, q, n, run.body), low, high)
    raise GaveUp(NO_COEFFICIENT)


def _gathered(context: Context, q: Atom, n: Atom, term: Term) -> tuple[Term, Equation]:
    """A series, and the equation from the term to its coefficient. A sum over 0..n comes from an infinite one."""
    whole, rest, links = ZERO, term, list[Multiple]()
    for factor, atom in separated(term, lambda each: n in each.variables):
        if isinstance(atom, Atom) and atom.operation == "sum" and atom.parts[2:] == (ZERO, n):
            run = Run.of(context, atom)
            body = _series_of(context, q, n, run.body)
            endless, rule = series(run.index, body), infer.growing_series(q, n, run.index, body)
            links.append(stated(context, atom, coefficient(q, n, endless), rule).times(factor))
            whole, rest = whole + factor * endless, rest - factor * atom
    whole += _series_of(context, q, n, rest)
    return whole, combined(context, term, coefficient(q, n, whole), *links)


def _summed(context: Context, q: Atom, atom: Atom) -> Equation | None:
    if (own := Generating.read(q, atom)) is None or own.step != 1:
        return None
    whole, same = _gathered(context.assuming(nonnegative(own.n)), q, own.n, own.term)

    def each(here: Context, k: Atom) -> Theorem:
        return chained(here, own.at(here, k), same.at(here, {own.n: k})).theorem

    return Equation(atom, whole, coefficientwise(context, q, atom - whole, each))


def _as_series(context: Context, term: Term, q: Atom) -> Theorem:
    counts = [atom for atom in term.atoms if any(each.operation == "coefficient" for each in subterms(atom))]
    step = put(context, term, filter(None, (_summed(context, q, atom) for atom in counts)))
    return after(context, step, lambda here, rest: in_step(here, q, rest) or here.prove(is_zero(rest)))


def _as_coefficient(context: Context, term: Term, q: Atom) -> Theorem:
    for n in integers_of(term):
        with suppress(GaveUp):
            whole, same = _gathered(context, q, n, term)
            zero = inside(context, partial(coefficient, q, n), proved(context, whole, ZERO))
            return chained(context, same, zero).theorem
    return context.prove(is_zero(term))


def by_last_part(context: Context, goal: Condition) -> Theorem | None:
    term = goal.parts[0] if goal.operation == "zero" else ZERO
    counts = [atom for atom in subterms(term) if rules_of(context, atom)]
    if not counts or ANY_LETTER in term.letters:
        return None
    if q := series_letter(term):
        endless = next(filter(None, (Endless.of(context, atom) for atom in term.atoms)), None)
        step = everywhere(context, term, partial(of_partitions, q=q, ends=endless), "over")
        return after(context, step, partial(_as_series, q=q))
    # One bound, above all the sizes, ends each product that has none of its own.
    q, top = new_letter(term), context.fresh("m.top", term)
    bounds = [*(atom.parts[2] for atom in counts if atom in term.atoms), number(FIRST_FACTORS)]
    here = context.assuming(*(at_most(bound, top) for bound in bounds))
    step = everywhere(here, term, partial(of_partitions, q=q, ends=top), "over")
    greatest = reduce(lambda a, b: choice(at_most(a, b), b, a), bounds)
    return context.use(infer.instance(after(here, step, partial(_as_coefficient, q=q)), [(top, greatest)]))
