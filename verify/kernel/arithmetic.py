"""The constructors of quotients, powers, floors, factorials, sums, products and calls."""

from collections.abc import Callable
from math import factorial as whole_factorial
from math import prod

from flint import fmpq, fmpz

from verify.kernel import require
from verify.kernel.conditions import TRUE, as_condition, choice, equal, indicator, leading, nonnegative
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Function, Sort, Term, as_variable, bound, make_atom
from verify.kernel.terms import monomial_term, number, of_sort, operation, product, separated, substitute, total

WRITTEN_OUT = 48
"""A range, factorial or power of a polynomial that is at most this long is multiplied or added out."""
MAX_EXPONENT = 100_000
MAX_FACTORED = 10**9


@operation("inverse")
def inverse(term: Term) -> Term:
    """1/0 is 0, so that the inverse of a product is always the product of the inverses."""
    of_sort(Sort.FORMULA, term)
    match term.ordered:
        case []:
            return ZERO
        case [(monomial, c)] if not isinstance(term, Atom):
            return number(1 / c) * product(power(inverse(a), e) if e > 0 else power(a, -e) for a, e in monomial)
    if isinstance(term, Atom) and (term.is_unit or term.operation == "inverse"):
        return monomial_term([(term, -1)]) if term.is_unit else term.parts[0]
    scale = number(1 / leading(term))
    return scale * make_atom("inverse", max(term.sort, Sort.RATIONAL), term * scale)


@operation("power")
def power(base: Term, exponent: Term | int) -> Term:
    """The exponent is any integer. 0^0 is 1, and every other power of 0 is 0."""
    exponent = number(exponent)
    of_sort(Sort.INTEGER, exponent)
    of_sort(Sort.FORMULA, base)
    n, is_monomial = exponent.whole, len(base.monomials) == 1
    if n == 1:
        return base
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
        factors = [(number(int(p)), exponent * e) for p, e in _prime_factors(c)]
        for atom, e in monomial:
            inner, times = atom.parts if atom.operation == "power" else (atom, ONE)
            factors.append((inner, exponent * times * e))
        return product(_unit_power(*factor) for factor in factors)
    return make_atom("power", max(base.sort, Sort.RATIONAL), base, exponent)


def _prime_factors(c: fmpq) -> list[tuple[fmpz, int]]:
    parts = [(abs(c.p), 1), (c.q, -1)]
    found = [(p, e * sign) for n, sign in parts for p, e in (n.factor() if n <= MAX_FACTORED else [(n, 1)])]
    return found + [(fmpz(-1), 1)] * (c < 0)


def _unit_power(base: Term, exponent: Term) -> Term:
    """A power of what is not 0 splits along the monomials of the exponent."""
    result = ONE
    for monomial, c in exponent.ordered:
        times = int(c.p) % 2 if base.whole == -1 else int(c.p)
        require(abs(times) <= MAX_EXPONENT, "an exponent is too large")
        atom = make_atom("power", max(base.sort, Sort.RATIONAL), base, monomial_term(monomial))
        result = result * power(atom if monomial else base, times)
    return result


def _in_binomials(term: Term) -> Term | None:
    """A polynomial in integers as an integer combination of products of binomials; None if there is none.

    That is so exactly if all its values are integers. For instance, k (k + 1) / 2 is binomial(k, 2) + k.
    """
    result = ZERO
    while term.sort is not Sort.INTEGER:
        fractional = (item for item in term.ordered if item[1].q != 1)
        monomial, c = max(fractional, key=lambda item: sum(e for _, e in item[0]))
        scale = prod(whole_factorial(e) for _, e in monomial if e <= WRITTEN_OUT)
        if (c * scale).q != 1 or any(e > WRITTEN_OUT for _, e in monomial):
            return None
        term -= number(c) * product(atom - j for atom, e in monomial for j in range(e))
        binomials = (make_atom("binomial", Sort.INTEGER, atom, number(e)) if e > 1 else atom for atom, e in monomial)
        result += number(c * scale) * product(binomials)
    return result + term


def _of_integers(term: Term) -> bool:
    return all(atom.sort is Sort.INTEGER for atom in term.atoms)


@operation("floor")
def floor(term: Term) -> Term:
    of_sort(Sort.RATIONAL, term)
    if _of_integers(term) and (exact := _in_binomials(term)) is not None:
        return exact
    whole = total(monomial_term(m, fmpq(c.floor())) for m, c in term.ordered if _of_integers(monomial_term(m)))
    rest = term - whole
    return whole if rest.constant is not None else whole + make_atom("floor", Sort.INTEGER, rest)


