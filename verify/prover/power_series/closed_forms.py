"""Rewrites for the slopes and starts of closed forms, for substitutions, and for the first values of sequences."""

from collections.abc import Sequence
from functools import partial

from flint import fmpq

from verify.kernel.arithmetic import MAX_FACTORED, WRITTEN_OUT, factorial, floor, inverse, power
from verify.kernel.calculus import (
    admits,
    coefficient,
    derivative,
    elementary,
    holds,
    outward,
    root,
    substituted,
)
from verify.kernel.conditions import equal
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    INDEXED_LETTERS,
    ONE,
    ZERO,
    Atom,
    Function,
    Sort,
    Term,
    number,
    product,
    separated,
)
from verify.prover.induction import recurrences
from verify.prover.power_series.ascending import ascending, put_to_zero
from verify.prover.power_series.compositions import as_coefficient
from verify.prover.power_series.equations import (
    Equation,
    algebraic_atoms,
    by_algebra,
    chained,
    chosen,
    fraction,
    inside,
    proved,
    stated,
)
from verify.prover.power_series.expansion import WRAPPED, mapped_by, wrapped
from verify.prover.power_series.normal import (
    Known,
    around,
    declare,
    from_source,
    known_as,
    narrowed,
    new_letter,
    normal,
)
from verify.prover.power_series.shapes import LATEST_START
from verify.prover.tactics import infer, reciprocals, uniqueness
from verify.prover.tactics.algebra import factors, linear_in
from verify.prover.tactics.connectives import apply
from verify.prover.tactics.context import Context
from verify.prover.tactics.signs import exponent_of


def slopes(context: Context, atom: Atom) -> Equation | None:
    match atom:
        case Atom("derivative", (x, Atom("elementary", (z,), str(name)))):
            theorem = context.use(infer.slope(x, name, z))
            lead, rest = linear_in(theorem.difference, atom) or (ZERO, ZERO)
            return Equation(atom, -rest * inverse(lead), theorem)
        case Atom("derivative", (x, Atom("antiderivative", (y, inner)))) if x is y:
            return stated(context, atom, inner, infer.integrate(x, ZERO, inner))
        case Atom("derivative", (x, Atom("derivative" | "along" | "coefficient") as first)):
            # The normal form puts derivatives in the order of their letters, and it may be the outer one that is known.
            own = normal(context, derivative(x, first.parts[-1]))
            return None if own.is_trivial else inside(context, lambda f: first.remade([*first.parts[:-1], f]), own)
    return None


def into_coefficients(context: Context, atom: Atom) -> Equation | None:
    """An operator in an inner letter, applied to a coefficient, goes inside it."""
    match atom:
        case Atom("derivative" | "along" | "coefficient", (*_, Atom("coefficient", (t, k, whole)))):
            operator = around(atom)
            if coefficient(t, k, operator(whole)) != atom and not holds(atom.parts[1], t):
                name = wrapped(context, whole)
                before = inside(context, lambda f: operator(coefficient(t, k, f)), name)
                after = inside(context, partial(coefficient, t, k), inside(context, operator, name))
                return chained(context, before.reversed, after)
    return None


def at_origin(context: Context, term: Term) -> Term:
    for x in reversed(outward(term)):
        term = normal(context, coefficient(x, ZERO, term)).right
    return term


def starts(context: Context, atom: Atom) -> Equation | None:
    match atom:
        case Atom("coefficient", (x, k, Atom("antiderivative", (y, inner)))) if x is y and k.whole is not None:
            return stated(context, atom, inverse(k) * coefficient(x, k - 1, inner), infer.integrate(x, k, inner))
        case Atom("coefficient", (x, k, Atom("root", (inner,)))) if k == ZERO:
            if (origin := at_origin(context, inner)).sort is not Sort.FORMULA:
                return stated(context, atom, root(coefficient(x, k, inner)), infer.root_at_zero(x, inner, origin))
    return None


def cancelled_arguments(context: Context, atom: Atom) -> Equation | None:
    """The argument of an elementary function loses its quotients if they cancel, as in log((x - y) / (x - y))."""
    if atom.operation != "elementary" or not algebraic_atoms(atom.parts, lambda each: each.operation == "root"):
        return None
    top, bottom = fraction(context, inner := atom.parts[0])
    if bottom.constant is None:
        return None
    value = top * inverse(bottom)
    return inside(context, around(atom), Equation(inner, value, by_algebra(context, inner - value)))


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
    positive = stated(context, root(value * value), value, infer.positive_root(value, squares + numbers))
    return chained(context, inside(context, root, square), positive)


def integrals(context: Context, atom: Atom) -> Equation | None:
    """That of a polynomial is written out."""
    if atom.operation != "antiderivative":
        return None
    t, inner = atom.parts[0].atoms[0], atom.parts[1]
    value = ZERO
    for factor, monomial in separated(inner, lambda each: holds(each, t)):
        if monomial != power(t, e := exponent_of(monomial, t)):
            return None
        value += factor * monomial * t * inverse(e + 1)
    slope = stated(context, derivative(t, atom), inner, infer.integrate(t, ZERO, inner))
    flat = by_algebra(context, derivative(t, atom - value), [slope.times()])
    first = stated(context, coefficient(t, ZERO, atom), ZERO, infer.integrate(t, ZERO, inner))
    start = context.ring(
        coefficient(t, ZERO, atom - value), [first.times(), chosen(context, coefficient(t, ZERO, value)).times(-1)]
    )
    return Equation(atom, value, apply(context, uniqueness.system(t, [atom - value], [[]]), flat, start))


