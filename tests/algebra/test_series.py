"""Lazy series against SymPy's truncated ring series, on seeded random expressions."""

import random

import pytest
from sympy import QQ, ring
from sympy.polys import ring_series as rs

import verify

ORDER = 6
PRECISION = ORDER + 4
RING, T, X = ring("t, x", QQ)
FUNCTIONS = {"sin": rs.rs_sin, "tan": rs.rs_tan, "sinh": rs.rs_sinh, "arctan": rs.rs_atan, "arcsin": rs.rs_asin}


def cut(series):
    return rs.rs_trunc(series, T, PRECISION)


def small(chance, depth):
    """The text of a series with no constant term, and its expansion."""
    if depth == 0:
        return chance.choice([("t", T), ("(x t)", X * T), ("(t^2 - 2t)", T**2 - 2 * T), ("(t + x t^2)", T + X * T**2)])
    (f, first), (g, second) = small(chance, depth - 1), small(chance, chance.randrange(depth))
    name, power = chance.choice(sorted(FUNCTIONS)), chance.choice([-2, 5])
    text, expansion = chance.choice(
        [
            (f"({f} - {g})", lambda: first - second),
            (f"({f} * {g})", lambda: first * second),
            (f"({f} / (2 + {g}))", lambda: first * rs.rs_series_inversion(2 + second, T, PRECISION)),
            (f"{name}({f})", lambda: FUNCTIONS[name](first, T, PRECISION) if first else first),
            (f"(exp({f}) - 1)", lambda: rs.rs_exp(first, T, PRECISION) - 1),
            (f"log(1 + {f})", lambda: rs.rs_log(1 + first, T, PRECISION)),
            (f"((1 + {f})^{power} - 1)", lambda: rs.rs_pow(1 + first, power, T, PRECISION) - 1),
            (f"(t diff({f}, t))", lambda: T * first.diff(T)),
            (f"diff({f}, x)", lambda: first.diff(X)),
            (f"subs({f}, t = {g})", lambda: rs.rs_subs(first, {T: second}, T, PRECISION)),
            (f"subs({f}, x = 1 + t)", lambda: first.compose(X, 1 + T)),
            (f"coeff({f}, x, 1)", lambda: first.diff(X).compose(X, 0)),
            (f"sum({f}^n / n for n in 1..inf)", lambda: -rs.rs_log(1 - first, T, PRECISION)),
            (f"(prod(1 + {f}^(2^n) for n in 0..inf) - 1)", lambda: rs.rs_series_inversion(1 - first, T, PRECISION) - 1),
        ]
    )
    return text, cut(expansion())


@pytest.mark.parametrize("seed", range(60))
def test_series_operations_agree_with_sympy(seed):
    text, expected = small(random.Random(seed), 3)
    found = verify.evaluate(f"{text} + 0 exp(t)", letters="x, t", order=ORDER).to_sympy().removeO()
    assert RING(found) == rs.rs_trunc(expected, T, ORDER + 1), text
