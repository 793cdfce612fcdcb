"""From the tree of brackets and operators to the syntax tree, giving each name its meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import Any

from lark import Token

from verify.errors import ClaimError, Place
from verify.language import dots, syntax
from verify.language.concrete import Concrete, bare_name, chain, is_dots, items, membership, offset
from verify.language.linear import Linear
from verify.language.names import COMPREHENSIONS, Meaning, Names, Role, Sort
from verify.language.products import Product
from verify.language.snippet import Snippet
from verify.language.sorts import element_sort


def _runs_on(terms: Sequence[syntax.Node | None]) -> bool:
    """Whether the last term of a run and the next may be meant as one, as in `1 + 2 + ... + n-1`."""
    forms = [Linear.of(term) for term in terms if term]
    linear = all(isinstance(part, syntax.Variable) for form in forms for part in form.terms)
    bare = not any(isinstance(term, syntax.Binary) and term.operator in "+-" for term in terms)
    return len(forms) == 2 and bool(forms[0].terms) and linear and bare


@dataclass(frozen=True)
class Resolver:
    snippet: Snippet
    names: Names
    _read: dict[int, tuple[Concrete, syntax.Node]] = field(default_factory=dict)
    """A bracket may be read twice, to see what it is. Nested ones would otherwise take exponential time."""

    def place(self, part: Concrete | Token) -> Place:
        return self.snippet.place(offset(part))

    def binding(self, name: str, sort: Sort) -> "Resolver":
        return Resolver(self.snippet, self.names.declaring({name: Meaning(Role.LOCAL, sort=sort)}))

    def expression(self, tree: Concrete) -> syntax.Node:
        if id(tree) not in self._read:
            self._read[id(tree)] = tree, self._expression(tree)
        return self._read[id(tree)][1]

    def _expression(self, tree: Concrete) -> syntax.Node:
        parts: list[Any] = tree.children
        place, read = self.place(tree), self.expression
        match tree.data:
            case "product":
                if is_dots(tree):
                    raise dots.unclear(place)
                return Product(self, parts).read()
            case "signed":
                if parts[1].data == "product" and "mod" in parts[1].children:
                    # As in mathematics and in Python, `-a mod b` is `(-a) mod b`.
                    return Product(self, [parts[0], *parts[1].children]).read()
                return syntax.Negate(read(parts[1]), place=place) if parts[0] == "-" else read(parts[1])
            case "total":
                return self._total([Token("SIGN", "+"), *parts[1::2]], parts[::2])
            case "range":
                return syntax.Range(read(parts[0]), read(parts[1]), place=place)
            case "comparison":
                operands, relations = chain(tree)
                if "@divides" not in relations:
                    return syntax.Compare(tuple(relations), tuple(map(read, operands)), place=place)
                if len(relations) > 1:
                    raise ClaimError("'divides' cannot be part of a chain", place, "join the parts with 'and'")
                return syntax.Apply("divides", tuple(map(read, operands)), place=place)
            case "negation":
                return syntax.Not(read(parts[1]), place=place)
            case "logic":
                return syntax.Logic(str(parts[1]), read(parts[0]), read(parts[2]), place=place)
            case "conditional":
                return syntax.Conditional(read(parts[1]), read(parts[0]), read(parts[2]), place=place)
            case "filtered":
                raise ClaimError("this 'if' has no 'else'", place, "write 'a if condition else b'")
        raise ClaimError("'for' needs sum(...), prod(...), all(...) or the like around it", place)

    def _total(self, signs: list[Token], trees: list[Concrete]) -> syntax.Node:
        terms = [None if is_dots(tree) else self.expression(tree) for tree in trees]
        while None in terms:
            at = terms.index(None)
            signed = [
                syntax.Negate(term) if term and sign == "-" else term for sign, term in zip(signs, terms, strict=True)
            ]
            before, after = list(filter(None, signed[:at])), list(filter(None, takewhile(bool, signed[at + 1 :])))
            alternates = signs[at : at + 1] != signs[at + 1 : at + 2]
            found = dots.run(before, after, self.names, place := self.place(signs[at]), 1 + alternates)
            taken = slice(at - found.before, at + 1 + found.after)
            if _runs_on(terms[taken.stop - 1 : taken.stop + 1]):
                fix = "write 1 + ... + (n - 1), or (1 + ... + n) - 1"
                raise ClaimError("the last term after these dots is ambiguous", place, fix)
            terms[taken] = [syntax.Comprehension("sum", found.term, (found.clause,), place=place)]
            signs[taken] = [signs[at].update(value="+")]
        total, *others = filter(None, terms)
        for sign, term in zip(signs[1:], others, strict=True):
            total = syntax.Binary(str(sign), total, term, place=self.place(sign))
        return total

    def _listed(self, inside: list[Concrete], place: Place) -> syntax.Node:
        """A set with dots among its elements, such as {1, 2, ..., n} or {0, 1, ...}."""
        at = next(at for at, item in enumerate(inside) if is_dots(item))
        before, after = ([self.expression(item) for item in part] for part in (inside[:at], inside[at + 1 :]))
        gaps = [Linear.of(b).plus(Linear.of(a), -1).tree() for part in (before, after) for a, b in pairwise(part)]
        if before and (after or gaps) and all(gap == syntax.Number(1) for gap in gaps) and (gaps or not before[0].free):
            return syntax.Range(before[0], after[-1] if after else syntax.Infinity(), place=place)
        found = dots.run(before, after, self.names, place)
        if (found.before, found.after) != (len(before), len(after)):
            raise dots.unclear(place)
        return syntax.Comprehension("set", found.term, (found.clause,), place=place)

    def bracketed(self, tree: Concrete) -> syntax.Node:
        """A set, or one expression in round brackets."""
        inside = items(tree)
        if tree.data == "braces":
            if len(inside) == 1 and inside[0].data == "generator":
                return self._comprehension("set", inside[0], self.place(tree))
            if any(map(is_dots, inside)):
                return self._listed(inside, self.place(tree))
            return syntax.SetOf(tuple(map(self.expression, inside)), place=self.place(tree))
        if len(inside) != 1:
            fix = "only a function takes a list of arguments"
            raise ClaimError("these brackets must hold one expression", self.place(tree), fix)
        return self.expression(inside[0])

    def call(self, name: str, meaning: Meaning, inside: Sequence[Concrete], place: Place) -> syntax.Node:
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
        if (name, meaning.role) == ("q_pochhammer", Role.LIBRARY_DEFINITION) and isinstance(
            arguments[2], syntax.Infinity
        ):
            return syntax.Call("q_pochhammer_inf", arguments[:2], True, place=place)
        if meaning.role is Role.PRIMITIVE:
            return syntax.Apply(name, arguments, place=place)
        return syntax.Call(name, arguments, meaning.role is Role.LIBRARY_DEFINITION, place=place)

    def _form(self, name: str, inside: Sequence[Concrete], place: Place) -> syntax.Node:
        form, _, grammar = name.partition("_")
        if form not in ("D", "Gen", "subs"):
            raise ClaimError(f"'{name}' needs a 'for'", place, f"write {name}(expression for k in 0..n)")
        match form, [self.expression(item) for item in inside]:
            case "D", [operand]:
                return syntax.Derive(operand, syntax.Number(1), grammar, place=place)
            case "Gen", [operand, letter]:
                return syntax.Gen(operand, letter, grammar, place=place)
            case "subs", [operand, *pairs] if pairs:
                sides = [
                    pair.operands for pair in pairs if isinstance(pair, syntax.Compare) and pair.operators == ("=",)
                ]
                if len(sides) == len(pairs):
                    letters, values = zip(*sides, strict=True)
                    return syntax.Substitute(operand, letters, values, place=place)
        usage = {"D": "D(w)", "Gen": "Gen(w, t)", "subs": "subs(f, x = a, y = b)"}[form]
        raise ClaimError(f"wrong arguments for '{name}'", place, f"write {usage}")

    def _comprehension(self, kind: str, generator: Concrete, place: Place) -> syntax.Node:
        parts: list[Any] = generator.children
        clauses, inner = self._clauses([clause.children for clause in parts[1:]])
        body = inner.expression(parts[0])
        if kind == "det" and len(clauses) != 2:
            raise ClaimError("'det' needs two indices", place, "write det(entry for i in 1..n for j in 1..n)")
        if kind == "cfrac" and (len(clauses) != 1 or syntax.quotient(body) is None):
            raise ClaimError("'cfrac' needs a quotient and one index", place, "write cfrac(a / b for k in 1..inf)")
        return syntax.Comprehension(kind, body, clauses, place=place)

    def _count(self, item: Concrete, place: Place) -> syntax.Node:
        parts: list[Any] = item.children if item.data in ("generator", "filtered") else [item]
        head, condition = parts[0], parts[1] if item.data == "filtered" else None
        rest = [clause.children for clause in parts[1 + (condition is not None) :]]
        first = membership(head)
        if first and all(first[0] != clause[0] for clause in rest):
            rest.insert(0, [*first, condition])
        elif condition or not rest or not bare_name(head):
            raise ClaimError("wrong arguments for 'count'", place, "write count(i in 1..n if condition)")
        return syntax.Comprehension("count", syntax.Number(1), self._clauses(rest)[0], place=place)

    def _clauses(self, parts: list[Any]) -> tuple[tuple[syntax.Clause, ...], "Resolver"]:
        clauses, inner = [], self
        for name, domain, condition in parts:
            values = inner.expression(domain)
            inner = inner.binding(str(name), element_sort(values, inner.names))
            test = None if condition is None else inner.expression(condition)
            clauses.append(syntax.Clause(str(name), values, test, place=self.place(name)))
        return tuple(clauses), inner
