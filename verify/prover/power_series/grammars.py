"""Powers of a derivation D, and their generating function Gen.

Gen(w) has the derivative D(Gen(w)) and starts at w, and only one series does. Any polynomial or quotient of such series
has the derivative that D gives, too. So Gen(x / y) is Gen(x) / Gen(y), and the rule x -> xy says that the slope of
Gen(x) is Gen(x) Gen(y). Nothing in this needs the alphabet to be finite.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from verify.kernel.arithmetic import call, factorial, inverse
from verify.kernel.calculus import along, coefficient, derivative, holds
from verify.kernel.conditions import at_most, choice, equal, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ANY_LETTER,
    ONE,
    ZERO,
    Atom,
    Function,
    Sort,
    Term,
    mapped,
    separated,
    substitute,
    subterms,
    total,
    variable,
)
from verify.prover.power_series.equations import Equation, by_algebra, chained, inside, put, stated, unchanged
from verify.prover.power_series.identities import by_system
from verify.prover.power_series.normal import Known, declare, normal
from verify.prover.power_series.sums import Generating, coefficientwise
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.infer import law

HIGHEST_WRITTEN_OUT = 30
FEW_LETTERS = 4
"""With more, the second derivatives of a series by each two letters cost more than its coefficient of t does."""
_ORDER, _WORD = variable("the order"), variable("the word", Sort.FORMULA)


@dataclass(frozen=True)
class Derivation:
    """D^n(w) is a call of the function at n, w and the grammar's parameters. `step` is D of a variable word."""

    function: Function
    parameters: tuple[Term, ...]
    step: Term

    def __call__(self, word: Term) -> Term:
        return substitute(self.step, {_WORD: word})

    def power(self, n: Term, word: Term) -> Atom:
        return call(self.function, n, word, *self.parameters)

    def unfolded(self, context: Context, n: Term, word: Term) -> Equation:
        """The context must settle whether n >= 1."""
        case = at_most(1, _ORDER) if context.entails(at_most(1, n)) else at_most(_ORDER, 0)
        general = context.search.once(("unfolded", self.function, case), partial(self._unfolded, context.only([case])))
        parameters = context.theory.definitions[self.function].parameters
        return general.at(context, dict(zip(parameters, self.power(n, word).parts, strict=True)))

    def _unfolded(self, context: Context) -> Equation:
        """At the parameters of the definition."""
        definition = context.theory.definitions[self.function]
        whole = call(self.function, *definition.parameters)
        value = definition.body.atoms[0].parts[1 if context.entails(at_most(1, _ORDER)) else 2]
        step = stated(context, whole, value, infer.unfold(context.theory, self.function, whole.parts))
        guarded = (a for a in value.atoms if a.operation == "if" and any(b.label == self.function for b in subterms(a)))
        taken = [Equation(a, a.parts[1], context.conclude(equal(a, a.parts[1]))) for a in guarded]
        return chained(context, step, put(context, value, taken))

    @property
    def shares(self) -> dict[Atom, Atom]:
        """A variable for each letter that has a rule. What is shown of their combination holds of each letter."""
        letters = (atom.parts[0].atoms[0] for atom in self.step.atoms if atom.operation == "derivative")
        return {x: variable(f"share of {x.label}") for x in letters}

    def as_combination(self, x: Atom) -> tuple[Term, dict[Atom, Term]]:
        """That of all the letters, and the shares at which it is this one."""
        pairs = self.shares.items()
        return total(share * y for y, share in pairs), {share: ONE if y is x else ZERO for y, share in pairs}

    def egf(self, t: Atom, word: Term) -> Generating:
        term = self.power(_ORDER, word) * inverse(factorial(_ORDER))
        if not isinstance(word, Atom) or word not in self.shares:
            return Generating(t, _ORDER, term)
        combination, values = self.as_combination(word)
        return _OfLetter(t, _ORDER, term, 1, self.egf(t, combination), tuple(values.items()))


@dataclass(frozen=True)
class _OfLetter(Generating):
    """Its coefficients are those of a combination of the letters, at some values of their shares."""

    general: Generating | None = None
    values: tuple[tuple[Atom, Term], ...] = ()

    def at(self, context: Context, index: Term, residue: int = 0) -> Equation:
        assert self.general is not None
        return self.general.at(context, index, residue).at(context, dict(self.values))


