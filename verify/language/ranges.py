"""The conditions under a sum sign, as the clauses of a comprehension.

Under `Sum_{1 <= i < j <= n, i + j odd}` the names i and j are new, so they are the indices. The first has the lower
bound 1, and through j the upper bound n. The second runs from i + 1 to n. A condition that gave a bound exactly is
spent, and every other stays as a filter, so a loose bound adds no term:

    for i in 1..n for j in i+1..n if (i + j) mod 2 = 1
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from lark import Token, Tree

from verify.errors import ClaimError, Place
from verify.language import syntax
from verify.language.concrete import Concrete, bare_name, chain, is_whole, items
from verify.language.linear import Linear
from verify.language.names import Role, Sort
from verify.language.scope import Scope
from verify.language.sorts import INTEGERS, element_sort, mentions, next_integer, sort_of

FORMS = "write k=0..n, k>=0, 1<=k<=n, i+j=n, d|n or p in permutations(n)"
TRIANGLES = ("stirling1", "stirling2", "eulerian", "lah", "q_binomial")
"""The library's functions of n and k that are 0 unless 0 <= k <= n."""


def shared(conditions: Sequence[Concrete]) -> list[Concrete]:
    """`m, n >= 0` and `1 <= i, j <= n` with a condition for each name."""
    found = list(conditions)
    for at in reversed(range(len(found) - 1)):
        this, (after, links) = found[at], chain(found[at + 1])
        operands, relations = chain(this)
        if len(links) != 1 or not (second := bare_name(after[0])):
            continue
        if (name := bare_name(this)) and name not in _names(found[at + 1]):
            found[at] = Tree("comparison", [this, *found[at + 1].children[1:]], this.meta)
        elif len(relations) == 1 and {*relations, *links} <= {"<", "<="} and not bare_name(operands[0]):
            first, low, high = bare_name(operands[1]), this.children, found[at + 1].children
            if first and first != second and first not in _names(after[1]):
                found[at : at + 2] = (
                    Tree("comparison", [*low[:2], x, *high[1:]], this.meta) for x in (low[2], high[0])
                )
    return found


def _announced(tree: Concrete) -> Concrete | None:
    """A name alone is an index, and no condition. In a unit's brackets it shares no condition with the next name."""
    match tree:
        case Tree(data="product", children=[Tree(data="unit") as brackets]) if len(items(brackets)) == 1:
            tree = items(brackets)[0]
    return tree if bare_name(tree) else None


def _names(tree: Concrete) -> list[Token]:
    """Not those under a sum sign or in a comprehension, which may bind them."""
    if tree.data in ("generator", "filtered") or any(isinstance(x, Tree) and x.data == "big" for x in tree.children):
        return []
    parts = ([x] * (x.type == "NAME") if isinstance(x, Token) else _names(x) for x in tree.children if x is not None)
    return [name for part in parts for name in part]


def _is_new(name: Token, scope: Scope) -> bool:
    return not scope.names.get(name) and (is_whole(name, scope.snippet) or not any(scope.names.splits(name)))


def _indices(scope: Scope, conditions: Sequence[Concrete]) -> list[str]:
    """A name that means nothing yet is an index. One that has a meaning is rebound only by a condition of its own."""
    indices: list[str] = []
    for tree in conditions:
        operands, relations = chain(tree)
        named = [str(name) for name in _names(tree)]
        new = [str(name) for name in _names(tree) if _is_new(name, scope)]
        own = bare_name(operands[len(operands) > 2] if operands else _announced(tree) or tree)
        if len(operands) == 2 and not own and relations[0] in ("<", "<="):
            own = bare_name(operands[1])
        defines = not operands or relations in (["in"], ["="])
        if own and (relations == ["in"] or not operands or (defines and operands[1].data == "range")):
            new = [str(own)]
        elif own and not new and not set(named) & set(indices):
            meaning = scope.names.get(own)
            if indices and meaning and meaning.role in (Role.GIVEN, Role.LOCAL):
                fix = "give a new index a new name, or put the condition outside the sum"
                raise ClaimError(f"'{own}' is ambiguous here: a new index, or a condition?", scope.place(tree), fix)
            new = [str(own)]
        if new and (stale := [x for x in map(bare_name, operands[1:-1]) if x and x not in (*new, *indices)]):
            if any((known := scope.names.get(x)) and known.role in (Role.GIVEN, Role.LOCAL) for x in stale):
                fix = "give a new index a new name, or write one inequality for each bound"
                raise ClaimError(f"'{stale[0]}' is ambiguous here: a new index, or a bound?", scope.place(tree), fix)
            new = [name for name in named if name in (*new, *stale)]
        if relations == ["="] and not indices and len(new) == 1 and operands[0].data == "total":
            fix = "give each part of the sum a new name"
            raise ClaimError(f"this is ambiguous: is '{new[0]}' the only index?", scope.place(tree), fix)
        indices += [name for name in dict.fromkeys(new) if name not in indices]
    return indices


