"""Labels that ask whether p[p[i]] = i, as those of an involution do.

Putting n + 1 after s in its cycle changes p[p[k]] also where p[k] = s. But that k keeps its label, unless it is the
partner of s in a cycle of length 2. So the test p[k] = s, at which no range can be cut, gives way to k = p[s]. With the
letters f, w and o for a fixed point, an element with a partner and any other, the rules are f -> w^2 and w -> o^3 / w.
"""

from verify.kernel.conditions import both, choice, either, entry, equal, negation, nonzero
from verify.kernel.terms import Atom, Condition, Term, subterms
from verify.prover.insertion.membership import shown
from verify.prover.insertion.pieces import sums_by_range
from verify.prover.insertion.runs import OBJECT, Run, replaced, with_atoms
from verify.prover.power_series.equations import Equation, combined
from verify.prover.tactics.context import Context


def reads_partners(term: Term) -> bool:
    positions = (atom.parts[1] for atom in subterms(term) if atom.operation == "entry")
    return any(isinstance(each, Atom) and each.operation == "entry" for each in positions)


def has_partner(site: Term) -> Condition:
    return both(equal(entry(OBJECT, entry(OBJECT, site)), site), nonzero(entry(OBJECT, site) - site))


def by_partners(context: Context, slots: Term) -> Equation:
    """For the sum over the insertions into the cycles of a permutation."""
    (each_slot,) = sums_by_range(context, slots, lambda _: True)
    s, here = each_slot.index, context.assuming(each_slot.scope)
    (product,) = (atom for atom in each_slot.body.atoms if atom.operation == "product")
    labels = Run.of(here, product)
    images = (atom.parts[1] for atom in subterms(labels.body) if atom.operation == "entry")
    tests = [equal(image, s) for image in images if labels.index in image.variables and image is not labels.index]

    def only_at(condition: Condition, *places: Term) -> Equation:
        """With the test whether the image of k is s made only at these k."""
        matters, case = either(*(equal(labels.index, place) for place in places)), here.assuming(condition)
        body = with_atoms(labels.body, {test: both(test, matters) for test in tests})
        same = Equation(labels.body, body, shown(case.assuming(labels.scope), equal(labels.body, body)))
        return labels.termwise(case, same)

    paired, alone = (
        only_at(has_partner(s), labels.high, entry(OBJECT, s)),
        only_at(negation(has_partner(s)), labels.high),
    )
    value = choice(has_partner(s), paired.right, alone.right)
    same = Equation(product, value, here.conclude(equal(product, value), paired.theorem, alone.theorem))
    step = each_slot.termwise(context, replaced(here, each_slot.body, [same]))
    return combined(context, slots, slots - step.left + step.right, step.times())