def is_integer(term: Term) -> Condition:
    of_sort(Sort.RATIONAL, term)
    return TRUE if _of_integers(term) and _in_binomials(term) is not None else equal(term, floor(term))


@operation("factorial")
def factorial(n: Term) -> Term:
    """It is 1 for a negative n."""
    of_sort(Sort.INTEGER, n)
    if n.whole is not None and n.whole <= 10 * WRITTEN_OUT:
        return number(whole_factorial(max(n.whole, 0)))
    return make_atom("factorial", Sort.INTEGER, n)


@operation("binomial")
def binomial(top: Term, k: Term) -> Term:
    """0 for k < 0, and else top (top - 1) ... (top - k + 1) / k!."""
    of_sort(Sort.FORMULA, top)
    of_sort(Sort.INTEGER, k)
    if k.whole is not None and k.whole <= (4 if top.sort is Sort.INTEGER and top.atoms else WRITTEN_OUT):
        value = product(top - j for j in range(k.whole)) * inverse(factorial(k)) * int(k.whole >= 0)
        return floor(value) if top.sort is Sort.INTEGER else value
    return make_atom("binomial", top.sort, top, k)


def linear(index: Term, body: Term, make: Callable[[Atom, Term], Term]) -> Term:
    """A linear binder on each monomial of the body, with the factors that are free of the index taken out."""
    of_sort(Sort.FORMULA, body)
    index, terms = as_variable(index), []
    for factor, monomial in separated(body, lambda atom: index in atom.variables):
        standard, renamed = bound(index, monomial)
        # The new name may change which sign is standard, as in 1/(n - k).
        terms += [factor * sign * make(standard, rest) for sign, rest in separated(renamed, lambda _: True)]
    return total(terms)


def _written_out(index: Term, body: Term, low: Term, high: Term) -> list[Term] | None:
    of_sort(Sort.INTEGER, index, low, high)
    of_sort(Sort.FORMULA, body)
    if (last := (high - low).whole) is None or last >= WRITTEN_OUT:
        return None
    return [substitute(body, {as_variable(index): low + j}) for j in range(last + 1)]


@operation("sum", binds=True)
def sum_over(index: Term, body: Term, low: Term, high: Term) -> Term:
    """The range is empty if high < low."""
    if (terms := _written_out(index, body, low, high)) is not None:
        return total(terms)
    length = choice(nonnegative(high - low + 1), high - low + 1, ZERO)
    return linear(
        index, body, lambda k, term: length if term == ONE else make_atom("sum", term.sort, k, term, low, high)
    )


@operation("product", binds=True)
def product_over(index: Term, body: Term, low: Term, high: Term) -> Term:
    if (terms := _written_out(index, body, low, high)) is not None:
        return product(terms)
    return ONE if body == ONE else make_atom("product", body.sort, *bound(index, body), low, high)


@operation("total", binds=True)
def total_over(index: Term, body: Term) -> Term:
    """The sum over all integers. It is 0 unless only finitely many terms are not."""
    of_sort(Sort.INTEGER, index)
    of_sort(Sort.FORMULA, body)
    return make_atom("total", body.sort, *bound(index, body))


@operation("least", binds=True)
def least(index: Term, condition: Term) -> Term:
    """The least integer that meets the condition, or 0 if there is none."""
    of_sort(Sort.INTEGER, index)
    return make_atom("least", Sort.INTEGER, *bound(index, as_condition(condition)))


def _check_arguments(function: Function, arguments: tuple[Term, ...]) -> None:
    require(type(function) is Function and len(arguments) == len(function.parameters), "wrong arguments in a call")
    for sort, argument in zip(function.parameters, arguments, strict=True):
        of_sort(sort, argument)


@operation("call")
def call(function: Function, *arguments: Term) -> Atom:
    _check_arguments(function, arguments)
    letters = frozenset(function.letters).union(*(argument.letters for argument in arguments))
    return make_atom("call", function.sort, *arguments, label=function, letters=letters)


@operation("ends")
def ends(function: Function, *arguments: Term) -> Condition:
    """That the evaluation of the call comes to an end, and meets nothing undefined."""
    _check_arguments(function, arguments)
    return make_atom("ends", Sort.TRUTH, *arguments, label=function)
