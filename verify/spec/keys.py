"""The keys of a claim file, and the JSON Schema that describes them to editors."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import Any

from verify.errors import ClaimError
from verify.spec import document
from verify.spec.claim import FORMAT
from verify.spec.limits import DEPTHS, LEAST

EXPECTATIONS = ("holds", "proved", "refuted")
FINDINGS = ("error", "convention")
LABELLED = ("entries", "gaps", "vertices")
SHARED = (
    "grammar",
    "grammars",
    "letters",
    "define",
    "support",
    "data",
    "include",
    "manuscript",
    "undefined",
    "format",
    "title",
    "source",
    "note",
)

_TEXT: dict[str, Any] = {"type": ["string", "number", "boolean"]}
_FORMULA = {"type": ["string", "number", "object"]}
_SEVERAL = {"anyOf": [_TEXT, {"type": "array", "items": _TEXT}]}
_TABLE = {"type": "object", "additionalProperties": _FORMULA}
_RULES = {"anyOf": [_SEVERAL, _TABLE]}
_DEFINITIONS = {"anyOf": [_TABLE, _TEXT, {"type": "array", "items": {"anyOf": [_TABLE, _TEXT]}}]}
_DATA = {"type": "object", "additionalProperties": {"type": ["array", "object", "string", "number"]}}
_LIMITS = {"depth": {"enum": list(DEPTHS)}} | {name: {"type": "integer", "minimum": n} for name, n in LEAST.items()}

KEYS: dict[str, tuple[str, dict[str, Any]]] = {
    "claim": ("A statement, or a list of statements that must all hold.", _SEVERAL),
    "title": ("What the claim says, in words.", _TEXT),
    "source": ("Where it is printed.", _TEXT),
    "note": ("Anything else that a reader should know.", _TEXT),
    "position": ("Its place in the paper, such as 2.15; reports sort by it.", _TEXT),
    "grammar": ("Rules such as x -> x y, for D and Gen.", _RULES),
    "grammars": ("More grammars by name: G gives D_G and Gen_G.", {"type": "object", "additionalProperties": _RULES}),
    "letters": ("Formal variables with no rule. x[i] declares a family.", _SEVERAL),
    "define": ("Names and functions, each with its expression, or pasted equations.", _DEFINITIONS),
    "support": ("For a function, the condition outside which it is 0.", _TABLE),
    "data": ("Published values: a list, rows, or a b-file.", _DATA),
    "for": ("The variables of the claim, such as n >= 1 or p in permutations(n).", _SEVERAL),
    "series": ("The letter in which both sides are power series.", _TEXT),
    "expect": ("The verdict that counts as a pass.", {"enum": list(EXPECTATIONS)}),
    "finding": ("For a refuted claim: an error, or an unstated convention.", {"enum": list(FINDINGS)}),
    "corrects": ("The refuted claim that this one repairs.", _TEXT),
    "from": ("The claims that this one follows from.", _SEVERAL),
    "include": ("Files, named with a leading _, whose declarations are shared.", _SEVERAL),
    "manuscript": ("A TeX file, whose macros hold in pasted formulas and whose displays \\ref names.", _TEXT),
    "imported": ("The place in the manuscript from which 'verify import' wrote this file.", _TEXT),
    "needs": ("Symbols without whose definitions the verdict is inconclusive.", _SEVERAL),
    "undefined": ("For people: the symbols that are still to be defined, each with a hint.", _TABLE),
    "guessed": (
        "The variables whose range, or the reading that, the paper does not give. Neither yields an erratum.",
        {"type": "object", "properties": {"range": _SEVERAL, "reading": _TEXT}, "additionalProperties": False},
    ),
    "labels": ("The function that labels objects in a report's pictures.", {"propertyNames": {"enum": list(LABELLED)}}),
    "limits": (
        "Limits for this claim alone.",
        {"type": "object", "properties": _LIMITS, "additionalProperties": False},
    ),
    "format": ("The version of the file format.", {"const": FORMAT}),
}


def schema() -> dict[str, Any]:
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A claim file for verify",
        "type": "object",
        "properties": {key: {"description": meaning, **shape} for key, (meaning, shape) in KEYS.items()},
        "additionalProperties": False,
    }


def suggestion(word: str, choices: Iterable[str]) -> str:
    close = get_close_matches(word, choices := list(choices), 1)
    return f"did you mean '{close[0]}'?" if close else "choose from " + ", ".join(choices)


def keyed(item: document.Item, known: Collection[str], example: str) -> dict[str, document.Item]:
    """A table's values by key, in any case of letters. A key with no value counts as absent."""
    found: dict[str, document.Item] = {}
    for key, value in document.pairs(item, example):
        name = document.text(key).lower().replace("-", "_")
        if name not in known:
            raise ClaimError(f"'{document.text(key)}' is not a key here", key.place, suggestion(name, known))
        if name in found:
            raise ClaimError(f"the key '{name}' is given twice", key.place, "keep one, and give it a list if need be")
        found[name] = value
    return {name: value for name, value in found.items() if not document.is_empty(value)}


def choice(item: document.Item, choices: Collection[str]) -> str:
    word = document.text(item).lower()
    if word not in choices:
        raise ClaimError(f"'{word}' is not allowed here", item.place, suggestion(word, choices))
    return word


def whole_number(item: document.Item, least: int) -> int:
    word = document.text(item).replace("_", "")
    if not (word.isascii() and word.removeprefix("-").isdigit() and len(word) < 19 and int(word) >= least):
        raise ClaimError(f"a whole number from {least} up must stand here", item.place)
    return int(word)
