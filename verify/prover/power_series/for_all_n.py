"""Claims for all n: through their generating function, or by induction along a derivation.

For the grammar x -> xy, y -> xy, the claim D^n(y / x) = (x - y)^n y / x holds at 0, and D takes each right side to the
next. For D^n(x) = sum(binomial(n, k) D^k(x) D^(n-k)(y / x)), the difference of the sides is n! times the coefficient of
t^n in Gen(x) - Gen(x) Gen(y / x), and that series is shown to be a constant.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from verify.kernel.arithmetic import floor, inverse, power
from verify.kernel.calculus import coefficient, holds, outward
from verify.kernel.conditions import FALSE, as_condition, at_most, both, equal, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ANY_LETTER, ZERO, Atom, Condition, Term, number, separated, substitute, subterms
from verify.prover.power_series.compositions import as_coefficient
from verify.prover.power_series.convolutions import modulus, residues_needed
from verify.prover.power_series.equations import Equation, by_algebra, chained, chosen, inside, proved, put
from verify.prover.power_series.grammars import derivation_of
from verify.prover.power_series.normal import first_of, new_letter, normal
from verify.prover.power_series.renaming import in_another_letter
from verify.prover.power_series.shapes import LATEST_START, Shape, affine, denominator, first_regular_case
from verify.prover.power_series.summation import LARGEST_MODULUS
from verify.prover.power_series.transforms import Sourced, Transformer, polynomial_part
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of, linear_in
from verify.prover.tactics.connectives import Induction, changing, is_arithmetic
from verify.prover.tactics.context import SHORT, Context, GaveUp, Line, SeemsFalse
from verify.prover.tactics.notation import brief
from verify.prover.tactics.rewriting import cancelled
from verify.prover.tactics.signs import lower_bound

FEW_VALUES = 64
EARLY_START = 14
"""A series for a claim that starts later is first tried with so few exceptions, as each has to be worked out."""


def from_on(
    context: Context, term: Term, n: Atom, low: int, general: Callable[[Context], Theorem], known: Sourced | None = None
) -> Theorem:
    """By `general` for n >= low, and one value at a time below that."""
    goal, first = is_zero(term), lower_bound(context, n) or 0
    lemmas = [general(context.assuming(at_most(low, n)))]
    for j in map(number, range(first, low)):
        if (case := is_zero(substitute(term, {n: j}))) is FALSE:
            raise SeemsFalse(f"the sides differ at {brief(n)} = {j.whole}")
        plain = known.at(context, n, j.whole or 0) if known else None
        shown = chained(context, plain, proved(context, plain.right, ZERO)).theorem if plain else context.prove(case)
        lemmas += [shown, infer.replace(n, goal, n, j)]
    return context.conclude(goal, *lemmas)


def _apart_from(context: Context, n: Atom) -> Context:
    return context.only(fact for fact in context.known if n not in fact.variables and fact not in context.inductions)


def _closed_downward(context: Context, n: Atom, low: int) -> Context:
    """With those facts about n that hold at n - 1 too, down to its least value."""
    facts = [fact for fact in context.known if fact not in context.inductions]
    later = context.only(facts).assuming(at_most(low + 1, n))
    kept = [f for f in facts if is_arithmetic(f) and later.entails(as_condition(substitute(f, {n: n - 1})))]
    wider = _apart_from(context, n).assuming(at_most(low, n))
    above = wider.assuming(*kept, at_most(low + 1, n))
    return wider.assuming(*kept) if above.entails(as_condition(substitute(both(*kept), {n: n - 1}))) else wider


def _unbounded(context: Context, term: Term) -> list[Atom]:
    """The variables that run from some number on. If there is none, those that at least run far."""
    variables = [n for n in integers_of(term) if lower_bound(context, n) is not None]
    return [n for n in variables if context.allows(at_most(FEW_VALUES, n))] or [
        n for n in variables if context.allows(at_most((lower_bound(context, n) or 0) + SHORT, n))
    ]


def along_derivation(context: Context, term: Term, atom: Atom) -> Theorem | None:
    """For an equation that gives the atom D^(a n + b)(w) a value."""
    if (d := derivation_of(context, atom)) is None or atom not in term.atoms:
        return None
    n = next((n for n in _unbounded(context, term) if n in atom.parts[0].variables and modulus(n, term) == 1), None)
    if n is None or not (parts := linear_in(term, atom)) or atom in subterms(*parts):
        return None
    step, word = (linear_in(atom.parts[0], n) or (ZERO, ZERO))[0].whole or 0, atom.parts[1]
    if step <= 0 or any(n in part.variables for part in atom.parts[1:]):
        return None
    value, low = -parts[1] * inverse(parts[0]), lower_bound(context, n) or 0
    induction = Induction.start(_closed_downward(context, n, low), equal(atom, value), [n], n - low)

    def later(here: Context) -> Theorem:
        before = {n: n - 1}
        earlier = Equation(substitute(atom, before), substitute(value, before), here.use(induction.at(before)))
        for j in range(step - 1, -1, -1):
            earlier = chained(here, d.unfolded(here, atom.parts[0] - j, word), inside(here, d, earlier))
        plain = here.only(fact for fact in here.known if fact not in here.inductions)
        others = [a for a in value.atoms if derivation_of(here, a) == d and n in a.parts[0].variables]
        lowered = put(here, value, [d.unfolded(here, *a.parts[:2]) for a in others])
        return chained(here, earlier, proved(plain, earlier.right, lowered.right), lowered.reversed).theorem

    theorem = induction.finish(from_on(induction.context, atom - value, n, low + 1, later))
    line: Line = ["Induction on ", n, ": the derivation takes each ", value, " to the next."]
    return context.search.noted(by_algebra(context, term, [(parts[0], atom - value, theorem)]), line)


def by_generating_function(context: Context, goal: Condition) -> Theorem | None:
    """It takes an equation in which a source knows some sequence."""
    if goal.operation != "zero" or ANY_LETTER in goal.parts[0].letters:
        return None
    term = goal.parts[0]
    return first_of(partial(_summed_over, context, term, n) for n in _unbounded(context, term))


def _series_letter(term: Term, n: Atom) -> Atom:
    """That of the coefficients which the term already holds, if it is the outermost; and else a new one."""
    sums = [atom for atom in term.atoms if atom.operation == "sum" and n in atom.variables]
    for atom in (*term.atoms, *subterms(*sums)):
        match atom:
            case Atom("coefficient", (Atom() as t, k, _)) if n in k.variables or not k.variables <= term.variables:
                if not holds(term, t) and not outward(term, t):
                    return t
    return new_letter(term)


def _by_residue(context: Context, term: Term, n: Atom, d: int) -> Theorem:
    m, goal, quotient = context.fresh("m", term), is_zero(term), floor(n * inverse(number(d)))
    cases = (context.assuming(equal(n, d * quotient + r)) for r in range(d))
    return context.conclude(goal, *(changing(here, goal, n, d * m + r, {m: quotient}) for r, here in enumerate(cases)))


def _around_late_test(context: Context, term: Term, n: Atom) -> Theorem | None:
    """A test that changes its answer late parts two claims, each of which may hold for a reason of its own."""
    if not (made := chosen(context, term)).is_trivial:
        return chained(context, made, proved(context, made.right, ZERO)).theorem
    tests = (as_condition(atom.parts[0]) for atom in term.atoms if atom.operation == "if")
    late = next((test for test in tests if first_regular_case(n, test) > SHORT), None)
    return None if late is None else context.cases(late, *[lambda here: here.prove(is_zero(term))] * 2)


def _shapes(n: Atom, term: Term) -> list[Shape]:
    return [Shape.of(n, monomial) for _, monomial in separated(term, lambda atom: n in atom.variables)]


def _in_one_scale(context: Context, t: Atom, n: Atom, sourced: Sourced) -> Sourced:
    """A sum stays as it is if its series is exponential and the claim sets it against an ordinary one, or conversely.

    Its terms may still have a recurrence.
    """
    term = sourced.equation.left
    scales = {
        each.weight for each in _shapes(n, sourced.equation.right) if any(as_coefficient(t, c) for c in each.cores)
    }
    if len(scales) < 2 or not any(atom.operation == "sum" for atom in term.atoms):
        return sourced
    given = (atom for atom in term.atoms if atom.operation == "coefficient" and not atom.parts[2].variables)
    if next(given, None) is None:
        return sourced
    here = context.assuming(at_most(sourced.low, n))
    plain = normal(here, term)
    moved = put(here, plain.right, filter(None, (in_another_letter(here, t, atom) for atom in plain.right.atoms)))
    return Sourced(t, chained(here, plain, moved), sourced.low)


def _summed_over(context: Context, term: Term, n: Atom) -> Theorem | None:
    if first_regular_case(n, term) > SHORT and (theorem := _around_late_test(context, term, n)):
        return theorem
    if (d := residues_needed(context, n, term)) > 1:
        return _by_residue(context, term, n, d) if d <= LARGEST_MODULUS else None
    t, outer = _series_letter(term, n), _apart_from(context, n)
    sourced = _in_one_scale(outer, t, n, Sourced.of(outer, t, n, term))
    shapes = _shapes(n, sourced.equation.right)
    indices = [(shape, *found) for shape in shapes for core in shape.cores if (found := as_coefficient(t, core))]
    steps = [
        (shape, pair[0])
        for shape, index, whole in indices
        if (pair := affine(index, n)) and pair[0] > 0 and n not in whole.variables
    ]
    cores = [core for shape in shapes for core in shape.cores]
    if not steps and (sourced.equation.is_trivial or any(core.operation != "if" for core in cores)):
        return None
    products = any(len(shape.cores) > 1 for shape, *_ in indices)
    if (
        products
        or len(steps) < len(indices)
        or any(atom.operation == "over" and n in atom.variables for atom in subterms(*cores))
    ):
        raise GaveUp(f"no generating function was found for {brief(max(cores, key=lambda core: core.depth), 80)}")
    if not steps:
        plain = sourced.equation
        theorem = from_on(
            context, term, n, sourced.low, lambda here: chained(here, plain, proved(here, plain.right, ZERO)).theorem
        )
        return context.search.noted(theorem, ["Each sequence is written as a coefficient of its generating function."])
    shape, step = max(steps, key=lambda pair: pair[1])
    weight = shape.weight * denominator(n, sourced.equation.right * shape.weight)
    sourced = replace(sourced, low=max(sourced.low, *(each.low for each in shapes)))
    transform, low = Transformer.of(outer, t, n, sourced, weight, step)

    def polynomial(end: int) -> tuple[int, Equation]:
        return end, proved(outer, transform.series, polynomial_part(outer, t, transform.series, step * end))

    ends = {max(low, min(lower_bound(context, n) or 0, most)) for most in (EARLY_START, LATEST_START)}
    shown = first_of(partial(polynomial, end) for end in sorted(ends))
    assert shown is not None
    low, closed = shown

    def later(here: Context) -> Theorem:
        taken = inside(here, partial(coefficient, t, step * n), closed)
        links = taken, chosen(here, taken.right)
        return cancelled(here, weight, term, chained(here, transform.equations[0], *links).theorem)

    line: Line = ["The difference of the sides, times ", weight * power(t, step * n), ", is summed over ", n, "."]
    return context.search.noted(from_on(context, term, n, low, later, sourced), line)
