"""Double series, which are compared by total degree."""

from support import way

from verify.evaluation.outcome import Status

DOUBLE = "letters: x, y\nclaim: sum(binomial(m + n, n) x^m y^n for m in 0..inf for n in 0..inf) = {}"


def test_a_double_series_is_checked():
    outcome = way("series", DOUBLE.format("1 / (1 - x - y)"), order=8)
    assert outcome.status is Status.PASSED
    assert "up to total degree 8" in outcome.detail


def test_the_witness_holds_the_terms_of_the_lowest_degree_that_differs():
    witness = way("series", DOUBLE.format("1 / (1 - x - y) + x^2 y - x^5"), order=8).witness
    assert (witness.at, witness.where()) == ({"total degree": "3"}, "the terms of total degree 3")
    assert witness.left != witness.right


def test_an_operator_in_a_letter_is_never_applied_to_the_scaled_series():
    outcome = way("series", DOUBLE.format("diff(x / (1 - x - y), x) - x / (1 - x - y)^2"), order=8)
    assert outcome.status is Status.GAVE_UP


def test_a_letter_in_a_value_of_for_is_not_compared_with_a_scaled_one():
    outcome = way("series", "for: a in {x + y}\n" + DOUBLE.format("1 / (1 - a)"), order=8)
    assert outcome.status is Status.GAVE_UP
