"""Values of definitions on objects, which all the evaluators of a process share.

A hundred claims may each ask for `phi_J(word(2, 3, 1), 2)`. The first evaluates it, and leaves a trace: the value, the
calls that it made (`phi_i` at step 2, `phi_J` at step 1), and the steps that it spent before, between and after them.
A later evaluator replays the trace. It spends the same steps, and goes into each call that it has not yet made itself.
So it ends as if it had done the work, and reaches its limit on steps at the same point whichever claims came before.

Only *discrete* definitions are shared: those that work on numbers, words, trees and sets, and never come to a letter,
a root, a family or a user's Python. They leave no proviso in an evaluator, and no strategy has a say in their values.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq

from verify.bijections.phi import Step
from verify.language import syntax
from verify.library.registry import PRIMITIVES
from verify.library.values import Value
from verify.objects.values import Tree, Word
from verify.spec.claim import Claim

MAX_TRACES = 150_000
MAX_DEFINITIONS = 20_000

Key = tuple[object, str | None, tuple[Value, ...], tuple[type, ...]]
"""What stands for a definition, the series letter, the values that a call depends on, and their types."""

_TOPICS = ("numbers", "words and sets", "permutations", "trees", "the bijection")
DISCRETE_TYPES = frozenset({int, bool, fmpq, range, Word, Tree, Step})


@dataclass(eq=False, slots=True)
class Trace:
    key: Key
    value: Value = 0
    calls: dict["Trace", int] = field(default_factory=dict)
    """In the order of their first use, each with the number of this call's own steps until then."""
    steps: int = 0
    """Its own, without those of its calls."""
    depth: int = 1
    """How deeply calls nest in it, at most."""
    whole: bool = True
    """Whether all the calls below it have traces, so that it can be replayed."""


def is_discrete(value: Value) -> bool:
    if type(value) is frozenset:
        return DISCRETE_TYPES.issuperset(map(type, value)) or all(map(is_discrete, value))
    return type(value) in DISCRETE_TYPES


def stays_discrete(node: syntax.Node) -> bool:
    """Whether the node's own operation takes discrete values to a discrete value, whichever evaluator does it."""
    match node:
        case syntax.Apply(name):
            return PRIMITIVES[name].topic in _TOPICS and not PRIMITIVES[name].needs_setting
        case syntax.Binary("^", _, exponent):
            return isinstance(exponent, syntax.Number) and type(exponent.value) is int
        case syntax.Letter() | syntax.Infinity() | syntax.Derive() | syntax.Gen():
            return False
    return not isinstance(node, syntax.Operate | syntax.Substitute)


class _Survey(NamedTuple):
    """Of one definition, without those that it calls. Holding the definition keeps its address from reuse."""

    definition: syntax.Definition
    number: int | None
    """Equal definitions have the same. None if it is not discrete."""
    calls: tuple[syntax.Call, ...]


class Store:
    def __init__(self) -> None:
        self.traces: dict[Key, Trace] = {}
        self._surveys: dict[int, _Survey] = {}
        self._numbers: dict[syntax.Definition, int] = {}
        self._meanings: dict[object, object] = {}

    @property
    def is_full(self) -> bool:
        return len(self.traces) >= MAX_TRACES or len(self._surveys) >= MAX_DEFINITIONS

    def keep(self, trace: Trace) -> None:
        if trace.whole and len(self.traces) < MAX_TRACES:
            self.traces[trace.key] = trace

    def meaning(self, claim: Claim, call: syntax.Call, megabytes: int) -> object | None:
        """One object for all definitions that read alike, and so do all that they call. None unless they are discrete.

        A parameter may have a letter's name, and the limit on memory bounds a product, so those count too.
        """
        calls, numbers = [call], {}
        for each in calls:
            if each.key not in numbers:
                _, numbers[each.key], further = self._survey(claim.definition(each))
                if numbers[each.key] is None:
                    return None
                calls += further
        letters = () if call.library else claim.letters
        return self._meanings.setdefault((*numbers.items(), letters, megabytes), object())

    def _survey(self, definition: syntax.Definition) -> _Survey:
        if id(definition) not in self._surveys:
            nodes = list(syntax.descendants(definition))
            discrete = all(map(stays_discrete, nodes))
            number = self._numbers.setdefault(definition, len(self._numbers)) if discrete else None
            calls = {node.key: node for node in nodes if isinstance(node, syntax.Call)}
            self._surveys[id(definition)] = _Survey(definition, number, tuple(calls.values()))
        return self._surveys[id(definition)]


_STORES = [Store()]


def store() -> Store:
    """The process's. A full one is replaced, but an evaluator keeps the one with which it began."""
    if _STORES[0].is_full:
        _STORES[0] = Store()
    return _STORES[0]
