"""Reads a flat run of pieces, such as `2xy^f(n) / n!`, as products, calls and powers."""

from difflib import get_close_matches
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

from lark import Token, Tree

from verify.errors import ClaimError, Place
from verify.language import syntax as s
from verify.language.concrete import Concrete
from verify.language.names import Meaning, Role
from verify.language.printing import as_text

if TYPE_CHECKING:
    from verify.language.resolve import Resolver

MAX_DIGITS = 4000
MAX_NAME = 100
POWERED_FUNCTIONS = ("sin", "cos", "tan", "sec", "sinh", "cosh", "tanh", "sech", "log", "Gen")


class Product:
    def __init__(self, resolver: "Resolver", pieces: list[Any]) -> None:
        self.resolver = resolver
        self.pending = pieces[::-1]

    def read(self) -> s.Node:
        product = self._power()
        while self.pending:
            place = self.resolver.place(self.pending[-1])
            operator = self._take("OPERATOR", "MOD")
            right = self._signed()
            if operator in ("/", "mod") and self._next() not in (None, "OPERATOR", "MOD"):
                after = self._power()
                grouped = s.Binary(operator, product, s.Binary("*", right, after))
                fix = f"write ({as_text(s.Binary(operator, product, right))}) {as_text(after)} or {as_text(grouped)}"
                raise ClaimError(f"a product after '{operator}' is ambiguous", place, fix)
            if operator is None and isinstance(right, s.Number) and isinstance(product, s.Number):
                raise ClaimError("two numbers stand side by side", place, "join their digits, or put '*' between them")
            product = s.Binary(str(operator or "*"), product, right, place=place)
        return product

    def _next(self) -> str | None:
        if not self.pending:
            return None
        piece = self.pending[-1]
        if isinstance(piece, Tree):
            return str(piece.data)
        return "POWER" if piece in ("^", "**") else str(piece.type)

    def _take(self, *kinds: str) -> Any:
        return self.pending.pop() if self._next() in kinds else None

    def _signed(self, exponent: bool = False) -> s.Node:
        if sign := self._take("SIGN"):
            operand = self._signed(exponent)
            return s.Negate(operand, place=self.resolver.place(sign)) if sign == "-" else operand
        return self._power(exponent)

    def _power(self, exponent: bool = False) -> s.Node:
        base = self._postfixed(self._atom(exponent))
        if caret := self._take("POWER"):
            return s.Binary("^", base, self._signed(exponent=True), place=self.resolver.place(caret))
        return base

    def _postfixed(self, node: s.Node) -> s.Node:
        while (piece := self._take("BANG", "FIELD", "index")) is not None:
            place = self.resolver.place(piece)
            if isinstance(piece, Tree):
                node = s.Index(node, self._subscript(piece), place=place)
            elif piece.type == "FIELD":
                node = s.Field(node, piece[1:], place=place)
            else:
                node = s.Apply("factorial" if piece == "!" else "double_factorial", (node,), place=place)
        return node

    def _subscript(self, index: Any) -> s.Node:
        return self.resolver.expression(index.children[0])

    def _atom(self, exponent: bool) -> s.Node:
        piece = self.pending.pop()
        place = self.resolver.place(piece)
        if isinstance(piece, Tree):
            return self._operator(piece, place) or self.resolver.bracketed(piece)
        if piece.type == "NUMBER":
            if len(piece) > MAX_DIGITS:
                raise ClaimError(f"this number is longer than the limit of {MAX_DIGITS} digits", place)
            value = Fraction(str(piece))
            return s.Number(int(value) if value.denominator == 1 else value, place=place)
        name = str(piece)
        meaning = self.resolver.names.get(name)
        if meaning is None:
            self._split(piece, exponent, place)
            return self._atom(exponent)
        if meaning.callable:
            return self._call(name, meaning, place)
        match meaning.role:
            case Role.LETTER:
                return s.Letter(name, place=place)
            case Role.LETTER_FAMILY:
                if (index := self._take("index")) is None:
                    raise ClaimError(f"'{name}' is a family of letters", place, f"give it an index, as in {name}[0]")
                return s.Letter(name, self._subscript(index), place=place)
            case Role.GIVEN | Role.LOCAL:
                return s.Variable(name, meaning.role is Role.GIVEN, place=place)
            case Role.INFINITY:
                return s.Infinity(place=place)
        return s.Call(name, (), meaning.role is Role.LIBRARY_DEFINITION, place=place)

    def _call(self, name: str, meaning: Meaning, place: Place) -> s.Node:
        times = self._atom(exponent=True) if self._next() == "POWER" and self._take_plain_power(name, place) else None
        if (group := self._take("group")) is None:
            raise ClaimError(f"'{name}' is a function", place, f"put its arguments in brackets: {name}(...)")
        call = self.resolver.call(name, meaning, group, place)
        if times is None:
            return call
        if isinstance(call, s.Derive):
            return s.Derive(call.operand, times, call.grammar, place=place)
        if isinstance(call, s.Call) or name not in POWERED_FUNCTIONS or not isinstance(times, s.Number):
            raise self._ambiguous_power(name, place)
        return s.Binary("^", call, times, place=place)

    def _take_plain_power(self, name: str, place: Place) -> bool:
        self.pending.pop()
        if self._next() == "SIGN":
            raise self._ambiguous_power(name, place)
        return True

    @staticmethod
    def _ambiguous_power(name: str, place: Place) -> ClaimError:
        fix = f"write {name}(x)^k for a power of its value; an inverse or an iterate needs a definition"
        return ClaimError(f"a power of the function '{name}' is ambiguous", place, fix)

    def _operator(self, group: Concrete, place: Place) -> s.Node | None:
        """`(x d/dx)^n (f)`, if that is what stands here."""
        match group:
            case Tree(children=[Tree(children=[Tree(data="product", children=[*front, "d", "/", Token() as last])])]):
                if not last.startswith("d") or self.resolver.names.get(last) or self.resolver.names.get("d"):
                    return None
            case _:
                return None
        front = front[:-1] if front[-1:] == ["*"] else front
        factor = Product(self.resolver, front).read() if front else s.Number(1)
        letter = Product(self.resolver, [last.update(value=last[1:] or "d")]).read()
        times = self._atom(exponent=True) if self._take("POWER") and self._next() != "SIGN" else s.Number(1)
        if (operand := self._take("group")) is None:
            raise ClaimError("this operator has nothing to act on", place, "write (x d/dx)^n (f)")
        return s.Operate(factor, letter, times, self.resolver.bracketed(operand), place=place)

    def _split(self, token: Token, exponent: bool, place: Place) -> None:
        """Put back an undeclared name as the declared names that it is made of."""
        names = self.resolver.names
        readings = list(islice(names.splits(str(token)), 2)) if len(token) <= MAX_NAME else []
        if not readings:
            close = get_close_matches(str(token), names.meanings, 1, 0.7)
            fix = f"add '{token}' to 'letters' if it is a formal variable, or bind it in 'for', as in '{token} >= 0'"
            if self._next() == "group":
                fix = f"add '{token}' under 'define' if it is a function, or to 'letters' if it is a formal variable"
            raise ClaimError(
                f"'{token}' is not declared", place, f"did you mean '{close[0]}'? If not, {fix}" if close else fix
            )
        if len(readings) > 1:
            raise ClaimError(f"'{token}' is ambiguous", place, "write " + " or ".join(map(" ".join, readings)))
        parts = readings[0]
        if exponent:
            fix = f"write ^({' '.join(parts)}) or ^{' '.join(parts)}"
            raise ClaimError(f"the exponent '{token}' is ambiguous", place, fix)
        end = (token.start_pos or 0) + len(token)
        for part in reversed(parts):
            end -= len(part)
            self.pending.append(Token("NAME", part, end))
