"""Rules about the source tree itself."""

import ast
import graphlib
import sys
from functools import cache

import pytest
from support import ROOT

PACKAGE = ROOT / "verify"
PIPELINE = "version errors language kernel certificates algebra objects bijections library spec evaluation blocks decomposition prover runners audit report importing api cli"
SOURCES = sorted(set(PACKAGE.rglob("*.py")) - {PACKAGE / "kernel" / "__main__.py"})
"""But for `python -m verify.kernel`, which only starts the command that opens certificates."""


@cache
def nodes_of(path):
    kinds = ast.Import, ast.ImportFrom, ast.Call, ast.Assign, ast.AnnAssign
    return [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, kinds)]


def imported(path):
    for node in nodes_of(path):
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


def test_no_file_imports_itself_through_others():
    names = {path: ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for path in SOURCES}
    modules = {name for name in names.values() if name != "verify"}
    graph = {
        name: {each if each in modules else each.rpartition(".")[0] for each in imported(path)} & modules - {name}
        for path, name in names.items()
    }
    assert graph["verify.kernel.logic"] >= {"verify.kernel.terms", "verify.kernel.solver"}
    graphlib.TopologicalSorter(graph).prepare()


def test_the_kernel_imports_only_what_it_may_trust():
    names = {name for path in SOURCES if path.parent.name == "kernel" for name in imported(path)}
    trees = tuple(f"verify.language.{module}" for module in ("syntax", "statement", "parameters"))
    outside = {name for name in names if not name.startswith(("verify.kernel", *trees))}
    assert {name.split(".")[0] for name in outside} - sys.stdlib_module_names == {"flint", "numpy", "z3"}


def test_no_type_is_another_name_for_any():
    values = (node.value for path in SOURCES for node in nodes_of(path) if isinstance(node, ast.Assign | ast.AnnAssign))
    assert "Any" not in {getattr(value, "id", None) for value in values}


def test_no_module_goes_by_one_letter():
    imports = (node for path in SOURCES for node in nodes_of(path) if isinstance(node, ast.Import | ast.ImportFrom))
    assert not [alias.name for node in imports for alias in node.names if len(alias.asname or "") == 1]


def test_no_text_is_ever_run_as_python():
    calls = (node.func for path in SOURCES for node in nodes_of(path) if isinstance(node, ast.Call))
    names = {getattr(function, "id", None) or getattr(function, "attr", None) for function in calls}
    assert not names & {"eval", "exec", "sympify", "parse_expr", "parse_latex", "lambdify"}


def test_terms_are_made_in_one_place():
    """They are compared by identity, so a 0 that was made elsewhere would not be taken for 0."""
    calls = ((path, node.func) for path in SOURCES for node in nodes_of(path) if isinstance(node, ast.Call))
    makers = {path for path, function in calls if getattr(function, "id", None) in ("Term", "Atom")}
    assert makers == {PACKAGE / "kernel" / "terms.py"}


def test_the_kernel_stays_short_enough_to_read():
    assert sum(len(path.read_text(encoding="utf-8").splitlines()) for path in PACKAGE.glob("kernel/*.py")) <= 3000
