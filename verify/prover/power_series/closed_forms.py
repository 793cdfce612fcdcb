"""Rewrites for the slopes and starts of closed forms, for substitutions, and for the first values of sequences."""

from functools import partial

from flint import fmpq

from verify.kernel import logic, series
from verify.kernel.arithmetic import MAX_FACTORED, factorial, inverse, power
from verify.kernel.calculus import admits, coefficient, derivative, holds, outward, root, substituted
from verify.kernel.conditions import equal, is_zero
from verify.kernel.terms import INDEXED_LETTERS, ONE, ZERO, Atom, Function, Sort, Term, number, product, total
from verify.prover.induction import recurrences
from verify.prover.power_series.equations import (
    Equation,
    by_algebra,
    chained,
    chosen,
    fraction,
    inside,
    part_of,
    stated,
)
from verify.prover.power_series.expansion import WRAPPED, mapped_by
from verify.prover.power_series.normal import Known, declare, from_source, known_as, new_letter, normal
from verify.prover.tactics import reciprocals
from verify.prover.tactics.algebra import factors, linear_in
from verify.prover.tactics.connectives import apply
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


def positive_roots(context: Context, atom: Atom) -> Equation | None:
    """A root that is positive at the origin is split into those of primes and of irreducible polynomials."""
    if atom.operation != "root" or atom.variables or INDEXED_LETTERS in atom.letters:
        return None
    inner, value, rest = atom.parts[0], ONE, at_origin(context, atom.parts[0]).constant
    if rest is None or rest <= 0:
        return None
    squares: list[Term] = []
    for part, sign in zip(fraction(context, inner), (1, -1), strict=True):
        for factor, e in factors(part):
            if not (origin := at_origin(context, factor).constant):
                return None
            rest /= abs(origin) ** (e * sign)
            factor = factor * (1 if origin > 0 else -1)
            value *= power(factor, e * sign // 2) * power(root(factor), e % 2)
            squares += [number(abs(origin) ** (e * sign // 2 * 2)), number(abs(origin) ** (e % 2))]
    if (whole := rest.p * rest.q) > MAX_FACTORED:
        return None
    numbers = [
        number(fmpq(1, rest.q**2)),
        *(number(int(p) ** j) for p, e in whole.factor() for j in (e % 2, e - e % 2)),
    ]
    value *= product(map(root, numbers))
    if value is atom:
        return None
    square = Equation(inner, value * value, by_algebra(context, inner - value * value))
    positive = stated(context, root(value * value), value, series.positive_root(value, squares + numbers))
    return chained(context, inside(context, root, square), positive)


def integrals(context: Context, atom: Atom) -> Equation | None:
    """That of a polynomial is written out."""
    if atom.operation != "antiderivative":
        return None
    t, inner = atom.parts[0].atoms[0], atom.parts[1]
    if any(holds(each, t) and each is not t for each in inner.atoms):
        return None
    value = total(Term({m: c / (dict(m).get(t, 0) + 1)}) * t for m, c in inner.ordered if dict(m).get(t, 0) >= 0)
    slope = part_of(context, equal(derivative(t, atom), inner), series.integrate(t, ZERO, inner))
    start = part_of(context, is_zero(coefficient(t, ZERO, atom)), series.integrate(t, ZERO, inner))
    return Equation(atom, value, apply(context, series.system(t, [atom - value], [[]]), slope, start))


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
    return chosen(context, atom) if atom.operation == "if" else None


def first_values(context: Context, atom: Atom) -> Equation | None:
    """A sequence at a number: by its definition, or from its generating function."""
    if (n := reciprocals.argument(atom)) is not None and n.whole is not None:
        value = inverse(factorial(n)) * int(n.whole >= 0)
        return stated(context, atom, value, logic.unfold(context.theory, reciprocals.FUNCTION, [n]))
    if atom.operation == "call" and isinstance(atom.label, Function) and atom.label != WRAPPED:
        for rewrite in recurrences.first_cases(context, [atom]):
            if all(map(context.entails, rewrite.conditions)):
                return Equation(atom, atom - rewrite.equation, context.use(rewrite.proof(context)))
    if atom.operation == "over" and atom.parts[2].whole is not None:
        return from_source(context, new_letter(atom), atom)
    return None
