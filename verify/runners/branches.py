"""Refuses a derivation if the value of an expansion may depend on which letter is taken first.

Let r be (y - x) / (y + x). As a series in x it starts with 1, and as one in y with -1, so (r^4)^(1/4) is r or -r. The
kernel takes the outermost letter first. The evaluator takes x under coeff(..., x, k), and beside exp(x + x y).

That needs a divisor such as y + x, which *mixes* letters: it holds two of them, and is 0 when all are. The inverse of
any other has one expansion in every order. Nor do exp, sin and cos have branches. So only a mixing divisor inside any
other expansion is a concern, and a derivation with t outermost counts all the same in two cases.

1. Each such expansion is a series in t, and no divisor in it mixes t with any one letter. In the logarithm of
   (x - y) / (x - y exp((x - y) t)) neither divisor is 0 at x = t = 0. So it is a series in x and t at once, with
   coefficients that are rational in y, and it does not matter which of the two is taken first.
2. The evaluator too takes t, since the claim expands everything in t. So it is with log(x / (x - t)).
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import starmap
from typing import Any, NamedTuple

from flint import fmpq

from verify.algebra import radical, rational
from verify.algebra.elementary import centre
from verify.algebra.operations import Algebra, Formula
from verify.errors import ClaimError, Undecided
from verify.kernel.calculus import holds
from verify.kernel.conditions import FALSE, is_zero
from verify.kernel.derivation import Replay
from verify.kernel.expressions import Scope, ranging
from verify.kernel.families import Family, Meaning
from verify.kernel.goals import LETTER_SPACING, ClaimReader, Signature, goals
from verify.kernel.logic import Theory
from verify.kernel.series import Homomorphism
from verify.kernel.terms import (
    ANY_LETTER,
    BINDERS,
    INDEXED_LETTERS,
    INTEGER,
    SEQUENCE,
    ZERO,
    Atom,
    Function,
    Term,
    letter,
    mapped,
    product,
    substitute,
    subterms,
    total,
    variable,
)
from verify.language import syntax
from verify.language.statement import Statement

Letters = frozenset[Atom]
Naturals = frozenset[Term]
"""The indices of the sums and products around a term that start at 0 or above."""


class _Watcher(ClaimReader):
    """Notes the parts of a claim, since its normal form may drop one, as it does exp(x) from exp(x) - exp(x)."""

    def __init__(self, statement: Statement, letters: Sequence[Atom], signatures: Mapping[str, Signature]) -> None:
        super().__init__(statement, letters, signatures)
        self.parts: list[Term] = []
        self.operands: list[tuple[Term, Term]] = []
        """Each formula that the evaluator may expand in a letter of its own, with that letter."""
        self.series_letters: set[Term] = set()
        """The letters of integrals and reversions."""

    def read(self, node: syntax.Node, scope: Scope) -> Meaning:
        if isinstance(meaning := super().read(node, scope), Term):
            self.parts.append(meaning)
        return meaning

    def of_formulas(self, name: str, terms: list[Term]) -> Meaning:
        if name == "coeff":
            self.operands.append((terms[0], terms[1]))
        elif name in ("integral", "reversion"):
            self.series_letters.add(terms[1])
        return super().of_formulas(name, terms)

    def substitution(self, term: Term, values: dict[Atom, Term]) -> Term:
        """A series in the replaced letter takes no number but 0."""
        self.operands += [(term, x) for x, value in values.items() if value is not x and not value.constant]
        return super().substitution(term, values)

    def watch(self, position: int) -> None:
        for clause in self.statement.bindings:
            whole = self.read(clause.domain, {})
            member, inside, _ = ranging(
                whole, variable(clause.name, SEQUENCE if isinstance(whole, Family) else INTEGER)
            )
            self.given[clause.name] = member
            self.varying[clause.name] = (member if isinstance(member, Term) else inside).variables
            self.truth(clause.condition, {})
        self.truth(self.statement.assertions[position], {})


def _is_natural(term: Term, naturals: Naturals) -> bool:
    return naturals.issuperset(term.atoms) and all(c > 0 for c in term.monomials.values())


def _reached(
    terms: Iterable[Term], naturals: Naturals, theory: Theory, shield: Term | None = None
) -> Iterator[tuple[Atom, Naturals]]:
    """The atoms at any depth and in the definitions, except within a coefficient in the letter `shield`."""
    pending, seen = [(atom, naturals) for term in terms for atom in term.atoms], set[tuple[Atom, Naturals]]()
    while pending:
        atom, around = found = pending.pop()
        if found in seen or (atom.operation == "coefficient" and atom.parts[0] is shield):
            continue
        seen.add(found)
        yield found
        if atom.operation in BINDERS:
            starts = atom.operation in ("sum", "product") and _is_natural(atom.parts[2], around)
            around = around | {atom.parts[0]} if starts or atom.operation == "series" else around - {atom.parts[0]}
        pending += [(inner, around) for part in atom.parts for inner in part.atoms]
        if isinstance(atom.label, Function):
            pending += [(inner, Naturals()) for inner in theory.definitions[atom.label].body.atoms]


def _at_origin(term: Term, zeros: Letters, naturals: Naturals) -> Term | None:
    """The value when these letters are 0, if the term is plainly a power series in them."""
    if ANY_LETTER in term.letters or any(e < 0 and x.letters & zeros for each in term.monomials for x, e in each):
        return None
    images = {}
    for atom in term.atoms:
        is_built_up = atom.operation in ("power", "inverse", "root", "elementary")
        match atom, _at_origin(atom.parts[0], zeros, naturals) if is_built_up else None:
            case _ if atom.letters.isdisjoint(zeros):
                image: Term = atom
            case Atom("letter"), _:
                image = ZERO
            case Atom("power", (_, exponent)), Term() as start if _is_natural(exponent, naturals):
                image = start**exponent
            case Atom(name, (_, *rest)), Term() as start if (
                start == ZERO if name == "elementary" else is_zero(start) is FALSE
            ):
                image = atom.remade([start, *rest])
            case _:
                return None
        images[atom] = image
    return mapped(term, images.__getitem__)


class _Divisor(NamedTuple):
    term: Term
    naturals: Naturals = Naturals()

    @property
    def letters(self) -> Letters:
        return self.term.letters - {INDEXED_LETTERS, ANY_LETTER}

    @property
    def reduced(self) -> Term:
        """Less any factor that is a power of a letter, since that has one inverse in every order."""
        monomials = list(map(dict, self.term.monomials))
        return self.term / product(x ** min(monomial.get(x, 0) for monomial in monomials) for x in self.letters)

    def mixes(self, *among: Atom) -> bool:
        """These letters, or else any that it holds."""
        zeros = Letters(among) or self.letters
        if len(zeros & self.letters) < 2 and ANY_LETTER not in self.term.letters:
            return False
        return (start := _at_origin(self.reduced, zeros, self.naturals)) is None or is_zero(start) is not FALSE

    def under(self, mapping: Homomorphism) -> "_Divisor":
        """If it becomes 0, or one within it does, then it may mix all its letters."""
        if len(self.letters) < 2 or ANY_LETTER in self.term.letters:
            return self
        within = (atom.parts[0] for atom in subterms(self.term) if atom.operation in ("inverse", "root", "power"))
        if ZERO in map(mapping.image, (self.reduced, *within)):
            return _Divisor(total(self.letters.union(*(mapping.image(x).letters for x in self.letters))))
        return _Divisor(mapping.image(self.reduced), self.naturals)


def _divisors(expansion: Atom, naturals: Naturals, theory: Theory) -> Iterator[_Divisor]:
    """A definition's parameter may hold any divisor, and a substitution may make one."""
    if ANY_LETTER in expansion.letters:
        yield _Divisor(ANY_LETTER)
    for atom, around in _reached([expansion], naturals, theory):
        match atom:
            case _ if atom is expansion:
                pass
            case Atom("power", (_, exponent)) if _is_natural(exponent, around):
                pass
            case Atom("inverse" | "root" | "power", (base, *_)):
                yield _Divisor(base, around)
            case Atom("substituted"):
                yield _Divisor(atom)


