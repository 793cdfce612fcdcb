"""Parses each kind of text that a claim file holds: formulas, bindings, heads of definitions, and rules."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lark import Token, Tree

from verify.errors import ClaimError, Place
from verify.language import syntax as s
from verify.language.concrete import Concrete, bare_name, offset, read
from verify.language.names import Names, Role
from verify.language.notation import plain
from verify.language.resolve import Resolver, items, membership, relation
from verify.language.snippet import Snippet

BINDING_FORMS = "write 'n >= 1', '0 <= k <= n', 'k in 0..n' or 'p in permutations(n)'"


def parse(snippet: Snippet, names: Names) -> s.Node:
    snippet = plain(snippet, names)
    return Resolver(snippet, names).expression(_single(snippet))


def parse_several(snippet: Snippet, names: Names) -> list[s.Node]:
    """Formulas with commas between them."""
    snippet = plain(snippet, names)
    parts: list[Any] = read(snippet).children
    return [Resolver(snippet, names).expression(part) for part in parts]


def _single(snippet: Snippet) -> Concrete:
    parts: list[Any] = read(snippet).children
    if len(parts) > 1:
        raise ClaimError("only one formula may stand here", snippet.place(offset(parts[1])), "use a list for several")
    tree: Concrete = parts[0]
    return tree


@dataclass(frozen=True)
class Head:
    """`name`, `name(patterns)` or `name[pattern]`: what a definition, a rule or an entry of `letters` declares."""

    name: str
    patterns: tuple[Concrete, ...]
    indexed: bool
    snippet: Snippet
    place: Place

    def case(self, body: Snippet, names: Names) -> s.Case:
        inner = names.binding(str(name) for pattern in self.patterns if (name := bare_name(pattern)))
        patterns = tuple(map(Resolver(self.snippet, inner).expression, self.patterns))
        return s.Case(patterns, parse(body, inner), place=self.place)


def _head(tree: Concrete, snippet: Snippet) -> Head:
    place = snippet.place(offset(tree))
    parts: list[Any] = tree.children if tree.data == "product" else []
    if 1 <= len(parts) <= 2 and isinstance(parts[0], Token) and parts[0].type == "NAME":
        match parts[1:]:
            case []:
                return Head(str(parts[0]), (), False, snippet, place)
            case [Tree(data="group") as group] if items(group):
                return Head(str(parts[0]), tuple(items(group)), False, snippet, place)
            case [Tree(data="index", children=[Tree() as index])]:
                return Head(str(parts[0]), (index,), True, snippet, place)
    raise ClaimError("a name must stand here", place, "write x, x[i] or f(n, k), with commas between names")


def parse_head(snippet: Snippet, declaring_function: bool = True) -> Head:
    snippet = plain(snippet, Names({}), declaring_function)
    return _head(_single(snippet), snippet)


def parse_heads(snippet: Snippet) -> list[Head]:
    snippet = plain(snippet, Names({}))
    parts: list[Any] = read(snippet).children
    return [_head(part, snippet) for part in parts]


def split_rules(snippet: Snippet, names: Names) -> list[tuple[Head, Snippet]]:
    """Each rule's head, and the text of its right side. Rules end at commas, semicolons or lines."""
    snippet = plain(snippet, names)
    for found in reversed(list(re.finditer(r"(?<=[^,;\s])\s*\n(?=\s*\w+(\[[^\]]*\])?\s*->)", snippet.text))):
        snippet = snippet.rewrite(*found.span(), ",")
    rules = []
    for rule in snippet.split(",;"):
        left, arrow, _ = rule.text.partition("->")
        if not arrow:
            raise ClaimError("this rule has no '->'", rule.place(), "write x -> x y, y -> x^2")
        rules.append((parse_head(rule[: len(left)], declaring_function=False), rule[len(left) + 2 :]))
    return rules


