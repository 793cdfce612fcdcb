"""Rewrites for the ranges of sums and products: ends are peeled off, indices shifted, and ranges cut at a test.

With the sums of f(k) over 0..n and of f(k + 1) over 0..n present, the second becomes the sum of f(k) over 1..n+1, and
then both become that over 1..n, plus a term.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import as_condition, at_most, equal, less, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, Atom, Condition, Term, as_variable, mapped, substitute, subterms
from verify.prover.induction.hypergeometric import offset
from verify.prover.tactics import infer, range_laws
from verify.prover.tactics.algebra import linear_in
from verify.prover.tactics.connectives import apply, for_each, termwise
from verify.prover.tactics.context import Context
from verify.prover.tactics.rewriting import Rewrite, by_theorem

NEAR_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4)


def ranged(atoms: Sequence[Atom]) -> list[Atom]:
    return [atom for atom in atoms if atom.operation in ("sum", "product")]


def cut(atom: Atom, middle: Term) -> Rewrite:
    index, body, low, high = atom.parts
    theorem = infer.split_range(as_variable(index), body, low, middle, high, atom.operation == "product")
    return by_theorem(atom, theorem, at_most(low - 1, middle, high))


def narrowed(atom: Atom, low: Term, high: Term) -> Iterator[Rewrite]:
    """To a range inside its own, whose ends differ from its own by numbers."""
    if atom.parts[3] != high:
        yield cut(atom, high)
        (atom,) = atom.remade([*atom.parts[:3], high]).atoms
    if atom.parts[2] != low:
        yield cut(atom, low - 1)


def empty_ranges(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    for atom in ranged(atoms):
        index, body, low, high = atom.parts
        if context.entails(less(high, low)):
            yield by_theorem(atom, infer.empty_range(as_variable(index), body, low, high, atom.operation == "product"))
        elif context.entails(at_most(high, low + 2)):
            yield cut(atom, low)


def common_range(atoms: Sequence[Atom]) -> tuple[Term, Term]:
    return max((atom.parts[2] for atom in atoms), key=offset), min((atom.parts[3] for atom in atoms), key=offset)


def range_class(atom: Atom) -> tuple[Term, Term]:
    low, high = atom.parts[2:]
    return low - offset(low), high - offset(high)


def peeling(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    groups: dict[object, list[Atom]] = {}
    for atom in ranged(atoms):
        groups.setdefault((atom.operation, atom.parts[1], range_class(atom)), []).append(atom)
    for group in groups.values():
        low, high = common_range(group)
        if all(abs(offset(a.parts[2] - low)) + abs(offset(a.parts[3] - high)) < 48 for a in group):
            for atom in group:
                yield from narrowed(atom, low, high)


def _skeleton(atom: Atom) -> object:
    inner = subterms(atom.parts[1])
    return atom.operation, sorted({(each.operation, str(each.label)) for each in inner if each.operation != "variable"})


def shifting(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """Of two bodies that differ by a shift or a reflection of the index, one becomes the other."""
    moved: set[Atom] = set()
    present = sorted(ranged(atoms), key=lambda atom: len(atom.parts[1].monomials))
    skeletons = {atom: _skeleton(atom) for atom in present}
    for kept, atom in combinations(present, 2):
        if atom in moved or kept in moved or skeletons[kept] != skeletons[atom] or kept.parts[1] == atom.parts[1]:
            continue
        if (found := context.search.once(("shift", kept, atom), partial(_shift, context, kept, atom))) is not None:
            index, body, low, high = atom.parts
            moved.add(atom)
            yield by_theorem(
                atom, range_laws.reindex(as_variable(index), body, low, high, *found, atom.operation == "product")
            )


def _shift(context: Context, kept: Atom, atom: Atom) -> tuple[Term, bool] | None:
    k = context.fresh("k", kept, atom)
    (low, high), (first, last) = kept.parts[2:], atom.parts[2:]
    if (high - low - last + first).whole is None:
        return None
    near = NEAR_SHIFTS if atom.operation == "product" else NEAR_SHIFTS[:2]
    options = [(first - low + j, False) for j in (0, *near)] + [(first + high + j, True) for j in (0, *near[:2])]
    wanted = kept.at(k)
    for amount, reverse in options:
        context.search.spend(3)
        if (reverse or amount.whole != 0) and atom.at(amount - k if reverse else amount + k) == wanted:
            return amount, reverse
    return None


def tests_inside(context: Context, atoms: Sequence[Atom]) -> Iterator[Rewrite]:
    """A choice that the range settles is made. One that turns on where the index lies cuts the range there."""
    for atom in ranged(atoms):
        if not any(part.operation == "if" for part in atom.parts[1].atoms):
            continue
        k, (low, high) = context.fresh("k", atom), atom.parts[2:]
        inner, old = context.assuming(at_most(low, k, high)), atom.at(k)
        tests = {part: as_condition(part.parts[0]) for part in old.atoms if part.operation == "if"}
        made = {
            part: part.parts[1 if taken else 2]
            for part, test in tests.items()
            if (taken := inner.decide(test)) is not None
        }
        if made:
            yield _with_choices(atom, k, made)
            continue
        for test in (
            part for each in tests.values() for part in subterms(each) if part.operation in ("zero", "nonnegative")
        ):
            slope, rest = linear_in(test.parts[0], k) or (ONE + ONE, ONE)
            if k not in test.variables and inner.decide(test) is None:
                yield from _assuming(atom, negation(test) if context.is_edge(test) else test, context)
                return
            if slope.whole in (1, -1) and inner.decide(test) is None:
                root = -rest * slope
                places = [root - 1, root] if test.operation == "zero" else [root - 1 if slope == ONE else root]
                for middle in (middle for middle in places if context.allows(at_most(low, middle, high - 1))):
                    rewrite = cut(atom, middle)
                    yield Rewrite(atom, rewrite.equation, rewrite.proof, [at_most(low, middle, high - 1)])
                    return


def _assuming(atom: Atom, test: Condition, context: Context) -> Iterator[Rewrite]:
    for rewrite in tests_inside(context.assuming(test), [atom]):
        yield replace(rewrite, conditions=[test, *rewrite.conditions])


def _with_choices(atom: Atom, k: Atom, made: dict[Atom, Term]) -> Rewrite:
    old = atom.at(k)
    new = mapped(old, lambda part: made.get(part, part))

    def each(inner: Context) -> Theorem:
        return inner.ring(
            old - new, removals=[(part, inner.conclude(equal(part, value))) for part, value in made.items()]
        )

    return Rewrite(atom, atom - atom.remade([k, new, *atom.parts[2:]]), lambda here: termwise(here, atom, k, new, each))


def summed(context: Context, k: Atom, body: Term, low: Term, high: Term, term: Term, step: Theorem) -> Theorem:
    """From body = term(k + 1) - term(k) throughout the range: the sum of the body is term(high + 1) - term(low)."""
    difference = substitute(term, {k: k + 1}) - term
    ends = substitute(term, {k: high + 1}) - substitute(term, {k: low})
    each = for_each(context, k, at_most(low, k, high), step)
    equal_sums = apply(context, infer.termwise("sum", None, k, body, difference, (low, high)), each)
    whole, steps = sum_over(k, body, low, high), sum_over(k, difference, low, high)
    return context.ring(
        whole - ends, [(1, whole - steps, equal_sums), (1, steps - ends, range_laws.telescope(k, term, low, high))]
    )
