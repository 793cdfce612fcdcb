"""D by brute force: every way to apply n rules one after another is listed, with its signed weight."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verify.algebra.grammar import Grammar
from verify.algebra.rational import Number, Rational, Scalar, from_monomials, is_number
from verify.errors import OutOfReach, Undecided
from verify.evaluation.strategy import Strategy

MAX_EXPONENT = 1 << 30


class NoDerivations(Undecided):
    """A word or a rule is not a sum of monomials, so there is nothing to list."""


@dataclass(frozen=True)
class Derivations:
    """For each derivation, the exponent of each letter in the monomial that it ends in, and its weight."""

    exponents: dict[str, NDArray[np.int64]]
    weights: NDArray[Any]
    mass: Number
    """At least the sum of the weights' absolute values. It is an `int` only if all of them are."""

    def total(self) -> Scalar:
        if not self.exponents or not len(self.weights):
            return from_monomials((), {(): sum(self.weights.tolist())})
        table = np.array(list(self.exponents.values()))
        # NumPy sorts short integers by their digits, which is far faster.
        if table.min() >= -128 and table.max() < 128:
            table = table.astype(np.int8)
        ranked = np.lexsort(table)
        table = table.take(ranked, axis=1)
        starts = np.flatnonzero(np.append(True, (table[:, 1:] != table[:, :-1]).any(axis=0)))
        monomials, sums = map(tuple, table[:, starts].T.tolist()), np.add.reduceat(self.weights[ranked], starts)
        return from_monomials(self.exponents, dict(zip(monomials, sums.tolist(), strict=True)))


def _monomials(value: Scalar) -> list[tuple[dict[str, int], Number]]:
    if is_number(value):
        return [({}, value)] if value else []
    if type(value) is not Rational or not value.is_laurent():
        raise NoDerivations("a word or rule under D is not a sum of monomials, so it has no derivations to list")
    found = list(value.monomials())
    if any(abs(exponent) > MAX_EXPONENT for powers, _ in found for exponent in powers.values()):
        raise OutOfReach("an exponent is too large for listing derivations")
    return found


class DerivationStrategy(Strategy):
    def __init__(self, most_objects: float) -> None:
        super().__init__(most_objects)
        self.listed = 0
        self._chains: dict[tuple[Grammar, Scalar], tuple[Derivations, list[Scalar]]] = {}

    def derive(self, grammar: Grammar, word: Scalar, times: int) -> Scalar:
        if (grammar, word) not in self._chains:
            monomials = _monomials(word)
            names = sorted({name for powers, _ in monomials for name in powers})
            exponents = {name: np.array([powers.get(name, 0) for powers, _ in monomials]) for name in names}
            weights = [c for _, c in monomials]
            first = Derivations(exponents, np.array(weights, object), sum(map(abs, weights)))
            self._chains[grammar, word] = first, [word]
        last, totals = self._chains[grammar, word]
        while len(totals) <= times:
            last = self._extended(grammar, last)
            self.listed += len(last.weights)
            totals.append(last.total())
            self._chains[grammar, word] = last, totals
        return totals[times]

    def _extended(self, grammar: Grammar, before: Derivations) -> Derivations:
        """A step picks a letter, which stands for as many copies as its exponent, and a term of its rule."""
        steps = [
            (name, np.flatnonzero(column), powers, coefficient)
            for name, column in before.exponents.items()
            if column.any()
            for powers, coefficient in _monomials(grammar.rule(name))
        ]
        if sum(len(chosen) for _, chosen, _, _ in steps) > self.most_objects:
            raise OutOfReach(f"the derivations are more than the limit of {self.most_objects}")
        if not steps:
            return Derivations({}, np.zeros(0, object), 0)
        absent = np.zeros(len(before.weights), np.int64)
        exponents = {
            letter: np.concatenate(
                [
                    before.exponents.get(letter, absent)[chosen] + powers.get(letter, 0) - (letter == name)
                    for name, chosen, powers, _ in steps
                ]
            )
            for letter in sorted({*before.exponents, *(letter for _, _, powers, _ in steps for letter in powers)})
        }
        growth = sum(int(abs(before.exponents[name]).max()) * abs(c) for name, _, _, c in steps)
        mass = before.mass * growth
        exact = np.int64 if type(mass) is int and mass < 1 << 63 else object
        weights = [
            before.weights[chosen].astype(exact) * before.exponents[name][chosen].astype(exact) * c
            for name, chosen, _, c in steps
        ]
        return Derivations(exponents, np.concatenate(weights), mass)
