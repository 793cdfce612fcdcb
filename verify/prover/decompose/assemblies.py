"""Objects that are assembled from independent pieces: trees, blocks, parts, cycles and free entries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from verify.algebra.rational import Scalar
from verify.objects import shapes
from verify.prover.refusal import Refusal
from verify.prover.sequences import terms as t
from verify.prover.sequences.generating import Generating
from verify.prover.sequences.linear import Affine, Guard, nonnegative, positive, zero
from verify.prover.sequences.members import Counter, Member
from verify.prover.sequences.terms import Sum, Term
from verify.prover.systems import transforms
from verify.prover.systems.functions import TIME, Function
from verify.prover.systems.quotient import Quotient, exponential, first_order


@dataclass(frozen=True)
class Weight:
    """Each site that the counter counts contributes base^amount, and these powers of factorials."""

    counter: Counter
    base: Scalar
    factorials: tuple[tuple[Affine, int], ...] = ()


def site_weight(generating: Generating, weights: Sequence[Weight], kind: Guard, free: frozenset[str]) -> Sum:
    """The weight of one kind of site, in the `free` unknowns. The kind must settle all that depends on others."""
    facts, total = generating.facts, t.constant(1)
    for weight in weights:
        guard, amount = weight.counter.guard, weight.counter.amount
        if not facts.possible(kind, guard):
            continue
        own = tuple(constraint for constraint in guard if constraint.unknowns <= free)
        if (
            not facts.decides((*kind, *own), guard)
            or not amount.unknowns.union(*(f.unknowns for f, _ in weight.factorials)) <= free
        ):
            raise Refusal("a statistic depends on the labels, not only on the shape around each place")
        present = Term(guard=(zero(amount),)) if weight.base == 0 else t.power_of(weight.base, amount)
        choices = [replace(present.where(own), factorials=weight.factorials)]
        choices += [Term(guard=other) for other in facts.complement(kind, own)]
        total = tuple(term for term in t.times(total, tuple(choices)) if facts.possible(kind, term.guard))
    return total


def _by_extent(
    generating: Generating, member: Member, terms: Sum, least: int, most: int | None, shift: int | None
) -> Quotient:
    """The sum of term(d) t^d / d! times (d + shift)!, or without that factor if `shift` is None."""
    d = Affine.of(member.extent)
    bounds = (nonnegative(d - least), *(() if most is None else (nonnegative(-d + most),)))
    scale = Term(factorials=((d, -1), *(() if shift is None else ((d + shift, 1),))), guard=bounds)
    return generating.series(t.times(terms, (scale,)), member.extent)


def trees(generating: Generating, member: Member, shape: shapes.Branching, weights: Sequence[Weight]) -> Quotient:
    """With W(u) the sum of weight(d) u^d / d!, the subtrees satisfy A' = W(A), and the whole trees are W_root(A)."""
    site, degree = Affine.of(member.site), Affine.of(member.extent)
    inside = nonnegative(Affine.of(member.span) - site)
    kinds = (positive(site), inside), (zero(site), inside)
    series = []
    for kind in kinds:
        terms = site_weight(generating, weights, kind, frozenset({member.extent}))
        if shape.slots is not None:
            arrangements = Term(factorials=((Affine.of(shape.slots), 1), (-degree + shape.slots, -1)))
            terms = t.times(terms, (arrangements.where((nonnegative(-degree + shape.slots),)),))
        series.append(_by_extent(generating, member, terms, 0, shape.bound, 0 if shape.plane else None).poly)
    subtrees = Function(0)
    subtrees.slope, root = transforms.at_inner(transforms.tidied(series), subtrees.poly, lambda results: results[0])
    return Quotient(root)


