title: Powers of x d/dx on the geometric series give the Eulerian polynomials
letters: x
for: n >= 1
claim: (x d/dx)^n (1 / (1 - x)) = sum(eulerian(n, k) x^(k+1) for k in 0..n-1) / (1 - x)^(n+1)
expect: proved
