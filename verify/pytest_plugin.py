"""The pytest plugin, for `pytest_plugins = ["verify.pytest_plugin"]`.

The entry point has this module's name, so pytest loads the hooks from here only if it has not loaded them already.
"""

from pytest_verify_claims import (
    pytest_addoption,
    pytest_collect_file,
    pytest_configure,
    pytest_ignore_collect,
    pytest_runtest_teardown,
)

__all__ = [
    "pytest_addoption",
    "pytest_collect_file",
    "pytest_configure",
    "pytest_ignore_collect",
    "pytest_runtest_teardown",
]
