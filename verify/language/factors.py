"""A product as a list of factors, and how far a sum or product sign reaches among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from verify.errors import ClaimError, Place
from verify.language import dots, syntax
from verify.language.names import Names
from verify.language.printing import as_text
from verify.language.sorts import mentions

DOTS = syntax.Variable("@dots")


@dataclass(frozen=True)
class Factor:
    """`operator` joins it to the one before, and is None where they stand side by side."""

    operator: str | None
    node: syntax.Node
    place: Place
    indices: tuple[str, ...] = ()
    """The indices of the sum or product sign that it starts with, if any."""


def multiplied(factors: Sequence[Factor], names: Names) -> syntax.Node:
    first, *others = _without_dots(list(factors), names)
    product = first.node
    for at, factor in enumerate(others):
        operator, right = factor.operator, factor.node
        if operator in ("/", "mod") and others[at + 1 :] and others[at + 1].operator is None:
            after = others[at + 1].node
            grouped = syntax.Binary(operator, product, syntax.Binary("*", right, after))
            fix = f"write ({as_text(syntax.Binary(operator, product, right))}) {as_text(after)} or {as_text(grouped)}"
            raise ClaimError(f"a product after '{operator}' is ambiguous", factor.place, fix)
        # As in `2 * 10 000`, whose last group of digits is no factor.
        before = others[at - 1].node if at else product
        thousands = isinstance(before, syntax.Number) and factor.place.text[factor.place.column - 1 :][:3].isdigit()
        if operator is None and isinstance(right, syntax.Number) and (isinstance(product, syntax.Number) or thousands):
            fix = "join their digits, or put '*' between them"
            raise ClaimError("two numbers stand side by side", factor.place, fix)
        product = syntax.Binary(operator or "*", product, right, place=factor.place)
    return product


def _without_dots(factors: list[Factor], names: Names) -> list[Factor]:
    while (at := next((at for at, factor in enumerate(factors) if factor.node is DOTS), None)) is not None:
        place, before, after = factors[at].place, factors[:at], factors[at + 1 :]
        if after[1:] and after[1].operator is None and isinstance(after[1].node, syntax.Variable):
            # In `1 * 2 ... 2n` the last term is 2n. In `1 * 2 ... m n` it is unclear.
            if isinstance(after[0].node, syntax.Number):
                after[:2] = [replace(after[0], node=syntax.Binary("*", after[0].node, after[1].node))]
            elif isinstance(after[0].node, syntax.Variable):
                raise dots.unclear(place)
        if any(factor.operator in ("/", "mod") for factor in (*before, factors[at], *after[:2])):
            raise dots.unclear(place)
        stop = next((n for n, x in enumerate(after) if x.node is DOTS or x.operator in ("/", "mod")), len(after))
        found = dots.run([x.node for x in before], [x.node for x in after[:stop]], names, place)
        whole = syntax.Comprehension("prod", found.term, (found.clause,), place=place)
        factors = [*before[: -found.before], Factor("*", whole, place), *after[found.after :]]
    return factors


def reach(
    kind: str, indices: Sequence[str], factors: Sequence[Factor], divides: bool, names: Names, place: Place
) -> int:
    """How many of the factors after a sign belong to it. `divides` says that the sign stands after a `/`.

    A second sign with the same index starts a new factor. Other factors that come last and hold no index may be
    inside or outside. For a sum that makes no difference, unless it is a divisor.
    """
    held = max((at + 1 for at, factor in enumerate(factors) if mentions(factor.node, *indices)), default=1)
    end = next((at for at in range(held, len(factors)) if set(factors[at].indices) & set(indices)), len(factors))
    if any(factor.node is DOTS for factor in factors[held:end]):
        return end
    if (kind == "sum" and not divides) or all(_clings(factors[at - 1], factors[at]) for at in range(held, end)):
        return end
    sign = {"prod": "product"}.get(kind, kind)
    names.doubt(ClaimError(f"the reach of this {sign} is ambiguous", place, f"write ({sign} a) b or {sign} (a b)"))
    return end


def _clings(before: Factor, factor: Factor) -> bool:
    """As in `k/2` or `k x`, where nobody would read the second factor as a separate one."""
    if factor.operator == "/":
        return isinstance(factor.node, syntax.Number)
    symbols = syntax.Number | syntax.Variable | syntax.Letter
    return factor.operator != "mod" and isinstance(before.node, symbols) and isinstance(factor.node, symbols)
