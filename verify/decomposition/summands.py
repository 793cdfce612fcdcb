"""Reads a summand as a formula in statistics. In

    sum(x^peaks(p) / (1 + descents(p)) for p in permutations(n) if descents(p) < k)

the definitions are written out, and two counts over positions appear. The summand is x^a / (1 + b) if b < k, and it
sees nothing else of p. The factor x^a is *direct*: it is a product over the positions, so a needs no distribution.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

from verify.decomposition.failures import cannot_fail
from verify.errors import Undecided
from verify.language import syntax
from verify.language.syntax import Apply, Binary, Clause, Compare, Comprehension, Index, Node, Number, Variable
from verify.objects import shapes
from verify.spec.claim import Claim

ONE = Number(1)
_FALSE = Compare(("=",), (Number(0), ONE))
_NEUTRAL: dict[str, Node] = {"sum": Number(0), "prod": ONE, "any": _FALSE, "all": syntax.Not(_FALSE)}


class NoDecomposition(Undecided):
    """The sum has to be enumerated. The text says why."""


@dataclass(frozen=True)
class Member:
    """The variable for an object. Without a shape it is a block or a cycle, of which only the length may be asked."""

    variable: Variable
    shape: shapes.Decomposition | None

    @cached_property
    def length(self) -> Variable:
        """That of a word, the last vertex of a tree, or the size of the set from which a subset is taken."""
        return Variable(f"length of {self.variable.name}")

    @property
    def has_pieces(self) -> bool:
        return isinstance(self.shape, shapes.Blocks | shapes.Parts)

    @property
    def is_subset(self) -> bool:
        return isinstance(self.shape, shapes.Free) and self.shape.as_set

    @property
    def is_ordered(self) -> bool:
        """Whether its entries may be compared, but their values not used."""
        return isinstance(self.shape, shapes.Peaked | shapes.OneCycle)

    def is_entry(self, node: Node) -> bool:
        return isinstance(node, Index) and node.word == self.variable

    def is_in_entries(self, node: Node) -> bool:
        """Whether the node is an entry, or a sum or product that holds one."""
        arithmetic = isinstance(node, syntax.Negate) or (isinstance(node, Binary) and node.operator in "+-*")
        return any(map(self.is_in_entries, syntax.children(node))) if arithmetic else self.is_entry(node)

    def piece(self, clause: Clause) -> "Member | None":
        """The block, part or cycle, if the clause runs over those."""
        if self.has_pieces and clause.domain == self.variable:
            lists = isinstance(self.shape, shapes.Blocks) and self.shape.lists
            return Member(Variable(clause.name), shapes.Peaked() if lists else None)
        cyclic = self.shape in (shapes.OneCycle(), shapes.Peaked(has_cycles=True))
        is_cycle = cyclic and clause.domain == Apply("cycles_of", (self.variable,))
        return Member(Variable(clause.name), None) if is_cycle else None

    def is_probe(self, node: Node) -> bool:
        """Whether the node reads the object directly, and its value is all that a site learns by that."""
        if self.is_ordered:
            compares = isinstance(node, Compare) and any(map(self.is_in_entries, node.operands))
            return compares or Rivalry.of(self, node) is not None
        if isinstance(self.shape, shapes.Branching):
            return isinstance(node, Apply) and node.name == "degree" and node.arguments[0] == self.variable
        if self.is_subset:
            return isinstance(node, Compare) and node.operands[1:] == (self.variable,) and "in" in node.operators[0]
        return self.shape is not None and not self.has_pieces and self.is_entry(node)

    def is_statistic(self, node: Node) -> bool:
        if self.is_probe(node):
            return True
        if not isinstance(node, Comprehension) or node.kind not in (*_NEUTRAL, "count"):
            return False
        clause = node.clauses[0]
        probes = (part for part in syntax.descendants(node) if Variable(clause.name) in part.free)
        return bool(self.piece(clause)) or (self.variable not in clause.domain.free and any(map(self.is_probe, probes)))

    def is_read(self, node: Node) -> bool:
        """Whether the node is a part for which a distribution looks at every value that it can take."""
        return self.is_entry(node) or self.is_statistic(node)


@dataclass(frozen=True)
class Rivalry:
    """Asks whether the entry at none of some `places` beats that at `own`, as a record's definition does."""

    places: Node
    own: Node
    beats: str
    """The comparison, with the rival on its left."""
    negated: bool
    among: bool
    """Whether the answer is no unless the entry is itself at one of the places."""

    @staticmethod
    def of(member: Member, node: Node) -> "Rivalry | None":
        negated = among = False
        match node:
            case Comprehension("all", Compare((sign,), sides), (clause,)) if sign in _OPPOSITE:
                tests: list[Node] = [Compare((_OPPOSITE[sign],), sides)]
            case Comprehension("any", body, (clause,)):
                tests, negated = syntax.conjuncts(body), True
            case Compare(("=" | "!=" | ">" as sign,), (Comprehension("count", _, (clause,)), Number(0))):
                tests, negated = [], sign != "="
            case Compare(("=",), (own, Comprehension("max" | "min" as kind, rival, (clause,)))) | Compare(
                ("=",), (Comprehension("max" | "min" as kind, rival, (clause,)), own)
            ):
                tests, among = [Compare((">" if kind == "max" else "<",), (rival, own))], True
            case _:
                return None
        tests, index = [*syntax.conjuncts(clause.condition), *tests], Variable(clause.name)
        plain = [test for test in tests if member.variable not in test.free]
        places = Comprehension("set", index, (replace(clause, condition=_all_of(plain)),))
        match [test for test in tests if test not in plain]:
            case [Compare((sign,), (left, right))] if sign in _OPPOSITE and member.variable not in places.free:
                for rival, own, beats in ((left, right, sign), (right, left, sign.translate(_MIRROR))):
                    fixed = isinstance(own, Index) and not own.position.free & {index, member.variable}
                    if (
                        isinstance(own, Index)
                        and fixed
                        and (rival, own.word) == (Index(own.word, index), member.variable)
                    ):
                        return Rivalry(places, own.position, beats, negated, among)
        return None


