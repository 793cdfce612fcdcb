"""The constructors of roots, elementary functions, infinite sums, derivatives, coefficients and substitutions.

Each operator is linear, and is carried as far inside as it goes whatever the terms are. So the derivative of
`x^n / (1 - x)` is a polynomial in `x^n`, `1/x`, `n` and `1/(1 - x)`, and that of a call `P(n)` is a new atom.
"""

from collections.abc import Callable

from flint import fmpq

from verify.kernel import require
from verify.kernel.arithmetic import inverse, power
from verify.kernel.conditions import FALSE, TRUE, both, choice, equal, indicator, is_zero, nonzero
from verify.kernel.terms import ANY_LETTER, FORMULA, INDEXED_LETTERS, INTEGER, ONE, TRUTH, ZERO, Atom, Condition, Term
from verify.kernel.terms import as_letter, bound, fresh, make_atom, monomial_term, number, of_sort, opaque, operation
from verify.kernel.terms import separated, substitute, total

AT_ZERO = {"exp": 1, "cos": 1, "sin": 0, "log": 0, "arcsin": 0, "arctan": 0}
"""The elementary functions. Here "log" is log(1 + z)."""
antiderivative = opaque("antiderivative", (FORMULA, FORMULA), FORMULA)
"""Of a letter and a term: the integral from 0 if the term is regular in the letter, and else 0."""


def rank(x: Term) -> tuple[int, str]:
    return as_letter(x).parts[0].whole or 0, str(as_letter(x).label)


def holds(term: Term, x: Term) -> bool:
    """Whether the term may depend on the letter."""
    return x in term.letters or ANY_LETTER in term.letters


def outward(term: Term, beyond: Term | None = None) -> list[Atom]:
    """The letters of the term from the inside out, or those further out than a given one."""
    require(ANY_LETTER not in term.letters, "the letters of a variable are unknown")
    letters = sorted(term.letters - {INDEXED_LETTERS}, key=rank)
    return [x for x in letters if beyond is None or rank(x) > rank(beyond)]


@operation("indexed", None, INTEGER)
def indexed(name: str, index: Term) -> Atom:
    return make_atom("indexed", FORMULA, index, label=name, letters=[INDEXED_LETTERS])


@operation("root", FORMULA)
def root(term: Term) -> Term:
    """One of the square roots: that with a positive constant term, if `term` is a power series which has one."""
    c = term.constant
    if c is not None and c >= 0 and (exact := fmpq(c.p.isqrt(), c.q.isqrt())) ** 2 == c:
        return number(exact)
    return make_atom("root", FORMULA, term)


@operation("elementary", None, FORMULA)
def elementary(name: str, argument: Term) -> Term:
    """The Taylor series at an argument that is `small`, and 0 at any other."""
    return number(AT_ZERO[name]) if argument == ZERO else make_atom("elementary", FORMULA, argument, label=name)


@operation("series", INTEGER, FORMULA, binds=True)
def series(index: Term, body: Term) -> Term:
    """The sum from 0 to infinity. It is 0 unless the terms are `summable`."""
    return ZERO if body == ZERO else make_atom("series", body.sort, *bound(index, body))


def total_over(index: Atom, body: Term) -> Term:
    """The sum over all integers."""
    return series(index, body) + series(index, substitute(body, {index: -1 - index}))


@operation("summable", binds=True)
def summable(index: Term, body: Term) -> Condition:
    """That the terms from 0 on can be added as Hahn series: above all, each monomial is in finitely many."""
    return TRUE if series(index, body) == ZERO else make_atom("summable", TRUTH, *bound(index, body))


@operation("regular", None, FORMULA)
def regular(x: Term, term: Term) -> Condition:
    """That the term is a power series in the letter: it has no negative or fractional power of it."""
    return make_atom("regular", TRUTH, x, term) if holds(term, as_letter(x)) else TRUE


