"""The weighted automaton that reads a word from left to right, derived from the guards of its counters.

A word of length L is read as: step 0, mark 1, step 1, ..., mark L, step L. Step c is the sign of
p[c+1] - p[c], and the last one is read as an "end". A mark is an entry's sign, with a bit for each kind of record
that it is, or for a small alphabet the entry itself. A state holds the last few symbols, the position up to a
threshold and a period, and a guess at the length to the same precision.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from math import lcm
from typing import Any, NamedTuple

from verify.algebra import rational
from verify.algebra.rational import Scalar
from verify.prover.decompose.assemblies import Weight
from verify.prover.refusal import Refusal
from verify.prover.sequences.linear import Affine, Constraint
from verify.prover.sequences.members import FAR, Member

MAX_STATES = 6_000
MAX_MINIMAL_STATES = 100

Symbol = tuple[str, int]
END = -1
"""The state after the last step."""


@dataclass(frozen=True)
class Automaton:
    """Deterministic from each of its starts. `moves[state][symbol]` is the next state and a nonzero weight."""

    starts: dict[int, Scalar]
    moves: list[dict[Symbol, tuple[int, Scalar]]]
    has_marks: bool


class _State(NamedTuple):
    length: int | None
    position: int
    window: tuple[tuple[int, int | None], ...]
    """The step into each of the last entries, and that entry's mark once it is read."""


class Reader:
    def __init__(self, member: Member, weights: Sequence[Weight], by_value: bool) -> None:
        """With `by_value` a mark is the entry; otherwise only comparisons of neighbours, or with 0, can be read."""
        self.member, self.weights, self.by_value = member, weights, by_value
        self.offsets = {name: offset for name, (anchor, offset) in member.entries.items() if anchor == "site"}
        self.threshold, self.period, self.width = 1, 1, 0
        self.has_marks, self.guesses_length = by_value, False
        self.records: set[tuple[int, int]] = set()
        self.delays = [self._survey(weight) for weight in weights]

    def _survey(self, weight: Weight) -> int:
        """Check that the weight is local, and find how many steps after a site it can be settled."""
        site, span = self.member.site, self.member.span
        amount = weight.counter.amount
        if (
            weight.factorials
            or weight.counter.on_cycles
            or (amount.slopes and not (self.by_value and amount.unknowns <= self.offsets.keys()))
        ):
            raise Refusal("a statistic adds up positions or entries, which no finite automaton can do")
        entries = [self.offsets[name] for name in amount.unknowns]
        steps, delay, threshold = [], 0, 0
        for constraint in weight.counter.guard:
            form = constraint.form
            if constraint.unknowns <= self.offsets.keys():
                offsets = [self.offsets[name] for name in constraint.unknowns]
                records = {self.member.records[name] for name in constraint.unknowns & self.member.records.keys()}
                if FAR in offsets or (records and len(offsets) > 1):
                    raise Refusal("a statistic compares entries that are not neighbours, or uses their values")
                self.records |= records
                if self.by_value or records or self._is_sign_test(constraint, 1):
                    entries += offsets
                    self.has_marks = True
                elif (
                    self._is_sign_test(constraint, 2)
                    and max(offsets) - min(offsets) == 1
                    and sum(x for _, x in form.slopes) == 0
                ):
                    steps.append(min(offsets))
                else:
                    raise Refusal("a statistic compares entries that are not neighbours, or uses their values")
            elif not constraint.unknowns <= {site, span}:
                raise Refusal("a statistic compares an entry with a position")
            elif constraint.kind == "whole":
                self.period = lcm(self.period, form.denominator)
                self.guesses_length |= span in form.unknowns
            elif len(form.slopes) == 1:
                threshold = max(
                    threshold,
                    int(form.solved_for(form.slopes[0][0]).constant)
                    + (constraint.kind == "zero" or form.slopes[0][1] < 0),
                )
                self.guesses_length |= span in form.unknowns
            elif form[site] == -form[span]:
                nearest = int((-form.constant) / form[span]) + (constraint.kind == "zero" or form[span] < 0)
                delay = max(delay, nearest - 1)
            else:
                raise Refusal("a statistic looks at a position that is near neither end")
        delay = max(delay, *steps, *entries, 0)
        self.width = max(
            self.width, *(delay + 1 - step for step in steps), *(delay + 2 - entry for entry in entries), 0
        )
        self.threshold = max(self.threshold, threshold + delay + 1)
        return delay

    @staticmethod
    def _is_sign_test(constraint: Constraint, entries: int) -> bool:
        allowed = {"zero": (0,), "nonnegative": (0, -1)}.get(constraint.kind, ())
        return len(constraint.unknowns) == entries and constraint.form.constant in allowed

    def _weight(self, weight: Weight, site: int, now: int, length: int, distance: int, window: Sequence[Any]) -> Scalar:
        """The factor of one site. The window ends with the step into entry now + 1, and `distance` is L - site."""
        values = {self.member.site: site, self.member.span: length}

        def symbol(entry: int, part: int) -> int | None:
            at = entry - now - 2
            return window[at][part] if -len(window) <= at < 0 else 0 if part and entry == 0 else None

        for constraint in weight.counter.guard:
            if constraint.unknowns <= self.offsets.keys():
                names = sorted(constraint.unknowns, key=self.offsets.__getitem__)
                if self.by_value or len(names) == 1:
                    local = {name: symbol(site + self.offsets[name], 1) for name in names}
                else:
                    local = {names[0]: 0, names[1]: symbol(site + self.offsets[names[1]], 0)}
                for name in local.keys() & self.member.records.keys():
                    local[name] = int(bool((local[name] or 0) & self.member.records[name][0]))
                # Where an entry does not exist, another part of the guard fails, since all indices are in range.
                if None in local.values() or not constraint.holds(local):  # type: ignore[arg-type]
                    return 1
            elif constraint.kind != "whole" and len(constraint.unknowns) == 2:
                if not constraint.holds({self.member.site: 0, self.member.span: distance}):
                    return 1
            elif not constraint.holds(values):
                return 1
        amount: Affine = weight.counter.amount
        entries = {name: symbol(site + self.offsets[name], 1) or 0 for name in amount.unknowns}
        return rational.power(weight.base, int(amount.at(entries)))

    def _following(
        self, state: _State, steps: Sequence[int], marks: Sequence[int]
    ) -> Iterator[tuple[Symbol, Any, Scalar]]:
        length, position, window = state
        if self.has_marks and window and window[-1][1] is None:
            yield from (
                (("mark", mark), state._replace(window=(*window[:-1], (window[-1][0], mark))), 1) for mark in marks
            )
            return
        pairs = list(zip(self.weights, self.delays, strict=True))
        top = self.threshold + self.width
        for step in steps:
            if length is None or length > position or length >= top:
                seen, factor = (*window, (step, None)), 1
                for weight, delay in pairs:
                    factor *= (
                        self._weight(weight, position - delay, position, length or 0, FAR**2, seen)
                        if position >= delay
                        else 1
                    )
                later = position + 1 if position + 1 < top + self.period else top
                kept = max(self.width - 1, self.has_marks)
                yield ("step", step), _State(length, later, seen[len(seen) - min(kept, len(seen)) :]), factor
            if length is None or length == position:
                seen, factor = (*window, (step, 0)), 1
                for weight, delay in pairs:
                    for site in range(max(0, position - delay), position + 2):
                        factor *= self._weight(weight, site, position, position, position - site, seen)
                yield ("end", step), END, factor

    def automaton(self, steps: Sequence[int], marks: Sequence[int], is_possible: Any) -> Automaton:
        """`is_possible(symbol, at_start)` leaves out the symbols that no word of the family has there."""
        lengths = range(self.threshold + self.width + self.period) if self.guesses_length else [None]
        starts = [_State(length, 0, ()) for length in lengths]
        moves: dict[Hashable, dict[Symbol, tuple[Hashable, Scalar]]] = {}
        pending = list(starts)
        while pending:
            if (state := pending.pop()) in moves:
                continue
            if len(moves) > MAX_STATES:
                raise Refusal(f"the automaton of a statistic has more than {MAX_STATES} states")
            found = self._following(state, steps, marks)
            moves[state] = {
                x: (target, factor)
                for x, target, factor in found
                if factor != 0 and is_possible(x, state.position == 0)
            }
            pending += [target for target, _ in moves[state].values() if isinstance(target, _State)]
        return _minimal(starts, moves, self.has_marks)


