"""A certificate for people: the sketch that a derivation carries."""

from collections.abc import Mapping
from typing import Any

from verify.language import syntax
from verify.language.layout import Box, laid_out
from verify.language.printing import as_text
from verify.language.statement import read_tree

Sentence = list[str | syntax.Node]
DIRECT = "It follows from the definitions by algebra and linear arithmetic."


def sketch(certificate: Mapping[str, Any] | None) -> list[Sentence]:
    """A few sentences for each statement of the claim."""
    parts = certificate["parts"] if certificate else []
    sentences: list[Sentence] = []
    for number, part in enumerate(parts, 1):
        lines = [[each if isinstance(each, str) else read_tree(each) for each in line] for line in part["sketch"]]
        first, *rest = lines or [[DIRECT]]
        sentences += [[f"Statement {number}. ", *first] if len(parts) > 1 else first, *rest]
    return sentences


def typeset(certificate: Mapping[str, Any] | None) -> list[list[str | Box]]:
    return [[each if isinstance(each, str) else laid_out(each) for each in line] for line in sketch(certificate)]


def plain(certificate: Mapping[str, Any] | None) -> list[str]:
    return ["".join(each if isinstance(each, str) else as_text(each) for each in line) for line in sketch(certificate)]
