"""Rewrites for the coefficients and the repeated derivatives of a product of powers, as in Rodrigues' formulas.

Let c(n, k) be the coefficient of x^k in f(n) = (1 + x + x^2)^n. Since f(n) is a polynomial times f(n - 1), and
(1 + x + x^2) f(n)' = n (1 + 2x) f(n),

    c(n, k) = c(n - 1, k) + c(n - 1, k - 1) + c(n - 1, k - 2)
    k c(n, k) = (n - k + 1) c(n, k - 1) + (2n - k + 2) c(n, k - 2).

So all shifts of c(n, k) are combinations of two, and induction finds a recurrence. With Leibniz's rule, the same two
equations relate the k-th derivatives.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from verify.kernel.arithmetic import binomial, call, power
from verify.kernel.calculus import coefficient, derivative, holds
from verify.kernel.conditions import at_most, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Function, Sort, Term, number, product, substitute, total, variable
from verify.prover.induction import hypergeometric
from verify.prover.induction.hypergeometric import offset
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import exact_quotient, linear_in
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context, Unproved
from verify.prover.tactics.rewriting import Rewrite, conditions_of, simplified, vanishing
from verify.prover.tactics.signs import conditions_against_zero

HIGHEST_DEGREE = 4
"""Of a polynomial in Leibniz's rule. The normal form knows Pascal's rule up to here."""
_ORDER, _PLACE = variable("k.order"), variable("f.place", Sort.FORMULA)
Part = tuple[Term, int, Term]
"""A polynomial, to be multiplied by a word or, with 1 in the middle, by its derivative."""


def _is_polynomial(x: Atom, term: Term) -> bool:
    pairs = (pair for monomial in term.monomials for pair in monomial)
    return not term.variables and all(e > 0 and (atom is x or not holds(atom, x)) for atom, e in pairs)


def _exponents(x: Atom, word: Term) -> dict[Term, Term] | None:
    """By base. A base is a polynomial, the exponential of one, or free of the letter."""
    if len(word.monomials) != 1:
        return None
    ((monomial, c),) = word.ordered
    found: dict[Term, Term] = {} if c == 1 else {number(c): ONE}
    for atom, e in monomial:
        inner, times = (atom.parts[0], -e) if atom.operation == "inverse" else (atom, e)
        base, exponent = inner.as_power if isinstance(inner, Atom) and holds(inner, x) else (inner, ONE)
        is_exponential = isinstance(base, Atom) and base.label == "exp" and base.operation == "elementary"
        if holds(base, x) and not _is_polynomial(x, base.atoms[0].parts[0] if is_exponential else base):
            return None
        found[base] = found.get(base, ZERO) + times * exponent
    return found


@dataclass(frozen=True)
class Extraction:
    """A coefficient of the word or, if there is a function, a call of that for one of its derivatives."""

    x: Atom
    order: Term
    word: Term
    function: Function | None = None

    @staticmethod
    def of(context: Context, atom: Atom) -> "Extraction | None":
        """The order, and an exponent in the word, must have a variable."""
        found = None
        match atom:
            case Atom("coefficient", (Atom() as x, order, word)):
                found = Extraction(x, order, word)
            case Atom("call", (order, word), Function() as function) if word.letters and word.variables:
                match context.theory.definitions[function].body:
                    case Atom("if", (_, Atom("if", (_, Atom("derivative", (Atom() as x, _)), _)), _)):
                        found = Extraction(x, order, word, function)
        return found if found and found.order.variables and found.word.variables and found.exponents else None

    @cached_property
    def exponents(self) -> dict[Term, Term]:
        return _exponents(self.x, self.word) or {}

    @cached_property
    def kind(self) -> object:
        """Within a kind, each word is a polynomial times the lowest."""
        moving = {b: e - offset(e) if self._is_factor(b) else e for b, e in self.exponents.items()}
        return (
            self.x,
            self.function,
            self.order - offset(self.order),
            frozenset(p for p in moving.items() if p[1] != ZERO),
        )

    def _is_factor(self, base: Term) -> bool:
        return holds(base, self.x) and _is_polynomial(self.x, base)

    def at(self, order: Term, word: Term) -> Term:
        return call(self.function, order, word) if self.function else coefficient(self.x, order, word)

    @property
    def atom(self) -> Atom:
        return self.at(self.order, self.word).atoms[0]

    def _derivatives(self, polynomial: Term) -> list[Term]:
        return [] if polynomial == ZERO else [polynomial, *self._derivatives(derivative(self.x, polynomial))]

    def _terms(self, parts: Sequence[Part], order: Term) -> list[tuple[Term, Term, Term]]:
        """By Leibniz's rule: weights, orders and words."""
        each = (
            (i, c, times, word)
            for polynomial, times, word in parts
            for i, c in enumerate(self._derivatives(polynomial))
        )
        return [(binomial(order, number(i)) * c, order + times - i, word) for i, c, times, word in each]

    def of_parts(self, parts: Sequence[Part], order: Term) -> Term:
        if self.function:
            return total(weight * self.at(k, word) for weight, k, word in self._terms(parts, order))
        return total(substitute(self._general(c, times, order), {_PLACE: word}) for c, times, word in parts)

    def _general(self, polynomial: Term, times: int, order: Term) -> Term:
        return coefficient(self.x, order, polynomial * (derivative(self.x, _PLACE) if times else _PLACE))

    def rewrite(self, context: Context, parts: Sequence[Part], order: Term) -> Rewrite | None:
        """By parts that add up to 0."""
        equation = self.of_parts(parts, order)
        degree = max(len(self._derivatives(polynomial)) for polynomial, *_ in parts) - 1 if self.function else 0
        lead, _ = linear_in(equation, self.atom) or (ZERO, ZERO)
        if degree > HIGHEST_DEGREE or (conditions := conditions_against_zero(context, lead)) is None:
            return None
        early = [at_most(degree, order)] if self.function else []

        def proof(here: Context) -> Theorem:
            general = partial(self._leibniz, degree=degree) if self.function else self._taken
            lemma = here.search.once((self.function, self.x, *parts), partial(general, here.only(()), parts))
            return infer.instance(lemma, [(_ORDER, order)])

        return Rewrite(self.atom, equation, proof, [*conditions, *early])

    def _whole(self, context: Context, parts: Sequence[Part]) -> tuple[Term, Theorem]:
        whole = total(c * (derivative(self.x, word) if times else word) for c, times, word in parts)
        rest, plan = simplified(
            context, whole, [hypergeometric.quotients, hypergeometric.powers], hypergeometric.squares
        )
        if rest != ZERO or conditions_of(plan.rewrites):
            raise Unproved(is_zero(whole))
        return whole, vanishing(context, whole, plan.rewrites)

    def _taken(self, context: Context, parts: Sequence[Part]) -> Theorem:
        """The words are variables at first, since the normal form would carry out their derivatives."""
        names = {word: variable(f"f{at}.word", Sort.FORMULA) for at, (*_, word) in enumerate(parts)}
        general = total(c * (derivative(self.x, names[word]) if times else names[word]) for c, times, word in parts)
        same = infer.replace(_PLACE, coefficient(self.x, _ORDER, _PLACE), general, ZERO)
        theorem = infer.instance(same, [(name, word) for word, name in names.items()])
        return infer.discharge((), theorem, [self._whole(context, parts)[1]])

    def _unfolded(self, context: Context, order: Term, word: Term) -> tuple[Term, Theorem]:
        assert self.function
        step = self.at(order, word) - (word if order == ZERO else derivative(self.x, self.at(order - 1, word)))
        return step, context.conclude(is_zero(step), infer.unfold(context.theory, self.function, [order, word]))

    def _derived(self, context: Context, term: Term, zero: Theorem) -> tuple[Term, Theorem]:
        same = infer.replace(_PLACE, derivative(self.x, _PLACE), term, ZERO)
        return derivative(self.x, term), infer.discharge(context.known, same, [zero])

    def _next(self, context: Context, parts: Sequence[Part], order: Term, before: Theorem) -> Theorem:
        steps = [
            (c, *self._unfolded(context, k + 1, word)) for c, k, word in self._terms(parts, order - 1) if c != ZERO
        ]
        earlier = self._derived(context, self.of_parts(parts, order - 1), before)
        return context.ring(self.of_parts(parts, order), [(ONE, *earlier), *steps])

    def _leibniz(self, context: Context, parts: Sequence[Part], degree: int) -> Theorem:
        """For each order from the degree on."""
        multiples = [(ONE, *self._whole(context, parts))]
        for c, times, word in parts:
            first = self._unfolded(context, ZERO, word)
            steps = [self._unfolded(context, ONE, word), self._derived(context, *first)] if times else [first]
            multiples += [(c, *step) for step in steps]
        start = context.ring(self.of_parts(parts, ZERO), multiples)
        for order in range(1, degree + 1):
            start = self._next(context, parts, number(order), start)
        goal = is_zero(self.of_parts(parts, _ORDER))
        induction = Induction.start(context.assuming(at_most(degree, _ORDER)), goal, [_ORDER], _ORDER)
        later = induction.context.assuming(at_most(degree + 1, _ORDER))
        step = self._next(later, parts, _ORDER, later.use(induction.at({_ORDER: _ORDER - 1})))
        fixed = infer.replace(_ORDER, goal, _ORDER, number(degree))
        return induction.finish(induction.context.conclude(goal, start, step, fixed))