@dataclass(frozen=True)
class _Index:
    """Either its domain is given, or as many of its bounds as are known."""

    name: str
    domain: syntax.Node | None = None
    low: syntax.Node | None = None
    high: syntax.Node | None = None


class Ranges:
    """`scope` is the one in which the term is read."""

    def __init__(self, scope: Scope, conditions: Sequence[Concrete], upper: Concrete | None, place: Place) -> None:
        self.scope, self.place = scope, place
        self.two_sided = False
        """Whether the sum is over all integers, and `clauses` gave only those from 0 on."""
        conditions = [_up_to(tree, upper) for tree in self._with_upper(shared(conditions), upper)]
        self.pending = _indices(scope, conditions)
        if not self.pending:
            raise ClaimError("the range of this sum or product is not given", place, FORMS)
        self.tests: list[syntax.Node] = []
        domains = self._domains(conditions)
        self.tests += [
            test
            for tree in conditions
            if not _announced(tree)
            for test in syntax.conjuncts(self.scope.expression(tree))
        ]
        if any(small == large for test in self.tests for small, large, _ in _sides(test)):
            raise ClaimError("an index is bounded by itself here", place, "give the index a new name")
        self._start_parts_at_zero(domains)
        self.indices: list[_Index] = []
        while self.pending:
            name = next((x for x in self.pending if x in domains or not self._waits(x)), self.pending[0])
            self.pending.remove(name)
            index = _Index(name, domains[name]) if name in domains else self._bounded(name)
            if index.domain is not None and mentions(index.domain, *self.pending):
                raise ClaimError(f"the range of '{name}' depends on a later index", place, "put that index first")
            if index.low is not None:
                self.scope = self.scope.binding(
                    name, element_sort(syntax.Range(index.low, index.low), self.scope.names)
                )
            self.indices.append(index)

    def _with_upper(self, conditions: list[Concrete], upper: Concrete | None) -> list[Concrete]:
        if upper is not None and not any(_starts(tree) for tree in conditions):
            raise ClaimError("this upper limit has no lower one", self.place, "write k=0 below the sign")
        starts = [chain(tree)[0][1] for tree in conditions if _starts(tree)]
        if upper is not None and any(start != starts[0] for start in starts) and any(map(_names, starts)):
            fix = "give each index its own sign, and write a condition as 2k = n"
            raise ClaimError("an equation here is ambiguous: a lower limit, or a condition?", self.place, fix)
        if upper is None and conditions and _starts(conditions[0]):
            raise ClaimError("the range of this sum or product is not given", self.place, FORMS)
        return conditions

    def _domains(self, conditions: list[Concrete]) -> dict[str, syntax.Node]:
        """Binds every index, and takes out of the list the first condition that gives each its whole domain."""
        domains = {}
        for name in self.pending:
            sort = Sort.INTEGER
            for at, (operands, relations) in enumerate(map(chain, conditions)):
                gives = relations in (["in"], ["@divides"]) or (relations == ["="] and operands[1].data == "range")
                if gives and bare_name(operands[0]) == name:
                    del conditions[at]
                    domain = self.scope.expression(operands[1])
                    if relations == ["@divides"]:
                        if name == "p" and not conditions:
                            fix = "write d|n for all divisors, or add a condition that only primes meet"
                            raise ClaimError("'p' is ambiguous here: any divisor, or a prime?", self.place, fix)
                        self.tests.append(
                            syntax.Compare(
                                ("=",), (syntax.Binary("mod", domain, syntax.Variable(name)), syntax.Number(0))
                            )
                        )
                        domain = syntax.Range(syntax.Number(1), domain)
                    domains[name], sort = domain, element_sort(domain, self.scope.names)
                    break
            self.scope = self.scope.binding(name, sort)
        return domains

    def _start_parts_at_zero(self, domains: dict[str, syntax.Node]) -> None:
        """In `i + j = n` the parts run from 0, unless something else is said of them."""
        for test in list(self.tests):
            if isinstance(test, syntax.Compare) and test.operators == ("=",):
                form = Linear.of(test.operands[0]).plus(Linear.of(test.operands[1]), -1)
                parts = [name for name in self.pending if form[syntax.Variable(name)] and name not in domains]
                if len(parts) > 1 and len({form[syntax.Variable(name)] > 0 for name in parts}) == 1:
                    others = [other for other in self.tests if other is not test]
                    free = [name for name in parts if not self._bound(name, "+", others)]
                    self.tests += [syntax.Compare(("<=",), (syntax.Number(0), syntax.Variable(name))) for name in free]

    def _waits(self, name: str) -> bool:
        """In `0 <= k <= n` with both names new, n comes first: it bounds k."""
        below = (_sides(test) for test in self.tests)
        capped = any(x == syntax.Variable(name) and mentions(y, *self.pending) for sides in below for x, y, _ in sides)
        return capped and not self._bound(name, "-", self.tests)

    def _bounded(self, name: str) -> _Index:
        found = [self._bound(name, side, self.tests) for side in "+-"]
        spent = [bound[1] for bound in found if bound]
        low, high = (bound[0] if bound else None for bound in found)
        # An equation is spent only if it gave both bounds.
        self.tests = [test for test in self.tests if sum(test is other for other in spent) < max(1, len(_sides(test)))]
        return _Index(name, None, low, high)

    def _bound(self, name: str, side: str, tests: list[syntax.Node]) -> tuple[syntax.Node, syntax.Node | None] | None:
        """A lower (`+`) or upper (`-`) bound that holds no index still to come, with its test if it is exact."""
        index, loose = syntax.Variable(name), None
        for test in sorted(tests, key=lambda test: -len(_sides(test))):
            for small, large, strict in _sides(test):
                gap = Linear.of(large).plus(Linear.of(small), -1)
                if not gap[index] or (gap[index] > 0) != (side == "+"):
                    continue
                bound = gap.without(index).times(-1 / gap[index])
                tree = small if large == index else large if small == index else bound.tree()
                if not mentions(tree, name, *self.pending):
                    return self._beyond(tree, side) if strict else tree, test
                if not loose and len(tests) <= 12:
                    loose = self._loosened(bound, name, side, [other for other in tests if other is not test])
        return (loose, None) if loose else None

    def _loosened(self, bound: Linear, name: str, side: str, tests: list[syntax.Node]) -> syntax.Node | None:
        """The bound with each index still to come replaced by a bound of its own."""
        tests = [test for test in tests if not mentions(test, name)]
        for other in self.pending:
            if other != name and (multiple := bound[syntax.Variable(other)]):
                if not (found := self._bound(other, "+" if (multiple > 0) == (side == "+") else "-", tests)):
                    return None
                bound = bound.without(syntax.Variable(other)).plus(Linear.of(found[0]), multiple)
        return None if mentions(tree := bound.tree(), name, *self.pending) else tree

    def _beyond(self, bound: syntax.Node, side: str) -> syntax.Node:
        if isinstance(bound, syntax.Infinity):
            return bound
        if sort_of(bound, self.scope.names) in INTEGERS and not isinstance(bound, syntax.Number):
            return syntax.Binary(side, bound, syntax.Number(1))
        return next_integer(bound, side)

    def clauses(self, summand: syntax.Node | None) -> tuple[syntax.Clause, ...]:
        """An index with no lower bound runs over all integers, of which those count where the summand is not 0."""
        clauses, tests = [], self.tests
        for at, index in enumerate(self.indices):
            self.pending = [later.name for later in self.indices[at + 1 :]]
            if index.domain is None and index.low is None:
                support = sorted(self._support(summand), key=lambda test: len(test.free)) if summand else []
                low, high = (self._bound(index.name, side, support) for side in "+-")
                endless = isinstance(index.high, syntax.Infinity)
                self.two_sided = low is None and endless and summand is not None and len(self.indices) == 1
                if low is None and not self.two_sided:
                    raise ClaimError(f"the range of '{index.name}' is not given", self.place, FORMS)
                last = high[0] if high and low and (endless or not index.high) else index.high
                index = replace(index, low=low[0] if low else None, high=last)
            domain = index.domain or syntax.Range(
                index.low or syntax.Number(0), index.high or syntax.Infinity(), place=self.place
            )
            ready = [test for test in tests if not mentions(test, *self.pending)]
            tests = [test for test in tests if mentions(test, *self.pending)]
            clauses.append(syntax.Clause(index.name, domain, conjunction(ready) if ready else None, place=self.place))
        return tuple(clauses)

    def _support(self, summand: syntax.Node) -> Iterator[syntax.Node]:
        """Inequalities outside which a factor of the summand is 0."""
        match summand:
            case syntax.Binary("*", left, right):
                yield from self._support(left)
                yield from self._support(right)
            case syntax.Negate(top) | syntax.Binary("/", top, _):
                yield from self._support(top)
            case syntax.Binary("^", base, syntax.Number(exponent)) if exponent > 0:
                yield from self._support(base)
            case syntax.Apply("binomial", (top, bottom)):
                yield syntax.Compare(("<=",), (syntax.Number(0), bottom))
                if sort_of(top, self.scope.names) is Sort.NATURAL:
                    yield syntax.Compare(("<=",), (bottom, top))
            case syntax.Call(name, (top, bottom, *_), True) if name in TRIANGLES:
                yield from syntax.conjuncts(syntax.Compare(("<=", "<="), (syntax.Number(0), bottom, top)))


