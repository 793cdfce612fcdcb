"""Parses each kind of text that a claim file holds: formulas, bindings, heads of definitions, and rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lark import Token, Tree

from verify.errors import ClaimError, Place
from verify.language import syntax
from verify.language.calls import in_brackets
from verify.language.concrete import Concrete, Pieces, bare_name, chain, items, membership, offset, read
from verify.language.linear import Linear
from verify.language.names import Names, Role
from verify.language.notation import plain
from verify.language.notation.equations import Equation
from verify.language.ranges import conjunction, shared
from verify.language.resolve import Resolver
from verify.language.snippet import Snippet
from verify.language.sorts import mentions, next_integer, with_given

BINDING_FORMS = "write 'n >= 1', '0 <= k <= n', 'k in 0..n' or 'p in permutations(n)'"


def parse(snippet: Snippet, names: Names) -> syntax.Node:
    snippet = plain(snippet, names)
    return Resolver(snippet, names).expression(_single(snippet))


def parse_several(snippet: Snippet, names: Names) -> list[syntax.Node]:
    """Formulas with commas between them."""
    snippet = plain(snippet, names)
    parts = _parts(snippet)
    statements = [Resolver(snippet, names).expression(part) for part in parts]
    if _bounds_a_variable(statements[-1]) and not all(map(_bounds_a_variable, statements)):
        fix = "put a condition under 'for', or give each statement its own item in a list"
        cause = "this is ambiguous: a statement, or a condition on the one before?"
        names.doubt(ClaimError(cause, statements[-1].place, fix))
    return statements


def _bounds_a_variable(statement: syntax.Node) -> bool:
    """Whether it looks like the `n >= 1` that follows a formula."""
    if not isinstance(statement, syntax.Compare) or not any(
        isinstance(side, syntax.Variable) for side in statement.operands
    ):
        return False
    sides = [end for x in statement.operands for end in ((x.low, x.high) if isinstance(x, syntax.Range) else (x,))]
    return all(isinstance(term, syntax.Variable | syntax.Infinity) for side in sides for term in Linear.of(side).terms)


def _parts(snippet: Snippet) -> list[Concrete]:
    return [part for part in read(snippet).children if isinstance(part, Tree)]


def _single(snippet: Snippet) -> Concrete:
    parts = _parts(snippet)
    if len(parts) > 1:
        raise ClaimError("only one formula may stand here", snippet.place(offset(parts[1])), "use a list for several")
    return parts[0]


@dataclass(frozen=True)
class Head:
    """`name`, `name(patterns)` or `name[pattern]`: what a definition, a rule or an entry of `letters` declares."""

    name: str
    patterns: tuple[Concrete, ...]
    indexed: bool
    snippet: Snippet
    place: Place

    def case(self, body: Snippet | Equation, names: Names) -> syntax.Case:
        """A pattern such as `2j + 1` binds j, from 0 up. A variable of `for` is bound so only by an equation."""
        general = isinstance(body, Equation)
        bare = [str(name) for pattern in self.patterns if (name := bare_name(pattern))]
        solved = {
            at: found for at, tree in enumerate(self.patterns) if (found := self._unknown(tree, bare, names, general))
        }
        inner = names.binding([*bare, *solved.values()])
        patterns = list(map(Resolver(self.snippet, inner).expression, self.patterns))
        text, conditions = body.right_side(inner) if isinstance(body, Equation) else (body, [])
        tests = _conditions(conditions, inner)
        value = parse(text, inner)
        for at, unknown in solved.items():
            variable, form = syntax.Variable(unknown), Linear.of(patterns[at])
            shared_with = [other for other in patterns if other is not patterns[at] and mentions(other, unknown)]
            if form.terms.keys() != {variable} or not form.whole or form[variable] < 0 or shared_with:
                fix = "write f(2j + 1) or f(j + 2)"
                raise ClaimError(f"this pattern does not say what '{unknown}' is", self.place, fix)
            root = Linear.of(variable).plus(form.without(variable), -1).times(1 / form[variable]).tree()
            natural = syntax.Compare(("in",), (root, syntax.Range(syntax.Number(0), syntax.Infinity())))
            patterns[at], value = variable, _put(root, variable, value)
            tests = [natural, *(_put(root, variable, test) for test in tests)]
        return syntax.Case(tuple(patterns), value, conjunction(tests) if tests else None, place=self.place)

    def _unknown(self, pattern: Concrete, parameters: list[str], names: Names, general: bool) -> str | None:
        for name in map(str, pattern.scan_values(lambda token: isinstance(token, Token) and token.type == "NAME")):
            meaning = names.get(name)
            if name in parameters or (meaning and meaning.role is not Role.GIVEN):
                continue
            if meaning and not general:
                fix = f"write a new name for '{name}' if the case is for many arguments, or else use 'if' in the body"
                raise ClaimError(f"'{name}' is ambiguous here: a parameter, or the variable of 'for'?", self.place, fix)
            return name
        return None


def _put(value: syntax.Node, variable: syntax.Variable, node: syntax.Node) -> syntax.Node:
    """The value holds no variable but this one, so nothing can capture it."""
    if variable not in node.free:
        return node
    if isinstance(node, syntax.Comprehension) and any(clause.name == variable.name for clause in node.clauses):
        raise ClaimError(f"'{variable.name}' is both a parameter and an index", node.place, "rename the index")
    return value if node == variable else syntax.map_children(node, lambda child: _put(value, variable, child))


def _head(tree: Concrete, snippet: Snippet, declaring_function: bool = False) -> Head:
    """A subscript is an index, unless a function is being declared."""
    place = snippet.place(offset(tree))
    pieces = Pieces(tree.children if tree.data == "product" else [])
    if name := pieces.token("NAME"):
        lowered, raised = pieces.tree("lowered"), pieces.tree("raised")
        lowered = lowered or pieces.tree("lowered")
        index, group = pieces.tree("index"), pieces.tree("group")
        parts = [
            items(lowered) if lowered else None,
            (in_brackets(raised) or []) if raised else None,
            group and items(group),
        ]
        patterns = tuple(pattern for part in parts if part for pattern in part)
        if not pieces.pending and [] not in parts:
            if index and not patterns and isinstance(only := index.children[0], Tree):
                return Head(str(name), (only,), True, snippet, place)
            indexed = bool(lowered) and not declaring_function
            if not index and not (indexed and len(patterns) > 1):
                return Head(str(name), patterns, indexed, snippet, place)
    raise ClaimError("a name must stand here", place, "write x, x[i] or f(n, k), with commas between names")


def parse_head(snippet: Snippet, declaring_function: bool = True, overloaded: frozenset[str] = frozenset()) -> Head:
    snippet = plain(snippet, Names({}, overloaded=overloaded), head=declaring_function)
    return _head(_single(snippet), snippet, declaring_function)


def together(snippets: Sequence[Snippet]) -> Snippet:
    """Parts of one file, with commas between them."""
    end = len(snippets[0].text)
    return snippets[0].rewrite(end, end, *(part for snippet in snippets[1:] for part in (", ", snippet)))


def _conditions(snippets: Sequence[Snippet], names: Names) -> list[syntax.Node]:
    if not snippets:
        return []
    parts = _parts(snippet := together(snippets))
    return [Resolver(snippet, names).expression(part) for part in shared(parts)]


def parse_heads(snippet: Snippet) -> list[Head]:
    snippet = plain(snippet, Names({}))
    parts = _parts(snippet)
    return [_head(part, snippet) for part in parts]


def split_rules(snippet: Snippet, names: Names) -> list[tuple[Head, Snippet]]:
    """Each rule's head, and the text of its right side. Rules end at commas, semicolons or lines."""
    snippet = plain(snippet, names)
    rules = []
    for rule in snippet.split(",;"):
        left, arrow, _ = rule.text.partition("->")
        if not arrow:
            raise ClaimError("this rule has no '->'", rule.place(), "write x -> x y, y -> x^2")
        rules.append((parse_head(rule[: len(left)], declaring_function=False), rule[len(left) + 2 :]))
    return rules


