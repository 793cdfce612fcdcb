"""Tactics which show that a term is not 0, or is not negative.

A product is taken factor by factor. A factor with letters is not 0 if one of its coefficients is not. A polynomial in
integers is compared with products of the known bounds: n^2 - 3n + 3 > 0 for n >= 2, as it is (n - 2)^2 + (n - 2) + 1.
"""

from itertools import combinations_with_replacement, islice

from verify.kernel.arithmetic import factorial
from verify.kernel.calculus import coefficient, outward
from verify.kernel.conditions import at_most, either, equal, is_zero, less, nonnegative, nonzero
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ANY_LETTER,
    ONE,
    ZERO,
    Atom,
    Condition,
    Sort,
    Term,
    monomial_term,
    number,
    substitute,
    total,
)
from verify.prover.tactics import infer, range_laws, reciprocals
from verify.prover.tactics.algebra import exact_quotient, factors
from verify.prover.tactics.connectives import is_arithmetic
from verify.prover.tactics.context import Context, GaveUp, Unproved
from verify.prover.tactics.infer import law

MOST_PRODUCTS = 150
FARTHEST_ROOT = 200


def lower_bound(context: Context, term: Term) -> int | None:
    """The least value that the context allows, if that is small."""

    def find() -> int | None:
        low, high = -64, 1 << 10
        if not context.entails(at_most(low, term)):
            return None
        guess = 0
        while high - low > 1:
            low, high = (guess, high) if context.entails(at_most(guess, term)) else (low, guess)
            guess = min(2 * low + 1, (low + high) // 2) if low >= 0 else max(2 * high - 1, (low + high) // 2)
        return low

    return context.search.once(("lower bound", context.facts, term), find)


def not_zero(context: Context, goal: Condition) -> Theorem | None:
    match goal:
        case Atom("not", (Atom("zero", (term,)),)):
            pieces = factors(term)
            if len(pieces) == 1 and is_zero(pieces[0][0]) is is_zero(term):
                return context.conclude(goal, _irreducible(context, term))
            first = pieces[0][0]
            return context.conclude(goal, context.use(law("nonzero product", first, exact_quotient(term, first))))
    return None


def _irreducible(context: Context, term: Term) -> Theorem:
    goal = nonzero(term)
    match term:
        case Atom("factorial", (n,)):
            return law("positive factorial", n)
        case Atom("power", (base, exponent)):
            return context.use(law("nonzero power", base, exponent))
        case Atom("product", (Atom() as index, body, low, high)):
            return context.use(range_laws.nonzero_factors(index, body, low, high))
        case Atom("inverse", (inner,)):
            return invertible(context, term, inner * term - 1, context.use(law("inverse", inner)))
        case Atom("root", (inner,)):
            squared = law("root", inner)
            vanishes = context.assuming(is_zero(term))
            zero = vanishes.ring(
                inner, [(-1, term * term - inner, squared), (term, term, vanishes.prove(is_zero(term)))]
            )
            return context.conclude(goal, zero, context.prove(nonzero(inner)))
        case Atom("binomial", (n, k)) if n.sort is Sort.INTEGER:
            equation = term * factorial(k) * factorial(n - k) - factorial(n)
            return invertible(context, term, equation, context.use(law("choose", n, k)))
        case Atom("call", (n,)) if reciprocals.argument(term) is not None:
            return invertible(context, term, factorial(n) * term - 1, context.use(reciprocals.inverts(context, n)))
        case Atom("if", (Atom() as condition, then, otherwise)):
            return context.cases(
                condition,
                lambda yes: yes.conclude(goal, yes.prove(nonzero(then))),
                lambda no: no.conclude(goal, no.prove(nonzero(otherwise))),
            )
    if term.sort is Sort.FORMULA:
        return _by_coefficient(context, term)
    if len(term.atoms) == 1 and term.atoms[0].operation == "variable":
        return context.conclude(goal, *_past_the_roots(context, term))
    return context.conclude(goal, *_sign_lemmas(context, term))


def invertible(context: Context, atom: Atom, equation: Term, theorem: Theorem) -> Theorem:
    """That the atom is not 0, since the equation would then say that something else is."""
    rest = total(monomial_term(m, c) for m, c in equation.ordered if atom not in dict(m))
    vanishes = context.assuming(is_zero(atom))
    zero = vanishes.ring(rest, [(1, equation, theorem)], [(atom, vanishes.prove(is_zero(atom)))])
    return context.conclude(nonzero(atom), zero, context.prove(nonzero(rest)))


def exponent_of(monomial: Term, x: Atom) -> Term:
    pairs = (pair for each in monomial.monomials for pair in each)
    return total(e * (ONE if a is x else a.parts[1]) for a, e in pairs if a is x or (a.is_unit and a.parts[0] is x))


def _by_coefficient(context: Context, term: Term) -> Theorem:
    letters = [] if ANY_LETTER in term.letters else outward(term)
    for x in letters[-1:]:
        exponents = sorted(
            {ZERO, *(exponent_of(monomial_term(m, c), x) for m, c in term.ordered)}, key=lambda e: (e != ZERO, e)
        )
        for k in exponents[:4]:
            if (shown := context.attempt(nonzero(coefficient(x, k, term)))) is not None:
                place = context.fresh("f", k, sort=Sort.FORMULA)
                return context.conclude(
                    nonzero(term), shown, infer.replace(place, coefficient(x, k, place), term, ZERO)
                )
    raise Unproved(nonzero(term))


def _past_the_roots(context: Context, term: Term) -> list[Theorem]:
    """For a polynomial in one integer: lemmas that give its sign far out on each side, and its values in between."""
    (n,), lemmas, ends = term.atoms, [], []
    for side in (n, -n):
        direction = 1 if side is n else -1
        limit = lower_bound(context, -side)
        start = lower_bound(context, side) or 0
        for far in range(start, start + FARTHEST_ROOT):
            shifted = substitute(term, {n: (n + far) * direction})
            signs = {c > 0 for c in shifted.monomials.values()}
            if (len(signs) == 1 and () in shifted.monomials) or (limit is not None and far > -limit):
                break
        ends.append(far * direction)
        lemmas += _powers(side - far, max(e for m in term.monomials for _, e in m))
    values = [value for value in range(min(ends), max(ends) + 1) if context.allows(equal(n, value))]
    return lemmas + [infer.replace(n, term, n, number(value)) for value in values]


def _powers(form: Term, most: int) -> list[Theorem]:
    lemmas, power = [], form
    for _ in range(most - 1):
        lemmas.append(law("nonnegative product", power, form))
        power = power * form
    return lemmas


def _atom_lemma(context: Context, atom: Atom) -> Theorem | None:
    """That the atom is positive, or else that it is not negative."""
    try:
        match atom:
            case Atom("factorial", (n,)):
                return law("positive factorial", n)
            case Atom("power", (base, exponent)):
                return context.use(law("positive power", base, exponent))
            case Atom("inverse", (inner,)):
                return context.use(law("positive inverse", inner))
            case Atom("binomial", (n, k)) if n.sort is Sort.INTEGER and k.whole == 2:
                signs = (law("nonnegative product", *pair) for pair in ((n, n - 1), (-n, 1 - n)))
                return context.conclude(nonnegative(atom), law("integer valued", n * (n - 1) / 2), *signs)
            case Atom("sum" | "product" | "over" | "series", (Atom() as index, body, *rest), str() | None as label):
                return context.use(infer.nonnegative_terms(atom.operation, label, index, body, rest))
    except GaveUp:
        pass
    return None


def _sign_lemmas(context: Context, term: Term) -> list[Theorem]:
    lemmas = [lemma for atom in term.atoms if (lemma := _atom_lemma(context, atom))]
    bounds = [fact.parts[0] for fact in context.known if fact.operation == "nonnegative" and is_arithmetic(fact)]
    bounds += [
        atom - low
        for atom in term.atoms
        if atom.sort is Sort.INTEGER and (low := lower_bound(context, atom)) is not None
    ]
    bounds += [atom - int(atom.operation == "factorial") for atom in term.atoms if _atom_lemma(context, atom)]
    forms = sorted({form for form in bounds if set(form.atoms) <= set(term.atoms)})
    most = max(sum(abs(e) for _, e in monomial) for monomial in term.monomials)
    tuples = (each for size in range(2, most + 1) for each in combinations_with_replacement(forms, size))
    products: dict[tuple[Term, ...], Term] = {(form,): form for form in forms}
    for each in islice(tuples, MOST_PRODUCTS):
        products[each] = products[each[:-1]] * each[-1]
        lemmas.append(law("nonnegative product", products[each[:-1]], each[-1]))
    for monomial, _ in term.ordered:
        partial = ONE
        for atom in (atom for atom, e in monomial for _ in range(min(e, 8))):
            lemmas += [
                law(name, partial, atom) for name in ("nonzero product", "nonnegative product") if partial != ONE
            ]
            partial = partial * atom
    return lemmas


def not_negative(context: Context, goal: Condition) -> Theorem | None:
    match goal:
        case Atom("nonnegative", (term,)) | Atom("not", (Atom("nonnegative", (term,)),)) if not is_arithmetic(goal):
            single = len(term.atoms) == 1 and term.atoms[0].operation == "variable"
            return context.conclude(goal, *(_past_the_roots if single else _sign_lemmas)(context, term))
    return None


def conditions_against_zero(context: Context, term: Term) -> list[Condition] | None:
    """Linear conditions, each of which fails only on an edge, under which the term is not 0. None if there are none."""
    found: list[Condition] = []
    for factor, _ in factors(term) if term != ZERO else [(term, 1)]:
        inner = context.assuming(*found)
        options = _would_do(inner, factor)
        if options is None or not inner.allows(*options):
            return None
        found += [option for option in options if not inner.entails(option)]
    return found


def _would_do(context: Context, factor: Term) -> list[Condition] | None:
    if is_arithmetic(nonzero(factor)):
        return [nonzero(factor)]
    options: list[Condition] | None = []
    match factor:
        case Atom("call", (n,)) if reciprocals.argument(factor) is not None:
            return [nonnegative(n)]
        case Atom("power", (base, _)):
            return conditions_against_zero(context, base)
        case Atom("binomial", (n, k)) if n.sort is Sort.INTEGER:
            return [at_most(0, k, n)]
        case _ if len(factor.monomials) == 2 and all(atom.is_unit for atom in factor.atoms) and outward(factor):
            first, second = (exponent_of(monomial_term(m, c), outward(factor)[-1]) for m, c in factor.ordered)
            gap = first - second
            options = [] if context.attempt(nonzero(factor)) or not is_arithmetic(nonzero(gap)) else [nonzero(gap)]
    if context.assuming(*options or ()).attempt(nonzero(factor)):
        return options
    # A polynomial with positive coefficients may still be 0 in a corner of the range.
    corner = either(
        *(
            less(low, n)
            for n in sorted(factor.variables)
            if n.sort is Sort.INTEGER and (low := lower_bound(context, n)) is not None
        )
    )
    return [corner] if context.allows(corner) and context.assuming(corner).attempt(nonzero(factor)) else None
