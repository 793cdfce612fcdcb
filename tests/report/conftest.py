import shutil

import pytest
from support import PAPER, run, write

HOSTILE = r"""
title: "<script>window.attacked = 1</script> a|b \\input{/nonexistent} \e[31m [link](x) $x$ % ^^5cinput 日本 é"
source: "</td><img src=x onerror='window.attacked = 1'>"
note: "first\n# second\n\\end{document} [bold]"
for: n >= 0
claim: n < 3
"""
FROM_THE_PAPER = (
    "prop-2.2",
    "prop-2.2-fixed",
    "thm-4.3",
    "eq-2.4",
    "example-phi-table",
    "example-parity",
    "example-325641",
    "eq-5.10",
    "phi-choice",
)


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """A project with a claim of every verdict, and its report."""
    project = tmp_path_factory.mktemp("project")
    claims = write(
        project / "claims", hostile=HOSTILE, faulty="claim: (1", vacuous="for: n >= 0\nclaim: n < 0 implies 1 = 2"
    )
    write(claims, convention="claim: 0^0 = 0\nexpect: refuted\nfinding: convention")
    for path in [*PAPER.glob("_*.yaml"), *(PAPER / f"{name}.yaml" for name in FROM_THE_PAPER)]:
        shutil.copy(path, claims)
    # With no effort for a derivation, these two are only checked.
    for path in (claims / "eq-5.10.yaml", claims / "phi-choice.yaml"):
        path.write_text(path.read_text().replace("expect: proved", "limits: {effort: 0}"))
    assert run("report", "--depth", "quick", "--jobs", "2", cwd=project).returncode == 2
    return project


@pytest.fixture
def report(original, tmp_path):
    """A copy of the report, far from the claims that it was made from."""
    return shutil.copytree(original / "report", tmp_path / "report")
