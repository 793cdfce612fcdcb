"""Claims that are almost true. None is proved, and a late failure gets its smallest witness."""

import random
from pathlib import Path

import pytest
from support import claim, way

from verify.audit.ways import run_way
from verify.runners import late_failures
from verify.spec.limits import DEPTHS
from verify.spec.load import load

CASES = Path(__file__).parent.parent / "cases"


@pytest.mark.parametrize(
    ("name", "at"),
    [
        ("traps/late-case", {"n": "90"}),
        ("traps/late-term", {"t": "200"}),
        ("wrong/column-in-denominator", {"n": "41"}),
        ("wrong/lemma-deleted-but-cached", {"n": "40"}),
        ("wrong/polylog-read-as-zero", {"n": "1", "x": "40"}),
        ("wrong/recurrence-high-degree-small", {"n": "8"}),
        ("wrong/recurrence-high-degree-term-dropped", {"n": "36"}),
        ("wrong/support-on-letter-parameter", {"n": "40"}),
        pytest.param("wrong/counter-in-denominator", {"n": "41"}, marks=pytest.mark.soundness),
        pytest.param("traps/short-range", {"n": "82"}, marks=pytest.mark.soundness),
    ],
)
def test_a_known_late_failure_gets_its_witness(name, at):
    assert run_way("symbolic", load(CASES / f"{name}.yaml"), DEPTHS["standard"]).witness.at == at


@pytest.mark.parametrize(
    ("flaw", "n"),
    [("(1 if n = 77 else 0)", 77), ("(1 if n mod 7 = 6 and n mod 9 = 8 else 0)", 62), ("floor(n / 2^6)", 64)],
)
def test_the_numbers_in_a_claim_say_how_far_to_look(flaw, n):
    outcome = way("symbolic", f"for: n >= 0\nclaim: 2^n = sum(binomial(n, k) for k in 0..n) + {flaw}")
    assert (outcome.witness.at, outcome.witness.right) == ({"n": str(n)}, str(2**n + 1))


def test_a_tactic_that_sees_the_sides_part_sends_the_search_further():
    text = "letters: t\nclaim: exp(t) = exp(t) + (sin(t)^6 - t^6)^5"
    assert late_failures.bounds(claim(text)) == []
    assert way("symbolic", text).witness.at == {"t": "40"}


def test_a_late_failure_that_the_kernel_does_not_confirm_is_only_suspected():
    text = "for: n >= 0\nclaim: count(p in permutations(n) if descents(p) = 19) = 0"
    outcome = way("symbolic", text, effort=0)
    assert (outcome.status, outcome.doubt) == ("gave_up", False)
    assert "seems false at n = 20" in outcome.detail


# Each is true with FLAW = 0. N is its variable, and X a letter.
ALMOST = [
    "letters: X\nfor: N >= 1, k in 1..N\nclaim: k binomial(N, k) = N binomial(N - 1, k - 1) + FLAW",
    "grammar: X -> X y, y -> X y\nfor: N >= 0\nclaim: D^N(y / X) = y / X * (X - y)^N + FLAW",
    "letters: X\nfor: N >= 1\nclaim: sum(X^descents(p) for p in permutations(N)) = sum(X^excedances(p) for p in permutations(N)) + FLAW",
    "letters: X, t\nclaim: sum((count(P in set_partitions(N)) + FLAW) t^N / N! for N in 0..inf) = exp(exp(t) - 1)",
    "letters: X, t\nclaim: sum((bernoulli(N) + FLAW) t^N / N! for N in 0..inf) = t / (exp(t) - 1)",
    "letters: X, t\nclaim: sum((1 + FLAW) t^(3N) / (3N)! for N in 0..inf) = (exp(t) + 2 exp(-t/2) cos(sqrt(3) t / 2)) / 3",
    "letters: X\nfor: N >= 1\nclaim: sum(binomial(N - 1, k - 1) N! / k! * X^k for k in 1..N) = sum(X^len(P) for P in list_partitions(N)) + FLAW",
    "letters: X\nfor: N >= 0\nclaim: sum(X^count(i in 0..N-1 if p[i] > p[i+1]) for p in signed_permutations(N)) = (1 - X)^(N+1) sum((2k + 1)^N X^k for k in 0..inf) + FLAW",
]


