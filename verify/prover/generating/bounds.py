"""Bounds on a statistic that adds something up over the positions of an object.

The number of peaks among n - 1 positions lies in 0..n-1, since each position adds 0 or 1. It is at most n / 2, since no
two neighbours are both peaks: that goes by induction on the last position, two at a time.

A bound that rests on the family, as n - 1 does for the ascents of a Stirling permutation of length 2n, holds if
each insertion keeps it, or else if the counts beyond it are 0.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from verify.kernel.arithmetic import sum_over
from verify.kernel.conditions import as_condition, at_most, choice, equal, indicator, is_zero, less, nonnegative
from verify.kernel.families import membership, over
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Term, mapped, monomial_term, number, substitute, subterms, total
from verify.prover.insertion.invariants import kept_by_insertions
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of, linear_in
from verify.prover.tactics.connectives import Induction, apply, for_each
from verify.prover.tactics.context import Context, GaveUp

WINDOWS = ((2, 1), (3, 1), (3, 2))
"""So many positions in a row, and the most that they add."""


def ceiling(term: Term, member: Atom) -> Term | None:
    """An upper bound that does not depend on the object, from the largest that each position can add."""
    parts = []
    for monomial, c in term.ordered:
        part: Term | None = monomial_term(monomial, c)
        match monomial_term(monomial):
            case whole if member not in whole.variables:
                pass
            case Atom("if", (_, *branches)):
                values = [each.constant for b in branches if (each := ceiling(number(c) * b, member)) is not None]
                numbers = [value for value in values if value is not None]
                part = number(max(numbers)) if len(numbers) == 2 else None
            case Atom("sum", (index, body, low, high)):
                inner = ceiling(number(c) * body, member)
                part = None if inner is None else sum_over(index, inner, low, high)
            case _:
                part = None
        if part is None:
            return None
        parts.append(part)
    return total(parts)


def without_floor(term: Term) -> Term:
    """With the fraction for a floor that is added. The sign of the sum with any integer stays as it is."""
    floors = [atom for atom in term.atoms if atom.operation == "floor" and term.monomials.get(((atom, 1),)) == 1]
    return term - floors[0] + floors[0].parts[0] if floors else term


def bounded(context: Context, goal: Condition, family: Atom, member: Atom) -> Theorem:
    """The goal is a linear inequality between statistics of a member of the family over which a sum runs."""
    if (theorem := plainly(context, goal, member)) is not None or goal.operation != "nonnegative":
        return theorem or context.prove(goal)
    term = _without_others(context, goal.parts[0], member)
    coarse = -_coarser(context, -term, member) if term.depth > 1 else term
    if (gap := plainly(context, at_most(coarse, term), member)) is not None:
        for method in (kept_by_insertions, _by_counting):
            with suppress(GaveUp):
                if context.entails(goal, lemmas := [gap, *method(context, coarse, family, member)]):
                    return context.conclude(goal, *lemmas)
    return context.prove(goal)


def _coarser(context: Context, term: Term, member: Atom) -> Term:
    """With the length of its range for each count inside another sum, as for the ascents of each block."""

    def image(atom: Atom) -> Term:
        if atom.operation == "if" and (passed := context.decide(test := as_condition(atom.parts[0]))) is not None:
            return _coarser(context, atom.parts[1 if passed else 2], member)
        if atom.operation == "if" and _sums(atom, member):
            return choice(test, _coarser(context.assuming(test), atom.parts[1], member), atom.parts[2])
        if atom.operation != "sum":
            return atom
        i = context.fresh("i", atom)
        if _sums(body := atom.at(i), member) or ceiling(body, member) != number(1):
            return sum_over(i, _coarser(context, body, member), *atom.parts[2:])
        return _coarser(context, sum_over(i, number(1), *atom.parts[2:]), member)

    return mapped(term, image)


def _sums(term: Term, member: Atom) -> list[Atom]:
    free = (atom for atom in subterms(term) if atom.variables <= term.variables)
    return [atom for atom in free if atom.operation == "sum" and member in atom.variables]


def plainly(context: Context, goal: Condition, member: Atom) -> Theorem | None:
    """From what the positions can add, whatever the family."""
    lemmas: list[Theorem] = []
    sums = _sums(goal, member)
    equals = [
        fact for fact in context.known if fact.operation == "zero" and not set(sums).isdisjoint(fact.parts[0].atoms)
    ]
    sums += [atom for fact in equals for atom in _sums(fact, member) if atom not in sums]
    for source in (_by_positions, _by_windows):
        if not context.entails(goal, lemmas):
            lemmas += [lemma for atom in sums for lemma in source(context, atom, member)]
    if goal.operation == "nonnegative" and not context.entails(goal, lemmas):
        lemmas += _side_by_side(context, _without_others(context, goal.parts[0], member), member)
    return context.conclude(goal, *lemmas) if context.entails(goal, lemmas) else None


def _without_others(context: Context, term: Term, member: Atom) -> Term:
    """With statistics of the member for the variables that are known to equal them."""
    for fact in (fact for fact in context.known if fact.operation == "zero" and member in fact.variables):
        for k in integers_of(term):
            slope, rest = linear_in(fact.parts[0], k) or (ZERO, ZERO)
            if slope.whole in (1, -1):
                term = substitute(term, {k: -rest * slope})
    return term


def _nonnegative_sum(context: Context, i: Atom, body: Term, ends: Sequence[Term], member: Atom) -> Iterator[Theorem]:
    scope = at_most(ends[0], i, ends[1])
    if (each := plainly(context.assuming(scope), nonnegative(body), member)) is not None:
        yield apply(context, infer.nonnegative_terms("sum", None, i, body, ends), for_each(context, i, scope, each))


def _by_positions(context: Context, atom: Atom, member: Atom) -> Iterator[Theorem]:
    i = context.fresh("i", atom)
    for body in (atom.at(i), -atom.at(i)):
        if (most := ceiling(body, member)) is not None:
            yield from _nonnegative_sum(context, i, most - body, atom.parts[2:], member)


def _side_by_side(context: Context, term: Term, member: Atom) -> Iterator[Theorem]:
    """For a combination of sums over one range."""
    sums = [atom for atom in term.atoms if atom in _sums(term, member)]
    if len(sums) > 1 and len({atom.parts[2:] for atom in sums}) == 1:
        i = context.fresh("i", term)
        body = total(number(term.monomials.get(((atom, 1),), 0)) * atom.at(i) for atom in sums)
        yield from _nonnegative_sum(context, i, body, sums[0].parts[2:], member)


def _by_counting(context: Context, term: Term, family: Atom, member: Atom) -> list[Theorem]:
    """Lemmas that show the term not to be negative: no member has a value of the statistic whose count is 0."""
    name, sizes = str(family.label), family.parts[2:]
    rest = mapped(term, lambda atom: ZERO if member in atom.variables else atom)
    sign = -1 if all(c < 0 for c in (term - rest).monomials.values()) else 1
    statistic, k = sign * (term - rest), context.fresh("k", term)
    test = indicator(equal(statistic, k))
    count = over(name, member, test, *sizes)
    outer = context.only(f for f in context.known if f.variables <= count.variables | rest.variables and not f.depth)
    if (none := outer.assuming(less(sign * k + without_floor(rest), 0)).attempt(is_zero(count))) is None:
        return []
    other = context.fresh("q", term, member, sort=member.sort)
    body, scope = substitute(test, {member: other}), membership(name, other, *sizes)
    each = for_each(context, other, scope, context.conclude(nonnegative(body)))
    some = apply(context, infer.one_member(name, other, body, member, sizes), each)
    return [infer.instance(theorem, [(k, statistic)]) for theorem in (none, some)]


def _by_windows(context: Context, atom: Atom, member: Atom) -> Iterator[Theorem]:
    i, (low, high) = context.fresh("i", atom), atom.parts[2:]
    m, body = context.fresh("m", atom, i), atom.at(i)
    if ceiling(body, member) != number(1) or ceiling(-body, member) != number(0):
        return
    for width, most in WINDOWS:
        if context.assuming(at_most(low, i)).entails(
            at_most(total(substitute(body, {i: i + j}) for j in range(width)), most)
        ):
            goal = at_most(width * sum_over(i, body, low, m), most * (m - low + 1 + width - most))
            induction = Induction.start(context.assuming(at_most(low - 1, m)), goal, [m], m - low + 1)
            lemmas = [infer.split_range(i, body, low, m - j - 1, m - j, False) for j in range(width)]
            lemmas += [infer.empty_range(i, body, low, m - j, False) for j in range(width)]
            step = induction.context.conclude(goal, induction.at({m: m - width}), *lemmas)
            yield infer.instance(induction.finish(step), [(m, high)])
            yield infer.empty_range(i, body, low, high, False)
