"""Names the least and the greatest element of a block, so that a labelling can read them.

A sum over the blocks runs over their least elements k. So the least element of a block is k, and the greatest of a pair
is p[k]. An insertion changes the label of a pair at its greater end, and so a sum over the pairs is taken there.
"""

from verify.kernel.conditions import as_condition, at_most, choice, entry, equal, less, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, subterms
from verify.prover.insertion import pieces
from verify.prover.insertion.membership import holds, shown
from verify.prover.insertion.runs import Run, free_atoms, replaced
from verify.prover.power_series.equations import Equation, chained
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context
from verify.prover.tactics.infer import permute

FAMILIES = ("perfect_matchings", "set_partitions")


def _least_is(context: Context, atom: Atom, value: Term) -> Equation | None:
    m = context.fresh("m", atom, value)
    has, bound = as_condition(atom.at(m)), at_most(value, m)
    if not holds(context, member := as_condition(atom.at(value))) or not holds(context.assuming(has), bound):
        return None
    lowest = for_each(context, m, has, shown(context.assuming(has), bound))
    theorem = apply(context, infer.well_ordering(m, has, value, value), lowest, shown(context, member))
    lemmas = theorem, lowest, infer.specialize(lowest.conclusion, [atom])
    return Equation(atom, value, context.conclude(equal(atom, value), *lemmas))


def _named(context: Context, run: Run, p: Atom, own: Condition) -> Equation | None:
    """For a body that is 0 unless its index is a block's own."""
    inside, k = context.assuming(run.scope), run.index
    here, other = inside.assuming(own), inside.assuming(negation(own))
    extremes = [atom for atom in free_atoms(run.body) if atom.operation == "least"]
    found = [
        next(filter(None, (_least_is(here, atom, end) for end in (k, -k, entry(p, k)))), None) for atom in extremes
    ]
    if not all(found) or not holds(other, equal(run.body, 0)):
        return None
    plain = replaced(here, run.body, list(filter(None, found)))
    twice = entry(p, entry(p, k))
    back = [Equation(twice, k, shown(here, equal(twice, k)))] if twice in subterms(plain.right) else []
    plain = chained(here, plain, replaced(here, plain.right, back))
    plain = chained(here, plain, pieces.repeated(here, plain.right, pieces.deciding))
    body = choice(own, plain.right, ZERO)
    same = inside.conclude(equal(run.body, body), plain.theorem, shown(other, equal(run.body, 0)))
    return run.termwise(context, Equation(run.body, body, same))


def _everywhere(context: Context, condition: Condition) -> Theorem:
    """By what is known of the entries at the same positions."""
    if condition.operation != "all":
        return shown(context, condition)
    i = context.fresh("i", condition)
    return infer.generalize(i, _everywhere(context, as_condition(condition.at(i))), ())


def _over_blocks(context: Context, name: str, p: Atom, run: Run) -> Equation | None:
    k = run.index
    if name == "set_partitions":
        return _named(context, run, p, equal(entry(p, k), k))
    rule, moved = permute(k, run.body, p, run.high), Run(k, run.at(entry(p, k)), ONE, run.high)
    if (named := _named(context, moved, p, less(entry(p, k), k))) is None:
        return None
    theorem = apply(context, rule, *(_everywhere(context, each) for each in sorted(rule.hypotheses)))
    return chained(context, Equation(run.term, moved.term, theorem), named)


def with_named_ends(context: Context, name: str, p: Atom, weight: Term) -> Equation:
    """The context has the membership of p."""
    sums = (atom for atom in free_atoms(weight) if atom.operation == "sum" and atom.parts[2] == ONE)
    runs = (Run.of(context, atom) for atom in sums if any(each.operation == "least" for each in subterms(atom)))
    return replaced(context, weight, list(filter(None, (_over_blocks(context, name, p, run) for run in runs))))


def has_leader(context: Context, goal: Condition) -> Theorem | None:
    """That a block has an element, since one of the variables is one."""
    none = negation(goal)
    if none.operation != "all" or none.parts[0].sort is not Sort.INTEGER or none.depth > 1:
        return None
    lemmas = [infer.specialize(none, [each]) for each in integers_of(goal)]
    return context.conclude(goal, *lemmas) if context.entails(goal, lemmas) else None
