import pytest
from support import run, write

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
