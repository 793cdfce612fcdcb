"""Chooses how a family is spelt for a weight: which parts or heights are told apart, and whether words are paths.

A filter on words(n, 3) may say that the sums of w[j] - 2 are never negative, and end at 0. The weight is then 0 except
on Motzkin paths, and the kernel may split the words at their first return. If the weight also asks whether a height is
1, the heights fall into the classes 0, 1, and 2 or more.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import lcm

from flint import fmpq

from verify.kernel.conditions import as_condition, conjuncts, either, is_zero
from verify.kernel.logic import Theorem
from verify.kernel.splitting import ENTRY, MOST_SYMBOLS, Spelling
from verify.kernel.terms import ONE, ZERO, Atom, Term, number, substitute, subterms
from verify.prover.automata.accumulators import (
    HEIGHTS,
    SITE,
    WORD,
    NotLocal,
    abstracted,
    entries_in,
    replacing,
    tests_in,
    with_heights,
)
from verify.prover.automata.linear.sums import spelling
from verify.prover.automata.windows import FAR, HORIZON, eventual_period
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context
from verify.prover.tactics.values import NoValue, Values


@dataclass(frozen=True)
class Choice:
    classes: tuple[int, int]
    rise: Term = ZERO
    lemmas: tuple[Theorem, ...] = ()
    """That the weight is 0 on the words that are not spelt."""


def chosen(context: Context, name: str, weight: Term, parameters: Sequence[Term]) -> Choice:
    values, spelt = Values(context.theory), spelling(name, WORD, parameters)
    if name in ("compositions", "dyck_paths"):
        return Choice(_classes(spelt, weight, values))
    for rise in _rises(weight, parameters[1].whole or 0) if name == "words" else ():
        spelt = spelling(name, WORD, parameters, rise=rise)
        if (theorem := _only_on_paths(context, spelt, weight)) is not None:
            return Choice(_classes(spelt, weight, values), rise, (theorem,))
    return Choice((1, 1))


def _classes(spelt: Spelling, weight: Term, values: Values) -> tuple[int, int]:
    """The threshold and period with which the tests in the weight tell heights apart, or else parts."""
    sequence, least = (WORD, 1) if spelt.rise == ZERO else (HEIGHTS, 0)
    threshold, period = least, 1
    for test in (with_heights(spelt, test) for test in tests_in(weight)):
        entries = entries_in(spelt, test)
        varied = [each for each in entries if each.parts[0] is sequence]
        for _, mark in spelt.symbols(ZERO) if varied else ():
            point = dict.fromkeys(test.variables, fmpq(1)) | dict.fromkeys(spelt.word.size.atoms, fmpq(FAR))
            point |= dict.fromkeys(entries, fmpq(mark))
            try:
                seen = [values.of(test, point | dict.fromkeys(varied, fmpq(a))) for a in range(least, HORIZON)]
            except NoValue:
                break
            below, every = eventual_period(seen)
            threshold, period = max(threshold, least + below), lcm(period, every)
    if threshold + period > MOST_SYMBOLS // 4:
        raise NotLocal("a statistic tells too many parts or heights apart")
    return threshold, period


def _rises(weight: Term, letters: int) -> Iterator[Term]:
    """By how much one entry changes a partial sum that the weight compares at every position."""
    sites = (atom.at(SITE) for atom in subterms(weight) if atom.operation == "all" and atom.parts[0].sort is SITE.sort)
    for test in tests_in(*sites) if letters <= MOST_SYMBOLS else ():
        if any(atom.operation == "sum" and atom.parts[3] is SITE for atom in test.parts[0].atoms):
            change = substitute(test.parts[0], {SITE: ONE}) - substitute(test.parts[0], {SITE: ZERO})
            rise = abstracted(change, lambda atom: ENTRY if atom.parts == (WORD, ONE) else None)
            steps = {substitute(rise, {ENTRY: number(a)}).whole for a in range(1, letters + 1)}
            if rise.variables == {ENTRY} and {-1, 1} <= steps <= {-1, 0, 1}:
                yield from (-rise, rise)


def _only_on_paths(context: Context, spelt: Spelling, weight: Term) -> Theorem | None:
    (never_negative,) = (part for part in conjuncts(spelt.excursion) if part.operation == "all")
    for atom in weight.atoms:
        match atom:
            case Atom("if", (test, _, otherwise)) if otherwise == ZERO:
                taken, goal = context.assuming(test), as_condition(never_negative.at(SITE))
                lemmas = [infer.specialize(each, [SITE]) for each in taken.known if each.operation == "all"]
                if taken.entails(goal, lemmas) and taken.entails(is_zero(spelt.height(spelt.word.size))):
                    path = infer.generalize(SITE, taken.conclude(goal, *lemmas), ())
                    whole = either(spelt.excursion, is_zero(weight))
                    return infer.generalize(WORD, context.conclude(whole, path, replacing(weight, atom, ZERO)[1]), ())
    return None
