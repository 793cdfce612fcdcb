"""The kernel: the only code, with the parser, on which a proof for all n rests. docs/proofs.md states its logic.

The terms, in normal form:            terms, conditions, arithmetic, calculus, families
The rules:                            logic, laws, series, insertion, splitting; solver decides their side conditions
From a syntax tree to the goals:      functions, expressions, goals
The replay of a certificate:          derivation
"""

from importlib import import_module


class Rejected(Exception):
    """The certificate proves nothing. The text says which check failed."""


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def __getattr__(name: str) -> object:
    """Release 0.1.0 offered here what is now in `verify.certificates`, such as `check`. No proof rests on that."""
    return getattr(import_module("verify.certificates"), name)
