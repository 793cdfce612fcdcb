"""Refuses a derivation if the value of an expansion may depend on which letter is taken first.

Let r be (y - x) / (y + x). As a series in x it starts with 1, and as one in y with -1, so (r^4)^(1/4) is r or -r. The
kernel takes the outermost letter first. The evaluator takes x under coeff(..., x, k), and beside exp(x + x y).

That needs a divisor such as y + x, which mixes letters (see `verify.runners.divisors`). Where an expansion has one, a
derivation with t outermost counts all the same in two cases.

1. Each such expansion is a series in t, and no divisor in it mixes t with any one letter. In the logarithm of
   (x - y) / (x - y exp((x - y) t)) neither divisor is 0 at x = t = 0. So it is a series in x and t at once, with
   coefficients that are rational in y, and it does not matter which of the two is taken first.
2. The evaluator too takes t, since the claim expands everything in t. So it is with log(x / (x - t)).
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import starmap
from typing import Any, NamedTuple

from flint import fmpq

from verify.algebra import radical, rational
from verify.algebra.elementary import centre
from verify.algebra.operations import Algebra, Formula
from verify.errors import ClaimError, Undecided
from verify.kernel.calculus import holds
from verify.kernel.derivation import Replay
from verify.kernel.expressions import Scope, ranging
from verify.kernel.families import Family, Meaning
from verify.kernel.goals import LETTER_SPACING, ClaimReader, Signature, goals
from verify.kernel.logic import Theory
from verify.kernel.terms import (
    INTEGER,
    SEQUENCE,
    ZERO,
    Atom,
    Function,
    Term,
    letter,
    mapped,
    substitute,
    subterms,
    variable,
)
from verify.language import syntax
from verify.language.statement import Statement
from verify.runners.divisors import Divisor, mixing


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
    hidden = mixing(defining, theory)
    if not (shown := mixing(terms, theory)) and not hidden:
        return
    *inner, t = letters
    expanding, sums_are_in_t = _Expanding(t, Algebra(), theory), _letters_of_sums(part).isdisjoint(inner)

    def has_one_value(expansion: Atom, divisor: Divisor) -> bool:
        is_sum = expansion.operation == "series"
        is_in_t = (sums_are_in_t or expanding.grows_plainly(expansion)) if is_sum else expanding.is_series(expansion)
        return holds(expansion, t) and is_in_t and not any(divisor.mixes(x, t) for x in inner)

    if not hidden and all(starmap(has_one_value, shown)):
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
        or any(holds(divisor.term, t) for _, divisor in mixing(operands, theory, shield=t))
    ):
        raise Undecided(
            f"an expansion may have different values in different letters, and not all of the claim is in {t.label}"
        )
