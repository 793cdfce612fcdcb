"""The spellings of SymPy and Python. They are read as text, never run, and a name that the file declares wins."""

import re

from verify.errors import ClaimError
from verify.language.names import Names
from verify.language.snippet import Snippet

ALIASES = {
    **dict.fromkeys(("oo", "infinity", "Infinity"), "inf"),
    **dict.fromkeys(("rf", "RisingFactorial"), "rising"),
    **dict.fromkeys(("ff", "FallingFactorial"), "falling"),
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "ceiling": "ceil",
    "ln": "log",
    "asin": "arcsin",
    "atan": "arctan",
    "factorial2": "double_factorial",
    "Derivative": "diff",
}
INFIX = {"Eq": "=", "Ne": "!=", "Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">=", "Rational": "/", "Mod": "mod"}
OPERATORS = {"Sum": "sum", "summation": "sum", "Product": "prod", "product": "prod"}


def from_sympy(snippet: Snippet, names: Names) -> Snippet:
    for found in reversed(list(re.finditer(r"(?<![^\W\d])[^\W\d]\w*|%", snippet.text))):
        name = found.group()
        bracket = re.match(r"\s*\(", snippet.text[found.end() :])
        if name == "%":
            snippet = snippet.rewrite(*found.span(), " mod ")
        elif names.get(name) or (len(name) == 2 and next(names.splits(name), None)):
            continue
        elif name in ALIASES and bool(bracket) == (ALIASES[name] != "inf"):
            snippet = snippet.rewrite(*found.span(), ALIASES[name])
        elif bracket and name in INFIX | OPERATORS:
            opener = found.end() + bracket.end() - 1
            close = snippet.closer(opener)
            parts = _call(name, snippet[opener + 1 : close].split())
            if parts is None:
                usage = f"{name}(a, b)" if name in INFIX else f"{name}(term, (k, 0, n))"
                raise ClaimError(f"wrong arguments for '{name}'", snippet.place(found.start()), f"write {usage}")
            snippet = snippet.rewrite(found.start(), close + 1, *parts)
    return snippet


def _call(name: str, arguments: list[Snippet]) -> list[Snippet | str] | None:
    if name in INFIX:
        return ["((", arguments[0], f") {INFIX[name]} (", arguments[1], "))"] if len(arguments) == 2 else None
    parts: list[Snippet | str] = [OPERATORS[name] + "(", arguments[0]]
    # SymPy lists the innermost index first.
    for limits in reversed(arguments[1:]):
        triple = limits[1:-1].split()
        if not limits.text.startswith("(") or len(triple) != 3:
            return None
        parts += [" for ", triple[0], " in ", triple[1], "..", triple[2]]
    return [*parts, ")"]
