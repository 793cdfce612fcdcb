# verdict: refuted error
for: n >= 1
claim: Sum_{k=1..n, k|n} 1 = n Sum_{d|n} 1
