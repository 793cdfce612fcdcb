"""Claim files with known answers, which each states in its comments or by `expect`."""

import re
from pathlib import Path

import pytest

from verify.audit.engine import Engine, Options
from verify.audit.processes import Pool
from verify.audit.ways import preload

CASES = sorted((Path(__file__).parent / "cases").glob("*/*.yaml"))
BY_EXPECT = {"holds": ["proved", "checked"], "proved": ["proved"], "refuted": ["refuted"]}
PROVED_BY_THE_FIRST_RELEASE = (Path(__file__).parent / "cases" / "proved.txt").read_text(encoding="utf-8").split()
SLOW = ("short-range",)


@pytest.fixture(scope="module")
def pool():
    preload()
    with Pool() as shared:
        yield shared


@pytest.mark.parametrize(
    "path",
    [pytest.param(path, marks=[pytest.mark.soundness] * (path.stem in SLOW)) for path in CASES],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_known_answer(path, pool):
    def field(name):
        found = re.search(rf"^{name}: *(.*)$", path.read_text(encoding="utf-8"), re.MULTILINE)
        return found[1].strip() if found else ""

    (result,) = Engine(Options({"depth": "quick"}, repairs=False), pool=pool).check({path.stem: path})
    assert result.verdict in (field("# verdict").split() or BY_EXPECT[field("expect") or "holds"]), result.message
    assert re.search(field("# message"), result.message.replace(path.stem, ""), re.IGNORECASE)
    assert not any("fault" in outcome.detail for outcome in result.ways.values())
    if witness := field("# witness"):
        assert result.witness.at == dict(pair.split("=") for pair in witness.replace(" ", "").split(";"))
    if path.stem in PROVED_BY_THE_FIRST_RELEASE:
        assert result.verdict == "proved", result.message
