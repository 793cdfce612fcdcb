"""A claim, as every runner sees it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from verify import library
from verify.language import syntax
from verify.language.names import Names
from verify.objects import Family
from verify.spec.manuscript.excerpt import Excerpt

FORMAT = 1

Fact = TypeVar("Fact")


@dataclass(frozen=True)
class Guesses:
    """What `verify import` had to supply. No refutation may rest on it."""

    ranges: tuple[str, ...] = ()
    """The variables of `for` whose range the paper does not give."""
    reading: str = ""


class _Mentions(NamedTuple):
    """What a node depends on. Holding the node keeps its address from reuse."""

    node: syntax.Node
    given: tuple[str, ...]
    letters: set[str]


@dataclass(frozen=True)
class Claim:
    path: Path
    statements: tuple[syntax.Node, ...]
    names: Names
    bindings: tuple[syntax.Clause, ...] = ()
    definitions: Mapping[syntax.Key, syntax.Definition] = field(default_factory=dict)
    grammars: Mapping[str, Mapping[str, syntax.Definition]] = field(default_factory=dict)
    """Each grammar's rules by letter. The one under the key `grammar` has the empty name."""
    letters: tuple[str, ...] = ()
    """The single letters, in the order of their declaration."""
    series: str | None = None
    title: str = ""
    source: str = ""
    note: str = ""
    position: str = ""
    expect: str = "holds"
    finding: str = "error"
    corrects: Path | None = None
    premises: tuple[Path, ...] = ()
    """These, and `corrects`, are known to be claim files."""
    labels: Mapping[str, str] = field(default_factory=dict)
    limits: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[Path, str] = field(default_factory=dict)
    """The SHA-256 of the claim's own file, and of each that was read as an include or as data."""
    warnings: tuple[str, ...] = ()
    """What a user should know about the reading, though it is no error. Each starts with its place."""
    pasted: tuple[str, ...] = ()
    """For each statement, the TeX that it was read from, or nothing. Statements of one display have the same."""
    manuscript: Excerpt | None = None
    lines: tuple[int, ...] = ()
    """For each statement, its line in the claim's own file."""
    ambiguity: str = ""
    """The message about a formula that was given its usual reading, though it has another."""
    imported: str = ""
    guesses: Guesses = Guesses()
    needs: tuple[str, ...] = ()
    """The symbols that have no definition yet. If there are any, the one statement is `undefined()`."""

    def definition(self, call: syntax.Call) -> syntax.Definition:
        return library.definition(call.name) if call.library else self.definitions[call.key]

    def reachable(self, *roots: syntax.Node) -> Iterator[syntax.Node]:
        """The nodes below the roots, and in every definition and grammar that those use."""
        pending, entered = list(roots), set()
        while pending:
            for node in syntax.descendants(pending.pop()):
                yield node
                if isinstance(node, syntax.Call) and node.key not in entered:
                    entered.add(node.key)
                    pending.append(self.definition(node))
                elif isinstance(node, syntax.Derive | syntax.Gen) and (node.grammar, -1, False) not in entered:
                    entered.add((node.grammar, -1, False))
                    pending += self.grammars.get(node.grammar, {}).values()

    @cached_property
    def _mentioned(self) -> dict[int, _Mentions]:
        return {}

    def _mentions(self, node: syntax.Node) -> _Mentions:
        if (known := self._mentioned.get(id(node))) is not None:
            return known
        if isinstance(node, syntax.Definition | syntax.Derive | syntax.Gen):
            # These may come back to themselves, so they are searched.
            nodes, below = list(self.reachable(node)), []
        else:
            # The library's definitions have neither letters nor variables of `for`.
            entered = [self.definition(node)] if isinstance(node, syntax.Call) and not node.library else []
            nodes, below = [node], [self._mentions(part) for part in (*node.parts, *entered)]
        given = {x.name for x in nodes if isinstance(x, syntax.Variable) and x.given}.union(*[x.given for x in below])
        letters = {x.name for x in nodes if isinstance(x, syntax.Letter)}.union(*[x.letters for x in below])
        if len(self._mentioned) > 50_000:
            self._mentioned.clear()
        known = self._mentioned[id(node)] = _Mentions(node, tuple(sorted(given)), letters)
        return known

    def given_in(self, node: syntax.Node) -> tuple[str, ...]:
        """The variables of `for` on which the node's value depends."""
        return (self._mentioned.get(id(node)) or self._mentions(node)).given

    def letters_in(self, node: syntax.Node) -> set[str]:
        return set(self._mentions(node).letters)

    def families_in(self, nodes: Iterable[syntax.Node]) -> list[type[Family]]:
        applied = (node.name for node in self.reachable(*nodes) if isinstance(node, syntax.Apply))
        functions = (library.PRIMITIVES[name].function for name in applied)
        return [function for function in functions if isinstance(function, type) and issubclass(function, Family)]

    def runs_over_objects(self, clause: syntax.Clause) -> bool:
        """Whether the clause's domain is a family, perhaps through a definition."""
        domain: syntax.Node = clause.domain
        for _ in range(len(self.definitions)):
            if isinstance(domain, syntax.Call):
                domain = self.definition(domain).cases[-1].body
        return isinstance(domain, syntax.Apply) and bool(self.families_in([syntax.Apply(domain.name, ())]))

    @property
    def object_binding(self) -> int | None:
        """The position in `for` of the first binding over objects."""
        return next((at for at, clause in enumerate(self.bindings) if self.runs_over_objects(clause)), None)

    def __getstate__(self) -> dict[str, Any]:
        """Without what is remembered. Some of that is keyed by addresses, which mean nothing in another process."""
        return {slot.name: getattr(self, slot.name) for slot in fields(self)}


def once_for_each_claim(function: Callable[[Claim], Fact]) -> Callable[[Claim], Fact]:
    """The claim keeps the value, as it would a cached property. One premise may serve dozens of claims."""
    name = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def remembered(claim: Claim) -> Fact:
        if name not in vars(claim):
            vars(claim)[name] = function(claim)
        return cast(Fact, vars(claim)[name])

    return remembered
