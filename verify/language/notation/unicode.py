"""Unicode mathematics: signs, raised and lowered characters, roots and Greek letters."""

import re
import unicodedata

from verify.errors import ClaimError
from verify.language.concrete import WHOLE
from verify.language.snippet import Snippet

_NAMED = {
    "-": ("MINUS SIGN", "EN DASH", "HYPHEN", "NON-BREAKING HYPHEN", "FIGURE DASH", "EM DASH"),
    "*": ("MIDDLE DOT", "DOT OPERATOR", "MULTIPLICATION SIGN", "ASTERISK OPERATOR", "BULLET OPERATOR"),
    "/": ("DIVISION SIGN", "DIVISION SLASH", "FRACTION SLASH"),
    "'": ("PRIME", "RIGHT SINGLE QUOTATION MARK"),
    "|": ("DIVIDES",),
    "": ("ZERO WIDTH SPACE", "ZERO WIDTH NO-BREAK SPACE", "WORD JOINER", "SOFT HYPHEN", "FUNCTION APPLICATION"),
    " ": ("INVISIBLE TIMES",),
}
SIGNS = {unicodedata.lookup(name): text for text, names in _NAMED.items() for name in names}
WORDS = {
    # Each character, in the claim language and in LaTeX.
    **dict.fromkeys("→↦⟶", (" -> ", r"\to ")),
    **dict.fromkeys("≤⩽≦", (" <= ", r"\le ")),
    **dict.fromkeys("≥⩾≧", (" >= ", r"\ge ")),
    **dict.fromkeys("⇒⟹", (" implies ", r"\implies ")),
    **dict.fromkeys("⇔⟺", (" iff ", r"\iff ")),
    "≡": ("≡", r"\equiv "),
    "…": ("...", r"\dots "),
    "⋯": ("...", r"\cdots "),
    "≠": (" != ", r"\ne "),
    "∈": (" in ", r"\in "),
    "∉": (" not in ", r"\notin "),
    "∧": (" and ", r"\land "),
    "\N{LOGICAL OR}": (" or ", r"\lor "),
    "¬": (" not ", r"\neg "),
    "∞": (" inf ", r"\infty "),
    "∅": ("{}", r"\emptyset "),
    "⌊": (" floor(", r"\lfloor "),
    "⌋": (")", r"\rfloor "),
    "⌈": (" ceil(", r"\lceil "),
    "⌉": (")", r"\rceil "),
    "∑": (" Sum", r"\sum "),
    "∏": (" Product", r"\prod "),
}
_CODES = [
    chr(code)
    for code in (
        *range(0xAA, 0xBB),
        *range(0x2B0, 0x2E5),
        *range(0x1D2C, 0x1DC0),
        *range(0x2070, 0x209D),
        0x2C7C,
        0x2C7D,
    )
]
RAISED, LOWERED = (
    "".join(c for c in _CODES if unicodedata.decomposition(c).startswith(tag)) for tag in ("<super>", "<sub>")
)
_SPECIAL = re.compile(f"[{RAISED}]+|[{LOWERED}]+|[^\x00-\x7f]")
_PICTURES = ("<super>", "<sub>", "<circle>", "<square>")
"""Other characters of these kinds are not the letters or digits that they show."""


def greek_name(character: str) -> str | None:
    """`alpha` for the Greek letter, so that it is one name however it is typed."""
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)", unicodedata.name(character, ""))
    if found is None:
        return None
    name = found[2].lower().replace("lamda", "lambda")
    return name if found[1] == "SMALL" else name.capitalize()


GREEK = {name for code in range(0x391, 0x3CA) if (name := greek_name(chr(code)))}


def _script(text: str, latex: bool) -> str:
    names = ((greek_name(character), character) for character in _ascii(text))
    return "".join(character if name is None else f"\\{name} " if latex else f" {name} " for name, character in names)


def _ascii(text: str) -> str:
    return "".join(SIGNS.get(character, character) for character in unicodedata.normalize("NFKC", text))


def from_unicode(snippet: Snippet, latex: bool = False) -> Snippet:
    for opener, closer in ("⌊⌋", "⌈⌉"):
        if not latex and snippet.text.count(opener) != snippet.text.count(closer):
            at = max(snippet.text.find(opener), snippet.text.find(closer))
            raise ClaimError(f"'{opener}' and '{closer}' must come in pairs", snippet.place(at))
    for found in reversed(list(_SPECIAL.finditer(snippet.text))):
        text, after = found.group(), snippet.text[found.end() :]
        if text == "√":
            snippet = _root(snippet, found.start(), latex)
            continue
        if text[0] in RAISED:
            new = f"{'@' * (not latex)}^{{{_script(text, latex)}}}"
        elif text[0] in LOWERED:
            new = f"_{{{_script(text, latex)}}}"
        elif unicodedata.decomposition(text).startswith(_PICTURES):
            raise ClaimError(f"{text!r} has no meaning in a formula", snippet.place(found.start()))
        elif text in WORDS:
            new = WORDS[text][latex]
        elif text in "ΣΠ" and after.startswith("_{"):
            new = WORDS["∑" if text == "Σ" else "∏"][latex]
        elif "VULGAR FRACTION" in unicodedata.name(text, ""):
            if snippet.text[: found.start()].rstrip()[-1:].isdigit():
                raise ClaimError("a fraction after a digit is ambiguous", snippet.place(found.start()), "write + or *")
            new = "\\frac{{{}}}{{{}}}".format(*_ascii(text).split("/")) if latex else f"@({_ascii(text)})"
        elif len(new := _ascii(text)) == 1 and (name := greek_name(new)):
            new = f"\\{name} " if latex else f" {WHOLE}{name}" + " " * after[:1].isalpha()
        snippet = snippet.rewrite(*found.span(), new)
    return snippet


def _root(snippet: Snippet, at: int, latex: bool) -> Snippet:
    """A root sign has no bar to show its reach, so it takes a bracket or one lone symbol."""
    name, rest = "\\sqrt " if latex else " sqrt", snippet.text[at + 1 :]
    if rest.lstrip().startswith("("):
        return snippet.rewrite(at, at + 1, name)
    found = re.match(r"\s*([0-9]+|[^\W\d]\b|[`\\][A-Za-z]+\b)(?![\w^(\[!@]|\.[0-9])", rest)
    if found is None:
        raise ClaimError("the reach of this root sign is ambiguous", snippet.place(at), "write √(2x) or √(2) x")
    return snippet.rewrite(at, at + 1 + found.end(), name, "(", snippet[at + 1 : at + 1 + found.end()], ")")
