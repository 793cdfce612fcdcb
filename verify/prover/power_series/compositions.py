"""Composition of power series, and reversion.

If F' = 1 + F^2, then C = F(g(t)) starts where F does and has the slope g' (1 + C^2). So a known series stays known when
something is put for its letter. The reversion R of f has the slope 1 / f'(R).
"""

from functools import partial

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import coefficient, composed, derivative, holds, is_reversible, outward, regular, reversion
from verify.kernel.conditions import as_condition, at_most, equal
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Term, mapped, product, separated, substitute
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    chained,
    combined,
    fraction,
    inside,
    part_of,
    rewritten,
    stated,
)
from verify.prover.power_series.expansion import WRAPPED, exponents, lowest_power, wrapped
from verify.prover.power_series.normal import Known, around, declare, normal, under_derivatives
from verify.prover.power_series.sums import Generating, by_residues
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.notation import brief


def composite(context: Context, t: Atom, term: Term, inner: Term) -> Equation:
    """From `composed(t, term, inner)` to a term in known series."""

    def at_inner(f: Term) -> Term:
        return composed(t, f, inner)

    plain = normal(context, term)
    outer = inside(context, at_inner, plain)
    if (
        len(shifts := {e - substitute(e, dict.fromkeys(e.variables, ZERO)) for e in exponents(t, plain.right)}) == 1
        and ZERO not in shifts
    ):
        (shift,) = shifts
        rest = plain.right * power(t, -shift)
        front = _power_taken_out(context, t, shift, rest, inner)
        behind = inside(context, lambda f: power(inner, shift) * f, composite(context, t, rest, inner))
        return chained(context, outer, front, behind)
    if _is_polynomial(t, plain.right):
        return chained(context, outer, _atom_by_atom(context, t, plain.right, inner))
    name, (top, bottom) = wrapped(context, plain.right), fraction(context, plain.right)
    relation = bottom * name.left - top
    zero = Equation(relation, ZERO, by_algebra(context, relation, [name.times(bottom)]))
    image = _atom_by_atom(context, t, relation, inner)
    above, below = (_image(t, part, inner) for part in (top, bottom))
    links = [inside(context, at_inner, zero).times(), image.times(-1), inside(context, at_inner, name).times(-below)]
    cleared = context.ring(below * outer.right - above, links)
    value = above * inverse(below)
    theorem = by_algebra(context, outer.right - value, [(inverse(below), below * outer.right - above, cleared)])
    return chained(context, outer, Equation(outer.right, value, theorem))


def _power_taken_out(context: Context, t: Atom, exponent: Term, rest: Term, inner: Term) -> Equation:
    """For t^exponent times the rest, by induction on the exponent, since the kernel composes only known powers."""
    e = context.fresh("e", rest, inner)

    def sides(k: Term) -> tuple[Term, Term]:
        return composed(t, power(t, k) * rest, inner), power(inner, k) * composed(t, rest, inner)

    goal = equal(*sides(e))
    induction = Induction.start(context.assuming(at_most(0, e)), goal, [e], e)

    def later(here: Context) -> Theorem:
        name = wrapped(here, power(t, e - 1) * rest)
        whole, part = (
            inside(here, lambda f: composed(t, t * f, inner), name),
            inside(here, lambda f: composed(t, f, inner), name),
        )
        step = stated(here, whole.left, inner * part.left, infer.compose(t, t * name.left, inner))
        earlier = Equation(*sides(e - 1), here.use(induction.at({e: e - 1})))
        powers = rewritten(here, inner * power(inner, e - 1), power(inner, e)).times(composed(t, rest, inner))
        return combined(
            here, *sides(e), whole.times(-1), step.times(), part.times(inner), earlier.times(inner), powers
        ).theorem

    step = induction.context.cases(
        at_most(1, e), later, lambda here: here.conclude(goal, infer.replace(e, goal, e, ZERO))
    )
    return Equation(*sides(e), induction.finish(step)).at(context, {e: exponent})


def _is_polynomial(t: Atom, term: Term) -> bool:
    return lowest_power(t, term) >= 0 and not any(atom.operation == "inverse" and holds(atom, t) for atom in term.atoms)


def _image(t: Atom, term: Term, inner: Term) -> Term:
    return mapped(term, lambda atom: inner if atom is t else composed(t, atom, inner) if holds(atom, t) else atom)


def _atom_by_atom(context: Context, t: Atom, term: Term, inner: Term) -> Equation:
    for atom in term.atoms:
        if holds(atom, t) and atom is not t and atom.label != WRAPPED and not _symmetry(t, atom, inner):
            start, slope = partial(_start, t, atom, inner), partial(_slope, t, atom, inner)
            known = Known(t, start, slope, partial(_regular, t, atom, inner))
            declare(context, composed(t, atom, inner), known)
    return stated(context, composed(t, term, inner), _image(t, term, inner), infer.compose(t, term, inner))


def _symmetry(t: Atom, term: Term, inner: Term) -> int:
    """1 if the inner series is t. If that is -t, and the term comes from a series in t^2: the step of that series."""
    series = Generating.read(t, under_derivatives(t, term)[0])
    return 1 if inner is t else series.step if inner == -t and series and series.step % 2 == 0 else 0