_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_MIRROR = str.maketrans("<>", "><")


def _all_of(tests: Sequence[Node]) -> Node | None:
    return reduce(lambda left, right: syntax.Logic("and", left, right), tests) if tests else None


@dataclass(frozen=True)
class _Writer:
    """Writes out the definitions that look at an object. An index is named for its depth, so none is captured."""

    claim: Claim
    members: tuple[Member, ...]
    values: Mapping[str, Node]
    depth: int = 0
    calls: tuple[syntax.Key, ...] = ()

    def _member(self, node: Node) -> Member | None:
        return next((member for member in self.members if member.variable == node), None)

    def written(self, node: Node) -> Node:
        match node:
            case Variable(name, False):
                return self.values.get(name, node)
            case Comprehension(kind, body, clauses):
                inner, written = self, []
                for clause in clauses:
                    inner, clause = inner._entered(clause)
                    written.append(clause)
                return Comprehension(kind, inner.written(body), tuple(written))
        match node := syntax.map_children(node, self.written):
            case syntax.Call():
                return self._call(node)
            case Compare(_, sides) if any(isinstance(side, Index) for side in sides):
                return _all_of(syntax.conjuncts(node)) or node
            case Apply("cycles", arguments):
                return self._count(Apply("cycles_of", arguments))
            case Apply("len", (Apply("cycles_of") as whole,)):
                return self._count(whole)
            case Apply("len", (whole,)) if (member := self._member(whole)) and not _is_tree(member):
                return self._count(whole) if member.has_pieces or member.is_subset else member.length
            case Apply("vertices", (whole,)) if (member := self._member(whole)) and _is_tree(member):
                return syntax.Range(Number(0), member.length)
        return node

    def _count(self, whole: Node) -> Node:
        counted = Comprehension("count", ONE, (Clause("piece", Variable("whole")),))
        return replace(self, values={"whole": whole}).written(counted)

    def _entered(self, clause: Clause) -> tuple["_Writer", Clause]:
        index, domain = Variable(f"{self.members[0].variable.name}{self.depth}'"), self.written(clause.domain)
        value: Node = index
        tests: list[Node] = []
        owners = [(m, piece) for m in self.members if (piece := m.piece(Clause(index.name, domain)))]
        if owners and isinstance(owners[0][0].shape, shapes.Parts):
            value = owners[0][1].length
        elif not owners and (member := self._member(domain)) and member.shape and not _is_tree(member):
            tests = [Compare(("in",), (index, domain))] * member.is_subset
            value, domain = index if tests else Index(domain, index), syntax.Range(ONE, member.length)
        members = (*self.members, *(piece for _, piece in owners))
        inner = replace(self, members=members, values={**self.values, clause.name: value}, depth=self.depth + 1)
        tests += [inner.written(clause.condition)] if clause.condition else []
        return inner, Clause(index.name, domain, _all_of(tests))

    def _call(self, call: syntax.Call) -> Node:
        case, *others = self.claim.definition(call).cases
        values = {name: argument for name, argument in zip(case.parameters, call.arguments, strict=True) if name}
        objects = {name for name, a in values.items() if self._member(a.word if isinstance(a, Index) else a)}
        # The value of a parameter with a letter's name may have to go in last, which only the evaluator does.
        lettered = (x for x in self.claim.letters if x in values and not self._member(values[x]))
        last = not call.library and any(values[x] != syntax.Letter(x) for x in lettered)
        if not objects or others or case.condition or None in case.parameters or last or call.key in self.calls:
            return call
        # A call evaluates all its arguments, and the body that is written out may not.
        for name, argument in values.items():
            looked_at = self.members if Variable(name) in case.body.free else ()
            if not cannot_fail(argument, *(member.is_read for member in looked_at)):
                return call
        return replace(self, values=values, calls=(*self.calls, call.key)).written(case.body)