def parse_bindings(snippets: Sequence[Snippet], names: Names) -> tuple[syntax.Clause, ...]:
    """The claim's `for`. Inequalities become ranges, and a test of names already bound becomes a condition."""
    clauses: list[syntax.Clause] = []
    for snippet in (plain(text, names, bindings=True) for text in snippets):
        parts: list[Any] = shared(_parts(snippet))
        for item in parts:
            filtered = item.data == "filtered" and len(item.children) == 2
            binding, condition = item.children if filtered else (item, None)
            bound = [clause.name for clause in clauses]
            try:
                fresh = _new_clauses(binding, bound, Resolver(snippet, with_given(names, *clauses)))
            except ClaimError as error:
                error.fix = (
                    "bindings are read from left to right, so bind it earlier in 'for'"
                    if "bind it" in error.fix
                    else error.fix
                )
                raise
            clauses += fresh
            resolver = Resolver(snippet, with_given(names, *clauses))
            if not clauses or (not fresh and binding.data not in ("comparison", "logic", "negation")):
                raise ClaimError("this binds no variable", resolver.place(item), BINDING_FORMS)
            for tree in ([] if fresh else [binding]) + ([condition] if filtered else []):
                last, test = clauses[-1], resolver.expression(tree)
                test = test if last.condition is None else syntax.Logic("and", last.condition, test)
                clauses[-1] = syntax.Clause(last.name, last.domain, test, place=last.place)
    return tuple(clauses)


def _new_clauses(tree: Concrete, bound: list[str], resolver: Resolver) -> list[syntax.Clause]:
    place = resolver.place(tree)
    if member := membership(tree):
        if member[0] in bound:
            raise ClaimError(f"'{member[0]}' is bound twice", place)
        return [syntax.Clause(str(member[0]), resolver.expression(member[1]), place=place)]
    if tree.data != "comparison":
        return []
    operands, relations = chain(tree)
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
    high: syntax.Node = syntax.Infinity() if bare_name(operands[-1]) in fresh else resolver.expression(operands[-1])
    clauses = []
    for at in range(len(fresh), 0, -1):
        if at < len(relations) and relations[at] == "<" and not isinstance(high, syntax.Infinity):
            high = next_integer(high, "-")
        start = low
        for _ in range(relations[:at].count("<")):
            start = next_integer(start, "+")
        clauses.append(syntax.Clause(fresh[at - 1], syntax.Range(start, high, place=place), place=place))
        high = syntax.Variable(fresh[at - 1], given=True)
    return clauses
