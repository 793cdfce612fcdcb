import json
import os
import shlex
import signal
import sys
from pathlib import Path

import pytest
from laptop import started, wait_for
from support import run, write

from verify.cli import main


def test_the_recorded_command_gives_the_same_bytes_from_the_reports_own_claims(report):
    recorded = json.loads((report / "report.json").read_text())["command"]
    run(*shlex.split(recorded)[1:], "--jobs", "1", cwd=report, env=os.environ | {"PYTHONHASHSEED": "7"})
    assert (report / "again" / "report.json").read_bytes() == (report / "report.json").read_bytes()
    assert main(["diff", str(report), str(report / "again")]) == 0


def test_diff_lists_verdicts_and_bounds(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "claims", a="for: n >= 0\nclaim: n! < 1000", b="for: n >= 0\nclaim: n! > 0")
    main(["report", "--way", "series", "--order", "5", "--out", "old"])
    write(tmp_path / "claims", c="claim: 1 = 1")
    main(["report", "--way", "series", "--order", "9", "--out", "new"])
    capsys.readouterr()
    assert main(["diff", "old", "new/report.json"]) == 1
    assert capsys.readouterr().out.splitlines() == [
        "a: verdict checked -> refuted",
        "a: series passed -> refuted",
        "b: series order 5 -> 9",
        "c: added (checked)",
    ]


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_new_report_removes_only_what_the_old_one_wrote(report, tmp_path):
    mine = [report / "notes.txt", report / "certificates" / "mine.json", report / "claims" / "eq-2.4.yaml"]
    for path in mine:
        path.write_text("mine")
    assert main(["report", str(write(tmp_path / "other", only="claim: 1 = 1")), "--out", str(report)]) == 0
    assert all(path.read_text() == "mine" for path in mine)
    assert not (report / "certificates" / "thm-4.3.json").exists()


def test_a_file_that_is_not_the_reports_is_never_replaced(tmp_path):
    before = snapshot(write(tmp_path / "claims", only="claim: 1 = 1"))
    assert main(["report", str(tmp_path / "claims"), "--out", str(tmp_path)]) == 2
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("trouble", [KeyboardInterrupt, OSError])
def test_an_interrupted_run_leaves_the_previous_report_whole(report, tmp_path, monkeypatch, trouble):
    before, writes, honest = snapshot(report), iter(range(3)), Path.write_bytes

    def failing(path, content):
        if next(writes, None) is None:
            raise trouble
        return honest(path, content)

    claims = write(tmp_path / "other", only="claim: 1 = 1")
    monkeypatch.setattr(Path, "write_bytes", failing)
    assert main(["report", str(claims), "--out", str(report)]) in (2, 130)
    assert snapshot(report) == before


# The command, which after so many renames sends itself a signal.
INTERRUPTED = """
import os, sys
from verify.cli import main

renames, number = map(int, sys.argv[1:3])

def count(event, arguments):
    global renames
    if event == "os.rename" and "pycache" not in str(arguments[0]) and (renames := renames - 1) == -1:
        os.kill(os.getpid(), number)

sys.addaudithook(count)
sys.exit(main(sys.argv[3:]))
"""


def reporting(claims):
    return ["report", claims, "--way", "symbolic", "--jobs", "1"]


def ids():
    return [entry["id"] for entry in json.loads(Path("report/report.json").read_text())["claims"]]


@pytest.fixture
def two_audits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "first", a="claim: 1 = 1")
    write(tmp_path / "second", b="claim: 2 = 2")


@pytest.mark.parametrize(("earlier", "renames", "standing"), [(True, 0, "a"), (True, 3, "b"), (False, 3, None)])
def test_after_a_kill_among_the_renames_one_report_stands_and_the_next_run_succeeds(
    two_audits, earlier, renames, standing
):
    assert not earlier or main(reporting("first")) == 0
    with started(
        [sys.executable, "-c", INTERRUPTED, str(renames), str(signal.SIGKILL), *reporting("second")]
    ) as killed:
        assert killed.wait() == -signal.SIGKILL
    if standing:
        assert (main(["replay", "report"]), ids()) == (0, [standing])
    assert (main(reporting("first")), main(["replay", "report"]), ids()) == (0, 0, ["a"])
    assert not [*Path("report").glob(".*"), *Path("report").rglob("b.yaml")]


def test_of_two_runs_into_one_folder_the_second_waits(two_audits):
    words = [sys.executable, "-c", INTERRUPTED]
    with started([*words, "3", str(signal.SIGSTOP), *reporting("first")]) as first:
        wait_for(lambda: first.status() == "stopped")
        with started([*words, "-1", "0", *reporting("second")]) as second:
            wait_for(lambda: second.poll() is not None or f"WRITE {second.pid} " in Path("/proc/locks").read_text())
            first.resume()
            assert (first.wait(), second.wait()) == (0, 0)
    assert (main(["replay", "report"]), ids()) == (0, ["b"])


def test_private_files_stay_out_and_other_copies_are_named(tmp_path, monkeypatch, capsys):
    for name in ("diary.txt", "_diary.txt"):
        (tmp_path / name).write_text("my secret: is: out")
    project = write(tmp_path / "project", _shared="letters: x")
    write(
        project / "claims",
        corrects="claim: 1 = 1\ncorrects: ../../diary.txt",
        deduces="claim: 1 = 1\nfrom: ../../diary.txt",
        includes="claim: 1 = 1\ninclude: ../../_diary.txt",
        reads="claim: a(1) = 1\ndata:\n  a(n): {file: ../../diary.txt}",
        shares="claim: x = x\ninclude: ../_shared",
    )
    monkeypatch.chdir(project)
    main(reporting("claims"))
    said = capsys.readouterr().out
    assert [line.split(": ")[1] for line in said.splitlines() if "outside" in line] == [str(project / "_shared.yaml")]
    written = snapshot(project / "report")
    assert not any(b"secret" in content for content in [said.encode(), *written.values()])
    assert not any("diary" in path.name for path in written)
    assert "<li><code>claims/_shared.yaml</code></li>" in written[project / "report" / "report.html"].decode()
    assert main(["replay", "report"]) == 0


def test_another_code_page_gets_a_warning_wherever_the_result_is_told(two_audits, capsys):
    Path("first/a.yaml").write_bytes("title: Число\nclaim: 1 = 1".encode("cp1251"))
    assert main(reporting("first")) == 0
    assert "warning: first/a.yaml:1: this is not UTF-8" in capsys.readouterr().out
    for form in ("json", "html", "md"):
        assert "claims/a.yaml:1: this is not UTF-8" in Path(f"report/report.{form}").read_text(
            encoding="utf-8"
        ).replace("\\", "")
    assert "\\item[Warning]" in Path("report/report.tex").read_text(encoding="utf-8")


def test_a_report_below_the_audited_folder_is_not_audited(two_audits):
    assert [(main(reporting(".")), ids()) for _ in range(2)] == [(0, ["first/a", "second/b"])] * 2
