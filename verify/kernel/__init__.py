"""The kernel: the only code, with the parser, on which a proof for all n rests. docs/proofs.md states its logic.

The terms, in normal form:            terms, conditions, arithmetic, calculus, families
The rules:                            logic, laws, counting, series, insertion, splitting
What decides their side conditions:   solver, elimination
From a syntax tree to the goals:      statement, objects, functions, expressions, parameters, definitions, goals
The replay of a certificate:          derivation, and format1 for a proof by translation
"""

import json
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import verify.kernel.format1 as format1
from verify.kernel.format1 import FORMAT as FORMAT
from verify.kernel.format1 import Proof as Proof
from verify.kernel.format1 import Rejected as Rejected
from verify.kernel.format1 import check_triangle as check_triangle
from verify.kernel.format1 import digest as digest
from verify.kernel.format1 import is_empty as is_empty
from verify.kernel.format1 import require as require

FORMATS = (FORMAT, 2)


def __getattr__(name: str) -> object:
    """The other names that release 0.1.0 offered here, such as `System` and `Ring`."""
    return getattr(format1, name)


def check(certificate: Mapping[str, Any]) -> Proof:
    """Check every part. Whoever relies on the proof must compare its digests with those of their own claim."""
    try:
        require(certificate["format"] in FORMATS, "this kernel reads certificates of format 1 or 2")
        if certificate["format"] == FORMAT:
            return format1.check(certificate)
        from verify.kernel.derivation import replay

        return Proof(str(certificate["claim"]), replay(certificate), format1.KEY)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
        raise Rejected(f"the certificate is malformed: {error!r}") from None


def main(paths: Sequence[str]) -> int:
    status = 0 if paths else 2
    if not paths:
        print("usage: python kernel.py CERTIFICATE.json...", file=sys.stderr)
    for path in paths:
        try:
            with open(path, encoding="utf-8") as file:
                proof = check(json.load(file))
            print(f"{path}: accepted, for the claim with digest {proof.claim!r}")
        except (Rejected, OSError, ValueError) as reason:
            print(f"{path}: REJECTED: {reason}")
            status = 1
    return status
