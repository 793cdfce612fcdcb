"""LaTeX as a list of tokens, without what only affects the layout."""

import re
from dataclasses import dataclass

from verify.language.names import Names
from verify.language.notation.unicode import greek_name
from verify.language.snippet import Snippet

GREEK = {name for code in range(0x391, 0x3CA) if (name := greek_name(chr(code)))}
SYMBOLS = {
    **dict.fromkeys(("le", "leq", "leqslant"), "<="),
    **dict.fromkeys(("ge", "geq", "geqslant"), ">="),
    **dict.fromkeys(("ne", "neq"), "!="),
    **dict.fromkeys(("to", "rightarrow", "longrightarrow", "mapsto"), "->"),
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("implies", "Rightarrow", "Longrightarrow"), "implies"),
    **dict.fromkeys(("iff", "Leftrightarrow", "Longleftrightarrow"), "iff"),
    **dict.fromkeys(("land", "wedge"), "and"),
    **dict.fromkeys(("lor", "vee"), "or"),
    **dict.fromkeys(("neg", "lnot"), "not"),
    **dict.fromkeys(("bmod", "mod"), "mod"),
    **dict.fromkeys(("vert", "lvert", "rvert"), "|"),
    **dict.fromkeys(("dfrac", "tfrac", "cfrac"), "\\frac"),
    **dict.fromkeys(("dbinom", "tbinom"), "\\binom"),
    "lt": "<",
    "gt": ">",
    "in": "in",
    "notin": "not in",
    "mid": "divides",
    "div": "/",
    "prime": "'",
}
KEYWORDS = {"and", "or", "not", "if", "else", "implies", "iff", "for", "in", "mod", "even", "odd"}

_LAYOUT = (
    r"\s+|[&~]|%.*|\\\\\*?(?:\[[^\]]*\])?|\\[,;:!\s]|\\(?:label|tag|begin|end|hspace|vspace)\*?\{[^}]*\}"
    r"|\\(?:left|right|[bB]igg?[lr]?)\s*\."
    r"|\\(?:left|right|[bB]igg?[lrm]?|q?quad|nonumber|notag|(?:display|text)style|(?:no)?limits)(?![A-Za-z])"
)
_UPRIGHT = (
    r"\\(?:math(?:rm|it|sf|bf|cal|frak|scr|bb|op)|operatorname|text(?:rm|it)?|mbox)\s*\{\s*\\?(?P<boxed>(?:\w|\\_)+)\s*\}"
    r"|\{\s*\\(?:rm|it|sf|bf|cal)\s+(?P<styled>(?:\w|\\_)+)\s*\}"
)
_TOKEN = re.compile(
    rf"(?P<layout>{_LAYOUT})|{_UPRIGHT}|\\(?P<command>[A-Za-z]+)|(?P<run>[A-Za-z]+)|[0-9]+(?:\.[0-9]+)?|\\.|!!|[<>]=|->|\.\.|.",
    re.DOTALL,
)


@dataclass(frozen=True)
class Token:
    text: str
    start: int
    stop: int
    is_name: bool = False


def tokens(snippet: Snippet, names: Names) -> list[Token]:
    found: list[Token] = []
    for match in _TOKEN.finditer(snippet.text):
        command = match["command"]
        if match["layout"]:
            continue
        if word := match["boxed"] or match["styled"]:
            found.append(Token(word.replace("\\_", "_"), *match.span(), is_name=word not in KEYWORDS))
        elif command in SYMBOLS:
            found.append(Token(SYMBOLS[command], *match.span()))
        elif command == "infty":
            found.append(Token("inf", *match.span(), is_name=True))
        elif command and (bare := command.removeprefix("var")) in GREEK:
            found.append(Token(bare, *match.span(), is_name=True))
        elif command and command not in ("sum", "prod", "sqrt") and (command == "ln" or names.get(command)):
            found.append(Token("log" if command == "ln" else command, *match.span(), is_name=True))
        elif match["run"]:
            found += _letters(match["run"], match.start(), snippet.text[match.end() :].lstrip(), names)
        else:
            found.append(Token(match.group(), *match.span()))
    return found


def _letters(run: str, start: int, after: str, names: Names) -> list[Token]:
    """Each letter is a name of its own, unless several spell a declared name."""
    found = []
    at = 0
    while at < len(run):
        end = at + 1
        for longer in range(len(run), at + 1, -1):
            meaning = names.get(run[at:longer])
            if meaning and (not meaning.callable or (longer == len(run) and after.startswith(("(", "_", "\\left")))):
                end = longer
                break
        found.append(Token(run[at:end], start + at, start + end, is_name=True))
        at = end
    return found
