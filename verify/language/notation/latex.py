"""LaTeX to the claim language, by recursive descent. Subscripts are left in braces for the next pass."""

import re
from dataclasses import dataclass, replace

from verify.errors import ClaimError
from verify.language.concrete import MAX_NESTING
from verify.language.names import Names, Role
from verify.language.notation.latex_tokens import KEYWORDS, Token, tokens
from verify.language.snippet import Snippet

Part = tuple[str, int]
"""Text, and the offset in the LaTeX that it came from."""

BRACKETS = {
    "(": (")", "("),
    "[": ("]", "("),
    "{": ("}", "("),
    "\\{": ("\\}", "{"),
    "\\lfloor": ("\\rfloor", "floor("),
    "\\lceil": ("\\rceil", "ceil("),
    "|": ("|", "abs("),
}
STACKED = {"\\choose": "binomial", "\\brace": "stirling2", "\\brack": "stirling1", "\\over": "/"}
BETWEEN = {"+", "-", "*", "/", "=", "<", ">", "<=", ">=", "!=", "->", ",", ";", "..", "not in", "divides", *KEYWORDS}
BARE_FUNCTIONS = {"sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "exp", "log", "arcsin", "arctan"}
CLOSERS = {closer for closer, _ in BRACKETS.values()}


@dataclass(frozen=True)
class Item:
    """A factor, or a sign that stands between factors."""

    parts: tuple[Part, ...]

    @property
    def text(self) -> str:
        return "".join(text for text, _ in self.parts)


def _made(at: int, *pieces: "str | Item") -> Item:
    return Item(tuple(part for piece in pieces for part in (((piece, at),) if isinstance(piece, str) else piece.parts)))


def from_latex(snippet: Snippet, names: Names) -> Snippet:
    if named := re.match(r"\s*\w+\s*(\\colon|:)", snippet.text):
        snippet = snippet[named.end() :]
    found = tokens(snippet := _without_cases(snippet), names)
    while found and found[-1].text in (".", ",", ";"):
        found.pop()
    parts = _Reader(snippet, names, found).sequence(None).parts
    positions = [snippet.positions[at] for text, at in parts for _ in text]
    return replace(snippet, text="".join(text for text, _ in parts), positions=[*positions, snippet.positions[-1]])


def _without_cases(snippet: Snippet) -> Snippet:
    """Each line `a & \\text{if } c` of a `cases` environment becomes `a if c else`."""
    for found in reversed(list(re.finditer(r"\\begin\{cases\}(.*?)\\end\{cases\}", snippet.text, re.DOTALL))):
        parts: list[Snippet | str] = []
        for line in re.finditer(
            r"(?s)(.*?),?\s*&\s*(?:\\\w+\{\s*(if|for|when|otherwise|else)\W*?\})?(.*?)[\s,.;]*(?:\\\\(?:\[.*?\])?|$)",
            found[1],
        ):
            value, condition = (snippet[found.start(1) + line.start(n) : found.start(1) + line.end(n)] for n in (1, 3))
            if line[2] in ("otherwise", "else"):
                parts.append(value)
                break
            parts += [value, r" \text{if} ", condition, r" \text{else} "]
        else:
            parts.append(r"\text{undefined}()")
        snippet = snippet.rewrite(*found.span(), "(", *parts, ")")
    return snippet


class _Reader:
    def __init__(self, snippet: Snippet, names: Names, found: list[Token]) -> None:
        self.snippet = snippet
        self.names = names
        self.pending = found[::-1]
        self.depth = 0

    def _fault(self, cause: str, at: int, fix: str = "") -> ClaimError:
        return ClaimError(cause, self.snippet.place(at), fix)

    def _next(self, ahead: int = 1) -> str:
        return self.pending[-ahead].text if len(self.pending) >= ahead else ""

    def _pop(self) -> Token:
        if not self.pending:
            raise self._fault("the formula ends too soon", len(self.snippet.text))
        return self.pending.pop()

    def sequence(self, opener: Token | None) -> Item:
        """Everything up to the bracket that closes `opener`."""
        closer = BRACKETS[opener.text][0] if opener else ""
        items: list[Item] = []
        while self._next() != closer or (closer == "|" and self._at_bar()):
            if opener and not self.pending:
                raise self._fault(f"this '{opener.text}' is never closed", opener.start)
            token = self.pending[-1]
            if token.text in STACKED:
                self.pending.pop()
                return self._stacked(STACKED[token.text], self._joined(items), self.sequence(opener), token.start)
            if token.text in BETWEEN and not token.is_name:
                items.append(_made(self._pop().start, token.text))
            elif self._at_bar() and items:
                items[-1] = self._evaluated(items)
            elif token.text == "|" and items and items[-1].text not in BETWEEN and not self._bar_closes():
                items.append(_made(self._pop().start, "divides"))
            else:
                items.append(self._factor())
        if opener:
            self._pop()
        return self._joined(items)

    def _at_bar(self) -> bool:
        return self._next() == "|" and self._next(2) == "_"

    def _bar_closes(self) -> bool:
        return any(token.text == "|" for token in self.pending[:-1])

    @staticmethod
    def _joined(items: list[Item]) -> Item:
        return Item(tuple(part for item in items for part in (*item.parts, (" ", item.parts[-1][1]))))

    @staticmethod
    def _stacked(name: str, top: Item, bottom: Item, at: int) -> Item:
        return (
            _made(at, "((", top, ") / (", bottom, "))") if name == "/" else _made(at, name, "(", top, ", ", bottom, ")")
        )

    def _evaluated(self, items: list[Item]) -> Item:
        """`f|_{y=1}` acts on the factor before it. Nothing earlier on that side may hold the letter."""
        at = self._pop().start
        self._pop()
        values = self._argument()
        for name in re.findall(r"(\w+)\s*=", values.text):
            for item in reversed(items[:-1]):
                if item.text in BETWEEN - set("+-*/"):
                    break
                if not item.text.startswith("subs(") and re.search(rf"\b{name}\b", item.text):
                    fix = f"write (f g)|_{{{name}=a}} or f (g|_{{{name}=a}})"
                    raise self._fault("the reach of this substitution is ambiguous", at, fix)
        return _made(at, "subs(", items[-1], ", ", values, ")")

    def _argument(self, script: bool = False) -> Item:
        """What a command or a script takes: a group in braces, or else one token."""
        token = self._pop()
        if token.text == "{":
            return self._nested(token)
        if token.text[0].isdigit() and len(token.text) > 1:
            if script:
                fix = f"write {{{token.text}}} or {{{token.text[0]}}} {token.text[1:]}"
                raise self._fault(f"'{token.text}' without braces is ambiguous", token.start, fix)
            self.pending.append(Token(token.text[1:], token.start + 1, token.stop))
            return _made(token.start, token.text[0])
        if token.is_name:
            return _made(token.start, token.text)
        self.pending.append(token)
        return self._atom()

    def _nested(self, opener: Token) -> Item:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self._fault(f"brackets nest deeper than the limit of {MAX_NESTING}", opener.start)
        inside = self.sequence(opener)
        self.depth -= 1
        return inside

    def _scripts(self) -> tuple[Item | None, Item | None, int]:
        """A subscript, a superscript and a number of primes, in any order."""
        scripts: dict[str, Item] = {}
        primes = 0
        while self._next() in ("_", "^", "'"):
            token = self._pop()
            if token.text in scripts:
                raise self._fault(f"a second '{token.text}' is ambiguous", token.start, "write {a^b}^c or a^{b^c}")
            if token.text == "'":
                primes += 1
            else:
                scripts[token.text] = self._argument(script=True)
        return scripts.get("_"), scripts.get("^"), primes

    def _factor(self) -> Item:
        token = self.pending[-1]
        at = token.start
        if token.text in ("\\sum", "\\prod"):
            self._pop()
            lower, upper, _ = self._scripts()
            bounds = [lower or "", *(("..", upper) if upper else ())]
            return _made(at, "Sum_{" if token.text == "\\sum" else "Product_{", *bounds, "}")
        item = self._named(self._pop()) if token.is_name else self._atom()
        while self._next() in ("!", "!!", "^", "_", "'"):
            if self._next() in ("!", "!!"):
                item = _made(at, "(", item, ")", self._pop().text, " ")
                continue
            lower, upper, primes = self._scripts()
            item = self._derivative(_made(at, item, "[", lower, "]") if lower else item, primes, at)
            item = _made(at, item, "^(", upper, ")") if upper else item
        return item

    def _named(self, token: Token) -> Item:
        name, at, meaning = token.text, token.start, self.names.get(token.text)
        lower, upper, primes = self._scripts()
        item = _made(at, name, "_{", lower, "}") if lower else _made(at, name)
        if name == "e" and meaning is None and upper and not lower:
            return _made(at, "exp(", upper, ")")
        if meaning and meaning.callable:
            if name == "D" and meaning.role is Role.FORM:
                operand = self._atom() if self._next() == "(" else self._bare_argument(token)
                return _made(at, item, *(("^(", upper, ")") if upper else ()), operand)
            if upper and upper.text.lstrip().startswith(("-", "(")) and self._next() == "(":
                raise self._fault(f"this power of '{name}' is ambiguous", at, f"write {name}(x)^k, or use diff(...)")
            if self._next() == "(" and (not lower or upper or primes or self._takes_bracket(name, lower)):
                item = _made(at, item, self._atom())
            elif name in BARE_FUNCTIONS or (not lower and self._next() == "{"):
                item = _made(at, item, self._bare_argument(token))
        item = self._derivative(item, primes, at)
        return _made(at, item, "^(", upper, ")") if upper else item

    def _takes_bracket(self, name: str, lower: Item) -> bool:
        meaning = self.names.get(name)
        return not meaning or not meaning.arities or max(meaning.arities) > lower.text.count(",") + 1

    def _bare_argument(self, function: Token) -> Item:
        """`\\sin 2x` takes the symbols that touch each other, and `\\sin{x}` or `\\sin\\frac{x}{2}` one group."""
        if self._next() in ("{", "[", "\\frac"):
            return self._atom()
        factors: list[Item] = []
        touching = True
        while self.pending and self._next() not in BETWEEN | CLOSERS:
            token = self.pending[-1]
            if (known := self.names.get(token.text)) and known.callable and factors:
                break
            if factors and not (touching and token.is_name):
                touching = False
                break
            factors.append(self._factor())
            touching = bool(self.pending) and (token.stop == self.pending[-1].start or not token.is_name)
        else:
            touching = self._next() != "/"
        known = self.names.get(self._next())
        if not factors or not (touching or (known and known.callable)):
            fix = f"write \\{function.text}(a b) or \\{function.text}(a) b"
            raise self._fault(f"the argument of '{function.text}' is ambiguous", function.start, fix)
        return _made(function.start, "(", self._joined(factors), ")")

    def _derivative(self, item: Item, primes: int, at: int) -> Item:
        """A prime differentiates by the one letter that stands last in the calls that it covers."""
        if not primes:
            return item
        last = set(re.findall(r"(?:,|[\w}]\()\s*([^\W\d]\w*)\s*\)", item.text))
        inner = set(re.findall(r",\s*([^\W\d]\w*)\s*\)", item.text)) if "Gen(" in item.text else last
        if len(inner) != 1:
            raise self._fault("the variable of this prime is ambiguous", at, "write diff(f, x) or diff(f, t)")
        return _made(at, "diff(", item, f", {inner.pop()}, {primes})")

    def _atom(self) -> Item:
        token = self._pop()
        at = token.start
        if token.text in BRACKETS:
            opener = BRACKETS[token.text][1]
            inside = self._nested(token)
            if token.text == "[" and not re.search("[-+]", inside.text):
                fix = "write (a) for a bracket, coeff(f, x, n) for a coefficient, floor(a), or 1..n"
                raise self._fault("square brackets are ambiguous here", at, fix)
            return _made(at, opener, inside, "}" if opener == "{" else ")")
        if token.text[0].isdigit():
            return _made(at, token.text)
        if token.text in ("\\frac", "\\binom"):
            top, bottom = self._argument(), self._argument()
            order = re.fullmatch(r"(?:d|partial)(\^\(.*\))?\s*", top.text) if not self.names.get("d") else None
            if order and (by := re.match(r"(?:d|partial) (\w+)", bottom.text)) and token.text == "\\frac":
                return self._differentiated(by[1], order[1] or "", at)
            return self._stacked("/" if token.text == "\\frac" else "binomial", top, bottom, at)
        if token.text == "\\sqrt":
            degree = self._nested(self._pop()) if self._next() == "[" else None
            radicand = self._argument(script=True)
            return _made(at, "((", radicand, ")^(1/(", degree, ")))") if degree else _made(at, "sqrt(", radicand, ")")
        if token.text == "\\partial":
            return _made(at, "partial")
        if token.text in ("\\emptyset", "\\varnothing"):
            return _made(at, "{}")
        if token.text in ("\\underline", "\\overline"):
            raise self._fault(f"'{token.text}' is not a known command", at, "write falling(x, k) or rising(x, k)")
        if token.text in ("\\cdots", "\\ldots", "\\dots"):
            raise self._fault("dots do not say what the general term is", at, "write it with \\sum or \\prod")
        known = "cannot stand here" if token.text[0] != "\\" or token.text in CLOSERS else "is not a known command"
        raise self._fault(f"'{token.text}' {known}", at)

    def _differentiated(self, letter: str, order: str, at: int) -> Item:
        if self._next() in CLOSERS and not order:
            return _made(at, f"d/d{letter}")
        operand = self._factor() if self.pending else self._atom()
        if self.pending and self._next() not in (BETWEEN - {"*", "/"}) | CLOSERS:
            fix = "write \\frac{d}{dx}(f g) or (\\frac{d}{dx} f) g"
            raise self._fault("the reach of this derivative is ambiguous", at, fix)
        return _made(at, f"(d/d{letter}){order}(", operand, ")")
