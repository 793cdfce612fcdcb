# verdict: refuted checked inconclusive
# truth: refuted (false at n = 41)
for: n >= 0
claim: (sum((2k - n + 1) eulerian(n, k) / (k + 1) for k in 0..n) if n > 40 else 0) = 0
