# verdict: proved checked
for: n >= 0
claim: Sum_{0<=k<(2n+1)/2} binomial(2n+1, k) = 4^n