def _may_have_branches(atom: Atom) -> bool:
    """The root of a rational function is adjoined, but that of a series takes its sign from the first term."""
    if atom.operation == "root":
        return any(inner.operation in ("series", "elementary", "call") for inner in subterms(*atom.parts))
    return atom.operation in ("series", "elementary") and atom.label not in ("exp", "sin", "cos")


def _giving_values(atom: Atom) -> tuple[Term, Homomorphism] | None:
    """The operand of a substitution, a coefficient or an integral, and the map that gives its letters values."""
    match atom:
        case Atom("substituted", (operand, *substitution)):
            return operand, Homomorphism(*substitution)
        case Atom("coefficient" | "antiderivative", (x, *_, operand)):
            return operand, Homomorphism(x)
    return None


def _inside_branches(
    terms: Sequence[Term], naturals: Naturals, theory: Theory, shield: Term | None = None
) -> Iterator[tuple[Atom, _Divisor]]:
    """Each expansion that may have branches with each divisor in it, also as that is once letters have their values.

    With y = 1, the divisor x + t + y - 1 comes to mix x and t. The kernel gives no value to a letter that is expanded
    in a recursive definition.
    """
    for atom, around in _reached(terms, naturals, theory, shield):
        if _may_have_branches(atom):
            yield from ((atom, divisor) for divisor in _divisors(atom, around, theory))
        elif (giving := _giving_values(atom)) and atom in subterms(*terms):
            operand, mapping = giving
            for expansion, divisor in set(_inside_branches([operand], around, theory, shield)):
                yield expansion, divisor.under(mapping)


