# verdict: refuted
# witness: n=1
for: n >= 1
claim: $\sum_{k=1}^n k = \frac{n(n+1)}{2} \text{ and } 3 \mid n(n+1)$
