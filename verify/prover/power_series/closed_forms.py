"""Rewrites for the slopes and starts of closed forms, for substitutions, and for the first values of sequences."""

from functools import partial

from verify.kernel import series
from verify.kernel.arithmetic import inverse
from verify.kernel.calculus import admits, coefficient, derivative, outward, root, substituted
from verify.kernel.conditions import as_condition, equal
from verify.kernel.terms import ZERO, Atom, Function, Sort, Term
from verify.prover.induction import recurrences
from verify.prover.power_series.equations import Equation, chained, inside, stated
from verify.prover.power_series.expansion import WRAPPED, mapped_by
from verify.prover.power_series.normal import Known, declare, from_source, known_as, new_letter, normal
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.context import Context


def slopes(context: Context, atom: Atom) -> Equation | None:
    match atom:
        case Atom("derivative", (x, Atom("elementary", (z,), str(name)))):
            theorem = context.use(series.slope(x, name, z))
            lead, rest = linear_in(theorem.difference, atom) or (ZERO, ZERO)
            return Equation(atom, -rest * inverse(lead), theorem)
        case Atom("derivative", (x, Atom("antiderivative", (y, inner)))) if x is y:
            return stated(context, atom, inner, series.integrate(x, ZERO, inner))
        case Atom("derivative", (x, Atom("derivative" | "along") as first)):
            # The normal form puts derivatives in the order of their letters, and it may be the outer one that is known.
            own = normal(context, derivative(x, first.parts[-1]))
            return None if own.is_trivial else inside(context, lambda f: first.remade([*first.parts[:-1], f]), own)
    return None


def at_origin(context: Context, term: Term) -> Term:
    for x in reversed(outward(term)):
        term = normal(context, coefficient(x, ZERO, term)).right
    return term


def starts(context: Context, atom: Atom) -> Equation | None:
    match atom:
        case Atom("coefficient", (x, k, Atom("antiderivative", (y, inner)))) if x is y and k.whole is not None:
            return stated(context, atom, inverse(k) * coefficient(x, k - 1, inner), series.integrate(x, k, inner))
        case Atom("coefficient", (x, k, Atom("root", (inner,)))) if k == ZERO:
            if (origin := at_origin(context, inner)).sort is not Sort.FORMULA:
                return stated(context, atom, root(coefficient(x, k, inner)), series.root_at_zero(x, inner, origin))
    return None


def substitutions(context: Context, atom: Atom) -> Equation | None:
    """A substitution goes down to the atoms. That of a known series in an outer letter is a known series."""
    if atom.operation != "substituted":
        return None
    inner, *substitution = atom.parts
    if (known := known_as(context, inner)) and outward(known.t, substitution[0]):
        moved = Known(known.t, partial(_start, known.t, atom), partial(_slope, known.t, atom))
        context.prove(admits(inner, *substitution))
        declare(context, atom, moved)
        return None
    return mapped_by(context, inner, *substitution)


def _start(t: Atom, atom: Atom, context: Context) -> Equation:
    inner, *substitution = atom.parts
    first = normal(context, coefficient(t, ZERO, inner))
    value = inside(context, lambda f: substituted(f, *substitution), first)
    return chained(context, mapped_by(context, first.left, *substitution).reversed, value)


def _slope(t: Atom, atom: Atom, context: Context) -> Equation:
    inner, *substitution = atom.parts
    value = substituted(derivative(t, inner), *substitution)
    return stated(context, derivative(t, atom), value, series.chain_rule(t, inner, *substitution))


def choices(context: Context, atom: Atom) -> Equation | None:
    if atom.operation != "if" or (taken := context.decide(as_condition(atom.parts[0]))) is None:
        return None
    value = atom.parts[1 if taken else 2]
    return Equation(atom, value, context.conclude(equal(atom, value)))


def first_values(context: Context, atom: Atom) -> Equation | None:
    """A sequence at a number: by its definition, or from its generating function."""
    if atom.operation == "call" and isinstance(atom.label, Function) and atom.label != WRAPPED:
        for rewrite in recurrences.first_cases(context, [atom]):
            if all(map(context.entails, rewrite.conditions)):
                return Equation(atom, atom - rewrite.equation, context.use(rewrite.proof(context)))
    if atom.operation == "over" and atom.parts[2].whole is not None:
        return from_source(context, new_letter(atom), atom)
    return None
