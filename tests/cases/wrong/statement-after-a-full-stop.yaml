# verdict: refuted
for: n >= 1
claim: $n + n = 2n. \quad 3 \mid n(n+1)$