def derivation(
    context: Context, rules: Sequence[tuple[Atom, Term]], indexed: Sequence[tuple[str, Atom, Term]] = ()
) -> Derivation:
    """That of a grammar, by the same function as in a claim. An indexed rule is a name, an index and a right side."""

    def once(word: Term) -> Term:
        plain = total(rule * derivative(x, word) for x, rule in rules)
        return plain + total(along(name, i, rule, word) for name, i, rule in indexed)

    step = once(_WORD)
    others = sorted(step.variables - {_WORD})
    letters = tuple(sorted(step.letters.union(*(rule.letters for _, rule in rules)) - {ANY_LETTER}))
    sorts = tuple(each.sort for each in (_ORDER, _WORD, *others))
    function = Function(f"D/{step.digest[:16]}", sorts, Sort.FORMULA, letters)
    body = choice(at_most(1, _ORDER), once(call(function, _ORDER - 1, _WORD, *others)), _WORD)
    context.search.define(function, (_ORDER, _WORD, *others), body)
    return Derivation(function, tuple(others), step)


def derivation_of(context: Context, atom: Atom) -> Derivation | None:
    """If the atom is D^n(w)."""
    function = atom.label
    if atom.operation != "call" or not isinstance(function, Function):
        return None
    definition = context.theory.definitions[function]
    if definition.parameters[:2] != (_ORDER, _WORD):
        return None

    def step() -> Term:
        def image(part: Atom) -> Term:
            if part.operation == "if" and any(each.label == function for each in subterms(part)):
                return mapped(part.parts[1], image)
            if part.label == function or _WORD not in part.variables:
                return _WORD if part.label == function else part
            return part.remade(mapped(each, image) for each in part.parts)

        return mapped(definition.body.atoms[0].parts[1], image)

    values = dict(zip(definition.parameters[2:], atom.parts[2:], strict=True))
    return Derivation(function, atom.parts[2:], substitute(context.search.once(("step", function), step), values))


def small_powers(context: Context, atom: Atom) -> Equation | None:
    if (d := derivation_of(context, atom)) is None or (n := atom.parts[0].whole) is None or n > HIGHEST_WRITTEN_OUT:
        return None
    return d.unfolded(context, *atom.parts[:2])


