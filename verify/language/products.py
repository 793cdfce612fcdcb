"""Reads a flat run of pieces, such as `2xy^f(n) / n!`, as products, calls and powers."""

from collections.abc import Sequence
from difflib import get_close_matches
from fractions import Fraction
from itertools import islice

from lark import Token, Tree

from verify.errors import ClaimError, Place, Undeclared
from verify.language import calls, syntax
from verify.language.concrete import Concrete, Pieces, bare_name, is_whole, items, offset
from verify.language.factors import DOTS, Factor, multiplied, reach
from verify.language.names import Meaning, Role, Sort, within_scope
from verify.language.ranges import Ranges, conjunction, on_both_sides, shared
from verify.language.scope import Scope
from verify.language.sorts import INTEGERS, letters_of, sort_of

MAX_DIGITS = 4000
MAX_NAME = 100
TRIGONOMETRIC = ("sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech")
POWERED_FUNCTIONS = (*TRIGONOMETRIC, "log", "Gen")
ELSEWHERE = {
    *(prefix + name for prefix in ("a", "ar", "arc", "arg", "co") for name in (*TRIGONOMETRIC, "cot", "coth", "csc")),
    *("cot", "coth", "csc", "csch", "sinc", "ln", "lg", "rf", "ff", "erf", "sgn", "sign", "lcm", "tr", "Li"),
    *("gamma", "beta", "zeta", "dilog", "polylog", "ilog", "isqrt", "fabs", "argmin", "argmax", "subfactorial"),
    *("qbinomial", "qfactorial", "qcatalan", "qexp", "qstirling1", "qstirling2", "qeulerian", "trinomial"),
}
"""Functions that the library lacks. Before a bracket, such a word is never read as a product of its letters."""


