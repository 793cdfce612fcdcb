"""Derivatives, integrals and hypergeometric series, each of which spreads over several tokens."""

import re
from abc import ABC, abstractmethod
from dataclasses import replace
from itertools import pairwise

from verify.language.names import Role
from verify.language.notation.latex import brackets
from verify.language.notation.latex.brackets import Stack, has_role, stack_of
from verify.language.notation.latex.cursor import Cursor
from verify.language.notation.latex.items import Item, called, joined, made, unit
from verify.language.notation.latex.tokens import (
    Kind,
    Token,
    Tokens,
    group,
    holds,
    spelled,
    split,
    unbraced,
)

HYPERGEOMETRIC = {"21": "hypergeometric", **{p + q: f"hypergeometric_{p}F{q}" for p, q in ("01", "11", "32")}}


class Calculus(Cursor, ABC):
    @abstractmethod
    def _factor(self) -> Item:
        """The next factor, with its scripts."""

    def _hypergeometric(self, token: Token) -> Item:
        """`{}_2F_1(a, b; c; z)`, also with its parameters in two rows."""
        tops = spelled(self._argument())
        self._pop()
        shape, bracket = tops + spelled(self._subscript() or ()), self._pop()
        runs = split(bracket.inside, {";", "divides"})[0]
        if len(runs) == 2 and (stack := stack_of(group("{", runs[0], bracket))):
            runs = [list(stack.top), list(stack.bottom), runs[1]]
        parts = [[x for x in split(run, {","})[0] if spelled(x) not in ("", "-")] for run in runs]
        if shape not in HYPERGEOMETRIC or "".join(str(len(part)) for part in parts) != shape + "1":
            fix = "write {}_2F_1(a, b; c; z), or the sum for anything but 0F1, 1F1, 2F1 and 3F2"
            raise self.reading.fault("this hypergeometric series is not known", token, fix)
        return called(token.start, HYPERGEOMETRIC[shape], *(self.reading.expression(x) for part in parts for x in part))

    def _integral(self, sign: Token) -> Item:
        scripts, rest = self._scripts(), self.pending[::-1]
        if len(rest) > 2 and rest[0].among({"\\frac"}) and spelled(rest[1].inside[-2:-1]) == "d":
            top = rest[1].inside
            rest = [
                rest[0],
                group("{", top[:-2] or [replace(top[0], text="1", kind=Kind.NUMBER)], rest[1]),
                rest[2],
                *top[-2:],
                *rest[3:],
            ]
        pairs = enumerate(pairwise(rest))
        stops = [at for at, (d, x) in pairs if d.is_name("d") and has_role(self.names, x, Role.LETTER, Role.LOCAL)]
        inner = sum(token.among({"\\int"}) for token in rest[: min(stops, default=0)])
        if not (scripts.lower and scripts.upper and rest and len(stops) > inner):
            fix = "write \\int_a^b f \\, dx, with x among the letters"
            raise self.reading.fault("this integral lacks its limits or its letter", sign, fix)
        stop = stops[inner]
        self.pending = rest[stop + 2 :][::-1]
        if (stop == 0 and not self._ends_term()) or self._next("^"):
            raise self.reading.fault("the reach of this integral is ambiguous", sign, "write \\int_a^b f \\, dx")
        integrand = self.reading.expression(rest[:stop]) if stop else made(sign.start, "1")
        others = map(self.reading.expression, (rest[stop + 1 : stop + 2], scripts.lower, scripts.upper))
        return called(sign.start, "integral", integrand, *others)

    def _fraction(self, stack: Stack, token: Token) -> Item:
        """A quotient, or a derivative such as `\\frac{\\partial^2 f}{\\partial x \\partial y}`."""
        top, bottom = _with_orders(stack.top), _with_orders(stack.bottom)
        marks, letters = bottom[::2], bottom[1::2]
        shaped = (
            top
            and bottom
            and len(marks) == len(letters)
            and all(x.is_name("d", "partial") for x, _ in (top[0], *marks))
        )
        roles = (Role.LETTER,) if self.names.get("d") else (Role.LETTER, Role.LOCAL)
        if not shaped or not all(has_role(self.names, letter, *roles) for letter, _ in letters):
            return brackets.stacked(self.reading, stack, token, None)
        operand = list(unbraced(stack.top))[3 if top[0][1] else 1 :]
        orders = [spelled(order or ()) or "1" for _, order in (top[0], *letters)]
        total = (
            str(sum(map(int, orders[1:]))) if all(x.isdigit() and len(x) < 9 for x in orders) else "+".join(orders[1:])
        )
        if orders[0] != total or any(order for _, order in marks) or (operand and self.names.get(top[0][0].text)):
            raise self.reading.fault("this derivative is ambiguous", token, "write \\frac{d^k}{dx^k} f")
        if operand and self._next("(") and not holds(self.pending[-1].inside[1:], {"+", "-"}):
            fix = "write f'(a) for a value, or put \\cdot before a factor"
            raise self.reading.fault("this bracket is ambiguous: argument or factor?", self.pending[-1], fix)
        if not operand and not self.pending and orders[1:] == ["1"]:
            return made(token.start, "@by(", self.reading.expression([letters[0][0]]), ")")
        return self._differentiated([([letter], order) for letter, order in letters], token, operand)

    def _differentiated(self, by: list[tuple[Tokens, Tokens | None]], token: Token, tokens: Tokens = ()) -> Item:
        at, read = token.start, self.reading.expression
        item = unit(at, read(tokens)) if tokens else self._operand()
        if not tokens and not self._ends_term():
            fix = "write \\frac{d}{dx}(f g) or (\\frac{d}{dx} f) g"
            raise self.reading.fault("the reach of this derivative is ambiguous", token, fix)
        for letter, order in by:
            item = unit(at, "(@by(", read(letter), "))", *(("@^{", read(order), "}") if order else ()), item)
        return item

    def _operand(self) -> Item:
        """One factor, or a sum sign with all of its term."""
        factors = [self._factor()]
        while is_big(factors[0]) and not self._ends_term():
            factors.append(made(self.pending[-1].start, self._pop().text) if self._next("*", "/") else self._factor())
        return unit(factors[0].parts[0][1], joined(factors))


def is_big(item: Item) -> bool:
    return bool(re.match(r"@(sum|prod|max|min|det)\{", item.text) or re.search(r"@coeff\{[^{}]*\}$", item.text))


def _with_orders(tokens: Tokens) -> list[tuple[Token, Tokens | None]]:
    """Each token with its superscript."""
    found: list[tuple[Token, Tokens | None]] = []
    rest = list(unbraced(tokens))
    while rest:
        raised = len(rest) > 2 and rest[1].among({"^"})
        found.append(
            (
                unbraced(rest[:1])[0] if len(rest[0].inside) == 1 and rest[0].text == "{" else rest[0],
                rest[2:3] if raised else None,
            )
        )
        rest = rest[3 if raised else 1 :]
    return found
