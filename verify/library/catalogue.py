"""Everything that the library offers, for `verify list` and the manual."""

from dataclasses import dataclass

from verify.library import PRIMITIVES
from verify.library.definitions import ENTRIES

_TOPICS = (
    "families",
    "statistics",
    "words and sets",
    "permutations",
    "trees",
    "the bijection",
    "numbers",
    "named numbers",
    "series",
)


@dataclass(frozen=True)
class Listed:
    topic: str
    usage: str
    summary: str
    definition: str = ""
    source: str = ""
    """The definition with its head, as the library's file has it."""


_FORMS = (
    Listed("series", "D(w), D^n(w)", "The derivation of the file's grammar. A grammar named G gives `D_G`."),
    Listed("series", "Gen(w, t)", "The sum of D^n(w) t^n / n!. A grammar named G gives `Gen_G`."),
    Listed("series", "(x d/dx)^n (f)", "A power of an operator: differentiate, then multiply, n times."),
    Listed("series", "subs(f, x = a, y = b)", "Replaces letters, all at once."),
    Listed(
        "comprehensions", "sum(e for k in R if c), prod(...)", "`for` may repeat. Up to `inf`, a formal power series."
    ),
    Listed("comprehensions", "count(k in R if c)", "How many elements meet the condition."),
    Listed("comprehensions", "all(e for k in R if c), any(...)", "Each stops at the first element that settles it."),
    Listed(
        "comprehensions",
        "min(e for k in R), max(...), word(...), {...}",
        "The extreme, the word or the set of the values.",
    ),
    Listed(
        "comprehensions", "det(e for i in R for j in S)", "The determinant, with i for the row and j for the column."
    ),
    Listed(
        "comprehensions",
        "cfrac(a / b for k in R)",
        "The continued fraction a1 / (b1 + a2 / (b2 + ...)). It may run to `inf`.",
    ),
)


def catalogue() -> list[Listed]:
    entries = [Listed(entry.topic, entry.usage, entry.summary) for entry in PRIMITIVES.values()]
    entries += [Listed(entry.topic, entry.head, entry.summary, entry.formula, entry.text) for entry in ENTRIES]
    return sorted(
        [*entries, *_FORMS],
        key=lambda entry: (_TOPICS.index(entry.topic) if entry.topic in _TOPICS else len(_TOPICS), entry.topic),
    )
