"""Translates the statements of a display: their lists, relations and sets. `terms` reads what stands between those."""

import re
from dataclasses import replace

from verify.errors import ClaimError
from verify.language.names import Names, Role
from verify.language.notation.latex import remainders
from verify.language.notation.latex.display import STATES, Statement, statements, with_lists
from verify.language.notation.latex.items import Item, called, joined, made, unit
from verify.language.notation.latex.scanner import scan
from verify.language.notation.latex.terms import Terms
from verify.language.notation.latex.tokens import (
    COLUMN,
    CONNECTIVES,
    DOTS,
    PARITIES,
    PUNCTUATION,
    RELATIONS,
    ROW,
    SET_OPERATIONS,
    Token,
    Tokens,
    flattened,
    holds,
    spelled,
    split,
    trimmed,
    unbraced,
)
from verify.language.notation.subscripts import takes_one
from verify.language.snippet import Snippet

MAX_PARTS = 200_000
_FROM = {
    r"\\mathbb N_0|\\mathbb [NZ](_>=0|\^>=0)": 0,
    r"\\mathbb P|\\mathbb [NZ]([_^]\+|[_^]>0|_>=1)|\\mathbb N\^\*": 1,
}


def from_latex(snippet: Snippet, names: Names, head: bool = False, bindings: bool = False) -> Snippet:
    """Under `for` every statement and condition is one of the `bindings`."""
    found = statements(scan(snippet, names, head), snippet, names)
    reader = Reader(snippet, names)
    if bindings:
        texts = [reader.expression(tokens) for each in found for tokens in (each.tokens, *each.conditions)]
    else:
        texts = list(map(reader.statement, found))
    return reader.placed(joined(texts, ", "))


