"""Labels that ask whether p[p[i]] = i, as those of an involution do.

Putting n + 1 after s in its cycle changes p[p[k]] also where p[k] = s. But that k keeps its label, unless it is the
partner of s in a cycle of length 2. So the test p[k] = s, at which no range can be cut, gives way to k = p[s]. With the
letters f, w and o for a fixed point, an element with a partner and any other, the rules are f -> w^2 and w -> o^3 / w.
"""

from verify.kernel.arithmetic import power
from verify.kernel.conditions import both, choice, either, entry, equal, indicator, negation, nonzero
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Condition, Term, monomial_term, product, subterms
from verify.prover.insertion.membership import shown
from verify.prover.insertion.pieces import sums_by_range
from verify.prover.insertion.runs import OBJECT, Run, replaced, with_atoms
from verify.prover.power_series.equations import Equation, chosen, combined, unchanged
from verify.prover.tactics.context import Context


def reads_partners(term: Term) -> bool:
    positions = (atom.parts[1] for atom in subterms(term) if atom.operation == "entry")
    return any(isinstance(each, Atom) and each.operation == "entry" for each in positions)


def has_partner(site: Term) -> Condition:
    return both(equal(entry(OBJECT, entry(OBJECT, site)), site), nonzero(entry(OBJECT, site) - site))


def filter_apart(context: Context, weight: Term) -> Equation:
    """With a filter on partners or on single entries as a factor, so that the cycles or records beside it are seen."""
    match weight:
        case Atom("if", (Atom() as test, then, otherwise)) if otherwise == ZERO and (
            reads_partners(test) or then.depth > 1 > test.depth
        ):
            value = indicator(test) * then

            def case(here: Context) -> Theorem:
                return chosen(here, weight - value).theorem

            return unchanged(weight) if value == weight else Equation(weight, value, context.cases(test, case, case))
    return unchanged(weight)


def cycles_beside(weight: Term) -> tuple[Term, Term]:
    """The factor q^cycles of a weight that reads partners, and q. It needs no label: only a new fixed point adds to it.

    Otherwise each label would have to say whether the partner is the least of its cycle.
    """
    ((monomial, _), *others) = weight.ordered
    powers = [(atom, e) for atom, e in monomial if atom.operation == "power" and atom.is_unit]
    own = [(atom, e) for atom, e in powers if any(each.operation == "around" for each in subterms(atom))]
    if others or not reads_partners(weight):
        return ONE, ONE
    return monomial_term(own), product(power(atom.parts[0], e) for atom, e in own)


def by_partners(context: Context, slots: Term) -> Equation:
    """For the sum over the insertions into the cycles of a permutation."""
    (each_slot,) = sums_by_range(context, slots, lambda _: True)
    s, here = each_slot.index, context.assuming(each_slot.scope)
    (whole,) = (atom for atom in each_slot.body.atoms if atom.operation == "product")
    labels = Run.of(here, whole)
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
    same = Equation(whole, value, here.conclude(equal(whole, value), paired.theorem, alone.theorem))
    step = each_slot.termwise(context, replaced(here, each_slot.body, [same]))
    return combined(context, slots, slots - step.left + step.right, step.times())