def _unmoved(context: Context, t: Atom, term: Term, inner: Term) -> Equation | None:
    """That F(t) is F, and that F(-t) is too if F is even."""
    whole, step = composed(t, term, inner), _symmetry(t, term, inner)
    outer, even = Generating.read(t, whole), Generating.read(t, term)
    if not step or outer is None or not isinstance(term, Atom) or (step > 1 and even is None):
        return None

    def equations(here: Context, m: Term, r: int) -> list[Equation]:
        odd = [inside(here, lambda f: -2 * f, even.at(here, m, r))] if even and r % 2 else []
        return [outer.at(here, step * m + r), *odd]

    return Equation(whole, term, by_residues(context, t, whole - term, step, 0, equations))


def _regular(t: Atom, atom: Atom, inner: Term, context: Context) -> Theorem:
    return part_of(context, regular(t, composed(t, atom, inner)), infer.compose(t, atom, inner))


def _start(t: Atom, atom: Atom, inner: Term, context: Context) -> Equation:
    left, right = (coefficient(t, ZERO, f) for f in (composed(t, atom, inner), atom))
    return stated(context, left, right, infer.compose(t, atom, inner))


def _slope(t: Atom, term: Term, inner: Term, context: Context) -> Equation:
    if any(under_derivatives(t, atom)[1] > 3 for atom in normal(context, derivative(t, term)).right.atoms):
        raise GaveUp(f"no differential equation was found for {brief(term, 80)}")
    outer, factor = composite(context, t, derivative(t, term), inner), derivative(t, inner)
    left = derivative(t, composed(t, term, inner))
    rule = stated(context, left, factor * outer.left, infer.compose(t, term, inner))
    return combined(context, left, factor * outer.right, rule.times(), outer.times(factor))


def as_composed(context: Context, t: Atom, n: Atom, term: Term, inner: Term) -> Equation:
    """Under a sum over n >= 0: from term inner^n to what it is as a term of `composed`."""
    own = Generating(t, n, term).at(context, n)
    return combined(context, term * power(inner, n), own.left * power(inner, n), own.times(-power(inner, n)))


def compositions(context: Context, atom: Atom) -> Equation | None:
    """For a sum of coefficient(t, n, F) g^n."""
    if atom.operation != "series" or not (letters := outward(atom)):
        return None
    t, n = letters[-1], context.fresh("n", atom)
    outer, inner = ZERO, ONE
    for factor, moving in separated(atom.at(n), lambda each: n in each.variables):
        ((monomial, _),) = moving.ordered
        powers = [(each.parts[0], e) for each, e in monomial if each.operation == "power" and each.parts[1] is n]
        inner = product(power(base, e) for base, e in powers)
        for each, _ in monomial:
            if (found := as_coefficient(t, each)) is not None and (shift := (n - found[0]).whole) is not None:
                outer += factor * found[1] * power(t, shift)
            elif (
                each.operation == "if"
                and (tests := linear_in(as_condition(each.parts[0]).parts[0], n))
                and tests[1].whole is not None
            ):
                outer += factor * power(t, abs(tests[1].whole))
    if composed(t, outer, inner) is not atom:
        return None
    return _unmoved(context, t, outer, inner) or composite(context, t, outer, inner)


def as_coefficient(t: Atom, atom: Term) -> tuple[Term, Term] | None:
    """An index and a series, if the atom is a coefficient in t. The normal form puts other operators outside that."""
    match atom:
        case Atom("coefficient", (x, k, whole)) if x is t:
            return k, whole
        case Atom("derivative" | "along" | "coefficient", (*_, inner)) if found := as_coefficient(t, inner):
            return found[0], around(atom)(found[1])
    return None


def reversions(context: Context, atom: Atom) -> None:
    if atom.operation != "series":
        return
    for part in atom.parts[1].atoms:
        match part:
            case Atom("coefficient", (Atom() as t, _, Atom("power", (f, _)))) if reversion(t, f) is atom:
                context.prove(is_reversible(t, f))
                declare(context, atom, Known(t, partial(_first_term, t, atom), partial(_reverted_slope, t, f)))


def _first_term(t: Atom, whole: Atom, context: Context) -> Equation:
    n = context.fresh("n", whole)
    return stated(context, coefficient(t, ZERO, whole), ZERO, infer.growing_series(t, ZERO, n, whole.at(n)))


def _reverted_slope(t: Atom, f: Term, context: Context) -> Equation:
    whole = reversion(t, f)
    identity = stated(context, composed(t, f, whole), t, infer.law("lagrange", t, f))
    name = wrapped(context, f)
    named = inside(context, lambda g: composed(t, g, whole), name)
    one = inside(context, partial(derivative, t), chained(context, named, identity))
    outer = chained(
        context,
        inside(context, lambda g: composed(t, g, whole), inside(context, partial(derivative, t), name)),
        composite(context, t, derivative(t, f), whole),
    )
    slope, factor = derivative(t, whole), inverse(outer.right)
    rule = stated(context, one.left, slope * outer.left, infer.compose(t, name.left, whole))
    multiples = [one.times(factor), rule.times(-factor), outer.times(-factor * slope)]
    return Equation(slope, factor, by_algebra(context, slope - factor, multiples))
