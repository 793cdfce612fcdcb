"""From the tree of brackets and operators to the syntax tree, giving each name its meaning."""

from dataclasses import dataclass
from typing import Any

from lark import Token, Tree

from verify.errors import ClaimError, Place
from verify.language import syntax as s
from verify.language.concrete import Concrete, bare_name, offset
from verify.language.names import COMPREHENSIONS, Meaning, Names, Role
from verify.language.products import Product
from verify.language.snippet import Snippet


@dataclass(frozen=True)
class Resolver:
    snippet: Snippet
    names: Names

    def place(self, part: Concrete | Token) -> Place:
        return self.snippet.place(offset(part))

    def binding(self, name: str, role: Role = Role.LOCAL) -> "Resolver":
        return Resolver(self.snippet, self.names.binding([name], role))

    def expression(self, tree: Concrete) -> s.Node:
        parts: list[Any] = tree.children
        place, read = self.place(tree), self.expression
        match tree.data:
            case "product":
                return Product(self, parts).read()
            case "signed":
                return s.Negate(read(parts[1]), place=place) if parts[0] == "-" else read(parts[1])
            case "total":
                total = read(parts[0])
                for sign, term in zip(parts[1::2], parts[2::2], strict=True):
                    total = s.Binary(str(sign), total, read(term), place=self.place(sign))
                return total
            case "range":
                return s.Range(read(parts[0]), read(parts[1]), place=place)
            case "comparison":
                return s.Compare(tuple(map(relation, parts[1::2])), tuple(map(read, parts[::2])), place=place)
            case "negation":
                return s.Not(read(parts[1]), place=place)
            case "logic":
                return s.Logic(str(parts[1]), read(parts[0]), read(parts[2]), place=place)
            case "conditional":
                return s.Conditional(read(parts[1]), read(parts[0]), read(parts[2]), place=place)
            case "filtered":
                raise ClaimError("this 'if' has no 'else'", place, "write 'a if condition else b'")
        raise ClaimError("'for' needs sum(...), prod(...), all(...) or the like around it", place)

    def bracketed(self, tree: Concrete) -> s.Node:
        """A set, or one expression in round brackets."""
        inside = items(tree)
        if tree.data == "braces":
            if len(inside) == 1 and inside[0].data == "generator":
                return self._comprehension("set", inside[0], self.place(tree))
            return s.SetOf(tuple(map(self.expression, inside)), place=self.place(tree))
        if len(inside) != 1:
            fix = "only a function takes a list of arguments"
            raise ClaimError("these brackets must hold one expression", self.place(tree), fix)
        return self.expression(inside[0])

    def call(self, name: str, meaning: Meaning, group: Concrete, place: Place) -> s.Node:
        inside = items(group)
        if meaning.role in (Role.FORM, Role.PRIMITIVE) and name in COMPREHENSIONS and len(inside) == 1:
            if name == "count":
                return self._count(inside[0], place)
            if inside[0].data == "generator":
                return self._comprehension(name, inside[0], place)
        if meaning.role is Role.FORM:
            return self._form(name, inside, place)
        if meaning.arities is not None and len(inside) not in meaning.arities:
            wanted = " or ".join(map(str, meaning.arities))
            raise ClaimError(f"'{name}' takes {wanted} argument{'s' * (wanted != '1')}, not {len(inside)}", place)
        arguments = tuple(map(self.expression, inside))
        if meaning.role is Role.PRIMITIVE:
            return s.Apply(name, arguments, place=place)
        return s.Call(name, arguments, meaning.role is Role.LIBRARY_DEFINITION, place=place)

    def _form(self, name: str, inside: list[Concrete], place: Place) -> s.Node:
        form, _, grammar = name.partition("_")
        if form not in ("D", "Gen", "subs"):
            raise ClaimError(f"'{name}' needs a 'for'", place, f"write {name}(expression for k in 0..n)")
        match form, [self.expression(item) for item in inside]:
            case "D", [operand]:
                return s.Derive(operand, s.Number(1), grammar, place=place)
            case "Gen", [operand, letter]:
                return s.Gen(operand, letter, grammar, place=place)
            case "subs", [operand, *pairs] if pairs:
                sides = [pair.operands for pair in pairs if isinstance(pair, s.Compare) and pair.operators == ("=",)]
                if len(sides) == len(pairs):
                    letters, values = zip(*sides, strict=True)
                    return s.Substitute(operand, letters, values, place=place)
        usage = {"D": "D(w)", "Gen": "Gen(w, t)", "subs": "subs(f, x = a, y = b)"}[form]
        raise ClaimError(f"wrong arguments for '{name}'", place, f"write {usage}")

    def _comprehension(self, kind: str, generator: Concrete, place: Place) -> s.Node:
        parts: list[Any] = generator.children
        clauses, inner = self._clauses([clause.children for clause in parts[1:]])
        body = inner.expression(parts[0])
        if kind == "det" and len(clauses) != 2:
            raise ClaimError("'det' needs two indices", place, "write det(entry for i in 1..n for j in 1..n)")
        if kind == "cfrac" and (len(clauses) != 1 or s.quotient(body) is None):
            raise ClaimError("'cfrac' needs a quotient and one index", place, "write cfrac(a / b for k in 1..inf)")
        return s.Comprehension(kind, body, clauses, place=place)

    def _count(self, item: Concrete, place: Place) -> s.Node:
        parts: list[Any] = item.children if item.data in ("generator", "filtered") else [item]
        head, condition = parts[0], parts[1] if item.data == "filtered" else None
        rest = [clause.children for clause in parts[1 + (condition is not None) :]]
        first = membership(head)
        if first and all(first[0] != clause[0] for clause in rest):
            rest.insert(0, [*first, condition])
        elif condition or not rest or not bare_name(head):
            raise ClaimError("wrong arguments for 'count'", place, "write count(i in 1..n if condition)")
        return s.Comprehension("count", s.Number(1), self._clauses(rest)[0], place=place)

    def _clauses(self, parts: list[Any]) -> tuple[tuple[s.Clause, ...], "Resolver"]:
        clauses, inner = [], self
        for name, domain, condition in parts:
            values = inner.expression(domain)
            inner = inner.binding(str(name))
            test = None if condition is None else inner.expression(condition)
            clauses.append(s.Clause(str(name), values, test, place=self.place(name)))
        return tuple(clauses), inner


def items(brackets: Concrete) -> list[Concrete]:
    inside: Any = brackets.children[0]
    return [] if inside is None else inside.children


def relation(tree: Concrete) -> str:
    return " ".join(map(str, tree.children)).replace("==", "=")


def membership(tree: Concrete) -> tuple[Token, Concrete] | None:
    """The two sides of `name in domain`."""
    match tree:
        case Tree(data="comparison", children=[left, Tree() as between, Tree() as domain]):
            if relation(between) == "in" and (name := bare_name(left)):
                return name, domain
    return None
