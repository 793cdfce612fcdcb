"""Rules about the source tree itself."""

import ast
import sys

import pytest
from support import ROOT

PACKAGE = ROOT / "verify"
PIPELINE = "version errors kernel language algebra objects bijections library spec evaluation blocks prover runners audit report api cli"
SOURCES = sorted(PACKAGE.rglob("*.py"))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("stage", PIPELINE.split())
def test_imports_point_one_way(stage):
    allowed = PIPELINE.split()[: PIPELINE.split().index(stage) + 1]
    paths = [path for path in SOURCES if path.relative_to(PACKAGE).parts[0].removesuffix(".py") == stage]
    assert paths
    assert {name.split(".")[1] for path in paths for name in imported(path) if name.startswith("verify.")} <= set(
        allowed
    )


def test_the_kernel_is_short_and_needs_only_the_standard_library():
    kernel = PACKAGE / "kernel.py"
    assert {name.split(".")[0] for name in imported(kernel)} <= sys.stdlib_module_names
    assert len(kernel.read_text(encoding="utf-8").splitlines()) <= 400


def test_no_text_is_ever_run_as_python():
    calls = (
        node.func
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
    )
    names = {getattr(function, "id", None) or getattr(function, "attr", None) for function in calls}
    assert not names & {"eval", "exec", "sympify", "parse_expr", "parse_latex", "lambdify"}