def _to_lowest_word(context: Context, kind: Sequence[Extraction]) -> Iterator[Rewrite | None]:
    bases = sorted({base for each in kind for base in each.exponents})
    least = {base: min((each.exponents.get(base, ZERO) for each in kind), key=offset) for base in bases}
    own = (each.word for each in kind if all(each.exponents.get(base, ZERO) == least[base] for base in bases))
    lowest = next(own, product(power(base, exponent) for base, exponent in least.items()))
    for each in (each for each in kind if each.word != lowest):
        factor = product(power(base, each.exponents.get(base, ZERO) - least[base]) for base in bases)
        yield each.rewrite(context, [(ONE, 0, each.word), (-factor, 0, lowest)], each.order)


def _to_lowest_orders(context: Context, kind: Sequence[Extraction]) -> Iterator[Rewrite | None]:
    top, x = max(kind, key=lambda each: offset(each.order)), kind[0].x
    scale = product(base for base in top.exponents if top._is_factor(base))
    slope = total(
        e * exact_quotient(scale * derivative(x, base), base)
        for base, e in top.exponents.items()
        if derivative(x, base) != ZERO
    )
    parts = [(scale, 1, top.word), (-slope, 0, top.word)]
    orders = [each.order for atom in top.of_parts(parts, top.order).atoms if (each := Extraction.of(context, atom))]
    shifts = [offset(order - top.order) for order in orders]
    for j in range(offset(top.order) - min(offset(each.order) for each in kind) - max(shifts) + min(shifts) + 1):
        yield replace(top, order=top.order - j).rewrite(context, parts, top.order - j - max(shifts))


def extractions(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    kinds: dict[object, list[Extraction]] = {}
    for each in filter(None, (Extraction.of(context, atom) for atom in atoms)):
        kinds.setdefault(each.kind, []).append(each)
    for kind in kinds.values():
        one_word = len({each.word for each in kind}) == 1
        yield from filter(None, (_to_lowest_orders if one_word else _to_lowest_word)(context, kind))
