# verdict: proved checked error
for: n >= 1
claim: Sum_{k=1..n, k|n} k = Sum_{d|n} d
