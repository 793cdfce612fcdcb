"""LaTeX as tokens. What only affects the look is left out, but no gap that could separate two formulas."""

import re
from dataclasses import replace

from verify.errors import ClaimError
from verify.language.concrete import MAX_NESTING
from verify.language.names import Names
from verify.language.notation.latex import commands
from verify.language.notation.latex.spelling import letters, respelled
from verify.language.notation.latex.tokens import (
    BETWEEN,
    COLUMN,
    DOTS,
    RELATIONS,
    ROW,
    WIDE,
    Kind,
    Token,
    Tokens,
    group,
    holds,
    rewritten,
    spelled,
    unbraced,
)
from verify.language.notation.unicode import GREEK
from verify.language.snippet import Snippet

_LEXEME = re.compile(
    r"\\(?:begin|end)\s*\{(?P<environment>[A-Za-z]+)\*?\}|\\\\\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?|"
    r"\\(?:m?kern|[hm]skip)\s*(?P<kern>-?)[0-9.]+\s*[a-z]{2}|\\(?P<command>[A-Za-z]+)"
    r"|(?P<run>[A-Za-z]+)|(?P<number>[0-9]+(?:\.[0-9]+)?)|\\.|!!|[<>:]=|=:|->|\.\.\.?|\S",
    re.DOTALL,
)
_SPELLINGS = {":=": "=", "=:": "=", "...": DOTS}
_SIZES = re.compile(r"left|right|[bB]igg?[lrm]?")
_NEGATED = {"=": "!=", "in": "not in", "\\equiv": "\\not\\equiv", "divides": "\\nmid", "|": "\\nmid"}
_CONDITION = re.compile(r"[<>]|\\(?:[lg]eq?(?:slant)?|neq?|in|mid)(?![A-Za-z])|\$\s*(?:is\s+)?(?:odd|even)\b")
_STYLES = "|".join(sorted(commands.UPRIGHT | commands.TEXT))
_STYLE = re.compile(rf"\\(?:{_STYLES}|(?:no)?limits)(?![A-Za-z])\*?|[{{}}]|\\[,;!]")


def scan(snippet: Snippet, names: Names, head: bool = False) -> list[Token]:
    """In the `head` of a definition, the first run of letters is one name."""
    scanner = _Scanner(snippet, names, head)
    return respelled(rewritten(scanner.between(0, len(snippet.text)), _with_bars_paired), names)


def argument_span(text: str, at: int) -> tuple[int, int, int] | None:
    """Where the argument of a command starts and stops, without its braces, and where the text goes on."""
    found = re.compile(r"\s*(\\[A-Za-z]+|\\.|[^\s}])", re.DOTALL).match(text, at)
    if found is None or found[1] != "{":
        return found and (*found.span(1), found.end())
    depth = 1
    for brace in re.compile(r"\\.|[{}]", re.DOTALL).finditer(text, found.end()):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if depth == 0:
            return found.end(), brace.start(), brace.end()
    return None


