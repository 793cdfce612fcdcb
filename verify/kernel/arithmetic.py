"""The constructors of quotients, powers, floors, factorials, sums, products and calls."""

from collections.abc import Callable
from math import factorial as whole_factorial
from math import prod

from flint import fmpq

from verify.kernel import require
from verify.kernel.conditions import TRUE, choice, equal, indicator, leading, nonnegative
from verify.kernel.terms import FORMULA, INTEGER, ONE, RATIONAL, TRUTH, ZERO, Atom, Condition, Function, Term
from verify.kernel.terms import as_variable, bound, make_atom, monomial_term, number, of_sort, operation, product
from verify.kernel.terms import separated, substitute, total

WRITTEN_OUT = 48
"""A range, factorial or power of a polynomial that is at most this long is multiplied or added out."""
MAX_EXPONENT = 100_000
MAX_FACTORED = 10**9


@operation("inverse", FORMULA)
def inverse(term: Term) -> Term:
    """1/0 is 0, so that the inverse of a product is always the product of the inverses."""
    match term.ordered:
        case []:
            return ZERO
        case [(monomial, c)] if not isinstance(term, Atom):
            return number(1 / c) * product(power(inverse(a), e) if e > 0 else power(a, -e) for a, e in monomial)
    if isinstance(term, Atom) and (term.is_unit or term.operation == "inverse"):
        return monomial_term([(term, -1)]) if term.is_unit else term.parts[0]
    scale = number(1 / leading(term))
    return scale * make_atom("inverse", max(term.sort, RATIONAL), term * scale)


@operation("power", FORMULA, INTEGER)
def power(base: Term, exponent: Term | int) -> Term:
    """The exponent is any integer. 0^0 is 1, and every other power of 0 is 0."""
    exponent, n, is_monomial = number(exponent), number(exponent).whole, len(base.monomials) == 1
    if n is not None and n < 0:
        return power(inverse(base), -n)
    if n is not None and is_monomial and n <= MAX_EXPONENT:
        ((monomial, c),) = base.ordered
        return monomial_term(((atom, e * n) for atom, e in monomial if n), c**n)
    if n is not None and n <= WRITTEN_OUT:
        return product([base] * n)
    if base == ZERO:
        return indicator(equal(exponent, 0))
    if is_monomial and all(atom.is_unit for atom in base.atoms):
        ((monomial, c),) = base.ordered
        factors = [(-ONE, exponent)] * (c < 0)
        for a, sign in ((abs(c.p), 1), (c.q, -1)):
            primes = a.factor() if a <= MAX_FACTORED else [(a, 1)]
            factors += [(number(int(p)), exponent * e * sign) for p, e in primes]
        factors += [(atom.as_power[0], exponent * atom.as_power[1] * e) for atom, e in monomial]
        return product(_unit_power(*factor) for factor in factors)
    return make_atom("power", max(base.sort, RATIONAL), base, exponent)


def _unit_power(base: Term, exponent: Term) -> Term:
    """A power of what is not 0 splits along the monomials of the exponent."""
    result = ONE
    for monomial, c in exponent.ordered:
        times = int(c.p) % 2 if base.whole == -1 else int(c.p)
        require(abs(times) <= MAX_EXPONENT, "an exponent is too large")
        atom = make_atom("power", max(base.sort, RATIONAL), base, monomial_term(monomial))
        result = result * power(atom if monomial else base, times)
    return result


def _in_binomials(term: Term) -> Term | None:
    """A polynomial in integers as an integer combination of products of binomials; None if there is none.

    That is so exactly if all its values are integers. For instance, k (k + 1) / 2 is binomial(k, 2) + k.
    """
    result = ZERO
    while term.sort is not INTEGER:
        fractional = (item for item in term.ordered if item[1].q != 1)
        monomial, c = max(fractional, key=lambda item: sum(e for _, e in item[0]))
        scale = prod(whole_factorial(e) for _, e in monomial if e <= WRITTEN_OUT)
        if (c * scale).q != 1 or any(e > WRITTEN_OUT for _, e in monomial):
            return None
        term -= number(c) * product(atom - j for atom, e in monomial for j in range(e))
        binomials = (make_atom("binomial", INTEGER, atom, number(e)) if e > 1 else atom for atom, e in monomial)
        result += number(c * scale) * product(binomials)
    return result + term


