"""Finds the statements of a display, and the conditions that go with each.

    a &= b \\\\ &= c, \\qquad n \\ge 1 \\\\ d &= e \\quad (2)

holds the chain `a = b = c` for n >= 1, and `d = e` with the tag (2). The display is cut at every gap and comma. A
piece joins the one before if a sign stands at the cut. Nothing is ever multiplied across a cut.
"""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from verify.errors import ClaimError
from verify.language.names import Names, Role
from verify.language.notation.latex.tokens import (
    ARITHMETIC,
    BETWEEN,
    COLUMN,
    DOTS,
    ORDERS,
    PARITIES,
    PUNCTUATION,
    RELATIONS,
    ROW,
    WIDE,
    Kind,
    Token,
    Tokens,
    flattened,
    group,
    holds,
    spelled,
    split,
    trimmed,
    unbraced,
)
from verify.language.snippet import Snippet

STATES = RELATIONS | PARITIES
_LINKS = {"implies", "iff", "or", "else"}
_CONTINUES = {*STATES, *_LINKS, *ARITHMETIC, "and", "if", "\\pmod", "\\cup", "\\cap", "\\setminus"} - {"-"}
_IN_CONDITIONS = {
    *ORDERS,
    *ARITHMETIC,
    *PARITIES,
    "divides",
    "\\nmid",
    "\\equiv",
    "\\not\\equiv",
    "\\pmod",
    "or",
    "and",
}
_IN_CONDITIONS |= {"=", ",", "\\frac", "(", "{", "\\lfloor", "\\lceil", "\\lvert"}


@dataclass
class Statement:
    tokens: list[Token]
    conditions: list[list[Token]] = field(default_factory=list)


@dataclass
class _Piece:
    lead: list[Token]
    """The gaps, punctuation and words such as `for` that stand before it."""
    tokens: list[Token]
    aligned: bool = False
    """Whether a `&` stands between its start and its first relation."""

    @property
    def indent(self) -> set[str]:
        """The gaps with which its row starts."""
        return {token.text for token in split(self.lead, {ROW})[0][-1]} & {COLUMN, WIDE}


def with_lists(tokens: Tokens) -> list[Token]:
    """`k = 0, 1, \\dots, n` and `k = 0, 1` as memberships."""
    runs, cuts = split(tokens, {",", ";", ROW})
    for at in reversed(range(len(cuts))):
        sides, signs = split(runs[at], {"="})
        stop = at + 1
        while stop < len(runs) and cuts[stop - 1].text == "," and _is_value(runs[stop]):
            stop += 1
        values = [trimmed(run, {"."}) for run in (sides[-1], *runs[at + 1 : stop])]
        listed = [DOTS] in [[x.text for x in value] for value in values] or all(spelled(x).isdigit() for x in values)
        if signs and stop > at + 1 and listed and _takes_list(sides[-2], cuts[at], values[1]):
            inside = [token for value in values for token in (cuts[at], *value)][1:]
            front = runs[at][: -len(sides[-1]) - 1]
            runs[at:stop] = [[*front, replace(signs[-1], text="in"), group("\\{", inside, signs[-1])]]
            del cuts[at : stop - 1]
    return [token for run, cut in zip(runs, [*cuts, None], strict=True) for token in (*run, cut) if token]


def _takes_list(front: Tokens, comma: Token, second: Tokens) -> bool:
    """Not `2^{10} = 1,024`, which is one number, nor `a_n = 1, 2, 5`, which are the values in turn."""
    side = split(front, {WIDE, COLUMN, "for", "if", "where", "and", ":"})[0][-1]
    thousands = len(spelled(second)) == 3 and second[0].start == comma.stop
    applied = any(a.is_name() and b.among({"_", "("}) for a, b in pairwise(side))
    return any(token.is_name() for token in flattened(side)) and not (thousands or applied)


def _is_value(run: Tokens) -> bool:
    return bool(trimmed(run)) and not holds(run, STATES)


def statements(tokens: Tokens, snippet: Snippet, names: Names) -> list[Statement]:
    return _Display(snippet, names).read(_without_label(unbraced(trimmed(tokens, PUNCTUATION))))


def _without_label(tokens: Tokens) -> Tokens:
    """`G\\colon x \\to y` and `G = \\{x \\to y\\}` are the rules alone, and a lone array is its rows."""
    runs, signs = split(tokens, {":", "="})
    rest = trimmed(tokens[len(runs[0]) + 1 :])
    if signs and re.fullmatch(r"\w+", spelled(runs[0])):
        if len(rest) == 1 and rest[0].among({"\\{"}) and holds(rest[0].inside, {"->"}):
            return rest[0].inside
        if signs[0].text == ":":
            return rest
    if len(tokens) == 1 and tokens[0].among({"array"}) and holds(tokens[0].inside, RELATIONS):
        return tokens[0].inside
    return tokens


