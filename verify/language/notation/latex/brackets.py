"""What a pair of brackets means, which depends on what it holds and on its scripts: `[n]_q`, `[x^n]`, `(a; q)_n`."""

import re
from dataclasses import dataclass
from typing import Protocol

from verify.errors import ClaimError
from verify.language.names import Names, Role
from verify.language.notation.latex.display import STATES
from verify.language.notation.latex.items import Item, called, joined, made, unit
from verify.language.notation.latex.tokens import (
    COLUMN,
    ROW,
    Token,
    Tokens,
    flattened,
    holds,
    spelled,
    split,
    trimmed,
    unbraced,
)
from verify.language.snippet import Snippet

STACKS = {"\\choose": "(", "\\brack": "[", "\\brace": "\\{", "\\atop": "", "\\over": "/"}
MATRICES = {"pmatrix": "(", "psmallmatrix": "(", "bmatrix": "[", "bsmallmatrix": "[", "Bmatrix": "\\{"}
MATRICES |= dict.fromkeys(("matrix", "smallmatrix", "array", "subarray"), "")
NUMBERS = {"(": "binomial", "[": "stirling1", "\\{": "stirling2", "\\langle": "eulerian"}


class Reading(Protocol):
    """The reader of whole statements, to which the readers of their parts go back."""

    snippet: Snippet
    names: Names

    def fault(self, cause: str, token: Token, fix: str = "") -> ClaimError: ...

    def expression(self, tokens: Tokens) -> Item: ...

    def conditions(self, tokens: Tokens) -> list[Item]: ...

    def braces(self, braces: Token, size: bool = False) -> Item: ...

    def cases(self, cases: Token) -> Item: ...


@dataclass(frozen=True)
class Stack:
    """One formula over another, in a pair of brackets or (`/`) with a bar between."""

    bracket: str
    top: Tokens
    bottom: Tokens


def stack_of(token: Token) -> Stack | None:
    if token.text in MATRICES:
        rows = [trimmed(row) for row in split(token.inside, {ROW})[0] if trimmed(row)]
        return Stack(MATRICES[token.text], *rows) if len(rows) == 2 and not holds(token.inside, {COLUMN}) else None
    own = "" if token.text == "{" else token.text
    runs, signs = split(token.inside, STACKS)
    if len(signs) == 1 and not (own and STACKS[signs[0].text]):
        return Stack(own or STACKS[signs[0].text], *runs)
    inside = trimmed(token.inside)
    if len(inside) == 1 and (inside[0].text == "{" or inside[0].text in MATRICES) and (inner := stack_of(inside[0])):
        return None if own and inner.bracket else Stack(own or inner.bracket, inner.top, inner.bottom)
    return None


def has_role(names: Names, token: Token, *roles: Role) -> bool:
    meaning = names.get(token.text)
    return token.is_name() and meaning is not None and meaning.role in roles


def _is_polynomial(names: Names, token: Token) -> bool:
    meaning = names.get(token.text)
    return token.is_name() and meaning is not None and bool(meaning.letters)


def speaks_of_q(reading: Reading) -> bool:
    """Whether square brackets might be those of q-analogues."""
    meaning = reading.names.get("q")
    return meaning is not None and meaning.role is not Role.GIVEN and not meaning.callable


def stacked(reading: Reading, stack: Stack, token: Token, lower: Tokens | None) -> Item:
    at, top, bottom = token.start, reading.expression(stack.top), reading.expression(stack.bottom)
    if stack.bracket == "/" and lower is None:
        return unit(at, unit(at, top), " / ", unit(at, bottom))
    if lower is not None and stack.bracket in ("(", "["):
        return called(at, "q_binomial", top, bottom, reading.expression(lower))
    if stack.bracket not in NUMBERS or lower is not None:
        raise reading.fault(
            "this is no known pair of brackets for two numbers", token, "write \\binom{n}{k}, or a name"
        )
    if stack.bracket == "[" and speaks_of_q(reading):
        fix = "give it the subscript q, or write \\mathrm{stirling1}(n, k)"
        cause = "these brackets are ambiguous: a q-binomial, or a Stirling number?"
        reading.names.doubt(reading.fault(cause, token, fix))
    if stack.bracket == "(" and holds(stack.bottom, {","}):
        parts = [reading.expression(part) for part in split(stack.bottom, {","})[0]]
        total = joined((unit(at, part) for part in parts), " + ")
        return unit(at, called(at, "multinomial", *parts), " if ", total, " = ", top, " else undefined()")
    return called(at, NUMBERS[stack.bracket], top, bottom)


