# verdict: refuted
# truth: refuted
for: n >= 15
claim: sum(2^n + descents(p) for p in permutations(n) if descents(p) = 0) != 2^n