def _pieces(tokens: Tokens) -> list[_Piece]:
    """The display in pieces, already joined where a sign stands at a cut within a row."""
    cuts = {*PUNCTUATION, ROW, COLUMN, WIDE, "for", "where", ":"}
    cuts |= set() if holds(tokens, {"else"}) else {"if"}
    cuts |= set() if holds(tokens, _LINKS) else {"and"}
    pieces: list[_Piece] = []
    lead: list[Token] = []
    for token in with_lists(tokens):
        token = word[0] if len(word := unbraced([token])) == 1 and word[0].among({"and", "for", "where"}) else token
        if token.among(cuts):
            lead.append(token)
            continue
        last = pieces[-1].tokens[-1] if pieces else None
        after_value = last is not None and not last.among(BETWEEN | {"\\pmod"})
        aside = (
            token.among({"("}) and after_value and (token.space == "+" or holds(token.inside, STATES | {"for", "if"}))
        )
        aside = aside and not (last and last.kind is not Kind.NUMBER and last.stop == token.start)
        if aside and not lead and token is tokens[-1]:
            gap = Token(WIDE, token.start, token.start, Kind.GAP)
            if holds(token.inside, STATES | {"\\remark"}):
                lead = [gap]
            elif _is_tag([token]):
                # After so narrow a space a number may be a tag, a factor or an argument. The gap has it refused.
                pieces[-1].tokens.append(gap)
        in_row = all(cut.among({COLUMN, WIDE}) for cut in lead)
        if last and (not lead or (in_row and (not after_value or token.among(_CONTINUES)))):
            pieces[-1].aligned |= holds(lead, {COLUMN}) and not holds(pieces[-1].tokens[:-1], STATES)
            pieces[-1].tokens.append(token)
        else:
            pieces.append(_Piece(lead, [token]))
        lead = []
    return pieces


def _is_tag(tokens: Tokens) -> bool:
    """A number or name of the equation, or the reason for a step."""
    inside = tokens[0].inside if len(tokens) == 1 and tokens[0].among({"(", "["}) else ()
    if holds((inside or tokens)[:1], {"\\remark"}):
        return not holds(tokens, STATES | ARITHMETIC)
    return bool(
        re.fullmatch(r"[0-9]+(\.[0-9]+)*'*|[0-9]+\.[0-9.]+[a-z]|\*+|\\dagger|[A-Za-z]{4,}[0-9]*", spelled(inside))
    )


