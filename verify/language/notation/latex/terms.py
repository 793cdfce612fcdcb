"""Translates a sum of products. Scripts are only marked, since what they mean depends on the names in scope."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from verify.errors import ClaimError
from verify.language.concrete import WHOLE
from verify.language.names import Role
from verify.language.notation.latex import brackets
from verify.language.notation.latex.brackets import Reading, Stack, has_role, stack_of
from verify.language.notation.latex.display import STATES
from verify.language.notation.latex.items import Item, called, joined, made, unit
from verify.language.notation.latex.tokens import (
    ARITHMETIC,
    BETWEEN,
    DOTS,
    Kind,
    Token,
    Tokens,
    flattened,
    group,
    holds,
    spelled,
    split,
    unbraced,
)

BARE_FUNCTIONS = {"sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "exp", "log", "arcsin", "arctan"}
ROUNDING = {"\\lfloor": "floor", "\\lceil": "ceil", "\\lvert": "abs"}
FACTORIAL_POWERS = {"\\underline": "falling", "\\overline": "rising"}
HYPERGEOMETRIC = {"21": "hypergeometric", **{p + q: f"hypergeometric_{p}F{q}" for p, q in ("01", "11", "32")}}


@dataclass(frozen=True)
class Scripts:
    lower: Tokens | None = None
    upper: Tokens | None = None
    primes: int = 0


class Terms:
    def __init__(self, reading: Reading, tokens: Tokens) -> None:
        self.reading, self.names = reading, reading.names
        self.tokens = [token for token in tokens if token.text != "{" or token.inside]
        self.pending = self.tokens[::-1]
        self.items: list[Item] = []

    def _next(self, *signs: str) -> bool:
        return bool(self.pending) and self.pending[-1].among(signs)

    def _pop(self) -> Token:
        if not self.pending:
            raise self.reading.fault("the formula ends too soon", replace(self.tokens[-1], start=self.tokens[-1].stop))
        return self.pending.pop()

    def _ends_term(self) -> bool:
        return not self.pending or self._next("+", "-", "..", "\\at") or self.pending[-1].kind is Kind.GAP

    def _after_factor(self) -> bool:
        """Whether a factor here would multiply what stands before."""
        return bool(self.items) and self.items[-1].text not in ARITHMETIC and not _is_big(self.items[-1])

    def read(self) -> Item:
        if holds(self.tokens, brackets.STACKS):
            self.pending = [group("{", self.tokens, self.tokens[0])]
        while self.pending:
            token = self.pending[-1]
            if token.kind is Kind.GAP:
                while self.pending and self.pending[-1].kind is Kind.GAP:
                    self.pending.pop()
                if self._after_factor() and self.pending and not self._next(*ARITHMETIC):
                    fix = "put \\cdot before it if it is a factor, or a comma if it starts a statement"
                    raise self.reading.fault("what follows this gap is ambiguous", self.pending[-1], fix)
            elif token.among({"\\mod"}) and self.reading.snippet.text[: token.start].count("="):
                fix = "write a \\equiv b \\pmod{m} for a congruence, or a \\bmod m for a remainder"
                raise self.reading.fault("this 'mod' is ambiguous", token, fix)
            elif token.among(ARITHMETIC):
                self.items.append(made(self._pop().start, token.text.lstrip("\\")))
            elif token.among({"\\at"}) and self._after_factor():
                self.items[-1] = self._evaluated()
            else:
                self.items.append(self._factor())
        return joined(self.items)

    def _evaluated(self) -> Item:
        """`f|_{y=1}` acts on the factor before it. Nothing earlier on that side may hold the letter."""
        bar = self._pop()
        scripts = self._scripts()
        if scripts.upper or scripts.primes:
            raise self.reading.fault("a bar takes only a subscript", bar, "write f|_{x=b} - f|_{x=a}")
        values = joined(self.reading.conditions(scripts.lower or ()), ", ")
        for name in re.findall(r"(\w+)\s*=", values.text):
            for item in self.items[:-1]:
                meanings = map(self.names.get, re.findall(r"\w+", item.text))
                hidden = (
                    not item.text.startswith("@")
                    and "(" not in item.text
                    and any(x and name in x.letters for x in meanings)
                )
                if not item.text.startswith("subs(") and (hidden or re.search(rf"\b{name}\b", item.text)):
                    fix = f"write (f g)|_{{{name}=a}} or f (g|_{{{name}=a}})"
                    raise self.reading.fault("the reach of this substitution is ambiguous", bar, fix)
        return called(bar.start, "subs", self.items[-1], values)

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

    def _scripted(self, item: Item, scripts: Scripts, at: int) -> Item:
        read, upper = self.reading.expression, unbraced(scripts.upper or ())
        item = made(at, item, "'" * scripts.primes)
        item = made(at, item, "@_{", read(scripts.lower), "}") if scripts.lower else item
        if len(upper) == 2 and upper[0].among(FACTORIAL_POWERS):
            return called(at, FACTORIAL_POWERS[upper[0].text], item, read(upper[1:]))
        return made(at, item, "@^{", read(upper), "}") if upper else item

    def _factor(self) -> Item:
        token = self._pop()
        at = token.start
        if token.among({"\\sum", "\\prod"}) or (token.is_name("max", "min", "det") and self._next("_")):
            scripts = self._scripts()
            sign = made(
                at, "@", token.text.lstrip("\\"), "{", joined(self.reading.conditions(scripts.lower or ()), ", "), "}"
            )
            return self._scripted(sign, replace(scripts, lower=None), at)
        acts = token.among({"["}) and not self._next("_", "!", "^") and not self._ends_term()
        if acts and (coefficient := brackets.coefficient(self.reading, token)):
            return coefficient
        item = (
            self._named(token)
            if token.is_name()
            else self._group(token)
            if token.kind is Kind.GROUP
            else self._command(token)
        )
        while self._next("!", "!!", "^", "_", "'"):
            if self._next("!", "!!"):
                item = made(at, unit(at, item), self._pop().text, " ")
            else:
                item = self._scripted(item, self._scripts(), at)
        if re.match(r"@?\(.*@by\(`\w+\)\)(@\^\{.*\})?$", item.text) and not self._ends_term():
            return made(at, item, " ", self._operand())
        return item

    def _named(self, token: Token) -> Item:
        name, at, scripts = token.text, token.start, self._scripts()
        if self.names.get(whole := f"{name}_{spelled(scripts.lower or ())}"):
            name, scripts = whole, replace(scripts, lower=None)
        if spelled(scripts.upper or ()) == "*":
            name, scripts = f"{name}_star", replace(scripts, upper=None)
        meaning = self.names.get(name)
        if name == "partial" and meaning is None and scripts.lower:
            return self._differentiated([(scripts.lower, scripts.upper)], token)
        if name == "chi" and self._next("(") and holds(self.pending[-1].inside, STATES):
            return brackets.indicator(self.reading, self._pop().inside, at)
        item = self._scripted(made(at, WHOLE, name), scripts, at)
        if not item.text.startswith(WHOLE):
            return item
        if meaning is None or not meaning.callable:
            # After a word or a polynomial, a bracket that touches the name may hold an argument.
            touches = re.compile(r"(\\left|\\[bB]igg?l?)?\(").match(self.reading.snippet.text, token.stop)
            return made(at, item, self._factor()) if touches and self._next("(") else item
        if self._next("(") and stack_of(self.pending[-1]) is None and not holds(self.pending[-2:-1], {"_"}):
            return self._applied(item, token, scripts)
        takes_bare = name in BARE_FUNCTIONS or (not scripts.lower and (len(name) > 1 or meaning.role is Role.FORM))
        if (takes_bare or (not scripts.lower and self._next("{"))) and (
            name in BARE_FUNCTIONS or not self._ends_term()
        ):
            return made(at, item, self._bare_argument(token))
        return item

    def _applied(self, function: Item, token: Token, scripts: Scripts) -> Item:
        """With a subscript the bracket may be a factor, so what follows it stays with it."""
        bracket = self.pending[-1]
        if holds(self.pending[-2:-1], {"^"}) and (
            token.text == "log" or (token.text == "D" and holds(bracket.inside, {"+", "-"}))
        ):
            fix = f"write ({token.text}(a))^k or {token.text}((a)^k)"
            raise self.reading.fault(f"this power is ambiguous: of '{token.text}', or of its argument?", bracket, fix)
        inside = made(bracket.start, "(", self.reading.expression(self._pop().inside), ")")
        if scripts.lower and self._next("!", "!!"):
            return made(token.start, function, inside, self._pop().text, " ")
        return made(token.start, function, inside)

    def _bare_argument(self, function: Token) -> Item:
        """`\\sin 2x` takes the symbols that touch each other, and `\\sin{x}` or `\\sin\\frac{x}{2}` one group."""
        at = function.start
        if self._next("{", "[", "\\{"):
            inside = unbraced(self._pop().inside)
            if len(inside) == 1 and inside[0].among({"("}):
                inside = inside[0].inside
            if self._next("^") and function.text == "log":
                raise self.reading.fault("this power is ambiguous", function, "write (\\log a)^k or \\log(a^k)")
            return made(at, "(", self.reading.expression(inside), ")")
        if self._next("\\frac", "\\sqrt"):
            return made(at, "(", self._factor(), ")")
        factors: list[Item] = []
        while not self._ends_term() and not self._next("*") and not (factors and self._starts_function()):
            token, before = self.pending[-1], self.tokens[len(self.tokens) - len(self.pending) - 1]
            touches = not token.space and (before.stop == token.start or not before.is_name() or len(before.text) > 1)
            if token.among(ARITHMETIC) or (
                factors and not (touches and token.is_name() and function.text in BARE_FUNCTIONS)
            ):
                factors = []
                break
            factors.append(self._factor())
        if not factors:
            fix = f"write \\{function.text}(a b) or \\{function.text}(a) b"
            raise self.reading.fault(f"the argument of '{function.text}' is ambiguous", function, fix)
        return made(at, "(", joined(factors), ")")

    def _starts_function(self) -> bool:
        meaning = self.names.get(self.pending[-1].text)
        return self.pending[-1].is_name() and meaning is not None and meaning.callable

    def _subscript(self) -> Tokens | None:
        """The subscript alone. The other scripts are left to be read."""
        scripts = self._scripts()
        like = self.tokens[0]
        if scripts.upper:
            self.pending += [group("{", scripts.upper, like), Token("^", like.start, like.stop)]
        self.pending += [Token("'", like.start, like.stop)] * scripts.primes
        return scripts.lower

    def _group(self, token: Token) -> Item:
        at, read, inside = token.start, self.reading.expression, token.inside
        if token.text in ("cases", "dcases"):
            return self.reading.cases(token)
        if token.text not in ROUNDING and (stack := stack_of(token)):
            return (
                self._fraction(stack, token)
                if stack.bracket == "/"
                else brackets.stacked(self.reading, stack, token, self._subscript())
            )
        if token.text in ROUNDING:
            if token.text == "\\lvert" and len(inside) == 1 and inside[0].among({"\\{"}):
                return self.reading.braces(inside[0], size=True)
            return called(at, ROUNDING[token.text], read(inside))
        if token.text == "(":
            if lower := self._subscript():
                return brackets.pochhammer(self.reading, token, lower) or made(
                    at, unit(at, read(inside)), "[", read(lower), "]"
                )
            by = spelled(inside[-4:-1]) == "d/d" and not self.names.get("d")
            text = made(at, read(inside[:-4]), " @by(", read(inside[-1:]), ")") if by else read(inside)
            return brackets.multichoose(self.reading, token) or made(at, "(", text, ")")
        if token.text == "[":
            return self._square(token)
        if token.text == "\\{":
            encloses = (
                len(self.tokens) > 1 and not holds(inside, {",", ":", "divides"}) and holds(inside[1:], {"+", "-"})
            )
            return unit(at, read(inside)) if encloses else self.reading.braces(token)
        if token.text == "\\left.":
            return unit(at, read(inside))
        if token.text == "{":
            return self._invisible(token)
        raise self.reading.fault(f"'{token.text}' is not read here", token, "a matrix is read only as a binomial")

    def _invisible(self, braces: Token) -> Item:
        """Braces are not printed, so they may not change the meaning of what is."""
        inside = unbraced(braces.inside)
        if holds(inside, brackets.STACKS):
            raise self.reading.fault("these braces must hold one formula over another", braces)
        if len(inside) == 1 and (inside[0].is_name() or inside[0].among({DOTS})):
            self.pending.append(replace(inside[0], stop=braces.stop))
            return self._factor()
        if holds(inside, BETWEEN - ARITHMETIC):
            return unit(braces.start, self.reading.expression(inside))
        terms = Terms(self.reading, inside)
        item, exponent = terms.read(), unbraced(self.pending[-2:-1])
        powered = self._next("!", "!!") or (self._next("^") and not holds(exponent[:1], FACTORIAL_POWERS))
        after = self._after_factor() or any(before.text in ("-", "*", "/") for before in self.items[-1:])
        multiplied = after or not (self._ends_term() or self._next("^"))
        if (powered and len(terms.items) > 1) or (multiplied and holds(inside[1:], {"+", "-"})):
            fix = "write round brackets if they are meant, or leave the braces out"
            raise self.reading.fault("these braces are ambiguous: they group, but are not printed", braces, fix)
        return unit(braces.start, item)

    def _square(self, token: Token) -> Item:
        at, factorial = token.start, self._next("!") and holds(self.pending[-2:-1], {"_"}) and self._pop()
        if lower := self._subscript():
            name = "q_factorial" if factorial or (self._next("!") and self._pop()) else "q_integer"
            has_base = any(x.is_name("q") or has_role(self.names, x, Role.LETTER) for x in flattened(lower))
            if self._next("!!") or holds(lower, STATES | {","}) or not has_base:
                raise self.reading.fault("these square brackets are ambiguous", token, "write [n]_q, with a letter q")
            return called(at, name, self.reading.expression(token.inside), self.reading.expression(lower))
        return brackets.square(self.reading, token, self._next("^"))

    def _command(self, token: Token) -> Item:
        at, read = token.start, self.reading.expression
        if token.kind is Kind.NUMBER:
            if (
                self._next("\\frac")
                and all(spelled([x]).isdigit() for x in self.pending[-3:-1])
                and len(self.pending) > 1
            ):
                raise self.reading.fault(
                    "a fraction after a number is ambiguous", token, "put + or \\cdot between them"
                )
            return made(at, token.text)
        match token.text:
            case "\\frac":
                return self._fraction(Stack("/", self._argument(), self._argument()), token)
            case "\\binom":
                return brackets.stacked(
                    self.reading, Stack("(", self._argument(), self._argument()), token, self._subscript()
                )
            case "\\sqrt":
                degree = read(self._pop().inside) if self._next("[") else None
                radicand = read(self._pop().inside if self._next("(") else self._argument(script=True))
                return unit(at, unit(at, radicand), "^(1/(", degree, "))") if degree else called(at, "sqrt", radicand)
            case "\\int":
                return self._integral(token)
            case "\\#":
                return (
                    self.reading.braces(self._pop(), size=True)
                    if self._next("\\{")
                    else called(at, "len", self._factor())
                )
            case "\\indicator":
                test = unbraced(self._subscript() or self._pop().inside)
                return brackets.indicator(self.reading, test[0].inside if len(test) == 1 else test, at)
            case "\\emptyset":
                return made(at, "{}")
            case "_" if len(self.pending) > 4 and self.pending[-2].is_name("F"):
                return self._hypergeometric(token)
        if token.text == DOTS:
            return made(at, "@dots")
        raise self._unknown(token)

    def _unknown(self, token: Token) -> ClaimError:
        if token.text in ("\\pm", "\\mp"):
            return self.reading.fault("a double sign is ambiguous", token, "write one statement for each sign")
        if not re.fullmatch(r"\\[A-Za-z]+", token.text) or token.text in (
            "\\remark",
            "\\at",
            "\\pmod",
            *brackets.STACKS,
        ):
            return self.reading.fault(
                f"'{self.reading.snippet.text[token.start : token.stop]}' cannot stand here", token
            )
        fix = f"add '{token.text[1:]}' under 'define', or name the file with its macro under 'manuscript'"
        return self.reading.fault(f"'{token.text}' is not a known command", token, fix)

    def _hypergeometric(self, token: Token) -> Item:
        """`{}_2F_1(a, b; c; z)`, also with its parameters in two rows."""
        tops = spelled(self._argument())
        self._pop()
        shape, bracket = tops + spelled(self._subscript() or ()), self._pop()
        runs = split(bracket.inside, {";", "divides"})[0]
        if len(runs) == 2 and (stack := stack_of(group("{", runs[0], bracket))):
            runs = [list(stack.top), list(stack.bottom), runs[1]]
        parts = [[x for x in split(run, {","})[0] if spelled(x) not in ("", "-")] for run in runs]
        if shape not in HYPERGEOMETRIC or "".join(str(len(part)) for part in parts) != shape + "1":
            fix = "write {}_2F_1(a, b; c; z), or the sum for anything but 0F1, 1F1, 2F1 and 3F2"
            raise self.reading.fault("this hypergeometric series is not known", token, fix)
        return called(token.start, HYPERGEOMETRIC[shape], *(self.reading.expression(x) for part in parts for x in part))

    def _integral(self, sign: Token) -> Item:
        scripts, rest = self._scripts(), self.pending[::-1]
        if len(rest) > 2 and rest[0].among({"\\frac"}) and spelled(rest[1].inside[-2:-1]) == "d":
            top = rest[1].inside
            rest = [
                rest[0],
                group("{", top[:-2] or [replace(top[0], text="1", kind=Kind.NUMBER)], rest[1]),
                rest[2],
                *top[-2:],
                *rest[3:],
            ]
        pairs = enumerate(pairwise(rest))
        stops = [at for at, (d, x) in pairs if d.is_name("d") and has_role(self.names, x, Role.LETTER, Role.LOCAL)]
        inner = sum(token.among({"\\int"}) for token in rest[: min(stops, default=0)])
        if not (scripts.lower and scripts.upper and rest and len(stops) > inner):
            fix = "write \\int_a^b f \\, dx, with x among the letters"
            raise self.reading.fault("this integral lacks its limits or its letter", sign, fix)
        stop = stops[inner]
        self.pending = rest[stop + 2 :][::-1]
        if stop == 0 and not self._ends_term():
            raise self.reading.fault("the reach of this integral is ambiguous", sign, "write \\int_a^b f \\, dx")
        integrand = self.reading.expression(rest[:stop]) if stop else made(sign.start, "1")
        others = map(self.reading.expression, (rest[stop + 1 : stop + 2], scripts.lower, scripts.upper))
        return called(sign.start, "integral", integrand, *others)

    def _fraction(self, stack: Stack, token: Token) -> Item:
        """A quotient, or a derivative such as `\\frac{\\partial^2 f}{\\partial x \\partial y}`."""
        top, bottom = _with_orders(stack.top), _with_orders(stack.bottom)
        marks, letters = bottom[::2], bottom[1::2]
        shaped = (
            top
            and bottom
            and len(marks) == len(letters)
            and all(x.is_name("d", "partial") for x, _ in (top[0], *marks))
        )
        roles = (Role.LETTER,) if self.names.get("d") else (Role.LETTER, Role.LOCAL)
        if not shaped or not all(has_role(self.names, letter, *roles) for letter, _ in letters):
            return brackets.stacked(self.reading, stack, token, None)
        operand = list(unbraced(stack.top))[3 if top[0][1] else 1 :]
        orders = [spelled(order or ()) or "1" for _, order in (top[0], *letters)]
        total = (
            str(sum(map(int, orders[1:]))) if all(x.isdigit() and len(x) < 9 for x in orders) else "+".join(orders[1:])
        )
        if orders[0] != total or any(order for _, order in marks) or (operand and self.names.get(top[0][0].text)):
            raise self.reading.fault("this derivative is ambiguous", token, "write \\frac{d^k}{dx^k} f")
        if not operand and not self.pending and orders[1:] == ["1"]:
            return made(token.start, "@by(", self.reading.expression([letters[0][0]]), ")")
        return self._differentiated([([letter], order) for letter, order in letters], token, operand)

    def _differentiated(self, by: list[tuple[Tokens, Tokens | None]], token: Token, tokens: Tokens = ()) -> Item:
        at, read = token.start, self.reading.expression
        item = unit(at, read(tokens)) if tokens else self._operand()
        if not tokens and not self._ends_term():
            fix = "write \\frac{d}{dx}(f g) or (\\frac{d}{dx} f) g"
            raise self.reading.fault("the reach of this derivative is ambiguous", token, fix)
        for letter, order in by:
            item = unit(at, "(@by(", read(letter), "))", *(("@^{", read(order), "}") if order else ()), item)
        return item

    def _operand(self) -> Item:
        """One factor, or a sum sign with all of its term."""
        factors = [self._factor()]
        while _is_big(factors[0]) and not self._ends_term():
            factors.append(made(self.pending[-1].start, self._pop().text) if self._next("*", "/") else self._factor())
        return unit(factors[0].parts[0][1], joined(factors))


def _is_big(item: Item) -> bool:
    return bool(re.match(r"@(sum|prod|max|min|det)\{", item.text) or re.search(r"@coeff\{[^{}]*\}$", item.text))


def _with_orders(tokens: Tokens) -> list[tuple[Token, Tokens | None]]:
    """Each token with its superscript."""
    found: list[tuple[Token, Tokens | None]] = []
    rest = list(unbraced(tokens))
    while rest:
        raised = len(rest) > 2 and rest[1].among({"^"})
        found.append(
            (
                unbraced(rest[:1])[0] if len(rest[0].inside) == 1 and rest[0].text == "{" else rest[0],
                rest[2:3] if raised else None,
            )
        )
        rest = rest[3 if raised else 1 :]
    return found