def blocks(generating: Generating, member: Member, weights: Sequence[Weight], closed: Callable[[Sum], Sum]) -> Quotient:
    """A set of blocks is exp of one block; a sequence of parts is 1 / (1 - one part). `closed` sums over a list."""
    inner = (*member.block.counters.values(), *member.block.entries) if isinstance(member.block, Member) else ()
    terms = closed(site_weight(generating, weights, (), frozenset({member.extent, *inner})))
    if isinstance(member.shape, shapes.Blocks):
        return exponential(_by_extent(generating, member, terms, member.shape.size or 1, member.shape.size, None))
    return Quotient((Quotient.of(1) / (Quotient.of(1) - _by_extent(generating, member, terms, 1, None, 0))).poly)


def reads_cycles(member: Member, weights: Sequence[Weight]) -> bool:
    """Whether a weight counts cycles, or compares an entry with its position."""
    constraints = (constraint for weight in weights for constraint in weight.counter.guard)
    compared = any(member.site in each.unknowns and each.unknowns & member.entries.keys() for each in constraints)
    if not (compared or any(weight.counter.on_cycles for weight in weights)):
        return False
    return member.has_cycles


def _constant_weights(
    generating: Generating, member: Member, weights: Sequence[Weight], kinds: Sequence[Guard]
) -> list[Scalar]:
    """The weight of each kind of position in a word. The padding must carry none."""
    site, length = Affine.of(member.site), Affine.of(member.span)
    inside = positive(site), nonnegative(length - site)
    if not all(
        generating.facts.decides(weight.counter.guard, inside)
        for weight in weights
        if generating.facts.possible(weight.counter.guard)
    ):
        raise Refusal("a statistic that compares entries with positions also reads the padding")
    found = [t.as_scalar(site_weight(generating, weights, (*inside, *kind), frozenset())) for kind in kinds]
    if any(value is None for value in found):
        raise Refusal("a weight is not the same at all places of one kind")
    return found


def cycles(generating: Generating, member: Member, weights: Sequence[Weight]) -> Quotient:
    """A permutation is a set of cycles. Put n into a cycle: an arc, up or down, becomes one of each."""
    site, image, second = Affine.of(member.site), member.own_entry, member.second_image
    valid = [nonnegative(form) for at in (image, second) for form in (at - 1, Affine.of(member.span) - at)]
    kinds = [(*valid, zero(image - site), zero(second - site))]
    kinds += [
        (*valid, positive(arc), back)
        for back in (zero(second - site), positive(second - site), positive(site - second))
        for arc in (image - site, site - image)
    ]
    arcs = [weight for weight in weights if not weight.counter.on_cycles]
    fixed, swap_up, swap_down, up, down, *others = _constant_weights(generating, member, arcs, kinds)
    each = site_weight(generating, [w for w in weights if w.counter.on_cycles], (), frozenset({member.extent}))
    if others != [up, down]:
        raise Refusal("a weight depends on whether p[p[i]] is above or below i")
    if up == down == 1:
        short = [
            Term(weight - 1, guard=(zero(Affine.of(member.extent) - n),))
            for n, weight in ((1, fixed), (2, swap_up * swap_down))
        ]
        cycle = _by_extent(generating, member, t.times(each, t.collected([Term(), *short])), 1, None, -1)
    elif (factor := t.as_scalar(each)) is not None:
        longer = Function(0)
        longer.slope = (longer.poly + up) * (longer.poly + down)
        cycle = Quotient((longer.poly + TIME.poly * (swap_up * swap_down - up * down) + fixed) * factor).integral()
    else:
        raise Refusal("a weight depends both on excedances and on the lengths of cycles")
    return cycle if isinstance(member.shape, shapes.OneCycle) else exponential(cycle)


def staircase(generating: Generating, member: Member, weights: Sequence[Weight]) -> Quotient:
    """Position i > 1 holds 0, or i - 1, or one of i - 2 values between, so its factor is linear in i."""
    site, entry = Affine.of(member.site), member.own_entry
    lowest, highest = zero(entry), zero(site - 1 - entry)
    kinds = [
        (lowest, highest),
        (lowest, positive(site - 1)),
        (highest, positive(entry)),
        (positive(entry), positive(site - 1 - entry)),
    ]
    only, low, high, middle = _constant_weights(generating, member, weights, kinds)
    return first_order(generating.algebra, only, middle, low + high, {}).integral(1)