@dataclass(frozen=True)
class Flow:
    """The series in t that a derivation generates."""

    context: Context
    d: Derivation
    t: Atom

    def image(self, word: Term) -> Term:
        """What Gen makes of the word, in terms of the known series of its atoms."""
        return mapped(word, self._of_atom)

    def _of_atom(self, atom: Atom) -> Term:
        if self.d(atom) == ZERO:
            return atom
        if atom.operation == "inverse":
            return inverse(self.image(atom.parts[0]))
        whole = self.d.egf(self.t, atom).whole
        declare(self.context, whole, Known(self.t, partial(self._start, atom), partial(self._slope, atom)))
        return whole

    def _start(self, word: Term, context: Context) -> Equation:
        return chained(context, self.d.egf(self.t, word).at(context, ZERO), self.d.unfolded(context, ZERO, word))

    def _slope(self, atom: Atom, context: Context) -> Equation:
        flow = Flow(context, self.d, self.t)
        own, word = flow.flows(atom), normal(context, self.d(atom)).right
        if len(self.d.shares) > FEW_LETTERS:
            return flow.unique(own.left, word, [inside(context, partial(derivative, self.t), own)])
        mixed = [
            inside(context, partial(_applied, how), own) for how, _ in self._parts() if _applied(how, own.left) != ZERO
        ]
        return chained(context, own, flow.unique(own.right, word, [own, *mixed]))

    def _parts(self) -> list[tuple[Atom, Term]]:
        """The derivation as a combination of those that the rule `system` knows."""
        pairs = separated(self.d.step, lambda atom: _WORD in atom.variables)
        return [
            (part.atoms[0] if part.atoms[0].operation == "along" else part.atoms[0].parts[0].atoms[0], factor)
            for factor, part in pairs
        ]

    def flows(self, word: Term) -> Equation:
        """From the derivative of Gen(word) to D of it. For the letters, it is shown once for any combination."""
        if isinstance(word, Atom) and word in self.d.shares:
            combination, values = self.d.as_combination(word)
            general = self.flows(combination)
            return self.context.search.once(
                ("flow", self.context.facts, word, general.left), partial(general.at, self.context, values)
            )
        t, d, egf = self.t, self.d, self.d.egf(self.t, word)
        left, right = derivative(t, egf.whole), d(egf.whole)

        def each(here: Context, k: Atom) -> Theorem:
            lower = inside(here, d, egf.at(here, k))
            higher = [egf.at(here, k + 1), d.unfolded(here, k + 1, word)]
            term = coefficient(t, k, left - right)
            removals = [(each.left.atoms[0], each.theorem) for each in higher]
            removals += [(inverse(factorial(j)).atoms[0], law("inverse", factorial(j))) for j in (k + 1, k)]
            removals.append((factorial(k + 1).atoms[0], law("factorial", k + 1)))
            return here.ring(term, [lower.times(-1)], removals)

        def find() -> Equation:
            return Equation(left, right, coefficientwise(self.context, t, left - right, each))

        return self.context.search.once(("flow", self.context.facts, egf.whole), find)

    def unique(self, left: Term, word: Term, slopes: Sequence[Equation]) -> Equation:
        """That a series which starts at the word is its image. The slopes are those of the atoms on the left."""
        return self.same(left, self.image(word), [*slopes, *map(self.flows, self._moving(word))])

    def same(self, left: Term, right: Term, slopes: Sequence[Equation]) -> Equation:
        """For two polynomials with one start, in atoms that have these slopes along D."""
        context, unknown = self.context, left - right
        difference = derivative(self.t, unknown) - self.d(unknown)
        equations = {each.left: each for each in slopes}
        slope = by_algebra(context, difference, (), list(equations.values()), lambda _: True)
        row = [(factor, 0, how) for how, factor in self._parts()]
        return Equation(left, right, by_system(context, self.t, [unknown], [row], [slope])[0])

    def _moving(self, word: Term) -> list[Atom]:
        atoms = (atom for atom in word.atoms if self.d(atom) != ZERO)
        return [each for a in atoms for each in (self._moving(a.parts[0]) if a.operation == "inverse" else [a])]

    def gen(self, word: Term) -> Equation:
        """From Gen(word) to its image."""
        if holds(word, self.t) or holds(self.d.power(_ORDER, ZERO), self.t):
            raise GaveUp("the letter of Gen stands in its word or its grammar")
        whole, plain = self.d.egf(self.t, word).whole, normal(self.context, word).right
        if self.image(plain) == whole:
            return unchanged(whole)

        def find() -> Equation:
            found = self.unique(whole, plain, [self.flows(word)])
            line: Line = [
                "Two series with the same start and the derivative D of themselves: ",
                (whole, found.right),
                ".",
            ]
            self.context.search.noted(found.theorem, line)
            return found

        return self.context.search.once(("Gen", self.context.facts, whole), find)


def _applied(how: Atom, term: Term) -> Term:
    return derivative(how, term) if how.operation == "letter" else how.remade([*how.parts[:2], term])


def as_gen(context: Context, atom: Atom) -> tuple[Derivation, Atom, Term] | None:
    """The derivation, the letter and the word, if the atom is Gen(word, t)."""
    for part in atom.parts[1].atoms if atom.operation == "series" else ():
        if (d := derivation_of(context, part)) is not None and atom.parts[0] not in part.parts[1].variables:
            for t in (x for x in sorted(atom.letters - part.letters) if d.egf(x, part.parts[1]).whole is atom):
                return d, t, part.parts[1]
    return None


def gen_of_word(context: Context, atom: Atom) -> Equation | None:
    if (found := as_gen(context, atom)) is None:
        return None
    d, t, word = found
    return Flow(context, d, t).gen(word)


def powers_of_derivation(context: Context, t: Atom, atom: Atom) -> Equation | None:
    """The source for D^n(w)."""
    if (d := derivation_of(context, atom)) is None:
        return None
    n, word = atom.parts[:2]
    if not context.entails(nonnegative(n)):
        raise GaveUp("the order of a derivative may be negative")
    if holds(word, t) or holds(d.power(_ORDER, ZERO), t):
        raise GaveUp("the letter of the series stands in a word or its grammar")
    whole = normal(context, d.egf(t, word).whole)
    image = inside(context, lambda f: factorial(n) * coefficient(t, n, f), whole)
    return chained(context, d.egf(t, word).weighted(context, n), image)
