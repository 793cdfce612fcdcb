# verdict: proved checked error
letters: x
for: n >= 0
claim: (d/dx)^n (x^2-1)^n / n! = sum(binomial(n,k)^2 (x-1)^(n-k) (x+1)^k for k in 0..n)
