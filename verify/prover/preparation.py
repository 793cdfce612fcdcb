"""Works out, before the workers are forked, what the proofs of many claims would each work out again.

That is the reading of the library's constructions on objects, and the proofs that they end. Both are remembered by
functions of the definitions alone, so a derivation is the same with and without this. No user's formula is read here,
where no time-out could stop it.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from verify.errors import ClaimError, Undecided
from verify.prover.counting.recursion import always_ends
from verify.prover.counting.signatures import constructions
from verify.prover.derivations import stated
from verify.prover.tactics.context import Context, Search
from verify.spec.claim import Claim
from verify.spec.load import load_text
from verify.spec.statement import statement_of

_BINDINGS = "n >= 1, p in permutations(n), T in increasing_trees(n), k in 1..n"
_ARGUMENTS = {"word": "p", "tree": "T", "integer": "k"}


def prepare(claims: Iterable[Claim]) -> None:
    calls = Counter(
        f"{name}({', '.join(_ARGUMENTS[kind] for kind in signature.parameters)})"
        for claim in claims
        if claim.object_binding is not None
        for name, signature in constructions(statement_of(claim)).items()
        if set(signature.parameters) <= _ARGUMENTS.keys()
    )
    if shared := sorted(call for call, uses in calls.items() if uses > 2):
        _read(" and ".join(f"{call} = {call}" for call in shared))


@cache
def _read(assertion: str) -> None:
    with suppress(ClaimError, Undecided):
        _, theory, _ = stated(statement_of(load_text(f"for: {_BINDINGS}\nclaim: {assertion}")), 0, ())
        context = Context(Search(theory, (), 0))
        for function in theory.definitions:
            always_ends(context, function)