def _mixing(terms: Sequence[Term], theory: Theory, shield: Term | None = None) -> list[tuple[Atom, _Divisor]]:
    return [(atom, each) for atom, each in set(_inside_branches(terms, Naturals(), theory, shield)) if each.mixes()]


class _Expanding(NamedTuple):
    """Terms as the evaluator's series in the letter t, to see their constant terms.

    A part such as n, which is free of t, is taken for one more letter. So are the later terms of a sum, over t.
    """

    t: Atom
    algebra: Algebra
    theory: Theory

    def formula(self, term: Term) -> Formula:
        algebra, name, whole = self.algebra, str(self.t.label), list[Formula]([0])
        for monomial, c in term.ordered:
            factors = (algebra.power(self._atom(atom), e, name) for atom, e in monomial)
            whole.append(reduce(lambda a, b: algebra.combine("*", a, b), factors, rational.tidy(c)))
        return reduce(lambda a, b: algebra.combine("+", a, b), whole)

    def _atom(self, atom: Atom) -> Formula:
        algebra, t, unknown = self.algebra, str(self.t.label), f"atom {atom.digest}"
        match atom:
            case Atom("letter", _, str(name)):
                return rational.letter(name)
            case Atom("inverse", (inner,)):
                return algebra.combine("/", 1, self._base(inner))
            case Atom("root", (inner,)):
                return algebra.power(self._base(inner), fmpq(1, 2), t)
            case Atom("elementary", (inner,), str(name)):
                return algebra.elementary(name, algebra.combine("+", self.formula(inner), centre(name)), t)
            case _ if not holds(atom, self.t):
                return rational.letter(unknown)
            case Atom("power", (base, exponent)):
                return algebra.power(self._base(base), self.formula(exponent), t)
            case Atom("series") if self.grows_plainly(atom):
                first = self.formula(mapped(atom.at(ZERO), self._unfolded))
                return algebra.combine("+", first, rational.letter(t) * rational.letter(unknown))
        raise Undecided("the constant term is not plain")

    def _base(self, term: Term) -> Formula:
        """Its first coefficient must hold no unknown: x / (n x + t) has another constant term at n = 0."""
        formula = self.formula(term)
        if holds(term, self.t):
            series = self.algebra.expand(formula, str(self.t.label))
            if not radical.letters(series[series.valuation()]) <= {x.label for x in term.letters}:
                raise Undecided("the first term is not plain")
        return formula

    def _unfolded(self, atom: Atom) -> Term:
        if not isinstance(atom.label, Function):
            return atom
        definition = self.theory.definitions[atom.label]
        return substitute(definition.body, dict(zip(definition.parameters, atom.parts, strict=True)))

    def grows_plainly(self, series: Atom) -> bool:
        """Whether term n of the sum is written as t^n times a polynomial in t."""
        n, body = series.parts
        factors = (factor for monomial in (body / self.t**n).monomials for factor in monomial)
        return all(e > 0 if atom is self.t else not holds(atom, self.t) for atom, e in factors)

    def is_series(self, atom: Atom) -> bool:
        try:
            self.algebra.expand(self.formula(atom), str(self.t.label))
        except (Undecided, ClaimError):
            return False
        return True


