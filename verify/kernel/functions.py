"""The meaning of the language's arithmetic and of its functions of numbers and series, with where each is defined."""

from verify.kernel.arithmetic import binomial, factorial, floor, inverse, is_integer, power, product_over
from verify.kernel.calculus import (
    admits,
    antiderivative,
    coefficient,
    composed,
    elementary,
    holds,
    is_reversible,
    outward,
    rank,
    regular,
    reversion,
    root,
    small,
    starts_at_zero,
    substituted,
)
from verify.kernel.conditions import (
    FALSE,
    TRUE,
    as_condition,
    at_most,
    both,
    choice,
    either,
    exists,
    for_all,
    implies,
    is_zero,
    nonnegative,
    nonzero,
)
from verify.kernel.objects import Meaning, Need, Unsupported, as_integer, as_sort
from verify.kernel.terms import ANY_LETTER, ZERO, Atom, Condition, Sort, Term, fresh, number, subterms

HALF = inverse(number(2))
_OF_ONE_SERIES = ("exp", "log", "sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "arcsin", "arctan")
SERIES_FUNCTIONS = (*_OF_ONE_SERIES, "reversion")


def letter_of(meaning: Meaning) -> Atom:
    if not isinstance(meaning, Atom) or meaning.operation != "letter":
        raise Unsupported("an operator in something other than a letter without an index")
    return meaning


def binary(sign: str, left: Meaning, right: Meaning, need: Need) -> Term:
    sort = Sort.RATIONAL if sign == "mod" else Sort.FORMULA
    a, b = as_sort(left, sort), as_sort(right, sort)
    if sign in ("/", "mod"):
        need(nonzero(b))
        return a * inverse(b) if sign == "/" else a - b * floor(a * inverse(b))
    return raised(a, b, need) if sign == "^" else a * b if sign == "*" else a + b if sign == "+" else a - b


def raised(base: Term, exponent: Term, need: Need) -> Term:
    """An exponent that is no integer is half of one, or else the base is 1 and a little more."""
    rational = exponent.sort is not Sort.FORMULA
    whole = is_integer(exponent) if rational else FALSE
    if rational:
        need(implies(whole, either(nonnegative(exponent), nonzero(base))))
    if whole is TRUE:
        return power(base, floor(exponent))
    if rational and is_integer(2 * exponent) is TRUE:
        need(either(nonnegative(exponent), nonzero(base)))
        other = power(root(base), floor(2 * exponent))
    else:
        logarithm = exponent * elementary("log", base - 1)
        need(either(whole, both(small(base - 1), small(logarithm))))
        other = elementary("exp", logarithm)
    return choice(whole, power(base, floor(exponent)), other) if rational else other


def _is_series_in(x: Atom, atom: Atom) -> bool:
    """Then the letter may be made 0 or a multiple of itself. Any other value needs more."""
    endless = atom.operation in ("elementary", "root", "series", "antiderivative")
    return endless and ANY_LETTER not in atom.letters and outward(atom)[-1:] == [x]


def _is_polynomial(x: Atom, term: Term) -> Condition:
    """A condition under which the powers of the letter in the term come to an end."""

    def of_atom(atom: Atom) -> Condition:
        match atom:
            case Atom("antiderivative", (_, inner)):
                return _is_polynomial(x, inner)
            case Atom("power", (base, exponent)):
                return both(nonnegative(exponent), _is_polynomial(x, base))
            case Atom("sum" | "product", (index, body, low, high)):
                k = fresh("k", index.sort, body, low, high)
                return for_all(k, implies(at_most(low, k, high), _is_polynomial(x, atom.at(k))))
        degree, k = (fresh(name, Sort.INTEGER, atom) for name in ("degree", "k"))
        return exists(degree, for_all(k, either(at_most(k, degree), is_zero(coefficient(x, k, atom)))))

    return both(*(of_atom(atom) for atom in term.atoms if holds(atom, x) and not atom.is_unit))


def substitution(term: Term, values: dict[Atom, Term], need: Need) -> Term:
    values = {x: value for x, value in values.items() if value is not x}
    if any(ANY_LETTER in value.letters for value in values.values()):
        raise Unsupported("a substitution of a parameter in a recursive definition")
    if not values:
        return term
    for x, value in values.items() if len(values) == 1 else ():
        if (value == ZERO or holds(value, x)) and any(_is_series_in(x, atom) for atom in subterms(term)):
            need(both(regular(x, term), TRUE if value == ZERO else starts_at_zero(x, value)))
            need(FALSE if value != ZERO and outward(term, x) else TRUE)
            return coefficient(x, ZERO, term) if value == ZERO else composed(x, term, value)
    pairs = [part for x in sorted(values, key=rank) for part in (x, values[x])]
    level = max((x for part in pairs for x in outward(part)), key=rank)
    # The sum of x^k equals 1 / (1 - x), but has no value at x = 2; nor has an integral across a pole.
    sums = [atom for atom in subterms(term) if atom.operation in ("series", "antiderivative")]
    within = [atom for atom in sums if ANY_LETTER in atom.letters or not outward(atom, level)]
    need(both(*(_is_polynomial(x, term) for x in values if any(holds(atom, x) for atom in within))))
    need(admits(term, level, *pairs))
    return substituted(term, level, *pairs)


def _series_function(name: str, z: Term, need: Need) -> Term:
    z = z - 1 if name == "log" else z
    need(small(z))
    if name in ("exp", "log", "sin", "cos", "arcsin", "arctan"):
        return elementary(name, z)
    up, down = elementary("exp", z), inverse(elementary("exp", z))
    sine, cosine = (
        (HALF * (up - down), HALF * (up + down)) if name[-1] == "h" else (elementary(f, z) for f in ("sin", "cos"))
    )
    values = {"sin": sine, "cos": cosine, "tan": sine * inverse(cosine), "sec": inverse(cosine)}
    return values[name[:3]]


def apply(name: str, arguments: list[Meaning], need: Need) -> Term | None:
    """None for a function that is not one of numbers and formulas."""
    terms = [argument for argument in arguments if isinstance(argument, Term) and argument.sort <= Sort.FORMULA]
    numbers = [term for term in terms if term.sort <= Sort.RATIONAL]
    match name, terms if len(terms) == len(arguments) else None:
        case "floor" | "ceil", [a] if numbers:
            return floor(a) if name == "floor" else -floor(-a)
        case "abs", [a] if numbers:
            return choice(nonnegative(a), a, -a)
        case "min" | "max", [best, _, *_] if numbers == terms:
            for other in terms[1:]:
                best = choice(at_most(best, other) if name == "min" else at_most(other, best), best, other)
            return best
        case "factorial" | "double_factorial", [a]:
            n, j = as_integer(a, need), fresh("j", Sort.INTEGER, a)
            need(at_most(0 if name == "factorial" else -1, n))
            return factorial(n) if name == "factorial" else product_over(j, n - 2 * j, ZERO, floor((n - 1) * HALF))
        case "binomial", [top, k]:
            return binomial(top, as_integer(k, need))
        case "divides", [a, b] if numbers == terms:
            return as_condition(choice(is_zero(a), is_zero(b), is_integer(b * inverse(a))))
        case "sqrt", [a]:
            return root(a)
        case _, [z] if name in _OF_ONE_SERIES:
            return _series_function(name, z, need)
        case "coeff", [f, x, k]:
            # Else the Hahn series might not be the expansion at x = 0, as with 1/(t - x) for an outer t.
            pole = fresh("pole", Sort.INTEGER, f)
            need(exists(pole, regular(letter_of(x), f * power(x, pole))))
            return coefficient(x, as_integer(k, need), f)
        case "reversion", [f, x]:
            need(is_reversible(letter_of(x), f))
            return reversion(x, f)
        case "integral", [f, x, *ends]:
            need(regular(letter_of(x), f))
            whole = antiderivative(x, f)
            values = [substitution(whole, {letter_of(x): end}, need) for end in ends]
            return values[1] - values[0] if len(values) == 2 else values[0] if values else whole
    return None
