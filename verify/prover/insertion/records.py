"""Records of a permutation, which ride along with a labelling of its ascents and descents.

A new least entry is a left-to-right maximum only at the front, and leaves the others as they are. So the factor
q^maxima needs no label: it stays the same at each inner slot, and gains q at the front, where an ascent is made.
"""

from dataclasses import dataclass

from verify.kernel.arithmetic import inverse
from verify.kernel.conditions import equal, indicator, sequence
from verify.kernel.terms import ONE, Term, monomial_term, number, substitute, subterms, total
from verify.prover.insertion.runs import OBJECT, SIZE
from verify.prover.insertion.weights import SITE

INNER_SLOTS = {0: ((1, 3, 2), (2, 3, 1)), 3: ((2, 1, 3), (3, 1, 2))}
"""For two of the ways in which permutations grow, what the inner slot makes of 12 and of 21."""


def on(term: Term, *entries: int) -> Term:
    """The term for one small permutation."""
    word = sequence(SITE, total(indicator(equal(SITE, at)) * a for at, a in enumerate(entries, 1)))
    return substitute(term, {OBJECT: word, SIZE: number(len(entries))})


@dataclass(frozen=True)
class Records:
    weight: Term = ONE
    way: int = 0

    @staticmethod
    def of(name: str, weight: Term) -> "Records | None":
        """The powers in a weight whose exponents count records. Its quantifiers must have become counts."""
        if name != "permutations" or len(weight.monomials) != 1:
            return None
        ((monomial, _),) = weight.ordered
        own = monomial_term((atom, e) for atom, e in monomial if atom.is_unit and atom.depth > 1)
        if own == ONE or any(atom.operation == "around" for atom in subterms(own)):
            return None
        smaller = on(own, 1, 2), on(own, 2, 1)
        ways = (way for way, larger in INNER_SLOTS.items() if tuple(on(own, *each) for each in larger) == smaller)
        return next((Records(own, way) for way in ways), None)

    def gain(self, first: int, second: int) -> Term:
        """At the end of the word where the new entry makes a step such as this."""
        return on(self.weight, first, second) * inverse(on(self.weight, 1))
