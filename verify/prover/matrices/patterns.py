"""The exponential formula for list partitions, where the factor of a list only compares its entries with each other.

A new greatest entry takes their records away from the maxima behind it, so no product along a list can be its label.
The label is instead the list's whole future. Its *pattern* is the table that says which entries are less than which.
Let T(m) add up the factor over all ways to put m new greatest entries into a pattern, and let the label be the sum of
T(m) t^m / m!. That starts at the factor, and the insertions add up to its derivative. The label of a single entry is
the series of the permutations of m + 1, which another source knows.
"""

from dataclasses import replace
from functools import cached_property, partial

from verify.kernel import families
from verify.kernel.arithmetic import call, factorial, inverse, power
from verify.kernel.calculus import coefficient, derivative, regular
from verify.kernel.conditions import (
    TRUE,
    at_most,
    both,
    choice,
    entry,
    equal,
    indicator,
    less,
    negation,
    nonnegative,
    sequence,
)
from verify.kernel.logic import Theorem
from verify.kernel.terms import ONE, ZERO, Atom, Function, Sort, Term, substitute, subterms, variable
from verify.prover.automata.accumulators import WORD
from verify.prover.insertion import pieces
from verify.prover.insertion.growth import Distribution
from verify.prover.insertion.lists import SLOT
from verify.prover.insertion.membership import shown
from verify.prover.insertion.runs import OBJECT, SIZE, Run, free_atoms, replaced, with_atoms
from verify.prover.insertion.weights import NO_PRODUCT
from verify.prover.matrices.labels import LENGTH, Word
from verify.prover.power_series.equations import Equation, chained, inside
from verify.prover.power_series.normal import normal, obstacle
from verify.prover.power_series.solutions import solve, unknown
from verify.prover.power_series.sums import Generating, coefficientwise, each_term
from verify.prover.tactics import infer
from verify.prover.tactics.connectives import Induction, apply
from verify.prover.tactics.context import Context, GaveUp
from verify.prover.tactics.infer import law

_STEPS, _CELL, _TABLE = variable("m.pattern"), variable("i.pattern"), variable("c.pattern", Sort.SEQUENCE)
_ROW, _COLUMN = (families.coordinate(which, _CELL) for which in ("row", "column"))
_PATTERN = sequence(_CELL, indicator(less(entry(WORD, _ROW), entry(WORD, _COLUMN))))


def _grown(table: Term) -> Term:
    """With a new greatest entry after SLOT others."""
    old = entry(table, families.cell(*(choice(at_most(at, SLOT), at, at - 1) for at in (_ROW, _COLUMN))))
    return sequence(_CELL, choice(equal(_ROW, SLOT + 1), ZERO, choice(equal(_COLUMN, SLOT + 1), ONE, old)))


_LARGER: Word = {LENGTH: LENGTH + 1, _TABLE: _grown(_TABLE)}
_OWN: Word = {WORD: OBJECT, LENGTH: SIZE}


def _of_word(word: Word) -> Word:
    return {LENGTH: word[LENGTH], _TABLE: substitute(_PATTERN, word)}


def _from_table(test: Atom) -> Term | None:
    """A comparison of two entries of WORD, as _TABLE tells it."""
    entries = test.parts[0].atoms if test.operation in ("zero", "nonnegative") else ()
    if len(entries) == 2 and all(each.operation == "entry" and each.parts[0] is WORD for each in entries):
        for a, b in (entries, entries[::-1]):
            rise, fall = (equal(entry(_TABLE, families.cell(x.parts[1], y.parts[1])), 1) for x, y in ((a, b), (b, a)))
            ways = {less(a, b): rise, at_most(a, b): negation(fall), equal(a, b): both(negation(rise), negation(fall))}
            if test in ways:
                return ways[test]
    return None


def _by_pattern(context: Context, term: Term) -> Equation:
    """With each comparison read from the pattern of WORD."""
    steps = []
    for atom in free_atoms(term):
        if (test := _from_table(atom)) is not None:
            value = substitute(test, {_TABLE: _PATTERN})
            steps.append(Equation(atom, value, context.conclude(equal(atom, value))))
        elif atom.operation in pieces.RANGED:
            run = Run.of(context, atom)
            steps.append(run.termwise(context, _by_pattern(context, run.body)))
    return replaced(context, term, [step for step in steps if not step.is_trivial])


