"""Induction on a recurrence that ties a term to its own earlier cases.

For E(n) = sum(k k! for k in 0..n) - (n + 1)! + 1, rewriting turns both E(n) and E(n - 1) into the same polynomial in
the sum up to n - 1 and n!. So E(n) = E(n - 1) for n >= 1, and induction leaves the case n = 0. In general the
recurrence is a linear relation among the rewritten cases. Wherever a rewrite needs a condition, or the leading
coefficient is 0, that edge is a goal of its own, with one variable fewer.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product

from verify.kernel.arithmetic import call
from verify.kernel.conditions import at_most, both, conjuncts, either, is_zero, leading
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Function, Sort, Term, number, substitute, subterms, total
from verify.prover.induction import ranges, recurrences
from verify.prover.induction.rules import DEEP, PLAIN, squares
from verify.prover.induction.telescoping import is_scalar
from verify.prover.tactics.algebra import integers_of, relations
from verify.prover.tactics.connectives import Induction, is_arithmetic
from verify.prover.tactics.context import Context, GaveUp, Line
from verify.prover.tactics.rewriting import (
    Fractions,
    Plan,
    Rewrite,
    away_from_edges,
    cancelled,
    conditions_of,
    needed,
    remainder,
    substituting,
    vanishing,
)
from verify.prover.tactics.signs import conditions_against_zero, lower_bound
from verify.prover.tactics.values import NoValue, Values

Shift = Mapping[Atom, Term]
HIGHEST_ORDER = 5
DEEPEST = 3
"""How many inductions may be open."""


@dataclass(frozen=True)
class Scheme:
    """The earlier cases to look for a recurrence among, and the measure that is less in each."""

    order: int
    measure: Term
    shifts: Sequence[Shift]


@dataclass(frozen=True)
class Recurrence:
    """Under the conditions, the rewrites show that lead * term and the weighted earlier cases add up to 0."""

    induction: Induction
    term: Term
    lead: Term
    earlier: Sequence[tuple[Term, Term, Shift]]
    """Each with its weight, and the term in that case."""
    rewrites: Sequence[Rewrite]
    conditions: Sequence[Condition]
    leaves_rest: bool
    """Whether the rewrites leave a term that is 0 only case by case."""

    @property
    def has_slanting_edge(self) -> bool:
        """Whether it fails along a line such as n = a + b, where the claim may be no easier than elsewhere."""
        parts = (part for condition in self.conditions for part in conjuncts(condition))
        return any(part.operation == "not" and len(part.variables) > 1 for part in parts)

    def proof(self) -> Theorem:
        induction, edges = self.induction, []

        def step(here: Context) -> Theorem:
            earlier = [(-weight, case, here.use(induction.at(shift))) for weight, case, shift in self.earlier]
            scaled, rewrites = self.lead * self.term, self.rewrites
            if self.leaves_rest:
                whole = scaled - total(factor * case for factor, case, _ in earlier)
                earlier, rewrites = [*earlier, (ONE, whole, substituting(here, whole, rewrites))], []
            return cancelled(here, self.lead, self.term, vanishing(here, scaled, rewrites, *earlier))

        def edge(here: Context) -> Theorem:
            last = here.known[-1]
            single = last.operation == "nonnegative" and here.entails(is_zero(last.parts[0]))
            edges.append(is_zero(last.parts[0]) if single else last)
            return here.only(fact for fact in here.known if fact is not induction.hypothesis).prove(is_zero(self.term))

        theorem = induction.finish(away_from_edges(induction.context, self.conditions, step, edge))
        return induction.context.search.noted(theorem, *self._account(edges))

    def _account(self, edges: Sequence[Condition]) -> list[Line]:
        variables = integers_of(self.term)
        function = Function(
            "E" + "'" * (self.induction.context.depth - 1), (Sort.INTEGER,) * len(variables), Sort.FORMULA
        )

        def at(shift: Shift) -> Term:
            return call(function, *(shift.get(each, each) for each in variables))

        scale, measure = number(1 / leading(self.lead)), self.induction.measure
        lower = -scale * total(weight * at(shift) for weight, _, shift in self.earlier)
        lines: list[Line] = [
            [
                "Let ",
                (at({}), self.term),
                ". It is 0 by induction on ",
                measure - substitute(measure, dict.fromkeys(variables, ZERO)),
                ".",
            ],
            ["The recurrence is ", (scale * self.lead * at({}), lower), "."],
        ]
        return lines + [["The first cases are those with ", either(*edges), "."]] * bool(edges)


def by_recurrence(context: Context, term: Term) -> Theorem | None:
    failure: GaveUp | None = None
    wider = _widest(context, term)
    for here in [wider, context] if wider is not context else [context]:
        for recurrence in _recurrences(here, term):
            try:
                return context.use(recurrence.proof())
            except GaveUp as reason:
                failure = failure or reason
    if failure:
        raise failure
    return None


def _recurrences(context: Context, term: Term) -> Iterator[Recurrence]:
    """The lowest order first, and within an order those with slanting edges last."""
    for _, schemes in groupby(_schemes(context, term), lambda scheme: scheme.order):
        later = []
        for scheme in schemes:
            try:
                recurrence = _found(context, term, scheme)
            except GaveUp:
                continue
            if recurrence and recurrence.has_slanting_edge:
                later.append(recurrence)
            elif recurrence:
                yield recurrence
        yield from later


def _widest(context: Context, term: Term) -> Context:
    """With only the lower bounds of the variables, if the term still seems to be 0 there. Edges are then fewer."""
    bounds = [at_most(low, v) for v in integers_of(term) if (low := lower_bound(context, v)) is not None]
    wider = context.only(bounds)
    if wider.entails(both(*(fact for fact in context.known if fact not in context.inductions))):
        return context
    values = Values(context.theory)
    try:
        holds = all(values.of(term, point) == 0 for point in values.points(bounds, integers_of(term), 30))
    except NoValue:
        holds = False
    context.search.spend(values.steps // 10)
    return wider if holds and all(map(is_arithmetic, context.facts - set(context.inductions))) else context


def _schemes(context: Context, term: Term) -> Iterator[Scheme]:
    variables, atoms = integers_of(term), subterms(term)
    in_ends = {v for atom in ranges.ranged(atoms) for end in atom.parts[2:] for v in end.variables}
    heights = {v for pair in recurrences.calls(atoms) for v in recurrences.height_of(context, *pair).variables}
    natural = {v: v - low for v in variables if (low := lower_bound(context, v)) is not None}
    bounded = sorted(natural, key=lambda v: (v not in heights, v not in in_ends))
    triangles = any(sum(part.sort is Sort.INTEGER for part in atom.parts) > 1 for atom, _ in recurrences.calls(atoms))
    yield from _own_schemes(context, term, natural)
    for order in range(1, HIGHEST_ORDER + 1):
        for v in bounded if order <= 3 else bounded[:1]:
            yield Scheme(order, natural[v], [{v: v - i} for i in range(1, order + 1)])
            for w in (w for w in variables if w is not v and order <= (2 if triangles else 1)):
                steps = product(range(1, order + 1), range(order + 1))
                yield Scheme(order, natural[v], [{v: v - i, w: w - j} for i, j in steps])
                if (triangles or w not in natural) and order == 1 and len(variables) == 2:
                    yield Scheme(order, natural[v], [{v: v - 1, w: w + j} for j in (0, -1, 1, -2)])


def _own_schemes(context: Context, term: Term, natural: Mapping[Atom, Term]) -> Iterator[Scheme]:
    """For a call with several indices: the steps of its definition, each index moved by a variable of its own."""
    for atom, function in recurrences.calls(term.atoms):
        places = [at for at, part in enumerate(atom.parts) if part.sort is Sort.INTEGER and part.variables]
        movers = {
            at: v
            for at in places
            for v in reversed(integers_of(atom.parts[at]))
            if (atom.parts[at] - v).variables.isdisjoint([v])
        }
        if len(places) < 2 or len(set(movers.values())) < len(places):
            continue
        for branch in (each for each in recurrences.possible(context, atom, function) if each.recurs):
            equation = recurrences.unfolded(context, atom, function, branch).equation
            inner = [each for each in equation.atoms if each.label == function and each is not atom]
            shifts = [{v: v + each.parts[at] - atom.parts[at] for at, v in movers.items()} for each in inner]
            height = recurrences.height_of(context, atom, function).variables & set(movers.values())
            if shifts and height <= natural.keys():
                yield Scheme(0, total(natural[v] for v in sorted(height)), shifts)


def _found(context: Context, term: Term, scheme: Scheme) -> Recurrence | None:
    moved = [each for each in integers_of(term) if any(each in shift for shift in scheme.shifts)]
    induction = Induction.start(context, is_zero(term), moved, scheme.measure)
    shifts = [shift for shift in scheme.shifts if context.allows(*induction.conditions(shift))]
    inner = induction.context.assuming(*(c for shift in shifts for c in induction.conditions(shift)))
    if not shifts or not inner.allows():
        return None
    context.search.spend(len(shifts) * len(subterms(term)) + len(shifts) * len(term.monomials))
    cases = [substitute(term, shift) for shift in shifts]
    plan = Plan.of(inner, [term, *cases], PLAIN)
    weights = _weights(plan, [*cases, term])
    for rules in ([*PLAIN, DEEP[-1]], DEEP) if any(atom.operation in ("sum", "call") for atom in plan.atoms) else ():
        if weights is None and plan.complete(rules):
            weights = _weights(plan, [*cases, term])
    if weights is None or (nonzero_lead := conditions_against_zero(plan.context, weights[-1])) is None:
        return None
    earlier = [each for each in zip(weights, cases, shifts, strict=False) if each[0] != ZERO]
    whole = weights[-1] * term + total(weight * case for weight, case, _ in earlier)
    rewrites = needed(whole, plan.rewrites)
    fewer = _with_fewer_edges(inner, whole, rewrites)
    rewrites = fewer or rewrites
    conditions = (
        [c for *_, shift in earlier for c in induction.conditions(shift)] + conditions_of(rewrites) + nonzero_lead
    )
    rewrites += squares(plan.context, [whole, *(rewrite.equation for rewrite in rewrites)])
    return Recurrence(induction, term, weights[-1], earlier, rewrites, conditions, bool(fewer))


def _with_fewer_edges(context: Context, whole: Term, rewrites: list[Rewrite]) -> list[Rewrite] | None:
    """The ends of a sum leave terms such as 1 / (2 - k)! or stirling2(0, k), which are 0 but for a few k.

    Each of those k would need an induction of its own. If the terms cancel there too, the rewrites can do without.
    """
    sums = [each for each in rewrites if each.atom.operation == "sum"]
    if not sums or len(integers_of(whole)) < 2:
        return None
    plain = context.only(fact for fact in context.known if fact not in context.inductions)
    plain = replace(plain.assuming(*conditions_of(sums)), depth=DEEPEST)
    kept = [each for each in rewrites if plain.entails(both(*each.conditions))]
    if len(kept) == len(rewrites) or ranges.ranged((rest := remainder(context, whole, kept)).atoms):
        return None
    return kept if plain.attempt(is_zero(rest)) else None


def _weights(plan: Plan, terms: list[Term]) -> list[Term] | None:
    """Multipliers with which the terms add up to 0, the last of them not 0."""
    fractions = Fractions(plan.context, terms, plan.rewrites)
    tops, _ = fractions.over_one_denominator(terms)
    if len(tops) == 2 and not tops[1].is_zero() and not tops[0].is_zero():
        common = tops[0].gcd(tops[1])
        if len(common) > 1 and not all(map(is_scalar, fractions.ring.term(common).atoms)):
            return [fractions.ring.term(-tops[1] / common), fractions.ring.term(tops[0] / common)]
    row = relations(plan.context.search, fractions.ring, tops, is_scalar, len(terms) - 1).get(len(terms) - 1)
    return None if row is None else [fractions.ring.term(row[at]) if at in row else ZERO for at in range(len(terms))]
