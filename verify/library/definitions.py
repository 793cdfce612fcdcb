"""The statistics and named numbers that are written in the claim language, so that users' own fare the same."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Entry:
    head: str
    body: str
    summary: str
    topic: str


def _statistic(head: str, body: str, summary: str) -> Entry:
    return Entry(head, body, summary, "statistics")


def _sequence(head: str, body: str, summary: str) -> Entry:
    """A named number, which is undefined unless n is one of 0, 1, 2, ..."""
    return Entry(head, f"undefined() if n not in 0..inf else {body}", summary, "named numbers")


def _triangle(name: str, step: str, summary: str, more: str = "") -> Entry:
    return _sequence(f"{name}(n, k{more})", f"0 if k not in 0..n else 1 if n = 0 else {step}", summary)


def _hypergeometric(head: str, term: str, summary: str) -> Entry:
    body = f"sum({term} for k in 0..-a) if -a in 0..inf else sum({term} for k in 0..inf)"
    return Entry(head, body, f"{summary}. It ends at k = -a if that is one of 0, 1, 2, ...", "series")


ENTRIES = (
    _statistic("ascents(p)", "count(i in 1..len(p)-1 if p[i] < p[i+1])", "Without the padding."),
    _statistic("descents(p)", "count(i in 1..len(p)-1 if p[i] > p[i+1])", "Without the padding."),
    _statistic("plateaus(p)", "count(i in 1..len(p)-1 if p[i] = p[i+1])", "Without the padding."),
    _statistic("exterior_peaks(p)", "count(i in 1..len(p)-1 if p[i-1] < p[i] > p[i+1])", "The first entry may be one."),
    _statistic("peaks(p)", "count(i in 2..len(p)-1 if p[i-1] < p[i] > p[i+1])", "Interior peaks."),
    _statistic("valleys(p)", "count(i in 2..len(p)-1 if p[i-1] > p[i] < p[i+1])", "Interior valleys."),
    _statistic("inversions(p)", "count(i in 1..len(p) for j in i+1..len(p) if p[i] > p[j])", "Pairs out of order."),
    _statistic("major_index(p)", "sum(i for i in 1..len(p)-1 if p[i] > p[i+1])", "The sum of the descents' positions."),
    _statistic("excedances(p)", "count(i in 1..len(p) if p[i] > i)", "Strict excedances."),
    _statistic("fixed_points(p)", "count(i in 1..len(p) if p[i] = i)", "A derangement has none."),
    _triangle(
        "stirling1", "(n - 1) stirling1(n - 1, k) + stirling1(n - 1, k - 1)", "Unsigned: permutations by cycles."
    ),
    _triangle("stirling2", "k stirling2(n - 1, k) + stirling2(n - 1, k - 1)", "Set partitions by blocks."),
    _triangle(
        "eulerian", "(k + 1) eulerian(n - 1, k) + (n - k) eulerian(n - 1, k - 1)", "Permutations with k descents."
    ),
    _triangle("lah", "(n - 1 + k) lah(n - 1, k) + lah(n - 1, k - 1)", "Unsigned: partitions into k lists."),
    _sequence(
        "bell(n)", "1 if n = 0 else sum(binomial(n - 1, k) bell(k) for k in 0..n-1)", "1, 1, 2, 5, 15 from n = 0."
    ),
    _sequence(
        "bernoulli(n)",
        "1 if n = 0 else -sum(binomial(n + 1, k) bernoulli(k) for k in 0..n-1) / (n + 1)",
        "1, -1/2, 1/6, 0, -1/30 from n = 0: the coefficients of t / (exp(t) - 1).",
    ),
    _sequence(
        "euler(n)",
        "1 if n = 0 else -sum(binomial(n, k) euler(k) for k in 0..n-1 if (n - k) mod 2 = 0)",
        "1, 0, -1, 0, 5 from n = 0: the coefficients of sech(t).",
    ),
    _sequence(
        "zigzag(n)",
        "1 if n <= 1 else sum(binomial(n - 1, k) zigzag(k) zigzag(n - 1 - k) for k in 0..n-1) / 2",
        "1, 1, 1, 2, 5, 16 from n = 0: the Euler numbers that count alternating permutations.",
    ),
    _sequence("catalan(n)", "binomial(2n, n) / (n + 1)", "1, 1, 2, 5, 14 from n = 0."),
    _sequence("rising(a, n)", "prod(a + j for j in 0..n-1)", "a(a + 1)...(a + n - 1)."),
    _sequence("falling(a, n)", "prod(a - j for j in 0..n-1)", "a(a - 1)...(a - n + 1)."),
    _sequence("q_integer(n, q)", "sum(q^j for j in 0..n-1)", "1 + q + ... + q^(n-1)."),
    _sequence("q_factorial(n, q)", "prod(q_integer(j, q) for j in 1..n)", "The product of the q-integers up to n."),
    _triangle("q_binomial", "q^k q_binomial(n - 1, k, q) + q_binomial(n - 1, k - 1, q)", "Gaussian binomials.", ", q"),
    _sequence("q_pochhammer(a, q, n)", "prod(1 - a q^j for j in 0..n-1)", "(a; q)_n."),
    Entry("q_pochhammer_inf(a, q)", "prod(1 - a q^j for j in 0..inf)", "(a; q)_inf, a power series.", "named numbers"),
    _sequence("harmonic(n)", "sum(1 / j for j in 1..n)", "0, 1, 3/2, 11/6 from n = 0."),
    _sequence("fibonacci(n)", "n if n <= 1 else fibonacci(n - 1) + fibonacci(n - 2)", "0, 1, 1, 2, 3, 5 from n = 0."),
    _hypergeometric("hypergeometric(a, b, c, z)", "rising(a, k) rising(b, k) z^k / (rising(c, k) k!)", "Gauss's 2F1"),
    _hypergeometric("hypergeometric_1F1(a, b, z)", "rising(a, k) z^k / (rising(b, k) k!)", "Kummer's 1F1"),
    _hypergeometric(
        "hypergeometric_3F2(a, b, c, d, e, z)",
        "rising(a, k) rising(b, k) rising(c, k) z^k / (rising(d, k) rising(e, k) k!)",
        "3F2",
    ),
    Entry("hypergeometric_0F1(b, z)", "sum(z^k / (rising(b, k) k!) for k in 0..inf)", "0F1.", "series"),
    Entry(
        "nth(S, r)",
        "undefined() if r not in 1..len(S) else min(a for a in S if count(b in S if b <= a) >= r)",
        "The r-th smallest element, from 1.",
        "words and sets",
    ),
)