class Product:
    def __init__(self, scope: Scope, pieces: Sequence[Concrete | Token]) -> None:
        self.scope = scope
        self.pieces = Pieces(pieces)
        self._divides = False
        self._indices: tuple[str, ...] = ()
        self._beyond: list[Factor] = []
        """The factors that the last sum or product sign read and did not take."""

    def read(self) -> syntax.Node:
        return multiplied(self._factors(), self.scope.names)

    def _factors(self) -> list[Factor]:
        factors = []
        while self.pieces.pending:
            place = self.scope.place(self.pieces.pending[-1])
            operator = self.pieces.token("OPERATOR", "MOD")
            self._divides = operator == "/"
            node = self._signed()
            factors += [Factor(operator and str(operator), node, place, self._indices), *self._beyond]
        return factors

    def _signed(self, exponent: bool = False) -> syntax.Node:
        if sign := self.pieces.token("SIGN"):
            operand = self._signed(exponent)
            return syntax.Negate(operand, place=self.scope.place(sign)) if sign == "-" else operand
        return self._power(exponent)

    def _power(self, exponent: bool = False) -> syntax.Node:
        base = self._postfixed(self._atom(exponent))
        if caret := self.pieces.token("POWER"):
            return syntax.Binary("^", base, self._signed(exponent=True), place=self.scope.place(caret))
        return base

    def _postfixed(self, node: syntax.Node) -> syntax.Node:
        while self.pieces.next() in ("BANG", "FIELD", "PRIME", "index", "lowered", "raised"):
            place = self.scope.place(self.pieces.pending[-1])
            if node is DOTS:
                raise ClaimError("nothing can be attached to dots", place)
            if index := self.pieces.tree("index", "lowered"):
                node = syntax.Index(node, self._subscript(index), place=place)
            elif raised := self.pieces.tree("raised"):
                node = self._raised(node, raised, place)
            elif field := self.pieces.token("FIELD"):
                node = syntax.Field(node, field[1:], place=place)
            elif bang := self.pieces.token("BANG"):
                node = syntax.Apply("factorial" if bang == "!" else "double_factorial", (node,), place=place)
            else:
                primes = len(list(iter(lambda: self.pieces.token("PRIME"), None)))
                node = calls.derivative(node, primes, self.scope.names, place)
        return node

    def _raised(self, base: syntax.Node, raised: Concrete, place: Place) -> syntax.Node:
        exponent = self.scope.bracketed(raised)
        lone = isinstance(exponent, syntax.Number | syntax.Variable | syntax.Letter)
        if lone and calls.in_brackets(raised) and sort_of(base, self.scope.names) not in INTEGERS:
            fix = "write a power without the brackets, rising(x, n), or diff(f, x, n)"
            raise ClaimError("a superscript in brackets is ambiguous", place, fix)
        if self.pieces.next() in ("POWER", "raised"):
            raise ClaimError("a second exponent is ambiguous", place, "write (a^b)^c or a^(b^c)")
        return syntax.Binary("^", base, exponent, place=place)

    def _subscript(self, index: Concrete) -> syntax.Node:
        inside = index.children[0]
        return (
            self.scope.expression(inside)
            if index.data == "index" and isinstance(inside, Tree)
            else self.scope.bracketed(index)
        )

    def _atom(self, exponent: bool) -> syntax.Node:
        piece = self.pieces.pending.pop()
        place = self.scope.place(piece)
        if isinstance(piece, Tree):
            if piece.data == "big":
                return self._big(piece, place)
            return self._operator(piece, place) or self.scope.bracketed(piece)
        if piece.type == "NUMBER":
            if len(piece) > MAX_DIGITS:
                raise ClaimError(f"this number is longer than the limit of {MAX_DIGITS} digits", place)
            value = Fraction(str(piece))
            return syntax.Number(int(value) if value.denominator == 1 else value, place=place)
        if piece == "@dots":
            return DOTS
        if piece == "@congruent" and (group := self.pieces.tree("group")):
            return self._congruent(group, place)
        if piece == "@by":
            raise ClaimError("this operator has nothing to act on", place, "write (x d/dx)^n (f)")
        name = str(piece)
        if (meaning := self.scope.names.get(name)) is not None:
            return self._named(name, meaning, place)
        if name == "e" and is_whole(piece, self.scope.snippet) and (raised := self.pieces.tree("raised")):
            return syntax.Apply("exp", (self.scope.bracketed(raised),), place=place)
        if name == "delta" and (lowered := self.pieces.tree("lowered")):
            return self._kronecker(lowered, place)
        self._split(piece, exponent, place)
        return self._atom(exponent)

    def _named(self, name: str, meaning: Meaning, place: Place) -> syntax.Node:
        if meaning.callable:
            return self._call(name, meaning, place)
        match meaning.role:
            case Role.LETTER:
                if name == "delta" and (lowered := self.pieces.tree("lowered")):
                    return self._kronecker(lowered, place)
                if self.pieces.next() == "lowered":
                    fix = f"declare '{name}[i]' under 'letters'"
                    raise ClaimError(f"'{name}' is one letter, and takes no subscript", place, fix)
                return syntax.Letter(name, place=place)
            case Role.LETTER_FAMILY:
                if (index := self.pieces.tree("index", "lowered")) is None:
                    raise ClaimError(f"'{name}' is a family of letters", place, f"give it an index, as in {name}[0]")
                return syntax.Letter(name, self._subscript(index), place=place)
            case Role.INFINITY:
                return syntax.Infinity(place=place)
        node: syntax.Node = syntax.Call(name, (), meaning.role is Role.LIBRARY_DEFINITION, place=place)
        if meaning.role in (Role.GIVEN, Role.LOCAL):
            node = syntax.Variable(name, meaning.role is Role.GIVEN, place=place)
        if meaning.sort is Sort.WORD:
            return self._entry(node, place)
        group = self.pieces.group() if meaning.letters else None
        if group and len(items(group)) == 1 and self._touches(group) and not self._operator_parts(group):
            inside = self.scope.bracketed(group)
            if isinstance(inside, syntax.Number | syntax.Letter) or not (
                calls.is_sum(inside) or self.pieces.next(2) in calls.POSTFIX
            ):
                # In `r(t)` the t is surely meant as an argument if r holds it, or if a number stands in its place.
                if isinstance(inside, syntax.Number) or letters_of(inside, self.scope.names) & meaning.letters:
                    raise calls.ambiguous_bracket(node, inside, place)
                self.scope.names.doubt(calls.ambiguous_bracket(node, inside, place))
        return node

    def _touches(self, piece: Concrete | Token) -> bool:
        return not self.scope.snippet.text[offset(piece) - 1].isspace()

    def _entry(self, word: syntax.Node, place: Place) -> syntax.Node:
        """A word as a function: `p(i)` is an entry, and `p^{-1}` the inverse."""
        if raised := self.pieces.tree("raised"):
            if self.scope.bracketed(raised) != syntax.integer(-1):
                raise ClaimError("a word has no power but its inverse", place, "write p(p(i))")
            word = syntax.Apply("inverse", (word,), place=place)
        group = self.pieces.tree("group")
        return syntax.Index(word, self.scope.bracketed(group), place=place) if group else word

    def _kronecker(self, lowered: Concrete, place: Place) -> syntax.Node:
        pair = items(lowered) if len(items(lowered)) > 1 else calls.side_by_side(items(lowered)[0])
        if len(pair) != 2:
            raise ClaimError("Kronecker's delta takes two subscripts", place, "write \\delta_{n,0}")
        test = syntax.Compare(("=",), tuple(map(self.scope.expression, pair)), place=place)
        return syntax.Conditional(test, syntax.Number(1), syntax.Number(0), place=place)

    def _congruent(self, group: Concrete, place: Place) -> syntax.Node:
        """`gcd` takes only integers, so a congruence of fractions is an error and is never judged by `mod`."""
        left, right, modulus = map(self.scope.expression, items(group))
        gap = left if right == syntax.Number(0) else syntax.Binary("-", left, right, place=place)
        if letters_of(gap, self.scope.names):
            top = syntax.Apply(self.scope.names.of_library("numerator", place), (gap,), place=place)
            return syntax.Apply("divides", (modulus, top), place=place)
        if sort_of(gap, self.scope.names) not in INTEGERS:
            gap = syntax.Apply("gcd", (gap, modulus), place=place)
        return syntax.Compare(("=",), (syntax.Binary("mod", gap, modulus, place=place), syntax.Number(0)), place=place)

    def _call(self, name: str, meaning: Meaning, place: Place) -> syntax.Node:
        if self.pieces.next() not in ("group", "POWER") or (self.pieces.group() and any(map(all, meaning.slots))):
            return calls.scripted(self.scope, self.pieces, name, meaning, place)
        times = None
        if self.pieces.token("POWER"):
            if self.pieces.next() == "SIGN":
                raise calls.ambiguous_power(name, place)
            times = self._atom(exponent=True)
        if (group := self.pieces.tree("group")) is None:
            raise ClaimError(f"'{name}' is a function", place, f"put its arguments in brackets: {name}(...)")
        call = self.scope.call(name, meaning, items(group), place)
        if times is None:
            return call
        if isinstance(call, syntax.Derive):
            return syntax.Derive(call.operand, times, call.grammar, place=place)
        if isinstance(call, syntax.Call) or name not in POWERED_FUNCTIONS or not isinstance(times, syntax.Number):
            raise calls.ambiguous_power(name, place)
        return syntax.Binary("^", call, times, place=place)

    def _big(self, sign: Concrete, place: Place) -> syntax.Node:
        """A sign such as a sum's, which acts on the factors after it."""
        kind, upper = str(sign.children[0])[1:-1], sign.children[2]
        rest, self.pieces.pending = self.pieces.pending[::-1], []
        if kind == "given":
            tests = [self.scope.expression(tree) for tree in shared(items(sign))]
            return syntax.Logic("implies", conjunction(tests), Product(self.scope, rest).read(), place=place)
        if kind == "coeff":
            return self._coefficient(sign, Product(self.scope, rest)._factors(), place)
        if isinstance(upper, Tree) and len(items(upper)) > 1:
            raise ClaimError("one upper limit must stand here", self.scope.place(upper))
        ranges = Ranges(self.scope, items(sign), items(upper)[0] if isinstance(upper, Tree) else None, place)
        factors = Product(ranges.scope, rest)._factors()
        self._indices = tuple(index.name for index in ranges.indices)
        end = reach(kind, self._indices, factors, self._divides, self.scope.names, place)
        term, self._beyond = multiplied(factors[:end], ranges.scope.names), factors[end:]
        clauses = ranges.clauses(term if kind == "sum" else None)
        if kind == "det" and len(clauses) != 2:
            raise ClaimError("'det' needs two indices", place, "write det(entry for i in 1..n for j in 1..n)")
        if kind != "size":
            whole = syntax.Comprehension(kind, term, clauses, place=place)
            return on_both_sides(whole) if ranges.two_sided else whole
        parts = term.arguments if isinstance(term, syntax.Apply) and term.name == "word" else (term,)
        if set(parts) == set(map(syntax.Variable, self._indices)):
            return syntax.Comprehension("count", syntax.Number(1), clauses, place=place)
        return syntax.Apply("len", (syntax.Comprehension("set", term, clauses, place=place),), place=place)

    def _coefficient(self, sign: Concrete, factors: list[Factor], place: Place) -> syntax.Node:
        letter, power = map(self.scope.expression, items(sign))
        self._indices = (f"[{bare_name(items(sign)[0])}]",)
        end = next((at for at, factor in enumerate(factors) if at and factor.indices == self._indices), len(factors))
        if self._divides and end > 1:
            raise ClaimError("the reach of this coefficient is ambiguous", place, "put brackets around it")
        self._beyond = factors[end:]
        return syntax.Apply("coeff", (multiplied(factors[:end], self.scope.names), letter, power), place=place)

    def _operator_parts(self, group: Concrete) -> tuple[list[Concrete | Token], syntax.Node] | None:
        """The pieces before `d/dx` and its letter, if the brackets hold such an operator."""
        match group:
            case Tree(children=[Tree(children=[Tree(data="product", children=[*front, "d", "/", Token() as last])])]):
                if last.startswith("d") and not self.scope.names.get(last) and not self.scope.names.get("d"):
                    return front, Product(self.scope, [last.update(value=last[1:] or "d")]).read()
            case Tree(children=[Tree(children=[Tree(data="product", children=[*front, "@by", Tree() as by])])]):
                return front, self.scope.bracketed(by)
        return None

    def _operator(self, group: Concrete, place: Place) -> syntax.Node | None:
        """`(x d/dx)^n (f)`, if that is what stands here."""
        if (parts := self._operator_parts(group)) is None:
            return None
        front, letter = parts
        front = front[:-1] if front[-1:] == ["*"] else front
        factor = Product(self.scope, front).read() if front else syntax.Number(1)
        times: syntax.Node = syntax.Number(1)
        if raised := self.pieces.tree("raised"):
            times = self.scope.bracketed(raised)
        elif self.pieces.token("POWER") and self.pieces.next() != "SIGN":
            times = self._atom(exponent=True)
        return syntax.Operate(factor, letter, times, self._operand(letter, place), place=place)

    def _operand(self, letter: syntax.Node, place: Place) -> syntax.Node:
        """A bracket that touches the operator is its argument. One after a space is a factor, with its exponent."""
        if self.pieces.next() not in ("group", "unit"):
            raise ClaimError("this operator has nothing to act on", place, "write (x d/dx)^n (f)")
        touches = self._touches(self.pieces.pending[-1])
        if touches and self.pieces.next(2) in calls.POSTFIX:
            raise ClaimError("this power is ambiguous", place, "write (d/dx)((f)^n) or ((d/dx)(f))^n")
        bare = self.pieces.next() == "unit"
        operand = self._power()
        if bare and self.pieces.next() == "OPERATOR":
            self._check_reach(letter, self.pieces.pending[-2::-1], place)
        elif not touches and self.pieces.next() in ("group", "unit", "NAME", "MARK"):
            self._check_reach(letter, self.pieces.pending[::-1], place)
        return operand

    def _check_reach(self, letter: syntax.Node, rest: Sequence[Concrete | Token], place: Place) -> None:
        if letters_of(Product(self.scope, rest)._signed(), self.scope.names) & letters_of(letter, self.scope.names):
            raise ClaimError("the reach of this derivative is ambiguous", place, "write (d/dx)(f g) or ((d/dx)(f)) g")

    def _split(self, token: Token, exponent: bool, place: Place) -> None:
        """Put back an undeclared name as the declared names that it is made of."""
        names = self.scope.names
        readings = (
            list(islice(names.splits(str(token)), 2))
            if len(token) <= MAX_NAME and not is_whole(token, self.scope.snippet)
            else []
        )
        if not readings:
            close = get_close_matches(str(token), names.meanings, 1, 0.7)
            fix = f"add '{token}' to 'letters' if it is a formal variable, or bind it in 'for', as in '{token} >= 0'"
            if self.pieces.next() in ("group", "lowered"):
                fix = f"add '{token}' under 'define' if it is a function, or to 'letters' if it is a formal variable"
            fix = f"did you mean '{close[0]}'? If not, {fix}" if close else fix
            error = Undeclared(f"'{token}' is not declared", place, within_scope(str(token), fix))
            error.name = str(token)
            raise error
        if len(readings) > 1:
            raise ClaimError(f"'{token}' is ambiguous", place, "write " + " or ".join(map(" ".join, readings)))
        parts = readings[0]
        if token in ELSEWHERE and self.pieces.next() == "group":
            fix = f"write {' '.join(parts)}(...) for the product, or add the function '{token}' under 'define'"
            raise ClaimError(f"'{token}' is ambiguous: a function, or a product?", place, fix)
        if exponent:
            fix = f"write ^({' '.join(parts)}) or ^{' '.join(parts)}"
            raise ClaimError(f"the exponent '{token}' is ambiguous", place, fix)
        end = (token.start_pos or 0) + len(token)
        for part in reversed(parts):
            end -= len(part)
            self.pieces.pending.append(Token("NAME", part, end))
