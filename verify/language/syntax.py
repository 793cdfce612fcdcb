"""The syntax tree that every runner reads. Names are already resolved, and nothing is simplified."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any, TypeVar

from verify.errors import Place


@dataclass(frozen=True)
class Node:
    """Trees are equal when they say the same thing, wherever they were written."""

    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)

    @cached_property
    def parts(self) -> "tuple[Node, ...]":
        """Its children, in the order of its fields."""
        names: tuple[str, ...] = self.__match_args__
        values = [getattr(self, name) for name in names]
        items = [item for value in values for item in (value if isinstance(value, tuple) else (value,))]
        return tuple([item for item in items if isinstance(item, Node)])

    @cached_property
    def free(self) -> "frozenset[Variable]":
        """The variables that the node mentions and does not bind. Definitions are not entered."""
        return _free_variables(self)

    @cached_property
    def calls_or_loops(self) -> bool:
        """Whether it holds a call of a definition or a comprehension."""
        return isinstance(self, Call | Comprehension) or any(part.calls_or_loops for part in self.parts)

    @cached_property
    def hollow(self) -> "Node":
        """The node's own operation, with the variables #0, #1, ... for its children."""
        numbers = count()
        return map_children(self, lambda _: Variable(f"#{next(numbers)}"))


@dataclass(frozen=True)
class Number(Node):
    """A literal, never negative. It is a fraction only when written as a decimal."""

    value: int | Fraction


@dataclass(frozen=True)
class Infinity(Node):
    """The upper end of an endless range."""


@dataclass(frozen=True)
class Letter(Node):
    """A formal variable; with an index, one of a family such as `x[i]`."""

    name: str
    index: Node | None = None


@dataclass(frozen=True)
class Variable(Node):
    """A bound name: by the claim's `for` if `given`, else by a comprehension or as a parameter."""

    name: str
    given: bool = False


@dataclass(frozen=True)
class Call(Node):
    """A use of a definition, from the claim's file or from the library."""

    name: str
    arguments: tuple[Node, ...] = ()
    library: bool = False

    @cached_property
    def key(self) -> "Key":
        return (self.name, len(self.arguments), self.library)


@dataclass(frozen=True)
class Apply(Node):
    """A use of a function or family that is written in Python. `n!` is `factorial(n)`."""

    name: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Negate(Node):
    operand: Node


@dataclass(frozen=True)
class Binary(Node):
    """One of `+ - * / ^ mod`."""

    operator: str
    left: Node
    right: Node


@dataclass(frozen=True)
class Compare(Node):
    """A chain of `= != < <= > >=`, `in` and `not in`."""

    operators: tuple[str, ...]
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Not(Node):
    operand: Node


@dataclass(frozen=True)
class Logic(Node):
    """One of `and`, `or`, `implies`, `iff`."""

    operator: str
    left: Node
    right: Node


@dataclass(frozen=True)
class Conditional(Node):
    condition: Node
    then: Node
    otherwise: Node


@dataclass(frozen=True)
class Range(Node):
    low: Node
    high: Node

    @cached_property
    def ends(self) -> tuple[Node, Node]:
        """The first and the last integer."""
        return Apply("ceil", (self.low,)), Apply("floor", (self.high,))


@dataclass(frozen=True)
class Clause(Node):
    """`name in domain if condition`, in a comprehension or in the claim's `for`."""

    name: str
    domain: Node
    condition: Node | None = None

    @property
    def endless(self) -> bool:
        return isinstance(self.domain, Range) and isinstance(self.domain.high, Infinity)


@dataclass(frozen=True)
class Comprehension(Node):
    """`kind` is sum, prod, all, any, min, max, set, word, det, cfrac or count, whose body is the number 1."""

    kind: str
    body: Node
    clauses: tuple[Clause, ...]

    @cached_property
    def rest(self) -> Node:
        """What the first clause repeats: the body, or the comprehension over the other clauses."""
        return replace(self, clauses=self.clauses[1:]) if len(self.clauses) > 1 else self.body


@dataclass(frozen=True)
class SetOf(Node):
    elements: tuple[Node, ...]


@dataclass(frozen=True)
class Index(Node):
    word: Node
    position: Node


@dataclass(frozen=True)
class Field(Node):
    record: Node
    name: str


@dataclass(frozen=True)
class Derive(Node):
    """`D^times(operand)`. The file's `grammar` has the empty name."""

    operand: Node
    times: Node
    grammar: str = ""


@dataclass(frozen=True)
class Gen(Node):
    operand: Node
    letter: Node
    grammar: str = ""


@dataclass(frozen=True)
class Operate(Node):
    """`(factor d/dletter)^times (operand)`."""

    factor: Node
    letter: Node
    times: Node
    operand: Node


@dataclass(frozen=True)
class Substitute(Node):
    operand: Node
    letters: tuple[Node, ...]
    values: tuple[Node, ...]


@dataclass(frozen=True)
class Case(Node):
    """One line of a definition or of a grammar.

    A pattern that is the first mention of a name binds it; any other must equal its argument.
    """

    patterns: tuple[Node, ...]
    body: Node
    condition: Node | None = None

    @cached_property
    def parameters(self) -> tuple[str | None, ...]:
        """The name that each argument is bound to, if any."""
        names: list[str | None] = []
        for pattern in self.patterns:
            name = pattern.name if isinstance(pattern, Variable) else None
            names.append(None if name in names else name)
        return tuple(names)


@dataclass(frozen=True)
class Definition(Node):
    """Its cases stand in the order in which they are tried."""

    name: str
    cases: tuple[Case, ...]


Key = tuple[str, int, bool]
"""What identifies a definition: its name, its number of parameters, and whether it is the library's."""

AnyNode = TypeVar("AnyNode", bound=Node)


def children(node: Node) -> Iterator[Node]:
    return iter(node.parts)


def descendants(node: Node) -> Iterator[Node]:
    """The node and all below it, parents first. Definitions are not entered."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(node.parts[::-1])


def map_children(node: AnyNode, change: Callable[[Node], Node]) -> AnyNode:
    """A copy of the node with `change` applied to each child."""

    def changed(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(changed, value))
        return change(value) if isinstance(value, Node) else value

    return replace(node, **{slot.name: changed(getattr(node, slot.name)) for slot in fields(node)})


def _free_variables(node: Node) -> frozenset[Variable]:
    match node:
        case Variable():
            return frozenset({node})
        case Comprehension(_, body, clauses):
            free = body.free
            for clause in reversed(clauses):
                if clause.condition is not None:
                    free |= clause.condition.free
                free = free - {Variable(clause.name)} | clause.domain.free
            return free
    return frozenset().union(*(child.free for child in node.parts))


def integer(value: int) -> Node:
    return Number(value) if value >= 0 else Negate(Number(-value))


def quotient(node: Node) -> tuple[Node, Node] | None:
    """The top and bottom of `a / b` or `-a / b`."""
    match node:
        case Binary("/", top, bottom):
            return top, bottom
        case Negate(Binary("/", top, bottom)):
            return Negate(top), bottom
    return None


def conjuncts(node: Node | None) -> list[Node]:
    """The parts of a condition that must all hold, with chains of comparisons taken apart."""
    match node:
        case None:
            return []
        case Logic("and", left, right):
            return conjuncts(left) + conjuncts(right)
        case Compare(operators, operands) if len(operators) > 1:
            return [Compare((sign,), operands[at : at + 2], place=node.place) for at, sign in enumerate(operators)]
    return [node]
