"""Comparisons of one entry with all those on one side of it, which ask whether it is a record.

Left-to-right maxima and their relatives are not local, but splitting at the largest entry settles them.
"""

from collections.abc import Callable

from verify.objects import shapes
from verify.prover.refusal import Refusal
from verify.prover.sequences.cases import Cases, Context
from verify.prover.sequences.linear import Affine, Guard, nonnegative, positive, zero
from verify.prover.sequences.members import Member
from verify.prover.sequences.readings import Interval, Reading, unknown

LEFT, RIGHT = 2, 4
"""The bits that a record sets in its entry's mark."""

_NOT_LOCAL = "a statistic is not local: it runs over pairs of places"


def comprehension(
    kind: str, body: Callable[[Reading, Context], Cases[Reading]], member: Member, places: Interval, context: Context
) -> Cases[Reading]:
    """A comprehension over a second position, inside one over the first."""
    if member.rival or not isinstance(member.shape, shapes.Peaked) or member.shape.copies > 1 or member.shape.signed:
        raise Refusal(_NOT_LOCAL)
    facts, site = context.facts, Affine.of(member.site)
    member.rival = place, entry = Affine.of(facts.fresh("place")), Affine.of(facts.fresh("entry"))
    within = places.guard(place)
    inside = [nonnegative(form) for at in (site, place) for form in (at - 1, member.length - at)]
    try:
        context.given(within).require("a range stays inside the word", *inside)
        context.require("a range stays inside the word", *inside[:2])
        found = [((*within, *guard), value) for guard, value in body(unknown(place), context.given(within))]
    finally:
        member.rival = None
    own = member.entry(context, site)
    rivals = _rivals(kind, found, own, entry)
    kinds: dict[tuple[int, int], Guard] = {
        (side, sign): (positive((site - place) * (1 if side == LEFT else -1)), positive((entry - own) * sign))
        for side in (LEFT, RIGHT)
        for sign in (1, -1)
    }
    kinds[0, 0] = zero(site - place), zero(entry - own)
    verdicts = {
        key: [facts.decides((*context.guard, *inside, *each), guard) for guard in rivals] for key, each in kinds.items()
    }
    beaten_by = [key for key, answers in verdicts.items() if any(answers)]
    if any(None in answers for answers in verdicts.values()) or len(beaten_by) != 1 or beaten_by == [(0, 0)]:
        raise Refusal(_NOT_LOCAL)
    is_record = context.test(zero(member.record(*beaten_by[0]) - 1))
    if kind in ("all", "any"):
        return [(guard, holds == (kind == "all")) for guard, holds in is_record]
    # All that is known of the value is which side of 0, or of the entry, it lies on.
    gap = Affine.of(name := facts.fresh("gap"))
    facts.standing[name] = (positive(gap),)
    if kind == "count":
        return [(guard, 0 if holds else unknown(gap)) for guard, holds in is_record]
    if not facts.decides((*context.guard, *kinds[0, 0]), within):
        raise Refusal(_NOT_LOCAL)
    return [(guard, unknown(own if holds else own + gap * beaten_by[0][1])) for guard, holds in is_record]


def _rivals(kind: str, found: Cases[Reading], own: Affine, entry: Affine) -> list[Guard]:
    """Where the second position keeps the first from being a record."""
    if kind in ("all", "any") and all(value is None or type(value) is bool for _, value in found):
        return [guard for guard, value in found if value is (kind == "any")]
    if kind == "count" and all(value is None or value == 1 for _, value in found):
        return [guard for guard, value in found if value is not None]
    if kind in ("max", "min") and len(found) == 1 and found[0][1] == unknown(entry):
        return [(*found[0][0], positive((entry - own) * (1 if kind == "max" else -1)))]
    raise Refusal(_NOT_LOCAL)