class Patterns:
    """It serves as `Labels` does, for a factor in terms of WORD and LENGTH. The whole is the series of the sets."""

    def __init__(self, context: Context, t: Atom, factor: Term) -> None:
        self.context, self.t, self.factor = context.only(()), t, factor
        first = with_atoms(factor, {atom: test for atom in subterms(factor) if (test := _from_table(atom)) is not None})
        if WORD in first.variables:
            raise GaveUp("the weight of a list does more than compare its entries with each other")
        others, letters = sorted(factor.variables - {WORD, LENGTH}), tuple(sorted(factor.letters))
        parameters = _STEPS, LENGTH, _TABLE, *others
        sorts = tuple(each.sort for each in parameters)
        total = Function(f"future/{first.digest[:16]}", sorts, Sort.FORMULA, letters)
        label = Function(f"futures/{(first * t).digest[:16]}", sorts[1:], Sort.FORMULA, tuple(sorted((*letters, t))))
        self._total, self._label = call(total, *parameters), call(label, *parameters[1:])
        self._slots = Run(SLOT, substitute(self._total, {_STEPS: _STEPS - 1, **_LARGER}), ZERO, LENGTH)
        self._series = Generating(t, _STEPS, self._total * inverse(factorial(_STEPS)))
        context.search.define(total, parameters, choice(at_most(1, _STEPS), self._slots.term, first))
        context.search.define(label, parameters[1:], self._series.whole)
        self._unfolded = infer.unfold(context.theory, total, parameters)
        self._named = Equation(self._label, self._series.whole, infer.unfold(context.theory, label, parameters[1:]))
        self._permutations = Distribution("permutations", substitute(factor, _OWN), ())
        self._singles = Generating(t, _STEPS, self._permutations.at(_STEPS + 1) * inverse(factorial(_STEPS)))
        self._single = normal(self.context, self._singles.whole)
        if any(atom.operation == "over" for atom in subterms(self._single.right)):
            raise obstacle(context, self._singles.whole.atoms[0]) or GaveUp(NO_PRODUCT)
        (self.whole,) = solve(self.context, t, [ONE], [self._single.right * unknown(0)])

    def label(self, word: Word) -> Term:
        return substitute(self._label, _of_word(word))

    def regular(self, label: Atom) -> Theorem:
        general = self.context.prove(regular(self.t, self._label))
        return infer.instance(general, list(zip((LENGTH, _TABLE), label.parts, strict=False)))

    def _coefficient(self, context: Context, k: Term) -> Equation:
        named = inside(context, partial(coefficient, self.t, k), self._named)
        return chained(context, named, self._series.at(context, k))

    @cached_property
    def _first(self) -> Equation:
        """From the factor to T(0) of its pattern."""
        step, values = _by_pattern(self.context, self.factor), {_STEPS: ZERO, _TABLE: _PATTERN}
        own = Equation(
            step.right, substitute(self._total, values), infer.instance(self._unfolded, list(values.items()))
        )
        return chained(self.context, step, own)

    @cached_property
    def _later(self) -> Equation:
        """From the sum over the slots to T(m), for m >= 1."""
        here, truth = self.context.assuming(test := at_most(1, _STEPS)), variable("the test", Sort.TRUTH)
        guarded = replace(self._slots, body=choice(truth, self._slots.body, ZERO)).term
        lemmas = self._unfolded, infer.replace(truth, guarded, test, TRUE)
        return Equation(self._slots.term, self._total, here.conclude(equal(self._slots.term, self._total), *lemmas))

    def weighs(self, context: Context, word: Word) -> Theorem:
        start = self._coefficient(self.context, ZERO).at(self.context, {_TABLE: _PATTERN})
        return chained(self.context, self._first, start.reversed).at(context, word).theorem

    def _retabled(self, context: Context, atom: Term, table: Term) -> Equation:
        """A call, with an equal table in the place of its own."""
        (old,) = (part for part in atom.atoms[0].parts if part.sort is Sort.SEQUENCE)
        pattern = atom.atoms[0].remade([_TABLE if part is old else part for part in atom.atoms[0].parts])
        each = shown(context, equal(entry(old, _CELL), entry(table, _CELL)))
        theorem = apply(context, infer.replace(_TABLE, pattern, old, table), infer.generalize(_CELL, each, ()))
        return Equation(atom, substitute(pattern, {_TABLE: table}), theorem)

    def _by_slots(self, context: Context, body: Term, word: Word, known: Equation) -> Equation:
        """From the sum of a call at each grown word, by what is known of that at each grown table."""
        slots = Run(SLOT, body, ZERO, word[LENGTH])
        each = self._retabled(context.assuming(slots.scope), body, _grown(substitute(_PATTERN, word)))
        return chained(context, slots.termwise(context, each), known.at(context, _of_word(word)))

    def over_slots(self, context: Context, word: Word, grown: Word) -> Equation:
        slots = Run(SLOT, self.label(grown), ZERO, word[LENGTH])
        plain = pieces.repeated(context.assuming(slots.scope), slots.body, pieces.deciding)
        return chained(context, slots.termwise(context, plain), self._by_slots(context, plain.right, word, self._slope))

    @cached_property
    def _slope(self) -> Equation:
        """From the sum of the labels over the slots to the derivative."""
        slots, slope = Run(SLOT, substitute(self._label, _LARGER), ZERO, LENGTH), derivative(self.t, self._label)

        def each(here: Context, k: Atom) -> Theorem:
            lower = self._coefficient(here, k).at(here, _LARGER)
            links = [replace(slots, body=lower.left).termwise(here, lower).times()]
            links += [self._later.at(here, {_STEPS: k + 1}).times(inverse(factorial(k)))]
            links += [self._coefficient(here, k + 1).times(-k - 1)]
            laws = [(inverse(factorial(j)).atoms[0], law("inverse", factorial(j))) for j in (k + 1, k)]
            laws.append((factorial(k + 1).atoms[0], law("factorial", k + 1)))
            return here.ring(coefficient(self.t, k, slots.term - slope), links, laws)

        return Equation(slots.term, slope, coefficientwise(self.context, self.t, slots.term - slope, each))

    def _of_permutations(self) -> Equation:
        """From the sum of T(m) over the permutations of SIZE to that of the factor over those of SIZE + m."""
        sums = replace(self._permutations, weight=substitute(self._total, _of_word(_OWN)))
        left, right = sums.at(SIZE), self._permutations.at(SIZE + _STEPS)
        setting = sums.setting(self.context, 0).assuming(nonnegative(_STEPS))
        induction = Induction.start(setting, equal(left, right), [_STEPS, SIZE], _STEPS)

        def first(here: Context) -> Theorem:
            same = self._permutations.termwise(here, lambda inner, _: self._first.at(inner, _OWN))
            return here.conclude(induction.goal, same.theorem, infer.replace(_STEPS, induction.goal, _STEPS, ZERO))

        def later(here: Context) -> Theorem:
            def each(inner: Context, slots: Term) -> Equation:
                return self._by_slots(inner, slots.atoms[0].at(SLOT), _OWN, self._later)

            before = replace(sums, weight=substitute(sums.weight, {_STEPS: _STEPS - 1}))
            earlier = induction.at({_STEPS: _STEPS - 1, SIZE: SIZE + 1})
            return here.conclude(induction.goal, before.step(here, 0, each).theorem, earlier)

        return Equation(left, right, induction.finish(induction.context.cases(at_most(1, _STEPS), later, first)))

    def of_single(self, context: Context, label: Atom) -> Equation:
        """The label of a word with one entry, as a known series."""
        sums, bare = replace(self._permutations, weight=substitute(self._total, _of_word(_OWN))), self.context
        listed = sums.listed(bare, 1)
        values = {LENGTH: ONE, _TABLE: listed.right.atoms[0].parts[2]}
        own = self._named.at(bare, values)

        def each(here: Context) -> Equation:
            total = chained(here, listed.reversed, self._of_permutations().at(here, {SIZE: ONE}))
            return inside(here, lambda f: f * inverse(factorial(_STEPS)) * power(self.t, _STEPS), total)

        links = own, each_term(bare, "series", _STEPS, (), each), self._single
        return chained(context, self._retabled(context, label, values[_TABLE]), *links)
