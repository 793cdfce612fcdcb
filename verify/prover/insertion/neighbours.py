"""A grammar for a weight that compares each entry of a word with its two neighbours.

A new greatest entry multiplies such a weight by a factor that depends only on the kind of its slot, and there are
twelve kinds. How many slots are of each kind is linear in the length, the descents, the peaks and the two end steps. So
the weight is multiplied by a letter to the power of each of those, and the insertions then add up to D of that.

For x^peaks the letters e, a and b go with 1, the length and the peaks. The two ends and the two slots at each peak give
the factor a, and any other slot a b x. So e -> e a (2 - b x), a -> a^2 b x and b -> 2 a b (1 - b x).
For a new least entry, all is upside down.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from verify.kernel.arithmetic import inverse, power, sum_over
from verify.kernel.conditions import at_most, both, equal, indicator, less, negation
from verify.kernel.logic import Theorem
from verify.kernel.terms import (
    ONE,
    ZERO,
    Atom,
    Condition,
    Term,
    product,
    separated,
    substitute,
    subterms,
    total,
    variable,
)
from verify.prover.insertion import pieces
from verify.prover.insertion.membership import about_pairs, lemmas_for
from verify.prover.insertion.runs import SIZE, Run, free_atoms
from verify.prover.insertion.splicing import spliced
from verify.prover.insertion.units import in_units
from verify.prover.insertion.weights import NO_PRODUCT
from verify.prover.power_series.equations import Equation, chosen, combined
from verify.prover.tactics import infer
from verify.prover.tactics.context import Context, GaveUp

SLOT, _STEP = variable("t.slot"), variable("j.step")
Sample = tuple[tuple[int, ...], int]
"""A short word and a slot in it, which stand for all the slots of their kind."""
ALONE_FRONT, RISING_FRONT, FALLING_FRONT = ((1,), 0), ((1, 2), 0), ((2, 1), 0)
ALONE_BACK, RISING_BACK, FALLING_BACK = ((1,), 1), ((1, 2), 2), ((2, 1), 2)
LAST_RISE, RISE, BEFORE_PEAK = ((1, 2), 1), ((1, 2, 3), 1), ((1, 3, 2), 1)
FIRST_FALL, FALL, AFTER_PEAK = ((2, 1), 1), ((3, 2, 1), 2), ((1, 3, 2), 2)


@dataclass(frozen=True)
class Word:
    """A permutation or one list of a partition, which is not empty."""

    length: Term
    at: Callable[[Term], Term]
    on: Callable[..., Term]
    """The value of a term, if the word has the given entries."""
    grown: Mapping[Atom, Term]
    """The object and its size, with the new entry after SLOT others."""
    upside_down: bool = False

    def rises(self, step: Term) -> Condition:
        return less(*[self.at(step), self.at(step + 1)][:: -1 if self.upside_down else 1])

    def peak_after(self, step: Term) -> Condition:
        return both(self.rises(step), negation(self.rises(step + 1)))

    @cached_property
    def counts(self) -> list[Term]:
        """1, the length, the descents, the peaks; and whether it falls first, rises last, or has no step."""
        falls, long = negation(self.rises(_STEP)), at_most(2, self.length)
        ends = both(long, negation(self.rises(ONE))), both(long, self.rises(self.length - 1)), negation(long)
        descents = sum_over(_STEP, indicator(falls), ONE, self.length - 1)
        peaks = sum_over(_STEP, indicator(self.peak_after(_STEP)), ONE, self.length - 2)
        return [ONE, self.length, descents, peaks, *map(indicator, ends)]

    def before_and_after(self, context: Context, term: Term, sample: Sample) -> list[Term]:
        entries, slot = sample
        words = entries, (*entries[:slot], len(entries) + 1, *entries[slot:])
        turned = ([len(word) + 1 - a if self.upside_down else a for a in word] for word in words)
        return [context.search.once((self.on, term, *word), partial(self.on, term, *word)) for word in turned]


@dataclass(frozen=True)
class Label:
    """A product of powers, each of a unit to a statistic of the word."""

    context: Context
    word: Word
    powers: Mapping[Term, Term]
    """The base of each statistic."""

    @property
    def term(self) -> Term:
        return product(power(base, statistic) for statistic, base in self.powers.items())

    def gain(self, statistic: Term, sample: Sample) -> Term:
        old, new = self.word.before_and_after(self.context, statistic, sample)
        if (new - old).whole is None:
            raise GaveUp(NO_PRODUCT)
        return new - old

    def factor(self, sample: Sample) -> Term:
        return product(power(base, self.gain(statistic, sample)) for statistic, base in self.powers.items())

    @cached_property
    def rates(self) -> list[Term]:
        """The factors of all the slots add up to these multiples of the word's `counts`."""
        f = self.factor
        ends, rise, fall = f(RISING_FRONT) + f(FALLING_BACK), f(RISE), f(FALL)
        return [
            ends - rise,
            rise,
            fall - rise,
            f(BEFORE_PEAK) - rise + f(AFTER_PEAK) - fall,
            f(FALLING_FRONT) - f(RISING_FRONT) + f(FIRST_FALL) - fall,
            f(RISING_BACK) - f(FALLING_BACK) + f(LAST_RISE) - rise,
            f(ALONE_FRONT) + f(ALONE_BACK) - ends,
        ]

    def closed(self, new_letter: Callable[[Term], Atom]) -> tuple["Label", dict[Atom, Term]]:
        """With a letter of the value 1 for each count that is needed, and the rules of those."""
        label, letters = self, dict[int, Atom]()
        while (at := next((i for i, r in enumerate(label.rates) if r != ZERO and i not in letters), None)) is not None:
            letters[at], count = new_letter(ONE), self.word.counts[at]
            label = replace(label, powers={**label.powers, count: label.powers.get(count, ONE) * letters[at]})
        return label, {x: x * label.rates[at] for at, x in letters.items()}

    def _changes(self, context: Context, records: bool) -> list[Equation]:
        """Of the statistics that are sums. That of a count of records is found only once its slot is placed."""
        found = []
        for old in (each.atoms[0] for each in self.powers if each.depth and (each.depth > 1) == records):
            new = substitute(old, self.word.grown).atoms[0]
            if records:
                change = pieces.compared(context, new - old)
                found.append(Equation(new, old + change.right, change.theorem))
            else:
                found.append(
                    context.search.once(("spliced", context.facts, new), partial(spliced, context, old, new, SLOT))
                )
        return found

    def _among(self, outer: Context, place: Condition, kinds: Mapping[Sample, Condition], value: Term) -> Equation:
        """For a slot in that place: from the label after the insertion to the label times the value."""
        context, left = outer.assuming(place), substitute(self.term, self.word.grown)
        anywhere = outer.assuming(at_most(0, SLOT, self.word.length))
        changes = [*self._changes(anywhere, False), *self._changes(context, True)]
        near = [self.word.at(SLOT + j) for j in range(-1, 3)]
        facts = lemmas_for(context, equal(total(near), total(change.right for change in changes)))
        facts += about_pairs(context, [(SLOT + j, SLOT + j + 1) for j in range(-1, 2)])
        lemmas, gain = [], variable("the gain")
        for sample, test in kinds.items():
            here, done, rest = context.assuming(test), ONE, left
            steps = [change.theorem for change in changes]
            for old, base in self.powers.items():
                new, later = substitute(old, self.word.grown), old + self.gain(old, sample)
                rest *= inverse(power(base, new))
                steps.append(infer.replace(gain, done * power(base, gain) * rest, new, later))
                done *= power(base, later)
            same = Equation(left, done, here.conclude(equal(left, done), *steps, *facts))
            decided = chosen(here, value)
            lemmas.append(combined(here, left, self.term * value, same.times(), decided.times(-self.term)).theorem)
        return Equation(left, self.term * value, context.conclude(equal(left, self.term * value), *lemmas))

    def _at_end(self, context: Context, slot: Term, step: Term, samples: Sequence[Sample]) -> Equation:
        long, rises = at_most(2, self.word.length), self.word.rises(step)
        kinds = dict(zip(samples, (negation(long), both(long, rises), both(long, negation(rises))), strict=True))
        alone, rising, falling = map(self.factor, samples)
        other = falling if slot != ZERO else rising
        turned = self.word.counts[5 if slot != ZERO else 4]
        value = other + (alone - other) * self.word.counts[6] + (rising + falling - 2 * other) * turned
        return self._among(context, equal(SLOT, slot), kinds, value)

    def over_slots(self, context: Context) -> Equation:
        """From the sum of the labels after the insertions to the label times its rates and counts."""
        word, f, length = self.word, self.factor, self.word.length
        slots = Run(SLOT, substitute(self.term, word.grown), ZERO, length)
        inner = slots.between(ONE, length - 1)
        rises, first, last = word.rises(SLOT), equal(SLOT, 1), equal(SLOT, length - 1)
        _, _, _, peaks, falls_first, rises_last, _ = word.counts
        special = {
            LAST_RISE: (both(last, rises), RISE, length - 2, rises_last),
            BEFORE_PEAK: (both(negation(last), word.peak_after(SLOT)), RISE, length - 2, peaks),
            FIRST_FALL: (both(first, negation(rises)), FALL, ONE, falls_first),
            AFTER_PEAK: (both(negation(first), word.peak_after(SLOT - 1)), FALL, ONE, peaks),
        }
        kinds = {sample: test for sample, (test, *_) in special.items()}
        plain = both(*map(negation, kinds.values()))
        kinds |= {RISE: both(plain, rises), FALL: both(plain, negation(rises))}
        value = f(RISE) + (f(FALL) - f(RISE)) * indicator(negation(rises))
        (number,) = replace(inner, body=ONE).term.atoms
        links = [chosen(context, number).times(f(RISE) * self.term)]
        for sample, (test, usual, middle, count) in special.items():
            if (excess := f(sample) - f(usual)) != ZERO:
                value += excess * indicator(test)
                counted = _counted(context, replace(inner, body=indicator(test)), middle, count)
                links.append(counted.times(excess * self.term))
        links.append(inner.termwise(context, self._among(context, inner.scope, kinds, value)).times())
        for slot, step, samples in (
            (ZERO, ONE, (ALONE_FRONT, RISING_FRONT, FALLING_FRONT)),
            (length, length - 1, (ALONE_BACK, RISING_BACK, FALLING_BACK)),
        ):
            links.append(self._at_end(context, slot, step, samples).at(context, {SLOT: slot}).times())
        links += [slots.cut(ZERO).times(), slots.between(ONE, length).cut(length - 1).times()]
        whole = total(rate * count for rate, count in zip(self.rates, word.counts, strict=True))
        return combined(context, slots.term, self.term * whole, *links)


