"""Refuses a derivation if the value of an expansion may depend on which letter is taken first.

Let r be (y - x) / (y + x). As a series in x it starts with 1, and as one in y with -1, so (r^4)^(1/4) is r or -r. The
kernel takes the outermost letter first. The evaluator takes x under coeff(..., x, k), and beside exp(x + x y).

That needs a divisor such as y + x, which *mixes* letters: it holds two of them, and is 0 when all are. The inverse of
any other has one expansion in every order. Nor do exp, sin and cos have branches. So a claim that has a mixing divisor
inside any other expansion must expand everything in its outermost letter.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

from flint import fmpq

from verify.algebra import rational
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
    subterms,
    variable,
)
from verify.language import syntax
from verify.language.statement import Statement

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


def _at_origin(term: Term, naturals: Naturals) -> Term | None:
    """The value when all letters are 0, if the term is plainly a power series in them."""
    if any(e < 0 and atom.letters - {INDEXED_LETTERS} for monomial in term.monomials for atom, e in monomial):
        return None
    images = {}
    for atom in term.atoms:
        is_built_up = atom.operation in ("power", "inverse", "root", "elementary")
        match atom, _at_origin(atom.parts[0], naturals) if is_built_up else None:
            case _ if atom.letters <= {INDEXED_LETTERS}:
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


def _mixes(divisor: Term, naturals: Naturals = frozenset()) -> bool:
    if len(divisor.letters - {INDEXED_LETTERS}) < 2 and ANY_LETTER not in divisor.letters:
        return False
    return (start := _at_origin(divisor, naturals)) is None or is_zero(start) is not FALSE


def _may_divide(atom: Atom, naturals: Naturals) -> bool:
    """By something that mixes letters. A substitution can make any divisor do so."""
    match atom:
        case Atom("power", (_, exponent)) if _is_natural(exponent, naturals):
            return False
        case Atom("inverse" | "root" | "power", (base, *_)):
            return _mixes(base, naturals)
    return atom.operation == "substituted" and _mixes(atom)


def _may_have_branches(atom: Atom) -> bool:
    """The root of a rational function is adjoined, but that of a series takes its sign from the first term."""
    if atom.operation == "root":
        return any(inner.operation in ("series", "elementary", "call") for inner in subterms(*atom.parts))
    return atom.operation in ("series", "elementary") and atom.label not in ("exp", "sin", "cos")


def _mixing(terms: Iterable[Term], theory: Theory, shield: Term | None = None) -> Iterator[Atom]:
    """The mixing divisions inside expansions that may have branches. A definition's parameter may hold one."""
    for atom, naturals in _reached(terms, Naturals(), theory, shield):
        if _may_have_branches(atom):
            for inner, around in _reached([atom], naturals, theory):
                if ANY_LETTER in atom.letters if inner is atom else _may_divide(inner, around):
                    yield inner


class _Expanding(NamedTuple):
    """Terms as the evaluator's series in the letter t."""

    t: Atom
    algebra: Algebra

    def formula(self, term: Term, exactly: bool = False) -> Formula:
        """Unless `exactly`, a part such as n, which is free of t, is taken for one more letter.

        That will not do in a mixing divisor: x / (n x + t) has another constant term at n = 0.
        """
        algebra, name, whole = self.algebra, str(self.t.label), list[Formula]([0])
        for monomial, c in term.ordered:
            factors = (algebra.power(self._atom(atom, exactly), e, name) for atom, e in monomial)
            whole.append(reduce(lambda a, b: algebra.combine("*", a, b), factors, rational.tidy(c)))
        return reduce(lambda a, b: algebra.combine("+", a, b), whole)

    def _atom(self, atom: Atom, exactly: bool) -> Formula:
        algebra, t = self.algebra, str(self.t.label)
        match atom:
            case Atom("letter", _, str(name)):
                return rational.letter(name)
            case Atom("inverse", (inner,)):
                return algebra.combine("/", 1, self.formula(inner, exactly or _mixes(inner)))
            case Atom("root", (inner,)):
                return algebra.power(self.formula(inner, exactly), fmpq(1, 2), t)
            case Atom("elementary", (inner,), str(name)):
                return algebra.elementary(name, algebra.combine("+", self.formula(inner, exactly), centre(name)), t)
        if exactly or atom.letters & {self.t, ANY_LETTER}:
            raise Undecided("the constant term is not plain")
        return rational.letter(f"atom {atom.digest}")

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
    if not any(_mixing([*terms, *(each.needs for each in theory.definitions.values())], theory)):
        return
    signatures = {name: Signature(tuple(kinds), value, tuple(xs)) for name, (kinds, value, xs) in chosen.items()}
    (watcher := _Watcher(statement, letters, signatures)).watch(position)
    *inner, t = letters
    expanding = _Expanding(t, Algebra())
    functions = (
        x for x in subterms(*watcher.parts) if x.operation == "elementary" or (x.operation == "root" and holds(x, t))
    )
    operands = [operand for operand, x in watcher.operands if x is not t]
    if (
        not all(map(expanding.is_series, functions))
        or not watcher.series_letters.union(_letters_of_sums(part)).isdisjoint(inner)
        # A series in t has the same coefficients in another letter, unless a divisor mixes t with the others.
        or any(holds(division, t) for division in _mixing(operands, theory, shield=t))
    ):
        raise Undecided(
            f"an expansion may have different values in different letters, and not all of the claim is in {t.label}"
        )
