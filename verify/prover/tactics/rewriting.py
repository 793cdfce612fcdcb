"""Brings terms to a common base of atoms, by equations that hold away from the edges of the range.

For (n + 1)! - n n! - n!, with n >= -1 known, the one rewrite is (n + 1)! = (n + 1) n!, on the condition n >= 0. Nothing
is then left. So the term is 0 wherever that condition holds, and the edge n = -1 is a case of its own. A rewrite is
proved only once it turns out to be needed.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce

from flint import fmpq_mpoly

from verify.kernel.arithmetic import inverse
from verify.kernel.conditions import both, conjuncts, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.solver import eliminate
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term
from verify.prover.tactics.algebra import clearing, degree, lcm
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import law
from verify.prover.tactics.polynomials import Ring

MOST_ROUNDS = 200


@dataclass(frozen=True)
class Rewrite:
    """An equation, given as a term that is 0, which removes the atom. Its proof may assume the conditions."""

    atom: Atom
    equation: Term
    proof: Callable[[Context], Theorem]
    conditions: Sequence[Condition] = ()


def by_theorem(atom: Atom, theorem: Theorem, *conditions: Condition) -> Rewrite:
    return Rewrite(atom, theorem.difference, lambda _: theorem, conditions)


Rule = Callable[[Context, Sequence[Atom]], Iterable[Rewrite]]
"""From the atoms that are present to rewrites of some of them, in the order in which they are to be applied."""


@dataclass
class Plan:
    """`context` has the conditions of the rewrites so far among its known ones."""

    context: Context
    atoms: set[Atom]
    rewrites: list[Rewrite] = field(default_factory=list)

    @staticmethod
    def of(context: Context, terms: Iterable[Term], rules: Sequence[Rule]) -> "Plan":
        plan = Plan(context, {atom for term in terms for atom in term.atoms})
        plan.complete(rules)
        return plan

    def complete(self, rules: Sequence[Rule]) -> bool:
        """Whether there was anything to do."""
        for rounds in range(MOST_ROUNDS):
            if not self.advance(rules):
                return rounds > 0
        raise GaveUp("rewriting does not come to an end")

    def advance(self, rules: Sequence[Rule]) -> list[Rewrite]:
        """One round: the rewrites of the first rule that has any."""
        present = sorted(self.atoms)
        for rule in rules:
            taken = []
            self.context.search.spend(1 + len(present) // 8)
            for rewrite in rule(self.context, present):
                self.context.search.spend(1 + len(rewrite.equation.monomials) // 2)
                if rewrite.atom in self.atoms.intersection(rewrite.equation.atoms) and self.context.allows(
                    *rewrite.conditions
                ):
                    self.context = self.context.assuming(
                        *(c for c in rewrite.conditions if not self.context.entails(c))
                    )
                    self.atoms = self.atoms.union(rewrite.equation.atoms) - {rewrite.atom}
                    taken.append(rewrite)
            if taken:
                self.rewrites += taken
                return taken
        return []


def remainder(context: Context, term: Term, rewrites: Sequence[Rewrite]) -> Term:
    """What is left of the term, up to a factor."""
    context.search.spend(2 + len(rewrites) + len(term.monomials) // 3)
    return eliminate(term, [(rewrite.atom, rewrite.equation) for rewrite in rewrites])[0]


def needed(term: Term, rewrites: Sequence[Rewrite]) -> list[Rewrite]:
    """Those that meet their atom."""
    atoms, found = set(term.atoms), []
    for rewrite in rewrites:
        if rewrite.atom in atoms:
            found.append(rewrite)
            atoms = atoms - ({rewrite.atom} if degree(rewrite.equation, rewrite.atom) == 1 else set())
            atoms |= set(rewrite.equation.atoms) - {rewrite.atom}
    return found


def vanishing(
    context: Context, term: Term, rewrites: Sequence[Rewrite], *multiples: tuple[Term, Term, Theorem]
) -> Theorem:
    """That the term is 0, in a context that has the conditions of the rewrites."""
    removals = [(rewrite.atom, rewrite.proof(context)) for rewrite in rewrites]
    for rewrite, (_, theorem) in zip(rewrites, removals, strict=True):
        assert theorem.conclusion is is_zero(rewrite.equation)
    return context.ring(term, multiples, removals)


def substituting(context: Context, term: Term, rewrites: Sequence[Rewrite]) -> Theorem:
    """The same, where what the rewrites leave is proved to be 0 by any tactic."""
    top, bottom = (fractions := Fractions(context, [term], rewrites, signs=False)).of(term)
    rest, scale = fractions.ring.term(top), fractions.ring.term(bottom)
    scaled = vanishing(context, scale * term, rewrites, (ONE, rest, context.prove(is_zero(rest))))
    return cancelled(context, scale, term, scaled)


def cancelled(context: Context, factor: Term, term: Term, scaled: Theorem) -> Theorem:
    """That the term is 0, given that its product with a nonzero factor is."""
    if is_zero(factor * term) is is_zero(term):
        return scaled
    unit, one = inverse(factor), factor * inverse(factor) - 1
    return context.ring(term, [(unit, factor * term, scaled), (-term, one, context.use(law("inverse", factor)))])


def away_from_edges(
    context: Context,
    conditions: Iterable[Condition],
    inside: Callable[[Context], Theorem],
    edge: Callable[[Context], Theorem],
) -> Theorem:
    """Prove a goal by `inside` where all the conditions hold, and by `edge` where the first of them fails."""
    pending = [part for part in dict.fromkeys(p for c in conditions for p in conjuncts(c)) if not context.entails(part)]
    for part in reversed(pending.copy()):
        if len(pending) > 1 and context.assuming(both(*(other for other in pending if other is not part))).entails(
            part
        ):
            pending.remove(part)

    def descend(here: Context, rest: Sequence[Condition]) -> Theorem:
        return here.cases(rest[0], lambda yes: descend(yes, rest[1:]), edge) if rest else inside(here)

    return descend(context, pending)


def conditions_of(rewrites: Iterable[Rewrite]) -> list[Condition]:
    return [condition for rewrite in rewrites for condition in rewrite.conditions]


Quotient = tuple[fmpq_mpoly, fmpq_mpoly]


class Fractions:
    """The exact values of terms after some rewrites, as quotients of polynomials in the atoms that are left."""

    def __init__(
        self, context: Context, terms: Sequence[Term], rewrites: Sequence[Rewrite], signs: bool = True
    ) -> None:
        self.search = context.search
        terms = [*terms, *(rewrite.equation for rewrite in rewrites)]
        roots = sorted({atom for term in terms for atom in term.atoms if signs and atom.operation == "root"})
        self.ring = Ring(*terms, *(atom.parts[0] for atom in roots))
        self.one = self.ring.context.constant(1)
        self._values: dict[Atom, Quotient] = {}
        self._signs = [self.ring.cleared(atom) ** 2 - 1 for atom in self.ring.atoms if signs and is_sign(atom)]
        self._signs += [self.ring.cleared(atom * atom - atom.parts[0]) for atom in roots]
        for rewrite in reversed(rewrites):
            parts = self.ring.coefficients(self.ring.cleared(rewrite.equation), rewrite.atom)
            if len(parts) == 2:
                (a, b), (c, d) = map(self._polynomial, parts)
                if c.is_zero():
                    raise GaveUp("a divisor is 0")
                self._values[rewrite.atom] = self._lowest(-a * d, b * c)

    def _lowest(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Quotient:
        top, bottom = self.reduced(top), self.reduced(bottom)
        common = top.gcd(bottom) * (1 if bottom.is_zero() else bottom.leading_coefficient())
        return top / common, bottom / common

    def reduced(self, value: fmpq_mpoly) -> fmpq_mpoly:
        """With the squares of signs, such as (-1)^n, and of roots taken out."""
        return reduce(lambda rest, sign: rest % sign, self._signs, value)

    def _polynomial(self, value: fmpq_mpoly, start: int = 0) -> Quotient:
        degrees = value.degrees()
        for at in range(start, len(self.ring.atoms)):
            if degrees[at] > 0 and (atom := self.ring.atoms[at]) in self._values:
                (p, q), top, bottom = self._values[atom], 0 * self.one, self.one
                for part in reversed(self.ring.coefficients(value, atom)):
                    a, b = self._polynomial(part, at + 1)
                    top, bottom = top * p, bottom * q if not top.is_zero() else bottom
                    common = lcm(bottom, b)
                    top, bottom = top * (common / bottom) + a * (common / b), common
                    self.search.spend(1 + len(top) // 100)
                return top, bottom
        return value, self.one

    def of(self, term: Term) -> Quotient:
        self.search.spend(1 + len(term.monomials) // 5)
        (a, b), (c, d) = (self._polynomial(self.ring.cleared(part)) for part in (term, clearing(term)))
        return self._lowest(a * d, b * c)

    def over_one_denominator(self, terms: Sequence[Term]) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
        quotients = [self.of(term) for term in terms]
        common = reduce(lcm, (bottom for _, bottom in quotients), self.one)
        return [self.reduced(top * (common / bottom)) for top, bottom in quotients], common


def is_sign(atom: Atom) -> bool:
    return atom.operation == "power" and atom.parts[0].whole == -1


def simplified(context: Context, term: Term, rules: Sequence[Rule], last: Rule) -> tuple[Term, Plan]:
    """The remainder of the term, with the plan that leads there. Atoms that cancel on the way are not followed.

    `last` lowers powers, as that of a root, and so may be applied again and again.
    """
    plan = Plan(context, set(term.atoms))
    for _ in range(MOST_ROUNDS):
        taken = plan.advance(rules)
        if not taken:
            taken = [each for each in last(plan.context, term.atoms) if _is_reducible(term, each)]
            plan.rewrites += taken
        if not taken or (term := remainder(context, term, taken)) == ZERO:
            return term, plan
        plan.atoms = set(term.atoms)
    raise GaveUp("rewriting does not come to an end")


def _is_reducible(term: Term, rewrite: Rewrite) -> bool:
    return degree(term * clearing(term), rewrite.atom) >= degree(rewrite.equation, rewrite.atom)
