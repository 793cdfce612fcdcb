"""A place in a run of tokens, and how TeX takes arguments and scripts from there."""

from dataclasses import dataclass, replace

from verify.language.notation.latex.brackets import Reading
from verify.language.notation.latex.tokens import (
    Kind,
    Token,
    Tokens,
    group,
)

FACTORIAL_POWERS = {"\\underline": "falling", "\\overline": "rising"}


@dataclass(frozen=True)
class Scripts:
    lower: Tokens | None = None
    upper: Tokens | None = None
    primes: int = 0


class Cursor:
    def __init__(self, reading: Reading, tokens: Tokens) -> None:
        self.reading, self.names = reading, reading.names
        self.tokens = [token for token in tokens if token.text != "{" or token.inside]
        self.pending = self.tokens[::-1]

    def _next(self, *signs: str) -> bool:
        return bool(self.pending) and self.pending[-1].among(signs)

    def _pop(self) -> Token:
        if not self.pending:
            raise self.reading.fault("the formula ends too soon", replace(self.tokens[-1], start=self.tokens[-1].stop))
        return self.pending.pop()

    def _ends_term(self) -> bool:
        return not self.pending or self._next("+", "-", "..", "\\at") or self.pending[-1].kind is Kind.GAP

    def _argument(self, script: bool = False) -> Tokens:
        """What a command or a script takes: a group in braces, or else one token."""
        token = self._pop()
        if token.among({"{"}):
            return token.inside
        if token.kind is Kind.NUMBER and len(token.text) > 1:
            if script or "." in token.text:
                fix = f"write {{{token.text}}} or {{{token.text[0]}}} {token.text[1:]}"
                raise self.reading.fault(f"'{token.text}' without braces is ambiguous", token, fix)
            self.pending.append(replace(token, text=token.text[1:], start=token.start + 1))
            return [replace(token, text=token.text[0])]
        if token.among({"(", "[", "\\{", "\\lvert", "-"}):
            raise self.reading.fault("this is ambiguous without braces", token, "put the whole argument in braces")
        wanted = {"\\frac": 2, "\\binom": 2, "\\sqrt": 1, **dict.fromkeys(FACTORIAL_POWERS, 1)}.get(token.text, 0)
        return [token, *(group("{", self._argument(), token) for _ in range(wanted))]

    def _scripts(self) -> Scripts:
        """A subscript, a superscript and a number of primes, in any order."""
        scripts: dict[str, Tokens] = {}
        primes = 0
        while self._next("_", "^", "'"):
            token = self._pop()
            argument = [token] if token.text == "'" else self._argument(script=True)
            if argument and all(part.among({"'"}) for part in argument):
                primes += len(argument)
            elif token.text in scripts:
                raise self.reading.fault(f"a second '{token.text}' is ambiguous", token, "write {a^b}^c or a^{b^c}")
            else:
                scripts[token.text] = argument
        return Scripts(scripts.get("_"), scripts.get("^"), primes)

    def _subscript(self) -> Tokens | None:
        """The subscript alone. The other scripts are left to be read."""
        scripts = self._scripts()
        like = self.tokens[0]
        if scripts.upper:
            self.pending += [group("{", scripts.upper, like), Token("^", like.start, like.stop)]
        self.pending += [Token("'", like.start, like.stop)] * scripts.primes
        return scripts.lower