def parse_bindings(snippets: Sequence[Snippet], names: Names) -> tuple[s.Clause, ...]:
    """The claim's `for`. Inequalities become ranges, and a test of names already bound becomes a condition."""
    clauses: list[s.Clause] = []
    for snippet in (plain(text, names) for text in snippets):
        parts: list[Any] = read(snippet).children
        for item in parts:
            filtered = item.data == "filtered" and len(item.children) == 2
            binding, condition = item.children if filtered else (item, None)
            bound = [clause.name for clause in clauses]
            try:
                fresh = _new_clauses(binding, bound, Resolver(snippet, names.binding(bound, Role.GIVEN)))
            except ClaimError as error:
                error.fix = (
                    "bindings are read from left to right, so bind it earlier in 'for'"
                    if "bind it" in error.fix
                    else error.fix
                )
                raise
            clauses += fresh
            resolver = Resolver(snippet, names.binding((clause.name for clause in clauses), Role.GIVEN))
            if not clauses or (not fresh and binding.data not in ("comparison", "logic", "negation")):
                raise ClaimError("this binds no variable", resolver.place(item), BINDING_FORMS)
            for tree in ([] if fresh else [binding]) + ([condition] if filtered else []):
                last, test = clauses[-1], resolver.expression(tree)
                test = test if last.condition is None else s.Logic("and", last.condition, test)
                clauses[-1] = s.Clause(last.name, last.domain, test, place=last.place)
    return tuple(clauses)


def _new_clauses(tree: Concrete, bound: list[str], resolver: Resolver) -> list[s.Clause]:
    place = resolver.place(tree)
    if member := membership(tree):
        if member[0] in bound:
            raise ClaimError(f"'{member[0]}' is bound twice", place)
        return [s.Clause(str(member[0]), resolver.expression(member[1]), place=place)]
    if tree.data != "comparison":
        return []
    parts: list[Any] = tree.children
    operands, relations = parts[::2], [relation(part) for part in parts[1::2]]
    fresh = [str(name) for operand in operands if (name := bare_name(operand)) and name not in bound]
    undeclared = [name for name in fresh if not (known := resolver.names.get(name)) or known.role is Role.LETTER]
    fresh = undeclared or ([] if any(bare_name(operand) in bound for operand in operands) else fresh[:1])
    if not fresh:
        return []
    if set(relations) <= {">", ">="}:
        fresh.reverse()
        operands, relations = operands[::-1], [sign.replace(">", "<") for sign in reversed(relations)]
    if not set(relations) <= {"<", "<="} or bare_name(operands[0]) in fresh or len(set(fresh)) < len(fresh):
        raise ClaimError(f"'{fresh[0]}' has no smallest value", place, BINDING_FORMS)
    if len(operands) - len(fresh) > 1 + (bare_name(operands[-1]) not in fresh):
        raise ClaimError("this chain of inequalities is too long", place, BINDING_FORMS)

    # In `0 <= k <= n` with both names new, n comes first: it bounds k.
    low = resolver.expression(operands[0])
    high: s.Node = s.Infinity() if bare_name(operands[-1]) in fresh else resolver.expression(operands[-1])
    clauses = []
    for at in range(len(fresh), 0, -1):
        if at < len(relations) and relations[at] == "<" and not isinstance(high, s.Infinity):
            high = _next_integer(high, "-")
        start = low
        for _ in range(relations[:at].count("<")):
            start = _next_integer(start, "+")
        clauses.append(s.Clause(fresh[at - 1], s.Range(start, high, place=place), place=place))
        high = s.Variable(fresh[at - 1], given=True)
    return clauses


def _next_integer(bound: s.Node, sign: str) -> s.Node:
    """The nearest integer strictly above (`+`) or below (`-`) the bound."""
    if isinstance(bound, s.Number) and isinstance(bound.value, int):
        return s.integer(bound.value + int(sign + "1"))
    return s.Binary(sign, s.Apply("floor" if sign == "+" else "ceil", (bound,)), s.Number(1))
