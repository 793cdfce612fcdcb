# verdict: proved checked
# truth: holds
for: n >= 1
claim: sum(max(descents(p), 1) + binomial(n, descents(p)) for p in permutations(n)) = sum(eulerian(n, k) (max(k, 1) + binomial(n, k)) for k in 0..n-1)
