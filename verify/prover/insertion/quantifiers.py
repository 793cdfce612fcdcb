"""Turns quantifiers and least elements into counts and choices, which can be cut where an insertion changes them.

That p[j] < p[i] for all j in 1..i-1 says that the number of those j with p[j] >= p[i] is 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

from verify.kernel.arithmetic import least
from verify.kernel.conditions import (
    as_condition,
    at_most,
    both,
    choice,
    conjuncts,
    equal,
    for_all,
    implies,
    indicator,
    is_zero,
    negation,
)
from verify.kernel.logic import Theorem
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term, substitute, subterms
from verify.prover.insertion.membership import count_is_natural, holds, lemmas_for, shown
from verify.prover.insertion.runs import SIZE, Run, free_atoms, replaced
from verify.prover.power_series.equations import Equation, chained, unchanged
from verify.prover.tactics import infer
from verify.prover.tactics.algebra import integers_of, linear_in
from verify.prover.tactics.connectives import apply, for_each
from verify.prover.tactics.context import Context, GaveUp


def _is_size(atom: Atom, index: Atom) -> bool:
    """A variable, or the length of a list."""
    cells = (each for each in atom.parts[-1].atoms if each.operation == "cell") if atom.operation == "entry" else ()
    return index not in atom.variables and (atom.operation == "variable" or any(c.parts[0] == ZERO for c in cells))


def _bounds(index: Atom, conditions: Sequence[Condition], sign: int) -> Iterator[tuple[Condition, Term]]:
    for each in conditions:
        match linear_in(each.parts[0], index) if each.operation == "nonnegative" else None:
            case slope, rest if slope.whole == sign and all(_is_size(atom, index) for atom in rest.atoms):
                yield each, -rest * sign


def _as_count(context: Context, universal: Atom) -> Equation:
    k = context.fresh("k", universal)
    body = as_condition(universal.at(k))
    parts = conjuncts(negation(body))
    low, high = (next(_bounds(k, parts, sign), None) for sign in (1, -1))
    if low is None or high is None:
        raise GaveUp("a condition on an object runs over no plain range")
    run = Run(k, indicator(both(*(part for part in parts if part not in (low[0], high[0])))), low[1], high[1])
    none, bare = is_zero(run.term), Context(context.search)

    given = bare.assuming(universal)
    each = given.assuming(run.scope).conclude(is_zero(run.body), infer.specialize(universal, [k]))
    forward = run.termwise(given, Equation(run.body, ZERO, each)).theorem

    given, before, later = bare.assuming(none), run.between(run.low, k - 1), run.between(k + 1, run.high)
    sums = [atom for part in (before, later) for atom in part.term.atoms]
    lemmas = [run.cut(k - 1).theorem, run.between(k, run.high).cut(k).theorem]
    lemmas += filter(None, (count_is_natural(bare, atom) for atom in sums if atom.operation == "sum"))
    backward = infer.generalize(k, given.conclude(body, *lemmas), ())
    return Equation(universal, none, bare.conclude(equal(universal, none), forward, backward))


@dataclass(frozen=True)
class _Least:
    """The least of the values at those j that meet the guards."""

    atom: Atom
    j: Atom
    guards: Condition
    value: Term

    @staticmethod
    def of(context: Context, atom: Atom) -> "_Least | None":
        m, j = (context.fresh(name, atom) for name in "mj")
        none = negation(atom.at(m))
        parts = conjuncts(negation(none.at(j))) if none.operation == "all" else []
        for part in (part for part in parts if part.operation == "zero"):
            match linear_in(part.parts[0], m):
                case slope, rest if slope.whole in (1, -1):
                    return _Least(atom, j, both(*(other for other in parts if other is not part)), -rest * slope)
        return None

    def _misses(self, context: Context, m: Term, *lemmas: Theorem) -> Theorem:
        body = as_condition(negation(self.atom.at(m)).at(self.j))
        return infer.generalize(self.j, context.conclude(body, *lemmas, *lemmas_for(context, body)), ())

    def _at_most(self, context: Context, place: Term) -> list[Theorem]:
        """Lemmas by which the least is one of the values, and is at most that at the place if it meets the guards."""
        m, example, low = context.fresh("m", self.atom, self.j), substitute(self.value, {self.j: place}), -SIZE
        has = as_condition(self.atom.at(m))
        misses = self._misses(context.assuming(negation(at_most(low, m))), m)
        bounded = infer.generalize(m, context.conclude(implies(has, at_most(low, m)), misses), ())
        return [
            bounded,
            infer.specialize(negation(self.atom.at(example)), [place]),
            infer.well_ordering(m, has, low, example),
        ]

    def reached_at(self, context: Context, place: Term) -> Equation:
        own = substitute(self.value, {self.j: place})
        test, body = equal(self.atom, own), implies(self.guards, at_most(own, self.value))
        universal = for_all(self.j, body)
        forward = infer.generalize(self.j, context.assuming(test).conclude(body, *self._at_most(context, self.j)), ())
        lower = context.assuming(universal, negation(at_most(own, self.atom)))
        backward = self._misses(lower, self.atom, infer.specialize(universal, [self.j]))
        theorem = context.conclude(equal(test, universal), forward, backward, *self._at_most(context, place))
        return Equation(test, universal, theorem)


def _as_universal(context: Context, test: Atom) -> Equation | None:
    """That an entry is the least of some, which include it, says that none of them is less."""
    for atom in test.parts[0].atoms:
        if atom.operation == "least" and (values := _Least.of(context, atom)):
            for place in integers_of(test):
                if equal(atom, substitute(values.value, {values.j: place})) is test:
                    return values.reached_at(context, place)
    return None


def has_element(context: Context, goal: Condition) -> Theorem | None:
    """That some entries have a least or a greatest, since the first of their places is in range."""
    none, m = negation(goal), context.fresh("m", goal)
    if none.operation != "all" or none.parts[0].sort is not Sort.INTEGER:
        return None
    if (values := _Least.of(context, least(m, negation(none.at(m))).atoms[0])) is None:
        return None
    for _, place in _bounds(values.j, conjuncts(values.guards), 1):
        lemma = infer.specialize(none, [substitute(values.value, {values.j: place}), place])
        if context.entails(goal, [lemma]):
            return context.conclude(goal, lemma)
    return None


def without_quantifiers(context: Context, term: Term) -> Equation:
    def change(atom: Atom) -> Equation | None:
        inner = [each for each in subterms(*atom.parts) if each.operation == "all"]
        if atom.operation == "zero" and inner:
            return _as_universal(context, atom)
        if atom.operation == "all" and atom.parts[0].sort is Sort.INTEGER:
            return _as_count(context, atom)
        if atom.operation in ("sum", "product") and inner:
            run = Run.of(context, atom)
            each = without_quantifiers(context.assuming(run.scope), run.body)
            return None if each.is_trivial else run.termwise(context, each)
        return None

    if (step := next(filter(None, map(change, free_atoms(term))), None)) is None:
        return unchanged(term)
    first = replaced(context, term, [step])
    return chained(context, first, without_quantifiers(context, first.right))


def least_of_few(context: Context, atom: Atom) -> Equation | None:
    """For a set whose elements are named, as those of a pair are."""
    m = context.fresh("m", atom)
    has = as_condition(atom.at(m))
    lines = (linear_in(test.parts[0], m) for test in free_atoms(has) if test.operation == "zero")
    elements = [-line[1] * line[0] for line in lines if line and line[0].whole in (1, -1)]
    if not elements:
        return None
    first = reduce(lambda a, b: choice(at_most(a, b), a, b), elements)
    member, bound = as_condition(atom.at(first)), at_most(first, m)
    if not holds(context, member) or not context.assuming(has).entails(bound):
        return None
    lowest = for_each(context, m, has, context.assuming(has).conclude(bound))
    theorem = apply(context, infer.well_ordering(m, has, first, first), lowest, shown(context, member))
    return Equation(atom, first, context.conclude(equal(atom, first), theorem))
