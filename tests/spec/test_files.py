import random

import jsonschema
import pytest
from ruamel.yaml import YAML
from support import ROOT, claim, way, write

from verify.errors import ClaimError
from verify.language import syntax
from verify.spec import files, keys
from verify.spec.load import load
from verify.spec.meaning import meaning

CLEAN = "title: André\ngrammar: x -> x·y, y -> x²\ndefine:\n  f(m): (y^2 - x^2)^m\nfor: m >= 0\nclaim: D^(2m)(1/x) = f(m) / x\n"


@pytest.mark.parametrize(
    "saved",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.encode().replace("·".encode(), "·".encode("cp1252")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(" ", "\u00a0").encode(),
        CLEAN.replace("  f", "\tf").encode(),
        CLEAN.replace("claim", "CLAIM").replace("for", "For").encode(),
        ("%YAML 1.1\n---\n" + CLEAN.replace("/ x\n", "/ x  # as printed\n")).encode(),
    ],
)
def test_a_file_means_the_same_however_it_was_saved(tmp_path, saved):
    (path := tmp_path / "saved.yml").write_bytes(saved)
    assert (meaning(load(path)), load(path).title) == (meaning(claim(CLEAN)), "André")


def test_every_scalar_stays_text():
    loaded = claim("title: no\nsource: 2.10\nnote: 0123 #4\nletters: y, n\nclaim: y = y")
    assert (loaded.title, loaded.source, loaded.note, loaded.letters) == ("no", "2.10", "0123 #4", ("y", "n"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('claim: "$\\binom{2}{1} = 2$"', "escape"),
        ('claim: "$\\sum_{k=0}^1 k = 1$"', "single quotes"),
        ("claim: 1 = 1 #S", "comment"),
        ("claim: !n 1 = 1", "tag"),
        ("claim:\n  - 3 = 5\n    - 2", "ambiguous"),
        ("note: &a text\ntitle: *a\nclaim: 1 = 1", "alias"),
        ("claim: 1 = 1\nClaim: 1 = 2", "twice"),
        ("claim: 1 = 1\n---\nclaim: 1 = 2", "second YAML document"),
        ("define:\n  f(n): 1\n  f(k): 2\nclaim: f(1) = 1", "twice"),
        ("grammar: x -> 1, x -> 2\nclaim: D(x) = 1", "twice"),
        ("letters: f\ndefine: {f: 1}\nclaim: f = 1", "twice"),
        ("", "empty"),
        ("title: nothing", "no 'claim'"),
        ("claim: 1 = 1\nexpect: true", "choose from"),
        ("claim: 1 = 1\nformat: 2", "upgrade"),
        ("claim: 1 = 1\nfrom: absent", "no file"),
        ("claim: 1 = 1\nlimits: {order: many}", "whole number"),
        ("letters: x\nclaim: D(x) = 0", "need a grammar"),
        ("claim: 1 + 2 + ... + 9 = 45", "general term"),
        ("for: k in 0..n, n >= 0\nclaim: k = k", "left to right"),
        ("claim: inf = 1", "upper end"),
        ("for: n <= 5\nclaim: n = n", "no smallest value"),
        ("claim: " + "(" * 200 + "1" + ")" * 200 + " = 1", "limit"),
        ("claim: " + "-" * 5000 + "1 = 1", "limit"),
        ("claim: " + "1 + " * 400 + "1 = 1", "limit"),
        ("claim: " + "9" * 5000 + " = 1", "limit"),
        ("claim: " + "[" * 100 + "]" * 100, "limit"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_file_is_refused_with_its_place_and_cause(text, cause):
    with pytest.raises(ClaimError, match=cause) as caught:
        claim(text)
    assert caught.value.place.line >= 1


def test_a_huge_file_is_refused_unread(tmp_path):
    (path := tmp_path / "huge.yaml").write_text("note: " + "x" * files.MAX_BYTES)
    with pytest.raises(ClaimError, match="limit"):
        load(path)


def test_sets_and_lists_that_look_like_yaml_are_formulas():
    assert way("series", "define:\n  S: {1, 2}\nclaim: [len(S) = 2, binomial(2, 1) = 2]").status == "passed"


def test_includes_are_shared_once_and_may_not_be_circular(tmp_path):
    write(
        tmp_path, _a="define: {a: 1}", _b="include: _a\ndefine: {b: 2}", good="include: _a, _b.yaml\nclaim: a + 1 = b"
    )
    write(tmp_path, _loop="include: _loop", bad="include: _loop\nclaim: 1 = 1")
    assert len(load(tmp_path / "good.yaml").files) == 3
    with pytest.raises(ClaimError, match="includes itself"):
        load(tmp_path / "bad.yaml")


def test_a_b_file_fills_a_triangle_from_its_offset(tmp_path):
    (tmp_path / "b.txt").write_text("# rows\n1 1\n2 1\n3 1\n4 1\n5 4\n6 1\n")
    write(tmp_path, rows="data:\n  T(n, k): {file: b.txt, column: 1}\nclaim: T(3, 2) = 4")
    assert "T(3, 2): 4; T(3, 3): 1" in meaning(load(tmp_path / "rows.yaml"))[0]


def test_ids_are_paths_below_the_folder_and_never_collide(tmp_path):
    write(tmp_path / "a" / "deep", **{"eq-10": "", "eq-9": "", "_shared": ""})
    write(tmp_path / "b", **{"eq-9": ""})
    assert list(files.find([tmp_path / "a"])) == ["deep/eq-9", "deep/eq-10"]
    assert len(files.find([tmp_path / "a" / "deep", tmp_path / "b"])) == 3


def test_damaged_files_are_read_or_refused_but_never_crash(tmp_path):
    chance, outcomes = random.Random(2), set()
    samples = [path.read_bytes() for path in sorted((ROOT / "claims" / "examples").glob("*.yaml"))]
    for _ in range(500):
        data = bytearray(chance.choice(samples))
        for _ in range(chance.randrange(1, 4)):
            at = chance.randrange(len(data))
            data[at : at + chance.randrange(4)] = chance.choice(
                [b"", b"\n", b": ", b"- ", b"\xff", b"\0", *(bytes([c]) for c in b"[]{}'\"#&*!|>%,?$")]
            )
        (path := tmp_path / "damaged.yaml").write_bytes(data)
        try:
            outcomes.add(bool(load(path).statements))
        except ClaimError as error:
            outcomes.add(error.place is None)
    assert outcomes == {True, False}


def test_the_published_schema_accepts_the_claims_and_rejects_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(keys.schema())
    for path in (ROOT / "claims").rglob("*.yaml"):
        validator.validate(YAML(typ="safe").load(path))
    assert not validator.is_valid({"gramar": "x -> x"})


def test_an_included_definition_is_read_with_the_names_of_each_claim(tmp_path):
    shared = "include: _shared\nclaim: f(2) = 0\n"
    write(tmp_path, _shared="define:\n  f(k): ab", joined=shared + "letters: ab", apart=shared + "letters: a, b")
    bodies = [load(tmp_path / f"{name}.yaml").definitions["f", 1, False].cases[0].body for name in ("joined", "apart")]
    assert bodies == [syntax.Letter("ab"), syntax.Binary("*", syntax.Letter("a"), syntax.Letter("b"))]