def first_term(term: Term, beyond: Term | None = None) -> tuple[Condition, Term]:
    """That the term is a power series in its letters, or in those beyond one; and its constant term in them."""
    conditions = []
    for x in reversed(outward(term, beyond)):
        conditions.append(regular(x, term))
        term = coefficient(x, ZERO, term)
    return both(*conditions), term


def small(term: Term, beyond: Term | None = None) -> Condition:
    """A condition under which the powers of the term are summable, by the growth of the letters beyond the given."""
    is_series, constant = (FALSE, term) if ANY_LETTER in term.letters else first_term(term, beyond)
    return both(is_series, is_zero(constant))


def _through(atom: Term, operator: Callable[[Term], Term], *parameters: Term) -> Term | None:
    """A linear operator on a choice or a finite sum is the choice or the sum of its values."""
    match atom:
        case Atom("if", (condition, then, otherwise)):
            return choice(condition, operator(then), operator(otherwise))
        case Atom("sum" | "over", (index, body, *rest)):
            name = fresh("#", index.sort, body, *parameters)
            return atom.remade([name, operator(atom.at(name)), *rest])
    return None


def _derived(term: Term, moves: Callable[[Term], bool], leaf: Callable[[Atom], Term], *parameters: Term) -> Term:
    """A derivation that is 0 on what does not move, and is `leaf` on the atoms for which there is no rule."""

    def whole(part: Term) -> Term:
        slopes = {atom: one(atom) for atom in part.atoms if moves(atom)}
        return total(
            monomial_term(((b, f - (b is a)) for b, f in monomial if f != (b is a)), c * e) * slopes[a]
            for monomial, c in part.ordered
            for a, e in monomial
            if a in slopes
        )

    def one(atom: Atom) -> Term:
        match atom:
            case Atom("inverse", (inner,)):
                return -atom * atom * whole(inner)
            case Atom("power", (base, exponent)):
                return exponent * atom * inverse(base) * whole(base)
            case Atom("root", (inner,)):
                return atom * inverse(2 * inner) * whole(inner)
            case Atom("elementary", (inner,), "exp" | "sin" | "cos" as name):
                slope = {"exp": atom, "sin": elementary("cos", inner), "cos": -elementary("sin", inner)}[name]
                return slope * whole(inner)
        return leaf(atom) if (inside := _through(atom, whole, *parameters)) is None else inside

    return whole(term)


@operation("derivative", None, FORMULA)
def derivative(x: Term, term: Term) -> Term:
    def leaf(atom: Atom) -> Term:
        match atom:
            case Atom("derivative", (y, inner)) if rank(x) < rank(y):
                return derivative(y, derivative(x, inner))
            case Atom("along", (index, rule, inner)):
                return atom.remade([index, rule, derivative(x, inner)])
        return ONE if atom is x else make_atom("derivative", FORMULA, x, atom, letters=atom.letters)

    return _derived(term, lambda part: holds(part, x), leaf, as_letter(x))


@operation("along", None, INTEGER, FORMULA, FORMULA, binds=True)
def along(name: str, index: Term, rule: Term, term: Term) -> Term:
    """The derivation that sends each letter name[index] to `rule`, and every other letter to 0."""
    require(rule.letters <= {INDEXED_LETTERS}, "the rule holds a letter with no index")
    index, rule = bound(index, rule)

    def leaf(atom: Atom) -> Term:
        if atom.operation == "indexed":
            return substitute(rule, {index: atom.parts[0]}) if atom.label == name else ZERO
        return make_atom("along", FORMULA, index, rule, atom, label=name, letters={*atom.letters, INDEXED_LETTERS})

    return _derived(term, lambda part: holds(part, INDEXED_LETTERS), leaf, rule)


