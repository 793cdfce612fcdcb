# verdict: refuted
# witness: n=4
for: n >= 1
claim: $\begin{aligned} \sum_{k=1}^n k &= \frac{n(n+1)}{2} \\ 2n &\le n+3 \end{aligned}$
