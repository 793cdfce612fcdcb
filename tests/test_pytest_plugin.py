import tomllib

import pytest
from support import ROOT, run, write

CLAIMS = {
    "true": "for: n >= 1, p in permutations(n)\nclaim: first(p) <= n\nlimits: {depth: quick}",
    "known": "letters: t\nclaim: exp(t) = 1 + t\nexpect: refuted",
    "false": "title: Too few\nfor: n >= 0\nclaim: 2^n = n + 1",
    "faulty": "claim: 1 +",
    "proved": "letters: t\nclaim: tan(t) cos(t) = sin(t)",
    "_shared": "letters: x",
}
CONFTEST = "import verify\n\n@verify.register_statistic\ndef first(p):\n    return p[0]\n"


@pytest.fixture
def project(pytester):
    write(pytester.path / "claims" / "paper", **CLAIMS)
    write(pytester.path / "settings", server="port: 80")
    pytester.makeconftest(CONFTEST)
    return pytester


def test_under_xdist_it_reports_witnesses_counts_and_the_same_report_as_the_command(project):
    result = project.runpytest_subprocess("-n", "2", "--verify-report", "by-pytest")
    result.assert_outcomes(passed=3, failed=2)
    result.stdout.fnmatch_lines(["*false.yaml:3: refuted*", "*witness: n = 2", "*left:*4", "*right:*3"])
    result.stdout.fnmatch_lines(["*faulty.yaml:1:11: the formula ends too soon"])
    result.stdout.fnmatch_lines(
        ["erratum: paper/known: false at the coefficient of t^2*", "5 claims: 1 proved, 1 checked, 2 refuted, 1 error*"]
    )
    assert "Traceback" not in result.stdout.str()
    assert run("report", "--plugin", "conftest", "--jobs", "1", "--out", "by-command").returncode == 2
    for name in ("report.json", "report.html", "report.md", "report.tex"):
        assert (project.path / "by-pytest" / name).read_bytes() == (project.path / "by-command" / name).read_bytes()


def test_a_crashed_worker_is_an_error_in_the_summary(pytester):
    write(pytester.path / "claims", doomed="claim: 1 = 1")
    pytester.makeconftest("import os\n\ndef pytest_runtest_call(item):\n    os._exit(1)\n")
    pytester.runpytest_subprocess("-n", "1").stdout.fnmatch_lines(["1 claim: 0 proved, 0 checked, 0 refuted, 1 error*"])


def test_a_project_that_merely_lies_below_a_folder_named_claims_is_left_alone(pytester):
    project = write(pytester.path / "claims" / "project", settings="port: 80")
    (project / "pytest.ini").write_text("[pytest]\n")
    assert pytester.runpytest_subprocess(project, "--collect-only").ret == pytest.ExitCode.NO_TESTS_COLLECTED


def test_a_project_with_a_verify_of_its_own_is_left_alone(pytester):
    entry = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["pytest11"]
    assert not any(module.partition(".")[0] == "verify" for module in entry.values())
    pytester.makepyfile(
        verify="MINE = True",
        test_mine="import verify\n\ndef test_passes():\n    assert verify.MINE\n\ndef test_fails():\n    assert 0",
    )
    write(pytester.path / "claims", insurance="amount: 100")
    pytester.runpytest_subprocess().assert_outcomes(passed=1, failed=1, warnings=1)


@pytest.mark.parametrize("installed", [True, False])
def test_the_plugin_can_be_named_in_a_conftest(pytester, monkeypatch, installed):
    if not installed:
        monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    write(pytester.path / "claims", only="claim: 1 = 1")
    pytester.makeconftest('pytest_plugins = ["verify.pytest_plugin"]')
    pytester.runpytest_subprocess("--collect-only").stdout.fnmatch_lines(["*= 1 test collected*"])


def test_the_copies_in_a_report_are_not_collected(pytester):
    write(pytester.path / "claims", only="claim: 1 = 1")
    assert run("report", "--way", "symbolic").returncode == 0
    for named in (".", "report/claims"):
        pytester.runpytest_subprocess("--collect-only", named).stdout.fnmatch_lines(["*= 1 test collected*"])


def test_a_failed_write_is_a_message_and_names_are_spelled_out(pytester):
    write(pytester.path / "claims", **{"a\x1b[2J": "claim: 1 = 2"})
    (pytester.mkdir("out") / "claims").write_text("a file, where the report needs a folder")
    result = pytester.runpytest_subprocess("-v", "--verify-report", "out")
    result.stdout.fnmatch_lines(["No report was written: the report cannot be written to out: *"])
    said = result.stdout.str() + result.stderr.str()
    assert (result.ret, "Traceback" in said, "\x1b" in said) == (pytest.ExitCode.USAGE_ERROR, False, False)
