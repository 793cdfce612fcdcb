"""Tactics for a goal on an edge of its range, where a variable has one value or only a few, or one residue."""

from math import lcm

from verify.kernel.arithmetic import floor, inverse
from verify.kernel.conditions import at_most, equal, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term, number, subterms, variable
from verify.prover.tactics.algebra import integers_of, linear_in
from verify.prover.tactics.connectives import changing, is_arithmetic
from verify.prover.tactics.context import SHORT, Context
from verify.prover.tactics.signs import lower_bound

LARGEST_MODULUS = 6


def linear_forms(context: Context) -> list[Term]:
    """The linear terms that are known to be 0, or at least 0."""
    facts = (fact for fact in context.known if fact.operation in ("zero", "nonnegative") and is_arithmetic(fact))
    return [fact.parts[0] for fact in facts]


def pinned(context: Context, goal: Condition) -> Theorem | None:
    """If the context fixes a variable, put its value in."""
    for form in linear_forms(context):
        if not form.variables.isdisjoint(goal.variables) and context.entails(is_zero(form)):
            for v in reversed(integers_of(form)):
                slope, rest = linear_in(form, v) or (ZERO, ZERO)
                if v in goal.variables and slope != ZERO and (value := -rest * inverse(slope)).sort is Sort.INTEGER:
                    return changing(context, goal, v, value)
    return None


def one_by_one(context: Context, goal: Condition) -> Theorem | None:
    """If a linear form has only a few values, take the least apart from the rest."""
    for form in linear_forms(context):
        if not form.variables.isdisjoint(goal.variables) and context.entails(at_most(form, 8 * SHORT)):
            low = lower_bound(context, form) or 0
            if context.decide(equal(form, low)) is None:
                return context.cases(at_most(low + 1, form), lambda yes: yes.prove(goal), lambda no: no.prove(goal))
            if is_zero(form - low) not in context.facts and low:
                return context.use(context.assuming(is_zero(form - low)).prove(goal))
    return None


def by_residue(context: Context, goal: Condition) -> Theorem | None:
    """A variable under a floor, as in floor(n / 2), is taken in each residue class."""
    floors = [atom.parts[0] for atom in subterms(goal, *linear_forms(context)) if atom.operation == "floor"]
    plain = [each for each in floors if all(atom.operation in ("variable", "floor", "entry") for atom in each.atoms)]
    for v in integers_of(goal):
        d = lcm(*(int(c.q) for each in plain for monomial, c in each.ordered if v in dict(monomial)))
        if 1 < d <= LARGEST_MODULUS:
            return _from_residue(context, goal, v, d, 0)
    return None


def _from_residue(context: Context, goal: Condition, v: Atom, d: int, r: int) -> Theorem:
    m, quotient = context.fresh("h" if variable("m") in goal.variables else "m", goal), floor(v * inverse(number(d)))

    def inside(here: Context) -> Theorem:
        theorem = changing(here, goal, v, d * m + r, {m: quotient})
        return here.search.noted(theorem, ["Take the case ", (v, d * m + r), "."])

    if r == d - 1:
        return inside(context)
    return context.cases(equal(v, d * quotient + r), inside, lambda rest: _from_residue(rest, goal, v, d, r + 1))
