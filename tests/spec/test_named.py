import pytest
from support import write

from verify.errors import ClaimError
from verify.spec.load import files_of, load

PRIVATE = ["my SECRET plan\n", "SECRET: plan\n", "title: a\nSECRET: b\n", "note: [SECRET\n", "- SECRET\n", "a: *SECRET"]


@pytest.mark.parametrize("private", PRIVATE)
@pytest.mark.parametrize("line", ["from: _diary.txt", "include: _diary.txt", "data: {a(n): {file: _diary.txt}}"])
def test_a_file_that_is_not_what_it_is_named_for_is_neither_quoted_nor_listed(tmp_path, line, private):
    (tmp_path / "_diary.txt").write_text(private)
    path = write(tmp_path, one=f"{line}\nclaim: 1 = 1") / "one.yaml"
    with pytest.raises(ClaimError, match=r"_diary\.txt") as caught:
        load(path)
    assert "secret" not in str(caught.value).lower()
    assert files_of(path)[0] == [path]


@pytest.mark.parametrize("private", [*PRIVATE, "title: SECRET\n"])
def test_correcting_something_that_is_no_claim_is_a_warning(tmp_path, private):
    (tmp_path / "diary.txt").write_text(private)
    loaded = load(write(tmp_path, one="corrects: diary.txt\nclaim: 1 = 1") / "one.yaml")
    (warning,) = loaded.warnings
    assert loaded.corrects is None and "not a claim file" in warning and "secret" not in warning.lower()


def test_files_that_are_what_they_are_named_for_are_listed(tmp_path):
    (tmp_path / "b.txt").write_text("0 1\n")
    one = "include: _a\nfrom: two\ncorrects: two\nclaim: a(0) = "
    write(tmp_path, _a="data: {a(n): {file: b.txt}}", two="claim: 1 = 1", one=one + "1", faulty=one + "w")
    loaded = load(tmp_path / "one.yaml")
    assert [path.name for path in loaded.files] == ["one.yaml", "_a.yaml", "b.txt"]
    assert (loaded.corrects, *loaded.premises, *loaded.warnings) == (tmp_path / "two.yaml",) * 2
    assert [path.name for path in files_of(tmp_path / "faulty.yaml")[0]] == ["faulty.yaml", "_a.yaml", "b.txt"]


@pytest.mark.parametrize(("encoding", "warned"), [("cp1251", 1), ("koi8-r", 1), ("utf-8", 0), ("utf-16", 0)])
def test_another_code_page_gets_a_warning(tmp_path, encoding, warned):
    (path := tmp_path / "one.yaml").write_bytes("claim: 1 = 1\ntitle: Эйлер\n".encode(encoding))
    assert [warning.startswith(f"{path}:2: this is not UTF-8") for warning in load(path).warnings] == [True] * warned
