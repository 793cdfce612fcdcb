"""Where a symbol first occurs, and what it may be. A hint quotes nothing of the paper, since reports copy it."""

import re
from difflib import get_close_matches

from verify.importing.formulas import Draft
from verify.language.notation.latex.terms import PLAIN, RANGE
from verify.library.catalogue import catalogue
from verify.spec.manuscript.paper import Paper

_TOPICS = ("families", "statistics", "named numbers")
_CUSTOMARY = {
    "A": ["eulerian"],
    "B": ["bell", "bernoulli"],
    "C": ["catalan"],
    "E": ["zigzag", "euler"],
    "F": ["fibonacci"],
    "H": ["harmonic"],
    "L": ["lah"],
    "S": ["stirling2"],
    "c": ["stirling1"],
    "cyc": ["cycles"],
    "maj": ["major_index"],
    "pk": ["peaks"],
}
"""What papers mostly mean by these names."""


def hint(name: str, draft: Draft, paper: Paper) -> str:
    first, base = f"first at {draft.place}", name.removesuffix(PLAIN)
    if name.endswith(RANGE):
        return f"{first}; what the sum over {name.removesuffix(RANGE)} runs over"
    if not draft.needs[name]:
        return f"{first}; give such a claim its 'grammar'"
    formula = rf"\$(?:\\\w+\{{|\\)?{re.escape(base)}(?![A-Za-z])[^$]*\$"
    start = rf"(?:[Ll]et|[Ww]rite|by|[Hh]ere|where) {formula}|{formula} (?=is|be|the|denote|count|stand)"
    introduced = re.compile(rf"(?:{start}).*?(?=\. |, and \$|$)")
    about = [found[0] for x in paper.displays for text in (x.before, x.after) for found in introduced.finditer(text)]
    likely = _likely(base, " ".join(about[:2]))
    return first + f"; {base} with no subscript" * (base != name) + f"; see {', '.join(likely)}" * bool(likely)


def _likely(name: str, words: str) -> list[str]:
    """The library's entries that the name abbreviates, or that the words about it mention."""
    usages = {x.usage.partition("(")[0]: x.usage.partition(")")[0] + ")" for x in catalogue() if x.topic in _TOPICS}
    words = words.lower().replace("second kind", "stirling2").replace("first kind", "stirling1")
    abbreviated = sorted((x for x in usages if len(name) > 2 and x.startswith(name.lower())), key=len)
    mentioned = [x for x in usages if re.search(rf"\b{x.replace('_', '.').removesuffix('s')}s?\b", words)]
    mentioned += ["rising", "falling"] * (name == "pochhammer")
    found = (abbreviated or get_close_matches(name, usages, 1, 0.8)) + sorted(mentioned, key=len, reverse=True)
    found = _CUSTOMARY.get(name, []) * (len(name) > 1 or not found) + found
    return [usages[x] for x in dict.fromkeys(found) if x in usages][:3]
