# verdict: refuted
for: n >= 1
claim: Sum_{0<=k<n/2} 1 = floor(n/2)
