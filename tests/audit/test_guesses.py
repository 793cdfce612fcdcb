"""What was guessed yields no erratum."""

import pytest

import verify

SIGNS = "claim: sum((-1)^k binomial(n, k) for k in 0..n) = "


def checked(text, ways=("series",)):
    return verify.check_text(text, ways=ways, depth="quick")


def test_a_later_start_is_named_and_never_called_proved():
    result = checked("for: n >= 0\nguessed: {range: n}\n" + SIGNS + "0", ("series", "symbolic"))
    assert (result.verdict, result.holds_only, result.certificate) == ("checked", "from n = 1", None)
    assert checked("for: n >= 0\n" + SIGNS + "0").verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "verdict", "said"),
    [
        ("for: n >= 0\nclaim: n / n = 1", "checked", "from n = 1"),
        ("for: n >= 0\nclaim: n / n = 2", "refuted", "false at n = 1"),
        ("for: n >= 0\nclaim: n^2 = n", "refuted", "later starts too"),
        ("for: n >= 0\nclaim: n < 10", "refuted", "false at n = 10"),
        ("for: n >= 0, k >= 0\nclaim: binomial(n, k) > 0", "inconclusive", "for k <= n"),
    ],
)
def test_a_guessed_range(text, verdict, said):
    result = checked("guessed:\n  range: n, k\n" + text)
    assert result.verdict == verdict
    assert said in result.message


def test_a_guessed_reading_gives_the_case_but_no_witness():
    result = checked("letters: a\nguessed: {reading: a is free}\nclaim: a^2 = a + 1")
    assert (result.verdict, result.witness) == ("inconclusive", None)
    assert "a is free" in result.message


@pytest.mark.parametrize(
    "text",
    [
        "needs: f\nclaim: f(1) = 1",
        "needs: asc\nletters: a, s, c\nclaim: asc(1) = 1",
        "needs: T_plain\ndefine: {'T(n, x)': x}\nclaim: $T(1, 2) = 3$",
        "needs: T(n, k)\ndefine: {T(n): 1}\nclaim: T(1, 2) = 3",
    ],
)
def test_a_symbol_that_is_needed_is_not_read_as_something_else(text):
    result = checked(text)
    assert result.verdict == "inconclusive"
    assert "needs a definition" in result.message


def test_a_result_shows_itself_with_its_text_escaped():
    page = checked("title: <b>\nclaim: $1 < 0$")._repr_html_()
    assert "&lt;b&gt;" in page
    assert "1 &lt; 0" in page
    assert ">refuted<" in page