def _of_integers(term: Term) -> bool:
    return all(atom.sort is INTEGER for atom in term.atoms)


@operation("floor", RATIONAL)
def floor(term: Term) -> Term:
    if _of_integers(term) and (exact := _in_binomials(term)) is not None:
        return exact
    whole = total(monomial_term(m, fmpq(c.floor())) for m, c in term.ordered if _of_integers(monomial_term(m)))
    rest = term - whole
    return whole if rest.constant is not None else whole + make_atom("floor", INTEGER, rest)


def is_integer(term: Term) -> Condition:
    return TRUE if _of_integers(term) and _in_binomials(term) is not None else equal(term, floor(term))


@operation("factorial", INTEGER)
def factorial(n: Term) -> Term:
    """It is 1 for a negative n."""
    if n.whole is not None and n.whole <= 10 * WRITTEN_OUT:
        return number(whole_factorial(max(n.whole, 0)))
    return make_atom("factorial", INTEGER, n)


@operation("binomial", FORMULA, INTEGER)
def binomial(top: Term, k: Term) -> Term:
    """0 for k < 0, and else top (top - 1) ... (top - k + 1) / k!."""
    if k.whole is not None and k.whole <= (4 if top.sort is INTEGER and top.atoms else WRITTEN_OUT):
        value = product(top - j for j in range(k.whole)) * inverse(factorial(k)) * int(k.whole >= 0)
        return floor(value) if top.sort is INTEGER else value
    return make_atom("binomial", top.sort, top, k)


def linear(index: Term, body: Term, make: Callable[[Atom, Term], Term]) -> Term:
    """A linear binder on each monomial of the body, with the factors that are free of the index taken out."""
    index, terms = as_variable(index), []
    for factor, monomial in separated(body, lambda atom: index in atom.variables):
        standard, renamed = bound(index, monomial)
        # The new name may change which sign is standard, as in 1/(n - k).
        terms += [factor * sign * make(standard, rest) for sign, rest in separated(renamed, lambda _: True)]
    return total(terms)


@operation("sum", INTEGER, FORMULA, INTEGER, INTEGER, binds=True)
def sum_over(index: Term, body: Term, low: Term, high: Term) -> Term:
    """The range is empty if high < low."""
    if (last := (high - low).whole) is not None and last < WRITTEN_OUT:
        return total(substitute(body, {as_variable(index): low + j}) for j in range(last + 1))
    length = choice(nonnegative(high - low + 1), high - low + 1, ZERO)
    return linear(index, body, lambda k, f: length if f == ONE else make_atom("sum", f.sort, k, f, low, high))


@operation("product", INTEGER, FORMULA, INTEGER, INTEGER, binds=True)
def product_over(index: Term, body: Term, low: Term, high: Term) -> Term:
    if (last := (high - low).whole) is not None and last < WRITTEN_OUT:
        return product(substitute(body, {as_variable(index): low + j}) for j in range(last + 1))
    return ONE if body == ONE else make_atom("product", body.sort, *bound(index, body), low, high)


@operation("least", INTEGER, TRUTH, binds=True)
def least(index: Term, condition: Term) -> Term:
    """The least integer that meets the condition, or 0 if there is none."""
    return make_atom("least", INTEGER, *bound(index, condition))


@operation("call")
def call(function: Function, *arguments: Term) -> Atom:
    letters = frozenset(function.letters).union(*(argument.letters for argument in arguments))
    parts = (of_sort(sort, argument) for sort, argument in zip(function.parameters, arguments, strict=True))
    return make_atom("call", function.sort, *parts, label=function, letters=letters)


@operation("ends")
def ends(function: Function, *arguments: Term) -> Condition:
    """That the evaluation of the call comes to an end, and meets nothing undefined."""
    return make_atom("ends", TRUTH, *call(function, *arguments).parts, label=function)