def multichoose(reading: Reading, token: Token, powered: bool) -> Item | None:
    """A binomial in a second pair of brackets counts multisets, if the brackets are drawn together."""
    inside = trimmed(token.inside)
    stack = stack_of(inside[0]) if len(inside) == 1 and inside[0].inside else None
    if len(inside) == 3 and inside[0].among({"\\binom"}):
        stack = Stack("(", inside[1:2], inside[2:])
    if token.text != "(" or stack is None or stack.bracket != "(" or (powered and inside[0].space != "-"):
        return None
    if inside[0].space != "-":
        fix = "leave the outer brackets out, or write \\left(\\!\\binom{n}{k}\\!\\right) for multisets"
        raise reading.fault("these doubled brackets are ambiguous", token, fix)
    at, top, bottom = token.start, reading.expression(stack.top), reading.expression(stack.bottom)
    return called(at, "binomial", made(at, unit(at, top), " + ", unit(at, bottom), " - 1"), bottom)


def determinant(reading: Reading, matrix: Token) -> Item:
    at, rows = matrix.start, [split(row, {COLUMN})[0] for row in split(matrix.inside, {ROW})[0] if trimmed(row)]
    if matrix.text not in {*MATRICES, "vmatrix"} or not rows or any(len(row) != len(rows) for row in rows):
        fix = "write \\det(a_{i,j})_{1 \\le i,j \\le n}, or all the entries of a square matrix"
        raise reading.fault("this determinant is not read", matrix, fix)
    # No name in LaTeX holds two underscores, so these indices hide none.
    entries = [
        made(at, unit(at, reading.expression(entry)), f" if i__ = {i} and j__ = {j} else")
        for i, row in enumerate(rows, 1)
        for j, entry in enumerate(row, 1)
    ]
    return called(at, "det", made(at, joined(entries), f" 0 for i__ in 1..{len(rows)} for j__ in 1..{len(rows)}"))


def pochhammer(reading: Reading, token: Token, lower: Tokens) -> Item | None:
    """`(a, b; q)_n`, or `(x)_n` where the file says what that is. None for an entry of a word."""
    at, (runs, signs), length = token.start, split(token.inside, {";"}), reading.expression(lower)
    if len(signs) == 1:
        base, endless = reading.expression(runs[1]), spelled(lower) == "inf"
        name, rest = ("q_pochhammer_inf", [base]) if endless else ("q_pochhammer", [base, length])
        return unit(at, joined(called(at, name, reading.expression(a), *rest) for a in split(runs[0], {","})[0]))
    if reading.names.get("pochhammer"):
        return called(at, "pochhammer", reading.expression(token.inside), length)
    if token.inside and has_role(reading.names, token.inside[0], Role.PRIMITIVE, Role.DEFINITION):
        return None
    fix = "define 'pochhammer(a, n)' as rising(a, n), falling(a, n) or q_pochhammer(a, q, n)"
    raise reading.fault("(x)_n is ambiguous: a rising or a falling product?", token, fix)


def coefficient(reading: Reading, token: Token) -> Item | None:
    """`[x^n y^k]` or `[t^n/n!]`, as signs that act on the rest of the term."""
    at, inside = token.start, list(unbraced(token.inside))
    runs, signs = split(inside, {"/"})
    if len(inside) == 3 and inside[0].among({"\\frac"}):
        runs = [list(unbraced(inside[1:2])), inside[2:]]
    monomial, found = runs[0], []
    while monomial and has_role(reading.names, monomial[0], Role.LETTER):
        raised = len(monomial) > 2 and monomial[1].among({"^"})
        power = reading.expression(monomial[2:3]) if raised else made(at, "1")
        found.append(made(at, "@coeff{", reading.expression(monomial[:1]), ", ", unit(at, power), "}"))
        monomial = monomial[3 if raised else 1 :]
    if monomial or not found or len(signs) > 1 or (runs[1:] and "!" not in spelled(runs[1])):
        return None
    return joined([*(unit(at, reading.expression(run)) for run in runs[1:]), *found])


def square(reading: Reading, token: Token, powered: bool) -> Item:
    """Iverson's bracket, or an ordinary one around a sum. A number alone in it has too many meanings."""
    at, inside = token.start, unbraced(token.inside)
    if holds(inside, STATES):
        return indicator(reading, inside, at)
    roles = (Role.LETTER, Role.FORM)
    letters = any(has_role(reading.names, x, *roles) or _is_polynomial(reading.names, x) for x in flattened(inside))
    divided = not holds(inside[1:], {"+", "-"}) and re.search(r"/|\\frac|\\over", spelled(inside))
    adds = holds(inside, {"+", "-"}) and not divided
    if not (letters or (adds and not speaks_of_q(reading))) and not (powered and holds(inside, {"!", "!!", "\\binom"})):
        fix = "write (a) for a bracket, [n]_q, \\lfloor a \\rfloor, [x^n] for a coefficient, or \\{1, \\dots, n\\}"
        ambiguity = reading.fault("square brackets are ambiguous here", token, fix)
        if not adds:
            raise ambiguity
        reading.names.doubt(ambiguity)
    return unit(at, reading.expression(inside))


def indicator(reading: Reading, tokens: Tokens, at: int) -> Item:
    return unit(at, "1 if ", joined((unit(at, test) for test in reading.conditions(tokens)), " and "), " else 0")