@operation("coefficient", None, INTEGER, FORMULA)
def coefficient(x: Term, k: Term, term: Term) -> Term:
    """The coefficient of x^k in the Hahn series."""
    x = as_letter(x)

    def of_monomial(k: Term, rest: Term) -> Term:
        match rest:
            case Atom("derivative", (y, inner)):
                return (k + 1) * coefficient(x, k + 1, inner) if y is x else derivative(y, coefficient(x, k, inner))
            case Atom("along", (index, rule, inner)):
                return rest.remade([index, rule, coefficient(x, k, inner)])
            case Atom("coefficient", (y, j, inner)) if rank(y) < rank(x):
                return coefficient(y, j, coefficient(x, k, inner))
        if (inside := _through(rest, lambda part: coefficient(x, k, part), k)) is not None:
            return inside
        stuck = make_atom("coefficient", FORMULA, x, k, rest, letters=rest.letters - {x})
        return indicator(equal(k, 0)) if rest == ONE else stuck

    terms = []
    for factor, monomial in separated(term, lambda atom: holds(atom, x)):
        for powers, rest in separated(monomial, lambda atom: atom.as_power[0] is not x):
            shift = total(e * atom.as_power[1] for m in powers.monomials for atom, e in m)
            terms.append(factor * of_monomial(k - shift, rest))
    return total(terms)


def composed(t: Term, outer: Term, inner: Term) -> Term:
    """A power series in t, with `inner` in the place of t."""
    n = fresh("n", INTEGER, outer, inner)
    return series(n, coefficient(t, n, outer) * power(inner, n))


def reversion(t: Term, term: Term) -> Term:
    """By Lagrange's formula: the coefficient of t^n is that of 1/t in 1 / term^n, over n."""
    n = fresh("n", INTEGER, term)
    return series(n, coefficient(t, -ONE, power(term, -n - 1)) * inverse(n + 1) * power(t, n + 1))


def starts_at_zero(t: Term, term: Term) -> Condition:
    """That the term is t times a power series in t, and has no letter further out."""
    return FALSE if outward(term, t) else both(regular(t, term), is_zero(coefficient(t, ZERO, term)))


def is_reversible(t: Term, term: Term) -> Condition:
    return both(starts_at_zero(t, term), nonzero(coefficient(t, ONE, term)))


@operation("solution")
def solution(t: Term, which: Term, *system: Term) -> Atom:
    """The system is letters, each followed by its start and its slope. This is the series in t for one of them.

    It is 0 unless each slope is a polynomial in those letters, and the rest is regular in t and in the letters beyond.
    """
    unknowns, starts, slopes = set(map(as_letter, system[::3])), system[1::3], system[2::3]
    require(len(unknowns) * 3 == len(system) and which in unknowns and t not in unknowns, "not a system")
    letters = frozenset([as_letter(t)]).union(*(p.letters - unknowns for p in slopes), *(c.letters for c in starts))
    return make_atom("solution", FORMULA, t, which, *(of_sort(FORMULA, part) for part in system), letters=letters)


def replaced_letters(level: Term, *pairs: Term) -> dict[Atom, Term]:
    """A substitution is a level and letters, each followed by its value. None of these lies beyond the level."""
    values = {as_letter(x): of_sort(FORMULA, value) for x, value in zip(pairs[::2], pairs[1::2], strict=True)}
    require(len(values) * 2 == len(pairs), "a letter is replaced twice")
    require(not any(outward(part, level) for part in (level, *pairs)), "a substitution reaches beyond its level")
    return values


@operation("admits", FORMULA)
def admits(term: Term, *substitution: Term) -> Condition:
    """That the substitution is defined on the term.

    As a series in the letters beyond the level, the term has coefficients that are rational functions of the replaced
    letters, with no pole at their values. Such terms form a ring, on which the substitution is a homomorphism.
    """
    moved = any(holds(term, x) for x in replaced_letters(*substitution))
    return make_atom("admits", TRUTH, term, *substitution) if moved else TRUE


@operation("substituted")
def substituted(term: Term, *substitution: Term) -> Term:
    """It is 0 if the term does not admit the substitution."""
    values = replaced_letters(*substitution)
    if admits(term, *substitution) is TRUE:
        return term
    letters = (term.letters - values.keys()).union(*(value.letters for value in values.values()))
    return make_atom("substituted", FORMULA, term, *substitution, letters=letters)