@pytest.mark.soundness
@pytest.mark.parametrize("text", ALMOST, ids=range(len(ALMOST)))
def test_a_true_claim_is_proved_and_no_perturbation_of_it_is(text):
    chance = random.Random(text)
    assert way("symbolic", text.replace("FLAW", "0")).status == "proved"
    late = chance.randrange(51, 70)
    flaws = [
        f"(1 if N = {late} else 0)",
        f"(X if N > {late} else 0)",
        f"max(0, N - {late})",
        "(1 if N mod 23 = 22 else 0)",
        f"0 / (N - {late})",
        "X^60 / 10^70",
    ]
    for flaw in flaws:
        assert way("symbolic", text.replace("FLAW", flaw), steps=20_000).status != "proved", flaw


@pytest.mark.soundness
@pytest.mark.parametrize(
    "text",
    [
        "letters: x\nfor: n >= 0\nclaim: sum(x^descents(p) for p in permutations(n)) = sum(count(p in permutations(n) if descents(p) = k) x^k for k in 0..60)",
        "for: n >= 1, p in permutations(n)\nclaim: descents(p) = count(i in 1..n-1 if p[i] > p[i+1] and i != 12)",
        "for: n >= 0\nclaim: count(T in increasing_trees(n) if all(degree(T, v) != 55 for v in 0..n)) = n!",
        "for: n >= 0\nclaim: count(P in set_partitions(n) if all(len(b) < 52 for b in P)) = bell(n)",
        "for: n >= 0\nclaim: (60 - n)! / (60 - n)! = 1",
        "define:\n  T(70, 3): 0\n  T(n, k): 0 if k < 0 or k > n else 1 if n = 0 else T(n-1, k) + T(n-1, k-1)\nfor: n >= 0, k in 0..n\nclaim: T(n, k) = binomial(n, k)",
        "define:\n  f(0): 1\n  f(n): f(n + 1) if n = 55 else f(n - 1)\nfor: n >= 0\nclaim: f(n) = 1",
        "letters: x, t\nclaim: exp(t sqrt(x^2)) = exp(t x)",
        "for: n >= 0\nclaim: n < 0 implies 1 = 2",
        "letters: x\ndefine:\n  f(n, x): x / (x + n - 100)\nfor: n >= 0\nclaim: f(n, 0) = 0",
        "letters: t\nclaim: coeff(sum(t^abs(n - 30) for n in 0..inf), t, 0) = 0",
        "letters: t\nclaim: coeff(sum(t^abs(n - 30) for n in 0..inf), t, 0) exp(t) = 0",
        "for: n >= 0\nclaim: count(p in subsets(4) if n > 200)^2 = (16 if n > 200 else 0)",
        "letters: x[i]\ndefine:\n  f(0): x[1]\n  f(n): subs(f(n-1), x[1] = 2 x[1])\nfor: n >= 0\nclaim: (f(n) if n > 200 else x[1]) = x[1]",
        "letters: t\nfor: n >= 0, p in permutations(n)\nclaim: n = 0 implies log(1 + t) = log(1 + t) + t^50",
        "letters: t\ndefine:\n  g(n): exp(t) if n > 30 else 1\nclaim: sum((t^n if g(n) = exp(t) else 0) for n in 0..inf) = 0",
        "letters: t\nclaim: coeff(prod(1 / (1 - (1 - t) t^n) for n in 0..inf), t, -1) = 0",
        "grammar: a -> b, b -> c, c -> d, d -> e, e -> f, f -> g, g -> h, h -> 1/y\nletters: y\nfor: n >= 0\nclaim: 0 subs(D^n(a), y = 0) = 0",
        "claim: sum(word(b[1] for b in P)[1] for P in list_partitions(4)) = 112",
        "for: n >= 0\nclaim: sum(binomial(n, k) for k in 0..14) = 2^n",
    ],
)
def test_what_fails_late_or_says_nothing_is_not_proved(text):
    assert way("symbolic", text, steps=20_000).status != "proved"
