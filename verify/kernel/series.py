"""The laws of power series and of substitution.

To prove exp(t) exp(-t) = 1, take b = exp(t) exp(-t) - 1. By `homomorphism`, b is a power series in t that starts at
0. Its derivative is 0 already in normal form, and so are its other coefficients. So b = 0, by `coefficientwise`.
"""

from collections.abc import Sequence

from verify.kernel import require
from verify.kernel.arithmetic import inverse, power, sum_over
from verify.kernel.calculus import admits, antiderivative, coefficient, composed, derivative, elementary, first_term
from verify.kernel.calculus import holds, is_reversible, outward, rank, regular, replaced_letters, reversion, root
from verify.kernel.calculus import series, small, solution, starts_at_zero, substituted, summable
from verify.kernel.conditions import at_most, both, choice, either, equal, for_all, implies, is_zero, less, nonnegative
from verify.kernel.conditions import nonzero
from verify.kernel.laws import apart, scope
from verify.kernel.logic import Sequent
from verify.kernel.terms import INDEXED_LETTERS, INTEGER, ONE, ZERO, Atom, Condition, Term, as_atom, as_letter, fresh
from verify.kernel.terms import mapped, product, separated, total


class Homomorphism:
    """The constant term in a letter, or a substitution. Either is defined on a ring, and maps it into the field.

    `image` follows a term down to its atoms, and collects in `needs` the conditions under which it lies in that ring.
    """

    def __init__(self, level: Term, *pairs: Term) -> None:
        self.level, self.pairs = as_letter(level), pairs
        self.values = replaced_letters(level, *pairs) if pairs else {self.level: ZERO}
        self.needs: list[Condition] = []

    def accepts(self, term: Term) -> Condition:
        return admits(term, self.level, *self.pairs) if self.pairs else regular(self.level, term)

    def of(self, term: Term) -> Term:
        return substituted(term, self.level, *self.pairs) if self.pairs else coefficient(self.level, ZERO, term)

    def image(self, term: Term) -> Term:
        parts = separated(term, lambda atom: atom.as_power[0] in self.values)
        return total(mapped(rest, self._atom) * self._powers(powers) for rest, powers in parts)

    def _powers(self, monomial: Term) -> Term:
        """The powers of a letter are taken together, so that t^n / t asks only for n >= 1."""
        powers = [(atom.as_power[0], e * atom.as_power[1]) for atom, e in monomial.ordered[0][0]]
        exponents = {x: total(e for base, e in powers if base is x) for x in self.values}
        self.needs += [either(nonnegative(exponents[x]), nonzero(value)) for x, value in self.values.items()]
        return product(power(value, exponents[x]) for x, value in self.values.items())

    def _apart(self, term: Term) -> tuple[Condition, Term]:
        image = (inner := Homomorphism(self.level, *self.pairs)).image(term)
        return both(*inner.needs), image

    def _invertible(self, term: Term) -> Condition:
        """The first coefficient of the term in the outer letters must have an inverse in the ring."""
        is_series, constant = first_term(term, self.level)
        return both(is_series, nonzero(self.of(constant)))

    def _atom(self, atom: Atom) -> Term:
        needs, image = self._inside(atom) if any(holds(atom, x) for x in self.values) else ([], atom)
        self.needs += needs
        return image

    def _inside(self, atom: Atom) -> tuple[list[Condition], Term]:
        """What the atom needs beyond its parts, and its image."""
        match atom:
            case Atom("inverse", (inner,)):
                return [self._invertible(inner)], inverse(self.image(inner))
            case Atom("power", (base, exponent)):
                return [either(nonnegative(exponent), self._invertible(base))], power(self.image(base), exponent)
            case Atom("binomial", (top, k)):
                return [], atom.remade([self.image(top), k])
            case Atom("if", (test, *branches)):
                (if_so, then), (if_not, otherwise) = map(self._apart, branches)
                return [implies(test, if_so), either(test, if_not)], choice(test, then, otherwise)
            case Atom("sum" | "product" | "over" as name, (old, body, *rest), str() | None as label):
                needs, image = self._apart(atom.at(i := fresh("#", old.sort, body, *rest, *self.pairs)))
                return [for_all(i, implies(scope(name, label, i, rest), needs))], atom.remade([i, image, *rest])
            case Atom("elementary", (inner,)):
                return [small(inner, self.level if self.pairs else None)], atom.remade([self.image(inner)])
            case Atom("root", (inner,)) if not self.pairs:
                return [regular(self.level, inner), self._invertible(inner)], self.of(atom)
            case Atom("root", (inner,)) if outward(inner, self.level):
                # Before and after, this is the binomial series at a power series that starts with 1.
                image = self.image(inner)
                return [small(inner - 1, self.level), *_at_origin(inner, ONE), *_at_origin(image, ONE)], root(image)
            case Atom("derivative" | "along", (*_, inner)):
                return [self.accepts(inner)], self.of(atom)
            case Atom("substituted", (inner, level, *pairs)) if self.pairs:
                # Two substitutions are one, unless a letter between their levels might bring in a pole: both act on
                # each rational coefficient, and agree on it if the first one and the joint one meet no pole.
                if outward(atom, self.level) == outward(atom, outer := max(level, self.level, key=rank)):
                    values = self.values | {x: self.image(v) for x, v in replaced_letters(level, *pairs).items()}
                    whole = outer, *(part for x in sorted(values, key=rank) for part in (x, values[x]))
                    return [admits(inner, level, *pairs), admits(inner, *whole)], substituted(inner, *whole)
            case Atom("coefficient", (x, k, inner)) if outward(x, self.level) or not (self.pairs or x is self.level):
                return [self.accepts(inner)], coefficient(x, k, self.of(inner))
        return [self.accepts(atom)], self.of(atom)


