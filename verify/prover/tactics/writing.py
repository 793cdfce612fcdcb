"""Writes theorems, with all that they rest on, as the part of a certificate that `verify.kernel.derivation` replays."""

from collections.abc import Sequence
from typing import Any

from verify.kernel.goals import Choices
from verify.kernel.logic import Theorem, Theory
from verify.kernel.terms import INDEXED_LETTERS, Atom, Function, Term
from verify.language import syntax
from verify.language.statement import written
from verify.prover.tactics.context import Line, Search
from verify.prover.tactics.infer import Postponed, Step
from verify.prover.tactics.notation import tree

MOST_LINES = 12
LONGEST_FORMULA = 60
"""In monomials. The reader is spared a longer one."""


class Writer:
    def __init__(self) -> None:
        self.terms: list[object] = []
        self.steps: list[object] = []
        self.theorems: dict[Theorem, int] = {}
        self._terms: dict[Term, int] = {INDEXED_LETTERS: 0}
        self._steps: dict[str, int] = {}

    def term(self, term: Term) -> int:
        if term not in self._terms:
            entry: list[object]
            match term:
                case Atom("variable"):
                    entry = ["variable", term.label, int(term.sort)]
                case Atom(operation, parts, label):
                    entry = [operation, self.argument(label), *map(self.term, parts)]
                case _:
                    entry = ["+", *([str(c), [[self.term(atom), e] for atom, e in m]] for m, c in term.ordered)]
            self._terms[term] = len(self.terms) + 1
            self.terms.append(entry)
        return self._terms[term]

    def step(self, theorem: Theorem) -> int:
        if isinstance(theorem, Postponed) and theorem not in self.theorems:
            self.theorems[theorem] = self.step(theorem.derive())
        elif theorem not in self.theorems:
            assert isinstance(theorem, Step)
            entry = [theorem.rule, *map(self.argument, theorem.arguments)]
            if (text := repr(entry)) not in self._steps:
                self._steps[text] = len(self.steps)
                self.steps.append(entry)
            self.theorems[theorem] = self._steps[text]
        return self.theorems[theorem]

    def argument(self, value: object) -> object:
        if isinstance(value, Term):
            return self._terms.get(value) or self.term(value)
        match value:
            case int() if not isinstance(value, bool):
                return {"integer": value}
            case Theorem():
                return {"step": self.step(value)}
            case Theory():
                return {"theory": 0}
            case Function(name, parameters, sort, letters):
                return {"function": [name, list(map(int, parameters)), int(sort), self.argument(letters)]}
            case list() | tuple():
                return list(map(self.argument, value))
        return value


def part(search: Search, choices: Choices, goals: Sequence[Theorem]) -> dict[str, Any]:
    writer = Writer()
    definitions = writer.argument(search.definitions)
    places = list(map(writer.step, goals))
    letters, signatures = choices
    return {
        "choices": [list(letters), {f: [list(a), b, list(c)] for f, (a, b, c) in sorted(signatures.items())}],
        "sketch": _sketch(search, goals[-1]),
        "terms": writer.terms,
        "definitions": definitions,
        "steps": writer.steps,
        "goals": places,
    }


def _sketch(search: Search, theorem: Theorem) -> list[list[object]]:
    """The notes on the theorem and on those that it rests on, the outermost first. The kernel does not read them."""
    lines: list[list[object]] = []
    pending: list[object] = [theorem]
    seen: set[Theorem] = set()
    while pending and len(lines) < MOST_LINES:
        match pending.pop():
            case Step() | Postponed() as each if each not in seen:
                seen.add(each)
                lines += [line for line in map(_line, search.notes.get(each, ())) if line not in lines]
                pending += reversed(each.arguments)
            case list() | tuple() as several:
                pending += reversed(several)
    return lines


def _line(line: Line) -> list[object]:
    def node(term: Term) -> syntax.Node:
        return tree(term) if len(term.monomials) <= LONGEST_FORMULA else syntax.Variable("a_long_formula")

    def piece(value: str | Term | tuple[Term, Term]) -> object:
        if isinstance(value, str):
            return value
        return written(
            syntax.Compare(("=",), (node(value[0]), node(value[1]))) if isinstance(value, tuple) else node(value)
        )

    return list(map(piece, line))
