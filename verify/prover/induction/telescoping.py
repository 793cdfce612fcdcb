"""Creative telescoping: linear relations between sums, from a term whose differences give their summands.

For the sums of binomial(n + 1, k) and of binomial(n, k), both summands are polynomials in k times one base,
n! / (k! (n + 1 - k)!). Look for G, another polynomial times that base, and for a and b free of k, with

    a binomial(n + 1, k) + b binomial(n, k) = G(k + 1) - G(k).

That is a linear system. Here a = 1, b = -2 and G = -binomial(n, k - 1). Summed over k, it relates the two sums. A
summand with sequences or inner sums in it has several bases, and G has a polynomial for each.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from verify.kernel.arithmetic import floor, inverse, power, sum_over
from verify.kernel.conditions import at_most, conjuncts, equal
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ZERO,
    Atom,
    Condition,
    Term,
    monomial_term,
    number,
    product,
    substitute,
    subterms,
    total,
)
from verify.prover.induction.hypergeometric import offset
from verify.prover.induction.ranges import common_range, narrowed, range_class, summed
from verify.prover.tactics.algebra import degree, factors, relations
from verify.prover.tactics.context import Context, Line
from verify.prover.tactics.rewriting import (
    Fractions,
    Plan,
    Rewrite,
    Rule,
    away_from_edges,
    conditions_of,
    is_sign,
    needed,
    vanishing,
)
from verify.prover.tactics.signs import conditions_against_zero

MOST_UNKNOWNS = 160
MOST_PEELED = 5


def is_scalar(atom: Atom) -> bool:
    """Whether the atom may stand in the coefficients of a recurrence."""
    return atom.operation in ("variable", "letter") or (atom.is_unit and bool(atom.letters))


@dataclass(frozen=True)
class Telescoping:
    """A rule. `plain` rewrites the summands to their bases, and `deep` relates the inner sums among them too."""

    plain: Sequence[Rule]
    deep: Sequence[Rule]
    closing: Callable[[Context, Sequence[Term]], Sequence[Rewrite]]

    def __call__(self, context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
        groups: dict[object, list[Atom]] = {}
        for atom in atoms:
            if atom.operation == "sum":
                groups.setdefault(range_class(atom), []).append(atom)
        for group in groups.values():
            settled: list[set[Atom]] = context.search.once("sums with no relation", list)
            if not any(set(group) <= each for each in settled):
                key = ("telescoping", context.facts, *group)
                rewrites = context.search.once(key, partial(self._related, context, group))
                bodies, atoms_met = {atom.parts[1] for atom in group}, (a for r in rewrites for a in r.equation.atoms)
                left = {*group, *(atom for atom in atoms_met if atom.operation == "sum" and atom.parts[1] in bodies)}
                settled.append(left - {rewrite.atom for rewrite in rewrites})
                yield from rewrites

    def _related(self, context: Context, sums: list[Atom]) -> list[Rewrite]:
        sums = sorted(sums, key=lambda atom: (offset(atom.parts[3]), _size(atom)))
        k, (low, high) = context.fresh("k", *sums), common_range(sums)
        inner, bodies = context.assuming(at_most(low, k, high)), [atom.at(k) for atom in sums]
        candidates = self._candidates(inner, k, bodies)
        if len(candidates) > MOST_UNKNOWNS:
            return []
        context.search.spend(sum(len(subterms(term)) + 2 * degree(term, k) for term in candidates))
        columns = [substitute(term, {k: k + 1}) - term for term in candidates] + bodies
        plan = Plan.of(inner, columns, self.deep)
        fractions = Fractions(context, columns, plan.rewrites)
        tops, _ = fractions.over_one_denominator(columns)
        scalar = lambda atom: is_scalar(atom) and k not in atom.variables  # noqa: E731
        found = []
        for at, row in relations(context.search, fractions.ring, tops, scalar, len(candidates)).items():
            weights = {place: fractions.ring.term(entry) for place, entry in row.items()}
            term = -total(weights[place] * each for place, each in enumerate(candidates) if place in weights)
            body = total(
                weights[place] * each for place, each in enumerate(bodies, len(candidates)) if place in weights
            )
            if any(atom.parts[:2] == sums[at - len(candidates)].parts[:2] for atom in term.atoms):
                continue  # Such as: the sum of 1/k is H(n).
            if (conditions := conditions_against_zero(context, weights[at])) is not None:
                rewrites = needed(body - substitute(term, {k: k + 1}) + term, plan.rewrites)
                found.append(Relation(sums[at - len(candidates)], k, body, term, rewrites, conditions))
        if not found:
            return []
        assumed = [part for relation in found for each in conditions_of(relation.rewrites) for part in conjuncts(each)]
        low, high = _shrunk(context.assuming(*(c for c in assumed if k not in c.variables)), k, low, high, assumed)
        peeled = [rewrite for atom in sums for rewrite in narrowed(atom, low, high)]
        return peeled + [relation.rewrite(low, high, self.closing) for relation in reversed(found)]

    def _candidates(self, context: Context, k: Atom, bodies: list[Term]) -> list[Term]:
        """The terms of which G may be a combination."""
        recursive = any(
            atom.operation in ("call", "sum") and k in atom.variables for body in bodies for atom in body.atoms
        )
        terms = bodies + [substitute(body, {k: k - 1}) for body in bodies if recursive]
        fractions = Fractions(context, terms, Plan.of(context, terms, self.plain).rewrites)
        tops, bottom = fractions.over_one_denominator(terms)
        moving = [atom for atom in fractions.ring.atoms if atom is k or _is_q_power(atom, k, terms)]
        exponents: dict[Term, list[list[int]]] = {}
        for monomial in (monomial for top in tops for monomial in fractions.ring.term(top).monomials):
            base = monomial_term(
                p for p in monomial if p[0] not in moving and (k in p[0].variables or not is_scalar(p[0]))
            )
            exponents.setdefault(base, []).append([dict(monomial).get(atom, 0) for atom in moving])
        below = fractions.ring.term(bottom)
        kept = [power(f, e) for f, e in factors(below) if k in f.variables or not all(map(is_scalar, f.atoms))]
        units = [
            monomial_term([pair]) for pair in _least_exponents(below) if k in pair[0].variables or is_sign(pair[0])
        ]
        divisor = product(inverse(f) for f, e in factors(below) for _ in range(e) if power(f, e) in kept) * inverse(
            product(units)
        )
        rational = any((k in f.variables and not isinstance(f, Atom)) or f is k for f, _ in factors(below))
        found = []
        for base in sorted(exponents):
            spans = [[each[at] for every in exponents.values() for each in every] for at in range(len(moving))]
            options = [base * divisor]
            for atom, span in zip(moving, spans, strict=True):
                degrees = (
                    range(max(span) + 2 + 2 * (not rational and len(exponents) == 1))
                    if atom is k
                    else range(min(span) - 1, max(span) + 3)
                )
                options = [option * power(atom, e) for e in degrees for option in options]
            found += (
                options
                if k in moving
                else [option * power(k, e) for e in range(1 if moving else 3) for option in options]
            )
        return found


def _least_exponents(term: Term) -> list[tuple[Atom, int]]:
    pairs = ((atom, min(dict(m).get(atom, 0) for m in term.monomials)) for atom in term.atoms if atom.is_unit)
    return [pair for pair in pairs if pair[1]]


def _size(atom: Atom) -> tuple[int, int]:
    """Sums with higher shifts and higher powers of the index are the ones to be removed."""
    inner = subterms(atom.parts[1])
    return sum(abs(offset(part)) and offset(part) for each in inner for part in each.parts[:1]), len(inner)


def _is_q_power(atom: Atom, k: Atom, terms: Sequence[Term]) -> bool:
    """Whether the atom is q^k, for a letter q such that a shift of k multiplies a summand by more than a constant."""
    if atom.operation != "power" or not atom.is_unit or atom.parts[1] is not k or not atom.letters:
        return False
    others = (other for term in terms for other in term.atoms if other is not atom and k in other.variables)
    return any(atom.letters <= other.letters and (other.is_unit or _raises(other, atom.parts[0])) for other in others)


def _raises(atom: Atom, q: Term) -> bool:
    powers = (part for part in subterms(atom) if part.operation == "power" and part.parts[0] is q)
    return any(True for _ in powers) or (atom.operation == "call" and q in atom.parts)


def _shrunk(context: Context, k: Atom, low: Term, high: Term, assumed: Sequence[Condition]) -> tuple[Term, Term]:
    """The widest range, among those near the given one, throughout which as many of the conditions hold as can."""

    def holds(condition: Condition, left: int, right: int) -> bool:
        return context.assuming(at_most(low + left, k, high - right)).entails(condition)

    left = right = 0
    for condition in dict.fromkeys(c for c in assumed if k in c.variables):
        if not holds(condition, left, right) and holds(condition, MOST_PEELED, MOST_PEELED):
            left = next(j for j in range(left, MOST_PEELED + 1) if holds(condition, j, MOST_PEELED))
            right = next(j for j in range(right, MOST_PEELED + 1) if holds(condition, left, j))
    return low + left, high - right


@dataclass(frozen=True)
class Relation:
    """body = term(k + 1) - term(k), by the rewrites. Under the conditions, it removes the sum `removed`."""

    removed: Atom
    k: Atom
    body: Term
    term: Term
    rewrites: Sequence[Rewrite]
    conditions: Sequence[Condition]

    def rewrite(
        self, low: Term, high: Term, closing: Callable[[Context, Sequence[Term]], Sequence[Rewrite]]
    ) -> Rewrite:
        k, term, assumed = self.k, self.term, [part for c in conditions_of(self.rewrites) for part in conjuncts(c)]
        step = self.body - substitute(term, {k: k + 1}) + term
        equation = sum_over(k, self.body, low, high) - substitute(term, {k: high + 1}) + substitute(term, {k: low})

        def proof(context: Context) -> Theorem:
            context.search.spend(2 * len(step.monomials))
            inner = context.assuming(at_most(low, k, high))
            each = away_from_edges(
                inner,
                assumed,
                lambda here: vanishing(
                    here, step, [*self.rewrites, *closing(here, [step, *(r.equation for r in self.rewrites)])]
                ),
                lambda edge: edge.prove(equal(step, 0)),
            )
            theorem = summed(context, k, self.body, low, high, term, each)
            line: Line = ["The summand ", self.body, " is G(", k + 1, ") - G(", k, "), where G(", k, ") is ", term, "."]
            return context.search.noted(theorem, line) if term != ZERO else theorem

        (atom,) = self.removed.remade([*self.removed.parts[:2], low, high]).atoms
        outer = [condition for condition in assumed if k not in condition.variables]
        return Rewrite(atom, equation, proof, [at_most(low - 1, high), *outer, *self.conditions])


def by_residues(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """A sum whose terms hold floor(k / d) becomes d sums, one for each residue of k."""
    for atom in (atom for atom in atoms if atom.operation == "sum"):
        k, (low, high) = context.fresh("k", atom), atom.parts[2:]
        body = atom.at(k)
        floors = [part.parts[0] for part in subterms(body) if part.operation == "floor"]
        d = max((int(each.monomials[(k, 1),].q) for each in floors if ((k, 1),) in each.monomials), default=1)
        if not 1 < d <= 4:
            continue
        j, part = context.fresh("j", atom, k), inverse(number(d))
        classes = (
            sum_over(j, atom.at(d * j + r), -floor((r - low) * part), floor((k - 1 - r) * part)) for r in range(d)
        )
        before = total(classes)

        def proof(
            here: Context, k: Atom = k, body: Term = body, before: Term = before, ends: tuple[Term, Term] = (low, high)
        ) -> Theorem:
            step = here.assuming(at_most(ends[0], k, ends[1])).prove(
                equal(body, substitute(before, {k: k + 1}) - before)
            )
            return summed(here, k, body, *ends, before, step)

        equation = atom - substitute(before, {k: high + 1}) + substitute(before, {k: low})
        yield Rewrite(atom, equation, proof, [at_most(low - 1, high)])
