"""Proves that a term is 0: by rewriting, by cases, or by a recurrence that ties it to its own earlier cases.

For E(n) = sum(k k! for k in 0..n) - (n + 1)! + 1, rewriting turns both E(n) and E(n - 1) into the same polynomial in
the sum up to n - 1 and n!. So E(n) = E(n - 1) for n >= 1, and induction leaves the case n = 0. Wherever a step needs a
condition, or the recurrence has a leading coefficient 0, that edge is a goal of its own, with one variable fewer.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product as combinations_of
from math import lcm

from verify.kernel.arithmetic import call, floor, inverse
from verify.kernel.conditions import at_most, both, either, equal, is_zero, leading, nonnegative
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ZERO,
    Atom,
    Condition,
    Function,
    Sort,
    Term,
    number,
    substitute,
    subterms,
    total,
)
from verify.prover.induction import hypergeometric, ranges, recurrences
from verify.prover.induction.generalising import along_recursion
from verify.prover.induction.rules import DEEP, PLAIN, squares
from verify.prover.induction.telescoping import by_residues, is_scalar
from verify.prover.tactics import reciprocals
from verify.prover.tactics.algebra import linear_in, relations
from verify.prover.tactics.connectives import Induction, changing, is_arithmetic
from verify.prover.tactics.context import SHORT, Context, GaveUp, Line, Unproved
from verify.prover.tactics.notation import brief
from verify.prover.tactics.rewriting import (
    Fractions,
    Plan,
    Rewrite,
    Rule,
    away_from_edges,
    cancelled,
    conditions_of,
    needed,
    remainder,
    simplified,
    substituting,
    vanishing,
)
from verify.prover.tactics.signs import conditions_against_zero, lower_bound
from verify.prover.tactics.values import NoValue, Values

Shift = Mapping[Atom, Term]
HIGHEST_ORDER = 5
DEEPEST = 3
LARGEST_MODULUS = 6


def identity(context: Context, goal: Condition) -> Theorem | None:
    if goal.operation != "zero":
        return None
    term = goal.parts[0]
    for method in (_pinned, _by_residue, by_rewriting, _refuting, _one_by_one, _by_parts, _by_relations):
        if (theorem := method(context, term)) is not None:
            return theorem
    return _by_induction(context, term)


def integers_of(*terms: Term) -> list[Atom]:
    return sorted({v for term in terms for v in term.variables if v.sort is Sort.INTEGER}, key=lambda v: str(v.label))


def _forms(context: Context) -> list[Term]:
    """The linear terms that are known to be 0, or at least 0."""
    facts = (fact for fact in context.known if fact.operation in ("zero", "nonnegative") and is_arithmetic(fact))
    return [fact.parts[0] for fact in facts]


def _pinned(context: Context, term: Term) -> Theorem | None:
    """If the context fixes a variable, put its value in."""
    for form in _forms(context):
        if not form.variables.isdisjoint(term.variables) and context.entails(is_zero(form)):
            for v in reversed(integers_of(form)):
                slope, rest = linear_in(form, v) or (ZERO, ZERO)
                if v in term.variables and slope != ZERO and (value := -rest * inverse(slope)).sort is Sort.INTEGER:
                    return changing(context, is_zero(term), v, value)
    return None


def _by_residue(context: Context, term: Term) -> Theorem | None:
    """A variable under a floor, as in floor(n / 2), is taken in each residue class."""
    floors = [atom.parts[0] for atom in subterms(term, *_forms(context)) if atom.operation == "floor"]
    for v in integers_of(term):
        d = lcm(*(int(each.monomials[(v, 1),].q) for each in floors if ((v, 1),) in each.monomials))
        if 1 < d <= LARGEST_MODULUS:
            m, quotient = context.fresh("m", term), floor(v * inverse(number(d)))

            def from_residue(
                here: Context, r: int, v: Atom = v, d: int = d, m: Atom = m, quotient: Term = quotient
            ) -> Theorem:
                def inside(yes: Context) -> Theorem:
                    theorem = changing(yes, is_zero(term), v, d * m + r, {m: quotient})
                    return yes.search.noted(theorem, ["That is the case ", (v, d * m + r), "."])

                return (
                    inside(here)
                    if r == d - 1
                    else here.cases(equal(v, d * quotient + r), inside, lambda no: from_residue(no, r + 1))
                )

            return from_residue(context, 0)
    return None


def by_rewriting(context: Context, term: Term, rules: Sequence[Rule] = PLAIN) -> Theorem | None:
    rest, plan = simplified(context, term, rules, hypergeometric.squares)
    if rest != ZERO:
        return None
    return away_from_edges(
        context,
        conditions_of(plan.rewrites),
        lambda here: vanishing(here, term, plan.rewrites),
        lambda edge: edge.prove(is_zero(term)),
    )


def seems_false(context: Context, term: Term) -> bool:
    if not all(is_arithmetic(fact) or fact in context.inductions for fact in context.known):
        return False
    values = Values(context.theory)
    try:
        points = values.points(context.known, integers_of(term, *context.known), 12)
        return any(values.of(term, point) != 0 for point in points)
    except NoValue:
        return False
    finally:
        context.search.spend(values.steps // 10)


def _refuting(context: Context, term: Term) -> None:
    if seems_false(context, term):
        raise Unproved(is_zero(term))


def _one_by_one(context: Context, term: Term) -> Theorem | None:
    """If a linear form has only a few values, take the least apart from the rest."""
    for form in _forms(context):
        if not form.variables.isdisjoint(term.variables) and context.entails(at_most(form, 8 * SHORT)):
            low = lower_bound(context, form) or 0
            if context.decide(equal(form, low)) is None:
                return context.cases(at_most(low + 1, form), *[lambda here: here.prove(is_zero(term))] * 2)
            if is_zero(form - low) not in context.facts and low:
                return context.use(context.assuming(is_zero(form - low)).prove(is_zero(term)))
    return None


def _by_parts(context: Context, term: Term) -> Theorem | None:
    """Sums over a floor are taken apart by the residue of the index."""
    rewrites = list(by_residues(context, term.atoms))
    if not rewrites:
        return None
    return _after(context, term, rewrites)


def _after(context: Context, term: Term, rewrites: Sequence[Rewrite]) -> Theorem:
    return away_from_edges(
        context,
        conditions_of(rewrites),
        lambda here: substituting(here, term, rewrites),
        lambda edge: edge.prove(is_zero(term)),
    )


def _by_relations(context: Context, term: Term) -> Theorem | None:
    if (theorem := by_rewriting(context, term, DEEP)) is not None:
        return theorem
    for atom, function in recurrences.calls(term.atoms):
        for branch in recurrences.possible(context, atom, function):
            rewrite = recurrences.unfolded(context, atom, function, branch)
            if branch.recurs:
                inner, rest = context.assuming(*rewrite.conditions), remainder(context, term, [rewrite])
                if simplified(inner, rest, PLAIN, hypergeometric.squares)[0] == ZERO:
                    return _after(context, term, [rewrite])
    return None


def _by_signs(context: Context, term: Term) -> Theorem | None:
    """What is left may be 0 only because a factorial below the line has a negative argument."""
    rest, _ = simplified(context, term, PLAIN, hypergeometric.squares)
    if any(atom.operation in ("sum", "product") for atom in rest.atoms):
        return None
    for atom in rest.atoms:
        if (n := reciprocals.argument(atom)) is not None and context.decide(nonnegative(n)) is None:
            return context.cases(nonnegative(n), *[lambda here: here.prove(is_zero(term))] * 2)
    return None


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


def _schemes(context: Context, term: Term) -> Iterator[tuple[Atom, list[Shift]]]:
    """A variable to induct on, with the earlier cases to use; the cheapest first."""
    variables = integers_of(term)
    atoms = subterms(term)
    in_ends = {v for atom in ranges.ranged(atoms) for end in atom.parts[2:] for v in end.variables}
    heights = {v for pair in recurrences.calls(atoms) for v in recurrences.height_of(context, *pair).variables}
    bounded = [v for v in variables if lower_bound(context, v) is not None]
    bounded.sort(key=lambda v: (v not in heights, v not in in_ends))
    triangles = any(sum(part.sort is Sort.INTEGER for part in atom.parts) > 1 for atom, _ in recurrences.calls(atoms))
    for order in range(1, HIGHEST_ORDER + 1):
        for v in bounded if order <= 3 else bounded[:1]:
            yield v, [{v: v - i} for i in range(1, order + 1)]
            for w in (w for w in variables if w is not v and order <= (2 if triangles else 1)):
                yield v, [{v: v - i, w: w - j} for i, j in combinations_of(range(1, order + 1), range(order + 1))]
                if triangles and order == 1:
                    yield v, [{v: v - 1, w: w + j} for j in (0, -1, 1, -2)]


def _by_induction(context: Context, term: Term) -> Theorem:
    failure = GaveUp(f"no recurrence was found for {_hardest(term)}")
    if context.depth == 0:
        context.search.obstacle = f"{failure} within the limit of the search"
    try:
        if (theorem := _by_signs(context, term)) is not None:
            return theorem
    except GaveUp:
        pass
    if context.depth >= DEEPEST:
        raise failure
    if (theorem := along_recursion(context, term)) is not None:
        return theorem
    wider = _widest(context, term)
    for here in [wider, context] if wider is not context else [context]:
        for v, shifts in _schemes(here, term):
            try:
                if (theorem := _by_recurrence(here, term, v, shifts)) is not None:
                    return context.use(theorem)
            except GaveUp as reason:
                failure = reason
    raise failure


def _hardest(term: Term) -> str:
    kinds = ("sum", "product", "call")
    return brief(min(term.atoms, key=lambda atom: (atom.operation not in kinds, -atom.depth, -len(atom.parts))), 80)


def _by_recurrence(context: Context, term: Term, v: Atom, shifts: list[Shift]) -> Theorem | None:
    moved = [each for each in integers_of(term) if any(each in shift for shift in shifts)]
    induction = Induction.start(context, is_zero(term), moved, v - (lower_bound(context, v) or 0))
    shifts = [shift for shift in shifts if context.allows(*induction.conditions(shift))]
    inner = induction.context.assuming(*(c for shift in shifts for c in induction.conditions(shift)))
    if not shifts or not inner.allows():
        return None
    cases = [substitute(term, shift) for shift in shifts]
    plan = Plan.of(inner, [term, *cases], PLAIN)
    weights = _recurrence(plan, [*cases, term])
    if weights is None and any(atom.operation in ("sum", "call") for atom in plan.atoms):
        before = len(plan.rewrites)
        plan.complete(DEEP)
        weights = _recurrence(plan, [*cases, term]) if len(plan.rewrites) > before else None
    if weights is None or (nonzero_lead := conditions_against_zero(plan.context, lead := weights[-1])) is None:
        return None
    used = [(c, case, shift) for c, case, shift in zip(weights, cases, shifts, strict=False) if c != ZERO]
    whole = lead * term + total(c * case for c, case, _ in used)
    rewrites = needed(whole, plan.rewrites)
    rewrites += squares(plan.context, total(rewrite.equation for rewrite in rewrites) + whole)

    def step(here: Context) -> Theorem:
        earlier = [(-c, case, here.use(induction.at(shift))) for c, case, shift in used]
        scaled = vanishing(here, lead * term, rewrites, *earlier)
        return cancelled(here, lead, term, scaled)

    conditions = [c for *_, shift in used for c in induction.conditions(shift)] + conditions_of(rewrites) + nonzero_lead
    edges: list[Condition] = []

    def edge(here: Context) -> Theorem:
        edges.append(both(*(fact for fact in here.known if fact not in induction.context.facts)))
        return here.only(fact for fact in here.known if fact not in here.inductions).prove(is_zero(term))

    theorem = induction.finish(away_from_edges(induction.context, conditions, step, edge))
    return context.search.noted(theorem, *account(term, v, lead, [(c, shift) for c, _, shift in used], edges))


def _recurrence(plan: Plan, terms: list[Term]) -> list[Term] | None:
    """Multipliers with which the terms add up to 0, the last of them not 0."""
    fractions = Fractions(plan.context, terms, plan.rewrites)
    tops, _ = fractions.over_one_denominator(terms)
    if len(tops) == 2 and not tops[1].is_zero() and not tops[0].is_zero():
        common = tops[0].gcd(tops[1])
        if len(common) > 1 and not all(map(is_scalar, fractions.ring.term(common).atoms)):
            return [fractions.ring.term(-tops[1] / common), fractions.ring.term(tops[0] / common)]
    row = relations(plan.context.search, fractions.ring, tops, is_scalar, len(terms) - 1).get(len(terms) - 1)
    return None if row is None else [fractions.ring.term(row[at]) if at in row else ZERO for at in range(len(terms))]


def account(
    term: Term, v: Atom, lead: Term, earlier: Sequence[tuple[Term, Shift]], edges: Sequence[Condition]
) -> list[Line]:
    variables = integers_of(term)
    function = Function("E", (Sort.INTEGER,) * len(variables), Sort.FORMULA)

    def at(shift: Shift) -> Term:
        return call(function, *(shift.get(each, each) for each in variables))

    scale = number(1 / leading(lead))
    lines: list[Line] = [
        ["Induction on ", v, ", to show that ", at({}), " is 0, where ", (at({}), term), "."],
        ["The recurrence is ", (scale * lead * at({}), -scale * total(c * at(shift) for c, shift in earlier)), "."],
    ]
    return lines + [["The first cases, with ", either(*edges), ", are shown apart."]] * bool(edges)
