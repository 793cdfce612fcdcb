"""Prove, check or refute the formulas of enumerative combinatorics.

The names here load on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from verify.errors import ClaimError, Undecided
from verify.version import __version__

if TYPE_CHECKING:
    from verify.api import Evaluated, check_all, check_file, check_text, evaluate
    from verify.audit.result import Result, Verdict
    from verify.library.extensions import register_bijection, register_family, register_statistic
    from verify.objects.values import Tree

__all__ = [
    "ClaimError",
    "Evaluated",
    "Result",
    "Tree",
    "Undecided",
    "Verdict",
    "__version__",
    "check_all",
    "check_file",
    "check_text",
    "evaluate",
    "register_bijection",
    "register_family",
    "register_statistic",
]

_HOMES = ("verify.objects.values", "verify.library.extensions", "verify.audit.result", "verify.api")


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(home), name):
            return getattr(module, name)
    raise AttributeError(f"module 'verify' has no attribute '{name}'")