def _letters_of_sums(part: Mapping[str, Any]) -> set[Term]:
    """The letters by which the derivation has infinite sums converge. All other rules take such sums as given."""
    replay = Replay(Theory())
    for entry in part["terms"]:
        replay.terms.append(replay.term(entry))
    return {replay.argument(step[1]) for step in part["steps"] if step[0] in ("growing_series", "compose")}


def require_one_value(statement: Statement, position: int, part: Mapping[str, Any]) -> None:
    """For an assertion of a claim or of a premise, and the part of an accepted certificate that reads it."""
    order, chosen = part["choices"]
    letters = [letter(x, LETTER_SPACING * (1 + order.index(x))) for x in order if x in statement.letters]
    if len(letters) < 2:
        return
    theory, wanted = goals(statement, position, part["choices"])
    terms = [term for hypotheses, conclusion in wanted for term in (*hypotheses, conclusion)]
    defining = [part for each in theory.definitions.values() for part in (each.body, each.needs)]
    hidden = _mixing(defining, theory)
    if not (mixing := _mixing(terms, theory)) and not hidden:
        return
    *inner, t = letters
    expanding, sums_are_in_t = _Expanding(t, Algebra(), theory), _letters_of_sums(part).isdisjoint(inner)

    def has_one_value(expansion: Atom, divisor: _Divisor) -> bool:
        is_sum = expansion.operation == "series"
        is_in_t = (sums_are_in_t or expanding.grows_plainly(expansion)) if is_sum else expanding.is_series(expansion)
        return holds(expansion, t) and is_in_t and not any(divisor.mixes(x, t) for x in inner)

    if not hidden and all(starmap(has_one_value, mixing)):
        return
    signatures = {name: Signature(tuple(kinds), value, tuple(xs)) for name, (kinds, value, xs) in chosen.items()}
    (watcher := _Watcher(statement, letters, signatures)).watch(position)
    functions = (
        x for x in subterms(*watcher.parts) if x.operation == "elementary" or (x.operation == "root" and holds(x, t))
    )
    operands = [operand for operand, x in watcher.operands if x is not t]
    if (
        not all(map(expanding.is_series, functions))
        or not (sums_are_in_t and watcher.series_letters.isdisjoint(inner))
        # A series in t has the same coefficients in another letter, unless a divisor mixes t with the others.
        or any(holds(divisor.term, t) for _, divisor in _mixing(operands, theory, shield=t))
    ):
        raise Undecided(
            f"an expansion may have different values in different letters, and not all of the claim is in {t.label}"
        )
