"""Finds the divisors that make an expansion depend on which letter is taken first.

A divisor *mixes* letters if it holds two of them, and is 0 when all are. So y + x does: its inverse starts with 1/y as
a series in x, and with 1/x as one in y. The inverse of any other has one expansion in every order.

Even a mixing divisor matters only inside an expansion that has branches, which exp, sin and cos have not. In
log(x / (x - t)) + exp(t / (x + y)), `mixing` finds the logarithm with the divisor x - t, and nothing else.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from verify.kernel.conditions import FALSE, is_zero
from verify.kernel.logic import Theory
from verify.kernel.series import Homomorphism
from verify.kernel.terms import (
    ANY_LETTER,
    BINDERS,
    INDEXED_LETTERS,
    ZERO,
    Atom,
    Function,
    Term,
    mapped,
    product,
    subterms,
    total,
)

Letters = frozenset[Atom]
Naturals = frozenset[Term]
"""The indices of the sums and products around a term that start at 0 or above."""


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


class Divisor(NamedTuple):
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

    def under(self, mapping: Homomorphism) -> "Divisor":
        """If it becomes 0, or one within it does, then it may mix all its letters."""
        if len(self.letters) < 2 or ANY_LETTER in self.term.letters:
            return self
        within = (atom.parts[0] for atom in subterms(self.term) if atom.operation in ("inverse", "root", "power"))
        if ZERO in map(mapping.image, (self.reduced, *within)):
            return Divisor(total(self.letters.union(*(mapping.image(x).letters for x in self.letters))))
        return Divisor(mapping.image(self.reduced), self.naturals)


def _divisors(expansion: Atom, naturals: Naturals, theory: Theory) -> Iterator[Divisor]:
    """A definition's parameter may hold any divisor, and a substitution may make one."""
    if ANY_LETTER in expansion.letters:
        yield Divisor(ANY_LETTER)
    for atom, around in _reached([expansion], naturals, theory):
        match atom:
            case _ if atom is expansion:
                pass
            case Atom("power", (_, exponent)) if _is_natural(exponent, around):
                pass
            case Atom("inverse" | "root" | "power", (base, *_)):
                yield Divisor(base, around)
            case Atom("substituted"):
                yield Divisor(atom)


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
) -> Iterator[tuple[Atom, Divisor]]:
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


def mixing(terms: Sequence[Term], theory: Theory, shield: Term | None = None) -> list[tuple[Atom, Divisor]]:
    """Each expansion that may have branches, with each mixing divisor in it."""
    return [(atom, each) for atom, each in set(_inside_branches(terms, Naturals(), theory, shield)) if each.mixes()]
