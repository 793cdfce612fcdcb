"""What a claim says, as syntax trees, and the form in which a certificate stores them."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from verify.language import syntax


@dataclass(frozen=True, eq=False)
class Statement:
    """`definitions` has those that the claim uses, the library's among them. A grammar's rules are keyed by letter."""

    bindings: tuple[syntax.Clause, ...]
    assertions: tuple[syntax.Node, ...]
    definitions: Mapping[syntax.Key, syntax.Definition]
    grammars: Mapping[str, Mapping[str, syntax.Definition]]
    letters: tuple[str, ...]
    series: str | None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Statement) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def reachable(self, root: syntax.Node) -> Iterator[syntax.Node]:
        """The nodes below the root, and in the definitions and grammars that it uses."""
        pending, entered = [root], set[object]()
        while pending:
            for node in syntax.descendants(pending.pop()):
                yield node
                if isinstance(node, syntax.Call) and node.key not in entered:
                    entered.add(node.key)
                    pending.append(self.definitions[node.key])
                elif isinstance(node, syntax.Derive | syntax.Gen) and node.grammar not in entered:
                    entered.add(node.grammar)
                    pending += self.grammars[node.grammar].values()

    @cached_property
    def given_in(self) -> dict[syntax.Key, list[syntax.Variable]]:
        """For each definition, the names of `for` that it mentions, itself or through others."""
        nodes = {key: () if key[2] else self.reachable(tree) for key, tree in self.definitions.items()}
        return {key: [x for x in nodes[key] if isinstance(x, syntax.Variable) and x.given] for key in nodes}

    def to_json(self, earlier: Sequence["Statement"] = ()) -> dict[str, Any]:
        """A definition that the first of the earlier statements to have its name gives alike is written as null."""
        known = _first_definitions(earlier)
        trees = {key: None if known.get(key) == tree else tree for key, tree in self.definitions.items()}
        return {
            "for": written(self.bindings),
            "claim": written(self.assertions),
            "define": [[*key, written(trees[key])] for key in sorted(trees)],
            "grammars": {
                name: {x: written(rule) for x, rule in rules.items()} for name, rules in self.grammars.items()
            },
            "letters": list(self.letters),
            "series": self.series,
        }

    @staticmethod
    def from_json(data: Mapping[str, Any], earlier: Sequence["Statement"] = ()) -> "Statement":
        known, trees = _first_definitions(earlier), {tuple(key): tree for *key, tree in data["define"]}
        definitions = {key: known[key] if tree is None else read_tree(tree) for key, tree in trees.items()}
        grammars = {name: {x: read_tree(rule) for x, rule in rules.items()} for name, rules in data["grammars"].items()}
        return Statement(
            read_tree(data["for"]),
            read_tree(data["claim"]),
            definitions,
            grammars,
            tuple(data["letters"]),
            data["series"],
        )

    @cached_property
    def digest(self) -> str:
        """Premises mostly share the claim's definitions, so each of those has a digest of its own."""
        definitions = [[*key, _digest_of(self.definitions[key])] for key in sorted(self.definitions)]
        return _hashed(replace(self, definitions={}).to_json() | {"define": definitions})


def _hashed(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _digest_of(tree: syntax.Node) -> str:
    """The tree keeps it, as it would a cached property."""
    if "digest" not in vars(tree):
        vars(tree)["digest"] = _hashed(written(tree))
    return str(vars(tree)["digest"])


def _first_definitions(statements: Sequence[Statement]) -> dict[syntax.Key, syntax.Definition]:
    return {key: tree for each in reversed(statements) for key, tree in each.definitions.items()}


def written(value: object) -> object:
    """A node is {its class: its fields}."""
    match value:
        case syntax.Number(number):
            return {"Number": str(number)}
        case syntax.Node():
            names: tuple[str, ...] = value.__match_args__
            return {type(value).__name__: [written(getattr(value, name)) for name in names]}
        case tuple():
            return list(map(written, value))
    return value


def read_tree(data: Any) -> Any:
    if not isinstance(data, dict):
        return tuple(map(read_tree, data)) if isinstance(data, list) else data
    ((name, parts),) = data.items()
    if name == "Number":
        number = Fraction(*map(int, parts.split("/")))
        return syntax.Number(number.numerator if number.denominator == 1 else number)
    kind = vars(syntax)[name]
    if not (isinstance(kind, type) and issubclass(kind, syntax.Node)):
        raise ValueError(f"{name} is not a class of the syntax tree")
    return kind(*read_tree(parts))
