import pytest
from support import claim, way

import verify
from verify.audit.hints import hint
from verify.audit.verdicts import rule
from verify.errors import ClaimError
from verify.report.text import failure_text

NARAYANA = "for: n >= 1, k in 1..n\nclaim: n count(p in dyck_paths(n) if {} = k) = binomial(n, k) binomial(n, k - 1)"


def test_the_hint_for_the_peaks_of_a_path_gives_a_statistic_that_mends_the_claim():
    message = rule({"exhaustive": way("exhaustive", NARAYANA.format("peaks(p)"))}).message
    assert message.startswith("false at n = 1, k = 1")
    assert "hint: on dyck_paths, 'peaks' compares steps" in message
    assert way("exhaustive", NARAYANA.format(message.rpartition(" are ")[2])).status == "passed"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("define:\n  f(w): valleys(w)\n  P(n): dyck_paths(n)\nfor: p in P(3)\nclaim: f(p) = 9", "'valleys'"),
        ("define:\n  d: descents(p)\nfor: p in signed_permutations(3)\nclaim: d = 9", "type B"),
        ("for: p in dyck_paths(3)\nclaim: sum(peaks(p) for p in permutations(3)) = 9", None),
        ("define:\n  peaks(p): descents(p)\nfor: p in dyck_paths(3)\nclaim: peaks(p) = 9", None),
    ],
)
def test_objects_are_followed_through_definitions_and_names_hide_each_other(text, expected):
    found = hint(claim(text), 0)
    assert expected in found if expected else found is None


def test_the_terminal_shows_the_hint():
    result = verify.check_text(NARAYANA.format("peaks(p)"), ways=["exhaustive"])
    assert failure_text(result).splitlines()[-1].startswith("  hint: on dyck_paths")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("sum(1 / n^2 for n in 1..inf) = pi^2 / 6", "real constants"),
        ("lim((1 + 1/n)^n, n, inf) = 3", "limits"),
        (r"$\lim_{n \to \infty} 1/n = 0$", "limits"),
    ],
)
def test_a_name_from_analysis_is_said_to_be_out_of_scope(text, kind):
    with pytest.raises(ClaimError, match=f"{kind} are out of scope"):
        claim(f"claim: {text}")
