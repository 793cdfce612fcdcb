"""The functions and families that are written in Python, the library's and the user's alike."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from verify.algebra.operations import Algebra

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Setting:
    """What a function on series must know besides its arguments."""

    algebra: Algebra
    letter: str | None


@dataclass(frozen=True)
class Primitive:
    name: str
    function: Callable[..., Any]
    arities: tuple[int, ...] | None
    usage: str
    summary: str
    topic: str
    needs_setting: bool = False


PRIMITIVES: dict[str, Primitive] = {}


def describe(function: Callable[..., Any], topic: str, name: str, summary: str | None = None) -> Primitive:
    """Read the usage from the signature, and the summary from the docstring."""
    parameters = list(inspect.signature(function).parameters.values())
    needs_setting = bool(parameters) and parameters[0].annotation is Setting
    parameters = [p for p in parameters[needs_setting:] if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)]
    required = sum(parameter.default is parameter.empty for parameter in parameters)
    arities = tuple(range(required, len(parameters) + 1))
    usage = ", ".join(f"{name}({', '.join(p.name for p in parameters[:arity])})" for arity in arities)
    variadic = any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters)
    summary = " ".join((summary or inspect.getdoc(function) or "").split())
    if variadic:
        return Primitive(name, function, None, f"{name}(a, b, ...)", summary, topic, needs_setting)
    return Primitive(name, function, arities, usage, summary, topic, needs_setting)


def primitive(topic: str, name: str | None = None, summary: str | None = None) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        entry = describe(function, topic, name or function.__name__.rstrip("_"), summary)
        PRIMITIVES[entry.name] = entry
        return function

    return register
