"""What must be remembered of a word in order to tell the next sites of the accumulators, and the weight at the end.

That is the position up to a threshold and a period, with the first few symbols and the last few. Windows with the same
future are then merged. For peaks, two states are left: after a step up other than the first, and any other. All this is
found by reading sample words, so it is a guess until `runs` has proved it.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import lcm

from flint import fmpq

from verify.kernel.conditions import FALSE, TRUE, choice, entry, equal
from verify.kernel.splitting import ENTRY, Symbol
from verify.kernel.terms import ZERO, Atom, Condition, Sort, Term, number, substitute, variable
from verify.prover.automata.accumulators import (
    FARTHEST,
    POSITION,
    WORD,
    NotLocal,
    Weight,
    abstracted,
    congruent,
    entries_in,
    tests_in,
    with_heights,
)
from verify.prover.automata.marks import RIVALS
from verify.prover.induction.hypergeometric import offset
from verify.prover.tactics.connectives import is_arithmetic
from verify.prover.tactics.values import NoValue, Values

MOST_WINDOWS = 3_000
HORIZON = 72
LONGEST_PERIOD = 12
FAR = 1_000

Sample = tuple[Symbol, ...]
Answers = tuple[tuple[Atom, Term], ...]
"""The places of some readings, each with its value."""


def eventual_period(values: Sequence[Hashable]) -> tuple[int, int]:
    """A threshold and a period with which the values repeat."""
    half = len(values) // 2
    for period in range(1, LONGEST_PERIOD + 1):
        threshold = max((at + 1 for at in range(len(values) - period) if values[at] != values[at + period]), default=0)
        if threshold <= half:
            return threshold, period
    raise NotLocal("a statistic depends on positions or entries in a way that does not repeat")


@dataclass(frozen=True)
class Outcome:
    """What some terms come to on one word, and for each of them the answers that decided it."""

    terms: tuple[Term, ...]
    answers: tuple[Answers, ...]


class Observer:
    """Terms that depend on the word only through readings: linear conditions on its entries, or single entries."""

    def __init__(self, weight: Weight, terms: Sequence[Term], ended: bool = False) -> None:
        self.weight, self.ended = weight, ended
        self.readings: dict[Atom, Atom] = {}
        """By place. The test of a choice comes before those in its branches."""
        self._seen = {WORD, POSITION, *weight.length.variables} if len(weight.length.atoms) == 1 else {WORD, POSITION}
        part = entry(weight.spelt.word.entries, POSITION + 1)
        self.part = part if WORD in weight.length.variables else None
        """The part of a composition that is being read. Outside a test, it stays in the terms as ENTRY."""
        self.templates = [abstracted(term, self._place) for term in terms]
        if any(template.variables & {WORD, POSITION} for template in self.templates):
            raise NotLocal("a statistic adds up positions or entries, which no finite automaton can do")
        self._plain = {place: with_heights(weight.spelt, reading) for place, reading in self.readings.items()}
        self.entries = entries_in(weight.spelt, *self._plain.values())
        self._tests = {
            place: [(test, entries_in(weight.spelt, test)) for test in tests_in(each)]
            for place, each in self._plain.items()
        }
        self._values = Values(weight.context.theory)
        self._next: dict[tuple[Term, Atom, Term], Term] = {}
        self._by_steps = weight.spelt.rise == ZERO and any(step for step, _ in weight.spelt.symbols(ZERO))

    def _place(self, atom: Atom) -> Atom | None:
        if atom is self.part:
            return ENTRY
        finite = atom.sort is Sort.TRUTH or (atom.operation == "entry" and atom is not self.weight.length)
        if not (finite and atom.variables and atom.variables <= self._seen):
            return None
        if not is_arithmetic(with_heights(self.weight.spelt, atom)):
            return None
        place = variable(f"reading {atom.digest[:12]}", atom.sort)
        self.readings[place] = atom
        return place

    def _point(self, read: int) -> dict[Atom, fmpq]:
        """POSITION is the number of symbols before the last. Until the end, the length is taken to be far off."""
        point, length = {POSITION: fmpq(read - 1)}, self.weight.length
        for atom in length.atoms[:1]:
            constant, slope = length.monomials.get((), 0), length.monomials.get(((atom, 1),), 1)
            point[atom] = (fmpq(read if self.ended else read + FAR) - constant) / slope
        return point

    def _value(self, term: Term, point: dict[Atom, fmpq]) -> fmpq:
        try:
            return self._values.of(term, point)
        except NoValue:
            raise NotLocal("a statistic uses an entry as a position") from None

    def _answer(self, place: Atom, sample: Sample) -> Term:
        point = self._point(len(sample))
        places = {each: int(self._value(each.parts[1], point).floor()) for each in self.entries}
        for each, at in places.items():
            if not 1 <= at <= len(sample):
                point[each] = fmpq(0)
            elif each.parts[0] in RIVALS:
                point[each] = fmpq(~sample[at - 1][1] >> RIVALS.index(each.parts[0]) & 1)
            elif self._by_steps:
                point[each] = fmpq(FAR * (sample[at - 1][1] or 1) + sum(step for step, _ in sample[:at]))
            else:
                point[each] = fmpq(sample[at - 1][1 if each.parts[0] is WORD else 0])
        for test, entries in self._tests[place] if self._by_steps else ():
            first, *later = sorted(entries, key=places.__getitem__) or [WORD]
            if len(later) == 1 and 1 <= (at := places[later[0]]) == places[first] + 1 <= len(sample):
                point[test] = self._value(test, {**point, later[0]: point[first] + sample[at - 1][0]})
        value = self._value(self._plain[place], point)
        return number(value) if place.sort is not Sort.TRUTH else TRUE if value else FALSE

    def outcome(self, sample: Sample) -> Outcome:
        terms, answers, known = [], [], {}
        for term in self.templates:
            asked = []
            for place in self.readings:
                if place in term.variables:
                    if place not in known:
                        self.weight.context.search.spend(1)
                        known[place] = self._answer(place, sample)
                    asked.append((place, known[place]))
                    if (key := (term, place, known[place])) not in self._next:
                        self._next[key] = substitute(term, {place: known[place]})
                    term = self._next[key]
            terms.append(term)
            answers.append(tuple(asked))
        return Outcome(tuple(terms), tuple(answers))

    def rhythms(self) -> list[tuple[int, int]]:
        """For each test, the threshold and period of its dependence on the position."""
        found = []
        for test, entries in {pair[0]: pair[1] for pairs in self._tests.values() for pair in pairs}.items():
            rest = abstracted(test.parts[0], dict.fromkeys(entries, ZERO).get) if entries else test
            if rest.variables:
                found.append(eventual_period([self._value(rest, self._point(read)) for read in range(HORIZON)]))
        return found

    def reach(self) -> tuple[int, int]:
        """How many of the first symbols it needs, and how many of the last before the one that it reads."""
        first = last = 0
        now = self.weight.length if self.ended else POSITION
        for position in self._symbols_read():
            if position.whole is not None and position.whole <= 2 * FARTHEST:
                first = max(first, position.whole)
            elif (back := (now - position).whole) is not None and back <= 2 * FARTHEST:
                last = max(last, back + 1)
            else:
                raise NotLocal("a statistic looks at a position that is near neither end")
        return first, last

    def _symbols_read(self) -> Iterator[Term]:
        """The step between two neighbours is told by the symbol of the second, unless that is the padding."""
        yield from (each.parts[1] for each in self.readings.values() if each.operation == "entry")
        for _, entries in (pair for pairs in self._tests.values() for pair in pairs):
            positions = sorted((each.parts[1] for each in entries), key=offset)
            is_step = self._by_steps and len(positions) == 2 and positions[0] + 1 == positions[1]
            is_last = self.ended and is_step and (positions[0].whole is not None or positions[0] == self.weight.length)
            yield from positions[is_step and not is_last :]


Window = tuple[int | Symbol | None, ...]
"""The class of the position, the first symbols, and the last from the end backwards. None is for one not yet read."""


def _numbered(keys: Mapping[Window, Hashable]) -> dict[Window, int]:
    classes: dict[Hashable, int] = {}
    return {window: classes.setdefault(key, len(classes)) for window, key in keys.items()}


class Control:
    """A deterministic automaton that starts in the state 0."""

    def __init__(self, weight: Weight) -> None:
        self.weight, self.symbols = weight, list(weight.spelt.symbols(ZERO))
        parts = weight.accumulators
        self.starts = Observer(weight, [each.first for each in parts])
        self.steps = Observer(weight, [each.joined(each.place, POSITION + 1 - each.delay) for each in parts])
        self.ends = Observer(weight, [weight.ending], ended=True)
        self.first, self.last = map(max, self.steps.reach(), self.ends.reach())
        rhythms = self.steps.rhythms() + self.ends.rhythms()
        self.threshold = max([self.first, self.last, *(threshold for threshold, _ in rhythms)])
        self.period = lcm(*(period for _, period in rhythms))
        self.start = self.starts.outcome(())
        self._moves: dict[Window, list[tuple[Window, Outcome]]] = {}
        self._endings: dict[Window, Outcome] = {}
        self._explore()
        self._states = self._merged()
        self.moves: dict[Symbol, list[tuple[int, int, Outcome]]] = {
            symbol: list(
                dict.fromkeys(
                    (self._states[old], self._states[row[at][0]], row[at][1]) for old, row in self._moves.items()
                )
            )
            for at, symbol in enumerate(self.symbols)
        }
        """From, to, and the new values of the accumulators. Moves that differ only in their answers are all listed."""
        self.endings = list(dict.fromkeys((self._states[window], end) for window, end in self._endings.items()))

    def _window(self, sample: Sample) -> Window:
        read = len(sample)
        position = read if read < self.threshold else self.threshold + (read - self.threshold) % self.period
        first = (sample[at] if at < read else None for at in range(self.first))
        return position, *first, *(sample[-1 - back] if back < read else None for back in range(self.last))

    def _explore(self) -> None:
        samples: dict[Window, Sample] = {self._window(()): ()}
        pending = list(samples)
        for window in pending:
            sample = samples[window]
            self._endings[window], self._moves[window] = self.ends.outcome(sample), []
            for symbol in self.symbols:
                longer = (*sample, symbol)
                if (reached := self._window(longer)) not in samples:
                    samples[reached] = longer
                    pending.append(reached)
                self._moves[window].append((reached, self.steps.outcome(longer)))
            if len(pending) * len(self.symbols) > MOST_WINDOWS:
                raise NotLocal("the automaton of a statistic has too many states")

    def _merged(self) -> dict[Window, int]:
        states = _numbered(
            {w: (self._endings[w].terms, *(out.terms for _, out in row)) for w, row in self._moves.items()}
        )
        while True:
            finer = _numbered({w: (states[w], *(states[to] for to, _ in row)) for w, row in self._moves.items()})
            if finer == states:
                return states
            states = finer

    def positions(self, read: Term) -> list[Term]:
        """Those of the symbols in the window."""
        return [*map(number, range(1, self.first + 1)), *(read - back for back in range(self.last))]

    def state(self, read: Term) -> Term:
        """The state after so many symbols, as a choice between numbers."""
        symbols = [self.weight.spelt.symbols(position) for position in self.positions(read)]

        def test(depth: int, value: int | Symbol | None) -> Condition:
            if isinstance(value, int):
                return equal(read, value) if value < self.threshold else congruent(read, value, self.period)
            return TRUE if value is None else symbols[depth - 1][value]

        def chosen(windows: list[Window], depth: int) -> Term:
            if len({self._states[window] for window in windows}) == 1:
                return number(self._states[windows[0]])
            groups: dict[int | Symbol | None, list[Window]] = {}
            for window in windows:
                groups.setdefault(window[depth], []).append(window)
            *others, result = (chosen(group, depth + 1) for group in groups.values())
            for value, branch in reversed(list(zip(groups, others, strict=False))):
                result = choice(test(depth, value), branch, result)
            return result

        return chosen(list(self._states), 0)
