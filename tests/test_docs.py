"""The manual's examples run, and its generated and tabulated parts agree with the product."""

import doctest
import json
import re
import runpy
import shlex
import subprocess
import sys

import pytest
from support import PAPER, ROOT, command

import verify
from verify.cli.arguments import parser
from verify.spec.keys import KEYS, schema
from verify.spec.limits import DEPTHS, LEAST
from verify.spec.load import load

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def text_of(path):
    return path.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```(yaml|python|console|pycon|json|latex)\n(.*?)^```$", text_of(page), re.M | re.S)


def run_console(block, folder):
    for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
        line, *expected = step.splitlines()
        program, *words = shlex.split(line)
        full = command(*words) if program == "verify" else [sys.executable, *words]
        done = subprocess.run(full, cwd=folder, capture_output=True, text=True)
        assert done.returncode in ((0, 1) if expected else (0,)), done.stdout + done.stderr
        assert [each for each in expected if each not in done.stdout] == [], done.stdout


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    for language, block in examples(page):
        if named := re.match(r"[#%] (\S+\.(?:yaml|py|tex))\n", block):
            (tmp_path / named[1]).parent.mkdir(exist_ok=True)
            (tmp_path / named[1]).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block, tmp_path)
        elif language == "pycon":
            assert (
                doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(block, {}, page.name, None, 0)).failed
                == 0
            )
        else:
            result = verify.check_text(block, depth="quick")
            assert result.as_expected, result


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([\w./#-]+)\)", text_of(page))):
        path = page.parent / target if target else page
        assert path.is_file()
        assert not anchor or re.search(rf"^#+ {anchor.replace('-', ' ')}$", text_of(path), re.M | re.I), anchor


def test_the_generated_pages_are_current():
    assert json.loads(text_of(DOCS / "claim.schema.json")) == schema()
    assert text_of(DOCS / "library.md") == runpy.run_path(str(DOCS / "library.py"))["page"]()


def test_every_key_and_command_is_in_the_manual():
    assert [key for key in KEYS if f"`{key}`" not in text_of(DOCS / "claims.md")] == []
    commands = re.findall(r"^    (\w+) ", parser().format_help(), re.M)
    assert "check" in commands
    assert [name for name in commands if f"`verify {name}" not in text_of(DOCS / "commands.md")] == []


def test_the_table_of_limits_is_current():
    rows = re.findall(
        r"^\| `(\w+)` \|[^|]*\| ([\d,e]+) \| ([\d,e]+) \| ([\d,e]+) \|$", text_of(DOCS / "commands.md"), re.M
    )
    assert len(rows) == len(LEAST) - 1
    for name, *values in rows:
        assert [float(value.replace(",", "")) for value in values] == [getattr(each, name) for each in DEPTHS.values()]


def test_the_readme_counts_the_papers_claims():
    expected = [load(path).expect for path in PAPER.glob("[!_]*.yaml")]
    proved, checked, refuted = map(expected.count, ("proved", "holds", "refuted"))
    assert not checked
    counts = f"{len(expected)} statements, {proved} are proved and {refuted} are refuted"
    assert counts in text_of(ROOT / "README.md")
