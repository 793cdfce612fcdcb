"""Real roots and interlacing by induction, with the kernel's `next_roots` as the step.

The recurrence is guessed, and then proved as any identity is. The induction shows more than is asked: that each
polynomial is led by the one before it, which also fixes their signs and bounds their degrees.
"""

from functools import partial

from verify.kernel.arithmetic import inverse
from verify.kernel.conditions import FALSE, TRUE, at_most, both
from verify.kernel.laws import interlaces, leads
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, number, substitute
from verify.prover.generating.tables import Table
from verify.prover.power_series.equations import Equation, by_algebra, carried, proved, unchanged
from verify.prover.power_series.normal import first_of
from verify.prover.roots.euclid import as_polynomial, as_term, interlacing, led_by, partner
from verify.prover.roots.recurrences import Polynomials, Recurrence, guesses
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction, apply
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.notation import brief
from verify.prover.tactics.signs import lower_bound


def _carried(context: Context, known: Condition, lower: Equation, upper: Equation, theorem: Theorem) -> Theorem:
    """What is known of the right sides, that one interlaces or leads the other, holds of the left sides."""

    def of(g: Term, f: Term) -> Condition:
        return known.remade([known.parts[0], g, f, *known.parts[3:]]).atoms[0]

    half = carried(context, partial(of, f=upper.right), lower, theorem)
    return carried(context, partial(of, lower.left), upper, half)


def _step(context: Context, found: Recurrence, recurs: Equation, degree: Term, wanted: Condition, g: Term) -> Theorem:
    """If g leads the polynomial at n - 1, that leads the one at n, and what is wanted holds."""
    rows, side = found.polynomials, TRUE if found.negative else FALSE
    n, x = rows.table.n, rows.x
    f, new, value = rows.at(n - 1), rows.at(n), recurs.right * inverse(found.lead)
    same = Equation(new, value, by_algebra(context, new - value, [recurs.times(inverse(found.lead))]))
    scales = substitute(rows.sign, {n: n - 1}) * int(wanted.parts[1] != ZERO), rows.sign
    given, rule = leads(x, g, f, substitute(degree, {n: n - 1}), side), found.step(g, f, degree, scales)
    here = context.assuming(given)

    def shown(h: Term) -> Condition:
        return both(leads(x, f, h, degree, side), interlaces(x, scales[0] * f, scales[1] * h))

    theorem = carried(here, shown, same, apply(here, rule, *map(context.prove, sorted(rule.hypotheses - {given}))))
    lower, upper = proved(context, wanted.parts[1], scales[0] * f), proved(context, wanted.parts[2], scales[1] * new)
    goal = both(leads(x, f, new, degree, side), wanted)
    return here.conclude(goal, theorem, _carried(here, wanted, lower, upper, theorem))


def _from(outer: Context, found: Recurrence, degree: Term, start: int, wanted: Condition) -> Theorem:
    rows, side = found.polynomials, TRUE if found.negative else FALSE
    n, x, last = rows.table.n, rows.x, rows[start - 1]
    before, bound = rows[start - 2] if found.order == 2 else partner(last), substitute(degree, {n: n - 1})
    seed = led_by(outer, x, before, last, found.negative, substitute(bound, {n: number(start)}))
    g, lower = (
        (rows.at(n - 2), rows.proved(start - 2))
        if found.order == 2
        else (as_term(x, before), unchanged(as_term(x, before)))
    )
    given, context = leads(x, g, rows.at(n - 1), bound, side), outer.assuming(at_most(start, n))
    seed = _carried(outer, substitute(given, {n: number(start)}).atoms[0], lower, rows.proved(start - 1), seed)
    recurs = found.proved(context)
    steps = [_step(context, found, recurs, degree, wanted, each) for each in dict.fromkeys((g, rows.at(n - 2)))]
    induction = Induction.start(context, steps[0].conclusion, [n], n - start)
    lemmas = seed, infer.replace(n, given, n, number(start)), induction.at({n: n - 1}), *steps
    line: Line = [
        "The recurrence ",
        (recurs.left, recurs.right),
        " has the signs that Liu and Wang's theorem asks for. So by induction each polynomial interlaces the next.",
    ]
    return outer.search.noted(induction.finish(induction.context.conclude(induction.goal, *lemmas)), line)


def _for_all(context: Context, goal: Condition, found: Recurrence, degree: Term, start: int) -> Theorem:
    table, x = found.polynomials.table, found.polynomials.x
    plain, lemmas = Polynomials(table, x), []
    for m in range(lower_bound(context, table.n) or 0, start):
        lower, upper = unchanged(ZERO) if goal.parts[1] == ZERO else plain.proved(m - 1), plain.proved(m)
        theorem = interlacing(table.context, x, as_polynomial(x, lower.right), as_polynomial(x, upper.right))
        lemmas += [
            _carried(table.context, goal, lower, upper, theorem),
            infer.replace(table.n, goal, table.n, number(m)),
        ]
    return context.conclude(goal, *lemmas, _from(table.context, found, degree, start, goal))


def real_roots(context: Context, goal: Condition) -> Theorem | None:
    match goal:
        case Atom("interlaces", (Atom() as x, g, f)):
            if len(goal.variables) != 1 or (low := lower_bound(context, n := min(goal.variables))) is None:
                raise GaveUp(
                    "real roots are proved only for polynomials that depend on one integer, from some value on"
                )
            if g not in (ZERO, substitute(f, {n: n - 1})):
                raise GaveUp("interlacing is proved only between a polynomial and the next of the same sequence")
            polynomials = Polynomials(Table(context.only(()), n, f, low - (g != ZERO)), x).signed()
            options = ((found, *start) for found in guesses(polynomials) for start in found.starts())
            if (theorem := first_of(partial(_for_all, context, goal, *option) for option in options)) is None:
                raise GaveUp(f"no recurrence that is known to keep roots real was found for {brief(f, 80)}")
            return theorem
    return None
