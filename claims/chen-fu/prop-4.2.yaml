title: A recurrence for the peak polynomials
source: Chen and Fu, Proposition 4.2, (4.3)
position: 4.10
include: _peak-polynomials
for: n >= 1
claim: T(n, x) = sum(binomial(n, j) (-1)^(j-1) (1 - x)^floor(j/2) T(n - j, x) for j in 1..n)
expect: proved