class _Scanner:
    def __init__(self, snippet: Snippet, names: Names, head: bool) -> None:
        self.snippet, self.text, self.names, self.head = snippet, snippet.text, names, head
        self.at = self.depth = 0
        self.stop = len(self.text)

    def _fault(self, cause: str, at: int, fix: str = "") -> ClaimError:
        return ClaimError(cause, self.snippet.place(at), fix)

    def between(self, start: int, stop: int) -> list[Token]:
        outer = self.at, self.stop
        self.at, self.stop = start, stop
        found = self._until(None, "")
        self.at, self.stop = outer
        return found

    def _argument(self) -> tuple[int, int]:
        self.at += self.text.startswith("*", self.at)
        span = argument_span(self.text, self.at)
        if span is None or span[2] > self.stop:
            raise self._fault("an argument is missing here, or its '{' is never closed", self.at)
        self.at = span[2]
        return span[0], span[1]

    def _skip(self, pattern: str) -> re.Match[str] | None:
        found = re.compile(pattern, re.DOTALL).match(self.text, self.at, self.stop)
        self.at = found.end() if found else self.at
        return found

    def _until(self, opener: Token | None, closer: str) -> list[Token]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self._fault(f"brackets nest deeper than the limit of {MAX_NESTING}", self.at)
        found: list[Token] = []
        spaces: list[str] = []
        while lexeme := _LEXEME.search(self.text, self.at, self.stop):
            self.at = lexeme.end()
            if lexeme[0] in commands.NARROW or lexeme[0] == "\\!" or lexeme["kern"]:
                spaces.append("\\!" if lexeme["kern"] else lexeme[0])
                continue
            if sum(space not in ("\\,", "\\!") for space in spaces) > 1:
                found.append(Token(WIDE, lexeme.start(), lexeme.start(), Kind.GAP))
            for token in self._tokens(lexeme, found):
                if spaces:
                    token, spaces = replace(token, space="-" if "\\!" in spaces else "+"), []
                if token.kind is Kind.SIGN and token.text == closer:
                    self.depth -= 1
                    return found
                found += _opened(self._grouped(token))
        if opener:
            raise self._fault(f"this '{opener.text}' is never closed", opener.start)
        self.depth -= 1
        return found

    def _grouped(self, token: Token) -> Token:
        if token.kind is not Kind.SIGN:
            return token
        if token.text in commands.BRACKETS.values() or token.text.startswith("\\end{"):
            raise self._fault(f"'{token.text}' closes no bracket", token.start)
        environment = token.text.startswith("\\begin{")
        if not environment and token.text not in commands.BRACKETS:
            return token
        closer = token.text.replace("begin", "end", 1) if environment else commands.BRACKETS[token.text]
        inside = self._until(token, closer)
        return replace(group(token.text[7:-1] if environment else token.text, inside, token), stop=self.at)

    def _tokens(self, lexeme: re.Match[str], before: list[Token]) -> list[Token]:
        text, span = lexeme[0], lexeme.span()
        if name := lexeme["environment"]:
            opens = text.startswith("\\begin")
            if opens and text.endswith("cases*}") and (rows := self._skip(r"(.*?)\\end\{d?cases\*\}")):
                return [replace(group("cases", self._worded(*rows.span(1)), Token("", *span)), stop=self.at)]
            if opens and name in commands.WITH_COLUMNS | {"aligned", "gathered"}:
                self._skip(r"\[[tcb]\]")
                if name in commands.WITH_COLUMNS:
                    self._argument()
            return [] if name in commands.DISPLAYS else [Token(f"\\{'begin' if opens else 'end'}{{{name}}}", *span)]
        if lexeme["command"]:
            return self._command(lexeme["command"], lexeme.start(), before)
        if lexeme["run"]:
            whole, self.head = self.head, False
            return (
                [Token(text, *span, Kind.NAME)] if whole else letters(text, span[0], self.text[span[1] :], self.names)
            )
        if lexeme["kern"] is not None:
            return [Token(WIDE, *span, Kind.GAP)]
        if lexeme["number"]:
            return [Token(text, *span, Kind.NUMBER)]
        if text == COLUMN or text.startswith(ROW):
            return [Token(text[:2], *span, Kind.GAP)]
        return [Token(_SPELLINGS.get(text, text), *span)]

    def _worded(self, start: int, stop: int) -> list[Token]:
        """The rows of `cases*`, whose conditions are text."""
        found: list[Token] = []
        for row in _WORDED_ROW.finditer(self.text, start, stop):
            if row[1] is None:
                raise self._fault("this case has no condition", row.start())
            gaps = [Token(gap, row.end(1), row.start(2), Kind.GAP) for gap in (COLUMN, ROW)]
            found += [*self.between(*row.span(1)), gaps[0], *self._prose(*row.span(2)), gaps[1]]
        return found

    def _command(self, command: str, start: int, before: list[Token]) -> list[Token]:
        here = Token("\\" + command, start, self.at)
        if command in commands.SILENT:
            return []
        if command in commands.GAPS:
            return [Token(commands.GAPS[command], start, self.at, Kind.GAP)]
        if command in commands.HIDDEN | commands.BLANKS:
            span = self._argument()
            if command == "tag" and _CONDITION.search(self.text, *span):
                # It is printed in brackets after the formula, as a condition is.
                return [Token(WIDE, start, start, Kind.GAP), group("(", unbraced(self._prose(*span)), here)]
            return [Token(WIDE, start, self.at, Kind.GAP)] if command in commands.BLANKS else []
        if command in ("eqno", "leqno"):
            self._skip(r"\s*(\([^()=<>]*\)|\{[^{}=<>]*\})")
            return []
        if _SIZES.fullmatch(command):
            return self._sized(command, here)
        if command == "not" and (negated := self._skip(r"\s*(?:\\([A-Za-z]+)|([=|]))")):
            sign = negated[2] or commands.SIGNS.get(negated[1], "\\" + negated[1])
            return [Token(_NEGATED.get(sign, "\\not" + sign), start, self.at)]
        if command in commands.SIGNS:
            return [replace(here, text=commands.SIGNS[command])]
        if command in commands.UPRIGHT | commands.TEXT or command in commands.FONTS:
            return self._styled(command, here)
        if command in commands.ACCENTS and not (
            command.endswith("line") and self.text[:start].rstrip("{ ").endswith("^")
        ):
            return self._marked(self._argument(), commands.ACCENTS[command], here)
        if shown := self._shown(command, here):
            return shown
        plain = command.removeprefix("var")
        name = commands.SYNONYMS.get(command) or (plain if plain in GREEK else command)
        is_name = command in commands.SYNONYMS or name in GREEK or self.names.get(name) or self.head
        if not is_name or command in ("sum", "prod", "sqrt", "int", "frac", "binom"):
            return [here]
        self.head = False
        return [replace(here, text=name, kind=Kind.NAME, marks=("var",) if name == plain != command else ())]

    def _shown(self, command: str, here: Token) -> list[Token]:
        """The part that counts, for a command that annotates or arranges its arguments."""
        if command in ("overset", "underset", "stackrel"):
            note, inside = self._argument(), self.between(*self._argument())
            if not holds(unbraced(inside)[:1], RELATIONS) or re.search("[=<>]|mod|equiv", self.text[slice(*note)]):
                raise self._fault(f"'\\{command}' is read only as a remark on a sign such as '='", here.start)
            return list(unbraced(inside))
        if command == "genfrac":
            left, _, rule, _ = (self.text[slice(*self._argument())].strip() for _ in range(4))
            top, bottom = (group("{", self.between(*self._argument()), here) for _ in range(2))
            stack = [
                top,
                replace(here, text="\\atop" if re.fullmatch(r"0+\.?0*\s*[a-z]{2}|\\z@", rule) else "\\over"),
                bottom,
            ]
            opener = {"": "{", ".": "{", "<": "\\langle"}.get(left) or commands.SIGNS.get(left[1:], left)
            return [replace(group(opener, stack, here), stop=self.at)]
        if command == "substack":
            return [group("subarray", self.between(*self._argument()), here)]
        if command not in {*commands.TRANSPARENT, "textcolor", "underbrace", "overbrace"}:
            return []
        if command == "textcolor":
            self._argument()
        inside = self.between(*self._argument())
        if command.endswith("brace") and self._skip(r"\s*[_^]"):
            note = self._argument()
            if DOTS in spelled(inside) or re.search("times|copies|terms|factors", self.text[slice(*note)]):
                raise self._fault("a brace does not say what the general term is", here.start, "use \\sum or \\prod")
        return inside if len(inside) == 1 or holds(inside, RELATIONS) else [group("{", inside, here)]

    def _sized(self, command: str, here: Token) -> list[Token]:
        """`\\left` and its kin. They tell which bar opens, and mark `\\left. f \\right|` and a brace before cases."""
        if command == "left" and (cases := self._skip(_CASES)):
            return [replace(group("cases", self.between(*cases.span("rows")), here), stop=self.at)]
        if self._skip(r"\s*\."):
            if command == "left" and (close := self._matching_right()) and close[2]:
                inside, self.at = self.between(self.at, close.start()), close.end()
                return [group("\\left.", inside, here), Token("|", *close.span())]
            return []
        if command in ("left", "right") and (bracket := self._skip(r"\s*(?:([<>])|(?:\||\\vert\b)(?!\s*_))")):
            return [replace(here, text=f"\\{command[0]}{'angle' if bracket[1] else 'vert'}", stop=self.at)]
        return []

    def _matching_right(self) -> re.Match[str] | None:
        depth = 1
        for found in re.compile(r"\\(left|right)(?![A-Za-z])\s*(\||\\r?vert(?![A-Za-z]))?").finditer(
            self.text, self.at, self.stop
        ):
            depth += 1 if found[1] == "left" else -1
            if depth == 0:
                return found
        return None

    def _styled(self, command: str, here: Token) -> list[Token]:
        if command in commands.SWITCHES:
            word = self._skip(r"\s*(?:(?:\w|\\_)+|\\[A-Za-z]+)?")
            span = word.span() if word else (self.at, self.at)
        else:
            span = self._argument()
        word_text = _STYLE.sub("", self.text[slice(*span)]).strip().replace("\\_", "_")
        phrase = any(re.fullmatch(pattern, word_text) for pattern in (*commands.PHRASES, commands.REMARK))
        if word_text == "card" and not self.names.get(word_text):
            return [replace(here, text="\\#")]
        is_word = re.fullmatch(r"[^\W\d]\w*", word_text) and not re.search(r"(?<!\\)_", self.text[slice(*span)])
        if not phrase and (self.names.get(word_text) or (is_word and not re.fullmatch("d[a-z]", word_text))):
            self.head = False
            marks = (commands.FONTS[command],) if command in commands.FONTS and len(word_text) == 1 else ()
            return [Token(word_text, here.start, self.at, Kind.NAME, marks=marks)]
        if phrase or (command in commands.TEXT and not re.fullmatch(r"\\[A-Za-z]+", word_text)):
            return self._prose(*span)
        return self._marked(span, commands.FONTS[command], here) if command in commands.FONTS else self.between(*span)

    def _marked(self, span: tuple[int, int], mark: str, here: Token) -> list[Token]:
        first, *rest = unbraced(self.between(*span)) or [here]
        if first.text == "1" and mark in ("bb", "bold") and not rest:
            return [Token("\\indicator", here.start, self.at)]
        if not first.is_name() or (rest and not (rest[0].among({"_"}) and len(rest) == 2)):
            fix = "put it on one name; for a factorial power write x^{\\underline{k}} or x^{\\overline{k}}"
            raise self._fault(f"'{here.text}' cannot stand over this", here.start, fix)
        return [
            replace(first, start=here.start, stop=first.stop if rest else self.at, marks=(*first.marks, mark)),
            *rest,
        ]

    def _prose(self, start: int, stop: int) -> list[Token]:
        """The words of `\\text`, with any formulas among them."""
        if re.match(commands.REMARK, self.text[start:stop], re.IGNORECASE):
            return [Token("\\remark", start, stop)]
        phrases = "|".join(f"({pattern.replace(' ', chr(92) + 's+')})(?![A-Za-z])" for pattern in commands.PHRASES)
        word = re.compile(
            rf"\$(.*?)\$|\\\((.*?)\\\)|{phrases}|[,;.()]|\w+|\\[A-Za-z]+|[^\s~\\{{}}]", re.DOTALL | re.IGNORECASE
        )
        found: list[Token] = []
        for part in word.finditer(self.text, start, stop):
            if part.lastindex in (1, 2):
                found += self.between(*part.span(part.lastindex))
            elif part.lastindex:
                found.append(Token(list(commands.PHRASES.values())[part.lastindex - 3], *part.span()))
            elif part[0] in ("(", ")"):
                found.append(Token(part[0], *part.span()))
            elif re.fullmatch("[A-Za-z]{2,}", part[0]):
                fix = "a formula may hold only such words as 'for', 'if', 'otherwise', 'even' and 'odd'"
                raise self._fault(f"the word '{part[0]}' is not understood", part.start(), fix)
            elif part[0][1:] not in commands.UPRIGHT | commands.TEXT:
                found += self.between(*part.span())
        if len(found) > 1 and found[0].text == "(" and found[-1].text == ")":
            return [group("(", found[1:-1], found[0])]
        return found


