"""A claim as the kernel takes it, and the test that a certificate is about that claim."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from verify.certificates import check
from verify.certificates.format1 import Proof
from verify.kernel import derivation, require
from verify.language import syntax
from verify.language.statement import Statement
from verify.library.speed_ups import as_defined, replaced
from verify.spec.claim import Claim, once_for_each_claim
from verify.spec.meaning import used_grammars


@cache
def _of_library(definition: syntax.Definition) -> syntax.Definition:
    return as_defined(definition)


@once_for_each_claim
def statement_of(claim: Claim) -> Statement:
    """The library's speed-ups give way to the definitions that they stand for."""
    bindings, assertions = tuple(map(as_defined, claim.bindings)), tuple(map(replaced, claim.statements))
    grammars = {name: claim.grammars[name] for name in used_grammars(claim, *claim.statements, *claim.bindings)}
    definitions: dict[syntax.Key, syntax.Definition] = {}
    roots = [*assertions, *bindings, *(rule for rules in grammars.values() for rule in rules.values())]
    for root in roots:
        for node in syntax.descendants(root):
            if isinstance(node, syntax.Call) and node.key not in definitions:
                definitions[node.key] = (_of_library if node.library else as_defined)(claim.definition(node))
                roots.append(definitions[node.key])
    return Statement(bindings, assertions, definitions, grammars, claim.letters, claim.series)


def accept(certificate: Mapping[str, Any], claim: Claim, premises: Sequence[Claim] = ()) -> Proof:
    """The kernel's proof, if the certificate derives this claim from these premises."""
    require(certificate.get("format") == derivation.FORMAT, "the certificate holds no derivation")
    proof = check(certificate)
    wanted = derivation.digest(statement_of(claim), [statement_of(premise) for premise in premises])
    require(proof.statements == wanted, "the certificate is for another claim")
    return proof
