"""Subscripts in braces: `Sum_{k=0..n} term` as the OEIS writes it, and `T_{n}(x)` or `x_{i}` from LaTeX."""

import re

from verify.errors import ClaimError
from verify.language.names import Names, Role
from verify.language.snippet import Snippet

OPERATORS = {"Sum": "sum", "sum": "sum", "Product": "prod", "Prod": "prod", "product": "prod", "prod": "prod"}
_NAME = r"[^\W\d]\w*"
_SUBSCRIPT = re.compile(rf"({_NAME}?)\s*_\{{")
_TERM_END = re.compile(r"[-+=<>,;)\]}]|!=(?!=)|\b(?:and|or|implies|iff|if|else|for|in|not)\b")


def from_subscripts(snippet: Snippet, names: Names, declaring_function: bool) -> Snippet:
    """Works from the right, so that what follows a subscript is already plain."""
    for found in reversed(list(_SUBSCRIPT.finditer(snippet.text))):
        close = snippet.closer(found.end() - 1)
        inside = snippet[found.end() : close].strip()
        if found[1] in OPERATORS:
            snippet = _operator(snippet, found.start(), OPERATORS[found[1]], inside, close + 1)
        else:
            snippet = _argument(snippet, found.start(), found[1], inside, close + 1, names, declaring_function)
    return snippet


def _operator(snippet: Snippet, start: int, kind: str, bounds: Snippet, after: int) -> Snippet:
    """The operator reaches to the end of its term."""
    if upper := re.match(r"\s*\^\s*(?:([({])|\w+)", snippet.text[after:]):
        stop = snippet.closer(after + upper.start(1)) + 1 if upper[1] else after + upper.end()
        limit = snippet[after + upper.start(1) + 1 : stop - 1] if upper[1] else snippet[after:stop].strip()[1:]
        bounds, after = bounds.rewrite(len(bounds.text), len(bounds.text), "..", limit), stop
    end = len(snippet.text)
    for at in snippet.top_level(after):
        before = snippet.text[after:at].rstrip()
        is_sign = snippet.text[at] in "+-" and (not before or before[-1] in "*/^")
        if _TERM_END.match(snippet.text, at) and not is_sign:
            end = at
            break
    body = snippet[after:end]
    clauses = [part for bound in bounds.split() for part in _clause(bound)]
    if kind == "prod" and (later := re.search(r"[^\s/]\s*\b(?:sum|prod)\(", body.text)):
        index = re.search(_NAME, bounds.text)
        reaches = index and re.search(rf"\b{index.group()}\b", body.text[later.end() :])
        if later.end() - 1 in body.top_level() and not reaches:
            fix = "write (Product a) (Sum b) or Product (a Sum b)"
            raise ClaimError("the reach of this product is ambiguous", snippet.place(start), fix)
    return snippet.rewrite(start, end, f" {kind}(", body, *clauses, ") ")


def _clause(bound: Snippet) -> list[Snippet | str]:
    def matched(pattern: str) -> list[Snippet] | None:
        found = re.fullmatch(pattern, bound.text, re.DOTALL)
        return found and [bound[slice(*found.span(group + 1))] for group in range(len(found.groups()))]

    def step(sign: Snippet, direction: str) -> str:
        return "" if "=" in sign.text else f" {direction} 1"

    if parts := matched(rf"({_NAME})\s*(?:=|\sin\s)(.+\.\..+)") or matched(rf"({_NAME})\s+in\s(.+)"):
        return [" for ", parts[0], " in ", parts[1]]
    if parts := matched(rf"({_NAME})\s*(>=?)([^<>]+)"):
        return [" for ", parts[0], " in (", parts[2], ")" + step(parts[1], "+") + "..inf"]
    if parts := matched(rf"([^<>]+)(<=?)\s*({_NAME})\s*(<=?)([^<>]+)"):
        low, high = step(parts[1], "+"), step(parts[3], "-")
        return [" for ", parts[2], " in (", parts[0], f"){low}..(", parts[4], f"){high}"]
    if parts := matched(rf"({_NAME})\s*(?:\||\sdivides\s)(.+)"):
        return [" for ", parts[0], " in 1..", parts[1], " if (", parts[1], ") mod ", parts[0], " = 0"]
    if parts := matched(r"(.+)\s(even|odd)"):
        return [" if (", parts[0], f") mod 2 = {int(parts[1].text == 'odd')}"]
    fix = "write k=0..n, k>=0, 1<=k<=n, d|n or p in permutations(n)"
    raise ClaimError("the range of this sum or product is not given", bound.place(), fix)


def _argument(
    snippet: Snippet, start: int, name: str, inside: Snippet, after: int, names: Names, declaring_function: bool
) -> Snippet:
    """A subscript is part of a declared name, an index, or the first arguments of a function."""
    if names.get(joined := f"{name}_{''.join(inside.text.split())}"):
        return snippet.rewrite(start, after, joined)
    meaning = names.get(name)
    if name == "S" and meaning is None and re.search(r"\bin\s*$", snippet.text[:start]):
        return snippet.rewrite(start, after, "permutations(", inside, ")")
    bracket = re.match(r"\s*\(", snippet.text[after:])
    if not (meaning.callable if meaning else declaring_function):
        if meaning and meaning.role is Role.LETTER:
            fix = f"declare '{name}[i]' under 'letters'"
            raise ClaimError(f"'{name}' is one letter, and takes no subscript", snippet.place(start), fix)
        return snippet.rewrite(start, after, name, "[", inside, "]")
    if bracket:
        close = snippet.closer(after + bracket.end() - 1)
        rest = snippet[after + bracket.end() : close]
        arities = meaning.arities if meaning and meaning.arities else ()
        alone, more = len(inside.split()) in arities, len(rest.split())
        merged = len(inside.split()) + more in arities
        if alone and more == 1 and (merged or re.fullmatch(_NAME, rest.text.strip())):
            fix = f"write {name}({inside.text}, {rest.text.strip()}) or {name}({inside.text}) * ({rest.text.strip()})"
            raise ClaimError(f"the bracket after '{name}' is ambiguous: argument or factor?", snippet.place(start), fix)
        if not alone or more > 1:
            return snippet.rewrite(start, close + 1, name, "(", inside, ", ", rest, ")")
    return snippet.rewrite(start, after, name, "(", inside, ")")