def homomorphism(term: Term, *mapping: Term) -> Sequent:
    """The mapping is a letter, for the constant term in it, or else a substitution."""
    image = (h := Homomorphism(*mapping)).image(term)
    return h.needs, both(h.accepts(term), equal(h.of(term), image))


def chain_rule(y: Term, term: Term, *substitution: Term) -> Sequent:
    values = replaced_letters(*substitution)
    slopes = {as_letter(y): ONE} | {x: derivative(y, value) for x, value in values.items()}
    parts = (slope * substituted(derivative(x, term), *substitution) for x, slope in slopes.items())
    return [admits(term, *substitution)], equal(derivative(y, substituted(term, *substitution)), total(parts))


def outer_regular(x: Term, term: Term, *substitution: Term) -> Sequent:
    """A substitution acts on each coefficient in a letter beyond its level, so it brings no new power of that."""
    require(outward(x, substitution[0]), "the letter is not beyond the level")
    return [regular(x, term)], regular(x, substituted(term, *substitution))


def _at_origin(term: Term, value: Term) -> list[Condition]:
    """That the term is a power series in all its letters, and has this value where all are 0."""
    require(INDEXED_LETTERS not in term.letters, "nothing is expanded in a letter with an index")
    return [equal(first_term(term)[1], value), *(regular(x, term) for x in outward(term))]


def positive_root(term: Term, squares: Sequence[Term]) -> Sequent:
    """The squares are positive rationals, and the product of their roots is the value of the term at the origin."""
    hypotheses = [*(less(0, square) for square in squares), *_at_origin(term, product(map(root, squares)))]
    return hypotheses, equal(root(term * term), term)


def root_at_zero(x: Term, term: Term, origin: Term) -> Sequent:
    """A root that is positive at the origin stays so when one letter is made 0."""
    equation = equal(coefficient(x, ZERO, root(term)), root(coefficient(x, ZERO, term)))
    return [less(0, origin), *_at_origin(term, origin)], equation


def slope(x: Term, name: str, z: Term) -> Sequent:
    """The derivatives that the normal form leaves alone, since they hold only where the function is defined."""
    arcsine = elementary("exp", elementary("log", -z * z) / -2)
    outer = {"log": inverse(1 + z), "arctan": inverse(1 + z * z), "arcsin": arcsine}[name]
    return [small(z)], equal(derivative(x, elementary(name, z)), outer * derivative(x, z))


def integrate(x: Term, k: Term, term: Term) -> Sequent:
    whole = antiderivative(x, term)
    coefficients = equal(coefficient(x, k, whole), inverse(k) * coefficient(x, k - 1, term))
    return [regular(x, term)], both(regular(x, whole), equal(derivative(x, whole), term), coefficients)


def cauchy(x: Term, n: Term, first: Term, second: Term) -> Sequent:
    k = fresh("k", INTEGER, n, first, second)
    convolution = sum_over(k, coefficient(x, k, first) * coefficient(x, n - k, second), ZERO, n)
    return [regular(x, first), regular(x, second)], equal(coefficient(x, n, first * second), convolution)


def coefficientwise(x: Term, term: Term) -> Sequent:
    return [regular(x, term), each(k := fresh("k", INTEGER, term), is_zero(coefficient(x, k, term)))], is_zero(term)


