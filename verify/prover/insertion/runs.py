"""Equations for a sum or a product over a range, and the replacing of atoms at any depth."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from verify.kernel import Rejected
from verify.kernel.arithmetic import inverse, product_over, sum_over
from verify.kernel.conditions import at_most, equal
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, mapped, substitute, subterms, variable
from verify.prover.power_series.equations import Equation, unchanged
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context

OBJECT, SIZE = variable("p.object", Sort.SEQUENCE), variable("n.size")
"""Any object of a family, and its size."""


def free_atoms(term: Term) -> list[Atom]:
    """At any depth, those that mention no variable which the term binds."""
    return [atom for atom in subterms(term) if atom.variables <= term.variables]


def with_atoms(term: Term, images: Mapping[Atom, Term] | Mapping[Term, Term]) -> Term:
    done: dict[Term, Term] = dict(images.items())

    def image(atom: Atom) -> Term:
        if atom not in done:
            parts = [mapped(part, image) for part in atom.parts]
            done[atom] = atom if parts == list(atom.parts) else atom.remade(parts)
        return done[atom]

    return mapped(term, image)


def solved_for(term: Term, n: Atom, size: Term, name: Atom) -> Term | None:
    """The term with a name for a size such as 2n + 1, if it depends on n only through that."""
    slope, rest = linear_in(size, n) or (ZERO, ZERO)
    if not slope.whole:
        return None
    value = (name - rest) * inverse(slope)
    try:
        return substitute(term, {n: value}) if value.sort is Sort.INTEGER else with_atoms(term, {n: value})
    except Rejected:
        return None


def replaced(context: Context, term: Term, equations: Sequence[Equation]) -> Equation:
    """The old side of each equation is an atom. It is replaced at any depth."""
    if not equations:
        return unchanged(term)
    places = [variable(f"place {at}", max(each.left.sort, each.right.sort)) for at, each in enumerate(equations)]
    pattern = with_atoms(term, {each.left: place for each, place in zip(equations, places, strict=True)})
    lemmas = [each.theorem for each in equations]
    for at, (each, place) in enumerate(zip(equations, places, strict=True)):
        context.search.spend(5)
        later = {other: rest.left for other, rest in zip(places[at + 1 :], equations[at + 1 :], strict=True)}
        lemmas.append(infer.replace(place, substitute(pattern, later), each.left, each.right))
        pattern = substitute(pattern, {place: each.right})
    return Equation(term, pattern, context.conclude(equal(term, pattern), *lemmas))


@dataclass(frozen=True)
class Run:
    """A sum or a product over a range, with a free variable as its index."""

    index: Atom
    body: Term
    low: Term
    high: Term
    multiply: bool = False

    @staticmethod
    def of(context: Context, atom: Atom) -> "Run":
        index = context.fresh("k", atom)
        return Run(index, atom.at(index), atom.parts[2], atom.parts[3], atom.operation == "product")

    @property
    def term(self) -> Term:
        return (product_over if self.multiply else sum_over)(self.index, self.body, self.low, self.high)

    @property
    def scope(self) -> Condition:
        return at_most(self.low, self.index, self.high)

    def at(self, value: Term) -> Term:
        return substitute(self.body, {self.index: value})

    def between(self, low: Term, high: Term) -> "Run":
        return replace(self, low=low, high=high)

    def empty(self) -> Equation:
        theorem = infer.empty_range(self.index, self.body, self.low, self.high, self.multiply)
        return Equation(self.term, ONE if self.multiply else ZERO, theorem)

    def cut(self, middle: Term) -> Equation:
        first, second = self.between(self.low, middle).term, self.between(middle + 1, self.high).term
        theorem = infer.split_range(self.index, self.body, self.low, middle, self.high, self.multiply)
        return Equation(self.term, first * second if self.multiply else first + second, theorem)

    def shifted(self, offset: int) -> Equation:
        """With index + offset in the place of the index."""
        moved = replace(self, body=self.at(self.index + offset), low=self.low - offset, high=self.high - offset)
        theorem = range_laws.reindex(self.index, self.body, self.low, self.high, ZERO + offset, False, self.multiply)
        return Equation(self.term, moved.term, theorem)

    def termwise(self, context: Context, each: Equation) -> Equation:
        """The equation is for the body, and may assume the scope."""
        name = "product" if self.multiply else "sum"
        law = infer.termwise(name, None, self.index, each.left, each.right, (self.low, self.high))
        theorem = apply(context, law, for_each(context, self.index, self.scope, each.theorem))
        return Equation(self.term, replace(self, body=each.right).term, theorem)
