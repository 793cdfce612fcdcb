"""Users' own statistics, bijections and families, written in Python. Only Python code can register one."""

import inspect
import random
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from numbers import Integral
from typing import Any, TypeVar

from flint import fmpq

from verify import library
from verify.algebra.rational import tidy
from verify.errors import ClaimError, OutOfReach, Undecided
from verify.library import combinatorics
from verify.library.registry import PRIMITIVES, Primitive, describe
from verify.library.values import MAX_LISTED_OBJECTS, Value, brief
from verify.library.yielding import REGISTRABLE
from verify.objects import Family
from verify.objects.values import Tree, Word, order

TOPIC = "registered"
HOMES: set[str] = set()
"""The modules in which users' functions were defined."""
CALLED: set[str] = set()
"""The registered names whose Python has run in this process, and so may have left state in it."""
_KEYWORDS = ("and", "or", "not", "in", "if", "else", "for", "iff", "implies", "mod")

Function = TypeVar("Function", bound=Callable[..., Any])


def to_python(value: Value) -> Any:
    match value:
        case Word(entries):
            return entries
        case frozenset() | range():
            return frozenset(map(to_python, value))
    return Fraction(int(value.p), int(value.q)) if isinstance(value, fmpq) else value


def from_python(value: Any) -> Value:
    match value:
        case bool() | Word():
            return value
        case Integral():
            return int(value)
        case Fraction():
            return tidy(fmpq(value.numerator, value.denominator))
        case Tree(parents, positions):
            return (
                combinatorics.ordered_tree(*map(from_python, (parents, positions)))
                if positions
                else combinatorics.tree(*parents)
            )
        case tuple() | list():
            return combinatorics.word(*map(from_python, value))
        case set() | frozenset():
            return frozenset(map(from_python, value))
    raise TypeError(f"a {type(value).__name__} is no exact value; give an int, Fraction, bool, tuple, set or Tree")


def _note_call(name: str) -> None:
    """A registered family reaches a spawned worker by value, with copies of the variables that it names itself."""
    CALLED.add(name)


@dataclass(frozen=True)
class _Guarded:
    """A user's function, whose exceptions are faults of the claim and not of the product."""

    name: str
    function: Callable[..., Any]

    def __call__(self, *arguments: Value) -> Value:
        _note_call(self.name)
        try:
            return from_python(self.function(*map(to_python, arguments)))
        except Exception as error:
            raise ClaimError(f"{self.name}({', '.join(map(brief, arguments))}) failed: {error!r}") from None


def _check_name(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z]\w*", name) or name in _KEYWORDS:
        raise ValueError(f"'{name}' cannot be a name in a claim")
    if name in library.names().meanings and name not in REGISTRABLE | library.names().registered:
        raise ValueError(f"'{name}' is a name of the library")


def registered() -> list[Primitive]:
    return [entry for entry in PRIMITIVES.values() if entry.topic == TOPIC]


def _register(entry: Primitive, *functions: Callable[..., Any] | None) -> None:
    PRIMITIVES[entry.name] = entry
    HOMES.update(filter(None, (getattr(function, "__module__", None) for function in functions)))


def register_statistic(function: Function, name: str | None = None) -> Function:
    """Let claims call a function, by its own name unless another is given. It can be used as a decorator.

    A word arrives as a tuple, a set as a frozenset, and a tree as a `Tree`; the same kinds may be returned.
    """
    _check_name(name := name or function.__name__)
    _register(replace(describe(function, TOPIC, name), function=_Guarded(name, function)), function)
    return function


def register_bijection(function: Function, name: str | None = None) -> Function:
    """The same for a map from objects to objects. That it is a bijection is for claims to say."""
    return register_statistic(function, name)


def register_family(
    listing: Function, name: str | None = None, draw: Callable[[int, random.Random], Any] | None = None
) -> Function:
    """Let claims run over `name(n)`, whose objects `listing(n)` yields. With `draw(n, random)`, they can be fuzzed."""
    _check_name(label := name or listing.__name__)

    @lru_cache(maxsize=4)
    def members(n: int) -> list[Value]:
        _note_call(label)
        try:
            found = sorted(map(from_python, islice(listing(n), MAX_LISTED_OBJECTS + 1)), key=order)
        except Exception as error:
            raise ClaimError(f"{label}({n}) failed: {error!r}") from None
        if len(set(found)) < len(found):
            raise ClaimError(f"{label}({n}) lists an object twice")
        return found

    @dataclass(frozen=True)
    class Registered(Family):
        name = label
        layout = None
        grows_by_insertion = False

        def count(self) -> int:
            return len(members(self.n))

        def __iter__(self) -> Iterator[Value]:
            if self.count() > MAX_LISTED_OBJECTS:
                raise OutOfReach(f"{self} is larger than the limit of {MAX_LISTED_OBJECTS} objects in a list")
            return iter(members(self.n))

        def __contains__(self, value: object) -> bool:
            return value in iter(self)

        def draw(self, choose: Callable[[int], int]) -> Value:
            if draw is None:
                raise Undecided(f"{label} was registered with no way to draw a large object")
            return _Guarded(label, lambda n: draw(n, random.Random(choose(1 << 20))))(self.n)

    _register(describe(Registered, TOPIC, label, inspect.getdoc(listing) or "A registered family."), listing, draw)
    return listing