def reads_beyond_steps(weight: Term) -> bool:
    """Whether a weight of a permutation is more than a product over its steps: it reads three entries, or an end."""
    sums = [atom for atom in free_atoms(weight) if atom.operation == "sum"]
    wide = any(sum(each.operation == "entry" for each in subterms(atom)) > 2 for atom in sums)
    padded = any(atom.parts[3] - atom.parts[2] != SIZE - 2 for atom in sums)
    return wide or padded or any(atom.operation == "entry" for atom in free_atoms(weight))


def _counted(context: Context, run: Run, middle: Term, count: Term) -> Equation:
    """That a sum over the inner slots is the count, which is plain once it is cut at the middle."""

    def case(cut: Equation | None, here: Context) -> Theorem:
        step = pieces.simplified(here, (cut.right if cut else run.term) - count)
        return here.conclude(equal(run.term, count), step.theorem, *([cut.theorem] if cut else []))

    def find() -> Theorem:
        return context.cases(at_most(run.low, run.high), partial(case, run.cut(middle)), partial(case, None))

    return Equation(run.term, count, context.search.once(("counted", context.facts, run), find))


@dataclass(frozen=True)
class Labels:
    """A weight as a combination of labels, once the letters have their values."""

    parts: Sequence[tuple[Term, Label]]
    rules: Mapping[Atom, Term]

    @staticmethod
    def of(context: Context, word: Word, weight: Term, new_letter: Callable[[Term], Atom]) -> "Labels":
        parts, rules = [], dict[Atom, Term]()
        for scalar, monomial in separated(in_units(weight, word.length, new_letter), lambda atom: bool(atom.variables)):
            powers: dict[Term, Term] = {}
            for atom, e in monomial.ordered[0][0]:
                base, statistic = atom.as_power
                if not atom.is_unit or (statistic.depth and statistic.atoms[0].operation != "sum"):
                    raise GaveUp(NO_PRODUCT)
                powers[statistic] = powers.get(statistic, ONE) * power(base, e)
            label, own = Label(context, word, powers).closed(new_letter)
            parts.append((scalar, label))
            rules |= own
        return Labels(parts, rules)

    @property
    def term(self) -> Term:
        return total(scalar * label.term for scalar, label in self.parts)

    def over_slots(self, context: Context) -> Equation:
        """From the sum over the insertions to D of the weight."""
        found = [(scalar, label.over_slots(context)) for scalar, label in self.parts]
        left, right = total(c * each.left for c, each in found), total(c * each.right for c, each in found)
        return combined(context, left, right, *(each.times(c) for c, each in found))
