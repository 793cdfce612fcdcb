"""Properties of one polynomial or sequence, each decided in exact arithmetic."""

from itertools import pairwise
from math import lcm
from typing import Any

from flint import fmpq, fmpq_poly

from verify.algebra import rational, room
from verify.algebra.radical import Radical, letters
from verify.algebra.rational import Number, Rational, Scalar, is_number, known_function, known_number, tidy
from verify.errors import Undecided, Undefined, WrongType
from verify.library.registry import primitive
from verify.library.values import Value, as_exact, as_integer, as_letter, brief
from verify.objects.values import Word


def coefficients(f: Value, x: Value = None) -> list[Scalar]:
    """From x^0 up to the degree. A word is its own list, and `x` may be left out if `f` has one letter."""
    if type(f) is Word:
        return list(f.entries)
    names = letters(exact := as_exact(f))
    if x is None and len(names) > 1:
        raise WrongType(f"{brief(f)} has several letters", fix="name the variable as the last argument")
    name = as_letter(x) if x is not None else min(names, default="")
    if name not in names:
        return [f] if f != 0 else []
    if type(f) is Radical:
        raise Undecided("polynomials with square roots in them are not supported here")
    top, bottom = known_function(exact).by_powers(name)
    if set(bottom) != {0}:
        raise WrongType(f"{brief(f)} is not a polynomial in {name}")
    room.check_terms(max(top), 0, "a list of coefficients")
    return [rational.divide(top.get(k, 0), bottom[0]) for k in range(max(top) + 1)]


def _numbers(f: Value, x: Value) -> list[Number]:
    found = coefficients(f, x)
    if not all(map(is_number, found)):
        raise Undecided(f"the coefficients of {brief(f)} are not all rational numbers")
    return list(map(known_number, found))


def _cauchy_index(top: Any, bottom: Any) -> int:
    """Sturm: the poles at which top/bottom jumps up, less those at which it jumps down."""
    chain = [bottom]
    while not top.is_zero():
        chain.append(top)
        top = -(chain[-2] % top)
        top = top if top.is_zero() else top / abs(top.leading_coefficient())
    ends = [(link.leading_coefficient() > 0, link.degree() % 2 == 1) for link in chain]
    return sum(((a != odd_a) != (b != odd_b)) - (a != b) for (a, odd_a), (b, odd_b) in pairwise(ends))


def _real_rooted(f: Any) -> bool:
    return bool(f.degree() < 1 or _cauchy_index(f.derivative(), f) == f.degree() - f.gcd(f.derivative()).degree())


@primitive("polynomials")
def real_rooted(f: Value, x: Value = None) -> bool:
    """Every root is real. Constants, 0 among them, count as real-rooted."""
    return _real_rooted(fmpq_poly(_numbers(f, x)))


@primitive("polynomials")
def interlaces(f: Value, g: Value, x: Value = None) -> bool:
    """Both are real-rooted, and their roots alternate weakly with the largest one g's. 0 interlaces all such."""
    if x is None and type(f) is not Word and len(letters(as_exact(f)) | letters(as_exact(g))) > 1:
        raise WrongType("the two polynomials have several letters", fix="name the variable as the last argument")
    first, second = fmpq_poly(_numbers(f, x)), fmpq_poly(_numbers(g, x))
    if not (_real_rooted(first) and _real_rooted(second)):
        return False
    if first.is_zero() or second.is_zero():
        return True
    common = first.gcd(second)
    first, second = (part // common / part.leading_coefficient() for part in (first, second))
    # Without common roots, they alternate exactly when first/second has a positive residue at each root of second.
    return second.degree() - first.degree() in (0, 1) and _cauchy_index(first % second, second) == second.degree()


@primitive("polynomials")
def unimodal(f: Value, x: Value = None) -> bool:
    """The coefficients, or the entries of a word, rise weakly and then fall weakly."""
    rises = [b > a for a, b in pairwise(_numbers(f, x)) if a != b]
    return rises == sorted(rises, reverse=True)


@primitive("polynomials")
def log_concave(f: Value, x: Value = None) -> bool:
    """a[k]^2 >= a[k-1] a[k+1] throughout the coefficients, or the entries of a word."""
    a = _numbers(f, x)
    return all(a[k] ** 2 >= a[k - 1] * a[k + 1] for k in range(1, len(a) - 1))


def _gammas(f: Value, x: Value) -> list[Scalar] | None:
    """The gamma coefficients about the polynomial's own centre, if it is palindromic. A word keeps its zeros."""
    rest = coefficients(f, x)
    support = [k for k, c in enumerate(rest) if c != 0]
    width = len(rest) - 1 if type(f) is Word or not support else support[0] + support[-1]
    rest = (rest + [0] * (width + 1))[: width + 1]
    if rest != rest[::-1]:
        return None
    gammas = []
    for k in range(width // 2 + 1):
        gammas.append(tidy(rest[k]))
        for j, c in enumerate((fmpq_poly([1, 1]) ** (width - 2 * k)).coeffs()):
            rest[k + j] = tidy(rest[k + j] - gammas[k] * c)
    return gammas


@primitive("polynomials")
def palindromic(f: Value, x: Value = None) -> bool:
    """The coefficients from the lowest to the highest nonzero one, or all entries of a word, read the same back."""
    return _gammas(f, x) is not None


@primitive("polynomials")
def gamma_coefficient(f: Value, x: Value, k: Value) -> Scalar:
    """g[k] in f = sum of g[k] x^k (1 + x)^(d - 2k), where d is the lowest power of `f` plus the highest."""
    gammas = _gammas(f, x)
    if gammas is None:
        raise Undefined(f"{brief(f)} is not palindromic, so it has no gamma coefficients")
    return gammas[at] if 0 <= (at := as_integer(k)) < len(gammas) else 0


@primitive("polynomials")
def gamma_positive(f: Value, x: Value = None) -> bool:
    """Palindromic, with no negative gamma coefficient."""
    _numbers(f, x)
    gammas = _gammas(f, x)
    return gammas is not None and all(known_number(gamma) >= 0 for gamma in gammas)


@primitive("polynomials")
def divides(a: Value, b: Value) -> bool:
    """b = a c for an integer c or, if either holds a letter, for a polynomial c with integer coefficients."""
    if as_exact(a) == 0:
        return bool(as_exact(b) == 0)
    c = rational.divide(as_exact(b), a)
    if type(c) is Rational:
        return bool(c.bottom.is_one()) and all(type(coefficient) is int for _, coefficient in c.monomials())
    return type(c) is int


@primitive("polynomials")
def numerator(f: Value) -> Scalar:
    """The top of `f` as a quotient of integers, or of polynomials with integer coefficients, in lowest terms."""
    if type(exact := as_exact(f)) is Radical:
        raise Undecided("polynomials with square roots in them are not supported here")
    if is_number(exact):
        return int(fmpq(exact).p)
    # The bottom is monic, so the coefficients have no common factor once they are all integers.
    exact = known_function(exact)
    scale = lcm(*(int(c.q) for part in (exact.top, exact.bottom) for c in part.coeffs()))
    return rational.from_polynomial(exact.top * scale)


def polynomial_degree(f: Value, x: Value) -> int:
    if as_exact(f) == 0:
        raise Undefined("the polynomial 0 has no degree")
    return len(coefficients(f, x)) - 1
