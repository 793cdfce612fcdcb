"""The formal derivative D of a grammar: the derivation that sends each letter to its rule."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from flint import fmpq_mpoly

from verify.algebra import room
from verify.algebra.radical import derivative, letters, size
from verify.algebra.rational import Rational, Scalar, from_polynomial, is_number, tidy
from verify.errors import OutOfReach

MAX_TERMS = 200_000


class Grammar:
    def __init__(self, rule: Callable[[str], Scalar]) -> None:
        """`rule` gives the right side for a letter's name, and 0 for a letter with no rule."""
        self.rule = rule
        self._derived: dict[Scalar, list[Scalar]] = {}

    def derive(self, word: Scalar, times: int = 1) -> Scalar:
        chain = self._derived.setdefault(word, [word])
        if len(chain) <= times:
            self._extend_polynomials(chain, times)
        while len(chain) <= times:
            _check_size(size(last := _value(chain[-1])))
            chain.append(tidy(sum(self.rule(name) * derivative(last, name) for name in letters(last))))
        return _value(chain[times])

    def _extend_polynomials(self, chain: list[Scalar], times: int) -> None:
        """The common case, a polynomial under polynomial rules for its own ring, stays in FLINT's own type."""
        word = _value(chain[-1])
        if type(word) is not Rational or not word.bottom.is_one():
            return
        context = word.top.context()
        rules = []
        for at, name in enumerate(context.names()):
            if "[" in name:
                return
            rule = self.rule(name)
            if type(rule) is Rational and rule.bottom.is_one() and rule.letters() <= set(context.names()):
                rules.append((at, rule.parts_in(context)[0]))
            elif not is_number(rule):
                return
            elif rule != 0:
                rules.append((at, rule))
        current, widest = word.top, max((1 if is_number(rule) else len(rule) for _, rule in rules), default=0)
        while rules and len(chain) <= times:
            _check_size(len(current))
            room.check_terms(len(current) * widest, room.bits(current.leading_coefficient()), "a derivative")
            chain.append(current := reduce(operator.add, [rule * current.derivative(at) for at, rule in rules]))


def _value(link: Any) -> Scalar:
    return from_polynomial(link) if type(link) is fmpq_mpoly else link


def _check_size(terms: int) -> None:
    if terms > MAX_TERMS:
        raise OutOfReach(f"a derivative is larger than the limit of {MAX_TERMS} terms")