def substitutions(context: Context, atom: Atom) -> Equation | None:
    """A substitution goes down to the atoms. That of a known series in an outer letter is a known series."""
    if atom.operation != "substituted":
        return None
    inner, *substitution = atom.parts
    for t in outward(_operand(inner), substitution[0]):
        if (found := as_coefficient(t, inner)) is not None:
            return _commuted(context, t, *found, substitution)
        if letter_of_known(context, _operand(inner)) is t:
            context.prove(admits(inner, *substitution))
            declare(context, atom, Known(t, partial(_start, t, atom), partial(_slope, t, atom)))
            return None
    if not (turned := ascending(context, put_to_zero(substitution), inner)).is_trivial:
        return inside(context, around(atom), turned)
    return mapped_by(context, inner, *substitution)


def letter_of_known(context: Context, term: Term) -> Term | None:
    """The letter in which the term has a start and a slope, if it is a known series or an integral."""
    if isinstance(term, Atom) and term.operation == "antiderivative":
        return term.parts[0]
    return known.t if (known := known_as(context, term)) else None


def _operand(term: Term) -> Term:
    """What stands under the derivatives and coefficients."""
    is_operator = isinstance(term, Atom) and term.operation in ("derivative", "along", "coefficient")
    return _operand(term.atoms[0].parts[-1]) if is_operator else term


def _commuted(context: Context, t: Atom, k: Term, whole: Term, substitution: Sequence[Term]) -> Equation:
    """From the substitution in a coefficient to the coefficient of the substitution."""
    if whole == _operand(whole):
        return mapped_by(context, coefficient(t, k, whole), *substitution)
    name = wrapped(context, whole)
    before = inside(context, lambda f: substituted(coefficient(t, k, f), *substitution), name)
    after = inside(context, lambda f: coefficient(t, k, substituted(f, *substitution)), name)
    return chained(context, before.reversed, mapped_by(context, coefficient(t, k, name.left), *substitution), after)


def _start(t: Atom, atom: Atom, context: Context) -> Equation:
    inner, *substitution = atom.parts
    value = inside(context, lambda f: substituted(f, *substitution), normal(context, coefficient(t, ZERO, inner)))
    return chained(context, _commuted(context, t, ZERO, inner, substitution).reversed, value)


def _slope(t: Atom, atom: Atom, context: Context) -> Equation:
    inner, *substitution = atom.parts
    value = substituted(derivative(t, inner), *substitution)
    return stated(context, derivative(t, atom), value, infer.chain_rule(t, inner, *substitution))


def choices(context: Context, atom: Atom) -> Equation | None:
    return chosen(context, atom) if atom.operation == "if" else None


def long_ranges(context: Context, atom: Atom) -> Equation | None:
    """A sum or product of formulas between numbers is written out, also if the normal form would not do that."""
    match atom:
        case Atom("sum" | "product" as name, (Atom() as k, body, low, high)) if atom.letters:
            if (length := (high - low).whole) is not None and length <= 3 * LATEST_START:
                middle, multiply = low + WRITTEN_OUT - 1, name == "product"
                front, back = (atom.remade([k, body, *ends]) for ends in ((low, middle), (middle + 1, high)))
                theorem = infer.split_range(k, body, low, middle, high, multiply)
                return Equation(atom, front * back if multiply else front + back, theorem)
    return None


def general_powers(context: Context, atom: Atom) -> Equation | None:
    """A power whose exponent may or may not be an integer is exp(exponent log(base)) in both cases."""
    match atom:
        case Atom("if", (Atom("zero") as test, Atom("power", (base, whole)) as plain, Atom("elementary", (z,), "exp"))):
            logarithm = elementary("log", base - 1).atoms[0]
            exponent, m = (linear_in(z, logarithm) or (ZERO, ZERO))[0], context.fresh("m", atom)
            value = atom.parts[2]

            def integer(here: Context) -> Theorem:
                general = proved(narrowed(context, base), power(base, m), elementary("exp", m * logarithm))
                same = Equation(whole, exponent, here.conclude(equal(whole, exponent)))
                last = inside(here, lambda e: elementary("exp", e * logarithm), same)
                return chained(here, chosen(here, atom), general.at(here, {m: whole}), last).theorem

            if z == exponent * logarithm and plain is power(base, floor(exponent)):
                return Equation(atom, value, context.cases(test, integer, lambda here: chosen(here, atom).theorem))
    return None


def first_values(context: Context, atom: Atom) -> Equation | None:
    """A sequence at a number: by its definition, or from its generating function."""
    if (n := reciprocals.argument(atom)) is not None and n.whole is not None:
        value = inverse(factorial(n)) * int(n.whole >= 0)
        return stated(context, atom, value, infer.unfold(context.theory, reciprocals.FUNCTION, [n]))
    if atom.operation == "call" and isinstance(atom.label, Function) and atom.label != WRAPPED:
        for rewrite in recurrences.first_cases(context, [atom]):
            if all(map(context.entails, rewrite.conditions)):
                return Equation(atom, atom - rewrite.equation, context.use(rewrite.proof(context)))
    if atom.operation == "over" and atom.parts[2].whole is not None:
        return from_source(context, new_letter(atom), atom)
    return None
