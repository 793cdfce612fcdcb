"""What a local count becomes when one entry is spliced into a word, wherever the slot lies.

For the peaks, the sites before the slot count as they did, and those after it as their left neighbours did. Only the
three sites at the slot are new. This is shown by one induction on the last site that is counted, so the cases in which
the slot is near an end are left to linear arithmetic.
"""

from verify.kernel.conditions import at_most, choice, equal, less
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Sort, Term, subterms, total
from verify.prover.insertion.membership import lemmas_for, shown
from verify.prover.insertion.runs import Run
from verify.prover.power_series.equations import Equation
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction
from verify.prover.tactics.context import Context


def offsets(run: Run) -> list[int]:
    """Those of the entries that a site reads, from the site."""
    read = (part for atom in subterms(run.body) if atom.operation in ("entry", "cell") for part in atom.parts)
    found = {(part - run.index).whole for part in read if part.sort is Sort.INTEGER}
    return sorted(offset for offset in found if offset is not None)


def _unrolled(run: Run, *lasts: Term) -> list[Theorem]:
    """Lemmas by which the sum up to each is that up to the site before, with one more term or none."""
    cuts = [run.between(run.low, last).cut(last - 1) for last in lasts]
    empties = [run.between(run.low, end).empty() for end in dict.fromkeys(e for x in lasts for e in (x, x - 1))]
    return [each.theorem for each in (*cuts, *empties)]


def spliced(context: Context, old: Atom, new: Atom, slot: Term) -> Equation:
    """From the new count to the old one plus a few terms. The new entry comes after `slot` others."""
    before, after, m = Run.of(context, old), Run.of(context, new), context.fresh("m", old, new)
    reach = offsets(before) or [0]
    kept, changed = slot - reach[-1], [slot + 1 - offset for offset in range(reach[-1], reach[0] - 1, -1)]

    def up_to(last: Term, run: Run = before) -> Term:
        return run.between(run.low, last).term

    def at_slot(run: Run, sites: list[Term], last: Term) -> Term:
        return total(choice(at_most(run.low, site, last), run.at(site), ZERO) for site in sites)

    moved = choice(less(changed[-1], m), up_to(m - 1) - up_to(changed[-1] - 1), ZERO)
    goal = equal(up_to(m, after), up_to(kept) + at_slot(after, changed, m) + moved)
    induction = Induction.start(context.assuming(at_most(kept, m, before.high + 1)), goal, [m], m - kept)
    front = after.between(after.low, kept)
    each = shown(context.assuming(front.scope), equal(front.body, before.at(front.index)))
    lemmas = [front.termwise(context, Equation(front.body, before.at(front.index), each)).theorem]
    lemmas += [*_unrolled(after, m), *_unrolled(before, m - 1), induction.at({m: m - 1})]
    lemmas += lemmas_for(context, equal(after.at(m), before.at(m - 1)))
    general = infer.instance(induction.finish(induction.context.conclude(goal, *lemmas)), [(m, before.high + 1)])
    value = old + at_slot(after, changed, before.high + 1) - at_slot(before, changed[:-1], before.high)
    lemmas = [general, *_unrolled(before, *changed[:-1])]
    return Equation(new, value, context.conclude(equal(new, value), *lemmas))
