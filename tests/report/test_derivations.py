"""Derivations in a report: what the reader sees, and that replay needs no prover."""

import json
import shutil
import subprocess
import sys

import pytest
from support import ROOT, run, write

from verify.cli import main
from verify.report.replay import replay

SUM = "define:\n  s(n): sum(k k! for k in 0..n)\nfor: n >= 0\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    project = tmp_path_factory.mktemp("derivations")
    write(
        project / "claims",
        squares="for: n >= 0\nclaim: sum(binomial(n, k)^2 for k in 0..n) = binomial(2n, n)",
        lemma=SUM + "claim: s(n) = (n + 1)! - 1",
        theorem=SUM + "claim: s(n + 1) + 1 = (n + 2)!\nfrom: lemma",
        finite="claim: 3! = 6",
        false="for: n >= 0\nclaim: count(p in permutations(n)) = 2^n\nexpect: refuted",
        far="for: n >= 15\nclaim: sum(descents(p) for p in permutations(n)) = n! n / 2\nexpect: refuted",
    )
    assert run("report", "--depth", "quick", cwd=project).returncode == 0
    return project / "report"


def test_each_proof_has_its_basis_and_a_deduction_names_its_premise(folder):
    entries = {entry["id"]: entry for entry in json.loads((folder / "report.json").read_text())["claims"]}
    assert {name: entry["basis"] for name, entry in entries.items()} == {
        "squares": "derivation",
        "lemma": "derivation",
        "theorem": "derivation",
        "finite": "evaluation",
        "false": None,
        "far": None,
    }
    certificate = json.loads((folder / entries["theorem"]["certificate"]).read_text())
    assert certificate["format"] == 2
    assert [premise["claim"] for premise in certificate["premises"]] == [entries["lemma"]["digest"]]


def test_the_reader_gets_the_induction_the_recurrence_and_the_telescoping_term(folder, capsys):
    assert main(["show", "squares", str(folder / "claims"), "--way", "symbolic"]) == 0
    shown = capsys.readouterr().out
    assert "n E(n) = 2 (2 n - 1) E(n - 1)" in shown
    for text in (shown, *((folder / f"report.{form}").read_text(encoding="utf-8") for form in ("html", "tex"))):
        assert all(words in text for words in ("by induction on", "The recurrence is", "where G(", "The first cases"))


def test_replay_and_the_script_need_no_prover(folder, tmp_path):
    shutil.copytree(ROOT / "verify", tmp_path / "verify", ignore=shutil.ignore_patterns("prover", "__pycache__"))
    assert "The replay succeeded." in run("replay", folder, cwd=tmp_path).stdout
    script = shutil.copy(folder / "kernel.py", tmp_path)
    assert subprocess.run([sys.executable, script, *folder.glob("certificates/*.json")]).returncode == 0


def test_a_witness_beyond_any_visit_does_not_stand_on_another_certificate(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "report")
    certificate = json.loads((path := copy / "certificates" / "far.json").read_text())
    certificate["parts"][0]["goals"][-1] = 0
    path.write_text(json.dumps(certificate))
    assert ("far", "part 1 proves something else") in [(each.name, each.detail) for each in replay(copy)]


def test_the_script_says_what_it_needs(folder):
    done = subprocess.run([sys.executable, "-I", "-S", folder / "kernel.py"], capture_output=True, text=True)
    assert done.returncode == 2
    assert "needs verify 0.2.0 or later" in done.stderr


def test_a_deduction_does_not_stand_once_its_premise_is_not_proved(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "report")
    report = json.loads((copy / "report.json").read_text())
    next(entry for entry in report["claims"] if entry["id"] == "lemma")["verdict"] = "checked"
    (copy / "report.json").write_text(json.dumps(report))
    assert ("theorem", "its premise lemma is not proved") in [(each.name, each.detail) for each in replay(copy)]