def _is_tree(member: Member) -> bool:
    return isinstance(member.shape, shapes.Branching)


class Parts:
    """Gathers the largest parts of some nodes that pass a test, and puts a variable in the place of each."""

    def __init__(self, member: Member, is_part: Callable[[Node], bool]) -> None:
        self.member, self.is_part = member, is_part
        self.names: dict[Node, str] = {}

    def without(self, node: Node, bound: frozenset[Variable] = frozenset()) -> Node:
        if self.member.variable not in node.free:
            return node
        if self.is_part(node):
            if node.free & bound:
                raise NoDecomposition("a statistic is not local: it runs over pairs of places")
            return Variable(self.names.setdefault(node, f"part {len(self.names)} of {self.member.variable.name}"))
        if isinstance(node, Variable):
            raise NoDecomposition("a statistic is not local: it asks for more than the shape around each place")
        indices = {Variable(clause.name) for clause in node.clauses} if isinstance(node, Comprehension) else set()
        return syntax.map_children(node, lambda child: self.without(child, bound | indices))


@dataclass(frozen=True, eq=False)
class Statistic:
    """The sum, product, conjunction or disjunction of `term` over a clause. With no clause it is the term alone."""

    node: Node
    kind: str
    clause: Clause | None
    term: Node
    direct: Node | None = None
    """The factor or the filter that it is, or that it is the exponent of."""

    @property
    def may_cancel(self) -> bool:
        """Whether it is a factor with which the weights of some objects may add up to 0."""
        if isinstance(self.direct, Binary):
            return isinstance(self.direct.left, syntax.Negate) or self.direct.left == Number(0)
        return self.direct is not None and self.kind == "prod"

    @staticmethod
    def of(member: Member, node: Node, direct: Node | None = None) -> "Statistic":
        if not isinstance(node, Comprehension) or member.is_probe(node):
            return Statistic(node, "all" if isinstance(node, Compare | Comprehension) else "sum", None, node, direct)
        kind, clause = node.kind.replace("count", "sum"), node.clauses[0]
        term = syntax.Conditional(clause.condition, node.rest, _NEUTRAL[kind]) if clause.condition else node.rest
        return Statistic(node, kind, clause, term, direct)


@dataclass(frozen=True, eq=False)
class Summand:
    """`outer` has the variables that `named` gives to the statistics. It leaves out those that are `direct`."""

    member: Member
    named: Mapping[str, Statistic]
    direct: tuple[Statistic, ...]
    outer: tuple[Node, ...]

    @property
    def statistics(self) -> Iterator[Statistic]:
        yield from (*self.named.values(), *self.direct)

    @staticmethod
    def of(member: Member, nodes: Sequence[Node], direct: Sequence[Statistic] = ()) -> "Summand":
        parts = Parts(member, member.is_statistic)
        outer = tuple(map(parts.without, nodes))
        named = {name: Statistic.of(member, node) for node, name in parts.names.items()}
        return Summand(member, named, tuple(direct), outer)


def read(claim: Claim, node: Comprehension, shape: shapes.Decomposition, letters: Iterable[str]) -> Summand:
    """For a sum whose first clause runs over a family. `outer` is the tests of the filter, and then the term.

    The variables named in `letters` have the letters of the same names for their values.
    """
    clause, direct = node.clauses[0], list[Statistic]()
    member = Member(Variable(clause.name), shape)
    written = _Writer(claim, (member,), {name: syntax.Letter(name) for name in letters}).written

    def indirect(factor: Node, kind: str) -> Node:
        match factor:
            case Binary("*", left, right):
                return Binary("*", indirect(left, kind), indirect(right, kind))
            case Binary("/", top, bottom):
                return Binary("/", indirect(top, kind), bottom)
            case Binary("^", syntax.Letter(_, None) | Number() | syntax.Negate(Number()), Comprehension() as inner):
                fits = inner.kind in ("sum", "count")
            case Comprehension() as inner:
                fits = inner.kind == kind
            case _:
                return factor
        if not fits or not member.is_statistic(inner):
            return factor
        direct.append(Statistic.of(member, inner, factor))
        return ONE if kind == "prod" else _NEUTRAL["all"]

    tests: list[Node] = []
    for test in syntax.conjuncts(clause.condition and written(clause.condition)):
        # A direct filter acts first, so it would hide the objects on which an earlier test is undefined.
        tests.append(indirect(test, "all") if all(cannot_fail(x, member.is_read) for x in tests) else test)
    return Summand.of(member, [*tests, indirect(written(node.rest), "prod")], direct)