_WORDED_ROW = re.compile(r"([^&]*)&(.*?)(?:\\\\(?:\[[^\]]*\])?|$)|\S", re.DOTALL)
_CASES = (
    r"\s*(?:\\\{|\\lbrace)(?:\s|\\[!,;])*\\begin\{(array|aligned|matrix)\}(?:\[[tcb]\])?(?:\s*\{(?:[lcr\s]|@\{[^{}]*\})*\})?"
    r"(?P<rows>(?:(?!\\end\{\1\}).)*)\\end\{\1\}[\s,.]*\\right\s*\."
)


def _opened(token: Token) -> Tokens:
    """Braces around a sign alone, as in `{\\textstyle\\sum_k}` or `{=}`, only change how it is set."""
    inside = token.inside if token.among({"{"}) else ()
    scripts_only = len(inside) % 2 and all(part.among({"_", "^"}) for part in inside[1::2])
    if scripts_only and inside[0].among({"\\sum", "\\prod", "\\int", *(RELATIONS if len(inside) == 1 else ())}):
        return inside
    return [token]


def _with_bars_paired(tokens: Tokens) -> list[Token]:
    """A bar opens or closes an absolute value, starts a substitution `|_{x=1}`, or else means 'divides'."""
    found: list[Token] = []
    opened: list[int] = []
    for at, token in enumerate(tokens):
        if not token.among({"|"}):
            found.append(token)
            continue
        follows = bool(found) and not found[-1].among(BETWEEN | {"|"}) and found[-1].kind is not Kind.GAP
        later = next((other for other in tokens[at + 1 :] if other.among({"|", ",", ROW, *RELATIONS})), None)
        if follows and opened:
            start = opened.pop()
            found[start:] = [replace(group("\\lvert", found[start + 1 :], found[start]), stop=token.stop)]
        elif holds(tokens[at + 1 : at + 2], {"_"}):
            found.append(replace(token, text="\\at"))
        elif follows and not (later and later.text == "|"):
            found.append(replace(token, text="divides"))
        else:
            opened.append(len(found))
            found.append(token)
    return found
