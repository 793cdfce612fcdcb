import json
import os
import shlex
from pathlib import Path

import pytest
from support import run, write

from verify.cli import main
from verify.report import replay, stored


def failures(folder):
    return {finding.name: finding.detail for finding in replay.replay(folder) if finding.failed}


def edit_entry(folder, name, reseal, **changes):
    """With `reseal`, as a forger would: the seal, the counts and the hashes are all made to fit."""
    data = json.loads((folder / "report.json").read_text())
    entry = next(entry for entry in data["claims"] if entry["id"] == name)
    entry.update(changes)
    if reseal:
        for hashes in (entry["sha256"], data["files"]):
            hashes.update({file: stored.sha256((folder / file).read_bytes()) for file in hashes})
        entry["seal"] = stored.seal(entry)
        data["counts"] = {
            verdict: sum(each["verdict"] == verdict for each in data["claims"]) for verdict in data["counts"]
        }
    (folder / "report.json").write_text(json.dumps(data))


def test_the_recorded_command_gives_the_same_bytes_from_the_reports_own_claims(report):
    recorded = json.loads((report / "report.json").read_text())["command"]
    run(*shlex.split(recorded)[1:], "--jobs", "1", cwd=report, env=os.environ | {"PYTHONHASHSEED": "7"})
    assert (report / "again" / "report.json").read_bytes() == (report / "report.json").read_bytes()
    assert main(["diff", str(report), str(report / "again")]) == 0


def test_the_replay_confirms_proofs_and_witnesses_and_names_what_it_cannot(report, capsys):
    assert main(["replay", str(report)]) == 0
    said = capsys.readouterr().out
    assert "fresh translation: 3" in said
    assert "Witnesses evaluated again: 3" in said
    assert "'checked', which only a new run can confirm:\n    eq-5.10\n    phi-choice" in said


def test_the_replay_names_each_claim_that_was_tampered_with(report):
    certificates = report / "certificates"
    (report / "claims" / "_parity.yaml").write_text("letters: x")
    (certificates / "thm-4.3.json").write_bytes((certificates / "eq-2.4.json").read_bytes())
    (certificates / "eq-2.4.json").unlink()
    (altered := certificates / "prop-2.2-fixed.json").write_text(
        altered.read_text().replace('"start": "', '"start": "1 + ', 1)
    )
    edit_entry(report, "prop-2.2", reseal=False, verdict="checked")
    assert set(failures(report)) == {"example-parity", "thm-4.3", "eq-2.4", "prop-2.2-fixed", "prop-2.2", "report.json"}


def test_a_forger_who_mends_the_hashes_is_still_caught(report):
    (report / "certificates" / "thm-4.3.json").write_bytes((report / "certificates" / "eq-2.4.json").read_bytes())
    edit_entry(report, "thm-4.3", reseal=True)
    edit_entry(report, "phi-choice", reseal=True, verdict="proved")
    edit_entry(
        report,
        "hostile",
        reseal=True,
        witness={"at": {"n": "2"}, "left": "2", "right": "3", "statement": 0, "letter": None, "inside": ""},
    )
    edit_entry(report, "eq-2.4", reseal=True, certificate="../outside.json")
    found = failures(report)
    assert [found[name] for name in ("thm-4.3", "phi-choice", "hostile")] == [
        "the certificate is for another claim",
        "it is called proved, but has no certificate",
        "the claim does not fail at its witness",
    ]
    assert "outside its folder" in found["eq-2.4"]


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
