"""Opens a certificate of any format. Format 2 is a derivation, which the kernel replays."""

import json
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import verify.certificates.format1 as format1
from verify.kernel import Rejected, require

FORMATS = (format1.FORMAT, 2)


def __getattr__(name: str) -> object:
    """The other names that release 0.1.0 offered in `verify.kernel`, such as `Proof` and `System`."""
    if name == "__all__":
        return [each for each in vars(format1) if not each.startswith("_")] + ["main"]
    return getattr(format1, name)


def check(certificate: Mapping[str, Any]) -> format1.Proof:
    """Check every part. Whoever relies on the proof must compare its digests with those of their own claim."""
    try:
        require(certificate["format"] in FORMATS, "this kernel reads certificates of format 1 or 2")
        if certificate["format"] == format1.FORMAT:
            return format1.check(certificate)
        from verify.kernel.derivation import replay

        return format1.Proof(str(certificate["claim"]), replay(certificate), format1.KEY)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
        raise Rejected(f"the certificate is malformed: {error!r}") from None


def main(paths: Sequence[str] | None = None) -> int:
    paths = sys.argv[1:] if paths is None else paths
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