def _minimal(
    starts: Sequence[Hashable], moves: dict[Any, dict[Symbol, tuple[Any, Scalar]]], has_marks: bool
) -> Automaton:
    """Push the weights towards the start, so that states with proportional futures become equal, and merge those."""
    potential: dict[Any, Scalar] = {END: 1}
    while True:
        reached = {}
        for state, row in moves.items():
            exits = [factor * potential[target] for _, (target, factor) in sorted(row.items()) if target in potential]
            if exits and state not in potential:
                reached[state] = exits[0]
        if not reached:
            break
        potential |= reached
    pushed = {
        state: {
            x: (to, rational.divide(c * potential[to], potential[state]))
            for x, (to, c) in sorted(row.items())
            if to in potential
        }
        for state, row in moves.items()
        if state in potential
    }
    number: dict[Any, int] = {END: END, **dict.fromkeys(pushed, 0)}
    while True:
        classes: dict[Any, int] = {}
        rows = {
            state: (number[state], *((x, number[to], c) for x, (to, c) in row.items())) for state, row in pushed.items()
        }
        finer = {END: END, **{state: classes.setdefault(row, len(classes)) for state, row in rows.items()}}
        if finer == number:
            break
        number = finer
    if len(classes) > MAX_MINIMAL_STATES:
        raise Refusal(f"the automaton of a statistic has more than {MAX_MINIMAL_STATES} states even when minimal")
    initial: dict[int, Scalar] = {}
    for state in starts:
        if state in pushed:
            initial[number[state]] = initial.get(number[state], 0) + potential[state]
    return Automaton(initial, [{x: (to, c) for x, to, c in row[1:]} for row in classes], has_marks)
