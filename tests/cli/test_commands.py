import json
import os
import pty
import subprocess
import sys

import pytest
from support import ROOT, command, run, write

from verify.audit.engine import Engine, Options
from verify.cli import main
from verify.cli.arguments import TEMPLATES


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write(tmp_path, true="claim: 1 = 1", false="for: n >= 0\nclaim: n < 2", faulty="claim: 1")


def test_the_first_rows_are_left_out_only_where_nothing_shows_them(here):
    def rows(**options):
        return Engine(Options(**options)).check({"false": here / "false.yaml"})[0].rows

    assert rows() and not rows(exhibits=False)
    assert len(json.loads(run("check", "false.yaml", "--json").stdout)["claims"][0]["rows"]) == len(rows())


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("check true.yaml", 0),
        ("check true.yaml false.yaml", 1),
        ("check .", 2),
        ("check", 2),
        ("check absent", 2),
        ("check true.yaml --plugin absent", 2),
        ("show fals .", 1),
        ("show nothing .", 2),
        ("mutate true.yaml", 0),
        ("eval 1/0", 2),
        ("list peaks", 0),
        ("new sonnet", 2),
        ("replay .", 2),
    ],
)
def test_exit_status(here, words, status):
    assert main(words.split()) == status


@pytest.mark.parametrize("words", ["check --jobs 0", "check --way guess", "check --max-n x", "frobnicate"])
def test_a_wrong_call_exits_with_2(words):
    with pytest.raises(SystemExit, match="2"):
        main(words.split())


def test_json_is_all_that_is_printed(here):
    (here / "noisy.py").write_text(
        "import verify\nprint('loading')\nverify.register_statistic(lambda n: print(n) or n, 'echo')"
    )
    write(here, false="for: n >= 0\nclaim: echo(n) < 2")
    data = json.loads(run("check", "false.yaml", "--json", "--way", "series", "--plugin", "noisy.py").stdout)
    (entry,) = data["claims"]
    assert (data["format"], entry["id"], entry["verdict"], entry["as_expected"]) == (1, "false", "refuted", False)
    assert entry["witness"] | {"at": {"n": "2"}, "left": "2", "right": "2"} == entry["witness"]
    assert [way["outcome"] for way in entry["ways"].values()] == [
        "not_applicable",
        "refuted",
        "not_applicable",
        "not_applicable",
    ]


def test_eval_takes_a_grammar_definitions_and_a_leading_minus(capsys):
    assert main(["eval", "-D^2(x)+f(1)", "--grammar", "x -> xy, y -> xy", "--define", "f(n): n + 1"]) == 0
    assert capsys.readouterr().out == "-x^2 y - x y^2 + 2\n"


def test_a_terminal_gets_a_progress_bar_and_a_table(here):
    reader, writer = pty.openpty()
    process = subprocess.Popen(
        command("check", "true.yaml"), stdout=writer, stderr=writer, env=os.environ | {"TERM": "xterm"}
    )
    process.wait()
    shown = os.read(reader, 1 << 16).decode()
    os.close(reader), os.close(writer)
    assert "1/1" in shown
    assert all(word in shown for word in ("symbolic", "series", "exhaustive", "fuzz", "proved"))


def test_a_new_audit_with_every_template_passes_and_nothing_is_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "README.md").write_text("mine")
    assert [main(["init"]), *(main(["new", template]) for template in TEMPLATES), main(["new", "grammar"])] == [
        0
    ] * 6 + [2]
    assert (tmp_path / "README.md").read_text() == "mine"
    result = subprocess.run([sys.executable, "-m", "pytest", "--verify-depth", "quick"], capture_output=True, text=True)
    assert "6 claims: 6 proved, 0 checked" in result.stdout


def test_the_wheel_carries_the_claims_and_templates(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT],
        check=True,
        capture_output=True,
    )
    subprocess.run(
        [sys.executable, "-m", "zipfile", "--extract", next(tmp_path.glob("*.whl")), tmp_path / "site"], check=True
    )
    installed = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    shown = run("show", "eq-2.4", "--bundled", "--depth", "quick", **installed).stdout
    assert "chen-fu/eq-2.4: proved" in shown
    assert "site/verify/bundled" in shown
    assert [run(*words, **installed).returncode for words in (["init"], ["report", "--depth", "quick"])] == [0, 0]


def test_control_characters_in_names_do_not_reach_the_terminal(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    name = "a\x1b[2J\x07"
    write(tmp_path / "claims", **{name: "claim: 1 = 2"})
    for words in (
        ["init", name],
        ["new", "grammar", f"{name}/b.yaml"],
        ["report", f"claims/{name}.yaml", "--out", name + "2"],
    ):
        main(words)
        said = "".join(capsys.readouterr())
        assert ("\x1b" in said, "\x07" in said, r"a\x1b[2J" in said) == (False, False, True)
