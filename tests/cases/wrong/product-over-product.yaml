# verdict: proved checked error
for: n >= 1
claim: Product_{k=1..n} (2k-1) / Product_{k=1..n} (2k) = binomial(2n,n)/4^n
