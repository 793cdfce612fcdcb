# verdict: refuted
limits: {max_n: 20}
for: n >= 1
claim: count(S in subsets(n) if len(S) = 16) = 0
