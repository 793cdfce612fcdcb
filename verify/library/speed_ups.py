"""The primitives that are only faster forms of definitions in the claim language.

`Phi(p)` means what `bijection.txt` says, and proofs and reports go by that. Evaluation runs the Python of
`verify.bijections`, which the claims in claims/chen-fu/definitions compare with the definitions.
"""

from verify.language import syntax as s
from verify.library.definitions import ENTRIES
from verify.library.registry import PRIMITIVES

_FIRST_STEPS = {"i": 1, "I": 1, "J": 1, "U": 2, "V": 2, "M": 2}
_DEFINED = frozenset(entry.head.partition("(")[0] for entry in ENTRIES)


def as_defined(node: s.AnyNode) -> s.AnyNode:
    """With each speed-up below the node replaced by a call of its definition."""
    return s.map_children(node, replaced)


def replaced(node: s.Node) -> s.Node:
    """The same, where the node itself may be one."""
    match node := as_defined(node):
        case s.Apply(name, arguments) if name in _DEFINED and PRIMITIVES[name].topic != "registered":
            return s.Call(name, arguments, True, place=node.place)
        case s.Field(s.Apply("phi_step" | "psi_step" as name, (whole, k)), field) if field in _FIRST_STEPS:
            size = s.Apply("len", (whole,)) if name == "phi_step" else s.Call("last_vertex", (whole,), True)
            valid: s.Node = s.Compare(("in",), (k, s.Range(s.Number(_FIRST_STEPS[field]), size)))
            if name == "phi_step":
                valid = s.Logic("and", s.Compare(("in",), (whole, s.Apply("permutations", (size,)))), valid)
            value = s.Call(f"{name.removesuffix('step')}{field}", (whole, k), True)
            return s.Conditional(valid, value, s.Apply("undefined", ()), place=node.place)
    return node