def compose(t: Term, term: Term, inner: Term) -> Sequent:
    """Composition is a homomorphism on the power series in the outermost letter, and obeys the chain rule."""
    require(not outward(term, t) and all(dict(m).get(as_letter(t), 0) >= 0 for m in term.monomials), "not a series")
    moving, n = [atom for atom in term.atoms if holds(atom, t)], fresh("n", INTEGER, term, inner)
    require(all(atom is t or not atom.is_unit for atom in moving), "the letter has an unknown power")
    whole = composed(t, term, inner)
    image = mapped(term, lambda atom: inner if atom is t else composed(t, atom, inner) if atom in moving else atom)
    is_series = both(summable(n, coefficient(t, n, term) * power(inner, n)), regular(t, whole), equal(whole, image))
    start = equal(coefficient(t, ZERO, whole), coefficient(t, ZERO, term))
    slope = equal(derivative(t, whole), derivative(t, inner) * composed(t, derivative(t, term), inner))
    return [starts_at_zero(t, inner), *(regular(t, atom) for atom in moving)], both(is_series, start, slope)


def buermann(t: Term, k: Term, term: Term, unit: Term) -> Sequent:
    """Lagrange's inversion in its general form, for the series R = t unit(R)."""
    require(not outward(term, t), "the letter is not the outermost")
    whole = reversion(t, t * inverse(unit))
    left, right = composed(t, term, whole) * derivative(t, whole), term * power(unit, k + 1)
    hypotheses = [is_reversible(t, t * inverse(unit)), regular(t, term), nonnegative(k)]
    return hypotheses, equal(coefficient(t, k, left), coefficient(t, k, right))


def solves(whole: Atom) -> Sequent:
    """Each coefficient of a `solution` comes from the earlier ones by sums and products, which bring no pole."""
    t, which, *data = as_atom(whole, "solution").parts
    found = {y: solution(t, y, *data) for y in data[::3]}
    factors = (pair for slope in data[2::3] for monomial in slope.monomials for pair in monomial)
    require(all(e > 0 if a in found else not any(holds(a, y) for y in found) for a, e in factors), "not a polynomial")
    require(not any(holds(start, x) for start in data[1::3] for x in (t, *found)), "a start is not constant")
    at, poleless = 3 * data[::3].index(which), {x: both(*(regular(x, part) for part in data)) for x in outward(whole)}
    start = equal(coefficient(t, ZERO, whole), data[at + 1])
    slope = equal(derivative(t, whole), mapped(data[at + 2], lambda atom: found.get(atom, atom)))
    no_poles = (implies(poleless[x], regular(x, whole)) for x in poleless)
    return [poleless[x] for x in (as_letter(t), *outward(whole, t))], both(start, slope, *no_poles)


def each(n: Atom, condition: Term) -> Condition:
    return for_all(n, implies(nonnegative(n), condition))


def grows(t: Term, n: Atom, body: Term) -> Condition:
    """That term n is a multiple of t^n, and has no pole in any letter further out."""
    return each(n, both(regular(t, body * power(t, -n)), *(regular(x, body) for x in outward(body, t))))


def growing_series(t: Term, k: Term, n: Atom, body: Term) -> Sequent:
    apart(n, k)
    whole, first_terms = series(n, body), sum_over(n, coefficient(t, k, body), ZERO, k)
    return [grows(t, n, body)], both(summable(n, body), regular(t, whole), equal(coefficient(t, k, whole), first_terms))


def finite_series(n: Atom, body: Term, last: Term) -> Sequent:
    apart(n, last)
    hypothesis = each(n, either(at_most(n, last), is_zero(body)))
    return [hypothesis], both(summable(n, body), equal(series(n, body), sum_over(n, body, ZERO, last)))


def combine_series(n: Atom, parts: Sequence[tuple[Term, Term]]) -> Sequent:
    """A combination of sums, each given by a factor and a body, is the sum of the combination."""
    apart(n, *(factor for factor, _ in parts))
    whole, separate = total(c * body for c, body in parts), total(c * series(n, body) for c, body in parts)
    return [summable(n, body) for _, body in parts], both(summable(n, whole), equal(series(n, whole), separate))


def coefficient_of_series(x: Term, k: Term, n: Atom, body: Term) -> Sequent:
    apart(n, k)
    whole, part = series(n, body), coefficient(x, k, body)
    stays_regular = implies(each(n, regular(x, body)), regular(x, whole))
    return [summable(n, body)], both(summable(n, part), equal(coefficient(x, k, whole), series(n, part)), stays_regular)


def substitute_in_series(t: Term, n: Atom, body: Term, *substitution: Term) -> Sequent:
    """The sum must converge by a letter that the substitution leaves alone."""
    apart(n, *substitution)
    require(outward(t, substitution[0]), "the letter is not beyond the level")
    whole, part = series(n, body), substituted(body, *substitution)
    conclusion = both(admits(whole, *substitution), equal(substituted(whole, *substitution), series(n, part)))
    return [grows(t, n, body), each(n, admits(body, *substitution))], conclusion
