# verdict: refuted
claim: $\frac{1}{2} \notin [0, 1]$
