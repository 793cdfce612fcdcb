"""Loads the claim collector even where the package is not installed. The entry point has the same name."""

pytest_plugins = ["verify.pytest_plugin", "pytester"]
