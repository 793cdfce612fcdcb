"""Sums a weight that depends only on the choices made at a few steps of a family's growth.

A permutation of m + 1 is one of m and the rank s of its last entry, 0 <= s <= m. The number of smaller entries to the
left of position a is that choice at step a, and no later step changes it. So the sum of q to that number, over the
permutations of n, is n! / a! times the sum over those of a, and that is (a - 1)! (1 + q + ... + q^(a - 1)).
"""

from dataclasses import dataclass, replace

from verify.kernel import families, insertion
from verify.kernel.arithmetic import factorial, inverse, sum_over
from verify.kernel.conditions import at_most, equal, is_zero, sequence
from verify.kernel.families import membership, over, values
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Sort, Term, substitute, subterms
from verify.prover.counting.carrying import Equation, after
from verify.prover.counting.tactic import by_instances
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import replacing
from verify.prover.tactics.connectives import Induction, apply, for_each
from verify.prover.tactics.context import Context, Line

WAYS = {"permutations": 1, "inversion_sequences": 0, "increasing_trees": 0}
"""The growths that add a last entry, in one of m + 1 ways."""
FEW_STEPS = 3


@dataclass(frozen=True)
class Sums:
    """Of one weight, at any size. `steps` has the statistics in the weight, each with the last position it reads."""

    name: str
    index: Atom
    weight: Term
    steps: dict[Atom, Term]

    def at(self, size: Term) -> Term:
        return over(self.name, self.index, self.weight, size)


def _steps(term: Term, index: Atom) -> dict[Atom, Term]:
    """Each entry, and each count of the positions before one entry that is compared with them."""
    found: dict[Atom, Term] = {}
    for atom in (atom for atom in term.atoms if index in atom.variables):
        read = {each.parts[1] for each in subterms(atom) if each.operation == "entry" and each.parts[0] is index}
        if atom.operation == "entry" or (atom.operation == "sum" and atom.parts[3] + 1 in read):
            found[atom] = atom.parts[1] if atom.operation == "entry" else atom.parts[3] + 1
        elif atom.operation in ("variable", "call"):
            found[atom] = index
        else:
            for part in atom.parts:
                found |= _steps(part, index)
    return found


def by_choices(context: Context, goal: Condition) -> Theorem | None:
    for atom in goal.parts[0].atoms if goal.operation == "zero" else ():
        if atom.operation == "over" and atom.label in WAYS:
            index, size = context.fresh("p", goal, sort=Sort.SEQUENCE), atom.parts[2]
            steps = _steps(weight := atom.at(index), index)
            positions = steps.values()
            if not 0 < len(steps) <= FEW_STEPS or any(not each.variables <= atom.variables for each in positions):
                continue
            for last in positions:
                if all(context.entails(at_most(1, each, last, size)) for each in positions):
                    sums = Sums(str(atom.label), index, weight, steps)
                    equation = _step(context, sums, size - 1) if last == size else _cut(context, sums, last, size)
                    line: Line = ["The weight depends only on the choices made at step", last, "and before."]
                    rest = replace(context, local=tuple(dict.fromkeys((_counted, *context.local))))
                    return context.search.noted(after(rest, goal, atom, equation), line)
    return None


def _counted(context: Context, goal: Condition) -> Theorem | None:
    """Once every choice that the weight reads is made, what is left is the number of objects."""
    for atom in goal.parts[0].atoms if goal.operation == "zero" else ():
        if atom.operation == "over" and atom.label in WAYS and atom.parts[1] == ONE and atom.variables:
            sums = Sums(str(atom.label), context.fresh("p", goal, sort=Sort.SEQUENCE), ONE, {})
            return after(context, goal, atom, _cut(context, sums, ZERO, atom.parts[2]))
    return None


def _grown(sums: Sums, slot: Atom, size: Term) -> Term:
    """The object that the slot gives."""
    (move,) = insertion.GROWTHS[sums.name][WAYS[sums.name]]
    return substitute(sequence(families.i, move.entry), {**values(sums.name, sums.index, size), insertion.s: slot})


def _weight_after(context: Context, sums: Sums, slot: Atom, size: Term) -> Equation:
    """That of the grown object, in which each statistic is the new choice or else what it was."""
    grown = {sums.index: _grown(sums, slot, size)}
    places = {atom: context.fresh(f"a{at}", sums.weight) for at, atom in enumerate(sums.steps)}
    pattern, changes = replacing(sums.weight, places), []
    now = {place: substitute(atom, grown) for atom, place in places.items()}
    for atom, place in places.items():
        old, new = now.pop(place), slot if context.entails(equal(sums.steps[atom], size + 1)) else atom
        change = infer.replace(place, substitute(pattern, now), old, new)
        changes.append(apply(context, change, by_instances(context, equal(old, new), 2)))
        now[place] = new
    weight = substitute(pattern, now)
    return weight, context.conclude(equal(substitute(sums.weight, grown), weight), *changes)


def _step(context: Context, sums: Sums, size: Term) -> Equation:
    """The sum at the next size, as one at this."""
    name, index, slot = sums.name, sums.index, context.fresh("s", sums.weight, size)
    scope, slots = membership(name, index, size), at_most(0, slot, size)
    member = context.only(fact for fact in context.known if not fact.depth).assuming(scope)
    old = substitute(sums.weight, {index: _grown(sums, slot, size)})
    new, each = _weight_after(member.assuming(slots), sums, slot, size)
    each = for_each(member, slot, slots, each)
    lemmas = [apply(member, infer.termwise("sum", None, slot, old, new, (ZERO, size)), each)]
    before, added = sum_over(slot, old, ZERO, size), sum_over(slot, new, ZERO, size)
    if slot not in new.variables:
        lemmas.append(infer.replace(slot, slot * new, sum_over(slot, ONE, ZERO, size), size + 1))
        added = (size + 1) * new
    each = for_each(context, index, scope, member.conclude(equal(before, added), *lemmas))
    same = apply(context, infer.termwise("over", name, index, before, added, [size]), each)
    growth, value = infer.grow(name, WAYS[name], index, sums.weight, size, ()), over(name, index, added, size)
    return value, context.conclude(equal(sums.at(size + 1), value), growth, same)


def _cut(context: Context, sums: Sums, last: Term, size: Term) -> Equation:
    """Each step after the last that the weight reads only multiplies the sum."""
    m = context.fresh("m", sums.weight, size)
    start = sums.at(last) * inverse(factorial(last))
    term = sums.at(m) - factorial(m) * start
    induction = Induction.start(context.assuming(at_most(last, m)), is_zero(term), [m], m - last)

    def later(here: Context) -> Theorem:
        value, step = _step(here, sums, m - 1)
        earlier, falling = substitute(term, {m: m - 1}), factorial(m) - m * factorial(m - 1)
        known = (m, earlier, induction.at({m: m - 1})), (-start, falling, infer.law("factorial", m))
        return here.ring(term, [(1, sums.at(m) - value, step), *known])

    def first(here: Context) -> Theorem:
        there, one = substitute(term, {m: last}), factorial(last) * inverse(factorial(last)) - 1
        positive = apply(here, infer.law("inverse", factorial(last)), infer.law("positive factorial", last))
        return here.ring(term, [(1, term - there, infer.replace(m, term, m, last)), (-sums.at(last), one, positive)])

    general = induction.finish(induction.context.cases(at_most(last + 1, m), later, first))
    return factorial(size) * start, context.use(infer.instance(general, [(m, size)]))
