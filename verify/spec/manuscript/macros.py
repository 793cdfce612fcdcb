"""The author's macros: how they are defined, and their bounded expansion."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from verify.errors import ClaimError
from verify.language.notation import MAX_LENGTH
from verify.language.notation.latex.scanner import argument_span
from verify.language.snippet import Snippet

MAX_EXPANSIONS = 1000
"""For one formula."""
DEFINERS = (
    r"(?:(?:re)?new|provide|DeclareRobust)command|[egx]?def|let|DeclareMathOperator|DeclarePairedDelimiter"
    r"|(?:New|Renew|Provide|Declare)DocumentCommand"
)
_COMMAND = re.compile(r"\\([A-Za-z]+|.)", re.DOTALL)
_NAME = re.compile(r"\*?\s*(?:\{\s*\\([A-Za-z@]+|.)\s*\}|\\([A-Za-z@]+|.))")
_OPTION = re.compile(r"\s*\[((?:[^\[\]{}]|\{[^{}]*\})*)\]")
_AWAITS_ARGUMENT = re.compile(r"\\(?:sqrt|[dtc]?(?:frac|binom)\s*(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|\w)?)\s*$")


@dataclass(frozen=True)
class Macro:
    name: str
    source: str
    """Its definition, in TeX."""
    body: str
    delimiters: tuple[str, ...] = ("",)
    """What must follow the name, and then what ends each argument. An argument with no such text is one group."""
    default: str | None = None
    """The value of the first argument, if that is optional."""
    sized: bool = False
    """Whether a star or a size may follow the name, as it may for a pair of delimiters."""
    final: bool = False
    """Whether the body is a command of TeX's own, which `\\let` saved before the author changed it."""

    @property
    def is_a_name(self) -> bool:
        """Whether it only prints a word, in some font."""
        shown = re.sub(
            r"\\(?:math[a-z]+|text[a-z]*|operatorname|ensuremath|mbox|rm|sf|it|bf|cal)\b|[{}\s]", "", self.body
        )
        return len(self.delimiters) == 1 and shown.isalpha()


Macros = Mapping[str, Macro]


def definition(text: str, start: int, definer: str, known: Macros) -> tuple[Macro | None, int]:
    """The macro that is defined at `start`, if it can be read, and where the text goes on."""
    named = _NAME.match(text, at := start + 1 + len(definer))
    if named is None:
        return None, at
    name, at, default = named[1] or named[2], named.end(), None
    if definer == "let":
        if (other := re.compile(r"\s*=?\s*(\\(?:[A-Za-z@]+|.))").match(text, at)) is None:
            return None, at
        source = text[start : other.end()]
        if (earlier := known.get(other[1][1:])) is None:
            return Macro(name, source, other[1], final=True), other.end()
        return replace(earlier, name=name, source=earlier.source.replace(other[1], "\\" + name, 1)), other.end()
    marks: tuple[str, ...] = ("",)
    if definer.endswith("def") and (parameters := re.compile(r"[^{}]{0,200}").match(text, at)):
        marks, at = tuple(part.strip() for part in re.split("#[1-9]", parameters[0])), parameters.end()
    elif definer.endswith("DocumentCommand") and (span := argument_span(text, at)):
        kinds = re.fullmatch(r"\s*(?:O\{([^{}]*)\})?([m\s]*)", text[span[0] : span[1]])
        if kinds is None:
            return None, span[2]
        default, at = kinds[1], span[2]
        marks = ("",) * (1 + (default is not None) + kinds[2].count("m"))
    elif (count := _OPTION.match(text, at)) and re.fullmatch(r"\s*[0-9]\s*", count[1]):
        marks, at = ("",) * (1 + int(count[1])), count.end()
        if option := _OPTION.match(text, at):
            default, at = option[1], option.end()
    bodies = []
    paired = definer == "DeclarePairedDelimiter"
    for _ in range(1 + paired):
        if (span := argument_span(text, at)) is None:
            return None, at
        bodies.append(text[span[0] : span[1]])
        at = span[2]
    body = f"\\operatorname{{{bodies[0]}}}" if definer == "DeclareMathOperator" else " #1 ".join(bodies)
    if definer.lower().startswith("provide") and name in known:
        return None, at
    return Macro(name, text[start:at], body, ("", "") if paired else marks, default, sized=paired), at


def expanded(latex: Snippet, find: Callable[[str], Macro | None]) -> Snippet:
    """`find` gives the macro for a command. What a macro adds is said to stand where it was used."""
    at = 0
    for _ in range(MAX_EXPANSIONS):
        uses = ((use, find(use[1])) for use in _COMMAND.finditer(latex.text, at))
        use, macro = next(((use, macro) for use, macro in uses if macro), (None, None))
        if use is None or macro is None:
            return latex
        arguments, stop = _arguments(macro, latex, use)
        parts: list[Snippet | str] = []
        for position, part in enumerate(re.split("#([1-9])", macro.body)):
            shown = (
                arguments[int(part) - 1]
                if position % 2 and int(part) <= len(arguments)
                else "#" * (position % 2) + part
            )
            ends_in_command = re.search(r"\\[A-Za-z]+$", shown if isinstance(shown, str) else shown.text)
            parts += [shown, " " * bool(ends_in_command)]
        if sum(len(part if isinstance(part, str) else part.text) for part in parts) + len(latex.text) > MAX_LENGTH:
            break
        # To `\frac` a macro is one argument, however long its body.
        whole = _AWAITS_ARGUMENT.search(latex.text[max(0, use.start() - 200) : use.start()]) and not macro.final
        latex = latex.rewrite(use.start(), stop, *(("{", *parts, "}") if whole else parts))
        at = use.start() + (len(macro.body) if macro.final else 0)
    cause = f"the macros here pass the limit of {MAX_EXPANSIONS} expansions or {MAX_LENGTH} characters"
    raise ClaimError(cause, latex.place(at), "see whether a macro uses itself")


def _arguments(macro: Macro, latex: Snippet, use: re.Match[str]) -> tuple[list[Snippet | str], int]:
    text, at = latex.text, use.end()
    missing = ClaimError(f"an argument of '\\{macro.name}' is missing", latex.place(use.start()))
    arguments: list[Snippet | str] = []
    if macro.sized and (size := re.compile(r"\*|\[\\[bB]igg?\]").match(text, at)):
        at = size.end()
    if macro.default is not None:
        option = _OPTION.match(text, at)
        arguments.append(latex[slice(*option.span(1))] if option else macro.default)
        at = option.end() if option else at
    if opening := macro.delimiters[0]:
        if not text[at:].lstrip().startswith(opening):
            raise missing
        at = text.index(opening, at) + len(opening)
    for delimiter in macro.delimiters[1 + len(arguments) :]:
        span = argument_span(text, at)
        if delimiter:
            start, span = at, None
            while span is None and (step := argument_span(text, at)):
                if text[at:].lstrip().startswith(delimiter):
                    span = start, at, text.index(delimiter, at) + len(delimiter)
                at = step[2]
        if span is None:
            raise missing
        arguments.append(latex[span[0] : span[1]])
        at = span[2]
    return arguments, at
