import json
import shutil
from pathlib import Path

import pytest
from support import write

from verify.cli import main
from verify.report import coherence, replay, stored

RELEASED = Path(__file__).parent / "released"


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


def test_the_replay_confirms_proofs_and_witnesses_and_names_what_it_cannot(report, capsys):
    assert main(["replay", str(report)]) == 0
    said = capsys.readouterr().out
    assert "accepts for their claims: 3" in said
    assert "Witnesses evaluated again: 3" in said
    assert "'checked', which only a new run can confirm:\n    eq-5.10\n    phi-choice" in said


def test_the_replay_names_each_claim_that_was_tampered_with(report):
    certificates = report / "certificates"
    (report / "claims" / "_parity.yaml").write_text("letters: x")
    (certificates / "thm-4.3.json").write_bytes((certificates / "eq-2.4.json").read_bytes())
    (certificates / "eq-2.4.json").unlink()
    (altered := certificates / "prop-2.2-fixed.json").write_text(
        altered.read_text().replace('["+",["1"', '["+",["2"', 1)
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


def released(name, folder):
    """A report that release 0.1.0 wrote, with the host's details taken out of its timings."""
    shutil.unpack_archive(RELEASED / f"0.1.0-{name}.zip", folder / name)
    return folder / name


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The same claims in a report of 0.1.0 and in one of this release."""
    old = released("sound", folder := tmp_path_factory.mktemp("made"))
    assert main(["report", str(old / "claims"), "--depth", "quick", "--out", str(folder / "new")]) == 0
    return {"0.1.0": old, "this release": folder / "new"}


@pytest.fixture(params=["0.1.0", "this release"])
def either(request, made, tmp_path):
    return shutil.copytree(made[request.param], tmp_path / "report")


def forge(folder, edit):
    """Edit report.json, and then mend the counts, seals and hashes."""
    data = json.loads((folder / "report.json").read_text())
    edit(data)
    data["files"] = {name: stored.sha256((folder / name).read_bytes()) for name in data["files"]}
    data["counts"] = {word: sum(each["verdict"] == word for each in data["claims"]) for word in data["counts"]}
    for entry in data["claims"]:
        entry["seal"] = stored.seal(entry)
    (folder / "report.json").write_text(json.dumps(data))


def test_a_report_of_the_first_release_replays_with_its_claims_proved_afresh(made, capsys):
    assert main(["replay", str(made["0.1.0"])]) == 0
    said = capsys.readouterr().out
    assert "made by verify 0.1.0" in said
    assert "proved afresh by this release: 2\nWitnesses evaluated again: 1" in said
    assert "only a new run can confirm:\n    mahonian" in said
    assert main(["diff", str(made["0.1.0"]), str(made["this release"])]) in (0, 1)
    assert "verdict" not in capsys.readouterr().out.replace("No verdict", "")


def test_a_false_proof_of_the_first_release_is_named(tmp_path, capsys):
    assert main(["replay", str(released("false-proof", tmp_path))]) == 1
    said = capsys.readouterr().out
    assert "FAILED half: its proof by verify 0.1.0 is false: the claim is false at n = 1" in said
    assert "FAILED inverse: its proof by verify 0.1.0 is false" in said


def test_a_later_release_can_compare_the_verdicts_in_these_pages(report):
    assert list(coherence.of_verdicts_in_pages(report, stored.read(report))) == []


@pytest.mark.parametrize("listed", [True, False], ids=["hashes mended", "hashes deleted"])
def test_pages_that_tell_another_verdict_are_caught(either, listed):
    pages = {"report.html", "report.md", "report.tex"}
    for name in pages:
        (either / name).write_bytes((either / name).read_bytes().replace(b"refuted", b"proved"))
    forge(either, lambda data: listed or [data["files"].pop(name) for name in pages])
    assert pages <= failures(either).keys()


def test_a_claim_that_was_dropped_is_caught(either):
    forge(either, lambda data: data.update(claims=[each for each in data["claims"] if each["id"] != "row_sum"]))
    assert "no entry" in failures(either)["claims/row_sum.yaml"]


def test_a_proof_that_was_copied_under_another_id_is_caught(either):
    def copy(data):
        proved = next(each for each in data["claims"] if each["id"] == "finite")
        next(each for each in data["claims"] if each["id"] == "row_sum").update(proved, id="row_sum")

    forge(either, copy)
    assert "not that of its file" in failures(either)["row_sum"]


def test_an_edited_checker_is_caught(made, tmp_path):
    folder = shutil.copytree(made["this release"], tmp_path / "report")
    (folder / "kernel.py").write_text("print('accepted')")
    forge(folder, lambda data: None)
    assert failures(folder).keys() == {"kernel.py"}


def test_twin_ids_links_and_claims_that_are_only_named_replay(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "a", twin="claim: 1 = 1\ncorrects: ../c/wrong")
    write(tmp_path / "b", twin="claim: 2 = 2")
    write(tmp_path / "c", wrong="claim: 1 = 2", real="claim: 3 = 3")
    (tmp_path / "b" / "link.yaml").symlink_to("../c/real.yaml")
    assert main(["report", "a", str(tmp_path / "b"), "--way", "symbolic"]) == 0
    assert main(["replay", "report"]) == 0
    assert "no verdict in this report:\n    claims/c/wrong.yaml" in capsys.readouterr().out


@pytest.mark.parametrize("guess", ["range", "reading"])
def test_a_refutation_that_the_audit_would_withhold_does_not_replay(tmp_path, monkeypatch, guess):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "a", signs="for: n >= 0\nclaim: 0^n = 0", far="for: n >= 0\nguessed: {range: n}\nclaim: n < 9")
    assert main(["report", "a", "--way", "series"]) == 1
    with (tmp_path / "report" / "claims" / "signs.yaml").open("a") as file:
        file.write(f"\nguessed: {{{guess}: n}}\n")
    edit_entry(tmp_path / "report", "signs", reseal=True)
    found = failures(tmp_path / "report")
    assert found["signs"] == f"its refutation rests on a guessed {guess}"
    assert "far" not in found
