"""Subscripts in braces: `Sum_{k=0..n} term` as the OEIS writes it, and `T_{n}(x)` or `x_{i}`. They are only marked
here; what they mean depends on the names in scope."""

import re

from verify.errors import ClaimError
from verify.language.names import Names
from verify.language.snippet import Snippet

OPERATORS = {
    **dict.fromkeys(("Sum", "sum"), "sum"),
    **dict.fromkeys(("Product", "Prod", "product", "prod"), "prod"),
    **dict.fromkeys(("Max", "max"), "max"),
    **dict.fromkeys(("Min", "min"), "min"),
}
_SUBSCRIPT = re.compile(r"([^\W\d]\w*?)?\s*(?<!@)_\{")


def from_subscripts(snippet: Snippet, names: Names) -> Snippet:
    """Works from the right, so that earlier offsets stay valid."""
    for found in reversed(list(_SUBSCRIPT.finditer(snippet.text))):
        name, close = found[1] or "", snippet.closer(found.end() - 1)
        inside = snippet[found.end() : close]
        if name in OPERATORS:
            snippet = _upper_limit(snippet, close + 1)
            conditions = [part for bound in inside.split() for part in (", ", *_condition(bound))][1:]
            snippet = snippet.rewrite(found.start(), close, f" @{OPERATORS[name]}{{", *conditions)
        elif names.get(joined := f"{name}_{''.join(inside.text.split())}"):
            snippet = snippet.rewrite(
                found.start(), close + 1, joined + " " * snippet.text[close + 1 : close + 2].isalnum()
            )
        elif name == "S" and not takes_one(names, "S") and re.search(r"\bin\s*$", snippet.text[: found.start()]):
            snippet = snippet.rewrite(found.start(), close + 1, "permutations(", inside, ")")
        else:
            snippet = snippet.rewrite(found.end() - 2, found.end() - 2, "@")
    return snippet


def takes_one(names: Names, name: str) -> bool:
    meaning = names.get(name)
    return meaning is not None and 1 in (meaning.arities or ())


def _upper_limit(snippet: Snippet, after: int) -> Snippet:
    upper = re.compile(r"\s*\^\s*(?:([({])|(\w+)([-+*/^]?))").match(snippet.text, after)
    if upper is None:
        return snippet
    if upper[1]:
        close = snippet.closer(upper.start(1))
        return snippet.rewrite(after, close + 1, "@^{", snippet[upper.end() : close], "}")
    if upper[3]:
        raise ClaimError("this upper limit is ambiguous", snippet.place(upper.start(2)), "put it in braces: ^{n-1}")
    return snippet.rewrite(after, upper.end(), "@^{", snippet[upper.start(2) : upper.end()], "}")


def _condition(bound: Snippet) -> list[Snippet | str]:
    if parity := re.fullmatch(r"(.+?)(?:\s+is)?\s+(even|odd)", bound.text, re.DOTALL):
        return ["(", bound[: parity.end(1)], f") mod 2 = {int(parity[2] == 'odd')}"]
    if divides := re.search(r"\||(?<=\s)divides(?=\s)", bound.text):
        return [bound.rewrite(*divides.span(), " @divides ")]
    return [bound]