def on_both_sides(half: syntax.Comprehension) -> syntax.Node:
    """From the sum over 0..inf, that over all integers."""
    (clause,) = half.clauses
    index = syntax.Variable(clause.name)

    def negated(node: syntax.Node) -> syntax.Node:
        if isinstance(node, syntax.Clause) and node.name == clause.name:
            raise ClaimError(f"'{clause.name}' is the index of two nested sums", node.place, "give one a new name")
        return syntax.Negate(node) if node == index else syntax.map_children(node, negated)

    below = syntax.Clause(clause.name, syntax.Range(syntax.Number(1), syntax.Infinity()), place=clause.place)
    below = replace(below, condition=clause.condition and negated(clause.condition))
    return syntax.Binary("+", half, replace(half, body=negated(half.body), clauses=(below,)), place=half.place)


def conjunction(tests: Sequence[syntax.Node]) -> syntax.Node:
    return reduce(lambda left, right: syntax.Logic("and", left, right), tests)


def _starts(tree: Concrete) -> bool:
    """Whether this is `k = 0`, which waits for an upper limit."""
    operands, relations = chain(tree)
    return relations == ["="] and bool(bare_name(operands[0])) and operands[1].data != "range"


def _up_to(tree: Concrete, upper: Concrete | None) -> Concrete:
    if upper is None or not _starts(tree):
        return tree
    return Tree("comparison", [*tree.children[:2], Tree("range", [tree.children[2], upper], tree.meta)], tree.meta)


def _sides(test: syntax.Node) -> list[tuple[syntax.Node, syntax.Node, bool]]:
    """The test as inequalities: the smaller side, the larger, and whether it is strict. An equation is two."""
    match test:
        case syntax.Compare(("<" | "<=" as sign,), (small, large)) | syntax.Compare(
            (">" | ">=" as sign,), (large, small)
        ):
            return [(small, large, "=" not in sign)]
        case syntax.Compare(("=",), (left, right)):
            return [(left, right, False), (right, left, False)]
    return []
