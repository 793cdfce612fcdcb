"""A certificate for people: the sketch that a derivation carries, or the equations of a certificate of format 1."""

from collections.abc import Mapping
from typing import Any

from verify.language import syntax
from verify.language.layout import Box, laid_out
from verify.language.printing import as_text
from verify.language.shortening import shortened
from verify.language.statement import read_tree

Sentence = list[str | syntax.Node]
DIRECT = "It follows from the definitions by algebra and linear arithmetic."


def sketch(certificate: Mapping[str, Any] | None) -> list[Sentence]:
    """A few sentences for each statement of the claim. There are none for format 1."""
    parts = certificate["parts"] if certificate and certificate["format"] > 1 else []
    sentences: list[Sentence] = []
    for number, part in enumerate(parts, 1):
        lines = [[each if isinstance(each, str) else read_tree(each) for each in line] for line in part["sketch"]]
        first, *rest = lines or [[DIRECT]]
        sentences += [[f"Statement {number}. ", *first] if len(parts) > 1 else first, *rest]
    return sentences


def typeset(certificate: Mapping[str, Any] | None) -> list[list[str | Box]]:
    return [[each if isinstance(each, str) else laid_out(each) for each in line] for line in sketch(certificate)]


def plain(certificate: Mapping[str, Any] | None) -> list[str]:
    if certificate and certificate["format"] == 1:
        return [line for part in certificate["parts"] for line in _equations(part)]
    return ["".join(each if isinstance(each, str) else as_text(each) for each in line) for line in sketch(certificate)]


def _equations(part: Mapping[str, Any], most: int = 14) -> list[str]:
    """One part of a certificate in words. Long lists and polynomials are cut; the file has them whole."""

    def over(top: str, bottom: str) -> str:
        top, bottom = shortened(top, 240), shortened(bottom, 240)
        return top if bottom == "1" or top == "0" else f"({top}) / ({bottom})"

    def cut(lines: list[str]) -> list[str]:
        return lines[:most] + [f"... and {len(lines) - most} more"] * (len(lines) > most)

    said = part["statement"]
    if said["rule"] == "triangle":
        steps = " + ".join(f"({step}) H(n, k - {j})" for j, step in said["steps"].items())
        return [f"For n >= {said['first']}, the factorial term H satisfies {said['scale']} H(n + 1, k) = {steps}"]
    lines = [f"For {said['about']}:", *(f"{name}^2 = {square}" for name, square in said["roots"].items())]
    functions = said["functions"].items()
    lines += cut(
        [
            f"{f}' = {over(rule['slope'], said['slope_scale'])},  {f}(0) = {over(rule['start'], said['start_scale'])}"
            for f, rule in functions
        ]
    )
    lines += [f"left side:  {over(*said['left'])}", f"right side: {over(*said['right'])}"]
    basis = [f"invariant: {over(element['polynomial'], '1')} = 0" for element in part["proof"]["basis"]]
    return lines + (cut(basis) or ["The two sides are equal as they stand."])