class _Display:
    def __init__(self, snippet: Snippet, names: Names) -> None:
        self.snippet, self.names = snippet, names
        self.found: list[Statement] = []
        self.governed: list[Statement] = []
        """The statements that a condition here would govern."""
        self.ahead: list[list[Token]] = []
        """The conditions that stand before every statement."""
        self.last: _Piece | None = None
        """The first piece of the last statement."""
        self.state = "statement"

    def read(self, tokens: Tokens) -> list[Statement]:
        pieces = _pieces(tokens)
        for at, piece in enumerate(pieces):
            self._take(piece, pieces[at + 1] if pieces[at + 1 :] else None)
        return self.found or [Statement(condition) for condition in self.ahead]

    def _refused(self, piece: _Piece, reading: str, fix: str) -> ClaimError:
        return ClaimError(f"this is ambiguous: {reading}", self.snippet.place(piece.tokens[0].start), fix)

    def _take(self, piece: _Piece, following: _Piece | None) -> None:
        tokens, lead = piece.tokens, {token.text for token in piece.lead}
        initial = "and" in lead and self._is_initial_value(tokens)
        marked = bool(lead & {"for", "if"}) or (self.state == "marked" and lead == {"and"} and not initial)
        inside = tokens[0].inside if len(tokens) == 1 and tokens[0].among({"("}) else ()
        if self.found and _is_tag(tokens) and not (self._is_product(inside) or (ROW in lead and not piece.indent)):
            return
        if self.found and not marked and self._continues(piece):
            if self.state != "statement" and ROW not in lead:
                raise self._refused(piece, "part of the condition, or of the statement?", "put the condition last")
            self.found[-1].tokens += [*[x for x in piece.lead if x.kind is Kind.GAP][:1], *tokens]
            self.state = "statement"
        elif self.found and holds(inside, STATES):
            self._condition([part.tokens for part in _pieces(inside)], ROW in lead, "marked")
        elif marked or (
            self._is_condition(piece, following)
            and (self.ahead if not self.found else self._has_formula() and not self._is_asserted(piece))
        ):
            self._condition([tokens], ROW in lead, "marked" if marked or self.state == "marked" else "condition")
        else:
            own_condition = following is not None and holds(following.lead, {"for", "if"})
            if (
                self.found
                and self.state == "marked"
                and not (ROW in lead or "where" in lead or own_condition or initial)
            ):
                raise self._refused(piece, "another condition, or another statement?", "use 'and', or a new row")
            if ":" in lead and (self.found or not self.ahead):
                raise ClaimError("':' cannot stand here", self.snippet.place(piece.lead[0].start))
            if lead == {"."}:
                raise self._refused(piece, "a factor, or another statement?", "write \\cdot or a comma for the '.'")
            if ROW in lead or self.state != "statement":
                self.governed = []
            self.found.append(Statement(tokens, list(self.ahead)))
            self.governed.append(self.found[-1])
            self.last, self.state = piece, "statement"

    def _is_asserted(self, piece: _Piece) -> bool:
        """Whether what looks like a condition is set as a further statement: after `and`, or as a row of its own."""
        if self.state != "statement" or self._says_nothing(piece.tokens):
            return False
        if holds(piece.lead, {"and", "."}) or (holds(piece.lead, {ROW}) and piece.aligned):
            return True
        sides, signs = split(piece.tokens, ORDERS | {"divides", "\\nmid"})
        named = any(len(side) == 1 and side[0].is_name() for side in sides)
        if signs and holds(piece.lead, {ROW}) and not (named or piece.indent or holds(piece.lead, {"where"})):
            raise self._refused(piece, "a condition, or another statement?", "put \\text{for} or \\text{and} before it")
        return False

    def _is_initial_value(self, tokens: Tokens) -> bool:
        """As `a_0 = 1` is. It holds no variable, so it limits none."""
        meaning = self.names.get(tokens[0].text)
        return bool(meaning and meaning.callable) and not any(map(self._is_variable, flattened(tokens)))

    def _is_product(self, tokens: Tokens) -> bool:
        named = [token for token in tokens if token.is_name()]
        return bool(named) and not holds(tokens, {"\\remark"}) and all(self.names.get(x.text) for x in named)

    def _has_formula(self) -> bool:
        """A list that holds only things like `n >= 1` is a list of statements."""
        return not all(
            self._is_condition(_Piece([], each.tokens), None) or len(each.tokens) == 1 for each in self.found
        )

    def _condition(self, conditions: list[list[Token]], new_row: bool, state: str) -> None:
        conditions = [condition for condition in conditions if not self._says_nothing(condition)]
        if new_row and self.state == "statement":
            self.governed = [each for each in self.found if each.conditions == self.ahead]
        for statement in self.governed:
            statement.conditions += conditions
        self.ahead += [] if self.found else conditions
        self.state = state

    def _continues(self, piece: _Piece) -> bool:
        before, first = self.found[-1].tokens, piece.tokens[0]
        if first.among(STATES | _LINKS):
            return True
        if any(token.kind is not Kind.GAP for token in piece.lead):
            return False
        if before[-1].among(BETWEEN) or first.among(_CONTINUES):
            return True
        if len(piece.tokens) == 1 and (holds(first.inside, STATES) or first.is_name()) and holds(before, STATES):
            return not holds(first.inside, STATES) and self.names.get(first.text) is not None and self._is_letter(first)
        if not (holds(before, STATES) and holds(piece.tokens, STATES)):
            return True
        if self._is_condition(piece, None) and not first.among({"-"}):
            return False
        new_row = holds(piece.lead, {ROW})
        if new_row and self.last and piece.indent - self.last.indent:
            return True
        if first.among({"-"}) and not piece.aligned:
            raise self._refused(
                piece, "a new statement, or a term of the last?", "put a comma, or the '-', before the gap"
            )
        return False

    def _is_letter(self, token: Token) -> bool:
        meaning = self.names.get(token.text)
        return token.is_name() and meaning is not None and meaning.role is Role.LETTER

    def _is_variable(self, token: Token) -> bool:
        meaning = self.names.get(token.text)
        return token.is_name() and (meaning is None or meaning.role in (Role.GIVEN, Role.LOCAL))

    def _is_condition(self, piece: _Piece, following: _Piece | None) -> bool:
        """Whether it only says where variables lie, as `0 \\le k \\le n/2` and `n \\text{ odd}` do."""
        tokens, first = piece.tokens, piece.tokens[0]
        if len(tokens) == 1:
            return first.is_name() and following is not None and self._is_condition(following, None)
        if self._says_nothing(tokens) or (self._is_variable(first) and tokens[1].among({"in", "not in", "\\subseteq"})):
            return True
        parts = [token for token in flattened(tokens) if token.kind not in (Kind.NUMBER, Kind.GAP)]
        names = [token for token in parts if token.is_name() and not token.is_name("gcd", "min", "max", "inf")]
        fixes = tokens[1].among({"="}) and self.names.get(first.text) and self._is_variable(first)
        if holds(tokens, {"="}) and not (fixes or first.is_name("gcd")):
            return False
        plain = all(token.is_name() or token.among(_IN_CONDITIONS) for token in parts)
        allowed = all(self._is_variable(x) or (self._is_letter(x) and holds(tokens, {"!="})) for x in names)
        return plain and allowed and bool(names) and holds(tokens, STATES)

    def _says_nothing(self, tokens: Tokens) -> bool:
        """`x \\in \\mathbb R` and `|x| < 1`: an identity of formal series needs neither."""
        first, text = tokens[0], spelled(tokens[1:])
        if first.among({"\\lvert"}):
            return (
                len(first.inside) == 1 and self._is_letter(first.inside[0]) and bool(re.fullmatch("<=?[0-9/]+", text))
            )
        return self._is_letter(first) and bool(re.fullmatch(r"in\\mathbb [QRC]", text))
