"""A claim as the kernel takes it, and the test that a certificate is about that claim."""

from collections.abc import Mapping, Sequence
from typing import Any

from verify import kernel
from verify.kernel import derivation
from verify.kernel.statement import Statement
from verify.language import syntax
from verify.spec.claim import Claim
from verify.spec.meaning import used_grammars


def statement_of(claim: Claim) -> Statement:
    roots = (*claim.statements, *claim.bindings)
    definitions = {
        node.key: claim.definition(node) for node in claim.reachable(*roots) if isinstance(node, syntax.Call)
    }
    grammars = {name: claim.grammars[name] for name in used_grammars(claim, *roots)}
    return Statement(claim.bindings, claim.statements, definitions, grammars, claim.letters, claim.series)


def accept(certificate: Mapping[str, Any], claim: Claim, premises: Sequence[Claim] = ()) -> kernel.Proof:
    """The kernel's proof, if the certificate derives this claim from these premises."""
    kernel.require(certificate.get("format") == derivation.FORMAT, "the certificate holds no derivation")
    proof = kernel.check(certificate)
    wanted = derivation.digest(statement_of(claim), [statement_of(premise) for premise in premises])
    kernel.require(proof.statements == wanted, "the certificate is for another claim")
    return proof
