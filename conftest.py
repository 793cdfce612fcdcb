"""Loads the claim collector even where the package is not installed. The entry point has the same name."""

import contextlib
import sys

import pytest

pytest_plugins = ["verify.pytest_plugin", "pytester"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The claims that `from` links go to one worker, since each worker checks a premise only once."""
    from verify.errors import ClaimError
    from verify.spec.load import load

    linked = set()
    for path in {item.path for item in items if item.get_closest_marker("claim")}:
        with contextlib.suppress(ClaimError):
            if b"from:" in path.read_bytes() and (premises := load(path).premises):
                linked |= {each.resolve() for each in (path, *premises)}
    for item in items:
        if item.path.resolve() in linked:
            item.add_marker(pytest.mark.xdist_group("deductions"))


@pytest.fixture(autouse=True, scope="module")
def _forget_terms():
    """A test process that kept all the terms of earlier tests would be slow to fork and to collect."""
    yield
    for name, module in list(sys.modules.items()):
        if name.startswith(("verify.kernel.", "verify.prover.")):
            for value in vars(module).values():
                if hasattr(type(value), "cache_clear"):
                    value.cache_clear()
