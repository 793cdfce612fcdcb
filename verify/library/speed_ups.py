"""The primitives that are only faster forms of definitions in the claim language.

`Phi(p)` means what `bijection.txt` says, and proofs and reports go by that. Evaluation runs the Python of
`verify.bijections`, which the claims in claims/chen-fu/lemmas/definitions compare with the definitions.
"""

from functools import partial, reduce
from itertools import accumulate

from verify.language import syntax
from verify.library.definitions import ENTRIES
from verify.library.partitions import over_compositions
from verify.library.paths import over_words
from verify.library.products import as_sum
from verify.library.registry import PRIMITIVES

_FIRST_STEPS = {"i": 1, "I": 1, "J": 1, "U": 2, "V": 2, "M": 2}
_DEFINED = frozenset(entry.head.partition("(")[0] for entry in ENTRIES)


def as_defined(node: syntax.AnyNode) -> syntax.AnyNode:
    """With each speed-up below the node replaced by a call of its definition."""
    return syntax.map_children(node, replaced)


def _multinomial(parts: tuple[syntax.Node, ...]) -> syntax.Node:
    """A product of binomials. Each asks that its part is an integer, and is 0 if that is negative."""
    totals = accumulate(parts, partial(syntax.Binary, "+"))
    factors: list[syntax.Node] = [syntax.Apply("binomial", pair) for pair in zip(totals, parts, strict=True)]
    return reduce(partial(syntax.Binary, "*"), factors)


def replaced(node: syntax.Node) -> syntax.Node:
    """The same, where the node itself may be one."""
    match node := as_defined(node):
        case syntax.Apply(name, arguments) if PRIMITIVES[name].topic == "registered":
            # It may have a name of the library's, by which nothing must know it from here on.
            return syntax.Apply(f"{name}, which is registered Python", arguments, place=node.place)
        case syntax.Apply(name, arguments) if name in _DEFINED:
            return syntax.Call(name, arguments, True, place=node.place)
        case syntax.Apply("multinomial", (_, _, *_) as parts):
            return _multinomial(parts)
        case syntax.Comprehension() as comprehension:
            return as_sum(over_compositions(over_words(comprehension)))
        case syntax.Field(syntax.Apply("phi_step" | "psi_step" as name, (whole, k)), field) if field in _FIRST_STEPS:
            size = syntax.Apply("len", (whole,)) if name == "phi_step" else syntax.Call("last_vertex", (whole,), True)
            valid: syntax.Node = syntax.Compare(("in",), (k, syntax.Range(syntax.Number(_FIRST_STEPS[field]), size)))
            family = syntax.Apply("permutations" if name == "phi_step" else "increasing_trees", (size,))
            valid = syntax.Logic("and", syntax.Compare(("in",), (whole, family)), valid)
            value = syntax.Call(f"{name.removesuffix('step')}{field}", (whole, k), True)
            return syntax.Conditional(valid, value, syntax.Apply("undefined", ()), place=node.place)
    return node
