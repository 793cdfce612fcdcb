import pytest
from support import way


@pytest.mark.parametrize("factor", ["1000000007", "(-3000000019)", "(1/3)", "2^62"])
def test_weights_stay_exact_past_64_bits(factor):
    text = f"grammar: x -> {factor} x^2\nfor: n in 0..8\nclaim: D^n(3 x) = 3 ({factor})^n n! x^(n + 1)"
    assert way("exhaustive", text).status == "proved"


@pytest.mark.parametrize("start", [124, -132])
def test_exponents_stay_exact_past_one_byte(start):
    closed = f"prod({start} + k for k in 0..n-1) x^({start} + n)"
    text = f"grammar: x -> x^2\nfor: n in 0..8\nclaim: D^n(x^({start})) = {closed}"
    assert way("exhaustive", text).status == "proved"
