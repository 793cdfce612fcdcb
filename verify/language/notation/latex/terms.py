"""Translates a sum of products. Scripts are only marked, since what they mean depends on the names in scope."""

import re
from dataclasses import replace

from verify.errors import ClaimError
from verify.language.concrete import WHOLE
from verify.language.names import Role, within_scope
from verify.language.notation.latex import brackets
from verify.language.notation.latex.brackets import Reading, Stack, has_role, stack_of
from verify.language.notation.latex.calculus import Calculus, is_big
from verify.language.notation.latex.cursor import FACTORIAL_POWERS, Scripts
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
from verify.language.notation.unicode import GREEK

BARE_FUNCTIONS = {"sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "exp", "log", "arcsin", "arctan"}
BARE_FUNCTIONS |= {"cot", "csc", "coth", "csch", "arcsinh", "arctanh"}
PLAIN = "_plain"
"""If `A_plain` is declared, it is the function that is written `A(n, k)`, and `A` is the one written `A_n(x)`."""
RANGE = "_range"
"""If `T_range` or `T_range(n)` is declared, a sum over a bare T runs over it."""
ROUNDING = {"\\lfloor": "floor", "\\lceil": "ceil", "\\lvert": "abs"}


class Terms(Calculus):
    def __init__(self, reading: Reading, tokens: Tokens) -> None:
        super().__init__(reading, tokens)
        self.items: list[Item] = []

    def _after_factor(self) -> bool:
        """Whether a factor here would multiply what stands before."""
        return bool(self.items) and self.items[-1].text not in ARITHMETIC and not is_big(self.items[-1])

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
                # A bracket after a function may give its letter a value. One after D gives none.
                bare = re.findall(r"`(D\b|\w+\b(?!'*(?:@[_^]\{[^{}]*\})*\())", item.text)
                hidden = any(x and name in x.letters for x in map(self.names.get, bare))
                if not item.text.startswith("subs(") and (hidden or re.search(rf"\b{name}\b", item.text)):
                    fix = f"write (f g)|_{{{name}=a}} or f (g|_{{{name}=a}})"
                    raise self.reading.fault("the reach of this substitution is ambiguous", bar, fix)
        return called(bar.start, "subs", self.items[-1], values)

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
        if token.is_name("det") and self.pending and self.pending[-1].kind is Kind.GROUP:
            return self._determinant(self._pop(), self._scripts())
        if token.among({"\\sum", "\\prod"}) or (token.is_name("max", "min", "det") and self._next("_")):
            return self._sign(token, self._scripts())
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

    def _sign(self, token: Token, scripts: Scripts) -> Item:
        """A sum sign or the like, with its limits."""
        at, lower = token.start, unbraced(scripts.lower or ())
        limits = spelled(lower[1:]), spelled(scripts.upper or ()).lstrip("+")
        if limits in (("=-inf", "inf"), ("in\\mathbb Z", "")):
            index = self.reading.expression(lower[:1])
            conditions, scripts = [unit(at, index), made(at, index, " <= inf")], Scripts()
        elif holds(lower[:1], {"\\lvert"}) and holds(lower[1:2], {"<", "<="}) and not holds(lower[2:], STATES | {","}):
            bound = unit(at, self.reading.expression(lower[2:]))
            conditions = [
                made(at, "-", bound, lower[1].text, self.reading.expression(lower[0].inside), lower[1].text, bound)
            ]
        elif len(lower) == 1 and (domain := self.names.get(name := lower[0].text + RANGE)):
            size = "(n)" * domain.callable
            conditions = [made(at, WHOLE, lower[0].text, " in ", WHOLE, name, size)]
        else:
            conditions = self.reading.conditions(lower)
        sign = made(at, "@", token.text.lstrip("\\"), "{", joined(conditions, ", "), "}")
        return self._scripted(sign, replace(scripts, lower=None), at)

    def _determinant(self, matrix: Token, scripts: Scripts) -> Item:
        """Of a matrix that is written out, or of one entry in brackets with the ranges of its indices."""
        at, inside = matrix.start, unbraced(matrix.inside)
        if scripts.lower:
            return unit(at, self._sign(replace(matrix, text="det"), scripts), unit(at, self.reading.expression(inside)))
        if matrix.among({"(", "[", "{", "\\lvert"}) and inside and inside[0].kind is Kind.GROUP:
            inner = Terms(self.reading, inside)
            item = inner._determinant(inner._pop(), inner._scripts())
            if not inner.pending:
                return self._scripted(item, scripts, at)
        return self._scripted(brackets.determinant(self.reading, matrix), scripts, at)

    def _named(self, token: Token) -> Item:
        name, at, scripts = token.text, token.start, self._scripts()
        if self.names.get(whole := f"{name}_{spelled(scripts.lower or ())}"):
            name, scripts = whole, replace(scripts, lower=None)
        if spelled(scripts.upper or ()) == "*":
            name, scripts = f"{name}_star", replace(scripts, upper=None)
        if not scripts.lower and self._next("(") and (plain := self.names.get(name + PLAIN)):
            name += PLAIN * (len(split(self.pending[-1].inside, {",", ";"})[0]) in (plain.arities or ()))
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
        is_word = len(name) > 1 and name not in GREEK and not any(map(all, meaning.slots))
        takes_bare = name in BARE_FUNCTIONS or (not scripts.lower and (is_word or meaning.role is Role.FORM))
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
            cause = f"this power is ambiguous: of '{token.text}', or of its argument?"
            self.names.doubt(self.reading.fault(cause, bracket, fix))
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
                fix = "write (\\log a)^k or \\log(a^k)"
                self.names.doubt(self.reading.fault("this power is ambiguous", function, fix))
            return made(at, "(", self.reading.expression(inside), ")")
        factors: list[Item] = []
        if self._next("\\frac", "\\sqrt"):
            factors.append(self._factor())
            if not (self.pending and self.pending[-1].is_name()) or self._starts_function():
                return made(at, "(", *factors, ")")
            self.pending[-1] = replace(self.pending[-1], space="+")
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

    def _group(self, token: Token) -> Item:
        at, read, inside = token.start, self.reading.expression, token.inside
        if token.text in ("cases", "dcases"):
            return self.reading.cases(token)
        if token.text == "vmatrix":
            return brackets.determinant(self.reading, token)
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
            if self._next("^") and re.fullmatch(r"\\frac(d|partial)\1(\w+)\2", spelled(inside)):
                raise self.reading.fault(
                    "this power is ambiguous: of an operator, or of 1?", token, "define the operator"
                )
            by = spelled(inside[-4:-1]) == "d/d" and not self.names.get("d")
            text = made(at, read(inside[:-4]), " @by(", read(inside[-1:]), ")") if by else read(inside)
            return brackets.multichoose(self.reading, token, self._next("^", "!")) or made(at, "(", text, ")")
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
        return self.reading.fault(f"'{token.text}' is not a known command", token, within_scope(token.text[1:], fix))