class Reader:
    def __init__(self, snippet: Snippet, names: Names) -> None:
        self.snippet, self.names = snippet, names
        self._testing = False
        self._read: dict[tuple[Token, ...], Item] = {}

    def fault(self, cause: str, token: Token, fix: str = "") -> ClaimError:
        return ClaimError(cause, self.snippet.place(token.start), fix)

    def placed(self, item: Item) -> Snippet:
        positions = [self.snippet.positions[at] for text, at in item.parts for _ in text]
        return replace(self.snippet, text=item.text, positions=[*positions, self.snippet.positions[-1]])

    def statement(self, statement: Statement) -> Item:
        text, at = self.expression(statement.tokens), statement.tokens[0].start
        self._testing = True
        tests = [self.expression(condition) for condition in statement.conditions]
        self._testing = False
        while tests and re.fullmatch(r"`\w+", tests[-1].text):
            tests.pop()
        return made(at, "@given{", joined(tests, ", "), "} ", unit(at, text)) if tests else text

    def expression(self, tokens: Tokens) -> Item:
        """Some constructs read a part twice, or write it twice, so both the work and the result are bounded."""
        if (key := tuple(tokens)) not in self._read:
            runs, signs = split(trimmed(tokens), {",", ";", *CONNECTIVES})
            self._read[key] = self._interleaved([self._relation(trimmed(run)) for run in runs], signs)
            if len(self._read[key].parts) > MAX_PARTS:
                raise self.fault(f"written out, this formula passes the limit of {MAX_PARTS} symbols", tokens[0])
        return self._read[key]

    @staticmethod
    def _interleaved(items: list[Item], signs: list[Token]) -> Item:
        rest = (
            part for sign, item in zip(signs, items[1:], strict=True) for part in (made(sign.start, sign.text), item)
        )
        return joined([items[0], *rest])

    def conditions(self, tokens: Tokens) -> list[Item]:
        """What stands under a sum sign, or after the colon of a set."""
        tokens = unbraced(tokens)
        if len(tokens) == 1 and tokens[0].among({"subarray", "array", "smallmatrix", "matrix"}):
            tokens = tokens[0].inside
        cuts = {",", ";", ":", "\\atop", "where", ROW} | (set() if holds(tokens, {"or"}) else {"and"})
        if holds(tokens[1:], {"some", "for"}):
            return self._quantified(tokens, cuts)
        tokens = trimmed(tokens, {"for"})
        runs = [unbraced(run) for run in split(with_lists(tokens), cuts)[0] if trimmed(run)]
        if len(runs) > 1:
            return [condition for run in runs for condition in self.conditions(run)]
        return [
            unit(run[0].start, self.expression(run[:1])) if spelled(run[1:]) == "in\\mathbb Z" else self.expression(run)
            for run in runs
        ]

    def _quantified(self, tokens: Tokens, cuts: set[str]) -> list[Item]:
        """`for some` or `for all` governs the conditions before it, from the first that has its variable."""
        at = max(at for at, token in enumerate(tokens) if token.among({"some", "for"}))
        word, ranges = tokens[at], tokens[at + 1 :]
        new = {token.text for token in ranges if token.is_name() and not self.names.get(token.text)}
        new = new or {token.text for token in [x for x in ranges if x.is_name()][:1]}
        first = next(
            (n for n in range(at) if any(x.is_name() and x.text in new for x in flattened(tokens[n : n + 1]))), 0
        )
        start = max((n + 1 for n in range(first) if tokens[n].among(cuts | {"or"})), default=0)
        test = joined((unit(word.start, each) for each in self.conditions(tokens[start:at])), " and ")
        sign = made(
            word.start, "@any{" if word.text == "some" else "@all{", joined(self.conditions(ranges), ", "), "} "
        )
        found = [*self.conditions(tokens[: max(0, start - 1)]), unit(word.start, sign, unit(word.start, test))]
        if start and tokens[start - 1].among({"or"}):
            found[-2:] = [joined(found[-2:], " or ")]
        return found

    def _relation(self, tokens: Tokens) -> Item:
        if not tokens:
            return Item()
        at = tokens[0].start
        if tokens[-1].among(PARITIES):
            return made(at, unit(at, self._side(tokens[:-1])), f" mod 2 = {int(tokens[-1].text == 'odd')}")
        sides, signs = split(tokens, RELATIONS)
        texts = {sign.text for sign in signs}
        modulus = self._modulus(sides[-1]) if signs else None
        if modulus or texts & {"\\equiv", "\\not\\equiv"}:
            return self._congruence(sides, signs, modulus)
        if texts == {"="} and remainders.is_remainder(sides[-1][-3:]) and not self.names.get(sides[-1][-2].text):
            return self._first_terms(sides)
        if texts == {"\\subseteq"} and len(signs) == 1:
            small, large = self._side(sides[0]), self._side(sides[1], True)
            if size := re.fullmatch(r"@\(1\.\.(.*)\)|\{1 , (?:2 , )?@dots , ([^,]*)\}", large.text):
                return made(at, small, f" in subsets({size[1] or size[2]})")
            return made(at, "len(", called(at, "difference", small, large), ") = 0")
        if texts == {"\\nmid"} and len(signs) == 1:
            return made(at, "not ", self._side(sides[0]), " @divides ", self._side(sides[1]))
        if texts == {"in"} and spelled(sides[-1]) == "\\mathbb Z":
            return made(at, called(at, "floor", value := self._side(sides[0])), " = ", value)
        if texts in ({"in"}, {"not in"}) and len(sides) == 2 and (between := self._between(*map(trimmed, sides))):
            return made(at, "not " * ("not in" in texts), between)
        if odd := next((sign for sign in signs if sign.text.startswith("\\")), None):
            raise self.fault(f"'{odd.text}' cannot be part of a chain", odd, "join the parts with \\text{and}")
        items = [self._side(side, n > 0 and signs[n - 1].text.endswith("in")) for n, side in enumerate(sides)]
        return self._interleaved(items, [replace(x, text="@divides") if x.text == "divides" else x for x in signs])

    def _first_terms(self, sides: list[list[Token]]) -> Item:
        at, found = sides[-1][-2].start, remainders.order(sides[-1])
        if found is None or (meaning := self.names.get(found[0].text)) is None or meaning.role is not Role.LETTER:
            fix = "end a power series with a higher power than any shown, as in 1 + t + O(t^2)"
            raise self.fault("asymptotic estimates are out of scope", sides[-1][-2], fix)
        if "first_terms" in self.names.registered:
            raise self.fault("this needs the library's first_terms", sides[-1][-2], "register yours under another name")
        *exact, shown = map(self._side, [*sides[:-1], sides[-1][:-3]])
        cut = (called(at, "first_terms", x, self._side(found[:1]), made(at, str(found[1]))) for x in (exact[-1], shown))
        return joined([*[joined(exact, " = ")] * (len(exact) > 1), joined(cut, " = ")], " and ")

    def _between(self, value: Tokens, interval: Tokens) -> Item | None:
        """`1/n \\in [0, 1]` speaks of all numbers between the ends. A name alone there runs over the integers."""
        ends = split(interval[0].inside, {","})[0] if len(interval) == 1 and interval[0].among({"["}) else []
        if len(ends) != 2 or not value or (len(value) == 1 and value[0].is_name()):
            return None
        return joined((self._side(part) for part in (ends[0], value, ends[1])), " <= ")

    def _modulus(self, side: list[Token]) -> Item | None:
        """Takes `\\pmod m` or `(\\bmod m)` off the end of the last side."""
        side[:] = trimmed(side)
        if side and side[-1].among({"("}) and holds(trimmed(side[-1].inside)[:1], {"mod", "\\mod"}):
            return self._side(trimmed(side.pop().inside)[1:])
        at = next((at for at, token in enumerate(side) if token.among({"\\pmod"})), None)
        if at is None:
            return None
        side[:], modulus = side[:at], side[at + 1 :]
        return self._side(modulus)

    def _congruence(self, sides: list[list[Token]], signs: list[Token], modulus: Item | None) -> Item:
        at, (runs, words) = signs[0].start, split(sides[-1], {"mod", "\\mod"})
        if modulus is None and len(words) == 1:
            sides[-1], modulus = runs[0], self._side(runs[1])
        if modulus is None or not {sign.text for sign in signs} <= {"=", "\\equiv", "\\not\\equiv"}:
            raise self.fault("this congruence is not complete", signs[0], "write a \\equiv b \\pmod{m}")
        items, links = [self._side(side) for side in sides], []
        for sign, left, right in zip(signs, items, items[1:], strict=False):
            if sign.text == "=" and any(other.text != "=" for other in signs):
                links.append(made(at, left, " = ", right))
            else:
                links.append(
                    made(
                        at,
                        "not " * ("not" in sign.text),
                        called(at, "@congruent", *(unit(at, x) for x in (left, right, modulus))),
                    )
                )
        return unit(at, joined(links, " and "))

    def _side(self, tokens: Tokens, is_set: bool = False) -> Item:
        runs, signs = split(trimmed(tokens), SET_OPERATIONS)
        if len({sign.text for sign in signs}) > 1:
            raise self.fault("the order of these operations on sets is ambiguous", signs[1], "put brackets around one")
        first, *others = (self._set(run) if is_set or signs else Terms(self, run).read() for run in map(trimmed, runs))
        for sign, other in zip(signs, others, strict=True):
            first = called(sign.start, SET_OPERATIONS[sign.text], first, other)
        return first

    def _set(self, tokens: Tokens) -> Item:
        """What stands where only a set can."""
        if not tokens:
            return Item()
        first, text = tokens[0], spelled(tokens)
        if len(tokens) == 1 and first.among({"["}):
            ends = [self.expression(end) for end in split(first.inside, {","})[0]]
            return unit(first.start, *(("1..", ends[0]) if len(ends) == 1 else (joined(ends, ".."),)))
        if text == "\\mathbb N" and not self._testing:
            raise self.fault("this is ambiguous: do the natural numbers start at 0 or at 1?", first, "write n \\ge 0")
        for pattern, low in _FROM.items():
            if re.fullmatch(pattern, text) or text == "\\mathbb N":
                return made(first.start, f"{low}..inf")
        if (
            first.is_name("S")
            and holds(tokens[1:2], {"_"})
            and not takes_one(self.names, "S")
            and not self.names.get(text)
        ):
            tokens = [replace(first, text="permutations"), *tokens[1:]]
        return Terms(self, tokens).read()

    def braces(self, braces: Token, size: bool = False) -> Item:
        """A set, or its size."""
        at, (runs, signs) = braces.start, split(braces.inside, {":", "divides"})
        if not signs:
            listed = made(at, "{", self.expression(braces.inside), "}")
            return called(at, "len", listed) if size else listed
        element, rest = trimmed(runs[0]), braces.inside[len(runs[0]) + 1 :]
        conditions = self.conditions(rest)
        if holds(element, STATES):
            conditions.insert(0, self.expression(element))
            sides = split(element, STATES)[0]
            element = trimmed(sides[len(sides) > 2])
        elif len(element) == 1 and element[0].is_name():
            conditions.insert(0, unit(at, self.expression(element)))
        if len(element) == 1 and element[0].among({"("}) and holds(element[0].inside, {","}):
            term = called(at, "word", self.expression(element[0].inside))
        else:
            term = unit(at, self.expression(element))
        return unit(at, "@size{" if size else "@set{", joined(conditions, ", "), "} ", term)

    def cases(self, cases: Token) -> Item:
        """Each row `a & \\text{if } c` becomes `a if c else`."""
        parts: list[str | Item] = []
        rows = [row for row in (trimmed(row, PUNCTUATION) for row in split(cases.inside, {ROW})[0]) if row]
        for row in rows:
            cut = next((at for at, token in enumerate(row) if token.among({COLUMN, "if", "for", "else"})), None)
            if cut is None or (holds(row[:cut], {DOTS}) and len(row[:cut]) == 1):
                raise self.fault("this case has no condition", row[0], "write a & \\text{if } n = 0")
            value = unit(row[0].start, self.expression(trimmed(row[:cut], PUNCTUATION)))
            test = trimmed(row[cut:], {*PUNCTUATION, "if", "for"})
            if len(test) == 1 and test[0].among({"("}):
                test = trimmed(test[0].inside, {"if", "for"})
            if spelled(test) == "else":
                if row is not rows[-1]:
                    raise self.fault("'otherwise' must be the last case", row[0])
                return unit(cases.start, *parts, value)
            tests = [unit(row[cut].start, condition) for condition in self.conditions(test)]
            parts += [value, " if ", joined(tests, " and "), " else "]
        return unit(cases.start, *parts, "undefined()")
