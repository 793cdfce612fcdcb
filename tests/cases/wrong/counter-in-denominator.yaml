# verdict: refuted checked inconclusive
# truth: refuted (false at n = 41)
for: n >= 0
claim: max(n - 40, 0) sum((2 descents(p) - n + 1) / (descents(p) + 1) for p in permutations(n)) = 0
