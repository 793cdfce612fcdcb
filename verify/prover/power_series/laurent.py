"""The laws by which Laurent polynomials in a letter x form a ring. The kernel has no rule for them.

A term f is *within* d if d >= 0, x^d f is a power series, and the coefficients of f beyond d are 0. Let f be within a,
and g within b. By `cauchy` for x^a f and x^b g, the coefficient of f g at k is a sum of products of one coefficient of
each, at indices that add up to k. For k > a + b one of the two is 0, so f g is within a + b. That is derived once for a
letter, with variables for f and g, and put to use by `instance`. Powers and ranges follow by induction.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import add, mul

from verify.kernel.arithmetic import inverse, power
from verify.kernel.calculus import antiderivative, coefficient, derivative, outward, regular, series
from verify.kernel.conditions import (
    at_most,
    both,
    choice,
    conjuncts,
    either,
    equal,
    exists,
    for_all,
    implies,
    indicator,
    is_zero,
    less,
    negation,
    nonnegative,
)
from verify.kernel.logic import Theorem, earlier
from verify.kernel.terms import FORMULA, INTEGER, ONE, ZERO, Atom, Condition, Term, fresh, substitute, total, variable
from verify.prover.tactics import infer

Join = Callable[[Term, Term], Term]
"""Addition or multiplication."""
_F, _G, _PLACE = (variable(name, FORMULA) for name in ("the first term", "the second term", "the place"))
_A, _B, _J, _K, _N = map(variable, ("the first bound", "the second bound", "the index", "the power", "the exponent"))
_once = lru_cache(maxsize=32)


def _vanishes_beyond(x: Atom, term: Term, bound: Term) -> Condition:
    k = fresh("k", INTEGER, term, bound)
    return for_all(k, either(at_most(k, bound), is_zero(coefficient(x, k, term))))


def _is_within(x: Atom, term: Term, bound: Term) -> Condition:
    return both(nonnegative(bound), regular(x, term * power(x, bound)), _vanishes_beyond(x, term, bound))


def is_laurent(x: Atom, term: Term) -> Condition:
    return exists(d := fresh("d", INTEGER, term), _is_within(x, term, d))


def ends(x: Atom, term: Term) -> Condition:
    """What the kernel asks of an integrand."""
    return exists(d := fresh("d", INTEGER, term), _vanishes_beyond(x, term, d))


def degree(x: Atom, term: Term) -> Theorem:
    """The powers in a Laurent polynomial come to an end."""
    return infer.instance(_degree(x), [(_F, term)])


def monomial(x: Atom, factor: Term, exponent: Term) -> Theorem:
    """The factor is free of x, and the exponent is any integer."""
    return infer.instance(_monomial(x), [(_F, factor), (_N, exponent)])


def joined(x: Atom, join: Join, first: Term, second: Term) -> Theorem:
    return infer.instance(_joined(x, join), [(_F, first), (_G, second)])


def raised(x: Atom, base: Term, exponent: Term) -> Theorem:
    return infer.instance(_raised(x), [(_F, base), (_N, exponent)])


def integrated(x: Atom, y: Atom, term: Term) -> Theorem:
    """The integral by y, which may be x. The term must have no pole in a third letter beyond y."""
    theorem = infer.instance(_integrated(x) if y is x else _integrated_by(x, y), [(_F, term)])
    if y is not x:
        pole = _pole_of_integral(x, y, term)
        theorem = infer.discharge(sorted(pole.hypotheses), theorem, [pole])
    zero = (
        infer.law("no integral", y, term),
        infer.replace(_PLACE, is_laurent(x, _PLACE), antiderivative(y, term), ZERO),
    )
    known = sorted(theorem.hypotheses - {regular(y, term)})
    always = infer.follows(known, theorem.conclusion, [theorem, *zero, monomial(x, ZERO, ZERO)])
    return _for_some_bound(x, term, _A, always)


def over_range(x: Atom, atom: Atom) -> Theorem:
    """A finite sum or product of Laurent polynomials is one."""
    j, m, (low, high) = fresh("j", INTEGER, atom), fresh("m", INTEGER, atom), atom.parts[2:]
    body, multiply = atom.at(j), atom.operation == "product"
    each = for_all(j, implies(at_most(low, j, high), is_laurent(x, body)))
    lemmas = [
        infer.empty_range(j, body, low, m, multiply),
        infer.split_range(j, body, low, m - 1, m, multiply),
        infer.specialize(each, [m]),
    ]
    value, guards = atom.remade([j, body, low, m]), [each, at_most(m, high)]
    return infer.instance(
        _stepwise(x, mul if multiply else add, m, low, value, atom.at(m), guards, lemmas), [(m, high)]
    )


def _stepwise(
    x: Atom, join: Join, m: Atom, low: Term, value: Term, last: Term, guards: Sequence[Term], lemmas: Sequence[Theorem]
) -> Theorem:
    """By the lemmas, the value is neutral for m < low, and else it is that at m - 1 joined with the last term."""
    claim, before, neutral = is_laurent(x, value), substitute(value, {m: m - 1}), ONE if join is mul else ZERO
    assumed = earlier(implies(both(*guards), claim), [m], measure := m - low + 1)
    equals = (infer.replace(_PLACE, is_laurent(x, _PLACE), value, other) for other in (neutral, join(before, last)))
    laws = monomial(x, neutral, ZERO), joined(x, join, before, last), infer.specialize(assumed, [m - 1])
    return infer.induct(guards, [m], measure, infer.follows([*guards, assumed], claim, [*lemmas, *equals, *laws]))


def _bounded(x: Atom, term: Term, bound: Term, known: Sequence[Term], lemmas: Sequence[Theorem]) -> Theorem:
    """That the term is a Laurent polynomial. The lemmas bound its pole, and make its coefficient at _K vanish."""
    claim, vanishes = is_laurent(x, term), either(at_most(_K, bound), is_zero(coefficient(x, _K, term)))
    beyond = infer.generalize(_K, infer.follows(known, vanishes, lemmas), ())
    return infer.follows(known, claim, [*lemmas, beyond, infer.specialize(negation(claim), [bound])])


def _for_some_bound(x: Atom, term: Term, bound: Atom, theorem: Theorem) -> Theorem:
    """The theorem assumes the term to be within the bound. If its conclusion failed, the term would be within none."""
    within = _is_within(x, term, bound)
    rest = sorted(theorem.hypotheses.difference(conjuncts(within)))
    denied = infer.follows([*rest, negation(theorem.conclusion)], negation(within), [theorem])
    return infer.follows([*rest, is_laurent(x, term)], theorem.conclusion, [infer.generalize(bound, denied, ())])


def _for_naturals(index: Atom, known: Sequence[Term], claim: Term, lemmas: Sequence[Theorem]) -> Theorem:
    return infer.generalize(index, infer.follows([*known, nonnegative(index)], claim, lemmas), [nonnegative(index)])


def _multiple_of_zero(factor: Term, zero: Term) -> Theorem:
    return infer.replace(_PLACE, factor * _PLACE, zero, ZERO)


@_once
def _degree(x: Atom) -> Theorem:
    example = infer.specialize(negation(ends(x, _F)), [_A])
    return _for_some_bound(x, _F, _A, infer.follows([_is_within(x, _F, _A)], ends(x, _F), [example]))


@_once
def _monomial(x: Atom) -> Theorem:
    """Of a factor that is free of x, the two hypotheses are true in normal form."""
    size, index = choice(nonnegative(_N), _N, -_N), _K - _N
    lemmas = [
        infer.homomorphism(_F * power(x, _N + size), x),
        infer.replace(_PLACE, coefficient(x, index - 1, _PLACE), derivative(x, _F), ZERO),
        infer.law("nonzero product", index, coefficient(x, index, _F)),
    ]
    return _bounded(x, _F * power(x, _N), size, [regular(x, _F), is_zero(derivative(x, _F))], lemmas)


@_once
def _joined(x: Atom, join: Join) -> Theorem:
    known, poleless = [_is_within(x, _F, _A), _is_within(x, _G, _B)], (_F * power(x, _A), _G * power(x, _B))

    def vanishing(first: Term, second: Term) -> list[Theorem]:
        sides = (_F, _A, first), (_G, _B, second)
        return [infer.specialize(_vanishes_beyond(x, term, bound), [index]) for term, bound, index in sides]

    if join is add:
        shifted, lemmas = _F * power(x, _B) + _G * power(x, _A), vanishing(_K, _K)
    else:
        first, second = coefficient(x, _J - _A, _F), coefficient(x, _K + _A - _J, _G)
        zeros = [*vanishing(_J - _A, _K + _A - _J), _multiple_of_zero(first, second), _multiple_of_zero(second, first)]
        inside = at_most(0, _J, last := _K + _A + _B)
        each = infer.follows([*known, less(_A + _B, _K), inside], is_zero(first * second), zeros)
        termwise = infer.termwise("sum", None, _J, first * second, ZERO, (ZERO, last))
        shifted, lemmas = _F * _G, [infer.generalize(_J, each, [inside]), termwise, infer.cauchy(x, last, *poleless)]
    no_pole = infer.instance(infer.homomorphism(shifted, x), list(zip((_F, _G), poleless, strict=True)))
    theorem = _bounded(x, join(_F, _G), _A + _B, known, [no_pole, *lemmas])
    return _for_some_bound(x, _F, _A, _for_some_bound(x, _G, _B, theorem))


@_once
def _raised(x: Atom) -> Theorem:
    lemmas = [infer.replace(_N, power(_F, _N), _N, ZERO), infer.law("add exponents", _F, _N - 1, ONE)]
    return _stepwise(x, mul, _N, ONE, power(_F, _N), _F, [is_laurent(x, _F), nonnegative(_N)], lemmas)


@_once
def _integrated(x: Atom) -> Theorem:
    whole = antiderivative(x, _F)
    lemmas = [
        infer.integrate(x, _K, _F),
        infer.homomorphism(whole * power(x, _A + 1), x),
        infer.specialize(_vanishes_beyond(x, _F, _A), [_K - 1]),
        _multiple_of_zero(inverse(_K), coefficient(x, _K - 1, _F)),
    ]
    return _bounded(x, whole, _A + 1, [_is_within(x, _F, _A), regular(x, _F)], lemmas)


@_once
def _integrated_by(x: Atom, y: Atom) -> Theorem:
    """A coefficient in x beyond the bound is a power series in y, each of whose own coefficients is 0."""
    whole, lowered = antiderivative(y, _F), inverse(_J) * coefficient(y, _J - 1, _PLACE)
    known, far = [_is_within(x, _F, _A), regular(y, _F), regular(x, whole * power(x, _A))], coefficient(x, _K, whole)
    lemmas = [
        infer.integrate(y, _J, _F),
        infer.replace(_G, coefficient(x, _K, _G), coefficient(y, _J, whole), substitute(lowered, {_PLACE: _F})),
        infer.specialize(_vanishes_beyond(x, _F, _A), [_K]),
        infer.replace(_PLACE, lowered, coefficient(x, _K, _F), ZERO),
    ]
    each = _for_naturals(_J, [*known, less(_A, _K)], is_zero(coefficient(y, _J, far)), lemmas)
    return _bounded(x, whole, _A, known, [lemmas[0], infer.homomorphism(far, y), each, infer.coefficientwise(y, far)])


def _pole_of_integral(x: Atom, y: Atom, term: Term) -> Theorem:
    """x^_A times the integral is the sum of its terms in y, none of which has a pole in x.

    The rule for that sum must see the letters, so this cannot be derived for a variable.
    """
    whole = antiderivative(y, term) * power(x, _A)
    body, letters = (own := coefficient(y, _N, whole)) * power(y, _N), sorted({x, *outward(whole, y)})
    known = [_is_within(x, term, _A), *(regular(z, term) for z in (y, *letters) if z is not x)]
    poleless = [infer.instance(_term_of_integral(x, y, z), [(_F, term)]) for z in letters]
    at_k, expansion = indicator(equal(_K, _N)), series(_N, body)
    sums = [(ONE, own * at_k, ZERO, _K), (-ONE, own, _K, _K)]
    here = total(weight * choice(at_most(low, _N, high), each, ZERO) for weight, each, low, high in sums)
    cases = [infer.replace(_PLACE, own * _PLACE, at_k, value) for value in (ZERO, ONE)]
    lemmas = [
        _for_naturals(_N, known, both(*(regular(z, body) for z in letters if outward(z, y))), poleless),
        _for_naturals(_N, known, regular(x, body), poleless),
        infer.growing_series(y, _K, _N, body),
        infer.generalize(_N, infer.follows([nonnegative(_K)], is_zero(here), cases), ()),
        infer.pointwise(_N, sums, True),
    ]
    lemmas = [
        *lemmas,
        _for_naturals(_K, known, is_zero(coefficient(y, _K, whole - expansion)), lemmas),
        infer.integrate(y, ZERO, term),
        infer.homomorphism(whole - expansion, y),
        infer.coefficientwise(y, whole - expansion),
        infer.coefficient_of_series(x, ZERO, _N, body),
        infer.replace(_PLACE, regular(x, _PLACE), whole, expansion),
    ]
    return infer.follows(known, regular(x, whole), lemmas)


@_once
def _term_of_integral(x: Atom, y: Atom, z: Atom) -> Theorem:
    """The term with y^_N in x^_A times the integral by y has no pole in z, if x^_A times the integrand has none."""
    own, shifted = coefficient(y, _N, antiderivative(y, _F)), _F * power(x, _A)
    claim = regular(z, _PLACE * power(x, _A) * power(y, _N))
    no_pole = infer.homomorphism(inverse(_N) * coefficient(y, _N - 1, _G) * power(y, _N), z)
    lemmas = [
        infer.integrate(y, _N, _F),
        infer.replace(_PLACE, claim, own, inverse(_N) * coefficient(y, _N - 1, _F)),
        infer.instance(no_pole, [(_G, shifted)]),
        infer.homomorphism(shifted, z),
    ]
    return infer.follows(
        [regular(y, _F), regular(z, shifted if z is x else _F)], substitute(claim, {_PLACE: own}), lemmas
    )
