"""From the model-written papers in `papers/` to verdicts, a report and an annotated copy."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from support import run

import verify
from verify.audit.engine import Engine, Options
from verify.cli.watch import Watch
from verify.errors import ClaimError
from verify.importing import folder
from verify.importing.entries import merged
from verify.report import margins
from verify.spec import files
from verify.spec.load import load
from verify.spec.manuscript.paper import read
from verify.spec.meaning import meaning

QUICK = ("--way", "series", "--depth", "quick", "--jobs", "1")
EULERIAN = "  A(n, x): sum(x^descents(p) for p in permutations(n))\n"


@pytest.fixture
def here(tmp_path):
    return shutil.copytree(Path(__file__).with_name("papers"), tmp_path / "paper")


def imported(here, name="notes"):
    return folder.write(here / f"{name}.tex", here / "claims")


def results(here):
    return {each.id: each for each in verify.check_all(here / "claims", ways=["series"], order=6)}


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def from_body(here, body):
    (here / "p.tex").write_text(f"\\documentclass{{amsart}}\\begin{{document}}\n{body}\n\\end{{document}}\n")
    return imported(here, "p")


def test_each_display_gets_its_status_and_verdict(here):
    shown = {
        each["label"][3:]: each
        for each in json.loads(run("import", "notes.tex", "--json", cwd=here).stdout)["displays"]
    }
    others = {"define-h": "definition", "eulerian": "needs", "diagram": "unread"}
    claims = ("row", "signs", "mean", "squares", "harmonic", "powers")
    assert {name: each["status"] for name, each in shown.items()} == dict.fromkeys(claims, "claim") | others
    assert (shown["eulerian"]["needs"], shown["eulerian"]["path"]) == (["A"], "claims/eq-eulerian.yaml")
    found = results(here)
    assert {name: x.verdict for name, x in found.items() if not x.as_expected} == {
        "eq-mean": "refuted",
        "eq-eulerian": "inconclusive",
    }
    mean = found["eq-mean"]
    assert (mean.witness.at, mean.printed_at, mean.line) == ({"n": "1"}, "notes.tex:20", 6)
    assert (r"\C{n}{k}" in mean.pasted, "binomial(n, k)" in mean.reading) == (True, True)
    edit(here / "claims/_symbols.yaml", "\ndefine:\n", "\ndefine:\n" + EULERIAN)
    assert verify.check_file(here / "claims/eq-eulerian.yaml", ways=["series"], order=5).verdict == "checked"
    assert str(verify.evaluate("H(2) + A(2, x)", include=here / "claims/_symbols.yaml")) == "x + 5/2"


@pytest.mark.parametrize(("name", "false"), [("fibonacci", ["bad"]), ("q-series", ["eq-wrong"]), ("triangles", [])])
def test_other_styles_are_read_and_only_what_is_false_is_refuted(here, name, false):
    statuses = [each["status"] for each in imported(here, name).displays]
    assert statuses.count("unread") <= 2
    found = results(here)
    assert [name for name, each in found.items() if each.verdict in ("refuted", "error")] == false
    assert sum(each.verdict == "checked" for each in found.values()) >= 5


@pytest.mark.parametrize(
    ("text", "bindings", "guessed"),
    [
        (r"Let $n \ge 2$. Then for $0 < k \le n$ @", ["n >= 2", "k in 1..n"], ()),
        (r"We have @ for $n, k \geq 1$.", ["n >= 1", "k >= 1"], ()),
        (r"For positive integers $n$ and $k$, @", ["n >= 1", "k >= 1"], ()),
        (r"Take $n \ge 3$. Something else holds. Next @", ["n >= 3", "k >= 0"], ("n", "k")),
        (r"We have @ and, for $n \ge 4$, more", ["n >= 0", "k >= 0"], ("n", "k")),
    ],
)
def test_ranges_come_from_the_text(here, text, bindings, guessed):
    from_body(here, text.replace("@", r"\begin{equation}\label{a} n + k = k + n \end{equation}"))
    claim = load(here / "claims/a.yaml")
    assert [line[5:] for line in meaning(claim) if line.startswith("for: ")] == bindings
    assert claim.guesses.ranges == guessed


def test_a_first_value_beside_a_display_is_part_of_the_claim(here):
    from_body(
        here,
        r"Define \[ a_n = 2^n. \] For $n \ge 1$, \begin{equation}\label{a} a_n = 2 a_{n-1}, \end{equation} "
        r"where $a_0 = 3$. Also \begin{equation}\label{b} (a+1)^2 = a^2 + 2a + 1. \end{equation}",
    )
    found = results(here)
    assert (found["a"].witness.at, found["b"].verdict) == ({"n": "1"}, "checked")


def test_the_first_link_of_a_chain_defines_and_the_rest_is_claimed(here):
    done = from_body(
        here,
        r"Let \[ F(t) := \sum_{n \ge 0} t^n = \frac{1}{1 + t}. \] Then \[ F(t) = 1 + t + t^2 + O(t^3), \] "
        r"and \[ F(t)/t = 1 + t + O(t^2). \]",
    )
    assert [each["status"] for each in done.displays] == ["claim"] * 3
    assert [each.verdict for each in results(here).values()] == ["refuted", "checked", "refuted"]


def test_a_statistic_is_a_function_though_its_macro_ends_in_a_space(here):
    done = from_body(here, r"\def\des{{\rm des\,}} \[ \sum_{\pi \in \mathfrak{S}_n} 0^{\des(\pi)} = 1 \]")
    assert [each["needs"] for each in done.displays] == [["des"]]


def test_words_in_a_superscript_are_part_of_the_name(here):
    done = from_body(here, r"\[ P_n^{\mathrm{pk}}(t) = P^{(\mathrm{pk},\mathrm{des})}_n(t, 1) + P_n(t)^{\alpha} \]")
    assert done.displays[0]["needs"] == ["P_pk", "P_pk_des", "P"]


def test_a_definition_that_waits_for_a_symbol_holds_up_no_other_of_its_name(here):
    done = from_body(here, r"Let \[ B_n(x) = x^n. \] Let \[ B_n(x, y) = c_n y. \] Then \[ B_n(1) = 1. \]")
    assert [each["status"] for each in done.displays] == ["definition", "definition", "claim"]
    assert [each.verdict for each in results(here).values()] == ["checked"]


def test_importing_again_follows_the_paper_and_keeps_edits(here):
    imported(here)
    claims, paper = here / "claims", here / "notes.tex"
    edit(claims / "_symbols.yaml", "\ndefine:\n", "\ndefine:\n  # mine\n" + EULERIAN)
    edit(claims / "eq-mean.yaml", "for: n >= 1", "for: n >= 2  # mine\nexpect: refuted")
    edit(claims / "eq-row.yaml", "claim:", "note: mine\nclaim:")
    edit(paper, r"Let $n \geq 1$", "\n\n" + r"Let $n \geq 3$")
    edit(paper, r"\label{eq:signs}", r"\label{eq:signs}\text{no more}")
    edit(paper, r"\label{eq:row}", r"\label{eq:row}\text{no more}")
    edit(paper, r"\section{Permutations}", r"Put \[ G_n := n^2. \]\section{Permutations}")
    done = imported(here)
    assert done.undefined == {}
    assert "needs" not in [each["status"] for each in done.displays]
    assert all(x in (claims / "_symbols.yaml").read_text() for x in ("# mine\n" + EULERIAN, "G(n)", "H(n)"))
    assert all(x in (claims / "eq-mean.yaml").read_text() for x in ("n >= 2  # mine", "expect: refuted", "tex:21"))
    assert "n >= 3" in (claims / "eq-squares.yaml").read_text()
    assert ((claims / "eq-row.yaml").exists(), (claims / "eq-signs.yaml").exists()) == (True, False)
    before = {path: path.read_bytes() for path in claims.iterdir()}
    imported(here)
    assert {path: path.read_bytes() for path in claims.iterdir()} == before


def test_a_display_without_a_label_keeps_its_file(here):
    from_body(here, r"\[ (x+1)^2 = x^2 + 2x + 2 \]")
    path = here / "claims/display-1.yaml"
    edit(path, "claim:", "title: mine\nclaim:")
    edit(here / "p.tex", r"\[ (x+1)^2 = x^2 + 2x + 2", r"\[ 1 < 2 \] \[ (x+1)^2 = x^2 + 2x + 1")
    assert "import it again" in load(path).warnings[0]
    imported(here, "p")
    assert (load(path).title, load(path).warnings, load(path).pasted[0][-1]) == ("mine", (), "1")


@pytest.mark.parametrize(
    ("text", "old", "new", "expected"),
    [
        ("a: 1\n", "a: 1\nb: 2\n", "a: 3\nb: 4\n", "a: 3\n"),
        ("d:\n    x: 1\n    y: 2\nz: 0\n", "d:\n  x: 1\n", "d:\n  w: 5\n", "d:\n    y: 2\n    w: 5\nz: 0\n"),
        ("d:\n  y: 2\n", "d:\n", "d:\n  w: 5\n", "d:\n  y: 2\n  w: 5\n"),
        ("c: |-\n  a\n  b\n# mine\n", "c: |-\n  a\n  b\n", "c: x\n", "c: x\n# mine\n"),
    ],
)
def test_a_key_follows_the_import_only_while_it_is_unedited(text, old, new, expected):
    assert merged(text, old, new, "file") == expected


def test_a_file_of_the_users_and_a_folder_of_another_paper_are_left_alone(here):
    (here / "claims").mkdir()
    (here / "claims/eq-row.yaml").write_text("claim: 1 = 1\n")
    imported(here)
    imported(here)
    assert (here / "claims/eq-row.yaml").read_text() == "claim: 1 = 1\n"
    with pytest.raises(ClaimError, match="holds the claims of"):
        imported(here, "triangles")


def test_a_report_holds_no_more_of_the_paper_than_it_used_and_replays(here):
    edit(here / "notes.tex", r"\begin{document}", r"\title{On <rows>}\newcommand{\secret}{42}\begin{document}")
    imported(here)
    run("report", *QUICK, "--out", "../report", cwd=here)
    shutil.rmtree(here)
    report = here.with_name("report")
    everything = "".join(path.read_text() for path in report.rglob("*") if path.is_file())
    assert [word for word in ("secret", "Signs cancel", "downarrow", "size of a row") if word in everything] == []
    page = (report / "report.html").read_text()
    assert all(x in page for x in ("On &lt;rows&gt;", "6 decided, 1 read as definitions, 2 not", r"k \C{n}{k}"))
    assert "The replay succeeded." in run("replay", report).stdout


@pytest.mark.skipif(not all(map(shutil.which, ("pdflatex", "pdftotext"))), reason="needs pdflatex and pdftotext")
def test_the_annotated_copy_compiles_with_a_note_for_each_display(here):
    imported(here, "q-series")
    before = {path: path.read_bytes() for path in here.glob("*.tex")}
    assert run("annotate", "q-series.tex", *QUICK, cwd=here).returncode == 0
    for _ in range(2):
        subprocess.run(
            ["pdflatex", "-halt-on-error", "q-series-annotated"], cwd=here, check=True, input=b"", capture_output=True
        )
    text = subprocess.run(["pdftotext", "q-series-annotated.pdf", "-"], cwd=here, capture_output=True, text=True).stdout
    assert [text.count(word) for word in ("refuted", "definition", "not checked")] == [1, 1, 2]
    assert {path: path.read_bytes() for path in before} == before
    for name in ("q-series.tex", "q-statistics.tex", "notes.tex"):
        with pytest.raises(ClaimError, match="--out"):
            margins.check_target(read(here / "q-series.tex"), here / name)


def test_a_watch_checks_again_only_what_a_save_affects(here):
    imported(here)
    engine = Engine(Options({"order": 5}, ("series",), repairs=False))
    checked = []
    engine.watcher.finished = checked.append
    watch = Watch(engine, lambda: files.find([here / "claims"]))
    assert (len(watch.step()), watch.step()) == (7, None)
    checked.clear()
    edit(here / "notes.tex", "n 2^{n}", "n 2^{n-1}")
    assert [(each.id, each.verdict) for each in watch.step()] == [("eq-mean", "checked")]
    edit(here / "claims/_symbols.yaml", "\ndefine:\n", "\ndefine:\n" + EULERIAN)
    assert [(each.id, each.verdict) for each in watch.step()] == [("eq-eulerian", "checked")]
    assert checked == ["eq-mean", "eq-eulerian"]


def test_checking_a_manuscript_points_to_import(here):
    done = run("check", "notes.tex", cwd=here)
    assert (done.returncode, "verify import notes.tex" in done.stderr) == (2, True)


ALTERNATING = r"\[ \sum_{k=0}^n (-1)^k = 1. \]"
ROW = r"For $n \ge 0$, \[ \sum_{k=0}^n \binom{n}{k} = a_n, \]"


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        (rf"Suppose that $n$ is even. The terms pair off. For $n \ge 2$ we get {ALTERNATING}", "inconclusive"),
        (rf"If $n$ is even, the terms pair off. Hence {ALTERNATING}", "inconclusive"),
        (rf"Let $n = 2m$. The terms pair off. Hence {ALTERNATING}", "inconclusive"),
        (r"Let $n$ be a prime. This is Fermat's. We have \[ 2^n \equiv 2 \pmod{n}. \]", "inconclusive"),
        (rf"\begin{{lemma}}Let $n$ be even.\end{{lemma}}\begin{{proof}}{ALTERNATING}\end{{proof}}", "inconclusive"),
        (r"Let $n \ge 1$. This is easy. For $0 \le k \le n$ we have \[ n + k \ge 1. \]", "checked"),
        (rf"If $n$ is even, the terms pair off. For all $n \ge 0$ we get {ALTERNATING}", "refuted"),
        (rf"Let $\pi \in S_n$, and try $n = 3$. It is easy. Hence {ALTERNATING}", "refuted"),
        (rf"Define \[ a_n := n^2. \] {ROW} where $a_n = 2^n$.", "inconclusive"),
        (rf"Define \[ a_n := n^2. \] {ROW} where $a_n = n^2$.", "refuted"),
        (r"Define \[ F(t) := t + t = 2t. \] Now define \[ F(t) := t \cdot t = t^2. \]", "inconclusive"),
    ],
)
def test_what_the_paper_says_and_the_import_leaves_out_yields_no_erratum(here, body, verdict):
    from_body(here, body)
    assert list(results(here).values())[-1].verdict == verdict
